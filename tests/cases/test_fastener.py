"""Off-centre holes, pin loads, bending and lives to failure, through a case."""

import runpy
import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import linprog

import crackwake
from crackwake.analysis.k_tables import k_table
from crackwake.analysis.result import Result
from crackwake.fe.calculix import input_deck
from crackwake.fe.full import FullEngine
from crackwake.fe.residual import crack_plane_stress
from crackwake.fe.simulation import make_body, simulate
from crackwake.growth.k_solutions.through import K_SOLUTIONS, net_section_ratio
from crackwake.meshing.specimen import Specimen

CASE = """
format = 1
name = "joint"
crack = { initial = "0.2 mm" }
loading = { max = "40 MPa", R = 0.0 }
material = { yield_stress = "400 MPa", youngs_modulus = "70 GPa", poisson = 0.3, hardening = "none" }
predict = [{ name = "p", method = "analytic", law = { kind = "paris", C = 2e-12, n = 3, units = "mm, MPa" } }]
[geometry]
kind = "hole-crack"
half_width = "8 mm"
thickness = "2 mm"
hole_radius = "1 mm"
edge_distance = "2.4 mm"
"""
PIN = {"loading.bearing_ratio": 8.0}
CORNER = {"geometry.kind": "hole-corner-crack", "crack.depth": "0.2 mm"}
CENTRE = {"kind": "centre-crack", "half_width": "50 mm"}
EXPANDED = {"residual": [{"kind": "cold-expansion", "start_radius": "1 mm", "interference": "0.06 mm"}]}
COARSE = {"fe.element_size": "0.1 mm", "fe.grading": 0.5}


