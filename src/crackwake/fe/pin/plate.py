"""A whole part in plane stress, condensed onto its bore and its crack. The hole's radius and E are 1.

The crack's unknowns are the jumps across it, ordered from the mouth. A crack of any length then has a leading
block of their stiffness, so one Cholesky factor serves all. A load's amplitudes, its work on the factor's modes,
give both the flexibility that a crack adds and the energy that freeing one more element releases, hence K.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.linalg import cholesky, solve_triangular
from scipy.sparse.linalg import splu

from crackwake.arrays import Floats, Ints
from crackwake.host import alone
from crackwake.meshing.pinned import WholeMesh, mesh_whole
from crackwake.parts import Specimen
from crackwake.superposition.weight import WeightFunction, fit_coefficients

ELEMENTS_PER_CRACK = 12
_NEAR_TIP_NODES = 4  # left out of the weight function's fit, as the elements cannot follow the root there
_SIMPSON = np.array([1, 1, 4]) / 6


@dataclass(frozen=True, eq=False)
class CondensedPlate:
    """Its loads are a unit outward force spread evenly over each patch of the bore, the same anticlockwise along
    the bore, a unit stress that bypasses the hole, and a unit stress on the loaded end that the pin must balance.

    Attributes
    ----------
    angles
        The bounds of the patches, from 0 to 2 pi.
    uncracked
        The work of each load on the displacement of each other, with no crack.
    stretch
        The hoop strain of each patch under each load, with no crack.
    closing
        The forces that hold the crack shut under each load, by element, mode (opening, sliding), crack and node.
    factor
        The lower Cholesky factor of the crack's stiffness.
    """

    specimen: Specimen
    path: Floats
    angles: Floats
    uncracked: Floats
    stretch: Floats
    closing: Floats
    factor: Floats

    @cached_property
    def amplitudes(self) -> Floats:
        """By element, mode, node of either crack, and load."""
        loads = len(self.uncracked)
        solved = solve_triangular(self.factor, self.closing.reshape(-1, loads), lower=True)
        return solved.reshape(len(self.closing), 2, -1, loads)

    @cached_property
    def reach(self) -> Floats:
        """The lengths as which the tips act. Elements are too stiff there, so each lags by a share of one.

        The share is found from the model itself: the root of a short crack's energy is zero at zero length.
        """
        energy = np.cumsum(np.sum(self.amplitudes[:ELEMENTS_PER_CRACK, 0, :, -2] ** 2, axis=1))
        roots = Polynomial.fit(np.arange(4, ELEMENTS_PER_CRACK + 1), np.sqrt(energy[3:]), 2).roots()
        return self.path - roots[np.abs(roots).argmin()].real * np.gradient(self.path)

    @property
    def a(self) -> Floats:
        """The crack length halfway through the freeing of each element."""
        return (self.reach[1:] + self.reach[:-1]) / 2

    def flexibility(self, element: int) -> Floats:
        """As `uncracked`, halfway through the freeing of this element."""
        freed = self.amplitudes[: element + 1].copy()
        freed[-1] *= np.sqrt(0.5)
        modes = freed.reshape(-1, len(self.uncracked))
        return self.uncracked + modes.T @ modes

    def betas(self, element: int, loads: Floats) -> Floats:
        """K / sqrt(pi a) in opening, and its size in sliding, for each column of `loads`."""
        opening, sliding = self.amplitudes[element] @ loads * self._to_k(element)
        k = [self._opening(element) @ opening, np.linalg.norm(sliding, axis=0)]
        return np.array(k) / np.sqrt(np.pi * self.a[element])

    def crack_plane_stress(self, loads: Floats) -> Floats:
        """With no crack, in the middle of each element, for each column of `loads`."""
        return self.closing[:, 0, 0, 1] @ loads / (_SIMPSON[2] * np.diff(self.path)[:, None])

    def weight_function(self) -> WeightFunction:
        """With the open hole's beta and those of a cosine pressure, as the model of half a plate gives them."""
        loads = np.zeros((len(self.uncracked), 3))
        loads[-2:] = [(1, 0, 0), (0, 1, -1)]
        rise = -np.diff(np.cos(self.angles))
        for column, pressure in ((1, (-rise).clip(0)), (2, rise.clip(0))):
            loads[: len(rise), column] = (
                pressure * self.specimen.width / abs(pressure @ (rise / np.diff(self.angles)))
            )

        modes = solve_triangular(self.factor, np.eye(len(self.factor)), lower=True)
        modes = modes.reshape(*self.amplitudes.shape[:3], *self.closing.shape[:4])
        x = np.interp(np.arange(2 * len(self.a)) / 2, np.arange(len(self.path)), self.path)
        rows = []
        for element in range(ELEMENTS_PER_CRACK, len(self.a)):
            behind, (before, after) = x[: 2 * element - _NEAR_TIP_NODES], self.reach[element : element + 2]
            weight = self._opening(element) @ modes[element, 0, :, :, 0].sum(axis=2).reshape(-1, len(x))
            root = np.sqrt(8 / np.pi) * (np.sqrt(after - behind) - np.sqrt(before - behind)) / (after - before)
            regular = weight[: len(behind)] * self._to_k(element) / root
            coefficients = fit_coefficients(1 - behind / self.a[element], regular)
            rows.append([self.a[element], *self.betas(element, loads)[0], *coefficients])
        table = np.array(rows)
        return WeightFunction(table[:, 0], table[:, 4:], table[:, 1], 0.0, table[:, 2:4].T)

    def _to_k(self, element: int) -> float:
        return float((2 * len(self.specimen.tips) * (self.reach[element + 1] - self.reach[element])) ** -0.5)

    def _opening(self, element: int) -> Floats:
        """The direction of an opening tip's amplitudes, which gives K its sign."""
        open_hole = self.amplitudes[element, 0, :, -2]
        return open_hole / np.linalg.norm(open_hole)


