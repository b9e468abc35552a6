"""A pin in contact, an interference fit and a lug, through a case."""

import json

import numpy as np
import pytest
from scipy.integrate import quad

import crackwake
from crackwake.analysis.result import Result
from crackwake.fe.pin.fit import HELD
from crackwake.growth.k_solutions.response import felt_at, felt_cycles, tension_felt_as

CASE = """
format = 1
name = "filled"
geometry = { kind = "hole-crack", width = "36 mm", thickness = "3 mm", hole_diameter = "6 mm" }
crack = { initial = "0.5 mm", final = "4 mm" }
fastener = { interference = "0.015 mm", youngs_modulus = "210 GPa", tolerance = "0 mm" }
loading = { max = "80 MPa", R = 0.1 }
material = { youngs_modulus = "70 GPa", poisson = 0.3, yield_stress = "400 MPa", hardening = "none" }
[[predict]]
name = "p"
method = "analytic"
law = { kind = "walker", C = 2e-12, n = 3, m = 0.5, units = "mm, MPa" }
"""
OPEN = {"fastener": None}
PARIS = {"predict.0.law": {"kind": "paris", "C": 2e-12, "n": 3, "units": "mm, MPa"}}
LUG = {"geometry.kind": "lug", "geometry.width": "18 mm", "geometry.end_distance": "9 mm", "fastener": None}
LUG |= {"loading": {"max_force": "2.7 kN", "R": 0.1}}
YIELDING = {"fastener.interference": "0.06 mm", "fe.element_size": "0.1 mm", "fe.grading": 0.4}


@pytest.fixture
def load(tmp_path):
    (tmp_path / "case.toml").write_text(CASE, encoding="utf-8")
    return lambda *changes: crackwake.load_case(
        tmp_path / "case.toml", json.loads(json.dumps({k: v for each in changes for k, v in each.items()}))
    )


def life(case):
    return crackwake.run(case).predictions["p"]


def codes(result):
    return {note.code for note in result.notes}


def test_a_life_is_the_integral_of_the_law_between_the_contacts_two_values_of_k(load):
    pinned = Result(load()).contact.pinned

    def rate(a):
        high, low = (pinned.k_at(stress, np.array([a]))[0] for stress in (80.0, 8.0))
        return 2e-12 * ((high - low) / (1 - low / high) ** 0.5) ** 3

    expected = quad(lambda a: 1 / rate(a), 0.5, 4, epsrel=1e-4, limit=200)[0]
    for integration in (None, "cycle"):
        assert life(load({"predict.0.integration": integration})).cycles == pytest.approx(expected, rel=0.005)
    assert expected > 1.5 * life(load(OPEN)).cycles


def test_a_loose_pin_gives_the_life_of_the_open_hole(load):
    for shape in ({}, {"geometry.kind": "hole-corner-crack", "crack.depth": "0.5 mm"}):
        loose = life(load(shape, {"fastener.interference": "-0.3 mm", "loading.R": -1.0}))
        assert loose.cycles == pytest.approx(life(load(shape, OPEN, {"loading.R": -1.0})).cycles, rel=0.003)


def test_an_ellipse_says_that_its_credit_for_interference_is_high(load):
    assert "ellipse-fit-credit" in codes(
        crackwake.run(load({"geometry.kind": "hole-corner-crack", "crack.depth": "1 mm"}))
    )
    assert "ellipse-fit-credit" not in codes(crackwake.run(load()))


def test_a_neat_pin_props_the_hole_in_compression(load):
    response = Result(load({"fastener.interference": "0 mm"})).part.response
    felt = felt_at(response.stresses, response.felt(np.array([0.5])), np.array(-100.0))
    assert felt[0] / -100 < 0.7  # an open hole would feel all of it


def test_the_critical_crack_reaches_the_toughness_under_the_limit_stress(load):
    case = load({"crack.final": None, "material.toughness": "20 MPa√m", "limit_stress": "130 MPa"})
    critical = np.array([life(case).critical_crack_mm])
    assert Result(case).contact.pinned.k_at(130.0, critical) == pytest.approx(20 * 1000**0.5, rel=0.01)


def test_the_fits_tolerance_gives_the_lives_of_the_fits_at_its_ends(load):
    result = crackwake.run(load(YIELDING, {"fastener.interference": "0.025 mm", "fastener.tolerance": "0.02 mm"}))
    ends = {"looser": "0.005 mm", "tighter": "0.045 mm"}  # the tighter one yields the bore
    for way, cycles in result.predictions["p"].fit_sensitivity.items():
        assert cycles == pytest.approx(
            life(load(YIELDING, {"fastener.interference": ends[way]})).cycles, rel=1e-3
        )
    assert {"fit-sensitive", "interference-credit"} <= codes(result)


def test_a_fit_that_yields_is_split_into_a_residual_stress_and_an_elastic_fit(load):
    result = crackwake.run(load(YIELDING))
    assert [step.kind for step in result.case.residual] == ["interference"]
    assert {"fit-yields", "fit-loosened"} <= codes(result)
    held, pinned, x = result.fe.stages[HELD], result.contact.pinned, np.linspace(0.1, 10, 30)
    assert result.residual_stress()(x) + pinned.hoop(x)[pinned.unloaded] == pytest.approx(held(x), abs=8)

    # The bore is on von Mises's ellipse, under the pressure that Lame's ring gives for the elastic fit.
    hoop, ring = held(0.0), (1 + 6.0**-2) / (1 - 6.0**-2)
    pressure = result.contact.interference / 6 * 70e3 / (ring + 0.3 + 0.7 / 3)
    assert np.sqrt(hoop**2 + hoop * pressure + pressure**2) == pytest.approx(400, rel=0.03)
    assert crackwake.change_case(result.case, {"fastener.interference": "0.01 mm"}).residual == ()


