"""Compiling with Numba, and keeping the machine code on disk under a digest of all that went into it.

Numba's own cache will not do. It notices a change only in a kernel's own file, though the code holds every kernel
and constant that it uses; it fails where no folder can be written; and two processes can muddle its index.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from crackwake.caches.folders import cache_folder
from crackwake.caches.sources import digest, function_digest
from crackwake.files import write_atomically


def compile_cached(function: Callable[..., Any], **options: Any) -> Any:
    """`numba.njit` with these options. With no folder to keep the code in, each process compiles it anew."""
    compiled = numba.njit(**options)(function)
    compiled._cache = _Cache(function, options)
    return compiled


class _Cache(NullCache):
    """One file for each version of a kernel and each signature. With no index, it needs no lock."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        self._function, self._options = function, options
        source = Path(function.__code__.co_filename)
        self._stem = f"{source.stem}.{function.__name__}".replace("<", "").replace(">", "")
        self._beside = source.parent / "__pycache__" if source.is_file() else None

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Stored code needs only the runtime. Numba would load its whole compiler too, which slows every start.
        rtsys.initialize(target_context)
        name = "-".join(self._name(sig, target_context.codegen()))
        for folder in self._folders():
            with suppress(Exception):  # a damaged file may raise anything, and is as good as none
                return CompileResult._rebuild(target_context, *pickle.loads((folder / name).read_bytes()))
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if data.lifted or data.library.has_dynamic_globals:  # such code holds addresses of this process
            return
        stem, code, target = self._name(sig, data.codegen)
        for folder in self._folders():
            with suppress(OSError):
                with write_atomically(folder / f"{stem}-{code}-{target}") as temporary:
                    temporary.write_bytes(serialize.dumps(data._reduce()))
                # Other folders may serve several installations, and closures of one name live side by side.
                if folder == self._beside and not self._function.__closure__:
                    for outdated in folder.glob(f"{stem}-*-{target}"):
                        if code not in outdated.name:
                            outdated.unlink()
                return

    def _name(self, signature: Any, codegen: Any) -> tuple[str, str, str]:
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
        arguments = [_layout(each) for each in getattr(signature, "args", signature)]
        checked = os.environ.get("NUMBA_BOUNDSCHECK")
        target = digest(versions, codegen.magic_tuple(), checked, str(signature), arguments)
        return self._stem, function_digest((self._function, self._options))[:16], f"{target[:12]}.kernel"

    def _folders(self) -> list[Path]:
        chosen = os.environ.get("NUMBA_CACHE_DIR")
        first = Path(chosen, "crackwake") if chosen else self._beside
        return [folder for folder in (first, cache_folder() / "kernels") if folder]


def _layout(kind: Any) -> Any:
    """The name of a named tuple's type leaves out its fields, whose order the machine code relies on."""
    return getattr(kind, "fields", None), [_layout(part) for part in getattr(kind, "types", ())]
