"""Writing files so that a crash never leaves half of one, and the folders that they go into."""

import csv
import errno
import json
import os
import re
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from numbers import Real
from pathlib import Path
from typing import Any

import tomli_w

from crackwake.errors import InputError
from crackwake.released import names_from
from crackwake.shown_units import current

__getattr__ = names_from("parallel.locks", "caches.folders")

_PENDING: ContextVar[tuple[Path, dict[Path, Path | None]] | None] = ContextVar("pending", default=None)
"""The folder whose files are being written together, and the new content of each. None is a removal."""
_LEAST_ROOM = 20e6  # bytes
_PAUSES = (0.05, 0.2, 0.75)  # seconds
_TEMPORARY = re.compile(r"\..+\.[0-9a-f]{12}\.(csv|json|html|vtu|npz|toml|md|xlsx)")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# A spreadsheet that splits at semicolons or tabs starts a cell there too.
_FORMULA = re.compile(r'(^|[;\t\r\n])(?=[\s"]*[-+=@])')


@contextmanager
def write_atomically(path: Path) -> Iterator[Path]:
    """Give a temporary path with the same suffix, which replaces `path` once the block succeeds."""
    temporary, pending = _hidden(path), _pending_beside(path)
    try:
        with _naming(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield temporary
            with temporary.open("r+b") as handle:  # Windows flushes only a file that is open for writing
                os.fsync(handle.fileno())
        if pending is None:
            _move(temporary, path, path)
        else:
            _discard(pending.get(path))
            pending[path] = temporary
    except BaseException:
        _discard(temporary)
        raise


@contextmanager
def written_together(folder: Path) -> Iterator[None]:
    """What the block writes into a folder, or removes with `remove_file`, changes all at once or not at all.

    So a full disk or any other error leaves the earlier run's files as they were. Until the block ends, its
    files cannot be read back. Those of other folders, such as checkpoints and caches, do not wait.
    """
    if _pending_beside(folder / "any") is not None:
        yield
        return
    pending: dict[Path, Path | None] = {}
    token = _PENDING.set((folder, pending))
    try:
        yield
        _exchange(pending)
    finally:
        _PENDING.reset(token)
        _discard(*pending.values())


def remove_file(path: Path) -> None:
    """Remove an earlier run's file, if it is there."""
    if (pending := _pending_beside(path)) is None:
        path.unlink(missing_ok=True)
    else:
        _discard(pending.get(path))
        pending[path] = None


def _pending_beside(path: Path) -> dict[Path, Path | None] | None:
    folder, pending = _PENDING.get() or (None, None)
    return pending if folder == path.parent else None


def _exchange(pending: Mapping[Path, Path | None]) -> None:
    """All the old files go before a new one comes, so that even a killed process leaves no mixture."""
    old = {path: _hidden(path) for path in pending if path.is_file()}
    moves = [(path, hidden, path) for path, hidden in old.items()]
    moves += [(new, path, path) for path, new in reversed(list(pending.items())) if new]
    done = []
    try:
        for move in moves:
            _move(*move)
            done.append(move)
    except BaseException:
        for source, target, path in reversed(done):
            _move(target, source, path)
        raise
    _discard(*old.values())


def _hidden(path: Path) -> Path:
    return path.with_name(f".{path.stem}.{uuid.uuid4().hex[:12]}{path.suffix}")


def _discard(*temporaries: Path | None) -> None:
    for path in filter(None, temporaries):
        with suppress(OSError):
            path.unlink()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """The system's error names no file, or only the temporary one."""
    try:
        yield
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "make room for it, and run the command again" if full else "choose another place"
        named = type(error)(f"{path}: cannot be written ({error.strerror or error}); {remedy}")
        named.errno = error.errno
        raise named from error


def _move(source: Path, target: Path, named: Path) -> None:
    """Windows cannot replace a file that is open: briefly in a virus scanner, or for long in a spreadsheet."""
    for pause in (*_PAUSES, None):
        try:
            with _naming(named):
                source.replace(target)
            return
        except PermissionError as error:
            if pause is None:
                raise PermissionError(
                    f"{named}: cannot be replaced ({os.strerror(error.errno or errno.EACCES)}); close any "
                    "program that has it open, and run the command again"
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


def nearly_full(folder: str | Path) -> bool:
    usage = shutil.disk_usage(folder)
    return usage.free < _LEAST_ROOM and usage.total > 0  # some network file systems report only zeros


def prepare_folder(folder: Path) -> Path:
    """Find out before a long run that its results can be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}); choose another --out") from error
    return folder
