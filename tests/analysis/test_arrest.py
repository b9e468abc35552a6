"""Lives with a residual stress: the true ratio, the margin over arrest, and the lives at other shares."""

import json

import numpy as np
import pytest

from crackwake import change_case, run
from crackwake.cases.reading import validate_case
from crackwake.growth.laws import ROOT_METRE
from crackwake.report.answer import headline, life_table

PARIS = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}


@pytest.fixture
def uniform(tmp_path):
    """A wide plate with a uniform residual stress, under 0 to 100 MPa."""

    def make(stress, law=PARIS, **keys):
        (tmp_path / f"{stress}.csv").write_text(f"x_mm,stress_mpa\n0,{stress}\n30,{stress}\n")
        tables = {
            "format": 1,
            "name": "plate",
            "geometry": {"kind": "centre-crack", "k_solution": "infinite"},
            "crack": {"initial": "5 mm", "final": "20 mm"},
            "residual": [{"kind": "table", "file": f"{stress}.csv"}],
            "loading": {"max": "100 MPa", "R": 0},
            "predict": [{"name": "p", "method": "superposition", "law": law, **keys}],
        }
        return validate_case(tables, {}, "plate", tmp_path)

    return make


def paris_life(stress_range):
    return 2 * (0.005**-0.5 - 0.02**-0.5) / (1e-10 * (stress_range * np.pi**0.5) ** 3)


def test_residual_tension_raises_the_ratio_unless_the_rule_drops_it(uniform):
    walker = PARIS | {"kind": "walker", "m": 0.5}
    kept = run(uniform(100, walker)).predictions["p"]
    assert kept.cycles == pytest.approx(paris_life(100 / 0.5**0.5), rel=2e-3)
    assert not kept.warnings
    clipped = run(uniform(100, walker, rule="clipped")).predictions["p"]
    assert clipped.cycles == pytest.approx(paris_life(100), rel=2e-3)
    assert "reads the law at R = 0" in clipped.warnings[0]


def test_negative_k_is_still_clipped(uniform):
    walker = PARIS | {"kind": "walker", "m": 0.5, "q": 0.5}
    assert run(uniform(-40, walker)).predictions["p"].cycles == pytest.approx(paris_life(60), rel=2e-3)


def test_the_warning_of_a_table_names_the_range_that_was_read(uniform):
    curves = [{"R": ratio, "dK": [6, 60], "rate": [1e-8, 1e-5]} for ratio in (0.1, 0.5)]
    life = run(uniform(-70, {"kind": "table", "units": "m, MPa", "curves": curves}, method="analytic"))
    assert f"this life uses {30 * (np.pi * 0.005) ** 0.5:.3g} to" in life.warnings[0]


@pytest.mark.parametrize(("stress", "warns"), [(-40, False), (-75, True)])
def test_the_other_shares_and_the_margin_meet_closed_forms(uniform, tmp_path, stress, warns):
    result = run(uniform(stress, PARIS | {"threshold": "1 MPa√m"}), tmp_path / "out")
    stored = json.loads((tmp_path / "out/result.json").read_text())["predictions"]["p"]
    expected = {f"{share}": paris_life(100 + share * stress) for share in (0.9, 1.1)}
    assert stored["residual_sensitivity"] == pytest.approx(expected, rel=5e-3)
    assert stored["arrest_margin_mpa_sqrt_m"] == pytest.approx(
        (100 + stress) * (np.pi * 0.005) ** 0.5 - 1, abs=0.02
    )
    assert any("near arrest" in text for text in result.warnings) == warns


def test_an_arrest_is_a_prediction_with_a_margin(uniform, tmp_path):
    result = run(uniform(-105), tmp_path / "out")
    life = result.predictions["p"]
    assert life.residual_sensitivity == {"0.9": pytest.approx(paris_life(5.5), rel=0.03), "1.1": None}
    assert life.margin.k / ROOT_METRE == pytest.approx(-5 * (np.pi * 0.02) ** 0.5, abs=0.05)
    assert any("near arrest" in text for text in result.warnings)
    assert life_table(result)[1][2] == "arrest predicted"
    assert "at 0.9 of the residual stress, since the crack is near arrest" in headline(result)
    assert "no failure" not in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_without_residual_stress_there_is_nothing_to_vary(uniform):
    life = run(uniform(-40, residual_scale=0)).predictions["p"]
    assert (life.residual_sensitivity, life.margin) == (None, None)


def test_the_estimate_for_fe_closure_follows_a_second_fe_run(uniform):
    keys = {
        "geometry": {"kind": "centre-crack", "half_width": "100 mm", "half_height": "100 mm"},
        "crack.final": "8 mm",
        "material.name": "2024-T351",
        "loading.max": "160 MPa",
        "fe.element_size": "0.05 mm",
    }
    keys["predict.0.method"] = "fe-closure"
    first, second = (run(change_case(uniform(stress), keys)).predictions["p"] for stress in (-80, -88))
    change = second.cycles / first.cycles
    assert change > 1.1
    assert np.log(first.residual_sensitivity["1.1"] / first.cycles) == pytest.approx(np.log(change), rel=0.3)
