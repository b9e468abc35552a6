"""The result of a Monte Carlo run, with its tables and files."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from crackwake.arrays import Floats
from crackwake.files import remove_file, write_csv
from crackwake.notes import assumed
from crackwake.released import names_from
from crackwake.report.notebook import Answer, Tables
from crackwake.report.page import Section
from crackwake.shown_units import Display, mm
from crackwake.statistics.histories import UNLIMITED, Histories
from crackwake.statistics.inspection import Plan
from crackwake.statistics.sample import Estimate
from crackwake.studies.batch.result import Batch
from crackwake.studies.batch.study import show
from crackwake.studies.outputs import StudyResult, case_record, converted, write_record, write_report
from crackwake.studies.scatter.study import Scatter

__getattr__ = names_from(ShownScatter="studies.scatter.page.ScatterResult")

SCATTER_FORMAT = 1
_TIMES = 101
_TABLES = ("failure", "strength", "inspection")

type _ByPrediction = dict[str, dict[str, dict[str, Floats]]]


@dataclass(frozen=True, eq=False)
class Population:
    """One prediction over all the samples. `quantiles` holds its lives by probability."""

    histories: Histories
    quantiles: dict[float, Estimate]
    plan: Plan | None
    cycles_per_flight: float | None


@dataclass(frozen=True, eq=False, repr=False)
class ScatterResult(StudyResult):
    """The outcome of a Monte Carlo study.

    Attributes
    ----------
    predictions : dict of Population
        By name. Its `quantiles` are lives in cycles by probability, each with a `value`, a `lower` and an
        `upper` bound. With [inspection], its `plan` has the `interval` and the `first` inspection in cycles.
    batch : Batch
        Every sample's life.
    warnings : list of str
        Their quantities are in mm and MPa.
    """

    scatter: Scatter
    batch: Batch
    predictions: dict[str, Population]
    warnings: list[str]

    @property
    def assumptions(self) -> list[str]:
        return [
            assumed("scatter-final-fails", "Reaching crack.final counts as a failure."),
            *self.batch.assumptions,
        ]

    def _display(self) -> Display:
        return self.scatter.study.display()

    def _answer(self) -> Answer:
        study = self.scatter.study
        return Answer(f"{study.case.name}: {study.samples:,} samples", answer_table(self), self.warnings)

    def _tables(self) -> Tables:
        return _joined(_by_prediction(self))

    def _sections(self) -> list[Section]:
        return _plot_sections(self, _by_prediction(self))


def answer_table(result: ScatterResult) -> list[list[str]]:
    sure = f"{100 * result.scatter.confidence:g}%"
    rows = [["prediction", "quantity", "cycles", f"{sure} lower bound", f"{sure} upper bound"]]
    for name, item in result.predictions.items():
        for probability, life in item.quantiles.items():
            prefix = "" if life.exact else "at least "
            value = "too few samples" if np.isnan(life.value) else prefix + _cycles(life.value, item)
            lower = _cycles(life.lower, item) if life.lower else "none"
            upper = "none" if np.isinf(life.upper) else _cycles(life.upper, item)
            rows.append([name, f"life, {100 * probability:g}% failed", value, lower, upper])
        if item.plan:
            for text, cycles in (
                ("inspection interval", item.plan.interval),
                ("first inspection by", item.plan.first),
            ):
                rows.append([name, text, "none found" if cycles is None else _cycles(cycles, item), "", ""])
    return rows


def write_scatter(result: ScatterResult, folder: Path) -> None:
    scatter, study = result.scatter, result.scatter.study
    tables = _by_prediction(result)
    joined = _joined(tables)
    for kind in _TABLES:
        if kind in joined:
            write_csv(folder / f"{kind}.csv", joined[kind])
        else:
            # One from an earlier run would pass for part of this one.
            remove_file(folder / f"{kind}.csv")
    inputs = {
        "case": case_record(study.case),
        **study.model_dump(mode="json", exclude_none=True, include={"set", "distributions", "samples", "seed"}),
        **scatter.model_dump(mode="json", exclude_none=True, exclude={"study"}),
    }
    predictions = {name: _summary(item) for name, item in result.predictions.items()}
    write_record(result, folder / "scatter.json", SCATTER_FORMAT, inputs | {"predictions": predictions})

    text = (
        f"From {study.samples:,} samples with seed {study.seed}; samples/summary.csv lists them. Each bound is "
        "one-sided, and covers the error of sampling alone, not that of the model or the distributions."
    )
    drawn = [
        [key, show(converted(law.model_dump(exclude_none=True)))] for key, law in study.distributions.items()
    ]
    sections = [
        Section("Lives", text, answer_table(result)),
        Section("Distributions", "Each is drawn independently.", [["key", "distribution"], *drawn]),
        *_plot_sections(result, tables),
    ]
    write_report(result, folder / "report.html", f"{study.case.name}: scatter", sections, inputs)


def _plot_sections(result: ScatterResult, tables: _ByPrediction) -> list[Section]:
    from crackwake.studies.scatter import plots  # a worker loads this file, and needs no Matplotlib

    scatter, sections = result.scatter, []
    for name, item in result.predictions.items():
        ends = ", ".join(f"{count:,} {end}" for end, count in Counter(item.histories.end).most_common())
        figure = plots.plot_lives(item.histories, tables[name]["failure"])
        sections.append(Section(f"{name}: probability of failure", f"The ends: {ends}.", figure=figure))
        if strength := tables[name].get("strength"):
            figure = plots.plot_strength(item.histories, strength, scatter.limit_stress)
            sections.append(
                Section(
                    f"{name}: residual strength", "After failure the residual strength is zero.", figure=figure
                )
            )
        if scatter.inspection and item.plan:
            figure = plots.plot_inspection(scatter.inspection, item.plan, item.histories)
            sections.append(Section(f"{name}: inspection", _inspection_text(result), figure=figure))
    return sections


def _joined(tables: _ByPrediction) -> dict[str, dict[str, Any]]:
    """Each kind of table, with the rows of all the predictions that have one."""
    joined = {}
    for kind in _TABLES:
        if parts := {name: found[kind] for name, found in tables.items() if kind in found}:
            headings = list(next(iter(parts.values())))
            names = [name for name, part in parts.items() for _ in part[headings[0]]]
            columns = {key: np.concatenate([part[key] for part in parts.values()]) for key in headings}
            joined[kind] = {"prediction": names, **columns}
    return joined


def _cycles(cycles: float, population: Population) -> str:
    if np.isinf(cycles):
        return "unlimited"
    per_flight = population.cycles_per_flight
    return f"{int(cycles):,}" + (f" ({int(cycles / per_flight):,} flights)" if per_flight else "")


def _by_prediction(result: ScatterResult) -> _ByPrediction:
    return {name: _tables(result, item) for name, item in result.predictions.items()}


def _tables(result: ScatterResult, population: Population) -> dict[str, dict[str, Floats]]:
    histories, confidence = population.histories, result.scatter.confidence
    lives = histories.lives()
    ended = lives.least[np.isfinite(lives.least) & (lives.least > 0)]
    ended = ended if len(ended) else np.array([np.nan_to_num(histories.life).max(initial=1.0)])
    cycles = np.unique(np.round(np.geomspace(0.8 * ended.min(), 1.1 * ended.max(), 3 * _TIMES)))
    columns = dict(zip(("probability", "lower", "upper"), lives.share_under(cycles, confidence), strict=True))
    tables = {"failure": {"cycles": cycles, **columns}}
    if not np.any(histories.strength >= UNLIMITED):
        times = np.unique(np.round(np.linspace(0, 1.05 * np.median(ended), _TIMES)))
        lowest, samples = min(result.scatter.quantiles), map(histories.strength_after, times)
        pairs = [(item.quantile(0.5, confidence), item.quantile(lowest, confidence)) for item in samples]
        tables["strength"] = {
            "cycles": times,
            "median_mpa": np.array([median.value for median, _ in pairs]),
            "quantile": np.full(len(times), lowest),
            "quantile_mpa": np.array([low.value for _, low in pairs]),
            "quantile_lower_mpa": np.array([low.lower for _, low in pairs]),
        }
    if population.plan:
        tables["inspection"] = population.plan.risks
    return tables


def _summary(population: Population) -> dict[str, Any]:
    def finite(value: float | None) -> float | str | None:
        return "unlimited" if value == np.inf else None if value != value else value

    def estimate(life: Estimate) -> dict[str, Any]:
        return {key: finite(value) for key, value in life._asdict().items()}

    plan = population.plan
    return {
        "ends": Counter(population.histories.end.tolist()),
        "lives": {str(probability): estimate(life) for probability, life in population.quantiles.items()},
        "cycles_per_flight": population.cycles_per_flight,
        "inspection": plan and {"interval": finite(plan.interval), "first": finite(plan.first)},
    }


def _inspection_text(result: ScatterResult) -> str:
    inspection = result.scatter.inspection
    assert inspection
    if inspection.detectable:
        return (
            f"At this interval all but {100 * inspection.risk:g}% of cracks meet {inspection.chances or 2} "
            f"inspection(s) between {mm(inspection.detectable):.4g} and failure. The first comes by the same "
            "share of the life. The curve is the risk that a crack meets none."
        )
    return (
        f"This is the longest interval at which the upper bound on failures that no inspection found is within "
        f"{100 * inspection.risk:g}%. Inspections are taken as independent, and a crack once found as repaired."
    )
