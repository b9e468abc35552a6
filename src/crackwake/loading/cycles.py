"""One pass of a spectrum, as rows of equal cycles in the order in which they are applied."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.errors import InputError

MAX_ROWS = 5_000_000
"""In one pass. A life may repeat the pass any number of times."""
MAX_BLOCK_CYCLES = 1e12


@dataclass(frozen=True, eq=False)
class Cycles:
    """Each row rises `counts` times from its minimum to its maximum (MPa). The rows repeat without end."""

    maxima: Floats
    minima: Floats
    counts: Floats
    calendar: tuple[Floats, Floats] | None = None
    """Cycles, and the flights flown by then, from zero to the end of the pass."""

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    def flights_after(self, cycles: float) -> float | None:
        if self.calendar is None:
            return None
        passes, rest = divmod(cycles, self.total)
        return float(passes * self.calendar[1][-1] + np.interp(rest, *self.calendar))

    def damage(self, exponent: float, opening: float = 0.0) -> Floats:
        """That of each row under a power of the range above an `opening` stress, to compare like with like."""
        return np.asarray(self.counts * (self.maxima - self.minima.clip(opening)).clip(0) ** exponent)

    def scaled(self, factor: float) -> Self:
        return replace(self, maxima=factor * self.maxima, minima=factor * self.minima)

    def lasting(self, flights: float) -> Self:
        """The same cycles, spread evenly over so many flights."""
        return replace(self, calendar=(np.array([0.0, self.total]), np.array([0.0, flights])))

    def sequence(self) -> Floats:
        """Valley, peak, valley, peak: every cycle written out."""
        check_rows(self.total, "written out cycle by cycle, the spectrum")
        return np.repeat(np.column_stack([self.minima, self.maxima]), self.whole_counts(), axis=0).ravel()

    def whole_counts(self) -> Ints:
        if (broken := self.counts[self.counts % 1 != 0]).size:
            raise InputError(f"a block of {broken[0]:g} cycles is no history of loads; give whole cycles")
        return self.counts.astype(np.int64)


class Tally:
    """The running sum of what the rows of a repeating pass do: each does `amounts` in its `counts` of cycles."""

    def __init__(self, counts: Floats, amounts: Floats) -> None:
        self._cycles, self._sums = (np.append(0.0, np.cumsum(each)) for each in (counts, amounts))
        self.mean = float(self._sums[-1] / self._cycles[-1])

    def after(self, cycles: Floats | float) -> Floats:
        passes, rest = np.divmod(cycles, self._cycles[-1])
        return np.asarray(passes * self._sums[-1] + np.interp(rest, self._cycles, self._sums))

    def reached(self, amount: Floats | float) -> Floats:
        """The inverse of `after`."""
        passes, rest = np.divmod(amount, self._sums[-1])
        return np.asarray(passes * self._cycles[-1] + np.interp(rest, self._sums, self._cycles))

    def quickest(self, amount: float) -> float:
        """The fewest cycles that do so much, wherever in the pass they start. They start or end with a row."""
        from_rows = self.reached(self._sums + amount) - self._cycles
        return float(min(from_rows.min(), (self._cycles - self.reached(self._sums - amount)).min()))


def check_rows(rows: float, subject: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"{subject} has {rows:,.0f} rows, over the limit of {MAX_ROWS:,}; a spectrum repeats by itself, so "
            "give one pass of it, or group equal cycles into blocks"
        )


def check_blocks(blocks: Cycles, error: Callable[[int, str], InputError]) -> Cycles:
    """The blocks less those of no cycles. `error` names the place of a row that cannot be."""
    faults = {
        "max is under min; swap them, or check the order of the columns": blocks.maxima < blocks.minima,
        f"give from 0 to {MAX_BLOCK_CYCLES:.0e} cycles": (blocks.counts < 0) | (blocks.counts > MAX_BLOCK_CYCLES),
        "no block has any cycles; give some": np.array([not blocks.counts.any()]),
    }
    for message, rows in faults.items():
        if rows.any():
            raise error(int(rows.argmax()), message)
    kept = blocks.counts > 0
    check_rows(int(kept.sum()), "the table of blocks")
    return Cycles(blocks.maxima[kept], blocks.minima[kept], blocks.counts[kept])


def fly(flights: Sequence[Cycles], order: Ints) -> Cycles:
    """A mission: the flights one after another, by their places in `order`."""
    check_rows(np.array([len(flight.counts) for flight in flights])[order].sum(), "the mission")
    tables = [np.array([flight.maxima, flight.minima, flight.counts]) for flight in flights]
    maxima, minima, counts = np.concatenate([tables[index] for index in order], axis=1)
    return Cycles(maxima, minima, counts, calendar(np.array([flight.total for flight in flights])[order]))


def calendar(cycles_by_flight: Floats) -> tuple[Floats, Floats]:
    return np.append(0.0, np.cumsum(cycles_by_flight)), np.arange(len(cycles_by_flight) + 1.0)


def exceedances(levels: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The different levels from the highest down, and the cycles that reach or pass each."""
    distinct, place = np.unique(-levels.round(9), return_inverse=True)
    return -distinct, np.cumsum(np.bincount(place, counts))
