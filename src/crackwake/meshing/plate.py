"""Gmsh fills a specimen with quadrilaterals around the crack's band."""

from collections.abc import Callable
from itertools import pairwise
from math import hypot
from typing import Any

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.errors import AnalysisError
from crackwake.meshing.band import Band, make_band
from crackwake.meshing.mesh import Mesh
from crackwake.meshing.session import gmsh_model, with_own_gmsh
from crackwake.parts import Specimen
from crackwake.parts.hole_crack import HoleCrack
from crackwake.parts.severed_hole import SeveredHole
from crackwake.shown_units import mm

_NEAR = 25  # elements
_NUDGES = (1.0, 0.96, 1.04, 0.92, 0.88, 0.84)


@with_own_gmsh
def mesh_specimen(
    specimen: Specimen,
    path: Floats,
    notch_width: float = 0.0,
    bore_radius: float | None = None,
    grading: float = 0.25,
    far_grading: float | None = None,
    second_path: Floats | None = None,
    worst_corner: float = 0.1,
) -> Mesh:
    """Mesh the half of a specimen above its crack plane, or the quarter where it has two tips.

    Parameters
    ----------
    path
        The rising positions of the tip; each gets a node, and the elements between them are square.
    bore_radius
        The hole's radius before reaming, if that is smaller than the final radius.
    grading
        Growth of the element size per unit distance from the path.
    far_grading
        The same beyond 25 elements from the path, where little yields around a resolved tip.
    second_path
        The same as `path` for a crack on the hole's other side, from the bore there.
    worst_corner
        The least scaled Jacobian that a cell may have.
    """
    bore = bore_radius or specimen.hole_radius
    sides = [(specimen, path)]
    if second_path is not None:
        assert isinstance(specimen, HoleCrack)
        sides.append((specimen.flipped, second_path))
    # Recombination now and then leaves a flat corner; slightly other sizes give another mesh.
    # Splitting each triangle in three leaves no flat corners, but more elements.
    sizes = [(nudge, True) for nudge in _NUDGES] + [(1.0, False)]
    # Smoothing can fold cells over a sharp corner of the band. So next the band is eased, and last the cells
    # stay as they were split.
    attempts = [(*size, eased, True) for eased in (False, True) for size in sizes] + [(1.0, False, True, False)]
    for nudge, recombine, eased, smoothed in attempts:
        bands = [make_band(*side, notch_width, eased) for side in sides]
        with gmsh_model(recombine) as gmsh:
            if not smoothed:
                gmsh.option.setNumber("Mesh.Smoothing", 0)
            drawing = _Drawing(gmsh.model.geo, bands, specimen.hole_radius)
            surfaces = drawing.draw(specimen, bore)
            gmsh.model.geo.synchronize()
            steeper = (far_grading or grading) - grading
            wanted = [
                _coarse_size(part, band, bore, nudge * grading, steeper)
                for (part, _), band in zip(sides, bands, strict=True)
            ]
            gmsh.model.mesh.setSizeCallback(_finer(specimen.hole_radius, *wanted) if wanted[1:] else wanted[0])
            gmsh.model.mesh.generate(2)
            points, blocks = _read_mesh(gmsh.model.mesh, drawing, surfaces)
        mesh = _name_sets(specimen, bands[0], len(path), bore, points, blocks)
        if (corners := mesh.corner_sines()).min() >= worst_corner:
            return mesh
    x, y = mesh.points[mesh.cells[corners.argmin()]].mean(axis=0)
    notch = ", or a narrower crack.notch_width" if notch_width and y < 2 * notch_width else ""
    raise AnalysisError(
        f"each of {len(attempts)} meshes has a collapsed element, the last at a crack length of {mm(x):.3g} and "
        f"{mm(y):.3g} above the crack (scaled Jacobian {corners.min():.2f}); give another fe.elements_per_zone, "
        f"or an fe.element_size near {mm(np.diff(path).min()):.2g}{notch}"
    )


