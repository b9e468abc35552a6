"""Running a calibration, and writing its report."""

from collections.abc import Sequence
from pathlib import Path

from crackwake.analysis.fe_runs import solving
from crackwake.cases.inputs import protect
from crackwake.cases.reading import CaseSource, load_case
from crackwake.fe.result import Progress
from crackwake.parallel.stopping import STOP
from crackwake.report.display import shown_for
from crackwake.report.page import writing_report
from crackwake.studies.calibrate.calibration import fit_constant
from crackwake.studies.calibrate.histories import Source
from crackwake.studies.calibrate.page import Calibration, write_calibration


def calibrate(
    case: CaseSource,
    model: str,
    out: str | Path | None = None,
    *,
    checks: Sequence[CaseSource] = (),
    against: Source | None = None,
    key: str | None = None,
    bounds: tuple[float, float] | None = None,
    store: str | Path | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """Fit one constant of a model to FE results or to measured growth.

    Parameters
    ----------
    case : Case, str, Path or dict
        The case, or anything that `load_case` reads: a bundled name, a path or a dict.
    model : str
        The name of a prediction of the case, or a kind of model as `compare` takes it.
    out : str or Path, optional
        The folder for the report and the FE results. Without one, nothing is written.
    checks : list of cases, optional
        Cases that the fit does not see. A fit to FE with none is checked on a variation of the case.
    against : {"fe", "measured"}, optional
        By default each case's measured curves if it has any, and else FE closure.
    key : str, optional
        The constant to fit, if not the model's usual one.
    bounds : (float, float), optional
        The lowest and the highest value to try.
    store : str or Path, optional
        Where FE results are kept and reused; by default `out`/fe.
    progress : callable, optional
        Called as `progress(stage, done, total)` while the work goes on.

    Returns
    -------
    Calibration
        The fitted value, the prediction that has it, and the misfits before and after.
    """
    case, others = load_case(case), [load_case(check) for check in checks]
    with shown_for(case, out):
        protect(out, ("calibration.json", "report.html"), case, *others)
        with solving(out, progress, store) as solve:
            with STOP.abandoning():
                calibration = fit_constant(case, model, others, against, key, bounds, solve)
            if out is not None:
                with writing_report(Path(out)):
                    write_calibration(calibration, Path(out))
        return calibration
