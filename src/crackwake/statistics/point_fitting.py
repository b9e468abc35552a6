"""A rate law from points of da/dN against dK, at one stress ratio or several."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.errors import InputError
from crackwake.growth.laws import RateLaw
from crackwake.growth.laws.base import scales
from crackwake.notes import caution, unsafe
from crackwake.shown_units import Text, intensity
from crackwake.statistics.fitting import check_form, law_from, system_of
from crackwake.statistics.nasgro_fit import Constant, fit_nasgro
from crackwake.statistics.regression import LawKind, Rates, regress

_FEWEST_POINTS = 4
_POOR = 1.3
"""A law that is off by this factor over a stretch of the data is worth a warning."""


@dataclass(frozen=True, eq=False)
class PointFit:
    """A law, and the points that it was fitted to.

    Attributes
    ----------
    k_range, ratio, rate
        The whole range of K (MPa sqrt(mm)), R and the rate (mm a cycle) of each point.
    misfits
        The log of each rate over the law's; for the NASGRO equation, the distance square to the curve.
    constants
        For the NASGRO equation, each constant with its interval, or the reason that it was held.
    """

    law: RateLaw
    k_range: Floats
    ratio: Floats
    rate: Floats
    misfits: Floats
    constants: dict[str, Constant]
    warnings: list[str]

    @property
    def point_scatter(self) -> float:
        """The root mean square of the misfits."""
        return float(np.sqrt(np.mean(self.misfits**2)))

    def law_at(self, k_range: Floats, ratio: Floats) -> Floats:
        """The law's rates at whole ranges of K. A law without R sees only the positive part."""
        return _rates(self.law, k_range, ratio)


def by_ratio(ratio: Floats) -> dict[float, Ints]:
    """The points at each R, to two decimals."""
    rounded = np.round(ratio, 2) + 0.0
    return {value: np.flatnonzero(rounded == value) for value in np.unique(rounded).tolist()}


def fit_points(
    k_range: Floats,
    ratio: Floats,
    rate: Floats,
    kind: LawKind = "nasgro",
    *,
    hold: Mapping[str, float] | None = None,
    segments: int = 6,
    units: str = "m, MPa",
    effective: bool = False,
) -> PointFit:
    """Fit a law to measured rates.

    Parameters
    ----------
    k_range, ratio, rate
        Kmax - Kmin (MPa sqrt(mm)), R, and the growth in a cycle (mm) of each point.
    kind
        "nasgro", "paris", "forman", "walker" or "table", which has a curve of `segments` pieces for each R.
    hold
        Constants of the NASGRO equation to keep, in the `units` of the law.
    effective
        True if the ranges are dKeff already.
    """
    check_form(kind, hold, segments)
    if not (np.all(np.isfinite([k_range, ratio, rate])) and np.all((k_range > 0) & (rate > 0) & (ratio < 1))):
        raise InputError("every dK and rate must be over zero, and every R under 1")
    if len(np.unique(k_range)) < _FEWEST_POINTS:
        raise InputError(f"a law needs rates at {_FEWEST_POINTS} or more values of dK; add points")
    if effective and kind not in ("paris", "table"):
        raise InputError(f"these ranges are dKeff, and a {kind} law takes measured ones; fit paris or table")
    system = system_of(units)
    length, k_unit = scales(system)
    ratio = np.zeros(len(rate)) if effective else ratio
    k, scaled = k_range / k_unit, rate / length
    k_max, constants, misfits = k / (1 - ratio), dict[str, Constant](), None
    if kind == "nasgro":
        constants, misfits, warnings = fit_nasgro(k, ratio, scaled, float(k_max.max()), length, hold)
        keys: dict[str, Any] = {key: constant.value for key, constant in constants.items()}
    elif kind == "table" and len(groups := by_ratio(ratio)) > 1:
        keys, warnings = (
            {"curves": [_curve(R, k[rows], scaled[rows], segments) for R, rows in groups.items()]},
            [],
        )
    else:
        keys, warnings = regress(kind, Rates(k_max, ratio, scaled, (k_max.min(), k_max.max())), segments)
    law = law_from(kind, keys, system, 1.0)
    law = law.model_copy(update=_covered(law, kind, k, ratio, effective))
    if misfits is None:
        misfits = np.log(rate / _rates(law, k_range, ratio))
    warnings += _poor_stretch(k_range, ratio, misfits)
    return PointFit(law, k_range, ratio, rate, misfits, constants, warnings)


def _read_range(law: RateLaw, k_range: Floats, ratio: Floats) -> Floats:
    return k_range if law.uses_ratio else k_range / (1 - np.minimum(ratio, 0.0))


def _rates(law: RateLaw, k_range: Floats, ratio: Floats) -> Floats:
    return law.rate(_read_range(law, k_range, ratio), ratio if law.uses_ratio else np.zeros(len(ratio)))


def _curve(ratio: float, k: Floats, rate: Floats, segments: int) -> dict[str, Any]:
    try:
        keys, _ = regress("table", Rates(k, np.zeros(len(k)), rate, (k.min(), k.max())), segments)
    except InputError as error:
        raise InputError(f"at R = {ratio:g}, {error}") from None
    return {"R": ratio, **keys["curves"][0]}


def _covered(law: RateLaw, kind: LawKind, k: Floats, ratio: Floats, effective: bool) -> dict[str, Any]:
    """The keys by which the law knows its data. The margin keeps rounding from leaving a point out."""
    keys: dict[str, Any] = {}
    if effective:
        keys["effective"] = True
    elif not law.uses_ratio:
        keys["data_R"] = round(float(ratio.clip(0.0).mean()), 4)
    elif kind != "table":
        keys["data_R"] = round(float(ratio.min()), 4), round(float(ratio.max()), 4)
    if kind != "table":
        read = _read_range(law, k, ratio)
        keys["data_dK"] = float(f"{0.999 * read.min():.4g}"), float(f"{1.001 * read.max():.4g}")
    return keys


def _poor_stretch(k_range: Floats, ratio: Floats, misfits: Floats) -> list[str]:
    """A warning of the worst stretch that the law misses by more than its scatter explains, the unsafe first."""
    found = []
    for value, rows in by_ratio(ratio).items():
        rows = rows[np.argsort(k_range[rows])]
        if len(rows) < 3:
            continue
        # Neighbours differ by their scatter, and hardly by the law's error.
        noise = np.sqrt(np.mean(np.diff(misfits[rows]) ** 2) / 2)
        for part in np.array_split(rows, min(len(rows) // 3, 6)):
            mean = float(misfits[part].mean())
            if abs(mean) > max(np.log(_POOR), 3.5 * noise / np.sqrt(len(part))):
                found.append((mean > 0, abs(mean), value, *k_range[part[[0, -1]]]))
    if not found:
        return []
    slow, size, value, low, high = max(found)
    where = Text(
        "At R = {R:g}, from {span:.3g}, it is about {by:.2g} times too {way}. Try --law table, or more "
        "--segments.",
        R=value,
        span=intensity(low, high),
        by=np.exp(size),
        way="slow" if slow else "fast",
    )
    if slow:
        return [unsafe("fit-too-slow", "The law lies under part of the data. {where}", where=where)]
    return [caution("fit-too-fast", "The law lies over part of the data. {where}", where=where)]