class _Drawing:
    """The outlines of the regions outside the bands. Each pair of a band's edges is one Gmsh line."""

    def __init__(self, geo: Any, bands: list[Band], radius: float) -> None:
        self.geo = geo
        self.band, *others = bands
        self.points, self.cells = self.band.points.reshape(-1, 2), self.band.cells
        self.second_outline: Ints | None = None
        for other in others:  # mirrored about the hole's centre
            self.second_outline = len(self.points) + other.outline[::-1]
            self.cells = np.vstack([self.cells, len(self.points) + other.cells[:, ::-1]])
            self.points = np.vstack([self.points, other.points.reshape(-1, 2) * (-1, 1) - (2 * radius, 0)])
        self.point_tags: dict[tuple[float, float], int] = {}
        self.band_points: dict[int, int] = {}
        self.band_lines: dict[int, int] = {}

    def draw(self, specimen: Specimen, bore: float) -> list[int]:
        """Return the plate's surface, then the ream ring's if there is one."""
        radius, (corners, mirror, pin) = specimen.hole_radius, specimen.needed_outline()
        corner, end = self.band.points[0, -1], self.band.points[-1, 0]
        curves = self.along_band(self.band.outline)
        if not radius:
            curves += self.lines(end, *corners, corner)
            return [self.surface(curves, *([self.pin_hole(*pin)] if pin else []))]

        centre = (-radius, 0.0)
        if self.second_outline is not None:
            second_end, second_corner = self.points[self.second_outline[[0, -1]]]
            curves += self.lines(end, *corners, second_end) + self.along_band(self.second_outline)
            return [self.surface(curves + self.arcs(centre, second_corner, (-radius, radius), corner))]

        def rim(size: float) -> list[tuple[float, float]]:
            return [(-radius - size, 0.0), (-radius, size)] if mirror is None else [(-radius, size)]

        curves += self.lines(end, *corners, rim(radius)[0])
        edge = self.arcs(centre, *rim(radius), corner)
        surfaces = [self.surface(curves + edge)]
        if bore < radius:
            inner = [(bore - radius, 0.0), *rim(bore)[::-1]]
            ring = edge + self.along_band(self.band.nodes[0, ::-1]) + self.lines((0, 0), inner[0])
            surfaces.append(
                self.surface(ring + self.arcs(centre, *inner) + self.lines(inner[-1], rim(radius)[0]))
            )
        return surfaces

    def point(self, position: Any) -> int:
        key = (float(position[0]), float(position[1]))
        if key not in self.point_tags:
            self.point_tags[key] = self.geo.addPoint(*key, 0.0)
        return self.point_tags[key]

    def lines(self, *positions: Any) -> list[int]:
        return [self.geo.addLine(self.point(start), self.point(end)) for start, end in pairwise(positions)]

    def arcs(self, centre: Any, *positions: Any) -> list[int]:
        return [
            self.geo.addCircleArc(self.point(start), self.point(centre), self.point(end))
            for start, end in pairwise(positions)
        ]

    def along_band(self, nodes: Ints) -> list[int]:
        positions = self.points[nodes[::2]]
        self.band_points |= {self.point(at): node for at, node in zip(positions, nodes[::2], strict=True)}
        lines = self.lines(*positions)
        for line, middle in zip(lines, nodes[1::2], strict=True):
            self.geo.mesh.setTransfiniteCurve(line, 2)
            self.band_lines[line] = middle
        return lines

    def pin_hole(self, height: float, radius: float) -> list[int]:
        centre = np.array([0.0, height])
        quarters = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)])
        return self.arcs(centre, *(centre + radius * quarters))

    def surface(self, *loops: list[int]) -> int:
        return self.geo.addPlaneSurface([self.geo.addCurveLoop(loop) for loop in loops])


