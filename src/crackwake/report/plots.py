"""The plots of a run."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from crackwake.arrays import Floats
from crackwake.fe.result import Profile
from crackwake.growth.integrator import Life
from crackwake.meshing.mesh import Mesh
from crackwake.released import names_from
from crackwake.report.page import new_figure
from crackwake.report.scales import span_cycles, use_log_scale
from crackwake.shown_units import heading, mm, mpa, scaled
from crackwake.statistics.rates import secant_rates
from crackwake.superposition.stress import CrackPlaneStress

__getattr__ = names_from("retired")
OPENING = "opening stress / maximum stress"
X, STRESS = "x, on the scale of crack length", "stress across the crack plane"
MEASURES = ("last_contact", "contact_stress", "compliance_offset")
TIPS = {"surface": "at the surface", "depth": "at the deepest point"}
_K_RESIDUAL = "k_residual_mpa_sqrt_m"


def plot_mesh(mesh: Mesh) -> Figure:
    figure, axes = new_figure(2)
    colours = np.full(len(mesh.cells), "#eef1f5")
    colours[mesh.cell_sets["ream"]], colours[mesh.cell_sets["notch"]] = "#ffd9a0", "#f59a9a"
    points = scaled(mesh.points, "mm")
    path = points[mesh.node_sets["path"], 0]
    left = points[mesh.node_sets["bore"], 0].min(initial=min(0.0, points[0, 0]))
    margin, zoom = 0.1 * (path[-1] - left), 14 * (path[1] - path[0])
    views = {"Crack path": (left - margin, path[-1] + margin), "Notch root": (path[0] - zoom, path[0] + zoom)}
    for panel, (title, (low, high)) in zip(axes, views.items(), strict=True):
        cells = PolyCollection(list(points[mesh.cells]), facecolors=colours, edgecolors="#44506a", lw=0.25)
        panel.add_collection(cells)
        panel.set(xlim=(low, high), ylim=(0, 0.75 * (high - low)), aspect=1, title=title)
        panel.set(xlabel=heading("x", "mm"), ylabel=heading("y", "mm"))
        panel.grid(False)
    return figure


def plot_residual_stress(stages: Mapping[str, CrackPlaneStress], reach: float) -> Figure:
    figure, (panel,) = new_figure()
    for name, stage in stages.items():
        panel.plot(scaled(stage.x, "mm"), scaled(stage.stress, "MPa"), label=name)
    panel.axhline(0, color="k", lw=0.6)
    panel.set_xlim(scaled(min(stage.x[0] for stage in stages.values()), "mm"), scaled(reach, "mm"))
    panel.set(xlabel=heading(X, "mm"), ylabel=heading(STRESS, "MPa"))
    panel.legend()
    return figure


def plot_k(table: Mapping[str, Floats]) -> Figure:
    """`table` has the columns of k.csv."""
    a, flawed = scaled(table["a_mm"], "mm"), "through_beta" in table
    stressed = bool(np.any(np.nan_to_num(table[_K_RESIDUAL])))
    figure, axes = new_figure(1 + stressed)
    beta, residual = axes[0], axes[-1]
    beta.plot(a, table["beta"], label="this crack")
    beta.set(xlabel=heading("crack length", "mm"), ylabel="β = K / (S √(πa))")
    if flawed:
        beta.plot(a, table["through_beta"], "k:", lw=1, label="a through crack")
        beta.legend()
    if not stressed:
        return figure
    labels = {_K_RESIDUAL: "this crack" if flawed else "unslotted", "k_residual_slotted_mpa_sqrt_m": "slotted"}
    labels |= {f"relaxed_{_K_RESIDUAL}": "relaxed", f"relaxed_slotted_{_K_RESIDUAL}": "slotted, relaxed"}
    for column, values in table.items():
        if column in labels:
            residual.plot(a, scaled(values, "MPa√m"), label=labels[column])
        elif column.startswith("scaled_"):
            name = column.removeprefix("scaled_").removesuffix(f"_{_K_RESIDUAL}")
            residual.plot(a, scaled(values, "MPa√m"), "--", label=f"{name}: scaled")
    if flawed:
        residual.plot(a, scaled(table[f"through_{_K_RESIDUAL}"], "MPa√m"), "k:", lw=1, label="a through crack")
    residual.set(xlabel=heading("crack length", "mm"), ylabel=heading("K of the residual stress", "MPa√m"))
    residual.legend()
    return figure


def plot_flaw(lives: Mapping[str, Life], betas: Mapping[str, Floats]) -> Figure:
    """`betas` has a row for each tip, along each life's history, and goes with that tip's own size."""
    figure, (depth, beta) = new_figure(2)
    for name, life in lives.items():
        (line,) = depth.plot(*(scaled(life.history[key], "mm") for key in ("a_mm", "depth_mm")), label=name)
        _plot_tips(beta, life.history["a_mm"], betas[name], line.get_color())
    depth.set(xlabel=heading("crack length", "mm"), ylabel=heading("crack depth", "mm"), ylim=(0, None))
    depth.legend()
    beta.set(xlabel=heading("crack length", "mm"), ylabel="β = K / (S √(π × the tip's size))")
    return figure


def plot_tips(lives: Mapping[str, Life]) -> Figure:
    """The range and the rate of each tip of a part-through crack, in the colours of `plot_flaw`."""
    figure, (k_range, rate) = new_figure(2)
    for index, life in enumerate(lives.values()):
        for panel, key, unit in ((k_range, "dk_mpa_sqrt_m", "MPa√m"), (rate, "rate_mm_per_cycle", "mm/cycle")):
            rows = [life.history[f"{tip}_{key}"] for tip in TIPS if f"{tip}_{key}" in life.history]
            _plot_tips(panel, life.history["a_mm"], scaled(np.maximum(rows, 1e-12), unit), f"C{index}")
    k_range.set(xlabel=heading("crack length", "mm"), ylabel=heading("largest ΔK", "MPa√m"))
    rate.set(xlabel=heading("crack length", "mm"), ylabel=heading("mean rate", "mm/cycle"))
    use_log_scale(rate, "y")
    return figure


def _plot_tips(panel: Axes, a: Floats, rows: Floats, colour: Any) -> None:
    for row, style in zip(rows, ("-", "--"), strict=False):
        panel.plot(scaled(a, "mm"), row, style, color=colour)
    panel.legend(panel.lines[: len(rows)], list(TIPS.values())[-len(rows) :])


def plot_opening(opening: Mapping[str, list]) -> Figure:
    figure, (stress, zones) = new_figure(2)
    a = scaled(np.array(opening["a_mm"]), "mm")
    for measure in MEASURES:
        if measure in opening:
            stress.plot(a, opening[measure], label=measure.replace("_", " "))
    remote = np.isin(opening.get("last_contact_at", []), ["mouth", "wake"])
    if remote.any():
        last = np.array(opening["last_contact"])
        stress.plot(a[remote], last[remote], "k.", ms=3, label="last contact is not at the tip")
    stress.set(xlabel=heading("crack length", "mm"), ylabel=OPENING)
    stress.legend()
    for zone in ("forward", "reversed"):
        zones.step(a, opening[f"{zone}_zone_elements"], where="mid", label=f"{zone} plastic zone")
    zones.set(xlabel=heading("crack length", "mm"), ylabel="elements that yield ahead of the tip", ylim=(0, None))
    zones.legend()
    return figure


def plot_profiles(profiles: Sequence[Profile]) -> Figure:
    figure, axes = new_figure(len(profiles))
    for panel, profile in zip(axes, profiles, strict=True):
        shown = np.unique(np.linspace(0, len(profile.stresses) - 1, 7).round().astype(int))
        for index, colour in zip(shown, colormaps["viridis"](np.linspace(0, 0.9, len(shown))), strict=True):
            x, opening = scaled(profile.x, "mm"), scaled(1000 * profile.half_openings[index], "µm")
            panel.plot(x, opening, color=colour, label=f"{mpa(profile.stresses[index]):.0f}")
        panel.set(xlabel=heading("x", "mm"), ylabel=heading("half opening", "µm"))
        panel.set_title(f"a = {mm(profile.crack_length):.3g}")
        panel.legend(fontsize=7, loc="upper right")
    return figure


def plot_growth(lives: Mapping[str, Life], tests: Mapping[str, tuple[Floats, Floats]]) -> Figure:
    """`tests` holds the cycles and crack lengths of measured curves."""
    figure, (length, rate) = new_figure(2)
    growing = [life.cycles for life in lives.values() if life.end != "arrest"]
    few = len(tests) <= 4
    for index, (name, (cycles, sizes)) in enumerate(tests.items()):
        a, marker, size = scaled(sizes, "mm"), "os^v"[index % 4], 3 if few else 1
        label = name if few else None if index else f"{len(tests)} tests"
        length.plot(cycles, a, marker, color="0.45", ms=size, label=label)
        rate.plot(*secant_rates(cycles, a), marker, color="0.45", ms=size)
        growing.append(int(cycles[-1]))
    for name, life in lives.items():
        a, rates = scaled(life.history["a_mm"], "mm"), np.maximum(life.history["rate_mm_per_cycle"], 1e-12)
        label = f"{name} (arrest)" if life.end == "arrest" else name
        length.plot(life.history["cycles"], a, label=label)
        jumps = [change.line for change in life.changes if a[change.line] > 1.01 * a[change.line - 1]]
        rate.plot(np.insert(a, jumps, np.nan), np.insert(scaled(rates, "mm/cycle"), jumps, np.nan))
    span_cycles(length, growing)
    length.set(xlabel="cycles", ylabel=heading("crack length", "mm"))
    figure.legend(loc="outside lower center", ncols=3, fontsize=9, frameon=False)
    rate.set(xlabel=heading("crack length", "mm"), ylabel=heading("da/dN", "mm/cycle"))
    use_log_scale(rate, "y")
    return figure
