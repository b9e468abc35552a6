"""Tables that stand side by side in one sheet, each with the same headings."""

from dataclasses import replace
from itertools import pairwise

from crackwake.tables.headings import Column
from crackwake.tables.layout import MAX_TITLE_LINES
from crackwake.tables.lines import SEPARATORS, Sheet, split


def side_by_side(sheet: Sheet, one: Column, other: Column) -> list[Sheet]:
    """A sheet for each table, with its own titles and the lines' own numbers; none unless both columns repeat."""
    for line in sheet.lines[:MAX_TITLE_LINES]:
        for separator in (mark for mark in SEPARATORS if mark in line and not line[:1].isdigit()):
            cells = split(line, separator)
            first, second = sorted(
                [place for place, cell in enumerate(cells) if column.unit_in(cell) is not None]
                for column in (one, other)
            )
            in_turn = [place for pair in zip(first, second, strict=False) for place in pair]
            if 1 < len(first) == len(second) and in_turn == sorted(in_turn):
                # What stands before the first pair, such as R, belongs to each table only if it repeats too.
                before = cells[: first[0]]
                lead = len(before) if all(cells[at - len(before) : at] == before for at in first) else 0
                edges = [0, *(place - lead for place in first[1:]), None]
                rows = [split(row, separator) for row in sheet.lines]
                return [
                    replace(sheet, lines=[_joined(row[start:end], separator) for row in rows])
                    for start, end in pairwise(edges)
                ]
    return []


def _joined(cells: list[str], separator: str) -> str:
    return separator.join(f'"{cell}"' if separator in cell else cell for cell in cells)
