"""DOLFINx assembles the solid model and MUMPS factorises it, once for all its loads and across any ranks."""

from functools import cache
from typing import Any

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.fe.libraries import MPI, PETSc, basix, compiling, dolfinx, mumps_solver, solved, ufl
from crackwake.fe.solid.elements import CELL_DEGREE, RULE
from crackwake.meshing.solid import MeshError, SolidMesh


def _element() -> Any:
    return basix.ufl.element("Lagrange", "tetrahedron", 2, shape=(3,))


@cache
def _compiled() -> tuple[Any, Any]:
    """The form for any mesh, and its constant. Looking a form up takes longer than assembling a small one."""
    domain = ufl.Mesh(_element())
    space, lame = ufl.FunctionSpace(domain, _element()), ufl.Constant(domain, (2,))
    strain, virtual = (ufl.sym(ufl.grad(u)) for u in (ufl.TrialFunction(space), ufl.TestFunction(space)))
    work = lame[0] * ufl.tr(strain) * ufl.tr(virtual) + 2 * lame[1] * ufl.inner(strain, virtual)
    with compiling(MPI.COMM_SELF) as options:
        form = work * ufl.dx(degree=CELL_DEGREE, scheme=RULE)
        return dolfinx.fem.compile_form(MPI.COMM_SELF, form, {"scalar_type": np.float64}, options), lame


def displacements(mesh: SolidMesh, poisson: float, held: Flags, forces: Floats, comm: Any = None) -> Floats:
    """For a unit modulus. `forces` and the result are [load, node, axis], and are whole on every rank."""
    comm = MPI.COMM_SELF if comm is None else comm
    count = None if comm.rank == 0 else 0
    domain = dolfinx.mesh.create_mesh(comm, mesh.cells[:count], ufl.Mesh(_element()), mesh.points[:count])
    space = dolfinx.fem.functionspace(domain, _element())
    compiled, lame = _compiled()
    moduli = dolfinx.fem.Constant(domain, np.array([poisson / (1 - 2 * poisson), 0.5]) / (1 + poisson))
    form = dolfinx.fem.create_form(compiled, [space, space], domain, {}, {}, {lame: moduli})

    own, index_map = domain.topology.index_map(3).size_local, space.dofmap.index_map
    nodes = np.zeros(index_map.size_local + index_map.num_ghosts, dtype=np.int64)
    nodes[space.dofmap.list[:own]] = mesh.cells[domain.topology.original_cell_index[:own]]
    nodes = nodes[: index_map.size_local]

    matrix = dolfinx.fem.petsc.assemble_matrix(form)
    matrix.assemble()
    rows = np.flatnonzero(held[nodes]) + matrix.getOwnershipRange()[0]
    matrix.zeroRowsColumns(rows.astype(PETSc.IntType), 1.0)
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    answer, right_side = matrix.createVecs()
    solver, found = mumps_solver(matrix, comm), np.zeros_like(forces)
    try:
        for load, force in enumerate(forces):
            right_side.array[:] = np.where(held, 0.0, force)[nodes].ravel()
            if not solved(solver, right_side, answer):
                raise MeshError("its stiffness could not be factorised")
            found[load, nodes] = answer.array_r.reshape(-1, 3)
    finally:
        # Left to the garbage collector, these would use up MPI's communicators.
        for item in (solver, matrix, answer, right_side):
            item.destroy()
    if comm.size > 1:
        comm.Allreduce(MPI.IN_PLACE, found)
    return found
