"""The counterparts of the thesis's figures. Where the mesh matters, each has a panel for each mesh."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.arrays import Floats
from crackwake.cases.reading import change_case
from crackwake.cases.schema import Case
from crackwake.materials.library import ALLOYS, rate_curves
from crackwake.report.curves import Panel, plot_panels
from crackwake.report.page import Section
from crackwake.report.plots import OPENING, plot_mesh
from crackwake.shown_units import heading, joined, mm, mpa, scaled
from crackwake.validation.thesis import centre_crack, measures
from crackwake.validation.thesis.measures import fe_of, finite_life, opening
from crackwake.validation.thesis.runs import (
    A2_30,
    A2_31,
    COARSEST,
    EXPANDED,
    FINEST,
    FREE,
    LIU,
    MIL,
    NASGRO,
    PLAIN,
    PREDICTIONS,
    SLOTTED,
    SMALL_REAM,
    UNSLOTTED,
    Series,
)
from crackwake.validation.thesis.verdicts import FINE_MESH, Reproduction

type Lines = Mapping[str, tuple[Floats, Floats]]

_NO_TESTS = "The measured points were lost with the figure."
_RATE, _RANGE, _LENGTH = ("da/dN", "mm/cycle"), ("ΔK", "MPa√m"), ("crack length", "mm")
_CYCLES = ("thousands of cycles", "")
_LOGS = {"xscale": "log", "yscale": "log"}
_SHORT_GROWTH = 3.0  # mm; the stored profile nearest to this stands for the short crack


def figure_sections(found: Reproduction) -> Iterator[Section]:
    yield from _inputs(found)
    yield from _overload(found)
    yield from _expansion(found)
    text = "Both measures of A2-30, on the thesis's three meshes and on any fine ones."
    yield Section("Figure 5-14: opening stress and element size", text, figure=_mesh_study(found))


def _inputs(found: Reproduction) -> Iterator[Section]:
    text = f"{ALLOYS['2024-T351'].source}."
    figure = _stress_strain({"2024-T351": found.thesis[A2_30]})
    yield Section("Figure 2-2: stress and strain of 2024-T351", text, figure=figure)
    text = "The fitted curves of the thesis's appendices C and D, between their outer knots."
    yield Section("Figure 2-3: growth rates of 2024-T351", text, figure=_rates("2024-T351"))
    material = found.thesis[EXPANDED].case.material
    runs = {"as bundled": found.thesis[EXPANDED]} | {
        label: series[EXPANDED]
        for label, series in found.variants.items()
        if series[EXPANDED].case.material != material
    }
    source = joined(["As bundled:", *material.assumptions, "The others are those of the table of assumptions."])
    yield Section("Figure 2-4: stress and strain of 7075-T6", source, figure=_stress_strain(runs))
    yield Section("Figure 2-5: growth rates of 7075-T6", text, figure=_rates("7075-T6"))
    for half, series in found.halves.items():
        fe = fe_of(series[A2_30])
        text = f"{len(fe.mesh.cells):,} elements and {len(fe.mesh.points):,} nodes; LaRue had 6,529 and 6,687."
        yield Section(f"Figure 3-1: the model of A2-30, {half}", text, figure=plot_mesh(fe.mesh))


def _overload(found: Reproduction) -> Iterator[Section]:
    yield Section("Figure 5-1: residual stress of the overload", figure=_residual(found, A2_30, 10.0))
    yield Section("Figure 5-2 (a): opening stress of A2-30", figure=_openings(found, A2_30))
    text = "a2-31-free is the same specimen without its overload."
    yield Section("Figure 5-2 (b): opening stress of A2-31", text, figure=_openings(found, A2_31, FREE))
    yield Section("Figure 5-3: growth in A2-30", _NO_TESTS, figure=_growth(found, A2_30, NASGRO, LIU, SLOTTED))
    yield Section("Figure 5-4: growth in A2-31", _NO_TESTS, figure=_growth(found, A2_31, NASGRO, LIU, SLOTTED))
    text = (
        f"Sop/Smax = {centre_crack.OPENING}, with no FE model. Liu's R = 0.1 curve came from these tests, and "
        "stands in for them. Their stress and crack lengths were lost, so those on the left are ASSUMED; the "
        "rates on the right need neither."
    )
    yield Section("Figure 5-5: the centre crack", text, figure=_centre_crack(found.thesis[FREE].case))
    figure = _growth(found, A2_30, SLOTTED, UNSLOTTED)
    yield Section("Figure 5-6: slotted and unslotted stress in A2-30", _NO_TESTS, figure=figure)
    text = "One face as the stress rises from minimum to maximum. The thesis does not give its crack lengths."
    yield Section("Figure 5-7: a short crack in A2-31", text, figure=_profiles(found, _SHORT_GROWTH))
    yield Section("Figure 5-8: a long crack in A2-31", text, figure=_profiles(found, np.inf))


def _expansion(found: Reproduction) -> Iterator[Section]:
    text = (
        "This and the next four figures rest on the choice of stress-strain curve: see the table of assumptions."
    )
    yield Section("Figure 5-9: residual stress of cold expansion", text, figure=_residual(found, EXPANDED, 6.0))
    figure = _openings(found, EXPANDED, PLAIN, SMALL_REAM)
    yield Section(
        "Figure 5-10: opening stress in 7075-T6", "At 1, the crack is shut at maximum load.", figure=figure
    )
    figure = _growth(found, EXPANDED, NASGRO, MIL, SLOTTED)
    yield Section("Figure 5-11: growth from the expanded hole", _NO_TESTS, figure=figure)
    figure = _growth(found, PLAIN, NASGRO, MIL, SLOTTED)
    yield Section("Figure 5-12: growth from the plain hole", _NO_TESTS, figure=figure)
    figure = _growth(found, EXPANDED, SLOTTED, UNSLOTTED)
    yield Section("Figure 5-13: slotted and unslotted stress at the expanded hole", _NO_TESTS, figure=figure)


def _plot(panels: Sequence[Panel], x: tuple[str, str], y: tuple[str, str]) -> Figure:
    """Each axis is a name and the unit of its data."""
    x_label, y_label = (heading(name, unit) if unit else name for name, unit in (x, y))
    return plot_panels([_scaled(panel, x[1], y[1]) for panel in panels], x_label, y_label)


def _scaled(panel: Panel, x_unit: str, y_unit: str) -> Panel:
    lines = {label: (scaled(x, x_unit), scaled(y, y_unit)) for label, (x, y) in panel.lines.items()}
    return Panel(panel.title, lines, panel.settings)


def _panels(found: Reproduction, names: Sequence[str], lines: Callable[[Series], Lines]) -> list[Panel]:
    """A panel for each mesh. `names` are the runs whose opening stress the panels rest on."""
    panels = []
    for half, series in found.halves.items():
        title = half
        if names:
            title += f", {series[names[0]].case.fe.opening.replace('-', ' ')}"
        if names and half == FINE_MESH:
            title += ": not converged" if set(names) & set(found.unconverged) else ": converged"
        panels.append(Panel(title, lines(series)))
    return panels


def _stress_strain(runs: Mapping[str, Result]) -> Figure:
    lines = {}
    for label, run in runs.items():
        material = run.case.material.plasticity()
        plastic = np.linspace(0.0, 0.04, 800)
        stress = np.array([material.flow_stress(strain) for strain in plastic])
        lines[label] = np.append(0.0, plastic + stress / material.youngs_modulus), np.append(0.0, stress)
    return _plot([Panel("", lines, {"xlim": (0, 0.04), "ylim": (0, None)})], ("strain", ""), ("stress", "MPa"))


def _rates(alloy: str) -> Figure:
    knots = {name: centre_crack.knots(name) for name in rate_curves() if name.startswith(alloy)}
    lines = {name: (k_range, centre_crack.rate(name, k_range)) for name, k_range in knots.items()}
    return _plot([Panel("", lines, _LOGS)], _RANGE, _RATE)


def _residual(found: Reproduction, name: str, reach: float) -> Figure:
    def lines(series: Series) -> Lines:
        stages = measures.stages(series[name])
        return {f"after {stage}": (at.x[at.x <= reach], at.stress[at.x <= reach]) for stage, at in stages.items()}

    return _plot(_panels(found, (), lines), ("distance from the final hole", "mm"), ("residual stress", "MPa"))


def _openings(found: Reproduction, *names: str) -> Figure:
    panels = _panels(found, names, lambda series: {name: opening(series[name]) for name in names})
    return _plot(panels, _LENGTH, (OPENING, ""))


def _growth(found: Reproduction, name: str, *predictions: str) -> Figure:
    def lines(series: Series) -> Lines:
        lives = {PREDICTIONS[item]: series[name].predictions[item] for item in predictions}
        # A crack that stops is drawn as far as the others go, or else to a million cycles.
        reach = max(filter(None, map(finite_life, lives.values())), default=1e6)
        drawn = {}
        for label, life in lives.items():
            cycles, a = life.history["cycles"], life.history["a_mm"]
            if finite_life(life) is None:
                label += f" ({measures.life_text(life)})"
                shown = np.append(cycles[cycles < reach], reach)
                cycles, a = shown, np.interp(shown, cycles, a)
            drawn[label] = cycles / 1000, a
        return drawn

    closure = [name] if NASGRO in predictions else []
    return _plot(_panels(found, closure, lines), _CYCLES, _LENGTH)


def _profiles(found: Reproduction, growth: float) -> Figure:
    def lines(series: Series) -> Lines:
        case = series[A2_31].case
        wanted = min(case.crack.initial + growth, case.final_crack)
        profile = min(fe_of(series[A2_31]).profiles, key=lambda item: abs(item.crack_length - wanted))
        shown = np.unique(np.linspace(0, len(profile.stresses) - 1, 7).round().astype(int))
        pairs = zip(profile.stresses[shown], profile.half_openings[shown], strict=True)
        return {f"{mpa(stress):.0f}": (profile.x, 1000 * half) for stress, half in pairs}

    return _plot(_panels(found, (), lines), ("distance from the hole", "mm"), ("half opening", "µm"))


def _centre_crack(case: Case) -> Figure:
    closure = {"kind": "constant-closure", "opening": centre_crack.OPENING}
    k_range, rates = centre_crack.rates()
    predict = [
        {"name": str(index), "method": "analytic", "law": {"name": curve}}
        | ({} if curve == centre_crack.TESTS else {"interaction": closure})
        for index, curve in enumerate(rates)
    ]
    changes = {
        "geometry": {"kind": "centre-crack", "half_width": "76.2 mm", "thickness": "6.35 mm"},
        "crack": {"initial": "4 mm", "final": "30 mm"},
        "loading.max": "70 MPa",
        "predict": predict,
    }
    lives = predict_lives(change_case(case, changes), None).predictions.values()
    growth = {
        curve: (life.history["cycles"] / 1000, life.history["a_mm"])
        for curve, life in zip(rates, lives, strict=True)
    }
    left = Panel(f"assumed: half width {mm(76.2):g}, maximum stress {mpa(70):.3g}", growth)
    right = Panel("any centre crack at R = 0.1", {c: (k_range, y) for c, y in rates.items()}, {"yscale": "log"})
    panels = [_scaled(left, "", "mm"), _scaled(right, _RANGE[1], _RATE[1])]
    figure = plot_panels(panels, _CYCLES[0], heading("half crack length", "mm"), same_scale=False)
    figure.axes[1].set(xlabel=f"applied {heading(*_RANGE)}", ylabel=heading(*_RATE))
    return figure


def _mesh_study(found: Reproduction) -> Figure:
    runs = [found.thesis[name] for name in (COARSEST, A2_30, FINEST)]
    labelled = {f"{mm(run.case.fe.element_size or 0):.4g}": run for run in runs}
    if found.fine:
        labelled["twice the fine size"] = found.coarser[A2_30]
        labelled[f"fine: {found.state(A2_30)}"] = found.fine[A2_30]
    panels = [
        Panel(measure.replace("-", " "), {label: opening(run, measure) for label, run in labelled.items()})
        for measure in ("last-contact", "contact-stress")
    ]
    return _plot(panels, _LENGTH, (OPENING, ""))
