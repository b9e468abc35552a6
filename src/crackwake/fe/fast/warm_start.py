"""The fast engine, starting each leg from what flowed and what touched in the last cycle.

One cycle is nearly the last one, an element further on. Newton's method that starts there needs a few iterations
for a whole leg, where from rest it needs a few for each of several increments.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree

from crackwake.arrays import Flags, Floats, Ints
from crackwake.fe.body import SHAPES
from crackwake.fe.fast.elements import flow_since
from crackwake.fe.fast.engine import FastEngine
from crackwake.fe.newton import Stepper

_TOLERANCE = 0.05  # of the yield stress on the tip's element; what is left over fades in the next leg
_OVERLAP = 0.01  # of the same element's stretch at yield
_LARGEST_CELL = 10  # tip elements; up to this size, a cell is held to the same share of the yield stress
_SLIGHT_FLOW = 1.03  # of the yield stress; a trial stress under this is not worth a new factorisation
_TRIES = 5  # evaluations of the force before slight flow enters the tangent too
_CONTACTS_THAT_FOLLOW = 8  # nodes behind the tip; further back, contact stays where the wake is high


class Precedent(NamedTuple):
    """The end of a leg."""

    stress: float
    tip: int  # its place along the faces
    points: Ints  # those that flowed
    strains: Floats  # theirs, less the plastic strain with which they began the leg
    closed: Flags  # along the faces

    def closed_behind(self, tip: int) -> Flags:
        closed, first = self.closed.copy(), max(self.tip - _CONTACTS_THAT_FOLLOW, 0)
        closed[first + tip - self.tip : tip] = self.closed[first : self.tip]
        return closed


class WarmEngine(FastEngine):
    """It is a `WarmSystem` to its stepper."""

    overstress = 0.02

    def _build(self, memory: dict[str, Any] | None) -> None:
        super()._build(memory)
        mesh = self.body.mesh
        positions = (SHAPES @ mesh.points[self._nodes]).reshape(-1, 2)
        self._behind = _points_behind(positions, mesh.points[mesh.node_sets["path"], 0], self._fine)
        self._tries = 0
        self._row_of_point = np.full(len(positions), -1)
        kept = memory.get("precedents", {}) if memory and memory["tree"] == self._signature() else {}
        self._precedents = {name: Precedent(*precedent) for name, precedent in kept.items()}

    def take_over(self, other: Self, sources: Ints) -> None:
        super().take_over(other, sources)
        cells, within = np.divmod(sources.reshape(-1, 4)[self._tree.cells].ravel(), 4)
        in_tree = np.zeros(len(other.body.mesh.cells), dtype=np.int64)
        in_tree[other._tree.cells] = other._all_cells
        x, old_x = (engine.body.mesh.points[engine._faces // 2, 0] for engine in (self, other))
        for name, (stress, tip, points, strains, closed) in other._precedents.items():
            rows = np.full(len(other._behind), -1)
            rows[points] = np.arange(len(points))
            rows = rows[4 * in_tree[cells] + within]
            tip, closed = int(np.searchsorted(x, old_x[tip])), np.interp(x, old_x, closed) > 0.5
            self._precedents[name] = Precedent(
                stress, tip, np.flatnonzero(rows >= 0), strains[rows[rows >= 0]], closed
            )

    def settle(self) -> dict[str, Any]:
        return super().settle() | {"precedents": self._precedents}

    def run[T](self, leg: str, action: Callable[[Stepper], T], watch: Ints | None = None) -> T:
        if leg == "event":
            self._precedents.clear()
        return super().run(leg, action, watch)

    def earlier_stress(self, name: str) -> float | None:
        precedent = self._precedents.get(name)
        return precedent.stress if precedent and self._tip - precedent.tip <= 1 else None

    def expected_force(self, name: str, displacement: Floats) -> tuple[Floats, Flags]:
        precedent, cells, points = self._precedents[name], self._cells, self._points
        self._row_of_point[precedent.points] = np.arange(len(precedent.points))
        rows = self._row_of_point[points if precedent.tip == self._tip else self._behind[points]]
        self._row_of_point[precedent.points] = -1
        foreseen = points[rows >= 0]
        self._tries = _TRIES
        cells.foreseen[foreseen], cells.expected[foreseen] = True, precedent.strains[rows[rows >= 0]]
        force = self.internal_force(displacement, flow=False)
        cells.foreseen[foreseen] = False
        return force, precedent.closed_behind(self._tip)[self._place_on_faces[self.dofs]]

    def begin(self) -> None:
        self._begun = self._cells.committed[self._points, : len(self.body.law.stiffnesses) + 1]

    def remember(self, name: str, stress: float, displacement: Floats, closed: Ints) -> None:
        self._work[self.dofs] = displacement
        points, strains = flow_since(self.body.law, self._cells, self._points, self._begun, self._work)
        touching = np.zeros(len(self._faces), dtype=bool)
        touching[self._place_on_faces[closed]] = True
        self._precedents[name] = Precedent(stress, self._tip, points, strains, touching)

    def _stiff_until(self) -> float:
        self._tries -= 1
        return _SLIGHT_FLOW**2 if self._tries >= 0 else 0.0

    def _make_stepper(self, element: float) -> Stepper:
        stepper = Stepper(self, self.body, self.state, self)
        force = self.body.law.flow_curve[0, 1] * element
        stepper.force_tolerance = _TOLERANCE * force
        stepper.gap_tolerance = _OVERLAP * force / self.body.law.shear_modulus
        stepper.weights = np.clip(element / self.body.sizes[self.dofs], 1 / _LARGEST_CELL, 1.0)
        self.begin()
        return stepper


def _points_behind(positions: Floats, path: Floats, fine: tuple[float, float]) -> Ints:
    """For each Gauss point, the one nearest to where it was an advance earlier, as seen from the tip.

    Outside the `fine` stretch, an advance is nothing beside a column.
    """
    earlier, x = positions.copy(), positions[:, 0]
    earlier[:, 0] -= np.interp(x, (path[1:] + path[:-1]) / 2, np.diff(path)) * ((x > fine[0]) & (x < fine[1]))
    return KDTree(positions).query(earlier)[1]
