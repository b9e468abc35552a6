"""The fastener or bush in a hole."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pin:
    """A solid elastic pin that stays upright in its hole and is free to turn.

    Attributes
    ----------
    interference
        The pin's diameter less the hole's, in mm. Zero is a neat fit, and a negative value a clearance.
    stiffness_ratio
        The pin's Young's modulus over the plate's.
    friction
        Coulomb's coefficient between the pin and the bore.
    """

    interference: float = 0.0
    stiffness_ratio: float = 1.0
    poisson: float = 0.3
    friction: float = 0.0
