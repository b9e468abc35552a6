"""What the integrator asks of a part-through crack, and how a residual stress acts on one."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.k_solutions.tip_betas import TipBetas
from crackwake.notes import caution
from crackwake.parts import Specimen
from crackwake.superposition.ellipse import felt_at_tips

type Profile = Callable[[Floats], Floats]

NEVER = 1e30
"""A K that no load reaches. It is finite so that it has a slope."""


@dataclass(frozen=True, kw_only=True)
class Flaw(ABC):
    """A half or a quarter of an ellipse, in the specimen of the through crack that it becomes. All is in mm.

    `sizes` has a row for each tip that grows, and a column for each state of the crack. The first row is what a
    life calls the crack's length, and the last is its depth. `factor` multiplies the applied K, by that length.
    `own_k` gives the applied K from the sizes, in place of the solution's. A `gradient` is the stress that a unit
    load puts on the uncracked plane, in place of the remote load's.
    """

    specimen: Specimen
    thickness: float
    factor: Profile = np.ones_like
    own_k: TipBetas | None = None
    gradient: Profile | None = None

    name: ClassVar[str]
    source: ClassVar[str]
    holds: ClassVar[str]
    tips: ClassVar[tuple[str, ...]] = ("surface", "depth")
    """What results call each row of `sizes`."""
    through_solution: ClassVar[str] = "secant"
    """The usual K solution after break-through."""

    @abstractmethod
    def start(self, initial: float) -> Floats:
        """The size of each tip, for a crack of this initial length."""

    @abstractmethod
    def plain_k(self, sizes: Floats) -> Floats:
        """K per unit remote stress at each tip, without `factor`."""

    @abstractmethod
    def half_length(self, sizes: Floats) -> Floats:
        """The ellipse's half axis along the surface."""

    @abstractmethod
    def ranges(self, sizes: Floats) -> list[tuple[str, Floats, float, float]]:
        """The name and the values of each ratio that bounds the solution, and its lowest and highest."""

    def k(self, sizes: Floats) -> Floats:
        if self.own_k:
            return self.own_k(sizes) * self.factor(sizes[0])
        return (self.k_residual(self.gradient, sizes) if self.gradient else self.plain_k(sizes)) * self.factor(
            sizes[0]
        )

    def effective(self, stress: Floats) -> Floats:
        """The stress to which K is proportional."""
        return stress

    def breaking_k(self, depth: Floats) -> Floats:
        """The K that turns the flaw into a through crack before its depth is the thickness."""
        return np.full(len(depth), NEVER)

    def length_when_through(self, sizes: Floats) -> Floats:
        return self.half_length(sizes)

    def felt_lengths(self, sizes: Floats) -> Floats:
        """For each tip, the length of the through crack that feels a pin in the hole as that tip does."""
        return self.half_length(sizes) + 0 * sizes

    def uncracked_stress(self, x: Floats) -> Floats:
        """The stress that a unit remote stress puts on the crack's plane."""
        return np.ones_like(x)

    def k_residual(self, stress: Profile, sizes: Floats) -> Floats:
        """K of a stress that varies along the surface, and with depth if it is a `ThroughProfile`.

        It is the K of the remote load, times the ratio of the two stresses' weighted means over the crack. So
        it is as good as the K solution for a stress of the remote load's shape, and an estimate otherwise.
        """
        half_length = self.half_length(sizes)[:, None]
        along, weights = _line_weights(sizes[-1][:, None] / half_length)
        x, weights = along * half_length, weights[-len(sizes) :]
        felt = felt_at_tips(stress, along, half_length[:, 0], sizes[-1])[-len(sizes) :]
        return self.plain_k(sizes) * (weights * felt).sum(2) / (weights * self.uncracked_stress(x)).sum(2)

    def equal_area(self, sizes: Floats) -> Floats:
        """The length of the through crack that takes as much of the section."""
        length = np.pi / 4 * self.half_length(sizes) * sizes[-1] / self.thickness
        return np.minimum(length, 0.999 * self.specimen.ligament)

    def warnings(self, sizes: Floats) -> list[str]:
        if self.own_k:
            return self.own_k.warnings(sizes)
        notes: list[str] = []
        for ratio, values, lowest, highest in self.ranges(sizes):
            worst = values.max() if values.max() > highest * 1.001 else values.min()
            if not lowest / 1.001 <= worst <= highest * 1.001:
                holds = f'"{self.name}" holds for {ratio} from {lowest:g} to {highest:g}'
                notes.append(
                    caution(
                        "k-shape",
                        "The K solution {holds}, and this crack's is {worst:.3g}.",
                        holds=holds,
                        worst=worst,
                    )
                )
        return notes


def _line_weights(aspect: Floats) -> tuple[Floats, Floats]:
    """Points along the half length, and their weights for the surface tip and for the deepest point.

    A unit force at elliptical radius p, a distance l from the tip, adds sqrt(1 - p^2) / l^2 to K. That is exact
    for a buried circle and for a through crack. Here it is summed over the depth, in closed form.
    """
    x, gauss = _points()
    skew = (1 + x) / (1 - x)
    surface = np.sqrt(1 + aspect**2 * skew) + np.sqrt(1 + aspect**2 / skew) - 2
    offset = x / aspect
    deepest = np.sqrt(x**2 - offset**2 + 2j * offset).imag / offset - 1
    return x, np.array([surface, deepest]) * gauss


@cache
def _points() -> tuple[Floats, Floats]:
    """Gauss points on 0 to 1, crowded so that they take an inverse root at either end."""
    points, weights = np.polynomial.legendre.leggauss(64)
    angle = np.pi / 4 * (1 + points)
    return np.sin(angle) ** 2, weights * np.sin(2 * angle)
