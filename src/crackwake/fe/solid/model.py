"""One front's solid model: its mesh, supports and loads, and K along the front for each load."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.fe.solid.domain_integral import k_at_knots
from crackwake.fe.solid.elements import Points, at_nodes, in_cells, on_surface, stress_of
from crackwake.fe.solid.memory import check_memory, too_large
from crackwake.fe.solid.stiffness import displacements
from crackwake.host import alone
from crackwake.memory import lacked_memory
from crackwake.meshing.front import Front
from crackwake.meshing.solid import Block, MeshError, SolidMesh, mesh_solid
from crackwake.parallel.ranks import on_every_rank

_NUDGES = (1.0, 1.07, 0.93, 0.85, 0.75)


@dataclass(frozen=True)
class Load:
    """Stresses in MPa that act together.

    Attributes
    ----------
    tension
        The even stress on the plate's ends.
    bending
        The bending stress on the ends, at the cracked face.
    pin, reversed_pin
        A pin's force over the gross section. Its end pulls, or for the reversed pin pushes. Only the part that
        is symmetric about the crack plane opens the crack: half the force on each end and each half of the bore.
        It bears on the straight bore alone, and not on a countersink.
    pressure
        On the crack's faces, as a function of x and z: the stress that the uncracked plate has there.
    """

    tension: float = 0.0
    bending: float = 0.0
    pin: float = 0.0
    reversed_pin: float = 0.0
    pressure: Callable[[Floats, Floats], Floats] | None = None

    def traction(self, block: Block, surface: str, places: Floats) -> Floats:
        specimen, (x, y, z) = block.specimen, np.moveaxis(places, -1, 0)
        radius, width, traction = specimen.hole_radius, specimen.width, np.zeros_like(places)
        if surface == "crack" and self.pressure:
            traction[..., 1] = self.pressure(x.clip(0), z)
        elif surface == "end":
            bending = self.bending * (1 - 2 * z / block.thickness)
            traction[..., 1] = (
                self.tension + bending + (self.pin - self.reversed_pin) / 2 * specimen.pin_end_stress(x)
            )
        elif surface == "bore":
            pressure = (self.pin + self.reversed_pin) * width / (np.pi * radius) * y / radius
            pressure /= 1 - block.wall.knee / block.thickness
            traction[..., 0], traction[..., 1] = pressure * (x + radius) / radius, pressure * y / radius
        return traction


@dataclass(frozen=True, eq=False)
class Solution:
    """A row for each load. `k` is in MPa sqrt(mm) at the front's points, and `displacement` for a unit modulus.

    `opening` is that of one face at points of the crack, each of which stands for its part of `areas`.
    """

    k: Floats
    opening: Floats
    areas: Floats
    mesh: SolidMesh
    displacement: Floats
    poisson: float

    def stress(self, displacement: Floats) -> Floats:
        """The mean stress [cell, 3, 3] that goes with a sum of the loads' displacements."""
        mesh = self.mesh
        cells = in_cells(mesh.points, mesh.cells)
        mean = np.einsum("cp,cpna->cna", cells.weights / cells.weights.sum(axis=1)[:, None], cells.gradients)
        return stress_of(displacement[mesh.cells].transpose(0, 2, 1) @ mean, self.poisson)


def solve_front(
    block: Block, front: Front, loads: Sequence[Load], poisson: float, all_ranks: bool = False
) -> Solution:
    """Mesh the front and solve every load with one factorisation, which `all_ranks` splits over the MPI ranks.

    Raises
    ------
    InputError
        If the model would not fit, or did not fit, in memory.
    MeshError
        If no mesh could be made and solved, with several sets of sizes.
    """
    check_memory(block, front)
    faults = []
    for nudge in _NUDGES:
        try:
            with alone():
                return _solve(block, front, mesh_solid(block, front, nudge), loads, poisson, all_ranks)
        except Exception as error:
            if lacked_memory(error):
                raise too_large(front, "ran out of memory") from None
            if not isinstance(error, MeshError):
                raise
            faults.append(str(error))
    raise MeshError(f"{len(faults)} meshes were tried, and none would serve: {'; '.join(dict.fromkeys(faults))}")


def _solve(
    block: Block, front: Front, mesh: SolidMesh, loads: Sequence[Load], poisson: float, all_ranks: bool
) -> Solution:
    cells = in_cells(mesh.points, mesh.cells)
    every = [Load(pressure=lambda x, _: np.ones_like(x)), *loads]
    forces, tractions = np.zeros((len(every), *mesh.points.shape)), []
    for name in ("crack", "end", "bore") if block.specimen.hole_radius else ("crack", "end"):
        triangles = mesh.surfaces[name]
        points = on_surface(mesh.points, triangles)
        traction = np.array([load.traction(block, name, points.places) for load in every])
        tractions.append((triangles, points, traction))
        for force, own in zip(forces, traction, strict=True):
            force += at_nodes(triangles, points.shapes.T @ (points.weights[..., None] * own), len(mesh.points))
    solve = partial(displacements, mesh, poisson, _supports(block, mesh), forces)
    found = on_every_rank(solve) if all_ranks else solve()
    k = k_at_knots(block, front, mesh, cells, tractions, found, poisson) @ front.k_basis().T
    if not np.isfinite(k).all():
        raise MeshError("its K is not finite")
    faces: Points = tractions[0][1]
    opening = found[1:, mesh.surfaces["crack"], 1] @ faces.shapes.T
    return Solution(k[1:], opening.reshape(len(loads), -1), faces.weights.ravel(), mesh, found[1:], poisson)


def _supports(block: Block, mesh: SolidMesh) -> Flags:
    """The planes of symmetry, and just enough besides to stop rigid motion."""
    held = np.zeros(mesh.points.shape, bool)
    held[mesh.surfaces["ligament"], 1] = held[mesh.surfaces["mirror"], 0] = True
    left, right = (
        np.linalg.norm(mesh.points - (x, block.height, 0.0), axis=1).argmin()
        for x in (block.left, block.specimen.ligament)
    )
    held[left, 0] = held[left, 2] = True
    held[right, 2] = not block.mirrored
    return held
