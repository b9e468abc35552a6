"""Beeuwkes's analysis of a case: equivalent steady stress, the order of the loads, and the risk of failure."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from crackwake.analysis.result import Result
from crackwake.cases.inputs import reading_warnings
from crackwake.cases.methods import BEEUWKES
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import InputError
from crackwake.growth.laws import Hyperbolic, Paris
from crackwake.growth.life import Part
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, as_note, assumed, caution, merged, unsafe
from crackwake.shown_units import Text
from crackwake.statistics.failure import FailureCurve, failure_curve, growth_scatter
from crackwake.statistics.loads import Levels, Loads, RandomLoads, Shape
from crackwake.statistics.ordering import Order
from crackwake.statistics.steady import grow_steadily
from crackwake.studies.beeuwkes.page import LoadAnalysis
from crackwake.studies.outputs import check_case

_NEGLIGIBLE = 1e-3
_MOST_LOADS = 10**12


def analyse(
    case: Case, prediction: str | None, distribution: Shape | None, deviation: float | None, cycles: int | None,
    levels: int,
) -> LoadAnalysis:  # fmt: skip
    check_case(case, BEEUWKES)
    chosen = _prediction(case, prediction)
    if levels < 1 or not (cycles is None or 1 <= cycles <= _MOST_LOADS):
        raise InputError(f"give 1 or more levels, and from 1 to {_MOST_LOADS:.0e} cycles")
    loads, warnings = _loads(case, chosen, distribution, deviation)
    warnings += reading_warnings(case)
    exponent = chosen.law.n if isinstance(chosen.law, Paris) else 2.0
    stress = loads.equivalent_stress(exponent)
    part = Result(case).part
    growth = grow_steadily(part, chosen.law, stress, 0.0, case.crack.initial, case.final_crack)
    failure = failure_curve(growth, loads)
    median = failure.life(0.5)

    given = filter(None, [chosen.law.source, *case.loading.assumptions, *case.assumptions])
    notes = [*_limits(part, chosen, loads, exponent, failure), *(as_note(text, "assumption") for text in given)]
    if cycles is None:
        one_pass = loads.cycles if isinstance(loads, Levels) else 1.0
        passes = 1 if one_pass > median else ceil(2 * median / one_pass)
        cycles = ceil(passes * one_pass)
        reason = "one pass of the loading" if passes == 1 else "about twice the median life in random order"
        note = assumed(
            "loads-service",
            "The service is ASSUMED to be {n:,} loads, {why}; --cycles sets it.",
            n=cycles,
            why=reason,
        )
        notes.append(note)

    service = loads.service(cycles)
    lumped = (loads if isinstance(loads, Levels) else service).lumped(exponent, levels, _NEGLIGIBLE)
    order = Order(service, exponent, growth, stress)
    notes = merged([*warnings, *growth.warnings, *notes])
    warnings = [note for note in notes if note.level != "assumption"]
    assumptions: list[str] = [note for note in notes if note.level == "assumption"]
    return LoadAnalysis(case, chosen.name, loads, stress, lumped, order, failure, warnings, assumptions)


def _limits(part: Part, chosen: Prediction, loads: Loads, power: float, failure: FailureCurve) -> Iterator[Note]:
    yield assumed(
        "loads-no-interaction",
        "No load affects the growth or the fracture in another: there is no retardation. Growth in a cycle "
        "goes as its range to the power {power:g}.",
        power=power,
    )
    if isinstance(loads, RandomLoads) and loads.shape == "gaussian":
        yield assumed("loads-gaussian", "A Gaussian's highest load is taken as the one met once in two services.")
    if not part.toughness:
        yield unsafe("loads-no-toughness", "No material.toughness is given, so no load fractures the part.")
    if not (part.yield_stress and part.net_section_yield):
        yield assumed("loads-no-yield-check", "Net-section yield is not checked.")
    if (survivors := 1 - failure.cumulative[-1]) > 0.01:
        yield caution(
            "loads-unbroken",
            "{share:.0%} of parts reach crack.final unbroken, which ends their lives. Give a longer one.",
            share=survivors,
        )
    n = growth_scatter(loads, power, median := failure.life(0.5))
    size = Text("The growth itself scatters by {n:,.0f} cycles (one standard deviation) at the median life.", n=n)
    if n >= 1 and n > 0.02 * median:
        yield unsafe("loads-growth-scatter", "The true spread of lives is wider than is shown. {size}", size=size)
    elif n >= 1:
        yield assumed("loads-steady-growth", "The probability of failure takes growth as even. {size}", size=size)
    if isinstance(chosen.law, Hyperbolic) and chosen.law.biaxiality < 1:
        yield caution("loads-biaxiality", "Biaxiality is corrected at the equivalent stress, not load by load.")


def _prediction(case: Case, name: str | None) -> Prediction:
    named = [item for item in case.predict if name in (None, item.name)]
    if not named:
        names = ", ".join(item.name for item in case.predict)
        raise InputError(f'{case.name}: no prediction is named "{name}"; choose from: {names}')
    for item in named:
        plain = item.method != "fe-closure" and not item.interaction and not item.law.threshold
        if plain and isinstance(item.law, Paris | Hyperbolic):
            return item
    raise InputError(
        f'{case.name}: predict: this analysis needs method = "analytic" and a law of kind "paris" or '
        '"hyperbolic", with no threshold and no interaction; add such a prediction'
    )


def _loads(
    case: Case, prediction: Prediction, shape: Shape | None, deviation: float | None
) -> tuple[Loads, list[str]]:
    program = case.program(prediction)
    if isinstance(program, LoadProgram):
        maxima, minima, counts = np.array([[program.levels[0].maximum], [program.levels[0].minimum], [1.0]])
    else:
        maxima, minima, counts = program.maxima, program.minima, program.counts
    if case.hole_loads.transfer and minima.min() < 0:
        raise InputError(
            f"{case.name}: loading.bearing_ratio: this analysis leaves compression out, and a reversed pin load "
            "can open the crack; give loads in tension alone, or use `crackwake scatter`"
        )
    levels = Levels.of_cycles(maxima, minima, counts)
    warnings: list[str] = []
    if minima.min() < 0:
        warnings.append(
            unsafe(
                "loads-compression", "The theory is for tension: the compressive part of each cycle is left out."
            )
        )
    if shape is None and deviation is None:
        return levels, warnings
    if shape not in ("gaussian", "parabolic") or deviation is None or not deviation > 0:
        raise InputError('give both --distribution, gaussian or parabolic, and a --deviation such as "10 MPa"')
    if not isinstance(program, LoadProgram):
        raise InputError(f'{case.name}: loading: a distribution takes its means from kind = "constant"')
    loads = RandomLoads(shape, float(levels.peaks[0]), float(levels.ranges[0]), deviation)
    if loads.share_without_range > _NEGLIGIBLE:
        warnings.append(
            caution(
                "loads-under-zero",
                "{share:.1%} of the ranges fall under zero, and count as none.",
                share=loads.share_without_range,
            )
        )
    return loads, warnings
