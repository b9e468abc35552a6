"""Each model's rule for the state of stress, beside what the plate finds."""

import numpy as np

from crackwake.analysis.fe_spectrum import under_spectrum
from crackwake.analysis.thickness import constraint, high_loads, thinness
from crackwake.growth.interaction.base import Interaction
from crackwake.growth.interaction.catalogue import Corpus, Onera, StripYield
from crackwake.growth.interaction.zones import YieldZone
from crackwake.shown_units import heading, number
from crackwake.studies.compare.reference import Reference
from crackwake.studies.compare.scores import Score


def state_rule(model: Interaction | None) -> str | None:
    """In words; None for a model that has no rule."""
    match model:
        case YieldZone():
            return f"a {model.zone} zone at any thickness"
        case Corpus():
            return "from plane strain to plane stress as the zone grows from 0.35 to 0.5 of the thickness"
        case Onera():
            return "the mean zone through the thickness"
        case StripYield(alpha=None):
            return "a constraint that is lost with distance from the tip"
        case StripYield(alpha="plate"):
            return "the plate's constraint at each Kmax"
        case StripYield():
            return "a constraint that follows the rate" if model.alpha_fast else "one constraint at any thickness"
    return None


def load_table(reference: Reference) -> list[list[str]]:
    """Where the steady load and each high one put the plate between plane strain and plane stress."""
    result, start = reference.result, reference.scored[0]
    problem = result.case.problem()
    assert problem and problem.loading
    steady = [(a, problem.loading.level_at(a).maximum) for a in reference.scored]
    loads = [("steady", *load) for load in steady]
    highs = high_loads(problem.loading)
    if under_spectrum(problem):  # its highest peak may come anywhere
        highs = [(a, stress) for _, stress in highs for a in reference.scored]
    loads[1:1] = [("high", *load) for load in highs if start <= load[0] <= steady[1][0]]
    rows = [
        [
            "load",
            heading("crack length", "mm"),
            heading("stress", "MPa"),
            "Kmax over yield √thickness",
            "constraint",
        ]
    ]
    for name, a, stress in loads:
        k_max = stress * float(result.k_solution(np.array([a]))[0])
        figures = thinness(result.case, k_max), constraint(result.case, k_max)
        rows.append([name, number(a, "mm"), number(stress, "MPa"), *(f"{figure:.2f}" for figure in figures)])
    return rows


def rule_table(rules: dict[str, str], scores: dict[str, Score], plate: Score) -> list[list[str]]:
    """The ratios are left out where the plate has no delay to measure by."""

    def over(own: float | None, plates: float | None) -> str:
        return f"{own / plates:z.2f}" if own is not None and plates else ""

    rows = [["model", "its rule", "reach / plate's", "delay / plate's"]]
    rows += [
        [name, rule, over(scores[name].reach_mm, plate.reach_mm), over(scores[name].delay, plate.delay)]
        for name, rule in rules.items()
    ]
    return rows if plate.reach_mm else [row[:2] for row in rows]
