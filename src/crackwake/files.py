"""Writing files so that a crash never leaves half of one, and the folders that they go into."""

import csv
import json
import os
import re
import tempfile
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from pathlib import Path
from typing import Any

import tomli_w

from crackwake.errors import InputError
from crackwake.released import names_from
from crackwake.shown_units import current

__getattr__ = names_from("parallel.locks", "caches.folders")

_PAUSES = (0.05, 0.2, 0.75)  # seconds
_TEMPORARY = re.compile(r"\..+\.[0-9a-f]{12}\.(csv|json|html|vtu|npz)")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# A spreadsheet that splits at semicolons or tabs starts a cell there too.
_FORMULA = re.compile(r'(^|[;\t\r\n])(?=[\s"]*[-+=@])')


@contextmanager
def write_atomically(path: Path) -> Iterator[Path]:
    """Give a temporary path with the same suffix, which replaces `path` once the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.stem}.{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        yield temporary
        with temporary.open("r+b") as handle:  # Windows flushes only a file that is open for writing
            os.fsync(handle.fileno())
        _replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def _replace(temporary: Path, path: Path) -> None:
    """Windows cannot replace a file that is open: briefly in a virus scanner, or for long in a spreadsheet."""
    for pause in (*_PAUSES, None):
        try:
            temporary.replace(path)
            return
        except PermissionError as error:
            if pause is None:
                raise PermissionError(
                    f"{path}: cannot be replaced ({error.strerror}); close any program that has it open, "
                    "and run the command again"
                ) from error
            time.sleep(pause)


def write_text(path: Path, text: str) -> None:
    with write_atomically(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    write_text(path, json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def toml_value(value: Any) -> str:
    """With tables inline, as people write them in case files; a list of tables takes a line for each."""
    # It writes a table inline only within nested lists, and gives each item of any list a line.
    text = tomli_w.dumps({"v": [[value]]}, indent=0).removeprefix("v = [\n[\n").removesuffix(",\n],\n]\n")
    text = re.sub(r"(?<=\[)\n(?!\{)|(?<!\}),\n(?=\])", "", text)
    return re.sub(r"(?<!\}),\n", ", ", text).replace("\n{", "\n    {")


def write_csv(path: Path, columns: Mapping[str, Iterable[Any]]) -> None:
    """Write columns of one length, as `write_rows` does."""
    write_rows(path, columns, zip(*columns.values(), strict=True))


def write_rows(path: Path, headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> None:
    """NaN and None become empty cells, and text that a spreadsheet would run gets an apostrophe before it.

    Where inches are shown, each column such as a_mm is joined by one such as a_in, after all the others.
    """
    names = list(headings)
    twins = {place: twin for place, name in enumerate(names) if (twin := current().twin(name))}
    twins = {place: twin for place, twin in twins.items() if twin[0] not in names}

    def widened(row: Iterable[Any]) -> list[Any]:
        cells = list(row)
        return cells + [
            float(cells[place]) * factor if isinstance(cells[place], Real) else None
            for place, (_, factor) in twins.items()
        ]

    with write_atomically(path) as temporary, temporary.open("w", newline="", encoding="utf-8") as handle:
        writer = csv.writer(handle)
        writer.writerow(map(_cell, [*names, *(name for name, _ in twins.values())]))
        writer.writerows(map(_cell, row) for row in (map(widened, rows) if twins else rows))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else f"{value:.10g}"
    text = "" if value is None else str(value)
    return text if _NUMBER.fullmatch(text) else _FORMULA.sub(r"\1'", text)


def remove_half_files(folder: Path) -> None:
    """Only for a folder in which no other process is writing."""
    for path in folder.glob(".*"):
        if _TEMPORARY.fullmatch(path.name):
            path.unlink(missing_ok=True)


def change_stamp(path: Path) -> tuple[int, int, int]:
    """Differs once a file has changed, even if its time of modification was then set back."""
    status = path.stat()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


def prepare_folder(folder: Path) -> Path:
    """Find out before a long run that its results can be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}); choose another --out") from error
    return folder
