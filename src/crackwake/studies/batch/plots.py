"""The plots of a batch's lives against each key that varies."""

from collections.abc import Mapping, Sequence
from itertools import product
from textwrap import fill, shorten
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.report.page import Section, new_figure
from crackwake.shown_units import current, scaled
from crackwake.studies.batch.distributions import unit_of
from crackwake.studies.batch.ranking import Ranking
from crackwake.studies.batch.study import Study, show
from crackwake.studies.outputs import converted, convertible
from crackwake.units import parse_quantity

_MOST_LINES, _MOST_POINTS, _MOST_TICKS, _MOST_BARS = 50, 2000, 12, 15
_MARKERS = "os^vDPX*"


def sweep_sections(study: Study, lives: Mapping[str, Floats]) -> list[Section]:
    medians = {
        name: np.quantile(cycles.reshape(study.shape), 0.5, axis=-1, method="lower")
        for name, cycles in lives.items()
    }
    rows = [", ".join(map(show, converted([*row.values()]))) for row in study.cases]
    rows = [row["name"] for row in study.cases] if study.named else rows
    axes: list[tuple[str, Sequence[Any]]] = [("the listed cases", rows or [""]), *study.sweep.items()]
    text = "Median lives over the samples. " if study.samples else ""
    text += (
        f"A line holds the other keys fixed (up to {_MOST_LINES} are drawn). A case with no life leaves a gap."
    )
    return [
        Section(f"Life against {key}", text, figure=_plot_sweep(axes, axis, medians))
        for axis, (key, values) in enumerate(axes)
        if len(values) > 1 and (axis or not study.ranked)
    ]


def ranking_sections(ranking: Ranking) -> list[Section]:
    if not (known := np.isfinite(ranking.figures)).any():
        return []
    names, figures = ranking.columns["name"][known], ranking.figures[known]
    figure, (urgent, every) = new_figure(2)
    places, label = np.arange(min(len(figures), _MOST_BARS)), f"{ranking.by} ({ranking.unit})"
    urgent.barh(places, figures[places], height=0.6)
    urgent.set_yticks(places, [name if len(name) < 31 else f"{name[:29]}…" for name in names[places]], fontsize=8)
    urgent.set(xlabel=label, ylim=(len(places) - 0.4, -0.6), title="The shortest")
    urgent.grid(False, axis="y")
    every.step(figures, np.arange(len(figures)) + 1, where="post", marker="." * (len(figures) < 50))
    every.set(xlabel=label, ylabel="points with one as short", ylim=(0, None), title="All points")
    every.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    every.set_xscale(_scale(figures))
    text = f"The {(~known).sum():,} point(s) with no {ranking.by} are not drawn." * (not known.all())
    return [Section(f"The spread of the {ranking.by}", text, figure=figure)]


