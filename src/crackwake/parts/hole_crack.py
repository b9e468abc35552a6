"""One crack at a hole, which need not be centred. Its length runs from the hole's edge."""

from dataclasses import replace

import numpy as np

from crackwake.arrays import Floats
from crackwake.parts.formulas import (
    BOWIE,
    COURSE_NOTES,
    SMALL_HOLE,
    at_hole,
    k_formula,
    series,
    width_term,
)
from crackwake.parts.severed_hole import SeveredHole
from crackwake.parts.specimen import Outline, Specimen

_NEWMAN_ONE = f"Newman's fit with the width factors Fw and Fww, as {COURSE_NOTES} give them"


class HoleCrack(Specimen, kind="hole-crack"):
    tips, sizes = (1,), ("half_width", "thickness", "hole_radius")
    off_centre = solid = turns = True

    @property
    def outline(self) -> Outline:
        left = -self.hole_radius - self.far_edge
        return Outline([*self.corners_to(-self.hole_radius), (left, self.half_height), (left, 0.0)])

    @property
    def flipped(self) -> "HoleCrack":
        """The same plate with its crack on the hole's other side."""
        return replace(self, edge_distance=self.edge_distance and self.far_edge)

    def severed(self, side: int) -> SeveredHole:
        """The plate with its own ligament (0) or the other (1) cut through, and a crack in the one left."""
        edge = (self if side else self.flipped).edge_distance
        return SeveredHole("severed-hole", self.width, self.half_height, self.hole_radius, edge)

    def net_ratio(self, a: Floats, transfer: float = 0.0, second: Floats | float = 0.0) -> Floats:
        """`second` is the length of a crack on the hole's other side."""
        # One edge yields in compression, over the length that puts the resultant in line with the force.
        line = (1 - transfer) * (self.near_edge - self.far_edge) / 2  # from the hole's centre
        near = self.hole_radius + a - line, self.near_edge - line
        far = self.hole_radius + second + line, self.far_edge + line
        return self.width / np.minimum(_limit_force(*near, *far), _limit_force(*far, *near))


def _limit_force(tip: Floats | float, edge: float, other_tip: Floats | float, other_edge: float) -> Floats:
    """Per unit yield stress, with the compression at `edge`. Each side's distances run outward from the force."""
    # The section's moment about the force vanishes when the stress changes sign at this distance.
    neutral = np.sqrt(np.maximum(edge**2 + tip**2 + other_edge**2 - other_tip**2, 0.0) / 2)
    return 2 * np.minimum(neutral, edge) - tip - edge + other_edge - other_tip


@k_formula("hole-crack", "tada-isida", (0, 0.8), "LaRue (2005), equations 10 and 12", SMALL_HOLE)
def tada_isida(a: Floats, specimen: Specimen) -> Floats:
    """It reads a few percent high."""
    radius, half_width = specimen.hole_radius, specimen.width / 2
    s = a / (radius + a)
    wide = (1 + 0.2 * (1 - s) + 0.3 * (1 - s) ** 6) * (2.243 - 2.64 * s + 1.352 * s**2 - 0.248 * s**3)
    share = (2 * radius + a) / (2 * half_width - a)
    return wide * np.sqrt(np.sinc(2 * share * a / half_width / np.pi) / np.cos(np.pi / 2 * share))


def one_crack_in_wide_plate(radii: Floats) -> Floats:
    """Newman's beta, for a crack so many radii long."""
    return series(1 / (1 + radii), 0.7071, 0.7548, 0.3415, 0.642, 0.9196)


@at_hole("hole-crack", "newman", source=_NEWMAN_ONE, largest_hole=0.5)
def _newman_one(a: Floats, specimen: Specimen) -> Floats:
    holes = specimen.width / (2 * specimen.hole_radius)
    base = max(2.65 - 0.24 * (2.75 - holes) ** 2, 2.275)
    f_ww = 1 - base**-holes * (a / specimen.ligament) ** (holes + 0.5)
    return one_crack_in_wide_plate(a / specimen.hole_radius) * width_term(specimen, a) * f_ww


@at_hole("hole-crack", "bowie", source=BOWIE)
def _bowie_one(a: Floats, specimen: Specimen) -> Floats:
    return (0.6762 + 0.8734 / (0.3246 + a / specimen.hole_radius)) * width_term(specimen, a)
