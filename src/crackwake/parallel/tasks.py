"""Doing one piece of work for another process, so that whatever happens there is an answer."""

import pickle
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache, partial, wraps
from typing import Any

from crackwake.caches.folders import cache_folder
from crackwake.errors import AnalysisError, CrackwakeError, InputError
from crackwake.memory import naming_memory
from crackwake.parallel.locks import exclusive
from crackwake.parallel.stopping import StoppedError, stop_requested
from crackwake.shown_units import Display, current, showing

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""Each worker has one core, and threads would only fight over it."""


def attempt[T](call: Callable[[], T]) -> T | CrackwakeError:
    """What the call returns, or else its error as a value that can be sent."""
    try:
        with naming_memory("use fewer --workers or a coarser mesh"):
            return call()
    except StoppedError:
        return StoppedError()
    except InputError as error:
        return InputError(str(error))
    except (CrackwakeError, OSError) as error:
        return AnalysisError(str(error))
    except Exception as error:
        return AnalysisError(f"{type(error).__name__}: {error}")


def packed(call: Callable[[], Any]) -> bytes:
    """A task for `answer`. The units in use go with it, since an error is worded where it is raised."""
    return pickle.dumps(partial(_shown_in, current(), call))


def _shown_in(display: Display, call: Callable[[], Any]) -> Any:
    with showing(display):
        return call()


def answer(task: bytes) -> tuple[Any, bool]:
    """The outcome of a pickled call, and whether this process has been asked to stop."""
    outcome = StoppedError() if stop_requested() else attempt(lambda: pickle.loads(task)())
    return outcome, stop_requested()


@cache
def guard_kernel_cache() -> None:
    """Make processes take turns at Numba's own cache, which a user's measure may use. Our kernels do not.

    Numba numbers a kernel's files from an index that it reads and rewrites with no lock, so two processes that
    compile two signatures at once can each leave their code under the other's name.
    """
    from numba.core.caching import IndexDataCacheFile

    def under_lock(method: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(method)
        def guarded(*arguments: Any) -> Any:
            with ExitStack() as stack:
                with suppress(OSError, InputError):  # a home that is read-only need not stop an analytic run
                    stack.enter_context(exclusive(cache_folder() / "kernels.lock"))
                return method(*arguments)

        return guarded

    for name in ("save", "load"):
        setattr(IndexDataCacheFile, name, under_lock(getattr(IndexDataCacheFile, name)))
