"""A free front in a run's files: beach marks over the stress map, fronts.csv, and fields for ParaView."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crackwake.analysis.fronts import front_stress
from crackwake.analysis.result import Result
from crackwake.arrays import Floats
from crackwake.files import write_atomically
from crackwake.growth.front.record import APPLIED, RESIDUAL, Fronts, Mark
from crackwake.growth.laws import ROOT_METRE
from crackwake.meshing.front import BACK
from crackwake.paths import front_stem
from crackwake.report.page import Section, new_figure
from crackwake.report.stress_map import draw_stress_map
from crackwake.shown_units import heading, number, scaled
from crackwake.superposition.stress import StressMap

_SHOWN = 7
_VTK_ORDER = [0, 1, 2, 3, 9, 6, 8, 7, 5, 4]


def _every(result: Result) -> dict[str, Fronts]:
    """By prediction, finished or not."""
    found = {name: life.fronts for name, life in result.predictions.items()} | result.unfinished
    return {name: fronts for name, fronts in found.items() if fronts and fronts.marks}


def _stem(result: Result, name: str) -> str:
    return front_stem(name, name == result.case.predict[0].name)


def front_tables(result: Result) -> dict[str, dict[str, Floats]]:
    return {f"{_stem(result, name)}.csv": _table(fronts) for name, fronts in _every(result).items()}


def _table(fronts: Fronts) -> dict[str, Floats]:
    marks, count = fronts.marks, len(fronts.marks[0].front.points)
    x, z = np.vstack([mark.front.points for mark in marks]).T
    return {
        "cycles": np.repeat([mark.cycles for mark in marks], count),
        "x_mm": x,
        "z_mm": z,
        "k_max_mpa_sqrt_m": np.concatenate([fronts.peak(mark) for mark in marks]) / ROOT_METRE,
        "k_applied_mpa_sqrt_m": fronts.stresses[0] * fronts.k(APPLIED).T.ravel() / ROOT_METRE,
        "k_residual_mpa_sqrt_m": fronts.k(RESIDUAL).T.ravel() / ROOT_METRE,
        "front": np.repeat(np.arange(len(marks)), count),
    }


def write_front_fields(result: Result, folder: Path) -> list[str]:
    """The fronts as lines, and the first and the last solid model, all with the same axes."""
    contents: dict[str, tuple[Any, ...]] = {}
    for name, fronts in _every(result).items():
        table, stem = _table(fronts), _stem(result, name)
        points = np.column_stack([table.pop("x_mm"), 0 * table["cycles"], table.pop("z_mm")])
        starts = np.flatnonzero(np.diff(table["front"]) == 0)
        contents[f"{stem}.vtu"] = points, [("line", np.column_stack([starts, starts + 1]))], table, {}
        for which, solid in fronts.fields.items():
            cells, on_cells = [("tetra10", solid.cells[:, _VTK_ORDER])], solid.cell_data.items()
            contents[f"fields-{which}-{stem}.vtu"] = (
                solid.points, cells, solid.point_data, {key: [values] for key, values in on_cells}
            )  # fmt: skip
    for name, parts in contents.items():
        import meshio

        with write_atomically(folder / name) as temporary:
            meshio.Mesh(*parts).write(temporary)
    return list(contents)


def front_sections(result: Result) -> list[Section]:
    sections, predictions = [], {item.name: item for item in result.case.predict}
    for name, fronts in _every(result).items():
        stress = front_stress(result, predictions[name])
        text = (
            f"K comes from {fronts.solves} solid elastic models of up to {fronts.unknowns:,} unknowns. Each line "
            "is the front after one step, and the coloured ones are those of the table. The crack's length is "
            "measured on the cracked face, or for a crack in the bore or at a countersink to its furthest point."
        )
        if through := result.predictions.get(name) and result.predictions[name].break_through_cycles:
            text += f" The front breaks through after {through:,} cycles."
        if (shut := max(mark.overlap[1] for mark in fronts.marks)) > 0.02:
            text += (
                f" At the lowest load, up to {shut:.0%} of the faces would overlap. The model has no contact, "
                "and the law is read with the K that results."
            )
        lengths = (heading(size, "mm") for size in ("length", "depth", "on the back face"))
        extremes = (heading(f"{end} Kmax", "MPa√m") for end in ("least", "greatest"))
        rows = [["cycles", *lengths, *extremes, "overlap at the highest load"]]
        for mark in _chosen(fronts):
            front, peak = mark.front, fronts.peak(mark) / ROOT_METRE
            sizes = (number(size, "mm") for size in (fronts.length(front), np.ptp(front.points[:, 1])))
            back = number(front.points[-1, 0], "mm") if front.ends[1] == BACK else ""
            peaks = (number(k, "MPa√m", ".3g") for k in (peak.min(), peak.max()))
            rows.append([f"{mark.cycles:,.0f}", *sizes, back, *peaks, f"{mark.overlap[0]:.0%}"])
        sections.append(Section(f"Crack fronts: {name}", text, rows, plot_beach_marks(fronts, stress)))
        text = "Each end holds the value from a little way inside, since K has no meaning at a free surface."
        sections.append(Section(f"K along the fronts: {name}", text, figure=_plot_k(fronts)))
    return sections


def _chosen(fronts: Fronts) -> list[Mark]:
    """A few fronts whose areas rise by even ratios."""
    sizes = np.log(np.maximum.accumulate(fronts.equal_lengths))
    places = np.abs(sizes[:, None] - np.linspace(sizes[0], sizes[-1], _SHOWN)).argmin(axis=0)
    return [fronts.marks[place] for place in np.unique([*places[:-1], len(sizes) - 1])]


def _face(fronts: Fronts) -> str:
    return "countersunk face" if fronts.marks[0].front.wall.knee else "cracked face"


def _colours(count: int) -> Floats:
    return np.asarray(colormaps["viridis"](np.linspace(0.0, 0.9, count)))


def plot_beach_marks(fronts: Fronts, stress: StressMap | None) -> Figure:
    figure, (panel,) = new_figure()
    draw_beach_marks(panel, fronts, stress)
    figure.legend(loc="outside lower center", ncols=_SHOWN, title="cycles", frameon=False)
    return figure


def draw_beach_marks(panel: Axes, fronts: Fronts, stress: StressMap | None) -> None:
    thickness, chosen = fronts.marks[0].front.thickness, _chosen(fronts)
    knee, rim = fronts.marks[0].front.wall
    reach = 1.05 * max(rim, *(mark.front.reach for mark in fronts.marks))
    depth = min(thickness, max(1.2 * fronts.marks[-1].front.points[:, 1].max(), reach / 2))
    if stress:
        draw_stress_map(panel, stress, reach, thickness)
    for mark in fronts.marks:
        panel.plot(*scaled(mark.front.points.T, "mm"), color="0.25", lw=0.5)
    for mark, colour in zip(chosen, _colours(len(chosen)), strict=True):
        panel.plot(*scaled(mark.front.points.T, "mm"), color="white", lw=3.2)
        panel.plot(*scaled(mark.front.points.T, "mm"), color=colour, lw=1.8, label=f"{mark.cycles:,.0f}")
    origin = "the hole's edge" if fronts.marks[0].front.free_bore else "the crack's middle"
    if knee:
        cone, origin = scaled(np.array([(0.0, 0.0, rim), (knee, 0.0, 0.0)]), "mm"), "the straight bore"
        panel.fill(*cone, facecolor="white", edgecolor="0.5", hatch="///", lw=0, zorder=1.9)
        panel.plot(*cone[:, ::2], color="black", lw=1.0)
    panel.set(xlim=(0, scaled(reach, "mm")), ylim=(scaled(depth, "mm"), 0))
    panel.set_aspect(1 if reach < 6 * depth else "auto")
    panel.set(xlabel=heading(f"x, from {origin}", "mm"), ylabel=heading(f"z, from the {_face(fronts)}", "mm"))
    panel.spines[:].set_visible(True)
    panel.grid(False)


def _plot_k(fronts: Fronts) -> Figure:
    stressed, chosen = bool(fronts.k(RESIDUAL).any()), _chosen(fronts)
    figure, axes = new_figure(1 + stressed)
    for mark, colour in zip(chosen, _colours(len(chosen)), strict=True):
        rows = scaled(np.array([fronts.peak(mark), mark.k[RESIDUAL]]) / ROOT_METRE, "MPa√m")
        for panel, k in zip(axes, rows, strict=False):
            panel.plot(mark.front.shares, k, color=colour, label=f"{mark.cycles:,.0f}")
    for panel, label in zip(axes, ("Kmax", "K of the residual stress"), strict=False):
        panel.set(xlabel=f"share of the front, from the {_face(fronts)}", ylabel=heading(label, "MPa√m"))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center", title="cycles", frameon=False)
    return figure
