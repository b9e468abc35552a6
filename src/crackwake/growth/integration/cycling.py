"""The compiled loop that applies cycles in order, over a stretch of growth in which K is linear in length."""

from collections.abc import Callable
from typing import Any

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import Kernel, inlined, kernel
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
"""Columns of `tips`. K is per unit stress. It and the residual K have a slope in the growth of each tip.

With three or four tips, each has as many slopes, and what follows them moves along. A row may then go on with
the tip's own values: the K at which it runs, and for a `Response` the gross stress at which K is least, the
gross stresses of its table, and the felt ones.
"""
K_PEAK, RANGE_LOW, RANGE_HIGH, RATIO_LOW, RATIO_HIGH, OPENING, RATE_AT_HIGH = range(7)
"""Columns of `seen`, which has a row for each tip, over the cycles that grew it.

The first tip's opening is summed with the growth as its weight. The rate is that of the cycle of highest range.
"""

RAN = -1.0
"""The reach that is left to a tip which has run."""
ARREST_RATE = 1e-12
"""In mm/cycle: under a thousandth of a millimetre in a billion cycles."""
SETTLED = 1000
"""After so many equal cycles without growth, no model's memory is still changing."""
MOST_WORK = 20_000_000
"""Turns of the loop, after which it returns so that Ctrl-C is noticed."""
_JUMP = 2e-4

_limited = kernel(apply_limits)


