"""One case of a batch, and the work that a worker does on it."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from crackwake import __version__
from crackwake.analysis.fe_spectrum import under_spectrum, whole_problem
from crackwake.analysis.fronts import FrontRuns
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.mesh_error import estimate_mesh_errors
from crackwake.analysis.result import Result
from crackwake.cases.inputs import file_hash
from crackwake.cases.reading import change_case
from crackwake.cases.schema import Case
from crackwake.errors import AnalysisError, CrackwakeError, InputError
from crackwake.fe.problem import Problem
from crackwake.fe.result import FeResult
from crackwake.fe.store import FeStore
from crackwake.files import remove_half_files
from crackwake.growth.life import Life
from crackwake.growth.tolerance import Schedule
from crackwake.loading import afgrow
from crackwake.parallel.locks import exclusive
from crackwake.parallel.stopping import STOP, StoppedError, stop_requested
from crackwake.parallel.tasks import attempt, guard_kernel_cache
from crackwake.report.display import Display, current, showing, shown_for
from crackwake.shown_units import system_named
from crackwake.studies.batch.ledger import Record
from crackwake.studies.batch.lives import LIFE_COLUMNS, MORE_COLUMNS

type Measure = Callable[[Result], Mapping[str, float | Sequence[float]]]


@dataclass(frozen=True)
class Variant:
    """A case with some keys replaced. Files that `changes` name are in `beside`.

    `folder` is where its full results go, within the batch's folder; None keeps only its lives.
    If it is no valid case, the message starts with `label` and ends with `advice`. `display` takes the
    command's choice of units to a worker.
    """

    label: str
    base: Case
    changes: Mapping[str, Any] = field(default_factory=dict)
    beside: Path = Path()
    folder: str | None = None
    advice: str = ""
    display: Display = field(default_factory=current)

    def case(self) -> Case:
        """Always built anew, so that it holds its data files as they are now."""
        changes = {
            each: self.changes[key]
            for key in sorted(self.changes, key=lambda key: key.count("."))
            for each in self._expand(key)
        }
        return change_case(self.base, changes, self.beside)

    def display_asked(self) -> Display:
        """Without building the case, whose check reports a faulty choice."""
        units = self.base.output.units if self.base.output else None
        with suppress(InputError, KeyError, TypeError):
            units = system_named(self.changes.get("output.units") or self.changes["output"]["units"])
        return self.display.asking(units)

    def failed(self, error: Exception) -> Record:
        return Record(dict.fromkeys(item.name for item in self.base.predict), failure=str(error), final=False)

    def _expand(self, key: str) -> list[str]:
        head, star, tail = f"{key}.".partition(".*.")
        if not star:
            return [key]
        try:
            items = self.changes[head] if head in self.changes else attrgetter(head)(self.base)
        except AttributeError:
            items = None
        if not items or not isinstance(items, list | tuple):
            raise InputError(f"{key}: * stands for every item of a list, and the case has no items in {head}")
        return [f"{head}.{index}.{tail}".removesuffix(".") for index in range(len(items))]


def fingerprint(case: Case) -> str:
    """A hash of all that decides a case's results: its values, the content of its files, and our version."""

    def content(value: Any) -> Any:
        if not isinstance(value, Path):
            return repr(value)
        return value.name, *(file_hash(path) for path in afgrow.files(value))

    values = case.model_dump(exclude_none=True, exclude={"output"})
    text = json.dumps([__version__, values], sort_keys=True, default=content)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def check(variants: Sequence[Variant]) -> list[tuple[str, Problem | None]]:
    """The fingerprint and the FE problem of each. Raises InputError at the first that is no valid case."""
    found = []
    for variant in variants:
        try:
            with STOP.abandoning(), showing(variant.display_asked()):
                case = variant.case()
                found.append((fingerprint(case), case.problem()))
        except InputError as error:
            fault = str(error).removeprefix(f"{variant.base.name}: ")
            raise InputError(f"{variant.label}: {fault}{variant.advice}") from None
    return found


def simulate_into(store: FeStore, problem: Problem) -> None:
    _solved(store, problem)


def _solved(store: FeStore, problem: Problem) -> FeResult:
    with STOP.saving():
        if (fe := store.result(problem, should_stop=stop_requested)).interrupted:
            STOP.requested = True
            raise StoppedError
    return fe


def evaluate(jobs: Sequence[tuple[Variant, str]], store: FeStore, measure: Measure | None) -> list[Record]:
    """The records of variants that share one FE result, or need none; fewer if a stop was requested.

    Each comes with the fingerprint that it had when it was checked. Under a spectrum it makes its own FE run.
    """
    if measure:
        guard_kernel_cache()
    loaded: list[FeResult] = []

    def record(variant: Variant, expected: str) -> Record:
        with STOP.abandoning():
            case = variant.case()
            if fingerprint(case) != expected:
                raise AnalysisError("a data file changed while the batch ran; run it again")
            if (problem := whole_problem(case)) and under_spectrum(problem):
                loaded[:] = [_solved(store, problem)]
            elif problem and not loaded:
                if (fe := store.finished(problem)) is None:
                    raise AnalysisError(f"the FE result has gone from {store.folder}; run the batch again")
                loaded.append(fe)
            result = predict_lives(case, loaded[0] if problem else None, runs=FrontRuns(store.folder))
            if variant.folder:
                estimate_mesh_errors(result, partial(_solved, store))
            measures = (
                {name: np.asarray(value).tolist() for name, value in measure(result).items()} if measure else {}
            )
        files = _write(result, store.folder.parent / variant.folder) if variant.folder else []
        lives = {name: _brief(life) for name, life in result.predictions.items()}
        every = {item.name: lives.get(item.name) for item in case.predict}
        return Record(
            every, result.warnings, result.assumptions, result.failure, files, measures, units=current().units
        )

    records = []
    with threadpool_limits(1):
        for variant, expected in jobs:
            with showing(variant.display_asked()):
                outcome = attempt(partial(record, variant, expected))
            if isinstance(outcome, StoppedError):
                break
            records.append(variant.failed(outcome) if isinstance(outcome, CrackwakeError) else outcome)
    return records


def _brief(life: Life) -> dict[str, Any]:
    plan = life.inspection or Schedule()
    spans = life.tolerance and life.tolerance.reached, plan.first, plan.interval
    more = [life.hours, life.retardation_credit, life.critical_crack_mm]
    more += [value for span in spans for value in span or [None] * 3]
    known = {key: value for key, value in zip(MORE_COLUMNS, more, strict=True) if value is not None}
    return {key: getattr(life, key) for key in LIFE_COLUMNS} | known


def _write(result: Result, folder: Path) -> list[str]:
    from crackwake.report.run_files import write_result

    with exclusive(folder / ".lock"), shown_for(result.case):
        remove_half_files(folder)
        write_result(result, folder, brief=True)
        return ["result.json", "report.html", *json.loads((folder / "result.json").read_bytes())["files"]]
