"""The mean growth rate at each point of a free front, from its K and one pass of the loading."""

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.driving import Superposition
from crackwake.growth.integration.mean_rate import Cycle, MeanRate
from crackwake.growth.integrator import Spectrum, prepare
from crackwake.growth.interaction.base import Interaction
from crackwake.growth.laws import RateLaw
from crackwake.growth.life import Part
from crackwake.loading.program import LoadProgram
from crackwake.released import names_from

__getattr__ = names_from("growth.integration.mean_rate")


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
        super().__init__(model, setting, drive.clipped and not drive.keeps_ratio, merge=True)

    def __call__(self, a: float, k: Floats) -> Floats:
        """In mm/cycle, for a crack `a` mm long whose front has this K [row, point]."""
        applied, opposed, residual = k
        rate = self.weights @ self.cycles(a, k).rate
        if (wedged := (opposed > 0) & (applied > 0)).any() and (valleys := self.minima[:, 0] < 0).any():
            # A reversed pin opens the crack again in each valley: a further cycle, as for a through crack.
            stresses = -self.minima[valleys], -self.maxima[valleys].clip(max=0.0)
            rate[wedged] += (
                self.weights[valleys] @ self.read(a, *stresses, opposed[wedged], residual[wedged]).rate
            )
        return np.asarray(rate)

    def cycles(self, a: float, k: Floats) -> Cycle:
        """Where bending shuts a point as the load rises, it is the valleys that open it."""
        applied, opposed, residual = k
        shut = applied < 0
        maxima, minima = np.where(shut, -self.minima, self.maxima), np.where(shut, -self.maxima, self.minima)
        return self.read(a, maxima, minima, np.where(shut, np.maximum(-applied, opposed), applied), residual)
