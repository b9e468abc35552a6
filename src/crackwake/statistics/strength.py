"""The stress (MPa) that a cracked part can still carry: the lesser of those at fracture and net-section yield.

It is infinite where the part has neither a toughness nor a yield stress.
"""

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.driving import Superposition
from crackwake.growth.front.record import RESIDUAL, table_of, toughness_at
from crackwake.growth.k_solutions.response import tension_felt_as
from crackwake.growth.life import Life, Part
from crackwake.growth.part import OneCrack


def residual_strength(part: Part, a: Floats) -> Floats:
    """For through cracks with no residual stress."""
    return failure_stresses(part, a).min(axis=0)


def failure_stresses(part: Part, a: Floats, k_residual: Floats | float = 0.0) -> Floats:
    """A row for fracture and a row for net-section yield, of through cracks of these lengths (mm)."""
    crack = OneCrack(part, Superposition(np.zeros_like, False), None)
    return crack.strength_with(a[None], k_residual + np.zeros((1, len(a))))


def strength_along(part: Part, life: Life, drive: Superposition) -> Floats:
    """For each line of a life's history, at the weaker tip, with the K of the residual stress."""
    return failure_stresses_along(part, life, drive).min(axis=0)


def failure_stresses_along(part: Part, life: Life, drive: Superposition, tension_only: bool = False) -> Floats:
    """`failure_stresses` along a life's history. With `tension_only`, a negative residual K is zero."""
    if fronts := life.fronts:
        k_residual = fronts.k(RESIDUAL).clip(0.0 if tension_only else -np.inf)
        room = np.array([toughness_at(part, mark.front) for mark in fronts.marks]) - k_residual
        fracture = tension_felt_as(*table_of(fronts.k(), fronts.knots), room).min(axis=0)
        return np.array([fracture, part.net_stress(fronts.equal_lengths)])
    stresses = np.zeros((2, len(life.history["a_mm"])))
    for phase, lines, sizes in part.phase(drive).spans(life.history):
        stresses[:, lines] = phase.strength(sizes, tension_only)
    return stresses


def first_under(strength: Floats, stress: float) -> float | None:
    """The place, as a line's number with a fraction, at which a strength first falls to `stress`."""
    if not (weak := strength <= stress).any():
        return None
    if not (line := int(weak.argmax())):
        return 0.0
    before, after = strength[line - 1 : line + 1]
    return line - 1 + (float((before - stress) / (before - after)) if np.isfinite(before) else 0.0)
