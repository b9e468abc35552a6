"""Service loads relax a residual stress: against the elastic-plastic model, and against closed forms."""

import pickle
from contextlib import closing
from copy import deepcopy
from functools import cache

import numpy as np
import pytest

from crackwake import InputError, change_case, load_case, run
from crackwake.analysis import relaxation
from crackwake.analysis.k_tables import k_table, residual_table
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.fe import service
from crackwake.fe.full import FullEngine
from crackwake.fe.residual import apply_and_remove, crack_plane_stress
from crackwake.fe.simulation import simulate
from crackwake.meshing.mesh import tributary_lengths
from crackwake.superposition.centre_crack import centre_crack_weight_function
from crackwake.superposition.relaxation import ligament
from crackwake.superposition.stress import CrackPlaneStress

RADIUS, YIELD = 3.175, 350.0
METAL = {"youngs_modulus": "72 GPa", "poisson": 0.33, "yield_stress": f"{YIELD} MPa"}
HARDENING = {"ramberg_osgood_exponent": 12}
LAW = {"kind": "walker", "C": 1e-10, "n": 3, "m": 0.5, "units": "m, MPa"}
HOLE = {
    "format": 1,
    "name": "expanded",
    "geometry": {"kind": "hole-crack", "width": "50 mm", "thickness": "6 mm", "hole_radius": f"{RADIUS} mm"},
    "crack": {"initial": "0.75 mm", "final": "8 mm"},
    "material": METAL,
    "residual": [{"kind": "cold-expansion", "start_diameter": "6 mm", "interference": "3.7%"}],
    "loading": {"max": "150 MPa", "R": -0.6},
    "fe": {"elements_per_zone": 4, "estimate_error": False},
    "predict": [{"name": "life", "method": "analytic", "law": LAW}],
}
solved = cache(simulate)


def result_of(case):
    return predict_lives(case, solved(problem) if (problem := case.problem()) else None, sensitivity=False)


def codes(result):
    return {note.code: note for note in result.notes}


@pytest.fixture
def measured(tmp_path):
    """Makes a case whose stress is a table, by default like that of an expansion."""

    def make(changes=None, rows="x [mm],stress [MPa]\n0,-300\n1,-200\n2.5,0\n4,50\n22,0\n", **tables):
        (file := tmp_path / f"{len(list(tmp_path.iterdir()))}.csv").write_text(rows)
        return load_case(HOLE | {"residual": [{"kind": "table", "file": str(file)}]} | tables, changes)

    return make


def test_one_ground_load_takes_an_arrest_away():
    """With that load as a last [[residual]] step and nothing relaxed, the life is 13,000 cycles."""
    blocks = [
        {"max": "22 ksi", "min": "-15 ksi", "cycles": 1},
        {"max": "22 ksi", "min": "2.2 ksi", "cycles": 999},
    ]
    sizes = {"width": "2 in", "thickness": "0.25 in", "hole_diameter": "0.25 in", "edge_distance": "0.375 in"}
    kept = {"name": "kept", "method": "analytic", "relax_residual": False}
    tables = {
        "geometry": {"kind": "hole-crack", **sizes},
        "crack": {"initial": "0.03 in"},
        "material": {"alloy": "2024-T351 plate", "toughness": "60 ksi√in"},
        "residual": [{"kind": "cold-expansion", "start_diameter": "0.237 in", "interference": "3.7%"}],
        "loading": {"kind": "blocks", "blocks": blocks},
        "fe": {},
        "predict": [{"name": "life", "method": "analytic"}, kept],
    }
    result = result_of(load_case(HOLE | tables))
    assert result.predictions["life"].cycles == pytest.approx(13_000, rel=0.04)
    assert result.predictions["kept"].end == "arrest"
    notes = codes(result)
    assert (notes["relaxation-off"].level, notes["relaxation-off"].predictions) == ("unsafe", ("kept",))
    assert notes["residual-relaxed"].predictions == ("life",)
    assert "elastic-plastic model" in notes["residual-relaxed"]


