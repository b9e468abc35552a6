"""The NASGRO equation through measured rates, with only those constants fitted that the data determine."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import fdtri

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.laws.nasgro import newman_open_share
from crackwake.notes import caution, unsafe
from crackwake.shown_units import Quantity, Text

_K_ERROR = 0.1
"""The scatter of ln dK over that of ln rate. It matters only where the curve is steep."""
_LEAST_SCATTER = 0.03
"""In ln rate. Points read off a smooth curve would otherwise seem to determine anything."""
_CERTAIN = 0.999
"""The confidence, by an F-test, at which the data count as rejecting a held value."""
_NEAR_THRESHOLD = 1e-6
"""In mm a cycle. A threshold fitted to faster rates only follows a bend, and would stop cracks that do grow."""
_FAR = 1e6

type _Held = dict[str, tuple[float, str]]
"""The value of each constant that is held, and the reason."""


class _Rule(NamedTuple):
    """The limits of a constant, the largest standard error of one that counts as determined, and its usual value.

    A constant that is `logged` is fitted as its log, so its error is relative.
    """

    low: float
    high: float
    error: float
    usual: float = 0.0
    logged: bool = False


_RULES = {
    "C": _Rule(1e-60, 1e10, np.inf, logged=True),
    "n": _Rule(0.5, 12.0, 0.3),
    "p": _Rule(0.05, 5.0, 0.25, 0.5, logged=True),
    "q": _Rule(0.05, 5.0, 0.25, 1.0, logged=True),
    "dK1": _Rule(1e-6, 1e9, 0.1, logged=True),
    "Kc": _Rule(1e-6, 1e12, 0.1, logged=True),
    "Cth_positive": _Rule(-5.0, 10.0, 0.3),
    "Cth_negative": _Rule(-5.0, 5.0, 0.1, 0.1),
    "alpha": _Rule(1.0, 3.0, 0.15, 2.0),
    "stress_level": _Rule(0.01, 0.99, 0.0, 0.3),
}
_HOLD_FIRST = ("Cth_negative", "q", "p", "Cth_positive", "alpha", "dK1", "Kc")
_UNDETERMINED = "the data do not determine it"


@dataclass(frozen=True)
class Constant:
    """A constant of a fit, in the law's units: fitted, with its 95% `interval`, or else `held` for a reason."""

    value: float
    interval: tuple[float, float] | None = None
    held: str | None = None


class _Points:
    def __init__(self, k_range: Floats, ratio: Floats, rate: Floats) -> None:
        self.k_range, self.ratio, self.log_rate = k_range, ratio, np.log(rate)
        self._shares = lru_cache(maxsize=4)(self._find_shares)

    def _find_shares(self, alpha: float, level: float) -> tuple[Floats, float]:
        """The open share of each point's range, and of one at R = 0."""
        shares = newman_open_share(np.append(self.ratio, 0.0), alpha, level)
        return shares[:-1] / (1 - self.ratio), float(shares[-1])

    def threshold(self, values: Mapping[str, float]) -> Floats:
        share, at_zero = self._shares(values["alpha"], values["stress_level"])
        spread = self.ratio * np.where(self.ratio < 0, values["Cth_negative"], values["Cth_positive"])
        return values["dK1"] * (at_zero / share) ** spread / share / at_zero ** values["Cth_positive"]

    def misfits(self, values: Mapping[str, float]) -> Floats:
        """Each point's distance from the curve, in ln rate; positive for a point above it.

        It is taken across to the dK at which the law has the point's rate, and turned square to the curve. A
        distance in the rate alone would be infinite for a point just under the threshold or past Kc.
        """
        n, p, q = values["n"], values["p"], values["q"]
        end = (1 - self.ratio) * values["Kc"]
        start = np.minimum(self.threshold(values), 0.99 * end)
        share = self._shares(values["alpha"], values["stress_level"])[0]
        target = self.log_rate - np.log(values["C"]) - n * np.log(share)

        def at(place: Floats) -> tuple[Floats, Floats, Floats, Floats]:
            """`place` runs over all numbers as dK runs from the threshold to fracture."""
            odds = np.exp(place)
            under = (end - start) / (1 + odds)
            over = odds * under
            k = start + over
            excess = n * np.log(k) + p * np.log(over / k) - q * np.log(under / end) - target
            slope = n + p * start / over + q * k / under
            return excess, k, slope, slope * over / k / (1 + odds)

        place, step = np.zeros(len(end)), 20.0
        for _ in range(10):
            place, step = place - step * np.sign(at(place)[0]), step / 2
        for _ in range(3):
            excess, _, _, gradient = at(place)
            place -= np.clip(excess / gradient, -2 * step, 2 * step)
        _, k, slope, _ = at(place)
        return np.log(k / self.k_range) * slope / np.hypot(1, _K_ERROR * slope)


class NasgroFit(NamedTuple):
    constants: dict[str, Constant]
    misfits: Floats
    warnings: list[str]


