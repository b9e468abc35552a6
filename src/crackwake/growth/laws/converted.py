"""A rate law moved to another measure of the range of K."""

from functools import cached_property

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.laws.base import Equation, RateLaw
from crackwake.growth.laws.paris import Paris

_RATIO_POINTS, _RANGE_POINTS = 301, 4000
RATIOS = np.linspace(-2.0, 1.0, _RATIO_POINTS)
_RANGES = np.geomspace(0.1, 1e4, _RANGE_POINTS)
_SLOWEST, _FASTEST = 1e-300, 1e3  # mm per cycle; they stand for no growth and for fracture
_STABLE = 0.99
"""Of the toughness: the original is read up to here."""


class Converted(RateLaw):
    """The law `original`, read at the stress ratio `ratio` and at `scale` times the range.

    A scale that varies is given as its values at each of `ranges`. With `open_shares`, which hold
    (Kmax - Kop) / Kmax at each of `RATIOS`, the open part of a cycle is taken as its range instead, and `scale`
    serves only to say where the original is extrapolated.

    The original's rise towards fracture stays a function of Kmax, so a wider open range is no fracture.
    """

    original: RateLaw
    ratio: float
    scale: float | tuple[float, ...]
    ranges: tuple[float, ...] = (1.0,)
    open_shares: tuple[float, ...] | None = None

    @property
    def uses_ratio(self) -> bool:
        return self.open_shares is not None

    @property
    def toughness(self) -> float:
        return self.original.toughness

    @property
    def fracture_exponent(self) -> float:
        return self.original.fracture_exponent

    def equation(self) -> Equation:
        constants = self._constants.copy()
        constants[-_RANGE_POINTS:] += np.log(self.multiplier)
        return Equation(_rate, constants)

    def warnings(self, k_range: Floats) -> list[str]:
        return self.original.all_warnings(self._original_range(k_range), np.full(len(k_range), self.ratio))

    def _original_range(self, k_range: Floats) -> Floats:
        return k_range * np.interp(np.log(k_range.clip(1e-300)), np.log(self.ranges), np.atleast_1d(self.scale))

    @cached_property
    def _constants(self) -> Floats:
        shares = np.array(self.open_shares) if self.open_shares else 1 - RATIOS
        k_range = _RANGES if self.open_shares else self._original_range(_RANGES)
        margin = 1 - k_range / (1 - self.ratio) / self.toughness
        stable = np.flatnonzero(margin > 1 - _STABLE)
        rates = self.original.rate(k_range[stable], np.full(len(stable), self.ratio))
        rates = np.log(np.clip(rates * margin[stable] ** self.fracture_exponent, _SLOWEST, _FASTEST))
        rates = np.append(rates, rates[-1] + (rates[-1] - rates[-2]) * np.arange(1, _RANGE_POINTS - stable[-1]))
        fracture = [self.toughness, self.fracture_exponent]
        return np.concatenate([fracture, RATIOS, shares, np.log(_RANGES), rates])


def rescaled(law: RateLaw, ratio: float, ranges: Floats, scales: Floats, **keys: object) -> RateLaw:
    """`law` at `ratio`, in a range that is 1 / `scales` of its own at each of `ranges`; `keys` describe that."""
    scale = float(np.mean(scales))
    if np.ptp(scales) > 0.005 * scale:
        converted = Converted(original=law, ratio=ratio, scale=tuple(scales), ranges=tuple(ranges))
    elif isinstance(law, Paris):  # it stays a power law, which some models need
        threshold = law.threshold and law.threshold / scale
        span = law.data_dK and (law.data_dK[0] / scale, law.data_dK[1] / scale)
        moved = {"C": law.C * scale**law.n, "threshold": threshold, "data_dK": span}
        unsaid = dict.fromkeys(("data_R", "effective", "data_opening", "data_specimen"))
        return law.model_copy(update=moved | unsaid | keys)
    else:
        converted = Converted(original=law, ratio=ratio, scale=scale)
    return converted.model_copy(update=keys)


def in_tension(law: RateLaw) -> RateLaw:
    """The law for a method that takes negative K as zero."""
    ratio = law.measured_ratio
    if not law.uses_ratio and ratio is not None and ratio < 0:
        # Its data count the compressive part of their range.
        law = rescaled(law, ratio, np.ones(1), np.array([1 - ratio]), data_R=ratio)
    return law.model_copy(update={"ratio_min": 0.0})


@kernel
def _rate(constants: Floats, k_range: float, ratio: float) -> float:
    ratios, shares = constants[2 : 2 + _RATIO_POINTS], constants[2 + _RATIO_POINTS :]
    ranges, rates = shares[_RATIO_POINTS:], constants[-_RANGE_POINTS:]
    held, k_max = np.maximum(ratio, ratios[0]), k_range / (1 - ratio)
    i = np.searchsorted(ratios[1:-1], held)
    share = shares[i] + (shares[i + 1] - shares[i]) * (held - ratios[i]) / (ratios[i + 1] - ratios[i])
    x = np.log(share * k_max)
    j = np.searchsorted(ranges[1 : _RANGE_POINTS - 1], x)
    stable = np.exp(rates[j] + (rates[j + 1] - rates[j]) * (x - ranges[j]) / (ranges[j + 1] - ranges[j]))
    return stable / (np.maximum(1 - k_max / constants[0], 0.0) ** constants[1] * (k_max < constants[0]))
