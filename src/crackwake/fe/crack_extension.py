"""K and the weight function for every crack length, from one elastic model with quadratic elements.

The model is condensed onto the nodes of the crack plane, ordered from the mouth. A crack of any length
then has a leading block of that stiffness, so one Cholesky factor solves them all. Freeing one more
element gives the energy release, hence K, and the change of the face displacement v, hence
m(x, a) = (E / K) dv/da (Rice's relation).

A second crack on a hole's other side, or a ligament that is cut there, is more nodes at the head of that order.
So each length of a second crack costs one more small factor.

At a hole, a pin load is two more load cases. Only its part that is symmetric about the crack plane opens the
crack: half the force on each half of the bore, and half on each end.
"""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import minimize_scalar
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from crackwake.arrays import Floats, Ints
from crackwake.fe.libraries import MPI, compiling, dolfinx, make_domain, ufl
from crackwake.host import alone
from crackwake.meshing.mesh import Mesh
from crackwake.meshing.plate import mesh_specimen
from crackwake.parts import Specimen
from crackwake.parts.hole_crack import HoleCrack
from crackwake.parts.severed_hole import SeveredHole
from crackwake.superposition.pair import KNOTS, REACH, LengthScale, PairWeight
from crackwake.superposition.weight import DEGREE, WeightFunction, fit_coefficients

_ELEMENTS_PER_CRACK = 24
_FEWER_ELEMENTS = 12  # for the further models of a hole: half the time, and K moves by 0.1%
# Quadratic elements bear the flat corners that a bend in the band's top leaves, which spares meshing again.
_mesh = partial(mesh_specimen, grading=0.35, worst_corner=0.03)
_NEAR_TIP_NODES = 4  # left out of the fit, as the elements cannot follow the root there
_POISSON = 0.3  # K does not depend on it where the loads on each boundary balance


class _Condensed(NamedTuple):
    """For E = 1: the free nodes of the crack plane, their stiffness, and a column of forces for each load."""

    x: Floats
    stiffness: Floats
    forces: Floats


class _Steps(NamedTuple):
    """What freeing each element of a path does, by [element, state of the hole's other side, ...]."""

    work: Floats
    """Of each load, on the displacement that the specimen's own load adds."""
    opening: Floats
    """That displacement at each node of the crack."""
    other_opening: list[Floats]
    """By state, then [element, node]: the same at the free nodes of the other side."""


