"""A crack in the middle of a plate. Its length runs from the centre line."""

import numpy as np

from crackwake.arrays import Floats
from crackwake.parts.formulas import (
    k_formula,
)
from crackwake.parts.specimen import Outline, Specimen


class CentreCrack(Specimen, kind="centre-crack"):
    tips, usual_solution = (1, -1), "secant"
    centre_crack = solid = True

    @property
    def outline(self) -> Outline:
        return Outline(self.corners_to(0.0), mirror=0.0)


@k_formula("centre-crack", "secant", (0, 0.8), "Feddersen, in Akyurek (1984), equation 2.14")
def secant(a: Floats, specimen: Specimen) -> Floats:
    return np.cos(np.pi * a / specimen.width) ** -0.5


@k_formula("centre-crack", "tangent", (0, 0.5), "Irwin, in Engle (1970), equation 9")
def tangent(a: Floats, specimen: Specimen) -> Floats:
    """It is 5% under the secant at the end of its range."""
    angle = np.pi * a / specimen.width
    return np.sqrt(np.tan(angle) / angle)


@k_formula("centre-crack", "infinite", (0, 0.2), "no width correction: Engle (1970), equation 6")
def infinite(a: Floats, specimen: Specimen) -> Floats:
    """It is 2.5% under the secant at the end of its range."""
    return np.ones_like(a)
