"""Keeping crackwake and the program that calls it from disturbing each other."""

import ctypes
import locale
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np
from threadpoolctl import threadpool_limits

try:
    import resource
except ImportError:  # Windows
    resource = None  # type: ignore[assignment]

_TURN = threading.RLock()
_STARTING = threading.RLock()


@contextmanager
def usual_numpy() -> Iterator[None]:
    """NumPy's default handling of underflow and the like, and its default printing, which cache keys use."""
    with (
        np.errstate(all="warn", under="ignore"),
        np.printoptions(precision=8, threshold=1000, suppress=False, floatmode="maxprec", legacy=False),
    ):
        yield


@contextmanager
def alone() -> Iterator[None]:
    """For work in Gmsh, PETSc or MUMPS, none of which can serve two threads at once.

    BLAS gets one thread meanwhile. More only slow the small dense products down, and change their last bits.
    """
    with _TURN, threadpool_limits(1), usual_numpy():
        yield


@contextmanager
def starting_library() -> Iterator[None]:
    """Keep PETSc, of which Gmsh has a copy too, from taking the signals, and undo changes to the environment."""
    with _STARTING, _signals_kept():
        earlier = {name: os.environ.get(name) for name in ("PETSC_OPTIONS", "PATH", "PYTHONPATH", "PLAT")}
        os.environ["PETSC_OPTIONS"] = f"{earlier['PETSC_OPTIONS'] or ''} -no_signal_handler"
        try:
            yield
        finally:
            for name, value in earlier.items():
                # Set first, since `os.environ` does not know what compiled code has added.
                os.environ[name] = value or ""
                if value is None:
                    del os.environ[name]


@contextmanager
def _signals_kept() -> Iterator[None]:
    """MPI's libraries take signals too. Python's `signal` neither sees that, nor could undo it from a thread."""
    if sys.platform == "win32":
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    earlier = [(number, signal.getsignal(number), ctypes.create_string_buffer(512)) for number in range(1, 32)]
    earlier = [item for item in earlier if sigaction(item[0], None, item[2]) == 0]
    try:
        yield
    finally:
        for number, handler, action in earlier:
            if signal.getsignal(number) == handler:  # or else the main thread has set its own meanwhile
                sigaction(number, action, None)


@contextmanager
def locale_and_stack_kept() -> Iterator[None]:
    """Gmsh sets the locale and lifts the limit on the stack, and needs both until it has ended."""
    with ExitStack() as stack:
        stack.callback(locale.setlocale, locale.LC_ALL, locale.setlocale(locale.LC_ALL))
        if resource is not None:
            limit = resource.getrlimit(resource.RLIMIT_STACK)

            @stack.callback
            def lower() -> None:
                with suppress(ValueError):  # macOS may refuse its own value
                    resource.setrlimit(resource.RLIMIT_STACK, limit)

        yield
