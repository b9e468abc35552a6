"""Expanding the hole in a disc, by a pulled mandrel or by an even push, and reaming it."""

from collections.abc import Callable
from math import ceil

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from crackwake.arrays import Floats
from crackwake.fe.mandrel.contact import BoreContact, Tool, support_stiffness
from crackwake.fe.mandrel.disc import Disc
from crackwake.fe.mandrel.tooling import Mandrel
from crackwake.fe.newton import MAX_HALVINGS, MAX_ITERATIONS, NotConvergedError
from crackwake.fe.result import Fields, Progress
from crackwake.materials.plasticity import Plasticity
from crackwake.memory import lacked_memory
from crackwake.meshing.mesh import Mesh

SLEEVE_MODULUS = 200_000.0
"""MPa: the sleeve is taken as steel."""
_EVEN_INCREMENTS = 24
_REAMING_INCREMENTS = 4
_TOLERANCE = 1e-3  # of the force of the yield stress on the smallest side of a cell
_REMEDY = (
    "That is the model of the mandrel's pull, and not the plate: give another fe.elements_per_zone, which sizes "
    'its mesh too, or in [[residual]] a lower friction or interference, or leave out process = "pull"'
)


def mandrel_outline(mandrel: Mandrel, interference: float) -> tuple[Floats, Floats]:
    """Distances behind the place where the mandrel first fills the hole, and its radius over the hole's there."""
    taper = interference / mandrel.taper
    return np.cumsum([0.0, taper, mandrel.land, taper]), np.array([0.0, 0.5, 0.5, 0.0]) * interference


def support_ring(mesh: Mesh, inner: float | None = None) -> tuple[float, float]:
    """Its two radii. It is one radius of the bore wide, and is moved in where the disc is too small for it."""
    bore, rim = mesh.points[0, 0], mesh.points[-1, 0]
    inner = min(inner or bore, (bore + rim) / 2)
    return inner, min(inner + bore, rim)


class Expansion:
    """A disc on its support, which is taken from one equilibrium to the next."""

    def __init__(self, mesh: Mesh, material: Plasticity, mandrel: Mandrel | None = None) -> None:
        modulus = material.youngs_modulus
        self.mesh, self.mandrel, self.disc = mesh, mandrel, Disc(mesh, material)
        friction, sleeve = (mandrel.friction, mandrel.sleeve_thickness) if mandrel else (0.0, 0.0)
        self.contact = BoreContact(mesh, modulus, friction, sleeve / SLEEVE_MODULUS)
        ring = support_ring(mesh, mandrel.support_radius if mandrel else None)
        self.springs = support_stiffness(mesh, *ring, modulus)
        self.displacement, self.load = np.zeros((2, mesh.points.size))
        self.iterations = 0
        first = mesh.points[mesh.cells[0]]
        self._tolerance = _TOLERANCE * material.flow_stress(0.0) * first[0, 0] * np.ptp(first, axis=0).min()

    def keep_flat(self) -> None:
        """In place of the support, hold the mid-plane of a one-layer disc, too thin to resist bending."""
        middle = sparse.kron(sparse.eye_array(len(self.mesh.points) // 2), [[0.0, 1.0, 0.0, 1.0]])
        self.springs = self.disc.law.bulk_modulus * self.mesh.points[0, 0] * (middle.T @ middle)

    def pull(self, interference: float, progress: Progress | None = None, fineness: float = 1.0) -> None:
        """Draw the mandrel in at zero depth, and right out at the other face."""
        mandrel, contact = self.mandrel, self.contact
        assert mandrel
        behind, overlaps = mandrel_outline(mandrel, interference)
        travel = behind[-1] + mandrel.thickness

        def place(share: float) -> None:
            # The nodes meet the taper where the last increment left them, so no corner of it upsets Newton.
            at = share * travel - contact.depths - self.displacement[contact.axial]
            around = behind[1] / 50
            overlap, ahead, after = (np.interp(at + shift, behind, overlaps) for shift in (0, -around, around))
            # A sleeve stays where it is, and takes the mandrel's drag to the puller.
            slide = 0.0 if mandrel.sleeve_thickness else share * travel
            contact.tool = Tool(overlap - (at < 0) * interference, (after - ahead) / (2 * around), slide)

        # Every node must feel the taper in many steps. A long taper is nearly an even push, which needs no more.
        step = max(behind[1] / 24, mandrel.thickness / (2 * len(contact.depths) / fineness)) / fineness
        self._ramp(place, ceil(travel / step), "of the mandrel's way through the hole", progress)

    def push(self, radial: float) -> None:
        """Move a frictionless cylinder in the bore to this radius over the hole's."""
        start = self.contact.tool.overlap

        def place(share: float) -> None:
            self.contact.tool = Tool(start + share * (radial - start))

        self._ramp(place, _EVEN_INCREMENTS, "of an even push")

    def ream(self) -> None:
        self.contact.tool = Tool(np.full(len(self.contact.depths), -np.inf))
        if len(cells := self.mesh.cell_sets["ream"]):
            loose = np.zeros_like(self.mesh.points)
            loose[self.disc.remove(cells)] = self.disc.law.bulk_modulus
            self.springs = self.springs + sparse.diags_array(loose.ravel())
        unbalanced = self._residual(self.displacement)

        def fade(share: float) -> None:
            self.load = (1 - share) * unbalanced

        self._ramp(fade, _REAMING_INCREMENTS, "of the reaming")

    def fields(self) -> Fields:
        return self.disc.fields(self.displacement)

    def _ramp(
        self, place: Callable[[float], None], increments: int, what: str, progress: Progress | None = None
    ) -> None:
        """`place` sets the loads at a share of the way. An increment that fails is halved."""
        done, size, trend = 0.0, 1 / increments, np.zeros_like(self.displacement)
        while done < 1:
            goal = 1.0 if done + size > 1 - 1e-9 else done + size
            place(goal)
            if (solution := self._equilibrate(self.displacement + (goal - done) * trend)) is None:
                size, trend = size / 2, 0 * trend
                if size * increments < 2.0**-MAX_HALVINGS:
                    failure = f"the axisymmetric model has no equilibrium past {done:.0%} {what}"
                    raise NotConvergedError(failure, _REMEDY)
                continue
            self.disc.commit()
            self.contact.commit()
            trend = (solution - self.displacement) / (goal - done)
            self.displacement, done, size = solution, goal, min(2 * size, 1 / increments)
            if progress:
                progress("Pulling the mandrel", int(done * increments + 1e-6), increments)

    def _residual(self, displacement: Floats) -> Floats:
        held = self.disc.internal_force(displacement) + self.springs @ displacement
        return held - self.contact.force(displacement) - self.load

    def _equilibrate(self, displacement: Floats) -> Floats | None:
        residual = self._residual(displacement)
        for _ in range(MAX_ITERATIONS):
            if np.abs(residual).max() < self._tolerance:
                return displacement
            self.iterations += 1
            matrix = (self.disc.stiffness() + self.contact.stiffness() + self.springs).tocsc()
            try:
                factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
            except RuntimeError as error:
                if lacked_memory(error):
                    raise
                return None
            step = factors.solve(-residual)
            if not np.isfinite(start_slope := float(residual @ step)):
                return None
            # A step that runs well past the least energy along it is shortened.
            start, length = displacement, 1.0
            for _ in range(6):
                residual = self._residual(displacement := start + length * step)
                if start_slope >= 0 or (slope := float(residual @ step)) < -0.5 * start_slope:
                    break
                length *= max(start_slope / (start_slope - slope), 0.2)
        return None
