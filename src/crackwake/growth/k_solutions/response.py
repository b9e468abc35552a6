"""K against load, where a pin in the hole keeps the two from being in proportion.

A pin props its hole in compression, and may wedge the crack open. Interference raises the mean of K and cuts its
range. Each stress is therefore read as the *felt* stress, which gives the same K with the part's one K per unit
stress. Every law and interaction model then works on felt stresses, and needs to know nothing of the pin.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crackwake.arrays import Flags, Floats

SIGNS = np.array([-1.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Response:
    """`felt(a)` has a row for each of the rising gross `stresses`, and a column for each crack length.

    It is linear between those stresses and past both ends. With `proportional`, a tension is felt as it is.
    """

    stresses: Floats
    felt: Callable[[Floats], Floats]
    proportional: bool = False

    @classmethod
    def of_reversal(cls, share: Callable[[Floats], Floats]) -> "Response":
        """`share` is the K of a compression over that of an equal tension."""
        return cls(SIGNS, lambda a: reversal(share(a)), proportional=True)


def reversal(share: Floats) -> Floats:
    """The felt stresses at `SIGNS`."""
    return np.array([share, np.zeros_like(share), np.ones_like(share)])


def felt_at(stresses: Floats, table: Floats, stress: Floats) -> Floats:
    """From a `table` of [gross stress, ..., crack], for one `stress` or for one at each crack."""
    stress = np.broadcast_to(stress, table.shape[1:])
    low = np.searchsorted(stresses[1:-1], stress)
    under, over = (np.take_along_axis(table, row[None], axis=0)[0] for row in (low, low + 1))
    return under + (over - under) * (stress - stresses[low]) / (stresses[low + 1] - stresses[low])


def tension_felt_as(stresses: Floats, table: Floats, felt: Floats) -> Floats:
    """The least tension that is felt as each of `felt`; zero where the fit alone is felt so."""
    tensions, table = stresses[stresses >= 0], table[stresses >= 0]
    reached = table >= felt
    high = np.where(reached.any(axis=0), reached.argmax(axis=0), len(tensions) - 1).clip(1)
    under, over = (np.take_along_axis(table, row[None], axis=0)[0] for row in (high - 1, high))
    share = np.divide(felt - under, over - under, out=np.full(under.shape, np.inf), where=over > under)
    return np.where(reached[0], 0.0, tensions[high - 1] + share * (tensions[high] - tensions[high - 1]))


def turning_stress(stresses: Floats, table: Floats) -> Floats:
    """The gross stress at which K is least; infinite where it falls for ever."""
    return np.concatenate([[-np.inf], stresses[1:-1], [np.inf]])[table.argmin(axis=0)]


def felt_rises(stresses: Floats, table: Floats, maxima: Floats, minima: Floats) -> tuple[Floats, Floats, Flags]:
    """From a table of [gross stress, tip] and columns of loads: the tops, the foot, and whether each rise comes.

    K rises from one foot to the valley, if that wedges the crack open, and to the peak. The tops and the flags
    are by [rise, cycle, tip].
    """
    turn = turning_stress(stresses, table).clip(minima, maxima)
    loads = np.array(np.broadcast_arrays(minima, maxima, turn))
    felt = felt_at(stresses, np.broadcast_to(table[:, None, None], (len(table), *loads.shape)), loads)
    return felt[:2], felt[2], np.array([minima < turn, (turn < maxima) | (turn == minima)])


def felt_cycles(
    stresses: Floats, felt: Floats, maxima: Floats, minima: Floats, counts: Floats
) -> tuple[Floats, Floats, Floats]:
    """The cycles that one tip feels. A valley that wedges the crack open adds one before its own."""
    tops, foot, comes = felt_rises(stresses, felt[:, None], maxima[:, None], minima[:, None])
    comes[1] = True
    rows = np.array(np.broadcast_arrays(tops, foot, comes * counts[:, None])).transpose(0, 2, 1, 3).reshape(3, -1)
    high, low, counts = rows[:, rows[2] > 0]
    return high, low, counts
