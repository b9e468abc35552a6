"""The result of a batch: its lives as arrays, and its tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

import numpy as np

from crackwake.arrays import Floats
from crackwake.released import names_from
from crackwake.report.notebook import Answer, Tables
from crackwake.report.page import Section
from crackwake.shown_units import Display, heading, number
from crackwake.studies.batch.lives import LIFE_COLUMNS, MORE_COLUMNS, WORST_COLUMNS, Lives
from crackwake.studies.batch.ranking import Ranking
from crackwake.studies.batch.study import Study, show
from crackwake.studies.outputs import StudyResult, converted

__getattr__ = names_from(ShownBatch="studies.batch.result.Batch")

LIFE_ENDS = ("final-length", "fracture", "net-section-yield")
"""The ends at which the count of cycles is a life."""
_MOST_ROWS = 16


@dataclass(eq=False, repr=False)
class Batch(StudyResult):
    """The outcome of a study, with one item for each case in the order of summary.csv.

    Its table "summary" has a row for each case and prediction. Where `cases` names a file, the table "ranking"
    has a row for each point, the most urgent first, with the least figures of its predictions.

    Attributes
    ----------
    lives : dict
        By prediction name, the arrays `cycles`, `flights`, `final_crack_mm` and `end`, and the other columns of
        summary.csv, such as `critical_crack_mm`, `interval_cycles` and `worst_note`. A missing number is NaN.
    measures : dict of ndarray
        What the study's `measure` gave, by name.
    draws : dict of ndarray
        The samples of each distribution, in the unit in which it was given.
    reused, failed, not_run : int
        The counts of such cases.
    warnings, failures, assumptions : list of str
        Each is a `Note`, given once with its cases. Numbers that differ between them become a range.
    """

    study: Study
    reused: int
    lives: dict[str, Lives] = field(default_factory=dict)
    measures: dict[str, Floats] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    failed: int = 0
    not_run: int = 0
    ranking: Ranking | None = None
    reported: set[int] = field(default_factory=set)
    """The cases that have a report, by their number from 0."""

    @property
    def draws(self) -> dict[str, Floats]:
        return self.study.draws

    def account(self) -> str:
        count, reused = self.study.count, self.reused
        parts = {
            "computed": count - reused - self.not_run,
            "reused": reused,
            "failed": self.failed,
            "not run": self.not_run,
        }
        told = ", ".join(f"{number:,} {word}" for word, number in parts.items() if number)
        return f"{count:,} case(s): {told}."

    def table(self, most_rows: int = 40) -> list[list[str]]:
        """The most urgent control points; or every life if there are few, or else their range."""
        if self.ranking:
            return self.ranking.table(most_rows)
        if self.study.count * len(self.lives) > most_rows:
            return self.ranges()
        asked = self._asked()
        study = self.study
        keys = ["name", *study.sweep, *study.distributions] if study.named else study.keys
        rows = [[*keys, "prediction", "cycles", "end", *asked.values()]]
        for index, name in self._listed():
            values, lives = study.set | study.values(index), self.lives[name]
            cycles, end = lives.cycles[index], lives.end[index]
            shown = "arrest predicted" if end == "arrest" else "" if np.isnan(cycles) else f"{cycles:,.0f}"
            given = [show(converted(values.get(key, ""))) for key in keys]
            rows.append([*given, name, shown, end, *(_cell(key, getattr(lives, key)[index]) for key in asked)])
        return rows

    def _listed(self) -> list[tuple[int, str]]:
        """The case and the prediction of each life."""
        return [
            (case, name) for case in range(self.study.count) for name, own in self.lives.items() if own.end[case]
        ]

    def brief(self, most_rows: int) -> str:
        """What goes above the table."""
        if not self.ranking:
            return self.account()
        cut = f" These are the {most_rows} most urgent:" * (self.study.count > most_rows)
        return f"{self.account()} {self.ranking.headline()}{cut}"

    def report_links(self) -> list[str]:
        """From the batch's folder to the report of each ranked point or else each life, or "" if it has none."""
        cases = (
            (self.ranking.columns["case"] - 1).tolist() if self.ranking else [case for case, _ in self._listed()]
        )
        return [quote(f"{self.study.folder(case)}/report.html") * (case in self.reported) for case in cases]

    def ranges(self) -> list[list[str]]:
        rows = [["prediction", "lives", "shortest", "their median", "longest", "other ends"]]
        rows[0] += [f"least {label}" for label in self._asked().values()]
        for name, lives in self.lives.items():
            cycles = lives.cycles[ended := np.isin(lives.end, LIFE_ENDS)]
            spread = [f"{value:,.0f}" for value in np.quantile(cycles, [0, 0.5, 1])] if len(cycles) else [""] * 3
            ends, counts = np.unique(lives.end[~ended], return_counts=True)
            others = ", ".join(f"{count:,} {end}" for end, count in zip(ends, counts, strict=True) if end)
            rows.append([name, f"{len(cycles):,}", *spread, others])
            rows[-1] += [_cell(key, np.fmin.reduce(getattr(lives, key))) for key in self._asked()]
        return rows

    def _asked(self) -> dict[str, str]:
        """The headings of the critical size and the inspections, if a case asks for them or they end a life."""
        labels = {
            "critical_crack_mm": heading("critical crack", "mm"),
            "critical_cycles": "cycles to it",
            "first_inspection_cycles": "first inspection",
            "interval_cycles": "interval",
        }
        every = self.lives.values()
        if not any(
            "interval_cycles" in item.more or (item.critical_cycles < 0.99 * item.cycles).any() for item in every
        ):
            return {}
        return {key: label for key, label in labels.items() if any(key in item.more for item in every)}

    def _display(self) -> Display:
        return self.study.display()

    def _answer(self) -> Answer:
        title = f"Batch of {self.study.case.name}. {self.brief(_MOST_ROWS)}"
        return Answer(title, self.table(_MOST_ROWS), [*map(format, self.failures), *self.warnings])

    def _tables(self) -> Tables:
        study = self.study
        # A listed case may have predictions of its own, and then has no end under the others.
        ends = np.transpose([lives.end for lives in self.lives.values()])
        cases, names = np.nonzero(ends != "")
        columns: dict[str, Any] = {}
        for key in (key for key in study.keys if key not in study.distributions):
            values = [(study.set | study.values(index)).get(key, "") for index in cases.tolist()]
            plain = all(isinstance(value, int | float) for value in values)
            columns[key] = values if plain else list(map(show, values))
        columns |= {heading: draws[cases % len(draws)] for heading, draws in drawn_columns(study).items()}
        columns["prediction"] = np.array(list(self.lives))[names]
        for key in (*LIFE_COLUMNS, *MORE_COLUMNS, *WORST_COLUMNS):
            columns[key] = np.array([getattr(lives, key) for lives in self.lives.values()])[names, cases]
        columns |= {"case": cases + 1} | {key: cells[cases] for key, cells in study.labels.items()}
        return {"summary": columns} | ({"ranking": self.ranking.columns} if self.ranking else {})

    def _sections(self) -> Sequence[Section]:
        from crackwake.studies.batch.plots import ranking_sections, sample_sections, sweep_sections

        lives = {
            name: np.where(
                np.isin(item.end, LIFE_ENDS), item.cycles, np.where(item.end == "arrest", np.inf, np.nan)
            )
            for name, item in self.lives.items()
        }
        if not any(np.isfinite(cycles).any() for cycles in lives.values()):
            return []
        ranked = ranking_sections(self.ranking) if self.ranking else []
        return ranked + sweep_sections(self.study, lives) + sample_sections(self.study, lives)


def _cell(key: str, value: float) -> str:
    return "" if np.isnan(value) else number(value, "mm") if key.endswith("_mm") else f"{value:,.0f}"


def drawn_columns(study: Study) -> dict[str, Floats]:
    """The samples of each distribution, with its unit in the heading."""
    laws = study.distributions.items()
    return {f"{key} ({law.unit})" if law.unit else key: study.draws[key] for key, law in laws}
