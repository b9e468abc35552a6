"""From files of measured growth to a rate law with its scatter, written ready for a case."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, overload

from crackwake.cases.inputs import protect, reading_warnings
from crackwake.cases.reading import CaseSource
from crackwake.cases.schema import Case
from crackwake.cases.sections.measured import MeasuredGrowth
from crackwake.errors import InputError
from crackwake.notes import merged
from crackwake.report.display import shown_for
from crackwake.report.page import writing_report
from crackwake.statistics.fitting import fit_law
from crackwake.statistics.point_fitting import fit_points
from crackwake.statistics.regression import LawKind
from crackwake.studies.fit.page import write_fit, write_point_fit
from crackwake.studies.fit.rate_points import read_points
from crackwake.studies.fit.result import GrowthFit, RateFit
from crackwake.studies.fit.specimens import measured_case, series_of
from crackwake.tables.choice import Chosen

OUTPUTS = (
    "rates.csv", "specimens.csv", "law.toml", "fitted-case.toml", "fitted-scatter.toml", "fit.json", "report.html"
)  # fmt: skip


type Tests = Mapping[Any, CaseSource]
type RateFiles = str | Path | Sequence[str | Path]


@overload
def fit(
    tests: Tests, out: str | Path | None = None, *, law: LawKind = ..., sheet: str | None = ..., **options: Any
) -> GrowthFit: ...
@overload
def fit(
    tests: RateFiles,
    out: str | Path | None = None,
    *,
    law: LawKind = ...,
    sheet: str | None = ...,
    **options: Any,
) -> RateFit: ...
def fit(
    tests: Tests | RateFiles,
    out: str | Path | None = None,
    *,
    law: LawKind = "paris",
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    **options: Any,
) -> GrowthFit | RateFit:
    """Fit a rate law to tests.

    Parameters
    ----------
    tests
        For crack length against cycles, a mapping from each data file to the case, or its file, that gives its
        specimen and loading; such a case needs no [crack] or [[predict]]. For da/dN against dK, a file or a list
        of files. Each file gives its own units.
    out
        A folder for the law and its report.
    law
        "paris", "forman", "walker", "table" or "nasgro".
    sheet
        The sheet of a workbook that holds the data.
    columns
        The heading in the files of any column, as in {"dK": "Delta K 2"}.
    **options
        `units` of the law ("m, MPa"), `segments` of a table, and constants of the NASGRO equation to `hold`, in
        those units. For crack lengths, also `method` and `points`. For rates, also the `ratio` of files that give
        no R, and `positive_range` if their dK under R = 0 is Kmax.

    Returns
    -------
    GrowthFit or RateFit
        From crack lengths or from rates. Each has the `law`, its `constants` and its `warnings`.
    """
    if not tests:
        raise InputError("give one or more data files")
    chosen = tuple((columns or {}).items())
    if not isinstance(tests, Mapping):
        paths = [Path(tests)] if isinstance(tests, str | Path) else list(map(Path, tests))
        return _fit_rates(paths, out, law, sheet, chosen, **options)
    stems = [Path(path).stem for path in tests]
    names = [stem if stems.count(stem) == 1 else f"{stem}-{number}" for number, stem in enumerate(stems, 1)]
    cases = [
        measured_case(source, MeasuredGrowth(file=Path(path), sheet=sheet, columns=chosen or None, name=name))
        for (path, source), name in zip(tests.items(), names, strict=True)
    ]
    protect(out, OUTPUTS, *cases, *(source for source in tests.values() if isinstance(source, Case)))
    with shown_for(cases[0], out):
        series = [series_of(case) for case in cases]
        try:
            fitted = fit_law(series, law, **options)
        except InputError as error:
            raise InputError(f"{', '.join(map(str, tests))}: {error}") from None
        fitted.warnings[:] = merged(
            [*(text for case in cases for text in reading_warnings(case)), *fitted.warnings]
        )
        if out is not None:
            with writing_report(Path(out)):
                write_fit(fitted, cases, Path(out))
    return GrowthFit(**vars(fitted), cases=cases)


def _fit_rates(
    paths: list[Path],
    out: str | Path | None,
    law: LawKind,
    sheet: str | None,
    chosen: Chosen,
    ratio: float | None = None,
    positive_range: bool = False,
    **options: Any,
) -> RateFit:
    protect(out, ("rates.csv", "law.toml", "fit.json", "report.html"), *paths)
    points = read_points(paths, sheet, ratio, positive_range, chosen)
    try:
        fitted = fit_points(points.k_range, points.ratio, points.rate, law, effective=points.effective, **options)
    except InputError as error:
        raise InputError(f"{', '.join(map(str, paths))}: {error}") from None
    fitted.warnings[:] = merged(points.warnings + fitted.warnings)
    if out is not None:
        with writing_report(Path(out)):
            write_point_fit(fitted, paths, Path(out))
    return RateFit(**vars(fitted))
