"""Released names that the package itself no longer needs. Their old modules lead here."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil

import numpy as np

from crackwake.arrays import Floats
from crackwake.caches.methods import method_number
from crackwake.cases.sections.prediction import Prediction
from crackwake.growth.driving import Superposition
from crackwake.growth.integration.history import PhaseHistory
from crackwake.growth.integration.stretches import Ahead
from crackwake.growth.integrator import Spectrum
from crackwake.growth.k_solutions.flaws import Flaw
from crackwake.growth.k_solutions.hole_loads import HoleLoads
from crackwake.growth.life import Life, Part
from crackwake.growth.part import OneCrack
from crackwake.loading.cycles import Cycles
from crackwake.loading.program import LoadProgram
from crackwake.parts import Specimen
from crackwake.parts.formulas import KSolution

CRACK_LENGTH = "crack length (mm)"
FRONT_METHOD, LIFE_METHOD = method_number(stored="fronts"), method_number(stored="lives")


def shown_figure[T](figure: T) -> T:
    """A figure is drawn in the reader's units, so nothing is left to convert."""
    return figure


def highest_stress(loads: LoadProgram | Spectrum) -> float:
    if isinstance(loads, LoadProgram):
        return max(cycle.maximum for cycle in loads.levels + loads.excursions)
    return float(loads.maxima.max())


def check_methods(loads: HoleLoads, predictions: Iterable[Prediction]) -> None:
    if loads.transfer and any(item.method == "fe-closure" for item in predictions):
        raise ValueError('method "fe-closure" cannot take a pin load; use method = "analytic"')


class History(PhaseHistory):
    def __init__(self, flaw: Flaw | None, start: Floats, since: float) -> None:
        self.flaw, plate = flaw, Specimen("centre-crack", np.inf, np.inf)
        part = Part(plate, KSolution("unused", np.ones_like, np.inf), flaw=flaw)
        super().__init__(part.phase(Superposition(np.zeros_like, False)), start, since)


class Stretches(Ahead):
    def __init__(
        self, part: Part, drive: Superposition, flaw: Flaw | None, knots: Iterable[float], until: float
    ) -> None:
        super().__init__(OneCrack(part, drive, flaw), knots, until)


@dataclass(frozen=True, eq=False)
class Reversal:
    """A pass with the cycles that a reversed pin adds, and the running counts of all and of the given ones."""

    loading: Cycles
    played: Floats
    given: Floats

    @classmethod
    def of(cls, maxima: Floats, minima: Floats, counts: Floats, share: float) -> "Reversal":
        """`share` is the K of a compression over that of an equal tension."""
        added = [-share * minima, -share * maxima.clip(max=0.0), counts * (minima < 0), 0 * counts]
        rows = np.stack([added, [maxima, minima, counts, counts]], axis=2).reshape(4, -1)
        high, low, played, given = rows[:, rows[2] > 0]
        return cls(Cycles(high, low, played), np.append(0.0, played.cumsum()), np.append(0.0, given.cumsum()))

    @property
    def dominates(self) -> bool:
        """Whether an added cycle has the highest peak."""
        added = np.diff(self.given) == 0
        return bool(self.loading.maxima[added].max() > self.loading.maxima[~added].max())

    def cycles_to_play(self, cycles: int) -> int:
        """Enough to hold so many given cycles."""
        return ceil(_convert(np.array(cycles), self.given, self.played))

    def recount(self, life: Life, in_order: bool) -> None:
        """Leave the added cycles out of a life's counts. Adaptive steps spread them evenly, not `in_order`."""
        counts = slice(None) if in_order else [0, -1]

        def given(cycles: Floats | int) -> Floats:
            return _convert(np.asarray(cycles), self.played[counts], self.given[counts])

        life.cycles, life.history["cycles"] = int(given(life.cycles)), given(life.history["cycles"])
        if life.break_through_cycles:
            life.break_through_cycles = int(given(life.break_through_cycles))
        for name, column in life.history.items():
            if name.endswith("rate_mm_per_cycle"):
                life.history[name] = column * self.played[-1] / self.given[-1]


def _convert(cycles: Floats, own: Floats, other: Floats) -> Floats:
    passes, rest = np.divmod(cycles, own[-1])
    return passes * other[-1] + np.interp(rest, own, other)
