"""The section of a run's report on residual strength, and the marks that it puts on the growth curve."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from crackwake.analysis.result import Result
from crackwake.growth.tolerance import Tolerance
from crackwake.report.answer import leading
from crackwake.report.page import Section, new_figure
from crackwake.report.scales import span_cycles
from crackwake.shown_units import heading, number, scaled

_ROWS = 8
_MARK = "#b3261e"


def strength_sections(result: Result, plotted: bool = True) -> list[Section]:
    """None where nothing sets a strength. The table is of the leading prediction, if that has one."""
    known = {
        name: life.tolerance
        for name, life in result.predictions.items()
        if life.tolerance and np.isfinite(life.tolerance.strength["strength_mpa"]).any()
    }
    if not known:
        return []
    first = known[name := leading(result) if leading(result) in known else next(iter(known))]
    text = (
        "The stress that fails the cracked part is the lesser of those at fracture and at net-section yield. "
        + "The K of the residual stress counts where it is tensile, and compression earns no credit. "
        * bool(result.case.residual)
        + f'The table is for "{name}". Each prediction has its own in a strength file.'
    )
    figure = _plot(result, known) if plotted else None
    notes = [note for note in first.notes if note not in result.predictions[name].warnings]
    return [Section("Residual strength", text, _table(first), figure, notes=notes)]


def mark_growth(panel: Axes, result: Result) -> None:
    """Mark the leading prediction's sizes and first inspection on a plot of crack length against cycles."""
    life, detection = result.predictions[leading(result)], result.case.inspection
    sizes = [("critical", life.critical_crack_mm, "--"), ("detectable", detection and detection.detectable, ":")]
    for label, size, style in sizes:
        if size and size < 1.5 * life.final_crack_mm:
            panel.axhline(scaled(size, "mm"), color=_MARK, ls=style, lw=1, label=f"{label} crack")
    if life.inspection and (first := life.inspection.first_cycles):
        panel.axvline(first, color="0.4", ls="-.", lw=1, label="first inspection")
    _add_service_axis(panel, result)
    # The legend names the marks, so that no spacing of the lines can make two labels meet.
    panel.figure.legends.clear()
    panel.figure.legend(loc="outside lower center", ncols=3, fontsize=9, frameon=False)


def _table(found: Tolerance) -> list[list[str]]:
    """At lengths that rise by even ratios, to the critical one if it is known."""
    columns = found.strength
    a = np.maximum.accumulate(columns["a_mm"])
    wanted = np.geomspace(a[0], max(found.critical_crack_mm or a[-1], a[0]), _ROWS)
    strengths = heading("at fracture", "MPa"), heading("at net-section yield", "MPa")
    rows = [[heading("crack length", "mm"), "cycles", *strengths, "strength over load"]]
    for line in np.unique(np.searchsorted(a, wanted * (1 - 1e-9)).clip(max=len(a) - 1)):
        cycles, fracture, net, strength = (
            float(columns[key][line]) for key in ("cycles", "fracture_mpa", "net_section_mpa", "strength_mpa")
        )
        stresses = [number(stress, "MPa") if np.isfinite(stress) else "not checked" for stress in (fracture, net)]
        count = "past the life" if np.isnan(cycles) else f"{int(cycles):,}"
        rows.append(
            [number(float(columns["a_mm"][line]), "mm"), count, *stresses, f"{strength / found.stress_mpa:.2f}"]
        )
    return rows


def _plot(result: Result, known: dict[str, Tolerance]) -> Figure:
    figure, (by_length, by_life) = new_figure(2)
    stress = next(iter(known.values())).stress_mpa
    load, label = scaled(stress, "MPa"), "limit stress" if stress == result.case.limit_stress else "highest load"
    for index, name in enumerate(result.predictions):
        if found := known.get(name):
            strength, colour = scaled(found.strength["strength_mpa"], "MPa"), f"C{index % 10}"
            by_length.plot(scaled(found.strength["a_mm"], "mm"), strength, color=colour, label=name)
            by_life.plot(found.strength["cycles"], strength, color=colour)
            if found.critical_crack_mm:
                by_length.plot(scaled(found.critical_crack_mm, "mm"), load, "o", color=colour, ms=5)
            if found.reached:
                by_life.plot(found.reached.cycles, load, "o", color=colour, ms=5)
    top = max(by_length.get_ylim()[1], 1.1 * load)
    for panel in (by_length, by_life):
        panel.axhline(load, color=_MARK, ls=":", label=label if panel is by_length else None)
        panel.set(xlabel="cycles", ylabel=heading("residual strength", "MPa"), ylim=(0, top))
    by_length.set(xlabel=heading("crack length", "mm"), xlim=(0, None))
    span_cycles(by_life, [life.cycles for life in result.predictions.values() if life.end != "arrest"])
    _add_service_axis(by_life, result)
    figure.legend(loc="outside lower center", ncols=3, fontsize=9, frameon=False)
    return figure


def _add_service_axis(panel: Axes, result: Result) -> None:
    """Hours, or else flights, above an axis of cycles, if one scale serves every prediction."""
    for unit in ("hours", "flights"):
        rates = [(getattr(life, unit) or 0) / life.cycles for life in result.predictions.values() if life.cycles]
        if rates and min(rates) > 0.99 * max(rates) and panel.get_xscale() == "linear":
            functions = partial(np.multiply, rates[0]), partial(np.multiply, 1 / rates[0])
            axis = panel.secondary_xaxis("top", functions)
            axis.set_xlabel(unit)
            axis.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
            return
