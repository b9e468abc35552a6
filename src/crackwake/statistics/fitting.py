"""A rate law and its scatter, from constant-amplitude tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError
from scipy.special import chdtri

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.driving import resolve
from crackwake.growth.laws import Forman, Nasgro, Paris, RateLaw, RateTable, Walker
from crackwake.growth.laws.base import SYSTEMS, TypedUnits, Units, scales
from crackwake.growth.life import Part
from crackwake.notes import caution, merged
from crackwake.shown_units import mm
from crackwake.statistics.nasgro_fit import Constant, fit_nasgro
from crackwake.statistics.rates import polynomial_rates, secant_rates
from crackwake.statistics.regression import LawKind, Rates, regress
from crackwake.statistics.steady import SteadyGrowth, grow_steadily

type Method = Literal["secant", "polynomial"]

_LAWS: dict[str, type[RateLaw]] = {
    "paris": Paris,
    "forman": Forman,
    "walker": Walker,
    "table": RateTable,
    "nasgro": Nasgro,
}
_FEWEST_RATES = 4


@dataclass(frozen=True, eq=False)
class Series:
    """Like specimens under one loading (MPa), with the cycles and crack lengths (mm) of each by its label."""

    part: Part
    maximum: float
    minimum: float
    curves: Mapping[str, tuple[Floats, Floats]]

    @property
    def span(self) -> tuple[float, float]:
        lengths = np.concatenate([a for _, a in self.curves.values()])
        return float(lengths.min()), float(lengths.max())

    def growth(self, law: RateLaw) -> SteadyGrowth:
        return grow_steadily(self.part, law, self.maximum, self.minimum, *self.span)


class Points(NamedTuple):
    """One specimen's rates (mm a cycle), with the length (mm) and maximum K (MPa sqrt(mm)) of each."""

    a: Floats
    k_max: Floats
    ratio: Floats
    rate: Floats

    def of_law(self, law: RateLaw) -> Floats:
        drive = resolve(self.k_max, self.ratio * self.k_max, clipped=not law.uses_ratio)
        return law.rate(drive.k_range, drive.ratio)


@dataclass(frozen=True, eq=False)
class Fit:
    """The law of the median specimen, and how the specimens differ from it.

    Attributes
    ----------
    factors
        By specimen, the multiple of the law's rate that gives its life from first to last measurement.
    calibration
        The law over the regression line, which puts the geometric mean of the factors at 1.
    constants
        For the NASGRO equation, each constant with its interval, or the reason that it was held.
    """

    law: RateLaw
    series: Sequence[Series]
    points: dict[str, Points]
    factors: dict[str, float]
    calibration: float
    warnings: list[str]
    constants: dict[str, Constant] = field(default_factory=dict)

    @property
    def scatter(self) -> float | None:
        """The standard deviation of the natural log of the factors; one specimen has none."""
        return float(np.log(list(self.factors.values())).std(ddof=1)) if len(self.factors) > 1 else None

    @property
    def scatter_bounds(self) -> tuple[float, float] | None:
        """Its 95% confidence interval, if the factors are lognormal."""
        if self.scatter is None:
            return None
        freedom = len(self.factors) - 1
        low, high = self.scatter * np.sqrt(freedom / chdtri(freedom, [0.025, 0.975]))
        return float(low), float(high)

    @property
    def point_scatter(self) -> float:
        """The standard deviation of the natural log of single rates, about the law."""
        return float(np.concatenate([np.log(p.rate / p.of_law(self.law)) for p in self.points.values()]).std())