@lru_cache(maxsize=2)
@alone()
def condense(specimen: Specimen, poisson: float) -> CondensedPlate:
    """For a specimen whose hole has a radius of 1."""
    path = _tip_positions(specimen)
    mesh = mesh_whole(specimen, path)
    count, (x, y) = len(mesh.points), mesh.points.T

    # Each node of a face has a twin below it. The two lie half the jump to either side of their mean.
    face = mesh.faces.ravel()
    twin = np.arange(count)
    twin[face] = count + np.arange(len(face))

    def cut(nodes: Ints) -> Ints:
        return np.where(y[nodes].mean(axis=1, keepdims=True) < 0, twin[nodes], nodes)

    pick, half = sparse.eye_array(count, format="csr")[face], sparse.eye_array(len(face)) / 2
    by_node = sparse.block_array([[sparse.eye_array(count), pick.T / 2], [pick, -half]])
    basis = sparse.kron(by_node, sparse.eye_array(2), format="csr")
    mesh = WholeMesh(mesh.points[np.r_[:count, face]], cut(mesh.cells), cut(mesh.bore), cut(mesh.rim), mesh.faces)
    stiffness, loads = basis.T @ _stiffness(mesh, poisson) @ basis, basis.T @ _loads(mesh, specimen)

    # Loads that balance leave no force on these supports.
    right, left = (np.argmax(y + side * x) for side in (1, -1))
    inner = np.setdiff1d(np.arange(2 * count), [2 * right, 2 * right + 1, 2 * left + 1])
    nodes = twin[mesh.faces].reshape(len(mesh.faces), -1, 2).swapaxes(0, 1)
    jumps = np.stack([2 * nodes + 1, 2 * nodes], axis=1)
    crack, closing, flexibility = _condensed(stiffness.tocsr(), loads.tocsr(), inner, jumps.ravel())

    own = 2 * len(mesh.bore) + 2
    angles = np.append(np.arctan2(*mesh.points[mesh.bore[:, 0]].T[::-1]) % (2 * np.pi), 2 * np.pi)
    closing, factor = closing[:, :own].reshape(*jumps.shape, own), cholesky(crack, lower=True)
    return CondensedPlate(
        specimen, path, angles, flexibility[:own, :own], flexibility[own:, :own], closing, factor
    )


def _tip_positions(specimen: Specimen) -> Floats:
    """Steps in proportion to the crack, or to what is left of the ligament."""
    positions = np.linspace(0, min(0.01, 0.03 * specimen.ligament), ELEMENTS_PER_CRACK + 1).tolist()
    while positions[-2] < 0.9 * specimen.ligament:
        scales = np.array([positions[-1], specimen.ligament - positions[-1], specimen.half_height])
        positions.append(positions[-1] + np.sum(scales**-2.0) ** -0.5 / ELEMENTS_PER_CRACK)
    return np.array(positions)


