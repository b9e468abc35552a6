"""The compiled loop over the stretches that lie ahead, which records what the cycles did in each."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import Kernel, inlined
from crackwake.growth.integration import cycling
from crackwake.growth.integration.cycling import (
    GROWN,
    MOVED,
    PAUSED,
    REACH,
    ROW,
    SIZE,
    STEPS,
    USED,
    WORK,
    K,
)
from crackwake.growth.integration.stretches import BREAKING_K, END, LEAST, NET_STRESS, OWN, START

type Loop = Callable[..., tuple[int, int, int]]

UNPLANNED = -1
"""Why the loop returned, beside the reasons of `cycling`: no stretch ahead serves the crack as it is."""
_UNSEEN = (-np.inf, np.inf, 0.0, np.inf, -np.inf, 0.0, 0.0)


@inlined
def _at(line: Floats, sizes: Floats, start: Floats) -> float:
    """A line's value at these sizes of the tips."""
    value = line[0]
    for tip in range(len(sizes)):
        value += line[1 + tip] * (sizes[tip] - start[tip])
    return value


@inlined
def _reaches(sizes: Floats, bound: Floats) -> int:
    """How many tips are at or past their bound."""
    count = 0
    for tip in range(len(sizes)):
        count += sizes[tip] >= bound[tip]
    return count


def _loop_over(advance: Callable[..., int]) -> Loop:
    def follow(
        step: Callable[..., Any],
        rate: Callable[..., Any],
        model_constants: Floats,
        law_constants: Floats,
        states: Floats,
        fits: Floats,
        maxima: Floats,
        minima: Floats,
        counts: Floats,
        bounds: Floats,
        lines: Floats,
        sizes: Floats,
        place: Floats,
        steps: Floats,
        tips: Floats,
        seen: Floats,
        limits: tuple[float, float, float, float],
        ends: tuple[float, ...],
        rules: tuple[bool, bool, bool],
    ) -> tuple[int, int, int]:
        """Grow `sizes`, and fill `steps`, `tips` and `seen` with an entry for each call of `advance`.

        So many `single_rows` of the loading each end an entry. Returns why it stopped, the count of entries, and
        that of the stretches left behind.
        """
        until, thickness, toughness, stop, window, single_rows = ends
        last, now, reason = len(sizes) - 1, 0, PAUSED
        place[WORK] = 0.0
        for entry in range(len(steps)):
            while now < len(bounds) and _reaches(sizes, bounds[now, END]):
                now += 1
            if now == len(bounds) or _reaches(sizes, bounds[now, LEAST]) <= last:
                return UNPLANNED, entry, now
            start, width = bounds[now, START], lines.shape[2]
            for tip in range(last + 1):
                own = tips[entry, tip]
                own[SIZE], own[REACH] = sizes[tip], bounds[now, END, tip] - sizes[tip]
                for row in range(2):  # K, and the residual K
                    line, first = lines[now, 2 * tip + row], K + row * width
                    own[first] = _at(line, sizes, start)
                    for column in range(1, width):
                        own[first + column] = line[column]
                for row in range(OWN, bounds.shape[1]):
                    own[K + 2 * width + row - OWN] = bounds[now, row, tip]
                for column in range(len(_UNSEEN)):
                    seen[entry, tip, column] = _UNSEEN[column]
            # Within one entry, these follow the first two tips alone.
            net, breaking = lines[now, NET_STRESS], lines[now, BREAKING_K]
            lasts = _at(net, sizes, start), net[1], net[2], _at(breaking, sizes, start), breaking[1]
            before, pause = place[STEPS], stop
            if entry < single_rows:
                # What is left of a row may be too little to move the count of steps.
                pause = min(before + max(counts[int(place[ROW])] - place[USED], 1e-12 * (before + 1)), stop)
            reason = advance(
                step, rate, model_constants, law_constants, states, fits, maxima, minima, counts,
                tips[entry], place, seen[entry], limits,
                (toughness, *lasts, pause, window), rules,
            )  # fmt: skip
            steps[entry] = place[STEPS]
            for tip in range(last + 1):
                sizes[tip] += tips[entry, tip, GROWN]
            ended = (reason != MOVED and reason != PAUSED) or sizes[0] >= until or sizes[last] >= thickness
            if ended or steps[entry] >= stop or place[WORK] >= cycling.MOST_WORK:
                return reason, entry + 1, now
        return reason, len(steps), now

    return follow


interpreted_loop = _loop_over(cycling.advance)
"""For a law or a model in plain Python."""


@cache
def compiled_loop() -> Loop:
    """Typed by the kernels' signatures, not their identities, so that one cached copy serves them all.

    It skips Numba's check of the arguments' types, which takes longer than a short stretch of growth. So every
    array must be of contiguous floats.
    """
    from numba import types

    real, row, table, block = types.float64, *(types.Array(types.float64, size, "C") for size in (1, 2, 3))
    step, rate = types.UniTuple(real, 3)(row, row, *[real] * 5), real(row, real, real)
    kernels = types.FunctionType(step), types.FunctionType(rate)
    arrays = row, row, table, table, row, row, row, block, block, row, row, row, block, block
    settings = types.UniTuple(real, 4), types.UniTuple(real, 6), types.UniTuple(types.boolean, 3)
    signature = types.UniTuple(types.int64, 3)(*kernels, *arrays, *settings)
    return Kernel(_loop_over(cycling.compiled_advance)).get_compile_result(signature).entry_point
