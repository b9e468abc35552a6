"""Node release under a spectrum: the FE model follows the peaks and valleys that matter among the real cycles."""

from functools import partial
from typing import Any

import numpy as np

from crackwake.arrays import Ints
from crackwake.errors import InputError
from crackwake.fe.limits import reversed_zone
from crackwake.fe.moving.mesh import MovingMesh
from crackwake.fe.newton import Stepper
from crackwake.fe.opening import contact_equivalent_stress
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
        self,
        engine: Engine,
        problem: Problem,
        weight: WeightFunction,
        result: FeResult,
        kept: dict[str, Any],
        moving: MovingMesh | None = None,
    ) -> None:
        """`kept` is the `Place` of the run that this one resumes, if any."""
        loads = problem.loading
        if not (isinstance(loads, RepeatedLoads) and loads.growth):
            raise InputError("under a spectrum the FE run needs the rate law; run the case, not its bare problem")
        super().__init__(engine, loads, problem.settings, weight, moving)
        engine.check_all = True
        self.place = Place(**kept) if kept else Place(problem.initial_crack)
        a, residual = loads.growth.a, result.unslotted
        k_residual = weight.k_of_stress(residual, a) if residual else np.zeros(len(a))
        self.real = RealCycles(loads, k_residual, self.place, result.growth)

        path = self.path
        self._midpoints = np.append((path[1:] + path[:-1]) / 2, np.inf)
        self._usuals = highs, lows = loads.usual_at(path)
        tensile = highs - lows.clip(0)
        zones = reversed_zone(problem, tensile * weight.k_per_unit_stress(path))
        self._steps = tensile * np.minimum(loads.coarseness * np.gradient(path) / zones, _WIDEST_STEP)
        self._first_valley = 0.0 if loads.growth.pin else min(float(loads.minima[0]), 0.0)

    def ended(self, result: FeResult) -> bool:
        return bool(result.end)

    def restart(self) -> dict[str, Any]:
        return super().restart() | {"place": vars(self.place)}

    def follow(self, result: FeResult) -> None:
        """Apply real cycles until the tip must move or one of them matters, and then the FE cycle for them."""
        place, table = self.place, result.opening
        position = max(len(table.get("a_mm", ())) - 1, 0)
        self.usual = Level(0.0, *(float(each[position]) for each in self._usuals))
        node, step = self._midpoints[position], self._steps[position]
        if place.a < node:
            # The first cycle matters whatever the step.
            high, low = (place.highest + step, place.valley - step) if table else (-np.inf, np.inf)
            place.peak, place.valley = self.real.run(node, high, low)
        result.end, result.statistics[LAST_PEAK] = self.real.end, place.peak
        if result.end:
            return
        if not table:
            self._load("event", [self._first_valley])
        moves = bool(table) and place.a >= node
        place.highest = place.peak if moves else max(place.highest, place.peak)
        cycles = self.settings.cycles_per_advance if moves else 1
        row = self._follow_cycle(position + moves, moves, cycles, abs(step))
        result.statistics["cycles"] = result.statistics.get("cycles", 0) + cycles
        again = bool(table) and not moves
        for column, value in row.items():
            values = table.setdefault(column, [])
            earlier = values.pop() if again else value
            values.append(max(earlier, value) if column.endswith("zone_elements") else value)

    def _follow_cycle(self, position: int, moves: bool, cycles: int, step: float) -> dict[str, Any]:
        place = self.place
        self.opening = place.opening / place.peak if place.peak > 0 else 1.0  # for `_closing`
        cycle = self._cycle(position, Level(0.0, place.peak, place.valley), moves, cycles)
        if place.peak == place.highest:
            place.left = cycle.at_peak
        level = Level(0.0, place.highest, place.valley)
        place.opening = self._measure(position, level, level.minimum + cycle.at_valley, step)
        return {
            "a_mm": float(self.path[position]),
            "contact_stress": place.opening / level.maximum if level.maximum > 0 else 1.0,
            **self._row(position, level, cycle.forward, cycle.reverse),
        }

    def _measure(self, position: int, level: Level, shut: float, step: float) -> float:
        """Find the part of each stress that acts on the tip, and give the opening stress of the highest peak.

        That part is the stress plus the one that is equivalent to its contact forces, less the same sum at the
        valley, `shut`. Lower peaks keep more contact than the highest, which a reload in a few stages finds.
        """
        place, dofs = self.place, self._crack(position)
        opening = float(np.clip(shut - place.left, level.minimum, level.maximum))
        if shut == level.minimum:  # a valley that is too little lower to be applied is taken as open too
            place.stresses, place.opened = np.array([shut - min(step, 1e6)]), np.zeros(1)
            return opening
        points = {level.maximum: level.maximum - opening}
        if opening < level.maximum:
            stages = [opening + share * (level.maximum - opening) for share in _PROBES]
            closed = dofs[self.engine.state.closed[dofs]]
            contacts = self.engine.run("probe", partial(self._probe, dofs, stages), closed)
            points |= {stress: stress + contact - shut for stress, contact in zip(stages, contacts, strict=False)}
            if contacts[-1] <= 0:
                points[level.maximum] = level.maximum - shut
        stresses = np.array(sorted(points))
        opened = np.maximum.accumulate(np.clip([points[stress] for stress in stresses], 0.0, None))
        # Under the first stage it falls to nothing along its tangent, and at the latest at the valley.
        if opened[0] > 0:
            slope = (opened[1] - opened[0]) / (stresses[1] - stresses[0])
            foot = max(stresses[0] - opened[0] / max(slope, 1e-9), level.minimum)
            stresses, opened = np.append(foot, stresses), np.append(0.0, opened)
        place.stresses, place.opened = stresses, opened
        return opening

    def _probe(self, dofs: Ints, stages: list[float], stepper: Stepper) -> list[float]:
        """The stress that is equivalent to the contact at each stage, up to the first that has none."""
        within, contacts = stepper.system.dofs[stepper.contacts], []
        forces = np.zeros(len(self.engine.state.force))
        for stage, stress in enumerate(stages):
            stepper.ramp(stress, 1, name=f"probe {stage}")
            now = stepper.current
            forces[within] = (now.force - stepper.dead_load)[stepper.contacts] * now.closed
            contacts.append(contact_equivalent_stress(self.weight, self.x[: len(dofs)], forces[dofs]))
            if contacts[-1] <= 0:
                break
        return contacts
