"""The full-model engine: DOLFINx assembles every cell and MUMPS factorises, at every iteration.

Cells, material updates, assembly and the factorisation are split across the ranks of a communicator.
The vectors that Newton's method sees are whole on every rank, so all ranks take the same decisions.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from crackwake.arrays import Flags, Floats, Ints
from crackwake.fe.body import GAUSS_POINTS, ROOT_THIRD, SHAPES, Body, State
from crackwake.fe.constitutive import update_points
from crackwake.fe.libraries import MPI, PETSc, basix, compiling, dolfinx, make_domain, mumps_solver, solved, ufl
from crackwake.fe.newton import Stepper


class FullEngine:
    """Runs load ramps on the whole model."""

    check_all = True

    def __init__(self, body: Body, state: State, comm: Any = None) -> None:
        self.body, self.state = body, state
        self.comm = MPI.COMM_SELF if comm is None else comm
        self.dofs: Ints = np.arange(body.dofs.size)
        self.statistics = {"iterations": 0.0}
        self._domain = make_domain(body.mesh, self.comm)
        self._build_forms()
        self._number_dofs()
        areas, corners = body.areas[self._cells], body.mesh.points[body.mesh.cells[self._cells]]
        weights = areas / areas.sum(axis=1, keepdims=True) @ SHAPES - 0.25
        self._to_centroid.x.array.reshape(-1, 2)[self._cell_dofs] = np.einsum("cn,cnd->cd", weights, corners)

        self._matrix = dolfinx.fem.petsc.create_matrix(self._tangent_forms[0])
        self._matrix.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, True)
        self._answer, self._right_side = self._matrix.createVecs()
        self._solver = mumps_solver(self._matrix, self.comm)

    def close(self) -> None:
        """Free PETSc's objects now; left to the garbage collector, they use up MPI's communicators."""
        for item in (self._solver, self._matrix, self._answer, self._right_side):
            item.destroy()

    def settle(self) -> dict[str, Any]:
        return {}

    def run[T](self, leg: str, action: Callable[[Stepper], T], watch: Ints | None = None) -> T:
        """Let `action` step the model, and keep the outcome. On an error the state stays as it was."""
        state = self.state
        alive = state.alive[self._cells]
        self._alive.x.array[self._cell_dofs] = alive
        self._committed = state.variables[self._cells].reshape(-1, state.variables.shape[2])
        self._trial = self._committed.copy()
        self._dead_points = np.repeat(~alive, len(GAUSS_POINTS))
        state.force[:] = self.internal_force(state.displacement)

        stepper = Stepper(self, self.body, state)
        stepper.weights = self.body.sizes.min() / self.body.sizes  # the same stress in cells of every size
        outcome = action(stepper)
        stepper.store(state)
        self.statistics["iterations"] += stepper.iterations
        state.variables[:] = 0.0
        state.variables[self._cells] = self._committed.reshape(-1, *state.variables.shape[1:])
        self._add_up(state.variables)
        return outcome

    def internal_force(self, displacement: Floats) -> Floats:
        self._displacement.x.array[:] = displacement[self._local_dofs]
        plastic = self.body.law.plastic_modes
        strain = self._strain.eval(self._domain, self._local_cells).reshape(-1, len(plastic))
        strain[self._dead_points] = self._committed[self._dead_points][:, plastic]
        count, modes = strain.shape
        stress = self._stress.x.array.reshape(-1, modes)[:count]
        tangent = self._tangent.x.array.reshape(-1, modes, modes)[:count]
        update_points(self.body.law, strain, self._committed, self._trial, stress, tangent)

        local = np.zeros(len(self._local_dofs))
        for form in self._force_forms:
            dolfinx.fem.assemble_vector(local, form)
        force = np.zeros(len(self.dofs))
        force[self._local_dofs] = local
        return self._add_up(force)

    def solve(self, right_side: Floats, held: Flags, renew: bool = True) -> Floats:
        matrix, owned = self._matrix, self._owned_dofs
        matrix.zeroEntries()
        for form in self._tangent_forms:
            dolfinx.fem.petsc.assemble_matrix(matrix, form)
        matrix.assemble()
        self._right_side.array[:] = self._answer.array[:] = right_side[owned]
        rows = np.flatnonzero(held[owned]) + matrix.getOwnershipRange()[0]
        matrix.zeroRowsColumns(rows.astype(PETSc.IntType), 1.0, self._answer, self._right_side)
        found = solved(self._solver, self._right_side, self._answer)
        step = np.full(len(self.dofs), 0.0 if found else np.nan)
        step[owned] += self._answer.array_r
        return self._add_up(step)

    def commit(self) -> None:
        self._committed[:] = self._trial

    def _add_up(self, values: Floats) -> Floats:
        if self.comm.size > 1:
            self.comm.Allreduce(MPI.IN_PLACE, values)
        return values

    def _build_forms(self) -> None:
        fem, domain, law = dolfinx.fem, self._domain, self.body.law
        rule = {"points": GAUSS_POINTS, "weights": np.full(len(GAUSS_POINTS), 0.25)}

        def at_points(*shape: int) -> Any:
            element = basix.ufl.quadrature_element("quadrilateral", value_shape=shape, **rule)
            return fem.Function(fem.functionspace(domain, element))

        self._space = fem.functionspace(domain, ("Lagrange", 1, self.body.dofs.shape[1:]))
        self._displacement = fem.Function(self._space)
        modes = len(law.stiffnesses)
        self._stress, self._tangent = at_points(modes), at_points(modes, modes)
        self._alive = fem.Function(fem.functionspace(domain, ("DG", 0)))
        scale, bulk = fem.Constant(domain, law.scale), fem.Constant(domain, law.bulk_modulus)
        depth = fem.Constant(domain, law.depth)
        self._to_centroid = fem.Function(fem.functionspace(domain, ("DG", 0, (2,))))

        def strain(u: Any) -> Any:
            area, shears = u[0].dx(0) + u[1].dx(1), [u[0].dx(0) - u[1].dx(1), u[0].dx(1) + u[1].dx(0)]
            if law.depth:
                area, shears = area - 2 * u[2] / depth, [*shears, u[2].dx(0), u[2].dx(1)]
            return ufl.as_vector([scale * area, *(ROOT_THIRD * shear for shear in shears)])

        def volume(u: Any) -> Any:
            """Taken at a cell's centre, this is its mean. The centroid of a distorted cell lies elsewhere."""
            across = (u[2] + ufl.dot(ufl.grad(u[2]), self._to_centroid)) / depth if law.depth else 0
            return u[0].dx(0) + u[1].dx(1) + across

        trial, test = ufl.TrialFunction(self._space), ufl.TestFunction(self._space)
        gauss, centre = ufl.dx(domain), ufl.dx(domain, degree=1)

        def work(stress: Any, u: Any) -> list[Any]:
            # Kept as two forms: compiled as one, they gave a tangent that did not match the force.
            forms = [self._alive * ufl.dot(stress, strain(test)) * gauss]
            if law.bulk_modulus:
                forms.append(self._alive * bulk * volume(u) * volume(test) * centre)
            return forms

        with compiling(self.comm) as options:
            self._strain = fem.Expression(strain(self._displacement), GAUSS_POINTS, jit_options=options)
            self._force_forms = fem.form(work(self._stress, self._displacement), jit_options=options)
            # Dynamic recovery makes the tangent slightly unsymmetric; Cholesky takes its symmetric part.
            tangent_stress = ufl.sym(self._tangent) * strain(trial)
            self._tangent_forms = fem.form(work(tangent_stress, trial), jit_options=options)

    def _number_dofs(self) -> None:
        """Find where this rank's cells and degrees of freedom lie in the mesh's own numbering."""
        topology, dofmap = self._domain.topology, self._space.dofmap
        count = topology.index_map(2).size_local
        self._local_cells = np.arange(count, dtype=np.int32)
        self._cells = np.asarray(topology.original_cell_index[:count])
        self._cell_dofs = self._alive.function_space.dofmap.list[:count, 0]
        nodes = np.zeros(dofmap.index_map.size_local + dofmap.index_map.num_ghosts, dtype=np.int64)
        nodes[dofmap.list[:count]] = self.body.mesh.cells[self._cells][:, [0, 1, 3, 2]]
        self._local_dofs = self.body.dofs[nodes].ravel()
        self._owned_dofs = self._local_dofs[: dofmap.bs * dofmap.index_map.size_local]
