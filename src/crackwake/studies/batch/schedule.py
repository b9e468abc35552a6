"""The order of a batch's work: check every case, then each FE run once, longest first, then the lives."""

import hashlib
import pickle
from array import array
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import batched, filterfalse
from pathlib import Path
from typing import Any

import numpy as np

from crackwake.analysis.fe_runs import working_in
from crackwake.analysis.fe_spectrum import under_spectrum
from crackwake.errors import CrackwakeError, InputError
from crackwake.fe.problem import Problem
from crackwake.fe.result import Progress
from crackwake.fe.store import FeStore, problem_key
from crackwake.parallel.stopping import STOP, StoppedError, stop_requested
from crackwake.parallel.workers import Pool
from crackwake.studies.batch.ledger import Ledger, Record, open_ledger
from crackwake.studies.batch.variants import Measure, Variant, check, evaluate, simulate_into

MAX_FE_RUNS = 10_000
_LARGEST_CHUNK = 100
_CHUNKS_PER_WORKER = 8

type Task = str | tuple[int, ...]
"""The key of an FE run, or the numbers of cases whose lives are due."""


@contextmanager
def execute(
    count: int,
    variant: Callable[[int], Variant],
    folder: Path,
    workers: int | None,
    progress: Progress | None,
    measure: Measure | None = None,
) -> Iterator[tuple[Callable[[int], Record | None], int]]:
    """Do what is missing. Gives each case's record by its number, and how many were found finished.

    The folder stays ours within the block. After a stop, cases that were not reached have no record, and
    leaving the block raises StoppedError.
    """
    with Pool(workers) as pool:
        schedule = _Schedule(count, variant, pool, progress or (lambda *_: None), measure)
        schedule.check()
        with working_in(folder) as store, open_ledger(folder) as ledger:
            reused = schedule.complete(store, ledger)
            yield lambda index: ledger.get(*schedule.entry(index)), reused


def relative_cost(problem: Problem) -> float:
    """Rough, since only the order matters: the advances, times the wake that each must carry."""
    if not problem.loading:
        return 0.0
    settings, path = problem.settings, problem.final_crack - problem.initial_crack
    advances = path / settings.element_size if settings.element_size else 30 * settings.elements_per_zone
    engine = 20 if settings.engine == "full" else 1
    return advances**1.5 * settings.cycles_per_advance * settings.increments * engine


class _Schedule:
    def __init__(
        self, count: int, variant: Callable[[int], Variant], pool: Pool, report: Progress, measure: Measure | None
    ) -> None:
        self._count, self._variant, self._pool, self._report = count, variant, pool, report
        self._measure, self._measure_key = measure, hashlib.sha256(pickle.dumps(measure, 5)).hexdigest()[:8]
        self._fingerprints = np.zeros(count, "S32")
        self._problems: dict[str, Problem] = {}
        self._alone: set[int] = set()
        """The cases that make their own FE run."""
        self._groups: dict[str | None, array[int]] = defaultdict(lambda: array("i"))

    def entry(self, index: int) -> tuple[str, str]:
        """A folder holds one result at a time; cases without one are filed by their input alone."""
        fingerprint = self._fingerprints[index].decode() + self._measure_key
        return self._variant(index).folder or fingerprint, fingerprint

    def check(self) -> None:
        def task(indices: range) -> Callable[[], list[tuple[str, Problem | None]]]:
            return partial(check, [self._variant(index) for index in indices])

        everything, done = range(self._count), 0
        queue = deque(everything[start : start + _LARGEST_CHUNK] for start in everything[::_LARGEST_CHUNK])
        self._report("Checking", 0, self._count)
        with STOP.on_signals():
            for indices, found in self._pool.work(queue, task, here=len(queue) == 1):
                if isinstance(found, CrackwakeError):
                    raise found
                for index, (fingerprint, problem) in zip(indices, found, strict=True):
                    self._fingerprints[index], key = fingerprint, None
                    if under_spectrum(problem):  # its FE run has no key until its rate law is reduced
                        self._alone.add(index)
                    elif problem:
                        self._problems[key := problem_key(problem)] = problem
                    self._groups[key].append(index)
                if len(self._problems) + len(self._alone) > MAX_FE_RUNS:
                    raise InputError(
                        f"these cases need over {MAX_FE_RUNS:,} different FE runs, which is the limit; take "
                        "fewer, or vary only keys that leave the FE model as it is"
                    )
                self._report("Checking", done := done + len(indices), self._count)
            if stop_requested():
                raise StoppedError

    def complete(self, store: FeStore, ledger: Ledger) -> int:
        def task(item: Task) -> Callable[[], Any]:
            if isinstance(item, str):
                return partial(simulate_into, store, self._problems[item])
            jobs = [(self._variant(index), self._fingerprints[index].decode()) for index in item]
            return partial(evaluate, jobs, store, self._measure)

        due = self._due(store, ledger)
        runs = sorted(filter(None, due), key=lambda key: -relative_cost(self._problems[key]))
        others = due.get(None, ())
        alone = zip(filter(self._alone.__contains__, others))
        others = array("i", filterfalse(self._alone.__contains__, others))
        queue: deque[Task] = deque([*alone, *runs, *self._chunks(others)])
        missing = sum(map(len, due.values()))
        done, total = 0, missing + len(runs)
        self._report("Running", done, total)
        for item, outcome in self._pool.work(queue, task):
            indices = due[item] if isinstance(item, str) else item
            if isinstance(outcome, StoppedError):
                continue
            if isinstance(outcome, CrackwakeError):
                if not isinstance(item, str) and len(item) > 1:
                    # One case has killed its worker. Taken singly, the others will get through.
                    queue.extendleft(zip(item))
                    continue
                outcome = [self._variant(index).failed(outcome) for index in indices]
            if isinstance(item, str):
                done += 1
            if outcome is None:
                queue.extendleft(self._chunks(indices))
            else:
                ledger.put((*self.entry(index), record) for index, record in zip(indices, outcome, strict=False))
                done += len(outcome)
            self._report("Running", done, total)
        return self._count - missing

    def _due(self, store: FeStore, ledger: Ledger) -> dict[str | None, Sequence[int]]:
        """The cases to do, by their FE run. Their old records go first, lest one outlive its files."""

        def finished(index: int) -> bool:
            place, fingerprint = self.entry(index)
            record = ledger.get(place, fingerprint)
            folder = store.folder.parent / place
            worded = record and (record.files or record.failure)
            if record and worded and record.units != self._variant(index).display_asked().units:
                return False
            return bool(record and record.final and all((folder / name).exists() for name in record.files))

        stored = {None, *(path.stem for path in store.folder.glob("*.npz"))}
        due = {
            key: array("i", filterfalse(finished, group)) if key in stored else group
            for key, group in self._groups.items()
        }
        ledger.forget(self.entry(index)[0] for group in due.values() for index in group)
        return {key: group for key, group in due.items() if group}

    def _chunks(self, indices: Sequence[int]) -> Iterator[tuple[int, ...]]:
        """Large enough to make dispatch cheap, and small enough to keep every worker busy to the end."""
        size = min(len(indices) // (_CHUNKS_PER_WORKER * self._pool.size), _LARGEST_CHUNK)
        return batched(indices, size if size and not self._variant(indices[0]).folder else 1)
