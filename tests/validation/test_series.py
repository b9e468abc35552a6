"""A series that is only data, a user's own lives, and the scores."""

import csv
from math import inf, pi

import pytest
from typer.testing import CliRunner

from crackwake import InputError
from crackwake.analysis.result import Result
from crackwake.cli import app
from crackwake.notes import unsafe
from crackwake.shown_units import Display
from crackwake.validation.measured import choose_tests
from crackwake.validation.page import life_table
from crackwake.validation.prose import prose
from crackwake.validation.running import run_series
from crackwake.validation.scores import Predicted, Scorecard
from crackwake.validation.series import Experiment, load_series

HOLES = load_series("holes")
CASE = """format = 1
name = "plate"
geometry = { kind = "centre-crack", half_width = "1000 mm" }
crack = { initial = "1 mm", final = "4 mm" }
loading = { max = "100 MPa", R = 0 }
[[predict]]
name = "p"
method = "analytic"
law = { kind = "paris", C = 1e-11, n = 4, units = "m, MPa", data_R = 0 }
"""
SERIES = """title = "Mine"
source = "A closed form"
methods = ["none", "preffas"]
every_test = { kind = "constant amplitude", case = "plate.toml" }
tests = [
  { name = "a", life = 1e5 },
  { name = "b", run_out = 1e4, start_mm = 2, set = { "loading.max" = "50 MPa" } },
]
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "plate.toml").write_text(CASE)
    (tmp_path / "series.toml").write_text(SERIES)
    return tmp_path


def test_a_new_series_needs_no_code(folder):
    options = [str(folder), "--out", str(folder / "out"), "--workers", "1"]
    CliRunner().invoke(app, ["validate", *options], catch_exceptions=False)
    rows = list(csv.DictReader((folder / "out/lives.csv").read_text().splitlines()))
    exact = [(1000 / a - 250) / (1e-11 * stress**4 * pi**2) for a, stress in ((1, 100), (2, 50))]
    assert [float(row["life"]) for row in rows] == pytest.approx(exact, rel=2e-3)
    assert "preffas, in every test: it needs constants" in (folder / "out/report.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("life =", "lfe =", "series.toml: tests.0.lfe"),
        ("life = 1e5", "life = 1e5, trend = 1e5", "one of life, band"),
        ('"b"', '"A"', "its own name"),
        ('"none", ', "", "no method can run these tests: it needs constants"),
        ('"none"', '"corpse"', "choose from corpus"),
    ],
)
def test_a_fault_in_a_series_is_named(folder, old, new, message):
    (folder / "series.toml").write_text(SERIES.replace(old, new))
    with pytest.raises(InputError, match=message):
        run_series(load_series(folder), folder / "out", workers=1)


@pytest.mark.parametrize(
    "text",
    [
        "specimen,cycles\na2-30,>1000000\na2-30,5000\n",
        "specimen;cycles\na2-30;≥ 1e6\nlarue-a2-30;5000\n",
        "specimen,cycles,Status\na2-30,1000000,Run-out\na2-30,5000,failed\n",
        "specimen,cycles,result\na2-30,1000000+,\na2-30,5000,\n",
    ],
)
def test_a_stopped_test_is_a_lower_bound(tmp_path, text):
    (tmp_path / "lives.csv").write_text(text, encoding="utf-8")
    [test] = choose_tests(HOLES, ["a2-30"], tmp_path / "lives.csv").tests
    assert test.yours == (("run-out", 1e6, inf), ("measured", 5000, 5000))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("\na2-30,5\nnone.toml,5", "line 3.*no case file"),
        ("\na2-30,-5", "line 2.*over zero"),
        ("\na2-30,5\na2-30,<5", "line 3"),
        (",status\na2-30,5,ok", 'line 2.*status "ok"'),
        (",status\na2-30,>5,failed", "line 2.*no >"),
        (",remarks\na2-30,5,a runout", 'head it "status"'),
        (",failed\na2-30,5,no", 'head it "status"'),
    ],
)
def test_a_bad_row_is_named(tmp_path, rows, message):
    (tmp_path / "lives.csv").write_text(f"specimen,cycles{rows}\n")
    with pytest.raises(InputError, match=message):
        choose_tests(HOLES, measured=tmp_path / "lives.csv")


def test_each_kind_of_evidence_is_scored_in_its_own_way():
    given = [("life", 100, 400), ("life", 100, 100), ("life", 100, None), ("band", (100, 200), 300)]
    given += [("run_out", 100, None), ("run_out", 100, 900), ("run_out", 100, 10), ("trend", 100, 5)]
    tests = [Experiment(name=str(n), kind="overload", case="", **{row[0]: row[1]}) for n, row in enumerate(given)]
    note = unsafe("some-doubt", "Doubt.")
    lives = {
        (str(n), "m"): [Predicted(row[2] or 100, "fracture" if row[2] else "arrest", [note])]
        for n, row in enumerate(given)
    }
    card = Scorecard(HOLES.having(tests), ["m"], lives)
    assert [row[1:] for row in card.table()[1:]] == [
        ["1 of 3", "2.00", "2.67", "1", "1", "overload, measured"],
        ["1 of 1", "1.50", "1.50", "0", "0", "overload, inferred"],
        ["2 of 3", "", "", "0", "0", "overload, run-out"],
    ]
    assert [[*row[1:5], row[-1]] for row in life_table(card, ["m"])[4:8]] == [
        ["100 to 200, inferred", "m", "300", "1.50 to 3.00", "some-doubt"],
        ["over 100", "m", "stopped", "", "some-doubt"],
        ["over 100", "m", "900", "under 9.00", "some-doubt"],
        ["over 100", "m", "10", "under 0.10", "some-doubt"],
    ]


def test_a_marked_quantity_is_shown_in_the_readers_units():
    assert Display("in, ksi").text(prose("{25.4 mm} of {x}, 2 or 3 mm")) == "1 in of {x}, 2 or 3 mm"


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_program_of_the_release_still_runs(tmp_path):
    from crackwake.validation.flights import page, sheets, trials
    from crackwake.validation.holes import page as holes_page
    from crackwake.validation.holes import specimens

    trial = trials.f27_trials()[0]
    found = trials.compare([trial], ["corpus"], seeds=2)
    life = sheets.lives(trial.material, trial.width, trial.crack, trial.loading | {"seed": 2}, ["corpus"])
    assert found.flights["corpus"][0, 1] == pytest.approx(life["corpus"].flights, rel=1e-9)
    assert found.flights["corpus"][0, 0] != found.flights["corpus"][0, 1]
    stopped = trials.Comparison([trial], {"wheeler": [[trial.tested]]}, {"wheeler": [["arrest"]]}, [])
    assert page.score_table(stopped)[2][1::3] == ["0 of 1", "1"]
    page.write_twist(found, tmp_path)
    name, hole = "7075-small-ream", specimens.HOLES["7075-small-ream"]
    own = specimens.own_cases(case := specimens.hole_case(hole, {}), {})
    assert [*own] == [specimens.PLATE, specimens.PULL, specimens.FREE_FRONT] and hole.band == (1e6, None)
    results = {name: Result(case)}
    assert (
        holes_page.hole_table(specimens.HoleValidation({name: hole}, results, {name: {}}))[1][3] == "not finished"
    )
