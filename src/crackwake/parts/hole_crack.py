"""One crack at a hole, which need not be centred. Its length runs from the hole's edge."""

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
from crackwake.parts.specimen import Outline, Specimen

_NEWMAN_ONE = f"Newman's fit with the width factors Fw and Fww, as {COURSE_NOTES} give them"


class HoleCrack(Specimen, kind="hole-crack"):
    tips, sizes = (1,), ("half_width", "thickness", "hole_radius")
    off_centre = solid = turns = True

    @property
    def outline(self) -> Outline:
        left = -self.hole_radius - self.far_edge
        return Outline([*self.corners_to(-self.hole_radius), (left, self.half_height), (left, 0.0)])

    def net_ratio(self, a: Floats, transfer: float = 0.0) -> Floats:
        # One edge yields in compression, over the length that puts the resultant in line with the force.
        width, offset, gap = self.width, self.width / 2 - self.near_edge, 2 * self.hole_radius + a
        moment = gap * (offset + a / 2) + transfer * offset * (width - gap)
        lever = width + 2 * np.sign(moment) * transfer * offset
        return width / (width - gap - lever + np.sqrt(lever**2 - 4 * np.abs(moment)))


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
