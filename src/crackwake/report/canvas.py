"""Figures that look the same whatever the user's own Matplotlib settings, and whose legends show every name."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from PIL import Image

from crackwake.host import usual_numpy

# How a file is saved, or a window shown, is left to the user.
_THEIRS = ("backend", "interactive", "savefig.", "pdf.", "ps.", "svg.", "pgf.")
_STYLE: Any = {key: value for key, value in dict.items(matplotlib.rcParamsDefault) if not key.startswith(_THEIRS)}
_TURN = threading.RLock()  # all threads share the settings
_UNNAMED = re.compile(r"_(child|container)\d+|_no_?legend_")


@contextmanager
def own_style() -> Iterator[None]:
    """Matplotlib's default settings. An artist reads them both when it is made and when it is drawn."""
    with _TURN, matplotlib.rc_context(_STYLE), usual_numpy():
        yield


class Panel(Axes):
    def legend(self, *arguments: Any, **keywords: Any) -> Any:
        _show_every_name(self)
        return super().legend(*arguments, **keywords)

    def get_legend_handles_labels(self, legend_handler_map: Any = None) -> Any:
        _show_every_name(self)
        return super().get_legend_handles_labels(legend_handler_map)


class Plot(Figure):
    def legend(self, *arguments: Any, **keywords: Any) -> Any:
        for panel in self.axes:
            _show_every_name(panel)
        return super().legend(*arguments, **keywords)

    def draw(self, renderer: Any) -> None:
        with own_style():
            super().draw(renderer)


class _Canvas(FigureCanvasAgg):
    """Plots of one size share a renderer, which remembers the size of each text, and holds megabytes."""

    def get_renderer(self) -> RendererAgg:
        return _renderer(*self.get_width_height(physical=True), self.figure.dpi)


_renderer = lru_cache(4)(RendererAgg)


def picture(figure: Figure) -> Image.Image:
    """Drawn once, where savefig would draw it twice."""
    with own_style():
        (canvas := _Canvas(figure)).draw()
        FigureCanvasAgg(figure)  # the figure may go to a caller, who does not wait for our turn
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _show_every_name(panel: Axes) -> None:
    """A legend leaves out a label that starts with an underscore, so a space of no width goes before it."""
    drawn: list[Any] = [*panel.lines, *panel.patches, *panel.collections, *panel.containers]
    for item in drawn:
        if (label := str(item.get_label())).startswith("_") and not _UNNAMED.fullmatch(label):
            item.set_label(f"\N{ZERO WIDTH SPACE}{label}")
