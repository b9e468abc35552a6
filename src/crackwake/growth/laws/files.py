"""Rate curves from a file: rows of dK, rate and R, or a grid with a column for each R, as easigrow's."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.errors import InputError
from crackwake.growth.laws.base import ROOT_METRE
from crackwake.notes import caution, unsafe
from crackwake.tables import Column, Table, choose, is_number, read_table
from crackwake.tables.choice import BY_KEY, Chosen
from crackwake.tables.groups import side_by_side
from crackwake.tables.headings import name_and_unit
from crackwake.tables.layout import MAX_TITLE_LINES, NoHeader, numeric_separator
from crackwake.tables.lines import SPACES, WHOLE, Sheet, filled, open_sheets, split
from crackwake.tables.numbers import BadNumber, parse, tidy
from crackwake.tables.validity import VALIDITY, valid_rows
from crackwake.units import is_plain, is_unit

MAX_CURVES = 100
MAX_POINTS = 10_000
_RATE = Column("da/dN", "m/cycle", ("rate", "da/d N", "da dN", "growth rate", "crack growth rate"))
_RANGES = ("dK", "d K", "Δ K", "delta K", "K range")
_APPLIED = Column(
    "dK", "MPa√m", (*_RANGES, *(" ".join(pair) for k in _RANGES for pair in permutations((k, "applied"))))
)
_EFFECTIVE = (
    " ".join(pair) for k in _RANGES for word in ("eff", "effective") for pair in permutations((k, word))
)
_RANGE = replace(_APPLIED, aliases=(*_APPLIED.aliases, *_EFFECTIVE))
_RATIO = Column("R", aliases=("ratio", "stress ratio", "load ratio", "R ratio", "R value"), required=False)
_RATIO_HEADING = re.compile(r"(?:.*?(?<![a-z])R[\s_]*=?\s*)?([-+]?\d*[.,]?\d+)\)?(?:\s*[(\[].*)?", re.IGNORECASE)
_RATIO_IN_TITLE = re.compile(r"\bR ?[=:] ?([-+]?\d*[.,]?\d+)", re.IGNORECASE)
_EASIGROW_UNITS = re.compile(r"units:\s*da/?dn\s*\((.+?)\).*?k\s*\((.+)\)", re.IGNORECASE)


class Points(NamedTuple):
    """One curve, in MPa sqrt(mm) and mm."""

    ratio: float
    k_range: Floats
    rate: Floats


@dataclass(frozen=True, eq=False)
class RateFile:
    """The curves by rising R. Where the file gives no R, `has_ratio` is false and its one curve stands at 0.

    `warnings` say what was taken for what. `effective` is true if the file heads its range as dKeff.
    """

    curves: list[Points]
    has_ratio: bool
    warnings: tuple[str, ...] = ()
    effective: bool = False


def read_curves(path: Path, sheet: str | None, units: tuple[str, str] | None) -> list[Points]:
    """The curves alone of `read_rate_file`."""
    return read_rate_file(path, sheet, units).curves


def read_rate_file(
    path: Path,
    sheet: str | None,
    units: tuple[str, str] | None,
    scattered: bool = False,
    chosen: Chosen | None = None,
    form: str = BY_KEY,
) -> RateFile:
    """`units`, of the rate and of K, stand in where the file gives none. `scattered` points need not rise.

    `chosen` and `form` are those of `choose`.
    """
    pages = open_sheets(path, sheet)
    sheets = [_name_grid(page) for page in pages]
    if stated := _EASIGROW_UNITS.search("\n".join(line[:200] for line in sheets[0].lines[:50])):
        units = stated[1], stated[2]

    def read(k_range: Column) -> RateFile:
        own = replace(_RATE, default_unit=units and units[0]), replace(k_range, default_unit=units and units[1])
        return _in_any_layout(sheets, choose([*own, _RATIO, VALIDITY], chosen, form), scattered)

    # Of a test's applied and effective ranges, only the first is measured. A law of a case might mean either.
    try:
        found = read(_APPLIED if scattered else _RANGE)
    except NoHeader:
        found = read(_RANGE)
    curves = sorted(found.curves, key=lambda curve: curve.ratio)
    if (len(curves) > MAX_CURVES and not scattered) or sum(len(curve.rate) for curve in curves) > MAX_POINTS:
        raise InputError(f"{path}: past the limit of {MAX_CURVES} curves or {MAX_POINTS:,} points; thin them")
    warnings = list(found.warnings)
    if not stated and sheets != pages:
        warnings.append(
            caution(
                "rate-file-unheaded",
                "{file} has no headings, so it is read as easigrow's. Its first line gives values of R, and each "
                "row a rate and its dK at each R.",
                file=path.name,
            )
        )
    return replace(found, curves=curves, warnings=tuple(dict.fromkeys(warnings)))


def _lost_ratio(table: Table) -> list[str]:
    """A warning if a table with no R may give one in a title, or under a heading that is not known."""
    titles, places = _titled_ratios(table), _may_be_ratios(table)
    if not titles and not places:
        return []
    return [
        unsafe(
            "rate-file-ratio",
            "A rate file may give an R that is not read. {file} is one curve with no column R, and no use is "
            "made of {unread}.",
            file=table.path.name, unread=f'"{titles[0][0]}"' if titles else table.quoted(places),
        )
    ]  # fmt: skip


def _titled_ratios(table: Table) -> list[re.Match[str]]:
    lines = table.sheet.lines[: (table.header or 0) + 1]
    cells = (
        tidy(cell)
        for line in lines
        for cell in split(line, table.separator if table.separator != SPACES else WHOLE)
    )
    return [match for cell in cells for match in _RATIO_IN_TITLE.finditer(cell)]


def _may_be_ratios(table: Table) -> list[int]:
    """The columns that are not read, have no unit, and are not plainly something else by their numbers."""

    def may_be(place: int) -> bool:
        with suppress(BadNumber):
            return bool(parse([*filter(None, table.cells[place])], table.cells, table.separator).max() < 1)
        return True

    units = {place: table.units.get(place) or name_and_unit(table.headings[place])[1] for place in table.unread}
    return [place for place, unit in units.items() if (is_plain(unit) or not is_unit(unit)) and may_be(place)]


def _name_grid(sheet: Sheet) -> Sheet:
    """easigrow heads a grid with the values of R alone; give its first column the heading that it lacks."""
    top = sheet.lines[:MAX_TITLE_LINES]
    numeric = [(index, mark) for index in filled(top) if (mark := numeric_separator(top[index]))]
    cells = [[cell for cell in split(top[index], mark) if cell] for index, mark in numeric]
    if len(cells) < 3 or len(cells[1]) != len(cells[0]) + 1:
        return sheet
    (index, _), (_, mark) = numeric[:2]
    # Under a line of headings, a short row has lost a value.
    if any(_RATE.unit_in(cell) is not None for title in filled(top[:index]) for cell in split(top[title], mark)):
        return sheet
    mark = "\t" if sheet.name is not None else "  " if mark == SPACES else mark
    return replace(sheet, lines=[*top[:index], mark.join([_RATE.name, *cells[0]]), *sheet.lines[index + 1 :]])


def _in_any_layout(sheets: list[Sheet], columns: list[Column], scattered: bool) -> RateFile:
    rate, k_range, *_ = columns
    if len(sheets) == 1 and (groups := side_by_side(sheets[0], rate, k_range)):
        return _together([read_table(group, columns) for group in groups], scattered)
    try:
        table = read_table(sheets, columns)
    except InputError as error:
        fault = error
    else:
        return _listed(table, scattered)
    for shared, each in ((rate, k_range), (k_range, rate)):
        try:
            table = read_table(sheets, [shared, *(column for column in columns if column.text)])
        except InputError as error:
            fault = error if isinstance(fault, NoHeader) and not isinstance(error, NoHeader) else fault
            continue
        if not any(column.chosen for column in columns if column is not shared and not column.text):
            table, notes = valid_rows(table)
            if curves := _grid(table, shared, each, scattered):
                return RateFile(curves, True, (*notes, *table.notes()), _is_effective(table))
    raise fault


def _is_effective(table: Table) -> bool:
    return "dK" in table and "eff" in table.headings[table.found["dK"][0]].lower()


def _listed(table: Table, scattered: bool, titled: float | None = None) -> RateFile:
    """A row for each point. `titled` is the R of them all, where a title gives it."""
    table, notes = valid_rows(table)
    # A crack may seem to stand still between two readings, but most rates under zero are logarithms.
    if scattered and 0 < (still := table["da/dN"] <= 0).sum() < len(table) / 2:
        note = caution(
            "rates-not-positive",
            "Rates of zero or less are left out. {file} has {count} of them, the first in line {line}.",
            file=table.path.name, count=int(still.sum()), line=str(table.lines[still][0]),
        )  # fmt: skip
        table, notes = table.keeping(~still), [*notes, note]
    ratios = table["R"] if "R" in table else np.full(len(table), titled or 0.0)
    table.require(ratios < 1, "R must be under 1")
    curves = [
        _curve(table, ratio, np.flatnonzero(ratios == ratio), table["dK"], table["da/dN"], scattered)
        for ratio in np.unique(ratios).tolist()
    ]
    has_ratio = "R" in table or titled is not None
    lost = [] if has_ratio else _lost_ratio(table)
    return RateFile(curves, has_ratio, (*notes, *lost, *table.notes()), _is_effective(table))


def _together(tables: list[Table], scattered: bool) -> RateFile:
    """Tables side by side, each with its R in a column or in its title."""
    parts = []
    for table in tables:
        titled = {float(match[1].replace(",", ".")) for match in _titled_ratios(table)}
        parts.append(_listed(table, scattered, titled.pop() if len(titled) == 1 else None))
    curves, first = [curve for part in parts for curve in part.curves], parts[0]
    alike = all((part.has_ratio, part.effective) == (first.has_ratio, first.effective) for part in parts)
    if not alike or not (scattered or len({curve.ratio for curve in curves}) == len(curves)):
        raise tables[0].sheet.error(
            tables[0].header,
            'tables side by side need one kind of dK, and each its own R, as "R=0.1" over its headings',
        )
    notes = [note for part in parts for note in part.warnings]
    if not first.has_ratio:
        note = caution(
            "rate-tables-pooled",
            "Tables side by side are taken as tests at one R. If those of {file} differ, write each R over its "
            'headings, as "R=0.1".',
            file=tables[0].path.name,
        )
        notes.append(note)
    return replace(first, curves=curves, warnings=tuple(notes))


def _grid(table: Table, shared: Column, each: Column, scattered: bool) -> list[Points]:
    """The curves of a table with one `shared` column, and one of the other quantity for each R."""
    ratios = {place: _RATIO_HEADING.fullmatch(tidy(table.headings[place])) for place in table.others}
    if not any(ratios.values()):
        return []
    curves: list[Points] = []
    for place, match in ratios.items():
        heading = table.headings[place]
        if not match:
            if any(map(is_number, table.cells[place])):
                raise table.sheet.error(table.header, f'head the column "{heading}" with its R, as "R=0.1"')
            continue
        ratio = float(match[1].replace(",", "."))
        if ratio >= 1 or any(ratio == curve.ratio for curve in curves):
            raise table.sheet.error(table.header, f'"{heading}": give each column its own R, under 1')
        name, bracketed = name_and_unit(heading)
        column = replace(each, blanks=True, aliases=(heading if "=" in bracketed else name,))
        values = {shared.name: table[shared.name], each.name: table.numbers(place, column)}
        rows = np.flatnonzero(~np.isnan(values[each.name]))
        if not len(rows):
            raise table.sheet.error(table.header, f'the column "{heading}" is empty; remove it')
        curves.append(_curve(table, ratio, rows, values["dK"], values["da/dN"], scattered))
    return curves


def _curve(table: Table, ratio: float, rows: Ints, k_range: Floats, rate: Floats, scattered: bool) -> Points:
    if len(rows) < 2 and not scattered:
        raise table.error(rows[0], f"the only point at R = {ratio:g}; a curve needs two or more")
    rows = rows[np.argsort(k_range[rows], kind="stable")]
    k_range, rate = k_range[rows], rate[rows]
    if len(faults := rows[(k_range <= 0) | (rate <= 0)]):
        raise table.error(faults[0], "dK and the rate must be over zero, and not logarithms")
    if not scattered and len(faults := rows[1:][(np.diff(k_range) <= 0) | (np.diff(rate) <= 0)]):
        mend = "give a curve drawn through the test points, for each R, or fit one with `crackwake fit`"
        if "dK" in table and "da/dN" in table and "R" not in table and (places := _may_be_ratios(table)):
            mend = f'if {table.quoted(places)} is the stress ratio, head it "R"; or else {mend}'
        raise table.error(faults[0], f"the rate must rise with dK: {mend}")
    return Points(ratio, ROOT_METRE * k_range, 1000 * rate)
