"""What `crackwake doctor` tries. Each check runs in a process of its own, since a broken library may abort it.

A check returns what it found, or raises with what is wrong.
"""

import math
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

from crackwake.caches.folders import cache_folder
from crackwake.errors import AnalysisError
from crackwake.system import missing_compiler

_PACKAGES = "numpy scipy pydantic matplotlib jinja2 meshio openpyxl threadpoolctl filelock"
_MPI_TIMEOUT = 60


def python() -> str:
    for package in _PACKAGES.split():
        import_module(package)
    return f"{platform.python_version()} at {sys.executable}, with NumPy {version('numpy')}"


def cache() -> str:
    cache_folder().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryFile(dir=cache_folder()) as handle:
        handle.write(b"crackwake")
    return f"{cache_folder()} is writable, with {shutil.disk_usage(cache_folder()).free / 1e9:.3g} GB free"


def numba() -> str:
    from crackwake.pipeline import run

    cycles = run(_small_case("infinite", method="analytic", integration="cycle")).predictions["life"].cycles
    exact = round(math.log(5.5 / 5) / (1e-9 * math.pi * 100**2))
    if abs(cycles / exact - 1) > 1e-3:
        raise RuntimeError(f"a life of {exact:,} cycles came out as {cycles:,}")
    return f"{version('numba')}; a life stepped in compiled code meets its closed form"


def compiler() -> str:
    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    if (path := shutil.which(command[0])) is None:
        raise missing_compiler(command[0])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.c").write_text("#include <Python.h>\nint probe(void) { return 0; }\n", "ascii")
        options = ["-shared", "-fPIC", f"-I{sysconfig.get_path('include')}", "probe.c", "-o", "probe.so"]
        done = subprocess.run([*command, *options], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        said = [line for line in done.stderr.splitlines() if "error" in line]
        raise RuntimeError(f"{path} cannot build a Python extension{': ' + said[0] if said else ''}")
    return f"{path} builds a Python extension"


def gmsh() -> str:
    import numpy as np

    from crackwake.meshing.plate import mesh_specimen
    from crackwake.parts import Specimen

    mesh = mesh_specimen(Specimen("centre-crack", 100.0, 100.0), np.linspace(5.0, 6.0, 3), grading=0.5)
    return f"{sys.modules['gmsh'].__version__} made a mesh of {len(mesh.cells)} quadrilaterals"


def dolfinx() -> str:
    import numpy as np

    from crackwake.fe import libraries

    found = libraries.dolfinx.__version__
    if not found.startswith("0.11."):
        raise RuntimeError(f"version {found} is installed, and crackwake needs 0.11")
    if np.issubdtype(libraries.PETSc.ScalarType, np.complexfloating):
        raise RuntimeError("this is the complex build, and crackwake needs the real one")
    return f"{found}, on PETSc {'.'.join(map(str, libraries.PETSc.Sys.getVersion()))}"


def mpi() -> str:
    beside = shutil.which("mpiexec", path=str(Path(sys.executable).parent))
    if (launcher := shutil.which("mpiexec") or beside) is None:
        raise RuntimeError("no mpiexec is on the PATH")
    if _starts_two_ranks(launcher):
        return f"{launcher} starts two ranks that see each other"
    if beside and beside != launcher and _starts_two_ranks(beside):
        raise AnalysisError(f"{launcher}, first on the PATH, does not match mpi4py's library. Use {beside}")
    raise RuntimeError(f"{launcher} did not start two ranks that see each other")


def solve() -> str:
    import numpy as np

    from crackwake.fe.elastic import weight_function
    from crackwake.fe.simulation import simulate

    problem = _small_case("secant", method="fe-closure").problem()
    result = simulate(problem)
    if result.failure:
        raise RuntimeError(result.failure)
    weight = weight_function(problem.specimen)
    error = abs(np.interp(25.0, weight.a, weight.beta) / 2**0.25 - 1)  # the secant formula at half the width
    if not error < 0.01:
        raise RuntimeError(f"K of a centre crack is {error:.1%} from the secant formula")
    steps = len(result.opening["a_mm"])
    return f"an elastic-plastic crack grew {steps} steps; K is {error:.2%} from the secant formula"


def _small_case(k_solution: str, **prediction: str) -> Any:
    from crackwake.cases.schema import Case

    law = {"kind": "paris", "C": 1e-9, "n": 2, "units": "mm, MPa"}
    return Case.model_validate(
        {
            "format": 1,
            "name": "doctor",
            "geometry": {"kind": "centre-crack", "half_width": 50, "thickness": 2, "k_solution": k_solution},
            "crack": {"initial": 5, "final": 5.5},
            "material": {"name": "2024-T351"},
            "loading": {"kind": "constant", "max": 100, "R": 0},
            "fe": {"element_size": 0.125, "grading": 0.5},
            "predict": [{"name": "life", "law": law, **prediction}],
        }
    )


def _starts_two_ranks(launcher: str) -> bool:
    code = "from mpi4py import MPI; print('ranks', MPI.COMM_WORLD.allreduce(1))"
    try:
        command = [launcher, "-n", "2", sys.executable, "-c", code]
        # Within a Slurm job, mpiexec would ask srun for the cores that this shell holds, and wait.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("SLURM_")}
        done = subprocess.run(
            command, capture_output=True, text=True, input="", timeout=_MPI_TIMEOUT, env=environment
        )
    except subprocess.TimeoutExpired:
        return False
    return done.returncode == 0 and done.stdout.count("ranks") == done.stdout.count("2") == 2
