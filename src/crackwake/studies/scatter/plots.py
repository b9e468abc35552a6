"""The plots of a Monte Carlo run."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crackwake.arrays import Floats
from crackwake.report.page import new_figure
from crackwake.shown_units import heading, scaled
from crackwake.statistics.histories import Histories
from crackwake.statistics.inspection import Inspection, Plan

_SHOWN = 100


def plot_lives(histories: Histories, failure: Mapping[str, Floats]) -> Figure:
    figure, (growth, risk) = new_figure(2)
    cycles, floor = failure["cycles"], 0.3 / len(histories.end)
    _draw_samples(growth, histories.cycles, scaled(histories.a, "mm"))
    growth.set(xlabel="cycles", ylabel=heading("crack length", "mm"), xlim=(0, cycles[-1]))
    risk.set(xlabel="cycles", ylabel="probability of failure", ylim=(floor, 1.3), yscale="log")
    risk.plot(cycles, failure["probability"], label="the samples")
    risk.fill_between(
        cycles, np.maximum(failure["lower"], floor), failure["upper"], alpha=0.25, label="its bounds"
    )
    risk.legend(loc="lower right")
    for panel in (growth, risk):
        if cycles[-1] > 20 * cycles[0] > 0:
            panel.set(xlim=(cycles[0] / (10 if panel is growth else 1), cycles[-1]), xscale="log")
    return figure


def plot_strength(histories: Histories, table: Mapping[str, Floats], limit: float | None) -> Figure:
    figure, (by_length, by_cycles) = new_figure(2)
    _draw_samples(by_length, scaled(histories.a, "mm"), scaled(histories.strength, "MPa"))
    by_length.set(
        xlabel=heading("crack length", "mm"), ylabel=heading("residual strength", "MPa"), ylim=(0, None)
    )
    share = f"{100 * table['quantile'][0]:g}% are weaker"
    by_cycles.plot(table["cycles"], scaled(table["median_mpa"], "MPa"), label="median")
    by_cycles.plot(table["cycles"], scaled(table["quantile_mpa"], "MPa"), label=share)
    by_cycles.plot(
        table["cycles"], scaled(table["quantile_lower_mpa"], "MPa"), "C1--", lw=1, label="its lower bound"
    )
    if limit:
        by_cycles.axhline(scaled(limit, "MPa"), color="k", ls=":", label="limit stress")
    by_cycles.set(xlabel="cycles", ylabel=heading("residual strength", "MPa"), ylim=by_length.get_ylim())
    by_cycles.locator_params(axis="x", nbins=5)
    by_cycles.legend(loc="lower left")
    return figure


def plot_inspection(inspection: Inspection, plan: Plan, histories: Histories) -> Figure:
    figure, (detection, risk) = new_figure(2)
    a = np.linspace(0, np.nan_to_num(histories.a).max(initial=1.0), 1001)[1:]
    detection.plot(scaled(a, "mm"), inspection.detection(a))
    detection.set(xlabel=heading("crack length", "mm"), ylabel="probability of detection", ylim=(0, 1.05))
    risk.set(xscale="log", yscale="log", ylim=(min(inspection.risk, plan.risks["risk_upper"].min()) / 30, 1.3))
    risk.plot(plan.risks["interval_cycles"], plan.risks["risk"], label="the samples")
    risk.plot(plan.risks["interval_cycles"], plan.risks["risk_upper"], "C0--", lw=1, label="upper bound")
    risk.axhline(inspection.risk, color="k", ls=":", label="risk allowed")
    if plan.interval and np.isfinite(plan.interval):
        risk.axvline(plan.interval, color="C1", label="interval")
    risk.set(xlabel="cycles between inspections", ylabel="probability of a failure not found")
    risk.legend(loc="upper left")
    return figure


def _draw_samples(panel: Axes, x: Floats, y: Floats) -> None:
    panel.plot(x[:_SHOWN].T, y[:_SHOWN].T, color="C0", lw=0.6, alpha=0.4)
    panel.set_title(f"the first {min(len(x), _SHOWN)} samples", fontsize=10)