class _Crack:
    """One crack of a condensed model: its `nodes` from the mouth, at `x` on its own scale of length."""

    def __init__(self, model: _Condensed, nodes: Ints, x: Floats, end: float, elements: int) -> None:
        self.model, self.nodes, self.x, self.first = model, nodes, x, elements
        self.corners = np.append(x[::2], end)

    def lengths(self, lag: float) -> Floats:
        """Elements are too stiff at a tip, so a crack to each corner acts as if `lag` elements shorter."""
        return self.corners - lag * np.gradient(self.corners)

    def steps(self, states: list[Ints]) -> _Steps:
        """Each state is the nodes that are free on the hole's other side."""
        work, opening, other_opening = [], [], []
        elements = np.arange(self.first, len(self.x) // 2)
        for other in states:
            order = np.append(other, self.nodes)
            # The leading blocks of this factor serve the shorter cracks.
            lower = cholesky(self.model.stiffness[order][:, order], lower=True, check_finite=False)
            amplitudes = solve_triangular(lower, self.model.forces[order], lower=True, check_finite=False)
            freed = len(other) + 2 * elements[:, None] + np.arange(2)
            added = np.zeros((len(elements), len(order)))
            np.put_along_axis(added, freed, amplitudes[freed, 0], axis=1)
            moved = solve_triangular(lower, added.T, lower=True, trans="T", check_finite=False).T
            work.append(added @ amplitudes)
            opening.append(moved[:, len(other) :])
            other_opening.append(moved[:, : len(other)])
        return _Steps(np.stack(work, axis=1), np.stack(opening, axis=1), other_opening)

    def betas(self, steps: _Steps, lag: float) -> tuple[Floats, Floats, Floats]:
        """The length in the middle of each step, beta of each load, and the beta of a unit of work."""
        ends = self.lengths(lag)[self.first :]
        a = (ends[1:] + ends[:-1]) / 2
        per_work = (steps.work[..., :1] * (np.diff(ends) * np.pi * a)[:, None, None]) ** -0.5
        return a, steps.work * per_work, per_work

    def coefficients(self, steps: _Steps, lag: float, every: int = 1) -> tuple[Floats, float]:
        """The weight function of its own faces by [element, state, power], and the misfit of its shape."""
        ends = self.lengths(lag)[self.first :]
        rows, misfit = [], 0.0
        for step in range(0, len(ends) - 1, every):
            before, after = ends[step : step + 2]
            x = self.x[: 2 * (self.first + step) - _NEAR_TIP_NODES]
            a, k = (before + after) / 2, np.sqrt(steps.work[step, :, :1] / (after - before))
            root_change = np.sqrt(8 / np.pi) * (np.sqrt(after - x) - np.sqrt(before - x))
            regular = steps.opening[step, :, : len(x)] / (k * root_change)
            s = (a - x) / (a - self.x[0])
            rows.append(fit_coefficients(s, regular.T).T)
            misfit += np.sum((rows[-1] @ np.vander(s, DEGREE + 1, increasing=True).T / regular - 1) ** 2)
        return np.array(rows), misfit

    def lag(self, steps: _Steps) -> float:
        """It is found from the model itself: only the right one leaves a pure inverse root at the tip."""
        return float(
            minimize_scalar(
                lambda lag: self.coefficients(steps, lag, every=4)[1], bounds=(0, 0.4), options={"xatol": 5e-3}
            ).x
        )


@alone()
def derive_weight_function(specimen: Specimen) -> WeightFunction:
    severed = isinstance(specimen, SeveredHole)
    elements = _FEWER_ELEMENTS if severed else _ELEMENTS_PER_CRACK
    path, radius = _tip_positions(specimen, elements, 0.9), specimen.hole_radius
    mesh = _mesh(specimen, path)
    model = _condense(mesh, specimen, -np.inf if severed else specimen.mouth, path[-1])
    nodes, cut = _sides(model, specimen)
    crack = _Crack(model, nodes, model.x[nodes], path[-1], elements)
    steps = crack.steps([cut])
    lag = crack.lag(steps)
    a, betas, per_work = crack.betas(steps, lag)
    # The free mesh above the band differs from element to element, which shows as slight noise.
    betas, coefficients = _smoothed(betas[:, 0]), _smoothed(crack.coefficients(steps, lag)[0][:, 0])
    weight = WeightFunction(a, coefficients, betas[:, 0], specimen.mouth, betas[:, 1:].T if radius else None)
    if not severed:
        return weight
    return replace(
        weight, cut_x=-2 * radius - model.x[cut], cut=_smoothed(steps.other_opening[0] * per_work[:, 0])
    )


@alone()
def derive_pair_weight(specimen: HoleCrack) -> PairWeight:
    radius, elements, parts = specimen.hole_radius, _FEWER_ELEMENTS, (specimen, specimen.flipped)
    near, far = (_tip_positions(part, elements, REACH) for part in parts)
    mesh = _mesh(specimen, near, second_path=far)
    model = _condense(mesh, specimen, -2 * radius - far[-1], near[-1])
    first, second = _sides(model, specimen)
    cracks = (
        _Crack(model, first, model.x[first], near[-1], elements),
        _Crack(model, second, -2 * radius - model.x[second], far[-1], elements),
    )
    lag = cracks[0].lag(cracks[0].steps([second[:0]]))
    ligaments = np.array([part.ligament for part in parts])
    one = _tip_tables(*cracks, lag, LengthScale(radius, ligaments))
    other = (
        _tip_tables(*cracks[::-1], lag, LengthScale(radius, ligaments[::-1])) if specimen.edge_distance else one
    )
    betas = np.stack([one[0], other[0].swapaxes(0, 1)], axis=2)
    coefficients = np.stack([one[1], other[1].swapaxes(0, 1)[:, :, ::-1]], axis=2)
    return PairWeight(radius, ligaments, betas, coefficients)


def _tip_tables(crack: _Crack, other: _Crack, lag: float, scale: LengthScale) -> tuple[Floats, Floats]:
    """The betas and coefficients of `PairWeight` for one tip, with its own knots and its own face first."""
    reached = np.maximum(other.lengths(lag), 0.0)
    corners = np.abs(reached - scale.knots(KNOTS)[1][:, None]).argmin(axis=1)
    steps = crack.steps([other.nodes[: 2 * corner] for corner in corners])
    a, betas, per_work = crack.betas(steps, lag)
    coefficients = np.zeros((len(a), KNOTS, 2, DEGREE + 1))
    coefficients[:, :, 0] = np.sqrt(2) / np.pi * crack.coefficients(steps, lag)[0]
    for state, length in enumerate(reached[corners[1:]], 1):
        # The other crack's faces open as the root of the distance to its tip.
        s = 1 - other.x[: 2 * corners[state] - _NEAR_TIP_NODES // 2, None] / length
        weights = length * per_work[:, state] * steps.other_opening[state][:, : len(s)]
        coefficients[:, state, 1, 1:] = np.linalg.lstsq(s ** np.arange(0.5, DEGREE), weights.T)[0].T
    along = _to_knots(scale.places(np.array([a, 0 * a]))[0])
    across = _to_knots(scale.places(np.array([0 * corners, reached[corners]]))[1])
    return tuple(
        np.einsum("pi,qj,ij...->pq...", along, across, table, optimize=True) for table in (betas, coefficients)
    )


def _to_knots(places: Floats) -> Floats:
    """From values at these places to those at the knots, by a cubic fitted around each, which smooths them."""
    offsets = places * (KNOTS - 1) - np.arange(KNOTS)[:, None]
    weights = np.exp(-(offsets**2) / 1.5)
    return np.linalg.pinv(weights[..., None] * offsets[..., None] ** np.arange(4))[:, 0] * weights


def _sides(model: _Condensed, specimen: Specimen) -> tuple[Ints, Ints]:
    """The nodes on the specimen's own side and those behind its hole, each from the mouth."""
    behind = model.x < specimen.mouth - specimen.hole_radius - 1e-9 * specimen.width
    return np.flatnonzero(~behind), np.flatnonzero(behind)[::-1]


def _smoothed(rows: Floats) -> Floats:
    """Savitzky and Golay's cubic through nine rows. Importing SciPy's own would add a second to a run."""
    powers, row = np.vander(np.arange(-4.0, 5.0), 4), np.arange(len(rows))
    first = np.clip(row - 4, 0, len(rows) - 9)
    weights = (powers @ np.linalg.pinv(powers))[row - first]
    return np.einsum("rw,rwc->rc", weights, rows[first[:, None] + np.arange(9)])


def _tip_positions(specimen: Specimen, elements: int, reach: float) -> Floats:
    """Steps in proportion to the crack, or to what is left of the ligament, as far as the share `reach` of it."""
    shortest = 0.05 * specimen.width if specimen.mouth else 0.01 * (specimen.hole_radius or specimen.ligament)
    shortest = min(shortest, 0.05 * specimen.ligament)
    positions = np.linspace(specimen.mouth, shortest, elements + 1)[1:].tolist()
    while positions[-2] < reach * specimen.ligament:
        scales = np.array([positions[-1] - specimen.mouth, specimen.ligament - positions[-1]])
        scale = np.sum(np.append(scales, specimen.half_height) ** -2.0) ** -0.5
        positions.append(positions[-1] + scale / elements)
    return np.array(positions)


def _condense(mesh: Mesh, specimen: Specimen, back: float, tip: float) -> _Condensed:
    """With the crack plane free between `back`, which is the mouth or behind the hole, and `tip`."""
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

    slack = 1e-9 * specimen.width
    plane = np.flatnonzero(np.abs(coordinates[:, 1]) < slack)
    plane = plane[np.argsort(coordinates[plane, 0])]
    back += -slack if back == specimen.mouth else slack  # a mouth is free, and a second tip is not
    face = plane[(coordinates[plane, 0] > back) & (coordinates[plane, 0] < tip - slack)]
    mirror = mesh.points[mesh.node_sets["held_x"]]
    held_x = with_midsides(mirror[np.argsort(mirror[:, 1])])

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
    # One direction's stiffness has the whole pattern of the nodes, and is far cheaper to order.
    nodes = np.setdiff1d(np.arange(len(coordinates)), face)
    nodes = np.append(nodes[np.argsort(factorise(2 * nodes, "MMD_AT_PLUS_A").perm_c)], face)
    inner = (2 * nodes[:, None] + (0, 1)).ravel()
    inner = inner[~np.isin(inner, np.append(2 * held_x, 2 * plane + 1))]
    dofs = np.append(inner, 2 * face + 1)
    factor = factorise(dofs, "NATURAL")
    last = factor.perm_c[len(inner) :]
    upper = factor.U[:, last][last].toarray()
    condensed = upper.T @ (upper / upper.diagonal()[:, None])
    opening = factor.solve(loads.reshape(len(loads), -1).T[dofs])[len(inner) :]
    return _Condensed(coordinates[face, 0], condensed, condensed @ opening)


def _simpson(spans: Floats) -> Floats:
    """The length that each node of a row of quadratic edges stands for."""
    lengths = np.repeat(np.append(spans, 0.0), 2)[:-1] * 2 / 3
    lengths[::2] = (np.append(spans, 0.0) + np.append(0.0, spans)) / 6
    return lengths
