"""The lines of a text file or a sheet, and their cells."""

import csv
import re
from dataclasses import dataclass, field
from itertools import accumulate, takewhile
from pathlib import Path

from crackwake.errors import InputError
from crackwake.tables.text import decode, read_bytes
from crackwake.tables.workbook import Marks, read_marked_sheets

MAX_LINES = 10_000_000
SEPARATORS = "\t;|,"
SPACES = " "
"""The separator of a table whose cells stand between any white space."""
WHOLE = "\n"
"""The separator of a table of one column."""

_EMPTY = ' \t\xa0,;|"\f'
# A spreadsheet's #DIV/0! is no comment. The last two forms are the fences and rules of Markdown.
_COMMENT = re.compile(r'[\s"]*(#(?![A-Z/0]+[!?]|N/A|##+[,;\t])|//|```|[-=:|+\s]*[-=]{3}[-=:|+\s]*$)')
_QUOTED = re.compile(r'(?<![^,;\t\n])"(?!\n)(?:[^"]|""){0,1000}+"(?=[,;\t\n])')
_NOTE = re.compile(r"\s+#\s.*")
# Without that space, # opens a note only after a number: it may be a label, as in "panel #3", or an error.
_OPENS_NOTE = re.compile(r"//|#(?![A-Z/0]+[!?]|N/A|#+\s*(?:[,;|\t]|$)|\d+\s*(?:[,;|\t]|$)|$)")
_ENDS_IN_NUMBER = re.compile(r"(?:^|[\s,;|])[-+−]?[\d.]*\d(?:\.?[eEdD][-+]?\d+)?(?:\.? +)?$")


@dataclass(frozen=True)
class Sheet:
    """The lines of a text file or of one sheet of a workbook."""

    path: Path
    lines: list[str]
    name: str | None = None
    guessed_encoding: bool = False
    marks: Marks = field(default_factory=Marks)

    def error(self, index: int | None, message: str) -> InputError:
        """An error at the line with this index, or in the sheet as a whole."""
        place = str(self.path) if self.name is None else f'{self.path}, sheet "{self.name}"'
        if index is not None:
            place += f", {'line' if self.name is None else 'row'} {index + 1}"
        return InputError(f"{place}: {message}")


def open_sheets(path: Path, chosen: str | None = None) -> list[Sheet]:
    """The sheets that hold anything. What the file holds decides how it is read, whatever its name."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        pages = read_marked_sheets(path, data, chosen).items()
        sheets = [Sheet(path, lines, name, marks=marks) for name, (lines, marks) in pages]
    elif chosen is not None:
        raise InputError(f"{path}: not a workbook; remove sheet")
    else:
        text, guessed = decode(path, data)
        if text.count("\n") > MAX_LINES:
            raise InputError(f"{path}: longer than the limit of {MAX_LINES:,} lines; shorten it")
        sheets = [Sheet(path, _unwrapped(text) if '"' in text else text.split("\n"), None, guessed)]
    if not (sheets := [sheet for sheet in sheets if not all(map(is_empty, sheet.lines))]):
        raise InputError(f"{path}: the file is empty; save the table again")
    return sheets


def _unwrapped(text: str) -> list[str]:
    """Join the lines of each quoted cell. Empty lines take their place, so that later ones keep their numbers."""
    joined = _QUOTED.sub(lambda cell: cell[0].replace("\n", "\0"), text).split("\n")
    lines = [""] * (text.count("\n") + 1)
    for index, line in zip(
        accumulate((1 + line.count("\0") for line in joined), initial=0), joined, strict=False
    ):
        lines[index] = line.replace("\0", " ")
    return lines


def is_empty(line: str) -> bool:
    return not line.strip(_EMPTY)


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def filled(lines: list[str], start: int = 0) -> list[int]:
    """The indices of the lines that are neither empty nor comments."""
    return [
        index
        for index, line in enumerate(lines[start:], start)
        if line[:1].isdigit() or (line.strip(_EMPTY) and not _COMMENT.match(line))
    ]


def without_note(cells: list[str]) -> list[str]:
    """The cells before the first that opens a comment."""
    return list(takewhile(lambda cell: not _OPENS_NOTE.match(cell), cells))


def _before_note(line: str, separator: str) -> str:
    if separator != "\t" and (note := _NOTE.search(line)) and line.count('"', 0, note.start()) % 2 == 0:
        line = line[: note.start()]
    mark = _OPENS_NOTE.search(line)
    before = line[: mark.start()] if mark else ""
    return before if _ENDS_IN_NUMBER.search(before[-100:]) and before.count('"') % 2 == 0 else line


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without quotes, padding or a closing comment."""
    if "#" in line or "//" in line:
        line = _before_note(line, separator)
    if separator == WHOLE:
        return [line.strip(_EMPTY)]
    if separator == SPACES:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', line.strip())]
    return cells_of(line, separator)


def cells_of(line: str, separator: str) -> list[str]:
    """As `split`, but # and // are text like any other."""
    if '"' in line and len(line) < csv.field_size_limit():
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return [cell.strip() for cell in line.split(separator)]
