import subprocess
import sys

import pytest

import crackwake
from crackwake import memory, pipeline
from crackwake.errors import AnalysisError, InputError
from crackwake.memory import lacked_memory, memory_limit
from crackwake.system import missing_fe

FRONT = """
format = 1
name = "front"
geometry = { kind = "hole-corner-crack", width = "2 in", thickness = "0.25 in", hole_diameter = "0.25 in", k_solution = "fe-3d" }
crack = { initial = "0.05 in", depth = "0.05 in", final = "0.15 in" }
material = { alloy = "2024-T351 plate" }
loading = { max = "25 ksi", R = 0.1 }
front = { elements = 50 }
predict = [{ name = "life", method = "analytic" }]
"""  # noqa: E501
UNFORESEEN = """
import resource
from crackwake import memory
from crackwake.fe.solid import model, stiffness
from crackwake.parts import Specimen

def solver(*arguments, usual=stiffness.mumps_solver):
    resource.setrlimit(resource.RLIMIT_AS, (memory._status("VmSize") + 10**7, -1))
    return usual(*arguments)

stiffness.mumps_solver = solver
block = model.Block(Specimen("hole-crack", 50.0, 100.0, 3.0), 6.0)
model.solve_front(block, model.Front.ellipse(1.0, 1.0, 6.0, elements=32), [model.Load(1.0)], 0.3)
"""


@pytest.mark.parametrize("flag", "vd")
def test_a_front_too_large_for_the_process_is_refused_in_one_line(tmp_path, flag):
    (tmp_path / "case.toml").write_text(FRONT)
    command = ["bash", "-c", f'ulimit -{flag} 2000000; "$0" -m crackwake run case.toml', sys.executable]
    (line,) = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr.splitlines()
    assert f"GB of memory, and `ulimit -{flag}` allows this process 2.05 GB; give fewer than 50" in line


def test_a_factorisation_that_gets_no_memory_does_not_blame_the_mesh():
    said = subprocess.run([sys.executable, "-c", UNFORESEEN], capture_output=True, text=True).stderr
    assert "InputError: front.elements: the solid model ran out of memory, and `ulimit -v`" in said


@pytest.mark.parametrize(
    ("group", "file"),
    [("0::/slurm/job/step", "slurm/job/memory.max"), ("4:memory:/job/step", "memory/job/memory.limit_in_bytes")],
)
def test_the_limit_of_a_group_above_this_process_counts(tmp_path, monkeypatch, group, file):
    (tmp_path / file).parent.mkdir(parents=True)
    (tmp_path / file).write_text("300000000\n")
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / "cgroup").write_text(f"{group}\n")
    monkeypatch.setattr(memory, "_PROCESS", tmp_path)
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    assert str(memory_limit()) == "this job or container is allowed 0.3 GB"


@pytest.mark.parametrize("given", [{"MEM_PER_NODE": "400"}, {"MEM_PER_CPU": "100", "CPUS_ON_NODE": "4"}])
def test_slurms_limit_counts(monkeypatch, given):
    for name, value in given.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert memory_limit().usable == 400 * 2**20 and "Slurm" in str(memory_limit())


def test_a_failed_allocation_in_a_run_names_the_limit(monkeypatch):
    monkeypatch.setattr(pipeline, "solving", lambda *_: bytearray(2**60))
    with pytest.raises(
        AnalysisError, match=r"^memory ran out: .* GB\. Allow it more, or raise fe\.element_size$"
    ):
        crackwake.run("larue-a2-30")


def test_a_library_that_found_no_room_is_not_called_missing():
    error = missing_fe("DOLFINx", cause := ImportError("libpetsc.so: failed to map segment from shared object"))
    assert not lacked_memory(InputError('no column is named "out of memory"'))
    error.__cause__ = cause
    assert lacked_memory(error)
