"""Control points: a table with a row for each case, and a key of the case in each heading."""

import re
import tomllib
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from os.path import isfile
from pathlib import Path, PurePosixPath
from typing import Any

from crackwake.cases.inputs import file_hash, named_files
from crackwake.cases.reading import CaseError
from crackwake.cases.schema import Case
from crackwake.errors import InputError
from crackwake.notes import Note, assumed, caution
from crackwake.paths import beside
from crackwake.studies.batch.keys import Key, find_key
from crackwake.studies.batch.lives import SUMMARY_COLUMNS
from crackwake.tables import Columns
from crackwake.tables.headings import name_and_unit
from crackwake.tables.numbers import BadNumber, decimal_marks, parse, tidy
from crackwake.tables.records import Records, read_records
from crackwake.units import Parameters, checked_factor, is_plain, split_quantity

UNSET = "unset"
"""In a cell, it takes the base case's key away."""
_EXAMPLE = "name, geometry.thickness (mm), loading.factor"
_NUMBER = re.compile(r"([-+]?[\d.,](?:[\d.,'’ ]*\d)?\.?(?:[eEdD][-+]?\d+)?)\s*(.*)")
_FRACTION = re.compile(r"([-+]?(?:\d+[ -]+)?\d+[/⁄]\d+|[-+]?\d*[ -]*[¼-¾⅐-⅞])\s*(.*)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?([./-])\d\d?\1\d{2,4}|\d\d?-[A-Z][a-z]{2}(-\d+)?")
_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_RESERVED = ("name", *SUMMARY_COLUMNS, "life_cycles", "life_flights", "life_hours")
_NUMERIC = {"number", "integer", "quantity"}


class PointsFile(Parameters):
    """What `cases` holds if it names a file. `columns` gives the heading of a key, and `labels` are no keys."""

    file: Path
    sheet: str | None = None
    columns: Columns = ()
    labels: tuple[str, ...] = ()


@dataclass(eq=False)
class Points:
    """A table as it was read. Its faults are not raised until `check` has added those of its cases."""

    source: PointsFile
    table: Records
    sha256: str
    keys: dict[int, str] = field(default_factory=dict)
    """By the place of their column."""
    values: dict[int, dict[str, Any]] = field(default_factory=dict)
    """By the index of their row."""
    labels: dict[str, list[str]] = field(default_factory=dict)

    def check(self, build: Callable[[Mapping[str, Any]], object], label: str) -> None:
        """`build` makes the case of a row's values, and its errors start with `label`."""
        damaged = {row for row, _ in self.table.faults}
        for row, values in self.values.items():
            try:
                build(values)
            except InputError as error:
                own = error.faults if isinstance(error, CaseError) else ()
                for fault in own or [str(error).removeprefix(f"{label}: ")]:
                    self._blame(row, fault, bool(own), not damaged & {row, self.table.header})
        self.table.refuse_faults()

    def _blame(self, row: int, fault: str, own: bool, whole: bool) -> None:
        """Find the cell that a fault is about. Unless the row is `whole`, one between keys may be our own doing.

        A fault that is a key's `own` arises whatever the other keys are.
        """
        (key, _, message), values = fault.partition(": "), self.values[row]
        given = {place: name for place, name in self.keys.items() if name in values}
        named = [place for place, name in given.items() if _is(name, key)]
        inner = {place: name for place, name in given.items() if name.startswith(f"{key}.")}
        quoted = [place for place, name in inner.items() if _quotes(message, values[name])]
        words = re.findall(r"\w+", message)[:3]
        led = [place for word in words for place, name in inner.items() if name.endswith(f".{word}")]
        alone = own and not any(name.startswith(f"{key}.") for name in self.keys.values())
        if len(quoted) == 1:
            self.table.blame(row, quoted[0], message)
        elif len(named) == 1 and (whole or alone):
            self.table.blame(row, named[0], message)
        elif whole:
            self.table.blame(row, *((led[0], message) if led else (None, fault)))

    def record(self) -> dict[str, Any]:
        """Which file was read, and how."""
        given = self.source.model_dump(mode="json", exclude_defaults=True)
        return given | {"sheet": self.table.sheet.name, "sha256": self.sha256, "keys": list(self.keys.values())}

    def notes(self) -> list[Note]:
        notes, file = self.table.notes(), self.source.file.name
        if bare := [values["name"] for values in self.values.values() if not values.keys() - {"name"}]:
            note = caution(
                "point-is-base",
                "A row with a name alone is run as the base case. In {file}, those are {names}.",
                file=file, names=", ".join(bare),
            )  # fmt: skip
            notes.append(note)
        if self.labels:
            note = assumed(
                "point-labels",
                "Labels change no case. In {file}, those are the columns {names}.",
                file=file, names=", ".join(self.labels),
            )  # fmt: skip
            notes.append(note)
        return notes


