"""Forman's law, and Johnson's change to it for compression."""

from typing import ClassVar, Literal

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.laws.base import Equation, FractureLaw


class Forman(FractureLaw):
    """da/dN = C dK^n / ((1 - R) Kc - dK), with Kc in the law's own units. Valid up to fracture (Engle 1970)."""

    kind: Literal["forman"] = "forman"
    uses_ratio: ClassVar[bool] = True

    def equation(self) -> Equation:
        return self._equation(_rate, self.Kc, 0.0)


class ModifiedForman(FractureLaw):
    """da/dN = C dK^n / ((1 - R)^m Kc - dK), with m = 1, or 2 for R < 0 (Johnson; Sonmez 1991, equation 3.17).

    The range includes the compressive part of the cycle. Valid up to fracture.
    """

    kind: Literal["modified-forman"] = "modified-forman"
    uses_ratio: ClassVar[bool] = True

    def equation(self) -> Equation:
        return self._equation(_rate, self.Kc, 1.0)


@kernel
def _rate(constants: Floats, k_range: float, ratio: float) -> float:
    k = k_range * constants[2]
    margin = (1 - ratio) * (1 - constants[4] * np.minimum(ratio, 0.0)) * constants[3] - k
    return constants[0] * k ** constants[1] / np.maximum(margin, 0.0)
