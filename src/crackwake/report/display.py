"""The units that a case asks for, and tables as text."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from crackwake.released import names_from
from crackwake.shown_units import Display, current, showing

if TYPE_CHECKING:
    from crackwake.cases.schema import Case

__getattr__ = names_from("retired", Verbatim="shown_units.Text")


def display_of(case: Case, *_paths: object) -> Display:
    return current().asking(case.output.units if case.output else None)


def shown_for(case: Case, *_paths: object) -> AbstractContextManager[Display]:
    """Within this, pages, CSV files and errors are in the units of a case."""
    return showing(display_of(case))


def shown_table(rows: Sequence[Sequence[object]]) -> list[list[str]]:
    return [[format(cell) for cell in row] for row in rows]


def aligned(table: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a table in a terminal."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
