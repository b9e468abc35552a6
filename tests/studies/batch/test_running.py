import json
import shutil
import sqlite3
from contextlib import closing
from importlib import import_module

import numpy as np
import pytest

from crackwake import AnalysisError, InputError, change_case, load_case, run
from crackwake.fe import simulation
from crackwake.studies.batch import schedule
from crackwake.studies.batch.running import run_cases, run_study
from crackwake.studies.batch.study import load_study

SCATTER = """
[distributions]
crack.initial = { kind = "uniform", low = "1 mm", high = "0.1 in" }
"predict.*.law.C" = { kind = "lognormal", median = 1e-10, sigma = 0.3 }
"""


def paris_life(stress=100.0, initial=5.0, C=1e-10):
    return 2 * ((initial / 1000) ** -0.5 - 0.0056**-0.5) / (C * (stress * np.pi**0.5) ** 3)


def ends(result):
    return {"ends": result.predictions["paris"].history["a_mm"][[0, -1]]}


def fail_at_90(result):
    return {"inverse": 1 / (result.case.loading.max - 90)}


@pytest.fixture
def batch(study, tmp_path):
    return lambda text, **options: run_study(load_study(study(text)), tmp_path / "out", workers=1, **options)


@pytest.fixture
def simulations(monkeypatch):
    """The problems that have been simulated, in order."""
    problems, simulate = [], simulation.simulate

    def counted(problem, **options):
        problems.append(problem)
        return simulate(problem, **options)

    monkeypatch.setattr(simulation, "simulate", counted)
    return problems


def test_a_sweep_gives_the_closed_form_and_redoes_only_what_is_missing(batch, summary, tmp_path):
    assert batch('sweep.loading.max = ["80 MPa", "120 MPa"]').reused == 0
    rows = summary()
    assert list(rows[0])[:4] == ["loading.max", "prediction", "cycles", "end"]
    assert [(row["loading.max"], row["end"]) for row in rows] == [(f"{s} MPa", "final-length") for s in (80, 120)]
    assert [int(row["cycles"]) for row in rows] == [int(paris_life(80)), int(paris_life(120))]
    kept, damaged = (tmp_path / "out" / row["folder"] for row in rows)
    assert json.loads((kept / "result.json").read_text())["predictions"]["paris"]["cycles"] == int(paris_life(80))
    written = (kept / "report.html").stat().st_mtime_ns

    (damaged / "k.csv").unlink()
    assert batch('sweep.loading.max = ["120 MPa", "80 MPa"]').reused == 1
    assert (damaged / "k.csv").exists() and (kept / "report.html").stat().st_mtime_ns == written
    assert (tmp_path / "out/report.html").read_text().count("data:image/png") == 1


def test_a_folder_that_held_other_input_in_between_is_written_again(study, tmp_path):
    first = load_case(tmp_path / "panel.toml")
    for case in (first, change_case(first, {"loading.max": "50 MPa"}), first):
        run_cases({"same": case}, tmp_path / "out", workers=1)
    stored = json.loads((tmp_path / "out/same/result.json").read_text())
    assert stored["predictions"]["paris"]["cycles"] == int(paris_life())


def test_a_changed_data_file_is_noticed_by_its_content(batch, tmp_path):
    def write(name, rate):
        (tmp_path / name).write_text(f"dK (MPa√m),da/dN (m/cycle)\n1,{rate}\n100,{rate * 1e6}\n")

    text = """reports = false
        set."predict.0.law" = { kind = "table" }
        sweep.predict.0.law.file = ["a.csv", "b.csv"]"""
    write("a.csv", 1e-10)
    write("b.csv", 2e-10)
    batch(text)
    write("a.csv", 1e-10)
    write("b.csv", 4e-10)
    again = batch(text)
    assert again.reused == 1
    assert again.lives["paris"].cycles == pytest.approx([paris_life(), paris_life(C=4e-10)], abs=1)


def test_each_sample_has_the_life_of_its_draws_and_more_samples_keep_the_first(batch, summary, tmp_path):
    batch(f"samples = 20{SCATTER}", measure=ends)
    done = batch(f"samples = 30{SCATTER}", measure=ends)
    assert done.reused == 20
    flaws, constants = (np.array([float(row[key]) for row in summary()]) for key in list(summary()[0])[:2])
    assert list(flaws) == list(done.draws["crack.initial"])
    assert done.lives["paris"].cycles == pytest.approx(paris_life(initial=flaws, C=constants), abs=1)
    assert done.measures["ends"] == pytest.approx(np.column_stack([flaws, np.full(30, 5.6)]))
    assert not (tmp_path / "out/cases").exists()


