"""Beeuwkes's law, whose constants come from the elastic and yield properties."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.compiled import kernel
from crackwake.growth.laws.base import Equation, RateLaw
from crackwake.notes import assumed, caution
from crackwake.shown_units import mpa
from crackwake.units import Length, Stress

BEEUWKES = "R. Beeuwkes, Jr., AMMRC TR 84-6 (1984)"


class Hyperbolic(RateLaw):
    """da/dN = Cth a^2 / (2 ln 2 a0), Cth = (2/3)^(1/3) ((1 - poisson^2) / E)^(4/3) Y^(-2/3) S^2 (Beeuwkes 1984).

    S is the stress range, Y the cyclic yield stress and a0 the `material_length`. The hyperbola passes through
    the corners of his law with `transitions`: da/dN = 2^n Cth a from a = 2^n a0 to twice that. Both are for a
    centre crack in a wide plate under tension well below Y; any other crack grows as the one of equal K and S.
    `biaxiality` is the stress along the crack over that across it, for his correction at larger S / Y.

    The rate is no function of K alone, so `under` must first give the law its loading, as the integrator does.
    """

    kind: Literal["hyperbolic"] = "hyperbolic"
    youngs_modulus: Annotated[Stress, Field(gt=0)]
    poisson: Annotated[float, Field(ge=0, lt=0.5)]
    yield_stress: Annotated[Stress, Field(gt=0)]
    material_length: Annotated[Length, Field(gt=0)] = 2.0
    biaxiality: Annotated[float, Field(ge=-1, le=1)] = 1.0
    transitions: bool = False

    _loading: tuple[float, float] | None = PrivateAttr(None)
    """The square of the steady stress range that stands for the loading, and its Cth."""
    _mixed: bool = PrivateAttr(False)

    def growth_constant(self, stress_range: Floats) -> Floats:
        """Cth, per cycle."""
        margin = 1 - np.sqrt(3) / 2 * stress_range / self.yield_stress * (1 - self.biaxiality)
        if np.any(margin <= 0):
            raise InputError(
                f"the hyperbolic law has no rate at a range of {mpa(np.max(stress_range)):.4g}, which yields "
                "the whole plate; check its yield_stress and biaxiality"
            )
        compliance = (1 - self.poisson**2) / self.youngs_modulus
        return (2 / 3 * compliance**4 / (self.yield_stress * margin) ** 2) ** (1 / 3) * stress_range**2

    def under(self, maxima: Floats, minima: Floats, counts: Floats) -> Self:
        ranges = np.maximum(maxima, 0.0) - np.maximum(minima, 0.0)
        # The kernel weighs a cycle by K^4; these make the sum over a pass that of Cth.
        square = (counts @ ranges**4) / (counts @ ranges**2)
        constant = square * (counts @ self.growth_constant(ranges)) / (counts @ ranges**2)
        law = self.model_copy()
        law._loading, law._mixed = (float(square), float(constant)), bool(np.ptp(ranges) > 0)
        return law

    def equation(self) -> Equation:
        if self._loading is None:
            raise InputError("the hyperbolic law has a rate only under a given loading, and none is known here")
        square, constant = self._loading
        length = self.material_length
        level = self.multiplier * constant * length
        return Equation(_rate, np.array([level, 1 / (np.pi * square * length), self.transitions]))

    @property
    def source(self) -> str:
        return assumed(
            "hyperbolic-theory",
            "The hyperbolic law is a theory, fitted to no test of this material. It is from {source}.",
            source=BEEUWKES,
        )

    def warnings(self, k_range: Floats) -> list[str]:
        note = caution(
            "hyperbolic-mean",
            "Under loads of several ranges the hyperbolic law is right only as a mean over a whole pass. It is "
            "not for single cycles, a lasting change of level, or the places of its transitions.",
        )
        return [note] if self._mixed else []


@kernel
def _rate(constants: Floats, k_range: float, ratio: float) -> float:
    relative = k_range**2 * constants[1]
    stepped, smooth = 2.0 ** np.floor(np.log2(relative)), relative / (2 * np.log(2.0))
    return constants[0] * relative * (constants[2] * stepped + (1 - constants[2]) * smooth)
