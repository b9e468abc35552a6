"""The [[measured]] tables, and the files of crack length against cycles that they and `crackwake fit` read."""

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.cases.sections.values import File, Size
from crackwake.errors import InputError
from crackwake.files import change_stamp
from crackwake.notes import caution
from crackwake.shown_units import heading, mm
from crackwake.tables import Column, Columns, Table, choose, read_table
from crackwake.tables.choice import BY_FLAG, BY_KEY, Chosen
from crackwake.tables.headings import name_and_unit
from crackwake.tables.validity import VALIDITY, valid_rows
from crackwake.units import Parameters, is_unit

type Curves = dict[str, tuple[Floats, Floats]]
"""Cycles and crack lengths (mm) of each specimen, by its label. The cycles rise; a length may dip."""
type _Specimens = dict[str, tuple[Floats, Floats, Ints]]
"""The columns of cycles and lengths of each, and its rows."""

_LENGTH = Column("a", "mm", ("crack length", "crack", "length", "half length"), required=False, blanks=True)
_CYCLES = Column("cycles", "", ("N", "cycle", "cycle count", "number of cycles"), required=False, blanks=True)
_SPECIMEN = Column("specimen", None, ("test", "coupon", "sample", "id"), required=False, text=True)
_LAYOUTS = (
    'give the columns "cycles" and "{}", with "specimen" if there are several; or one of the first two, and '
    "then a column of the other for each of two or more specimens. Or name them, as in columns = "
    '{{ a = "HEADING" }} (in a fit, --column "a=HEADING")'
)
_OTHER_QUANTITY = re.compile(
    r"(?:^|[\W_])(?:c[mt]?od|opening|displacement|extension|stroke|compliance|strain|stress|load|force|time|date|"
    r"hours|temp|temperature|freq|frequency|potential|voltage|rate|da ?/? ?dn|(?:d|δ|delta ?)[kan]|"
    r"[kpfs]_?(?:max|min)|ratio|thickness|width|depth|error|mean|average|avg|median|std|stdev|sd|increment|"
    r"predicted|fit)(?:$|[\W_])|^(?:[kr]|a/w|no\.?|#|index|row|reading)$",
    re.IGNORECASE,
)
"""Headings of what a test also records, or of what is worked out from it."""
_SIDE = re.compile(r"(?<![a-z])(?:front|back|rear|left|right)(?![a-z])", re.IGNORECASE)
_WHOLE_LENGTH = re.compile(r"2 ?[ac](?![a-z])|[Tt]otal")


class MeasuredGrowth(Parameters):
    """With `start`, each specimen's cycles count from that crack length."""

    file: File
    sheet: str | None = None
    columns: Columns | None = None
    name: str | None = None
    start: Size | None = None

    @property
    def curves(self) -> Curves:
        curves, name = self._read()[0], self.name or self.file.stem
        return {f"{name} {label}".strip(): self._from_start(label, *curve) for label, curve in curves.items()}

    @property
    def reading_warnings(self) -> list[str]:
        return list(self._read()[1])

    def _read(self) -> tuple[Curves, list[str]]:
        stamp = None
        with suppress(OSError):  # the reader has the message for a missing file
            stamp = change_stamp(self.file)
        return _read_once(self.file, self.sheet, self.columns, stamp)

    def _from_start(self, label: str, cycles: Floats, a: Floats) -> tuple[Floats, Floats]:
        if self.start is None:
            return cycles, a
        longest = np.maximum.accumulate(a)
        if not a[0] <= self.start < longest[-1]:
            raise InputError(
                f"{self.file}: {label or 'the crack'} grows from {mm(a[0], longest[-1])}; move "
                f"measured.start = {mm(self.start)} between those"
            )
        zero = np.interp(self.start, longest, cycles)
        return np.append(0.0, cycles[cycles > zero] - zero), np.append(self.start, a[cycles > zero])


@lru_cache(maxsize=8)
def _read_once(path: Path, sheet: str | None, chosen: Chosen | None, stamp: object) -> tuple[Curves, list[str]]:
    """A batch validates its case for every sample; `stamp` changes with the file."""
    wanted = choose([_CYCLES, _LENGTH, _SPECIMEN, VALIDITY], chosen, f"{BY_KEY} (in a fit, {BY_FLAG})")
    table, notes = valid_rows(read_table(path, wanted, sheet=sheet))
    if "a" in table and _WHOLE_LENGTH.match(title := table.headings[table.found["a"][0]]):
        raise table.sheet.error(table.header, f'"{title}" is from tip to tip; give half of it, as a')
    columns, doubts = (_long(table), []) if "a" in table and "cycles" in table else _wide(table)
    notes += table.notes()
    notes += [
        caution("measured-columns", "The columns of {file} leave a doubt: {how}", file=path.name, how=how)
        for how in doubts
    ]
    return {label: _checked(table, label, *column) for label, column in columns.items()}, list(notes)


