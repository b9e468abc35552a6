"""The sections of a run's report on two cracks at a hole: the phases of the damage, and each tip's growth."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle

from crackwake.analysis.result import Result
from crackwake.arrays import Floats
from crackwake.growth.life import Life
from crackwake.report.answer import leading
from crackwake.report.page import Section, new_figure
from crackwake.report.scales import span_cycles, use_log_scale
from crackwake.report.sketch import CRACK, HOLE, PLATE
from crackwake.shown_units import heading, number, scaled

_TIPS = {
    "first": ("first crack", "C0", "-"),
    "depth": ("its depth", "C0", "--"),
    "second": ("second crack", "C1", "-"),
    "second_depth": ("its depth ", "C1", "--"),
}
_ENDS = {"final-length": "the end", "limit": "the count stops", "net-section-yield": "net-section yield"}
_ANGLES = np.linspace(0, np.pi / 2, 20)
_LEAST = 0.004
"""Of the width, so that a small crack can be seen."""


def two_crack_sections(result: Result, growth: dict[str, dict[str, Floats]], brief: bool) -> list[Section]:
    if not (result.case.crack.second and result.predictions):
        return []
    rows = [["prediction", "what happens", "cycles", heading("first crack", "mm"), heading("second crack", "mm")]]
    for name, life in result.predictions.items():
        for what, line in _moments(life)[1:]:
            sizes = (number(float(life.history[f"{tip}_mm"][line]), "mm") for tip in ("first", "second"))
            rows.append([name, what, f"{int(life.history['cycles'][line]):,}", *sizes])
    name = leading(result)
    text = f'Each crack is measured from its own side of the hole. The pictures are for "{name}".'
    if result.case.crack.continuing:
        text += (
            " Once a ligament is cut, the crack's length elsewhere in this report is that of the edge crack: the "
            "cut ligament, the hole and the crack that is left."
        )
    life = result.predictions[name]
    tips = "Dotted lines part the phases. A tip's β goes with its own size."
    return [
        Section("Phases of the damage", text, rows, None if brief else _plot_phases(result, life)),
        Section("Each tip", tips, figure=_plot_tips(life, growth[name])),
    ]


def _moments(life: Life) -> list[tuple[str, int]]:
    """What happened, and the line of the history that shows the damage just before it."""
    changes = [(change.what, change.line - 1) for change in life.changes]
    return [("the start", 0), *changes, (_ENDS.get(life.end, life.end), len(life.history["a_mm"]) - 1)]


def _plot_phases(result: Result, life: Life) -> Figure:
    """The whole section through the cracks, at each change."""
    moments, specimen, history = _moments(life), result.part.specimen, life.history
    figure = Figure(figsize=(10, 0.25 + 0.8 * len(moments)))
    panel = figure.add_axes((0.02, 0.0, 0.96, 1.0))
    width, radius = specimen.width, specimen.hole_radius
    for row, (what, line) in enumerate(moments):
        base = -2.0 * row
        panel.add_patch(Rectangle((-specimen.far_edge, base), width, 1, **PLATE))
        panel.add_patch(Rectangle((-radius, base), 2 * radius, 1, **HOLE))
        for side, along, down in ((1, "first_mm", "depth_mm"), (-1, "second_mm", "second_depth_mm")):
            length = max(history[along][line], _LEAST * width)
            share = history[down][line] / (result.part.thickness or np.inf) if down in history else 1.0
            front = np.column_stack([np.cos(_ANGLES), max(share, 0.1) * np.sin(_ANGLES)])
            shape = [(0, 0), *front] if share < 1 else [(0, 0), (1, 0), (1, 1), (0, 1)]
            corners = [(side * (radius + length * x), base + z) for x, z in shape]
            panel.add_patch(Polygon(corners, facecolor=CRACK, alpha=0.75, lw=0, zorder=3))
        words = f"{int(history['cycles'][line]):,} cycles: {what}"
        panel.text(-specimen.far_edge, base + 1.15, words, va="bottom", fontsize=10)
    panel.set(xlim=(-specimen.far_edge - 0.01 * width, specimen.near_edge + 0.01 * width))
    panel.set(ylim=(1.6 - 2 * len(moments), 2))
    panel.set_axis_off()
    return figure


def _plot_tips(life: Life, table: dict[str, Floats]) -> Figure:
    figure, (size, beta) = new_figure(2)
    cycles = life.history["cycles"]
    for tip in life.tips:
        label, colour, style = _TIPS[tip.name]
        size.plot(cycles, scaled(tip.size_mm, "mm"), style, color=colour, label=label)
        beta.plot(cycles, table[f"{tip.prefix}beta"], style, color=colour)
    for panel, words in (
        (size, heading("size from the hole, or depth", "mm")),
        (beta, "β = K / (S √(π × size))"),
    ):
        _part_phases(panel, life)
        panel.set(xlabel="cycles", ylabel=words)
    use_log_scale(size, "y")
    figure.legend(loc="outside lower center", ncols=4, fontsize=9, frameon=False)
    return figure


def _part_phases(panel: Axes, life: Life) -> None:
    for change in life.changes:
        panel.axvline(change.cycles, color="0.4", ls=":", lw=1)
    span_cycles(panel, [life.cycles])
