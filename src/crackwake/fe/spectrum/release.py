"""Node release under a spectrum: the FE model follows the peaks and valleys that matter among the real cycles."""

from math import ceil
from typing import Any

import numpy as np

from crackwake.arrays import Ints
from crackwake.errors import InputError
from crackwake.fe.limits import reversed_zone
from crackwake.fe.newton import Stepper
from crackwake.fe.problem import Problem
from crackwake.fe.release import Engine, NodeRelease
from crackwake.fe.result import LAST_PEAK, FeResult
from crackwake.fe.spectrum.cycles import Place, RealCycles
from crackwake.fe.spectrum.loads import RepeatedLoads
from crackwake.loading.program import Level
from crackwake.superposition.weight import WeightFunction

_WIDEST_STEP = 0.25  # of the usual range
_PROBES = (0.0, 0.15, 0.4)  # of the way from the opening stress to the peak; contact fades fastest at first


class SpectrumRelease(NodeRelease):
    """The tip is at the node nearest to the real crack's. The model rests a little over its opening stress."""

    def __init__(
        self, engine: Engine, problem: Problem, weight: WeightFunction, result: FeResult, kept: dict[str, Any]
    ) -> None:
        """`kept` is the `Place` of the run that this one resumes, if any."""
        loads = problem.loading
        if not (isinstance(loads, RepeatedLoads) and loads.growth):
            raise InputError("under a spectrum the FE run needs the rate law; run the case, not its bare problem")
        super().__init__(engine, loads, problem.settings, weight)
        engine.check_all, self.result = True, result
        self.place = Place(**kept) if kept else Place(problem.initial_crack)
        a, residual = loads.growth.a, result.unslotted
        k_residual = weight.k_of_stress(residual, a) if residual else np.zeros(len(a))
        self.real = RealCycles(loads, k_residual, self.place, result.growth)

        path, self._usual = self.x[self.root :], loads.levels[0]
        self._midpoints = np.append((path[1:] + path[:-1]) / 2, np.inf)
        tensile = self._usual.maximum - max(self._usual.minimum, 0.0)
        zones = reversed_zone(problem, tensile * weight.k_per_unit_stress(path))
        self._steps = tensile * np.minimum(loads.coarseness * np.gradient(path) / zones, _WIDEST_STEP)
        self._first_valley = min(float(loads.minima[0]), 0.0)

    @property
    def position(self) -> int:
        return max(len(self.result.opening.get("a_mm", ())) - 1, 0)

    def follow(self) -> None:
        """Apply real cycles until the tip must move or one of them matters, and then the FE cycle for them."""
        place, position, table = self.place, self.position, self.result.opening
        node, step = self._midpoints[position], self._steps[position]
        if place.a < node:
            # The first cycle matters whatever the step.
            high, low = (place.highest + step, place.valley - step) if table else (-np.inf, np.inf)
            place.peak, place.valley = self.real.run(node, high, low)
        self.result.end, self.result.statistics[LAST_PEAK] = self.real.end, place.peak
        if self.result.end:
            return
        if not table:
            self._go_to(self._first_valley, self._usual)
        moves = bool(table) and place.a >= node
        place.highest = place.peak if moves else max(place.highest, place.peak)
        row = self._cycle(self.root + position + moves, Level(0.0, place.peak, place.valley), moves, abs(step))
        again = bool(table) and not moves
        for column, value in row.items():
            values = table.setdefault(column, [])
            earlier = values.pop() if again else value
            values.append(max(earlier, value) if column.endswith("zone_elements") else value)

    def _cycle(self, tip: int, level: Level, moves: bool, step: float) -> dict[str, Any]:
        dofs, ahead = 2 * self.faces[: tip + 1] + 1, self._cells_ahead(tip)
        place, cycles = self.place, self.settings.cycles_per_advance if moves else 1
        self.opening = place.opening / level.maximum if level.maximum > 0 else 1.0  # for `_closing`
        at_start = self._plastic_strain(ahead)
        for cycle in range(cycles):
            releasing = self.settings.release if moves and not cycle else None
            self._ramp("reload", [level.maximum], cycle if moves else None)
            if releasing == "maximum":
                self._release(dofs[-2])
            at_maximum = self._plastic_strain(ahead)
            if level.maximum == place.highest:
                place.left = self._contact_stress(dofs)
            if level.minimum < level.maximum:
                self._ramp("unload", [self._closing(level), level.minimum], cycle if moves else None)
            at_minimum = self._plastic_strain(ahead)
            if releasing == "minimum":
                self._release(dofs[-2])
        level = Level(0.0, place.highest, level.minimum)
        place.opening = self._measure(dofs, level, step)
        self.result.statistics["cycles"] = self.result.statistics.get("cycles", 0) + cycles
        return {
            "a_mm": float(self.x[tip]),
            "contact_stress": place.opening / level.maximum if level.maximum > 0 else 1.0,
            **self._row(tip, level, at_maximum > at_start, at_minimum > at_maximum),
        }

    def _ramp(self, leg: str, stops: list[float], cycle: int | None) -> None:
        """Go to the last of the `stops`. A `cycle` of an advance may start warm, from the last advance."""
        share = abs(stops[-1] - self.engine.state.stress) / (self._usual.maximum - self._usual.minimum)
        increments = ceil(self.increments * min(share, 1.0))

        def action(stepper: Stepper) -> None:
            if stepper.warm and cycle is not None:
                for part, stop in enumerate(stops):
                    stepper.ramp(stop, ceil(increments / len(stops)), name=f"{leg} {cycle} {part}")
            else:
                stepper.ramp(stops[-1], increments)

        if increments:
            self.engine.run(leg, action)

    def _measure(self, dofs: Ints, level: Level, step: float) -> float:
        """Find the part of each stress that acts on the tip, and give the opening stress of the highest peak.

        That part is the stress plus the one that is equivalent to its contact forces, less the same sum at the
        valley. Lower peaks keep more contact than the highest, which a reload in a few stages finds.
        """
        place, shut = self.place, level.minimum + self._contact_stress(dofs)
        opening = float(np.clip(shut - place.left, level.minimum, level.maximum))
        if shut == level.minimum:  # a valley that is too little lower to be applied is taken as open too
            place.stresses, place.opened = np.array([shut - min(step, 1e6)]), np.zeros(1)
            return opening
        points = {level.maximum: level.maximum - opening}
        for share in _PROBES if opening < level.maximum else ():
            stress, closed = opening + share * (level.maximum - opening), self.engine.state.closed
            self._probe(stress, dofs[closed[dofs]])
            contact = self._contact_stress(dofs)
            points[stress] = stress + contact - shut
            if contact <= 0:
                points[level.maximum] = level.maximum - shut
                break
        stresses = np.array(sorted(points))
        opened = np.maximum.accumulate(np.clip([points[stress] for stress in stresses], 0.0, None))
        # Under the first stage it falls to nothing along its tangent, and at the latest at the valley.
        if opened[0] > 0:
            slope = (opened[1] - opened[0]) / (stresses[1] - stresses[0])
            foot = max(stresses[0] - opened[0] / max(slope, 1e-9), level.minimum)
            stresses, opened = np.append(foot, stresses), np.append(0.0, opened)
        place.stresses, place.opened = stresses, opened
        return opening

    def _probe(self, stress: float, closed: Ints) -> None:
        self.engine.run("probe", lambda stepper: stepper.ramp(stress, 1), closed)
