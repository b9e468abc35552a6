"""K and the weight functions of two unequal through cracks, one on each side of a hole."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from crackwake.arrays import Floats
from crackwake.superposition.weight import DEGREE

type Stress = Callable[[Floats], Floats]

REACH = 0.95  # of each ligament
KNOTS = 28
_FINE_KNOTS = 256  # a stress on the faces may vary much faster than the weight function does
_ANGLES = (np.arange(512) + 0.5) * np.pi / 1024
_POWERS, _SPAN = np.arange(4.0), np.arange(4)
_B_SPLINE = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6


class LengthScale:
    """Places both cracks between 0 and 1, so that even steps are short near the bore and the plate's edge."""

    def __init__(self, radius: float, ligaments: Floats) -> None:
        self.ligaments = ligaments[:, None]
        self.longest = REACH * self.ligaments
        self.shift = 0.2 * np.minimum(radius, self.ligaments)
        self.span = np.log((1 + self.longest / self.shift) / (1 - REACH))

    def places(self, lengths: Floats) -> Floats:
        return np.log((1 + lengths / self.shift) / (1 - lengths / self.ligaments)) / self.span

    def knots(self, count: int) -> Floats:
        """For each side, the lengths at so many evenly spaced places."""
        ratio = np.exp(np.linspace(0, 1, count) * self.span)
        return (ratio - 1) / (1 / self.shift + ratio / self.ligaments)


@dataclass(frozen=True, eq=False)
class PairWeight:
    """`first` and `second` are the cracks' lengths from the bore in mm, as arrays of one length n. Each K is
    (2, n), a row for each tip, with lengths in mm. Beta is a bicubic spline, and is level past `longest`.

    Attributes
    ----------
    ligaments
        From the bore to the plate's edge, on the first crack's side and on the second's.
    betas
        K / (S sqrt(pi a)) by [first knot, second knot, tip, load]. The loads are the open hole's, then those of
        `WeightFunction.pin`.
    coefficients
        By [first knot, second knot, tip, face, j]. A stress on a face of length b adds to the tip's beta the sum
        of coefficients[j] times the integral of stress(b (1 - s)) s^(j - 1/2) over s from 0 to 1.
    """

    radius: float
    ligaments: Floats
    betas: Floats
    coefficients: Floats

    @property
    def longest(self) -> Floats:
        return REACH * self.ligaments

    def k(self, first: Floats, second: Floats, transfer: float = 0.0) -> Floats:
        """Per unit gross stress, with a pin that takes the share `transfer` of the force."""
        return self._at(self._beta_spline, first, second) @ np.array([1 - transfer, transfer, 0.0])

    def reversed_k(self, first: Floats, second: Floats, transfer: float = 0.0) -> Floats:
        """Per unit of compression, when the pin bears on the other half of the bore. With no pin it is -k."""
        return self._at(self._beta_spline, first, second) @ np.array([transfer - 1, 0.0, transfer])

    def k_of_stress(self, near: Stress, far: Stress, first: Floats, second: Floats) -> Floats:
        return self.of_stress(near, far)(first, second)

    def of_stress(self, near: Stress, far: Stress) -> Callable[[Floats, Floats], Floats]:
        """K of a stress on the first crack's faces and one on the second's, each by distance from the bore."""
        s = np.sin(_ANGLES) ** 2
        quadrature = (np.pi * np.cos(_ANGLES) / len(s))[:, None] * s[:, None] ** np.arange(DEGREE + 1)
        on_first, on_second = (
            np.reshape(stress(np.outer(lengths, 1 - s).ravel()), (_FINE_KNOTS, -1)) @ quadrature
            for stress, lengths in zip((near, far), self._scale.knots(_FINE_KNOTS), strict=True)
        )
        refine, fit = _refinement(), _spline_fit(_FINE_KNOTS)
        by_first = np.einsum("iqtj,ij->tiq", np.tensordot(refine, self.coefficients[..., 0, :], (1, 0)), on_first)
        by_second = np.einsum(
            "iqtj,ij->tqi", np.tensordot(refine, self.coefficients[..., 1, :], (1, 1)), on_second
        )
        both = fit @ refine
        spline = np.moveaxis(fit @ by_first @ both.T + both @ (by_second @ fit.T), 0, -1)[..., None].copy()
        return lambda first, second: self._at(spline, first, second)[..., 0]

    def scaled(self, factor: float) -> "PairWeight":
        """That of the same shape, so many times as large."""
        return PairWeight(factor * self.radius, factor * self.ligaments, self.betas, self.coefficients)

    @cached_property
    def _scale(self) -> LengthScale:
        return LengthScale(self.radius, self.ligaments)

    @cached_property
    def _beta_spline(self) -> Floats:
        fit = _spline_fit(KNOTS)
        return np.ascontiguousarray(
            np.moveaxis(fit @ np.moveaxis(self.betas, (0, 1), (2, 3)) @ fit.T, (2, 3), (0, 1))
        )

    def _at(self, spline: Floats, first: Floats, second: Floats) -> Floats:
        """K by [tip, point, load], from the spline of beta by [first, second, tip, load]."""
        lengths = np.maximum(np.array([first, second], dtype=float).reshape(2, -1), 0.0)
        places = self._scale.places(np.minimum(lengths, self._scale.longest))
        (rows, columns), (along, across) = _basis(places, len(spline) - 2)
        beta = np.einsum("ni,nj,nijtl->tnl", along, across, spline[rows[:, :, None], columns[:, None]])
        return beta * np.sqrt(np.pi * lengths)[..., None]


def _basis(places: Floats, knots: int) -> tuple[np.ndarray, Floats]:
    """The four cubic B-splines that are not zero at each place, and their values."""
    position = places[..., None] * (knots - 1)
    cell = np.fmin(np.floor(position), knots - 2)
    return cell.astype(np.intp) + _SPAN, (position - cell) ** _POWERS @ _B_SPLINE


def _design(count: int, knots: int) -> Floats:
    """From a spline's coefficients to its values at so many evenly spaced places."""
    matrix = np.zeros((count, knots + 2))
    np.put_along_axis(matrix, *_basis(np.linspace(0, 1, count), knots), axis=1)
    return matrix


@cache
def _spline_fit(knots: int) -> Floats:
    """From the values at the knots to the coefficients of the not-a-knot spline through them."""
    ends = np.zeros((2, knots + 2))
    ends[0, :5] = ends[1, -5:] = 1, -4, 6, -4, 1
    return np.linalg.inv(np.vstack([_design(knots, knots), ends]))[:, :knots]


@cache
def _refinement() -> Floats:
    return _design(_FINE_KNOTS, KNOTS) @ _spline_fit(KNOTS)
