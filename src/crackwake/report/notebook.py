"""What every result offers in Python: a short print, a table in Jupyter, its tables and its figures."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from html import escape
from textwrap import shorten
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from crackwake.host import usual_numpy
from crackwake.notes import LEVELS, Note, merged
from crackwake.report.display import Display, aligned, current, display_of, showing, shown_table
from crackwake.report.page import Section, png

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

type Tables = Mapping[str, Mapping[str, Iterable[Any]]]

_MOST_ROWS, _MOST_WARNINGS, _WIDEST = 16, 5, 240


class Answer(NamedTuple):
    """A result in brief. The table's first row holds its headings."""

    title: str
    table: Sequence[Sequence[object]]
    warnings: Sequence[str]


class Shown:
    """What a result offers besides its own attributes.

    It prints in a few lines, shows as a table in Jupyter, and can be pickled. Its attributes are always in mm
    and MPa. What it shows, and its figures, are in the units of the case's `[output]` table.
    """

    @classmethod
    def of(cls, plain: Any, **more: object) -> Self:
        """From the result of a layer below the report, which knows no page. What it has cached goes with it."""
        state = vars(plain) | more
        shown = cls(**{item.name: state[item.name] for item in fields(cls) if item.init and item.name in state})  # type: ignore[arg-type]
        vars(shown).update(state)
        return shown

    def tables(self) -> dict[str, dict[str, np.ndarray]]:
        """Give the result's tables as arrays.

        Returns
        -------
        dict
            By the name of its CSV file without the suffix, each table's columns. A column's name ends in its
            unit, as `a_mm` and `stress_mpa` do. A case that asks for inches has `a_in` and the like as well.
        """
        display, tables = self._display(), {}
        with usual_numpy():
            own = self._tables()
        for name, table in own.items():
            columns = {heading: _column(values) for heading, values in table.items()}
            for heading, values in list(columns.items()):
                if (twin := display.twin(heading)) and values.dtype.kind in "fi":
                    columns.setdefault(twin[0], values * twin[1])
            tables[name.removesuffix(".csv")] = columns
        return tables

    def dataframes(self) -> dict[str, DataFrame]:
        """Give the result's tables as pandas DataFrames.

        Returns
        -------
        dict of DataFrame
            With the names, the columns and the units of `tables`.

        Raises
        ------
        ImportError
            If pandas is not installed.
        """
        try:
            import pandas
        except ImportError:
            raise ImportError(
                "dataframes() needs pandas: run `pip install pandas`, or use tables(), which gives NumPy arrays"
            ) from None
        return {name: pandas.DataFrame(columns) for name, columns in self.tables().items()}

    def figures(self) -> dict[str, Figure]:
        """Draw the plots of the result's report anew.

        Returns
        -------
        dict of matplotlib.figure.Figure
            By their headings in the report. Their data are in the units on their axes. They need no pyplot:
            one shows as the last line of a notebook's cell, and `savefig` writes it to a file.
        """
        from crackwake.report.canvas import own_style

        with showing(self._display()), own_style():
            figures = {item.title: item.figure for item in map(Section.shown, self._sections()) if item.figure}
        for figure in figures.values():
            # Jupyter learns to draw a Figure only once pyplot has been used.
            vars(figure)["_repr_png_"] = partial(png, figure)
        return figures

    def __repr__(self) -> str:
        title, table, warnings = self._shown_answer()
        lines = [title, *aligned(table[: _MOST_ROWS + 1])]
        if (more := len(table) - _MOST_ROWS - 1) > 0:
            lines.append(f"and {more:,} more row(s)")
        lines += [shorten(text, _WIDEST, placeholder=" …") for text in warnings[:_MOST_WARNINGS]]
        if (more := len(warnings) - _MOST_WARNINGS) > 0:
            lines.append(f"and {more:,} more in .warnings")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        title, (headings, *rows), warnings = self._shown_answer()
        body = "".join(row(cells, "td") for cells in rows)
        items = "".join(f"<li>{escape(text)}</li>" for text in warnings)
        table = f"<table><thead>{row(headings, 'th')}</thead><tbody>{body}</tbody></table>"
        lines = "<br>".join(map(escape, title.splitlines()))
        return f"<div><p>{lines}</p>{table}{items and f'<ul>{items}</ul>'}</div>"

    def _shown_answer(self) -> tuple[str, list[list[str]], list[str]]:
        with showing(self._display()):
            title, table, warnings = self._answer()
            # Plain text tells of a failure, which goes before every note.
            lines = [f"warning: {text}" for text in dict.fromkeys(warnings) if not isinstance(text, Note)]
            for note in merged(text for text in warnings if isinstance(text, Note)):
                lines.append(
                    f"warning, {LEVELS['unsafe']}: {note}" if note.level == "unsafe" else f"warning: {note}"
                )
            return format(title), shown_table(table), lines

    def _display(self) -> Display:
        return display_of(case) if (case := getattr(self, "case", None)) else current()

    def _answer(self) -> Answer:
        raise NotImplementedError

    def _tables(self) -> Tables:
        raise NotImplementedError

    def _sections(self) -> Sequence[Section]:
        raise NotImplementedError


def _column(values: Iterable[Any]) -> np.ndarray:
    """A copy, with NaN for a missing number."""
    column = np.array(values if isinstance(values, np.ndarray) else list(values))
    if column.dtype == object and not any(isinstance(value, str) for value in column):
        return column.astype(float)
    return column
