"""Gathering a study's records into its result, and into summary.csv."""

import sys
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from crackwake.files import write_rows
from crackwake.notes import LEVELS, Note, as_note, caution, grouped
from crackwake.released import names_from
from crackwake.studies.batch.ledger import Record
from crackwake.studies.batch.lives import (
    FAILED,
    LIFE_COLUMNS,
    MORE_COLUMNS,
    NOT_RUN,
    SUMMARY_COLUMNS,
    Lives,
    gravity,
)
from crackwake.studies.batch.ranking import Ranking, rank
from crackwake.studies.batch.result import Batch, drawn_columns
from crackwake.studies.batch.study import Study, show
from crackwake.studies.outputs import touching

__getattr__ = names_from("studies.batch.result")

_MOST_PENDING, _MOST_WORDINGS, _MOST_RUNS, _MOST_NAMES = 1000, 20, 6, 4

type _Kinds = tuple[tuple[str, str], ...]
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

    def lines(self, ranking: Ranking | None, always: bool = True) -> list[str]:
        """Unless `always`, a note of every case names none. Of points, the commonest of a level comes first."""
        self._fold()
        kinds = list(self._kinds.items())
        if ranking:
            kinds.sort(key=lambda kind: (list(LEVELS).index(kind[0].level), -kind[1].sum()))
        return [
            touching(note, _named(cases, ranking) if ranking else _listed(cases))
            if always or not cases.all()
            else note
            for note, cases in kinds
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


def _named(cases: np.ndarray, ranking: Ranking) -> str:
    """Such as "7 of 9 points: A; B; C; D and more", the most urgent first."""
    if cases.all():
        return f"all {len(cases):,} point(s)"
    names = ranking.columns["name"][cases[ranking.columns["case"] - 1]]
    more = " and more" * (len(names) > _MOST_NAMES)
    return f"{len(names):,} of {len(cases):,} points: {'; '.join(names[:_MOST_NAMES])}{more}"


def gather(study: Study, record: Records, reused: int) -> Batch:
    batch, count = Batch(study, reused), study.count
    warnings, assumptions, failures = _Notes(count), _Notes(count), _Notes(count)
    spread = Counter[str]()
    alike: dict[tuple[str, _Kinds], array[int]] = defaultdict(lambda: array("i"))
    for index in range(count):
        found = record(index)
        notes = list(map(as_note, found.warnings if found else ()))
        spread.update({note.code for note in notes})
        for name, life in _lives(study, found).items():
            if name not in batch.lives:
                cycles, flights, lengths = np.full((3, count), np.nan)
                ends, levels, codes = np.full((3, count), "", dtype=object)
                batch.lives[name] = Lives(cycles, flights, lengths, ends, {}, levels, codes)
            own = tuple((note.level, note.code) for note in notes if name in (note.predictions or [name]))
            alike[name, (("error", "case-failed"),) if life["end"] == FAILED else own].append(index)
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
        if found.files:
            batch.reported.add(index)
        warnings.add(index, notes)
        assumptions.add(index, (as_note(text, "assumption") for text in found.assumptions))
        batch.failed += bool(why := found.failure)
        failures.add(
            index, [caution("case-failed", "A case could not be finished: {why}", why=why)] if why else []
        )
    for (name, kinds), cases in alike.items():
        worst = min(kinds, key=lambda kind: gravity(kind, spread), default=("", ""))
        batch.lives[name].worst_level[cases], batch.lives[name].worst_note[cases] = worst
    batch.ranking = ranking = rank(study, batch.lives, spread) if study.ranked else None
    batch.warnings, batch.failures = warnings.lines(ranking), failures.lines(ranking)
    batch.assumptions = assumptions.lines(ranking, always=False)
    for note in study.points.notes() if study.points else ():
        (batch.assumptions if note.level == "assumption" else batch.warnings).append(note)
    return batch


def write_summary(study: Study, record: Records, path: Path, batch: Batch | None = None) -> None:
    """One row for each case and prediction. Sampled values are numbers, with their unit in the heading."""
    lives = (batch or gather(study, record, 0)).lives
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
                more += [lives[name].worst_level[index], lives[name].worst_note[index]]
                more += [cells[index] for cells in study.labels.values()]
                yield [*values, *samples, name, *outcome, index + 1, folder, error, " | ".join(warnings), *more]

    write_rows(path, [*chosen, *drawn, *SUMMARY_COLUMNS, *study.labels], rows())


def _lives(study: Study, record: Record | None) -> dict[str, dict[str, Any]]:
    if record is None:
        return {item.name: {"end": NOT_RUN} for item in study.case.predict}
    return {name: life or {"end": FAILED} for name, life in record.lives.items()}
