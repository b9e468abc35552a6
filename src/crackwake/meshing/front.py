"""The front of a crack of free shape, as a curve across the section of a plate."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.meshing.mesh import tributary_lengths
from crackwake.meshing.wall import STRAIGHT, Wall

USUAL_ELEMENTS = 20
"""Along a front. Every other size of the model is in proportion to theirs."""
SURFACE_LAYER = 0.025
"""The share of a front's length, next to a free surface, within which K is held at its value further in."""
BORE, FACE, BACK = range(3)
"""The lines on which a front may end: the hole's wall or x = 0, the cracked face z = 0, and the back face."""

_INWARD = np.array([(1.0, 0.0), (0.0, 1.0), (0.0, -1.0)])
_CROWDING = 0.5
_THINNEST = 0.02
"""Of the crack's size, at the usual resolution: a ligament that is thinner is taken as broken."""
_LONGEST_SLIVER = 8.0
_TONGUE = 2.5
"""The way around a hollow of the front over the way across it, from which it is taken as broken."""
_WRINKLE, _HEALING = 0.4, 3.0
"""The width over which a front is smoothed, in spacings of K's knots, and how fast per such width of advance."""


def stations(count: int) -> Floats:
    """Shares of a front's length, three times as close at the ends as in the middle."""
    even = np.linspace(0.0, 1.0, count)
    return even - _CROWDING * np.sin(2 * np.pi * even) / (2 * np.pi)


def shares(points: Floats) -> Floats:
    """Each point's share of the way along a curve."""
    lengths = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    return lengths / lengths[-1]


def spline_basis(knots: int, at: Floats) -> Floats:
    """The weights [place, knot] of a natural cubic spline through values at `stations(knots)`."""
    from scipy.interpolate import CubicSpline

    return np.asarray(CubicSpline(stations(knots), np.eye(knots), bc_type="natural")(at))


