"""Rate laws through measured rates, by least squares in the log of the rate."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.notes import caution

type LawKind = Literal["paris", "forman", "walker", "table", "nasgro"]

_LEAST_SHARE = 0.02
"""Of Forman's Kc that the largest K may be; the law is then Paris's in all but name."""


class Rates(NamedTuple):
    """Measured points in the units of the law, and the least and greatest maximum K of their tests."""

    k_max: Floats
    ratio: Floats
    rate: Floats
    span: tuple[float, float]

    @property
    def tensile_range(self) -> Floats:
        return self.k_max * (1 - np.maximum(self.ratio, 0.0))


def regress(kind: LawKind, rates: Rates, segments: int) -> tuple[dict[str, Any], list[str]]:
    """The keys of the law, without its kind and units, and any warnings. NASGRO's has a module of its own."""
    several_ratios = np.ptp(np.maximum(rates.ratio, 0.0)) > 0.01
    if kind == "forman":
        return _forman(rates)
    if kind == "walker":
        if not several_ratios:
            raise InputError("Walker's exponent needs tests at two or more R of zero or above; add a series")
        return _walker(rates)
    keys = _table(rates, segments) if kind == "table" else _line(rates.tensile_range, rates.rate)[0]
    return keys, ["These tests differ in R, which this law ignores; try walker, forman or nasgro."] * int(
        several_ratios
    )


def _line(k: Floats, rate: Floats) -> tuple[dict[str, Any], float]:
    """Paris's constants, and the sum of the squared misfits."""
    (slope, level), misfit, *_ = np.polyfit(np.log(k), np.log(rate), 1, full=True)
    with np.errstate(over="ignore"):
        return {"C": float(np.exp(level)), "n": float(slope)}, float(misfit.sum())


def _best(line: Callable[[float], tuple[Any, float]], low: float, high: float) -> float:
    found = minimize_scalar(lambda x: line(x)[1], bounds=(low, high), method="bounded", options={"xatol": 1e-8})
    return float(found.x)


def _forman(rates: Rates) -> tuple[dict[str, Any], list[str]]:
    k_range = rates.k_max * (1 - rates.ratio)

    def line(share: float) -> tuple[dict[str, Any], float]:
        return _line(k_range, rates.rate * ((1 - rates.ratio) * rates.span[1] / share - k_range))

    share = _best(line, _LEAST_SHARE, 0.999)
    warning = caution(
        "fit-no-upturn",
        "The rates hardly turn up towards fracture, so the fitted Kc is no measure of the toughness.",
    )
    return line(share)[0] | {"Kc": rates.span[1] / share}, [warning] * (share < 0.5)


def _walker(rates: Rates) -> tuple[dict[str, Any], list[str]]:
    def line(m: float) -> tuple[dict[str, Any], float]:
        return _line(rates.k_max * (1 - np.maximum(rates.ratio, 0.0)) ** m, rates.rate)

    m = round(_best(line, 0.0, 1.0), 6)
    warning = caution(
        "fit-walker-limit",
        "Walker's exponent is held at its limit of {m:g}: the law cannot follow this effect of R.",
        m=m,
    )
    return line(m)[0] | {"m": m}, [warning] * (m in (0, 1))


def _table(rates: Rates, segments: int) -> dict[str, Any]:
    """Each segment holds as many points, and the outer ones reach just past the ends of the tests."""
    x, shares = np.log(rates.tensile_range), rates.tensile_range / rates.k_max
    knots = np.quantile(x, np.linspace(0, 1, segments + 1))
    knots[[0, -1]] = np.log([0.999 * rates.span[0] * shares.min(), 1.001 * rates.span[1] * shares.max()])
    hats = np.transpose([np.interp(x, knots, row) for row in np.eye(len(knots))])
    levels, _, rank, _ = np.linalg.lstsq(hats, np.log(rates.rate))
    if rank < len(knots) or np.diff(levels).min() <= 0:
        raise InputError(f"the rates do not rise through each of {segments} segments; give fewer --segments")
    return {"curves": [{"dK": np.exp(knots).tolist(), "rate": np.exp(levels).tolist()}]}
