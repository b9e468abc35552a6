"""The mean growth rate at each point of a free front, from its K and one pass of the loading."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.driving import Superposition
from crackwake.growth.front.record import APPLIED, RESIDUAL, REVERSED, Fronts, table_of
from crackwake.growth.integration.cycling import ARREST_RATE
from crackwake.growth.integration.mean_rate import Cycle, MeanRate
from crackwake.growth.integrator import Spectrum, prepare
from crackwake.growth.interaction.base import Interaction
from crackwake.growth.k_solutions.response import felt_rises
from crackwake.growth.laws import RateLaw
from crackwake.growth.life import Part
from crackwake.loading.cycles import Tally
from crackwake.loading.program import LoadProgram
from crackwake.released import names_from

__getattr__ = names_from("growth.integration.mean_rate")

FASTEST = 10.0  # mm/cycle; the law's own rate has no bound at fracture


class FrontRates(MeanRate):
    """`part` has the toughness that ends the life, and `stresses` are the loading's highest and lowest."""

    def __init__(
        self,
        part: Part,
        loading: LoadProgram | Spectrum,
        drive: Superposition,
        law: RateLaw,
        model: Interaction,
        path: tuple[float, float],
    ) -> None:
        self.part, setting, self.reading, self.doubts = prepare(part, loading, drive, law, model, path)
        self.loading, self.stresses = loading, (float(setting.maxima.max()), float(setting.minima.min()))
        self.stationary, self.knots = model.stationary, part.contact.stresses if part.contact else None
        super().__init__(model, setting, drive.clipped and not drive.keeps_ratio, merge=True)

    def __call__(self, a: float, k: Floats) -> Floats:
        """In mm/cycle, for a crack `a` mm long whose front has this K [row, point]."""
        return np.asarray(self.weights @ self._by_kind(a, k))

    def in_order(self, fronts: Fronts) -> Fronts:
        """The same fronts, each at the cycle at which the loads reach it when they come in their order.

        The steps took the mean rate. Between two fronts, a cycle of each kind is worth so many mean ones.
        """
        if isinstance(self.loading, LoadProgram) or len(self.weights) == 1 or not fronts.marks:
            return fronts
        (kind, counts), marks = self.order, fronts.marks[:1]
        rates = [
            self._by_kind(fronts.length(mark.front), mark.k).clip(max=FASTEST) @ mark.front.spans
            for mark in fronts.marks
        ]
        for (before, mark), ends in zip(pairwise(fronts.marks), pairwise(rates), strict=True):
            cycles, spent = marks[-1].cycles, mark.cycles - before.cycles
            # The cycles are spent mostly at the slower end, so it counts for more.
            worth = [rate / mean**2 for rate in ends if (mean := self.weights @ rate) > ARREST_RATE]
            if worth and spent:
                damage = Tally(counts, counts * np.sum(worth, axis=0)[kind])
                spent = float(damage.reached(damage.after(cycles) + spent * damage.mean)) - cycles
            marks.append(mark._replace(cycles=cycles + spent))
        return replace(fronts, marks=marks)

    def _by_kind(self, a: float, k: Floats) -> Floats:
        return np.asarray(self.cycles(a, k).rate.reshape(-1, len(self.weights), k.shape[1]).sum(axis=0))

    def cycles(self, a: float, k: Floats) -> Cycle:
        """A row for each kind of cycle. Where a pin or bending lets the valleys open a point, each has two."""
        unit = np.maximum(np.abs(k[APPLIED]), k[REVERSED]).clip(1e-30)
        stresses, table = table_of(k, self.knots)
        tops, foot, comes = felt_rises(stresses, table / unit, self.maxima, self.minima)
        rises = comes.any(axis=(1, 2))
        cycle = self.read(a, np.concatenate(tops[rises]), np.tile(foot, (int(rises.sum()), 1)), unit, k[RESIDUAL])
        comes = np.concatenate(comes[rises])
        return cycle._replace(k_range=np.where(comes, cycle.k_range, 0.0), rate=np.where(comes, cycle.rate, 0.0))
