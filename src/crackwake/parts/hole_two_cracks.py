"""Equal cracks at both sides of a centred hole. Their length runs from the hole's edge."""

from crackwake.arrays import Floats
from crackwake.parts.formulas import (
    BOWIE,
    COURSE_NOTES,
    at_hole,
    series,
    width_term,
)
from crackwake.parts.specimen import Outline, Specimen

TWO_CRACKS_AT_HOLE = (1.0, 0.358, 1.425, -1.578, 2.156)
"""Beta of two through cracks in a wide plate, in rising powers of r / (r + c)."""
_NEWMAN_TWO = (
    "the polynomial in g2 and the width term of Newman and Raju (1984), NASA TM 85793, second-hand; times the "
    f"width factor Fww of {COURSE_NOTES}"
)


class HoleTwoCracks(Specimen, kind="hole-two-cracks"):
    tips, sizes, solid = (1, -1), ("half_width", "thickness", "hole_radius"), True

    @property
    def outline(self) -> Outline:
        return Outline(self.corners_to(-self.hole_radius), mirror=-self.hole_radius)


@at_hole("hole-two-cracks", "newman", source=_NEWMAN_TWO, largest_hole=0.5)
def _newman_two(a: Floats, specimen: Specimen) -> Floats:
    """The notes' own fit for a wide plate is 18% high at a crack of 100 radii, and has a pole at 565."""
    near, holes = 1 / (1 + a / specimen.hole_radius), specimen.width / (2 * specimen.hole_radius)
    size = (1.32 * holes - 0.14) ** -(0.98 + (0.1 * holes) ** 0.1) - 0.02
    f_ww = 1 - size * (a / specimen.ligament) ** min(holes + 2.5, 4.5)
    return series(near, *TWO_CRACKS_AT_HOLE) * width_term(specimen, a) * f_ww


@at_hole("hole-two-cracks", "bowie", source=BOWIE)
def _bowie_two(a: Floats, specimen: Specimen) -> Floats:
    return (0.9439 + 0.6865 / (0.2772 + a / specimen.hole_radius)) * width_term(specimen, a)
