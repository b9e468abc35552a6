"""The result of a calibration, with its tables and files."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.released import names_from
from crackwake.report.notebook import Answer, Tables
from crackwake.report.page import Section
from crackwake.studies.calibrate.histories import Curve, Source
from crackwake.studies.compare import plots as overlays
from crackwake.studies.compare.page import write_outcome
from crackwake.studies.outputs import StudyResult

__getattr__ = names_from(ShownCalibration="studies.calibrate.page.Calibration")

TOLERANCE = 5e-4
"""Of the search, as a share of the span between the bounds."""
_FIGURES = ("life_ratio", "misfit")


@dataclass(frozen=True, eq=False)
class Agreement:
    """How a model follows one history.

    `misfit` is the root mean square of its cycles less the reference's at equal crack length, over the
    reference's total. `life_ratio` is its total over the reference's. Both are infinite if it all but stops.
    """

    misfit: float
    life_ratio: float
    curves: dict[str, Curve]
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class HistoryFit:
    """A history, with the model's fit before and after calibration."""

    name: str
    source: Source
    curves: dict[str, Curve]
    before: Agreement
    after: Agreement


@dataclass(eq=False, repr=False)
class Calibration(StudyResult):
    """One constant of a model, fitted to one history and checked on others.

    Attributes
    ----------
    key : str
        The constant.
    value : float
        Its fitted value. `start` is the value before, or None for the model's default.
    prediction : Prediction
        The prediction with that value.
    tried : dict
        The misfit, as a share of the reference's cycles, at every value that was tried.
    fitted : HistoryFit
        The fitted history, with the `misfit` and the `life_ratio` of the model `before` and `after`.
    checks : list of HistoryFit
        The same for the histories that the fit did not see.
    warnings, assumptions : list of str
        Their quantities are in mm and MPa.
    """

    case: Case
    prediction: Prediction
    key: str
    value: float
    start: float | str | None
    bounds: tuple[float, float]
    tried: dict[float, float]
    fitted: HistoryFit
    checks: list[HistoryFit]
    assumptions: list[str]
    warnings: list[str]

    @property
    def bound(self) -> str | None:
        """Which bound the value lies at, if any."""
        near = 2 * TOLERANCE * (self.bounds[1] - self.bounds[0])
        sides = zip(("lower", "upper"), self.bounds, strict=True)
        return next((side for side, bound in sides if abs(self.value - bound) <= near), None)

    def _answer(self) -> Answer:
        return Answer(verdict(self), fit_table(self), self.warnings)

    def _tables(self) -> Tables:
        trials = [self.fitted, *self.checks]
        fits = {"": [trial.after for trial in trials], "_before": [trial.before for trial in trials]}
        histories: dict[str, list[Any]] = {
            "history": [trial.name for trial in trials],
            "against": [trial.source for trial in trials],
            **{key + when: [getattr(fit, key) for fit in fits[when]] for when in fits for key in _FIGURES},
        }
        return {"histories": histories, "search": {self.key: self.tried, "misfit": self.tried.values()}}

    def _sections(self) -> list[Section]:
        meanings = [
            "Cycles ratio: the model's cycles over the whole curve, over the reference's. Above 1 is unsafe.",
            "Misfit: the root-mean-square difference in cycles at equal length, over the reference's total.",
        ]
        sections = [Section("Result", verdict(self), fit_table(self), items=meanings)]
        for trial in (self.fitted, *self.checks):
            title = f"{'Fitted to' if trial is self.fitted else 'Checked on'} {trial.name}"
            sections.append(
                Section(title, figure=overlays.plot_fit(trial.curves, trial.before.curves, trial.after.curves))
            )
        sections.append(Section("The search", figure=overlays.plot_search(self.key, self.tried)))
        return sections


def fit_table(calibration: Calibration) -> list[list[str]]:
    def cells(fit: Agreement) -> list[str]:
        return (
            [f"{fit.life_ratio:.2f}", f"{fit.misfit:.1%}"]
            if math.isfinite(fit.misfit)
            else ["arrest, or too slow", ""]
        )

    rows = [["history", "use", "against", "cycles ratio", "misfit", "ratio before", "misfit before"]]
    for trial in (calibration.fitted, *calibration.checks):
        use = "fitted" if trial is calibration.fitted else "check"
        rows.append([trial.name, use, trial.source, *cells(trial.after), *cells(trial.before)])
    return rows


def verdict(calibration: Calibration) -> str:
    start = "its default" if calibration.start is None else calibration.start
    start = start if isinstance(start, str) else f"{start:.4g}"
    return f"{calibration.prediction.name}: {calibration.key} = {calibration.value:.4g} (before: {start})"


def write_calibration(calibration: Calibration, folder: Path) -> None:
    def figures(fit: Agreement) -> dict[str, float | None]:
        return {key: value if math.isfinite(value := getattr(fit, key)) else None for key in _FIGURES}

    trials, interaction = [calibration.fitted, *calibration.checks], calibration.prediction.interaction
    assert interaction
    histories = [
        {"name": trial.name, "against": trial.source, **figures(trial.after), "before": figures(trial.before)}
        for trial in trials
    ]
    record = {
        "model": calibration.prediction.name,
        "key": calibration.key,
        "value": calibration.value,
        "bounds": calibration.bounds,
        "interaction": interaction.model_dump(mode="json", exclude_none=True),
        "fitted": histories[0],
        "checks": histories[1:],
    }
    write_outcome(calibration, folder / "calibration.json", record, "Calibration", calibration._sections())