def read_points(source: PointsFile, folder: Path, case: Case) -> Points:
    """`folder` is the study's."""
    predictions = [item.name for item in case.predict]
    chosen = {_plain(heading): key for key, heading in source.columns}
    labels = {_plain(label): label for label in source.labels}
    for typed, _ in source.columns:
        try:
            find_key(typed, predictions)
        except InputError as error:
            raise InputError(f"cases.columns: {typed}: {error}") from None

    def key_and_unit(heading: str) -> tuple[Key, str]:
        name, unit = name_and_unit(heading)
        if key := chosen.get(_plain(heading)) or chosen.get(_plain(name)):
            return find_key(key, predictions), unit
        with suppress(InputError):  # a key may end like a unit
            return find_key(heading, predictions), ""
        return find_key(name, predictions), unit

    @cache
    def known(heading: str) -> bool:
        with suppress(InputError):
            return _plain(heading) in labels or (len(heading) < 200 and bool(key_and_unit(heading)))
        return False

    table = read_records(beside(folder, str(source.file)), source.sheet, known, _EXAMPLE)
    points, columns = Points(source, table, file_hash(table.sheet.path)), {}
    for place, heading in enumerate(table.headings):
        try:
            if label := labels.get(_plain(heading)):
                if label in (*_RESERVED, *points.labels, *points.keys.values()):
                    raise InputError("the summary has such a column already; give the label another heading")
                points.labels[label] = [cells[place] for cells in table.rows.values()]
            elif heading:
                key, unit = key_and_unit(heading)
                if key.dotted in points.keys.values():
                    raise InputError(f"an earlier column gives {key.dotted} too; keep one")
                columns[place], points.keys[place] = (key, _one_unit(unit, table.units.get(place))), key.dotted
        except InputError as error:
            hint = " (if it is only a label, list it in cases.labels)" * str(error).startswith("unknown key")
            table.blame(table.header, place, f"{error}{hint}")
    _check_choices(table, [*chosen, *labels], "name" in points.keys.values())
    cells = _Cells(table, columns, folder, source.file.parent)
    points.values = {row: cells.values(row) for row in table.rows}
    _check_names(points)
    return points


