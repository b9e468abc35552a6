import csv
import re
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from typer.testing import CliRunner

from crackwake import load_case
from crackwake.analysis.evidence import evidence_table
from crackwake.cli import app
from crackwake.growth.readings import Evidence
from crackwake.validation import everything
from crackwake.validation.evidence import evidence_of
from crackwake.validation.measured import choose_tests
from crackwake.validation.running import run_series
from crackwake.validation.scores import Predicted, Scorecard
from crackwake.validation.series import BANK, bundled_series, load_series

ON_CREDIT = {"credit-unconfirmed", "retardation-stall", "severe-overload"}
LU = load_series("overloads")
READINGS = list(csv.DictReader((BANK / "overloads/readings.csv").read_text().splitlines()))


def test_the_bank_has_every_test():
    counts = {name: len(load_series(name).tests) for name in bundled_series()}
    assert counts == {"f27": 25, "holes": 6, "misawa-schijve": 30, "overloads": 12, "twist": 9}


def test_lus_tests_are_their_readings():
    for test, row in zip(LU.tests, READINGS, strict=True):
        case = load_case(test.case, test.set)
        assert test.life == int(row["cycles_at_15_mm"]) - int(row["cycles_at_11.6_mm"])
        assert (case.loading.R, case.loading.max_force) == (float(row["R"]), float(row["max_force_N"]))
        forces = [event.max * 39.99 * 2.54 for event in case.loading.events]
        assert forces == pytest.approx([float(force) for force in [row["overload_force_N"]] if force], rel=1e-6)


@pytest.mark.parametrize("row", READINGS[::3], ids=lambda row: row["R"])
def test_each_law_fits_its_own_test_with_no_overload(row):
    law = load_case(BANK / f"overloads/r{row['R']}.toml").predict[0].law
    force = float(row["max_force_N"]) * (1 - float(row["R"]))

    def cycles_a_mm(a):  # ASTM E647
        x = a / 39.99
        shape = (2 + x) / (1 - x) ** 1.5 * np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], x)
        return 1e-3 / (law.C * (force / 2.54 / 39990**0.5 * shape) ** law.n)

    a, cycles = np.array([(key[10:-3], n) for key, n in row.items() if n and key.startswith("cy")], float).T
    errors = np.log([quad(cycles_a_mm, *ends)[0] for ends in pairwise(a)] / np.diff(cycles))
    assert abs(errors.mean()) < 1e-3 and abs(errors).max() < 0.06


def test_corpus_gives_sonmezs_lives_for_misawa_and_schijve(tmp_path):
    card = run_series(series := load_series("misawa-schijve"), tmp_path, ["corpus"], workers=1)
    assert [card.life(test, "corpus") / test.published for test in series.tests] == pytest.approx(
        [1] * 30, abs=0.05
    )


def test_all_puts_every_series_on_one_page_with_the_peak_openings(tmp_path, monkeypatch):
    chosen = {"overloads": ["R = 0.1 overload 1.5"], "misawa-schijve": ["5 a flight I 0"]}
    monkeypatch.setattr(everything, "bundled_series", lambda: list(chosen))
    monkeypatch.setattr(everything, "load_series", lambda name: choose_tests(load_series(name), chosen[name]))
    options = ["--model", "corpus", "--model", "preffas", "--workers", "1", "--out", str(tmp_path)]
    CliRunner().invoke(app, ["validate", "all", *options], catch_exceptions=False)
    assert len((tmp_path / "lives.csv").read_text().splitlines()) == 1 + 3
    page = re.sub(r"(<[^>]*>|\s)+", " ", (tmp_path / "report.html").read_text(encoding="utf-8"))
    assert re.search(r"overloads R = 0.1 overload 1.5 0.51 0\.\d\d", page)
    assert "preffas, in overloads R = 0.1 overload 1.5: it needs constants" in page
    assert (tmp_path / "overloads/report.html").is_file()


def near(evidence, share):
    fields = evidence._asdict().items()
    return {
        name: pytest.approx(value, rel=share) if isinstance(value, float) else value for name, value in fields
    }


def test_the_table_of_evidence_is_what_the_bank_gives_and_each_miss_has_its_note(tmp_path):
    card = run_series(LU, tmp_path, ["none", "wheeler", "willenborg", "strip-yield"], workers=1)
    found = evidence_of(card)
    assert len(found) == 8
    for key, evidence in found.items():
        assert evidence_table()[key]._asdict() == near(evidence, 0.03), key
    tested = {test.title: test.life for test in LU.tests}
    misses = [life for (title, _), (life,) in card.lives.items() if life.value > 2 * tested[title]]
    assert len(misses) == 6 and all({note.code for note in life.notes} & ON_CREDIT for life in misses)


def test_tests_confirm_the_credit_under_that_of_their_first_miss():
    series = LU.having([test for test in LU.tests if test.kind == "overload"][:4])
    lives = {
        (test.title, "m"): [Predicted(share * test.life, "final-length", credit=credit, scored_as="m")]
        for test, share, credit in zip(series.tests, (0.5, 1.9, 2.1, 1.0), (1.5, 3.0, 4.0, 9.0), strict=True)
    }
    (found,) = evidence_of(Scorecard(series, ["m"], lives)).values()
    assert found._asdict() == near(Evidence(4, 0.5, 2.1, "measured", 3.0), 0.002)
