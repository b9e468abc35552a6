"""A crack at a hole whose other ligament is cut through: an edge crack that includes the hole."""

import numpy as np

from crackwake.arrays import Floats
from crackwake.parts.specimen import Outline, Specimen


class SeveredHole(Specimen, kind="severed-hole"):
    """Its length runs from the hole's edge, and `edge_distance` is to the edge towards which it grows."""

    tips, sizes = (1,), ("half_width", "thickness", "hole_radius")
    off_centre = turns = True

    @property
    def outline(self) -> Outline:
        left = -self.hole_radius - self.far_edge
        return Outline([*self.corners_to(-self.hole_radius), (left, self.half_height), (left, 0.0)])

    def net_width(self, a: Floats) -> Floats:
        return self.ligament - a

    def net_ratio(self, a: Floats, transfer: float = 0.0) -> Floats:
        """A fully plastic ligament. The bypass load is on the plate's centre line, the pin's on the hole's."""
        arm = self.ligament + a + 2 * self.hole_radius + (1 - transfer) * (self.far_edge - self.near_edge)
        return self.width / (np.hypot(arm, self.net_width(a)) - arm)
