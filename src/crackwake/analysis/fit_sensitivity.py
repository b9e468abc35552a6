"""How a life with a pin in contact depends on the fit, which no shop makes exactly."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from crackwake.analysis.credit import SLIGHT_CREDIT
from crackwake.analysis.result import Result
from crackwake.analysis.solvers import Solution
from crackwake.caches.folders import usable_cache_folder
from crackwake.cases.fit import fastener_of, residual_steps
from crackwake.cases.sections.fastener import Fastener
from crackwake.cases.sections.prediction import Prediction
from crackwake.fe.store import FeStore
from crackwake.growth.life import Life
from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import Text, mm, mpa


def give_fit_sensitivity(
    result: Result, prediction: Prediction, life: Life, solve: Callable[[Result], Solution | None] | None
) -> Iterator[Note]:
    """Say what a life takes on trust. With a way to `solve` it for another fit, fill in its `fit_sensitivity`."""
    fastener, contact = fastener_of(result.case), result.contact
    if not (fastener and contact):
        return
    highest, strength = result.case.extreme_loads[0], result.case.material.strength()
    if contact.interference > 0 and strength and contact.von_mises(highest) > strength:
        yield unsafe(
            "fit-loosened",
            "The highest load yields the bore round the pin, which loosens the fit. The life keeps all of its "
            "interference. Elastic contact gives {stress:.4g} there. Run a looser fit too.",
            stress=mpa(contact.von_mises(highest)),
        )
    if fastener.fit > 0:
        yield unsafe(
            "interference-credit",
            "The life takes credit for an interference fit, which no measured life supports. It holds only if "
            "the pin is always there at that fit. Set it against a run with fastener.interference = 0.",
        )
    if not (solve and fastener.spread):
        return
    if prediction.method == "fe-closure":
        if result.case.loading.bearing_ratio or fastener.fit + fastener.spread > 0:
            yield unsafe(
                "fit-not-varied",
                "The life may depend on the fit, and FE closure does not try its tolerance. Run the loosest and "
                "the tightest fit that your drawing allows, or see an analytic prediction's sensitivity.",
            )
        return
    changes = {"looser": -fastener.spread, "tighter": fastener.spread}
    solutions = {name: solve(_with_fit(result, fastener, change)) for name, change in changes.items()}
    found = {name: solution.life for name, solution in solutions.items() if solution}
    if len(found) < len(changes):
        yield caution("fit-unknown", "The life at an end of the fit's tolerance is not known. Its FE run failed.")
    life.fit_sensitivity = {
        name: None if other.end == "arrest" else other.cycles for name, other in found.items()
    }
    grown = {name: cycles for name, cycles in life.fit_sensitivity.items() if cycles is not None}
    worst = min(grown, key=grown.__getitem__, default=None)
    if worst and (life.end == "arrest" or SLIGHT_CREDIT * grown[worst] < life.cycles):
        how = " (assumed)" * (fastener.tolerance is None)
        yield unsafe(
            "fit-sensitive",
            "The life depends on the fit. With a fit {size} {way} it "
            "is {cycles:,} cycles. Plan on the worst fit that your drawing allows.",
            size=Text("{size:.3g}{how}", size=mm(fastener.spread), how=how),
            way=worst,
            cycles=grown[worst],
        )


def _with_fit(result: Result, fastener: Fastener, change: float) -> Result:
    """With so much more interference. One that could not be a residual step is taken as elastic."""
    other = fastener.model_copy(update={"interference": fastener.fit + change})
    case = result.case.model_copy(update={"fastener": other})
    with suppress(ValueError):
        case = case.model_copy(update={"residual": residual_steps(case)})
    if (problem := case.problem()) == result.case.problem() or not problem:
        return Result(case, result.fe if problem else None)
    return Result(case, FeStore(usable_cache_folder("fits")).result(replace(problem, loading=None)))
