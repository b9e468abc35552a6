"""Carrying the state of the model over to another mesh, with nothing to solve.

Displacement, stress, hardening and the forces on the crack plane are interpolated, so the faces keep their gaps
and the tip its K. The plastic strain is then whatever leaves that stress, and a dead load is whatever keeps it in
balance. Later loads add to this state on the new mesh.
"""

import numpy as np
from scipy.spatial import KDTree

from crackwake.arrays import Floats, Ints
from crackwake.fe.body import GAUSS_POINTS, SHAPES, Body, State
from crackwake.fe.constitutive import kernel
from crackwake.meshing.mesh import tributary_lengths


def transfer(old: Body, state: State, new: Body, tip: float) -> tuple[State, Ints]:
    """The state on `new` of a crack to `tip`, and for each of its Gauss points the nearest of the old ones."""
    law, mesh = new.law, new.mesh
    moved = new.unloaded_state()
    new.cut(moved)
    moved.fixed[_plane(new, tip)[0][0]] = False
    moved.stress = state.stress
    alive = np.flatnonzero(state.alive)
    corners = old.mesh.points[old.mesh.cells[alive]]

    cells, local = _locate(corners, mesh.points)
    nodal = state.displacement[old.dofs[old.mesh.cells[alive[cells]]]]
    moved.displacement[new.dofs] = np.einsum("nc,ncd->nd", _bilinear(local)[:, [0, 2, 3, 1]], nodal)

    cells, local = _locate(corners, (SHAPES @ mesh.points[mesh.cells]).reshape(-1, 2))
    cells = alive[cells]
    # Between the old Gauss points and never past them, so that the stress stays within the yield surface.
    weights = _bilinear(((local - GAUSS_POINTS[0]) / (GAUSS_POINTS[3] - GAUSS_POINTS[0])).clip(0, 1))
    stress, pressure = old.stresses(state)
    carried = state.variables.copy()
    carried[..., law.plastic_modes] = stress / law.moduli
    moved.variables[:] = (weights[:, None] @ carried[cells]).reshape(moved.variables.shape)
    elastic = moved.variables[..., law.plastic_modes]
    moved.variables[..., law.plastic_modes] = new.strain(moved.displacement) - elastic
    moved.pressure = pressure[cells].reshape(-1, len(SHAPES)).mean(axis=1) - new.stresses(moved)[1]

    moved.force[:] = new.internal_force(moved)
    moved.dead_load[:] = moved.force - state.stress * new.unit_load
    reactions = (old.internal_force(state) - state.dead_load) * (state.fixed | state.closed)
    for (old_dofs, old_x), (dofs, x) in zip(_plane(old, tip), _plane(new, tip), strict=True):
        moved.dead_load[dofs] -= _lumped(old_x, reactions[old_dofs], x)
        shut = np.interp(x, old_x, state.closed[old_dofs]) > 1 - 1e-9
        moved.closed[dofs] = shut & ~moved.fixed[dofs]
    return moved, len(SHAPES) * cells + weights.argmax(axis=1)


def _plane(body: Body, tip: float) -> list[tuple[Ints, Floats]]:
    """The degrees of freedom across the crack plane and their x: those of the faces, and from the tip on."""
    sets, x = body.mesh.node_sets, body.mesh.points[:, 0]
    faces, ligament = np.concatenate([sets["notch_face"], sets["path"]]), sets["plane"]
    return [(2 * nodes + 1, x[nodes]) for nodes in (faces[x[faces] < tip], ligament[x[ligament] >= tip])]


def _lumped(x: Floats, forces: Floats, onto: Floats) -> Floats:
    """Forces on other nodes, with the same sum and moment. Where the nodes are the same, so are the forces."""
    if len(x) < 2 or len(onto) < 2:
        return np.full(len(onto), forces.sum() / max(len(onto), 1))
    both = np.union1d(x, onto)
    spread = np.interp(both, x, forces / tributary_lengths(x)) * tributary_lengths(both)
    place = np.interp(both, onto, np.arange(len(onto)))
    left = np.minimum(place.astype(np.int64), len(onto) - 2)
    shares = np.append((left + 1 - place) * spread, (place - left) * spread)
    return np.bincount(np.append(left, left + 1), shares, len(onto))


def _bilinear(local: Floats) -> Floats:
    """Weights of the unit square's corners, in the order of the Gauss points."""
    r, s = local.T
    return np.column_stack([(1 - r) * (1 - s), (1 - r) * s, r * (1 - s), r * s])


def _locate(corners: Floats, points: Floats) -> tuple[Ints, Floats]:
    """The cell that holds each point, or that it is least outside of, and the place on its unit square."""
    order = np.argsort(points[:, 0])
    cells, local = np.full(len(points), -1), np.full(points.shape, 0.5)
    _search(corners, points[order], order, cells, local)
    if (lost := cells < 0).any():  # deep in the notch, where nothing is alive
        cells[lost] = KDTree(corners.mean(axis=1)).query(points[lost])[1]
    return cells, local


@kernel
def _search(corners: Floats, points: Floats, order: Ints, cells: Ints, local: Floats) -> None:
    """`points` are in order of x, and `order` gives their places in the results."""
    best, xs = np.full(len(points), 1.0), points[:, 0].copy()
    for cell in range(len(corners)):
        x, y = corners[cell, :, 0], corners[cell, :, 1]
        left, right, low, high = x.min(), x.max(), y.min(), y.max()
        wide, tall = (right - left) / 5, (high - low) / 5
        twist_x, twist_y = x[0] - x[1] + x[2] - x[3], y[0] - y[1] + y[2] - y[3]
        for point in range(np.searchsorted(xs, left - wide), np.searchsorted(xs, right + wide)):
            if not low - tall < points[point, 1] < high + tall:
                continue
            r = s = dx = dy = 0.5
            for _ in range(8):
                xr, xs_, yr, ys = (
                    x[1] - x[0] + twist_x * s, x[3] - x[0] + twist_x * r,
                    y[1] - y[0] + twist_y * s, y[3] - y[0] + twist_y * r,
                )  # fmt: skip
                dx = points[point, 0] - x[0] - xr * r - (x[3] - x[0]) * s
                dy = points[point, 1] - y[0] - yr * r - (y[3] - y[0]) * s
                area = xr * ys - xs_ * yr
                r, s = r + (ys * dx - xs_ * dy) / area, s + (xr * dy - yr * dx) / area
            off = max(abs(r - 0.5), abs(s - 0.5))
            if abs(dx) + abs(dy) < 1e-6 * (wide + tall) and off < best[point]:
                best[point], cells[order[point]] = off, cell
                local[order[point], 0], local[order[point], 1] = r, s