def fit_nasgro(
    k_range: Floats, ratio: Floats, rate: Floats, k_max: float, length: float, hold: Mapping[str, float] | None
) -> NasgroFit:
    """Fit every constant; then hold those that the data do not determine, one at a time, and fit again.

    All is in the units of the law, whose `length` is given in mm. `k_max` is the highest K of the tests, and
    `hold` gives constants to keep.
    """
    points, given = _Points(k_range, ratio, rate), _checked(hold or {})
    held = {"stress_level": (_RULES["stress_level"].usual, "it acts much as alpha does")}
    if ratio.min() >= 0:
        held["Cth_negative"] = (_RULES["Cth_negative"].usual, "there are no data under R = 0")
    if np.ptp(ratio) < 0.02:
        held |= {key: (_RULES[key].usual, "all data are at one R") for key in ("alpha", "Cth_positive")}
        held.setdefault("Cth_negative", (_RULES["Cth_negative"].usual, "all data are at one R"))
    held |= {key: (value, "given") for key, value in given.items()}
    if "dK1" not in given and np.sum(rate * length <= _NEAR_THRESHOLD) < 2:
        held = _without_threshold(
            held, Text("the rates do not go down to {rate:g}", rate=Quantity(_NEAR_THRESHOLD, "mm/cycle"))
        )
    values, errors, held = _pruned(points, held, k_max)
    misfits = points.misfits(values)
    if "Kc" in held and "Kc" not in given:
        values["Kc"] = 1.001 * k_max
    constants = {
        key: Constant(values[key], held=held[key][1])
        if key in held
        else Constant(values[key], _interval(key, values[key], errors[key]))
        for key in _RULES
    }
    return NasgroFit(constants, misfits, list(_warnings(points, constants, errors)))


def _checked(hold: Mapping[str, float]) -> dict[str, float]:
    for key, value in hold.items():
        if key not in _RULES:
            raise InputError(f"--hold {key}: no such constant; choose from {', '.join(_RULES)}")
        low, high = 0.0 if key in ("p", "q", "dK1") else _RULES[key].low, _RULES[key].high
        if not low <= value <= high:
            raise InputError(f"--hold {key}: give a value from {low:g} to {high:g}")
    return dict(hold)


def _solve(
    points: _Points, held: dict[str, float], k_max: float, earlier: dict[str, float]
) -> tuple[dict[str, float], dict[str, float]]:
    """All the constants, and the standard error of each that is free."""
    free = [key for key in _RULES if key not in held]
    if not free:
        return dict(held), {}
    logged = np.array([_RULES[key].logged for key in free])

    def packed(values: Mapping[str, float]) -> Floats:
        return np.array([np.log(values[key]) if _RULES[key].logged else values[key] for key in free])

    def unpacked(x: Floats) -> dict[str, float]:
        return held | dict(zip(free, np.where(logged, np.exp(x), x).tolist(), strict=True))

    low = packed({key: rule.low for key, rule in _RULES.items()})
    high = packed({key: rule.high for key, rule in _RULES.items()})
    starts = [_first_guess(points, held, k_max), *([earlier] if earlier else [])]
    best = min(
        (
            least_squares(
                lambda x: points.misfits(unpacked(x)),
                np.clip(packed(start), low, high),
                bounds=(low, high),
                ftol=1e-6,
                max_nfev=80,
            )
            for start in starts
        ),
        key=lambda found: found.cost,
    )
    errors = _errors(best.jac, best.fun) if best.success else np.full(len(free), np.inf)
    return unpacked(best.x), dict(zip(free, errors.tolist(), strict=True))


def _first_guess(points: _Points, held: dict[str, float], k_max: float) -> dict[str, float]:
    values = {key: rule.usual for key, rule in _RULES.items()} | {"n": 3.0, "dK1": 1.0, "Kc": 1.2 * k_max} | held
    if "dK1" not in held:
        values["dK1"] = 0.8 * float(np.min(points.k_range / points.threshold(values)))
    level = np.median(points.log_rate - values["n"] * np.log(0.8 * points.k_range))
    return values | {"C": float(np.exp(level))}


def _errors(jacobian: Floats, misfits: Floats) -> Floats:
    """The larger of the usual standard errors, and those that allow each point its own scatter."""
    count, free = jacobian.shape
    if count < free + 2:
        return np.full(free, np.inf)
    left, sizes, right = np.linalg.svd(jacobian, full_matrices=False)
    influence = (right.T / np.maximum(sizes, 1e-12)) @ left.T
    squares = misfits**2 * count / (count - free)
    usual = np.sum(influence**2, axis=1) * max(squares.mean(), _LEAST_SCATTER**2)
    return np.sqrt(np.maximum(usual, influence**2 @ squares))


def _holding(key: str, value: float, error: float, held: _Held, k_max: float) -> list[_Held]:
    """The ways in which a constant might be held, the plainest first."""
    rule = _RULES[key]
    # A threshold or a Kc set just past the last point has a small error, so their terms must earn their place.
    if key == "dK1":
        return [_without_threshold(held, "the data show no threshold")]
    if key == "Kc":
        if held.get("q", (0.0, ""))[1] == "given" and held["q"][0]:
            return []
        reason = "the data show no rise to fracture"
        return [held | {"Kc": (_FAR * k_max, reason)} | _unless_given("q", held, reason)]
    ways = [held | {key: (rule.usual, _UNDETERMINED)}] if error > rule.error else []
    limits = [limit for limit in rule[:2] if np.isclose(value, limit, rtol=1e-2, atol=0)]
    return ways + [held | {key: (limit, "the fit reached this limit")} for limit in limits]


