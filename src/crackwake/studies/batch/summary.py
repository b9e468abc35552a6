"""Gathering a study's records into its result, and into summary.csv."""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from crackwake.files import write_rows
from crackwake.notes import Note, as_note, caution, grouped
from crackwake.released import names_from
from crackwake.studies.batch.ledger import Record
from crackwake.studies.batch.result import Batch, Lives, drawn_columns
from crackwake.studies.batch.study import Study, show
from crackwake.studies.batch.variants import LIFE_COLUMNS, MORE_COLUMNS
from crackwake.studies.outputs import touching

__getattr__ = names_from("studies.batch.result")

FAILED, NOT_RUN = "failed", "not-run"
_MOST_PENDING, _MOST_WORDINGS, _MOST_RUNS = 1000, 20, 6

type Records = Callable[[int], Record | None]


class _Notes:
    """Each note once, with a flag for each case that has it. Few are ever held, however many cases differ."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._kinds: dict[Note, np.ndarray] = {}
        self._pending: dict[Note, list[int]] = defaultdict(list)

    def add(self, index: int, notes: Iterable[Note]) -> None:
        for note in notes:
            self._pending[note].append(index)
        if index % _MOST_PENDING == 0:
            self._fold()

    def lines(self, always: bool = True) -> list[str]:
        """Unless `always`, a note of every case names none."""
        self._fold()
        return [
            touching(note, _listed(cases)) if always or not cases.all() else note
            for note, cases in self._kinds.items()
        ]

    def _fold(self) -> None:
        every: list[tuple[Note, Any]] = [*self._kinds.items(), *self._pending.items()]
        wordings = Counter[str]()
        self._kinds, self._pending = {}, defaultdict(list)
        for note, places in grouped((note, place) for place, (note, _) in enumerate(every)):
            wordings[note.code] += 1
            if wordings[note.code] > _MOST_WORDINGS:
                note = Note(note.code, note.level, f'Further notes of the kind "{note.code}" are not shown here.')
            cases = self._kinds.setdefault(note, np.zeros(self._count, bool))
            for place in places:
                cases[every[place][1]] = True


def _listed(cases: np.ndarray) -> str:
    """Such as "7 of 9 cases: 1–5, 8–9", by their numbers in summary.csv."""
    if cases.all():
        return f"all {len(cases):,} case(s)"
    runs = np.flatnonzero(np.diff(cases, prepend=False, append=False)).reshape(-1, 2)
    shown = [f"{start + 1}" + f"–{end}" * (end > start + 1) for start, end in runs[:_MOST_RUNS].tolist()]
    return f"{cases.sum():,} of {len(cases):,} cases: {', '.join(shown)}{' and more' * (len(runs) > _MOST_RUNS)}"


def gather(study: Study, record: Records, reused: int) -> Batch:
    batch, count = Batch(study, reused), study.count
    warnings, assumptions, failures = _Notes(count), _Notes(count), _Notes(count)
    for index in range(count):
        found = record(index)
        for name, life in _lives(study, found).items():
            if name not in batch.lives:
                cycles, flights, lengths = np.full((3, count), np.nan)
                batch.lives[name] = Lives(cycles, flights, lengths, np.full(count, "", dtype=object))
            for key, value in life.items():
                if key in MORE_COLUMNS and key not in batch.lives[name].more:
                    batch.lives[name].more[key] = np.full(count, np.nan)
                getattr(batch.lives[name], key)[index] = sys.intern(value) if key == "end" else value
        if found is None:
            batch.not_run += 1
            continue
        for name, value in found.measures.items():
            if name not in batch.measures:
                batch.measures[name] = np.full((count, *np.shape(value)), np.nan)
            batch.measures[name][index] = value
        warnings.add(index, map(as_note, found.warnings))
        assumptions.add(index, (as_note(text, "assumption") for text in found.assumptions))
        batch.failed += bool(why := found.failure)
        failures.add(
            index, [caution("case-failed", "A case could not be finished: {why}", why=why)] if why else []
        )
    batch.warnings, batch.failures, batch.assumptions = (
        warnings.lines(),
        failures.lines(),
        assumptions.lines(False),
    )
    return batch


def write_summary(study: Study, record: Records, path: Path) -> None:
    """One row for each case and prediction. Sampled values are numbers, with their unit in the heading."""
    chosen = [key for key in study.keys if key not in study.distributions]
    drawn = drawn_columns(study)

    def rows() -> Iterator[list[Any]]:
        for index in range(study.count):
            found, variant = record(index), study.variant(index)
            values = [show(variant.changes.get(key, "")) for key in chosen]
            samples = [draws[index % len(draws)] for draws in drawn.values()]
            notes = [(format(note), note.predictions) for note in map(as_note, found.warnings if found else ())]
            for name, life in _lives(study, found).items():
                warnings = [text for text, names in notes if not names or name in names]
                error = format(found.failure or "") if found and life["end"] == FAILED else None
                folder = variant.folder if found and found.files else None
                outcome = [life.get(key) for key in LIFE_COLUMNS]
                more = [life.get(key) for key in MORE_COLUMNS]
                yield [*values, *samples, name, *outcome, index + 1, folder, error, " | ".join(warnings), *more]

    # Programs may read the first columns by their place, so later ones go at the end.
    first = [*chosen, *drawn, "prediction", *LIFE_COLUMNS, "case", "folder", "error", "warnings"]
    write_rows(path, [*first, *MORE_COLUMNS], rows())


def _lives(study: Study, record: Record | None) -> dict[str, dict[str, Any]]:
    if record is None:
        return {item.name: {"end": NOT_RUN} for item in study.case.predict}
    return {name: life or {"end": FAILED} for name, life in record.lives.items()}
