"""Where a file's points lie on the part's section, whose x is on the scale of crack length and z is the depth."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.cases.sections.stress_points.columns import FLAT, Axis, StressColumns, acts_along
from crackwake.parts import Specimen
from crackwake.shown_units import Text, mm

Origin = Literal["hole-edge", "hole-centre", "plate-centre", "plate-edge"]
DepthOrigin = Literal["cracked-face", "middle", "other-face"]
SLACK = 0.05
"""The share of the thickness, of a hole's radius or of a crack's area that may be missed unremarked."""
_LEAST_SPAN = 0.6  # of the thickness
_ROUNDING = 2e-3  # mm: four decimals of an inch


@dataclass(frozen=True)
class Frame:
    """The keys that say how a file's coordinates lie on the part."""

    component: str | None = None
    units: str | None = None
    axis: str | None = None
    origin: Origin | float | None = None
    depth_axis: str | None = None
    depth_origin: DepthOrigin | float | None = None


@dataclass(frozen=True)
class Part:
    """What the points are checked against. `part_through` says that it matters which face is cracked."""

    specimen: Specimen
    yield_stress: float | None = None
    part_through: bool = False

    @property
    def edges(self) -> tuple[float, float]:
        """The x of the edge behind the crack, and of that ahead."""
        part = self.specimen
        return (part.mouth, part.width) if part.from_edge else (part.ligament - part.width, part.ligament)

    @property
    def mirror(self) -> float | None:
        """The x about which the crack has an image, or might as well lie on the other side of its hole."""
        if self.specimen.hole_radius:
            return -self.specimen.hole_radius
        return sum(self.edges) / 2 if len(self.specimen.tips) == 2 else None

    def in_hole(self, x: Floats) -> Flags:
        radius = self.specimen.hole_radius
        return abs(x + radius) < (1 - SLACK) * radius

    def behind_hole(self, x: Floats) -> Flags:
        """In the hole or beyond it, from where no stress may be interpolated to the crack."""
        radius = self.specimen.hole_radius
        return x < (-SLACK * radius if radius else -np.inf)

    def outside(self, x: Floats) -> Flags:
        (back, front), slack = self.edges, 0.01 * min(self.specimen.ligament, 100.0)
        return self.in_hole(x) | (x < back - slack) | (x > front + slack)

    def reaches_crack(self, x: Floats) -> bool:
        return bool(np.any((x >= self.specimen.mouth) & (x < self.specimen.ligament)))

    def place(self, along: Floats, origin: Origin) -> Floats:
        """x, from a coordinate that rises as the crack grows."""
        back, front = self.edges
        edge = back if along.mean() > 0 else front
        zero = {"hole-centre": -self.specimen.hole_radius, "plate-centre": (back + front) / 2, "plate-edge": edge}
        return along + zero.get(origin, 0.0)

    def origins_that_fit(self, along: Floats) -> dict[Origin, Floats]:
        """The named origins that put every point in the metal, with the x that each gives."""
        names: list[Origin] = ["hole-edge", "hole-centre"] if self.specimen.hole_radius else []
        names += ["plate-centre"] if not names or self.specimen.edge_distance else []
        names.append("plate-edge")
        placed = {name: self.place(along, name) for name in names}
        return {name: x for name, x in placed.items() if not self.outside(x).any() and self.reaches_crack(x)}


