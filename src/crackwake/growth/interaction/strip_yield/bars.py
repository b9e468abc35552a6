"""The row of bars along the crack's plane, kept fine at the tip by splitting and lumping.

Bars are the columns of one table, from the mouth to near the end of the ligament. They are rigid-plastic, so
Young's modulus drops out: every displacement here is half the opening, times that modulus.
"""

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel

EDGE, LENGTH, AT_PEAK, AT_VALLEY, AT_PROBE = range(5)
"""What a bar carries with it: its near edge, its plastic length, and which of its limits of stress it was at
under the last peak, valley and trial load."""
STRESS, APPLIED, RESIDUAL, TARGET, GAP, FREE, UPPER, LOWER, WORK = range(5, 14)
"""Rows that are worked out afresh. `WORK` is the first of three, and two square matrices follow them."""
MATRICES = WORK + 3

_LUMP = 0.9
"""Bars are lumped only well under their allowed width, so that they are not split again at once."""
_STEP = 0.2
"""Lengths that differ by this share mark the hump of an overload, which is lumped four times later."""


@kernel
def rebuild(
    bars: Floats, count: int, tip: int, a: float, finest: float, grading: float, reach: float
) -> tuple[int, int]:
    """Give each bar a width near `finest` + `grading` * its distance from the growth since the bar `tip`.

    Beyond `reach`, where nothing more will yield, bars widen faster. Returns the new count, and the new place of
    the first unbroken bar.
    """
    edges, lengths, start = bars[EDGE], bars[LENGTH], bars[EDGE, tip]

    def allowed(left: float, right: float) -> float:
        distance = max(left - a, start - right, 0.0)
        return finest + grading * (distance + 3 * max(distance - reach, 0.0))

    bar = 0
    while bar < count:
        left, right = edges[bar], edges[bar + 1]
        # A bar of the wake has lost its detail for good, unless it never yielded.
        if right - left > allowed(left, right) and (bar >= tip or not lengths[bar]) and count + 1 < len(edges):
            _split(bars, count, tip, bar)
            count, tip = count + 1, tip + (bar < tip)
            continue
        if bar + 1 < count and bar + 1 != tip:
            far, change = edges[bar + 2], lengths[bar + 1] - lengths[bar]
            step = abs(change) > _STEP * max(abs(lengths[bar]), abs(lengths[bar + 1]))
            if (far - left) * (4 if step else 1) < _LUMP * allowed(left, far):
                lengths[bar] += change * (far - right) / (far - left)
                for row in range(STRESS):
                    for column in range(bar + 1, count):
                        bars[row, column] = bars[row, column + 1]
                count, tip = count - 1, tip - (bar < tip)
                continue
        bar += 1
    return count, tip


@kernel
def _split(bars: Floats, count: int, tip: int, bar: int) -> None:
    """Halve a bar, along the parabola through its length and its neighbours'.

    Equal lengths would make a step in the strip, and so peaks of stress that are not there.
    """
    edges, lengths = bars[EDGE], bars[LENGTH]
    width, slope = edges[bar + 1] - edges[bar], 0.0
    if bar + 1 < count:
        after = edges[bar + 2] - edges[bar + 1]
        slope = 2 * (lengths[bar + 1] - lengths[bar]) / (width + after)
        if bar > tip:
            before = edges[bar] - edges[bar - 1]
            behind = 2 * (lengths[bar] - lengths[bar - 1]) / (width + before)
            slope += (behind - slope) * (after + width / 2) / (before + width + after)
    change = min(max(slope * width / 4, -abs(lengths[bar])), abs(lengths[bar]))
    for row in range(STRESS):
        for column in range(count, bar - 1, -1):
            bars[row, column + 1] = bars[row, column]
    edges[bar + 1] = edges[bar] + width / 2
    lengths[bar] -= change
    lengths[bar + 1] += change
