"""The kinds of [loading] that are drawn from a seed: standard flight spectra and random loads."""

from typing import Annotated, Any, Literal, Self, get_args

import numpy as np
from pydantic import Field, field_validator, model_validator

from crackwake.arrays import Floats
from crackwake.cases.sections.spectrum import Seed, SpectrumLoading
from crackwake.cases.sections.values import Strength
from crackwake.loading import gusts, random_loads
from crackwake.loading.cycles import MAX_ROWS, Cycles
from crackwake.notes import assumed
from crackwake.units import Stress

GroundRatio = Annotated[float, Field(ge=-3, lt=1)]
Deviations = Annotated[float, Field(ge=0.5, le=10)]


class _StandardFlights(SpectrumLoading):
    kind: gusts.Standard
    mean: Strength
    ground: GroundRatio = gusts.TWIST_GROUND
    truncation: gusts.GustLevel | float = "I"
    seed: Seed = 1

    @field_validator("truncation", mode="before")
    @classmethod
    def _level_or_amplitude(cls, value: Any) -> Any:
        if value not in get_args(gusts.GustLevel) and not (isinstance(value, int | float) and 0 < value < 3):
            raise ValueError('give a level from "I" to "X", or an amplitude over the mean, such as 1.3')
        return value

    @field_validator("ground", mode="before")
    @classmethod
    def _named_or_ratio(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if cls is not F27 or value not in gusts.F27_GROUND:
            names = f", or one of: {', '.join(gusts.F27_GROUND)}" if cls is F27 else ""
            raise ValueError(f"give the ground stress over the mean as a plain number, such as -0.5{names}")
        return gusts.F27_GROUND[value]

    @property
    def is_history(self) -> bool:
        return True

    def cycles(self, section: float) -> Cycles:
        severity = self.gust if isinstance(self, F27) else "normal"
        return gusts.flight_block(self.kind, self.mean, self.seed, severity, self.ground, self.truncation)

    @property
    def assumptions(self) -> list[str]:
        drawn = assumed(
            "flights-drawn",
            "The {name} flights and their gusts are ordered at random from seed {seed}. They have the counts of "
            "Sönmez (1991): statistically the standard sequence, but not load for load.",
            name=gusts.NAMES[self.kind], seed=self.seed,
        )  # fmt: skip
        return [drawn, *super().assumptions]


class F27(_StandardFlights):
    kind: Literal["f27"] = "f27"
    gust: gusts.Severity = "normal"
    ground: GroundRatio = gusts.F27_GROUND["normal"]


class Twist(_StandardFlights):
    kind: Literal["twist"] = "twist"


class MiniTwist(_StandardFlights):
    kind: Literal["minitwist"] = "minitwist"


class _Random(SpectrumLoading):
    seed: Seed = 1

    @property
    def assumptions(self) -> list[str]:
        drawn = assumed("loads-drawn", "The random loads are one draw, from seed {seed}.", seed=self.seed)
        return [drawn, *super().assumptions]


class _RandomRanges(_Random):
    """Cycles of random range, about a steady `mean` or up from a steady `min`."""

    mean: Stress | None = None
    min: Stress | None = None
    length: Annotated[int, Field(ge=10, le=MAX_ROWS)] = 10_000
    truncation: Deviations = 3.0

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        if (self.mean is None) == (self.min is None):
            raise ValueError("give the stress that stays the same: mean, or else min")
        return self

    def _of_ranges(self, ranges: Floats) -> Cycles:
        minima = np.full(self.length, self.min) if self.mean is None else self.mean - ranges / 2
        return Cycles(minima + ranges, minima, np.ones(self.length))


class Rayleigh(_RandomRanges):
    kind: Literal["rayleigh"] = "rayleigh"
    dispersion: Strength
    least_range: Annotated[Stress, Field(ge=0)] = 0.0

    def cycles(self, section: float) -> Cycles:
        ranges = random_loads.rayleigh_ranges(self.length, self.dispersion, self.truncation, self.seed)
        return self._of_ranges(self.least_range + ranges)


class Gaussian(_RandomRanges):
    kind: Literal["gaussian"] = "gaussian"
    mean_range: Strength
    deviation: Strength

    def cycles(self, section: float) -> Cycles:
        return self._of_ranges(
            random_loads.gaussian_ranges(self.length, self.mean_range, self.deviation, self.truncation, self.seed)
        )


class GaussianProcess(_Random):
    kind: Literal["gaussian-process"] = "gaussian-process"
    mean: Stress
    rms: Strength
    bandwidth: Annotated[float, Field(ge=0.01, le=1)] = 1.0
    length: Annotated[int, Field(ge=1000, le=200_000)] = 10_000

    @property
    def is_history(self) -> bool:
        return True

    def cycles(self, section: float) -> Cycles:
        return random_loads.gaussian_process(self.length, self.mean, self.rms, self.bandwidth, self.seed)
