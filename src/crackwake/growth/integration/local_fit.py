"""A quadratic that stands in for the rate law close to one range of K and one stress ratio.

In a block of equal cycles the law is read again and again at almost the same point, and its powers cost more than
the rest of a cycle. The fit holds in the diamond between four readings around that point. It is used only if it
is all but a plane, so a threshold, a knee or a step in the diamond leaves every cycle there to the law itself.
"""

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import inlined, kernel

FEWEST_CYCLES = 12
"""A fit is made only if it is likely to serve so many."""
STENCIL = ((1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0), (0.5, 0.5))
"""Where the law is read, as the (u, v) of `offsets`. The first two suffice while the ratio is constant."""

_WIDTH = 4e-3
"""From the centre to each corner, as a share of the range and of 1 - R."""
_NO_WIDTH = 1e-12
"""The width in a constant ratio, which only has to take in rounding."""
_CURVATURE = 5e-4
"""Of the rate: the most by which a reading may leave the plane. It bounds the error at a knee."""

# A fit is a row: its centre and scales, the last point outside it, its coefficients, and the law's readings.
_RANGE, _RATIO, _RATE, _PER_RANGE, _PER_RATIO, _LAST_RANGE, _LAST_RATIO = range(7)
_U, _UU, _V, _VV, _UV, _USES_RATIO, SMOOTH, READINGS = range(7, 15)


def no_fits(tips: int) -> Floats:
    """A row for each tip, which holds nowhere."""
    fits = np.zeros((tips, READINGS + len(STENCIL)))
    fits[:, _RANGE], fits[:, _PER_RANGE] = np.inf, 1.0
    return fits


@inlined
def offsets(fit: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """From the centre, in widths. The fit holds where |u| + |v| is at most 1."""
    return (k_range - fit[_RANGE]) * fit[_PER_RANGE], (ratio - fit[_RATIO]) * fit[_PER_RATIO]


@inlined
def point(fit: Floats, reading: int) -> tuple[float, float]:
    """The range and the ratio of one reading of the stencil."""
    u, v = STENCIL[reading]
    return fit[_RANGE] + u / fit[_PER_RANGE], fit[_RATIO] + v / fit[_PER_RATIO]


@inlined
def fitted_rate(fit: Floats, u: float, v: float) -> float:
    if not fit[_USES_RATIO]:  # the next cycle then need not wait for the division that gives the ratio
        return fit[_RATE] + u * (fit[_U] + u * fit[_UU])
    return fit[_RATE] + u * (fit[_U] + u * fit[_UU]) + v * (fit[_V] + v * fit[_VV] + u * fit[_UV])


@kernel
def recentre(fit: Floats, k_range: float, ratio: float, rate: float) -> int:
    """Move the fit here if the last cycle was close by. Returns how many readings it then needs."""
    along, across = abs(k_range - fit[_LAST_RANGE]) / k_range, abs(ratio - fit[_LAST_RATIO]) / (1 - ratio)
    fit[_LAST_RANGE], fit[_LAST_RATIO] = k_range, ratio
    if not along + across < _WIDTH / FEWEST_CYCLES:
        return 0
    constant = across < _NO_WIDTH / 100
    fit[_RANGE], fit[_RATIO], fit[_RATE] = k_range, ratio, rate
    fit[_PER_RANGE] = 1 / (_WIDTH * k_range)
    fit[_PER_RATIO] = 1 / ((_NO_WIDTH if constant else _WIDTH) * (1 - ratio))
    return 2 if constant else len(STENCIL)


@kernel
def solve(fit: Floats, readings: int) -> None:
    """Pass the quadratic through the readings, and judge whether it may be used."""
    rate = fit[_RATE]
    longer, shorter = fit[READINGS] - rate, fit[READINGS + 1] - rate
    fit[_U], fit[_UU] = (longer - shorter) / 2, (longer + shorter) / 2
    fit[_V] = fit[_VV] = fit[_UV] = 0.0
    if readings > 2:
        higher, lower, between = fit[READINGS + 2] - rate, fit[READINGS + 3] - rate, fit[READINGS + 4] - rate
        fit[_V], fit[_VV] = (higher - lower) / 2, (higher + lower) / 2
        fit[_UV] = 4 * between - 2 * (fit[_U] + fit[_V]) - fit[_UU] - fit[_VV]
    fit[_USES_RATIO] = fit[_V] != 0 or fit[_VV] != 0
    fit[SMOOTH] = abs(fit[_UU]) + abs(fit[_VV]) + abs(fit[_UV]) / 4 <= _CURVATURE * rate < np.inf
