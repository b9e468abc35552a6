"""Which loads reach the bars, and when (after Sonmez 1991, section 5.2.4)."""

import math

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.interaction.strip_yield.bars import AT_PEAK, AT_VALLEY, EDGE, LENGTH, WORK, rebuild
from crackwake.growth.interaction.strip_yield.constraint import POINTS
from crackwake.growth.interaction.strip_yield.contact import find_stresses, keep_yielding
from crackwake.growth.interaction.strip_yield.influence import COLUMNS, assemble, intensities
from crackwake.growth.interaction.strip_yield.opening import (
    CURVE,
    EARLY,
    OPENING,
    TOP,
    VALLEY,
    contact_k,
    sample,
    tip_k,
)
from crackwake.growth.interaction.strip_yield.strengths import STRENGTHS, set_strengths

# The constants. They end with the constraints from one K to another, any strengths, and the part's table.
_FLOW, _ADVANCE, _GRADING, _REACH, _MOUTH, _BY_K_MAX, _K_FIRST, _K_LAST, _THICKNESS, _ALPHAS = range(10)
_STRENGTHS = _ALPHAS + POINTS
_TABLE = _STRENGTHS + len(STRENGTHS)
# The state begins with the curve of the tip's K, and ends with the bars.
(
    CAPACITY, COUNT, TIP, _FINEST,
    _DUE, _READY,  # the crack lengths that break the next bar, and that the fine bars reach
    _PEAK, _PEAK_K, _AFTER_PEAK,  # the highest new peak, the K of its constraint, and the lowest valley since
    _HIGHEST, _HIGHEST_BEFORE, _LOWEST,  # applied while the tip was in this bar, and in the one before
    _OVERLOAD, _UNDERLOAD,  # loads that act at once, and not when the next bar breaks
    _WAIT,  # updates until the next look for contact behind the tip
    _MEAN_OPENING,  # over about a plastic zone of growth
    LARGE_ZONE, LIGAMENT, UNSOLVED, RELAXED, COARSE, HELD, THICK,  # the figures that the warnings name
    NO_CURVE, IN_PLANE_STRESS, PART_THROUGH, CONSTRAINED,
    # Of a tip that is not the table's own through crack:
    SCALE, DEPTH_SCALE,  # that crack's length over the tip's size, or 0 for its own tip; and the same for a depth
    THROUGH_AT, _INSIDE,  # the size up to which it is part-through, and whether the bars take it to be so
    _TABLE_K, _TABLE_RESIDUAL, _GAIN,  # that crack's two values of K, and its stress over the applied one
    BARS,
) = range(CURVE, CURVE + 35)  # fmt: skip

_HIGHER, _LOWER = 0.2, 0.03
"""The shares of the recent range by which an overload and an underload pass it."""
SMALLEST_BAR = 1e-6
"""Of the crack's length."""
_NEARLY_SHUT, FINE_GRADING = 0.15, 0.125
"""A crack that is open for less than the first, of its range, needs the second."""
_MOSTLY_SHUT, _PLANE_STRESS = 0.3, 1.15
"""A residual stress that leaves less than the first open makes any constraint over the second unsafe."""
_LOOK_EVERY = 16
_AHEAD = 2
"""Tip bars that are made ready in advance, since new influence functions cost more than an update does."""
_THICKER = 1e3
"""A plate so many times as thick is in plane strain."""


@kernel
def step(
    state: Floats, constants: Floats, a: float, s_max: float, s_min: float, k: float, k_residual: float
) -> tuple[float, float, float]:
    if not state[SCALE]:
        return _cycle(state, constants, a, s_max, s_min, k, k_residual)
    # Any other tip acts as the table's through crack does under the stresses that give it the same K.
    if a * state[SCALE] >= state[_DUE]:
        _look_up(state, constants, a, k)
    root, own, own_residual = math.sqrt(state[SCALE]), state[_TABLE_K], state[_TABLE_RESIDUAL]
    gain, shift = k * root / own, (k_residual * root - own_residual) / own
    peak, valley = gain * s_max + shift, gain * s_min + shift
    high, low, _ = _cycle(state, constants, a * state[SCALE], peak, valley, own, own_residual)
    return high / root, low / root, 1.0


