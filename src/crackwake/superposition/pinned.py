"""K against load and crack length at a hole with a pin in contact."""

from dataclasses import dataclass

import numpy as np

from crackwake.arrays import Floats


@dataclass(frozen=True, eq=False)
class PinnedK:
    """K is linear in the gross stress between the knots, and goes on in a straight line past the end ones.

    Where K is negative the crack's faces overlap, as they do with no pin.

    Attributes
    ----------
    stresses
        The knots: rising gross stresses in MPa, one of which is zero.
    a
        Rising crack lengths in mm, from zero.
    opening, sliding
        K / sqrt(pi a) in MPa, with a row for each knot and a column for each length. Sliding has no sign.
    open_beta
        Beta with no pin, for each length. On a lug the stress then acts on its round end.
    x, stress
        Distances from the bore in mm, and for each knot the stress there on the crack's plane with no crack.
    pressure, von_mises
        For each knot with no crack, the highest contact pressure and von Mises stress round the bore, in MPa.
    """

    stresses: Floats
    a: Floats
    opening: Floats
    sliding: Floats
    open_beta: Floats
    x: Floats
    stress: Floats
    pressure: Floats
    von_mises: Floats

    @property
    def longest(self) -> float:
        return float(self.a[-1])

    @property
    def unloaded(self) -> int:
        """The index of the knot at zero."""
        return int(np.searchsorted(self.stresses, 0.0))

    def k(self, a: Floats) -> Floats:
        """The whole K in MPa sqrt(mm), with a row for each knot."""
        return np.array([np.interp(a, self.a, row) for row in self.opening]) * np.sqrt(np.pi * a)

    def k_at(self, stress: float, a: Floats) -> Floats:
        """The whole K at any gross stress."""
        upper = int(np.clip(np.searchsorted(self.stresses, stress), 1, len(self.stresses) - 1))
        (low, high), (k_low, k_high) = self.stresses[upper - 1 : upper + 1], self.k(a)[upper - 1 : upper + 1]
        return np.asarray(k_low + (k_high - k_low) * (stress - low) / (high - low))

    def open_k(self, a: Floats) -> Floats:
        """K per unit stress with no pin."""
        return np.interp(a, self.a, self.open_beta) * np.sqrt(np.pi * a)

    def hoop(self, x: Floats) -> Floats:
        """The stress on the crack's plane with no crack, in MPa, with a row for each knot."""
        return np.array([np.interp(x, self.x, row) for row in self.stress])