def _long(table: Table) -> _Specimens:
    cycles, a = table["cycles"], table["a"]
    table.require(~np.isnan(cycles + a), "give both the cycles and the crack length, or remove the row")
    labels = np.array(table.text("specimen") if "specimen" in table else [""] * len(table))
    return {label: (cycles, a, np.flatnonzero(labels == label)) for label in dict.fromkeys(labels.tolist())}


def _candidates(table: Table) -> list[int]:
    """The columns of numbers that may be specimens."""
    return [place for place in table.unread if not _OTHER_QUANTITY.search(_label(table, place))]


def _label(table: Table, place: int) -> str:
    return name_and_unit(table.headings[place])[0]


def _wide(table: Table) -> tuple[_Specimens, list[str]]:
    places = _candidates(table)
    if "specimen" in table or len(places) < 2:
        unknown = f"{table.quoted(table.unread)}: not understood; " if table.unread else ""
        raise table.sheet.error(table.header, unknown + _LAYOUTS.format(_LENGTH.example))
    by_length = "a" in table
    shared = table["a" if by_length else "cycles"]
    table.require(~np.isnan(shared), f"{'a' if by_length else 'cycles'} is empty; fill it in, or remove the row")
    columns = _specimen_columns(table, places, by_length)
    warnings = []
    if not by_length and all(map(_SIDE.search, columns)) and len({_SIDE.sub("", name) for name in columns}) == 1:
        columns = {"": np.mean(list(columns.values()), axis=0)}
        warnings.append(
            f"{table.quoted(places)} are taken as readings of one specimen, and averaged where all are given."
        )
    elif not _numbered(table, places):
        quantity = "cycles" if by_length else "crack length"
        warnings.append(f"{table.quoted(places)} are each taken as the {quantity} of a specimen.")
    return {
        label: (*((own, shared) if by_length else (shared, own)), np.flatnonzero(~np.isnan(own)))
        for label, own in columns.items()
    }, warnings


def _numbered(table: Table, places: list[int]) -> bool:
    """Whether these headings differ in their numbers alone, as a1 and a2 do."""
    return len({re.sub(r"\d+", "0", _label(table, place)) for place in places}) == 1


def _specimen_columns(table: Table, places: list[int], by_length: bool) -> dict[str, Floats]:
    columns = {}
    for place in places:
        label, unit = name_and_unit(title := table.headings[place])
        if unit and not is_unit(unit):
            raise table.sheet.error(
                table.header, f'"{title}" would be taken as a specimen; remove the column, or else its brackets'
            )
        if not by_length and _WHOLE_LENGTH.match(label):
            raise table.sheet.error(table.header, f'"{title}" is from tip to tip; give half of it, as a')
        if label in columns:
            raise table.sheet.error(table.header, f'two columns are named "{label}"; give each its own name')
        columns[label] = table.numbers(
            place, Column(label, "cycles" if by_length else "mm", default_unit=unit, blanks=True)
        )
    if not by_length:
        longest = np.array([np.nanmax(a, initial=0.0) for a in columns.values()])
        if longest.min() < longest.max() / 20 and not _numbered(table, places):
            raise table.sheet.error(
                table.header,
                f"{table.quoted([places[longest.argmin()]])} is far smaller than "
                f"{table.quoted([places[longest.argmax()]])}, so one is no crack length; remove that column, or "
                f'head the specimens "{heading("a1", "mm")}", "{heading("a2", "mm")}" and so on',
            )
    return columns


def _checked(table: Table, label: str, cycles: Floats, a: Floats, rows: Ints) -> tuple[Floats, Floats]:
    cycles, a, whose = cycles[rows], a[rows], f'specimen "{label}": ' if label else ""
    if len(rows) < 2:
        raise table.error(rows[0] if len(rows) else 0, f"{whose}give two or more measurements")
    several = "" if label else ', or tell the specimens apart in a "specimen" column'
    for sound, mend in (
        (cycles >= 0, "cycles cannot be negative; correct them"),
        (a > 0, "the crack length must be positive; leave out a reading that is missing"),
        (np.diff(cycles, prepend=-1) > 0, f"the cycles must rise; sort the rows, remove a repeat{several}"),
    ):
        if not sound.all():
            raise table.error(rows[sound.argmin()], whose + mend)
    return cycles, a
