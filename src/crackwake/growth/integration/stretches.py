"""K and the ends of a life as linear functions of growth, worked out for many stretches ahead at once.

A K solution costs hardly more for a hundred cracks than for one. The sizes ahead of a through crack are known.
Those of several tips are extrapolated from their last growth, and planned anew once their shape departs.
"""

from collections.abc import Iterable

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.k_solutions.response import turning_stress
from crackwake.growth.phases import Phase
from crackwake.released import names_from

__getattr__ = names_from("retired")

START, END, LEAST, OWN = range(4)
"""Rows of a stretch's bounds: each tip's size at its start and its end, and the least size that it serves.

Any rows from `OWN` on are the tip's own values in the middle of the stretch, which `cycling.advance` describes.
"""
NET_STRESS, BREAKING_K = -2, -1
"""The last two rows of a stretch's lines. Before them come K and the residual K of each tip in turn."""

_STRETCH = 0.005
"""Of the crack's length. A chord over it misses the root of the length by less than a millionth."""
_LAG = 0.2 * _STRETCH
"""Of a tip's size: how far it may be short of the start of a stretch."""
_MOST_AHEAD = 256


class Ahead:
    """The stretches ahead of a crack in one phase, on its way to the length `until`.

    With `own`, each tip has its own K at which it runs, and with `felt` its own response to the load.

    Attributes
    ----------
    bounds
        By stretch, by row and by tip.
    lines
        By stretch and by row: the value at the start, and its slopes in the growth of each tip, at least two.
    last_sizes
        The size of the first tip and that of the last at which the way ends.
    """

    def __init__(
        self, phase: Phase, knots: Iterable[float], until: float, own: bool = False, felt: bool = False
    ) -> None:
        self._phase, self._own, self._felt = phase, own, felt
        self._knots = np.unique([0.0, *knots, np.inf])
        self._limits = phase.limits.astype(float)
        self._limits[0] = min(self._limits[0], until - phase.offset)
        self.last_sizes = float(self._limits[0]), float(self._limits[-1])
        self.bounds = self.lines = np.zeros((0, 0, 0))
        self._used, self._relative_pace = 0, np.zeros(len(self._limits))
        """Since the last plan, the stretches passed; and then, the pace of each tip over that of the first."""

    def drop(self, passed: int) -> None:
        """Forget those that the crack has left behind."""
        self.bounds, self.lines, self._used = self.bounds[passed:], self.lines[passed:], self._used + passed

    def plan(self, sizes: Floats, earlier: Floats) -> None:
        """Start anew at these sizes, and go on as the crack came to them from the `earlier` ones."""
        if len(sizes) == 1:
            count, pace, trend = _MOST_AHEAD, np.ones(1), np.ones(1)
        else:
            # About twice as many as were of use, so that little is wasted while the shape changes quickly.
            count, pace = min(2 * self._used + 8, _MOST_AHEAD), 1 - earlier / sizes
            trend = self._trend(pace)
        bounds, self._used = np.empty((count, OWN, len(sizes))), 0
        bounds[0, START] = sizes
        self.bounds = bounds[: _lay_out(bounds, pace, trend, self._knots, self._phase.ligaments, self._limits)]
        self.lines = np.ascontiguousarray(self._linearise())
        if self._own:
            self.bounds = np.ascontiguousarray(np.concatenate([self.bounds, self._own_rows()], axis=1))

    def _trend(self, pace: Floats) -> Floats:
        """The factor by which each tip's pace has gained on the first's in each stretch since the last plan."""
        before, self._relative_pace = self._relative_pace, pace / pace[0] if pace[0] else 0 * pace
        gain = np.divide(self._relative_pace, before, out=np.ones_like(pace), where=before > 0)
        return (gain ** (1 / self._used)).clip(0.95, 1.05) if self._used else np.ones_like(pace)

    def _linearise(self) -> Floats:
        start, end, _ = self.bounds.transpose(1, 2, 0)
        tips, count = start.shape
        chords = np.maximum(end - start, 1e-7 * start)
        # Each crack as it is, then with each tip in turn moved on.
        sizes = start[:, None] + np.eye(tips, tips + 1, 1)[..., None] * chords[:, None]
        values = self._values(sizes.reshape(tips, -1)).reshape(-1, tips + 1, count)
        lines = np.zeros((len(values), 1 + max(tips, 2), count))
        now, then, slopes = values[:, :1], values[:, 1:], lines[:, 1 : tips + 1]
        lines[:, :1] = now
        np.subtract(then, now, out=slopes, where=then != now)  # an infinite stress has no slope
        slopes /= chords
        return lines.transpose(2, 0, 1)

    def _values(self, sizes: Floats) -> Floats:
        """The rows of `lines`, with a column for each crack."""
        phase, values = self._phase, np.zeros((2 * len(sizes) + 2, sizes.shape[1]))
        values[:NET_STRESS:2], values[1:NET_STRESS:2] = phase.k(sizes), phase.k_residual(sizes)
        values[NET_STRESS], values[BREAKING_K] = phase.effective(phase.net_stress(sizes)), phase.breaking_k(sizes)
        return values

    def _own_rows(self) -> Floats:
        middle = (self.bounds[:, START] + self.bounds[:, END]).T / 2
        rows = [self._phase.running_k(middle)[None]]
        if self._felt and (felt := self._phase.felt(middle)):
            stresses, table = felt
            rows += [turning_stress(*felt)[None], stresses[:, None, None] + 0 * table, table]
        return np.concatenate(rows).transpose(2, 0, 1)


@kernel
def _lay_out(
    bounds: Floats, pace: Floats, trend: Floats, knots: Floats, ligaments: Floats, limits: Floats
) -> int:
    """Fill in and count the stretches, from the first one's start. `pace` is each tip's relative growth."""
    knot = 0
    for now in range(len(bounds)):
        start, end, least = bounds[now, START], bounds[now, END], bounds[now, LEAST]
        while knots[knot + 1] <= start[0]:
            knot += 1
        # The tip that reaches its end first sets the start of the next stretch.
        soonest, leader = np.inf, 0
        for tip in range(len(pace)):
            # K rises steeply where the ligament runs out, and no chord holds across a knot.
            scale = max(min(start[tip], ligaments[tip] - start[tip]), 0.0)
            end[tip], least[tip] = min(start[tip] + _STRETCH * scale, limits[tip]), start[tip] - _LAG * scale
            if not tip:
                end[0], least[0] = min(end[0], knots[knot + 1]), max(least[0], knots[knot])
            end[tip] = max(end[tip], start[tip] * (1 + 1e-12))
            pace[tip] *= trend[tip]
            time = (end[tip] / start[tip] - 1) / pace[tip]
            if time < soonest:
                soonest, leader = time, tip
        if soonest == np.inf or now + 1 == len(bounds):
            break
        following, over = bounds[now + 1, START], False
        for tip in range(len(pace)):
            following[tip] = end[tip] if tip == leader else start[tip] * (1 + pace[tip] * soonest)
            over = over or following[tip] >= limits[tip]
        if over:
            break
    return now + 1
