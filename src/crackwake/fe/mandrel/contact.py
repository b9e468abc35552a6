"""What acts on the disc: a rigid tool in its bore, with Coulomb friction, and a support on its exit face."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from crackwake.arrays import Floats
from crackwake.meshing.mesh import Mesh, tributary_lengths

_PENALTY = 100.0  # times Young's modulus over the radius; a pressure of 1% of the modulus sinks in by 0.01% of it
_STICKING = 0.02  # the stiffness against sliding, as a share of that


class Tool(NamedTuple):
    """Where the tool is, at each node of the bore.

    Attributes
    ----------
    overlap
        Its radius less that of the hole as it was drilled (mm).
    slope
        The force along the axis that goes with a unit radial force, from the taper.
    slide
        How far its surface has moved along the axis (mm).
    """

    overlap: Floats
    slope: Floats | float = 0.0
    slide: float = 0.0


class BoreContact:
    """Penalty contact at each node of the bore. `compliance` (mm/MPa) is that of a layer in between."""

    def __init__(self, mesh: Mesh, modulus: float, friction: float = 0.0, compliance: float = 0.0) -> None:
        nodes = mesh.node_sets["bore"]
        radius, self.depths = mesh.points[nodes[0], 0], mesh.points[nodes, 1]
        self.radial, self.axial, self.friction = 2 * nodes, 2 * nodes + 1, friction
        areas, penalty = radius * tributary_lengths(self.depths), _PENALTY * modulus / radius
        self.normal_stiffness = areas / max(1 / penalty, compliance)
        self.sticking_stiffness = areas * _STICKING * penalty
        self.tool = Tool(np.zeros(len(nodes)))
        self._size = mesh.points.size
        self._shear, self._slip = np.zeros((2, len(nodes)))

    def force(self, displacement: Floats) -> Floats:
        """On the disc, for a trial step from the committed friction."""
        tool = self.tool
        self._pressure = self.normal_stiffness * (tool.overlap - displacement[self.radial]).clip(0)
        self._trial_slip = tool.slide - displacement[self.axial]
        stuck = self._shear + self.sticking_stiffness * (self._trial_slip - self._slip)
        limit = self.friction * self._pressure
        self._trial_shear, self._sliding = stuck.clip(-limit, limit), np.sign(stuck) * (np.abs(stuck) >= limit)
        force = np.zeros(self._size)
        force[self.radial], force[self.axial] = self._pressure, tool.slope * self._pressure + self._trial_shear
        return force

    def stiffness(self) -> Any:
        """Of the last trial step. The taper and sliding make it unsymmetric."""
        pressed = self._pressure > 0
        normal = pressed * self.normal_stiffness
        values = [
            normal,
            normal * (self.tool.slope + self.friction * self._sliding),
            pressed * (self._sliding == 0) * self.sticking_stiffness,
        ]
        rows, columns = [self.radial, self.axial, self.axial], [self.radial, self.radial, self.axial]
        return sparse.coo_array((np.ravel(values), (np.ravel(rows), np.ravel(columns))), (self._size,) * 2)

    def commit(self) -> None:
        self._shear, self._slip = self._trial_shear, self._trial_slip


def support_shares(mesh: Mesh, inner: float, outer: float) -> Floats:
    """The share of an even pressure on a ring of the exit face that each node of that face takes."""
    radii = mesh.points[mesh.node_sets["back"], 0]
    samples = inner + (outer - inner) * (np.arange(400) + 0.5) / 400
    shares = np.array([samples @ np.interp(samples, radii, node) for node in np.eye(len(radii))])
    return shares / shares.sum()


def support_stiffness(mesh: Mesh, inner: float, outer: float, modulus: float) -> Any:
    """A stiff spring on the ring's mean movement along the axis. It bears evenly, so the disc is free to dish."""
    weights = np.zeros((1, mesh.points.size))
    weights[0, 2 * mesh.node_sets["back"] + 1] = support_shares(mesh, inner, outer)
    row = sparse.csr_array(weights)
    return _PENALTY * modulus * inner * (row.T @ row)
