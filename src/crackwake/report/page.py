"""Self-contained HTML pages, in which all text stays text."""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from crackwake.files import write_text, written_together
from crackwake.notes import LEVELS, merged
from crackwake.report.display import shown_table

if TYPE_CHECKING:
    from jinja2 import Template
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Section:
    """A heading and whichever parts are given. A table's first row holds its headings."""

    title: str
    text: str = ""
    table: Sequence[Sequence[object]] = ()
    figure: Figure | None = None
    items: Sequence[str] = ()
    listing: str = ""
    style: Literal["", "answer", "inputs", "checksums", "signatures", "ranked"] = ""
    """How the page's template sets it."""
    notes: Sequence[str] = ()
    links: Sequence[str] = ()
    """For each row below the headings, the relative URL to which its first cell leads, or ""."""

    def shown(self) -> Section:
        """As plain text, in the units of the current display."""
        return replace(
            self,
            text=format(self.text),
            table=shown_table(self.table),
            figure=self.figure and without_tex(self.figure),
            items=list(map(format, self.items)),
        )


def note_lines(notes: Iterable[str]) -> list[str]:
    """Each note once, with its code, for a list that has no headings. Those on the unsafe side lead."""
    lead = f"{LEVELS['unsafe'].capitalize()}. "
    return [f"{lead * (note.level == 'unsafe')}{note} [{note.code}]" for note in merged(notes)]


def warnings_section(warnings: Sequence[str]) -> Section:
    return Section("Warnings", "" if warnings else "None.", notes=warnings)


def new_figure(panels: int = 1) -> tuple[Figure, list[Axes]]:
    """Panels side by side, in the style of every plot."""
    from crackwake.report.canvas import Panel, Plot

    figure = Plot(figsize=(10, 4.2), layout="constrained")
    axes = list(figure.subplots(1, panels, squeeze=False, subplot_kw={"axes_class": Panel})[0])
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.locator_params(nbins=5)  # ticks take most of the time of drawing
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


@contextmanager
def writing_report(folder: Path) -> Iterator[None]:
    """For all that a command writes into its folder: the files change together, and plots keep our style."""
    from crackwake.report.canvas import own_style

    with written_together(folder), own_style():
        yield


def write_page(path: Path, title: str, sections: Sequence[Section], alert: str = "", byline: str = "") -> None:
    shown = [section.shown() for section in sections]
    write_text(path, _template().render(title=title, sections=shown, alert=format(alert), byline=byline))


@cache
def _template() -> Template:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("crackwake.report"), autoescape=True, undefined=StrictUndefined
    )
    environment.filters["png"] = lambda figure: base64.b64encode(png(figure)).decode()
    environment.globals.update(levels=LEVELS, merged=merged, shown=format)
    return environment.get_template("page.html")


def without_tex(figure: Figure) -> Figure:
    """Between dollar signs Matplotlib reads TeX, which only its own tick labels mean."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        if "\\mathdefault" not in text.get_text():
            text.set_text(re.sub(r"(?<!\\)\$", r"\\$", text.get_text()))
    return figure


def png(figure: Figure) -> bytes:
    from crackwake.report.canvas import picture

    buffer = io.BytesIO()
    figure.set_dpi(130)
    picture(figure).save(buffer, "png", compress_level=3)  # higher levels take a sixth of a report's time
    return buffer.getvalue()
