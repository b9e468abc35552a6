"""A free front with a pin, and with a part-through toughness, against the through crack and the ellipse."""

import numpy as np
import pytest

from crackwake import load_case, run
from crackwake.analysis import fronts
from crackwake.analysis.fronts import FrontRuns
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.analysis.tolerance import life_strength

CASE = """
format = 1
name = "filled"
geometry = { kind = "hole-crack", width = "36 mm", thickness = "3 mm", hole_diameter = "6 mm", k_solution = "fe-3d" }
crack = { initial = "0.8 mm", final = "1.4 mm" }
fastener = { interference = "0.015 mm", youngs_modulus = "210 GPa", tolerance = "0 mm" }
loading = { max = "80 MPa", R = 0.1 }
front = { elements = 8, step = 0.3 }
material = { youngs_modulus = "70 GPa", poisson = 0.0, yield_stress = "400 MPa", hardening = "none" }
[[predict]]
name = "p"
method = "analytic"
law = { kind = "walker", C = 2e-12, n = 3, m = 0.5, units = "mm, MPa" }
"""  # noqa: E501
OPEN, PLANE = {"fastener": None}, {"geometry.k_solution": "fe", "front": None}
CORNER = {"geometry.kind": "hole-corner-crack", "crack.depth": "0.8 mm"}
ELLIPSE = {"geometry.k_solution": None, "front": None}
LOADED = {"loading.bearing_ratio": 3.0, "loading.R": -1.0}
NEAT = LOADED | {"fastener.interference": "0 mm"}
YIELDING = {"fastener.interference": "0.06 mm", "fe.element_size": "0.1 mm", "fe.grading": 0.4}
BLOCKS = [{"max": "60 MPa", "min": "10 MPa", "cycles": 50}, {"max": "100 MPa", "min": "-80 MPa", "cycles": 1}]
RETARDED = {"loading": {"kind": "blocks", "blocks": BLOCKS}, "predict.0.interaction": {"kind": "corpus"}}


@pytest.fixture
def load(tmp_path):
    (tmp_path / "case.toml").write_text(CASE, encoding="utf-8")
    return lambda changes: load_case(tmp_path / "case.toml", changes)


@pytest.fixture
def solved(monkeypatch):
    """The plane model, with its cosine pin, stands in for the solid one. This lists each front's elements."""
    elements = []

    def solve(case, stress, _fronts, _ranks, front, pin=None):
        elements.append(front.elements)
        weight, loads, a = Result(case).weight(), case.hole_loads, front.points[:, 0].mean(keepdims=True)
        k = np.interp(a, weight.a, weight.beta) * np.sqrt(np.pi * a) * loads.pin_factor(weight)(a)
        residual = weight.k_of_stress(stress.at_depth(0.0), a) if stress else 0 * a
        rows = np.tile([k, k * loads.reversed_pin(weight)(a), residual], len(front.points))
        x, z = front.points.T
        return pin(rows, x, np.ptp(z) / front.thickness) if pin else rows, (0.0, 0.0)

    monkeypatch.setattr(fronts, "_solve", solve)
    return elements


def lives(case, folder=None):
    return predict_lives(case, None, runs=FrontRuns(folder))


def life(case, folder=None):
    return lives(case, folder).predictions["p"]


@pytest.mark.parametrize("fit", [{}, NEAT])
def test_a_straight_front_of_the_solid_model_has_the_through_cracks_life(load, fit):
    """The coarse mesh lengthens the open hole's life as much."""
    (free, flat), (empty, flat_empty) = (
        [life(load(fit | hole | shape)) for shape in ({}, PLANE)] for hole in ({}, OPEN)
    )
    assert free.cycles / flat.cycles == pytest.approx(empty.cycles / flat_empty.cycles, rel=0.02)
    assert free.cycles != pytest.approx(empty.cycles, rel=0.1) and free.history["overlap_at_max"].max() == 0


def test_a_corner_front_gains_a_little_less_from_a_fit_than_the_ellipse(load):
    """The ellipse takes a through crack's held mouth in full. At most that is an edge crack's 1.1215 in K."""
    free, ellipse = (
        life(load(CORNER | shape)).cycles / life(load(CORNER | shape | OPEN)).cycles for shape in ({}, ELLIPSE)
    )
    assert 1 < ellipse / 1.1215**3 < free < ellipse


@pytest.mark.parametrize("shape", [{}, CORNER])
def test_a_loose_pin_gives_the_open_hole(load, solved, shape):
    fits = {"fastener.interference": "-0.3 mm"}, OPEN
    loose, empty = (life(load(shape | {"loading.R": -1.0} | fit)) for fit in fits)
    assert loose.cycles == pytest.approx(empty.cycles, rel=0.003)


@pytest.mark.parametrize(
    "changes",
    [
        OPEN | LOADED | {"loading.bearing_ratio": 6.0},
        OPEN | LOADED | {"predict.0.law.q": 0.5},
        OPEN | RETARDED | {"loading.bearing_ratio": 3.0},
        RETARDED,
        RETARDED | {"loading.bearing_ratio": 3.0, "fastener.interference": "0 mm"},
        RETARDED | {"predict.0.interaction": {"kind": "strip-yield"}},
    ],
)
def test_valleys_and_models_with_a_memory_feel_the_pin_as_at_a_through_crack(load, solved, changes):
    assert life(load(changes)).cycles == pytest.approx(life(load(changes | PLANE)).cycles, rel=0.03)


