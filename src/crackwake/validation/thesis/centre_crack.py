"""The centre-crack check of figure 5-5. Liu's R = 0.1 curve came from those tests, and stands in for them."""

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.laws import ROOT_METRE, NamedCurve
from crackwake.growth.laws.base import scales
from crackwake.growth.laws.nasgro import newman_open_share
from crackwake.materials.library import rate_curves
from crackwake.shown_units import Quantity, Text, joined
from crackwake.validation.thesis.rules import SAME_OPENING, Finding, Rule
from crackwake.validation.thesis.runs import Series

RATIO, OPENING = 0.1, 0.265
TESTS, LIU_CURVE, NASGRO_CURVE = (
    "2024-T351 R=0.1 (Liu)",
    "2024-T351 dKeff (Liu R=0.7)",
    "2024-T351 dKeff (NASGRO)",
)
_STRESS_LEVELS = (0.1, 0.4)  # over the flow stress; the thesis does not give the tests' stress


def knots(curve: str) -> Floats:
    """Where the segments of a library curve meet, in MPa sqrt(m)."""
    return rate_curves()[curve][1:, 0] * scales("in, ksi")[1] / ROOT_METRE


def rate(curve: str, k_range: Floats) -> Floats:
    """In mm per cycle, from MPa sqrt(m)."""
    return NamedCurve(name=curve).rate(k_range * ROOT_METRE, np.zeros_like(k_range))


def rates(opening: float = OPENING) -> tuple[Floats, dict[str, Floats]]:
    """The applied ranges that the tests' curve spans, and each curve's rate there."""
    span = knots(TESTS)
    k_range = np.geomspace(span[0], span[-1], 200)
    effective = k_range * (1 - opening) / (1 - RATIO)
    return k_range, {TESTS: rate(TESTS, k_range)} | {
        name: rate(name, effective) for name in (LIU_CURVE, NASGRO_CURVE)
    }


def newman_opening(alpha: float, level: float) -> float:
    return 1 - float(newman_open_share(np.array([RATIO]), alpha, level)[0])


def opening_is_newmans(alpha: float) -> Rule:
    def judge(_series: Series) -> Finding:
        found = sorted(newman_opening(alpha, level) for level in _STRESS_LEVELS)
        holds = all(abs(value - OPENING) <= SAME_OPENING for value in found)
        return Finding("{:.3f} to {:.3f}".format(*found), holds)

    levels = "{} to {}".format(*_STRESS_LEVELS)
    return Rule(f"it is within {SAME_OPENING} at {levels} of the flow stress", (), judge)


def liu_is_nearer() -> Rule:
    text = "its rate is the nearer to Liu's R = 0.1 curve at every ΔK; if at some only, the tests' ΔK is needed"
    return Rule(text, (), lambda _series: nearer_curve(*rates()))


def nearer_curve(k_range: Floats, found: dict[str, Floats]) -> Finding:
    liu, nasgro = (np.abs(np.log(found[name] / found[TESTS])) for name in (LIU_CURVE, NASGRO_CURVE))
    nearer = liu < nasgro
    if nearer.all() or not nearer.any():
        return Finding(f"nearer at {'every' if nearer.all() else 'no'} ΔK", bool(nearer.all()))
    edges = np.flatnonzero(np.diff(nearer, prepend=False, append=False)).reshape(-1, 2)
    spans = [Text("{k:.1f}", k=Quantity(k_range[i], "MPa√m", k_range[j - 1])) for i, j in [*edges, (0, 0)]]
    return Finding(
        Text("nearer only from {some}, of {all}", some=joined(spans[:-1], " and "), all=spans[-1]), None
    )
