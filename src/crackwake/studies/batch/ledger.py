"""What a batch has finished, kept on disk so that memory stays bounded and a killed batch can resume."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from crackwake.caches.methods import method_number
from crackwake.errors import AnalysisError, InputError
from crackwake.notes import Note, as_note
from crackwake.released import names_from
from crackwake.shown_units import Display, system_named

LEDGER_FORMAT = 2
"""A record of format 1 holds its notes as plain text."""
__getattr__ = names_from("retired")
_CACHED = 1000
_NOTES = ("warnings", "assumptions")


@dataclass(frozen=True)
class Record:
    """The outcome of one case. A life that was not found is None.

    A record that is not `final` is tried again. It comes from a fault that may pass, such as a full disk, or from
    another method than today's.
    """

    lives: dict[str, dict[str, Any] | None]
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    failure: str | None = None
    files: list[str] = field(default_factory=list)
    measures: dict[str, Any] = field(default_factory=dict)
    final: bool = True
    units: str = "mm, MPa"
    """Those in which its `files` and its `failure` show their quantities."""


class Ledger:
    """Records by their place, each with the fingerprint of its input and its method. One process writes it.

    Most cases have the same notes with other numbers. So each wording is kept once, and a record has its numbers.
    """

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._method = f"method {method_number(stored='lives')}"
        self._wording_id = lru_cache(_CACHED)(self._add_wording)
        self._wording = lru_cache(_CACHED)(self._find_wording)
        self._note = lru_cache(_CACHED, typed=True)(self._unpack)

    def get(self, place: str, fingerprint: str) -> Record | None:
        row = self._database.execute("SELECT fingerprint, record FROM cases WHERE place = ?", (place,)).fetchone()
        stored, _, method = row[0].partition(" by ") if row else (None, None, None)
        if stored != fingerprint:
            return None
        content = json.loads(row[1])
        for key in _NOTES:
            content[key] = [item if isinstance(item, str) else self._note(*item) for item in content[key]]
        record = Record(**content)
        return record if method == self._method else replace(record, final=False)

    def put(self, entries: Iterable[tuple[str, str, Record]]) -> None:
        with self._database:
            for place, fingerprint, record in entries:
                content = vars(record) | {key: list(map(self._pack, getattr(record, key))) for key in _NOTES}
                content["failure"] = record.failure and Display(system_named(record.units)).text(record.failure)
                row = place, f"{fingerprint} by {self._method}", json.dumps(content)
                self._database.execute("REPLACE INTO cases VALUES (?, ?, ?)", row)

    def forget(self, places: Iterable[str]) -> None:
        with self._database:
            self._database.executemany("DELETE FROM cases WHERE place = ?", zip(places))

    def _pack(self, note: str) -> str | list[Any]:
        """The id of its wording, and then its numbers. Plain text stays as it is."""
        if not isinstance(note, Note):
            return note
        numbers: list[float] = []

        def blanked(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: blanked(item) for key, item in value.items()}
            if type(value) in (int, float):
                numbers.append(value)
                return 0
            return value

        return [self._wording_id(json.dumps(blanked(note.stored()))), *numbers]

    def _unpack(self, wording: int, *numbers: float) -> Note:
        rest = iter(numbers)
        return as_note(json.loads(self._wording(wording), parse_int=lambda _: next(rest)))

    def _add_wording(self, wording: str) -> int:
        self._database.execute("INSERT OR IGNORE INTO wordings (wording) VALUES (?)", (wording,))
        return self._database.execute("SELECT id FROM wordings WHERE wording = ?", (wording,)).fetchone()[0]

    def _find_wording(self, wording: int) -> str:
        return self._database.execute("SELECT wording FROM wordings WHERE id = ?", (wording,)).fetchone()[0]


@contextmanager
def open_ledger(folder: Path) -> Iterator[Ledger]:
    path = folder / "batch.sqlite"
    try:
        with closing(sqlite3.connect(path)) as database:
            # Held alone, the write-ahead log needs no shared memory, which network file systems lack.
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > LEDGER_FORMAT:
                raise InputError(
                    f"{path}: written in format {version} by a later crackwake; upgrade, or choose another --out"
                )
            database.executescript(f"""
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = NORMAL;
                PRAGMA user_version = {LEDGER_FORMAT};
                CREATE TABLE IF NOT EXISTS cases (place TEXT PRIMARY KEY, fingerprint TEXT, record TEXT);
                CREATE TABLE IF NOT EXISTS wordings (id INTEGER PRIMARY KEY, wording TEXT UNIQUE);
            """)
            yield Ledger(database)
    except sqlite3.DatabaseError as error:
        raise AnalysisError(
            f"{path}: {error}. If the disk has room, delete this file and run again; FE results are kept"
        ) from error
