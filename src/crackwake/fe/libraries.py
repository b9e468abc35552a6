"""The one place that imports DOLFINx, and the safe use of its form compiler."""

import os
import shutil
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import numpy as np

from crackwake.caches.folders import usable_cache_folder
from crackwake.errors import AnalysisError
from crackwake.files import nearly_full
from crackwake.host import starting_library
from crackwake.meshing.mesh import Mesh
from crackwake.parallel.launchers import start_mpi
from crackwake.parallel.locks import exclusive
from crackwake.system import missing_compiler, missing_fe

try:
    with starting_library():
        MPI = start_mpi()
        # The binary wheel must load MPI first; a conda or Spack DOLFINx has no such module.
        with suppress(ModuleNotFoundError):
            import dolfinx_solver  # noqa: F401
        import petsc4py

        # On the whole world, PETSc would wait for every rank, and those of a batch come one by one or never.
        petsc4py.init(comm=MPI.COMM_SELF)
    import basix.ufl
    import dolfinx
    import dolfinx.fem.petsc
    import ufl
    from petsc4py import PETSc
except (ImportError, OSError, AnalysisError) as error:
    cause = error.__cause__ if isinstance(error, AnalysisError) else None
    raise missing_fe("DOLFINx 0.11", cause or error) from error

__all__ = ["MPI", "PETSc", "basix", "compiling", "dolfinx", "make_domain", "mumps_solver", "solved", "ufl"]

_PETSC_NO_MEMORY = 55
_MUMPS_NO_MEMORY = (-5, -7, -13, -19)


def make_domain(mesh: Mesh, comm: Any) -> Any:
    """The DOLFINx mesh, shared out among the ranks of `comm`."""
    count = None if comm.rank == 0 else 0
    geometry = ufl.Mesh(basix.ufl.element("Lagrange", "quadrilateral", 1, shape=(2,)))
    cells = np.ascontiguousarray(mesh.cells[:count, [0, 1, 3, 2]])
    return dolfinx.mesh.create_mesh(comm, cells, geometry, mesh.points[:count])


def mumps_solver(matrix: Any, comm: Any) -> Any:
    """A direct solver of a symmetric PETSc matrix. The caller destroys it."""
    solver = PETSc.KSP().create(comm)
    solver.setOperators(matrix)
    solver.setType("preonly")
    solver.getPC().setType("cholesky")
    solver.getPC().setFactorSolverType("mumps")
    return solver


def solved(solver: Any, right_side: Any, answer: Any) -> bool:
    """False for a matrix that cannot be factorised. Raises MemoryError where that is the only reason."""
    try:
        solver.solve(right_side, answer)
    except PETSc.Error as error:
        if error.ierr == _PETSC_NO_MEMORY:
            raise MemoryError from error
        raise
    if solver.getConvergedReason() >= 0:
        return True
    if solver.getPC().getFactorMatrix().getMumpsInfog(1) in _MUMPS_NO_MEMORY:
        raise MemoryError
    solver.getPC().setFailedReason(0)
    return False


@contextmanager
def compiling(comm: Any) -> Iterator[dict[str, Any]]:
    """Give the options for compiling forms, while no other run uses the compiler's cache."""
    folder = usable_cache_folder("forms")
    with ExitStack() as stack:
        if comm.rank == 0:
            stack.enter_context(exclusive(folder / "lock"))
            # The compiler takes a source file without its marker for work under way, and would wait.
            for source in folder.glob("*.c"):
                if not source.with_suffix(".c.cached").exists():
                    source.unlink()
        try:
            with starting_library():
                yield {"cache_dir": folder}
        except Exception as error:
            compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
            if shutil.which(compiler) is None:
                raise missing_compiler(compiler) from error
            if full := [place for place in (str(folder), tempfile.gettempdir()) if nearly_full(place)]:
                raise AnalysisError(
                    f"{full[0]}: the FE forms could not be compiled, as this disk is full; free some space, or "
                    "set $CRACKWAKE_CACHE and $TMPDIR to folders on another"
                ) from error
            raise
