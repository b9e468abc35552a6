"""Running a comparison, and writing its report."""

from collections.abc import Sequence
from pathlib import Path

from crackwake.analysis.fe_runs import solving
from crackwake.cases.inputs import protect
from crackwake.cases.reading import CaseSource, load_case
from crackwake.fe.result import Progress
from crackwake.parallel.stopping import STOP
from crackwake.report.display import shown_for
from crackwake.report.page import writing_report
from crackwake.studies.compare.comparison import compare_models
from crackwake.studies.compare.page import Comparison, write_comparison


def compare(
    case: CaseSource,
    out: str | Path | None = None,
    *,
    models: Sequence[str] = (),
    store: str | Path | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Judge analytical models against FE closure on one load history.

    Parameters
    ----------
    case : Case, str, Path or dict
        The case, or anything that `load_case` reads: a bundled name, a path or a dict.
    out : str or Path, optional
        The folder for the report and the FE results. Without one, nothing is written.
    models : list of str, optional
        Each is the name of a prediction of the case, a kind of interaction model such as "corpus" or
        "wheeler:exponent=2", or "all" for every kind that applies. By default they are the case's analytical
        predictions, or if it has none, "all".
    store : str or Path, optional
        Where FE results are kept and reused; by default `out`/fe.
    progress : callable, optional
        Called as `progress(stage, done, total)` while the work goes on.

    Returns
    -------
    Comparison
        Each model's life and its errors against FE. Lengths are in mm.
    """
    case = load_case(case)
    with shown_for(case, out):
        protect(out, ("curves.csv", "errors.csv", "comparison.json", "report.html"), case)
        with solving(out, progress, store) as solve:
            with STOP.abandoning():
                comparison = compare_models(case, models, solve)
            if out is not None:
                with writing_report(Path(out)):
                    write_comparison(comparison, Path(out))
        return comparison
