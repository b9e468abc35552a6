"""What the integrator asks of a crack while it keeps one form, and how one form leads to the next."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.growth.k_solutions.flaws.base import NEVER
from crackwake.growth.k_solutions.response import felt_at

type End = Literal["final-length", "fracture", "net-section-yield", "arrest", "limit"]
type Columns = dict[str, Floats]

RATE = "_rate_mm_per_cycle"


class Turn(NamedTuple):
    """`what` leads to the next phase. `keep` names the old tip whose memory each new one has, if any does."""

    what: str
    phase: "Phase"
    sizes: Floats
    keep: tuple[int, ...] | None = None


class Phase(ABC):
    """A part-through crack, a through crack, two cracks at a hole, or the one that is left of those two.

    `sizes` has a row for each tip that grows, in mm, and a column for each state of the crack. K is per unit
    stress, in sqrt(mm).

    Attributes
    ----------
    tips
        The names that start each tip's columns in a life's history; none for a lone through crack.
    places
        For each tip, whether its crack is part-through, and whether its size is a depth.
    limits, ligaments
        For each tip, the size at which the phase ends, and that at which nothing would be left ahead of it.
    toughness
        For each tip, in MPa sqrt(mm); infinite if it has none.
    """

    tips: tuple[str, ...]
    places: list[tuple[bool, bool]]
    limits: Floats
    ligaments: Floats
    toughness: Floats
    offset = 0.0
    """What a life calls the crack's length, less the size of the first tip."""

    @abstractmethod
    def start(self, initial: float) -> Floats: ...

    @abstractmethod
    def k(self, sizes: Floats) -> Floats: ...

    @abstractmethod
    def k_residual(self, sizes: Floats) -> Floats: ...

    @abstractmethod
    def net_ratio(self, sizes: Floats) -> Floats:
        """The yield stress that the part needs per unit applied stress."""

    @abstractmethod
    def net_stress(self, sizes: Floats) -> Floats:
        """The applied stress at which yielding ends the life; infinite where that is not checked."""

    @abstractmethod
    def strength(self, sizes: Floats, tension_only: bool) -> Floats:
        """The stresses that fail the part by fracture and by net-section yield, as two rows."""

    @abstractmethod
    def after(self, sizes: Floats, tip: int, runs: bool) -> Turn | End:
        """What follows when a tip of this one crack reaches its limit, or `runs`."""

    @abstractmethod
    def columns(self, sizes: Floats) -> Columns:
        """The sizes as a life's history has them."""

    @abstractmethod
    def spans(self, history: Columns) -> Iterator[tuple["Phase", Flags, Floats]]:
        """Each phase of a life that began in this one, with its lines of the history and its sizes on them."""

    @abstractmethod
    def warnings(self, sizes: Floats) -> list[str]:
        """For a crack that went through these sizes."""

    def running_k(self, sizes: Floats) -> Floats:
        """The whole K at which each tip runs."""
        return self.toughness[:, None] + 0 * sizes

    def breaking_k(self, sizes: Floats) -> Floats:
        """The whole K that snaps a part-through crack through."""
        return np.full(sizes.shape[1], NEVER)

    def effective(self, stress: Floats) -> Floats:
        """The stress to which K is proportional, whatever the sizes."""
        return stress

    def felt(self, sizes: Floats) -> tuple[Floats, Floats] | None:
        """With a pin: gross stresses, and what is felt of them by [stress, tip, crack]. See `Response`."""
        return None

    def k_under(self, sizes: Floats, stress: Floats) -> Floats:
        """The applied K of each tip, under one stress or under one for each crack."""
        felt = self.felt(sizes)
        return self.k(sizes) * (felt_at(*felt, stress) if felt else stress)


def reaching(k_critical: Floats | float, k: Floats, k_residual: Floats | float) -> Floats:
    """The stress at which K is critical. A tip that the load does not open never gets there."""
    room = np.maximum(k_critical - k_residual, 0.0)
    return np.divide(room, k, out=np.full(k.shape, np.inf), where=k > 0)
