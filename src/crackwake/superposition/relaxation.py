"""How much a load changes a residual stress by yielding it, from the weight function alone."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from crackwake.arrays import Floats
from crackwake.superposition.weight import WeightFunction

_POINTS = 120
_GAUSS = leggauss(4)


@dataclass(frozen=True, eq=False)
class Ligament:
    """Points along the uncracked plane. A stress has a row for each, and a column for each depth.

    `to_stress` and `to_mean` are inverse matrices. The second turns a stress into the K of a through crack to
    each point, over `k_of_unit`, the K of a stress of 1.
    """

    x: Floats
    k_of_unit: Floats
    to_mean: Floats
    to_stress: Floats

    def stress_of(self, k: Floats) -> Floats:
        """The stress in the uncracked part, under a load that gives this K at each point but the first."""
        mean = k / self.k_of_unit[1:]
        return self.to_stress @ np.append(mean[0], mean)

    def without_credit(self, change: Floats) -> Floats:
        """The change of stress whose K is that of `change` where that is positive, and zero elsewhere."""
        return self.to_stress @ (self.to_mean @ change).clip(0)

    def shed(self, room: Floats) -> Floats:
        """The change of least elastic energy that is nowhere over `room`: a strip of the plane yields in tension.

        That energy is the integral of K^2 over the crack's length. The unknowns are the plastic stretches.
        """
        change = np.zeros_like(room)
        if (room >= 0).all():
            return change

        from scipy.optimize import nnls

        weights = np.maximum(self.k_of_unit, self.k_of_unit[1] / 2) * np.gradient(self.x) ** 0.5
        inverse = self.to_stress / weights
        sizes = np.linalg.norm(inverse, axis=1)
        for column in np.flatnonzero(room.min(axis=0) < 0):
            stretches = nnls(inverse.T / sizes, -weights * (self.to_mean @ room[:, column]), maxiter=50 * _POINTS)
            change[:, column] = -inverse @ (inverse.T @ (stretches[0] / sizes))
        return change


@lru_cache(maxsize=8)
def ligament(weight: WeightFunction, near: float, end: float) -> Ligament:
    """Up to `end`, with points that are evenly spaced within `near` of the mouth and spread out beyond."""
    x = weight.mouth + near * np.expm1(np.linspace(0, np.log1p((end - weight.mouth) / near), _POINTS))
    k = np.zeros((_POINTS, _POINTS))
    for tip in range(1, _POINTS):
        # In the root of the distance to the tip, each piece of the integrand is smooth.
        ends = np.sqrt(x[tip] - x[: tip + 1, None])
        roots = ends[1:] + (ends[:-1] - ends[1:]) * (1 + _GAUSS[0]) / 2
        parts = weight(x[tip] - roots**2, x[tip]) * roots * (ends[:-1] - ends[1:]) * _GAUSS[1]
        share = (roots**2 - ends[1:] ** 2) / np.diff(x[: tip + 1])[:, None]
        k[tip, :tip] += (parts * share).sum(axis=1)
        k[tip, 1 : tip + 1] += (parts * (1 - share)).sum(axis=1)
    k_of_unit = k.sum(axis=1)
    to_mean = np.vstack([np.eye(1, _POINTS), k[1:] / k_of_unit[1:, None]])
    return Ligament(x, k_of_unit, to_mean, np.linalg.inv(to_mean))


def radial_stress(x: Floats, hoop: Floats, radius: float) -> Floats:
    """The stress along the plane that balances a `hoop` stress which is the same all round a hole."""
    force = np.cumsum(np.diff(x)[:, None] * (hoop[1:] + hoop[:-1]) / 2, axis=0)
    return np.vstack([np.zeros_like(hoop[:1]), force / (radius + x[1:, None])])
