"""A straight lug under an axial force, with one crack across the load. Its length runs from the hole's edge."""

from typing import Any

import numpy as np

from crackwake.arrays import Floats
from crackwake.parts.specimen import Specimen

_SHEAR_ANGLE = np.radians(40)
_END_FACETS = 48


class Lug(Specimen, kind="lug"):
    """The pin takes the whole force, and the gross stress is that force / (width x thickness).

    The end is a half circle as wide as the lug, or a half ellipse if `end_distance` is under half the width.
    """

    tips, sizes = (1,), ("width", "thickness", "hole_radius", "end_distance")
    fixed_height = "a lug's shank is taken as long"

    @property
    def head(self) -> float:
        """The end distance. With none given, the end is concentric with the hole."""
        return self.end_distance or self.width / 2

    @property
    def far_end(self) -> list[tuple[float, float]]:
        rounded = min(self.head, self.width / 2)
        angles = np.linspace(np.pi, 2 * np.pi, _END_FACETS + 1)
        x, y = self.width / 2 * np.cos(angles), rounded * (1 + np.sin(angles)) - self.head
        return [
            (along, down) for along, down in zip(x.tolist(), y.tolist(), strict=True) if down < -1e-3 * rounded
        ]

    def net_ratio(self, a: Floats, transfer: float = 1.0) -> Floats:
        """That of a plate with one crack at its hole, since the pin is a hinge that takes no moment."""
        return Specimen("hole-crack", self.width, self.half_height, self.hole_radius).net_ratio(a)

    @property
    def bearing_ratio(self) -> float:
        """The bearing stress, force / (diameter x thickness), over the gross stress."""
        return self.width / (2 * self.hole_radius)

    @property
    def shear_out_ratio(self) -> float:
        """The mean shear stress over the gross stress, on two planes from the bore at 40 degrees off the axis."""
        x, y = np.transpose(self.far_end)
        end = -np.interp(self.hole_radius * np.sin(_SHEAR_ANGLE), x, y)
        return float(self.width / (2 * (end - self.hole_radius * np.cos(_SHEAR_ANGLE))))

    def sketch(self, plan: Any) -> None:
        radius, head, top = self.hole_radius / self.width, self.head / self.width, 0.75
        corners = [(0.5, top), (-0.5, top), (-0.5, 0), *np.divide(self.far_end, self.width), (0.5, 0)]
        plan.outline("Plan", corners, room=[(-0.75, -head - 0.25), (0.8, top + 0.2)])
        plan.hole((0, 0), radius, zorder=3)
        plan.force((0, 0), (0, -head - 0.15), (0.13, -head - 0.12))
        plan.crack((radius, 0), (1, 0), self.width, offset=radius + 0.05)
        plan.dimension((-0.5, top), (0.5, top), 0.08, plan.label("width"))
        plan.dimension((0, -head), (0, 0), -0.58, plan.label("end_distance", size=self.head))
