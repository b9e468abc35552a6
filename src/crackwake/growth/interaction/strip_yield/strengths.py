"""The stresses at which the recommended model's bars yield.

A plate is constrained near the tip alone, in tension and in compression, and a stretched bar is weak in
compression (Bauschinger's effect). So a small zone is more constrained than an overload's, and a hump is crushed
once the tip has left it behind.
"""

import math
from typing import NamedTuple

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.interaction.strip_yield.bars import EDGE, LENGTH, LOWER, UPPER

TIP_STRAIN = 0.05
"""The bars' flow stress is the material's at this plastic strain."""


class Strengths(NamedTuple):
    """Stresses are over the flow stress, and distances over the thickness.

    Attributes
    ----------
    tension, compression
        What the tip adds to a bar's strength, by constraint and strain. Each is halved at its `_reach`.
    stretched
        The strength in compression of a stretched bar, far from the tip. Any other bar has 1.
    """

    tension: float
    tension_reach: float
    compression: float
    compression_reach: float
    stretched: float


STRENGTHS = Strengths(4.62, 0.0104, 1.19, 0.0995, 0.143)
"""Fitted to opening curves of the FE model, and to no test. `scripts/bar_strengths.py` writes this line."""


@kernel
def set_strengths(bars: Floats, count: int, tip: int, flow: float, strengths: Floats, thickness: float) -> None:
    """Fill in the bars' limits, from `Strengths`."""
    edges, pulled, pushed = bars[EDGE], strengths[1] * thickness, strengths[3] * thickness
    for bar in range(count):
        width = edges[bar + 1] - edges[bar]
        near = edges[bar] - edges[tip] if bar >= tip else edges[tip] - edges[bar + 1]
        far_away = strengths[4] if bars[LENGTH, bar] > 0 else 1.0
        bars[LOWER, bar] = -flow * (far_away + strengths[2] * _share(near, width, pushed))
        bars[UPPER, bar] = flow * (1 + strengths[0] * _share(near, width, pulled)) if bar >= tip else 0.0


@kernel
def _share(near: float, width: float, reach: float) -> float:
    """The mean of 1 / (1 + distance / reach) over a bar, which may be wider than the reach."""
    return reach / width * math.log(1 + width / (reach + near))
