"""The credit that a life takes for retardation: that life over the one with no load interaction."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from crackwake.analysis.result import Result
from crackwake.analysis.solvers import Solution, fe_steady
from crackwake.cases.sections.prediction import Prediction
from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Spectrum, prepare
from crackwake.growth.interaction.base import NoInteraction
from crackwake.growth.laws import RateLaw
from crackwake.growth.life import STOPPED, Life
from crackwake.growth.readings import Reading, SteadyOpening
from crackwake.growth.reduction import as_measured
from crackwake.growth.steady_opening import model_opening
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import mm

type Solve = Callable[[Prediction], Solution | None]

SLIGHT_CREDIT = 1.1
"""Methods differ by this much with no retardation at all."""
NEAR_LIMIT_LOAD, HIGH_RATIO = 0.75, 0.6
"""The bank's overloads that closure models meet are under these. The first is of the load at net-section yield,
and is 70% of a compact specimen's limit load in plane stress."""


def loads_vary(loads: LoadProgram | Spectrum) -> bool:
    if isinstance(loads, LoadProgram):
        return loads.eventful
    return bool(np.ptp(loads.maxima) or np.ptp(loads.minima))


def _unretarded(result: Result, prediction: Prediction, life: Life, solve: Solve) -> Life | None:
    """The life by the same law with no interaction, and with any residual stress superposed."""
    model = prediction.interaction
    if prediction.method != "fe-closure" and not (model and model.kind != "none"):
        return life
    solution = solve(without_interaction(result, prediction, life.reading, life))
    return solution.life if solution else None


def without_interaction(
    result: Result, prediction: Prediction, reading: Reading | None, life: Life | None = None
) -> Prediction:
    """The prediction against which credit is counted. Only FE closure needs its `life` for that."""
    law = _as_measured(result, prediction, reading, life)
    plain = {"method": "analytic", "interaction": None, "opening": None, "law": law}
    if isinstance(result.case.program(), LoadProgram):
        plain["integration"] = None
    return prediction.model_copy(update=plain)


def _as_measured(result: Result, prediction: Prediction, reading: Reading | None, life: Life | None) -> RateLaw:
    """A law in dKeff gets back the closure that the model has under constant amplitude."""
    case, model = result.case, prediction.interaction or NoInteraction()
    if not prediction.in_effective_range or prediction.law.basis == "measured":
        return prediction.law
    loads, path = case.program(prediction), (case.crack.initial, case.final_crack)
    setting = prepare(
        result.part, loads, result.superposition(prediction), prediction.law, NoInteraction(), path
    )[1]
    setting = replace(setting, law=reading.used if reading else setting.law)
    if prediction.interaction:
        return as_measured(setting, loads, partial(model_opening, model, setting))
    if not isinstance(loads, LoadProgram):
        return as_measured(setting, loads, partial(fe_steady, case, "contact_stress", None))
    # FE closure's own opening before the first event saves the runs of a baseline.
    assert life
    first = min([event.at for event in loads.excursions] + [level.start for level in loads.levels[1:]])
    opening = life.history["opening"][max(int(np.searchsorted(life.history["a_mm"], first)) - 2, 0)]
    return as_measured(setting, loads, lambda _: SteadyOpening(np.ones(1), np.array([opening])))


def give_credit(result: Result, prediction: Prediction, life: Life, solve: Solve) -> Iterator[Note]:
    """Fill in a life's `unretarded_cycles` and `retardation_credit`, and give the notes on them."""
    if not loads_vary(result.case.program()):
        return
    yield from _yielding_overload(result, life)
    if not (plain := _unretarded(result, prediction, life, solve)) or plain.end == "arrest":
        return
    life.unretarded_cycles = plain.cycles
    if life.end != "arrest":
        life.retardation_credit = max(life.cycles, 1) / max(plain.cycles, 1)
    if life.end in STOPPED and plain.end not in STOPPED:
        yield unsafe(
            "retardation-stall",
            "It is retardation that stops this crack. No test of the bank stopped so, though models stop many "
            "of them. With no load interaction the life is {plain:,} cycles: plan on that, or test the part.",
            plain=plain.cycles,
        )
    if (life.retardation_credit or np.inf) > SLIGHT_CREDIT:
        yield from _severe_overload(result, life)


def _yielding_overload(result: Result, life: Life) -> Iterator[Note]:
    """A life that a one-off overload ends, where the section still carries the steady load."""
    loads, a = result.case.program(), life.final_crack_mm
    if life.end != "net-section-yield" or life.ligament_cycles is not None or not isinstance(loads, LoadProgram):
        return
    carried = float(result.part.net_stress(np.array([a]))[0])
    if any(
        np.isclose(event.at, a, rtol=0.02) and loads.level_at(event.at).maximum < carried <= event.maximum
        for event in loads.excursions
    ):
        yield caution(
            "overload-yields-section",
            "One overload yields the net section at a crack of {a:.4g}, and that ends this life. A ductile part "
            "may survive it and last far longer, but no model here holds past that load. Plan on this life, or "
            "test the part.",
            a=mm(a),
        )


def _severe_overload(result: Result, life: Life) -> Iterator[Note]:
    loads, history = result.case.program(), life.history
    if isinstance(loads, LoadProgram):
        passed = [event for event in loads.excursions if event.at <= life.final_crack_mm]
        peaks = [(event.at, event.maximum, loads.level_at(event.at)) for event in passed]
        peaks += [
            (after.start, level.maximum, after)
            for level, after in zip(loads.levels, loads.levels[1:], strict=False)
            if after.start <= life.final_crack_mm
        ]
        found = [(a, high, level.minimum / level.maximum) for a, high, level in peaks if high > level.maximum]
    else:  # the highest peak, where the crack is halfway through its life
        a = float(np.interp(life.cycles / 2, history["cycles"], history["a_mm"]))
        found = [(a, loads.maxima.max(), loads.minima.min() / np.average(loads.maxima, weights=loads.counts))]
    for a, high, ratio in found:
        if (part := result.part).second:
            ratios = part.along(history, Superposition(np.zeros_like, False))[2]
            share = high * float(np.interp(a, history["a_mm"], ratios)) / (part.yield_stress or np.inf)
        else:
            cut = np.interp(a, history["a_mm"], history.get("equal_length_mm", history["a_mm"]))
            share = part.yield_share(high, cut)
        if share > NEAR_LIMIT_LOAD or ratio >= HIGH_RATIO:
            yield unsafe(
                "severe-overload",
                "This life takes credit for an overload near the limit load or at a high R. It is {share:.0%} "
                "of the load that yields the section, at R = {ratio:.2f}. Past {near:.0%}, or from R = {high:g}, "
                "tests show far less delay than closure models give. Plan on the life with no load interaction.",
                share=share, ratio=float(ratio), near=NEAR_LIMIT_LOAD, high=HIGH_RATIO,
            )  # fmt: skip
            return