def _stiffness(mesh: WholeMesh, poisson: float) -> Any:
    """Of six-node triangles, by the rule of three points."""
    r, s, t = (np.eye(3) / 2 + 1 / 6).T
    by_s, by_t = [1 - 4 * r, 4 * s - 1, 0 * r, 4 * (r - s), 4 * t, -4 * t], [1 - 4 * r, 0 * r, 4 * t - 1]
    slopes = np.array([by_s, [*by_t, -4 * s, 4 * s, 4 * (r - t)]]).transpose(2, 0, 1)
    jacobians = slopes @ mesh.points[mesh.cells][:, None]
    gradients = np.linalg.solve(jacobians, slopes[None])
    strains = np.zeros((len(mesh.cells), 3, 3, 12))
    strains[..., 0, ::2] = strains[..., 2, 1::2] = gradients[..., 0, :]
    strains[..., 1, 1::2] = strains[..., 2, ::2] = gradients[..., 1, :]
    law = np.array([(1, poisson, 0), (poisson, 1, 0), (0, 0, (1 - poisson) / 2)]) / (1 - poisson**2)
    stresses = law @ strains * np.abs(np.linalg.det(jacobians))[..., None, None] / 6
    blocks = strains.reshape(-1, 9, 12).swapaxes(1, 2) @ stresses.reshape(-1, 9, 12)
    dofs = (2 * mesh.cells[..., None] + (0, 1)).reshape(-1, 12)
    return sparse.csr_array((blocks.ravel(), (dofs.repeat(12, axis=1).ravel(), np.tile(dofs, 12).ravel())))


def _loads(mesh: WholeMesh, specimen: Specimen) -> Any:
    """Those of `CondensedPlate`, and then for each patch the pair of forces whose work is its hoop strain."""
    points = mesh.points @ (1, 1j)

    def columns(edges: Ints, forces: Any, together: bool = False) -> Any:
        column = np.arange(len(edges)).repeat(6) * (not together)
        places = ((2 * edges[..., None] + (0, 1)).ravel(), column)
        values = np.stack([forces.real, forces.imag], axis=-1).ravel()
        return sparse.coo_array((values, places), shape=(2 * len(points), 1 if together else len(edges)))

    outward, (start, end, _) = points[mesh.bore] * _SIMPSON, points[mesh.bore].T
    x, y = mesh.points[mesh.rim].transpose(2, 0, 1)
    uniform = 1j * np.outer(x[:, 0] - x[:, 1], _SIMPSON)
    sloped = uniform * (y > 0) * specimen.pin_end_stress(x - 1)
    ends = [columns(mesh.rim, forces, together=True) for forces in (uniform, sloped)]
    pairs = np.outer(1 / np.conj(end - start), (-1, 1, 0))
    return sparse.hstack(
        [columns(mesh.bore, outward), columns(mesh.bore, 1j * outward), *ends, columns(mesh.bore, pairs)]
    )


def _condensed(stiffness: Any, loads: Any, inner: Ints, kept: Ints) -> tuple[Floats, Floats, Floats]:
    """With the `inner` unknowns eliminated: the stiffness of the `kept` ones, the loads on them, and the loads'
    flexibility while they are held. All three are the last block of one factor, which spares a solve for each."""

    def factorise(matrix: Any, ordering: str) -> Any:
        return splu(matrix.tocsc(), ordering, diag_pivot_thresh=0, options={"SymmetricMode": True})

    dofs = np.append(inner[np.argsort(factorise(stiffness[inner][:, inner], "MMD_AT_PLUS_A").perm_c)], kept)
    unit = sparse.eye_array(loads.shape[1])  # keeps the pivots from zero
    bordered = sparse.block_array([[stiffness[dofs][:, dofs], loads[dofs]], [loads[dofs].T, -unit]])
    factor = factorise(bordered, "NATURAL")
    last = factor.perm_c[len(inner) :]
    upper = factor.U[:, last][last].toarray()
    block, count = upper.T @ (upper / upper.diagonal()[:, None]), len(kept)
    return block[:count, :count], block[:count, count:], -block[count:, count:] - unit.toarray()
