"""A beam in three-point bending. Its load is the stress at the face of the uncracked beam."""

from typing import Any

from crackwake.arrays import Floats
from crackwake.notes import unsafe
from crackwake.parts.formulas import (
    AKYUREK,
    ROOT_PI,
    k_formula,
    series,
)
from crackwake.parts.specimen import Specimen


class Bend(Specimen, kind="bend"):
    tips, from_edge, sizes = (1,), True, ("width", "thickness", "span")
    fixed_height = "a bend specimen has its span"

    @property
    def in_tension(self) -> Specimen:
        return Specimen("edge-crack", self.width, self.half_height)

    def net_ratio(self, a: Floats, transfer: float = 0.0) -> Floats:
        return 2 / 3 * (self.width / (self.width - a)) ** 2  # the ligament is a plastic hinge

    def section(self, geometry: Any) -> float:
        return float(super().section(geometry) * 2 * self.width / (3 * geometry.span))

    def warnings(self, geometry: Any) -> list[str]:
        widths = geometry.span / self.width
        if abs(widths - 4) <= 0.1 or geometry.solution not in ("astm", "polynomial"):
            return []
        return [unsafe("bend-span", "The beam's K holds for a span of 4 widths, not {span:.3g}.", span=widths)]

    def sketch(self, plan: Any) -> None:
        span = plan.value("span")
        depth = self.width / span
        plan.body("Side view", (-0.06, 0), (1.06, depth), room=[(-0.15, -0.25), (1.22, depth + 0.3)])
        for centre in ((0, -0.025), (1, -0.025), (0.5, depth + 0.025)):
            plan.hole(centre, 0.025)
        plan.force((0.5, depth + 0.22), (0.5, depth + 0.05), (0.5, depth + 0.26))
        plan.crack((0.5, 0), (0, 1), span, offset=0.06)
        plan.dimension((0, -0.05), (1, -0.05), -0.08, plan.label("span"))
        plan.dimension((1.06, 0), (1.06, depth), 0.06, plan.label("width"))


@k_formula("bend", "astm", (0, 0.9), "ASTM E399's SE(B) expression, second-hand; for a span of four widths")
def _bend(a: Floats, specimen: Specimen) -> Floats:
    x = a / specimen.width
    return (1.99 - x * (1 - x) * series(x, 2.15, -3.93, 2.7)) / ((1 + 2 * x) * (1 - x) ** 1.5 * ROOT_PI)


@k_formula("bend", "polynomial", (0, 0.6), f"{AKYUREK}; for a span of four widths")
def _bend_polynomial(a: Floats, specimen: Specimen) -> Floats:
    return series(a / specimen.width, 2.9, -4.6, 21.8, -37.6, 38.7) / (1.5 * ROOT_PI)
