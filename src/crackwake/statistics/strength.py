"""The stress (MPa) that a cracked part can still carry: the lesser of those at fracture and net-section yield.

It is infinite where the part has neither a toughness nor a yield stress.
"""

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.driving import Superposition
from crackwake.growth.front.record import APPLIED, RESIDUAL
from crackwake.growth.k_solutions.flaws import Flaw
from crackwake.growth.life import Life, Part, part_through

_STRESSES = np.append(0.0, np.geomspace(1e-2, 1e9, 4000))


def residual_strength(part: Part, a: Floats) -> Floats:
    """For through cracks with no residual stress."""
    return failure_stresses(part, a).min(axis=0)


def failure_stresses(part: Part, a: Floats, k_residual: Floats | float = 0.0) -> Floats:
    """A row for fracture and a row for net-section yield, of through cracks of these lengths (mm)."""
    return np.array([_reaching(part.toughness or np.inf, part.k_solution(a), k_residual), part.net_stress(a)])


def strength_along(part: Part, life: Life, drive: Superposition) -> Floats:
    """For each line of a life's history, at the weaker tip, with the K of the residual stress."""
    return failure_stresses_along(part, life, drive).min(axis=0)


def failure_stresses_along(part: Part, life: Life, drive: Superposition, tension_only: bool = False) -> Floats:
    """`failure_stresses` along a life's history. With `tension_only`, a negative residual K is zero."""
    if fronts := life.fronts:
        k, k_residual, net_ratio = fronts.k(APPLIED), fronts.k(RESIDUAL), part.net_ratio(fronts.equal_lengths)
    else:
        k, k_residual, net_ratio = part.along(life.history, drive)
    least = 0.0 if tension_only else -np.inf
    k_residual = k_residual.clip(least)
    fracture = _reaching(part.toughness or np.inf, k, k_residual).min(axis=0)
    stresses = np.array([fracture, ((part.net_section_yield and part.yield_stress) or np.inf) / net_ratio])
    if flaw := part.flaw:
        inside = part_through(life.history)
        sizes = np.array([life.history["a_mm"], life.history["depth_mm"]])[: len(k), inside]
        stresses[0, inside] = _applied(flaw, fracture[inside])
        # A high load may first snap the flaw through, and the part then has the through crack's strength.
        snap = _applied(flaw, _reaching(flaw.breaking_k(sizes[-1]), k[-1, inside], k_residual[-1, inside]))
        length = np.minimum(flaw.length_when_through(sizes), 0.999 * part.specimen.ligament)
        through = failure_stresses(part, length, drive.k_residual(length).clip(least))
        stresses[:, inside] = np.minimum(stresses[:, inside], np.maximum(snap, through))
    return stresses


def first_under(strength: Floats, stress: float) -> float | None:
    """The place, as a line's number with a fraction, at which a strength first falls to `stress`."""
    if not (weak := strength <= stress).any():
        return None
    if not (line := int(weak.argmax())):
        return 0.0
    before, after = strength[line - 1 : line + 1]
    return line - 1 + (float((before - stress) / (before - after)) if np.isfinite(before) else 0.0)


def _reaching(k_critical: Floats | float, k: Floats, k_residual: Floats | float) -> Floats:
    """The stress at which K is critical. A tip that the load does not open never gets there."""
    room = np.maximum(k_critical - k_residual, 0.0)
    return np.divide(room, k, out=np.full(k.shape, np.inf), where=k > 0)


def _applied(flaw: Flaw, effective: Floats) -> Floats:
    """The inverse of `Flaw.effective`."""
    return np.interp(effective, flaw.effective(_STRESSES), _STRESSES, right=np.inf)
