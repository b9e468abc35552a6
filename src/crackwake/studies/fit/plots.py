"""The plots of a fitted law."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, LogLocator
from scipy.special import ndtri

from crackwake.growth.laws import ROOT_METRE
from crackwake.report.page import new_figure
from crackwake.report.scales import use_log_scale
from crackwake.shown_units import heading, mpa, scaled
from crackwake.statistics.fitting import Fit, Points
from crackwake.statistics.point_fitting import PointFit, by_ratio

_MOST_LABELS = 10


def plot_rates(fit: Fit) -> Figure:
    figure, (rates, misfit) = new_figure(2)
    for index, series in enumerate(fit.series):
        points = Points(*map(np.concatenate, zip(*(fit.points[label] for label in series.curves), strict=True)))
        ratio, colour = series.minimum / series.maximum, f"C{index}"
        tensile = scaled((1 - max(ratio, 0.0)) / ROOT_METRE, "MPa√m")
        style: dict[str, Any] = {"ms": 2 if len(points.a) > 500 else 5, "alpha": 0.4, "color": colour}
        rates.plot(
            tensile * points.k_max, scaled(points.rate, "mm/cycle"), ".", label=f"R = {ratio:.3g}", **style
        )
        misfit.plot(tensile * points.k_max, points.rate / points.of_law(fit.law), ".", **style)
        line = Points(*(column[np.argsort(points.k_max)] for column in points))
        law = scaled(line.of_law(fit.law), "mm/cycle")
        rates.plot(tensile * line.k_max, law, "k", lw=1.2, label=None if index else "the law")
    misfit.axhline(1, color="k", lw=1.2)
    rates.set(
        xlabel=heading("ΔK, tensile part", "MPa√m"),
        ylabel=heading("da/dN", "mm/cycle"),
        xscale="log",
        yscale="log",
    )
    misfit.set(
        xlabel=heading("ΔK, tensile part", "MPa√m"),
        ylabel="measured rate / the law's",
        xscale="log",
        yscale="log",
    )
    for axis in (rates.xaxis, misfit.xaxis, misfit.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(_Plain(minor_thresholds=(2, 0.7)))
    rates.legend()
    return figure


def plot_points(fit: PointFit) -> Figure:
    """Each R has a colour, and the law is drawn over its points and a little past them."""
    figure, (rates, misfit) = new_figure(2)
    groups, effective = by_ratio(fit.ratio), fit.law.basis == "effective"
    colours = colormaps["viridis"](np.linspace(0.0, 0.85, len(groups)))
    k_unit, rate_unit = scaled(1 / ROOT_METRE, "MPa√m"), scaled(1.0, "mm/cycle")
    every = -(-len(groups) // _MOST_LABELS)
    for index, (ratio, rows) in enumerate(groups.items()):
        style: dict[str, Any] = {"ms": 2 if len(fit.rate) > 500 else 5, "alpha": 0.7, "color": colours[index]}
        k_range = fit.k_range[rows]
        label = None if index % every else "points" if effective else f"R = {ratio:g}"
        rates.plot(k_range * k_unit, fit.rate[rows] * rate_unit, ".", label=label, **style)
        misfit.plot(k_range * k_unit, np.exp(fit.misfits[rows]), ".", **style)
        line = np.geomspace(k_range.min() / 1.1, 1.1 * k_range.max(), 600)
        law = fit.law_at(line, np.full(len(line), ratio))
        shown = (law > fit.rate.min() / 3) & (law < 3 * fit.rate.max())
        rates.plot(line[shown] * k_unit, law[shown] * rate_unit, lw=1, color=colours[index])
    misfit.axhline(1, color="k", lw=1)
    across = heading("ΔKeff" if effective else "ΔK", "MPa√m")
    rates.set(xlabel=across, ylabel=heading("da/dN", "mm/cycle"))
    misfit.set(xlabel=across, ylabel="misfit, as measured rate / the law's")
    for panel in (rates, misfit):
        use_log_scale(panel, "x")
        use_log_scale(panel, "y")
    misfit.yaxis.set_minor_locator(LogLocator(subs=(1.5, 3, 7)))
    misfit.yaxis.set_minor_formatter(_Plain(minor_thresholds=(2, 2)))
    rates.legend(fontsize=9, frameon=False)
    return figure


def plot_specimens(fit: Fit) -> Figure:
    figure, axes = new_figure(2 if fit.scatter is not None else 1)
    for index, series in enumerate(fit.series):
        growth = series.growth(fit.law)
        for place, (cycles, a) in enumerate(series.curves.values()):
            shifted = cycles - cycles[0] + growth.cycles_to(a[0])
            label = f"tests at {mpa(series.maximum):.4g}, R = {series.minimum / series.maximum:.3g}"
            axes[0].plot(shifted, scaled(a, "mm"), f"C{index}", lw=0.8, alpha=0.5, label=None if place else label)
        axes[0].plot(growth.cycles, scaled(growth.a, "mm"), "k", label=None if index else "the law")
    axes[0].set(xlabel="cycles", ylabel=heading("crack length", "mm"))
    axes[0].locator_params(axis="x", nbins=6)
    axes[0].legend()
    if fit.scatter is not None:
        factors = np.sort(list(fit.factors.values()))
        scores = ndtri((np.arange(len(factors)) + 0.625) / (len(factors) + 0.25))
        axes[1].plot(scores, factors, "o", ms=4, label="specimens")
        axes[1].plot(scores, np.exp(fit.scatter * scores), "k", label="the lognormal")
        axes[1].set(xlabel="standard normal score", ylabel="factor on the rate")
        axes[1].legend()
    return figure


class _Plain(LogFormatter):
    """Labels such as 0.6 and 20, on the minor ticks that have room for one."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:g}" if super().__call__(x, pos) else ""
