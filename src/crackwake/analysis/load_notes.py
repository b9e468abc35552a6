"""What limits a life under loads that vary: how they were counted and drawn, and traps of the models."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crackwake.analysis.result import Result
from crackwake.analysis.solvers import solve_analytic
from crackwake.analysis.thickness import high_loads
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.cases.sections.spectrum import SpectrumLoading
from crackwake.growth.interaction.base import Interaction, NoInteraction
from crackwake.growth.interaction.characteristic import RootMeanSquare
from crackwake.growth.interaction.corpus import Corpus
from crackwake.growth.interaction.preffas import Preffas
from crackwake.growth.interaction.zones import RatioShift
from crackwake.growth.laws import RateTable
from crackwake.growth.life import Life
from crackwake.loading.counting import recount
from crackwake.loading.cycles import Cycles
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, caution, unsafe

MATTERS = 1.1
"""A smaller factor on a life or a load gets no note."""
_FEW_PASSES = 3
_USUAL_EXPONENT = 3.0
_LOW_OPENING = 0.25
"""Of the highest peak, as for a crack with little wake. Like the exponent, it only sizes an effect."""


def load_warnings(result: Result, prediction: Prediction, life: Life) -> Iterator[Note]:
    case, model = result.case, prediction.interaction or NoInteraction()
    loads = case.program()
    if isinstance(loads, LoadProgram):
        overloaded = one_off = any(at < life.final_crack_mm for at, _ in high_loads(loads))
    else:
        assert isinstance(loads, Cycles) and isinstance(case.loading, SpectrumLoading)
        passes = life.cycles / loads.total if life.end != "arrest" else np.inf
        overloaded = bool(loads.maxima.max() > MATTERS * loads.maxima.min())
        one_off = overloaded and passes < _FEW_PASSES
        yield from _counting_warnings(result, prediction, case.loading, loads, life)
        remembers = model.remembers or prediction.method == "fe-closure"
        if dict(case.loading).get("seed") is not None and 0 < passes < (_FEW_PASSES if remembers else 1):
            yield caution(
                "one-seed",
                "The life is short beside the spectrum, whose order is one random draw. It lasts {passes:.2g} "
                "passes, and so depends on where the rare high loads fell. Try other values of loading.seed, "
                "and plan on the shortest life.",
                passes=passes,
            )
    if isinstance(model, Preffas) and one_off:
        yield unsafe(
            "preffas-overload",
            "PREFFAS never forgets an overload, and this one does not keep coming back. It retards the crack for "
            'the rest of the life. Use a model whose delay fades as the crack grows, such as "corpus".',
        )
    law = prediction.law
    if overloaded and isinstance(model, RatioShift) and isinstance(law, RateTable) and not law.threshold:
        yield unsafe(
            "shut-off-without-threshold",
            "A rate table gives this model no threshold, so it retards small cycles more than it should. Add the "
            "law's threshold, the range of K under which the crack stops at R = 0.",
        )
    # At constant amplitude a measured law is given back, whatever the model's constants.
    if overloaded or law.basis != "measured":
        yield from _corpus_warnings(case, model)


def law_exponent(life: Life) -> float:
    assert life.reading
    return float(dict(life.reading.given).get("n") or _USUAL_EXPONENT)


def _counting_warnings(
    result: Result, prediction: Prediction, loading: SpectrumLoading, loads: Cycles, life: Life
) -> Iterator[Note]:
    model = prediction.interaction or NoInteraction()
    by_fe = prediction.method == "fe-closure"
    counting = "rise" if by_fe else loading.counting_for(model)
    if len(loads.counts) < 2 or np.any(loads.counts % 1) or isinstance(model, Preffas):  # it counts by rainflow
        return
    if isinstance(model, RatioShift) and loading.is_history and not life.fronts:
        # Rainflow moves its underloads and rises split its cycles, so either may give the longer life.
        other = "rise" if counting == "rainflow" else "rainflow"
        case = result.case.model_copy(update={"loading": loading.model_copy(update={"counting": other})})
        found = solve_analytic(replace(result, case=case), prediction)
        lasts = np.inf if life.end == "arrest" else life.cycles
        if found and found.life.end != "arrest" and MATTERS * found.life.cycles < lasts:
            yield unsafe(
                "other-counting",
                "This model gives a shorter life when the cycles are counted another way. With loading.counting "
                '= "{other}" it is {n:,} cycles. Rises split a large cycle that a small reversal interrupts, and '
                "rainflow moves an underload from its place. Plan on the shorter life.",
                other=other,
                n=found.life.cycles,
            )
        return
    if counting == "rainflow" and not isinstance(model, RootMeanSquare):
        return
    counted = recount(loads, "half-cycle" if model.steps_per_cycle > 1 else counting)
    if isinstance(model, RootMeanSquare):
        high, low = model.cycle(counted.maxima, counted.minima, counted.counts)[:, None]
        counted = Cycles(high, low, np.array([counted.total]))
    power = law_exponent(life), _LOW_OPENING * float(loads.maxima.max()) if model.closure or by_fe else 0.0
    whole, taken = (cycles.damage(*power).sum() for cycles in (recount(loads, "rainflow"), counted))
    if whole > MATTERS * taken > 0:
        fix = "The model is published in this form: compare it with another, such as no interaction"
        if by_fe:
            fix = "FE closure counts each rise: compare it with the life with no load interaction"
        elif not (model.closure and model.remembers) and model.steps_per_cycle == 1 and counting != "rainflow":
            fix = 'If the loads come in this order, set loading.counting = "rainflow"'
        yield unsafe(
            "large-cycles-lost",
            "Small cycles hide the large ones that they interrupt or are averaged with. Counted by rainflow, the "
            "loads do about {factor:.2g} times the damage, so the life may be that much too long. {fix}.",
            factor=float(whole / taken),
            fix=fix,
        )


def _corpus_warnings(case: Case, model: Interaction) -> Iterator[Note]:
    """Another metal has its own note."""
    alloy = case.material.entry.label if case.material.entry else case.material.name
    usual = isinstance(model, Corpus) and model.relaxation == Corpus.model_fields["relaxation"].default
    if usual and alloy and "2024" not in alloy and case.material.is_aluminium:
        yield unsafe(
            "corpus-defaults",
            "CORPUS has the constants of 2024-T3, and this is another alloy. They let repeated overloads raise "
            "the opening stress, which may not hold for {alloy}. For 7075-T6 its source has relaxation = 0 and "
            "stress_correction = false.",
            alloy=alloy,
        )
