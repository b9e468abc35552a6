"""Walker's law, in its two forms."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.laws.base import Equation, PowerLaw


class Walker(PowerLaw):
    """da/dN = C (dK / (1 - R)^(1 - m))^n, for the middle of the rate curve (Sonmez 1991, equation 3.39).

    For R < 0 it is Chang's C (Kmax (1 - R)^q)^n (equation 3.51); with q = 0, compression does nothing.
    """

    kind: Literal["walker"] = "walker"
    m: Annotated[float, Field(ge=0, le=1)]
    q: Annotated[float, Field(ge=0, le=1)] = 0.0
    uses_ratio: ClassVar[bool] = True

    def equation(self) -> Equation:
        return self._equation(_rate, self.m, self.q)


class WalkerKmax(PowerLaw):
    """da/dN = C Kmax^m dK^n, for the middle of the rate curve (Akyurek 1984). Compression does nothing."""

    kind: Literal["walker-kmax"] = "walker-kmax"
    m: Annotated[float, Field(ge=0, le=30)]
    uses_ratio: ClassVar[bool] = True

    def equation(self) -> Equation:
        equation = self._equation(_rate, self.n / (self.m + self.n), 0.0)
        equation.constants[1] += self.m
        return equation


@kernel
def _rate(constants: Floats, k_range: float, ratio: float) -> float:
    exponent = constants[3] * (ratio >= 0) + constants[4] * (ratio < 0)
    return constants[0] * (k_range * constants[2] * (1 - ratio) ** (exponent - 1)) ** constants[1]
