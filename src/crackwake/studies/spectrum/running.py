"""Looking at a case's spectrum without growing a crack."""

from pathlib import Path

from crackwake.cases.inputs import protect
from crackwake.cases.reading import CaseSource, load_case
from crackwake.cases.sections.spectrum import SpectrumLoading
from crackwake.errors import InputError
from crackwake.growth.interaction.base import NoInteraction
from crackwake.loading.counting import recount
from crackwake.loading.cycles import Cycles
from crackwake.report.display import shown_for
from crackwake.report.page import writing_report
from crackwake.studies.spectrum.page import write_spectrum
from crackwake.studies.spectrum.summary import SpectrumSummary

OUTPUTS = ("cycles.csv", "exceedances.csv", "sequence.csv", "report.html")


def describe_spectrum(case: CaseSource, out: str | Path | None = None) -> SpectrumSummary:
    """Count a case's spectrum, without growing a crack.

    Parameters
    ----------
    case : Case, str, Path or dict
        The case, or anything that `load_case` reads: a bundled name, a path or a dict.
    out : str or Path, optional
        The folder for its sequence, cycles, exceedances and page. Without one, nothing is written.

    Returns
    -------
    SpectrumSummary
        One pass as it is applied and as it is counted, in MPa.
    """
    case = load_case(case)
    with shown_for(case, out):
        protect(out, OUTPUTS, case)
        loads = case.program()
        if not isinstance(loads, Cycles) or not isinstance(case.loading, SpectrumLoading):
            raise InputError(
                f'{case.name}: loading: kind "constant" is no spectrum; use one such as "blocks" or "f27"'
            )
        counting = case.loading.counting_for(NoInteraction())
        summary = SpectrumSummary(
            loads, counting, recount(loads, counting), [*case.loading.reading_warnings], case
        )
        if out is not None:
            with writing_report(Path(out)):
                write_spectrum(case, summary, Path(out))
        return summary
