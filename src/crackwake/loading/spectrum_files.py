"""Spectra from files: tables of blocks, peak-valley sequences, AFGROW's formats and RPC III."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.files import change_stamp
from crackwake.loading import afgrow, rpc
from crackwake.loading.counting import rises
from crackwake.loading.cycles import Cycles, check_blocks, check_rows
from crackwake.notes import as_note, unsafe
from crackwake.tables import Column, Table, choose, read_table
from crackwake.tables.choice import Chosen
from crackwake.tables.headings import name_and_unit
from crackwake.units import checked_factor

_QUANTITIES = ("load", "force", "stress", "axial load", "axial force", "axial stress")
_LOADS = {
    "max": (("max", "maximum", "peak"), ("smax", "σmax", "pmax", "fmax")),
    "min": (("min", "minimum", "valley"), ("smin", "σmin", "pmin", "fmin")),
    "range": (("range", "rng"), ("delta s", "Δs", "Δσ")),
    "mean": (("mean", "avg", "average"), ("smean", "sm")),
    "amplitude": (("amplitude", "amp", "ampl", "alternating"), ("sa",)),
}
"""The words for each, which may stand alone or on either side of a quantity, and its symbols."""


def _load_column(name: str) -> Column:
    words, symbols = _LOADS[name]
    pairs = (both for pair in product(words, _QUANTITIES) for both in (pair, pair[::-1]))
    return Column(name, None, (*words, *symbols, *map(" ".join, pairs)), required=False)


_MAX, _MIN, *_OTHER_LOADS = map(_load_column, _LOADS)
_CYCLES = Column(
    "cycles",
    "",
    ("count", "counts", "cnt", "cyc", "no of cycles", "n", "occurrences", "number of cycles", "repeats"),
    required=False,
)
_TOTAL = Column(
    "total",
    "cycles",
    ("cycle", "cycle no", "cycle number", "cycle count", "total cycles", "cumulative cycles", "elapsed cycles"),
    required=False,
)
"""A running total of cycles, as a test machine logs it."""
_RATIO = Column("R", "", ("ratio", "stress ratio"), required=False)
_PAIRS: dict[tuple[str, str], Callable[[Floats, Floats], tuple[Floats, Floats]]] = {
    ("max", "min"): lambda high, low: (high, low),
    ("max", "R"): lambda high, ratio: (high, ratio * high),
    ("range", "R"): lambda span, ratio: (span / (1 - ratio), span * ratio / (1 - ratio)),
    ("range", "mean"): lambda span, mean: (mean + span / 2, mean - span / 2),
    ("amplitude", "mean"): lambda amplitude, mean: (mean + amplitude, mean - amplitude),
}
"""The columns that may give a block's loads, in order of preference, and its max and min from them."""
_STRESS = Column("stress", None, (*_QUANTITIES, "value", "s", "sequence"))
_LABEL = re.compile(
    r"(?i)(t|(running |elapsed )?time|date|block|step|level|row|line|point|index|id|segment|name|description|"
    r"(remark|note|comment)s?)?[ _]?(no\.?|number|#)?"
)
"""Headings of columns that only number, time or describe the rows."""


class Recording(NamedTuple):
    """Cycles in the numbers of their file, and the unit that it gives them, or ""."""

    cycles: Cycles
    unit: str = ""


class _Reading(NamedTuple):
    recording: Recording
    notes: tuple[str, ...] = ()


type Choice = str | Chosen | None
"""The heading of a sequence's loads, or those of the columns of blocks."""


def read_spectrum(path: Path, blocks: bool, sheet: str | None = None, column: Choice = None) -> Recording:
    """A table of `blocks`, or else a sequence. The name of an AFGROW file decides for itself."""
    return _reading(path, blocks, sheet, column).recording


def spectrum_warnings(path: Path, blocks: bool, sheet: str | None = None, column: Choice = None) -> list[str]:
    """What `read_spectrum` takes for what, where the file does not say."""
    return [note for note in _reading(path, blocks, sheet, column).notes if as_note(note).level != "assumption"]


def spectrum_assumptions(path: Path, blocks: bool, sheet: str | None = None, column: Choice = None) -> list[str]:
    """What it leaves unread, where that is beyond doubt."""
    return [note for note in _reading(path, blocks, sheet, column).notes if as_note(note).level == "assumption"]


def _reading(path: Path, blocks: bool, sheet: str | None, column: Choice) -> _Reading:
    try:
        stamp = tuple(map(change_stamp, afgrow.files(path)))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from error
    return _read(path, blocks, sheet, column, stamp)


@lru_cache(maxsize=16)
def _read(path: Path, blocks: bool, sheet: str | None, column: Choice, stamp: object) -> _Reading:
    """A case asks for its loading several times. The `stamp` keeps a changed file from passing for the old."""
    heading, chosen = (column, None) if isinstance(column, str) else (None, column)
    if rpc.is_rpc(path):
        return _read_rpc(path, blocks, sheet, heading)
    if reader := afgrow.READERS.get(path.suffix.lower()):
        if sheet or column:
            raise InputError(f"{path}: an AFGROW spectrum has no sheet or column to choose; remove that key")
        return _Reading(Recording(reader(path)))
    return _read_blocks(path, sheet, chosen or ()) if blocks else _read_sequence(path, sheet, heading)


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


