"""Running a case from start to end."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from crackwake.analysis.fe_runs import Solver, solving
from crackwake.analysis.fe_spectrum import whole_problem
from crackwake.analysis.fronts import FrontRuns, check_front_memory
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.mesh_error import coarser_case, estimate_mesh_errors, prepare_baselines
from crackwake.analysis.tolerance import assess_lives
from crackwake.cases.inputs import checksums, protect_from_run
from crackwake.cases.reading import CaseSource, load_case
from crackwake.cases.schema import Case
from crackwake.errors import AnalysisError
from crackwake.fe.result import FeResult, Progress
from crackwake.host import usual_numpy
from crackwake.memory import naming_memory
from crackwake.parallel.stopping import RESUME, STOP, StoppedError
from crackwake.parallel.workers import aside
from crackwake.report.display import shown_for
from crackwake.report.result import RunResult


@usual_numpy()
def run(case: CaseSource, out: str | Path | None = None, *, progress: Progress | None = None) -> RunResult:
    """Predict the lives of a case.

    Parameters
    ----------
    case : Case, str, Path or dict
        The case, or anything that `load_case` reads: a bundled name, a path or a dict.
    out : str or Path, optional
        The folder for the report and the tables. The FE run keeps its checkpoint and its result there, and a
        later run starts from them. Without one, nothing is written.
    progress : callable, optional
        Called as `progress(stage, done, total)` while the work goes on.

    Returns
    -------
    RunResult
        The lives by prediction name, in cycles, with their histories in mm and MPa.

    Raises
    ------
    AnalysisError
        If the FE run failed or was stopped before some life was complete. What was finished is written first.
        Also if memory ran out, which leaves only the checkpoints.
    InputError
        If the case is not valid, another run is writing into the folder, or the results would replace an input.
    """
    case = load_case(case)
    with shown_for(case, out), naming_memory(_less_memory(case)):
        protect_from_run(out, case)
        if case.geometry.free_front:
            check_front_memory(case)
        folder = None if out is None else Path(out)
        sha256 = checksums(case) if folder else None
        with solving(out, progress) as solve, aside(_second_mesh(case, solve)) as second_mesh:
            with STOP.abandoning():
                problem = whole_problem(case, progress)
            fe = solve(problem) if problem else None
            interrupted = bool(fe and fe.interrupted)
            with nullcontext() if interrupted else STOP.abandoning():
                runs = FrontRuns(solve.folder, all_ranks=True)
                result = RunResult.of(predict_lives(case, fe, progress=progress, runs=runs))
                assess_lives(result)
                estimate_mesh_errors(
                    result, lambda coarse: second_mesh() or solve.uninterrupted(coarse), progress
                )
            if folder:
                from crackwake.report.run_files import write_result

                write_result(result, folder, sha256=sha256)
            if result.failure:
                kept = f" What was finished is in {folder}." if folder else ""
                if interrupted and folder:
                    raise StoppedError(f"{case.name}: {result.failure}.{kept} {RESUME}")
                raise AnalysisError(f"{case.name}: {result.failure}.{kept}")
        return result


def _less_memory(case: Case) -> str:
    if case.geometry.free_front:
        return "lower front.elements"
    if any(item.method == "fe-closure" for item in case.predict):
        return "raise fe.element_size" if case.fe.element_size else "lower fe.elements_per_zone"
    return ""


def _second_mesh(case: Case, solve: Solver) -> Callable[[], FeResult] | None:
    """The work on the mesh error, if it is long enough to be worth a process of its own."""
    coarse = coarser_case(case)
    if not coarse or not (problem := coarse.problem()) or not problem.loading or solve.stored(problem):
        return None
    return partial(_run_second_mesh, case, coarse, Solver(solve.folder))


def _run_second_mesh(case: Case, coarse: Case, solve: Solver) -> FeResult:
    problem = whole_problem(coarse)
    assert problem
    fe = solve.uninterrupted(problem)
    for each in (case, coarse):
        prepare_baselines(each, fe)
    return fe