def _without_threshold(held: _Held, reason: str) -> _Held:
    keys = ("dK1", "Cth_positive", "Cth_negative")
    return dict.fromkeys(keys, (0.0, reason)) | held | _unless_given("p", held, reason)


def _unless_given(key: str, held: _Held, reason: str) -> _Held:
    return {} if key in held and held[key][1] == "given" else {key: (0.0, reason)}


def _pruned(points: _Points, held: _Held, k_max: float) -> tuple[dict[str, float], dict[str, float], _Held]:
    """Hold one doubtful constant after another, unless that makes the fit clearly worse."""

    def solved(held: _Held, earlier: dict[str, float]) -> tuple[dict[str, float], dict[str, float], float]:
        values, errors = _solve(points, {key: value for key, (value, _) in held.items()}, k_max, earlier)
        return values, errors, float(np.sum(points.misfits(values) ** 2))

    values, errors, squares = solved(held, {})
    needed: set[str] = set()
    while True:
        doubtful = (
            (key, ways)
            for key in _HOLD_FIRST
            if key in errors
            and key not in needed
            and (ways := _holding(key, values[key], errors[key], held, k_max))
        )
        if not (first := next(doubtful, None)):
            if _has_slope(values, errors) or not (forced := _plainer(errors, held, k_max)):
                return values, errors, held
            # Over a short range the outer terms can stand in for the slope, and a law without one is of no use.
            held, needed = forced, set()
            values, errors, squares = solved(held, {})
            continue
        freedom = len(points.ratio) - len(errors)
        variance = max(squares / max(freedom, 1), _LEAST_SCATTER**2)
        allowed = variance * fdtri(1, freedom, _CERTAIN) if freedom >= 2 else np.inf
        needed.add(first[0])
        for way in first[1]:
            if (trial := solved(way, values))[2] - squares <= allowed:
                (values, errors, squares), held = trial, way
                break


def _has_slope(values: dict[str, float], errors: dict[str, float]) -> bool:
    rule = _RULES["n"]
    return "n" not in errors or (errors["n"] < 1 and 1.01 * rule.low < values["n"] < 0.99 * rule.high)


def _plainer(errors: dict[str, float], held: _Held, k_max: float) -> _Held | None:
    """With the next constant held, whatever that does to the fit."""
    ways = (_holding(key, np.nan, np.inf, held, k_max) for key in _HOLD_FIRST if key in errors)
    return next((way[0] for way in ways if way), None)


def _interval(key: str, value: float, error: float) -> tuple[float, float]:
    margin = 1.96 * min(error, 20.0)
    if _RULES[key].logged:
        return value * float(np.exp(-margin)), value * float(np.exp(margin))
    return value - margin, value + margin


def _warnings(points: _Points, constants: dict[str, Constant], errors: dict[str, float]) -> Iterator[str]:
    values = {key: constant.value for key, constant in constants.items()}
    if not _has_slope(values, errors):
        raise InputError(
            "these rates do not determine even the slope n: give more points over a wider range of dK, check "
            "that they rise with it, or hold n"
        )
    for key, constant in constants.items():
        if (span := constant.interval) and errors[key] > _RULES[key].error:
            yield caution(
                "fit-ill-determined",
                "{key} is ill determined: its 95% interval is {span:.3g}. Add data, or hold it.",
                key=key,
                span=Quantity(span[0], "", span[1]),
            )
    assumed = [key for key, item in constants.items() if item.held not in (None, "given")]
    # These two are held in nearly every fit, and the table of constants says so.
    usual = {"stress_level", *["Cth_negative"] * bool(points.ratio.min() >= 0)}
    if listed := ", ".join(f"{key} = {values[key]:.4g}" for key in assumed if key not in usual):
        yield caution(
            "fit-constants-held",
            "These constants are ASSUMED, not fitted: {listed}. The intervals of the others hold only for "
            "these values. Use the law within its data, or give known values with --hold.",
            listed=listed,
        )
    if "dK1" in assumed:
        yield caution("fit-no-threshold", "The law has no threshold, which is on the safe side for small cycles.")
    if "Kc" in assumed:
        yield caution(
            "fit-kc-held",
            "Kc is set at the highest K of the tests, and is no measure of the toughness. A life ends there, "
            "which is on the safe side at the tests' thickness: give the toughness with --hold Kc=VALUE.",
        )
    if stopped := int(np.sum(points.k_range <= points.threshold(values))):
        yield unsafe(
            "fit-under-threshold",
            "{count} measured rate(s) lie under the fitted threshold, where the law gives no growth. If small "
            "cycles matter, hold dK1 at a lower value.",
            count=stopped,
        )