def test_a_fit_that_yields_the_bore_is_a_residual_stress_and_an_elastic_fit(load, solved, tmp_path):
    free, flat = (run(load(YIELDING | shape), tmp_path / "out").predictions["p"] for shape in ({}, PLANE))
    assert free.cycles == pytest.approx(flat.cycles, rel=0.02)
    assert free.residual_sensitivity == pytest.approx(flat.residual_sensitivity, rel=0.02)
    assert free.margin == pytest.approx(flat.margin, rel=0.03)


def test_the_strength_and_the_end_of_the_life_are_those_of_the_through_crack(load, solved):
    weak = {"material.toughness": "10 MPa√m", "limit_stress": "90 MPa", "crack.final": None}
    free, flat = (life(load(weak | shape)) for shape in ({}, PLANE))
    assert free.end == flat.end == "fracture" and 0.8 < flat.critical_crack_mm < 0.9 * flat.final_crack_mm
    assert free.final_crack_mm == pytest.approx(flat.final_crack_mm, rel=0.03)
    assert free.critical_crack_mm == pytest.approx(flat.critical_crack_mm, rel=0.03)


def test_the_margin_to_arrest_is_that_of_the_range_which_the_fit_leaves(load, solved):
    free, flat = (life(load({"predict.0.law.threshold": "12 MPa√m"} | shape)) for shape in ({}, PLANE))
    assert free.end == flat.end == "arrest" and free.margin.k == pytest.approx(flat.margin.k, rel=0.01)


def test_the_ends_of_the_tolerance_are_those_of_the_through_crack(load, solved):
    free, flat = (life(load({"fastener.tolerance": "0.012 mm"} | shape)) for shape in ({}, PLANE))
    assert free.fit_sensitivity == pytest.approx(flat.fit_sensitivity, rel=0.03)


def test_another_fit_takes_coarse_fronts_alone(load, solved):
    fine, looser = {"front": {"elements": 16, "step": 0.2}}, {"fastener.interference": "0.003 mm"}
    nominal, other = lives(load(fine)), Result(load(fine | looser))
    solved.clear()
    estimate = fronts.solve_free_front(other, other.case.predict[0], FrontRuns(), False, None, nominal).life
    assert set(solved) == {8}
    assert estimate.cycles == pytest.approx(life(load(looser | PLANE)).cycles, rel=0.02)


def test_stored_fronts_serve_their_own_fit_and_toughness_alone(load, solved, tmp_path):
    first, count = life(load(CORNER), tmp_path), len(solved)
    again = life(load(CORNER), tmp_path)
    assert len(solved) == count
    assert again.history["k_max_mpa_sqrt_m"] == pytest.approx(first.history["k_max_mpa_sqrt_m"])
    others = OPEN, {"fastener.interference": "0.016 mm"}, {"fastener.interference": "0 mm"}
    for changes in (*others, {"material.part_through_toughness": "30 MPa√m"}):
        life(load(CORNER | changes), tmp_path)
    assert len(list(tmp_path.glob("fronts-*.npz"))) == 5


@pytest.mark.parametrize(
    ("changes", "key"),
    [({"loading.R": -1.0}, "479831dd"), (LOADED, "a853a0b7"), (LOADED | {"loading.R": 0.1}, "0c343e0e")],
)
def test_fronts_with_no_contact_keep_the_keys_of_the_last_release(load, solved, tmp_path, changes, key):
    life(load(OPEN | changes | {"geometry.net_section_yield": False}), tmp_path)
    assert next(tmp_path.glob("fronts-*.npz")).name.startswith(f"fronts-{key}")


def test_a_countersink_with_a_fastener_keeps_its_net_section_and_says_what_it_assumes(load, tmp_path):
    sunk = CORNER | {"geometry.countersink": {"depth": "1.5 mm", "angle": 100}, "crack.final": "0.9 mm"}
    result = run(load(sunk | {"fastener.interference": None}), tmp_path / "out")
    assert {"front-contact", "countersink-contact"} <= {note.code for note in result.notes}
    assert result.part.widening == Result(load(sunk | OPEN)).part.widening > 0
    assert "The pin in contact" in (tmp_path / "out/report.html").read_text()


def test_the_part_through_toughness_holds_until_the_front_is_through(load, solved):
    like = CORNER | OPEN | {"crack.final": None, "material.toughness": "14 MPa√m"}
    plain = life(load(like))
    inside = np.array([not mark.front.through for mark in plain.fronts.marks])
    peaks = plain.history["highest_k_max_mpa_sqrt_m"]
    assert peaks[0] < 9.5 < peaks[inside].max() < 13 and plain.end == "fracture"

    brittle = life(load(like | {"material.part_through_toughness": "9.5 MPa√m"}))
    assert brittle.end == "fracture" and brittle.break_through_cycles is None
    assert brittle.history["highest_k_max_mpa_sqrt_m"][-1] == pytest.approx(9.5, rel=0.005)

    result = lives(load(like | {"material.part_through_toughness": "30 MPa√m"}))
    assert result.predictions["p"].cycles == plain.cycles
    fracture = life_strength(result, result.case.predict[0])[0]
    assert fracture == pytest.approx(80 * np.where(inside, 30, 14) / peaks)

    late = life(load(like | {"material.toughness": "9.5 MPa√m", "material.part_through_toughness": "30 MPa√m"}))
    assert late.end == "fracture" and late.cycles == late.break_through_cycles == plain.break_through_cycles