@inlined
def _felt(own: Floats, table: int, stress: float) -> float:
    """From the table that starts at this column of a tip's row."""
    count, low = (len(own) - table) // 2, table
    while low < table + count - 2 and stress > own[low + 1]:
        low += 1
    share = (stress - own[low]) / (own[low + 1] - own[low])
    return own[low + count] + share * (own[low + count + 1] - own[low + count])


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
    first, second, third, fourth = 0.0, 0.0, 0.0, 0.0
    residual = K + 1 + max(count, 2)
    runs_at = 2 * residual - K
    has_own, has_pin = tips.shape[1] > runs_at, tips.shape[1] > runs_at + 1
    threshold, threshold_slope, lowest, highest = limits
    work = int(place[WORK])
    while steps < pause and work < MOST_WORK:
        work += 1
        first_rate, second_rate, third_rate, fourth_rate, opening = 0.0, 0.0, 0.0, 0.0, 0.0
        for tip in range(count):
            grown = first if tip == 0 else second if tip == 1 else third if tip == 2 else fourth
            k = tips[tip, K] + tips[tip, K + 1] * first + tips[tip, K + 2] * second
            k_residual = tips[tip, residual] + tips[tip, residual + 1] * first + tips[tip, residual + 2] * second
            if count > 2:
                k += tips[tip, K + 3] * third + tips[tip, K + count] * fourth
                k_residual += tips[tip, residual + 3] * third + tips[tip, residual + count] * fourth
            peak, valley, wedged, rises, turn = s_max, s_min, 0.0, 1, s_min
            if has_pin:
                turn = min(tips[tip, runs_at + 1], s_max)
                peak, valley = (
                    _felt(tips[tip], runs_at + 2, s_max),
                    _felt(tips[tip], runs_at + 2, max(s_min, turn)),
                )
                if s_min < turn:  # on its way down to the valley, the pin wedged the crack open
                    wedged, rises = _felt(tips[tip], runs_at + 2, s_min), 2
            k_peak = (max(peak, wedged) if rises > 1 else peak) * k + k_residual
            if k_peak >= breaking_k + breaking_slope * first:
                reason = THROUGH  # before the model sees this cycle, which the through crack then takes
                break
            seen[tip, K_PEAK] = max(seen[tip, K_PEAK], k_peak)
            a, tip_rate = tips[tip, SIZE] + grown, 0.0
            while rises:
                rises -= 1
                top = wedged if rises else peak
                high, low, factor = step(states[tip], model_constants, a, top, valley, k, k_residual)
                if clipped:
                    low = max(low, 0.0)
                if not (high > low and high > 0):
                    continue
                ratio = 0.0 if clipped else low / high
                k_range, held = high - low, ratio
                if not (lowest <= ratio <= highest and k_range > threshold * (1 - threshold_slope * ratio)):
                    k_range, held = _limited(limits, k_range, ratio)
                if not k_range > 0:
                    continue
                fit = fits[tip]
                u, v = offsets(fit, k_range, held)
                inside = abs(u) + abs(v) <= 1
                if inside and fit[SMOOTH]:
                    growth = fitted_rate(fit, u, v)
                else:
                    growth = rate(law_constants, k_range, held)
                    readings = 0
                    # Two rises in turn would each move the fit away from the other.
                    if not inside and in_row - used > FEWEST_CYCLES and s_min >= turn:
                        readings = recentre(fit, k_range, held, growth)
                    if readings:
                        for reading in range(readings):
                            near_range, near_ratio = point(fit, reading)
                            fit[READINGS + reading] = rate(law_constants, near_range, near_ratio)
                        solve(fit, readings)
                growth *= factor
                tip_rate += growth
                if k_range > seen[tip, RANGE_HIGH]:
                    seen[tip, RANGE_HIGH], seen[tip, RATE_AT_HIGH] = k_range, growth
                seen[tip, RANGE_LOW] = min(seen[tip, RANGE_LOW], k_range)
                seen[tip, RATIO_LOW] = min(seen[tip, RATIO_LOW], ratio)
                seen[tip, RATIO_HIGH] = max(seen[tip, RATIO_HIGH], ratio)
                if not tip:
                    opening = low / high
            if k_peak >= toughness or not tip_rate < np.inf or (has_own and k_peak >= tips[tip, runs_at]):
                reason, tips[tip, REACH] = FRACTURE, RAN
            if tip == 0:
                first_rate = tip_rate
            elif tip == 1:
                second_rate = tip_rate
            elif tip == 2:
                third_rate = tip_rate
            else:
                fourth_rate = tip_rate
        if reason == PAUSED and s_max >= net_stress + net_by_first * first + net_by_second * second:
            reason = NET_SECTION
        if reason != PAUSED:
            break

        left = min(in_row - used, pause - steps)
        repeats, all_rates = 1.0, first_rate + second_rate + (third_rate + fourth_rate)
        idle = 0 if all_rates else idle + 1
        if left < 1 or idle > SETTLED:
            repeats = left
        elif by_block and used >= 2 and not idle:
            # The first two cycles of a block go singly, since they change what a model remembers.
            fastest = max(first_rate / tips[0, SIZE], second_rate / tips[min(1, count - 1), SIZE])
            if count > 2:
                fastest = max(fastest, third_rate / tips[2, SIZE], fourth_rate / tips[count - 1, SIZE])
            repeats = min(left, max(np.floor(_JUMP / fastest), 1.0))
            if first + repeats * first_rate > tips[0, REACH]:
                repeats = min(repeats, max(np.ceil((tips[0, REACH] - first) / first_rate), 1.0))
        if repeats != 1.0:
            first_rate, second_rate, all_rates = repeats * first_rate, repeats * second_rate, repeats * all_rates
        first += first_rate
        second += second_rate
        third += repeats * third_rate
        fourth += repeats * fourth_rate
        seen[0, OPENING] += opening * first_rate
        steps += repeats
        used += repeats
        quiet_steps += repeats
        quiet_growth += all_rates
        if used >= in_row:
            row, used, idle = row + 1, 0.0, 0
            if row == len(counts):
                row = 0
                if once:
                    reason = PASSED
                    break
            s_max, s_min, in_row = maxima[row], minima[row], counts[row]
        if quiet_growth > ARREST_RATE * quiet_steps and all_rates > 0:
            last_growing, quiet_steps, quiet_growth = steps, 0.0, 0.0
        elif quiet_steps >= window:
            reason = ARREST
            break
        if first >= tips[0, REACH] or (count > 1 and second >= tips[1, REACH]):
            reason = MOVED
            break
        if count > 2 and (third >= tips[2, REACH] or fourth >= tips[count - 1, REACH]):
            reason = MOVED
            break
    place[LAST_GROWING], place[QUIET_STEPS], place[QUIET_GROWTH] = last_growing, quiet_steps, quiet_growth
    place[ROW], place[USED], place[STEPS], place[WORK] = row, used, steps, work
    for tip in range(count):
        tips[tip, GROWN] = first if tip == 0 else second if tip == 1 else third if tip == 2 else fourth
    return reason


compiled_advance = Kernel(advance, fastmath={"contract"})
"""Each cycle waits for the one before, and fused multiplications and additions shorten the wait."""


def pointers(step: Any, rate: Any) -> tuple[Any, ...]:
    """The kernels as Numba's own functions, whose addresses the compiled loop can call without a wrapper."""
    return tuple(each.dispatcher if isinstance(each, Kernel) else each for each in (step, rate))
