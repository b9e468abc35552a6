"""Finding the table in a file: its headings, its units and its rows."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.shown_units import Display
from crackwake.tables.headings import Column, bare_unit, name_and_unit
from crackwake.tables.lines import (
    SEPARATORS,
    SPACES,
    WHOLE,
    Sheet,
    filled,
    is_comment,
    open_sheets,
    split,
    without_note,
)
from crackwake.tables.numbers import BadNumber, is_number, parse
from crackwake.tables.table import Table
from crackwake.units import converts, is_unit

MAX_TITLE_LINES = 1000
TOTALS = re.compile(r"(grand )?(totals?|sum|average|mean):?", re.IGNORECASE)
_FAILED_NUMBER = re.compile(
    r"[-+]?(nan|inf|infinity)|n/?a|#[A-Z/0]+[!?]?|=.+|\(?[-+.]?\d[\d.,]*[-)]", re.IGNORECASE
)


class NoHeader(InputError):
    """No line names the columns that were asked for."""


def read_table(
    source: Path | Sheet | list[Sheet],
    columns: Sequence[Column],
    *,
    headerless: bool = False,
    skip: int = 0,
    sheet: str | None = None,
) -> Table:
    """Read a table from CSV, TSV, text in columns or xlsx, or from sheets that are already open.

    Its header is the line that names every required column. With `headerless` there may be none, and the
    columns are then in the order given. The first `skip` lines that hold anything are titles.
    """
    source = open_sheets(source, sheet) if isinstance(source, Path) else source
    sheets = source if isinstance(source, list) else [source]
    path = sheets[0].path
    headed = [(page, header) for page in sheets if (header := _find_header(page, columns, skip))]
    headerless = headerless and not any(column.chosen for column in columns)
    candidates = [page for page, _ in headed] or (sheets if headerless else [])
    if len(candidates) > 1:
        names = ", ".join(f'"{page.name}"' for page in candidates)
        raise InputError(
            f'{path}: the sheets {names} may each hold the table; add sheet = "{candidates[0].name}"'
        )
    if not candidates:
        raise _no_header(sheets[0], columns)
    table = _under_header(headed[0][0], columns, *headed[0][1]) if headed else _bare(sheets[0], columns, skip)
    for row in range(max(len(table) - 5, 1), len(table)):
        if any(TOTALS.fullmatch(cells[row]) for cells in table.cells):
            raise table.error(row, "a row of totals or averages is not data; remove it")
    return table


def read_rising(path: Path, columns: Sequence[Column], sheet: str | None = None) -> Table:
    """A table of two or more rows, whose first column rises."""
    table = read_table(path, columns, sheet=sheet)
    first, *_ = (table[column.name] for column in columns)
    if len(table) < 2:
        raise table.error(0, "the table needs two or more rows of numbers")
    table.require(np.diff(first, prepend=-np.inf) > 0, f"sort the rows so that {columns[0].name} rises")
    return table


def read_columns(path: Path, wanted: dict[str, str], sheet: str | None = None) -> list[Floats]:
    """The columns named by the keys, converted to the units that are their values. The first must rise."""
    table = read_rising(path, [Column(name, unit) for name, unit in wanted.items()], sheet)
    return [table[name] for name in wanted]


def _find_header(sheet: Sheet, columns: Sequence[Column], skip: int) -> tuple[int, str, list[str]] | None:
    """The index, separator and cells of the last line of headings above the numbers that follow one."""
    top = sheet.lines[:MAX_TITLE_LINES]
    rows = filled(top)
    start = rows[skip - 1] + 1 if 0 < skip <= len(rows) else 0
    best = None
    for index, line in enumerate(top[start:], start):
        if best and not is_comment(line) and _holds_data(split(line, best[1]), best[2], columns):
            break
        if not re.search(r"[^\W\deE]", line) or (is_comment(line) and best and not is_comment(top[best[0]])):
            continue
        for separator, cells in _as_headings(line.lstrip("#/ ") if is_comment(line) else line, sheet):
            named = [any(column.unit_in(cell) is not None for cell in cells) for column in columns]
            if not any(named) or any(column.required > has for column, has in zip(columns, named, strict=True)):
                continue
            # "cycles" is a name and a unit, and under other headings it is the unit.
            if best and len(cells) > 1 and all(is_unit(bare_unit(cell)) for cell in cells if cell):
                continue
            # A sentence may hold the names too, but seldom as many words as the table has columns.
            if separator in (SPACES, WHOLE) or is_comment(line):
                below = [split(top[row], separator) for row in islice((row for row in rows if row > index), 3)]
                below += [without_note(row) for row in below]
                if not any(len(row) == len(cells) and any(map(is_number, row)) for row in below):
                    continue
            best = index, separator, cells
            break
    return best


def _holds_data(cells: list[str], headings: list[str], columns: Sequence[Column]) -> bool:
    """Export details such as "Cycles,276" look like headings, but no number stands under the name."""
    numeric = [heading for heading, cell in zip(headings, cells, strict=False) if re.match(r"\W?\.?\d", cell)]
    return any(column.unit_in(heading) is not None for heading in numeric for column in columns)


def _as_headings(line: str, sheet: Sheet) -> Iterator[tuple[str, list[str]]]:
    """Each way to split a line into headings, the likeliest first."""
    if sheet.name is not None:
        yield "\t", split(line, "\t")
        return
    outside_brackets = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", line)
    yield from ((separator, split(line, separator)) for separator in SEPARATORS if separator in outside_brackets)
    yield WHOLE, split(line, WHOLE)
    yield SPACES, [cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())]
    yield SPACES, _words(line)
    if note := re.search(r"\s(#|//)", line):
        yield SPACES, _words(line[: note.start()])


def _words(line: str) -> list[str]:
    """Split at spaces, keeping what is in brackets or quotes with its word."""
    words = re.findall(r'"[^"]*"|[^\s(\[]+(?:\s*(?:\[.*?\]|\((?:[^()]|\([^()]*\))*\)))?', line)
    return [word.strip('"') for word in words]


def _under_header(
    sheet: Sheet, columns: Sequence[Column], header: int, separator: str, headings: list[str]
) -> Table:
    rows = filled(sheet.lines, header + 1)
    if separator == "\t" and sheet.name is None:
        # Typed tables are lined up with runs of tabs, which then do not stand for empty cells.
        lines, named = [sheet.lines[row] for row in rows], [heading for heading in headings if heading]
        runs = any("\t\t" in line.strip() for line in (sheet.lines[header], *lines))
        if runs and all(len(line.split()) == len(named) for line in lines):
            separator, headings = SPACES, named
    found, names = {}, _without_twins(sheet, rows, separator, headings)
    for column in columns:
        places = [place for place, heading in enumerate(names) if column.unit_in(heading) is not None]
        if len(places) > 1:
            both = " and ".join(f'"{headings[place]}"' for place in places[:2])
            distinct = names[places[0]] != names[places[1]]
            mend = f"; or choose one with {column.how}" if column.how and distinct else ""
            raise sheet.error(header, f'give one "{column.name}" column, as "{column.example}", not {both}{mend}')
        if places:
            found[column.name] = places[0], column
    if any(place == 0 and column.text for place, column in found.values()):
        labelled = (row for row in range(header + 1, len(sheet.lines)) if re.match(r'"?#\d', sheet.lines[row]))
        rows = sorted({*rows, *labelled})
    units = _units(sheet, rows[0], separator, len(headings)) if rows else {}
    rows = rows[1:] if units else rows
    if not rows:
        raise sheet.error(header, "no rows of numbers follow these headings; add them")
    cells = _cells(sheet, rows, separator, headings)
    twins = {place for place, name in enumerate(names) if name != headings[place]}
    return Table(sheet, separator, header, tuple(names), np.array(rows) + 1, cells, found, units, twins=twins)


def _without_twins(sheet: Sheet, rows: list[int], separator: str, headings: list[str]) -> list[str]:
    """A file that we wrote in inches has a_in beside a_mm. While the two agree, the second loses its heading."""
    names, inches = list(headings), Display("in, ksi")
    twins = {place: twin for place, name in enumerate(names) if (twin := inches.twin(name)) and twin[0] in names}
    cells = _cells(sheet, rows, separator, headings) if twins and rows else []
    for place, (name, scale) in twins.items() if cells else ():
        with suppress(BadNumber):
            ours, theirs = (
                parse([cell or "0" for cell in cells[each]], cells, separator)
                for each in (place, headings.index(name))
            )
            if np.allclose(scale * ours, theirs, rtol=1e-6, atol=0):
                names[headings.index(name)] = ""
    return names


def _units(sheet: Sheet, index: int, separator: str, width: int) -> dict[int, str]:
    """The units in a line, by place; none if it is a line of data."""
    line = sheet.lines[index]
    cells = (
        re.findall(r"\[.*?\]|\((?:[^()]|\([^()]*\))*\)|\S+", line)
        if separator == SPACES
        else split(line, separator)
    )
    units = [bare_unit(cell) for cell in cells]
    if any(is_number(cell) and cell != "1" for cell in cells) or not any(is_unit(u) and u != "1" for u in units):
        return {}
    if separator == SPACES and len(units) != width:
        raise sheet.error(index, "give one unit under each heading, with - for a column that has none")
    return {place: "" if unit == "-" else unit for place, unit in enumerate(units)}


def _cells(sheet: Sheet, rows: list[int], separator: str, headings: list[str]) -> Sequence[Sequence[str]]:
    """The text of each column. Numbers to the right of the headings mean that a row was split wrongly."""
    lines, width = [sheet.lines[row] for row in rows], len(headings)
    if separator == WHOLE and not re.search(r"[^-+.\deE]", "".join(lines)):
        return [lines]
    named = max(place + 1 for place, heading in enumerate(headings) if heading)
    columns: list[list[str]] = [[] for _ in headings]
    for row, line in zip(rows, lines, strict=True):
        cells = split(line, separator)
        if len(cells) != width or named != width:
            cells = cells[:named] + without_note(cells[named:])
            if sheet.name is None and (any(cells[width:]) or any(map(is_number, cells[named:]))):
                raise sheet.error(
                    row,
                    "more values than headings or earlier rows; check the separator, or put # before a remark",
                )
            if separator == SPACES and len(cells) != width:
                raise sheet.error(row, f"{len(cells)} values in a table of {width} columns; fill in the rest")
            cells = [*cells, *[""] * width][:width]
        for column, cell in zip(columns, cells, strict=True):
            column.append(cell)
    return columns


def _bare(sheet: Sheet, columns: Sequence[Column], skip: int) -> Table:
    """A table with no headings, which starts at the first line of numbers alone."""
    rows = filled(sheet.lines)[skip:]
    for first, index in enumerate(rows[:MAX_TITLE_LINES]):
        if separator := numeric_separator(sheet.lines[index]):
            titles, rows = rows[:first], rows[first:]
            break
    else:
        raise _no_header(sheet, columns)
    if sheet.name is not None:
        separator = "\t"
    elif separator == "," and len(columns) == 1 and _decimal_commas([sheet.lines[row] for row in rows]):
        separator = WHOLE
    cells = without_note(split(sheet.lines[rows[0]], separator))
    places = [place for place, cell in enumerate(cells) if cell]
    needed = sum(column.required for column in columns)
    if places[-1] - places[0] >= len(places):
        raise sheet.error(rows[0], "a value is missing; fill it in, or add a line of headings")
    if not needed <= len(places) <= len(columns):
        if titles and columns[0].how and len(split(sheet.lines[titles[-1]], separator)) == len(cells):
            raise _no_header(sheet, columns, titles[-1])
        names = ", ".join(column.name for column in columns[: max(needed, len(places))])
        comma = ", and write decimals with a point" if separator == "," else ""
        raise sheet.error(
            rows[0], f"{len(places)} values in a row; give {names}, or add a line of headings{comma}"
        )
    unit = _title_unit(sheet, titles[-1], rows[0], separator, columns) if titles else ""
    guess, commented_unit = _guess(sheet, rows[0], separator, columns, len(places))
    units = {places[0]: unit or commented_unit} if unit or commented_unit else {}
    text = _cells(sheet, rows, separator, cells)
    found = {column.name: (place, column) for place, column in zip(places, columns, strict=False)}
    table = Table(sheet, separator, None, (), np.array(rows) + 1, text, found, units, guess)
    for place in {*range(len(cells))} - {*places}:
        table.require(~np.array([*map(is_number, text[place])]), "more values than earlier rows; add headings")
    if sheet.name is not None:
        table.require(
            np.array([not any(map(is_number, split(sheet.lines[row], "\t")[len(cells) :])) for row in rows]),
            "more values than earlier rows; add headings",
        )
    return table


def numeric_separator(line: str) -> str | None:
    """The separator that makes a line into numbers alone, if one does."""
    for separator in [*(mark for mark in SEPARATORS if mark in line), SPACES]:
        cells = [cell for cell in without_note(split(line, separator)) if cell]
        if cells and all(map(is_number, cells)):
            if separator == "\t" and "\t\t" in line.strip() and cells == split(line, SPACES):
                return SPACES
            return WHOLE if separator == SPACES and len(cells) == 1 else separator
    return None


def _decimal_commas(lines: list[str]) -> bool:
    """Whether lines like 0,5 are single numbers. As pairs, none would lack the comma or hold -0 or 05."""
    numbers = [split(line, WHOLE)[0] for line in lines]
    return all(map(is_number, numbers)) and any(re.search(r"^[^,]*$|^-0,|,0\d", number) for number in numbers)


def _title_unit(sheet: Sheet, title: int, first: int, separator: str, columns: Sequence[Column]) -> str:
    """The unit in the title of a single column. A title that may be a damaged row or headings is refused."""
    line, width = sheet.lines[title], sum(map(bool, without_note(split(sheet.lines[first], separator))))
    cells = [cell for cell in (_words(line) if separator in (SPACES, WHOLE) else split(line, separator)) if cell]
    words = [word for cell in cells for word in cell.split()]
    numeric = any(is_number(word) or _FAILED_NUMBER.fullmatch(word) for word in words) or is_number(line[:1])
    damaged = numeric and len(words) <= 2 * width and not re.search(r"\w ?[:=]", line)
    with_remark = 1 < width < len(words) and all(map(is_number, words[:width]))
    if title + 1 == first and (damaged or with_remark):
        raise sheet.error(
            title, f'"{line.strip()[:40]}" is not plain numbers; mend it, or put # before a title or a remark'
        )
    if width > 1 and len(cells) == width and not numeric:
        raise _no_header(sheet, columns, title)
    unit = name_and_unit(line.strip(' \t,;"'))[1] or bare_unit(line.strip())
    return unit if width == 1 and is_unit(unit) else ""


def _guess(sheet: Sheet, first: int, separator: str, columns: Sequence[Column], width: int) -> tuple[str, str]:
    """What is taken for what in a table with no known headings, and the unit of a load that a comment gives."""
    above = (index for index in reversed(range(first)) if re.search(r"[^\W_]", sheet.lines[index]))
    index = next(above, None)
    title = "" if index is None else sheet.lines[index].strip(' \t,;"').lstrip('#/ "')
    names = ", ".join(column.name for column in columns[:width])
    if width == 1:
        name, unit = name_and_unit(title)
        if is_number(title[:1]) and not is_comment(sheet.lines[index or 0]):
            return f'{sheet.path.name}: the line "{title[:60]}" is taken as a title, not as a value.', ""
        # One column can only be what was asked for, unless its heading says otherwise.
        if not title or len(name.split()) > 2 or re.search(r"[\d=]", name):
            return "", ""
        unit = unit if is_unit(unit) and (converts(unit, "MPa") or converts(unit, "N")) else ""
        return f'{sheet.path.name}: the column under "{title[:60]}" is taken as {names}.', unit
    if separator in SEPARATORS and index is not None and is_comment(sheet.lines[index]):
        cells = [cell for cell in split(title, separator) if cell]
        if (
            len(cells) == width
            and all(len(name_and_unit(cell)[0].split()) == 1 for cell in cells)
            and not any(map(is_number, cells))
        ):
            raise _no_header(sheet, columns, index)
    unknown = f' and "{title[:60]}" is taken as a title' if title else ""
    return (
        f"{sheet.path.name} has no known headings{unknown}, so its columns are taken as {names}, in that order. "
        "Add a line of headings to say what they are.",
        "",
    )


def _no_header(sheet: Sheet, columns: Sequence[Column], title: int | None = None) -> InputError:
    required = [column for column in columns if column.required] or columns[:3]
    example = ",".join(column.example for column in required)
    top = sheet.lines[:MAX_TITLE_LINES]
    cells = [cell for line in top for _, cells in _as_headings(line.lstrip("#/ "), sheet) for cell in cells]
    for column in (column for column in required if column.chosen):
        if all(column.unit_in(cell) is None for cell in cells):
            near = get_close_matches(column.chosen, set(cells), n=1, cutoff=0.5)
            mend = f'did you mean "{near[0]}"?' if near else "give its heading as the file has it"
            return NoHeader(*sheet.error(None, f'no "{column.chosen}" column was found; {mend}').args)

    def mend_for(column: Column) -> str:
        """Headings that are copied blindly would give the numbers another meaning."""
        return ", but in its own order and units" + (f", or name yours with {column.how}" if column.how else "")

    for index, line in enumerate(sheet.lines[:MAX_TITLE_LINES]):
        for separator, cells in _as_headings(line, sheet):
            missing = [column for column in required if all(column.unit_in(cell) is None for cell in cells)]
            if 0 < len(missing) < len(required) and (separator in SEPARATORS or index == title):
                message = f'no "{missing[0].name}" column was found; head the table "{example}"'
                message += mend_for(missing[0])
                return NoHeader(*sheet.error(index, message).args)
    typed = "" if title is None else f' in "{sheet.lines[title].strip()[:60]}"'
    message = f'no line of headings was found{typed}; start the table with known ones, such as "{example}"'
    return NoHeader(*sheet.error(title, message + mend_for(required[0])).args)