@dataclass(frozen=True, eq=False)
class Points:
    """Every row of the file, on the section. A profile has no `z`, and a masked point's stress is NaN."""

    columns: StressColumns
    frame: Frame
    part: Part | None
    x: Floats
    z: Floats | None
    depth: Axis | None

    @property
    def stress(self) -> Floats:
        return self.columns.stress

    @property
    def along(self) -> Floats:
        """The file's coordinate, rising as the crack grows."""
        return _sign(self.frame.axis) * self.columns.along.values

    @property
    def masked(self) -> Flags:
        return np.isnan(self.stress)

    @property
    def outside(self) -> Flags:
        """In the hole or past an edge. Programs mask such points, which then contradict nothing."""
        return ~self.masked & (self.part.outside(self.x) if self.part else False)

    @property
    def other_side(self) -> Flags:
        """In the metal, but not on the crack's side of the hole or of the plate."""
        if not self.part:
            return np.zeros(len(self.x), bool)
        part = self.part.specimen
        away = self.part.behind_hole(self.x) if part.hole_radius else (self.x < part.mouth)
        away |= (self.x > part.ligament) & part.from_edge & (len(part.tips) == 2)
        return away & ~self.masked & ~self.outside

    @property
    def interpolated(self) -> Flags:
        """The points between which the stress is found. One past an edge still closes the last interval."""
        return ~self.masked & ~(self.part.behind_hole(self.x) if self.part else np.False_)

    @property
    def in_plane(self) -> bool:
        """Whether the stress, by its heading, acts along one of the axes of the crack's plane."""
        letters = {axis.letter for axis in (self.columns.along, self.depth) if axis} - {None}
        return acts_along(self.columns.component) in letters

    def origin_advice(self) -> str:
        assert self.part
        turned = f' and axis = "{"-" * (_sign(self.frame.axis) > 0)}{self.columns.along.name}"'
        for sign, axis in ((1, ""), (-1, turned)):
            if fits := self.part.origins_that_fit(sign * self.along[~self.masked]):
                return f"They would all fit with origin = {' or '.join(f'"{name}"' for name in fits)}{axis}; "
        return "Check the file's unit and the geometry; then "

    def extent(self) -> Text:
        """Where the points lie and where the metal is, for a message."""
        assert self.part
        x, radius = self.x[~self.masked], self.part.specimen.hole_radius
        return Text(
            "On the scale of crack length they run from {data:.4g}, and the part from {part:.4g}{hole}",
            data=mm(x.min(), x.max()),
            part=mm(*self.part.edges),
            hole=Text(" with its hole from {span:.4g}", span=mm(-2 * radius, 0.0)) if radius else "",
        )


def place_points(columns: StressColumns, frame: Frame, thickness: float | None, part: Part | None) -> Points:
    table, sign = columns.table, _sign(frame.axis)
    if np.isfinite(columns.stress).sum() < 2:
        raise table.error(0, "the table needs two or more rows of numbers, each with its stress")
    if not np.ptp(columns.along.values):
        raise table.sheet.error(
            table.header,
            f'"{columns.along.name}" does not vary; as axis, name the column along which the crack grows',
        )
    x = sign * columns.along.values
    if isinstance(frame.origin, str):
        if not part:
            raise table.sheet.error(None, "a named origin needs the part; put this table in a case")
        x = part.place(x, frame.origin)
    elif frame.origin:
        x = x - sign * frame.origin
    if frame.origin or frame.axis:
        x = np.where(abs(x) < _ROUNDING, 0.0, x)
    depth = _depth_axis(columns, frame, thickness)
    points = Points(columns, frame, part, x, None, depth)
    _check_component(points)
    if part:
        _check_origin(points, part)
    return replace(points, z=_depths(points, depth, thickness)) if depth and thickness else points


def _sign(axis: str | None) -> int:
    return -1 if axis and axis.strip().startswith("-") else 1


def _depth_axis(columns: StressColumns, frame: Frame, thickness: float | None) -> Axis | None:
    """The coordinate that runs through the thickness; None for a scan along a line."""
    table, across = columns.table, columns.across
    if across and not thickness:
        raise table.sheet.error(
            table.header, f"a table with a {across[0].name} column needs geometry.thickness; add that"
        )
    wide = [axis for axis in across if np.ptp(axis.values) >= FLAT * (thickness or 0.0)]
    if len(wide) > 1:
        raise table.sheet.error(
            table.header,
            f'"{columns.along.name}", "{wide[0].name}" and "{wide[1].name}" all vary, so the points do not lie '
            "in the crack's plane; export that plane alone",
        )
    if frame.depth_axis and across:
        return across[0]
    steps = np.diff(columns.along.values)
    scan = (
        np.all(steps > 0) or np.all(steps < 0) or (columns.exported and len({*columns.along.values}) > len(steps))
    )
    if wide or (across and not scan):
        return max(across, key=lambda axis: np.ptp(axis.values))
    if frame.depth_origin is not None:
        raise table.sheet.error(table.header, "these points lie at one depth; remove depth_origin")
    return None


