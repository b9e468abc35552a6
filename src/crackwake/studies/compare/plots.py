"""Overlays of several models on a reference, and the plots of a calibration."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crackwake.arrays import Floats
from crackwake.report.page import new_figure
from crackwake.report.plots import OPENING
from crackwake.shown_units import heading, mm, scaled

type Tracks = Mapping[str, Mapping[str, Floats]]
"""The columns of each model by its name. The first is the reference."""
type Curves = Mapping[str, tuple[Floats, Floats]]
"""Crack lengths and cycles, by label."""

_DASHES = ("-", "--", "-.", ":")


def plot_openings(tracks: Tracks, start: float, events: Sequence[float]) -> Figure:
    figure, (panel,) = new_figure()
    for track, style in _styled(tracks):
        if np.isfinite(track["opening"]).any():
            panel.plot(scaled(track["a_mm"], "mm"), track["opening"], **style)
    _mark(panel, start, events, OPENING)
    return _with_legend(figure)


def plot_rates(tracks: Tracks, start: float, events: Sequence[float]) -> Figure:
    figure, (panel,) = new_figure()
    for track, style in _styled(tracks):
        panel.semilogy(scaled(track["a_mm"], "mm"), scaled(track["rate_mm_per_cycle"], "mm/cycle"), **style)
    reference = scaled(next(iter(tracks.values()))["rate_mm_per_cycle"], "mm/cycle")
    low, high = panel.get_ylim()
    # A model that all but stops must not flatten the rest.
    panel.set_ylim(max(low, np.nanmin(reference) / 100), min(high, np.nanmax(reference) * 100))
    _mark(panel, start, events, heading("da/dN", "mm/cycle"))
    return _with_legend(figure)


def plot_lives(tracks: Tracks, start: float) -> Figure:
    figure, (panel,) = new_figure()
    for track, style in _styled(tracks):
        scored = track["a_mm"] > start
        panel.plot(track["cycles"][scored], scaled(track["a_mm"][scored], "mm"), **style)
    longest = min(panel.get_xlim()[1], 5 * np.nanmax(next(iter(tracks.values()))["cycles"]))
    panel.set(xlim=(0, longest), xlabel=f"cycles from {mm(start):.4g}", ylabel=heading("crack length", "mm"))
    return _with_legend(figure)


def plot_fit(reference: Curves, before: Curves, after: Curves) -> Figure:
    figure, (panel,) = new_figure()
    for index, (label, (a, cycles)) in enumerate(reference.items()):
        name = label if len(reference) == 1 else None if index else f"{len(reference)} tests"
        panel.plot(
            cycles, scaled(a, "mm"), "o", color="0.35", markersize=3 if len(reference) < 5 else 1, label=name
        )
    longest = max(cycles[-1] for _, cycles in reference.values())
    for name, curves, dashes in (("calibrated", after, "-"), ("before", before, "--")):
        # Tests that start at one length share a curve, and the longest of them shows it whole.
        by_start = {a[0]: (cycles, a) for a, cycles in sorted(curves.values(), key=lambda curve: curve[0][-1])}
        for index, (cycles, a) in enumerate(by_start.values()):
            panel.plot(
                cycles,
                scaled(a, "mm"),
                dashes,
                color="C0" if curves is after else "C1",
                label=None if index else name,
            )
    panel.set(
        xlim=(0, min(panel.get_xlim()[1], 3 * longest)), xlabel="cycles", ylabel=heading("crack length", "mm")
    )
    return _with_legend(figure)


def plot_search(key: str, misfits: Mapping[float, float]) -> Figure:
    figure, (panel,) = new_figure()
    panel.semilogy(list(misfits), 100 * np.array(list(misfits.values())), "o-", markersize=3)
    panel.set(xlabel=key, ylabel="misfit (%)")
    return figure


def _styled(tracks: Tracks) -> Iterator[tuple[Mapping[str, Floats], dict[str, Any]]]:
    """A model keeps its style in every plot. Dashes let curves that coincide show through."""
    for index, (name, track) in enumerate(tracks.items()):
        model = {"color": f"C{(index - 1) % 10}", "linestyle": _DASHES[(index - 1) % 4], "linewidth": 1.4}
        yield track, {"label": name} | (model if index else {"color": "k", "linewidth": 2.6})


def _mark(panel: Axes, start: float, events: Sequence[float], label: str) -> None:
    panel.margins(x=0)
    panel.axvspan(panel.get_xlim()[0], scaled(start, "mm"), color="0.93", zorder=0)
    for at in events:
        panel.axvline(scaled(at, "mm"), color="0.5", linewidth=0.7)
    panel.set(xlabel=heading("crack length", "mm"), ylabel=label)


def _with_legend(figure: Figure) -> Figure:
    figure.legend(loc="outside right upper", fontsize=9, frameon=False)
    return figure
