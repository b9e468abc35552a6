import pickle
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from crackwake import InputError, change_case, load_case, run
from crackwake.analysis.metals import metal_notes
from crackwake.cases.inputs import data_files, protect
from crackwake.cases.reading import validate_case
from crackwake.cases.sections.alloys import read_library
from crackwake.cli import catalogue
from crackwake.growth.laws import ROOT_METRE, Nasgro
from crackwake.growth.laws.nasgro import FITS
from crackwake.studies.batch.variants import fingerprint

KSI_ROOT_INCH = 34.7485
LIBRARY = """format = 1
[sources]
invented = "MADE UP for this test"

[[alloy]]
name = "Made-up steel"
metal = "steel"
[alloy.curve]
source = "invented"
youngs_modulus = "200 GPa"
poisson = 0.3
yield_stress = "1000 MPa"
ramberg_osgood_exponent = 20
[alloy.toughness]
source = "invented"
KIc = "50 MPa√m"
Kc = [["2 mm", "100 MPa√m"], ["10 mm", "60 MPa√m"]]
[alloy.rates.air]
source = "invented"
thickness = ["2 mm", "10 mm"]
kind = "paris"
C = 1e-11
n = 3
units = "m, MPa"
data_R = 0.0
data_dK = [5, 40]
"""
STEEL = {"alloy": "Made-up steel", "library": "own.toml"}


def case_of(material, changes=None, folder=Path()):
    data = {
        "format": 1,
        "name": "plate",
        "geometry": {"kind": "centre-crack", "half_width": "2 m", "thickness": "6 mm"},
        "crack": {"initial": "2 mm", "final": "20 mm"},
        "material": dict(material),
        "loading": {"kind": "constant", "max": "100 MPa", "R": 0},
        "predict": [{"name": "p", "method": "analytic"}],
    }
    return validate_case(data, changes or {}, "case.toml", folder)


@pytest.fixture
def own(tmp_path):
    def make(changes=None, old="", new=""):
        (tmp_path / "own.toml").write_text(LIBRARY.replace(old, new), encoding="utf-8")
        return case_of(STEEL, changes, tmp_path)

    return make


@pytest.mark.parametrize(
    ("name", "inches", "tabled"),
    [
        ("2024-T3 sheet", 0.1, 74.3),
        ("7075-T651 plate", 0.45, 49.9),
        ("2014-T6 sheet", 0.063, 48.2),
        ("7475-T7351 plate", 0.3, 114.0),
    ],
)
def test_an_alloy_has_the_published_toughness_at_the_published_thickness(name, inches, tabled):
    case = case_of({"alloy": name}, {"geometry.thickness": f"{inches} in"})
    assert case.material.toughness / KSI_ROOT_INCH == approx(tabled, abs=0.05)
    assert case.predict[0].law.Kc == approx(tabled, abs=0.05) and not case.material.reading_warnings


@pytest.mark.parametrize("name", FITS)
def test_an_alloy_gives_the_rates_of_the_released_nasgro_material(name):
    k, ratio = np.array([100.0, 300.0, 700.0]), np.array([-1.0, 0.1, 0.3])
    released = Nasgro(material=name).at_thickness(6.0).rate(k, ratio)
    assert case_of({"alloy": name}).predict[0].law.rate(k, ratio) == approx(released, rel=1e-4)


def test_a_released_name_gains_no_toughness_and_no_law():
    law = {"predict.p.law": {"name": "2024-T351 R=0.1 (Liu)"}}
    assert case_of({"name": "7075-T651 plate L"}, law).material.toughness is None
    with pytest.raises(InputError, match="has no rate data: add law"):
        case_of({"name": "7075-T651 plate L"})


def test_every_bundled_law_says_what_it_is_and_is_of_a_usual_size():
    laws = [data.law for alloy in read_library().values() for data in alloy.rates.values()]
    assert sum(law.kind == "forman" for law in laws) == 22 and {law.basis for law in laws} == {"measured"}
    assert [law for law in laws if law.warnings(np.array([10 * ROOT_METRE]))] == []


def test_a_forman_alloy_meets_its_integral_and_says_what_is_unknown():
    result = run(case_of({"alloy": "6061-t651 Plate"}))
    a = np.linspace(0.002, 0.02, 20_001)
    k = 100 * np.sqrt(np.pi * a)
    assert result.predictions["p"].cycles == approx(np.trapezoid((41.2 - k) / (9.6e-8 * k**1.84), a), rel=2e-3)
    notes = " ".join(result.assumptions)
    assert "ΔK, R and thickness is UNKNOWN" in notes and "Schwarmann" in notes and "no stress-strain" in notes
    assert any("41.2 MPa√m" in warning and "unknown thickness" in warning for warning in result.warnings)


