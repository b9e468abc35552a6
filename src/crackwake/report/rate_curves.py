"""The rate curves of a run: as they were given, as they were read, and the stretch that each life used."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.life import Life
from crackwake.report.page import new_figure
from crackwake.report.scales import use_log_scale
from crackwake.shown_units import heading, scaled

_SLOWEST = 1e-7


def plot_rate_curves(lives: Mapping[str, Life]) -> Figure:
    """`lives` have readings. A law that depends on R is drawn at the R in its label."""
    figure, (panel,) = new_figure()
    spans = {name: _span(life) for name, life in lives.items()}
    low, high = min(span[0] for span in spans.values()), max(span[1] for span in spans.values())
    k_range = np.geomspace(low / 2, 2 * high, 300)
    x, drawn, rates = scaled(k_range, "MPa√m"), [], []
    for index, (name, life) in enumerate(lives.items()):
        reading, colour = life.reading, f"C{index % 10}"
        assert reading
        if reading.steady and (curve := (reading.given, reading.ratio)) not in drawn:
            drawn.append(curve)
            measured = reading.given.rate(k_range * ROOT_METRE, np.full(len(k_range), reading.ratio))
            label = f"measured at R = {reading.ratio:.3g}, against ΔK"
            panel.plot(x, _shown(measured), color="k", ls=("--", ":", "-.")[len(drawn) % 3 - 1], label=label)
        ratio = 0.0 if reading.steady else reading.ratio or 0.0
        label = f"{name}: reduced, against ΔKeff" if reading.steady else name
        label += f", at R = {ratio:.3g}" if reading.used.uses_ratio else ""
        rate = _shown(reading.used.rate(k_range * ROOT_METRE, np.full(len(k_range), ratio)))
        used = (k_range >= spans[name][0] / 1.01) & (k_range <= spans[name][1] * 1.01)
        panel.plot(x, rate, color=colour, lw=0.8)
        panel.plot(x[used], rate[used], color=colour, lw=4, alpha=0.6, label=label)
        rates += rate[used & ~np.isnan(rate)].tolist()
    rates = rates or [scaled(_SLOWEST, "mm/cycle")]  # every crack is under its threshold
    panel.set_ylim(min(rates) / 20, max(rates) * 20)
    panel.set(xlabel=heading("range of K", "MPa√m"), ylabel=heading("da/dN", "mm/cycle"), xlim=x[[0, -1]])
    use_log_scale(panel, "x")
    use_log_scale(panel, "y")
    figure.legend(loc="outside lower center", ncols=2, fontsize=9, frameon=False)
    return figure


def _span(life: Life) -> tuple[float, float]:
    # A line of the history has only its largest range, and only that of the first tip.
    ranges = np.append(life.history["dk_mpa_sqrt_m"], np.divide(life.k_span or (), ROOT_METRE).clip(0.06))
    ranges = ranges[ranges > 0.05]
    return (float(ranges.min()), float(ranges.max())) if len(ranges) else (1.0, 1.0)


def _shown(rate: np.ndarray) -> np.ndarray:
    return np.where((rate > 1e-13) & (rate < 100), scaled(rate, "mm/cycle"), np.nan)