def test_the_rungs_give_the_stress_of_a_run_at_that_load():
    case = load_case(HOLE)
    pressed = change_case(case, {"residual": [*HOLE["residual"], {"kind": "overload", "stress": "-90 MPa"}]})
    *_, before, after = solved(pressed.problem()).stages.values()
    change = service.service_change(case.problem(), -90.0)
    assert change.stress.max() > 200
    assert change(after.x) == pytest.approx(after.stress - before.stress, abs=0.015 * YIELD)
    result = result_of(case)
    again = pickle.loads(pickle.dumps(result))
    assert np.array_equal(*(residual_table(each)["relaxed_mpa"] for each in (result, again)))


def test_samples_of_load_share_their_runs(monkeypatch):
    loads, run_at = [], service._run
    monkeypatch.setattr(service, "_run", lambda problem, load: loads.append(load) or run_at(problem, load))
    cases = [load_case(HOLE, {"loading.R": ratio}) for ratio in np.linspace(-0.4, -0.45, 8).tolist()]
    lives = [result_of(case).predictions["life"].cycles for case in cases]
    assert len({case.problem() for case in cases}) == 1
    assert 2 <= len(loads) <= 4
    assert np.all(np.diff(lives) < 0)
    service._kept.cache_clear()
    monkeypatch.setattr(service, "_run", None)
    assert result_of(cases[0]).predictions["life"].cycles == lives[0]


def test_an_elastic_load_changes_nothing_and_runs_nothing(monkeypatch):
    monkeypatch.setattr(relaxation, "service_change", None)
    case = load_case(HOLE, {"loading.max": "120 MPa", "loading.R": 0.1, "crack.initial": "4 mm"})
    result, kept = result_of(case), result_of(change_case(case, {"predict.0.relax_residual": False}))
    assert result.predictions["life"].cycles == kept.predictions["life"].cycles
    assert result.notes == kept.notes
    assert "relaxed_mpa" not in residual_table(result)


def test_a_load_that_the_model_cannot_carry_is_estimated(monkeypatch):
    modelled = result_of(case := load_case(HOLE))
    monkeypatch.setattr(relaxation, "service_change", lambda *_: None)
    result = result_of(case)
    assert "by an estimate" in codes(result)["residual-relaxed"]
    assert 0.5 < result.predictions["life"].cycles / modelled.predictions["life"].cycles < 1


def both_changes(case, load):
    """The mean stress that gives the change of K of cracks up to two radii: by the estimate, and by the model.

    The model carries the part of a pin's load that is symmetric about the crack plane. Its bore is not reamed.
    """
    body, state, before = service._formed(case.problem())
    body, share = deepcopy(body), case.hole_loads.transfer
    body.unit_load *= 1 - share / 2
    bore = body.mesh.node_sets["bore"]
    outward = body.mesh.points[bore] + (RADIUS, 0)
    arc = np.append(0, np.cumsum(np.hypot(*np.diff(outward, axis=0).T)))
    pressure = outward * (outward[:, 1] * tributary_lengths(arc))[:, None]
    body.unit_load[body.dofs[bore]] += np.sign(load) * share * 50 / 2 * pressure / pressure[:, 1].sum()
    with closing(FullEngine(body, deepcopy(state))) as engine:
        apply_and_remove(engine, load, 6, 3)
        after = crack_plane_stress(engine, RADIUS)
    weight = Result(case).weight()
    line = ligament(weight, RADIUS / 4, weight.a[-1])
    applied = load * relaxation.elastic_stress(case, line, np.zeros(1), load, weight, None)
    estimate = relaxation.estimate(case, line, before(line.x)[:, None], applied)[:, 0]
    within = (line.x > 0.25) & (line.x < 2 * RADIUS)
    return [(line.to_mean @ change)[within] for change in (estimate, after(line.x) - before(line.x))]


