"""De Koning's CORPUS model of crack opening."""

import math
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from crackwake.arrays import Floats
from crackwake.growth.compiled import inlined, kernel
from crackwake.growth.interaction.base import Compiled, Interaction, Setting, plane_strain_note

_PLANE_STRESS, _PLANE_STRAIN = 1 / 1.32, 1 / 9
_SAME_LEVEL = 0.005
"""Peaks this close count as one load level, so that rounding in a measured history changes nothing."""
_MOST_HUMPS = 256

# The state holds the index past the last hump, the far edge of all yielding, the size up to which the tip is
# part-through, whether it ever was, and then the humps, oldest first.
_END, _FRONT, _THROUGH_AT, _CONSTRAINED, _FIRST = range(5)
# A secondary hump has no plane-stress zone, which is how it is told from a primary one.
_PEAK, _VALLEY, _OPENING, _START, _ZONE, _PLANE_STRESS_ZONE, _RAISE, _FIELDS = range(8)


class Corpus(Interaction):
    """Each peak leaves a hump on the crack's faces, and the crack opens when the last hump parts.

    A hump opens at Sop = g h + m (Smax - g h), where g and h depend on its peak and on the lowest valley
    since, and m builds up as overloads follow one another. It acts until the tip leaves its plastic zone.
    Source: Sonmez (1991), chapter VIII. Made for thin aluminium sheet and R from -0.5 up. The defaults are
    those of 2024-T3; for 7075-T6 the source has `relaxation` = 0 and no `stress_correction`.
    """

    kind: Literal["corpus"] = "corpus"
    relaxation: Annotated[float, Field(ge=0, le=1)] = 0.28
    stress_correction: bool = True
    closure: ClassVar[bool] = True

    def compile(self, setting: Setting) -> Compiled:
        yield_stress = setting.need("yield_stress")
        # Reciprocals, since the step is little but divisions that wait for one another.
        constants = [
            1 / (math.pi * yield_stress**2),
            setting.need("thickness"),
            1 / setting.half_width if setting.centre_crack else 0.0,
            1 / (1.15 * yield_stress) if self.stress_correction else 0.0,
            self.relaxation,
        ]
        state = np.zeros(_FIRST + _MOST_HUMPS * _FIELDS)
        state[_THROUGH_AT] = setting.through_at or 0.0
        return Compiled(_step, np.array(constants), state)

    def place(self, state: Floats, part_through: bool, depth: bool) -> None:
        state[_THROUGH_AT] = math.inf if part_through else 0.0

    def warnings(self, state: Floats) -> list[str]:
        return [plane_strain_note()] if state[_CONSTRAINED] else []


@inlined
def _index(place: int) -> int:
    """The same place in the state, which the compiler then need not test for being negative at each use."""
    return place & 0xFFFFFF


@inlined
def _hump_opening(peak: float, valley: float, per_flow_stress: float) -> float:
    """Equations 8.10 to 8.14. A `per_flow_stress` of 0 leaves out the correction h."""
    # Below R = -1 the parabola would turn, and a deeper valley would raise the opening stress.
    r = max(valley / peak, -1.0)
    g = 0.45 + r * (0.2 + r * (-0.15 + r * (0.9 - 0.4 * r) if r > 0 else 0.1))
    return peak * g * max(1 - 0.2 * ((peak - valley) * per_flow_stress) ** 3, 0.0)


@inlined
def _zone(small: float, a: float, per_half_width: float) -> float:
    """A primary zone, from its size in `small`-scale yielding; that itself if `per_half_width` is 0."""
    if not per_half_width:
        return small
    # Equation 8.24, with its stress taken back out of K by 8.7, and a root that holds as a / b tends to 0.
    width = (a * per_half_width) ** 2
    p, least = a * (1 + width) - small * (1 - width), 2 * a * a * per_half_width
    if p <= least:
        return 1 / per_half_width - a
    return 2 * a * a / (p + math.sqrt(p * p - least * least)) - a


