"""Growth under one steady load, tabled so that it can be read either way, and the strength that is left."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicHermiteSpline

from crackwake.arrays import Floats
from crackwake.errors import AnalysisError
from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.laws import RateLaw
from crackwake.loading.program import LoadProgram
from crackwake.shown_units import mm, mpa
from crackwake.statistics.strength import residual_strength

_POINTS = 4001


@dataclass(frozen=True, eq=False)
class SteadyGrowth:
    """Cycles against crack length (mm) in a part that is kept from breaking."""

    part: Part
    a: Floats
    cycles: Floats
    warnings: list[str]

    def length(self, cycles: ArrayLike) -> Floats:
        """NaN past the final length."""
        return np.interp(np.asarray(cycles), self.cycles, self.a, right=np.nan)

    def cycles_to(self, a: ArrayLike) -> Floats:
        return np.interp(np.asarray(a), self.a, self.cycles)

    def critical_cycles(self, peaks: Floats) -> Floats:
        """When each peak stress can first break the part; at the latest, at the final length."""
        strength = np.minimum.accumulate(residual_strength(self.part, self.a))
        return np.interp(peaks, np.minimum(strength, 1e300)[::-1], self.cycles[::-1])


def grow_steadily(
    part: Part, law: RateLaw, maximum: float, minimum: float, initial: float, final: float
) -> SteadyGrowth:
    unbreakable = replace(part, toughness=None, yield_stress=None)
    drive = Superposition(np.zeros_like, clipped=not law.uses_ratio)
    life = grow(unbreakable, LoadProgram.constant(maximum, minimum), drive, law, initial, final)
    if life.end != "final-length":
        raise AnalysisError(
            f"under a steady {mpa(minimum, maximum):.4g} the law ends in {life.end} at "
            f"{mm(life.final_crack_mm):.4g}, short of {mm(final):.4g}"
        )
    history, a = life.history, np.geomspace(initial, final, _POINTS)
    spline = CubicHermiteSpline(history["a_mm"], history["cycles"], 1 / history["rate_mm_per_cycle"])
    return SteadyGrowth(part, a, spline(a), life.warnings)
