"""The points of a measured residual stress, drawn over the part's section."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from crackwake.analysis.result import Result
from crackwake.arrays import Flags, Floats
from crackwake.cases.sections.stress_points.columns import Axis
from crackwake.cases.sections.stress_points.placing import Part, Points
from crackwake.report.page import Section, new_figure
from crackwake.report.plots import X
from crackwake.shown_units import Text, heading, mm, scaled


def points_section(result: Result, points: Points, part: Part) -> Section:
    columns, frame, depth = points.columns, points.frame, points.depth
    grows = Text(
        "the crack starts at {zero:.4g}, and the column {way} as it grows", **_reading(points.x, columns.along)
    )
    rows: list[list[object]] = [
        ["what", "column", "how it is read"],
        [
            "stress across the crack's plane",
            columns.component,
            "as the key component says" if frame.component else "the only stress",
        ],
        ["along the crack", columns.along.name, grows],
    ]
    if depth and points.z is not None:
        how = Text(
            "the cracked face is at {zero:.4g}, and the column {way} with depth", **_reading(points.z, depth)
        )
        rows.append(["through the thickness", depth.name, how])
    text = f"The rows of {columns.table.path.name}, on the section of the part. Blue is compression."
    text += "" if depth else " The points are drawn at mid-thickness, and their stress holds at every depth."
    return Section("Measured residual stress", text, rows, _plot_points(result, points, part))


def _reading(ours: Floats, theirs: Axis) -> dict[str, Any]:
    """The file's coordinate where ours is zero, and which way it runs."""
    first, last = ours.argmin(), ours.argmax()
    sign = np.sign(theirs.values[last] - theirs.values[first])
    zero = round(theirs.values[last] - sign * ours[last], 9) + 0.0
    return {"zero": mm(zero), "way": "rises" if sign > 0 else "falls"}


def _plot_points(result: Result, points: Points, part: Part) -> Figure:
    """Above, the points over the part's section. Below, their stresses."""
    case, specimen = result.case, part.specimen
    thickness = case.geometry.thickness or 1.0
    reach = max((life.final_crack_mm for life in result.predictions.values()), default=case.crack.initial)
    x, stress = scaled(points.x, "mm"), scaled(points.stress, "MPa")
    z = scaled(np.full(len(x), thickness / 2) if points.z is None else points.z, "mm")
    figure, (spare,) = new_figure()
    spare.remove()
    section, values = figure.subplots(2)
    values.spines[["top", "right"]].set_visible(False)
    section.spines[["top", "right"]].set_visible(False)
    back, front = part.edges
    for ends in ((back, -2 * specimen.hole_radius), (0.0, front)) if specimen.hole_radius else ((back, front),):
        span = scaled(np.array(ends), "mm")
        section.fill_between(span, 0, scaled(thickness, "mm"), fc="0.92", ec="0.3", lw=0.8)
        values.axvspan(*span, color="0.95", zorder=0)
    size = float(np.clip(8000 / len(x), 3, 30))
    used = ~(points.masked | points.outside | points.other_side)
    peak = np.nanmax(abs(stress)) or 1.0
    colours: dict[str, Any] = {"c": stress[used], "cmap": "RdBu_r", "vmin": -peak, "vmax": peak, "ec": "0.3"}
    dots = section.scatter(x[used], z[used], size, lw=0.4 if size > 3 else 0.1, zorder=3, **colours)
    values.scatter(x[used], stress[used], size, lw=0.4, zorder=3, label=f"used: {used.sum():,}", **colours)
    unused: dict[str, tuple[Flags, dict[str, Any]]] = {
        "other side, unused": (points.other_side, {"marker": "x", "color": "0.55"}),
        "outside the metal": (points.outside, {"marker": "x", "color": "C1"}),
        "masked": (points.masked, {"marker": "+", "color": "k"}),
    }
    for name, (chosen, style) in unused.items():
        if chosen.any():
            section.scatter(
                x[chosen], z[chosen], size, lw=0.8, label=f"{name}: {chosen.sum():,}", zorder=3, **style
            )
            values.scatter(x[chosen], stress[chosen], size, lw=0.8, **style)
    values.axvspan(
        *scaled(np.array([case.crack.initial, reach]), "mm"), color="C2", alpha=0.15, label="crack growth"
    )
    values.axhline(0, color="k", lw=0.6)
    shown = np.append(points.x, [0.0, reach] if case.geometry.endless else [back, front])
    limits = scaled(np.array([shown.min(), shown.max()]) + np.array([-0.02, 0.02]) * np.ptp(shown), "mm")
    section.set(xlim=limits, ylim=scaled(np.array([1.12, -0.12]) * thickness, "mm"), xticklabels=[])
    section.set_ylabel(heading("z, depth", "mm"))
    section.yaxis.set_visible(bool(case.geometry.thickness))
    section.grid(False)
    values.set(xlim=limits, xlabel=heading(X, "mm"), ylabel=heading("stress", "MPa"))
    figure.colorbar(dots, ax=[section, values], label=heading("residual stress", "MPa"))
    figure.legend(
        loc="outside upper center",
        ncols=5,
        frameon=False,
        columnspacing=1,
        handletextpad=0.3,
        markerscale=(30 / size) ** 0.5,
    )
    return figure
