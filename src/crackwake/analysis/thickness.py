"""The FE model's state of stress, and what to say when it does not suit the plate's thickness."""

from itertools import pairwise

import numpy as np

from crackwake.analysis.result import Result
from crackwake.cases.schema import Case
from crackwake.growth.interaction.strip_yield.constraint import plate_constraint
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, unsafe
from crackwake.shown_units import mm

SMALL_ZONE = 1.0
"""Of the thickness. Under this, even the high load leaves the tip of a plate far from plane stress."""
_SLIGHT_OVERLOAD = 1.1


def thinness(case: Case, k_max: float) -> float:
    """Kmax / (yield sqrt(thickness)), for a case whose FE model is a plate."""
    strength, thickness = case.material.strength(), case.geometry.thickness
    assert strength and thickness
    return float(k_max / strength / thickness**0.5)


def constraint(case: Case, k_max: float) -> float:
    """Newman's alpha for the FE state: 1 in plane stress, 3 in plane strain, or the plate's at this Kmax."""
    if case.fe.state == "plate":
        return plate_constraint(thinness(case, k_max))
    return 1.0 if case.fe.state == "plane-stress" else 3.0


def high_loads(loading: LoadProgram) -> list[tuple[float, float]]:
    """The crack length and the stress of each overload, and of each level that a lower one follows."""
    peaks = [(event.at, event.maximum) for event in loading.excursions]
    peaks += [(level.start, before.maximum) for before, level in pairwise(loading.levels)]
    return sorted(
        (at, stress) for at, stress in peaks if stress > _SLIGHT_OVERLOAD * loading.level_at(at).maximum
    )


def thickness_warnings(result: Result) -> list[Note]:
    if not result.fe or not (problem := result.case.problem()):
        return []
    if problem.settings.state == "plane-stress" and problem.loading:
        return _overload_warnings(result, problem.loading)
    if problem.settings.state != "plate" or not problem.pushed_evenly:
        return []
    return [
        unsafe(
            "plate-expansion",
            "As a plate, an evenly pushed bore leaves more compression than a three-dimensional model finds. A "
            "real mandrel leaves still less at its entry face, so these lives may be far too long. Plan on those "
            'of fe.state = "plane-stress".',
        )
    ]


def _overload_warnings(result: Result, loading: LoadProgram) -> list[Note]:
    """For overloads and drops of level on the way. A residual step yields an uncracked part, which has no tip."""
    thickness, strength = result.case.geometry.thickness, result.case.material.strength()
    ends = [life.final_crack_mm for life in result.predictions.values()]
    zones = [
        (float(stress * result.k_solution(np.array([at]))[0] / strength) ** 2 / np.pi, at)
        for at, stress in high_loads(loading)
        if strength and at < max(ends, default=0.0)
    ]
    if not thickness or not zones or min(zones)[0] >= SMALL_ZONE * thickness:
        return []
    zone, at = min(zones)
    return [
        unsafe(
            "overload-not-plane-stress",
            "A high load leaves the tip far from plane stress. At a crack of {a:.4g} it has a plastic zone of "
            "about {zone:.2g}, in a plate {thickness:.4g} thick, so the delay by FE closure may be several times "
            'too long or too short. Run fe.state = "plate" too, and plan on the shorter life.',
            a=mm(at),
            zone=mm(zone),
            thickness=mm(thickness),
        ).about(*(item.name for item in result.case.predict if item.method == "fe-closure"))
    ]
