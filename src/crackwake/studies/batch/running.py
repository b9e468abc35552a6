"""Running a study, or a set of named cases."""

import tempfile
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from crackwake.analysis.fe_spectrum import whole_problem
from crackwake.analysis.fronts import FrontRuns
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.mesh_error import estimate_mesh_errors
from crackwake.analysis.tolerance import assess_lives
from crackwake.cases.inputs import protect, protect_from_batch, protect_from_run
from crackwake.cases.reading import CaseSource, load_case
from crackwake.cases.schema import Case
from crackwake.errors import AnalysisError, InputError
from crackwake.fe.result import FeResult, Progress
from crackwake.fe.store import FeStore
from crackwake.report.page import writing_report
from crackwake.report.result import RunResult
from crackwake.shown_units import showing
from crackwake.studies.batch.page import write_batch_page
from crackwake.studies.batch.result import Batch
from crackwake.studies.batch.schedule import execute
from crackwake.studies.batch.study import Study, load_study
from crackwake.studies.batch.summary import gather, write_summary
from crackwake.studies.batch.variants import Measure, Variant


def run_study(
    study: Study | str | Path,
    out: str | Path | None = None,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    measure: Measure | None = None,
) -> Batch:
    """Run every case of a sweep, of a table of control points or of a set of samples.

    A case that fails is recorded, and the rest go on. Under an MPI launcher, only the first rank returns.

    Parameters
    ----------
    study : Study, str or Path
        The study, or its file.
    out : str or Path, optional
        The folder for summary.csv and report.html, and with control points summary.xlsx. Cases that it already
        holds are not run again.
    workers : int, optional
        The number of local processes; by default one for each core.
    progress : callable, optional
        Called as `progress(stage, done, total)` while the work goes on.
    measure : callable, optional
        Gives a dict of further numbers from each case's `Result`. It runs in the workers, which must be able to
        import it.

    Returns
    -------
    Batch
        Arrays of the lives (cycles) and the final cracks (mm), with an item for each case.

    Raises
    ------
    InputError
        If any case is invalid, before any has run.
    StoppedError
        After SIGTERM or Ctrl-C, once all that was done is saved.
    """
    study = study if isinstance(study, Study) else load_study(study)
    with showing(study.display(out)):
        protect_from_batch(out, study)
        protect(out, ["summary.xlsx"] * study.ranked, study)
        if out is None:
            study = study.model_copy(update={"reports": False})
        with (
            tempfile.TemporaryDirectory() if out is None else nullcontext(out) as folder,
            execute(study.count, study.variant, Path(folder), workers, progress, measure) as (record, reused),
        ):
            batch = gather(study, record, reused)
            if out is not None:
                with writing_report(Path(out)):
                    write_summary(study, record, Path(out, "summary.csv"), batch)
                    if batch.ranking:
                        from crackwake.studies.batch.workbook import write_summary_workbook

                        write_summary_workbook(batch, record, Path(out, "summary.xlsx"))
                    write_batch_page(batch, Path(out, "report.html"))
        return batch


@dataclass(frozen=True, eq=False)
class Outcome:
    """A named case's result in brief.

    Attributes
    ----------
    lives : dict
        By prediction name, a dict of `cycles`, `end`, `flights` and `final_crack_mm`.
    folder : Path or None
        Where its report is.
    warnings : list of str
        Their quantities are in mm and MPa.
    failure : str or None
        Why some life could not be finished.
    """

    case: Case
    folder: Path | None
    lives: dict[str, dict[str, Any]]
    warnings: list[str] = field(repr=False)
    failure: str | None
    _store: FeStore = field(repr=False)

    def fe(self) -> FeResult | None:
        """The stored FE result, if the case has one."""
        return self._store.finished(problem) if (problem := whole_problem(self.case)) else None

    def result(self) -> RunResult:
        """The full result: the lives are integrated again from the stored FE run."""
        if (fe := self.fe()) is None and self.case.problem():
            raise AnalysisError(f"{self.case.name}: {self.failure or 'its FE result is missing'}")
        assess_lives(result := RunResult.of(predict_lives(self.case, fe, runs=FrontRuns(self._store.folder))))
        estimate_mesh_errors(result, self._store.finished)
        return result


def run_cases(
    cases: Mapping[str, CaseSource],
    out: str | Path,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    reports: bool = True,
) -> dict[str, Outcome]:
    """Run several named cases in parallel, in the way of `run_study`.

    Parameters
    ----------
    cases : dict
        By name, each a `Case` or anything that `load_case` reads.
    out : str or Path
        The folder for the FE results, and for a folder named after each case.
    workers : int, optional
        The number of local processes; by default one for each core.
    progress : callable, optional
        Called as `progress(stage, done, total)` while the work goes on.
    reports : bool, optional
        If false, no case gets a folder, and only the lives and the FE results are kept.

    Returns
    -------
    dict of Outcome
        By name. Lives are in cycles, and final cracks in mm.
    """
    folder, loaded = Path(out), {name: load_case(case) for name, case in cases.items()}
    for name in cases:
        parts = PurePath(name).parts
        if not parts or PurePath(name).anchor or parts[0] == "fe" or ".." in parts:
            raise InputError(f'"{name}" cannot name a case\'s folder within {folder}; choose another name')
        protect_from_run(folder / name if reports else None, loaded[name])
    variants = [Variant(name, case, folder=name if reports else None) for name, case in loaded.items()]
    with execute(len(variants), variants.__getitem__, folder, workers, progress) as (record, _):
        return {
            name: Outcome(
                case,
                folder / name if reports else None,
                {prediction: life for prediction, life in found.lives.items() if life},
                found.warnings,
                found.failure,
                FeStore(folder.resolve() / "fe"),
            )
            for index, (name, case) in enumerate(loaded.items())
            if (found := record(index))
        }
