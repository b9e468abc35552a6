"""FE closure under a spectrum. The FE run counts the real cycles, so it takes the rate law and gives the life."""

from dataclasses import replace
from functools import partial

import numpy as np

from crackwake.analysis.result import Result
from crackwake.analysis.solvers import Solution, fe_steady
from crackwake.arrays import Floats
from crackwake.cases.extent import NEAR_COLLAPSE
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import AnalysisError
from crackwake.fe.problem import Problem
from crackwake.fe.result import LAST_PEAK, Progress
from crackwake.fe.spectrum.loads import FRACTURE_RATE, Growth, PinLoads, RepeatedLoads
from crackwake.growth.driving import Closure, Drive
from crackwake.growth.integration.mean_rate import read_at
from crackwake.growth.integrator import ARREST_RATE, MAX_CYCLES, conclude, prepare
from crackwake.growth.interaction.base import NoInteraction
from crackwake.growth.k_solutions.response import felt_at
from crackwake.growth.laws import ROOT_METRE, RateLaw
from crackwake.growth.laws.base import lasting_range
from crackwake.growth.life import End, Life, Part
from crackwake.growth.readings import Reading
from crackwake.growth.reduction import Doubts
from crackwake.notes import caution
from crackwake.shown_units import mm, mpa

_RANGES = np.geomspace(0.1, 1e4, 2000)
_STRETCH = 0.005
"""Of the crack's length. K is taken as constant over so much growth."""


def under_spectrum(problem: Problem | None) -> bool:
    return bool(problem and isinstance(problem.loading, RepeatedLoads))


def whole_problem(case: Case, progress: Progress | None = None) -> Problem | None:
    """The case's FE problem, ready to run. Under a spectrum, this may run the baselines of its rate data."""
    problem = case.problem()
    if not (problem and isinstance(problem.loading, RepeatedLoads)):
        return problem
    prediction = next(item for item in case.predict if item.method == "fe-closure")
    part, reading, _ = _read_law(Result(case), prediction, progress)
    initial, final, toughness = case.crack.initial, case.final_crack, part.toughness or np.inf
    a = np.geomspace(initial, final, int(np.log(final / initial) / _STRETCH) + 50)
    growth = Growth(
        *_rate_table(reading.used), a, part.k_solution(a), part.net_stress(a), toughness, ARREST_RATE,
        prediction.max_cycles or MAX_CYCLES, _pin_loads(case, part, a),
    )  # fmt: skip
    return replace(problem, loading=replace(problem.loading, growth=growth))


def _pin_loads(case: Case, part: Part, a: Floats) -> PinLoads | None:
    if not (response := part.response):
        return None
    assert part.weight
    highest, lowest = case.extreme_loads
    stresses = np.unique([lowest, highest, *response.stresses.clip(lowest, highest)])
    table, k = response.felt(a), part.weight().k_per_unit_stress(a)
    felt = np.array([felt_at(response.stresses, table, stress) for stress in stresses])
    return PinLoads(stresses, (felt * part.k_solution(a) / k).astype(np.float32), k)


def _read_law(result: Result, prediction: Prediction, progress: Progress | None) -> tuple[Part, Reading, Doubts]:
    case = result.case
    steady = Closure(np.zeros(0), np.zeros(0), partial(fe_steady, case, "contact_stress", progress))
    path = case.crack.initial, case.final_crack
    part, _, reading, doubts = prepare(result.part, case.program(), steady, prediction.law, NoInteraction(), path)
    return part, reading, doubts


def _rate_table(law: RateLaw) -> tuple[Floats, Floats, Floats]:
    """Kmax has its closest values where the rate rises towards fracture."""
    top = min(law.toughness, 3 * _RANGES[-1])
    peaks = top * np.append(np.geomspace(1e-4, 0.2, 60)[:-1], 1 - np.geomspace(0.8, 2e-3, 40))
    k_range, k_max = np.meshgrid(_RANGES, peaks, indexing="ij")
    with np.errstate(over="ignore"):
        rates = read_at(law, Drive(k_range, 0 * k_range, k_max, 1 - k_range / k_max)).rate
    # In single precision, so that the last bits of another machine's arithmetic seldom change the key.
    return _RANGES, peaks, np.log(rates.clip(1e-300, FRACTURE_RATE)).astype(np.float32)


def solve_fe_spectrum(result: Result, prediction: Prediction, progress: Progress | None) -> Solution | None:
    """None if the FE run ended before the life did."""
    case, fe = result.case, result.fe
    if not fe or not fe.growth or fe.interrupted:
        return None
    part, reading, doubts = _read_law(result, prediction, progress)
    lines = {name: np.array(column) for name, column in fe.growth.items()}
    last = float(lines["a_mm"][-1])
    warnings: list[str] = []
    end: End | None = fe.end  # type: ignore[assignment]
    if not end and last >= case.final_crack:
        end = "final-length"
    if not end:
        peak = fe.statistics[LAST_PEAK]
        share = part.yield_share(peak, last)
        if share < NEAR_COLLAPSE or part.response:  # an open hole that stands for a pinned one is weaker
            return None
        end = "net-section-yield"
        warnings.append(
            caution(
                "fe-collapse",
                "The ligament of the FE model collapses, and that ends this life. At a crack of {a:.4g} it could "
                "not carry {peak:.4g}, which is {share:.0%} of the load that yields the section.",
                a=mm(last), peak=mpa(peak), share=share,
            )
        )  # fmt: skip

    history = _history(result, prediction, lines)
    life = Life(int(history["cycles"][-1]), last, end, history, warnings)
    ranges = np.array([lines["least_range"], lines["widest_range"]])
    if (read := ranges[1] > 0).any():
        top = lasting_range(ranges[1], np.diff(lines["cycles"], prepend=0.0).clip(0))
        openings = np.tile(lines["opening"][read], 2)
        life.warnings += reading.used.all_warnings(ranges[:, read].ravel().clip(max=top or np.inf), openings)
        life.k_span = float(ranges[0, read].min()), float(ranges[1].max())
    life.warnings += part.k_solution.warnings(case.crack.initial, last)
    return Solution(conclude(life, case.program(), reading, doubts, averaged=False), _unknown)


def _history(result: Result, prediction: Prediction, lines: dict[str, Floats]) -> dict[str, Floats]:
    """A line for the start, with the values of the first stretch, and one for each stretch."""
    a, cycles = np.append(result.case.crack.initial, lines["a_mm"]), np.append(0.0, lines["cycles"])
    cycles = np.minimum(cycles, cycles[-1])
    steps, residual = np.diff(cycles), result.superposition(prediction).k_residual(a[1:]).clip(0)
    k = result.weight().k_per_unit_stress if result.part.response else result.k_solution
    columns = {
        "opening": lines["opening"],
        "k_max_mpa_sqrt_m": (lines["s_max_mpa"] * k(a[1:]) + residual) / ROOT_METRE,
        "dk_mpa_sqrt_m": lines["widest_range"] / ROOT_METRE,
        "rate_mm_per_cycle": np.divide(np.diff(a), steps, out=lines["rate_at_widest"].copy(), where=steps > 0),
        "rate_at_dk_mm_per_cycle": lines["rate_at_widest"],
    }
    return {"cycles": cycles, "a_mm": a} | {name: np.append(each[0], each) for name, each in columns.items()}


def _unknown(_share: float) -> int | None:
    raise AnalysisError("FE closure under a spectrum would need another FE run; change the [[residual]] steps")
