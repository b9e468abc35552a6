"""Figures that look the same whatever the user's own Matplotlib settings, and whose legends show every name."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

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


def _show_every_name(panel: Axes) -> None:
    """A legend leaves out a label that starts with an underscore, so a space of no width goes before it."""
    drawn: list[Any] = [*panel.lines, *panel.patches, *panel.collections, *panel.containers]
    for item in drawn:
        if (label := str(item.get_label())).startswith("_") and not _UNNAMED.fullmatch(label):
            item.set_label(f"\N{ZERO WIDTH SPACE}{label}")
