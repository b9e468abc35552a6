"""Both halves of a part with a hole, in six-node triangles, for a pin that bears on one of them."""

from bisect import bisect
from itertools import pairwise
from math import hypot
from typing import Any, NamedTuple

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.meshing.session import gmsh_model, with_own_gmsh
from crackwake.parts import Specimen

_GRADING = 0.4
_ON_BORE = 0.1  # radii


class WholeMesh(NamedTuple):
    """The origin is the hole's centre, and the loaded end is at the top. The crack is not cut.

    Attributes
    ----------
    cells
        Three corners, anticlockwise, and then the three midsides.
    bore, rim
        The start, end and midside of each edge, anticlockwise round the hole from y = 0 and round the part.
    faces
        For each crack a row of its nodes from the mouth, without the last tip.
    """

    points: Floats
    cells: Ints
    bore: Ints
    rim: Ints
    faces: Ints


@with_own_gmsh
def mesh_whole(specimen: Specimen, path: Floats) -> WholeMesh:
    """`path` holds the rising positions of the tip, from zero. Each step is one element."""
    radius, sizes, lengths = specimen.hole_radius, np.gradient(path).tolist(), path.tolist()
    two = len(specimen.tips) == 2

    def size(_dimension: int, _tag: int, x: float, y: float, _z: float, _default: float) -> float:
        along = (abs(x) if two else x) - radius
        from_path = hypot(max(-along, along - lengths[-1], 0.0), y)
        at_path = sizes[min(bisect(lengths, along), len(sizes) - 1)] + _GRADING * from_path
        return min(at_path, _ON_BORE * radius + _GRADING * abs(hypot(x, y) - radius), specimen.width / 4)

    with gmsh_model(recombine=False) as gmsh:
        gmsh.option.setNumber("Mesh.SubdivisionAlgorithm", 0)
        gmsh.option.setNumber("Mesh.Smoothing", 1)
        bore, rim, cracks = _draw(gmsh.model, specimen, path)
        mesher = gmsh.model.mesh
        mesher.setSizeCallback(size)
        mesher.generate(2)
        mesher.setOrder(2)
        tags, coordinates, _ = mesher.getNodes()
        used, cells = np.unique(mesher.getElementsByType(9)[1], return_inverse=True)

        def edges(curves: list[int]) -> Ints:
            nodes = np.concatenate([mesher.getElementsByType(8, curve)[1] for curve in curves])
            return np.searchsorted(used, nodes).reshape(-1, 3)

        order = np.argsort(tags)
        points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
        faces = np.array([edges(crack)[:, ::2].ravel() for crack in cracks])
        return WholeMesh(points, cells.reshape(-1, 6), edges(bore), edges(rim), faces)


def _draw(model: Any, specimen: Specimen, path: Floats) -> tuple[list[int], list[int], list[list[int]]]:
    """Return the curves of the bore, of the rim and of each crack."""
    geo, radius, height = model.geo, specimen.hole_radius, specimen.half_height
    tags: dict[tuple[float, float], int] = {}

    def point(x: float, y: float) -> int:
        if (x, y) not in tags:
            tags[x, y] = geo.addPoint(x, y, 0.0)
        return tags[x, y]

    def lines(*corners: tuple[float, float]) -> list[int]:
        return [geo.addLine(point(*start), point(*end)) for start, end in pairwise(corners)]

    def backwards(curves: list[int]) -> list[int]:
        return [-curve for curve in curves[::-1]]

    right, left = specimen.near_edge, -specimen.far_edge
    quarters = [point(radius * x, radius * y) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1), (1, 0))]
    bore = [geo.addCircleArc(start, point(0, 0), end) for start, end in pairwise(quarters)]
    upper = lines((right, 0), (right, height), (left, height), (left, 0))
    lower = lines((left, 0), *specimen.far_end, (right, 0))
    cracks, ligaments = [], []
    for side, edge in ((1, right), (-1, left)):
        on_path = [(side * (radius + a), 0.0) for a in (path if side in specimen.tips else path[:1])]
        ligaments.append(lines(*on_path, (edge, 0)))
        cracks += [ligaments[-1][:-1]] * (side in specimen.tips)
    for line in np.ravel(cracks):
        geo.mesh.setTransfiniteCurve(line, 2)
    loops = {
        1: ligaments[0] + upper + backwards(ligaments[1]) + backwards(bore[:2]),
        -1: ligaments[1] + lower + backwards(ligaments[0]) + backwards(bore[2:]),
    }
    surfaces = {half: geo.addPlaneSurface([geo.addCurveLoop(loop)]) for half, loop in loops.items()}

    # The same two rows of triangles lie beside every tip, so that all tips have the same error.
    steps = np.diff(path)
    rows = [*zip(path[:-1] + steps / 2, 0.87 * steps, strict=True)]
    rows += zip(path[1:-1], 0.87 * (steps[1:] + steps[:-1]), strict=True)
    beside = {
        half: [point(side * (radius + a), half * y) for side in specimen.tips for a, y in rows] for half in loops
    }
    geo.synchronize()
    for half, surface in surfaces.items():
        model.mesh.embed(0, beside[half], 2, surface)
    return bore, upper + lower, cracks
