"""Crack growth by node release: one element for each advance, with load cycles in between."""

from collections.abc import Callable
from math import ceil
from typing import Any, NamedTuple, Protocol

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.fe.body import Body, State
from crackwake.fe.constitutive import EQUIVALENT
from crackwake.fe.moving.mesh import MovingMesh
from crackwake.fe.newton import Solution, Stepper
from crackwake.fe.opening import (
    compliance_offset_opening,
    contact_equivalent_stress,
    earlier_opening,
    find_last_contact,
)
from crackwake.fe.problem import Settings
from crackwake.fe.result import FeResult, Profile
from crackwake.loading.program import Level, LoadProgram
from crackwake.superposition.weight import WeightFunction

_COMPLIANCE_INCREMENTS = 20
_MOST_INCREMENTS = 50
_PROFILES_AT = (0.1, 0.5, 1.0)  # shares of the path
_NONE = np.zeros(0, dtype=np.int64)
_PAST_OPENING = 0.13  # of the range; by this much under its opening stress, a closing tip has stopped yielding


class Engine(Protocol):
    body: Body
    state: State
    statistics: dict[str, float]
    check_all: bool
    """Whether every leg must check the whole model, because one cycle says little about the next."""

    def run[T](self, leg: str, action: Callable[[Stepper], T], watch: Ints | None = None) -> T:
        """Run `action`, perhaps more than once, on a system that holds at least the dofs in `watch`."""

    def settle(self) -> dict[str, Any]:
        """Bring the whole state up to date, and return anything else that a resumed run should be given."""


class _HalfCycle(NamedTuple):
    stresses: Floats
    watched: Floats  # one row for each stress
    last_contact: tuple[float, int] | None


class _Cycle(NamedTuple):
    at_peak: float  # the stress that is equivalent to the contact forces there
    at_valley: float
    forward: int  # elements ahead that yielded
    reverse: int
    falling: _HalfCycle


def stresses_before_advance(loading: LoadProgram, path: Floats, position: int) -> tuple[Level, list[float]]:
    """The level for the move to this position, and the turning points that lead up to its maximum.

    An excursion or a change of level acts at the position of the tip nearest to it.
    """
    if not position:
        level = loading.level_at(path[0])
        return level, [level.maximum]
    reach = (path[position - 1] + path[position]) / 2
    reached = (path[position - 2] + path[position - 1]) / 2 if position > 1 else -np.inf
    level, before = loading.level_at(reach), loading.level_at(max(reached, path[0]))
    stresses = [
        stress
        for excursion in loading.excursions
        if reached < excursion.at <= reach
        for stress in (excursion.maximum, excursion.minimum) * excursion.cycles
    ]
    if level != before:
        stresses.append(level.minimum)
    return level, [*stresses, level.maximum] if stresses else []


