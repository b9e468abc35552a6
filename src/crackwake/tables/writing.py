"""Workbooks for people to read, in which all text stays text."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isfinite
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill

from crackwake.files import write_atomically

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST, _WRAPPED = 45, 120  # characters
_LINE = 15  # points


@dataclass(frozen=True)
class Cells:
    """A column. `style` is a spreadsheet's format for its numbers, and `links` say where each cell leads."""

    heading: str
    values: Any
    style: str = "General"
    links: Sequence[str] = ()
    wrapped: bool = False


def write_workbook(path: Path, sheets: Mapping[str, Sequence[Cells]]) -> None:
    """Each sheet is a table with a filter, whose headings and first column stay in view."""
    book = Workbook()
    book.remove(book.active)
    for name, columns in sheets.items():
        sheet = book.create_sheet(name)
        for place, column in enumerate(columns, 1):
            _write_column(sheet, place, column)
        sheet.freeze_panes, sheet.auto_filter.ref = "B2", sheet.dimensions
        sheet.row_dimensions[1].height = 3 * _LINE
        sheet.print_title_rows, sheet.print_title_cols, sheet.page_setup.orientation = "1:1", "A:A", "landscape"
    with write_atomically(path) as temporary:
        book.save(temporary)


def _write_column(sheet: Any, place: int, column: Cells) -> None:
    top = _put(sheet.cell(1, place), column.heading)
    top.font, top.fill = Font("Calibri", 11, bold=True), PatternFill("solid", fgColor="E4E8ED")
    side = "right" if any(type(value) in (int, float) for value in column.values) else "left"
    top.alignment = Alignment(side, "top", wrap_text=True, indent=1)
    aligned, linked = (
        Alignment(side, "top", wrap_text=column.wrapped, indent=1),
        Font("Calibri", 11, color="0563C1", underline="single"),
    )
    width = max(map(len, column.heading.split()), default=0) + 1
    for row, value in enumerate(column.values):
        if value is None or value == "" or (isinstance(value, float) and not isfinite(value)):
            continue
        cell = _put(sheet.cell(row + 2, place), value)
        width = max(width, len(value if isinstance(value, str) else f"{value:,.0f}"))
        cell.number_format, cell.alignment = column.style, aligned
        if column.wrapped:  # not every spreadsheet fits a row to its text
            sheet.row_dimensions[row + 2].height = _LINE * (1 + len(value) // (_WRAPPED - 10))
        if column.links and column.links[row]:
            cell.hyperlink, cell.font = column.links[row], linked
    sheet.column_dimensions[top.column_letter].width = _WRAPPED if column.wrapped else min(width + 4, _WIDEST)


def _put(cell: Any, value: Any) -> Any:
    cell.value = _NOT_XML.sub("?", value) if isinstance(value, str) else value
    if isinstance(value, str):
        cell.data_type = "s"  # openpyxl takes =A1 for a formula, and #N/A for an error
        if value.lstrip().startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it is still text after an edit
    return cell