@kernel
def _look_up(state: Floats, constants: Floats, a: float, k: float) -> None:
    """Find the K of the through crack that stands for a tip of size `a`, and at first put its tip there."""
    bars, table = state[BARS:].reshape(-1, int(state[CAPACITY])), constants[_TABLE:].reshape(-1, COLUMNS)
    edges, count, tip = bars[EDGE], int(state[COUNT]), int(state[TIP])
    if not state[_FINEST]:
        if a * state[SCALE] > 0.98 * edges[count]:
            state[SCALE] = 0.5 * edges[count] / a
        edges[tip] = a * state[SCALE]
    own, own_residual = intensities(table, constants[_MOUTH], edges, 0, a * state[SCALE], bars[WORK])
    if (a < state[THROUGH_AT]) != (state[_INSIDE] > 0):
        state[_INSIDE], state[_READY] = 1.0 - state[_INSIDE], 0.0
    # The table's residual stress lies along a through crack. Any other front feels only its K.
    state[_TABLE_K], state[_TABLE_RESIDUAL] = own, 0.0 if state[_INSIDE] else own_residual
    state[_GAIN] = k * math.sqrt(state[SCALE]) / own


@kernel
def _cycle(
    state: Floats, constants: Floats, a: float, s_max: float, s_min: float, k: float, k_residual: float
) -> tuple[float, float, float]:
    if not state[_FINEST]:
        # The first cycle acts on the bars before it grows the crack.
        shut = max(s_min, -k_residual / k)
        peak_k = s_max * k + k_residual if constants[_BY_K_MAX] else (s_max - shut) * k
        state[_PEAK], state[_PEAK_K], state[_AFTER_PEAK] = s_max, peak_k, s_min
        state[_HIGHEST], state[_HIGHEST_BEFORE], state[_LOWEST] = s_max, s_max, s_min
        state[OPENING] = state[_MEAN_OPENING] = shut
    state[_AFTER_PEAK] = min(state[_AFTER_PEAK], s_min)
    if a >= state[_DUE] or s_min < state[_UNDERLOAD] or state[_PEAK] > state[_OVERLOAD]:
        _update(state, constants, a, k)

    open_range = max(tip_k(state, s_max) - tip_k(state, s_min), 0.0)
    if s_max > state[_PEAK]:
        # Lost constraint blunts the tip, which would raise the rate and lose more: the mean opening damps that.
        settled_range = (s_max - max(s_min, state[_MEAN_OPENING])) * k
        peak_k = s_max * k + k_residual if constants[_BY_K_MAX] else settled_range
        state[_PEAK], state[_PEAK_K], state[_AFTER_PEAK] = s_max, peak_k, math.inf
    # The residual stress is in the opening stress already. It can also open a tip under a compressive peak.
    high = s_max if s_max > 0 else open_range
    return high * k, (high - open_range) * k, 1.0


@kernel
def _update(state: Floats, constants: Floats, a: float, k: float) -> None:
    """Break the bars that the crack has crossed, then apply the highest peak and the lowest valley after it."""
    bars, table = state[BARS:].reshape(-1, int(state[CAPACITY])), constants[_TABLE:].reshape(-1, COLUMNS)
    count, tip, edges = int(state[COUNT]), int(state[TIP]), bars[EDGE]
    flow, mouth, valley = constants[_FLOW], constants[_MOUTH], state[_AFTER_PEAK]
    scale, thickness = state[SCALE] or 1.0, constants[_THICKNESS]
    peak, peak_k = max(state[_PEAK], valley), state[_PEAK_K] / math.sqrt(scale)
    if state[_INSIDE]:
        state[PART_THROUGH], state[CONSTRAINED] = 1.0, constants[_BY_K_MAX]
        if constants[_BY_K_MAX]:
            peak_k, thickness = 0.0, _THICKER * thickness
    alpha = _constraint(constants, peak_k)
    state[_HIGHEST], state[_LOWEST] = max(state[_HIGHEST], peak), min(state[_LOWEST], valley)

    if a >= state[_DUE]:
        _follow_zones(state, constants, a, k, alpha, a - edges[tip])
        if a >= state[_READY]:
            ready = state[_READY] = a + _AHEAD * state[_FINEST]
            reach = constants[_REACH] * k * k * max(state[_GAIN] ** 2, 1.0)
            count, tip = rebuild(bars, count, tip, ready, state[_FINEST], constants[_GRADING], reach)
            assemble(bars, count, table, mouth, not state[_INSIDE])
        while tip + 2 < count and edges[tip + 1] <= a:
            tip += 1
        state[COUNT], state[TIP], state[_DUE] = count, tip, edges[tip + 1] if tip + 2 < count else math.inf
        state[_HIGHEST_BEFORE], state[_HIGHEST], state[_LOWEST] = state[_HIGHEST], peak, valley

    strengths = constants[_STRENGTHS:_TABLE]
    alpha = 0.0 if strengths[0] else alpha  # it has then served only to size the bars
    solved = _load(bars, count, tip, peak, flow, alpha, strengths, thickness, bars[AT_PEAK])
    touching = False
    for bar in range(tip):
        touching |= bars[AT_PEAK, bar] < 1
    solved &= _load(bars, count, tip, valley, flow, alpha, strengths, thickness, bars[AT_VALLEY])
    top = max(state[_HIGHEST], state[_HIGHEST_BEFORE])
    state[VALLEY], state[TOP], state[OPENING] = valley, top, valley + contact_k(bars, tip, table, mouth)
    # Contact away from the tip sets in slowly, so it is enough to look for it now and then.
    state[_WAIT] -= 1
    if touching or state[EARLY] or state[_WAIT] < 0:
        state[_WAIT] = _LOOK_EVERY
        solved &= sample(state, bars, count, tip, flow, alpha, table, mouth)

    span = top - state[_LOWEST]
    state[_OVERLOAD], state[_UNDERLOAD] = top + min(_HIGHER * span, tip_k(state, top)), valley - _LOWER * span
    state[_PEAK] = -math.inf
    _note_limits(state, bars, count, tip, a, solved)
    opened, pulled = tip_k(state, top), top - max(state[_LOWEST], 0.0)
    if constants[_GRADING] > FINE_GRADING and opened < _NEARLY_SHUT * pulled:
        state[COARSE] = a / scale
    # Only a residual stress leaves the reach unbounded.
    if math.isinf(constants[_REACH]) and alpha > _PLANE_STRESS and opened < _MOSTLY_SHUT * pulled:
        state[HELD] = a / scale