def _plot_sweep(axes: Sequence[tuple[str, Sequence[Any]]], axis: int, lives: Mapping[str, Floats]) -> Figure:
    figure, (panel,) = new_figure()
    x, numeric = _place(panel, *axes[axis])
    others = {key: values for index, (key, values) in enumerate(axes) if index != axis and len(values) > 1}
    few = 1 < np.prod(list(map(len, others.values()))) <= len(_MARKERS)
    order = np.argsort(x)
    for colour, cycles in enumerate(lives.values()):
        lines = np.moveaxis(cycles, axis, -1).reshape(-1, len(x))
        for index, line in enumerate(lines[:: -(-len(lines) // _MOST_LINES)]):
            marker = _MARKERS[index] if few else "o" if len(x) <= 40 else "."
            panel.plot(
                x[order], line[order], color=f"C{colour}", marker=marker, ms=5, lw=1, ls="-" if numeric else ":"
            )
    legend = _colours(lives)
    if few:
        legend.append(Line2D([], [], ls="", label=_label("; ".join(others))))
    for marker, values in zip(_MARKERS, product(*others.values()) if few else (), strict=False):
        legend.append(
            Line2D(
                [], [], color="0.4", marker=marker, ls="", label=_label("; ".join(map(show, converted(values))))
            )
        )
    _finish(figure, [panel], legend)
    return figure


def _place(panel: Axes, key: str, values: Sequence[Any]) -> tuple[Floats, bool]:
    """Label the x axis, and give each value's place on it and whether that is its size."""
    unit = unit_of(values[0]) if isinstance(values[0], str) else ""
    try:
        x = np.array([parse_quantity(value, unit) if unit else value + 0.0 for value in values])
    except (InputError, TypeError):
        x, step = np.arange(len(values), dtype=float), -(-len(values) // _MOST_TICKS)
        width = max(90 * step // len(values), 9)
        panel.set_xticks(
            x[::step], [fill(_label(show(converted(value))), width) for value in values[::step]], fontsize=8
        )
        panel.set(xlabel=_label(key), xlim=(-0.5, len(x) - 0.5))
        return x, False
    panel.set_xscale(_scale(x))
    return _across(panel, key, unit, x), True


def _across(panel: Axes, key: str, unit: str, x: Floats) -> Floats:
    """Label the x axis, and give the values as they are plotted on it."""
    x, unit = (scaled(x, unit), current().unit(unit)) if convertible(unit) else (x, unit)
    panel.set_xlabel(_label(key, unit))
    return x


def sample_sections(study: Study, lives: Mapping[str, Floats]) -> list[Section]:
    if not study.samples:
        return []
    figure, (panel,) = new_figure()
    for colour, cycles in enumerate(lives.values()):
        ordered = np.sort(cycles[np.isfinite(cycles)])
        shown = np.unique(np.linspace(0, len(ordered) - 1, min(len(ordered), _MOST_POINTS)).astype(int))
        panel.step(ordered[shown], (shown + 1) / len(cycles), where="post", color=f"C{colour}")
    panel.set(
        xlabel="cycles",
        xscale=_scale(np.concatenate(list(lives.values()))),
        ylabel="share of all cases with a shorter life",
        ylim=(0, 1.02),
    )
    _finish(figure, [], _colours(lives))
    sections = [Section("Scatter of life", figure=figure)]
    cases = np.unique(np.linspace(0, study.count - 1, _MOST_POINTS).astype(int))
    for key, law in study.distributions.items():
        figure, (panel,) = new_figure()
        x = _across(panel, key, law.unit, study.draws[key][cases % study.samples])
        for colour, cycles in enumerate(lives.values()):
            panel.plot(x, cycles[cases], ".", ms=3, color=f"C{colour}")
        _finish(figure, [panel], _colours(lives))
        drawn = show(converted(law.model_dump(exclude_none=True)))
        text = f"{drawn}; seed {study.seed}. {len(cases):,} cases are drawn."
        sections.append(Section(f"Life against {key}", text, figure=figure))
    return sections


def _colours(lives: Mapping[str, Floats]) -> list[Line2D]:
    return [Line2D([], [], color=f"C{colour}", label=_label(name)) for colour, name in enumerate(lives)]


def _finish(figure: Figure, life_panels: Sequence[Axes], legend: Sequence[Line2D]) -> None:
    for panel in life_panels:
        lives = np.concatenate([np.asarray(line.get_ydata()) for line in panel.lines])
        panel.set(ylabel="life (cycles)", yscale=_scale(lives))
    figure.legend(handles=legend[:24], loc="outside right upper", fontsize=9, frameon=False)


def _scale(values: Floats) -> str:
    finite = values[np.isfinite(values)]
    return "log" if len(finite) and finite.max() > 10 * finite.min() > 0 else "linear"


def _label(text: str, unit: str = "") -> str:
    """Matplotlib would read text between dollar signs as mathematics."""
    return (shorten(text, 60, placeholder="…") + (f" ({unit})" if unit else "")).replace("$", r"\$")
