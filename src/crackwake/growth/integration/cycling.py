"""The compiled loop that applies cycles in order, over a stretch of growth in which K is linear in length."""

from collections.abc import Callable
from typing import Any

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import Kernel, kernel
from crackwake.growth.integration.local_fit import (
    FEWEST_CYCLES,
    READINGS,
    SMOOTH,
    fitted_rate,
    offsets,
    point,
    recentre,
    solve,
)
from crackwake.growth.laws.base import apply_limits

MOVED, PAUSED, FRACTURE, NET_SECTION, ARREST, PASSED, THROUGH = range(7)
"""Why the loop returned."""
ROW, USED, STEPS, LAST_GROWING, QUIET_STEPS, QUIET_GROWTH, WORK = range(7)
"""Entries of `place`: where the loading stands, what came since arrest was last ruled out, and the work done."""
SIZE, REACH, GROWN, K, K_BY_FIRST, K_BY_SECOND, RESIDUAL, RESIDUAL_BY_FIRST, RESIDUAL_BY_SECOND = range(9)
"""Columns of `tips`. K is per unit stress. It and the residual K have a slope in the growth of each tip."""
K_PEAK, RANGE_LOW, RANGE_HIGH, RATIO_LOW, RATIO_HIGH, OPENING, RATE_AT_HIGH = range(7)
"""Columns of `seen`, which has a row for each tip, over the cycles that grew it.

The first tip's opening is summed with the growth as its weight. The rate is that of the cycle of highest range.
"""

ARREST_RATE = 1e-12
"""In mm/cycle: under a thousandth of a millimetre in a billion cycles."""
SETTLED = 1000
"""After so many equal cycles without growth, no model's memory is still changing."""
MOST_WORK = 20_000_000
"""Turns of the loop, after which it returns so that Ctrl-C is noticed."""
_JUMP = 2e-4

_limited = kernel(apply_limits)


