import csv
import json

import numpy as np
import pytest
from typer.testing import CliRunner

from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.cli import app
from crackwake.errors import InputError
from crackwake.studies.bundled import EVENTS, HOLES, Studies, study_cases
from crackwake.studies.compare.running import compare
from crackwake.studies.compare.scores import track
from crackwake.studies.compare.states import load_table, rule_table
from crackwake.superposition.stress import CrackPlaneStress

NEWMAN = 0.535 * np.cos(0.15 * np.pi)  # at R = 0, 0.3 of yield and plane stress
RAINFLOW = {"kind": "twist", "mean": "70 MPa", "counting": "rainflow"}
PARIS = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}


def paris_cycles(start, end, opening):
    return (
        2
        * (1e-3 * start) ** -0.5
        * (1 - (end / start) ** -0.5)
        / (1e-10 * (120 * (1 - opening)) ** 3 * np.pi**1.5)
    )


def test_errors_at_constant_amplitude_follow_the_closed_form(study, fe_opens):
    fe_opens(lambda a: 0.4)
    result = compare(study(crack__final="15 mm"), models=["constant-closure:opening=0.5", "none"])
    closure, plain = result.scores["constant-closure:opening=0.5"], result.scores["none"]
    assert result.scores["FE"].cycles == pytest.approx(paris_cycles(10, 15, 0.4), abs=1)
    assert (closure.life_ratio, closure.scored_ratio, closure.rate_factor) == pytest.approx(
        [1.2**3] * 3, rel=1e-3
    )
    assert (closure.opening_bias, closure.opening_error) == pytest.approx((0.1, 0.1))
    assert plain.scored_ratio == pytest.approx((0.6 / (1 - NEWMAN)) ** 3, rel=1e-3)
    assert plain.opening_bias is plain.baseline_ratio is plain.delay is None
    assert result.reference.scored[0] == pytest.approx(10 + 1.5 * np.pi / 8 * 0.09 * np.pi * 10)
    assert not result.warnings


def test_models_are_matched_before_an_event_and_judged_on_the_delay(study, fe_opens):
    fe_opens(lambda a: np.where((a > 12.2001) & (a < 13.2001), 0.7, 0.4))
    result = compare(study("overload"), models=["none", "wheeler:exponent=0", "wheeler"])
    delay = paris_cycles(12.2, 13.2, 0.7) - paris_cycles(12.2, 13.2, 0.4)
    assert result.scores["FE"].delay == pytest.approx(delay, rel=0.01)
    for name in ("none", "wheeler:exponent=0"):
        score = result.scores[name]
        assert score.baseline_ratio == pytest.approx(((1 - NEWMAN) / 0.6) ** 3, rel=1e-3)
        assert score.scored_ratio == pytest.approx(1 / (1 + delay / paris_cycles(12.2, 17, 0.4)), rel=0.01)
        assert score.delay == pytest.approx(0, abs=10)
    assert result.scores["wheeler"].delay > 1000
    assert "exponent = 1.5 (assumed)" in result.descriptions["wheeler"]


def test_a_listed_prediction_keeps_its_own_law_and_is_the_default(study, fe_opens):
    fe_opens(lambda a: 0.45)
    own = {"name": "mine", "method": "analytic", "law": PARIS, "interaction": {"kind": "wheeler", "exponent": 1}}
    case = study("overload", predict=[own])
    result = compare(case)
    assert list(result.lives) == ["FE", "mine"]
    assert result.scores["mine"].cycles == predict_lives(case, None).predictions["mine"].cycles
    # FE reduces the same data with its own opening, so at constant amplitude the two agree.
    assert result.scores["mine"].baseline_ratio == pytest.approx(1, rel=1e-3)


def test_an_opening_in_a_residual_stress_is_put_on_the_applied_scale(study, fe_opens, monkeypatch):
    fe_opens(lambda a: 0.6)
    monkeypatch.setattr(Result, "residual_stress", lambda *_: CrackPlaneStress(np.arange(2.0), np.zeros(2)))
    monkeypatch.setattr(Result, "_k_of", lambda self, *_: -40 * np.sqrt(np.pi * self.crack_lengths))
    case = study(residual=[{"kind": "overload", "stress": "1 MPa"}], crack__final="15 mm")
    result = compare(case, models=["constant-closure:opening=0.5"])
    # Half of the resultant 80 MPa is 40, which an applied 80 MPa of 120 reaches.
    assert track(result.reference, list(result.lives.values())[1])["opening"] == pytest.approx(2 / 3, abs=1e-3)


def test_an_arrest_is_not_scored(study, fe_opens):
    fe_opens(lambda a: 0.45)
    score = compare(study("overload", loading__events__0__max="260 MPa"), models=["willenborg"]).scores[
        "willenborg"
    ]
    assert score.end == "arrest"
    assert score.life_ratio is score.scored_ratio is score.delay is score.rate_factor is None


