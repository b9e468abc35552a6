"""Analysing a case's loads, and writing the report."""

from pathlib import Path

from crackwake.cases.inputs import protect
from crackwake.cases.reading import CaseSource, load_case
from crackwake.report.display import shown_for
from crackwake.report.page import writing_report
from crackwake.statistics.loads import Shape
from crackwake.studies.beeuwkes.analysis import analyse
from crackwake.studies.beeuwkes.page import LoadAnalysis, write_analysis

OUTPUTS = ("orders.csv", "failure.csv", "lumped.csv", "beeuwkes.json", "report.html")


def analyse_loads(
    case: CaseSource,
    out: str | Path | None = None,
    *,
    prediction: str | None = None,
    distribution: Shape | None = None,
    deviation: float | None = None,
    cycles: int | None = None,
    levels: int = 5,
) -> LoadAnalysis:
    """Find the equivalent steady stress, the worst order of the loads and the probability of failure.

    Parameters
    ----------
    case : Case, str, Path or dict
        The case, or anything that `load_case` reads: a bundled name, a path or a dict.
    out : str or Path, optional
        The folder for the report and the tables. Without one, nothing is written.
    prediction : str, optional
        The name of the prediction whose law to use; by default the first that suits.
    distribution : {"gaussian", "parabolic"}, optional
        Makes a constant loading random about its peak and its range.
    deviation : float, optional
        The standard deviation of that distribution, in MPa.
    cycles : int, optional
        The loads in one service, whose order is to be varied.
    levels : int, optional
        The most levels to lump the loads into.

    Returns
    -------
    LoadAnalysis
        Its stresses are in MPa, and its lives in cycles.
    """
    case = load_case(case)
    with shown_for(case, out):
        protect(out, OUTPUTS, case)
        analysis = analyse(case, prediction, distribution, deviation, cycles, levels)
        if out is not None:
            with writing_report(Path(out)):
                write_analysis(analysis, Path(out))
        return analysis
