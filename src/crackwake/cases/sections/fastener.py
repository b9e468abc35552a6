"""The [fastener] table: a pin or a bush in the hole, in contact."""

from typing import Annotated

from pydantic import Field

from crackwake.cases.sections.values import Strength
from crackwake.parts.pin import Pin
from crackwake.units import Length, Parameters

USUAL_TOLERANCE = 0.025
"""In mm, a thousandth of an inch. It is assumed."""


class Fastener(Parameters):
    """`interference` is the pin's diameter less the hole's: 0 is a neat fit, and a negative one a clearance.

    `tolerance` is by how much it may differ either way.
    """

    interference: Length = 0.0
    youngs_modulus: Strength | None = None
    friction: Annotated[float, Field(ge=0, le=1)] | None = None
    tolerance: Annotated[Length, Field(ge=0)] | None = None

    def pin(self, plate_modulus: float) -> Pin:
        stiffness = (self.youngs_modulus or plate_modulus) / plate_modulus
        return Pin(self.interference, stiffness, friction=self.friction or 0.0)

    @property
    def spread(self) -> float:
        return USUAL_TOLERANCE if self.tolerance is None else self.tolerance
