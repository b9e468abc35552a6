"""How laws and interaction models are compiled, so that one cached loop can call any of them."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any

# Without reference counting a call through a pointer is cheap; the price is that kernels cannot allocate.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


class Kernel:
    """A function that Numba compiles. Numba is imported at its first use, which adaptive steps never reach."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self.py_func, self._options = function, _OPTIONS | options

    @cached_property
    def dispatcher(self) -> Any:
        from crackwake.caches.kernels import compile_cached

        return compile_cached(self.py_func, **self._options)

    @property
    def _numba_type_(self) -> Any:
        """What Numba looks for when one kernel calls another."""
        return self.dispatcher._numba_type_

    def get_compile_result(self, signature: Any) -> Any:
        return self.dispatcher.get_compile_result(signature)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.dispatcher(*arguments, **named)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    return Kernel(function)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that is compiled into each one that calls it, for a part of the work of every cycle."""
    return Kernel(function, forceinline=True, fastmath={"contract"})


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel's Python source. One that is written without branches then works on whole arrays."""
    return getattr(function, "py_func", function)
