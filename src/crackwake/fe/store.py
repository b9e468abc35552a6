"""FE results kept by the content of their problem, so that each is computed once."""

import hashlib
import json
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from crackwake.caches.methods import method_number
from crackwake.fe import archive
from crackwake.fe.problem import Problem
from crackwake.fe.result import FeResult, Progress
from crackwake.parallel.locks import exclusive


def problem_key(problem: Problem) -> str:
    """A hash of the problem, followed by the number of its method if that is not the first.

    Fields that are None are left out, so a new setting that defaults to None keeps the stored keys.
    """

    def plain(value: Any) -> Any:
        if is_dataclass(value):
            given = {field.name: getattr(value, field.name) for field in fields(value)}
            stored_as = getattr(value, "stored_as", type(value).__name__)
            return [stored_as, {name: plain(item) for name, item in given.items() if item is not None}]
        if isinstance(value, np.ndarray):
            return hashlib.sha256(value.tobytes()).hexdigest()
        if isinstance(value, tuple):
            return [plain(item) for item in value]
        return value if isinstance(value, str) else f"{value:.12g}"

    key = hashlib.sha256(json.dumps(plain(problem), sort_keys=True).encode()).hexdigest()[:24]
    return key if (method := method_number(problem)) == 1 else f"{key}-method-{method}"


@dataclass(frozen=True)
class FeStore:
    """A folder with one file for each problem: its checkpoint while it runs, and then its result."""

    folder: Path

    def finished(self, problem: Problem) -> FeResult | None:
        """The result of a run that has ended, by reaching its final length or by a solve that failed."""
        stored = archive.load(self._path(problem))
        return stored[0] if stored and stored[1] is None else None

    def result(
        self,
        problem: Problem,
        progress: Progress | None = None,
        should_stop: Callable[[], bool] | None = None,
        comm: Any = None,
    ) -> FeResult:
        """Load the result, or else compute it from any checkpoint. A second process waits for the first."""
        path = self._path(problem)
        with exclusive(path.with_suffix(".lock")) if comm is None or comm.rank == 0 else nullcontext():
            if comm is not None:
                comm.Barrier()
            if result := self.finished(problem):
                return result

            from crackwake.fe.simulation import simulate

            return simulate(problem, progress=progress, comm=comm, checkpoint=path, should_stop=should_stop)

    def _path(self, problem: Problem) -> Path:
        return Path(self.folder, f"{problem_key(problem)}.npz")
