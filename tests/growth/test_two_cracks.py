"""Two unequal cracks at a hole, and continuing damage, against other kinds and against SciPy's integration."""

import json

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import crackwake
from crackwake.analysis.k_tables import growth_table
from crackwake.fe.elastic import pair_weight, weight_function

CASE = """
format = 1
name = "two"
geometry = { kind = "hole-crack", width = "48 mm", thickness = "3 mm", hole_diameter = "6 mm" }
crack = { initial = "1 mm", second = "0.2 mm" }
loading = { max = "50 MPa", R = 0.0 }
material = { yield_stress = "400 MPa", toughness = "60 MPa√m" }
predict = [{ name = "p", method = "analytic", law = { kind = "paris", C = 2e-12, n = 3, units = "mm, MPa" } }]
"""
NEAR_EDGE = {"geometry.edge_distance": "9 mm"}
CONTINUING = NEAR_EDGE | {"crack.continuing": True}
CORNERS = {"geometry.kind": "hole-corner-crack", "crack.depth": "1 mm", "crack.second_depth": "0.2 mm"}
TWIN = {"geometry.kind": "hole-two-cracks", "crack.second": None}
BLOCKS = [{"max": "70 MPa", "min": "-20 MPa"}, {"max": "45 MPa", "min": "5 MPa", "cycles": 200}]
SPECTRUM = {"loading": {"kind": "blocks", "blocks": BLOCKS}, "predict.0.law.data_R": 0.1}


@pytest.fixture
def run(tmp_path):
    (tmp_path / "case.toml").write_text(CASE, encoding="utf-8")
    (tmp_path / "stress.csv").write_text("x (mm),stress (MPa)\n0,-40\n2,0\n4,15\n21,0\n")

    def run(*changes, out=None):
        changed = {key: json.loads(json.dumps(value)) for each in changes for key, value in each.items()}
        return crackwake.run(crackwake.load_case(tmp_path / "case.toml", changed), out)

    return run


def life(result):
    return result.predictions["p"]


@pytest.mark.parametrize("bearing", [None, 4.0])
def test_each_tip_grows_by_its_own_k(run, bearing):
    result = run(NEAR_EDGE, {"crack.final": "4 mm", "loading.bearing_ratio": bearing})
    pair, history = pair_weight(result.part.specimen), life(result).history

    def rates(_, sizes):
        return 2e-12 * (50 * pair.k(sizes[:1], sizes[1:], (bearing or 0) / 8)[:, 0]) ** 3

    exact = solve_ivp(rates, (0, history["cycles"][-1]), [1.0, 0.2], rtol=1e-8).y[:, -1]
    assert [history["first_mm"][-1], history["second_mm"][-1]] == pytest.approx(exact, rel=0.01)
    assert [tip.name for tip in life(result).tips] == ["first", "second"]


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"residual": [{"kind": "table", "file": "stress.csv"}]},
        {"loading.bearing_ratio": 8.0, "loading.R": -2.0, "loading.max": "20 MPa"},
        SPECTRUM | {"predict.0.interaction": {"kind": "corpus"}},
    ],
)
def test_equal_cracks_last_as_long_as_the_kind_with_two(run, more):
    short = {"crack.final": "5 mm"} | more
    unequal = life(run(short, {"crack.second": "1 mm"}))
    assert unequal.cycles == pytest.approx(life(run(short, TWIN)).cycles, rel=0.03)
    assert unequal.history["second_mm"][-1] == pytest.approx(5.0, rel=0.02)


def test_strip_yield_is_a_little_safe_since_neither_wake_props_the_other_crack(run):
    short = SPECTRUM | {"crack.final": "5 mm", "predict.0.interaction": {"kind": "strip-yield", "alpha": 2}}
    assert 0.9 < life(run(short, {"crack.second": "1 mm"})).cycles / life(run(short, TWIN)).cycles < 1


def test_equal_corner_cracks_last_as_long_as_newman_and_rajus_two(run):
    equal = CORNERS | {"crack.second": "1 mm", "crack.second_depth": "1 mm", "crack.final": "6 mm"}
    twin = {"geometry.kind": "hole-two-corner-cracks", "crack.second": None, "crack.second_depth": None}
    assert life(run(equal)).cycles == pytest.approx(life(run(equal, twin)).cycles, rel=0.06)


@pytest.mark.parametrize("shape", [{}, CORNERS | {"crack.second_depth": "1e-4 mm"}])
def test_a_second_crack_that_cannot_grow_leaves_the_first_alone(run, shape):
    case = NEAR_EDGE | shape | {"predict.0.law.threshold": "1 MPa√m", "crack.second": "1e-4 mm"}
    alone = life(run(case, {"crack.second": None, "crack.second_depth": None}))
    both = life(run(case))
    assert both.cycles == pytest.approx(alone.cycles, rel=0.005)
    assert both.end == alone.end
    assert (both.break_through_cycles or 0) == pytest.approx(alone.break_through_cycles or 0, rel=0.005)
    assert both.critical_crack_mm == pytest.approx(alone.critical_crack_mm, rel=0.005)


