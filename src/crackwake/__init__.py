"""Fatigue crack growth through residual stress: `crackwake.run("larue-a2-30")`."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from crackwake.errors import AnalysisError, CrackwakeError, InputError
from crackwake.released import OldPaths

if TYPE_CHECKING:
    from crackwake.analysis.result import Result
    from crackwake.cases.decks.conversion import convert_deck, load_deck
    from crackwake.cases.json_schema import case_schema
    from crackwake.cases.reading import change_case, load_case
    from crackwake.cases.schema import Case
    from crackwake.installation.checks import check_installation
    from crackwake.pipeline import run
    from crackwake.report.result import RunResult
    from crackwake.studies.batch.running import run_cases, run_study
    from crackwake.studies.batch.study import Study, load_study
    from crackwake.studies.beeuwkes.running import analyse_loads
    from crackwake.studies.calibrate.running import calibrate
    from crackwake.studies.compare.running import compare
    from crackwake.studies.converge.running import converge
    from crackwake.studies.fit.running import fit
    from crackwake.studies.scatter.running import run_scatter
    from crackwake.studies.scatter.study import load_scatter
    from crackwake.studies.spectrum.running import describe_spectrum
    from crackwake.validation.thesis.reproduce import reproduce_thesis

__version__ = "0.3.0"
__all__ = [
    "AnalysisError", "Case", "CrackwakeError", "InputError", "Result", "RunResult", "Study", "analyse_loads",
    "calibrate", "case_schema", "change_case", "check_installation", "compare", "converge", "convert_deck",
    "describe_spectrum", "fit", "load_case", "load_deck", "load_scatter", "load_study", "reproduce_thesis", "run",
    "run_cases", "run_scatter", "run_study",
]  # fmt: skip

# Loaded on first use, so that importing one subpackage does not load them all.
_HOMES = {
    "Case": "cases.schema",
    "Result": "analysis.result",
    "RunResult": "report.result",
    "Study": "studies.batch.study",
    "analyse_loads": "studies.beeuwkes.running",
    "calibrate": "studies.calibrate.running",
    "case_schema": "cases.json_schema",
    "change_case": "cases.reading",
    "check_installation": "installation.checks",
    "compare": "studies.compare.running",
    "converge": "studies.converge.running",
    "convert_deck": "cases.decks.conversion",
    "describe_spectrum": "studies.spectrum.running",
    "fit": "studies.fit.running",
    "load_case": "cases.reading",
    "load_deck": "cases.decks.conversion",
    "load_scatter": "studies.scatter.study",
    "load_study": "studies.batch.study",
    "reproduce_thesis": "validation.thesis.reproduce",
    "run": "pipeline",
    "run_cases": "studies.batch.running",
    "run_scatter": "studies.scatter.running",
    "run_study": "studies.batch.running",
}
sys.meta_path.insert(0, OldPaths())


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'crackwake' has no attribute {name!r}")
    return getattr(import_module(f"crackwake.{_HOMES[name]}"), name)