def test_a_changed_or_stored_case_follows_its_alloy_and_its_thickness():
    case = pickle.loads(pickle.dumps(case_of({"alloy": "2024-T3 sheet"}, {"predict.p.law.factor": 2})))
    dumped = case.model_dump(mode="json", exclude_none=True)
    assert (dumped["material"], dumped["predict"][0]["law"]) == ({"alloy": "2024-T3 sheet"}, {"factor": 2})
    thick = change_case(case, {"material.alloy": "7075-T651 plate", "geometry.thickness": "100 mm"})
    law = thick.predict[0].law
    assert (law.C, law.factor, law.Kc, thick.material.strength()) == approx((3e-8, 2, 28, 539), rel=3e-3)
    rebuilt = type(case)(
        **{key: getattr(case, key) for key in case.model_fields_set} | {"geometry": thick.geometry}
    )
    assert rebuilt.predict[0].law.Kc == approx(30)


def test_keys_beside_an_alloy_replace_its_own(own):
    case = case_of({"alloy": "7075-T651 plate", "name": "7075-T651 plate LT", "toughness": "40 ksi√in"})
    assert (case.material.strength(), case.predict[0].law.Kc) == approx((517, 40), rel=3e-3)
    assert case_of({"alloy": "2024-T3 sheet"}, {"predict.p.law.data": "Forman"}).predict[0].law.Kc == 71.3
    assert own({"material.hardening": "none"}).material.plasticity().flow_curve == ((0, 1000),)
    assert own({"material.yield_stress": "900 MPa"}).material.plasticity().flow_stress(0.002) == approx(900, 0.01)


def test_a_library_of_ones_own_gives_the_closed_form_life(own):
    result = run(own())
    exact = 2 * (0.002**-0.5 - 0.02**-0.5) / (1e-11 * (100 * np.sqrt(np.pi)) ** 3)
    assert result.predictions["p"].cycles == approx(exact, rel=1e-3) and result.warnings == []
    assert result.part.toughness == approx(80 * ROOT_METRE) and result.part.yield_stress == 1000
    assert sum("own.toml" in note and "MADE UP" in note for note in result.assumptions) == 3


@pytest.mark.parametrize(
    ("changes", "toughness", "doubts"),
    [
        ({"geometry.thickness": "25 mm"}, 50, ["KIc, 50 MPa√m, stands in", "measured at a thickness of 2 to"]),
        ({"geometry.thickness": "1 mm"}, 100, ["the nearest value", "this part is 1 mm thick"]),
        ({"geometry": {"kind": "centre-crack", "half_width": "2 m"}}, 50, ["no geometry.thickness"]),
        ({"loading.max": "200 MPa"}, 80, ["may be extrapolated"]),
        ({"loading.R": 0.3}, 80, ["measured at R = 0"]),
    ],
)
def test_leaving_a_range_warns(own, changes, toughness, doubts):
    result = run(own(changes))
    assert result.part.toughness == approx(toughness * ROOT_METRE)
    assert all(doubt in " ".join(result.warnings) for doubt in doubts)


def test_a_library_is_an_input_like_any_data_file(own, tmp_path):
    case = own()
    before = fingerprint(case)
    assert data_files(case) == [tmp_path / "own.toml"]
    with pytest.raises(InputError, match="this is an input"):
        protect(tmp_path, ["own.toml"], case)
    own(old="C = 1e-11", new="C = 2.5e-11")
    assert fingerprint(case) != before and change_case(case, {}).predict[0].law.C == 2.5e-11


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "a later format"),
        ("[[alloy]]", "[alloy]", "two pairs of brackets"),
        ("poisson = 0.3", "poisson = 0,3", "not valid TOML"),
        ("poisson", "nu", 'alloy "Made-up steel": curve.nu: unknown key; did you mean "poisson"'),
        ('KIc = "50 MPa√m"', "KIc = 50", "toughness.KIc: 50 has no unit"),
        ('"50 MPa√m"', '"70 MPa√m"', "KIc is the least toughness"),
        ("data_R = 0.0", "", "rates.air: say what these data are"),
        ('source = "invented"\nthickness', "thickness", "rates.air.source: this key is missing"),
        ('kind = "paris"', 'kind = "table"\nfile = "a.csv"', "holds its own numbers"),
        ("Made-up steel", "Made-up steel B", 'did you mean "Made-up steel B"'),
    ],
)
def test_a_fault_in_a_library_is_named(own, old, new, message):
    with pytest.raises(InputError, match=message) as fault:
        own(old=old, new=new)
    assert "own.toml" in str(fault.value)


