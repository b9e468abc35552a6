"""The solvers of the methods that follow a crack of fixed shape. That of a free front is in `fronts`."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from crackwake.analysis.arrest import with_other_residual
from crackwake.analysis.result import Result
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.fe.baseline import steady_opening, stress_level
from crackwake.fe.result import Progress
from crackwake.growth.driving import Closure, Superposition
from crackwake.growth.integrator import Life, grow
from crackwake.growth.readings import Conditions, SteadyOpening


class Solution(NamedTuple):
    """What a solver gives: the bare life, and how to find it again under a share of the residual stress."""

    life: Life
    cycles_at: Callable[[float], int | None]
    """None for an arrest. It raises AnalysisError if it cannot tell."""


def solve_analytic(result: Result, prediction: Prediction) -> Solution | None:
    """Also for method "superposition". None if the FE run did not get as far as the residual stress."""
    case = result.case
    if case.residual and result.residual_stress(prediction.residual_stress == "slotted") is None:
        return None
    knots = result.crack_lengths if case.residual else ()
    return _integrate(result, prediction, result.superposition(prediction), knots, case.final_crack)


def solve_fe_closure(result: Result, prediction: Prediction, progress: Progress | None) -> Solution | None:
    """None if the FE run ended before the life did."""
    case, fe = result.case, result.fe
    if not fe or len(fe.opening.get("a_mm", [])) < 2:
        return None
    knots, measure = np.array(fe.opening["a_mm"]), case.opening_measure(prediction).replace("-", "_")
    steady = partial(fe_steady, case, measure, progress)
    drive = Closure(knots, np.array(fe.opening[measure]), steady, result.superposition(prediction).k_residual)
    final = min(case.final_crack, knots[-1]) if fe.failure else case.final_crack
    solution = _integrate(result, prediction, drive, knots, final)
    return None if solution.life.end == "final-length" and final < case.final_crack else solution


def _integrate(
    result: Result, prediction: Prediction, drive: Closure | Superposition, knots: Iterable[float], final: float
) -> Solution:
    case = result.case
    loading, corners = case.program(prediction), [*knots, *case.geometry.multiplier.knots]

    def life_under(drive: Closure | Superposition) -> Life:
        return grow(
            result.part, loading, drive, prediction.law, case.crack.initial, final, corners,
            interaction=prediction.interaction, integration=prediction.integration,
            max_cycles=prediction.max_cycles,
        )  # fmt: skip

    def cycles_at(share: float) -> int | None:
        other = life_under(with_other_residual(result, prediction, drive, share))
        return None if other.end == "arrest" else other.cycles

    return Solution(life_under(drive), cycles_at)


def fe_steady(case: Case, measure: str, progress: Progress | None, test: Conditions) -> SteadyOpening:
    problem = case.problem()
    assert problem
    level = stress_level(problem, test.stress, test.ratio)
    found = steady_opening(problem, measure, test.ratio, level, test.k_max, progress, test.specimen)
    return SteadyOpening(*found, level, test.specimen)
