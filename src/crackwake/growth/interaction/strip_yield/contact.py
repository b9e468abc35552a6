"""The bars under one load: each is at a limit of stress, or keeps its length (Sonmez 1991, 5.11 and 5.13)."""

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.interaction.strip_yield.bars import (
    APPLIED,
    EDGE,
    FREE,
    GAP,
    LENGTH,
    LOWER,
    MATRICES,
    RESIDUAL,
    STRESS,
    TARGET,
    UPPER,
    WORK,
)

_TOLERANCE = 1e-6
"""Of the flow stress."""
_PATIENCE, _MOST_TRIES = 5, 2000


@kernel
def find_stresses(
    bars: Floats, count: int, tip: int, load: float, flow: float, alpha: float, limits: Floats
) -> bool:
    """Find the stresses under an applied stress. False if no solution was found.

    Bars yield at -`flow`, and at `alpha` * `flow` from the bar `tip` on; those before it are broken and carry no
    tension. With an `alpha` of 0, they yield at their own `LOWER` and `UPPER`.
    `limits` holds a guess, and then the answer: 1 or -1 for a bar at its upper or lower limit, else 0.
    All wrong guesses are changed at once; if that stops helping, only the first is, which cannot go in circles.
    """
    edges, stress, gap, slack = bars[EDGE], bars[STRESS], bars[GAP], _TOLERANCE * flow
    lower, upper = bars[LOWER], bars[UPPER]
    for bar in range(count):
        if alpha:
            lower[bar], upper[bar] = -flow, alpha * flow * (bar >= tip)
        bars[TARGET, bar] = load * bars[APPLIED, bar] + bars[RESIDUAL, bar]
        bars[TARGET, bar] -= bars[LENGTH, bar] * (edges[bar + 1] - edges[bar])
    fewest, patience = count + 1, _PATIENCE
    for _ in range(_MOST_TRIES):
        for bar in range(count):
            stress[bar] = lower[bar] if limits[bar] < 0 else limits[bar] * upper[bar]
        _solve_for_rigid_bars(bars, count, limits)
        wrong = 0
        for bar in range(count):
            limit = limits[bar]
            if limit:
                limit *= limit * gap[bar] >= -slack * bars[MATRICES + bar, bar]
            elif stress[bar] > upper[bar] + slack:
                limit = 1.0
            elif stress[bar] < lower[bar] - slack:
                limit = -1.0
            if limit != limits[bar]:
                wrong += 1
                if patience > 0 or wrong == 1:
                    limits[bar] = limit
        if not wrong:
            return True
        fewest, patience = (wrong, _PATIENCE) if wrong < fewest else (fewest, patience - 1)
    return False


@kernel
def keep_yielding(bars: Floats, count: int, tip: int, limits: Floats, weakened: bool = False) -> None:
    """Give the bars that yield under the stresses just found the length of the opening that they fill.

    Bars that stretching has `weakened` lose no more than that stretch, since they are then as strong as before.
    """
    for bar in range(count):
        if limits[bar] < 0 or (limits[bar] and bar >= tip):
            length = bars[LENGTH, bar] + bars[GAP, bar] / (bars[EDGE, bar + 1] - bars[EDGE, bar])
            bars[LENGTH, bar] = max(length, 0.0) if weakened and bars[LENGTH, bar] > 0 else length


@kernel
def _solve_for_rigid_bars(bars: Floats, count: int, limits: Floats) -> None:
    """Given the stresses of the bars at a limit, find those of the rest, and the gap that is left at each bar."""
    stress, gap, free, right = bars[STRESS], bars[GAP], bars[FREE], bars[WORK]
    factor, size = MATRICES + bars.shape[1], 0
    for bar in range(count):
        gap[bar] = bars[TARGET, bar]
    for bar in range(count):
        if not limits[bar]:
            free[size] = bar
            size += 1
        elif stress[bar]:
            _subtract(gap, bars[MATRICES + bar], stress[bar], count)
    for i in range(size):
        source, row = bars[MATRICES + int(free[i])], bars[factor + i]
        right[i] = gap[int(free[i])]
        for j in range(i + 1):
            row[j] = source[int(free[j])]
    # Symmetric elimination from the last row up. Two rows at a time halve the count of short loops.
    for i in range(size - 1, 0, -2):
        last, before = bars[factor + i], bars[factor + i - 1]
        _subtract(before, last, last[i - 1] / last[i], i)
        _subtract(right, last, right[i] / last[i], i)
        _subtract(right, before, right[i - 1] / before[i - 1], i - 1)
        by_last, by_before = 1 / last[i], 1 / before[i - 1]
        for j in range(i - 1):
            row, x, y = bars[factor + j], last[j] * by_last, before[j] * by_before
            for column in range(j + 1):
                row[column] -= x * last[column] + y * before[column]
    for i in range(size):
        row, value = bars[factor + i], right[i]
        for j in range(i):
            value -= row[j] * right[j]
        right[i] = stress[int(free[i])] = value / row[i]
        _subtract(gap, bars[MATRICES + int(free[i])], right[i], count)


@kernel
def _subtract(target: Floats, row: Floats, times: float, count: int) -> None:
    for index in range(count):
        target[index] -= times * row[index]