def advance(
    step: Callable[..., Any],
    rate: Callable[..., Any],
    model_constants: Floats,
    law_constants: Floats,
    states: Floats,
    fits: Floats,
    maxima: Floats,
    minima: Floats,
    counts: Floats,
    tips: Floats,
    place: Floats,
    seen: Floats,
    limits: tuple[float, float, float, float],
    ends: tuple[float, ...],
    rules: tuple[bool, bool, bool],
) -> int:
    """Apply steps until a tip has grown by its reach, the life ends or `pause` steps are done."""
    toughness, net_stress, net_by_first, net_by_second, breaking_k, breaking_slope, pause, window = ends
    clipped, by_block, once = rules
    row, used, steps = int(place[ROW]), place[USED], place[STEPS]
    last_growing, quiet_steps, quiet_growth = place[LAST_GROWING], place[QUIET_STEPS], place[QUIET_GROWTH]
    s_max, s_min, in_row = maxima[row], minima[row], counts[row]
    count, idle, reason = len(tips), 0, PAUSED
    first, second = 0.0, 0.0
    threshold, threshold_slope, lowest, highest = limits
    work = int(place[WORK])
    while steps < pause and work < MOST_WORK:
        work += 1
        first_rate, second_rate, opening = 0.0, 0.0, 0.0
        for tip in range(count):
            grown = second if tip else first
            k = tips[tip, K] + tips[tip, K_BY_FIRST] * first + tips[tip, K_BY_SECOND] * second
            k_residual = tips[tip, RESIDUAL] + tips[tip, RESIDUAL_BY_FIRST] * first
            k_residual += tips[tip, RESIDUAL_BY_SECOND] * second
            k_peak = s_max * k + k_residual
            if k_peak >= breaking_k + breaking_slope * first:
                reason = THROUGH  # before the model sees this cycle, which the through crack then takes
                break
            seen[tip, K_PEAK] = max(seen[tip, K_PEAK], k_peak)
            a = tips[tip, SIZE] + grown
            high, low, factor = step(states[tip], model_constants, a, s_max, s_min, k, k_residual)
            if clipped:
                low = max(low, 0.0)
            growth = 0.0
            if high > low and high > 0:
                ratio = 0.0 if clipped else low / high
                k_range, held = high - low, ratio
                if not (lowest <= ratio <= highest and k_range > threshold * (1 - threshold_slope * ratio)):
                    k_range, held = _limited(limits, k_range, ratio)
                if k_range > 0:
                    fit = fits[tip]
                    u, v = offsets(fit, k_range, held)
                    inside = abs(u) + abs(v) <= 1
                    if inside and fit[SMOOTH]:
                        growth = fitted_rate(fit, u, v)
                    else:
                        growth = rate(law_constants, k_range, held)
                        readings = 0
                        if not inside and in_row - used > FEWEST_CYCLES:
                            readings = recentre(fit, k_range, held, growth)
                        if readings:
                            for reading in range(readings):
                                near_range, near_ratio = point(fit, reading)
                                fit[READINGS + reading] = rate(law_constants, near_range, near_ratio)
                            solve(fit, readings)
                    growth *= factor
                    if k_range > seen[tip, RANGE_HIGH]:
                        seen[tip, RANGE_HIGH], seen[tip, RATE_AT_HIGH] = k_range, growth
                    seen[tip, RANGE_LOW] = min(seen[tip, RANGE_LOW], k_range)
                    seen[tip, RATIO_LOW] = min(seen[tip, RATIO_LOW], ratio)
                    seen[tip, RATIO_HIGH] = max(seen[tip, RATIO_HIGH], ratio)
            if k_peak >= toughness or not growth < np.inf:
                reason = FRACTURE
            if tip:
                second_rate = growth
            else:
                first_rate, opening = growth, low / high if growth else 0.0
        if reason == PAUSED and s_max >= net_stress + net_by_first * first + net_by_second * second:
            reason = NET_SECTION
        if reason != PAUSED:
            break

        left = min(in_row - used, pause - steps)
        repeats = 1.0
        idle = 0 if first_rate + second_rate else idle + 1
        if left < 1 or idle > SETTLED:
            repeats = left
        elif by_block and used >= 2 and not idle:
            # The first two cycles of a block go singly, since they change what a model remembers.
            fastest = max(first_rate / tips[0, SIZE], second_rate / tips[count - 1, SIZE])
            repeats = min(left, max(np.floor(_JUMP / fastest), 1.0))
            if first + repeats * first_rate > tips[0, REACH]:
                repeats = min(repeats, max(np.ceil((tips[0, REACH] - first) / first_rate), 1.0))
        if repeats != 1.0:
            first_rate, second_rate = repeats * first_rate, repeats * second_rate
        first += first_rate
        second += second_rate
        seen[0, OPENING] += opening * first_rate
        steps += repeats
        used += repeats
        quiet_steps += repeats
        quiet_growth += first_rate + second_rate
        if used >= in_row:
            row, used, idle = row + 1, 0.0, 0
            if row == len(counts):
                row = 0
                if once:
                    reason = PASSED
                    break
            s_max, s_min, in_row = maxima[row], minima[row], counts[row]
        if quiet_growth > ARREST_RATE * quiet_steps and first_rate + second_rate > 0:
            last_growing, quiet_steps, quiet_growth = steps, 0.0, 0.0
        elif quiet_steps >= window:
            reason = ARREST
            break
        if first >= tips[0, REACH] or (count > 1 and second >= tips[1, REACH]):
            reason = MOVED
            break
    place[LAST_GROWING], place[QUIET_STEPS], place[QUIET_GROWTH] = last_growing, quiet_steps, quiet_growth
    place[ROW], place[USED], place[STEPS], place[WORK] = row, used, steps, work
    tips[count - 1, GROWN] = second
    tips[0, GROWN] = first
    return reason


compiled_advance = Kernel(advance, fastmath={"contract"})
"""Each cycle waits for the one before, and fused multiplications and additions shorten the wait."""


def pointers(step: Any, rate: Any) -> tuple[Any, ...]:
    """The kernels as Numba's own functions, whose addresses the compiled loop can call without a wrapper."""
    return tuple(each.dispatcher if isinstance(each, Kernel) else each for each in (step, rate))
