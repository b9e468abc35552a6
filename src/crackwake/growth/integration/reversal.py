"""A reversed pin load. The pin then bears on the other half of the bore, and may wedge the crack open.

K is no longer in proportion to the stress, so each valley that opens the crack becomes a further cycle of the
tension that has the same K. The valley also keeps its own negative K. Both are on the safe side.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.life import Life
from crackwake.loading.cycles import Cycles


@dataclass(frozen=True, eq=False)
class Reversal:
    """One pass with its added cycles, and the running counts of all its cycles and of the given ones."""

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
