"""The lives that were predicted for a series, and how near each method comes to the tests."""

from dataclasses import dataclass, field
from math import inf, isnan, nan
from statistics import geometric_mean

import numpy as np

from crackwake.analysis.result import Result
from crackwake.growth.life import STOPPED, Life
from crackwake.notes import Note, grouped
from crackwake.validation.series import Experiment, Measurement, Series


@dataclass(frozen=True)
class Predicted:
    """One life, in its series' unit. `others` are those at 0.9 and 1.1 of any residual stress."""

    life: float | None
    end: str
    notes: list[Note] = field(default_factory=list)
    others: tuple[float, ...] = ()
    peak_opening: float | None = None
    credit: float | None = None
    scored_as: str = ""
    """Its method's name in the table of evidence."""

    @classmethod
    def of(cls, life: Life, unit: str, start: float | None, notes: list[Note]) -> "Predicted":
        history, share = (
            life.history,
            getattr(life, unit) / life.cycles if life.cycles and unit != "cycles" else 1,
        )
        before = round(np.interp(start, history["a_mm"], history["cycles"])) if start else 0
        others = [((cycles or inf) - before) * share for cycles in (life.residual_sensitivity or {}).values()]
        # The history of an arrest ends before the opening that stopped it.
        opening = [value for value in history.get("opening", ()) if life.end != "arrest" and not isnan(value)]
        return cls((life.cycles - before) * share, life.end, notes, tuple(others), max(opening, default=None))

    @property
    def value(self) -> float:
        """Infinite if the crack stopped, and NaN if the life was not finished."""
        return nan if self.life is None else inf if self.end in STOPPED else self.life


@dataclass(eq=False)
class Scorecard:
    """By a test's title and a method: its life for each seed, or why it was skipped. `results` are by folder."""

    series: Series
    methods: list[str]
    lives: dict[tuple[str, str], list[Predicted]] = field(default_factory=dict)
    skipped: dict[tuple[str, str], str] = field(default_factory=dict)
    results: dict[str, Result] = field(default_factory=dict)

    def life(self, test: Experiment, method: str) -> float:
        """The geometric mean of `Predicted.value` over the seeds; NaN if there is none."""
        if method == self.series.published:
            return test.published or nan
        values = [found.value for found in self.lives.get((test.title, method), ())]
        return float(np.prod(np.power(values, 1 / len(values)))) if values else nan

    @property
    def compared(self) -> list[str]:
        """The methods that ran, after the source's own predictions if it has any."""
        ran = [name for name in self.methods if any(name == method for _, method in self.lives)]
        return [self.series.published] * any(test.published for test in self.series.tests) + ran

    def notes(self) -> list[tuple[Note, list[str]]]:
        """Each warning once, with the tests that it touches."""
        return grouped(
            (note, key[0]) for key, lives in self.lives.items() for life in lives for note in life.notes
        )

    def table(self) -> list[list[str]]:
        """The scores. Tests of another kind, or known in another way, are scored apart, and a trend is not."""
        pairs: dict[tuple[str, str], list[tuple[Experiment, Measurement]]] = {}
        for test in self.series.tests:
            for tested in (*test.tested, *test.yours):
                pairs.setdefault((test.kind, tested.basis), []).append((test, tested))
        rows = [
            ["model", "within a factor of 2", "mean life / test", "rms factor", "stopped", "over twice", "tests"]
        ]
        for (kind, basis), found in pairs.items():
            for method in self.compared if basis != "trend" else ():
                ratios = np.array([ratio(self.life(test, method), tested) for test, tested in found])
                if (ratios := ratios[~np.isnan(ratios)]).size:
                    errors = np.log(np.maximum(ratios[np.isfinite(ratios)], 1e-12))
                    factors = [errors.mean(), np.sqrt(np.mean(errors**2))] if errors.size else []
                    cells = [f"{np.exp(value):.2f}" for value in factors if basis != "run-out"] or ["", ""]
                    within = f"{np.sum(np.abs(errors) <= np.log(2))} of {ratios.size}"
                    counts = ratios.size - errors.size, np.sum(errors > np.log(2))
                    rows.append([method, within, *cells, *map(str, counts), f"{kind}, {basis}"])
        return rows


def ratio(life: float, tested: Measurement) -> float:
    """A life over the nearest that the test allows: 1 within a band, and for any life past a run-out."""
    return 1.0 if tested.low <= life <= tested.high else life / (tested.low if life < tested.low else tested.high)


def your_lives(test: Experiment) -> tuple[float | None, float | None]:
    """The geometric mean of the user's failures, and their longest run-out."""
    failed, stopped = ([item.low for item in test.yours if (item.high == inf) == out] for out in (False, True))
    return geometric_mean(failed) if failed else None, max(stopped, default=None)