def test_an_invalid_last_case_stops_all_before_any_has_run(batch, tmp_path):
    with pytest.raises(
        InputError, match=r"study.toml: case 3 \(crack.initial = 70 mm\): crack.initial: .*ligament"
    ):
        batch('sweep.crack.initial = ["1 mm", "2 mm", "70 mm"]')
    assert not (tmp_path / "out").exists()


def test_too_many_fe_runs_are_refused_before_any_has_run(batch, monkeypatch, simulations):
    monkeypatch.setattr(schedule, "MAX_FE_RUNS", 5)
    with pytest.raises(InputError, match="over 5 different FE runs"):
        batch(f'samples = 6\nset.predict.0.method = "fe-closure"{SCATTER}')
    assert not simulations


def test_a_failing_case_is_recorded_and_tried_again_while_the_rest_stand(batch, summary, tmp_path):
    for reused in (0, 2):
        done = batch('reports = false\nsweep.loading.max = ["80 MPa", "90 MPa", "99 MPa"]', measure=fail_at_90)
        assert (done.reused, done.failed) == (reused, 1)
    assert [row["end"] for row in summary()] == ["final-length", "failed", "final-length"]
    assert "ZeroDivisionError" in summary()[1]["error"]
    assert "This batch is incomplete" in (tmp_path / "out/report.html").read_text()


def test_a_case_that_kills_its_worker_takes_no_other_of_its_chunk_with_it(study, tmp_path, monkeypatch):
    (tmp_path / "fatal.py").write_text(
        "import os\ndef at_90(r): return os._exit(7) if r.case.loading.max == 90 else {}"
    )
    monkeypatch.syspath_prepend(tmp_path)
    loaded = load_study(study(f"sweep.loading.max = {[f'{stress} MPa' for stress in range(90, 138)]}"))
    done = run_study(loaded, workers=2, measure=import_module("fatal").at_90)
    assert list(done.lives["paris"].end) == ["failed", *["final-length"] * 47]
    assert "exit status 7" in done.failures[0]


def test_warnings_and_arrests_reach_the_summary_and_text_stays_text(batch, summary, tmp_path):
    done = batch("""reports = false
        set.predict.0.law.threshold = "10 MPa√m"
        sweep = { name = ["=1+1", "<b>$x^$"], loading.max = ["50 MPa", "100 MPa"] }""")
    assert [(row["name"], row["end"], "to stop at 5 mm" in row["warnings"]) for row in summary()[:2]] == [
        ("'=1+1", "arrest", True),
        ("'=1+1", "final-length", False),
    ]
    assert [warning[-20:] for warning in done.warnings] == ["(2 of 4 cases: 1, 3)"]
    assert done.ranges()[1] == ["paris", "2", *[f"{int(paris_life()):,}"] * 3, "2 arrest"]
    assert "<b>" not in (tmp_path / "out/report.html").read_text()


def test_a_later_or_damaged_ledger_is_refused(batch, tmp_path):
    (tmp_path / "out").mkdir()
    with closing(sqlite3.connect(tmp_path / "out/batch.sqlite")) as database:
        database.execute("PRAGMA user_version = 3")
    with pytest.raises(InputError, match="later crackwake"):
        batch("sweep.loading.R = [0]")
    (tmp_path / "out/batch.sqlite").write_text("damaged" * 100)
    with pytest.raises(AnalysisError, match="delete this file"):
        batch("sweep.loading.R = [0]")


def test_each_fe_run_is_made_once_and_the_longest_first(study, tmp_path, simulations):
    short = load_case(tmp_path / "panel.toml", {"predict.0.method": "fe-closure", "crack.final": "5.3 mm"})
    faster = change_case(short, {"predict.0.law.C": 2e-10})
    cases = {"short": short, "faster": faster, "long": change_case(short, {"crack.final": "5.6 mm"})}
    done = run_cases(cases, tmp_path / "out", workers=1, reports=False)
    assert [problem.final_crack for problem in simulations] == [5.6, 5.3]
    cycles = {name: outcome.lives["paris"]["cycles"] for name, outcome in done.items()}
    assert cycles["faster"] == cycles["short"] // 2
    assert done["long"].result().predictions["paris"].cycles == cycles["long"]

    shutil.copytree(tmp_path / "out/fe", tmp_path / "single/fe")
    slower = run(change_case(short, {"predict.0.law.C": 0.5e-10}), tmp_path / "single")
    assert slower.predictions["paris"].cycles // 2 == cycles["short"]
    assert len(simulations) == 2

    shutil.rmtree(tmp_path / "out/fe")
    assert run_cases({"short": short}, tmp_path / "out", workers=1, reports=False)["short"].fe().opening
