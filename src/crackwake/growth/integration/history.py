"""What the compiled loop saw in each stretch of growth, and the columns of a life's history made of it."""

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.integration import cycling
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.phases import RATE, Phase
from crackwake.released import names_from

__getattr__ = names_from("retired")

OF_A_TIP = ("k_max_mpa_sqrt_m", "dk_mpa_sqrt_m", "rate_mm_per_cycle", "rate_at_dk_mm_per_cycle")


class PhaseHistory:
    """Of one phase, from its `start` (mm) at the step `since`. Each tip has so many `own` values in the loop."""

    def __init__(self, phase: Phase, start: Floats, since: float, own: int = 0) -> None:
        self.phase, self.start, self.since = phase, start, since
        self.entries = 0
        """How many stretches the loop has recorded: the step at the end of each, its `tips` and its `seen`."""
        self._steps = np.zeros(0)
        self._tips = np.zeros((0, len(start), cycling.K + 2 * (1 + max(len(start), 2)) + own))
        self._seen = np.zeros((0, len(start), cycling.RATE_AT_HIGH + 1))

    def room(self, count: int) -> tuple[Floats, Floats, Floats]:
        """Where the loop may record so many more."""
        if (needed := self.entries + count) > len(self._steps):
            self._steps, self._tips, self._seen = (
                np.concatenate([each, np.zeros((needed, *each.shape[1:]))])
                for each in (self._steps, self._tips, self._seen)
            )
        free = slice(self.entries, needed)
        return self._steps[free], self._tips[free], self._seen[free]

    @property
    def earlier_sizes(self) -> Floats:
        """The sizes two stretches ago. The last alone may be too short to show how the shape is changing."""
        return self._tips[max(self.entries - 2, 0), :, cycling.SIZE] if self.entries else self.start

    @property
    def tip_that_ran(self) -> int:
        return int(np.argmax(self._tips[self.entries - 1, :, cycling.REACH] == cycling.RAN))

    def sizes(self) -> Floats:
        """A row for each tip: at the start, and after each stretch."""
        tips = self._tips[: self.entries]
        return np.vstack([self.start, tips[..., cycling.SIZE] + tips[..., cycling.GROWN]]).T

    def readings(self) -> Floats:
        """The rows of `seen` in which the law was read."""
        seen = self._seen[: self.entries]
        return seen[seen[..., cycling.RANGE_HIGH] > 0]

    def columns(self, steps_per_cycle: int, closure: bool) -> dict[str, Floats]:
        """A line for the start, with the values of the first stretch, and one for each stretch that took a step.

        A tip has its largest K, its largest range with that cycle's rate, and its mean rate. Columns that name no
        tip are the first tip's, as `a_mm` is.
        """
        ends, sizes = np.append(self.since, self._steps[: self.entries]), self.sizes()
        steps = np.diff(ends)
        lines = np.append(0, 1 + np.flatnonzero(steps))
        columns = {"cycles": ends[lines] / steps_per_cycle} | self.phase.columns(sizes[:, lines])
        if not self.entries:
            return columns | {tip + RATE: np.zeros(1) for tip in self.phase.tips}
        stretches = np.maximum(lines - 1, 0)
        seen, grown, steps = self._seen[stretches].T, self._tips[stretches, :, cycling.GROWN].T, steps[stretches]
        if closure:
            unknown = np.full(len(lines), np.nan)
            columns["opening"] = np.divide(seen[cycling.OPENING, 0], grown[0], out=unknown, where=grown[0] != 0)
        own = (
            np.where(seen[cycling.K_PEAK] > -np.inf, seen[cycling.K_PEAK], np.nan) / ROOT_METRE,
            seen[cycling.RANGE_HIGH] / ROOT_METRE,
            np.divide(grown, steps, out=np.full(grown.shape, np.inf), where=steps != 0) * steps_per_cycle,
            seen[cycling.RATE_AT_HIGH] * steps_per_cycle,
        )
        for name, rows in zip(OF_A_TIP, own, strict=True):
            columns[name] = rows[0]
            columns |= {f"{tip}_{name}": row for tip, row in zip(self.phase.tips, rows, strict=False)}
        return columns
