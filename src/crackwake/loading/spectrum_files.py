"""Spectra from files: tables of blocks, peak-valley sequences, AFGROW's formats and RPC III."""

import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.files import change_stamp
from crackwake.loading import afgrow, rpc
from crackwake.loading.counting import rises
from crackwake.loading.cycles import Cycles, check_blocks, check_rows
from crackwake.notes import unsafe
from crackwake.tables import Column, Table, read_table
from crackwake.tables.headings import name_and_unit
from crackwake.units import factor

_LOADS = {
    "max": ("maximum", "smax", "σmax", "max stress", "maximum stress", "stress max", "max load", "peak"),
    "min": ("minimum", "smin", "σmin", "min stress", "minimum stress", "stress min", "min load", "valley"),
    "range": ("rng", "load range", "stress range", "delta s", "Δs", "Δσ"),
    "mean": ("avg", "average", "mean load", "mean stress", "smean", "sm"),
    "amplitude": ("amp", "ampl", "stress amplitude", "alternating", "sa"),
}
_MAX, _MIN, *_OTHER_LOADS = (Column(name, None, aliases, required=False) for name, aliases in _LOADS.items())
_CYCLES = Column(
    "cycles",
    "",
    ("count", "counts", "cnt", "cyc", "no of cycles", "n", "occurrences", "number of cycles", "repeats"),
    required=False,
)
_RATIO = Column("R", "", ("ratio", "stress ratio"), required=False)
_PAIRS: dict[tuple[str, str], Callable[[Floats, Floats], tuple[Floats, Floats]]] = {
    ("max", "min"): lambda high, low: (high, low),
    ("max", "R"): lambda high, ratio: (high, ratio * high),
    ("range", "R"): lambda span, ratio: (span / (1 - ratio), span * ratio / (1 - ratio)),
    ("range", "mean"): lambda span, mean: (mean + span / 2, mean - span / 2),
    ("amplitude", "mean"): lambda amplitude, mean: (mean + amplitude, mean - amplitude),
}
"""The columns that may give a block's loads, in order of preference, and its max and min from them."""
_LOAD_NAMES = ("load", "force", "value", "s", "sequence")
_LABEL = re.compile(r"(?i)(t|time|date|block|step|level|row|line|point|index|id|segment)?[ _]?(no\.?|number|#)?")
"""Headings of columns that only number or time the rows."""


class Recording(NamedTuple):
    """Cycles in the numbers of their file, and the unit that it gives them, or ""."""

    cycles: Cycles
    unit: str = ""


class _Reading(NamedTuple):
    recording: Recording
    warnings: tuple[str, ...] = ()


def read_spectrum(path: Path, blocks: bool, sheet: str | None = None, column: str | None = None) -> Recording:
    """A table of `blocks`, or else a sequence. The name of an AFGROW file decides for itself."""
    return _reading(path, blocks, sheet, column).recording


def spectrum_warnings(path: Path, blocks: bool, sheet: str | None = None, column: str | None = None) -> list[str]:
    """What `read_spectrum` takes for what, where the file does not say."""
    return list(_reading(path, blocks, sheet, column).warnings)


def _reading(path: Path, blocks: bool, sheet: str | None, column: str | None) -> _Reading:
    try:
        stamp = tuple(map(change_stamp, afgrow.files(path)))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from error
    return _read(path, blocks, sheet, column, stamp)


@lru_cache(maxsize=16)
def _read(path: Path, blocks: bool, sheet: str | None, column: str | None, stamp: object) -> _Reading:
    """A case asks for its loading several times. The `stamp` keeps a changed file from passing for the old."""
    if rpc.is_rpc(path):
        return _read_rpc(path, blocks, sheet, column)
    if reader := afgrow.READERS.get(path.suffix.lower()):
        if sheet or column:
            raise InputError(f"{path}: an AFGROW spectrum has no sheet or column to choose; remove that key")
        return _Reading(Recording(reader(path)))
    return _read_blocks(path, sheet) if blocks else _read_sequence(path, sheet, column)


def _read_rpc(path: Path, blocks: bool, sheet: str | None, column: str | None) -> _Reading:
    if blocks or sheet:
        raise InputError(f'{path}: an RPC III file is a history of loads; use kind = "sequence", with no sheet')
    values, unit, warnings = rpc.read_channel(path, column)
    try:
        cycles = rises(values)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    check_rows(len(cycles.counts), str(path))
    return _Reading(Recording(cycles, unit), warnings)


def _read_blocks(path: Path, sheet: str | None) -> _Reading:
    table = read_table(path, [_MAX, _MIN, _CYCLES, _RATIO, *_OTHER_LOADS], headerless=True, sheet=sheet)
    if table.header is None and len(table.found) != 3:
        raise table.error(0, f"{len(table.found)} values in a row; give max, min and cycles, or add headings")
    pair = next((pair for pair in _PAIRS if all(name in table for name in pair)), None)
    if pair is None or "cycles" not in table:
        pairs = "; ".join(" and ".join(pair) for pair in _PAIRS)
        unknown = f"{table.quoted(table.others)}: not understood; " if table.others else ""
        raise table.sheet.error(table.header, f"{unknown}head one column cycles, and two as one of: {pairs}")
    first, second = (table[name] for name in pair)
    unit, other_unit = (table.unit(name) for name in pair)
    if pair[1] == "R":
        table.require((second < 1) & (first >= 0), f"R must be under 1 and {pair[0]} positive; give max and min")
    elif other_unit != unit:
        try:
            second = second * factor(other_unit, unit)
        except InputError:
            raise table.sheet.error(table.header, f"give {pair[0]} and {pair[1]} the same unit") from None
    blocks = check_blocks(Cycles(*_PAIRS[pair](first, second), table["cycles"]), table.error)
    return _Reading(Recording(blocks, unit), _warnings(table, [*pair, "cycles"]))


def _warnings(table: Table, used: list[str]) -> tuple[str, ...]:
    """A column that is not read may be a factor, a count of flights or the load that was meant."""
    unread = [place for place in table.unread if not _LABEL.fullmatch(name_and_unit(table.headings[place])[0])]
    how = table.guess
    if used and unread:
        taken = table.quoted([table.found[name][0] for name in used])
        how = f"{table.path.name}: the loads are from {taken}, and no use is made of {table.quoted(unread)}."
    return (unsafe("spectrum-columns", "A spectrum file's columns leave a doubt. {how}", how=how),) if how else ()


def _read_sequence(path: Path, sheet: str | None, column: str | None) -> _Reading:
    wanted = Column(column, None) if column else Column("stress", None, _LOAD_NAMES)
    table = read_table(path, [wanted], headerless=not column, sheet=sheet)
    loads = table[wanted.name]
    # A column of times or of row numbers would otherwise pass for one large cycle.
    steps = np.diff(loads)
    if not steps.any() or (len(steps) > 1 and (steps.min() >= 0 or steps.max() <= 0)):
        raise table.error(0, "these values never turn, so they are no loads; give peaks and valleys")
    cycles = rises(loads)
    check_rows(len(cycles.counts), str(path))
    return _Reading(Recording(cycles, table.unit(wanted.name)), _warnings(table, [] if column else [wanted.name]))
