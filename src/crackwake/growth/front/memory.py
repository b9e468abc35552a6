"""The cycles of a free front under an interaction model with a memory.

The front takes the shapes that it has with no interaction, so it needs no further solid model. One tip stands for
it, and takes every cycle in turn. Its K is that of the points weighted by their growth, or in a residual stress
that of the point which is held back least. Its path is such that, with no interaction, it passes each front at
the front's own count of cycles. It feels a pin as those points do.
"""

from dataclasses import replace

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.driving import Superposition
from crackwake.growth.front.rates import FASTEST, FrontRates
from crackwake.growth.front.record import APPLIED, RESIDUAL, Fronts, Mark, table_of
from crackwake.growth.integration.cycling import ARREST_RATE
from crackwake.growth.integration.stepping import Stepper
from crackwake.growth.integrator import MAX_CYCLES, Spectrum, prepare
from crackwake.growth.interaction.base import Interaction
from crackwake.growth.k_solutions.response import Response
from crackwake.growth.laws import RateLaw
from crackwake.growth.life import STOPPED, Life, Part
from crackwake.loading.program import LoadProgram
from crackwake.parts import Specimen
from crackwake.parts.formulas import KSolution

_WIDE_PLATE = Specimen("centre-crack", 2e7, 4e7)
_BETWEEN = np.linspace(0.0, 1.0, 33)[1::2]
_GROWING = 0.1
"""Of the highest rate along a front."""


class Memory:
    """The model, and the loads and the law as it takes them."""

    def __init__(
        self,
        part: Part,
        loading: LoadProgram | Spectrum,
        drive: Superposition,
        law: RateLaw,
        model: Interaction,
        path: tuple[float, float],
        max_cycles: int | None = None,
    ) -> None:
        _, self._setting, self.reading, self.doubts = prepare(part, loading, drive, law, model, path)
        self.loading, self._model, self._max_cycles = loading, model, max_cycles or MAX_CYCLES
        self._drive = replace(drive, clipped=drive.clipped and not drive.keeps_ratio)

    def recount(self, fronts: Fronts, rates: FrontRates) -> tuple[Fronts, Life | None]:
        """Fronts that were stepped at these `rates`, at the model's cycles; and the tip's life, if it grew."""
        if fronts.cycles <= 0:
            return fronts, None
        marks = fronts.marks
        rows = np.transpose([_tip_k(fronts, mark, rates) for mark in marks])
        path, k, residual = _path(fronts, rates, rows), rows[APPLIED], rows[RESIDUAL]
        through = [size for size, mark in zip(path, marks, strict=True) if mark.front.through]
        through_at = 0.0 if marks[0].front.through else min(through, default=np.inf)
        setting = replace(self._setting, path=(path[0], path[-1]), through_at=through_at)
        part = Part(_WIDE_PLATE, KSolution("front", lambda a: np.interp(a, path, k) / np.sqrt(np.pi * a), np.inf))
        if rates.part.responds_to(rates.stresses[1]):
            stresses, table = table_of(rows, fronts.knots)

            def felt(a: Floats) -> Floats:
                return np.array([np.interp(a, path, row) for row in table]) / np.interp(a, path, k)

            part = replace(part, contact=Response(stresses, felt))
        drive = replace(self._drive, k_residual=lambda a: np.interp(a, path, residual))
        stepper = Stepper(part, drive, self._model, setting, path[0], path, "cycle", self._max_cycles)
        stepper.apply(self._model.cycles(setting), path[-1])
        tip = stepper.life(path[-1])

        cycles = np.interp(path, tip.history["a_mm"], tip.history["cycles"])
        marks = [mark._replace(cycles=float(count)) for mark, count in zip(marks, cycles, strict=True)]
        if tip.end not in STOPPED:  # the fronts know where the part breaks
            return replace(fronts, marks=marks), tip
        place = float(np.interp(tip.final_crack_mm, path, np.arange(len(path))))
        before, after = marks[int(place)], marks[int(np.ceil(place))]
        front = replace(before.front, points=_between(before.front.points, after.front.points, place % 1))
        last = Mark(tip.cycles, front, _between(before.k, after.k, place % 1), before.overlap)
        return replace(fronts, marks=[*marks[: int(np.ceil(place))], last], end=tip.end), tip


def _between(first: Floats, last: Floats, share: Floats | float) -> Floats:
    return first + share * (last - first)


def _tip_k(fronts: Fronts, mark: Mark, rates: FrontRates) -> Floats:
    """The tip's rows of K."""
    rows, k, residual = mark.k, mark.k[APPLIED], mark.k[RESIDUAL]
    rate = rates(fronts.length(mark.front), rows).clip(max=FASTEST) * (k > 0)
    if not rate.any():
        return np.asarray(rows[:, (rates.stresses[0] * k + residual).argmax()])
    if residual.any():  # closure would let this point lead, further than it does in these shapes
        growing = np.flatnonzero(rate > _GROWING * rate.max())
        return np.asarray(rows[:, growing[(residual[growing] / k[growing]).argmax()]])
    return np.asarray(rows @ (mark.front.spans * rate) / (mark.front.spans @ rate))


def _path(fronts: Fronts, rates: FrontRates, rows: Floats) -> Floats:
    """The tip's size at each front, from the crack's initial length on. K is linear in it between two fronts."""
    path = [fronts.length(fronts.marks[0].front)]
    for step, cycles in enumerate(np.diff([mark.cycles for mark in fronts.marks])):
        between = _between(rows[:, [step]], rows[:, [step + 1]], _BETWEEN)
        rate = rates(path[-1], between).clip(ARREST_RATE, FASTEST)
        path.append(path[-1] + max(cycles / np.mean(1 / rate), 1e-6 * path[-1]))
    return np.array(path)
