"""ASTM E647's compact specimen. Its width and crack run from the load line, and its load is force / section."""

from typing import Any, Literal

import numpy as np

from crackwake.arrays import Floats
from crackwake.parts.formulas import (
    AKYUREK,
    ROOT_PI,
    k_formula,
    series,
)
from crackwake.parts.specimen import Outline, Specimen

_PIN_HEIGHT, _PIN_RADIUS = 0.275, 0.125  # widths


class Compact(Specimen, kind="compact"):
    tips, from_edge, sizes = (1,), True, ("width", "thickness")
    height, fixed_height = 0.6, "a compact specimen has the standard 0.6 of its width"

    @property
    def mouth(self) -> float:
        return -self.width / 4

    @property
    def outline(self) -> Outline:
        return Outline(self.corners_to(self.mouth), pin=(_PIN_HEIGHT * self.width, _PIN_RADIUS * self.width))

    def net_ratio(self, a: Floats, transfer: float = 0.0) -> Floats:
        """A fully plastic ligament under a force that acts `arm` from its middle."""
        arm = a + (left := self.width - a) / 2
        return self.width / (np.hypot(2 * arm, left) - 2 * arm)

    def sketch(self, plan: Any) -> None:
        plan.body("Plan", (-0.25, -0.6), (1, 0.6), room=[(-0.35, -0.8), (1.1, 0.65)], axis=0)
        for side in (1, -1):
            plan.hole((0, _PIN_HEIGHT * side), _PIN_RADIUS)
            plan.force((0, _PIN_HEIGHT * side), (0, 0.55 * side), (0.11, 0.5) if side > 0 else None)
        plan.crack((0, 0), (1, 0), self.width, offset=0.07)
        plan.dimension((0, -0.6), (1, -0.6), -0.08, plan.label("width"))


@k_formula("compact", "astm", (0.2, 0.9), "ASTM E647's C(T) expression, as easigrow quotes it")
def compact_astm(a: Floats, specimen: Specimen) -> Floats:
    x = a / specimen.width
    return (2 + x) * series(x, 0.886, 4.64, -13.32, 14.72, -5.6) / ((1 - x) ** 1.5 * np.sqrt(np.pi * x))


@k_formula("compact", "polynomial", (0.3, 0.7), AKYUREK)
def _compact_polynomial(a: Floats, specimen: Specimen) -> Floats:
    return series(a / specimen.width, 29.6, -185.5, 655.7, -1017.0, 638.9) / ROOT_PI


DataSpecimen = Literal["centre-crack", "compact"]
"""Those on which rate data can be reduced."""
COMPACT_TEST = Specimen("compact", 30.0, 18.0)
"""For baselines, whose crack is 10 mm long. Most cycles of a standard test pass near a third of the width."""
COMPACT_BETA = 5.985
"""K / (stress sqrt(pi a)) of that crack, by ASTM E647's formula."""
