"""Rate curves from a file: rows of dK, rate and R, or a grid with a column for each R, as easigrow's."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.errors import InputError
from crackwake.growth.laws.base import ROOT_METRE
from crackwake.notes import caution, unsafe
from crackwake.tables import Column, Table, is_number, read_table
from crackwake.tables.headings import name_and_unit
from crackwake.tables.layout import MAX_TITLE_LINES, NoHeader, numeric_separator
from crackwake.tables.lines import SPACES, Sheet, filled, open_sheets, split
from crackwake.tables.numbers import tidy

MAX_CURVES = 100
MAX_POINTS = 10_000
_RATE = Column("da/dN", "m/cycle", ("rate", "da/d N", "da dN", "growth rate", "crack growth rate"))
_RANGE = Column("dK", "MPa√m", ("d K", "Δ K", "delta K", "K range", "dK eff", "ΔK eff", "delta K eff"))
_RATIO = Column("R", aliases=("ratio", "stress ratio", "load ratio", "R ratio", "R value"), required=False)
_RATIO_HEADING = re.compile(r"(?:.*?(?<![a-z])R[\s_]*=?\s*)?([-+]?\d*[.,]?\d+)\)?(?:\s*[(\[].*)?", re.IGNORECASE)
_RATIO_IN_TITLE = re.compile(r"\bR ?[=:] ?[-+]?\d*[.,]?\d+")
_EASIGROW_UNITS = re.compile(r"units:\s*da/?dn\s*\((.+?)\).*?k\s*\((.+)\)", re.IGNORECASE)


class Points(NamedTuple):
    """One curve, in MPa sqrt(mm) and mm."""

    ratio: float
    k_range: Floats
    rate: Floats


@dataclass(frozen=True)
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
    path: Path, sheet: str | None, units: tuple[str, str] | None, scattered: bool = False
) -> RateFile:
    """`units`, of the rate and of K, stand in where the file gives none. `scattered` points need not rise."""
    pages = open_sheets(path, sheet)
    sheets = [_name_grid(page) for page in pages]
    if stated := _EASIGROW_UNITS.search("\n".join(line[:200] for line in sheets[0].lines[:50])):
        units = stated[1], stated[2]
    rate = replace(_RATE, default_unit=units and units[0])
    k_range = replace(_RANGE, default_unit=units and units[1])
    table, curves, has_ratio = _in_any_layout(sheets, rate, k_range, scattered)
    if (len(curves) > MAX_CURVES and not scattered) or sum(len(curve.rate) for curve in curves) > MAX_POINTS:
        raise InputError(f"{path}: past the limit of {MAX_CURVES} curves or {MAX_POINTS:,} points; thin them")
    warnings = [] if has_ratio else _lost_ratio(table)
    if not stated and not any(table.sheet is page for page in pages):
        warnings.append(
            caution(
                "rate-file-unheaded",
                "{file} has no headings, so it is read as easigrow's. Its first line gives values of R, and each "
                "row a rate and its dK at each R.",
                file=path.name,
            )
        )
    effective = "dK" in table and "eff" in table.headings[table.found["dK"][0]].lower()
    return RateFile(sorted(curves, key=lambda curve: curve.ratio), has_ratio, tuple(warnings), effective)


def _lost_ratio(table: Table) -> list[str]:
    """A warning if a table with no R may give one in a title, or under a heading that is not known."""
    titles = _RATIO_IN_TITLE.search("\n".join(table.sheet.lines[: (table.header or 0) + 1]))
    if not titles and not table.unread:
        return []
    unread = f'"{titles[0]}"' if titles else table.quoted(table.unread)
    return [
        unsafe(
            "rate-file-ratio",
            "A rate file may give an R that is not read. {file} is one curve with no column R, and no use is "
            "made of {unread}.",
            file=table.path.name, unread=unread,
        )
    ]  # fmt: skip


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


def _in_any_layout(
    sheets: list[Sheet], rate: Column, k_range: Column, scattered: bool
) -> tuple[Table, list[Points], bool]:
    """The table, its curves, and whether it gives R."""
    try:
        table = read_table(sheets, [rate, k_range, _RATIO])
    except InputError as error:
        fault = error
    else:
        return table, _listed(table, scattered), "R" in table
    for shared, each in ((rate, k_range), (k_range, rate)):
        try:
            table = read_table(sheets, [shared])
        except InputError as error:
            fault = error if isinstance(fault, NoHeader) and not isinstance(error, NoHeader) else fault
            continue
        if curves := _grid(table, shared, each, scattered):
            return table, curves, True
    raise fault


def _listed(table: Table, scattered: bool) -> list[Points]:
    ratios = table["R"] if "R" in table else np.zeros(len(table))
    table.require(ratios < 1, "R must be under 1")
    return [
        _curve(table, ratio, np.flatnonzero(ratios == ratio), table["dK"], table["da/dN"], scattered)
        for ratio in np.unique(ratios).tolist()
    ]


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
        if "dK" in table and "da/dN" in table and "R" not in table and table.unread:
            mend = f'if {table.quoted(table.unread)} tells curves apart, head it "R"; or else {mend}'
        raise table.error(faults[0], f"the rate must rise with dK: {mend}")
    return Points(ratio, ROOT_METRE * k_range, 1000 * rate)
