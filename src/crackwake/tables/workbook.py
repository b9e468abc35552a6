"""The sheets of an xlsx workbook, as lines of tab-separated text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crackwake.errors import InputError

MAX_EXPANDED_BYTES = 200_000_000
MAX_CELLS = 5_000_000
_UNCALCULATED = re.compile(rb"(</f>|<f [^>]*/>)(<v ?/>|<v></v>)?</c>")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
"""Programs that write formulas and cannot work them out say so, and may store 0 for each."""
_ZERO = re.compile(rb"(</f>|<f [^>]*/>)<v>0</v>")
_HIDDEN = re.compile(rb'<(?:\w+:)?(?:row|col) [^<>]*?hidden="(?:1|true)"[^<>]*>')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


@dataclass(frozen=True)
class Marks:
    """How a sheet shows its cells. Rows and columns are counted from 0."""

    merged: Sequence[tuple[range, range]] = ()
    """The rows and the columns of each merged cell."""
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: Sequence[range] = ()


def read_sheets(path: Path, data: bytes, chosen: str | None) -> dict[str, list[str]]:
    """The lines of the chosen sheet, or of each visible one, by its name."""
    return {name: lines for name, (lines, _) in read_marked_sheets(path, data, chosen).items()}


def read_marked_sheets(path: Path, data: bytes, chosen: str | None) -> dict[str, tuple[list[str], Marks]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that hold no values
            return _sheets(path, data, chosen)
    except InputError:
        raise
    except Exception as error:  # a damaged archive or its XML raises many kinds
        raise InputError(f"{path}: not a text file or a sound xlsx workbook; save it as xlsx or CSV") from error


def _sheets(path: Path, data: bytes, chosen: str | None) -> dict[str, tuple[list[str], Marks]]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_EXPANDED_BYTES:
            raise InputError(
                f"{path}: unpacks to more than the limit of {MAX_EXPANDED_BYTES // 10**6} MB; save it as CSV"
            )
        parts = {name: archive.read(name) for name in archive.namelist() if name.endswith(".xml")}
    zeros = _NEVER_CALCULATED.search(parts.get("xl/workbook.xml", b"")) and any(map(_ZERO.search, parts.values()))
    uncalculated = zeros or any(map(_UNCALCULATED.search, parts.values()))
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    names = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if chosen is not None:
        names = [sheet.title for sheet in book.worksheets if sheet.title.lower() == chosen.lower()]
        if not names:
            raise InputError(f'{path}: no sheet is named "{chosen}"; choose from: {", ".join(book.sheetnames)}')
    # A formula with no stored value is shown as typed, so that its row is refused and not taken for empty.
    formulas = load_workbook(io.BytesIO(data), read_only=True) if uncalculated else None
    lacking, sheets = (None, 0) if zeros else (None,), {}
    for name in names:
        rows = _rows(path, book[name])
        if formulas:
            rows = (
                [
                    typed if cell.value in lacking and cell.data_type != "str" else cell
                    for cell, typed in zip(*pair, strict=True)
                ]
                for pair in zip(rows, _rows(path, formulas[name]), strict=True)
            )
        marks = _marks(parts.get(book[name]._worksheet_path, b""))
        sheets[name] = ["\t".join(map(_text, row)) for row in rows], marks
    return sheets


def _marks(page: bytes) -> Marks:
    """openpyxl gives these only with a whole sheet in memory, and every cell that a merged one covers."""
    from openpyxl.utils import range_boundaries

    boxes = (range_boundaries(found.decode()) for found in _MERGED.findall(page))
    tags = _HIDDEN.findall(page) if b"hidden=" in page else []
    hidden = [{key: int(value) for key, value in re.findall(rb' (r|min|max)="(\d+)"', tag)} for tag in tags]
    return Marks(
        [(range(top - 1, bottom), range(left - 1, right)) for left, top, right, bottom in boxes],
        frozenset(item[b"r"] - 1 for item in hidden if b"r" in item),
        [range(item[b"min"] - 1, item[b"max"]) for item in hidden if b"min" in item],
    )


def _rows(path: Path, sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs store a wrong size, which would cut the table short
    cells = 0
    for row in sheet.iter_rows():
        cells += len(row) or 1
        if cells > MAX_CELLS:
            raise InputError(f"{path}: a sheet passes the limit of {MAX_CELLS:,} cells; save the table as CSV")
        yield row


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) not in (int, float):
        return " ".join(str(value).replace('"', "”").split())
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{100 * value:.15e}%"
    # A fourth decimal keeps 1.234 from looking like grouped thousands.
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