def fit_law(
    series: Sequence[Series],
    kind: LawKind = "paris",
    *,
    method: Method = "polynomial",
    points: int = 7,
    segments: int = 6,
    units: str = "m, MPa",
    hold: Mapping[str, float] | None = None,
) -> Fit:
    """Fit the shape of a law to the rates, and then its level to the lives.

    A life is the sum of the inverses of the rates, so a line through their logs misses it where they scatter.
    `points` is for the polynomial method, and `segments` for a table. `hold` gives constants of the
    NASGRO equation to keep, in the `units` of the law. Labels must differ among the series.
    """
    check_form(kind, hold, segments)
    if method not in ("secant", "polynomial"):
        raise InputError("choose the method secant or polynomial")
    if points not in (3, 5, 7, 9):
        raise InputError("give 3, 5, 7 or 9 --points")
    if hold and "C" in hold:
        raise InputError("--hold C: the lives of the tests set C; hold other constants")
    measured, warnings = _points(series, method, points)
    system = system_of(units)
    length, k_unit = scales(system)
    _, k_max, ratio, rate = (np.concatenate(column) for column in zip(*measured.values(), strict=True))
    if len(np.unique(k_max)) < _FEWEST_RATES:
        raise InputError(f"a law needs rates at {_FEWEST_RATES} or more crack lengths; add measurements")
    ends = np.concatenate([item.maximum * item.part.k_solution(np.linspace(*item.span)) for item in series])
    span = min(ends.min(), k_max.min()) / k_unit, max(ends.max(), k_max.max()) / k_unit
    constants: dict[str, Constant] = {}
    if kind == "nasgro":
        constants, _, notes = fit_nasgro(
            k_max * (1 - ratio) / k_unit, ratio, rate / length, span[1], length, hold
        )
        keys: dict[str, Any] = {key: constant.value for key, constant in constants.items()}
    else:
        keys, notes = regress(kind, Rates(k_max / k_unit, ratio, rate / length, span), segments)

    line, factors = law_from(kind, keys, system, 1.0), {}
    for item in series:
        _check_grows(line, item)
        growth = item.growth(line)
        notes += growth.warnings
        if item.maximum >= item.part.net_stress(np.array([longest := item.span[1]]))[0]:
            notes.append(
                caution(
                    "fit-net-section-yield",
                    "The net section yields before {a:.4g}, where K no longer describes the crack.",
                    a=mm(longest),
                )
            )
        for label, (cycles, a) in item.curves.items():
            factors[label] = float(np.diff(growth.cycles_to(a[[0, -1]]))[0] / (cycles[-1] - cycles[0]))
    calibration = float(np.exp(np.log(list(factors.values())).mean()))
    if abs(np.log(calibration)) > 0.15:
        notes.append(
            caution(
                "fit-level-moved",
                "To give the measured lives, the law is {factor:.3g} times the line through the rates. It "
                "follows them poorly, or they are noisy. Try another law, or the polynomial method.",
                factor=calibration,
            )
        )
    if len(factors) == 1:
        notes.append(caution("fit-one-specimen", "One specimen shows nothing of the scatter between specimens."))
    factors = {label: factor / calibration for label, factor in factors.items()}
    law = law_from(kind, keys, system, calibration)
    covered: dict[str, Any] = {"data_R": _ratios(series, law.uses_ratio)}
    if all(each.part.specimen.kind == "compact" for each in series):
        covered["data_specimen"] = "compact"
    if kind != "table":
        covered["data_dK"] = _span(series, law.uses_ratio, k_unit)
    law = law.model_copy(update=covered)
    if constants:
        low, high = constants["C"].interval or (0.0, 0.0)
        constants["C"] = Constant(calibration * keys["C"], (calibration * low, calibration * high))
    return Fit(law, series, measured, factors, calibration, [*merged(warnings + notes)], constants)


def check_form(kind: str, hold: Mapping[str, float] | None, segments: int) -> None:
    if kind not in _LAWS:
        raise InputError(f"choose a law from {', '.join(_LAWS)}")
    if hold and kind != "nasgro":
        raise InputError("remove --hold, which is for --law nasgro")
    if segments < 1:
        raise InputError("give 1 or more --segments")