@pytest.fixture
def load(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    return lambda *changes: crackwake.load_case(
        tmp_path / "case.toml",
        {key: dict(v) if isinstance(v, dict) else v for c in changes for key, v in c.items()},
    )


def life(case):
    return crackwake.run(case).predictions["p"]


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_k_at_1_2_diameters_from_the_edge_is_that_of_calculix(load):
    calculix_k = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/fastener_holes.py"))["calculix_k"]
    open_hole, pin, reversed_pin = calculix_k(16.0, 2.4, 0.56)[:, 0]
    a = np.array([0.56])
    for ratio, expected in ((0.0, open_hole), (2.0, 0.75 * open_hole + 0.25 * pin), (8.0, pin)):
        table = k_table(Result(load({"loading.bearing_ratio": ratio})))
        assert np.interp(a, table["a_mm"], table["beta"]) == pytest.approx(expected, rel=0.03)
    assert Result(load(PIN)).part.reversed_pin(a) == pytest.approx(reversed_pin / pin, rel=0.03)


def test_a_short_crack_in_a_wide_plate_feels_the_hoop_stress_of_a_cosine_pressure(load):
    """That stress is 8 / pi^2 of the bearing stress. The pin's reaction adds half a remote stress."""
    wide = {"kind": "hole-two-cracks", "half_width": "100 mm", "thickness": "2 mm", "hole_radius": "1 mm"}
    weight = Result(load({"geometry": wide})).weight()
    pressure = (weight.pin[0] - weight.beta / 2) / 100
    assert np.polyfit(weight.a[:20], pressure[:20], 2)[-1] == pytest.approx(1.1215 * 8 / np.pi**2, rel=0.02)


@pytest.mark.parametrize("transfer", [0.0, 0.5, 1.0])
@pytest.mark.parametrize(("edge", "a"), [(2.4, 0.2), (2.4, 1.3), (13.0, 0.5), (13.0, 9.0)])
def test_the_net_section_carries_the_largest_force_that_equilibrium_allows(edge, a, transfer):
    x = (np.arange(1600) + 0.5) / 100 - 8
    hole = 8 - edge
    x = x[(x < hole - 1) | (x > hole + 1 + a)]
    force = -linprog(-np.ones_like(x), A_eq=[x - transfer * hole], b_eq=[0], bounds=(-1, 1)).fun / 100
    ratio = net_section_ratio(Specimen("hole-crack", 16.0, 32.0, 1.0, edge), np.array([a]), transfer)
    assert ratio == pytest.approx(16 / force, rel=1e-3)


def test_a_life_ends_when_the_plastic_zone_reaches_the_edge(load):
    case = load({"loading.max": "120 MPa"})
    found = life(case)
    k = 120 * Result(case).k_solution(np.array([found.final_crack_mm]))[0]
    assert found.end == "net-section-yield"
    assert found.final_crack_mm + (k / 400) ** 2 / np.pi == pytest.approx(1.4)


def test_a_reversed_pin_adds_the_cycle_in_which_it_opens_the_crack(load):
    short = PIN | {"crack.final": "0.4 mm", "loading.max": "10 MPa"}
    case = load(short, {"loading.R": -3.0})
    part = Result(case).part

    def rate(a):
        return 2e-12 * (10 * part.k_solution(np.array([a]))[0]) ** 3 * (1 + (3 * part.reversed_pin(a)) ** 3)

    expected = quad(lambda a: 1 / rate(a), 0.2, 0.4, epsrel=1e-5)[0]
    assert life(case).cycles == pytest.approx(expected, rel=1e-3)
    assert expected < 0.9 * life(load(short)).cycles
    blocks = {"kind": "blocks", "flights": 1, "blocks": [{"max": "10 MPa", "min": "-30 MPa", "cycles": 10}]}
    stepped = {"crack.final": "0.4 mm", "loading": blocks | {"bearing_ratio": 8.0}}
    assert life(load(stepped)).cycles == pytest.approx(expected, abs=10 + 1e-3 * expected)
    assert life(load(stepped)).flights == pytest.approx(expected / 10, abs=1 + 1e-4 * expected)
    assert life(load(stepped, {"predict.0.max_cycles": 1003})).cycles == 1003
    # One cycle of root mean squares stands for both rises, so it does less damage than they do.
    assert 1 < life(load(stepped, {"predict.0.interaction": {"kind": "rms"}})).cycles / expected < 1.2
    retarded = {"predict.0.interaction": {"kind": "wheeler", "exponent": 1.5}, "predict.0.max_cycles": 100}
    for ratio, warned in ((-1.0, False), (-10.0, True)):
        assert (
            "as an overload" in " ".join(life(load(short, retarded, {"loading.R": ratio})).warnings)
        ) == warned
    lasting = {"loading.events": [{"at": "0.2 mm", "min": "-30 MPa", "lasting": True}]}
    assert life(load(short, lasting)).cycles == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("interaction", [{"kind": "none"}, {"kind": "strip-yield", "alpha": 2}])
def test_each_model_sees_the_pin_load(load, interaction):
    model = {"predict.0.interaction": interaction, "crack.final": "0.22 mm", "predict.0.law.effective": True}
    open_hole, loaded = load(model), load(model, {"loading.bearing_ratio": 2.0})
    a = np.array([0.21])
    harsher = (Result(loaded).k_solution(a) / Result(open_hole).k_solution(a))[0]
    same_k = load(model, {"loading.max": f"{40 * harsher} MPa"})
    assert harsher > 1.4
    assert life(loaded).cycles == pytest.approx(life(same_k).cycles, rel=0.05)


def test_a_corner_crack_takes_all_three_and_says_how(load):
    centred = {"geometry.edge_distance": "8 mm"}
    steps = [
        centred,
        {},
        {"loading.bearing_ratio": 2.0},
        {"loading.bearing_ratio": 2.0, "loading.bending_ratio": 0.5},
    ]
    results = [crackwake.run(load(CORNER, step, {"crack.final": "1.2 mm"})) for step in steps]
    cycles = [result.predictions["p"].cycles for result in results]
    assert np.all(np.diff(np.log(cycles)) < -0.1)
    notes = " ".join(results[-1].assumptions)
    assert all(words in notes for words in ("free to turn", "25.0% of the force", "approximation", "as tension"))
    a = np.array([1.0])
    with_bending = results[2].k_solution(a) + 0.5 * results[1].k_solution(a)
    assert results[3].k_solution(a) == pytest.approx(with_bending)


def test_a_hole_just_off_centre_has_nearly_the_centred_corner_cracks_k(load):
    sizes = np.array([[0.2, 1.0, 2.0], [0.2, 1.2, 1.9]])
    centred, off = (Result(load(CORNER, {"geometry.edge_distance": e})).part.flaw for e in ("8 mm", "7.99 mm"))
    assert off.edge and not centred.edge
    assert off.k(sizes) == pytest.approx(centred.k(sizes), rel=0.03)


def test_no_closed_form_serves_an_off_centre_hole(load):
    case = load(CORNER)
    with pytest.raises(crackwake.InputError, match="centred hole"):
        K_SOLUTIONS["bowie"](case.geometry.specimen)
    with pytest.raises(crackwake.InputError, match="centred hole"):
        case.geometry.flaw(case.crack, None).k(np.ones((2, 1)))


def test_the_weight_function_turns_the_uncracked_stress_into_the_remote_loads_k(load):
    case = load(EXPANDED, {"fe.element_size": "0.03 mm"})
    body, weight = make_body(case.problem()), Result(case).weight()
    with closing(FullEngine(body, body.unloaded_state())) as engine:
        engine.run("elastic", lambda stepper: stepper.ramp(10.0, 1))
        stress = crack_plane_stress(engine, 1.0)
    a = np.array([0.2, 0.6, 1.2])
    assert weight.k_of_stress(stress, a) == pytest.approx(10 * weight.k_per_unit_stress(a), rel=0.02)


def test_expansion_near_an_edge_leaves_tension_at_that_edge_and_no_net_force(load):
    problem = load(EXPANDED, COARSE).problem()
    near = simulate(problem)
    centred = simulate(replace(problem, specimen=replace(problem.specimen, edge_distance=None)))
    assert near.unslotted.stress[0] < -250
    assert near.unslotted.stress[-1] > 3 * max(centred.unslotted.stress[-1], 20)
    # A support that held the plate against the mandrel would have yielded or stressed its far end.
    top = near.mesh.points[near.mesh.cells, 1].mean(axis=1) > 24
    assert near.fields["residual"].cell_data["von_mises_mpa"][top].max() < 1
    held = f"\n{near.mesh.node_sets['held_x'][0] + 1}, 1, 1\n"
    expansion, unloading = input_deck(problem).split("** cold expansion")[1].split("** unload")
    assert held in unloading and held not in expansion


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"geometry.edge_distance": "0.8 mm"}, "puts the plate's edge through the hole.* from 1.112 mm to 14.87"),
        ({"geometry.edge_distance": "15.5 mm"}, "puts the plate's edge through the hole"),
        ({"geometry.edge_distance": "1.05 mm"}, "too thin a wall"),
        ({"geometry.edge_distance": "30 mm"}, "too long for"),
        ({"geometry.kind": "hole-two-cracks"}, "would grow unequally"),
        ({"geometry.k_solution": "newman"}, "is for a centred hole"),
        ({"geometry": CENTRE | {"edge_distance": "5 mm"}}, "remove edge_distance"),
        ({"crack.initial": "1.5 mm"}, "crack.initial: .* ligament of 1.4 mm.*edge_distance"),
        ({"crack.final": "3 mm"}, "crack.final: .* ligament of 1.4 mm"),
        ({"crack.initial": "1.3 mm"}, "crack.initial: .* under 1.26 mm"),
        ({"loading.bearing_ratio": 9}, "1.12 times the whole load; give at most width / diameter, 8"),
        ({"loading.bearing_ratio": -1}, "loading.bearing_ratio"),
        ({"geometry": CENTRE} | PIN, "has no hole for a pin"),
        ({"predict.0.method": "fe-closure", "predict.0.opening": "last-contact"} | PIN, "a pin with another"),
        ({"loading.bending_ratio": 0.5}, "no K solution for bending"),
        ({"geometry": {"kind": "centre-crack", "k_solution": "infinite"}}, "nothing would end a life"),
    ],
)
def test_an_impossible_part_gets_one_message(load, changes, message):
    with pytest.raises(crackwake.InputError, match=f"case.toml: .*{message}") as caught:
        load(changes)
    assert "\n" not in str(caught.value)


