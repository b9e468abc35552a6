"""What the kinds of [loading] share: a factor on every stress, and for spectra the way they are counted."""

import math
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from crackwake.errors import InputError
from crackwake.growth.interaction.base import Interaction
from crackwake.growth.interaction.zones import RatioShift
from crackwake.loading.counting import Counting, recount
from crackwake.loading.cycles import Cycles
from crackwake.loading.gusts import NAMES
from crackwake.notes import assumed
from crackwake.shown_units import mpa
from crackwake.units import Parameters

Seed = Annotated[int, Field(ge=0)]

_HIGHEST_STRESS = 1e5
"""In MPa: far past any material, so a sign of a wrong unit."""
_FEWEST_CYCLES = 1e-6
_COUNTED = {
    "rainflow": "Cycles are counted by rainflow (ASTM E1049) round the repeating spectrum, each at its peak.",
    "rise": "Each rise from a valley to the next peak is a cycle.",
    "half-cycle": "Each rise and each fall is half a cycle.",
    None: "Each rise to a peak is a cycle for a model that follows the valleys in order. For any other, cycles "
    "are counted by rainflow (ASTM E1049) round the repeating spectrum, each at its peak.",
}


class BaseLoading(Parameters):
    factor: Annotated[float, Field(gt=0, le=1000)] = 1.0
    bearing_ratio: Annotated[float, Field(ge=0)] | None = None
    bending_ratio: Annotated[float, Field(ge=0, le=1000)] | None = None

    @property
    def assumptions(self) -> list[str]:
        note = assumed("load-factor", "Every applied stress is multiplied by {factor:g}.", factor=self.factor)
        return [] if self.factor == 1 else [note]

    def files(self) -> list[Path]:
        """The files that the loads are read from."""
        return []


class SpectrumLoading(BaseLoading):
    """A pass of loads that repeats until the life ends."""

    counting: Counting | None = None

    @property
    def is_history(self) -> bool:
        """If true the loads are peaks and valleys still to be counted; if false they are cycles already."""
        return False

    def cycles(self, section: float) -> Cycles:
        """One pass by its rises, before the factor."""
        raise NotImplementedError

    def program(self, section: float, model: Interaction | None = None) -> Cycles:
        """One pass, counted for an interaction model; without one, the loads as they are applied.

        `section` is the force that gives a unit stress.
        """
        try:
            with np.errstate(over="ignore"):
                cycles = self.cycles(section).scaled(self.factor)
            if not np.any(cycles.maxima > np.maximum(cycles.minima, 0.0)):
                raise InputError("no cycle rises into tension, so no crack can grow; check the signs")
            if (largest := max(cycles.maxima.max(), -cycles.minima.min())) > _HIGHEST_STRESS:
                raise InputError(f"a stress of {mpa(largest):.3g} is past any material; check the unit or scale")
            if cycles.total < _FEWEST_CYCLES:
                raise InputError(
                    f"one pass is only {cycles.total:.3g} cycles; multiply every count, and any flights, by one "
                    "number, so that it is a cycle or more"
                )
            return recount(cycles, self.counting_for(model)) if model else cycles
        except InputError as error:
            raise InputError(f"loading: {error}") from None

    def counting_for(self, model: Interaction) -> Counting:
        """Rainflow pairs a peak with a valley from another time, which a model that follows them cannot take."""
        kind = dict(model).get("kind")
        if (model.closure and model.remembers) or model.steps_per_cycle > 1:
            if self.counting not in (None, "rise"):
                raise InputError(
                    f'the model "{kind}" follows every peak and valley in order, and counting = '
                    f'"{self.counting}" would change them; remove counting'
                )
            return "rise"
        # The shut-off models were published for gust spectra by rises, and no gust is a small reversal.
        published = isinstance(model, RatioShift) and dict(self).get("kind") in NAMES
        return self.counting or ("rainflow" if self.is_history and not published else "rise")

    @property
    def assumptions(self) -> list[str]:
        counted = _COUNTED[self.counting] if self.counting or self.is_history else "Its cycles apply as given."
        note = assumed("spectrum-repeats", "The spectrum repeats until the life ends. {counted}", counted=counted)
        return [*super().assumptions, note]


def stress_per_newton(section: float) -> float:
    if math.isnan(section):
        raise InputError("a force needs geometry.thickness and a width; add them, or give stresses")
    return 1 / section
