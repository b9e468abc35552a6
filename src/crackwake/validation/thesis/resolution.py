"""Whether a fine run has earned the word "converged"."""

from dataclasses import dataclass
from math import inf

import numpy as np

from crackwake.analysis.result import Result
from crackwake.growth.life import Life
from crackwake.studies.converge.estimates import SETTLING_LENGTH
from crackwake.validation.prose import prose
from crackwake.validation.thesis.measures import fe_of, finite_life, opening_gap
from crackwake.validation.thesis.rules import SAME_OPENING
from crackwake.validation.thesis.runs import LAST_CONTACT

_SAME_LIFE, _ZONE_ELEMENTS, _RESOLVED_SHARE = 0.1, 2, 0.95
CRITERION = prose(
    f"A fine run counts as converged if elements twice the size move its opening stress by at most "
    f"{SAME_OPENING} after {{{SETTLING_LENGTH} mm}} of growth, and each of its lives by at most "
    f"{_SAME_LIFE:.0%}; and if its reversed plastic zone spans {_ZONE_ELEMENTS} or more elements in "
    f"{_RESOLVED_SHARE:.0%} of the advances, since two meshes that both miss the zone can agree. The life by "
    "last contact is left out, and is not converged: the last node to part nears the tip with each refinement."
)


@dataclass(frozen=True)
class Resolution:
    """Each change is the largest that the coarser mesh makes."""

    opening_change: float
    life_change: float
    resolved_share: float

    @property
    def converged(self) -> bool:
        return (
            self.opening_change <= SAME_OPENING
            and self.life_change <= _SAME_LIFE
            and self.resolved_share >= _RESOLVED_SHARE
        )


def resolution(fine: Result, coarser: Result) -> Resolution:
    # The first position is the blunt notch, which has no crack-tip zone yet.
    zones = np.array(fe_of(fine).opening["reversed_zone_elements"][1:])
    judged = {name: life for name, life in fine.predictions.items() if name != LAST_CONTACT}
    return Resolution(
        float(np.abs(opening_gap(fine, coarser, SETTLING_LENGTH)[1]).max()),
        max(_change(life, coarser.predictions[name]) for name, life in judged.items()),
        float(np.mean(zones >= _ZONE_ELEMENTS)),
    )


def _change(fine: Life, coarser: Life) -> float:
    """Zero if the crack stops on both meshes, and infinite if it stops on one."""
    life, other = finite_life(fine), finite_life(coarser)
    return abs(other / life - 1) if life and other else inf if life or other else 0.0
