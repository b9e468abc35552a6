"""Logarithmic axes that draw quickly. Matplotlib's own start its TeX parser and make dozens of minor ticks."""

from collections.abc import Collection
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def use_log_scale(panel: Axes, which: Literal["x", "y"]) -> None:
    """Call it once the panel's lines are drawn, since the ticks depend on their span."""
    panel.set(**{f"{which}scale": "log"})
    axis = panel.xaxis if which == "x" else panel.yaxis
    low, high = panel.get_xlim() if which == "x" else panel.get_ylim()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(_label)


def span_cycles(panel: Axes, lives: Collection[int]) -> None:
    """Fit the x axis to the longest life, on a logarithmic scale if that would hide the shortest."""
    shortest, longest = min(lives, default=0), max(lives, default=0)
    if longest > 50 * shortest > 0:
        panel.set_xlim(shortest / 100, 1.5 * longest)
        use_log_scale(panel, "x")
    elif longest:
        panel.set_xlim(0, 1.03 * longest)


def _label(value: float, _: float) -> str:
    if 0.01 <= value < 1e4:
        return f"{value:g}"
    digits, power = f"{value:.3e}".split("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return f"{factor}10{str(int(power)).translate(_RAISED)}"
