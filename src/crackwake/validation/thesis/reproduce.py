"""Running every case of the thesis, and writing the page."""

from pathlib import Path

from crackwake.cases.schema import Case
from crackwake.errors import AnalysisError
from crackwake.fe.result import Progress
from crackwake.files import prepare_folder
from crackwake.report.page import writing_report
from crackwake.studies.batch.running import run_cases
from crackwake.validation.thesis import runs
from crackwake.validation.thesis.page import ShownReproduction, write_reproduction

_THESIS, _FINE, _COARSER = "thesis", "fine", "coarser"


def reproduce_thesis(
    out: str | Path,
    *,
    quick: bool = False,
    workers: int | None = None,
    progress: Progress | None = None,
    fine_meshes: runs.Changes = runs.FINE_MESHES,
) -> ShownReproduction:
    """Run the cases of LaRue's thesis, and judge its statements.

    Parameters
    ----------
    out : str or Path
        The folder for the report. Runs that it already holds are not repeated.
    quick : bool, optional
        Leave out the fine meshes, which take most of the time.
    workers : int, optional
        The number of local processes; by default one for each core.
    progress : callable, optional
        Called as `progress(stage, done, total)` while the work goes on.
    fine_meshes : dict, optional
        By specimen, the keys that its fine run replaces, each with its unit.

    Returns
    -------
    ShownReproduction
        The runs, in mm and MPa, and the verdicts.

    Raises
    ------
    AnalysisError
        If a run failed. Where only fine runs did, the page of the thesis's mesh is written first.
    """
    folder = prepare_folder(Path(out))
    plan = {_THESIS: runs.thesis_cases()} | {
        label: runs.variant_cases(keys) for label, keys in runs.VARIANTS.items()
    }
    if not quick:
        plan[_FINE] = runs.fine_cases(fine_meshes)
        plan[_COARSER] = {name: runs.coarsened(case) for name, case in plan[_FINE].items()}

    cases: dict[str, Case] = {_place(label, name): case for label in plan for name, case in plan[label].items()}
    outcomes = run_cases(cases, folder, workers=workers, progress=progress, reports=False)
    failures = {place: outcome.failure for place, outcome in outcomes.items() if outcome.failure}
    series = {
        label: {name: outcomes[_place(label, name)].result() for name in names}
        for label, names in plan.items()
        if not any(_place(label, name) in failures for name in names)
    }
    message = "; ".join(f"{place}: {failure}" for place, failure in failures.items())
    if not {_THESIS, *runs.VARIANTS} <= set(series):
        raise AnalysisError(f"{message}.")

    found = ShownReproduction(series[_THESIS], {label: series[label] for label in runs.VARIANTS})
    if not quick and not failures:
        found.fine, found.coarser = series[_FINE], series[_COARSER]
    with writing_report(folder):
        write_reproduction(found, folder)
    if failures:
        raise AnalysisError(f"{message}. The page in {folder} has the thesis's mesh only.")
    return found


def _place(label: str, name: str) -> str:
    return f"{label}/{name}".replace(" ", "-").lower()
