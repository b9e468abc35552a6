"""The section of a disc with a hole, as an axisymmetric model takes it."""

from math import ceil, log

import numpy as np

from crackwake.arrays import Ints
from crackwake.meshing.mesh import Mesh
from crackwake.meshing.session import gmsh_model, with_own_gmsh

_FIRST_WIDTH = 1 / 40  # of the hole's radius
_GROWTH = 0.1
_MOST_REAMED_COLUMNS = 16
_FACE_LAYER = 0.3  # the height of a layer at a face, over that of one in the middle


@with_own_gmsh
def mesh_disc(radii: tuple[float, float, float], thickness: float, layers: int, fineness: float = 1.0) -> Mesh:
    """Rectangles in the radius (x) and the depth (y), which are smallest at the hole and at the faces.

    `radii` are those of the hole before and after reaming, and of the rim. Nodes and cells are numbered through
    the thickness first. The node sets are "bore", in order of depth, and "back", the face at the whole thickness
    in order of radius. The one cell set is "ream". A `fineness` of 2 halves the width of every column.
    """
    bore, hole, rim = radii
    width, growth = _FIRST_WIDTH * hole / fineness, _GROWTH / fineness
    outside = max(ceil(log(1 + growth * (rim - hole) / width) / log(1 + growth)), 4)
    rings = [(hole, rim, outside, 1 + growth)]
    if hole - bore > 1e-3 * width:
        rings.insert(0, (bore, hole, min(ceil((hole - bore) / width), ceil(_MOST_REAMED_COLUMNS * fineness)), 1))
    with gmsh_model(recombine=True) as gmsh:
        geo = gmsh.model.geo
        gmsh.option.setNumber("Mesh.SubdivisionAlgorithm", 0)
        gmsh.option.setNumber("Mesh.Smoothing", 0)
        ends = [[geo.addPoint(r, z, 0) for z in (0, thickness)] for r in (*(ring[0] for ring in rings), rim)]
        walls = [geo.addLine(*pair) for pair in ends]
        for wall in walls:
            geo.mesh.setTransfiniteCurve(wall, layers + 1, "Bump", _FACE_LAYER)
        for index, (_, _, columns, ratio) in enumerate(rings):
            front, back = (geo.addLine(*pair) for pair in zip(ends[index], ends[index + 1], strict=True))
            for face in (front, back):
                geo.mesh.setTransfiniteCurve(face, columns + 1, "Progression", ratio)
            outline = geo.addCurveLoop([front, walls[index + 1], -back, -walls[index]])
            geo.mesh.setTransfiniteSurface(geo.addPlaneSurface([outline]))
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        found = gmsh.model.mesh.getNodes()[1].reshape(-1, 3)[:, :2]
    # The nodes lie on a grid but for rounding.
    r = np.sort(found[:, 0]).reshape(-1, layers + 1)[:, 0]
    z = np.sort(found[:, 1]).reshape(layers + 1, -1).mean(axis=1)
    nodes = np.arange(len(found)).reshape(len(r), len(z))
    points = np.stack(np.meshgrid(r, z, indexing="ij"), axis=2).reshape(-1, 2)
    cells = grid_cells(nodes)
    reamed = np.flatnonzero(points[cells, 0].mean(axis=1) < hole)
    return Mesh(points, cells, {"bore": nodes[0], "back": nodes[:, -1]}, {"ream": reamed})


def grid_cells(nodes: Ints) -> Ints:
    """The quadrilaterals between the rows and columns of a table of nodes."""
    return np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2).reshape(-1, 4)