def _check_component(points: Points) -> None:
    """A stress that is named for an axis is taken unasked only if that axis is clearly normal to the plane."""
    columns, letter = points.columns, acts_along(points.columns.component)
    plane = columns.along.letter and points.depth and points.depth.letter
    if letter and not points.frame.component and (points.in_plane or not (plane or letter == "y")):
        raise columns.table.sheet.error(
            columns.table.header,
            f'"{columns.component}" acts along {letter}, which {"lies" if points.in_plane else "may lie"} in the '
            "crack's plane; export the stress across that plane, and name it in the key component",
        )


def _check_origin(points: Points, part: Part) -> None:
    table, name, known = points.columns.table, points.columns.along.name, ~points.masked
    x, say = points.x[known], "give the origin from which the file was measured"
    if not part.reaches_crack(x) and not (x.min() < 0 < x.max()):
        raise table.sheet.error(
            table.header,
            f"no point lies on the crack's side. {points.extent()}. Give the file's origin, and "
            f'axis = "-{name}" if the crack grows as {name} falls',
        )
    if points.frame.origin is not None:
        return
    if part.specimen.hole_radius and (name.lower() == "r" or any(w in name.lower() for w in ("cent", "radi"))):
        raise table.sheet.error(table.header, f'"{name}" may not run from the edge of the hole; {say}, as origin')
    # A table that only runs on past the far edge is common, and gets a note, unless it ends where another
    # origin would put that edge.
    fits = part.origins_that_fit(points.along[known]).values()
    ends_at_edge = np.ptp(points.stress[known]) and any(
        np.isclose(fit.max(), part.edges[1], 0.01) for fit in fits
    )
    table.require(
        ~(points.outside & ((points.x < 0) | bool(ends_at_edge))),
        f"this point and others lie in the hole or past an edge. {points.extent()}. {points.origin_advice()}{say}"
        if points.outside.any()
        else "",
    )


def _depths(points: Points, depth: Axis, thickness: float) -> Floats:
    table, frame, known = points.columns.table, points.frame, ~points.masked

    def placed(origin: DepthOrigin | float | None, sign: int) -> Floats:
        if origin == "middle":
            return sign * depth.values + thickness / 2
        inward = depth.values - (0.0 if isinstance(origin, str) else origin or 0.0)
        if origin is not None and sign > 0:  # the metal lies on one side of a face, which gives the direction
            sign = (1 if inward[known].mean() > 0 else -1) * (-1 if origin == "other-face" else 1)
        return sign * inward + (thickness if origin == "other-face" else 0.0)

    def inside(z: Floats) -> Flags:
        return ~known | (abs(z - thickness / 2) <= (0.5 + SLACK) * thickness)

    z, span = placed(frame.depth_origin, _sign(frame.depth_axis)), depth.values[known]
    names: tuple[DepthOrigin, ...] = ("cracked-face", "middle", "other-face")
    fits = [f'"{name}"' for name in names if inside(placed(name, _sign(frame.depth_axis))).all()]
    table.require(
        inside(z),
        f"{depth.name} runs from {mm(span.min(), span.max()):.4g}, which puts this point outside the thickness "
        f"of {mm(thickness)}; check its origin, its unit and geometry.thickness. "
        + (f"It fits with depth_origin = {' or '.join(fits)}: say where {depth.name} is zero" if fits else
           "The keys axis, depth_axis and depth_origin say how the file's coordinates lie"),
    )  # fmt: skip
    if np.ptp(z[known & points.interpolated]) < _LEAST_SPAN * thickness:
        raise table.sheet.error(
            table.header,
            f"{depth.name} covers only {mm(span.min(), span.max()):.4g} of a thickness of {mm(thickness)}; check "
            f"its unit, add the other depths (mirror a symmetric half), or remove the {depth.name} column of a "
            "single scan",
        )
    return z
