"""Turning a history of loads into cycles: by its rises, by half cycles, or by rainflow (ASTM E1049)."""

from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from crackwake.arrays import Floats, Ints
from crackwake.errors import InputError
from crackwake.loading.cycles import Cycles

Counting = Literal["rainflow", "rise", "half-cycle"]


def turning_points(history: Floats, repeating: bool = True) -> Ints:
    """The places of the peaks and valleys. The ends of a repeating history join; otherwise both are kept."""
    moves = history != np.roll(history, -1)
    if not repeating:
        moves[-1:] = True
    places = np.flatnonzero(moves)
    if len(places) < 2:
        raise InputError("the load never changes, so it has no cycles; give peaks and valleys")
    rises = np.roll(history[places], -1) > history[places]
    turns = rises != np.roll(rises, 1)
    if not repeating:
        turns[[0, -1]] = True
    return places[turns]


def rises(history: ArrayLike) -> Cycles:
    """Each peak of a repeating history, with the valley before it. No load and no order is lost."""
    values = np.asarray(history, dtype=float)
    turns = values[turning_points(values)]
    if turns[0] > turns[1]:
        turns = np.roll(turns, 1)
    return Cycles(turns[1::2].copy(), turns[::2].copy(), np.ones(len(turns) // 2))


def rainflow(history: ArrayLike, repeating: bool = True) -> Cycles:
    """The rainflow cycles of a history, in the order of their peaks.

    A repeating history is read from its highest peak round to that peak again, so that every cycle closes
    (E1049, 5.4.5). One that is applied once leaves a residue of half cycles (5.4.4).
    """
    values = np.asarray(history, dtype=float)
    peaks, valleys, counts = _rainflow(values, repeating)
    return Cycles(values[peaks], values[valleys], counts)


def half_cycles(maxima: Floats, minima: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
    """Two rows for each, with counts of half cycles: only the last fall ends in the next row's valley."""
    last, falls = np.minimum(counts, 1.0), np.minimum(np.roll(minima, -1), maxima)
    minima, counts = (np.column_stack(pair).ravel() for pair in ((minima, falls), (2 * counts - last, last)))
    return np.repeat(maxima, 2), minima, counts


def recount(cycles: Cycles, counting: Counting) -> Cycles:
    """Count again the repeating history that the rows trace out. Flights end where they did."""
    if counting == "rise":
        return cycles
    rows = np.arange(len(cycles.counts))
    if counting == "half-cycle":
        maxima, minima, halves = half_cycles(cycles.maxima, cycles.minima, cycles.counts)
        return _in_order(cycles, np.repeat(rows, 2), maxima, minima, halves / 2)
    # All but one cycle of a block close on themselves, so a block need not be written out.
    history = np.column_stack([cycles.minima, cycles.maxima]).ravel()
    peaks, valleys, counts = _rainflow(history, repeating=True)
    inner = rows[cycles.whole_counts() > 1]
    return _in_order(
        cycles,
        np.append(peaks // 2, inner),
        np.append(history[peaks], cycles.maxima[inner]),
        np.append(history[valleys], cycles.minima[inner]),
        np.append(counts, cycles.counts[inner] - 1),
    )


def _in_order(source: Cycles, rows: Ints, maxima: Floats, minima: Floats, counts: Floats) -> Cycles:
    """New cycles, each in the place of the row of `source` that it came from."""
    order, calendar = np.argsort(rows, kind="stable"), None
    if source.calendar:
        counted = np.bincount(rows, counts, minlength=len(source.counts))
        before, after = (np.append(0.0, np.cumsum(each)) for each in (source.counts, counted))
        calendar = np.interp(source.calendar[0], before, after), source.calendar[1]
    return Cycles(maxima[order], minima[order], counts[order], calendar)


def _rainflow(history: Floats, repeating: bool) -> tuple[Ints, Ints, Floats]:
    """The places in the history of each cycle's peak and valley, and its count."""
    places = turning_points(history, repeating)
    if repeating:
        top = int(history[places].argmax())
        places = np.append(places[top:], places[: top + 1])
    stack, ends = np.zeros(len(places), np.int64), np.zeros((len(places), 2), np.int64)
    counts = np.zeros(len(places))
    found = _compiled_pair()(history[places], repeating, stack, ends, counts)
    first, second = places[ends[:found]].T
    falls = history[first] > history[second]
    peaks, valleys = np.where(falls, first, second), np.where(falls, second, first)
    order = np.argsort(peaks, kind="stable")
    return peaks[order], valleys[order], counts[order]


def _pair(turns: Floats, repeating: bool, stack: Ints, ends: Ints, counts: Floats) -> int:
    """Fill `ends` and `counts` by the three-point rule, and return how many were found."""
    found, start, top = 0, 0, -1
    for point in range(len(turns)):
        top += 1
        stack[top] = point
        while top - start >= 2:
            older, middle = stack[top - 2], stack[top - 1]
            # Comparing the ends, not the ranges, leaves no rounding to decide a tie.
            if turns[point] < turns[older] if turns[older] > turns[middle] else turns[point] > turns[older]:
                break
            ends[found, 0], ends[found, 1] = older, middle
            if top - start == 2 and not repeating:
                counts[found], start = 0.5, start + 1
            else:
                counts[found], top = 1.0, top - 2
                stack[top] = point
            found += 1
    for left in range(start, top):
        ends[found, 0], ends[found, 1], counts[found] = stack[left], stack[left + 1], 0.5
        found += 1
    return found


@cache
def _compiled_pair() -> Callable[..., int]:
    from crackwake.caches.kernels import compile_cached

    return compile_cached(_pair)