def _read_blocks(path: Path, sheet: str | None, chosen: Chosen) -> _Reading:
    columns = choose([_MAX, _MIN, _CYCLES, _RATIO, *_OTHER_LOADS, _TOTAL], chosen)
    table = read_table(path, columns, headerless=not chosen, sheet=sheet)
    if table.header is None and len(table.found) != 3:
        raise table.error(0, f"{len(table.found)} values in a row; give max, min and cycles, or add headings")
    picked = {column.name for column in columns if column.chosen}
    pairs = (pair for pair in _PAIRS if {*pair} <= table.found.keys() and picked <= {*pair, "cycles", "total"})
    single = all(column.name != "cycles" for column in columns)
    if not (pair := next(pairs, None)) or not (single or "cycles" in table or "total" in table):
        listed = "; ".join(" and ".join(pair) for pair in _PAIRS)
        unknown = f"{table.quoted(table.others)}: not understood; " if table.others else ""
        raise table.sheet.error(
            table.header,
            f"{unknown}head one column cycles, and two as one of: {listed}. Or name them, as in columns = "
            '{ max = "HEADING", min = "HEADING", cycles = "HEADING" }, with cycles = "" if each row is one cycle',
        )
    first, second = (table[name] for name in pair)
    unit, other_unit = (table.unit(name) for name in pair)
    if pair[1] == "R":
        table.require((second < 1) & (first >= 0), f"R must be under 1 and {pair[0]} positive; give max and min")
    elif other_unit != unit:
        try:
            second = second * checked_factor(other_unit, unit)
        except InputError:
            raise table.sheet.error(table.header, f"give {pair[0]} and {pair[1]} the same unit") from None
    counts, doubts = _counts(table, picked, single, first)
    blocks = check_blocks(Cycles(*_PAIRS[pair](first, second), counts), table.error)
    return _Reading(Recording(blocks, unit), _notes(table, doubts, settled={*pair} <= picked))


def _counts(table: Table, picked: set[str], single: bool, loads: Floats) -> tuple[Floats, list[str]]:
    """The cycles of each row, and any doubt. "Cycles" may head their counts, or their numbers in a log."""
    if {"cycles", "total"} <= picked:
        raise table.sheet.error(table.header, "choose a column for cycles or for total, not for both")
    if single and "total" not in picked:
        return np.ones(len(table)), []
    name = "cycles" if "cycles" in table and "total" not in picked else "total"
    values, place = table[name], table.found[name][0]
    steps = np.diff(values)
    if name == "total" and len(steps) and np.all(steps == 1):
        return np.ones(len(table)), []
    if name in picked:
        if name == "cycles":
            return values, []
        table.require(np.append(values[0] > 0, steps > 0), "a running total starts over 0 and rises; mend it")
        return np.append(values[0], steps), []
    heading = table.headings[place] if table.headings else ""
    doubt = f"{table.quoted([place])} may be a running total of the cycles, or the count of each row"
    mend = (
        f'add columns = {{ total = "{heading}" }} for a total, or columns = {{ cycles = "{heading}" }} for counts'
    )
    if heading and (name == "total" or (len(steps) > 1 and np.all(steps == 1))):
        raise table.sheet.error(table.header, f"{doubt}; {mend}")
    # Counts also rise down a table of exceedances, whose loads then fall.
    rising = len(steps) > 1 and steps.min() > 0
    if rising and (np.ptp(steps) == 0 or (len(steps) > 3 and np.diff(loads).max() >= 0)):
        return values, [f"{table.path.name}: {doubt}, and is taken as counts{heading and f'; {mend}'}."]
    return values, []


def _notes(table: Table, doubts: list[str], settled: bool) -> tuple[str, ...]:
    """A column that is not read may be a factor, a count of flights or the load that was meant.

    That doubt is `settled` where the user chose the loads.
    """
    labels = {place for place, name in enumerate(table.headings) if _LABEL.fullmatch(name_and_unit(name)[0])}
    harmless = {*table.unused} if settled else labels
    if unread := [place for place in table.unread if place not in harmless]:
        taken, left = table.quoted(sorted(table.used)), table.quoted(unread, every=True)
        doubts = [*doubts, f"{table.path.name}: the loads are from {taken}, and no use is made of {left}."]
    found = [
        unsafe("spectrum-columns", "A spectrum file's columns leave a doubt. {how}", how=how)
        for how in filter(None, [table.guess, *doubts])
    ]
    return *found, *table.notes(harmless, told=unread)


def _read_sequence(path: Path, sheet: str | None, column: str | None) -> _Reading:
    wanted = choose([_STRESS], (("stress", column),) if column else None, 'column = "{heading}"')
    table = read_table(path, wanted, headerless=True, sheet=sheet)
    loads = table["stress"]
    # A column of times or of row numbers would otherwise pass for one large cycle.
    steps = np.diff(loads)
    if not steps.any() or (len(steps) > 1 and (steps.min() >= 0 or steps.max() <= 0)):
        raise table.error(0, "these values never turn, so they are no loads; give peaks and valleys")
    cycles = rises(loads)
    check_rows(len(cycles.counts), str(path))
    return _Reading(Recording(cycles, table.unit("stress")), _notes(table, [], settled=bool(column)))
