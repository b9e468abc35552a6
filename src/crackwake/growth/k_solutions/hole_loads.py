"""The loads that go with the gross stress at a fastener: a pin's force, and bending out of the plane."""

from dataclasses import dataclass, field, replace
from math import hypot

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.k_solutions.flaws.base import Profile
from crackwake.parts import Specimen
from crackwake.parts.formulas import KSolution
from crackwake.parts.hole_crack import HoleCrack, one_crack_in_wide_plate
from crackwake.superposition.weight import WeightFunction


@dataclass(frozen=True)
class HoleLoads:
    """The loads are in proportion to the gross stress at the plate's fully loaded end.

    Attributes
    ----------
    transfer
        The share of that end's force that the pin takes; the rest bypasses the hole.
    bending
        The bending stress at the cracked face, over the gross stress.
    held
        Whether the plate's ends cannot turn, and so take the moment in its plane off the net section.
    """

    transfer: float = 0.0
    bending: float = 0.0
    held: bool = field(default=False, repr=False)  # the keys of stored fronts hold the net section already

    def pin_factor(self, weight: WeightFunction) -> Profile:
        """By crack length, a through crack's K with the pin and the bypass load, over that of the open hole."""
        assert weight.pin is not None
        return tabled(weight.a, 1 - self.transfer + self.transfer * weight.pin[0] / weight.beta)

    def reversed_pin(self, weight: WeightFunction) -> Profile:
        """By crack length, the K of a compression over that of an equal tension; -1 with no pin load."""
        assert weight.pin is not None
        bypass, (forward, backward) = (1 - self.transfer) * weight.beta, self.transfer * weight.pin
        return tabled(weight.a, (backward - bypass) / (forward + bypass))

    def on_through_crack(self, solution: KSolution, pin_factor: Profile, longest: float) -> KSolution:
        """An open hole's solution with the pin load, known up to `longest`, and the bending taken as tension."""
        if not (self.transfer or self.bending):
            return solution
        pin = "; the pin load is from the elastic finite-element model" if self.transfer else ""
        return replace(
            solution,
            beta=lambda a: solution.beta(a) * (pin_factor(a) + self.bending),
            longest=min(solution.longest, longest),
            source=solution.source + pin,
        )

    def net_ratio(self, specimen: Specimen, a: Floats, second: Floats | None = None) -> Floats:
        """The yield stress that the section needs per unit gross stress. It carries the whole force.

        `second` is the length of a crack on the hole's other side.
        A rectangle is fully plastic when (force / its limit)^2 + moment / its limit = 1.
        """
        if self.held:
            in_plane = Specimen.net_ratio(specimen, a if second is None else a + second)
        elif isinstance(specimen, HoleCrack) and second is not None:
            in_plane = specimen.net_ratio(a, self.transfer, second)
        else:
            in_plane = specimen.net_ratio(a, self.transfer)
        return in_plane * (self.bending / 3 + hypot(1, self.bending / 3))


def edge_factor(weight: WeightFunction, hole_radius: float) -> Profile:
    """By crack length, the K of one through crack at an open hole in this plate, over that in a wide one."""
    return tabled(weight.a, weight.beta / one_crack_in_wide_plate(weight.a / hole_radius))


def tabled(lengths: Floats, values: Floats) -> Profile:
    return lambda a: np.interp(a, lengths, values)
