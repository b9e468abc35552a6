"""Models that put one constant-amplitude cycle in place of every cycle of a spectrum."""

from typing import ClassVar, Literal

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.interaction.base import Compiled, Interaction, Setting
from crackwake.growth.laws import RateLaw
from crackwake.growth.laws.paris import Paris


class _Characteristic(Interaction):
    remembers: ClassVar[bool] = False
    stationary: ClassVar[bool] = True


class RootMeanSquare(_Characteristic):
    """The cycle runs between the root mean squares of the maxima and of the minima.

    From Sonmez 1991, equations 4.1 to 4.7, for random loads without rare peaks. A square would turn
    compression into tension, so negative stresses are taken as zero.
    """

    kind: Literal["rms"] = "rms"

    def compile(self, setting: Setting) -> Compiled:
        return Compiled(_step, self.cycle(setting.maxima, setting.minima, setting.counts), np.zeros(0))

    @staticmethod
    def cycle(maxima: Floats, minima: Floats, counts: Floats) -> Floats:
        """Its maximum and its minimum."""
        return np.asarray(np.average(np.maximum([maxima, minima], 0.0) ** 2, axis=1, weights=counts) ** 0.5)


class EquivalentLoading(_Characteristic):
    """The range is the n-th root of the mean n-th power of the ranges, with the n of Paris's law.

    From Sonmez 1991, equation 4.11, for random loads without rare peaks. Negative stresses are taken as zero.
    The minimum, which matters only with a residual stress, is the mean of the minima.
    """

    kind: Literal["equivalent"] = "equivalent"

    def check(self, law: RateLaw) -> None:
        if not isinstance(law, Paris) or law.threshold:
            raise ValueError(
                'an equivalent range exists only for one power: use kind = "paris", with no threshold'
            )

    def compile(self, setting: Setting) -> Compiled:
        assert isinstance(setting.law, Paris)
        high, low = np.maximum([setting.maxima, setting.minima], 0.0)
        moment = np.average(np.maximum(high - low, 0.0) ** setting.law.n, weights=setting.counts)
        minimum = np.average(low, weights=setting.counts)
        return Compiled(_step, np.array([minimum + moment ** (1 / setting.law.n), minimum]), np.zeros(0))


@kernel
def _step(
    state: Floats, constants: Floats, a: float, s_max: float, s_min: float, k: float, k_residual: float
) -> tuple[float, float, float]:
    return constants[0] * k + k_residual, constants[1] * k + k_residual, 1.0