def test_a_fit_just_past_first_yield_changes_the_life_little(load):
    under, over = (load(YIELDING, {"fastener.interference": size}) for size in ("0.0300 mm", "0.0315 mm"))
    assert not under.residual and over.residual
    assert life(over).cycles == pytest.approx(life(under).cycles, rel=0.06)


def test_a_fit_may_follow_a_cold_expansion_which_keeps_it_elastic(load):
    expanded = [{"kind": "cold-expansion", "start_diameter": "5.8 mm", "interference": "4 %"}]
    result = crackwake.run(load(YIELDING, {"residual": expanded, "fastener.interference": "0.035 mm"}))
    assert list(result.fe.stages)[:3] == ["cold expansion", "reaming", HELD]
    assert result.contact.interference == pytest.approx(0.035, rel=0.03)


@pytest.mark.parametrize("model", ["generalised-willenborg", "corpus", "strip-yield"])
def test_each_model_sees_the_felt_stresses(load, model):
    """Over a short path, the open hole under the felt stresses has the same K, and so the same life."""
    loads, short = [(110.0, -20.0, 1), (70.0, 10.0, 300)], {"crack.final": "0.53 mm"}
    chosen = short | {"predict.0.interaction": {"kind": model} | ({"shut_off": 3} if "will" in model else {})}

    def blocks(convert):
        rows = [
            {"max": f"{convert(high)} MPa", "min": f"{convert(low)} MPa", "cycles": n} for high, low, n in loads
        ]
        return {"loading": {"kind": "blocks", "blocks": rows}}

    filled = load(chosen, blocks(float))
    contact = Result(filled).contact
    same_k = load(chosen, OPEN, blocks(lambda stress: float(stress * contact.factor(np.array(0.515), stress))))
    assert life(filled).cycles == pytest.approx(life(same_k).cycles, rel=0.1)


def test_a_cosine_pressure_says_how_much_more_contact_can_give(load):
    loaded = {"loading.bearing_ratio": 6.0}
    (note,) = [note for note in crackwake.run(load(OPEN, loaded)).notes if note.code == "cosine-pin"]
    assert note.level == "unsafe" and "14%" in note
    worst = load(loaded, {"fastener": {"youngs_modulus": "210 GPa"}})
    a = np.array([0.5, 2.0])
    assert Result(worst).k_solution(a) / Result(load(OPEN, loaded)).k_solution(a) == pytest.approx(1.07, abs=0.07)


def test_a_lug_takes_its_force_through_the_pin(load, tmp_path):
    result = crackwake.run(load(LUG, PARIS, {"fastener": {"tolerance": "0 mm"}}), tmp_path / "out")
    pinned = result.contact.pinned

    def rate(a):
        return 2e-12 * (pinned.k_at(50.0, np.array([a])) - pinned.k_at(5.0, np.array([a])))[0] ** 3

    expected = quad(lambda a: 1 / rate(a), 0.5, 4, epsrel=1e-4, limit=200)[0]
    assert result.predictions["p"].cycles == pytest.approx(expected, rel=0.005)
    (note,) = [note for note in result.notes if note.code == "lug"]
    assert "150 MPa in bearing" in note
    assert "a clearance of 0.06 mm" in next(note for note in result.notes if note.code == "pin-contact")
    assert expected < life(load(LUG, PARIS, {"fastener": {"interference": "0 mm", "friction": 0}})).cycles
    corner = life(load(LUG, PARIS, {"geometry.kind": "lug-corner-crack", "crack.depth": "0.5 mm"}))
    assert corner.break_through_cycles and corner.cycles > expected
    assert "lug-yields" in codes(crackwake.run(load(LUG, {"loading.max_force": "8 kN"})))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"geometry.edge_distance": "5 mm", "fastener.interference": "0.2 mm"}, "yield the whole ligament"),
        ({"fastener.interference": "6.01 mm"}, "no fit for a hole of 6 mm"),
        ({"fastener.youngs_modulus": "210 MPa"}, "check its unit"),
        ({"material": {"yield_stress": "400 MPa"}}, "add youngs_modulus"),
        ({"geometry": {"kind": "centre-crack", "width": "40 mm"}}, "no closed hole"),
        (LUG | {"fastener": {"interference": "0.06 mm"}}, "cannot take a lug"),
        (LUG | {"geometry.end_distance": "3 mm"}, "lug's end"),
        (LUG | {"geometry.edge_distance": "6 mm"}, "on its axis"),
        (LUG | {"loading.bearing_ratio": 2}, "takes the whole force"),
    ],
)
def test_an_impossible_joint_gets_one_message(load, changes, message):
    with pytest.raises(crackwake.InputError, match=message):
        load(changes)


def test_the_felt_cycles_are_the_rises_of_k_over_a_dense_history():
    random, stresses = np.random.default_rng(3), np.array([-200.0, -60.0, -20.0, 0.0, 50.0, 200.0])
    felt = np.array([90.0, 20.0, 10.0, 15.0, 40.0, 190.0])
    for low, high in np.sort(random.uniform(-190, 190, (50, 2))):
        dense = np.interp(np.append(np.linspace(high, low, 2000), np.linspace(low, high, 2000)), stresses, felt)
        peaks, valleys, _ = felt_cycles(stresses, felt, np.array([high]), np.array([low]), np.ones(1))
        assert (peaks - valleys).sum() == pytest.approx(np.diff(dense).clip(0).sum(), abs=0.1)
    wanted = random.uniform(16, 400, 20)
    table = np.repeat(felt[:, None], 20, axis=1)
    assert felt_at(stresses, table, tension_felt_as(stresses, table, wanted)) == pytest.approx(wanted)
