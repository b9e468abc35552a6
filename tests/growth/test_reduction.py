"""Measured rate data, reduced by the model that predicts, give the measured life back."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake import InputError, change_case, run
from crackwake.cases.reading import validate_case
from crackwake.growth.driving import Closure
from crackwake.growth.integrator import Part, grow
from crackwake.growth.k_solutions.through import KSolution
from crackwake.growth.laws import ROOT_METRE, Forman, NamedCurve, Nasgro, Paris
from crackwake.growth.readings import SteadyOpening
from crackwake.growth.reduction import reduce
from crackwake.loading.program import LoadProgram
from crackwake.meshing.specimen import Specimen

PARIS = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
LIU = {"name": "2024-T351 R=0.1 (Liu)"}
NASGRO = {"kind": "nasgro", "material": "2024-T3 sheet"}
PLATE = Part(Specimen("centre-crack", 2e4, 4e4), KSolution("infinite", np.ones_like, np.inf))
GEOMETRIES = {
    "hole": ({"kind": "hole-crack", "half_width": "40 mm", "hole_radius": "5 mm"}, 2, 12, "90 MPa"),
    "edge": ({"kind": "edge-crack", "width": "60 mm"}, 4, 16, "70 MPa"),
    "narrow": ({"kind": "centre-crack", "half_width": "40 mm"}, 8, 22, "60 MPa"),
}


def case(law, interaction=None, geometry="narrow", ratio=0.1, method="analytic"):
    shape, initial, final, stress = GEOMETRIES[geometry]
    prediction = {"name": "p", "method": method, "law": law, "interaction": interaction}
    tables = {
        "format": 1,
        "name": "plate",
        "geometry": shape | {"thickness": "6 mm"},
        "crack": {"initial": f"{initial} mm", "final": f"{final} mm"},
        "material": {"name": "2024-T351"},
        "loading": {"max": stress, "R": ratio},
        "predict": [prediction],
    }
    return validate_case(tables, {}, "plate", Path())


def life(*arguments, **keys):
    return run(case(*arguments, **keys)).predictions["p"]


def paris_life(stress_range, initial, final):
    return 2 * ((initial / 1e3) ** -0.5 - (final / 1e3) ** -0.5) / (1e-10 * (stress_range * np.pi**0.5) ** 3)


def opens_at(opening, steady):
    return Closure(np.ones(1), np.array([opening]), lambda _: SteadyOpening(np.ones(1), np.array([steady])))


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("alpha", [1, 2, 3])
def test_strip_yield_gives_the_measured_curves_own_life(geometry, alpha):
    reduced = life(LIU, {"kind": "strip-yield", "alpha": alpha}, geometry)
    assert reduced.cycles == pytest.approx(life(LIU, None, geometry).cycles, rel=0.15)


@pytest.mark.parametrize(
    "model",
    [
        {"kind": "corpus"},
        {"kind": "onera"},
        {"kind": "constant-closure", "opening": 0.4},
        {"kind": "strip-yield", "alpha": 2, "alpha_fast": 1, "transition": ["1e-4 mm", "2.5e-3 mm"]},
        {"kind": "strip-yield", "alpha": "plate"},
    ],
    ids=lambda model: model["kind"],
)
@pytest.mark.parametrize(("law", "ratio"), [(LIU, 0.1), (NASGRO, 0.1), (NASGRO, 0.4), (NASGRO, -0.5)])
def test_every_opening_model_reduces_a_curve_or_a_law_with_r(model, law, ratio):
    assert life(law, model, ratio=ratio).cycles == pytest.approx(life(law, ratio=ratio).cycles, rel=0.15)


def test_data_of_one_ratio_follow_the_models_own_effect_of_r():
    """PREFFAS opens over U = A + (1 - A) R of the range."""
    measured, model = PARIS | {"data_R": 0.1}, {"kind": "preffas", "A": 0.5}
    expected = life(PARIS, ratio=0.5).cycles * (0.55 / 0.75) ** 3
    assert life(measured, model, ratio=0.5).cycles == pytest.approx(expected, rel=1e-3)


def test_a_bare_law_is_still_taken_as_effective_and_the_result_says_so():
    model = {"kind": "constant-closure", "opening": 0.55}
    result = run(case(PARIS, model))
    assert result.predictions["p"].cycles == pytest.approx(8 * life(PARIS).cycles, rel=1e-3)
    assert result.predictions["p"].cycles == life(PARIS | {"effective": True}, model).cycles
    assert any("does not say what it is" in text and "about 8 times" in text for text in result.warnings)


@given(st.floats(-1, 0.6), st.floats(0.05, 0.6), st.floats(-0.05, 0.05), st.floats(4, 25))
def test_a_reduced_law_returns_the_measured_rate_at_the_steady_opening(ratio, closed, slope, k_max):
    levels = np.geomspace(2, 60, 9) * ROOT_METRE
    steady = SteadyOpening(levels, max(ratio, 0) + (1 - max(ratio, 0)) * (closed + slope * np.linspace(0, 1, 9)))
    k = np.array([k_max * ROOT_METRE])
    for law in (Forman(C=1e-8, n=3, Kc=70, units="m, MPa"), Paris(C=1e-10, n=3, units="m, MPa")):
        found = reduce(law, ratio, steady).rate(k * (1 - steady(k)), steady(k))
        assert found == pytest.approx(law.rate(k * (1 - ratio), np.array([ratio])), rel=0.01)


def test_a_wider_open_range_is_no_fracture_but_the_laws_toughness_is():
    law, loads = Nasgro(material="7075-T651 plate"), LoadProgram.constant(200.0, 20.0)
    found = grow(PLATE, loads, opens_at(0.1, 0.55), law, 10.0, 40.0)
    assert (found.end, found.final_crack_mm) == ("fracture", pytest.approx((law.toughness / 200) ** 2 / np.pi))


def test_an_opening_with_no_steady_value_warns_of_counting_closure_twice():
    drive = Closure(np.ones(1), np.array([0.5]))
    found = grow(PLATE, LoadProgram.constant(100.0, 10.0), drive, NamedCurve(**LIU), 5.0, 10.0)
    assert any("hold closure already" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("steady", "said"), [(0.55, "2 times too long"), (0.2, "2.8 times too short"), (0.45, "")]
)
def test_a_borrowed_curve_keeps_its_number_and_says_how_far_off_it_is(steady, said):
    assumed = 1 - 0.45 * 2 ** (1 / 3)
    law = Paris(C=1e-10, n=3, units="m, MPa", effective=True, data_R=0.1, data_opening=assumed)
    found = grow(PLATE, LoadProgram.constant(100.0, 10.0), opens_at(steady, steady), law, 5.0, 10.0)
    assert found.cycles == pytest.approx(paris_life(100 * (1 - steady), 5, 10), rel=1e-4)
    assert [said in text for text in found.warnings] == [True] * bool(said)


def test_a_library_curve_in_dkeff_names_the_measured_one_and_the_factor_between_them():
    model = {"kind": "strip-yield", "alpha": 1}
    borrowed = life({"name": "2024-T351 dKeff (NASGRO)"}, model)
    (warning,) = [text for text in borrowed.warnings if "assumes a steady opening" in text]
    assert LIU["name"] in warning
    times = float(warning.split("roughly ")[1].split()[0])
    assert times == pytest.approx(borrowed.cycles / life(LIU, model).cycles, rel=0.1)


@pytest.mark.parametrize(
    ("law", "ratio", "said"),
    [
        (LIU, 0.7, "may be too long"),
        (LIU, -1, "Compression is taken to do nothing"),
        (PARIS | {"data_R": 0.5}, 0.1, "may be too short"),
        ({"name": "2024-T351 dKeff (NASGRO)"}, 0.1, "always open"),
        (LIU, 0.1, ""),
        ({"name": "2024-T351 dKeff (Liu R=0.7)"}, 0.7, ""),
        (PARIS, 0.7, ""),
    ],
)
def test_data_of_one_ratio_warn_at_another(law, ratio, said):
    found = [text for text in life(law, ratio=ratio).warnings if "extrapolated" not in text]
    assert [said in text for text in found] == [True] * bool(said)


@pytest.mark.parametrize("integration", ["adaptive", "cycle"])
@pytest.mark.parametrize("method", ["analytic", "superposition"])
def test_a_lone_curve_at_negative_r_keeps_its_whole_range(tmp_path, integration, method):
    (tmp_path / "rates.csv").write_text(
        "R,dK (MPa√m),da/dN (m/cycle)\n-1,2,8e-10\n-1,100,1e-4\n", encoding="utf-8"
    )
    keys = {
        "geometry": {"kind": "centre-crack", "k_solution": "infinite"},
        "predict.0.law": {"kind": "table", "file": "rates.csv"},
        "predict.0.integration": integration,
    }
    found = run(change_case(case(PARIS, ratio=-1, method=method), keys, tmp_path)).predictions["p"]
    assert found.cycles == pytest.approx(paris_life(120, 8, 22), rel=1e-3)
    assert not found.warnings


def test_a_table_says_what_it_is_even_after_a_change_of_case():
    curve = {"dK": [2, 100], "rate": [8e-10, 1e-4]}
    for keys, basis in (({}, "unstated"), ({"R": 0.0}, "measured")):
        table = {"kind": "table", "units": "m, MPa", "curves": [curve | keys]}
        assert change_case(case(table), {"name": "again"}).predict[0].law.basis == basis


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (NASGRO | {"effective": True}, "remove effective"),
        (PARIS | {"effective": False}, "add data_R"),
        (PARIS | {"data_R": [0, 0.5]}, "the one ratio of the tests"),
        (PARIS | {"data_opening": 0.3}, "give effective = true and data_R"),
        (LIU | {"data_R": 0.5}, "was measured at R = 0.1"),
    ],
)
def test_a_law_cannot_say_two_things(law, message):
    with pytest.raises(InputError, match=message):
        case(law)
