"""How a life read its rate law, and how near it came to arrest, and how far tests support it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.laws import RateLaw
from crackwake.parts.compact import DataSpecimen


class Conditions(NamedTuple):
    """A constant-amplitude test: R, the maximum of K / sqrt(pi a), the span of Kmax, and the kind of specimen."""

    ratio: float
    stress: float
    k_max: tuple[float, float]
    specimen: DataSpecimen = "centre-crack"


@dataclass(frozen=True, eq=False)
class SteadyOpening:
    """A model's opening stress over the maximum, at each `k_max`, once its wake has formed."""

    k_max: Floats
    opening: Floats
    stress_level: float | None = None
    """The maximum stress of the run that found it, over the yield stress."""
    specimen: DataSpecimen = "centre-crack"

    def __call__(self, k_max: Floats) -> Floats:
        return np.interp(np.log(k_max), np.log(self.k_max), self.opening)


type FindOpening = Callable[[Conditions], SteadyOpening]


@dataclass(frozen=True, eq=False)
class Reading:
    """A law as it was `given`, the law `used` in its place, and a sentence on why.

    Where measured data were reduced to dKeff, `ratio` is their R and `steady` is the opening that reduced them.
    Without closure, `ratio` is the loading's usual R.
    """

    given: RateLaw
    used: RateLaw
    text: str
    ratio: float | None = None
    steady: SteadyOpening | None = None


class Evidence(NamedTuple):
    """On so many tests of a kind, a method gave from `low` to `high` of the tested life: infinite for an arrest.

    Their `basis` is "measured" or "inferred". They confirm its lives up to a retardation `credit`.
    """

    tests: int
    low: float
    high: float
    basis: str = "measured"
    credit: float = 0.0

    def __str__(self) -> str:
        ends = ("an arrest" if end == np.inf else f"{end:,.{2 * (end < 10)}f}" for end in (self.low, self.high))
        return f"{' to '.join(dict.fromkeys(ends))} on {self.tests} {self.basis}"


class Margin(NamedTuple):
    """The least excess of Kmax, in MPa sqrt(mm), over the value at which the crack would stop, and its place."""

    k: float
    a: float
