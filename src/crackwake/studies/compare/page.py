"""The result of a comparison, with its tables and files."""

from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from crackwake import __version__
from crackwake.cases.schema import Case
from crackwake.growth.life import Life
from crackwake.released import names_from
from crackwake.report.notebook import Answer, Tables
from crackwake.report.page import Section
from crackwake.report.plots import plot_opening
from crackwake.shown_units import heading, mm, number
from crackwake.studies.compare import plots as overlays
from crackwake.studies.compare.reference import REFERENCE, Reference
from crackwake.studies.compare.scores import Score, track
from crackwake.studies.compare.states import load_table, rule_table
from crackwake.studies.outputs import StudyResult, case_record, write_record, write_report, write_tables

__getattr__ = names_from(ShownComparison="studies.compare.page.Comparison")

FORMAT = 1
_COLUMNS = {
    "life / FE": ("life_ratio", ".2f"),
    "baseline rate / FE": ("baseline_ratio", ".2f"),
    "scored cycles / FE": ("scored_ratio", ".2f"),
    "delay (cycles)": ("delay", "z,.0f"),
    "reach": ("reach_mm", ".2f"),
    "rate factor": ("rate_factor", ".2f"),
    "opening bias": ("opening_bias", "+z.3f"),
    "opening error": ("opening_error", ".3f"),
}
_MEANINGS = (
    "Life: the whole life from the notch, with nothing scaled. FE starts with no wake, and so fast.",
    "Baseline rate: on the matched stretch. Every later column and plot has the model's rate divided by this.",
    "Scored cycles: over the scored stretch. Above 1, the model is unconservative.",
    "Delay: the scored cycles, less those with no load interaction.",
    "Reach: the growth from the first event in which half of the delay builds up.",
    "Rate factor: the root-mean-square factor between the model's rate and FE's, at equal crack length.",
    "Opening bias and error: the mean and the root mean square of the model's opening stress less FE's, over "
    "the maximum stress. A model with no opening stress is judged by its rate.",
)


@dataclass(eq=False, repr=False)
class Comparison(StudyResult):
    """Analytical models beside FE closure. Each dict is by model, with FE first.

    Attributes
    ----------
    lives : dict of Life
        In cycles and mm.
    scores : dict of Score
        The errors against FE.
    descriptions : dict of str
        Each model as it was run.
    left_out : list of str
        Why a model does not apply.
    warnings, assumptions : list of str
        Their quantities are in mm and MPa.
    rules : dict of str
        The rule for the state of stress, of each model that has one.
    """

    case: Case
    reference: Reference
    lives: dict[str, Life]
    scores: dict[str, Score]
    descriptions: dict[str, str]
    left_out: list[str]
    assumptions: list[str]
    warnings: list[str]
    rules: dict[str, str] = field(default_factory=dict)

    def _answer(self) -> Answer:
        return Answer(f"{self.case.name}: {stretches(self)}", error_table(self), self.warnings)

    def _tables(self) -> Tables:
        tracks, scores = _tracks(self), self.scores
        first = next(iter(tracks.values()))
        curves = {column: np.concatenate([item[column] for item in tracks.values()]) for column in first}
        errors = {item.name: [getattr(score, item.name) for score in scores.values()] for item in fields(Score)}
        return {
            "curves.csv": {"model": np.repeat(list(tracks), len(first["a_mm"])), **curves},
            "errors.csv": {"model": scores, **errors},
        }

    def _sections(self) -> list[Section]:
        reference, tracks = self.reference, _tracks(self)
        marks = reference.scored[0], reference.events
        return [
            Section("Errors against FE", stretches(self), error_table(self), items=_MEANINGS),
            *_state_sections(self),
            Section(
                "Opening stress", "The grey part is not scored.", figure=overlays.plot_openings(tracks, *marks)
            ),
            Section("Growth rate", figure=overlays.plot_rates(tracks, *marks)),
            Section("Life", figure=overlays.plot_lives(tracks, reference.scored[0])),
            Section("Models", table=[["model", "as it was run"], *self.descriptions.items()]),
            *([Section("Models that do not apply", items=self.left_out)] if self.left_out else []),
            Section("The FE reference", figure=plot_opening(reference.fe.opening)),
        ]


def error_table(comparison: Comparison) -> list[list[str]]:
    """Columns that no model fills are left out."""
    scores = {name: asdict(score) for name, score in comparison.scores.items()}
    shown = {
        title: item
        for title, item in _COLUMNS.items()
        if any(row[item[0]] is not None for row in scores.values())
    }
    units = {"reach": "mm"}
    return [
        [
            "model",
            "cycles",
            "end",
            *(heading(title, units[title]) if title in units else title for title in shown),
        ]
    ] + [
        [name, "arrest predicted" if row["end"] == "arrest" else f"{row['cycles']:,}", row["end"]]
        + [
            "" if row[key] is None else number(row[key], units.get(title, ""), style)
            for title, (key, style) in shown.items()
        ]
        for name, row in scores.items()
    ]


def stretches(comparison: Comparison) -> str:
    scored, matched = comparison.reference.scored, comparison.reference.matched
    text = f"Scored against {comparison.descriptions[REFERENCE]}, from {mm(*scored):.4g}"
    return text + (f", with rates matched to FE from {mm(*matched):.4g}." if matched else ".")


def write_comparison(comparison: Comparison, folder: Path) -> None:
    reference, scores = comparison.reference, comparison.scores
    write_tables(comparison, folder)
    record = {
        "scored_mm": reference.scored,
        "matched_mm": reference.matched,
        "models": {
            name: {"description": comparison.descriptions[name], **asdict(scores[name])} for name in scores
        },
        "left_out": comparison.left_out,
        "fe": reference.fe.statistics,
    }
    write_outcome(comparison, folder / "comparison.json", record, "Models against FE", comparison._sections())


def _tracks(comparison: Comparison) -> overlays.Tracks:
    return {name: track(comparison.reference, life) for name, life in comparison.lives.items()}


def _state_sections(comparison: Comparison) -> list[Section]:
    if comparison.case.fe.state != "plate":
        return []
    text = (
        f"FE is a plate {mm(comparison.case.geometry.thickness or 0):.4g} thick. The constraint is the mean "
        "stress over yield ahead of its tip, from the applied K: about 2.3 in plane strain and 1.2 in plane "
        "stress."
    )
    sections = [Section("State of stress", text, load_table(comparison.reference))]
    if comparison.rules:
        text = "A rule sets how far a retardation reaches. Other constants also affect the delay."
        table = rule_table(comparison.rules, comparison.scores, comparison.scores[REFERENCE])
        sections.append(Section("The models' rules for the state of stress", text, table))
    return sections


def write_outcome(outcome: Any, path: Path, record: dict[str, Any], title: str, sections: list[Section]) -> None:
    """The record and the page of a comparison or of a calibration."""
    ending = {"case": case_record(outcome.case), "versions": {"crackwake": __version__}}
    write_record(outcome, path, FORMAT, record | ending)
    write_report(outcome, path.with_name("report.html"), f"{title}: {outcome.case.name}", sections)