@dataclass(frozen=True, eq=False)
class Front:
    """`points` are rows of x and z in mm: x from the hole's edge, and z the depth from the cracked face.

    They run from the end nearer the cracked face to the other, so that the crack lies towards smaller x.
    With no hole, x = 0 is the crack's plane of symmetry, and `free_bore` is false. With a countersink, x runs
    from the straight bore, and z from the countersunk face.
    """

    points: Floats
    thickness: float
    elements: int = USUAL_ELEMENTS
    free_bore: bool = True
    wall: Wall = STRAIGHT

    @classmethod
    def ellipse(cls, length: float, depth: float, thickness: float, centre: float = 0.0, **keys: Any) -> Self:
        """A quarter of an ellipse in the corner, or a half whose `centre` is so far down the line x = 0."""
        angle = np.linspace(-np.pi / 2 if centre else 0.0, np.pi / 2, 200)
        points = np.column_stack([length * np.cos(angle), centre + depth * np.sin(angle)])
        return cls(points, thickness, **keys).respaced()

    @classmethod
    def straight(cls, length: float, thickness: float, **keys: Any) -> Self:
        return cls(np.array([(length, 0.0), (length, thickness)]), thickness, **keys).respaced()

    @classmethod
    def cut_from(cls, curve: Floats, thickness: float, **keys: Any) -> Self:
        """The piece of a finely drawn curve that is in the metal, around its middle point."""
        whole, middle = cls(curve, thickness, **keys), len(curve) // 2
        outside = np.flatnonzero(whole.gaps.min(axis=1) <= 0)
        first, last = int(outside[outside < middle].max()), int(outside[outside > middle].min())
        ends = [
            whole._crossing(at, int(whole.gaps[out].argmin()), 0.0)
            for at, out in ((first + 1, first), (last, last))
        ]
        return replace(whole, points=np.vstack([ends[0], curve[first + 1 : last], ends[1]])).respaced()

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())

    @cached_property
    def shares(self) -> Floats:
        return shares(self.points)

    @cached_property
    def spans(self) -> Floats:
        """The length that each point stands for."""
        return tributary_lengths(self.shares, self.length)

    @cached_property
    def normals(self) -> Floats:
        """Unit vectors in the direction of growth."""
        tangent = np.gradient(self.points, self.shares, axis=0, edge_order=2)
        return tangent[:, ::-1] * (1, -1) / np.linalg.norm(tangent, axis=1, keepdims=True)

    @cached_property
    def gaps(self) -> Floats:
        """From each point to BORE, FACE and BACK; negative outside the plate."""
        z = self.points[:, 1]
        return np.column_stack([self.wall.gap(self.points), z, self.thickness - z])

    @cached_property
    def ends(self) -> tuple[int, int]:
        """The lines on which the first point and the last lie."""
        first, last = np.abs(self.gaps[[0, -1]]).argmin(axis=1)
        return int(first), int(last)

    @property
    def through(self) -> bool:
        return self.ends == (FACE, BACK)

    @property
    def area(self) -> float:
        x, z = self.points.T
        return float(np.trapezoid(x, z) + np.diff(self.wall.area_under(z[[0, -1]]))[0])

    @property
    def reach(self) -> float:
        """The greatest x."""
        return float(self.points[:, 0].max())

    @property
    def size(self) -> float:
        """The least of the crack's extents along the plate and through it."""
        return min(self.reach, float(np.ptp(self.points[:, 1])))

    @property
    def refinement(self) -> float:
        return self.elements / USUAL_ELEMENTS

    @property
    def thinnest(self) -> float:
        """The thinnest ligament that is followed, in mm."""
        return _THINNEST * self.size / self.refinement

    def clearance(self, places: Floats) -> Floats:
        """From each place to the nearest face that the front has not reached."""
        others = [line for line in (FACE, BACK) if line not in self.ends]
        return replace(self, points=places).gaps[:, others].min(axis=1, initial=np.inf)

    @property
    def knots(self) -> int:
        """Of the spline that K follows along the front."""
        return max(round(0.4 * self.elements), 4)

    def k_basis(self) -> Floats:
        """The weights [point, knot] of K. Within the layer at a free surface, K has the value at its edge."""
        first, last = (SURFACE_LAYER * (self.free_bore or end != BORE) for end in self.ends)
        return spline_basis(self.knots, self.shares.clip(first, 1 - last))

    def at(self, share: Floats) -> Floats:
        """Akima's curve, since a cubic spline would swing where the points are unevenly spaced."""
        from scipy.interpolate import Akima1DInterpolator

        return np.asarray(Akima1DInterpolator(self.shares, self.points, method="makima")(share.clip(0.0, 1.0)))

    def covers(self, places: Floats) -> Flags:
        """Whether each row of x and z is within the crack: an odd number of the front's pieces lie beyond it."""
        (x, z), (x0, z0), (x1, z1) = places.T[:, :, None], self.points[:-1].T, self.points[1:].T
        beside = (z0 <= z) != (z1 <= z)
        crossing = x0 + (z - z0) * (x1 - x0) / np.where(z1 == z0, 1.0, z1 - z0)
        return np.asarray((np.sum(beside & (crossing > x), axis=1) % 2 == 1) & (x[:, 0] > 0))

    def nearest(self, places: Floats) -> Floats:
        """The share of the way along this front of its nearest point to each place."""
        starts, pieces = self.points[:-1], np.diff(self.points, axis=0)
        offsets = places[:, None] - starts
        along = (np.sum(offsets * pieces, axis=2) / np.sum(pieces**2, axis=1)).clip(0.0, 1.0)
        piece = np.linalg.norm(offsets - along[..., None] * pieces, axis=2).argmin(axis=1)
        return self.shares[piece] + along[np.arange(len(places)), piece] * np.diff(self.shares)[piece]

    def respaced(self) -> Self:
        """The same curve, with two pieces to an element."""
        # Two points that nearly meet would make the spline swing.
        gaps = np.minimum(np.diff(self.shares)[:-1], 1 - self.shares[1:-1])
        kept = np.concatenate([[True], gaps > 0.2 / max(len(self.points), 4 * self.elements), [True]])
        points = replace(self, points=self.points[kept]).at(stations(2 * self.elements + 1))
        points[1:-1] = self.inside(points[1:-1], 1e-4 * self.size)
        wall, corner = self.wall, self.thinnest / 4  # an end keeps out of it, so that it is on one line only
        for place, line in zip((0, -1), self.ends, strict=True):
            if line == BORE:
                along = wall.along(points[place])
                if wall.knee and abs(along) < corner:  # it goes on round the knee
                    along = corner if place else -corner
                points[place] = wall.at(min(max(along, corner - wall.slant), self.thickness - wall.knee - corner))
            else:
                x = max(points[place, 0], corner + wall.rim * (line == FACE))
                points[place] = x, self.thickness * (line == BACK)
        return replace(self, points=points)

    def inside(self, places: Floats, margin: float) -> Floats:
        """The places, moved to at least so far within the metal."""
        z = places[:, 1].clip(margin, self.thickness - margin)
        return np.column_stack([np.maximum(places[:, 0], self.wall.x(z) + margin), z])

    def moved(self, advance: Floats) -> Floats:
        """Where each point is after moving so far along its normal, in the plate or not."""
        first = self._headings(advance)
        last = replace(self, points=self.points + advance[:, None] * first)._headings(advance)
        headings = first + last * (np.sum(first * last, axis=1) > 0)[:, None]
        headings /= np.linalg.norm(headings, axis=1, keepdims=True)
        points = self.points + advance[:, None] * headings
        # A real front loses a wrinkle within about its wavelength, but K cannot see one between its knots. The
        # limit keeps a point from going back, and one at rest from moving.
        widths = np.maximum(_WRINKLE * self.spans * 2 * self.elements / (self.knots - 1), advance / _HEALING)
        change = np.sum((self._local_fit(widths, 2) @ points - points) * headings, axis=1)
        change *= -np.expm1(-_HEALING * advance / widths)
        return np.asarray(points + change.clip(-advance / 2, advance / 2)[:, None] * headings)

    def advanced(self, advance: Floats) -> Self:
        """The front through the moved points, cut at the plate's lines or carried on to them."""
        points = self.moved(advance)
        advance = np.linalg.norm(points - self.points, axis=1)
        # Where a hollow closes up, points overtake each other.
        kept, tangents = [0], np.gradient(self.points, axis=0)
        for place in np.flatnonzero(~self._shut_in(points))[1:]:
            if (points[place] - points[kept[-1]]) @ tangents[place] > 0:
                kept.append(int(place))
        return replace(self, points=points[kept])._within(self, advance).respaced()

    def broken(self) -> Self | None:
        """The front once its thin ligaments are cut, or None if it has none.

        A face that the front has all but reached is broken through. So is a long sliver beside a line. Any
        metal that is then cut off from the rest of the ligament is taken as cracked.
        """
        thinnest, front = self.thinnest, self
        for side in (0, 1):
            half = front._outward(side)
            for line in (BORE, BACK if side else FACE):
                close = half.gaps[:, line] < 2 * thinnest
                if not close.any() or not (first := int(close.argmax())):
                    continue
                if line == front.ends[side]:
                    if half.length * (1 - half.shares[first]) < _LONGEST_SLIVER * thinnest:
                        continue
                elif line == BORE or half.gaps[:, line].min() > thinnest:
                    continue
                cut = half._crossing(first, line, 2 * thinnest)
                # It meets the line at 45 degrees or steeper, leaning the way that it ran.
                heading = cut - half.points[first - 1]
                inward = self.wall.inward(cut) if line == BORE else _INWARD[line]
                along = heading - (heading @ inward) * inward
                end = cut + 2 * thinnest * (along / max(np.abs(heading).max(), 1e-30) - inward)
                end[0] = max(end[0], thinnest * (line != BORE) + self.wall.rim * (line == FACE))
                front = front._with_half(side, np.vstack([half.points[:first], cut, (cut + end) / 2, end]))
                break
        return None if front is self else front.respaced()

    def _shut_in(self, moved: Floats) -> Flags:
        """The moved points around a tongue of metal between two lobes that have come within an element."""
        along = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(moved, axis=0), axis=1)))
        gap, hollow = np.linalg.norm(moved - moved[:, None], axis=2), self._angles < self._angles[:, None]
        necks = hollow & (gap < self.spans + self.spans[:, None]) & (along - along[:, None] > _TONGUE * gap)
        inside = np.zeros(len(moved), bool)
        for first, last in np.argwhere(necks):
            inside[first + 1 : last] = True
        return inside

    @property
    def _angles(self) -> Floats:
        """Of the normals, from x towards z."""
        return np.unwrap(np.arctan2(self.normals[:, 1], self.normals[:, 0]))

    def _headings(self, advance: Floats) -> Floats:
        """The normals, evened out over the distance of the advance, within which their paths could cross."""
        angle = self._local_fit(advance, 1) @ self._angles
        return np.column_stack([np.cos(angle), np.sin(angle)])

    def _local_fit(self, widths: Floats, degree: int) -> Floats:
        """The weights [point, point] of a polynomial fitted about each point, under a bell of its width in mm."""
        offsets = (self.shares - self.shares[:, None]) * self.length
        offsets /= np.maximum(widths, self.spans.clip(min=self.spans[1:-1].min())).clip(max=self.length)[:, None]
        bell = np.exp(-(offsets**2) / 4)
        return np.asarray(
            np.linalg.pinv(bell[..., None] * offsets[..., None] ** np.arange(degree + 1))[:, 0] * bell
        )

    def _within(self, before: Self, advance: Floats) -> Self:
        """Ending where it first leaves the plate. An end that has moved off its line is joined to it by an arc.

        The arc is about the end's old place, so that it runs along the line no faster than its own rate.
        Carrying the tangent on instead would let a leading end run away.
        """
        front = self
        for side, line in enumerate(before.ends):
            half = front._outward(side)
            outside = half.gaps.min(axis=1) <= 0
            if outside.any():
                first = int(outside.argmax())
                crossings = [
                    half._crossing(first, int(met), 0.0) for met in np.flatnonzero(half.gaps[first] <= 0)
                ]
                ending = [min(crossings, key=lambda point: float(np.hypot(*(point - half.points[first - 1]))))]
            else:
                first, old = len(outside), before.points[-side]
                end = old + advance[-side] * _INWARD[BORE]
                if line == BORE:
                    end = self.wall.at(self.wall.along(old) + (2 * side - 1) * advance[-side])
                between = (half.points[-1] + end) / 2 - old
                between *= advance[-side] / max(np.linalg.norm(between), 1e-30)
                ending = [old + between, end]
            front = front._with_half(side, np.vstack([half.points[:first], *ending]))
        return front

    @property
    def _middle(self) -> int:
        """The point that is furthest from every line."""
        return int(self.gaps.min(axis=1).argmax().clip(1, len(self.points) - 2))

    def _outward(self, side: int) -> Self:
        """From the middle to the first end, or to the last."""
        return replace(self, points=self.points[self._middle :: 1 if side else -1])

    def _with_half(self, side: int, half: Floats) -> Self:
        parts = (self.points[: self._middle], half) if side else (half[::-1], self.points[self._middle + 1 :])
        return replace(self, points=np.vstack(parts))

    def _crossing(self, place: int, line: int, gap: float) -> Floats:
        before, after = self.gaps[place - 1 : place + 1, line]
        start, end = self.points[place - 1 : place + 1]
        return np.asarray(start + (before - gap) / (before - after) * (end - start))
