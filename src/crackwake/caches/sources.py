"""Digests of the code behind a cached thing, so that changed code is never served from an old cache."""

import hashlib
import re
import sys
from collections.abc import Iterator, Mapping
from enum import Enum
from importlib.util import resolve_name
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# Their code is known by their versions.
_LIBRARIES = {"numpy", "scipy", "numba", "llvmlite", *sys.stdlib_module_names}
_IMPORT = re.compile(r"^[ \t]*(?:from +(\S+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)


def digest(*parts: object) -> str:
    """A short hash of values whose `repr` is the same in every process."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def function_digest(function: Any) -> str:
    """Of a function's code, and of every function and constant that it uses, in whatever module.

    It reads the code that is loaded, not the files, which an upgrade may have replaced since.
    """
    return digest(_describe(function, (), {}))


def _describe(value: Any, names: tuple[str, ...], seen: dict[Any, int]) -> Any:
    """`names` are those that the code in hand mentions: the only members that it can take from a module."""
    if isinstance(value, Enum):
        return repr(value)
    if isinstance(value, tuple | list):
        return getattr(value, "_fields", None), [_describe(item, names, seen) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, Mapping):
        return [(key, _describe(item, names, seen)) for key, item in value.items()]
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, CodeType):
        constants = _describe(value.co_consts, (), seen)
        return value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames, constants
    if not (callable(value) or isinstance(value, ModuleType)):
        return repr(value)

    module = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None) or "numpy"
    label = module, getattr(value, "__name__", None) or repr(value)
    if module.partition(".")[0] in _LIBRARIES:
        return label
    if (key := (id(value), names if isinstance(value, ModuleType) else ())) in seen:
        return seen[key]
    seen[key] = len(seen)
    parts: list[Any]
    if isinstance(value, FunctionType):
        names = tuple(_names(value.__code__))
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        parts = [value.__code__, value.__defaults__, value.__kwdefaults__, cells, _used(value.__globals__, names)]
    elif isinstance(value, ModuleType):
        parts = [_used(vars(value), names)]
    elif isinstance(value, type):
        parts = [getattr(value, name, None) for name in ("__members__", "_fields", "_field_defaults")]
    else:  # a compiled function, or one of Numba's intrinsics
        parts = [getattr(value, "__wrapped__", None) or repr(value), vars(value).get("targetoptions")]
    return label, _describe(parts, names, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _used(members: Mapping[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: members[name] for name in names if name in members}


def module_sources(name: str) -> dict[str, str]:
    """The text of a loaded module, and of all in its package that it imports, even within functions or by others.

    None of them is imported, so their libraries need not be installed.
    """
    package = name.partition(".")[0]
    root = Path(sys.modules[package].__path__[0])
    found: dict[str, str] = {}
    waiting = [name]
    while waiting:
        first, *parts = (module := waiting.pop()).split(".")
        if first != package or module in found:
            continue
        place = root.joinpath(*parts)
        if (path := place / "__init__.py").is_file() or (path := place.with_suffix(".py")).is_file():
            found[module] = path.read_text(encoding="utf-8")
            waiting += _imports(found[module], module if path.stem == "__init__" else module.rpartition(".")[0])
    return dict(sorted(found.items()))


def _imports(text: str, package: str) -> Iterator[str]:
    """The names of all that may be modules."""
    for origin, listed in _IMPORT.findall(text):
        members = re.findall(r"\w[\w.]*", listed)
        if origin:
            yield (origin := resolve_name(origin, package))
        yield from (f"{origin}.{member}" if origin else member for member in members)
