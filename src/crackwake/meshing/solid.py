"""Gmsh fills a cracked plate with tetrahedra, which are then made quadratic and focused on the front."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from crackwake.arrays import Flags, Floats, Ints
from crackwake.errors import AnalysisError, InputError
from crackwake.meshing.front import Front, stations
from crackwake.meshing.session import gmsh_model, with_own_gmsh
from crackwake.meshing.wall import STRAIGHT, Wall
from crackwake.parts import Specimen

EDGES = {
    3: np.array([(1, 2), (0, 2), (0, 1)]),
    4: np.array([(2, 3), (1, 3), (1, 2), (0, 3), (0, 2), (0, 1)]),
}
"""The corners at the ends of each midside node of a triangle and of a tetrahedron, in Basix's order."""

_GRADING = 0.42
_BORE_SIZE, _KNEE_SIZE = 0.6, 0.4  # radii
_TALLEST = 1.25  # widths; further from the crack the stress is even
_FLATTEST = 15.0  # the largest element, in thicknesses
_SIZE_CLASS = 1.25


class MeshError(AnalysisError):
    """A mesh could not be made, or is not fit to solve."""


@dataclass(frozen=True)
class Block:
    """The half of a plate above its crack plane, or the quarter where it has two cracks or no hole."""

    specimen: Specimen
    thickness: float
    wall: Wall = STRAIGHT

    @property
    def mirrored(self) -> bool:
        if not self.specimen.solid:
            raise InputError(f'geometry.kind: the solid model cannot mesh "{self.specimen.kind}"')
        return len(self.specimen.tips) == 2

    @property
    def left(self) -> float:
        return -self.specimen.hole_radius - (0.0 if self.mirrored else self.specimen.far_edge)

    @property
    def height(self) -> float:
        return min(self.specimen.half_height, _TALLEST * self.specimen.width)

    @property
    def tolerance(self) -> float:
        return 1e-7 * self.specimen.width

    def on_bore(self, points: Floats) -> Flags:
        """On its straight part."""
        return self._on_wall(points) & (points[:, 2] > self.wall.knee - self.tolerance)

    def on_cone(self, points: Floats) -> Flags:
        return self._on_wall(points) & (points[:, 2] < self.wall.knee + self.tolerance)

    def _on_wall(self, points: Floats) -> Flags:
        radius, (x, y, z) = self.specimen.hole_radius, points.T
        return np.asarray(np.abs(np.hypot(x + radius, y) - radius - self.wall.x(z)) < self.tolerance) & (
            radius > 0
        )


@dataclass(frozen=True, eq=False)
class SolidMesh:
    """Ten-node tetrahedra. x runs from the hole's edge, y from the crack plane and z from the cracked face.

    Attributes
    ----------
    surfaces
        Six-node triangles of the "crack", the "ligament", the loaded "end", the "bore" and the "mirror".
    front
        The corner nodes along the front.
    edges, shares
        For each midside node, which follow all the corners: its edge's two ends, and its share of the way.
    """

    points: Floats
    cells: Ints
    surfaces: dict[str, Ints]
    front: Ints
    edges: Ints
    shares: Floats


def front_vertices(block: Block, front: Front) -> Floats:
    """The corners of the elements along the front. These shrink where the crack or a ligament is small."""
    even = np.interp(front.shares, stations(front.elements + 1), np.arange(front.elements + 1))
    sizes = front.length * np.gradient(front.shares) / np.gradient(even)
    room = np.minimum(front.reach, block.specimen.ligament - front.points[:, 0]) / (4 * front.refinement)
    sizes = np.minimum(sizes, np.minimum(room, np.maximum(front.clearance(front.points), front.thinnest)))
    counts = np.append(
        0.0, np.cumsum(np.diff(front.shares) * front.length * (1 / sizes[1:] + 1 / sizes[:-1]) / 2)
    )
    vertices = front.at(np.interp(np.linspace(0.0, counts[-1], round(counts[-1]) + 1), counts, front.shares))
    vertices[[0, -1]] = front.points[[0, -1]]
    vertices[1:-1] = front.inside(vertices[1:-1], 1e-3 * front.size)
    return vertices


def estimate_unknowns(block: Block, front: Front) -> int:
    """From the sizes alone; within a factor of two of the meshes that the benchmark makes."""
    specimen, fine, thickness = block.specimen, front.refinement, block.thickness
    tube = 450 * len(front_vertices(block, front)) * fine**2
    radius = specimen.hole_radius
    bore = 1500 * fine**2 * max(1.0, fine * thickness / (2 * radius)) if radius else 0.0
    bore += 400 * fine**3 * radius / _knee_size(block) if block.wall.knee else 0.0
    plate = 60 * (specimen.ligament - block.left) * block.height / _largest(block, fine) ** 2
    return int(tube + bore + plate)


