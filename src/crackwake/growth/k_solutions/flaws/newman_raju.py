"""Newman and Raju's surface crack and corner cracks at a hole, under tension and bending (NASA TM 85793, 1984).

The crack's length is c, along the surface, and its depth is a. Each grows by the K at its own end of the front:
K = (S + H S_b) sqrt(pi a / Q) F, at the angle 0 for c and at 90 degrees for a.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.polynomial.polynomial import polyval

from crackwake.arrays import Floats
from crackwake.growth.k_solutions.flaws.base import Flaw, Profile
from crackwake.notes import unsafe
from crackwake.parts.formulas import width_term
from crackwake.parts.hole_two_cracks import TWO_CRACKS_AT_HOLE

_SHALLOW = 0.6
"""Of a/c."""
_AT_SURFACE = np.array([[1.0], [0.0]])
_AT_DEPTH = 1 - _AT_SURFACE
_ALONG_HOLE = np.cos(0.85 * np.pi / 2 * _AT_DEPTH)
_BENDING_AT_HOLE = np.array(
    [
        [[-0.43, -0.74, -0.84], [1.25, -1.19, 4.39], [-1.94, 4.22, -5.51]],
        [[-1.5, -0.04, -1.73], [1.71, -3.17, 6.84], [-1.28, 2.71, -5.22]],
    ]
)
"""G[tip, power of a/t from the first], in rising powers of a/c up to 1."""
_TALL_BENDING_AT_HOLE = np.array(
    [[[-2.07, 0.06], [4.35, 0.16], [-2.93, -0.3]], [[-3.64, 0.37], [5.87, -0.49], [-4.32, 0.53]]]
)
"""The same past a/c = 1, in rising powers of c/a."""


@dataclass(frozen=True, kw_only=True)
class SurfaceCrack(Flaw):
    """Half an ellipse in the middle of one face, `depth` deep at first.

    F = (M1 + M2 (a/t)^2 + M3 (a/t)^4) g f f_w. It becomes a through crack of the same length when its depth is
    the thickness. `bending` is the bending stress at the cracked face over the remote stress.
    """

    depth: float
    bending: float = 0.0

    name: ClassVar[str] = "newman-raju"
    source: ClassVar[str] = (
        "Newman and Raju (1984), NASA TM 85793, checked against easigrow and N. Smith's AE 737 course notes"
    )
    holds: ClassVar[str] = "a/c 0.2 to 2, c under half the ligament"

    def start(self, initial: float) -> Floats:
        return np.array([initial, self.depth])

    def half_length(self, sizes: Floats) -> Floats:
        return sizes[0]

    def plain_k(self, sizes: Floats) -> Floats:
        length, depth = sizes
        share = depth / self.thickness
        # Each of these is 1 on the other's side of a circle, so that one expression serves both sides.
        flat, tall = np.minimum(depth / length, 1.0), np.minimum(length / depth, 1.0)
        m1, m2, m3 = np.where(
            depth <= length,
            [1.13 - 0.09 * flat, 0.89 / (0.2 + flat) - 0.54, 0.5 - 1 / (0.65 + flat) + 14 * (1 - flat) ** 24],
            [np.sqrt(tall) * (1 + 0.04 * tall), 0.2 * tall**4, -0.11 * tall**4],
        )
        free_surface = 1 + (0.1 + 0.35 * tall * share**2) * _AT_SURFACE
        angular = np.sqrt([flat, tall])
        shape = 1 + 1.464 * (flat * tall) ** 1.65
        front = (m1 + m2 * share**2 + m3 * share**4) * free_surface * angular
        return np.sqrt(np.pi * depth / shape) * front * self._edges(length, share)

    def k(self, sizes: Floats) -> Floats:
        # Where H is negative, a reversed load would open that tip: so bending is never taken as a relief.
        bending = self.bending * self.bending_factor(sizes).clip(0) if self.bending else 0.0
        return super().k(sizes) * (self._pin_factor(sizes[0]) + bending)

    def bending_factor(self, sizes: Floats) -> Floats:
        """H at each tip: the K of a bending stress over that of an equal tension."""
        length, depth = sizes
        share, ratio = depth / self.thickness, np.minimum(depth / length, length / depth)
        flat = [
            [-0.34 - 0.11 * ratio, 0 * ratio],
            [-1.22 - 0.12 * ratio, polyval(ratio**0.75, (0.55, -1.05, 0.47))],
        ]
        tall = [
            [-0.04 - 0.41 * ratio, polyval(ratio**0.75, (0.55, -1.93, 1.38))],
            [-2.11 + 0.77 * ratio, polyval(ratio**0.75, (0.55, -0.72, 0.14))],
        ]
        g = np.where(depth <= length, flat, tall)
        return 1 + share * (g[:, 0] + share * g[:, 1])

    def _edges(self, length: Floats, depth_share: Floats) -> Floats:
        return width_term(self.specimen, length, depth_share)

    def _pin_factor(self, length: Floats) -> Floats | float:
        return 1.0

    def ranges(self, sizes: Floats) -> list[tuple[str, Floats, float, float]]:
        reach = (self.specimen.hole_radius + sizes[0]) / self.specimen.near_edge
        edge = "edge distance" if self.specimen.edge_distance else "half width"
        tip = "(hole radius + crack length)" if self.specimen.hole_radius else "crack length"
        return [("a/c", sizes[1] / sizes[0], 0.2, 2.0), (f"{tip} / {edge}", reach, 0.0, 0.5)]


@dataclass(frozen=True, kw_only=True)
class CornerCrack(SurfaceCrack):
    """A quarter of an ellipse at one side of a hole, or at both. F is the surface crack's times g2 g3 g4.

    The K of one crack is that of two times sqrt((4/pi + ac/2tr) / (4/pi + ac/tr)).

    Attributes
    ----------
    edge
        At an off-centre hole, a through crack's K over that in a wide plate. It takes the place of f_w, and is
        read at c sqrt(a/t), as f_w weighs a shallow crack.
    pin
        A through crack's K with the pin load, over that at the open hole. Each tip reads it at the length at
        which g2 reads the hole's own effect: c at the surface, and c cos(0.85 * 90 degrees) on the bore.
    """

    edge: Profile | None = None
    pin: Profile = np.ones_like

    source: ClassVar[str] = (
        "Newman and Raju (1984), NASA TM 85793, checked against N. Smith's AE 737 course notes"
    )
    holds: ClassVar[str] = "a/c 0.2 to 2, r/t 0.5 to 2, r + c under half the half width"
    through_solution: ClassVar[str] = "newman"

    def plain_k(self, sizes: Floats) -> Floats:
        length, depth = sizes
        radius, share, aspect = self.specimen.hole_radius, depth / self.thickness, depth / length
        near = 1 / (1 + length / radius * _ALONG_HOLE)
        g2 = np.polyval(TWO_CRACKS_AT_HOLE[::-1], near) / (1 + 0.13 * near**2)
        g3 = np.where(aspect <= 1, 1 + 0.04 * aspect, 1.13 - 0.09 / aspect)
        g3 = g3 * (1 + 0.1 * _AT_DEPTH) * (0.85 + 0.15 * share**0.25)
        g4 = 1 - 0.7 * (1 - share) * (aspect - 0.2) * np.maximum(1 - aspect, 0.0)
        k = super().plain_k(sizes) * g2 * g3 * g4
        if len(self.specimen.tips) == 1:
            area = share * length / radius
            return k * np.sqrt((4 / np.pi + area / 2) / (4 / np.pi + area))
        return k

    def bending_factor(self, sizes: Floats) -> Floats:
        length, depth = sizes
        share, flat, tall = depth / self.thickness, _BENDING_AT_HOLE, _TALL_BENDING_AT_HOLE
        g = np.where(depth <= length, polyval(depth / length, flat.T), polyval(length / depth, tall.T))
        return 1 + share * (g[0] + share * (g[1] + share * g[2]))

    def _edges(self, length: Floats, depth_share: Floats) -> Floats:
        return self.edge(length * np.sqrt(depth_share)) if self.edge else super()._edges(length, depth_share)

    def _pin_factor(self, length: Floats) -> Floats:
        return self.pin(length * _ALONG_HOLE)

    def felt_lengths(self, sizes: Floats) -> Floats:
        return sizes[0] * _ALONG_HOLE

    def uncracked_stress(self, x: Floats) -> Floats:
        """Kirsch's, with the part of f_w that the hole alone causes."""
        radius = self.specimen.hole_radius
        near = (radius / (radius + x)) ** 2
        return (1 + 0.5 * near + 1.5 * near**2) * self._edges(np.zeros(1), np.zeros(1))

    def warnings(self, sizes: Floats) -> list[str]:
        if self.own_k or (aspect := float((sizes[1] / sizes[0]).min())) >= _SHALLOW:
            return super().warnings(sizes)
        low = unsafe(
            "shallow-corner-crack",
            "Newman and Raju's K is about 7% low at the bore of a long, shallow corner crack. This one has an "
            'a/c of {aspect:.2g}, so it may deepen faster. Check the life with geometry.k_solution = "fe-3d".',
            aspect=aspect,
        )
        return [*super().warnings(sizes), low]

    def ranges(self, sizes: Floats) -> list[tuple[str, Floats, float, float]]:
        return [*super().ranges(sizes), ("r/t", np.array([self.specimen.hole_radius / self.thickness]), 0.5, 2.0)]
