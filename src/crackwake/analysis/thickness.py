"""The FE model's state of stress and hardening, and what to say where tests show them to be unsafe."""

from itertools import pairwise

import numpy as np

from crackwake.analysis.result import Result
from crackwake.cases.schema import Case
from crackwake.fe.spectrum.loads import RepeatedLoads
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
    """The crack length and the stress of each overload, and of each level that a lower one follows.

    A spectrum's highest peak stands for its overloads, at the initial length.
    """
    peaks = [(event.at, event.maximum) for event in loading.excursions]
    peaks += [(level.start, before.maximum) for before, level in pairwise(loading.levels)]
    if isinstance(loading, RepeatedLoads):
        peaks.append((loading.levels[0].start, float(loading.maxima.max())))
    return sorted(
        (at, stress) for at, stress in peaks if stress > _SLIGHT_OVERLOAD * loading.level_at(at).maximum
    )


def thickness_warnings(result: Result) -> list[Note]:
    if not result.fe or not (problem := result.case.problem()):
        return []
    state, metal, loading = problem.settings.state, problem.material, problem.loading
    notes = _overload_warnings(result, loading) if state == "plane-stress" and loading else []
    if loading and loading.eventful and not metal.back_stresses:
        notes.append(
            unsafe(
                "no-bauschinger",
                "The FE model has isotropic or no hardening under a varying load. The wake of a high load is "
                "then too hard to crush, and such a model's lives were over ten times those of tests. Give "
                "the material a curve or its ultimate_stress, and name no fe.state or hardening.",
            ).about(*(item.name for item in result.case.predict if item.method == "fe-closure"))
        )
    if problem.pushed_evenly and (state != "plane-stress" or metal.back_stresses):
        notes.append(
            unsafe(
                "expansion-model",
                "This model of cold expansion all but arrests a specimen that broke in tests. As a plate, in "
                "plane strain or with back stresses, an evenly pushed bore leaves more compression than a real "
                "mandrel does at its entry face, so these lives may be far too long. Plan on those of "
                'fe.state = "plane-stress" with isotropic hardening.',
            )
        )
    return notes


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
            "too long or too short. Remove fe.state, so that the model is a plate.",
            a=mm(at),
            zone=mm(zone),
            thickness=mm(thickness),
        ).about(*(item.name for item in result.case.predict if item.method == "fe-closure"))
    ]
