"""A table that has been found in a file: its columns as numbers or text, and errors that name its lines."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from crackwake.arrays import Flags, Floats, Ints
from crackwake.errors import InputError
from crackwake.notes import Note, assumed, caution
from crackwake.tables.headings import Column, name_and_unit
from crackwake.tables.lines import Sheet, filled
from crackwake.tables.numbers import BadNumber, parse
from crackwake.tables.text import garbled
from crackwake.units import checked_factor, factor, is_unit

_NUMBER_START = re.compile(r"[-+.,]?\d")
_WITH_UNIT = re.compile(r".*?\d(?:[eE][-+]?\d+)?+\s*([^\d\s.,].*)")


@dataclass(frozen=True, eq=False)
class Table:
    """Rows are in the file's order. `header` is the index of the line of headings, if there is one."""

    sheet: Sheet
    separator: str
    header: int | None
    headings: tuple[str, ...]
    lines: Ints
    cells: Sequence[Sequence[str]]
    """The text of each column."""
    found: dict[str, tuple[int, Column]]
    """The place of each wanted column that the file has."""
    units: dict[int, str]
    """By place, the units that a row of units gives."""
    guess: str = ""
    """What was taken for what, where the file does not say."""
    twins: Collection[int] = ()
    """The places of columns that only repeat another in other units."""
    used: set[int] = field(default_factory=set)
    """The places of the columns that have been read so far."""
    _converted: dict[str, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.found

    def __getitem__(self, name: str) -> Floats:
        if name not in self._converted:
            self._converted[name] = self.numbers(*self.found[name])
        return self._converted[name]

    @property
    def path(self) -> Path:
        return self.sheet.path

    @property
    def preamble(self) -> list[tuple[int, str]]:
        """The number and text of each title line above the table."""
        above = self.sheet.lines[: self.lines[0] - 1 if self.header is None else self.header]
        return [(index + 1, above[index].strip()) for index in filled(above)]

    @property
    def others(self) -> list[int]:
        """The places of the headed columns that were not asked for."""
        taken = {place for place, _ in self.found.values()}
        return [place for place, heading in enumerate(self.headings) if heading and place not in taken]

    @property
    def unread(self) -> list[int]:
        """The places of those among `others` that hold numbers. Remarks have no cell that begins as one."""
        return [place for place in self.others if any(map(_NUMBER_START.match, self.cells[place]))]

    @property
    def unused(self) -> list[int]:
        """The places of the columns that hold anything, and have not been read."""
        read = {*self.used, *self.twins}
        return [place for place, cells in enumerate(self.cells) if place not in read and any(cells)]

    def notes(self, harmless: Collection[int] = (), told: Collection[int] = ()) -> list[Note]:
        """Name each column that has not been read, but for those of which the reader has `told` itself.

        One that the reader knows to be `harmless`, such as the time, makes an assumption and not a warning.
        """
        left = [place for place in self.unused if place not in told]
        file, taken, notes = self.path.name, self.quoted(sorted(self.used)), []
        if doubtful := [place for place in left if place not in harmless]:
            how = next((column.how for _, column in self.found.values() if column.how), "")
            note = caution(
                "columns-unused",
                "A data file has columns that are not used. {file} is read from {taken}, and no use is made of "
                "{names}.{mend}",
                file=file, taken=taken, names=self.quoted(doubtful, every=True),
                mend=how and f" To read another, name it, as in {how}.",
            )  # fmt: skip
            notes.append(note)
        if passed := [place for place in left if place in harmless]:
            note = assumed(
                "columns-passed-over",
                "Some columns of a data file are not needed. {file} is read from {taken}, and not from {names}.",
                file=file, taken=taken, names=self.quoted(passed, every=True),
            )  # fmt: skip
            notes.append(note)
        return notes

    def quoted(self, places: Sequence[int], every: bool = False) -> str:
        """The headings at these places, for a message."""
        headings = dict(enumerate(self.headings))
        names = [f'"{name}"' if (name := headings.get(place)) else f"column {place + 1}" for place in places]
        return ", ".join(names if every or len(names) <= 6 else [*names[:4], "...", names[-1]])

    def keeping(self, rows: Flags) -> "Table":
        """This table with only these rows."""
        kept = np.flatnonzero(rows).tolist()
        cells = [[column[row] for row in kept] for column in self.cells]
        return replace(self, lines=self.lines[kept], cells=cells, _converted={})

    def text(self, name: str) -> list[str]:
        place, column = self.found[name]
        self.used.add(place)
        for row, cell in enumerate(self.cells[place]):
            if not cell and not column.blanks:
                raise self.error(row, f"{name} is empty; fill it in, or remove the row")
            if self.sheet.guessed_encoding and (doubt := garbled(cell)):
                raise self.error(row, doubt)
        return list(self.cells[place])

    def unit(self, name: str) -> str:
        """The unit that the file gives a column, or ""."""
        return self._unit(*self.found[name])

    def numbers(self, place: int, column: Column) -> Floats:
        """The column at this place, counted from 0, in the unit of `column`."""
        cells, scale = self.cells[place], self._scale(place, column)
        self.used.add(place)
        if suffix := self._suffix(place):
            cells = [cell.removesuffix(suffix).rstrip() for cell in cells]
        rows: Sequence[int] = range(len(cells))
        if column.blanks:
            rows = [row for row in rows if cells[row]]
            cells = [cells[row] for row in rows]
        try:
            with np.errstate(over="ignore"):
                values = scale * parse(cells, self.cells, self.separator)
        except BadNumber as error:
            cell = self.cells[place][rows[error.row]]
            problem = f'"{cell[:40]}" {error}' if cell else "is empty; fill it in, or remove the row"
            if cell.startswith("=") and self.sheet.name is not None:
                problem = "is a formula with no stored value; open the workbook in a spreadsheet and save it"
            raise self.error(rows[error.row], f"{column.name} {problem}") from None
        if column.blanks:
            values, given = np.full(len(self), np.nan), values
            values[rows] = given
        self.require(~np.isinf(values), f"{column.name} is too large; check it and its unit")
        return values

    def error(self, row: int, message: str) -> InputError:
        """An error that names the file and the line of this row, counted from 0."""
        return self.sheet.error(int(self.lines[row]) - 1, message)

    def require(self, sound: Flags, message: str) -> None:
        """Raise `message` at the first row that is not sound."""
        if not np.all(sound):
            raise self.error(int(np.argmin(sound)), message)

    def _suffix(self, place: int) -> str:
        """The unit typed beside every number of a column, as in 12 mm or 1.5%."""
        match = _WITH_UNIT.fullmatch(next(filter(None, self.cells[place]), "")[:100])
        if not match or not is_unit(match[1]) or match[1] in "--#":
            return ""
        return match[1] if all(cell.endswith(match[1]) for cell in self.cells[place] if cell) else ""

    def _unit(self, place: int, column: Column) -> str:
        heading = self.headings[place] if self.headings else ""
        if (headed := column.unit_in(heading)) is None:
            # A heading of the user's choice, such as a specimen's name, may end in anything.
            headed = name_and_unit(heading)[1] if heading.endswith((")", "]")) else ""
            headed = headed if is_unit(headed) else ""
        given = [unit for unit in (self.units.get(place), self._suffix(place), headed) if unit]
        for other in filter(is_unit, given[1:]):
            try:
                same = abs(factor(other, given[0]) - 1) < 1e-9
            except InputError:
                same = False
            if not same:
                raise self.sheet.error(self.header, f"{column.name} is in both {other} and {given[0]}; give one")
        return given[0] if given else ""

    def _scale(self, place: int, column: Column) -> float:
        unit = self._unit(place, column) or column.default_unit
        if column.target is None or (not unit and column.target in ("", "cycles")):
            return 1.0
        if not unit:
            mend = f'give one "{column.name}" column, as "{column.example}": its unit is missing'
            raise self.sheet.error(self.header, f"{mend}, so add the one that its numbers are in")
        try:
            return checked_factor(unit, column.target)
        except InputError as error:
            doubt = garbled(unit) if self.sheet.guessed_encoding else None
            raise self.sheet.error(self.header, f"{column.name}: {doubt or error}") from error
