"""NASGRO's threshold and toughness, as each method and model reads them."""

import pickle

import numpy as np
import pytest
from pytest import approx

from crackwake import InputError, change_case, run
from crackwake.cases.reading import validate_case
from crackwake.growth.laws import Nasgro

KSI_ROOT_INCH = 6.894757 * 25.4**0.5
PLATE = {"kind": "nasgro", "material": "7075-T651 plate"}
OWN = {"kind": "nasgro", "C": 3e-8, "n": 2.8, "p": 0.5, "q": 1, "dK1": 0.7, "units": "in, ksi"}
OWN |= {"Cth_positive": 1.3, "Cth_negative": 0.1}
BY_THICKNESS = {"KIc": 28, "Ak": 0.75, "Bk": 2, "yield_stress": "75 ksi"}
THICK = {
    "format": 1,
    "name": "thick plate",
    "geometry": {"kind": "centre-crack", "half_width": "300 mm", "thickness": "1 in"},
    "crack": {"initial": "5 mm", "final": "200 mm"},
    "material": {"yield_stress": "75 ksi"},
    "loading": {"max": "150 MPa", "R": 0},
}
OVERLOAD = {
    "geometry": {"kind": "centre-crack", "half_width": "80 mm", "thickness": "2 mm"},
    "crack": {"initial": "5 mm", "final": "5.05 mm"},
    "loading": {"max": "30 MPa", "R": 0, "events": [{"at": "5.01 mm", "max": "60 MPa"}]},
}


def case_of(law, tables=None, **options):
    predict = [{"name": "p", "method": "analytic", "law": law} | options]
    return validate_case(THICK | (tables or {}) | {"predict": predict}, {}, "case", None)


def life_of(law, tables=None, **options):
    return run(case_of(law, tables, **options)).predictions["p"]


@pytest.mark.parametrize(
    ("name", "inches", "tabled"), [("2024-T3 sheet", 0.1, 74.3), ("7075-T651 plate", 0.45, 49.9)]
)
def test_the_formula_gives_the_tabled_toughness_at_the_tabled_thickness(name, inches, tabled):
    assert Nasgro(material=name).at_thickness(25.4 * inches).Kc == approx(tabled, abs=0.05)


@pytest.mark.parametrize("law", [PLATE, OWN | BY_THICKNESS])
@pytest.mark.parametrize("integration", ["adaptive", "cycle"])
def test_a_thick_plate_breaks_at_its_own_toughness(law, integration):
    life = life_of(law, integration=integration)
    assert (life.end, life.cycles, life.warnings) == ("fracture", approx(1400, rel=0.01), [])
    assert 150 * np.sqrt(np.pi * life.final_crack_mm) / KSI_ROOT_INCH == approx(28.5, rel=0.015)


def test_a_given_toughness_serves_at_any_thickness_and_the_librarys_gets_a_warning():
    life = life_of(PLATE | {"Kc": 49.9})
    assert life.cycles == approx(4458, abs=1) and "25.4 mm it is 31.4 MPa√m" in life.warnings[0]
    assert life_of(PLATE | {"Kc": 50}).warnings == []


@pytest.mark.parametrize(
    ("law", "cycles", "doubt"), [(PLATE, 4458, "the one at 11.43 mm"), (OWN | BY_THICKNESS, 1300, "is KIc")]
)
def test_a_part_with_no_thickness_is_told_which_toughness_it_got(law, cycles, doubt):
    life = life_of(law, {"geometry": {"kind": "centre-crack", "half_width": "300 mm"}})
    assert life.cycles == approx(cycles, rel=0.02) and doubt in life.warnings[0]


def test_a_changed_or_stored_case_still_follows_its_thickness_and_its_material():
    case = case_of(PLATE)

    def cycles(changes):
        return run(pickle.loads(pickle.dumps(change_case(case, changes)))).predictions["p"].cycles

    assert cycles({}) == approx(1400, rel=0.01)
    assert cycles({"geometry.thickness": "0.45 in"}) == approx(4458, rel=0.001)
    assert cycles({"predict.p.law.Kc": 49.9}) == approx(4458, abs=1)
    assert (
        cycles({"predict.p.law.material": "2024-T3 sheet"})
        == life_of(PLATE | {"material": "2024-T3 sheet"}).cycles
    )


def test_own_constants_may_be_in_other_units():
    metric = Nasgro(**OWN | BY_THICKNESS | {"units": "m, MPa", "KIc": 28 * KSI_ROOT_INCH / 1000**0.5})
    assert metric.at_thickness(11.43).toughness == approx(49.9 * KSI_ROOT_INCH, rel=1e-3)


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (PLATE | {"Kc": 40, "KIc": 28}, "remove Kc or KIc"),
        (OWN | {"KIc": 28, "Bk": 2}, "add Ak and yield_stress"),
        (OWN | BY_THICKNESS | {"KIc": -1}, "KIc"),
        (OWN, "Kc"),
    ],
)
def test_half_a_toughness_is_refused(law, message):
    with pytest.raises(InputError, match=message):
        case_of(law)


@pytest.mark.parametrize("ratio", [-1.0, -2.0, -3.0, -5.0, -12.0])
def test_under_r_of_minus_two_only_the_opening_is_held(ratio):
    a0, a1 = 0.32566, 0.0819
    share = (1 - a0 - a1 * max(ratio, -2)) / (1 - ratio)
    threshold = 0.7 / share ** (1 + 0.1 * ratio) / (1 - a0) ** (1.3 - 0.1 * ratio)
    k = np.array([0.999, 1.5]) * threshold
    under, over = Nasgro(**PLATE).rate(k * KSI_ROOT_INCH, np.full(2, ratio)) / 25.4
    assert under < 1e-200
    assert over == approx(
        3e-8 * (share * k[1]) ** 2.8 / 3**0.5 / (1 - k[1] / (1 - ratio) / 49.9), rel=1e-3, abs=0
    )


@pytest.mark.parametrize("fanning", [-0.1, 0.0, 0.1])
def test_a_nearly_shut_crack_has_a_finite_rate(fanning):
    ratio = -np.array([1e3, 1e6, 1e15])
    rates = Nasgro(**PLATE, Cth_negative=fanning).rate(np.full(3, 500.0), ratio)
    assert np.all((rates >= 0) & (rates < 25.4 * 3e-8 * (500 / KSI_ROOT_INCH / (1 - ratio)) ** 2.8))


@pytest.mark.parametrize("model", ["generalised-willenborg", "johnson"])
def test_the_yield_zone_models_take_the_equations_own_threshold(model):
    """At R = 0 it is dK1 / (1 - A0)^(1 + Cth) = 1.732 ksi sqrt(in)."""
    options = {"interaction": {"kind": model, "shut_off": 2.3}}
    own = life_of(PLATE, OVERLOAD, **options)
    stated = life_of(PLATE | {"threshold": "1.732 ksi√in", "threshold_slope": 1}, OVERLOAD, **options)
    assert (own.end, own.cycles) == ("final-length", approx(stated.cycles, rel=1e-3))
    assert own.cycles > 1.2 * life_of(PLATE, OVERLOAD).cycles


def test_an_overload_near_the_threshold_delays_the_crack_and_does_not_stop_it():
    model = {"kind": "generalised-willenborg", "shut_off": 2.3}
    assert life_of(PLATE | {"Kc": 49.9}, OVERLOAD, interaction=model).cycles == approx(13_700, rel=0.01)
