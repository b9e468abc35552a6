"""The fronts that a crack passed through, and all that is needed to go on from the last."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.growth.k_solutions.response import SIGNS, felt_at
from crackwake.growth.part import Part
from crackwake.meshing.front import BACK, BORE, FACE, Front

USUAL_STEP = 0.2
"""The longest advance of a step, over the crack's size."""
APPLIED, REVERSED, RESIDUAL = range(3)
"""Rows of a front's K: per unit gross stress, per unit gross compression, and of the residual stress.

With a pin in contact, the first two are those under the highest load, and a row follows for each of its knots.
"""


def table_of(rows: Floats, knots: Floats | None = None) -> tuple[Floats, Floats]:
    """Gross stresses, and the applied K at each, as `response` reads them. With no contact there are three."""
    if knots is None:
        return SIGNS, np.array([rows[REVERSED], np.zeros_like(rows[APPLIED]), rows[APPLIED]])
    return knots, rows[RESIDUAL + 1 :]


def under(rows: Floats, stress: Floats | float, knots: Floats | None = None) -> Floats:
    """What this gross stress and the residual stress give together, of anything that has the rows of K."""
    return np.asarray(felt_at(*table_of(rows, knots), np.asarray(stress)) + rows[RESIDUAL])


def toughness_at(part: Part, front: Front) -> float:
    return (not front.through and part.part_through_toughness) or part.toughness or np.inf


class Mark(NamedTuple):
    """A front after so many cycles, and its K [row, point] in MPa sqrt(mm).

    `overlap` is the share of the faces that would pass through each other at the highest and the lowest load.
    """

    cycles: float
    front: Front
    k: Floats
    overlap: tuple[float, float]

    def peak(self, highest: float, lowest: float, k: Floats | None = None, knots: Floats | None = None) -> Floats:
        """The greatest K at each point, under gross stresses between these two."""
        k = self.k if k is None else k
        return np.maximum(under(k, highest, knots), under(k, lowest, knots))


class SolidFields(NamedTuple):
    """A solid model at the highest load, as ParaView takes it. The cells have ten nodes, in Basix's order."""

    points: Floats
    cells: Ints
    point_data: dict[str, Floats]
    cell_data: dict[str, Floats]


@dataclass(eq=False)
class Fronts:
    """The fronts of one life.

    Attributes
    ----------
    marks
        One for each step. Where a ligament breaks, two have the same cycles.
    stresses
        The highest and the lowest gross stress, in MPa.
    step, trend
        The next advance over the crack's size, and the change of K per mm of mean advance that the last showed.
    end
        As `Life.end`; None while the crack grows.
    solves, unknowns, forced
        The models that were solved, the size of the largest, and the steps that were taken over the tolerance.
    fields
        Of the "first" model and the "last".
    knots
        With a pin in contact, the gross stresses of each point's table of K.
    """

    stresses: tuple[float, float]
    step: float
    marks: list[Mark] = field(default_factory=list)
    trend: Floats | None = None
    end: str | None = None
    solves: int = 0
    unknowns: int = 0
    forced: int = 0
    fields: dict[str, SolidFields] = field(default_factory=dict)
    knots: Floats | None = None

    def __repr__(self) -> str:
        return f"<{len(self.marks)} fronts from {self.solves} solid models>"

    @property
    def cycles(self) -> float:
        return self.marks[-1].cycles

    @property
    def lasted(self) -> bool:
        """Whether the crack grew, and came to an end of its life."""
        return self.end not in (None, "arrest", "limit") and self.cycles > 0

    def tip(self, front: Front) -> int:
        """The point whose x is the crack's length: on the cracked face, or else furthest from the bore."""
        if self.marks[0].front.ends[0] == FACE and not front.wall.knee:
            return 0
        return len(front.points) - 1 - int(front.points[::-1, 0].argmax())

    def other_end(self, front: Front) -> int:
        """The end that grows in depth, and then along the back face."""
        return 0 if front.ends == (BORE, BACK) else -1

    def length(self, front: Front) -> float:
        return float(front.points[self.tip(front), 0])

    def k(self, row: int | slice = slice(None)) -> Floats:
        """K as [row, point, mark], or one row of it."""
        return np.stack([mark.k[row] for mark in self.marks], axis=-1)

    def peak(self, mark: Mark, k: Floats | None = None) -> Floats:
        """The greatest K of the loading at each point of a mark, or of another K."""
        return mark.peak(*self.stresses, k, self.knots)

    @property
    def equal_lengths(self) -> Floats:
        """Those of the straight through cracks that take as much of the section, in mm."""
        return np.array([mark.front.area / mark.front.thickness for mark in self.marks])

    def points_at(self, equal_length: float) -> Floats:
        """Rows of x and z of the front that has this area over the thickness, between two of the marks."""
        place = np.interp(equal_length, np.maximum.accumulate(self.equal_lengths), np.arange(len(self.marks)))
        before, after = (self.marks[int(end(place))].front.points for end in (np.floor, np.ceil))
        return np.asarray(before + place % 1 * (after - before))
