"""A program that calls crackwake keeps its own state, and that state changes no result."""

import io
import os
import pty
import subprocess
import sys
import threading
import warnings

import matplotlib
import numpy as np
import pytest

import crackwake
from crackwake.errors import InputError
from crackwake.host import starting_library
from crackwake.meshing.disc import mesh_disc
from crackwake.meshing.plate import mesh_specimen
from crackwake.parallel.stopping import STOP
from crackwake.parts import Specimen
from crackwake.report.page import new_figure, png

LAW = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
PANEL = {
    "geometry": {"kind": "centre-crack", "half_width": "50 mm", "thickness": "2 mm"},
    "crack": {"initial": "2 mm", "final": "20 mm"},
    "loading": {"max": "100 MPa", "R": 0.1},
    "predict": [{"name": "_base", "method": "analytic", "law": LAW}],
}
HOST = """
import locale, os, resource, signal, subprocess
from concurrent.futures import ThreadPoolExecutor
from crackwake.fe.problem import Problem, Settings
from crackwake.loading.program import LoadProgram
from crackwake.materials.curves import perfect
from crackwake.parts import Specimen

def state():
    environment = subprocess.check_output(["env"]), dict(os.environ)
    masks = [int(line[7:], 16) % 2**31 for line in open("/proc/self/status") if line[:4] in ("SigI", "SigC")]
    return masks, environment, locale.setlocale(locale.LC_ALL), resource.getrlimit(resource.RLIMIT_STACK)

def opening(stress):
    from crackwake.fe.simulation import simulate
    part, loads = Specimen("centre-crack", 100.0, 100.0), LoadProgram.constant(stress, 0.0)
    metal, settings = perfect(70e3, 0.3, 400.0), Settings(element_size=0.2)
    problem = Problem(part, metal, 5.0, 5.6, loading=loads, settings=settings)
    return simulate(problem).opening["contact_stress"]

heard = []
for number in (signal.SIGTERM, signal.SIGUSR1):
    signal.signal(number, lambda number, _: heard.append(number))
signal.signal(signal.SIGHUP, signal.SIG_IGN)
locale.setlocale(locale.LC_ALL, "C.UTF-8")
before = state()
with ThreadPoolExecutor(3) as pool:
    together = list(pool.map(opening, [150.0, 160.0, 170.0]))
assert together == [opening(stress) for stress in (150.0, 160.0, 170.0)]
assert state() == before
for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGHUP, signal.SIGPIPE):
    signal.raise_signal(number)
assert heard == [signal.SIGTERM, signal.SIGUSR1]
"""


def test_fe_runs_in_threads_agree_and_leave_signals_environment_and_locale_alone():
    environment = {name: value for name, value in os.environ.items() if name != "PETSC_OPTIONS"}
    done = subprocess.run([sys.executable, "-c", HOST], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr


def test_the_callers_gmsh_neither_changes_a_mesh_nor_is_changed():
    def meshes():
        plate = mesh_specimen(Specimen("hole-crack", 44.0, 50.0, 4.0), 0.5 + 0.2 * np.arange(8))
        return [mesh.points.tolist() for mesh in (plate, mesh_disc((3.0, 4.0, 12.0), 2.0, 4))]

    usual, gmsh = meshes(), sys.modules["gmsh"]
    options = {"General.Terminal": 0, "Mesh.ElementOrder": 2, "Mesh.MeshSizeFactor": 3, "Mesh.Smoothing": 1}
    with starting_library():  # or the tests that follow would lose their signals
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        for name in ("mine", "other"):
            gmsh.model.add(name)
        gmsh.model.setCurrent("mine")
        assert meshes() == usual
        with pytest.raises(InputError, match="notch_width"):
            mesh_specimen(Specimen("hole-crack", 44.0, 50.0, 4.0), 0.5 + 0.2 * np.arange(8), 30.0)
        assert {name: gmsh.option.getNumber(name) for name in options} == options
        assert (gmsh.model.getCurrent(), gmsh.model.list()) == ("mine", ["", "mine", "other"])
    finally:
        gmsh.finalize()


def test_another_thread_cannot_make_a_signal_abandon_this_ones_work():
    entered, leave = threading.Event(), threading.Event()

    def other():
        with STOP.on_signals(), STOP.abandoning():
            entered.set()
            leave.wait()

    with STOP.on_signals():
        (thread := threading.Thread(target=other)).start()
        entered.wait()
        try:
            STOP._handle(15, None)
        finally:
            leave.set()
            thread.join()
        assert STOP.requested


def test_the_callers_matplotlib_numpy_and_warnings_change_no_report(tmp_path):
    def pictures(folder):
        result = crackwake.run(PANEL, folder)
        figure = result.figures()["Crack growth"]
        figure.savefig(io.BytesIO())
        page = (folder / "report.html").read_text()
        return [part.split('"')[0] for part in page.split("base64,")[1:]], png(figure)

    usual = pictures(tmp_path / "usual")
    own = {"text.usetex": True, "font.size": 30, "axes.facecolor": "k", "lines.linewidth": 9}
    with matplotlib.rc_context(own), np.errstate(all="raise"), np.printoptions(2), warnings.catch_warnings():
        warnings.simplefilter("error")
        assert pictures(tmp_path / "own") == usual
        assert {key: matplotlib.rcParams[key] for key in own} == own
        assert np.geterr()["under"] == "raise" and np.get_printoptions()["precision"] == 2


def test_legends_show_a_name_that_starts_with_an_underscore():
    figure, (panel,) = new_figure()
    panel.plot([0, 1], label="_base")
    panel.plot([1, 0])
    panel.bar([0], [1], label="_bars")
    for legend in (figure.legend(), panel.legend()):
        assert [text.get_text().lstrip("\N{ZERO WIDTH SPACE}") for text in legend.get_texts()] == [
            "_base",
            "_bars",
        ]


def test_a_progress_bar_shows_a_name_that_looks_like_markup():
    script = "from crackwake.cli.console import progress_bar\nwith progress_bar() as bar: bar('K [/in]', 0, 2)"
    screen, terminal = pty.openpty()
    with open(screen, "rb", 0) as shown, open(terminal, "wb") as stream:
        subprocess.run(
            [sys.executable, "-c", script], stderr=stream, check=True, env=os.environ | {"TERM": "xterm"}
        )
        assert b"K [/in]" in shown.read(10_000)
