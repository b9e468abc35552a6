"""The meshed specimen and its mechanical state, which both engines share.

Node n has the degrees of freedom 2n (x) and 2n + 1 (y). In a plate, a third one for each node follows all those:
the displacement across the thickness at the law's depth. Forces are per unit thickness.
"""

from dataclasses import dataclass

import numpy as np

from crackwake.arrays import Flags, Floats, Ints
from crackwake.fe.constitutive import EQUIVALENT, Law
from crackwake.fe.result import Fields
from crackwake.meshing.mesh import Mesh, tributary_lengths

ROOT_THIRD = 3**-0.5
GAUSS_POINTS = (1 + ROOT_THIRD * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])) / 2
"""On the unit square, whose corners (0, 0), (1, 0), (1, 1), (0, 1) are a cell's nodes."""
SHAPES = np.array([[(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s] for r, s in GAUSS_POINTS])
"""The weight [point, node] of each node at each Gauss point."""


@dataclass(eq=False)
class State:
    """Everything that the next load step depends on.

    Attributes
    ----------
    variables
        The internal variables [cell, point, variable].
    force
        The internal force; where a degree of freedom is held, it includes the reaction.
    dead_load
        The constant force that balances a measured residual stress.
    fixed, closed
        Degrees of freedom held by a support, and by contact.
    alive
        Cells that have not been cut away.
    stress
        The applied stress.
    pressure
        On a mesh that took over its state, each cell's mean stress less that of its change of volume.
        The dead load holds its force.
    """

    displacement: Floats
    variables: Floats
    force: Floats
    dead_load: Floats
    fixed: Flags
    closed: Flags
    alive: Flags
    stress: float = 0.0
    pressure: Floats | float = 0.0


def shape_gradients(mesh: Mesh) -> tuple[Floats, Floats]:
    """Gradients [cell, point, direction, node] of the bilinear shapes, and each point's share of area."""
    r, s = GAUSS_POINTS.T
    reference = np.array([[s - 1, 1 - s, s, -s], [r - 1, -r, r, 1 - r]]).transpose(2, 0, 1)
    jacobian = reference @ mesh.points[mesh.cells][:, None]
    return np.linalg.inv(jacobian) @ reference, np.linalg.det(jacobian) / 4


def strain_matrices(law: Law, gradients: Floats, areas: Floats) -> tuple[Floats, Floats]:
    """Strain modes [cell, point, mode, dof] and mean volume change [cell, dof], for a unit of each dof."""
    along, across = gradients[:, :, 0], gradients[:, :, 1]
    modes = np.zeros((*areas.shape, len(law.stiffnesses), 4, 3 if law.depth else 2))
    for mode, (x, y) in enumerate([(along, across), (along, -across), (across, along)]):
        factor = ROOT_THIRD if mode else law.scale
        modes[:, :, mode, :, 0], modes[:, :, mode, :, 1] = factor * x, factor * y
    shares = areas / areas.sum(axis=1, keepdims=True)
    volume = np.einsum("cp,cpnd->cnd", shares, modes[:, :, 0]) / law.scale
    if law.depth:
        modes[:, :, 0, :, 2] = -2 * law.scale * SHAPES / law.depth
        modes[:, :, 3, :, 2], modes[:, :, 4, :, 2] = ROOT_THIRD * along, ROOT_THIRD * across
        volume[..., 2] = shares @ SHAPES / law.depth
    return modes.reshape(*modes.shape[:3], -1), volume.reshape(len(volume), -1)


def edge_load(mesh: Mesh, width: float) -> Floats:
    """Nodal forces of a unit applied stress: on the top edge, or a force of `width` on a pin hole."""
    nodes = mesh.node_sets["loaded"]
    shares = tributary_lengths(mesh.points[nodes, 0])
    on_pin = np.ptp(mesh.points[nodes, 1]) > 1e-6 * width
    load = np.zeros(mesh.points.size)
    load[2 * nodes + 1] = shares * (width / shares.sum() if on_pin else 1.0)
    return load


class Body:
    """A mesh with its material, supports and unit load.

    Attributes
    ----------
    dofs
        The degrees of freedom [node, direction].
    floor
        The least y displacement that a degree of freedom may have where it can meet the other face.
    force_tolerance
        The largest nodal force that counts as zero, beside the smallest element of the path.
    sizes
        Of the smallest cell at each degree of freedom, in mm.
    """

    def __init__(self, mesh: Mesh, law: Law, width: float) -> None:
        self.mesh = mesh
        self.law = law
        nodes = np.arange(len(mesh.points))
        self.dofs = np.column_stack([2 * nodes, 2 * nodes + 1, mesh.points.size + nodes][: 3 if law.depth else 2])
        self.cell_dofs = self.dofs[mesh.cells].reshape(len(mesh.cells), -1)
        self.unit_load = np.pad(edge_load(mesh, width), (0, self.dofs.size - mesh.points.size))
        self.gradients, self.areas = shape_gradients(mesh)
        self.strains, self.dilatations = strain_matrices(law, self.gradients, self.areas)
        self.floor = np.full(self.dofs.size, -np.inf)
        faces = np.union1d(mesh.node_sets["notch_face"], mesh.node_sets["path"])
        self.floor[2 * faces + 1] = -mesh.points[faces, 1]
        self.sizes = np.full(self.dofs.size, np.inf)
        np.minimum.at(self.sizes, self.cell_dofs, np.sqrt(self.areas.sum(axis=1, keepdims=True)))
        smallest = np.diff(mesh.points[mesh.node_sets["path"], 0]).min()
        self.force_tolerance = 1e-4 * law.flow_curve[0, 1] * smallest
        self.gap_tolerance = self.force_tolerance / law.shear_modulus

    def unloaded_state(self) -> State:
        """Free of stress, and with no crack yet."""
        size, cells = self.dofs.size, len(self.mesh.cells)
        fixed = np.zeros(size, dtype=bool)
        fixed[2 * self.mesh.node_sets["held_x"]] = True
        fixed[2 * self.mesh.node_sets["plane"] + 1] = True
        variables = np.zeros((cells, len(GAUSS_POINTS), self.law.variables_per_point))
        displacement, force, dead_load = np.zeros((3, size))
        return State(
            displacement, variables, force, dead_load, fixed, np.zeros_like(fixed), np.ones(cells, dtype=bool)
        )

    def remove(self, state: State, cells: Ints) -> None:
        """Take material away. The rest is then out of balance."""
        state.alive[cells] = False
        state.fixed[self.dofs[np.setdiff1d(self.mesh.cells[cells], self.mesh.cells[state.alive])]] = True

    def cut(self, state: State) -> None:
        """Remove the notch's cells, or open a slit where it has no width."""
        state.fixed[2 * self.mesh.node_sets["notch_face"] + 1] = False
        self.remove(state, self.mesh.cell_sets["notch"])

    def live_nodes(self, state: State, nodes: Ints) -> Ints:
        return nodes[np.isin(nodes, self.mesh.cells[state.alive])]

    def strain(self, displacement: Floats) -> Floats:
        """The modes at each [cell, point]."""
        return np.einsum("cpmd,cd->cpm", self.strains, displacement[self.cell_dofs])

    def stresses(self, state: State) -> tuple[Floats, Floats]:
        """The modes at each [cell, point], and the mean stress that each cell has apart from those."""
        law = self.law
        modes = law.moduli * (self.strain(state.displacement) - state.variables[..., law.plastic_modes])
        volume = np.sum(self.dilatations * state.displacement[self.cell_dofs], axis=1)
        return modes, law.bulk_modulus * volume + state.pressure

    def internal_force(self, state: State) -> Floats:
        """As the engines find it, which is without the state's `pressure`."""
        (modes, pressure), areas = self.stresses(state), self.areas * state.alive[:, None]
        forces = np.einsum("cpm,cpmd->cd", areas[..., None] * modes, self.strains)
        forces += (areas.sum(axis=1) * (pressure - state.pressure))[:, None] * self.dilatations
        return np.bincount(self.cell_dofs.ravel(), forces.ravel(), self.dofs.size)

    def fields(self, state: State) -> Fields:
        """Displacement, and each cell's mean stress and plastic strain."""
        law, (modes, pressure) = self.law, self.stresses(state)
        pressure = pressure[:, None]
        mean = law.scale * modes[..., 0] + pressure
        at_points = {
            "stress_xx_mpa": mean + ROOT_THIRD * modes[..., 1],
            "stress_yy_mpa": mean - ROOT_THIRD * modes[..., 1],
            "stress_xy_mpa": ROOT_THIRD * modes[..., 2],
            "von_mises_mpa": np.linalg.norm(modes, axis=2),
            "plastic_strain": state.variables[..., EQUIVALENT],
        }
        at_nodes = {"displacement_mm": state.displacement[self.dofs[:, :2]]}
        if law.depth:
            at_points["stress_zz_mpa"] = pressure - 2 * law.scale * modes[..., 0]
            at_nodes["thickness_strain"] = state.displacement[self.dofs[:, 2]] / law.depth
        return Fields(
            at_nodes,
            {
                name: np.where(state.alive, np.average(values, axis=1, weights=self.areas), 0.0)
                for name, values in at_points.items()
            },
        )
