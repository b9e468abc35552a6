"""Running a case on finer and finer meshes."""

from functools import partial
from pathlib import Path

from crackwake.analysis.fronts import check_front_memory
from crackwake.analysis.mesh_error import prepare_baselines
from crackwake.analysis.result import Result
from crackwake.cases.inputs import protect, protect_from_run
from crackwake.cases.reading import CaseSource, change_case, load_case
from crackwake.cases.schema import Case
from crackwake.cases.sections.front import FrontSettings
from crackwake.errors import InputError
from crackwake.fe.result import Progress
from crackwake.files import prepare_folder
from crackwake.parallel.workers import aside
from crackwake.pipeline import run
from crackwake.report.display import shown_for
from crackwake.report.page import writing_report
from crackwake.shown_units import Text, mm
from crackwake.studies.converge.estimates import compare_meshes
from crackwake.studies.converge.page import MeshStudy, write_study


def converge(
    case: CaseSource, out: str | Path | None = None, *, levels: int = 3, progress: Progress | None = None
) -> MeshStudy:
    """Run a case on finer and finer meshes, and estimate the error of the finest.

    Parameters
    ----------
    case : Case, str, Path or dict
        The case, or anything that `load_case` reads: a bundled name, a path or a dict.
    out : str or Path, optional
        The folder for the report, with a folder for each mesh. Without one, nothing is written.
    levels : int, optional
        From 3 to 6 meshes, each with elements half the size of the last. A fixed fe.element_size is the coarsest
        mesh. The automatic size is the last but one, and so is a free front's, whose step is halved too.
    progress : callable, optional
        Called as `progress(stage, done, total)` while the work goes on.

    Returns
    -------
    MeshStudy
        The run on each mesh, and the extrapolated opening stresses (over the maximum) and lives (cycles).
    """
    case = load_case(case)
    with shown_for(case, out):
        if not 3 <= levels <= 6:
            raise InputError("--levels: give 3 to 6 meshes; an observed order needs three")
        cases, labels = (_finer_fronts if case.geometry.free_front else _finer_meshes)(case, levels)
        protect(out, ("convergence.json", "report.html"), case)
        for level in range(levels if out is not None else 0):
            protect_from_run(Path(out or "", f"mesh-{level + 1}"), case)
        folder = None if out is None else prepare_folder(Path(out))
        *others, finest = [
            (refined, folder and folder / f"mesh-{level + 1}") for level, refined in enumerate(cases)
        ]
        # The finest mesh takes longer than all the others together.
        with aside(partial(_run_meshes, others, cases[-1])) as coarser:
            last = run(*finest, progress=progress)
            runs = [*(coarser() or [run(*mesh, progress=progress) for mesh in others]), last]
        study = compare_meshes(runs, labels)
        if folder:
            with writing_report(folder):
                write_study(study, folder)
        return study


def _finer_meshes(case: Case, levels: int) -> tuple[list[Case], list[str]]:
    problem = case.problem()
    if not problem or not problem.loading:
        raise InputError(
            f'{case.name}: a mesh study needs a [[predict]] table with method = "fe-closure", or '
            'geometry.k_solution = "fe-3d"'
        )
    if size := case.fe.element_size:
        labels: list[str] = [Text("{size:.6g}", size=mm(size / 2**level)) for level in range(levels)]
        return [change_case(case, {"fe.element_size": str(label)}) for label in labels], labels
    counts = [case.fe.elements_per_zone * 2.0 ** (level + 2 - levels) for level in range(levels)]
    cases = [change_case(case, {"fe.elements_per_zone": count, "fe.estimate_error": False}) for count in counts]
    return cases, [f"{count:g} per zone" for count in counts]


def _finer_fronts(case: Case, levels: int) -> tuple[list[Case], list[str]]:
    """The case's own settings are the last but one, unless the first would then be coarser than is allowed."""
    own, fine = case.front or FrontSettings(), 2.0 ** (2 - levels)
    while own.refined(fine).too_coarse:
        fine *= 2
    every = [own.refined(fine * 2**level) for level in range(levels)]
    try:
        cases = [change_case(case, {"front": item.model_dump(), "fe.estimate_error": False}) for item in every]
        check_front_memory(cases[-1])
    except InputError as error:
        finest = f"the finest of {levels} meshes, at {every[-1].elements} elements"
        raise InputError(f"{error}. That is for {finest}") from None
    return cases, [f"{item.elements} elements, step {item.step:g}" for item in every]


def _run_meshes(meshes: list[tuple[Case, Path | None]], finest: Case) -> list[Result]:
    runs: list[Result] = [run(*mesh) for mesh in meshes]
    if runs[-1].fe and not finest.geometry.free_front:
        prepare_baselines(finest, runs[-1].fe)
    return runs
