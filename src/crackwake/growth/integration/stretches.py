"""K and the ends of a life as linear functions of growth, worked out for many stretches ahead at once.

A K solution costs hardly more for a hundred cracks than for one. The sizes ahead of a through crack are known.
Those of a part-through crack are extrapolated from its last growth, and planned anew once its shape departs.
"""

from collections.abc import Iterable

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.driving import Superposition
from crackwake.growth.k_solutions.flaws.base import NEVER, Flaw
from crackwake.growth.life import Part

START, END, LEAST = range(3)
"""Rows of a stretch's bounds: each tip's size at its start and its end, and the least size that it serves."""
NET_STRESS, BREAKING_K = -2, -1
"""The last two rows of a stretch's lines. Before them come K and the residual K of each tip in turn."""

_STRETCH = 0.005
"""Of the crack's length. A chord over it misses the root of the length by less than a millionth."""
_LAG = 0.2 * _STRETCH
"""Of a tip's size: how far it may be short of the start of a stretch."""
_MOST_AHEAD = 256


class Stretches:
    """Those ahead of one crack, which is a through crack if `flaw` is None, on its way to the length `until`.

    Attributes
    ----------
    bounds
        By stretch, by row and by tip.
    lines
        By stretch and by row: the value at the start, and its slopes in the growth of the two tips.
    last_sizes
        The size of the first tip and that of the last at which the way ends.
    """

    def __init__(
        self, part: Part, drive: Superposition, flaw: Flaw | None, knots: Iterable[float], until: float
    ) -> None:
        self._part, self._drive, self._flaw = part, drive, flaw
        self._knots = np.unique([0.0, *knots, until, np.inf])
        self.last_sizes = float(until), float(flaw.thickness if flaw else np.inf)
        self.bounds = self.lines = np.zeros((0, 0, 0))
        self._used, self._relative_pace = 0, 0.0
        """Since the last plan, the stretches passed; and then, the pace of the depth over that of the length."""

    def drop(self, passed: int) -> None:
        """Forget those that the crack has left behind."""
        self.bounds, self.lines, self._used = self.bounds[passed:], self.lines[passed:], self._used + passed

    def plan(self, sizes: Floats, earlier: Floats) -> None:
        """Start anew at these sizes, and go on as the crack came to them from the `earlier` ones."""
        if len(sizes) == 1:
            count, pace, trend = _MOST_AHEAD, np.ones(1), 1.0
        else:
            # About twice as many as were of use, so that little is wasted while the shape changes quickly.
            count, pace = min(2 * self._used + 8, _MOST_AHEAD), 1 - earlier / sizes
            trend = self._trend(pace)
        bounds, self._used = np.empty((count, 3, len(sizes))), 0
        bounds[0, START] = sizes
        count = _lay_out(bounds, pace, trend, self._knots, float(self._part.specimen.ligament), *self.last_sizes)
        self.bounds = bounds[:count]
        self.lines = np.ascontiguousarray(self._linearise())

    def _trend(self, pace: Floats) -> float:
        """The factor by which the depth's pace has gained on the length's in each stretch since the last plan."""
        before, self._relative_pace = self._relative_pace, float(pace[1] / pace[0]) if pace[0] else 0.0
        if not (before and self._used):
            return 1.0
        return min(max((self._relative_pace / before) ** (1 / self._used), 0.95), 1.05)

    def _linearise(self) -> Floats:
        start, end, _ = self.bounds.transpose(1, 2, 0)
        tips, count = start.shape
        chords = np.maximum(end - start, 1e-7 * start)
        # Each crack as it is, then with each tip in turn moved on.
        sizes = start[:, None] + np.eye(tips, tips + 1, 1)[..., None] * chords[:, None]
        values = self._values(sizes.reshape(tips, -1)).reshape(-1, tips + 1, count)
        lines = np.zeros((len(values), 3, count))
        now, then, slopes = values[:, :1], values[:, 1:], lines[:, 1 : tips + 1]
        lines[:, :1] = now
        np.subtract(then, now, out=slopes, where=then != now)  # an infinite stress has no slope
        slopes /= chords
        return lines.transpose(2, 0, 1)

    def _values(self, sizes: Floats) -> Floats:
        """The rows of `lines`, with a column for each crack."""
        part, flaw, stress = self._part, self._flaw, self._drive.stress
        values = np.zeros((2 * len(sizes) + 2, sizes.shape[1]))
        k, residual = values[:NET_STRESS:2], values[1:NET_STRESS:2]
        if flaw:
            k[:], residual[:] = flaw.k(sizes), flaw.k_residual(stress, sizes) if stress else 0.0
            values[NET_STRESS] = flaw.effective(part.net_stress(flaw.equal_area(sizes)))
            values[BREAKING_K] = flaw.breaking_k(sizes[-1])
        else:
            k[:], residual[:] = part.k_solution(sizes[0]), self._drive.k_residual(sizes[0])
            values[NET_STRESS], values[BREAKING_K] = part.net_stress(sizes[0]), NEVER
        return values


@kernel
def _lay_out(
    bounds: Floats, pace: Floats, trend: float, knots: Floats, ligament: float, until: float, thickness: float
) -> int:
    """Fill in and count the stretches, from the first one's start. `pace` is each tip's relative growth."""
    last, knot = len(pace) - 1, 0
    for now in range(len(bounds)):
        start, end, least = bounds[now, START], bounds[now, END], bounds[now, LEAST]
        while knots[knot + 1] <= start[0]:
            knot += 1
        end[last], least[last] = start[last] * (1 + _STRETCH), start[last] * (1 - _LAG)
        # K rises steeply where the ligament runs out, and no chord holds across a knot.
        scale = max(min(start[0], ligament - start[0]), 0.0)
        end[0] = min(start[0] + _STRETCH * scale, knots[knot + 1])
        least[0] = max(start[0] - _LAG * scale, knots[knot])
        end[last] = min(end[last], thickness)
        # The tip that reaches its end first sets the start of the next stretch.
        soonest, leader = np.inf, 0
        pace[last] *= trend
        for tip in range(last + 1):
            end[tip] = max(end[tip], start[tip] * (1 + 1e-12))
            time = (end[tip] / start[tip] - 1) / pace[tip]
            if time < soonest:
                soonest, leader = time, tip
        if soonest == np.inf or now + 1 == len(bounds):
            break
        following = bounds[now + 1, START]
        for tip in range(last + 1):
            following[tip] = end[tip] if tip == leader else start[tip] * (1 + pace[tip] * soonest)
        if following[0] >= until or following[last] >= thickness:
            break
    return now + 1
