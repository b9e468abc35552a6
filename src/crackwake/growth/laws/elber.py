"""Elber's law."""

from typing import ClassVar, Literal

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.laws.base import Equation, PowerLaw, ratios_used
from crackwake.notes import unsafe

_FITTED = (-0.1, 0.7)


class Elber(PowerLaw):
    """da/dN = C (U dK)^n, with U = 0.5 + 0.4 R for 2024-T3 (Akyurek 1984, equation 3.19).

    The source gives no range; R from -0.1 to 0.7 is assumed. Below it the opening K stays as at -0.1.
    """

    kind: Literal["elber"] = "elber"
    uses_ratio: ClassVar[bool] = True

    def equation(self) -> Equation:
        return self._equation(_rate)

    def ratio_warnings(self, ratio: Floats) -> list[str]:
        if _FITTED[0] - 1e-9 <= ratio.min() and ratio.max() <= _FITTED[1] + 1e-9:
            return super().ratio_warnings(ratio)
        text = ratios_used(_FITTED, ratio)
        return [unsafe("elber-ratios", "Elber's U is extrapolated. It is assumed to hold for {text}.", text=text)]


@kernel
def _rate(constants: Floats, k_range: float, ratio: float) -> float:
    held = np.maximum(ratio, _FITTED[0])
    effective = k_range * (1 - held) / (1 - ratio) * (0.5 + 0.4 * held)
    return constants[0] * (effective * constants[2]) ** constants[1]
