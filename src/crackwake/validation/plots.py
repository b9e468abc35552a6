"""The plots of a series."""

from math import ceil, inf, isnan

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from crackwake.report.page import new_figure
from crackwake.validation.scores import Scorecard


def plot_lives(card: Scorecard) -> Figure:
    """Predicted against tested life, in a panel for each method."""
    pairs = [(test, tested) for test in card.series.tests for tested in (*test.tested, *test.yours)]
    few = len({test.group for test in card.series.tests}) < 6
    labels = [
        "your tests" if tested in test.yours else (few and test.group) or test.kind for test, tested in pairs
    ]
    low, high = min(tested.low for _, tested in pairs) / 5, max(tested.low for _, tested in pairs) * 10
    across = min(len(card.compared), 3 if len(card.compared) < 7 else 4)
    down = ceil(len(card.compared) / across)
    figure = Figure(figsize=(10, 2.6 * down + 1.4), layout="constrained")
    for place, method in enumerate(card.compared, 1):
        panel = figure.add_subplot(down, across, place, title=method, xscale="log", yscale="log")
        panel.fill_between([low, high], [low / 2, high / 2], [low * 2, high * 2], color="k", alpha=0.07)
        panel.plot([low, high], [low, high], "k", lw=0.8)
        for (test, tested), label in zip(pairs, labels, strict=True):
            if isnan(life := card.life(test, method)):
                continue
            colour, y = f"C{sorted(set(labels)).index(label)}", min(life, high)
            span = [v for item in card.lives.get((test.title, method), ()) for v in (item.value, *item.others)]
            x, mark = (tested.low, ">") if tested.high == inf else ((tested.low * tested.high) ** 0.5, "o")
            panel.plot([x, x], [min(high, *span, y), min(high, max([*span, y]))], color=colour, lw=1)
            panel.plot([tested.low, x * x / tested.low], [y, y], color=colour, lw=1)
            panel.plot(x, y, mark, ms=4, color=colour, mfc="w" if y == high else colour)
        panel.set(xlim=(low, high), ylim=(min(low, panel.dataLim.y0 * 0.8 or low), high * 1.3))
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_minor_formatter(NullFormatter())
    marks = [panel.plot([], [], f"oC{place}", label=name)[0] for place, name in enumerate(sorted(set(labels)))]
    figure.legend(handles=marks, loc="outside upper center", ncols=4, frameon=False)
    figure.supxlabel(f"tested {card.series.unit}")
    figure.supylabel(f"predicted {card.series.unit}")
    return figure


def plot_trend(card: Scorecard) -> Figure:
    groups = dict.fromkeys(test.group for test in card.series.tests if test.trend)
    figure, axes = new_figure(len(groups))
    for panel, group in zip(axes, groups, strict=True):
        tests = {test.name: test for test in card.series.tests if test.trend and test.group == group}
        panel.plot([*tests], [test.trend or 0 for test in tests.values()], "ks", label="tested")
        for method in card.compared:
            panel.plot([*tests], [card.life(test, method) for test in tests.values()], "o-", label=method)
        panel.set(title=group, xlabel="test", ylabel=card.series.unit, ylim=(0, None), xticks=range(len(tests)))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    return figure
