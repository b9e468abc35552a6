"""A table whose rows are records: cells of text under headings, any of which may be empty.

Since an empty cell is no fault here, nothing that could shift or hide a cell is passed over.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from crackwake.errors import InputError
from crackwake.notes import Note, caution
from crackwake.tables.headings import bare_unit
from crackwake.tables.layout import MAX_TITLE_LINES, TOTALS
from crackwake.tables.lines import SEPARATORS, Sheet, cells_of, is_comment, is_empty, open_sheets, without_note
from crackwake.tables.text import garbled
from crackwake.units import is_plain, is_unit

_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|##+)|Err:\d{3}")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
"""A terminal would obey these, or turn the text round."""


@dataclass(eq=False)
class Records:
    """Rows go by their index in the sheet and columns by their place, both from 0."""

    sheet: Sheet
    separator: str
    header: int
    headings: list[str]
    units: dict[int, str] = field(default_factory=dict)
    """Those that a row of units gives."""
    rows: dict[int, list[str]] = field(default_factory=dict)
    remarks: list[int] = field(default_factory=list)
    """The rows that look like records, but start as a comment does."""
    faults: dict[tuple[int, int | None], str] = field(default_factory=dict)
    """By row and column; one with no column is about the whole row."""

    def blame(self, row: int, place: int | None, message: str) -> None:
        """The first fault of a cell stands."""
        self.faults.setdefault((row, place), message)

    def refuse_faults(self) -> None:
        """Raise one error that names them all, with a line for all the like faults of a column."""
        alike: dict[tuple[int | None, str], list[int]] = defaultdict(list)
        for row, place in sorted(self.faults, key=lambda cell: (cell[0], cell[1] is None, cell[1])):
            alike[place, self.faults[row, place]].append(row)
        lines = [f"{self._named(rows, place)}: {message}" for (place, message), rows in alike.items()]
        if lines:
            shown = (_CONTROL.sub("?", line) for line in lines)
            raise self.sheet.error(None, "\n  ".join([f"{len(self.faults):,} fault(s) to correct:", *shown]))

    def notes(self) -> list[Note]:
        """What is read though it cannot be seen, and what is seen but not read."""
        file, marks, notes = self.sheet.path.name, self.sheet.marks, []
        rows = [row for row in self.rows if row in marks.hidden_rows]
        hidden = [self._named(rows, None)] if rows else []
        hidden += [
            self._named([], place)
            for place, heading in enumerate(self.headings)
            if heading and any(place in span for span in marks.hidden_columns)
        ]
        if hidden:
            note = caution(
                "table-hidden",
                "Hidden or filtered cells of a table are read like the rest. In {file}, those are {cells}.",
                file=file, cells="; ".join(hidden),
            )  # fmt: skip
            notes.append(note)
        if self.remarks:
            note = caution(
                "table-rows-skipped",
                "Rows of a table that start as a comment does are not run. In {file}, those are {rows}.",
                file=file, rows=self._named(self.remarks, None),
            )  # fmt: skip
            notes.append(note)
        return notes

    def _named(self, rows: Sequence[int], place: int | None) -> str:
        """Such as: rows 3, 7–9, column C "crack.initial"."""
        parts = [f"row{'s' * (len(rows) > 1)} {_runs(row + 1 for row in rows)}"] if rows else []
        if place is not None:
            heading = self.headings[place] if place < len(self.headings) else ""
            parts.append(f"column {_letters(place)}" + f' "{heading[:60]}"' * bool(heading))
        return ", ".join(parts)


def read_records(path: Path, sheet: str | None, known: Callable[[str], bool], example: str) -> Records:
    """The table under the line with most `known` headings. Its faults are gathered, and not yet raised."""
    sheets = open_sheets(path, sheet)
    found = [(count, table) for page in sheets for count, table in [_headed(page, known)] if table]
    if not found:
        raise sheets[0].error(
            None, f'no row of headings was found; start the table with one such as "{example}", in columns'
        )
    found = [item for item in found if item[0] > 1] or found
    if len(found) > 1:
        names = [f'"{table.sheet.name}"' for _, table in found]
        raise InputError(f"{path}: the sheets {', '.join(names)} may each hold the table; add sheet = {names[0]}")
    _read_rows(table := found[0][1])
    if not table.rows and not table.faults:
        raise table.sheet.error(table.header, "no rows follow these headings; add them")
    return table


def _headed(sheet: Sheet, known: Callable[[str], bool]) -> tuple[int, Records | None]:
    best, table = (0, False), None
    for index, line in enumerate(sheet.lines[:MAX_TITLE_LINES]):
        if best[0] > 1 and table and not is_comment(sheet.lines[table.header]) and re.search(r"\d", line):
            break  # the rows have begun
        for separator in SEPARATORS if sheet.name is None else "\t":
            cells = cells_of(line.lstrip("#/ ") if is_comment(line) else line, separator)
            score = sum(map(known, filter(None, cells))), not is_comment(line)
            if score[0] and len(cells) > 1 and score > best:
                best, table = score, Records(sheet, separator, index, cells)
    return best[0], table


def _read_rows(table: Records) -> None:
    sheet, width = table.sheet, len(table.headings)
    named = max(place + 1 for place, heading in enumerate(table.headings) if heading)
    for row, cells in _shown_cells(table).items():
        first, line = next(filter(None, cells), ""), sheet.lines[row].lstrip("\t")
        if is_comment(line) and not re.match(r"#\d", first):
            table.remarks += [row] * (sum(map(bool, cells)) > 1 and len(cells) >= named and first[0] not in "-=:")
            continue
        if sheet.name is None and len(cells) < named:
            mend = "give each heading a cell, even an empty one, or put # before a remark"
            table.blame(row, None, f"{len(cells)} cell(s) under {named} headings; {mend}")
            continue
        cells = [*cells[:named], *without_note(cells[named:]), *[""] * width]
        if not (table.rows or table.units) and _are_units(cells):
            table.units = {place: bare_unit(cell) for place, cell in enumerate(cells) if is_unit(bare_unit(cell))}
            continue
        if TOTALS.fullmatch(first):
            table.blame(row, None, "a row of totals or averages is not data; remove it, or put # before it")
            continue
        if sheet.name is None and any(cells[width:]):
            table.blame(row, None, "more cells than headings; put quotes round a cell that holds the separator")
            continue
        for place, cell in enumerate(cells):
            if cell and (fault := _fault(table, place, cell)):
                table.blame(row, place, fault)
        table.rows[row] = cells[:width]


def _shown_cells(table: Records) -> dict[int, list[str]]:
    """The rows below the headings that hold anything. A cell that is merged down stands in each of its rows."""
    below = enumerate(table.sheet.lines[table.header + 1 :], table.header + 1)
    rows = {row: cells_of(line, table.separator) for row, line in below if not is_empty(line)}
    for down, across in table.sheet.marks.merged:
        top, left = down[0], across[0]
        value = "".join(rows.get(top, [])[left : left + 1])
        if top <= table.header and len(down) > 1:
            continue  # a heading above the row of units
        if value and sum(map(bool, table.headings[left : across.stop])) > 1 and not is_comment(value):
            table.blame(top, left, "it is merged across columns; unmerge it, or put # before a title")
        for row in rows.keys() & down if len(down) < len(rows) else [row for row in rows if row in down]:
            rows[row] += [""] * (left + 1 - len(rows[row]))
            rows[row][left] = value
    return rows


def _are_units(cells: Sequence[str]) -> bool:
    units = [bare_unit(cell) for cell in cells if not re.fullmatch(r"units?:?", cell, re.IGNORECASE)]
    given = [unit for unit in units if unit == "1" or not is_plain(unit)]
    return bool(given) and all(is_unit(unit) and unit != "1" for unit in given)


def _fault(table: Records, place: int, cell: str) -> str | None:
    if place >= len(table.headings) or not table.headings[place]:
        return "it has no heading; add one, or put # before a remark"
    if _CONTROL.search(cell):
        return "it holds a character that cannot be printed; type it again"
    if _SPREADSHEET_ERROR.fullmatch(cell):
        return f"{cell} is a spreadsheet's error; correct its formula"
    return garbled(cell) if table.sheet.guessed_encoding else None


def _letters(place: int) -> str:
    """A column as a spreadsheet names it."""
    return (_letters(place // 26 - 1) if place > 25 else "") + chr(ord("A") + place % 26)


def _runs(numbers: Iterable[int]) -> str:
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}" + f"–{run[-1]}" * (len(run) > 1) for run in runs)
