"""The mesh that follows the tip, against the one that is fine along the whole path."""

from dataclasses import replace

import numpy as np
import pytest

from crackwake import load_case
from crackwake.fe import baseline
from crackwake.fe.elastic import weight_function
from crackwake.fe.fast.engine import FastEngine
from crackwake.fe.limits import reversed_zone, tip_positions
from crackwake.fe.moving import mesh as moving
from crackwake.fe.moving.transfer import _lumped, transfer
from crackwake.fe.problem import MeasuredStress, Overload
from crackwake.fe.release import NodeRelease
from crackwake.fe.simulation import make_body, simulate
from crackwake.fe.store import FeStore
from crackwake.loading.program import Excursion, Level, LoadProgram
from crackwake.materials.plasticity import Plasticity
from crackwake.parts import Specimen

MASING = Plasticity(70e3, 0.3, ((0.0, 350.0),), ((40000.0, 1000.0), (2000.0, 20.0)), masing=True)
COARSE = {"warm_start": True, "grading": 0.4, "elements_per_zone": 3}
HOLE = {"specimen": Specimen("hole-two-cracks", 100.0, 100.0, 10.0), "notch_width": 0.2}


@pytest.fixture(autouse=True)
def short_windows(monkeypatch):
    monkeypatch.setattr(moving, "_ADVANCES", 16)


@pytest.mark.parametrize(
    ("options", "changes"),
    [
        ({"ratio": -1.0}, {}),
        ({"loading": LoadProgram((Level(0, 120, 0),), (Excursion(5.5, 190, 0),))}, {}),
        ({}, {"residual": (MeasuredStress((0.0, 5.5, 7.0, 9.0), (-60.0, -120.0, 0.0, 30.0)),)}),
        (
            {
                "loading": LoadProgram.constant(100.0, 10.0),
                "state": "plate",
                "thickness": 1.0,
                "material": MASING,
            },
            HOLE | {"residual": (Overload(230.0),)},
        ),
    ],
)
def test_it_opens_as_the_whole_mesh_does(centre_crack, options, changes):
    moved, whole = (
        simulate(replace(centre_crack(final=8.0, moving_mesh=moves, **COARSE, **options), **changes))
        for moves in (True, False)
    )
    assert moved.opening["a_mm"] == whole.opening["a_mm"]
    assert len(moved.fields["final"].mesh.node_sets["path"]) < 0.8 * len(whole.mesh.node_sets["path"])
    errors = np.subtract(moved.opening["contact_stress"], whole.opening["contact_stress"])
    assert abs(errors[16:].mean()) < 0.005 and np.abs(errors[16:]).max() < 0.02


def test_a_state_comes_back_whole_on_its_own_mesh(centre_crack):
    problem = centre_crack(ratio=-0.5, state="plate", thickness=1.0, material=MASING, grading=0.5)
    body = make_body(problem)
    body.cut(state := body.unloaded_state())
    crack = NodeRelease(
        FastEngine(body, state), problem.loading, problem.settings, weight_function(problem.specimen)
    )
    for position in range(4):
        crack._cycle(position, problem.loading.levels[0], position > 0, 1)
    crack.engine.settle()
    copy, sources = transfer(body, state, body, crack.path[3])
    assert state.closed.sum() > 10 and (sources == np.arange(len(sources))).all()
    for name in ("displacement", "variables", "fixed", "closed"):
        assert getattr(copy, name) == pytest.approx(getattr(state, name), abs=1e-6)
    assert np.abs(copy.dead_load[2 * body.mesh.node_sets["path"] + 1]).max() < 2 * body.force_tolerance


@pytest.mark.parametrize("seed", range(5))
def test_lumped_forces_keep_their_sum_and_moment(seed):
    lots = np.random.default_rng(seed)
    x = np.cumsum(lots.uniform(0.1, 1, 41))
    forces, onto = lots.normal(size=41), x[np.unique([0, 40, *lots.integers(41, size=8)])]
    lumped = _lumped(x, forces, onto)
    assert [lumped.sum(), lumped @ onto] == pytest.approx([forces.sum(), forces @ x])
    assert _lumped(onto, lumped, x).sum() == pytest.approx(forces.sum())


@pytest.mark.parametrize("count", range(300, 333, 4))
def test_no_column_is_a_sliver_beside_its_neighbour(centre_crack, count):
    path = np.geomspace(5.0, 9.0, count)
    for position in (0, 160):
        kept = moving.MovingMesh(centre_crack(), path, None).around(position).positions
        assert kept[-1] == path[-1] and np.abs(np.diff(np.log(np.diff(kept)))).max() < np.log(4.1)


def test_a_run_that_stops_on_a_later_mesh_resumes_to_the_same_result(centre_crack, tmp_path):
    problem = centre_crack(final=7.0, moving_mesh=True, **COARSE)
    store, answers = FeStore(tmp_path), iter([False] * 20 + [True])
    assert store.result(problem, should_stop=lambda: next(answers)).interrupted
    assert store.result(problem).opening == simulate(problem).opening
    stored = store.finished(problem).fields["final"]
    assert len(stored.cell_data["plastic_strain"]) == len(stored.mesh.cells)


def test_the_fast_engine_forms_the_stress_of_an_overload_as_the_full_one_does(centre_crack):
    problem = centre_crack(state="plate", thickness=1.0, material=MASING, element_size=0.25, grading=0.5)
    problem = replace(problem, **HOLE, residual=(Overload(230.0),), loading=None)
    quick, full = (
        simulate(replace(problem, settings=replace(problem.settings, engine=engine))).slotted.stress
        for engine in ("fast", "full")
    )
    assert np.ptp(full) > 100 and quick == pytest.approx(full, abs=0.1)


def test_a_plates_baselines_are_as_coarse_as_its_mesh_at_each_k(monkeypatch):
    problem = load_case("larue-a2-31-free", {"fe.element_size": "auto", "fe.state": "auto"}).problem()
    weight, level, asked = weight_function(problem.specimen), problem.loading.levels[0], []
    path = tip_positions(problem, weight, None)
    k_max = level.maximum * weight.k_per_unit_stress(path[1:])
    resolutions = reversed_zone(problem, 0.9 * k_max) / np.diff(path)
    assert resolutions[0] == pytest.approx(6, rel=0.05) and resolutions[-1] < 3
    monkeypatch.setattr(baseline, "_settled", lambda run, _: asked.insert(0, run) or {"contact_stress": 0.3})
    k, _ = baseline.steady_opening(problem, "contact_stress", 0.1, 0.3, (k_max[0], k_max[-1]))
    own = [run.settings.elements_per_zone for run in asked]
    assert len(own) > 2 and own == pytest.approx(np.interp(k, k_max, resolutions), rel=0.2)
    eventful = replace(problem, loading=LoadProgram((level,), (Excursion(9, 150, 0),)))
    assert len(tip_positions(eventful, weight, None)) > 1.5 * len(path)
