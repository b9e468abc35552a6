"""The residual stress over the plane of the crack: its pictures and its files."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from crackwake.analysis.result import Result
from crackwake.arrays import Floats
from crackwake.cases.sections.residual import ColdExpansion, StressTable
from crackwake.files import write_atomically
from crackwake.meshing.disc import grid_cells
from crackwake.meshing.mesh import Mesh
from crackwake.report.page import Section, new_figure
from crackwake.report.plots import STRESS, X
from crackwake.report.stress_field import stress_levels
from crackwake.report.stress_points import points_section
from crackwake.shown_units import heading, mm, number, scaled
from crackwake.superposition.stress import StressMap

_RADII = 3.0
"""How far from a hole's edge the pictures reach."""


def draw_stress_map(axes: Axes, field: StressMap, reach: float, thickness: float) -> None:
    """Filled contours up to x = `reach` (mm), with the cracked face at the top, and their colour bar."""
    x = np.unique(np.clip([*field.x, reach], max(field.x[0], 0.0), min(field.x[-1], reach)))
    z = np.unique(np.clip([0.0, *field.z, thickness], 0.0, thickness))
    stress = field(x, z[:, None])
    if len(x) > 1 and (peak := float(np.abs(stress).max())):
        values, levels = scaled(stress, "MPa"), scaled(stress_levels(peak), "MPa")
        filled = axes.contourf(scaled(x, "mm"), scaled(z, "mm"), values, levels=levels, cmap="RdBu_r")
        axes.figure.colorbar(filled, ax=axes, label=heading("residual stress", "MPa"))
    axes.set(xlim=(0, scaled(reach, "mm")), ylim=(scaled(thickness, "mm"), 0))
    axes.set(xlabel=heading(X, "mm"), ylabel=heading("z, depth from the cracked face", "mm"))
    axes.grid(False)


def stress_map_sections(result: Result) -> list[Section]:
    thickness = result.case.geometry.thickness
    read = [step.read(thickness).points for step in result.case.residual if isinstance(step, StressTable)]
    measured = [points_section(result, points, points.part) for points in read if points and points.part]
    return [*_depth_sections(result), *measured]


def _depth_sections(result: Result) -> list[Section]:
    case, step, field = result.case, result.step_with_depth, result.residual_map()
    if not (step and field and (thickness := case.geometry.thickness)):
        return []
    faces = ["cracked face", "other face"]
    text = "This is the stress before there is any crack or notch. Blue is compression."
    if isinstance(step, ColdExpansion):
        faces = ["exit face", "entry face"] if case.crack.face == "exit" else ["entry face", "exit face"]
        text += f" The mandrel's {faces[0]} is at the top."
        text += f" These sizes are ASSUMED: {step.assumed_sizes}." if step.assumed_tooling else ""
    rule = step.through_thickness or "mean"
    straight = rule if case.geometry.free_front else f"{rule}, for a through crack"
    profiles = {
        faces[0]: field.at_depth(0.0),
        "middle": field.at_depth(thickness / 2),
        faces[1]: field.at_depth(thickness),
        straight: field.through(thickness, rule),
    }
    reach = float(field.x[-1]) if field.x[-1] > 0 else case.final_crack
    if radius := case.geometry.hole_radius:
        reach = min(reach, _RADII * radius)
    figure, (contours, lines) = new_figure(2)
    draw_stress_map(contours, field, reach, thickness)
    places = np.array([max(float(field.x[0]), 0.0), case.crack.initial])
    columns = [*(f"stress at x = {mm(x):.4g}" for x in places), "lowest stress"]
    rows = [["depth", *(heading(column, "MPa") for column in columns)]]
    for (name, profile), style in zip(profiles.items(), ("-", "-", "-", "k--"), strict=True):
        lines.plot(scaled(profile.x, "mm"), scaled(profile.stress, "MPa"), style, label=name)
        rows.append([name, *(number(value, "MPa", ".0f") for value in (*profile(places), profile.stress.min()))])
    lines.axhline(0, color="k", lw=0.6)
    lines.set(xlim=contours.get_xlim(), xlabel=heading(X, "mm"), ylabel=heading(STRESS, "MPa"))
    lines.legend()
    return [Section("Residual stress through the thickness", text, rows, figure)]


def stress_map_table(result: Result) -> dict[str, Floats] | None:
    """The columns of residual-map.csv, which a [[residual]] table reads back."""
    if not (field := result.residual_map()) or not field.varies_with_depth:
        return None
    x, z = np.meshgrid(field.x, field.z, indexing="ij")
    return {"x_mm": x.ravel(), "z_mm": z.ravel(), "stress_mpa": field.stress.ravel()}


def write_stress_map_fields(result: Result, folder: Path) -> list[str]:
    """For ParaView: the map, with x across and z along the second axis, and the section of a pulled disc."""
    if not (table := stress_map_table(result)):
        return []
    points = np.column_stack([table["x_mm"], table["z_mm"]])
    nodes = np.arange(len(points)).reshape(-1, len(np.unique(table["z_mm"])))
    contents: dict[str, tuple[Mesh, dict[str, Floats], dict[str, Floats]]] = {
        "residual-map.vtu": (Mesh(points, grid_cells(nodes), {}, {}), {"stress_mpa": table["stress_mpa"]}, {})
    }
    if pulled := result.fe and result.fe.pulled:
        contents["fields-pull.vtu"] = (pulled.mesh, pulled.point_data, pulled.cell_data)
    for name, (mesh, point_data, cell_data) in contents.items():
        with write_atomically(folder / name) as temporary:
            mesh.write(temporary, point_data, cell_data)
    return list(contents)