@with_own_gmsh
def mesh_solid(block: Block, front: Front, nudge: float = 1.0) -> SolidMesh:
    """Raises MeshError if Gmsh fails. A `nudge` on the sizes away from the front gives another mesh."""
    vertices = front_vertices(block, front)
    with gmsh_model(recombine=False) as gmsh:
        gmsh.option.setNumber("Mesh.SubdivisionAlgorithm", 0)
        gmsh.option.setNumber("Mesh.Smoothing", 2)
        try:
            _set_sizes(gmsh.model.mesh.field, block, _draw(gmsh.model, block, vertices), front.refinement / nudge)
            gmsh.model.mesh.generate(3)
        except Exception as error:  # Gmsh raises no narrower kind
            raise MeshError(f"Gmsh failed ({error})") from error
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        triangles, cells = (gmsh.model.mesh.getElementsByType(kind)[1] for kind in (2, 4))
    if not len(cells):
        raise MeshError("Gmsh made no solid elements")
    used = np.unique(cells)
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)]]
    triangles, cells = (
        np.searchsorted(used, triangles).reshape(-1, 3),
        np.searchsorted(used, cells).reshape(-1, 4),
    )
    misses, corners = KDTree(points).query(np.insert(vertices, 1, 0.0, axis=1))
    if misses.max() > block.tolerance:
        raise MeshError("the mesh does not hold the front")
    points, cells, triangles = _fan_out(block, corners, points, cells, triangles)
    return _quadratic(block, replace(front, points=vertices), corners, points, cells, triangles)


def _largest(block: Block, fine: float) -> float:
    return min(block.specimen.width / 2.5, _FLATTEST * block.thickness) / fine


def _knee_size(block: Block) -> float:
    """The stress peaks at the knee, and a narrow bore or cone beside it would fold large curved elements."""
    narrowest = min(block.wall.slant, block.thickness - block.wall.knee)
    return min(_KNEE_SIZE * block.specimen.hole_radius, 4 * narrowest)


def _draw(model: Any, block: Block, vertices: Floats) -> dict[int, float]:
    """Return the element size at each of the front's points, by its tag."""
    occ, radius, thickness = model.occ, block.specimen.hole_radius, block.thickness
    solid = [(3, occ.addBox(block.left, 0, 0, block.specimen.ligament - block.left, block.height, thickness))]
    if radius:
        solid = occ.cut(solid, [(3, occ.addCylinder(-radius, 0, -thickness, 0, 0, 3 * thickness, radius))])[0]
    if knee := block.wall.knee:
        cone = occ.addCone(-radius, 0, 0, 0, 0, knee, radius + block.wall.rim, radius)
        solid = occ.cut(solid, [(3, cone)])[0]
    corners = [occ.addPoint(x, 0.0, z) for x, z in vertices]
    lines = [(1, occ.addLine(*corners[place : place + 2])) for place in range(len(corners) - 1)]
    pieces = occ.fragment(solid, lines)[1][len(solid) :]
    occ.synchronize()
    sizes: dict[int, float] = {}
    for (line, *_), length in zip(pieces, np.linalg.norm(np.diff(vertices, axis=0), axis=1), strict=True):
        model.mesh.setTransfiniteCurve(line[1], 2)
        for tag in model.getAdjacencies(*line)[1]:
            sizes[int(tag)] = min(sizes.get(int(tag), np.inf), length)
    return sizes