@pytest.mark.parametrize(
    ("keys", "fe", "expected"),
    [
        ({}, {"zone": 2}, "under 3 elements"),
        ({}, {"warnings": ["a coarse mesh"]}, "a coarse mesh"),
        ({}, {"reach": 16.0, "failure": "the FE solve failed"}, "cut off at 16 mm"),
        ({"loading__events__0__at": "11 mm"}, {}, "before the FE wake has settled"),
        ({"crack__final": "14 mm"}, {}, "delays are cut short"),
        ({"loading__events": [], "crack__final": "11 mm"}, {}, "still opens too early"),
    ],
)
def test_a_doubtful_reference_is_named(study, fe_opens, keys, fe, expected):
    fe_opens(lambda a: 0.45, **fe)
    notes = compare(study("overload", **keys), models=["wheeler"]).warnings
    (warning,) = [note for note in notes if note.code not in ("no-bauschinger", "credit-unconfirmed")]
    assert expected in warning


@pytest.mark.parametrize(
    ("keys", "model", "expected"),
    [
        ({}, "whealer", "no such model"),
        ({}, "wheeler:2", "write KIND:KEY=VALUE"),
        ({}, "wheeler:power=2", "power: unknown key; this model takes"),
        ({}, "johnson:underload=[0.5,0.1],onset=1.1", "two rising values"),
        ({}, "rms", "one-off events"),
        ({"material": {}, "predict__0__method": "analytic"}, "none", "FE model needs"),
        ({"loading": RAINFLOW, "predict__0__method": "analytic"}, "none", "remove loading.counting"),
    ],
)
def test_bad_input_is_refused_before_the_fe_run(study, fe_opens, keys, model, expected):
    asked = fe_opens(lambda a: 0.45)
    with pytest.raises(InputError, match=expected):
        compare(study("overload", **keys), models=[model])
    assert not asked


def test_the_bundled_studies_are_valid_and_distinct():
    assert len({repr(case.problem()) for case in study_cases().values()}) == 13


def test_the_tables_of_the_studies_leave_out_models_with_no_such_figure(study, fe_opens):
    fe_opens(lambda a: 0.4)
    result = compare(study(crack__final="15 mm"), models=["none", "preffas"])
    tables = Studies(dict.fromkeys(("steady", *EVENTS, *HOLES), result), {}).tables()
    ratio = f"{(0.6 / (1 - NEWMAN)) ** 3:.2f}"
    assert tables["Constant amplitude: cycles over FE's"][1:] == [["none", ratio], ["preffas", ratio]]
    assert tables["Constant amplitude: opening stress less FE's"][1:] == [["preffas", f"{NEWMAN - 0.4:+.3f}"]]


def test_the_command_on_a_real_fe_run(tmp_path):
    keys = ["loading.max=160 MPa", "crack.final=16 mm", "fe.element_size=0.1 mm", "loading.R=-1"]
    arguments = ["compare", "study-constant", "--out", str(tmp_path), "--model", "none", "--model", "onera"]
    outcome = CliRunner().invoke(app, arguments + [word for key in keys for word in ("--set", key)])
    assert outcome.exit_code == 0, outcome.exception
    record = json.loads((tmp_path / "comparison.json").read_text())
    # Newman's equation, which is behind "none", is independent of the FE model.
    assert record["models"]["none"]["scored_ratio"] == pytest.approx(1, abs=0.25)
    with (tmp_path / "curves.csv").open() as curves:
        assert {row["model"] for row in csv.DictReader(curves) if row["opening"]} == {"FE", "onera"}
    assert (tmp_path / "report.html").read_text().count("<img") == 4
    assert len(list((tmp_path / "fe").glob("*.npz"))) == 1


def test_the_reach_is_the_growth_in_which_half_of_the_delay_builds_up(study, fe_opens):
    fe_opens(lambda a: np.where((a > 12.2001) & (a < 13.2001), 0.7, 0.4))
    scores = compare(study("overload"), models=["none", "willenborg", "willenborg:zone=plane-strain"]).scores
    # The delay grows as the integral of a^-1.5.
    assert scores["FE"].reach_mm == pytest.approx(((12.2**-0.5 + 13.2**-0.5) / 2) ** -2 - 12.2, abs=0.02)
    assert scores["none"].reach_mm is None
    assert scores["willenborg"].reach_mm == pytest.approx(
        3 * scores["willenborg:zone=plane-strain"].reach_mm, rel=0.15
    )


@pytest.mark.parametrize(("thickness", "zone"), [(0.5, "plane-stress"), (20, "plane-strain")])
def test_beside_a_plate_each_model_gets_its_state_of_stress(study, fe_opens, thickness, zone):
    fe_opens(lambda a: np.where((a > 12.2001) & (a < 13.2001), 0.7, 0.4))
    case = study("overload", fe__state="plate", geometry__thickness=f"{thickness} mm")
    result = compare(case, models=["none", "wheeler", "strip-yield"])
    assert f"zone = {zone}" in result.descriptions["wheeler"]
    assert "alpha = plate" in result.descriptions["strip-yield"]
    assert any("Give a measured law" in warning for warning in result.warnings)
    _, steady, high, _ = load_table(result.reference)
    assert float(high[3]) == pytest.approx(180 * (12.2 * np.pi / thickness) ** 0.5 / 400, abs=0.01)
    assert float(high[4]) < float(steady[4])
    assert [row[0] for row in rule_table(result.rules, result.scores, result.scores["FE"])[1:]] == list(
        result.lives
    )[2:]
