"""Whole runs of a free front, on the coarsest mesh and over a short path."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np
import pytest

from crackwake import converge, load_case, run, run_cases
from crackwake.analysis import front_store, fronts
from crackwake.analysis.fronts import FrontRuns
from crackwake.analysis.lives import predict_lives
from crackwake.cases.sections.front import FrontSettings
from crackwake.errors import AnalysisError, InputError
from crackwake.fe.solid import memory, model
from crackwake.meshing.solid import MeshError
from crackwake.parallel.stopping import STOP, StoppedError

CASE = """
format = 1
name = "corner"
geometry = { kind = "hole-corner-crack", width = "24 mm", thickness = "2 mm", hole_radius = "2 mm", k_solution = "fe-3d" }
crack = { initial = "1.5 mm", depth = "1.6 mm", final = "2.6 mm" }
residual = [{ kind = "table", file = "stress.csv" }]
material = { youngs_modulus = "70 GPa", poisson = 0.3, yield_stress = "400 MPa" }
loading = { max = "100 MPa", R = 0.1 }
front = { elements = 8, step = 0.5 }
output = { units = "in, ksi" }
predict = [{ name = "paris", method = "analytic", law = { kind = "paris", C = 1e-10, n = 3, units = "m, MPa" } }]
"""  # noqa: E501
SHORT = {"crack.final": "1.7 mm", "residual": []}
STRESS = "x_mm,z_mm,stress_mpa\n0,0,-40\n0,2,-120\n3,0,0\n3,2,0\n10,0,0\n10,2,0\n"


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("front")
    (folder / "stress.csv").write_text(STRESS)
    (folder / "corner.toml").write_text(CASE)
    return folder / "corner.toml"


@pytest.fixture(scope="module")
def life(file):
    return run(file, file.parent / "out").predictions["paris"]


def lives(file, changes=None, folder=None, progress=None):
    return predict_lives(
        load_case(file, changes or {}), None, runs=FrontRuns(folder), progress=progress, sensitivity=False
    )


def test_a_corner_crack_breaks_through_and_its_fronts_are_written(file, life):
    out, marks = file.parent / "out", life.fronts.marks
    assert life.end == "final-length" and 0 < life.break_through_cycles < life.cycles
    assert marks[-1].front.through and marks[-1].front.points[-1, 0] < 0.9 * life.final_crack_mm
    assert life.residual_sensitivity["0.9"] < life.cycles < life.residual_sensitivity["1.1"]
    table = np.genfromtxt(out / "fronts.csv", delimiter=",", names=True)
    assert table.dtype.names[:4] == ("cycles", "x_mm", "z_mm", "k_max_mpa_sqrt_m")
    assert table["z_in"].max() == pytest.approx(2 / 25.4) and round(table["cycles"][-1]) == life.cycles
    page = (out / "report.html").read_text()
    assert "Crack fronts: paris" in page and "on the back face (in)" in page
    assert (
        json.loads((out / "result.json").read_text())["predictions"]["paris"]["front"]["steps"] == len(marks) - 1
    )

    solid = meshio.read(out / "fields-last-fronts.vtu")
    nodes = solid.points[solid.cells_dict["tetra10"]]
    far = nodes[:, :, 1].min(axis=1) > 15
    assert solid.cell_data["stress_yy_mpa"][0][far] == pytest.approx(100, rel=0.05)
    ends = np.array([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)])  # of each midside node, for VTK
    assert nodes[far][:, 4:] == pytest.approx(nodes[far][:, ends].mean(axis=2))


def test_a_stopped_run_goes_on_to_the_same_life(file, life, tmp_path, monkeypatch):
    shown = []

    def stop_at_the_third(_stage, done, _total):
        shown.append(done)
        monkeypatch.setattr(STOP, "requested", len(shown) == 3)

    with pytest.raises(StoppedError):
        lives(file, folder=tmp_path, progress=stop_at_the_third)
    resumed = lives(file, folder=tmp_path, progress=stop_at_the_third).predictions["paris"]
    assert (resumed.cycles, resumed.fronts.solves) == (life.cycles, life.fronts.solves)
    assert shown == sorted(shown) and shown[-1] == 100


def test_a_mesh_that_keeps_failing_is_named_and_the_finished_steps_are_kept(file, tmp_path, monkeypatch):
    mesh_solid, reaches = model.mesh_solid, []

    def failing(block, front, nudge):
        reaches.append(front.reach)
        if len(reaches) > 3:
            raise MeshError("no luck")
        return mesh_solid(block, front, nudge)

    monkeypatch.setattr(model, "mesh_solid", failing)
    with pytest.raises(
        AnalysisError, match=r'"paris" could not be followed at a crack of .* 5 meshes .* no luck'
    ):
        run(file, tmp_path)
    assert reaches[-1] < reaches[3]  # shorter steps were tried too
    assert len(set(np.genfromtxt(tmp_path / "fronts.csv", delimiter=",", names=True)["cycles"])) > 1
    assert not json.loads((tmp_path / "result.json").read_text())["predictions"]


def test_a_batch_takes_stored_fronts_but_not_those_of_another_load(file, life, tmp_path, monkeypatch):
    shutil.copytree(file.parent / "out/fe", tmp_path / "fe")
    monkeypatch.setattr(model, "solve_front", None)
    outcome = run_cases({"same": file}, tmp_path, workers=1, reports=False)["same"]
    assert outcome.lives["paris"]["cycles"] == outcome.result().predictions["paris"].cycles == life.cycles
    for changes in ({"loading.R": 0.2}, {"predict.0.law.n": 3.1}, {"predict.0.residual_scale": 0.5}):
        with pytest.raises(TypeError, match="not callable"):
            lives(file, changes, tmp_path / "fe")


def test_stored_fronts_of_a_later_format_are_refused_and_damaged_ones_made_again(life, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(front_store, "FRONTS_FORMAT", 2)
        front_store.save_fronts(path := tmp_path / "fronts.npz", life.fronts)
    with pytest.raises(InputError, match="format 2 by a later crackwake"):
        front_store.load_fronts(path)
    path.write_bytes(path.read_bytes()[:2000])
    assert front_store.load_fronts(path) is None


def test_fronts_of_format_1_open_whole():
    stored = front_store.load_fronts(Path(__file__).parents[1] / "formats/1/fronts.npz")
    assert (stored.end, round(stored.cycles), stored.stresses) == ("final-length", 24_918, (100.0, 10.0))
    assert stored.marks[-1].front.through and stored.marks[-1].k.shape == stored.trend.shape == (3, 17)
    assert stored.fields["first"].point_data["displacement_mm"].shape == (10, 3)


def test_a_coarser_front_gives_the_mesh_error_and_the_sensitivity(file, life, monkeypatch):
    """The finer run is a copy of the stored one, with a tenth fewer cycles."""
    grow = fronts._grow

    def growing(result, prediction, runs, progress, share, settings):
        found, *others = grow(result, prediction, runs, progress, share, FrontSettings(elements=8, step=0.5))
        if settings.elements == 16:
            assert share == 1
            found = replace(found, marks=[mark._replace(cycles=0.9 * mark.cycles) for mark in found.marks])
        return found, *others

    monkeypatch.setattr(fronts, "_grow", growing)
    case = load_case(file, {"front": {"elements": 16, "step": 0.25}})
    finer = predict_lives(case, None, runs=FrontRuns(file.parent / "out/fe")).predictions["paris"]
    assert life.mesh_error_cycles is None and 0.1 < finer.mesh_error_cycles / life.cycles < 0.12
    assert finer.residual_sensitivity["1.1"] == pytest.approx(0.9 * life.residual_sensitivity["1.1"], abs=2)


def test_faces_that_would_overlap_are_reported(file):
    bent = {"geometry.kind": "hole-crack", "crack": {"initial": "1.5 mm", "final": "1.6 mm"}}
    result = lives(file, bent | {"loading.bending_ratio": 3.0})
    marks = result.predictions["paris"].fronts.marks
    assert "would overlap even at the highest load" in " ".join(result.warnings)
    assert marks[0].overlap[0] > 0.2 and marks[-1].front.points[-1, 0] == pytest.approx(1.5, abs=1e-3)


BLOCKS = [{"max": "150 MPa", "min": "75 MPa", "cycles": 2000}, {"max": "90 MPa", "min": "45 MPa", "cycles": 2000}]
WALKER = {"kind": "walker", "C": 1e-10, "n": 3, "m": 0.5, "units": "m, MPa"}


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        (
            {
                "loading": {"kind": "blocks", "blocks": BLOCKS},
                "predict.0.law": WALKER,
                "predict.0.rule": "clipped",
            },
            {"clipped-rule"},
        ),
        (
            {"predict.0.law.threshold": "50 MPa*m^0.5", "inspection": {"detectable": "1 mm"}},
            {"arrest", "no-interval"},
        ),
        (
            {"predict.0.max_cycles": 50, "loading.R": 0.5, "predict.0.law.data_R": 0.1},
            {"cycle-limit", "ratio-not-of-data"},
        ),
        ({"limit_stress": "390 MPa", "material.toughness": "30 MPa*m^0.5"}, {"already-critical"}),
    ],
)
def test_an_ellipse_and_a_free_front_get_the_same_notes(file, changes, codes):
    like = SHORT | changes
    free, ellipse = (
        {(note.code, note.level, note.predictions) for note in lives(file, like | own).notes}
        for own in ({}, {"geometry.k_solution": None, "front": None})
    )
    assert free ^ ellipse == {("free-front", "assumption", ()), ("ellipse", "assumption", ())}
    assert codes <= {code for code, *_ in free}


def test_models_with_a_memory_share_the_plain_fronts_and_take_the_ellipses_credit(file, monkeypatch):
    blocks = [{"max": "100 MPa", "min": "30 MPa", "cycles": 50}, {"max": "150 MPa", "min": "0 MPa", "cycles": 1}]
    kinds = ("none", "corpus", "strip-yield")
    predict = [{"name": k, "method": "analytic", "law": WALKER, "interaction": {"kind": k}} for k in kinds]
    like = {"residual": [], "crack.final": "1.9 mm", "crack.depth": "1.2 mm", "predict": predict}
    like |= {"loading": {"kind": "blocks", "blocks": blocks}}
    solve_front, solved = model.solve_front, []
    monkeypatch.setattr(model, "solve_front", lambda *given: solved.append(1) or solve_front(*given))
    free, ellipse = (lives(file, like | own) for own in ({}, {"geometry.k_solution": None, "front": None}))
    assert len(solved) == free.predictions["none"].fronts.solves
    for kind in kinds[1:]:
        life, other = free.predictions[kind], ellipse.predictions[kind]
        assert life.unretarded_cycles == free.predictions["none"].cycles
        assert life.retardation_credit == pytest.approx(other.retardation_credit, rel=0.1)
        assert life.retardation_credit > 1.1 and life.evidence is other.evidence is None
        assert "credit-unconfirmed" in {note.code for note in life.warnings}
        for own in (life, other):
            assert "part-through-plane-strain" in {note.code for note in own.warnings}


def test_two_ranks_share_the_solve_and_give_the_same_life(file):
    life = lives(file, SHORT).predictions["paris"]
    launcher = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    command = [launcher, "-n", "2", sys.executable, __file__, file]
    *ranks, cycles = subprocess.check_output(command, text=True, timeout=600).split()
    # A difference in the last digit of a front can give Gmsh another mesh.
    assert set(ranks) == {"2"} and int(cycles) == pytest.approx(life.cycles, rel=0.005)


def test_a_mesh_study_halves_the_elements_and_the_step(file, tmp_path, monkeypatch):
    """One stored run stands in for all three, to save time."""
    asked, coarse = [], predict_lives(load_case(file), None, runs=FrontRuns(file.parent / "out/fe"))

    def running(case, _folder, **_keys):
        asked.append((case.front.elements, case.front.step))
        return coarse

    monkeypatch.setattr("crackwake.studies.converge.running.run", running)
    monkeypatch.setattr("crackwake.studies.converge.running.aside", lambda _work: nullcontext(lambda: None))
    study = converge(load_case(file, {"front": {}}), tmp_path)
    assert sorted(asked) == [(10, 0.4), (20, 0.2), (40, 0.1)] and "+0.0% (paris)" in study.summary()
    assert list(study.estimates) == ["life, paris", "cycles to break through, paris"]
    assert "Growth and shape" in (tmp_path / "report.html").read_text()

    monkeypatch.setattr(memory, "machine_memory", lambda: 2e9)
    with pytest.raises(InputError, match=r"front.elements: .* finest of 3 meshes, at 120 elements"):
        converge(load_case(file, {"front": {"elements": 60}}))
    assert len(asked) == 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"predict.0.integration": "cycle"}, "always takes adaptive steps"),
        ({"crack.final": "9.5 mm"}, "follows a crack to 0.3543 in at most"),
        ({"crack.centre": "1 mm"}, "must stay clear of both faces"),
        ({"geometry.beta_factor": 1.1}, "no one beta to multiply"),
        ({"geometry.k_solution": "newman"}, 'this table is for geometry.k_solution = "fe-3d"'),
    ],
)
def test_what_a_free_front_cannot_follow_is_refused(file, changes, message):
    with pytest.raises(InputError, match=message):
        load_case(file, changes)


if __name__ == "__main__":
    from crackwake.fe.libraries import dolfinx
    from crackwake.parallel.ranks import enlist_ranks

    create_mesh = dolfinx.mesh.create_mesh

    def counting_ranks(comm, cells, *others, **keys):
        if cells.shape[1] == 10 and not comm.rank:
            print(comm.size)
        return create_mesh(comm, cells, *others, **keys)

    dolfinx.mesh.create_mesh = counting_ranks
    enlist_ranks()
    print(run(load_case(sys.argv[1], SHORT)).predictions["paris"].cycles)