class NodeRelease:
    """Loads the model and advances the crack, for any kind of loading.

    `advance` is the order of constant levels with events. Between its calls the model rests at maximum load.
    """

    def __init__(
        self,
        engine: Engine,
        loading: LoadProgram,
        settings: Settings,
        weight: WeightFunction,
        moving: MovingMesh | None = None,
    ) -> None:
        self.loading, self.settings, self.weight, self.moving = loading, settings, weight, moving
        self._take(engine)
        self.path = moving.path if moving else self.x[self.root :]
        self.usual = loading.levels[0]
        """The cycle that takes `increments` from its valley to its peak."""
        self.opening = 0.5
        """Of the last cycle, by contact stress and over the maximum."""
        self.increments = settings.increments
        if settings.compliance_offset:
            self.increments = max(self.increments, _COMPLIANCE_INCREMENTS)

    def _take(self, engine: Engine) -> None:
        self.engine, mesh = engine, engine.body.mesh
        self.faces = np.concatenate([mesh.node_sets["notch_face"], mesh.node_sets["path"]])
        self.root = len(mesh.node_sets["notch_face"])
        self.x = mesh.points[self.faces, 0]
        self.x[0] = self.weight.mouth
        # A notch of real width stands open, so the crack's own mouth is at the notch's root.
        self.mouth = self.root if len(mesh.cell_sets["notch"]) else 0
        on_plane = np.isin(mesh.cells, mesh.node_sets["plane"]).sum(axis=1) == 2
        centres = mesh.points[mesh.cells[on_plane], 0].mean(axis=1)
        self.plane_cells = np.flatnonzero(on_plane)[np.argsort(centres)]
        self.plane_centres = np.sort(centres)

    def ended(self, result: FeResult) -> bool:
        return len(result.opening.get("a_mm", ())) == len(self.path)

    def follow(self, result: FeResult) -> None:
        """Take the next step of the run that has so far given `result`, and add to that."""
        position = len(result.opening.get("a_mm", ()))
        self.opening = result.opening.get("contact_stress", [self.opening])[-1]
        shown = {max(round(share * (len(self.path) - 1)), 1) for share in _PROFILES_AT}
        row, profile = self.advance(position, position in shown)
        for column, value in row.items():
            result.opening.setdefault(column, []).append(value)
        if profile:
            result.profiles.append(profile)
        result.statistics["cycles"] = (position + 1) * self.settings.cycles_per_advance

    def restart(self) -> dict[str, Any]:
        """What a resumed run needs besides its result."""
        kept = {"memory": self.engine.settle(), "state": vars(self.engine.state)}
        return kept | ({"mesh": vars(self.engine.body.mesh), "path": self.path} if self.moving else {})

    def advance(self, position: int, with_profile: bool) -> tuple[dict[str, Any], Profile | None]:
        """Move the tip to this position of the path (0 is the notch's root), and measure a cycle there."""
        level, stresses = stresses_before_advance(self.loading, self.path, position)
        self.usual = level
        for stress in stresses:
            self._load("event", [stress])
        watched = None if with_profile else 1 if self.settings.compliance_offset else 0
        cycle = self._cycle(position, level, position > 0, self.settings.cycles_per_advance, watched)
        dofs, at_minimum = self._crack(position), self._plastic_strain(position)
        rising = self._load("reload", [level.maximum], 0, dofs[:watched], parting=True)
        forward = _leading_count(self._plastic_strain(position) > at_minimum)

        tip = len(dofs) - 1
        stress, dof = rising.last_contact or (level.minimum, -1)
        index = int(np.argmax(dofs == dof)) if rising.last_contact else tip
        self.opening = (level.minimum + cycle.at_valley - self._contact_stress(position)) / level.maximum
        row = {
            "a_mm": float(self.x[tip]),
            "last_contact": stress / level.maximum,
            "contact_stress": self.opening,
            "last_contact_x_mm": float(self.x[index]),
            "last_contact_at": self._name_place(index, tip),
            **self._row(position, level, max(cycle.forward, forward), cycle.reverse),
        }
        if criterion := self.settings.compliance_offset:
            down, up = (np.column_stack([half.stresses, half.watched[:, 0]]) for half in (cycle.falling, rising))
            row["compliance_offset"] = compliance_offset_opening(down, up, criterion) / level.maximum
        if not with_profile:
            return row, None
        shown = slice(self.mouth, tip + 1)
        return row, Profile(float(self.x[tip]), self.x[shown], rising.stresses, rising.watched[:, shown])

    def _cycle(self, position: int, level: Level, moves: bool, cycles: int, watched: int | None = 0) -> _Cycle:
        """Load to the peak and unload to the valley, so many times. If the tip `moves` here, the first frees it.

        `watched` counts the nodes from the mouth whose opening is recorded; None is all.
        """
        dofs, at_start = self._crack(position), self._plastic_strain(position)
        for cycle in range(cycles):
            releasing = self.settings.release if moves and not cycle else None
            self._load("reload", [level.maximum], cycle, dofs[:watched])
            if releasing == "maximum":
                self._release(dofs[-2])
            at_maximum, at_peak = self._plastic_strain(position), self._contact_stress(position)
            stops = [self._closing(level), level.minimum]
            falling = self._load("unload", stops, cycle, dofs[:watched])
            at_minimum = self._plastic_strain(position)
            if releasing == "minimum":
                self._release(dofs[-2])
        zones = _leading_count(at_maximum > at_start), _leading_count(at_minimum > at_maximum)
        found = _Cycle(at_peak, self._contact_stress(position), *zones, falling)
        # At the valley, the elastic stress that two meshes would disagree on is least.
        if self.moving and moves and self.moving.leaves_mesh(position):
            self._take(self.moving.moved(self.engine, position))
        return found

    def _crack(self, position: int) -> Ints:
        """The degrees of freedom that open the faces, from the mouth to the tip."""
        return 2 * self.faces[: np.searchsorted(self.x, self.path[position]) + 1] + 1

    def _row(self, position: int, level: Level, forward: int, reverse: int) -> dict[str, float]:
        tip = len(self._crack(position)) - 1
        return {
            "s_max_mpa": level.maximum,
            "s_min_mpa": level.minimum,
            "element_mm": float(self.x[tip] - self.x[tip - 1]),
            "forward_zone_elements": forward,
            "reversed_zone_elements": reverse,
        }

    def _release(self, dof: int) -> None:
        state = self.engine.state
        state.fixed[dof] = False
        state.closed[dof] = state.force[dof] > state.dead_load[dof]
        # One increment: more move the opening stress by under 0.001 of the maximum.
        self.engine.run(
            "release", lambda stepper: stepper.ramp(stepper.stress, 1, name="release"), np.array([dof])
        )

    def _closing(self, level: Level) -> float:
        """About the stress at which a falling load stops the tip's yielding. One increment must not span both."""
        span = level.maximum - level.minimum
        share = (1 - self.opening) * level.maximum / span + _PAST_OPENING if span else 0.0
        return level.maximum - float(np.clip(share, 0.25, 0.8)) * span

    def _increments(self, leg: str, change: float) -> int:
        each = self.settings.increments if leg == "event" else self.increments
        count = ceil(each * abs(change) / (self.usual.maximum - self.usual.minimum) - 1e-9)
        return min(count, _MOST_INCREMENTS if leg == "event" else each)

    def _load(
        self, leg: str, stops: list[float], cycle: int | None = None, watch: Ints = _NONE, parting: bool = False
    ) -> _HalfCycle:
        """Go to the last of the `stops`, and with `parting` find the last contact on the way.

        A leg of a `cycle` may start warm. It then takes one increment to each stop, unless it has a `watch`.
        """
        stress = stops[-1]
        if not (increments := self._increments(leg, stress - self.engine.state.stress)):
            return _HalfCycle(np.zeros(0), np.zeros((0, len(watch))), None)

        def action(stepper: Stepper) -> _HalfCycle:
            places = np.searchsorted(stepper.system.dofs, watch)
            stresses, watched = [stepper.stress], [stepper.current.displacement[places]]
            # Before the reload, the factors are still nearly the elastic ones that this search needs.
            foreseen = parting and stepper.current.closed.any() and earlier_opening(stepper, stress) is not None
            last_contact = find_last_contact(stepper, stress) if foreseen else None

            def observe(reached: float, solution: Solution) -> None:
                nonlocal last_contact
                stresses.append(reached)
                watched.append(solution.displacement[places])
                if parting and not last_contact and stepper.current.closed.any() and not solution.closed.any():
                    last_contact = find_last_contact(stepper, reached, solution)

            if stepper.warm and cycle is not None and not len(watch):
                for part, stop in enumerate(stops):
                    stepper.ramp(
                        stop, ceil(increments / len(stops)), observe=observe, name=f"{leg} {cycle} {part}"
                    )
            else:
                stepper.ramp(stress, increments, observe=observe)
            return _HalfCycle(np.array(stresses), np.array(watched), last_contact)

        half = self.engine.run(leg, action, watch)
        state = self.engine.state
        if parting and len(shut := np.flatnonzero(state.closed)):
            return half._replace(
                last_contact=(stress, int(shut[np.argmax((state.force - state.dead_load)[shut])]))
            )
        return half

    def _contact_stress(self, position: int) -> float:
        state, dofs = self.engine.state, self._crack(position)
        forces = (state.force[dofs] - state.dead_load[dofs]) * state.closed[dofs]
        return contact_equivalent_stress(self.weight, self.x[: len(dofs)], forces)

    def _plastic_strain(self, position: int) -> Floats:
        """Of the cells ahead."""
        cells = self.plane_cells[np.searchsorted(self.plane_centres, self.path[position]) :]
        return self.engine.state.variables[cells, :, EQUIVALENT].sum(axis=1)

    def _name_place(self, index: int, tip: int) -> str:
        if index == tip:
            return "none"
        return "tip" if index == tip - 1 else "mouth" if index <= self.mouth + 1 else "wake"


def _leading_count(flags: np.ndarray) -> int:
    return int(np.argmin(np.append(flags, False)))