def test_without_a_final_length_a_life_runs_to_failure(load):
    plate = {"geometry": CENTRE, "loading.max": "200 MPa"}
    yielded = life(load(plate))
    assert (yielded.end, yielded.final_crack_mm) == ("net-section-yield", pytest.approx(25.0))
    endless = {"geometry": {"kind": "centre-crack", "k_solution": "infinite"}}
    broken = life(load(plate, endless, {"material.toughness": "1000 MPa mm^0.5"}))
    assert (broken.end, broken.final_crack_mm) == ("fracture", pytest.approx(25 / np.pi))
    assert broken.cycles == pytest.approx((0.2**-0.5 - (25 / np.pi) ** -0.5) / (8e-6 * np.pi**1.5), abs=1)


def test_a_life_that_nothing_can_end_says_what_did(load):
    found = life(load({"geometry": CENTRE, "material": {}}))
    assert (found.end, found.final_crack_mm) == ("final-length", 45.0)
    assert any("cannot fail" in warning and "0.9 of the ligament" in warning for warning in found.warnings)


def test_an_fe_path_ends_at_fracture_or_short_of_collapse(load):
    closure = {"geometry": CENTRE, "loading.max": "200 MPa", "predict.0.method": "fe-closure"}
    assert load(closure).problem().final_crack == pytest.approx(50 * (1 - 0.5 / 0.9), rel=0.005)
    a = load(closure, {"material.toughness": "1000 MPa mm^0.5"}).problem().final_crack
    assert 200 * np.sqrt(np.pi * a / np.cos(np.pi * a / 100)) == pytest.approx(1000, rel=0.005)


def test_an_fe_closure_life_at_an_off_centre_hole_runs_to_failure(load):
    closure = {"predict.0.method": "fe-closure", "predict.0.law.effective": True, "loading.max": "100 MPa"}
    result = crackwake.run(load(closure, COARSE))
    found = result.predictions["p"]
    assert found.end == "net-section-yield" and not result.failure
    assert found.cycles > life(load({"loading.max": "100 MPa"})).cycles
    assert any("last opening stress holds" in note for note in result.assumptions)
