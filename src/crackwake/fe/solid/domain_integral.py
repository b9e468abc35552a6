"""K along the front from the domain form of the J integral, with the terms of loaded surfaces.

J is quadratic in the load, so it would lose the sign of K. Each load is therefore paired with a unit pressure
on the faces, whose K is positive everywhere: the pair's J is (1 - nu^2) K_pressure K_load / E.
"""

import numpy as np
from scipy.spatial import KDTree

from crackwake.arrays import Floats, Ints
from crackwake.fe.solid.elements import Points, at_nodes, stress_of
from crackwake.meshing.front import Front, shares, spline_basis
from crackwake.meshing.solid import Block, SolidMesh

_RIGID, _REACH = 1.0, 3.5
"""In elements of the front: how far from it the virtual advance is whole, and where it has died away."""
_RAMP = 1.5
"""In the same: from how far its part across a surface fades, since the surfaces must stay where they are."""


def k_at_knots(
    block: Block,
    front: Front,
    mesh: SolidMesh,
    cells: Points,
    tractions: list[tuple[Ints, Points, Floats]],
    displacement: Floats,
    poisson: float,
) -> Floats:
    """K [load, knot] of the front's spline, by Galerkin's method. The first load must be the unit pressure.

    `tractions` holds each loaded surface's triangles, its Gauss points, and the traction [load, ...] at them.
    """
    line = mesh.points[mesh.front][:, ::2]
    along = shares(line)
    share, direction = _virtual_advance(block, front, mesh, line)
    moved = direction.any(axis=1)[mesh.cells[:, :4]].any(axis=1)
    nodes, gradients, weights = mesh.cells[moved], cells.gradients[moved], cells.weights[moved]
    count, corners, forces = len(mesh.points), len(direction), []
    for load, own in enumerate(displacement):
        slope = own[nodes].transpose(0, 2, 1)[:, None] @ gradients
        stress = stress_of(slope, poisson)
        if not load:
            first_slope, first_stress = slope, stress
        eshelby = first_stress @ slope + stress @ first_slope
        eshelby -= np.sum(first_stress * slope, axis=(2, 3))[..., None, None] * np.eye(3)
        force = at_nodes(nodes, np.sum(gradients @ (weights[..., None, None] * eshelby), axis=1), count)
        for triangles, points, traction in tractions:
            for pushing, moving in ((0, load), (load, 0)):
                if traction[pushing].any():
                    slope = displacement[moving][triangles].transpose(0, 2, 1)[:, None] @ points.gradients
                    work = points.weights[..., None] * (traction[pushing][:, :, None] @ slope)[:, :, 0]
                    force -= at_nodes(triangles, points.shapes.T @ work, count)
        # Midside nodes move with their edges, or the advance would take them off the quarter points.
        parts = np.column_stack([1 - mesh.shares, mesh.shares])[..., None] * force[corners:, None]
        forces.append(np.sum((force[:corners] + at_nodes(mesh.edges, parts, corners)) * direction, axis=1))
    # The pair's J is half of these sums, and the model is half of the plate.
    released = np.array(forces) @ spline_basis(front.knots, share) / (1 - poisson**2)

    # The area that each virtual advance sweeps, by Simpson's rule along each edge.
    edges, tests = np.diff(line, axis=0), spline_basis(front.knots, share[mesh.front])
    before, after = (
        (direction[ends, 0] * edges[:, 1] - direction[ends, 2] * edges[:, 0])[:, None] * own / 6
        for ends, own in ((mesh.front[:-1], tests[:-1]), (mesh.front[1:], tests[1:]))
    )
    swept = np.vstack([before, 2 * (before + after), after])
    basis = spline_basis(front.knots, np.concatenate([along[:-1], (along[:-1] + along[1:]) / 2, along[1:]]))
    mean = np.sqrt(released[0].sum() / swept.sum())
    k = np.full((1, front.knots), mean)
    for _ in range(12):  # Heron's square root, for the pressure's own K
        matrix = swept.T @ ((basis @ k[0]).clip(0.1 * mean)[:, None] * basis)
        k = (k + np.linalg.solve(matrix, released[0])) / 2
    return np.asarray(np.linalg.solve(matrix, released.T).T)


def _virtual_advance(block: Block, front: Front, mesh: SolidMesh, line: Floats) -> tuple[Floats, Floats]:
    """For each corner node, the nearest share of the way along the front, and its motion in a unit advance.

    The plane's x becomes the distance from the bore, so that nodes on the bore slide along it.
    """
    points = mesh.points[: -len(mesh.edges)]
    radius, (x, y, z), along = block.specimen.hole_radius, points.T, shares(line)
    dense = np.linspace(0.0, len(line) - 1, 8 * len(line) - 7)

    def on_line(values: Floats) -> Floats:
        return np.interp(dense, np.arange(len(line)), values)

    tree = KDTree(np.column_stack([on_line(line[:, 0]), np.zeros(len(dense)), on_line(line[:, 1])]))
    distance, nearest = tree.query(points)
    share = on_line(along)[nearest]
    size = on_line(front.length * np.gradient(along))[nearest]
    weight = ((_REACH - distance / size) / (_REACH - _RIGID)).clip(0.0, 1.0)
    outward, down = (np.interp(share, front.shares, axis) for axis in front.normals.T)

    def fading(gap: Floats) -> Floats:
        return np.where(gap > 1e-6 * size, gap / (_RAMP * size), 0.0).clip(max=1.0)

    from_centre = np.hypot(x + radius, y)
    across = (np.array([x + radius, y]) / from_centre) if radius else np.array([[1.0], [0.0]])
    gap = np.minimum(from_centre - radius if radius else np.inf, x - block.left)
    free_out = fading(np.minimum(gap, np.minimum(block.specimen.ligament - x, block.height - y)))
    free_down = fading(np.minimum(z, block.thickness - z))
    motion = np.array([outward * free_out, down * free_down])
    if block.wall.knee:
        # On a cone it slides along the slope, and stops at the knee and the rim, where two surfaces meet.
        slope = block.wall.normal[::-1] * (1, -1)
        sliding = np.outer(slope, (slope[0] * outward + slope[1] * down) * free_out * free_down)
        motion += (1 - fading(block.wall.cone_gap(np.column_stack([from_centre - radius, z])))) * (
            sliding - motion
        )
    outward, down = motion
    return share, (weight * np.vstack([outward * across, down])).T
