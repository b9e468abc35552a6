"""The plots of Beeuwkes's analysis."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from crackwake.arrays import Floats
from crackwake.report.page import new_figure
from crackwake.shown_units import heading, scaled


def plot_failure(table: Mapping[str, Floats], peaks: Floats) -> Figure:
    figure, (stress, risk) = new_figure(2)
    cycles, cumulative = table["cycles"], table["probability_cumulative"]
    stress.plot(cycles, scaled(table["critical_stress_mpa"], "MPa"), label="critical stress")
    stress.axhspan(
        *scaled(np.array([peaks.min(), peaks.max()]), "MPa"), color="C1", alpha=0.25, label="peaks of the service"
    )
    stress.set(xlabel="cycles", ylabel=heading("stress", "MPa"), ylim=(0, None))
    stress.legend()
    onset, end = np.searchsorted(cumulative, [1e-9, 1 - 1e-9])
    shown = slice(max(onset - 1, 0), end + 1) if onset < len(cycles) else slice(None)
    risk.set(xlabel="cycles", ylabel="probability of failure", ylim=(1e-9, 2), yscale="log")
    risk.plot(cycles[shown], cumulative[shown], label="by this cycle")
    risk.plot(cycles[shown], table["probability_next_cycle"][shown], label="in the next cycle")
    risk.legend(loc="lower right")
    return figure


def plot_orders(table: Mapping[str, Floats], toughness: float | None) -> Figure:
    """`toughness` is the material's, in MPa sqrt(m)."""
    figure, (length, needed) = new_figure(2)
    for order in ("heaviest first", "mixed", "lightest first"):
        length.plot(table["cycles"], scaled(table[f"a_{order.replace(' ', '_')}_mm"], "mm"), label=order)
    length.set(ylabel=heading("crack length", "mm"))
    needed.plot(
        table["cycles"], scaled(table["toughness_needed_mpa_sqrt_m"], "MPa√m"), label="needed in the worst order"
    )
    if toughness:
        needed.axhline(scaled(toughness, "MPa√m"), color="k", ls="--", lw=1, label="the material's")
    needed.set(ylabel=heading("toughness", "MPa√m"), ylim=(0, None))
    for panel in (length, needed):
        panel.set(xlabel="loads applied")
        panel.legend()
    return figure