def _set_sizes(field: Any, block: Block, sizes: dict[int, float], fine: float) -> None:
    """Sizes grow in proportion to the distance from the front and from the bore."""
    grading, largest, radius = _GRADING / fine, _largest(block, fine), block.specimen.hole_radius
    tags, lengths = np.array(list(sizes)), np.array(list(sizes.values()))
    classes, limits = np.floor(np.log(lengths / lengths.min()) / np.log(_SIZE_CLASS)), []
    for members in (classes == item for item in np.unique(classes)):
        distance, size = field.add("Distance"), lengths[members].mean()
        field.setNumbers(distance, "PointsList", tags[members])
        limits.append(field.add("Threshold"))
        ramp = {"SizeMin": size, "SizeMax": size + largest, "DistMin": size / 2, "DistMax": largest / grading}
        for name, value in (ramp | {"InField": distance}).items():
            field.setNumber(limits[-1], name, value)
    formula = f"{largest:.9f}"
    if radius:
        wall = min(block.specimen.ligament, block.specimen.far_edge - radius) - block.wall.rim
        bore, gap = (
            min(_BORE_SIZE * radius, 2 * wall) / fine,
            f"(Sqrt((x + {radius:.9f})^2 + y^2) - {radius:.9f})",
        )
        formula = f"Min({formula}, {bore:.9f} + {grading:.9f} * Abs({gap}))"
    if knee := block.wall.knee:
        size = _knee_size(block) / fine
        formula = f"Min({formula}, {size:.9f} + {grading:.9f} * Sqrt({gap}^2 + (z - {knee:.9f})^2))"
    limits.append(field.add("MathEval"))
    field.setString(limits[-1], "F", formula)
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", limits)
    field.setAsBackgroundMesh(least)


def _fan_out(
    block: Block, corners: Ints, points: Floats, cells: Ints, triangles: Ints
) -> tuple[Floats, Ints, Ints]:
    """Halve each edge that faces the front. Gmsh leaves only two or three cells around it, which reads K low."""
    on_front = np.isin(cells, corners)
    facing = on_front.sum(axis=1) == 2
    edges = np.unique(np.sort(cells[facing][~on_front[facing]].reshape(-1, 2)), axis=0)
    blocks = [cells, triangles]
    for node, edge in enumerate(edges, len(points)):
        for place, elements in enumerate(blocks):
            cut = (elements == edge[0]).any(axis=1) & (elements == edge[1]).any(axis=1)
            halves = [np.where(elements[cut] == end, node, elements[cut]) for end in edge]
            blocks[place] = np.vstack([elements[~cut], *halves])
    return np.vstack([points, _between(block, points, edges.T, np.full(len(edges), 0.5))]), blocks[0], blocks[1]


def _between(block: Block, points: Floats, ends: Ints, share: Floats) -> Floats:
    """Points so far along edges. Those of the bore or of a cone are on its curve."""
    places, radius = (
        points[ends[0]] + share[:, None] * (points[ends[1]] - points[ends[0]]),
        block.specimen.hole_radius,
    )
    curved = block.on_bore(points)[ends].all(axis=0) | block.on_cone(points)[ends].all(axis=0)
    outward, radii = places[curved, :2] + (radius, 0.0), radius + block.wall.x(places[curved, 2:])
    places[curved, :2] = radii * outward / np.linalg.norm(outward, axis=1, keepdims=True) - (radius, 0.0)
    return places


def _quadratic(
    block: Block, front: Front, corners: Ints, points: Floats, cells: Ints, triangles: Ints
) -> SolidMesh:
    """Add the midside nodes: on the bore's curve, and at the quarter point of each edge that leaves the front."""
    count, tolerance = len(points), block.tolerance

    def keys(pairs: Ints) -> Ints:
        return np.asarray(pairs.min(axis=-1) * count + pairs.max(axis=-1))

    edges = np.unique(keys(cells[:, EDGES[4]]))

    def midsides(pairs: Ints) -> Ints:
        places = np.searchsorted(edges, keys(pairs)).clip(max=len(edges) - 1)
        if np.any(edges[places] != keys(pairs)):
            raise MeshError("the solid elements do not follow the front or a surface")
        return count + places

    ends = np.array(np.divmod(edges, count))
    on_front = np.isin(ends, corners)
    share = 0.5 + (on_front[1].astype(float) - on_front[0]) / 4
    x, y, _ = points.T

    def lying(flags: Flags) -> Flags:
        return np.asarray(flags[triangles].all(axis=1))

    plane, cracked = lying(np.abs(y) < tolerance), front.covers(points[triangles].mean(axis=1)[:, ::2])
    chosen = {
        "crack": plane & cracked,
        "ligament": plane & ~cracked,
        "end": lying(np.abs(y - block.height) < tolerance),
        "bore": lying(block.on_bore(points)),
        "mirror": lying((np.abs(x - block.left) < tolerance) & block.mirrored),
    }
    triangles = np.hstack([triangles, midsides(triangles[:, EDGES[3]])])
    midsides(np.column_stack([corners[:-1], corners[1:]]))
    return SolidMesh(
        np.vstack([points, _between(block, points, ends, share)]),
        np.hstack([cells, midsides(cells[:, EDGES[4]])]),
        {name: triangles[flags] for name, flags in chosen.items()},
        corners,
        ends.T,
        share,
    )
