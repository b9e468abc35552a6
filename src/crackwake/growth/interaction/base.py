"""What an interaction model is given, and what it must supply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.compiled import kernel
from crackwake.growth.laws import RateLaw
from crackwake.growth.life import Part
from crackwake.notes import Note, assumed
from crackwake.superposition.stress import CrackPlaneStress
from crackwake.units import Parameters

type Step = Callable[[Floats, Floats, float, float, float, float, float], tuple[float, float, float]]
"""`step(state, constants, a, s_max, s_min, k, k_residual) -> (high, low, factor)`, once for every cycle.

The load rises from `s_min` to `s_max`, and K is `s * k + k_residual`. The law is read between the
effective K values `low` and `high`, and its rate is multiplied by `factor`. The step may change `state`.
"""


@dataclass(frozen=True, eq=False)
class Setting:
    """The part and one pass of its loading, in mm and MPa."""

    yield_stress: float | None
    thickness: float | None
    half_width: float
    maxima: Floats
    minima: Floats
    counts: Floats
    law: RateLaw
    centre_crack: bool = False
    part: Part | None = None
    residual: CrackPlaneStress | None = None
    path: tuple[float, float] | None = None
    """The initial and the final crack length."""
    through_at: float | None = None
    """For a tip that stands for a free front: its size when that front is through the thickness."""

    def need(self, name: str) -> float:
        """The "yield_stress" or the "thickness", for a model that cannot do without it."""
        if not (value := getattr(self, name)):
            table = "material" if name == "yield_stress" else "geometry"
            raise InputError(f"this interaction model sizes a plastic zone: give {table}.{name}")
        return float(value)


def plane_strain_note() -> Note:
    return assumed(
        "part-through-plane-strain",
        "Until the crack is through the thickness, this model takes its tips to be in plane strain. Such a "
        "front is more constrained than a sheet, so high loads retard it less. No test supports this.",
    )


class Compiled(NamedTuple):
    """A model ready to run. Each tip of the crack gets its own copy of `state`."""

    step: Step
    constants: Floats
    state: Floats


class Interaction(Parameters):
    """Base of the models. The fields of a model are its keys in a case file."""

    closure: ClassVar[bool] = False
    """If true, `low` is the opening K, and the law is reduced to the effective range."""
    remembers: ClassVar[bool] = True
    """If true, the order of the cycles matters, so they must be applied one by one.

    The step of a model that does not remember has no branches, so that it also takes arrays.
    """
    stationary: ClassVar[bool] = False
    """If true, the model rests on statistics of a repeating load, so a one-off event makes no sense."""
    steps_per_cycle: ClassVar[int] = 1

    def compile(self, setting: Setting) -> Compiled:
        """By default every cycle acts in full. Raises InputError if the setting does not suit the model."""
        return Compiled(_unchanged, np.array([1 / self.steps_per_cycle]), np.zeros(0))

    def place(self, state: Floats, part_through: bool, depth: bool) -> None:
        """Tell a tip's state, whose memory stays, that its crack is not through yet, and that it is a depth."""

    def cycles(self, setting: Setting) -> tuple[Floats, Floats, Floats]:
        """The maxima, minima and counts of the steps that make up one pass of the loading."""
        return setting.maxima, setting.minima, setting.counts

    def warnings(self, state: Floats) -> list[str]:
        """What a user should know, from the model's state at the end of a life."""
        return []

    def check(self, law: RateLaw) -> None:
        """Raise ValueError, with the reason, if the model makes no sense with this law."""
        if law.needs_opening and not self.closure:
            raise ValueError(
                'this law needs an opening stress: add a closure model, such as interaction = { kind = "corpus" }'
            )


class NoInteraction(Interaction):
    """Each cycle grows the crack as it would at constant amplitude."""

    kind: Literal["none"] = "none"

    remembers: ClassVar[bool] = False


@kernel
def _unchanged(
    state: Floats, constants: Floats, a: float, s_max: float, s_min: float, k: float, k_residual: float
) -> tuple[float, float, float]:
    return s_max * k + k_residual, s_min * k + k_residual, constants[0]
