"""The [loading] table."""

from typing import TYPE_CHECKING, Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from crackwake.cases.sections.drawn_spectra import F27, Gaussian, GaussianProcess, MiniTwist, Rayleigh, Twist
from crackwake.cases.sections.given_spectra import Blocks, Mission, PeaksAndValleys
from crackwake.cases.sections.kinds import by_kind, one_of
from crackwake.cases.sections.spectrum import BaseLoading, stress_per_newton
from crackwake.cases.sections.values import Size, Strength
from crackwake.growth.interaction.base import Interaction
from crackwake.loading.program import Excursion, Level, LoadProgram
from crackwake.shown_units import mm, mpa
from crackwake.units import Force, Parameters, Stress


class Event(Parameters):
    """Cycles applied once at a crack length, or with `lasting` a new level from there on."""

    at: Size
    max: Stress | None = None
    min: Stress | None = None
    cycles: Annotated[int, Field(ge=1, le=100)] = 1
    lasting: bool = False


class ConstantLoading(BaseLoading):
    kind: Literal["constant"] = "constant"
    max: Strength | None = None
    max_force: Annotated[Force, Field(gt=0)] | None = None
    R: Annotated[float, Field(ge=-10, lt=1)]
    events: tuple[Event, ...] = ()

    @model_validator(mode="after")
    def _one_maximum(self) -> Self:
        if (self.max is None) == (self.max_force is None):
            raise ValueError(f'give max, such as "{mpa(100):.3g}", or else max_force')
        return self

    def program(self, section: float, model: Interaction | None = None) -> LoadProgram:
        """`section` is the force that gives a unit stress. The loads are the same for any `model`."""
        maximum = self.factor * (self.max or (self.max_force or 0.0) * stress_per_newton(section))
        levels, excursions = [Level(0.0, maximum, self.R * maximum)], []
        for event in sorted(self.events, key=lambda event: (event.at, not event.lasting)):
            high = levels[-1].maximum if event.max is None else self.factor * event.max
            usual = self.R * high if event.lasting else levels[-1].minimum
            low = usual if event.min is None else self.factor * event.min
            if high <= np.maximum(low, 0.0):
                raise ValueError(f"loading.events: at {mm(event.at)}, max must be positive and above min")
            if event.lasting:
                levels.append(Level(event.at, high, low))
            else:
                excursions.append(Excursion(event.at, high, low, event.cycles))
        return LoadProgram(tuple(levels), tuple(excursions))


type AnyLoading = (
    ConstantLoading
    | Blocks
    | PeaksAndValleys
    | Mission
    | F27
    | Twist
    | MiniTwist
    | Rayleigh
    | Gaussian
    | GaussianProcess
)
_KINDS = by_kind(get_args(AnyLoading.__value__))

if TYPE_CHECKING:
    Loading = AnyLoading
else:
    Loading = one_of(_KINDS, "constant", f"give a table whose kind is one of: {', '.join(_KINDS)}")