@pytest.mark.parametrize("curve", [{}, HARDENING, HARDENING | {"hardening": "kinematic"}])
def test_the_estimate_loses_at_least_what_the_model_does(curve):
    """In tension the model also yields away from the crack plane, which the estimate does not see."""
    case = load_case(HOLE | {"material": METAL | curve})
    for load in (-40.0, -130.0):
        estimate, model = both_changes(case, load)
        assert np.all(estimate > model - 1)
        assert estimate[0] == pytest.approx(model[0], rel=0.1)
    for load in (130.0, 210.0):
        estimate, model = both_changes(case, load)
        assert np.all(estimate > model - 0.025 * YIELD)


@pytest.mark.parametrize("load", [-110.0, 110.0])
def test_the_estimate_with_a_pin_load(load):
    case = load_case(HOLE, {"loading.bearing_ratio": 2.0, "residual.0.start_diameter": "6.35 mm"})
    estimate, model = both_changes(case, load)
    assert np.all(estimate > model - 0.025 * YIELD)
    assert estimate.max() < max(1.25 * model.max(), 0.1 * YIELD)


def test_compression_leaves_what_kirsch_and_the_yield_stress_allow(measured):
    case = measured({"geometry.width": "300 mm", "loading.max": "100 MPa", "loading.R": -0.9})
    table = residual_table(result_of(case))
    near = (RADIUS / (RADIUS + table["x_mm"])) ** 2
    allowed = -YIELD + 90 * (1 + near / 2 + 1.5 * near**2)
    assert table["relaxed_mpa"] == pytest.approx(np.maximum(table["stress_mpa"], allowed), abs=6)


def test_tension_sheds_as_dugdale_found():
    """An even stress of 1 over |x| < 1 that may only reach 0.5 yields to x = 1 / sin(pi / 4)."""
    line = ligament(centre_crack_weight_function(1e4), 1.0, 30.0)
    stress = np.interp(line.x, [0.97, 1.03], [1.0, 0.0])[:, None]
    after = (stress + line.shed(0.5 - stress))[:, 0]
    assert after.max() == pytest.approx(0.5, abs=1e-6)
    assert line.x[after > 0.499].max() == pytest.approx(2**0.5, rel=0.04)


