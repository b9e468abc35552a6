"""K and the weight function for every crack length, from one elastic model with quadratic elements.

The model is condensed onto the nodes of the crack plane, ordered from the mouth. A crack of any length
then has a leading block of that stiffness, so one Cholesky factor solves them all. Freeing one more
element gives the energy release, hence K, and the change of the face displacement v, hence
m(x, a) = (E / K) dv/da (Rice's relation).

At a hole, a pin load is two more load cases. Only its part that is symmetric about the crack plane opens the
crack: half the force on each half of the bore, and half on each end.
"""

from typing import Any

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import minimize_scalar
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from crackwake.arrays import Floats
from crackwake.fe.libraries import MPI, compiling, dolfinx, make_domain, ufl
from crackwake.host import alone
from crackwake.meshing.mesh import Mesh
from crackwake.meshing.plate import mesh_specimen
from crackwake.parts import Specimen
from crackwake.superposition.weight import WeightFunction, fit_coefficients

_ELEMENTS_PER_CRACK = 24
_NEAR_TIP_NODES = 4  # left out of the fit, as the elements cannot follow the root there
_POISSON = 0.3  # K does not depend on it where the loads on each boundary balance


@alone()
def derive_weight_function(specimen: Specimen) -> WeightFunction:
    path = _tip_positions(specimen)
    mesh = mesh_specimen(specimen, path, grading=0.35)
    x, flexibility, opening = _face_flexibility(mesh, specimen, path[-1])
    # With stiffness = L L', this is the inverse of L', whose leading blocks serve the shorter cracks.
    unzip = cholesky(flexibility[::-1, ::-1], lower=True)[::-1, ::-1]
    by_load = solve_triangular(unzip, opening)
    amplitudes = by_load[:, 0]

    tips = np.arange(2 * _ELEMENTS_PER_CRACK, len(x) - 1, 2)
    corners = np.append(x[::2], path[-1])
    sizes = np.gradient(corners)

    def tabulate(lag: float) -> tuple[Floats, float]:
        """Elements are too stiff at a tip, so the crack acts as if `lag` elements shorter."""
        effective = corners - lag * sizes
        rows, misfit = [], 0.0
        for tip in tips:
            before, after = effective[tip // 2 : tip // 2 + 2]
            a, freed, behind = (before + after) / 2, slice(tip, tip + 2), slice(tip - _NEAR_TIP_NODES)
            k = np.sqrt(amplitudes[freed] @ amplitudes[freed] / (after - before))
            root_change = np.sqrt(8 / np.pi) * (np.sqrt(after - x[behind]) - np.sqrt(before - x[behind]))
            regular = unzip[behind, freed] @ amplitudes[freed] / (k * root_change)
            s = (a - x[behind]) / (a - specimen.mouth)
            coefficients = fit_coefficients(s, regular)
            misfit += np.sum((np.polynomial.polynomial.polyval(s, coefficients) / regular - 1) ** 2)
            betas = amplitudes[freed] @ by_load[freed] / ((after - before) * k * np.sqrt(np.pi * a))
            rows.append([a, *betas, *coefficients])
        return np.array(rows), misfit

    # The lag is found from the model itself: only the right one leaves a pure inverse root at the tip.
    lag = minimize_scalar(lambda value: tabulate(value)[1], bounds=(0, 0.4), options={"xatol": 5e-3}).x
    table = tabulate(lag)[0]
    # The free mesh above the band differs from element to element, which shows as slight noise.
    betas, coefficients = np.hsplit(_smoothed(table[:, 1:]), [opening.shape[1]])
    pin = betas[:, 1:].T if specimen.hole_radius else None
    return WeightFunction(table[:, 0], coefficients, betas[:, 0], specimen.mouth, pin)


def _smoothed(rows: Floats) -> Floats:
    """Savitzky and Golay's cubic through nine rows. Importing SciPy's own would add a second to a run."""
    powers, row = np.vander(np.arange(-4.0, 5.0), 4), np.arange(len(rows))
    first = np.clip(row - 4, 0, len(rows) - 9)
    weights = (powers @ np.linalg.pinv(powers))[row - first]
    return np.einsum("rw,rwc->rc", weights, rows[first[:, None] + np.arange(9)])


def _tip_positions(specimen: Specimen) -> Floats:
    """Steps in proportion to the crack, or to what is left of the ligament."""
    shortest = 0.05 * specimen.width if specimen.mouth else 0.01 * (specimen.hole_radius or specimen.ligament)
    shortest = min(shortest, 0.05 * specimen.ligament)
    positions = np.linspace(specimen.mouth, shortest, _ELEMENTS_PER_CRACK + 1)[1:].tolist()
    while positions[-2] < 0.9 * specimen.ligament:
        scales = np.array([positions[-1] - specimen.mouth, specimen.ligament - positions[-1]])
        scale = np.sum(np.append(scales, specimen.half_height) ** -2.0) ** -0.5
        positions.append(positions[-1] + scale / _ELEMENTS_PER_CRACK)
    return np.array(positions)


def _face_flexibility(mesh: Mesh, specimen: Specimen, tip: float) -> tuple[Floats, Floats, Floats]:
    """For E = 1 and a crack to `tip`: its face nodes, their flexibility, and their opening under each load."""
    domain = make_domain(mesh, MPI.COMM_SELF)
    space = dolfinx.fem.functionspace(domain, ("Lagrange", 2, (2,)))
    strain, virtual = (ufl.sym(ufl.grad(u)) for u in (ufl.TrialFunction(space), ufl.TestFunction(space)))
    stress = (strain + _POISSON / (1 - _POISSON) * ufl.tr(strain) * ufl.Identity(2)) / (1 + _POISSON)
    with compiling(MPI.COMM_SELF) as options:
        form = dolfinx.fem.form(ufl.inner(stress, virtual) * ufl.dx(degree=5), jit_options=options)
    stiffness = dolfinx.fem.assemble_matrix(form).to_scipy().tocsr()

    coordinates = space.tabulate_dof_coordinates()[:, :2]
    locator = KDTree(coordinates)

    def with_midsides(points: Floats) -> np.ndarray:
        places = np.repeat(points, 2, axis=0)
        return locator.query((places[1:] + places[:-1]) / 2)[1]

    plane = with_midsides(mesh.points[mesh.node_sets["plane"]])
    plane = plane[np.abs(coordinates[plane, 1]) < 1e-9 * specimen.width]
    slack = 1e-9 * specimen.width
    face = plane[(coordinates[plane, 0] > specimen.mouth - slack) & (coordinates[plane, 0] < tip - slack)]
    mirror = mesh.points[mesh.node_sets["held_x"]]
    held_x = with_midsides(mirror[np.argsort(mirror[:, 1])])
    free = np.setdiff1d(np.arange(stiffness.shape[0]), np.append(2 * held_x, 2 * np.setdiff1d(plane, face) + 1))

    loaded = with_midsides(mesh.points[mesh.node_sets["loaded"]])
    spans = np.diff(coordinates[loaded[::2], 0])
    if specimen.needed_outline().pin:
        spans *= specimen.width / spans.sum()
    loads = np.zeros((3 if specimen.hole_radius else 1, len(coordinates), 2))
    loads[0, loaded, 1] = _simpson(spans)
    if specimen.hole_radius:
        bore = with_midsides(mesh.points[mesh.node_sets["bore"]])
        outward = coordinates[bore] + (specimen.hole_radius, 0)
        pressure = outward * (outward[:, 1] * _simpson(np.hypot(*np.diff(outward[::2], axis=0).T)))[:, None]
        loads[1:, bore] = pressure * spans.sum() / 2 / pressure[:, 1].sum()
        end_load = _simpson(spans) * specimen.pin_end_stress(coordinates[loaded, 0])
        loads[1:, loaded, 1] = np.outer([0.5, -0.5], end_load)

    def factorise(dofs: np.ndarray, ordering: str) -> Any:
        matrix = stiffness[dofs][:, dofs].tocsc()
        return splu(matrix, ordering, diag_pivot_thresh=0, options={"SymmetricMode": True})

    # With the face last, the factor's last block is its condensed stiffness, which spares a solve for each node.
    inner = np.setdiff1d(free, 2 * face + 1)
    dofs = np.append(inner[np.argsort(factorise(inner, "MMD_AT_PLUS_A").perm_c)], 2 * face + 1)
    factor = factorise(dofs, "NATURAL")
    last = factor.perm_c[len(inner) :]
    upper = factor.U[:, last][last].toarray()
    flexibility = np.linalg.inv(upper.T @ (upper / upper.diagonal()[:, None]))
    return coordinates[face, 0], flexibility, factor.solve(loads.reshape(len(loads), -1).T[dofs])[len(inner) :]


def _simpson(spans: Floats) -> Floats:
    """The length that each node of a row of quadratic edges stands for."""
    lengths = np.repeat(np.append(spans, 0.0), 2)[:-1] * 2 / 3
    lengths[::2] = (np.append(spans, 0.0) + np.append(0.0, spans)) / 6
    return lengths