def test_after_the_ligament_the_other_crack_grows_as_an_edge_crack(run):
    low = {"loading.max": "35 MPa", "material.toughness": "30 MPa√m"}
    stopped, result = life(run(NEAR_EDGE, low)), run(CONTINUING, low, {"inspection.detectable": "2 mm"})
    found = life(result)
    (change,) = found.changes
    assert found.ligament_cycles == change.cycles == pytest.approx(stopped.cycles, rel=0.002)

    weight, second = weight_function(result.part.specimen.severed(0)), found.history["second_mm"]
    span = second[change.line], second[-1]
    rest = quad(lambda a: 1 / (2e-12 * (35 * weight.k_per_unit_stress(a)) ** 3), *span, epsrel=1e-4)[0]
    assert found.cycles - change.cycles == pytest.approx(rest, rel=0.003)
    assert found.final_crack_mm == pytest.approx(6 + 6 + second[-1])
    assert found.end == "fracture"
    assert 35 * weight.k_per_unit_stress(second[-1]) == pytest.approx(30 * 1000**0.5, rel=0.01)

    assert found.tolerance.severed
    assert found.critical_crack_mm == pytest.approx(found.final_crack_mm, rel=0.005)
    detected = np.interp(2.0, found.history["a_mm"], found.history["cycles"])
    assert found.inspection.interval_cycles == pytest.approx((found.cycles - detected) / 2, rel=0.002)


def test_a_part_that_cannot_carry_the_limit_load_once_severed_gains_nothing(run):
    limit = {"limit_stress": "200 MPa"}
    going_on, stopped = life(run(CONTINUING, limit)), life(run(NEAR_EDGE, limit))
    assert going_on.cycles > stopped.cycles
    assert not going_on.tolerance.severed
    assert going_on.critical_crack_mm == pytest.approx(stopped.critical_crack_mm, rel=0.005)


def test_a_notch_that_yields_both_ways_is_named(run):
    for stress, named in (("35 MPa", False), ("90 MPa", True)):
        notes = run(CONTINUING, {"loading.max": stress, "loading.R": -0.5}).notes
        assert ("severed-notch-yields" in [note.code for note in notes]) == named


def test_either_crack_may_be_called_the_first(run):
    swapped = {"geometry.edge_distance": "39 mm", "crack.initial": "0.2 mm", "crack.second": "1 mm"}
    one, other = life(run(CONTINUING)), run(CONTINUING, swapped, {"inspection.detectable": "2 mm"})
    assert life(other).cycles == pytest.approx(one.cycles, rel=0.005)
    assert life(other).final_crack_mm == pytest.approx(one.final_crack_mm, rel=0.005)
    assert life(other).changes[0].what.startswith("the second crack's ligament")
    assert "second-crack-leads" in [note.code for note in other.notes]


def test_compression_earns_nothing_once_the_ligament_is_cut(run):
    result = run(CONTINUING, {"residual": [{"kind": "table", "file": "stress.csv"}]})
    table = growth_table(result, result.case.predict[0])
    cut = life(result).changes[0].line
    assert table["second_k_residual_mpa_sqrt_m"][0] < 0 <= table["second_k_residual_mpa_sqrt_m"][cut:].min()


@pytest.mark.parametrize("model", [None, "generalised-willenborg", "corpus", "strip-yield"])
def test_corner_cracks_pass_through_every_phase_under_a_spectrum(run, model):
    law = {"kind": "walker", "C": 2e-12, "n": 3, "m": 0.6, "units": "mm, MPa"}
    chosen = {"predict.0.law": law, "predict.0.interaction": model and {"kind": model}}
    chosen |= {"predict.0.interaction.shut_off": 3} if model and "willenborg" in model else {}
    found = life(run(CONTINUING, CORNERS, SPECTRUM, chosen))
    assert sorted(change.what.split(" ", 2)[1] for change in found.changes) == ["first", "first", "second"]
    assert found.break_through_cycles < found.ligament_cycles <= found.cycles
    assert (np.diff(found.history["a_mm"]) >= 0).all() and (np.diff(found.history["cycles"]) >= 0).all()
    assert found.evidence is None
    assert found.retardation_credit == 1 if model is None else found.retardation_credit > 1


def test_a_report_shows_the_phases(run, tmp_path):
    found = life(run(CONTINUING, CORNERS, out=tmp_path / "out"))
    stored = json.loads((tmp_path / "out/result.json").read_text(encoding="utf-8"))["predictions"]["p"]
    assert stored["changes"] == [{"what": each.what, "cycles": each.cycles} for each in found.changes]
    assert stored["final_first_mm"] == 6.0
    assert "Phases of the damage" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"crack.second": None, "crack.continuing": True}, "add crack.second"),
        ({"geometry.kind": "hole-two-cracks"}, "no room for it"),
        ({"crack.second": "20 mm"}, "give under 18.9 mm"),
        ({"crack.second_depth": "3 mm"}, "under the thickness"),
        (CONTINUING | {"crack.final": "4 mm"}, "before the ligament fails"),
        ({"geometry.k_solution": "newman"}, "remove geometry.k_solution"),
        ({"geometry.k_solution": "fe-3d"}, "cannot take a second crack"),
        ({"predict.0.method": "fe-closure"}, "cannot take a second crack"),
    ],
)
def test_what_cannot_have_a_second_crack_says_why(run, changes, message):
    with pytest.raises(crackwake.InputError, match=message):
        run(changes)


@pytest.mark.filterwarnings("error")
def test_an_overload_on_the_way_delays_continuing_damage(run):
    event = {"loading.events": [{"at": "2 mm", "max": "90 MPa"}]}
    found = life(run(CONTINUING, event, {"predict.0.interaction": {"kind": "wheeler", "exponent": 1.5}}))
    assert found.retardation_credit > 1.02 and found.ligament_cycles < found.cycles


def test_cracks_under_their_threshold_get_a_report(run, tmp_path):
    assert life(run({"predict.0.law.threshold": "30 MPa√m"}, out=tmp_path / "out")).end == "arrest"
    assert "predicts an arrest" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
