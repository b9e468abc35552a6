"""A spectrum and the rates of its cycles, as plain data. Importing this needs no FE library."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from crackwake.arrays import Floats
from crackwake.loading.program import Level, LoadProgram

FRACTURE_RATE = 1e3
"""In mm/cycle; it stands for a law's infinite rate."""
_RARE = 0.1
"""Of the damage. The mesh is sized for a peak and a valley that only this share passes."""


@dataclass(frozen=True, eq=False)
class PinLoads:
    """What a pin makes of the loads. The FE model's hole is open, and takes the stress that gives it the same K.

    `as_open` holds that stress by [one of the rising `stresses`, length of `Growth`], and `k` the open hole's K
    per unit stress.
    """

    stresses: Floats
    as_open: Floats
    k: Floats

    def cycles(self, step: int, maxima: Floats, minima: Floats) -> tuple[Floats, Floats, Floats]:
        """At one length: each cycle's peak, its least stress, and that to which its valley wedges it open."""
        column = self.as_open[:, step]
        turn = np.clip(self.stresses[column.argmin()], minima, maxima)
        high, least, wedged = (np.interp(each, self.stresses, column) for each in (maxima, turn, minima))
        return high, least, wedged


@dataclass(frozen=True, eq=False)
class Growth:
    """How real cycles grow the crack, and what ends its life, in mm and MPa.

    Attributes
    ----------
    ranges, peaks, log_rates
        The logarithm of the rate, with a row for each effective range of K and a column for each applied Kmax.
    a, k, net_stress
        From the initial to the final length, in short steps: K per unit stress, and the stress that yields the
        net section.
    least_rate
        A crack that grows no faster over a whole pass has arrested.
    """

    ranges: Floats
    peaks: Floats
    log_rates: Floats
    a: Floats
    k: Floats
    net_stress: Floats
    toughness: float
    least_rate: float
    max_cycles: int
    pin: PinLoads | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class RepeatedLoads(LoadProgram):
    """One pass, in rows that each rise `counts` times from a minimum to a maximum. Its one level sizes the mesh.

    Attributes
    ----------
    growth
        A run needs it. A case leaves it out until then, since reducing a measured law takes FE runs of its own.
    coarseness
        A peak or a valley is applied at once if it passes the tip's last ones by a share of the usual range:
        this number times the element over the reversed zone. So a finer mesh also tightens the rule.
        Minus infinity applies every cycle.
    """

    maxima: Floats
    minima: Floats
    counts: Floats
    growth: Growth | None = None
    coarseness: float = 0.4

    __eq__, __hash__ = object.__eq__, object.__hash__

    @classmethod
    def of(cls, maxima: Floats, minima: Floats, counts: Floats, start: float) -> Self:
        damage = counts * (maxima - minima.clip(0)).clip(0) ** 3
        high, low = (
            float(np.quantile(stresses, share, weights=damage, method="inverted_cdf"))
            for stresses, share in ((maxima, 1 - _RARE), (minima, _RARE))
        )
        return cls((Level(start, high, low),), maxima=maxima, minima=minima, counts=counts)

    @classmethod
    def equal(cls, level: Level) -> Self:
        return cls.of(np.array([level.maximum]), np.array([level.minimum]), np.ones(1), level.start)

    def usual_at(self, a: Floats) -> tuple[Floats, Floats]:
        """The usual peak and valley that the FE model takes at each crack length."""
        level, growth = self.levels[0], self.growth
        if not (growth and growth.pin):
            return np.full(len(a), level.maximum), np.full(len(a), level.minimum)
        usual = np.array([[level.maximum], [level.minimum]])
        high, low, wedged = np.hstack([growth.pin.cycles(step, *usual) for step in range(len(growth.a))])
        return np.interp(a, growth.a, np.maximum(high, wedged)), np.interp(a, growth.a, low)

    @property
    def eventful(self) -> bool:
        return bool(np.ptp(self.maxima) or np.ptp(self.minima))
