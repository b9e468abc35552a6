"""Control points in order of urgency, each with the least figures of its predictions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crackwake.growth.tolerance import Span
from crackwake.notes import LEVELS
from crackwake.shown_units import heading, number
from crackwake.studies.batch.lives import FAILED, NOT_RUN, Lives, gravity
from crackwake.studies.batch.study import Study

_SPANS = {"life": "life", "first_inspection": "first inspection", "interval": "interval"}


@dataclass(frozen=True, eq=False)
class Ranking:
    """`columns` have the most urgent point first. They are ranked by the span `by`, counted in `unit`."""

    columns: dict[str, np.ndarray]
    labels: Sequence[str]
    by: str
    unit: str
    several: bool
    """Whether the points have more than one prediction."""

    @property
    def figures(self) -> np.ndarray:
        return self.columns[f"{self.by}_{self.unit}"]

    def headline(self) -> str:
        columns, known = self.columns, np.isfinite(self.figures)
        lines, ends = [], columns["end"][~known]
        if known.any():
            first = int(known.argmax())
            figure, name = _count(self.figures[first]), columns["name"][first]
            lines.append(f'The shortest {self.by} is {figure} {self.unit}, at "{name}".')
        unfinished, arrests = np.isin(ends, (FAILED, NOT_RUN)).sum(), (ends == "arrest").sum()
        counts = {
            "were not finished, and come first": unfinished,
            f"have no {self.by}, and come first": len(ends) - unfinished - arrests,
            "are predicted to arrest, and come last": arrests,
        }
        return " ".join([*lines, *(f"{count:,} point(s) {what}." for what, count in counts.items() if count)])

    def headings(self, units: Sequence[str]) -> dict[str, str]:
        """By column, for those that any point has. The life is given only in the unit of the ranking."""
        spans = {
            f"{span}_{unit}": f"{words} ({unit})"
            for span, words in reversed(_SPANS.items())
            for unit in units
            if span == self.by or unit == self.unit or len(units) == len(Span._fields)
        }
        figures = spans | {"critical_crack_mm": heading("critical crack", "mm")}
        filled = [f"{self.by}_{self.unit}", *(key for key in figures if np.isfinite(self.columns[key]).any())]
        return {key: text for key, text in figures.items() if key in filled}

    def table(self, most_rows: int | None = None, labels: bool = False) -> list[list[str]]:
        columns = self.columns
        figures = self.headings([self.unit, "flights"] if self.unit == "hours" else [self.unit])
        texts = ["name", *(self.labels if labels else ()), *["prediction"] * self.several]
        rows = [["point", *texts[1:], *figures.values(), "worst note"]]
        for row in range(len(self.figures))[:most_rows]:
            cells = {key: _cell(key, columns[key][row]) for key in figures}
            if not cells[ranked := f"{self.by}_{self.unit}"]:
                cells[ranked] = self.lacking(row)
            level, code = columns["worst_level"][row], columns["worst_note"][row]
            note = f"{level}: {code}" if level in LEVELS else code
            rows.append([*(columns[key][row] for key in texts), *cells.values(), note])
        return rows

    def lacking(self, row: int) -> str:
        """What stands in place of the figure of a point that has none."""
        return end if (end := self.columns["end"][row]) in (FAILED, NOT_RUN, "arrest") else "none"


def rank(study: Study, lives: Mapping[str, Lives], spread: Mapping[str, int]) -> Ranking:
    """`spread` counts the cases that have each kind of note."""

    def stacked(key: str) -> np.ndarray:
        return np.array([getattr(item, key) for item in lives.values()])

    ends, cases = stacked("end"), np.arange(study.count)
    figures = {"critical_crack_mm": stacked("critical_crack_mm")}
    for unit in Span._fields:
        figures[f"life_{unit}"] = np.fmin(
            stacked(f"critical_{unit}"), np.where(ends == "arrest", np.nan, stacked(unit))
        )
        figures |= {f"{span}_{unit}": stacked(f"{span}_{unit}") for span in ("first_inspection", "interval")}
    asked = study.case.inspection or any(key.startswith("inspection") for key in (*study.keys, *study.set))
    by = "interval" if asked else "life"
    # Cycles of two spectra are not alike, so time counts wherever every point has it.
    known = np.isfinite(figures[f"{by}_cycles"])
    timed = (unit for unit in ("hours", "flights") if np.isfinite(figures[f"{by}_{unit}"][known]).all())
    unit = next(timed, "cycles") if known.any() else "cycles"
    urgency = np.select(
        [known, np.isin(ends, (FAILED, NOT_RUN)), ends == "arrest", ends == ""],
        [figures[f"{by}_{unit}"], -2, np.finfo(float).max, np.inf],
        -1,
    )
    leading, least = urgency.argmin(axis=0), urgency.min(axis=0)
    columns: dict[str, Any] = {"name": np.array(list(map(study.name, range(study.count))), dtype=object)}
    columns |= study.labels
    columns |= {"prediction": np.array(list(lives), dtype=object)[leading], "end": ends[leading, cases]}
    for key, values in figures.items():
        # One prediction that gives no answer is not made good by another that does.
        void = least < (0 if key.startswith((by, "first")) else -1)
        columns[key] = np.where(void, np.nan, np.fmin.reduce(values))
    notes = zip(stacked("worst_level").T, stacked("worst_note").T, strict=True)
    worst = [min(zip(*found, strict=True), key=lambda note: gravity(note, spread)) for found in notes]
    columns["worst_level"], columns["worst_note"] = np.array(worst, dtype=object).T
    order = np.argsort(least, kind="stable")
    columns = {key: values[order] for key, values in (columns | {"case": cases + 1}).items()}
    return Ranking(columns, list(study.labels), by, unit, len(lives) > 1)


def _cell(key: str, value: float) -> str:
    return "" if np.isnan(value) else number(value, "mm", ".3g") if key.endswith("_mm") else _count(value)


def _count(value: float) -> str:
    """Rounded down, since it is a time to keep within."""
    return f"{np.floor(value):,.0f}" if value >= 10 else f"{np.floor(100 * value) / 100:g}"