@pytest.mark.parametrize(
    ("material", "changes", "message"),
    [
        ({"name": "2024-T3 sheet"}, {}, 'write alloy = "2024-T3 sheet"'),
        ({"alloy": "7075"}, {"predict.p.law.data": "forman"}, 'did you mean "7075-T6 sheet"'),
        ({"library": "own.toml"}, {}, "add alloy"),
        ({"alloy": 7075}, {}, "material.alloy: give text"),
        (STEEL, {}, "cannot be read"),
        ({"alloy": "2024-T3 sheet"}, {"predict.p.law.data": "walker"}, 'choose "nasgro" or "forman"'),
        ({"alloy": "2024-T3 sheet"}, {"predict.p.law.factr": 2}, 'law.factr: unknown key; did you mean "factor"'),
        ({"alloy": "2024-T3 sheet"}, {"predict.p.law.units": "m, MPa"}, "law.units: remove"),
    ],
)
def test_a_fault_in_naming_an_alloy_has_its_mend(material, changes, message):
    with pytest.raises(InputError, match=message):
        case_of(material, changes)


def test_a_model_of_aluminium_says_so_for_any_other_metal(own):
    corpus = {"predict.p.interaction": {"kind": "corpus"}}
    paris = corpus | {"predict.p.law": {"kind": "paris", "C": 1e-11, "n": 3, "units": "m, MPa"}}
    cases = [
        own(corpus),
        case_of({"youngs_modulus": "110 GPa"}, paris),
        case_of({"yield_stress": "400 MPa"}, paris),
        case_of({"alloy": "2024-T3 sheet"}, corpus),
    ]
    assert [tuple(map(len, metal_notes(case))) for case in cases] == [(1, 0), (1, 0), (0, 1), (0, 0)]


def test_list_gives_sources_and_ranges(own, tmp_path, capsys):
    own()
    catalogue.list_contents(library=tmp_path / "own.toml")
    catalogue.list_contents("2014-T6 sheet")
    listing = " ".join(capsys.readouterr().out.split())
    assert all(part in listing for part in ("ΔK 5 to 40 MPa√m; R 0;", "MADE UP", "ASSUMED", "AR-05/15"))


@pytest.mark.parametrize(("first", "warns"), [(0.007, False), (0.02, True)])
def test_a_typed_curve_that_starts_past_yield_is_read_as_its_file_is(tmp_path, first, warns):
    points = [(first, 350), (0.04, 420), (0.08, 450)]
    (tmp_path / "curve.csv").write_text(
        "strain (mm/mm),stress (MPa)\n" + "".join(f"{e},{s}\n" for e, s in points)
    )
    elastic = {"youngs_modulus": "70 GPa", "poisson": 0.3}
    typed, filed = (
        load_case("larue-a2-30", {"material": elastic | keys}).material
        for keys in ({"curve": [[e, f"{s} MPa"] for e, s in points]}, {"curve_file": str(tmp_path / "curve.csv")})
    )
    expected = [(0, 350), (first - 0.005, 350), (0.034, 420), (0.08 - 450 / 70e3, 450)]
    for material in (typed, filed):
        assert np.array(material.plasticity().flow_curve) == approx(np.array(expected))
        assert any("add a row near yield" in warning for warning in material.reading_warnings) == warns


def test_a_typed_curve_in_percent_is_refused():
    with pytest.raises(InputError, match="far from Young's modulus"):
        load_case("larue-a2-30", {"material.curve": [[0.5, "350 MPa"], [1.5, "400 MPa"]]})


@pytest.mark.parametrize("modulus", [None, "68 GPa"])
def test_a_design_yield_stress_scales_the_alloys_curve(modulus):
    typical = case_of({"alloy": "7075-T651 plate"})
    case = case_of({"alloy": "7075-T651 plate", "yield_stress": "470 MPa", "youngs_modulus": modulus})
    for plastic in (0.0005, 0.002, 0.004):  # Ramberg and Osgood's equation, with the handbook's exponent
        assert case.material.plasticity().flow_stress(plastic) == approx(
            470 * (plastic / 0.002) ** (1 / 32), 3e-3
        )
    assert (case.material.strength(), case.material.toughness) == (470, typical.material.toughness)
    assert case.material.plasticity().poisson == 0.33 and not case.material.reading_warnings
    assert "curve-scaled" in [note.code for note in run(case).assumptions]
    changed = change_case(case, {"material.yield_stress": "400 MPa"})
    assert changed.material.plasticity().flow_stress(0.002) == approx(400, 3e-3)


@pytest.mark.parametrize("law", [{}, {"kind": "nasgro", "material": "7075-T651 plate"}])
def test_a_nasgro_law_knows_when_a_life_leaves_its_data(law):
    def codes(stress, ratio):
        changes = {"loading.max": f"{stress} MPa", "loading.R": ratio, "predict.p.law": law}
        return {note.code for note in run(case_of({"alloy": "7075-T651 plate"}, changes)).warnings}

    assert not codes(100, 0.1) & {"law-beyond-ratios", "law-beyond-data"}
    assert "law-beyond-ratios" in codes(100, -1) and "law-beyond-data" in codes(19, 0.1)
