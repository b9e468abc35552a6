"""The [fastener] table: a pin or a bush in the hole, in contact."""

from typing import Annotated, Self

from pydantic import Field

from crackwake.cases.sections.values import Strength
from crackwake.parts.pin import Pin
from crackwake.units import Length, Parameters

USUAL_TOLERANCE, USUAL_CLEARANCE, USUAL_FRICTION = 0.025, 0.01, 0.3
"""All are assumed. The first is in mm, and the second a share of the diameter."""


class Fastener(Parameters):
    """`interference` is the pin's diameter less the hole's: 0 is a neat fit, and a negative one a clearance.

    `tolerance` is by how much it may differ either way.
    """

    interference: Length | None = None
    youngs_modulus: Strength | None = None
    friction: Annotated[float, Field(ge=0, le=1)] | None = None
    tolerance: Annotated[Length, Field(ge=0)] | None = None

    def pin(self, plate_modulus: float) -> Pin:
        stiffness = (self.youngs_modulus or plate_modulus) / plate_modulus
        return Pin(self.fit, stiffness, friction=self.friction or 0.0)

    @property
    def fit(self) -> float:
        return self.interference or 0.0

    def completed(self, diameter: float, loaded: bool) -> Self:
        """With the fit and the friction that give the higher K, where they are not given."""
        fit = -USUAL_CLEARANCE * diameter if self.interference is None else self.interference
        friction = USUAL_FRICTION * (loaded and fit <= 0) if self.friction is None else self.friction
        return self.model_copy(update={"interference": fit, "friction": friction})

    @property
    def spread(self) -> float:
        return USUAL_TOLERANCE if self.tolerance is None else self.tolerance
