"""Weight functions: the K that a stress on the crack faces causes."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval

from crackwake.arrays import Floats
from crackwake.superposition.stress import CrackPlaneStress

DEGREE = 8
_GAUSS = leggauss(DEGREE + 2)
_CUT_SAMPLES = 64


@dataclass(frozen=True, eq=False)
class WeightFunction:
    """K(a) = integral of stress(x) m(x, a) dx over the crack, in MPa sqrt(mm), with

        m(x, a) = sqrt(2 / (pi (a - x))) * sum_j coefficients[a, j] s^j,   s = (a - x) / (a - mouth).

    The first coefficient is 1, so the tip's inverse root is exact. Where a specimen has two tips, m is
    for the same stress on both cracks. Coefficients are linear in `a` between the tabled lengths, and
    keep their end values outside.

    Attributes
    ----------
    a
        Rising crack lengths in mm; the last is the end of the valid range.
    coefficients
        One row of DEGREE + 1 for each length.
    beta
        K / (S sqrt(pi a)) under the specimen's own load, for each length.
    mouth
        Where the crack faces begin.
    pin
        At a hole, two rows of beta for a pin that takes the whole force: with the plate in tension, and per unit
        of compression, when the pin bears on the other half of the bore.
    cut_x, cut
        Where the hole's other ligament is cut through: rising distances from the bore along that cut, and for
        each length the beta of a unit force on its faces at each of them.
    """

    a: Floats
    coefficients: Floats
    beta: Floats
    mouth: float = 0.0
    pin: Floats | None = None
    cut_x: Floats | None = None
    cut: Floats | None = None

    def __call__(self, x: Floats, a: float) -> Floats:
        """m(x, a) at points behind the tip."""
        return np.sqrt(2 / (np.pi * (a - x))) * self._regular_part(a - x, a)

    def k_per_unit_stress(self, a: Floats | float) -> Floats:
        return np.interp(a, self.a, self.beta) * np.sqrt(np.pi * a)

    def k_of_stress(self, stress: CrackPlaneStress, crack_lengths: Floats) -> Floats:
        """K at each crack length, exact for a stress that is linear between its points."""
        points, weights = _GAUSS
        k = np.zeros(len(crack_lengths))
        for index, a in enumerate(crack_lengths):
            # In the root of the distance to the tip, each piece of the integrand is a polynomial.
            knots = np.sqrt(a - np.unique(np.clip(stress.x, self.mouth, a)))
            half_span = (knots[:-1] - knots[1:])[:, None] / 2
            distance = (knots[1:, None] + half_span * (1 + points)) ** 2
            integrand = stress(a - distance) * self._regular_part(distance, a)
            k[index] = np.sqrt(8 / np.pi) * np.sum(integrand * half_span * weights)
        return k

    def k_of_cut(self, stress: Callable[[Floats], Floats], crack_lengths: Floats) -> Floats:
        """K of the stress that a severed ligament held before it was cut, by distance from the bore."""
        if self.cut is None or self.cut_x is None:
            return np.zeros(len(crack_lengths))
        steps = np.diff(self.cut_x)
        share = (np.arange(_CUT_SAMPLES) + 0.5) / _CUT_SAMPLES
        sampled = stress((self.cut_x[:-1, None] + np.outer(steps, share)).ravel()).reshape(len(steps), -1)
        forces = sampled * steps[:, None] / _CUT_SAMPLES
        beta = self.cut[:, :-1] @ (forces @ (1 - share)) + self.cut[:, 1:] @ (forces @ share)
        return np.interp(crack_lengths, self.a, beta) * np.sqrt(np.pi * crack_lengths)

    def scaled(self, factor: float) -> "WeightFunction":
        """That of the same shape, so many times as large."""
        larger = replace(self, a=factor * self.a, mouth=factor * self.mouth)
        if self.cut is None or self.cut_x is None:
            return larger
        return replace(larger, cut_x=factor * self.cut_x, cut=self.cut / factor)

    def _regular_part(self, distance: Floats, a: float) -> Floats:
        coefficients = [np.interp(a, self.a, column) for column in self.coefficients.T]
        return polyval(distance / (a - self.mouth), coefficients)


def fit_coefficients(s: Floats, regular_part: Floats) -> Floats:
    """One row of a weight function's table, from samples of m sqrt(pi (a - x) / 2) against s.

    Several columns of samples give as many columns of coefficients.
    """
    powers = s[:, None] ** np.arange(1, DEGREE + 1)
    return np.insert(np.linalg.lstsq(powers, regular_part - 1)[0], 0, 1.0, axis=0)
