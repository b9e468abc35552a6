"""Irwin's surface flaw, as CRACKS and AKYUREK-I grow it."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.k_solutions.flaws.base import Flaw

_DEPTHS = np.linspace(0.0, 1.0, 11)
_SHAPES = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5])
_MAGNIFICATION = np.array(
    [
        [1.00, 1.01, 1.03, 1.06, 1.12, 1.22, 1.34, 1.48, 1.64, 1.77, 1.84],
        [1.00, 1.01, 1.03, 1.06, 1.12, 1.18, 1.30, 1.42, 1.57, 1.68, 1.75],
        [1.00, 1.01, 1.02, 1.04, 1.08, 1.14, 1.22, 1.31, 1.41, 1.50, 1.59],
        [1.00, 1.01, 1.02, 1.03, 1.05, 1.08, 1.13, 1.20, 1.26, 1.32, 1.38],
        [1.00, 1.01, 1.01, 1.02, 1.02, 1.03, 1.06, 1.08, 1.13, 1.18, 1.22],
        [1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.01, 1.02, 1.04, 1.08, 1.10],
    ]
)
"""Mk (Engle 1970, block TIFANY): a row for each a/2c of _SHAPES, and a column for each a/t of _DEPTHS."""


@dataclass(frozen=True, kw_only=True)
class IrwinFlaw(Flaw):
    """K = surface_factor Mk S sqrt(pi a / Q) at the deepest point, with Q = Phi^2 - 0.212 (S / yield)^2.

    The crack's length is its depth a, and `aspect`, a/c, is at most 1 and never changes. The flaw becomes a
    through crack when its plastic zone, (K / yield)^2 / 2 pi, reaches the back face. That crack's half length
    is c, or with `through_length` = "depth" it is a.
    """

    aspect: float
    yield_stress: float
    surface_factor: float = 1.1
    through_length: Literal["half-length", "depth"] = "half-length"

    name: ClassVar[str] = "irwin"
    source: ClassVar[str] = "Irwin's flaw with Q and Mk: Engle (1970), equations 11 to 17"
    holds: ClassVar[str] = "a/2c 0.05 to 0.5, c under half the ligament"
    tips: ClassVar[tuple[str, ...]] = ("depth",)

    def start(self, initial: float) -> Floats:
        return np.array([initial])

    def plain_k(self, sizes: Floats) -> Floats:
        magnification = _parabolic(_DEPTHS, self._magnifications, sizes / self.thickness)
        return self.surface_factor * magnification * np.sqrt(np.pi * sizes) / self._phi

    def half_length(self, sizes: Floats) -> Floats:
        return sizes[0] / self.aspect

    def effective(self, stress: Floats) -> Floats:
        # Compression opens no plastic zone, and past yield the correction has no meaning.
        return stress / np.sqrt(1 - 0.212 * (np.clip(stress / self.yield_stress, 0.0, 1.0) / self._phi) ** 2)

    def breaking_k(self, depth: Floats) -> Floats:
        return self.yield_stress * np.sqrt(2 * np.pi * np.maximum(self.thickness - depth, 0.0))

    def length_when_through(self, sizes: Floats) -> Floats:
        return sizes[0] if self.through_length == "depth" else self.half_length(sizes)

    def ranges(self, sizes: Floats) -> list[tuple[str, Floats, float, float]]:
        return [
            ("a/2c", np.array([self.aspect / 2]), _SHAPES[0], _SHAPES[-1]),
            ("c over the half width", self.half_length(sizes) / self.specimen.ligament, 0.0, 0.5),
        ]

    @cached_property
    def _phi(self) -> float:
        """A quarter of the ellipse's perimeter over c. The midpoint rule is all but exact on a periodic curve."""
        angle = (np.arange(1000) + 0.5) * np.pi / 2000
        return float(np.pi / 2 * np.hypot(np.cos(angle), self.aspect * np.sin(angle)).mean())

    @cached_property
    def _magnifications(self) -> Floats:
        return _parabolic(_SHAPES, _MAGNIFICATION, np.array(self.aspect / 2))


def _parabolic(knots: Floats, values: Floats, x: Floats) -> Floats:
    """Through the first knot at or past x and the two before it, which is how CRACKS reads its table."""
    last = 2 + np.searchsorted(knots[2:-1], x)
    (x0, x1, x2), (y0, y1, y2) = ([column[last - back] for back in (2, 1, 0)] for column in (knots, values))
    slope = (y1 - y0) / (x1 - x0)
    return y0 + (x - x0) * (slope + (x - x1) * ((y2 - y1) / (x2 - x1) - slope) / (x2 - x0))
