"""A contour picture of the residual stress in the FE model."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from crackwake.arrays import Floats
from crackwake.fe.result import FeResult
from crackwake.report.page import new_figure
from crackwake.shown_units import current, heading, scaled

_STRESS = "stress_yy_mpa"
_RADII = 2.5
"""How far from a hole's centre the wide view reaches."""


def plot_stress_field(fe: FeResult, hole_radius: float) -> Figure | None:
    """The stress across the crack plane once the notch is cut; None if the result holds no such field."""
    fields, mesh = fe.fields.get("residual"), fe.mesh
    if not fields or _STRESS not in fields.cell_data:
        return None
    live = np.ones(len(mesh.cells), bool)
    live[mesh.cell_sets["ream"]] = live[mesh.cell_sets["notch"]] = False
    cells, stress = mesh.cells[live], fields.cell_data[_STRESS][live]
    if (peak := float(np.abs(stress).max())) < 1e-6:
        return None
    nodes = len(mesh.points)
    sums, counts = (np.bincount(cells.ravel(), weights, nodes) for weights in (stress.repeat(4), None))
    at_nodes = scaled(sums / counts.clip(1), "MPa")
    (x, y), hole_radius = scaled(mesh.points, "mm").T, scaled(hole_radius, "mm")
    triangles = np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])
    # The model is the half above the crack plane.
    whole = Triangulation(np.tile(x, 2), np.append(y, -y), np.vstack([triangles, triangles[:, ::-1] + nodes]))

    path = x[mesh.node_sets["path"]]
    centre, reach = (-hole_radius, _RADII * hole_radius) if hole_radius else (path[0], path[-1] - path[0])
    near = max(1.5 * path[0], 0.5 * hole_radius) if hole_radius else reach / 5
    wide = "Around the hole" if hole_radius else "Around the crack"
    views = {wide: (centre, reach), "At the notch": (path[0], near)}
    figure, axes = new_figure(2)
    levels = scaled(stress_levels(peak), "MPa")
    for panel, (title, (middle, half)) in zip(axes, views.items(), strict=True):
        filled = panel.tricontourf(whole, np.tile(at_nodes, 2), levels=levels, cmap="RdBu_r")
        panel.plot([0, path[0]], [0, 0], "k", lw=1)
        panel.set(xlim=(max(middle - 1.2 * half, x.min()), min(middle + 1.2 * half, x.max())), ylim=(-half, half))
        panel.set(aspect=1, title=title, xlabel=heading("x", "mm"), ylabel=heading("y", "mm"), facecolor="0.75")
        panel.grid(False)
    figure.colorbar(filled, ax=axes, label=heading("stress in the direction of the load", "MPa"))
    return figure


def stress_levels(peak: float) -> Floats:
    """Round in the units that are shown, and even about zero."""
    factor, locator = current().factor("MPa"), MaxNLocator(20, steps=[1, 2, 5], symmetric=True)
    return np.array(locator.tick_values(-peak * factor, peak * factor)) / factor
