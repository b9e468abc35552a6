"""The specimen and the loading behind a file of measured growth."""

import numpy as np

from crackwake.analysis.result import Result
from crackwake.cases.methods import FIT
from crackwake.cases.reading import CaseSource, load_case
from crackwake.cases.schema import Case
from crackwake.cases.sections.measured import MeasuredGrowth
from crackwake.errors import InputError
from crackwake.loading.program import LoadProgram
from crackwake.statistics.fitting import Series
from crackwake.studies.outputs import check_case

PREDICTION = {"name": "fitted", "method": "analytic"}
_ANY_LAW = {"kind": "paris", "C": 1e-11, "n": 3, "units": "m, MPa"}


def measured_case(source: CaseSource, data: MeasuredGrowth) -> Case:
    """The case with the data's own crack lengths, and the data to draw."""
    lengths = np.concatenate([a for _, a in data.curves.values()])
    changes = {
        "crack": {"initial": f"{lengths.min():.10g} mm", "final": f"{lengths.max():.10g} mm"},
        "predict": [PREDICTION | {"law": _ANY_LAW}],
        "measured": [data.model_dump(mode="json", exclude_none=True)],
    }
    try:
        return load_case(source, changes)
    except InputError as error:
        if ": crack" not in str(error):
            raise
        raise InputError(f"{error} (a fit takes a through crack, with the lengths in {data.file})") from None


def series_of(case: Case) -> Series:
    check_case(case, FIT)
    program, part = case.program(), Result(case).part
    assert isinstance(program, LoadProgram)
    return Series(part, program.levels[0].maximum, program.levels[0].minimum, case.measured[0].curves)
