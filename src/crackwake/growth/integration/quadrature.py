"""Adaptive steps in crack length, for loads whose order does not matter."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from crackwake.arrays import Floats, Ints
from crackwake.growth.driving import Drive
from crackwake.growth.integration.cycling import ARREST_RATE
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.laws.base import lasting_range
from crackwake.growth.life import End, Life, Part
from crackwake.loading.program import Excursion

_STEPS = 200
_ENDS: tuple[End, ...] = ("final-length", "fracture", "net-section-yield", "arrest")
_SECTIONS = np.linspace(0.0, 1.0, 65)
_GAUSS_POINTS, _GAUSS_WEIGHTS = leggauss(4)


class Growth(NamedTuple):
    """By crack length: the worst cycle's drive, the mean rate, the highest stress and the law's warnings."""

    drive: Drive
    rate: Floats
    stress: Floats
    warnings: Callable[[float], list[str]]
    """For the ranges up to a given one."""
    worst_rate: Floats | None = None
    """That of the worst cycle, where cycles differ."""
    ranges: Floats | None = None
    """Every range of K at which the law was read."""


def integrate(
    part: Part,
    evaluate: Callable[[Floats], Growth],
    excursions: Sequence[Excursion],
    initial: float,
    final: float,
    knots: Iterable[float],
    tolerance: float,
) -> Life:
    """Integrate dN = da / rate by Gauss quadrature, up to the first thing that ends the life.

    An excursion can break the part, but its own growth is left to the caller.
    """

    def endings(a: Floats) -> Ints:
        """Places in _ENDS; zero where the crack grows on."""
        drive, rate, stress, *_ = evaluate(a)
        peak = stress
        for event in excursions:
            peak = np.where(a == max(event.at, initial), np.maximum(peak, event.maximum), peak)
        k_peak = drive.k_max + (peak - stress) * part.k_solution(a) if excursions else drive.k_max
        broken = np.isinf(rate) | (k_peak >= (part.toughness or np.inf))
        return np.where(broken, 1, np.where(peak >= part.net_stress(a), 2, 3 * ~(rate > ARREST_RATE)))

    corners = np.array([*knots, *(event.at for event in excursions)])
    a = np.union1d(np.geomspace(initial, final, _STEPS + 1), corners[(corners > initial) & (corners < final)])
    reasons = endings(a)
    index = int(np.argmax(reasons > 0))
    end, last = _ENDS[reasons[index]], final
    if reasons[index]:
        growing, last = a[max(index - 1, 0)], a[index]
        for _ in range(7 if index else 0):
            inside = growing + (last - growing) * _SECTIONS[:-1]
            reasons = endings(inside)
            first = int(np.argmax(reasons > 0))
            growing = inside[first - 1]
            if first:
                last, end = inside[first], _ENDS[reasons[first]]
        a = np.append(a[:index], growing)

    def gauss(low: Floats, high: Floats) -> Floats:
        half = (high - low)[:, None] / 2
        points = low[:, None] + half * (1 + _GAUSS_POINTS)
        rate = np.maximum(evaluate(points.ravel())[1], ARREST_RATE).reshape(points.shape)
        return np.sum(half * _GAUSS_WEIGHTS / rate, axis=1)

    steps = np.zeros(len(a) - 1)
    low, high, owner = a[:-1], a[1:], np.arange(len(steps))
    for depth in range(30):
        middle = (low + high) / 2
        whole, halves = gauss(low, high), gauss(low, middle) + gauss(middle, high)
        rough = (np.abs(whole - halves) > tolerance * halves + 1e-6) & (depth < 29)
        np.add.at(steps, owner[~rough], halves[~rough])
        if not rough.any():
            break
        low, high = np.append(low[rough], middle[rough]), np.append(middle[rough], high[rough])
        owner = np.tile(owner[rough], 2)

    drive, rate, _, warnings, worst_rate, ranges = evaluate(a)
    history = {
        "cycles": np.append(0.0, np.cumsum(steps)),
        "a_mm": a,
        "opening": np.full(len(a), np.nan) if drive.opening is None else drive.opening,
        "k_max_mpa_sqrt_m": drive.k_max / ROOT_METRE,
        "dk_mpa_sqrt_m": drive.k_range / ROOT_METRE,
        "rate_mm_per_cycle": rate,
        "rate_at_dk_mm_per_cycle": rate if worst_rate is None else worst_rate,
    }
    span = None if ranges is None else (float(ranges.min()), float(ranges.max()))
    top = lasting_range(drive.k_range, np.append(steps, 0.0) + np.append(0.0, steps))
    return Life(int(history["cycles"][-1]), float(last), end, history, warnings(top or np.inf), k_span=span)
