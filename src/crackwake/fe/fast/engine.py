"""The fast engine: Newton's method on a moving window, with the elastic remainder condensed.

The mesh is a tree of substructures. In a leg of the cycle, only the leaves that may yield are active, and the
stretches of the crack's faces whose contact may change; each condensed branch acts through its condensed
stiffness. After the leg, condensed leaves follow their boundaries and are checked: those in contact always, the
others as their nearness to yield and to the tip demands. If one yields, overlaps or pulls on its contact, it
is activated and the leg runs again.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Self
from zlib import crc32

import numpy as np

from crackwake.arrays import Flags, Floats, Ints
from crackwake.fe.body import Body, State
from crackwake.fe.fast.dissection import dissect
from crackwake.fe.fast.elements import Cells, add_forces, commit_points, update_stiffness
from crackwake.fe.fast.frontal import (
    RIGID,
    Factors,
    add_ancestors,
    add_condensed_forces,
    factorise,
    follow,
    keep_reference,
    substitute,
)
from crackwake.fe.fast.yield_checks import YieldChecks
from crackwake.fe.newton import NotConvergedError, Stepper

_CONTACT_MARGIN = 4  # nodes to each side of a contact that changed
_FIRST_REACH, _REACH_GROWTH = 400, 4


class _Check(NamedTuple):
    """The model at the end of a leg, as far as it was looked at."""

    fronts: Flags  # whose displacement is up to date
    displacement: Floats
    force: Floats
    balanced: Ints  # degrees of freedom whose force is complete
    leaves: Ints
    nearness: Floats  # of each of those leaves
    contacts: Ints  # places along the faces that overlap or pull


class FastEngine:
    """Runs load ramps on a window. Material may not be removed while it is in use."""

    check_all = False
    overstress = 1e-4
    """The share of the yield stress by which a condensed leaf may pass it: the same as Newton's tolerance."""

    def __init__(self, body: Body, state: State, memory: dict[str, Any] | None = None) -> None:
        """`memory` is what `settle` returned in the run that this one resumes."""
        self.body, self.state = body, state
        self.statistics = {"iterations": 0.0, "repeated_legs": 0.0, "late_overstress": 0.0}
        self.dofs: Ints = np.zeros(0, dtype=np.int64)
        self._build(memory)

    def _wanted_reach(self) -> int:
        """The positions of the tip that the tree should serve; it is rebuilt each time the crack outgrows it."""
        path, reach = self.body.mesh.node_sets["path"], _FIRST_REACH
        while reach <= np.count_nonzero(~self.state.fixed[2 * path + 1]):
            reach *= _REACH_GROWTH
        return min(reach, len(path))

    def _build(self, memory: dict[str, Any] | None) -> None:
        body, state = self.body, self.state
        self._reach = self._wanted_reach()
        path = body.mesh.node_sets["path"]
        self._fine = _fine_stretch(body.mesh.points[path, 0], int(np.sum(~state.fixed[2 * path + 1])))
        self._tree = tree = dissect(body.mesh, state.alive, self._reach, body.dofs, self._fine)
        count, size = len(tree.cells), len(state.force)
        self._fronts, self._all_cells = np.arange(len(tree.parent)), np.arange(count)
        variables = state.variables[tree.cells].reshape(4 * count, -1)
        self._nodes, (modes, width) = body.mesh.cells[tree.cells], body.strains.shape[2:]
        self._cells = cells = Cells(
            dofs=body.cell_dofs[tree.cells],
            leaf=np.repeat(self._fronts, np.diff(tree.cell_start)),
            strains=body.strains[tree.cells].reshape(-1, modes, width),
            dilatations=body.dilatations[tree.cells],
            areas=body.areas[tree.cells].ravel(),
            committed=variables,
            trial=variables.copy(),
            tangent=np.zeros((4 * count, modes, modes)),
            yielding=np.zeros(4 * count, dtype=bool),
            soft=np.zeros(4 * count, dtype=bool),
            softened=np.ones(count, dtype=bool),
            nearness=np.zeros(count),
            stiffness=np.zeros((count, width, width)),
            foreseen=np.zeros(4 * count, dtype=bool),
            expected=np.zeros((4 * count, modes)),
        )
        self._by_cell = variables.reshape(count, 4, -1)
        self._cell_counts = np.diff(tree.cell_start)
        self._factors = Factors.empty(tree)
        self._store, self._stale, _ = self._factors
        self._held = state.fixed | state.closed
        self._work, self._change, self._offset = np.zeros((3, size))

        # A dof is in the window once its owner is active, and any leaf that touches it activates the owner.
        self._owner = np.zeros(size, dtype=np.int64)
        for front in self._fronts:
            self._owner[tree.dofs[tree.start[front] : tree.start[front] + tree.pivots[front]]] = front
        faces = np.flatnonzero(np.isfinite(body.floor))
        self._faces = faces[np.argsort(body.mesh.points[faces // 2, 0])]
        self._place_on_faces = np.zeros(size, dtype=np.int64)
        self._place_on_faces[self._faces] = np.arange(len(self._faces))
        self._face_leaves = self._leaves_of_nodes(self._faces // 2)
        self._on_faces = np.isin(self._nodes, faces // 2).any(axis=1)
        self._valence = np.bincount(self._nodes.ravel(), minlength=len(body.dofs))
        corners, leaves = body.mesh.points[self._nodes.ravel()], np.flatnonzero(self._cell_counts)
        self._boxes = np.zeros((2, len(self._fronts), 2))
        self._boxes[:, leaves] = [
            end.reduceat(corners, 4 * tree.cell_start[leaves]) for end in (np.minimum, np.maximum)
        ]

        self._current = np.ones(len(self._fronts), dtype=bool)  # condensed leaves lag until something needs them
        self._reference = state.displacement[tree.dofs]
        self._schedules: dict[str, YieldChecks] = {}
        # Another version may dissect differently; the state alone is then enough to go on from.
        if memory and memory["tree"] == self._signature():
            self._reference = memory["reference"]
            self._schedules = {leg: YieldChecks(**schedule) for leg, schedule in memory["vigils"].items()}
        update_stiffness(body.law, cells, self._all_cells, self._stale)

    def take_over(self, other: Self, _sources: Ints) -> None:
        """Go on from an engine on another mesh. The sources are its Gauss points that lie nearest to ours."""
        self.statistics, self.check_all = other.statistics, other.check_all

    def settle(self) -> dict[str, Any]:
        """Bring the whole state up to date, and return what lets a resumed run go on bit for bit."""
        self._catch_up(np.ones_like(self._current))
        schedules = {leg: vars(schedule) for leg, schedule in self._schedules.items()}
        return {"tree": self._signature(), "reference": self._reference, "vigils": schedules}

    def run[T](self, leg: str, action: Callable[[Stepper], T], watch: Ints | None = None) -> T:
        """Let `action` step the model, and keep the outcome. On an error the state stays as it was."""
        if self._reach != self._wanted_reach():
            self.settle()
            self._build(None)
        state, cells = self.state, self._cells
        if leg == "event":
            self._schedules.clear()
        if leg not in self._schedules:
            self._schedules[leg] = YieldChecks.start(len(self._fronts))
            if leg == "release" and "reload" in self._schedules:
                self._schedules[leg].expected[:] = self._schedules["reload"].expected
        schedule = self._schedules[leg]
        self._tip = tip = int(np.argmax(state.fixed[self._faces]))
        active, due = (
            schedule.expected.copy(),
            (schedule.due <= schedule.cycle) | (self.check_all and leg != "probe"),
        )
        due[self._face_leaves[: tip + 2][self._held_on_faces(tip)]] = True
        active[self._face_leaves[self._near(np.array([tip]))]] = True
        if watch is not None:
            active[self._owner[watch]] = True
        behind, at_tip = self.body.mesh.points[self._faces[[tip - 1, tip]] // 2]
        element = abs(at_tip[0] - behind[0])
        for attempt in range(4):
            self._open_window(active)
            self._points = (4 * self._chosen[:, None] + np.arange(4)).ravel()
            stepper = self._make_stepper(element)
            self._condensed_at = stepper.current.displacement, self._condensed_force
            try:
                outcome = action(stepper)
            except NotConvergedError:
                self._restore()
                raise
            self.statistics["iterations"] += stepper.iterations
            check = self._check_condensed(stepper, active, (due | active) & (self._cell_counts > 0))
            yielded = ~active[check.leaves] & (check.nearness > (1 + self.overstress) ** 2)
            if not yielded.any() and not len(check.contacts):
                break
            self.statistics["repeated_legs"] += 1
            late = check.nearness[yielded & (schedule.checked[check.leaves] < schedule.cycle - 1)]
            # A node that is wrongly held shut overloads its cells, but only in this attempt.
            overstress = (
                0.0 if len(check.contacts) else float(np.sqrt(late.max(initial=1.0))) - 1 - self.overstress
            )
            self.statistics["late_overstress"] = max(self.statistics["late_overstress"], overstress)
            self._restore()
            active[check.leaves[check.nearness > 0.9]] = True
            active[self._owner[self._faces[self._near(check.contacts)]]] = True
            active |= attempt == 2
            due[:] = True

        stepper.store(state)
        state.displacement[:], state.force[check.balanced] = check.displacement, check.force[check.balanced]
        self._current = check.fronts
        keep_reference(self._tree, self._active_fronts, state.displacement, self._reference)
        flowed = self._chosen[self._flowed[cells.leaf[self._chosen]]]
        state.variables[self._tree.cells[flowed]] = self._by_cell[flowed]

        distance = np.hypot(*(at_tip.clip(*self._boxes[:, check.leaves]) - at_tip).T)
        schedule.record(check.leaves, check.nearness, distance / element)
        schedule.expected |= self._flowed
        changed = self._place_on_faces[self.dofs[stepper.contacts[stepper.touched]]]
        schedule.expected[self._owner[self._faces[self._near(changed)]]] = True
        return outcome

    def internal_force(self, displacement: Floats, flow: bool = True) -> Floats:
        dofs, force = self.dofs, self._offset
        self._work[dofs] = displacement
        # An increment starts where the last one ended, so the branches' force there is known.
        known, force[dofs] = self._condensed_at
        if displacement is not known:
            self._change[dofs], force[dofs] = displacement - self._start, self._condensed_force
            add_condensed_forces(self._tree, self._branches, self._store, self._change, force)
            self._condensed_at = displacement, force[dofs]
        add_forces(self.body.law, self._cells, self._chosen, self._work, force, flow, self._stiff_until())
        return force[dofs]

    def solve(self, right_side: Floats, held: Flags, renew: bool = True) -> Floats:
        dofs = self.dofs
        self._hold(dofs, held)
        self._refactorise(self._chosen if renew else self._chosen[:0], self._active_fronts)
        self._work[dofs] = np.where(held, RIGID * right_side, right_side)
        substitute(self._tree, self._active_fronts, self._store, self._work)
        return np.where(held, right_side, self._work[dofs])

    def commit(self) -> None:
        commit_points(self._cells, self._chosen, self._flowed)

    def _restore(self) -> None:
        self._by_cell[self._chosen] = self.state.variables[self._tree.cells[self._chosen]]

    def _make_stepper(self, _element: float) -> Stepper:
        return Stepper(self, self.body, self.state)

    def _stiff_until(self) -> float:
        """The squared stress ratio up to which the next trial step keeps the elastic tangent."""
        return 0.0

    def _hold(self, dofs: Ints, held: Flags) -> None:
        self._stale[self._owner[dofs[held != self._held[dofs]]]] = True
        self._held[dofs] = held

    def _refactorise(self, chosen: Ints, fronts: Ints) -> None:
        cells = self._cells
        update_stiffness(self.body.law, cells, chosen, self._stale)
        factorise(
            self._tree, fronts, self._factors, cells.stiffness, cells.softened, self._held, self.state.fixed
        )

    def _open_window(self, active: Flags) -> None:
        """Activate the ancestors of the active leaves, and make the condensed rest elastic."""
        tree, cells, state = self._tree, self._cells, self.state
        add_ancestors(tree, active)
        self._catch_up(active)
        self._active_fronts = np.flatnonzero(active)
        self._branches = np.flatnonzero(~active & active[tree.parent])
        self._chosen = _ranges(tree.cell_start[:-1][active], self._cell_counts[active])
        self.dofs = np.sort(tree.dofs[_ranges(tree.start[:-1][active], tree.pivots[active])])
        self._flowed = np.zeros(len(active), dtype=bool)

        faces = self._faces
        self._hold(faces, state.fixed[faces] | state.closed[faces])
        cells.yielding[:] = cells.soft[:] = False
        self._refactorise(np.flatnonzero(cells.softened & ~active[cells.leaf]), np.flatnonzero(~active))

        self._start = state.displacement[self.dofs]
        self._offset[self.dofs] = 0.0
        add_forces(self.body.law, cells, self._chosen, state.displacement, self._offset, False, 0.0)
        self._condensed_force = state.force[self.dofs] - self._offset[self.dofs]

    def _catch_up(self, fronts: Flags) -> None:
        lagging = np.flatnonzero(fronts & ~self._current)
        follow(self._tree, lagging, self._store, self._reference, self.state.displacement)
        self._current |= fronts

    def _check_condensed(self, stepper: Stepper, active: Flags, due: Flags) -> _Check:
        state, body, tree, cells = self.state, self.body, self._tree, self._cells
        leaves, fronts = np.flatnonzero(due), due | active
        chosen = _ranges(tree.cell_start[leaves], self._cell_counts[leaves])
        # Faces that stood apart at the lowest load cannot meet while the crack is wide open.
        wide_open = stepper.stress >= state.stress and not stepper.current.closed.any()
        if not wide_open:
            fronts[self._owner[self._faces[: self._tip]]] = True
        add_ancestors(tree, fronts)
        displacement = state.displacement.copy()
        displacement[self.dofs] = stepper.current.displacement
        follow(tree, np.flatnonzero(fronts & ~active), self._store, self._reference, displacement)
        force = np.zeros(len(displacement))
        # The window's forces are known, but for reactions that lagged while they were condensed.
        summed = chosen[~active[cells.leaf[chosen]] | self._on_faces[chosen]]
        add_forces(body.law, cells, summed, displacement, force, False, 0.0)
        nearness = np.maximum.reduceat(cells.nearness[chosen], np.searchsorted(chosen, tree.cell_start[leaves]))
        nearness[active[leaves]] = nearness[active[leaves]].clip(max=1.0)  # what passed yield there has flowed
        surrounded = np.bincount(self._nodes[summed].ravel(), minlength=len(self._valence)) == self._valence

        owners = self._owner[self._faces]
        places = np.flatnonzero(~state.fixed[self._faces] & ~active[owners] & fronts[owners])
        faces = self._faces[places]
        pulling = force[faces] - state.dead_load[faces] < 0
        overlapping = displacement[faces] - body.floor[faces] < -stepper.gap_tolerance
        contacts = places[np.where(state.closed[faces], pulling, overlapping)]
        return _Check(fronts, displacement, force, body.dofs[surrounded].ravel(), leaves, nearness, contacts)

    def _held_on_faces(self, tip: int) -> Flags:
        """Up to the node past the tip. Their reactions need the cells around them; an open node needs none."""
        faces = self._faces[: tip + 2]
        return self.state.fixed[faces] | self.state.closed[faces]

    def _near(self, places: Ints) -> Ints:
        """Places along the faces, with a margin."""
        near = places[:, None] + np.arange(-_CONTACT_MARGIN, _CONTACT_MARGIN + 1)
        return np.clip(near, 0, len(self._faces) - 1).ravel()

    def _leaves_of_nodes(self, nodes: Ints) -> Ints:
        """A row of four for each node, with repeats where fewer leaves touch it."""
        corners, leaves = self._nodes.ravel(), np.repeat(self._cells.leaf, 4)
        order = np.argsort(corners)
        first, end = (np.searchsorted(corners[order], nodes, side) for side in ("left", "right"))
        return leaves[order][np.minimum(first[:, None] + np.arange(4), end[:, None] - 1)]

    def _signature(self) -> int:
        return crc32(self._tree.dofs.tobytes())


def _fine_stretch(path: Floats, tip: int) -> tuple[float, float]:
    """From x to x around the tip. A moving mesh leaves out every other position past each end."""
    jumps = 1 + np.flatnonzero(np.abs(np.diff(np.log2(np.diff(path)))) > 0.75)
    return path[jumps[jumps <= tip]].max(initial=-np.inf), path[jumps[jumps > tip]].min(initial=np.inf)


def _ranges(starts: Ints, counts: Ints) -> Ints:
    """The runs of `counts` numbers from each of `starts`, end to end."""
    ends = np.cumsum(counts)
    return np.arange(ends[-1]) + np.repeat(starts + counts - ends, counts)