def _coarse_size(
    specimen: Specimen, band: Band, bore: float, grading: float, steeper: float
) -> Callable[..., float]:
    """Gmsh's size callback: twice the wanted size, since every cell is split afterwards."""
    edges = np.ascontiguousarray(band.points[:, band.path_rows, 0])
    heights = band.points[:, band.path_rows, 1].tolist()
    step_x, step_y = band.points[band.step, -1].tolist()
    stepped = band.points.shape[1] - 1 > band.path_rows
    widths = np.gradient(edges).tolist()
    first, last, radius, pin = edges[0], edges[-1], specimen.hole_radius, specimen.needed_outline().pin
    largest = grading * min(specimen.width, 2 * specimen.half_height) / 4
    ring = max(radius - bore, grading * radius / 20) if bore < radius else np.inf

    def size(_dimension: int, _tag: int, x: float, y: float, _z: float, _default: float) -> float:
        column = min(int(edges.searchsorted(x)), len(widths) - 1)
        from_band = hypot(max(first - x, x - last, 0.0), max(y - heights[column], 0.0))
        wanted = widths[column] + grading * from_band + steeper * max(from_band - _NEAR * widths[column], 0.0)
        wanted = min(wanted, largest * (1 + y / specimen.width))
        if stepped:
            from_notch = hypot(max(first - x, x - step_x, 0.0), max(y - step_y, 0.0))
            wanted = min(wanted, widths[min(column, band.step)] + grading * from_notch)
        if radius:
            from_centre = hypot(x + radius, y)
            wanted = min(wanted, grading * from_centre / 3, ring + grading * abs(from_centre - radius))
            if specimen.edge_distance:
                wall = specimen.far_edge - radius
                wanted = min(wanted, wall / 2 + grading * hypot(x + 2 * radius + wall / 2, y))
        elif pin:
            wanted = min(wanted, grading * hypot(x, y - pin[0]) / 1.5)
        return 2 * wanted

    return size


def _finer(radius: float, near: Callable[..., float], far: Callable[..., float]) -> Callable[..., float]:
    """The smaller of the sizes that the two sides of a hole ask for, each on its own scale of crack length."""
    return lambda dim, tag, x, *rest: min(near(dim, tag, x, *rest), far(dim, tag, -2 * radius - x, *rest))


def _read_mesh(mesher: Any, drawing: _Drawing, surfaces: list[int]) -> tuple[Floats, list[Ints]]:
    """All points, the bands' first, and the cells of the bands and of each surface."""
    tags, coordinates, _ = mesher.getNodes()
    number = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    number[tags] = len(drawing.points) + np.arange(len(tags))
    for dimension, entities in enumerate([drawing.band_points, drawing.band_lines]):
        for entity, node in entities.items():
            (tag,) = mesher.getNodes(dimension, entity)[0]
            number[tag] = node
    points = np.concatenate([drawing.points, coordinates.reshape(-1, 3)[:, :2]])

    blocks = [drawing.cells]
    for surface in surfaces:
        kinds, _, nodes = mesher.getElements(2, surface)
        if list(kinds) != [3]:
            raise AnalysisError("Gmsh left cells that are not quadrilaterals; give another fe.grading")
        cells = number[nodes[0]].reshape(-1, 4)
        one, other = points[cells[:, 2]] - points[cells[:, 0]], points[cells[:, 3]] - points[cells[:, 1]]
        clockwise = np.sum(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) < 0
        blocks.append(cells[:, ::-1] if clockwise else cells)
    return points, blocks


def _name_sets(
    specimen: Specimen, band: Band, positions: int, bore: float, points: Floats, blocks: list[Ints]
) -> Mesh:
    used, cells = np.unique(np.concatenate(blocks), return_inverse=True)
    points = points[used]
    x, y = points.T
    tolerance = 1e-9 * specimen.width

    def where(distance: Floats) -> Ints:
        nodes = np.flatnonzero(np.abs(distance) < tolerance)
        return nodes[np.argsort(x[nodes])]

    grid = np.searchsorted(used, band.nodes)
    radius, (_, mirror, pin) = specimen.hole_radius, specimen.needed_outline()
    loaded = top = where(y - specimen.half_height)
    if pin:
        rim = where(np.hypot(x, y - pin[0]) - pin[1])
        loaded = rim[y[rim] > pin[0] - tolerance]
    held = top[[np.argmin(np.abs(x[top] + radius))]] if mirror is None else where(x - mirror)

    plane = where(y)
    if isinstance(specimen, SeveredHole):
        plane = plane[x[plane] > -radius]

    node_sets = {
        "plane": plane,
        "path": grid[band.root : band.root + positions, 0],
        "notch_face": grid[: band.root, band.notch_rows],
        "bore": where(np.hypot(x + radius, y) - bore) if radius else grid[0, :0],
        "loaded": loaded,
        "held_x": held,
    }
    band_cells = np.arange(band.root * (grid.shape[1] - 1)).reshape(band.root, -1)
    cell_sets = {
        "ream": np.arange(len(blocks[0]) + len(blocks[1]), len(cells)),
        "notch": band_cells[:, : band.notch_rows].ravel(),
    }
    return Mesh(points, cells.reshape(-1, 4), node_sets, cell_sets)
