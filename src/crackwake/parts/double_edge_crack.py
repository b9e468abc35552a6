"""Equal cracks at both edges of a strip."""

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


class DoubleEdgeCrack(Specimen, kind="double-edge-crack"):
    tips, from_edge = (1, -1), True

    @property
    def outline(self) -> Outline:
        return Outline(self.corners_to(0.0), mirror=self.ligament)


@k_formula("double-edge-crack", "tada", (0, 0.9), TADA)
def _double_edge(a: Floats, specimen: Specimen) -> Floats:
    share = a / specimen.ligament
    return series(share, 1.122, -0.561, -0.205, 0.471, -0.190) / np.sqrt(1 - share)


@k_formula("double-edge-crack", "polynomial", (0, 0.7), AKYUREK)
def _double_edge_polynomial(a: Floats, specimen: Specimen) -> Floats:
    return series(a / specimen.width, 1.99, 0.76, -8.48, 27.36) / ROOT_PI