def _check_grows(law: RateLaw, series: Series) -> None:
    """A fitted threshold or Kc may lie within a test, whose life then sets no level."""
    if not isinstance(law, Nasgro):
        return
    k = series.part.k_solution(np.linspace(*series.span))
    rates = law.rate((series.maximum - series.minimum) * k, np.full(len(k), series.minimum / series.maximum))
    if not np.all(np.isfinite(rates) & (rates > 1e-100)):
        raise InputError(
            "the fitted threshold or Kc lies within the tests, so the law cannot give their lives; hold dK1 at a "
            "lower value or Kc at a higher one, with --hold"
        )


def system_of(units: str) -> Units:
    try:
        return TypeAdapter[Units](TypedUnits).validate_python(units)
    except ValidationError:
        choices = "; ".join(SYSTEMS)
        raise InputError(f'--units: "{units}" is no system of a law; choose from: {choices}') from None


def _ratios(series: Sequence[Series], uses_ratio: bool) -> float | tuple[float, float]:
    """The span of the tests' R, or for a law without R, their mean.

    Such a law is fitted to the positive part of the range, which makes a test at R < 0 one at R = 0.
    """
    ratios = np.array([item.minimum / item.maximum for item in series])
    if uses_ratio:
        return _short(ratios.min()), _short(ratios.max())
    return _short(np.average(ratios.clip(0.0), weights=[len(item.curves) for item in series]))


def _span(series: Sequence[Series], uses_ratio: bool, k_unit: float) -> tuple[float, float]:
    """What the tests covered, as the law reads it. The margin keeps rounding from leaving the tests out."""
    ranges = [
        (item.maximum - (item.minimum if uses_ratio else max(item.minimum, 0.0)))
        * item.part.k_solution(np.linspace(*item.span))
        for item in series
    ]
    low, high = 0.999 * np.min(ranges) / k_unit, 1.001 * np.max(ranges) / k_unit
    return float(f"{low:.4g}"), float(f"{high:.4g}")


def _points(series: Sequence[Series], method: Method, points: int) -> tuple[dict[str, Points], list[str]]:
    measured, dropped = {}, 0
    for item in series:
        for label, (cycles, a) in item.curves.items():
            if a[-1] <= a[0]:
                raise InputError(
                    f'"{label}" does not grow, so it has no rate; check its lengths, or leave it out'
                )
            if method == "polynomial" and len(a) < points:
                raise InputError(
                    f'"{label}" has {len(a)} measurements, and the polynomial takes {points}; give fewer '
                    "--points, or --method secant"
                )
            at, rate = secant_rates(cycles, a) if method == "secant" else polynomial_rates(cycles, a, points)
            # Rounding leaves a trace of slope in a parabola through equal readings.
            grows = rate > 1e-9 * (a[-1] - a[0]) / (cycles[-1] - cycles[0])
            dropped += int(np.sum(~grows))
            at, rate = np.clip(at[grows], a.min(), a.max()), rate[grows]
            ratio = np.full(len(at), item.minimum / item.maximum)
            measured[label] = Points(at, item.maximum * item.part.k_solution(at), ratio, rate)
    warning = caution(
        "fit-rates-left-out",
        "{count} rate(s) of zero or less are left out of the law's shape; their cycles count in its level.",
        count=dropped,
    )
    return measured, [warning] * bool(dropped)


def law_from(kind: LawKind, keys: dict[str, Any], units: Units, factor: float) -> RateLaw:
    """The law at a multiple of its rate, with constants short enough to print."""
    if kind == "table":
        curves = [
            curve
            | {"dK": list(map(_short, curve["dK"])), "rate": [_short(factor * rate) for rate in curve["rate"]]}
            for curve in keys["curves"]
        ]
        keys = {"curves": curves}
    else:
        keys = {key: _short(value * factor if key == "C" else value) for key, value in keys.items()}
    try:
        return _LAWS[kind].model_validate(keys | {"units": units})
    except ValidationError:
        raise InputError(
            f"no {kind} law fits these rates, which must rise with K; check the tests, or try a simpler law"
        ) from None


def _short(value: float) -> float:
    return float(f"{value:.6g}")