@inlined
def _raise(
    state: Floats, dominant: int, end: int, a: float, peak: float, zone: float, relaxation: float
) -> float:
    """The m of a new primary hump, by equations 8.32 and 8.35 to 8.39."""
    older = state[dominant + _ZONE]
    alike = (4 * older * zone / (older + zone) ** 2) ** 4 if zone <= older else older / zone
    coupling = alike * (older / state[dominant + _PLANE_STRESS_ZONE])
    old = coupling * state[dominant + _RAISE]
    hump = _FIRST
    while hump < end:
        if abs(state[hump + _PEAK] - peak) <= _SAME_LEVEL * peak:
            old = max(old, state[hump + _RAISE])
        hump = _index(hump + _FIELDS)
    advance = (a - state[dominant + _START]) / older
    return old + relaxation * advance * coupling * (0.1 + 0.2 * min(advance, 0.25) - old)


@kernel
def _step(
    state: Floats, constants: Floats, a: float, s_max: float, s_min: float, k: float, k_residual: float
) -> tuple[float, float, float]:
    shift = k_residual / k if k_residual else 0.0
    peak, valley = s_max + shift, s_min + shift
    per_yield_squared, thickness, per_half_width = constants[0], constants[1], constants[2]
    per_flow_stress, relaxation = constants[3], constants[4]
    opening, dominant, end = valley, 0, _FIRST
    following, last = _FIRST, int(state[_END])
    while following < last:
        hump, end, dominant = _index(following), _index(end), _index(dominant)
        following += _FIELDS
        if state[hump + _START] + state[hump + _ZONE] <= a:
            continue
        if valley < state[hump + _VALLEY]:
            single = _hump_opening(state[hump + _PEAK], valley, per_flow_stress)
            state[hump + _VALLEY] = valley
            state[hump + _OPENING] = single + state[hump + _RAISE] * (state[hump + _PEAK] - single)
        if not state[hump + _PLANE_STRESS_ZONE]:
            # A secondary hump that opens before an older one never matters (section 8.6).
            if dominant and state[hump + _OPENING] <= state[dominant + _OPENING]:
                continue
        elif not dominant or state[hump + _OPENING] > state[dominant + _OPENING]:
            dominant = end
        opening = max(opening, state[hump + _OPENING])
        if end != hump:
            for field in range(_FIELDS):
                state[end + field] = state[hump + field]
        end += _FIELDS

    if peak > max(opening, 0.0):
        load = (peak * k) ** 2 * per_yield_squared
        zone = thin = _zone(_PLANE_STRESS * load, a, per_half_width)
        if a < state[_THROUGH_AT]:
            zone, state[_CONSTRAINED] = _zone(_PLANE_STRAIN * load, a, per_half_width), 1.0
        elif thin < 0.5 * thickness and a + thin > state[_FRONT]:
            zone = _zone(_PLANE_STRAIN * load, a, per_half_width)
            if thin > 0.35 * thickness:
                zone += 2 * thin * ((thin / thickness - 0.35) / 0.15) ** 4 * (thin - zone) / thickness
        raised, overruled = 0.0, peak
        if a + zone > state[_FRONT]:
            state[_FRONT], overruled = a + zone, peak * (1 + _SAME_LEVEL)
            if dominant and relaxation:
                raised = _raise(state, _index(dominant), end, a, peak, zone, relaxation)
        else:
            zone, thin = _PLANE_STRAIN / 4 * ((peak - opening) * k) ** 2 * per_yield_squared, 0.0
        while end > _FIRST and (end == len(state) or state[_index(end - _FIELDS) + _PEAK] <= overruled):
            end -= _FIELDS
        end = _index(end)
        state[end + _PEAK], state[end + _VALLEY], state[end + _START] = peak, math.inf, a
        state[end + _ZONE], state[end + _PLANE_STRESS_ZONE], state[end + _RAISE] = zone, thin, raised
        end += _FIELDS
    state[_END] = end
    return peak * k, min(max(opening, 0.0), peak) * k, 1.0
