"""The credit for retardation, the evidence beside a life, and the notes on both."""

import json
from math import inf

import numpy as np
import pytest

from crackwake import load_case, run
from crackwake.analysis import evidence
from crackwake.analysis.credit import SLIGHT_CREDIT
from crackwake.growth.readings import Evidence

PARIS = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
CASE = {
    "geometry": {"kind": "centre-crack", "half_width": "100 mm", "thickness": "2 mm"},
    "crack": {"initial": "5 mm", "final": "8 mm"},
    "material": {"yield_stress": "400 MPa"},
    "loading": {"max": "100 MPa", "R": 0.1, "events": [{"at": "6 mm", "max": "160 MPa"}]},
    "predict": [{"name": "p", "method": "analytic", "law": PARIS | {"data_R": 0.1}}],
}
WHEELER = {"predict.0.interaction": {"kind": "wheeler", "exponent": 1.5}}
BLOCKS = [{"max": "160 MPa", "min": "10 MPa", "cycles": 1}, {"max": "100 MPa", "min": "10 MPa", "cycles": 200}]


def life_of(*changes):
    return run(load_case(CASE, {key: value for each in changes for key, value in each.items()})).predictions["p"]


def codes(life):
    return {note.code for note in life.warnings}


@pytest.fixture
def bank(monkeypatch):
    monkeypatch.setattr(evidence, "evidence_table", lambda table={}: table)
    return evidence.evidence_table()


@pytest.mark.parametrize("loading", [CASE["loading"], {"kind": "blocks", "blocks": BLOCKS}])
def test_the_credit_is_the_life_over_that_of_the_case_with_no_model(loading):
    plain, life = life_of({"loading": loading}), life_of({"loading": loading}, WHEELER)
    assert (plain.retardation_credit, life.unretarded_cycles) == (1, plain.cycles)
    assert life.retardation_credit == life.cycles / plain.cycles > SLIGHT_CREDIT


def test_a_constant_amplitude_has_no_credit():
    assert life_of({"loading.events": []}, WHEELER).retardation_credit is None


def test_a_law_in_dkeff_gets_no_credit_for_its_steady_closure():
    closure = {"predict.0.interaction": {"kind": "corpus"}, "predict.0.law": PARIS | {"effective": True}}
    opening = life_of({"predict.0.interaction": {"kind": "corpus"}}).reading.steady(np.array([450.0]))[0]
    expected = life_of().cycles * (0.9 / (1 - opening)) ** 3
    assert life_of(closure).unretarded_cycles == pytest.approx(expected, rel=0.005)


def test_a_bare_law_under_a_closure_model_is_told_by_how_much_closure_may_count_twice():
    model = {"predict.0.interaction": {"kind": "strip-yield", "alpha": 1.5}, "loading.events": []}
    bare, measured = life_of(model, {"predict.0.law": PARIS}), life_of(model)
    [note] = [note for note in bare.warnings if note.code == "law-unstated"]
    assert note.level == "unsafe" and "data_R" in note and "law-unstated" not in codes(measured)
    assert note.text.values["factor"].values["times"] == pytest.approx(bare.cycles / measured.cycles, rel=0.03)


def test_credit_is_unsafe_only_past_what_the_bank_confirms(bank):
    life = life_of(WHEELER)
    assert life.evidence is None and "credit-unconfirmed" in codes(life)
    for share, warns in ((1.01, False), (0.99, True)):
        bank["wheeler", "overload"] = found = Evidence(8, 0.5, 3.0, "measured", share * life.retardation_credit)
        assert ("credit-unconfirmed" in codes(again := life_of(WHEELER)), again.evidence) == (warns, found)
    assert life_of(WHEELER, {"geometry.kind": "surface-crack", "crack.depth": "1 mm"}).evidence is None


@pytest.mark.parametrize(
    ("changes", "severe"),
    [
        ({}, False),
        ({"material.yield_stress": "235 MPa"}, False),  # 160 / (235 * 0.94) is 72%
        ({"material.yield_stress": "220 MPa"}, True),
        ({"loading.R": 0.7}, True),
        ({"loading.R": 0.7, "predict.0.interaction": None}, False),
    ],
)
def test_an_overload_near_the_limit_load_or_at_a_high_ratio_is_unsafe(changes, severe):
    assert ("severe-overload" in codes(life_of(WHEELER, changes))) == severe


@pytest.mark.parametrize("yield_stress, by_overload", [(165, True), (180, False), (107, True), (105.5, False)])
def test_a_life_that_one_overload_ends_says_so(yield_stress, by_overload):
    """At 6 mm the net section has 106 MPa under the steady load, and 170 MPa under the overload."""
    life = life_of({"material.yield_stress": f"{yield_stress} MPa"})
    assert ("overload-yields-section" in codes(life)) == by_overload


def test_an_arrest_by_retardation_gives_the_life_without_it_and_the_files_hold_both(tmp_path, bank):
    bank["willenborg", "overload"] = Evidence(8, 0.4, inf, "measured", 3.0)
    changes = {"predict.0.interaction": {"kind": "willenborg"}, "loading.events.0.max": "230 MPa"}
    result = run(load_case(CASE, changes), tmp_path)
    life, plain = result.predictions["p"], life_of({"loading.events.0.max": "230 MPa"})
    assert (life.end, life.retardation_credit) == ("arrest", None) and "retardation-stall" in codes(life)
    saved = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))["predictions"]["p"]
    assert saved["unretarded_cycles"] == plain.cycles and saved["retardation_credit"] is None
    assert [saved["evidence"][key] for key in ("tests", "low", "high")] == [8, 0.4, None]
    assert "0.40 to an arrest on 8 measured" in (tmp_path / "report.html").read_text(encoding="utf-8")
