"""Running the samples of a case, and writing their statistics."""

from pathlib import Path

from crackwake.cases.inputs import protect, protect_from_batch
from crackwake.fe.result import Progress
from crackwake.report.page import writing_report
from crackwake.shown_units import showing
from crackwake.studies.batch.running import run_study
from crackwake.studies.scatter.page import ScatterResult, write_scatter
from crackwake.studies.scatter.population import summarise, thinned_histories
from crackwake.studies.scatter.study import Scatter, load_scatter

OUTPUTS = ("failure.csv", "strength.csv", "inspection.csv", "scatter.json", "report.html")


def run_scatter(
    scatter: Scatter | str | Path,
    out: str | Path | None = None,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
) -> ScatterResult:
    """Find the quantiles of life, the residual strength and an inspection interval, by Monte Carlo.

    Parameters
    ----------
    scatter : Scatter, str or Path
        The sampled study, or its file.
    out : str or Path, optional
        The folder for the statistics and the report. The samples run as a batch in `out`/samples, which resumes.
    workers : int, optional
        The number of local processes; by default one for each core.
    progress : callable, optional
        Called as `progress(stage, done, total)` while the work goes on.

    Returns
    -------
    ScatterResult
        The lives (cycles), crack lengths (mm) and strengths (MPa) of each prediction's samples.
    """
    scatter = scatter if isinstance(scatter, Scatter) else load_scatter(scatter)
    with showing(scatter.study.display(out)):
        samples = None if out is None else Path(out, "samples")
        protect(out, OUTPUTS, scatter)
        protect_from_batch(samples, scatter)
        batch = run_study(scatter.study, samples, workers=workers, progress=progress, measure=thinned_histories)
        result = summarise(scatter, batch)
        if out is not None:
            with writing_report(Path(out)):
                write_scatter(result, Path(out))
        return result
