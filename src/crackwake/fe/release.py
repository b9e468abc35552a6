"""Crack growth by node release: one element for each advance, with load cycles in between."""

from collections.abc import Callable
from math import ceil
from typing import Any, NamedTuple, Protocol

import numpy as np

from crackwake.arrays import Flags, Floats, Ints
from crackwake.fe.body import Body, State
from crackwake.fe.constitutive import EQUIVALENT
from crackwake.fe.newton import Solution, Stepper
from crackwake.fe.opening import (
    compliance_offset_opening,
    contact_equivalent_stress,
    earlier_opening,
    find_last_contact,
)
from crackwake.fe.problem import Settings
from crackwake.fe.result import Profile
from crackwake.loading.program import Level, LoadProgram
from crackwake.superposition.weight import WeightFunction

_COMPLIANCE_INCREMENTS = 20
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
    """Cycles and advances the crack. Between advances the model rests at maximum load."""

    def __init__(self, engine: Engine, loading: LoadProgram, settings: Settings, weight: WeightFunction) -> None:
        self.engine, self.loading, self.settings, self.weight = engine, loading, settings, weight
        mesh = engine.body.mesh
        self.faces = np.concatenate([mesh.node_sets["notch_face"], mesh.node_sets["path"]])
        self.root = len(mesh.node_sets["notch_face"])
        self.x = mesh.points[self.faces, 0]
        self.x[0] = weight.mouth
        # A notch of real width stands open, so the crack's own mouth is at the notch's root.
        self.mouth = self.root if len(mesh.cell_sets["notch"]) else 0
        on_plane = np.isin(mesh.cells, mesh.node_sets["plane"]).sum(axis=1) == 2
        centres = mesh.points[mesh.cells[on_plane], 0].mean(axis=1)
        self.plane_cells = np.flatnonzero(on_plane)[np.argsort(centres)]
        self.plane_centres = np.sort(centres)
        self.opening = 0.5
        """Of the last cycle, by contact stress and over the maximum."""
        self.increments = settings.increments
        if settings.compliance_offset:
            self.increments = max(self.increments, _COMPLIANCE_INCREMENTS)

    def advance(self, position: int, with_profile: bool) -> tuple[dict[str, Any], Profile | None]:
        """Move the tip to this position of the path (0 is the notch's root), and measure a cycle there."""
        tip = self.root + position
        level, stresses = stresses_before_advance(self.loading, self.x[self.root :], position)
        for stress in stresses:
            self._go_to(stress, level)
        dofs = 2 * self.faces[: tip + 1] + 1
        watch = dofs if with_profile else dofs[:1] if self.settings.compliance_offset else None
        ahead = self._cells_ahead(tip)

        before_advance = self._plastic_strain(ahead)
        for cycle in range(self.settings.cycles_per_advance):
            releasing = self.settings.release if position and not cycle else None
            if releasing == "maximum":
                self._release(dofs[-2])
            at_maximum = self._plastic_strain(ahead)
            falling = self._half_cycle("unload", cycle, [self._closing(level), level.minimum], watch)
            at_minimum = self._plastic_strain(ahead)
            if releasing == "minimum":
                self._release(dofs[-2])
            shielding = self._contact_stress(dofs)
            rising = self._half_cycle("reload", cycle, [level.maximum], watch)
        shielding -= self._contact_stress(dofs)
        forward = (self._plastic_strain(ahead) > at_minimum) | (at_maximum > before_advance)

        stress, dof = rising.last_contact or (level.minimum, -1)
        index = int(np.argmax(dofs == dof)) if rising.last_contact else tip
        self.opening = (level.minimum + shielding) / level.maximum
        row = {
            "a_mm": float(self.x[tip]),
            "last_contact": stress / level.maximum,
            "contact_stress": self.opening,
            "last_contact_x_mm": float(self.x[index]),
            "last_contact_at": self._name_place(index, tip),
            **self._row(tip, level, forward, at_minimum > at_maximum),
        }
        if criterion := self.settings.compliance_offset:
            down, up = (np.column_stack([half.stresses, half.watched[:, 0]]) for half in (falling, rising))
            row["compliance_offset"] = compliance_offset_opening(down, up, criterion) / level.maximum
        if not with_profile:
            return row, None
        shown = slice(self.mouth, tip + 1)
        return row, Profile(float(self.x[tip]), self.x[shown], rising.stresses, rising.watched[:, shown])

    def _cells_ahead(self, tip: int) -> Ints:
        return self.plane_cells[np.searchsorted(self.plane_centres, self.x[tip]) :]

    def _row(self, tip: int, level: Level, forward: Flags, reverse: Flags) -> dict[str, float]:
        """`forward` and `reverse` say which of the cells ahead have yielded."""
        return {
            "s_max_mpa": level.maximum,
            "s_min_mpa": level.minimum,
            "element_mm": float(self.x[tip] - self.x[tip - 1]),
            "forward_zone_elements": _leading_count(forward),
            "reversed_zone_elements": _leading_count(reverse),
        }

    def _go_to(self, stress: float, level: Level) -> None:
        change = abs(stress - self.engine.state.stress)
        if change:
            increments = ceil(self.settings.increments * change / (level.maximum - level.minimum))
            self.engine.run("event", lambda stepper: stepper.ramp(stress, min(increments, 50)))

    def _release(self, dof: int) -> None:
        state = self.engine.state
        state.fixed[dof] = False
        state.closed[dof] = state.force[dof] > 0
        # One increment: more move the opening stress by under 0.001 of the maximum.
        self.engine.run(
            "release", lambda stepper: stepper.ramp(stepper.stress, 1, name="release"), np.array([dof])
        )

    def _closing(self, level: Level) -> float:
        """About the stress at which a falling load stops the tip's yielding. One increment must not span both."""
        share = (1 - self.opening) * level.maximum / (level.maximum - level.minimum) + _PAST_OPENING
        return level.maximum - float(np.clip(share, 0.25, 0.8)) * (level.maximum - level.minimum)

    def _half_cycle(self, leg: str, cycle: int, stops: list[float], watch: Ints | None) -> _HalfCycle:
        """Go to the last of the `stops`. A warm start takes one increment to each, unless the path is watched."""
        stress = stops[-1]

        def action(stepper: Stepper) -> _HalfCycle:
            places = np.searchsorted(stepper.system.dofs, [] if watch is None else watch)
            stresses, watched = [stepper.stress], [stepper.current.displacement[places]]
            pressed = leg == "reload" and stepper.current.closed.any()
            # Before the reload, the factors are still nearly the elastic ones that this search needs.
            foreseen = pressed and earlier_opening(stepper, stress) is not None
            last_contact = find_last_contact(stepper, stress) if foreseen else None

            def observe(reached: float, solution: Solution) -> None:
                nonlocal last_contact
                stresses.append(reached)
                watched.append(solution.displacement[places])
                parting = stepper.current.closed.any() and not solution.closed.any()
                if leg == "reload" and parting and not last_contact:
                    last_contact = find_last_contact(stepper, reached, solution)

            if stepper.warm and watch is None:
                for part, stop in enumerate(stops):
                    increments = ceil(self.increments / len(stops))
                    stepper.ramp(stop, increments, observe=observe, name=f"{leg} {cycle} {part}")
            else:
                stepper.ramp(stress, self.increments, observe=observe)
            return _HalfCycle(np.array(stresses), np.array(watched), last_contact)

        half = self.engine.run(leg, action, watch)
        state = self.engine.state
        if leg == "reload" and len(shut := np.flatnonzero(state.closed)):
            return half._replace(last_contact=(stress, int(shut[np.argmax(state.force[shut])])))
        return half

    def _contact_stress(self, dofs: Ints) -> float:
        state = self.engine.state
        forces = (state.force[dofs] - state.dead_load[dofs]) * state.closed[dofs]
        return contact_equivalent_stress(self.weight, self.x[: len(dofs)], forces)

    def _plastic_strain(self, cells: Ints) -> Floats:
        return self.engine.state.variables[cells, :, EQUIVALENT].sum(axis=1)

    def _name_place(self, index: int, tip: int) -> str:
        if index == tip:
            return "none"
        return "tip" if index == tip - 1 else "mouth" if index <= self.mouth + 1 else "wake"


def _leading_count(flags: np.ndarray) -> int:
    return int(np.argmin(np.append(flags, False)))