@kernel
def _load(
    bars: Floats, count: int, tip: int, load: float, flow: float, alpha: float, strengths: Floats,
    thickness: float, limits: Floats,
) -> bool:  # fmt: skip
    """Apply a load for good. False if no solution was found."""
    if not alpha:
        set_strengths(bars, count, tip, flow, strengths, thickness)
    solved: bool = find_stresses(bars, count, tip, load, flow, alpha, limits)
    keep_yielding(bars, count, tip, limits, not alpha)
    return solved


@kernel
def _constraint(constants: Floats, k: float) -> float:
    share = math.log(max(k / constants[_K_FIRST], 1.0)) / math.log(constants[_K_LAST] / constants[_K_FIRST])
    place = min(share, 1.0) * (POINTS - 1)
    below = min(int(place), POINTS - 2)
    low, high = constants[_ALPHAS + below], constants[_ALPHAS + below + 1]
    return low + (place - below) * (high - low)


@kernel
def _follow_zones(state: Floats, constants: Floats, a: float, k: float, alpha: float, grown: float) -> None:
    """Move the mean opening stress, and the width of the tip's bars; slowly, as loads come and go."""
    highest, lowest = max(state[_HIGHEST], state[_HIGHEST_BEFORE]), state[_LOWEST]
    zone = math.pi / 8 * (k / constants[_FLOW]) ** 2  # Dugdale's, over the square of the stress
    if grown > 0:
        opening = highest - tip_k(state, highest)
        memory = zone * (highest - min(lowest, 0.0)) ** 2
        state[_MEAN_OPENING] += (opening - state[_MEAN_OPENING]) * grown / (grown + memory)
    # Near an arrest the reversed zone vanishes, and the bars must not.
    open_range = max(tip_k(state, highest) - tip_k(state, lowest), 0.25 * (highest - max(lowest, 0.0)))
    wanted = max(constants[_ADVANCE] * min(zone * (open_range / (1 + alpha)) ** 2, 0.1 * a), SMALLEST_BAR * a)
    finest = state[_FINEST] or wanted
    state[_FINEST] = max(finest * (wanted / finest) ** 0.2, grown / 4)


@kernel
def _note_limits(state: Floats, bars: Floats, count: int, tip: int, a: float, solved: bool) -> None:
    front, size = tip, a / (state[SCALE] or 1.0)
    while front < count and bars[AT_PEAK, front] > 0:
        front += 1
    if bars[EDGE, front] > 2 * a:
        state[LARGE_ZONE] = size
    if (bars[LENGTH, count - 1] or tip + 3 >= count) and not state[LIGAMENT]:
        state[LIGAMENT] = size
    if not (solved and count + 1 < state[CAPACITY]) and not state[UNSOLVED]:
        state[UNSOLVED] = size
