"""The one place that imports Gmsh, which has a single set of options and models for a whole process."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial, wraps
from typing import Any

from crackwake.errors import AnalysisError, CrackwakeError
from crackwake.host import alone, locale_and_stack_kept, starting_library
from crackwake.parallel.workers import elsewhere
from crackwake.system import missing_fe, missing_library


def with_own_gmsh[**P, T](mesher: Callable[P, T]) -> Callable[P, T]:
    """Where the calling program has Gmsh initialised, mesh in another process.

    Any of its hundreds of options could change our mesh, and `restoreDefaults` deletes the user's option files.
    """

    @wraps(mesher)
    def mesh(*arguments: P.args, **keywords: P.kwargs) -> T:
        with alone():
            if not ((gmsh := sys.modules.get("gmsh")) and gmsh.isInitialized()):
                return mesher(*arguments, **keywords)
            answer = elsewhere(partial(_outcome, partial(mesh, *arguments, **keywords)))
        if type(answer) is AnalysisError:
            raise AnalysisError(
                f"this program is using Gmsh, so another process was to make the mesh, but it failed ({answer}); "
                "call gmsh.finalize() before crackwake"
            )
        if isinstance(outcome := answer if isinstance(answer, CrackwakeError) else answer[0], Exception):
            raise outcome
        return outcome

    return mesh


def _outcome[T](call: Callable[[], T]) -> tuple[T | CrackwakeError]:
    """Wrapped, so that a mesher's own error keeps its class and is not taken for the worker's."""
    try:
        return (call(),)
    except CrackwakeError as error:
        return (error,)


@contextmanager
def gmsh_model(recombine: bool) -> Iterator[Any]:
    """Gmsh, with an empty model and our options."""
    try:
        import gmsh
    except ImportError as error:
        raise missing_fe("Gmsh", error) from error
    except OSError as error:
        raise missing_library(error) from error

    with locale_and_stack_kept(), ExitStack() as stack:
        if not gmsh.isInitialized():
            with starting_library():
                gmsh.initialize(readConfigFiles=False, interruptible=False)
            stack.callback(gmsh.finalize)
        gmsh.model.add("crackwake")
        stack.callback(gmsh.model.remove)
        stack.callback(gmsh.model.mesh.removeSizeCallback)
        # Blossom at twice the size, then splitting every cell, leaves no triangle whatever the outline.
        for option, value in {
            "General.Terminal": 0,
            "Mesh.Algorithm": 6,
            "Mesh.RecombineAll": int(recombine),
            "Mesh.RecombinationAlgorithm": 1,
            "Mesh.SubdivisionAlgorithm": 1,
            "Mesh.Smoothing": 5,
            "Mesh.LcIntegrationPrecision": 1e-4,
            "Mesh.MeshSizeExtendFromBoundary": 0,
            "Mesh.MeshSizeFromPoints": 0,
        }.items():
            gmsh.option.setNumber(option, value)
        yield gmsh
