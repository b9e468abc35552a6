"""How far a crack is followed in a case that gives no crack.final."""

from collections.abc import Callable

import numpy as np

from crackwake.arrays import Floats
from crackwake.cases.sections.geometry import Geometry
from crackwake.fe.limits import LONGEST_CRACK
from crackwake.growth.integrator import Spectrum
from crackwake.loading.program import LoadProgram
from crackwake.parts.formulas import FORMULAS

NEAR_COLLAPSE = 0.9
"""The share of net-section yield at which an FE path ends, since a solve at the limit load would fail."""
_PAST_FRACTURE = 4.0
"""In an endless plate, the K over the toughness at the longest crack: room for a residual or a limit stress."""
_LEAST_BETA = 0.5**0.5
"""That of a long crack at one side of a hole in a wide plate."""
_POINTS = 2000


def longest_crack(geometry: Geometry, initial: float, loading: LoadProgram | Spectrum, toughness: float) -> float:
    """The longest that the K solutions cover, in mm. An endless plate has none, and ends well past fracture."""
    longest = LONGEST_CRACK * geometry.specimen.ligament
    if not geometry.endless:
        return longest
    if toughness == np.inf:
        raise ValueError(
            "crack.final: nothing would end a life in an endless plate with no toughness; add crack.final, "
            "material.toughness or geometry.half_width"
        )

    def broken(a: Floats) -> Floats:
        return _peaks(loading, a) * np.sqrt(np.pi * a) * geometry.multiplier(a) / (_PAST_FRACTURE * toughness)

    return _first_length(broken, 2 * initial, longest)


def near_failure(
    geometry: Geometry,
    path: tuple[float, float],
    loading: LoadProgram | Spectrum,
    toughness: float,
    yield_stress: float,
) -> float:
    """The length on `path` at which the applied K reaches the toughness, or the section nearly yields.

    It only sizes a mesh, so a closed form serves, and where there is none a lower bound on K.
    """
    specimen = geometry.specimen
    formula = None if specimen.edge_distance else next(iter(FORMULAS[specimen.kind].values()), None)

    def used(a: Floats) -> Floats:
        k = (formula.beta(a, specimen) if formula else _LEAST_BETA) * np.sqrt(np.pi * a)
        net = specimen.net_ratio(a) / (NEAR_COLLAPSE * yield_stress)
        return _peaks(loading, a) * np.maximum(k / toughness, net)

    initial, longest = path
    return _first_length(used, min(1.2 * initial, longest), longest)


def _peaks(loading: LoadProgram | Spectrum, a: Floats) -> Floats:
    """The highest stress that keeps coming at each length."""
    if isinstance(loading, LoadProgram):
        return np.array([loading.level_at(length).maximum for length in a])
    return np.full(len(a), loading.maxima.max())


def _first_length(share: Callable[[Floats], Floats], shortest: float, longest: float) -> float:
    """Where `share` first reaches 1, or else the longest."""
    a = np.geomspace(shortest, longest, _POINTS)
    reached = share(a) >= 1
    return float(a[reached.argmax()]) if reached.any() else longest