class _Cells:
    """Turns the text of cells into values as a case file holds them."""

    def __init__(self, table: Records, columns: Mapping[int, tuple[Key, str]], folder: Path, home: Path) -> None:
        self._table, self._columns, self._folder, self._home = table, columns, folder, home
        numeric = [place for place, (key, _) in columns.items() if key.kinds & _NUMERIC]
        found = (_NUMBER.fullmatch(tidy(cells[place])) for cells in table.rows.values() for place in numeric)
        # A workbook's true numbers always have a point here, so they say nothing of one that was typed as text.
        marks = decimal_marks(match[1] for match in found if match) if table.sheet.name is None else ()
        self._proofs = [[f"0{mark}5" for mark in marks]]

    def values(self, row: int) -> dict[str, Any]:
        values = {}
        for place, (key, unit) in self._columns.items():
            if (cell := self._table.rows[row][place]) and (row, place) not in self._table.faults:
                try:
                    values[key.dotted] = self._value(cell, key, unit)
                except InputError as error:
                    self._table.blame(row, place, str(error))
        return values

    def _value(self, cell: str, key: Key, unit: str) -> Any:
        if key.dotted in ("name", "description"):
            return cell
        if cell.casefold() == UNSET:
            return None
        if cell.startswith("="):
            raise InputError("it is a formula with no stored value; open the file in a spreadsheet and save it")
        if key.kinds & {"array", "object"} and (cell[0] in "[{" or not key.kinds & {"string", *_NUMERIC}):
            return _inline(cell)
        if "boolean" in key.kinds and (cell.casefold() in _FLAGS or key.kinds == {"boolean"}):
            if cell.casefold() not in _FLAGS:
                raise InputError(f'"{cell[:40]}" is neither true nor false; write one of those, or yes or no')
            return _FLAGS[cell.casefold()]
        if key.kinds & _NUMERIC and ("string" not in key.kinds or _NUMBER.fullmatch(tidy(cell))):
            return self._number(re.sub(r"\s+(#|//).*", "", tidy(cell)), key, unit)
        if not is_plain(unit):
            raise InputError(f'{key.dotted} is text; take "{unit}" out of the heading')
        return self._file(cell) if named_files({key.dotted: "any"}, self._folder) else cell

    def _number(self, cell: str, key: Key, headed: str) -> Any:
        """A cell's own unit goes before that of its heading."""
        if _DATE.fullmatch(cell):
            raise InputError(f'"{cell[:10]}" is a date, which a spreadsheet makes of 1/4; write it as 0.25')
        if (match := _FRACTION.fullmatch(cell)) and (parts := split_quantity(match[1])):
            number = parts[0]
        elif match := _NUMBER.fullmatch(cell):
            try:
                number = float(parse([match[1]], self._proofs, self._table.separator)[0])
            except BadNumber as error:
                raise InputError(f'"{match[1][:40]}" {error}') from None
        else:
            raise InputError(f'"{cell[:40]}" is no number; give one, or leave it empty to keep the base value')
        unit = match[2] or headed
        if "quantity" in key.kinds and not is_plain(unit):
            return f"{number:.15g} {unit}"
        if not key.kinds & {"number", "integer"}:
            raise InputError(
                'the unit is missing; put it in the heading, as in "(mm)" or "(ksi)", or in the cell'
            )
        if not is_plain(unit):
            number *= checked_factor(unit, "cycles" if key.dotted.endswith("cycles") else "")
        return int(number) if number.is_integer() and abs(number) < 1e16 else float(f"{number:.15g}")

    def _file(self, cell: str) -> str:
        """It is found beside the table, and named as from the study."""
        path = beside(self._folder / self._home, cell)
        if not (isfile(path) or path.is_dir()):
            raise InputError(f"there is no file {path}; give its path from the table's folder")
        name = cell.replace("\\", "/")
        return name if name.startswith("~") else str(PurePosixPath(self._home.as_posix(), name))


def _inline(cell: str) -> Any:
    with suppress(tomllib.TOMLDecodeError, RecursionError):
        if cell[0] in "[{":
            return tomllib.loads(f"value = {re.sub('[“”]', chr(34), cell)}")["value"]
    raise InputError("this key holds a table or a list; write it as in a case file, or give each key a column")


def _one_unit(headed: str, below: str | None) -> str:
    if headed and below and not (is_plain(headed) or is_plain(below)) and checked_factor(below, headed) != 1:
        raise InputError(f"it is in both {headed} and {below}; give one")
    return below if below and is_plain(headed) else headed


def _check_choices(table: Records, wanted: Sequence[str], named: bool) -> None:
    present = {_plain(form) for heading in table.headings for form in (heading, name_and_unit(heading)[0])}
    lacking = [f'no column is headed "{item}", as the study says' for item in wanted if item not in present]
    if not named:
        lacking.append('no column is headed "name"; add one, or choose yours with cases.columns.name = "HEADING"')
    if lacking:
        table.blame(table.header, None, "; ".join(lacking))


def _check_names(points: Points) -> None:
    """Two names that differ only in letter case would be taken for one by a reader, and by Windows."""
    first: dict[str, int] = {}
    for place in (place for place, key in points.keys.items() if key == "name"):
        for row, cells in points.table.rows.items():
            if not (name := cells[place]):
                points.table.blame(row, place, "the name is missing; give each row its own")
            elif (earlier := first.setdefault(_plain(name), row)) != row:
                points.table.blame(row, place, f'"{name[:40]}" names row {earlier + 1} too; give each its own')


def _is(column: str, key: str) -> bool:
    """Whether a message about `key` is about this column, which may name an item in another way."""
    ours, theirs = column.split("."), key.split(".")
    if len(ours) > 2 < len(theirs) and theirs[1].isdigit() and not ours[1].isdigit():
        return ours[0] == theirs[0] and ours[2 - len(theirs) :] == theirs[2:]
    return column == key or key.startswith(f"{column}.")


def _quotes(message: str, value: Any) -> bool:
    """Whether it starts with this file, or has this text in its first quotes."""
    start = re.match(r'[^"]*"(.*?)"', message)
    file = re.split("[:,] ", message)[0].replace("\\", "/")
    return isinstance(value, str) and (file.endswith(f"/{value}") or (start is not None and start[1] == value))


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
