"""A countersunk hole in the sketch of a part: the section through its crack, and its rim on the plan."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon

from crackwake.arrays import Floats
from crackwake.meshing.front import USUAL_ELEMENTS, Front
from crackwake.report.colours import CRACK, INK, LOAD, METAL


def _outline(front: Front) -> Floats:
    """Rows of x and z around a crack: along its front, and back by the corners of the hole's wall."""
    knee, (first, last) = front.wall.knee, front.points[[0, -1], 1]
    depths = np.array([last, min(max(knee, first), last), first])
    return np.vstack([front.points, np.column_stack([front.wall.x(depths), depths])])


def countersunk_section(panel: Axes, plan: Any) -> None:
    """To scale and one unit wide, with the countersunk face on top. `plan` is the `sketch.Plan` of the part."""
    geometry, crack, view = plan.case.geometry, plan.case.crack, replace(plan, panel=panel)
    sink, specimen, thickness = geometry.countersink, geometry.specimen, geometry.thickness
    radius, (knee, rim), far = specimen.hole_radius, sink.wall, crack.origin == "far-face"
    centre = 1 - specimen.near_edge / specimen.width, 0.0
    plan.panel.add_patch(Circle(centre, (radius + rim) / specimen.width, fill=False, ec=INK, lw=0.6, zorder=3))

    half = max(radius + max(1.3 * rim, 1.6 * crack.initial), 0.9 * thickness)

    def at(x: float, z: float) -> tuple[float, float]:
        """From the hole's axis and the countersunk face."""
        return 0.5 + x / (2 * half), -z / (2 * half)

    outline = _outline(sink.first_front(crack, thickness, USUAL_ELEMENTS))
    for side, edge in ((1, specimen.near_edge), (-1, specimen.far_edge)):
        end = min(edge, half)
        corners = [(end, 0.0), (radius + rim, 0.0), (radius, knee), (radius, thickness), (end, thickness)]
        metal = np.array([at(side * x, z) for x, z in corners])
        panel.add_patch(Polygon(metal, facecolor=METAL, lw=0))
        panel.plot(*metal.T, color=INK, lw=1.2)
        panel.plot(*metal[[0, -1]].T, color=INK, lw=1.2 if end == edge else 0.6, ls="-" if end == edge else "--")
        if side in specimen.tips:
            cracked = [at(side * (radius + x), z) for x, z in outline]
            panel.add_patch(Polygon(cracked, facecolor=CRACK, alpha=0.75, lw=0, zorder=3))
    for wide, z in ((radius + rim, 0.0), (radius, knee), (radius, thickness)):
        panel.plot(*np.transpose([at(-wide, z), at(wide, z)]), color=INK, lw=0.5)

    angle = "countersink.angle" if plan.keys else f"cone of {sink.angle:g}°"
    panel.text(0.5, 0.02, angle, ha="center", va="bottom", color=INK, fontsize=10)
    diameter = plan.label("hole_diameter", size=2 * radius)
    view.dimension(at(-radius, thickness), at(radius, thickness), -0.05, diameter)
    length = plan.label("initial", "initial crack")
    view.dimension(at(radius, knee), at(radius + crack.initial, knee), 0.09 + knee / (2 * half), length)
    view.dimension(at(-half, thickness), at(-half, 0.0), -0.04, plan.label("thickness"))
    view.dimension(at(-radius, knee), at(-radius, 0.0), 0.03, "")
    x, y = at(-radius, knee / 2)
    panel.text(x + 0.045, y, plan.label("countersink.depth", "depth", knee), va="center", color=INK, fontsize=10)
    if crack.depth:
        top = thickness - crack.depth if far else knee
        view.dimension(at(half, top + crack.depth), at(half, top), 0.04, plan.label("depth", "crack depth"))
    if bending := plan.case.loading.bending_ratio:
        share, face = "bending_ratio ×" if plan.keys else f"{bending:.3g}", "far" if far else "countersunk"
        panel.text(
            0.5, 0.2, f"bending stress at the {face} face: +{share} S", ha="center", color=LOAD, fontsize=10
        )
    panel.set_title("Section through the crack", fontsize=11)
    panel.update_datalim([(-0.14, at(0.0, thickness)[1] - 0.2), (1.14, 0.28)])