def test_yielding_the_bore_in_tension_earns_nothing(measured):
    case = measured({"loading.max": "200 MPa", "loading.R": 0.1}, "x [mm],stress [MPa]\n0,0\n22,0\n")
    plain = result_of(change_case(case, {"residual": []}))
    assert result_of(case).predictions["life"].cycles == pytest.approx(plain.predictions["life"].cycles, rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_relaxing_never_lowers_k_or_lengthens_a_life_or_a_critical_size(measured, seed):
    random = np.random.default_rng(seed)
    rows = "".join(f"{x},{random.uniform(-330, 300)}\n" for x in (0, 0.5, 1.5, 3, 5, 9, 22))
    changes = {"loading.max": f"{random.uniform(120, 220)} MPa", "loading.R": random.uniform(-1, 0.1)}
    changes |= {"material.toughness": "45 MPa√m", "limit_stress": "220 MPa"}
    changes |= {"geometry.kind": "hole-corner-crack", "crack.depth": "1 mm"} if seed % 2 else {}
    case = measured(changes, "x [mm],stress [MPa]\n" + rows)
    result, kept = result_of(case), result_of(change_case(case, {"predict.0.relax_residual": False}))
    a = result.crack_lengths
    assert result.relaxation(case.predict[0])
    change = result.superposition(case.predict[0]).k_residual(a) - kept.k_residual()
    assert (change / result.k_solution(a)).min() > -0.5  # MPa: between the points, K is not held at zero
    life, other = result.predictions["life"], kept.predictions["life"]
    assert other.end == "arrest" or life.cycles <= 1.001 * other.cycles
    assert seed % 2 or life.critical_crack_mm <= 1.001 * other.critical_crack_mm


@pytest.mark.parametrize(
    "loading",
    [
        {"max": "100 MPa", "R": 0.1, "events": [{"at": "3 mm", "min": "-90 MPa"}]},
        {"max": "100 MPa", "R": 0.1, "events": [{"at": "3 mm", "min": "-90 MPa", "lasting": True}]},
        {"kind": "blocks", "blocks": [{"max": "100 MPa", "min": f"{low} MPa", "cycles": 9} for low in (0, -90)]},
    ],
)
def test_the_lowest_load_counts_wherever_it_comes(measured, loading):
    case = measured({"predict.0.interaction": {"kind": "willenborg"}}, loading=loading)
    assert Result(case).superposition(case.predict[0]).stress(np.zeros(1)) == pytest.approx(-75, abs=6)


def test_a_map_relaxes_at_each_depth_and_bending_loads_the_cracked_face(measured):
    rows = "x [mm],z [mm],stress [MPa]\n0,0,-20\n0,6,-330\n4,0,0\n4,6,0\n22,0,0\n22,6,0\n"
    corner = {"geometry.kind": "hole-corner-crack", "crack.depth": "1 mm", "loading.max": "100 MPa"}
    case, faces = measured(corner, rows), np.array([0.0, 6.0])
    assert Result(case).residual_map(case.predict[0])(0.0, faces) == pytest.approx([-20, -350 + 183], abs=5)
    case = measured(corner | {"loading.bending_ratio": 0.5})
    felt = Result(case).superposition(case.predict[0]).stress.whole
    assert felt(0.0, faces) == pytest.approx([-350 + 1.5 * 183, -350 + 0.5 * 183], abs=6)


def test_a_scaled_stress_cannot_pass_the_limit(measured):
    results = [Result(measured({"predict.0.residual_scale": scale})) for scale in (0.8, 1.1)]
    weak, strong = (each.superposition(each.case.predict[0]).stress(np.zeros(1)) for each in results)
    assert weak == pytest.approx(strong)


def test_strip_yield_is_not_relaxed_twice(measured):
    case = measured({"predict.0.interaction": {"kind": "strip-yield", "alpha": 2}})
    assert Result(case).superposition(case.predict[0]).stress(np.zeros(1)) == -300
    with pytest.raises(InputError, match="remove relax_residual"):
        change_case(case, {"predict.0.relax_residual": False})


def test_no_yield_stress_is_unsafe(measured):
    assert codes(result_of(measured(material={})))["relaxation-unchecked"].level == "unsafe"
    assert "relaxation-unchecked" not in codes(result_of(measured({"predict.0.residual_scale": 0}, material={})))


@pytest.mark.parametrize("kind", ["centre-crack", "edge-crack", "bend"])
def test_parts_with_no_hole(measured, kind):
    geometry = {"kind": kind, "width": "50 mm", "thickness": "6 mm"} | (
        {"span": "200 mm"} if kind == "bend" else {}
    )
    case = measured(geometry=geometry)
    found = Result(case).superposition(case.predict[0]).stress(np.array([0.2]))
    assert found == pytest.approx(-YIELD + 90, abs=5)


def test_the_report_and_the_tables_have_both_stresses(measured, tmp_path):
    result = run(measured(), out := tmp_path / "out")
    assert (out / "residual.csv").read_text().splitlines()[0] == "x_mm,stress_mpa,slotted_mpa,relaxed_mpa"
    assert "The service loads yield this stress" in (out / "report.html").read_text(encoding="utf-8")
    table, a = k_table(result), result.crack_lengths[[0, -1]]
    written = residual_table(result)
    k = result.weight().k_of_stress(CrackPlaneStress(written["x_mm"], written["relaxed_mpa"]), a)
    assert table["relaxed_k_residual_mpa_sqrt_m"][[0, -1]] == pytest.approx(k / 1000**0.5)


def test_a_free_front_carries_the_relaxed_stress(measured, monkeypatch):
    def solve(_case, stress, *_):
        raise LookupError(float(stress(0.0, 0.0)))

    monkeypatch.setattr("crackwake.analysis.fronts._solve", solve)
    corner = {"geometry.kind": "hole-corner-crack", "crack.depth": "1 mm", "geometry.k_solution": "fe-3d"}
    with pytest.raises(LookupError) as found:
        result_of(measured(corner))
    assert found.value.args[0] == pytest.approx(-75, abs=6)
