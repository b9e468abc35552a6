import csv
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from crackwake import InputError, load_case, run
from crackwake.analysis.result import Result
from crackwake.cli import app
from crackwake.validation.page import tooling_notes
from crackwake.validation.running import cases_of
from crackwake.validation.scores import Scorecard
from crackwake.validation.series import load_series

HOLES = load_series("holes")
TESTS = {test.name: test for test in HOLES.tests}
OWN = """format = 1
name = "mine"
crack = { initial = "1.5 mm", final = "4 mm" }
material = { name = "2024-T351" }
loading = { max = "124 MPa", R = 0.1 }
fe = { state = "plate" }
predict = [{ name = "p", method = "analytic", law = { name = "2024-T351 R=0.1 (Liu)" } }]
[geometry]
kind = "hole-crack"
half_width = "76.2 mm"
half_height = "304.8 mm"
thickness = "6.35 mm"
hole_radius = "9.525 mm"
"""


def cases(name, methods=HOLES.methods):
    test = TESTS[name]
    return dict(cases_of(Scorecard(HOLES, methods), test, load_case(test.case, test.set), {}))


@pytest.mark.parametrize("name", ["a2-31-free", "7075-plain"])
def test_a_band_from_a_measured_curve_is_that_curves_life(name):
    life = run(cases(name, ["superposition"])[name]).predictions["superposition"]
    assert life.cycles == pytest.approx(TESTS[name].band[0], rel=0.01)


def test_the_command_sets_a_users_lives_beside_the_bands(tmp_path):
    (tmp_path / "mine.toml").write_text(OWN)
    lives = "Specimen,Life\nA2-31-free,4000\nmine.toml,1000\nmine.toml,4000\nmine.toml,>1000000\n"
    (tmp_path / "lives.csv").write_text(lives)
    options = ["--specimen", "a2-31-free", "--measured", tmp_path / "lives.csv", "--workers", 1]
    options += ["--set", "crack.final=2 mm", "--set", "fe.estimate_error=false"]
    options += ["--set", "fe.elements_per_zone=2", "--out", tmp_path / "out"]
    outcome = CliRunner().invoke(app, ["validate", "holes", *map(str, options)], catch_exceptions=False)
    assert "/ your tests" in outcome.output
    with (tmp_path / "out/lives.csv").open() as handle:
        rows = list(csv.DictReader(handle))
    columns = ("specimen", "inferred_high", "measured_mean", "measured_run_out")
    assert [[row[key] for key in columns] for row in rows[::5]] == [
        ["a2-31-free", "7700", "4000", ""],
        ["mine", "", "2000", "1000000"],
    ]
    assert rows[4]["method"] == "FE closure, plate"
    assert float(rows[4]["cycles"]) == pytest.approx(float(rows[3]["cycles"]), rel=0.25)
    assert (tmp_path / "out/a2-31-free/plate/report.html").is_file()
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "Every band is inferred" in page and "superposition, pull, in every test: it is only" in page
    assert "--set crack.final = 2 mm changes every case" in page
    with pytest.raises(InputError, match="this is an input"):
        CliRunner().invoke(
            app, ["validate", "holes", *map(str, options[:-1]), str(tmp_path)], catch_exceptions=False
        )


@pytest.mark.parametrize("name", ["7075-expanded", "7075-small-ream"])
def test_an_expanded_specimen_is_pulled_too_with_the_thesiss_sizes_and_one_fe_run(name):
    default, even, _plate, pull, free = cases(name).values()
    assert default.fe.state == "plane-stress" and not default.material.hardening
    assert free.geometry.free_front and not pull.geometry.free_front
    assert free.problem() == pull.problem()
    (step,) = pull.problem().residual
    assert step.mandrel and replace(step, mandrel=None) == even.problem().residual[0]
    [note] = tooling_notes(Scorecard(HOLES, [], results={f"{name}/pull": Result(pull)}))
    assert "tooling are ASSUMED: taper 0.05" in note and note.startswith(name)
