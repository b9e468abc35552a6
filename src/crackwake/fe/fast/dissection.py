"""Nested dissection of a mesh into a tree of substructures, each with a dense front."""

from typing import NamedTuple

import numpy as np

from crackwake.arrays import Flags, Floats, Ints
from crackwake.meshing.mesh import Mesh

LANES = 8
"""A front's matrix is padded to a multiple of this, its `stride`, for vector arithmetic."""
_LEAF_CELLS = 12
_CELLS_PER_STRETCH = 32
_CONTACT, _LOAD = 1, 2
_LEAST_TO_PEEL = 300
_PEEL_BEYOND, _PEEL_BETWEEN = 1.0, (0.15, 0.4)  # distances, in lengths of the stretch of the faces


class Tree(NamedTuple):
    """Fronts with children before parents; the last is the root.

    Front f has the degrees of freedom dofs[start[f]:start[f + 1]], in the order of elimination. It
    eliminates the first pivots[f], and passes the others to the positions `in_parent` of its parent.
    A leaf holds the cells cells[cell_start[f]:cell_start[f + 1]], at the positions `in_leaf`.
    """

    parent: Ints
    children: Ints
    pivots: Ints
    start: Ints
    dofs: Ints
    in_parent: Ints
    stride: Ints
    matrix_start: Ints
    cell_start: Ints
    cells: Ints
    in_leaf: Ints


def dissect(
    mesh: Mesh,
    alive: Flags,
    positions_in_reach: int,
    numbers: Ints | None = None,
    fine: tuple[float, float] = (-np.inf, np.inf),
) -> Tree:
    """Contact and load act on degrees of freedom that are eliminated late, so that their cells can sleep.

    Each stretch of the crack's faces gets a front of its own for them, and the loaded edge goes to the root.
    The path past `positions_in_reach` counts as distant material, so that its length adds no levels.
    `numbers` gives the degrees of freedom of each node, by default two. The tip stays within the x of `fine`.
    """
    table = node_dofs(np.arange(len(mesh.points))).reshape(-1, 2) if numbers is None else numbers
    centres, cell_dofs = mesh.points[mesh.cells].mean(axis=1), table[mesh.cells].reshape(len(mesh.cells), -1)
    valence = np.bincount(cell_dofs[alive].ravel(), minlength=table.size)
    faces = np.union1d(mesh.node_sets["notch_face"], mesh.node_sets["path"][:positions_in_reach])
    on_faces = np.isin(mesh.cells, faces).any(axis=1)
    near_tip = on_faces & (centres[:, 0] > fine[0]) & (centres[:, 0] < fine[1])
    delay = np.zeros(table.size, dtype=np.int64)
    delay[2 * faces + 1], delay[2 * mesh.node_sets["loaded"] + 1] = _CONTACT, _LOAD
    rank = np.full(table.size, -1)
    fronts: list[Ints] = []
    pivots: list[int] = []
    children: list[tuple[int, int]] = []
    leaves: list[Ints] = []
    eliminated = 0

    def build(cells: Ints, allowed: int) -> int:
        nonlocal eliminated
        nodes, local, counts = np.unique(mesh.cells[cells], return_inverse=True, return_counts=True)
        leaf, touching = len(cells) <= _LEAF_CELLS, on_faces[cells]
        pair = (-1, -1)
        if not leaf:
            first = _first_part(centres[cells], local.reshape(-1, 4), len(nodes), near_tip[cells])
            if allowed and touching.sum() <= _CELLS_PER_STRETCH and touching[~first].any():
                pair = (build(cells, 0), -1)
            else:
                pair = (build(cells[first], min(allowed, _CONTACT)), build(cells[~first], min(allowed, _CONTACT)))
        dofs = table[nodes].ravel()
        left = rank[dofs] < 0
        inner = dofs[left & (np.repeat(counts, table.shape[1]) == valence[dofs]) & (delay[dofs] <= allowed)]
        rank[inner] = eliminated + np.arange(len(inner))
        eliminated += len(inner)
        fronts.append(dofs[left])
        pivots.append(len(inner))
        children.append(pair)
        leaves.append(cells if leaf else cells[:0])
        return len(fronts) - 1

    build(np.flatnonzero(alive), _LOAD)
    fronts = [dofs[np.argsort(rank[dofs])] for dofs in fronts]
    parent = np.full(len(fronts), -1)
    for front, pair in enumerate(children):
        parent[[child for child in pair if child >= 0]] = front

    def positions(dofs: Ints, front: int) -> Ints:
        return np.searchsorted(rank[fronts[front]], rank[dofs])

    sizes = np.array([len(dofs) for dofs in fronts])
    stride = sizes + -sizes % LANES
    return Tree(
        parent=parent,
        children=np.array(children),
        pivots=np.array(pivots),
        start=np.append(0, np.cumsum(sizes)),
        dofs=np.concatenate(fronts),
        in_parent=np.concatenate([positions(dofs, parent[front]) for front, dofs in enumerate(fronts)]),
        stride=stride,
        matrix_start=np.append(0, np.cumsum(stride**2)),
        cell_start=np.append(0, np.cumsum([len(cells) for cells in leaves])),
        cells=np.concatenate(leaves),
        in_leaf=np.concatenate([positions(cell_dofs[cells], front) for front, cells in enumerate(leaves)]),
    )


def node_dofs(nodes: Ints) -> Ints:
    return (2 * nodes[..., None] + np.arange(2)).ravel()


def _first_part(centres: Floats, corners: Ints, node_count: int, on_faces: Flags) -> Flags:
    """Split cells along the cut that passes through the fewest nodes.

    The fronts above the crack's faces are factorised at every iteration, so they must be small. Cells far
    from a stretch of the faces are therefore peeled off first. Otherwise the cut is straight, near the middle.
    """
    count = len(centres)
    if count > _LEAST_TO_PEEL and on_faces.any():
        x, y = centres.T
        low, high = x[on_faces].min(), x[on_faces].max()
        distance = np.hypot(np.maximum(np.maximum(low - x, x - high), 0.0), y)
        nearest = max(_PEEL_BETWEEN[0] * (high - low), y[on_faces].max())
        cuts = np.arange(*np.searchsorted(np.sort(distance), [nearest, _PEEL_BETWEEN[1] * (high - low)], "right"))
        if len(cuts) and distance.max() > _PEEL_BEYOND * (high - low):
            place, shared = _separators(distance, corners, node_count)
            return place < cuts[np.argmin(shared[cuts - 1])]

    cuts = np.arange(count // 3, count - count // 3 + 1)
    best, choice = np.inf, np.zeros(count, dtype=bool)
    for axis in range(2):
        place, shared = _separators(centres[:, axis], corners, node_count)
        cost = shared[cuts - 1] / np.sqrt(cuts * (count - cuts))
        if cost.min() < best:
            best, choice = cost.min(), place < cuts[np.argmin(cost)]
    return choice


def _separators(key: Floats, corners: Ints, node_count: int) -> tuple[Ints, Ints]:
    """Each cell's place in the order of `key`, and how many nodes a cut after each place passes through."""
    count = len(key)
    place = np.argsort(np.argsort(key, kind="stable"))
    first, last = np.full(node_count, count), np.zeros(node_count, dtype=np.int64)
    np.minimum.at(first, corners.ravel(), np.repeat(place, 4))
    np.maximum.at(last, corners.ravel(), np.repeat(place, 4))
    return place, np.cumsum(np.bincount(first, minlength=count) - np.bincount(last, minlength=count))
