"""Each answer comes from a new process, as after an upgrade."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import crackwake

FILES = {
    "constants": "SHIFT = 1.0\nSCALE = 2.0\nUNUSED = 0",
    "rows": "from typing import NamedTuple\nclass Row(NamedTuple):\n    near: float\n    far: float",
    "inner": """
from numba import njit
import constants
from constants import SHIFT
from crackwake.growth.compiled import kernel
@njit(inline="always")
def inlined(x):
    return x + 10.0
@kernel
def inner(x):
    return inlined(x) * constants.SCALE + SHIFT""",
    "outer": """
from crackwake.caches.kernels import compile_cached
from inner import inner
from rows import Row
@compile_cached
def outer(row):
    return inner(row.near)
def answer():
    print(outer(Row(near=3.0, far=4.0)), "loaded" if outer.stats.cache_hits else "compiled")""",
}


def python(folder, code, **environment):
    # Python's own cache goes by the time to the second, which a test can beat.
    command = [sys.executable, "-B", "-c", code]
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run(command, cwd=folder, env=inherited | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def answer(tmp_path):
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)
    return lambda **environment: python(tmp_path, "import outer; outer.answer()", **environment)


def test_changed_source_is_never_served_from_an_old_cache_and_unchanged_source_is(answer, tmp_path):
    assert answer() == "27.0 compiled"
    edit(tmp_path / "constants.py", "UNUSED = 0", "UNUSED = 1")
    edit(tmp_path / "inner.py", "@kernel", "# A comment moves the lines.\n@kernel")
    assert answer() == "27.0 loaded"
    for name, old, new, expected in [
        ("inner", "10.0", "20.0", 47.0),
        ("constants", "SHIFT = 1.0", "SHIFT = 2.0", 48.0),
        ("constants", "SCALE = 2.0", "SCALE = 3.0", 71.0),
        ("rows", "near: float\n    far", "far: float\n    near", 71.0),
    ]:
        edit(tmp_path / f"{name}.py", old, new)
        assert answer() == f"{expected} compiled"
    assert len(list(tmp_path.glob("__pycache__/inner.inner-*"))) == 1


def test_a_cache_that_is_damaged_or_out_of_reach_costs_only_time(answer, tmp_path):
    (blocked := tmp_path / "__pycache__").touch()  # a file in a folder's place stops even root
    assert answer(CRACKWAKE_CACHE=str(blocked)) == "27.0 compiled"
    elsewhere = {"CRACKWAKE_CACHE": str(tmp_path / "cache")}
    assert [answer(**elsewhere), answer(**elsewhere)] == ["27.0 compiled", "27.0 loaded"]
    for path in (tmp_path / "cache").rglob("*.kernel"):
        path.write_bytes(path.read_bytes()[:100])
    assert answer(**elsewhere) == "27.0 compiled"


DIGESTS = """
import importlib, pathlib, crackwake
from crackwake.caches.sources import function_digest
root = pathlib.Path(crackwake.__file__).parent
for path in sorted(root.rglob("*.py")):
    if "@kernel" in path.read_text(encoding="utf-8"):
        module = importlib.import_module(".".join(path.relative_to(root.parent).with_suffix("").parts))
        for name, value in vars(module).items():
            if hasattr(value, "py_func") and value.__module__ == module.__name__:
                print(f"{path.parent.name}.{path.stem}.{name}", function_digest(value.py_func))
print("weights", importlib.import_module("crackwake.fe.elastic")._SOURCE)
"""


def test_an_edit_to_the_package_outdates_what_uses_it_and_nothing_else(tmp_path):
    source = Path(crackwake.__file__).parent
    copy = shutil.copytree(source, tmp_path / source.name, ignore=shutil.ignore_patterns("__pycache__"))

    def digests(seed):
        return dict(line.split() for line in python(tmp_path, DIGESTS, PYTHONHASHSEED=seed).splitlines())

    before = digests("1")
    edit(next(copy.rglob("strip_yield/bars.py")), "_LUMP = 0.9", "_LUMP = 0.8")
    edit(next(copy.rglob("constitutive.py")), "_YIELD_TOLERANCE = 1e-9", "_YIELD_TOLERANCE = 1e-8")
    edit(next(copy.rglob("weight.py")), "import numpy as np", "import numpy as np  # changed")
    changed = {name.rpartition(".")[0] or name for name, value in digests("2").items() if value != before[name]}
    assert changed >= {"strip_yield.bars", "strip_yield.updates", "fe.constitutive", "fast.elements", "weights"}
    assert all(
        name.startswith(("strip_yield", "fe.constitutive", "fast.elements", "weights")) for name in changed
    )


def test_nothing_uses_the_cache_of_numba_itself():
    sources = Path(crackwake.__file__).parent.rglob("*.py")
    assert [path for path in sources if "cache=True" in path.read_text(encoding="utf-8")] == []
