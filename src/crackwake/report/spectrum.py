"""The plots of a spectrum."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crackwake.arrays import Floats
from crackwake.loading.cycles import Cycles, exceedances
from crackwake.report.page import new_figure
from crackwake.report.scales import use_log_scale
from crackwake.shown_units import heading, scaled

_MOST_POINTS = 600
_SHOWN_CYCLES = 120


def plot_spectrum(loads: Cycles) -> Figure:
    """The exceedances of the peaks and valleys, beside the span of the loads through one pass."""
    figure, (levels, history) = new_figure(2)
    _steps(levels, *exceedances(loads.maxima, loads.counts), "peaks at or above")
    depths, counts = exceedances(-loads.minima, loads.counts)
    _steps(levels, -depths, counts, "valleys at or below")
    levels.set(ylabel=heading("stress", "MPa"))

    starts = np.unique(np.linspace(0, len(loads.counts), _MOST_POINTS, endpoint=False).astype(int))
    edges = np.append(0.0, np.cumsum(loads.counts))[np.append(starts, -1)]
    highest = scaled(np.maximum.reduceat(loads.maxima, starts), "MPa")
    lowest = scaled(np.minimum.reduceat(loads.minima, starts), "MPa")
    # The outline keeps a single overload visible among millions of cycles.
    history.stairs(highest, edges, baseline=lowest, fill=True, facecolor="#c6dbef", edgecolor="C0", lw=0.6)
    history.set(xlabel="cycles of one pass", ylabel=heading("stress", "MPa"), ylim=levels.get_ylim())
    return figure


def plot_counting(loads: Cycles, counted: dict[str, Cycles]) -> Figure:
    """The exceedances of the ranges by each way of counting, beside the loads around the highest peak."""
    figure, (ranges, history) = new_figure(2)
    for name, cycles in counted.items():
        _steps(ranges, *exceedances(cycles.maxima - cycles.minima, cycles.counts), name)
    ranges.set(ylabel=heading("range at or above", "MPa"), ylim=(0, None))

    ends = np.cumsum(loads.counts)
    top = int(loads.maxima.argmax())
    first = max(np.floor(ends[top] - loads.counts[top]) - _SHOWN_CYCLES // 2, 0.0)
    shown = first + np.arange(_SHOWN_CYCLES)
    rows = np.searchsorted(ends, shown % loads.total, side="right")
    stresses = scaled(np.c_[loads.minima[rows], loads.maxima[rows]].ravel(), "MPa")
    history.plot(np.add.outer(shown, [0.0, 0.5]).ravel(), stresses, lw=0.7)
    history.set(xlabel="cycles, around the highest peak", ylabel=heading("stress", "MPa"))
    return figure


def _steps(panel: Axes, levels: Floats, counts: Floats, label: str) -> None:
    if len(levels) > _MOST_POINTS:
        kept = np.unique(np.geomspace(1, len(levels), _MOST_POINTS).round().astype(int)) - 1
        levels, counts = levels[kept], counts[kept]
    levels = scaled(levels, "MPa")
    panel.step(np.append(min(counts[0], 1.0) / 2, counts), np.append(levels[0], levels), where="pre", label=label)
    panel.set(xlabel="occurrences in one pass")
    use_log_scale(panel, "x")
    panel.legend()
