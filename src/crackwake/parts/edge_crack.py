"""A crack at one edge of a strip whose ends are free to turn."""

import numpy as np

from crackwake.arrays import Floats
from crackwake.parts.formulas import (
    AKYUREK,
    ROOT_PI,
    TADA,
    k_formula,
    series,
)
from crackwake.parts.specimen import Outline, Specimen


class EdgeCrack(Specimen, kind="edge-crack"):
    tips, from_edge, sizes = (1,), True, ("width", "thickness")
    turns = True

    @property
    def outline(self) -> Outline:
        return Outline(self.corners_to(0.0))

    def net_ratio(self, a: Floats, transfer: float = 0.0) -> Floats:
        """A fully plastic ligament under a force that acts a / 2 from its middle."""
        return self.width / (np.hypot(a, self.width - a) - a)


@k_formula("edge-crack", "tada", (0, 0.9), TADA)
def _edge(a: Floats, specimen: Specimen) -> Floats:
    share = a / specimen.width
    angle = np.pi / 2 * share
    return (
        np.sqrt(np.tan(angle) / angle) * (0.752 + 2.02 * share + 0.37 * (1 - np.sin(angle)) ** 3) / np.cos(angle)
    )


@k_formula("edge-crack", "polynomial", (0, 0.6), AKYUREK)
def _edge_polynomial(a: Floats, specimen: Specimen) -> Floats:
    return series(a / specimen.width, 1.99, -0.41, 18.7, -38.48, 53.85) / ROOT_PI
