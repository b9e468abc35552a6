"""What each command shows of a case in inches, and what each result offers in a notebook."""

import csv
import html
import json
import pickle
import re
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from typer.testing import CliRunner

import crackwake
from crackwake.cli import app
from crackwake.cli.options import overrides
from crackwake.fe.store import problem_key
from crackwake.studies.batch.variants import fingerprint

METRIC = re.compile(r"\bmm\b|MPa|GPa|µm|\bm/cycle|[Mm]illimet")
CASE = """format = 1
name = "plate"
geometry = { kind = "centre-crack", half_width = "10 in", thickness = "0.1 in", k_solution = "infinite" }
crack = { initial = "0.25 in", final = "0.5 in" }
material = { youngs_modulus = "10000 ksi", poisson = 0.3, yield_stress = "60 ksi", toughness = "40 ksi√in" }
loading = { kind = "constant", max = "20 ksi", R = 0 }
output = { units = "in, ksi" }
[[predict]]
name = "paris"
method = "analytic"
law = { kind = "paris", C = 1e-9, n = 3, units = "in, ksi", data_R = 0 }
"""
LIFE = 2 * (0.25**-0.5 - 0.5**-0.5) / (1e-9 * (20 * np.pi**0.5) ** 3)
SWEEP = 'case = "case.toml"\nsweep = { "loading.max" = ["137.9 MPa", "206.8 MPa"] }\nreports = false\n'
SAMPLES = """case = "case.toml"
samples = 20
inspection = { detectable = "0.3 in" }
distributions = { "crack.initial" = { kind = "uniform", low = "6 mm", high = "7 mm" } }
"""
FAILING = """from crackwake import AnalysisError
from crackwake.shown_units import mm
def measure(result):
    raise AnalysisError(f"no good at {mm(result.case.crack.initial)}")
"""
OVERLOAD = 'loading.events=[{ at = "0.3 in", max = "25 ksi" }]'
MEASURED = 'measured=[{ file = "test.csv" }]'
BLOCKS = 'loading={ kind = "blocks", file = "loads.csv" }'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "case.toml": CASE,
        "sweep.toml": SWEEP,
        "samples.toml": SAMPLES,
        "loads.csv": "max (ksi),min (ksi),cycles\n10,0,480\n20,0,60\n",
        "rates.csv": "dK (ksi√in),da/dN (in/cycle)\n5,1e-7\n7,4e-7\n10,1e-6\n14,3e-6\n20,8e-6\n",
        "test.csv": "cycles,a (in)\n0,0.25\n8000,0.3\n14000,0.35\n18600,0.4\n22300,0.45\n25300,0.5\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


@pytest.fixture
def seen(folder, monkeypatch):
    """All that a reader sees of a command: the terminal, its pages, and the text of their plots."""
    plotted = []

    def record(figure):
        plotted.extend(text.get_text() for text in figure.findobj(Text))
        return b""

    def command(*words):
        plotted.clear()
        done = CliRunner().invoke(app, [*words, "--out", "out"], catch_exceptions=False)
        pages = [path.read_text(encoding="utf-8") for path in folder.rglob("report.html")]
        assert pages and plotted
        visible = [html.unescape(re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", page)) for page in pages]
        return "\n".join([done.output, *visible, *plotted])

    monkeypatch.setattr("crackwake.report.page.png", record)
    return command


def metric(text):
    return [line for line in text.splitlines() if METRIC.search(line)]


@pytest.fixture
def known_fe(fe_opens, monkeypatch):
    fe_opens(lambda a: 0.4)
    monkeypatch.setattr("crackwake.studies.compare.page.plot_opening", lambda _: None)


@pytest.mark.parametrize(
    "words",
    [
        ["run", "case.toml", "--set", BLOCKS, "--set", "inspection.detectable=0.3 in"],
        ["spectrum", "case.toml", "--set", BLOCKS],
        ["beeuwkes", "case.toml", "--set", BLOCKS],
        ["compare", "case.toml", "--model", "none"],
        ["calibrate", "case.toml", "--model", "wheeler", "--set", OVERLOAD, "--set", MEASURED],
        ["fit", "test.csv", "--case", "case.toml", "--method", "secant"],
        ["fit", "rates.csv", "--ratio", "0", "--output-units", "in, ksi"],
        ["batch", "sweep.toml", "--workers", "1"],
        ["scatter", "samples.toml", "--workers", "1"],
    ],
    ids=lambda words: words[0],
)
def test_a_command_in_inches_shows_no_millimetre(seen, known_fe, folder, words):
    text = seen(*words)
    assert metric(text) == []
    assert re.search(r"\((in|ksi)\b", text)
    for record in (json.loads(path.read_bytes()) for path in folder.glob("out/*.json")):
        assert {note["level"] for note in record["notes"]} <= {"unsafe", "caution", "assumption"}
        assert any(note["level"] != "assumption" for note in record["notes"]) == bool(record["warnings"])


def test_the_flag_converts_an_fe_run_and_leaves_what_was_typed(seen):
    law = '{ kind = "paris", C = 1e-9, n = 3, units = "in, ksi", effective = true }'
    predict = f'predict=[{{ name = "closure", method = "fe-closure", law = {law} }}]'
    changes = ["fe.element_size=0.25 mm", "description=A 12 mm hole.", predict]
    text = seen("run", "overloaded-hole", *(f"--set={change}" for change in changes), "--output-units", "inches")
    assert "A 12 mm hole." in text and "half opening (mil)" in text and "to a crack of 0.138 in" in text
    case = crackwake.load_case("overloaded-hole").origin.file.read_text(encoding="utf-8")
    typed = ["A 12 mm hole.", "0.25 mm", *re.findall(r'"([\d.]+ (?:mm|MPa|MPa√m))"', case)]
    assert metric(re.sub("|".join(rf"(?<![\d.]){re.escape(value)}" for value in typed), "", text)) == []


def test_the_flag_outranks_the_case_and_no_number_of_a_data_file_changes(seen, folder):
    def written():
        with (folder / "out/growth-paris.csv").open() as handle:
            return list(csv.DictReader(handle))[-1], json.loads((folder / "out/result.json").read_bytes())

    assert "to a crack of 0.5 in" in seen("run", "case.toml")
    row, summary = written()
    assert "to a crack of 12.7 mm" in seen("run", "case.toml", "--output-units", "mm, MPa")
    plain_row, plain_summary = written()
    assert plain_row.items() < row.items() and plain_summary["predictions"] == summary["predictions"]
    assert (float(row["a_in"]), float(row["k_max_ksi_sqrt_in"])) == pytest.approx((0.5, 20 * (np.pi / 2) ** 0.5))


def test_other_units_keep_a_batch_and_an_fe_run_but_not_a_report(seen, folder):
    case = crackwake.load_case("overloaded-hole")
    other = crackwake.change_case(case, {"output.units": "in, ksi"})
    assert (fingerprint(case), problem_key(case.problem())) == (fingerprint(other), problem_key(other.problem()))

    words = "batch", "sweep.toml", "--workers", "1"
    seen(*words)
    assert "2 reused" in seen(*words, "--output-units", "SI")
    (folder / "sweep.toml").write_text('case = "case.toml"\nsweep = { "loading.R" = [0, 0.1] }\n')
    assert "2 computed" in seen(*words, "--output-units", "SI")
    assert metric(seen(*words)) == []


def test_an_error_past_the_reading_of_a_case_is_in_inches():
    with pytest.raises(crackwake.InputError, match=r"0.01 to 0.02 in; it spans 0.25 to 0.5 in"):
        keys = {"crack": {"initial": "0.01 in", "final": "0.02 in"}, "measured": [{"file": "test.csv"}]}
        crackwake.calibrate(crackwake.load_case("case.toml", keys), "wheeler")


def case(*changes):
    return crackwake.load_case("case.toml", overrides(changes))


RESULTS = {
    "run": lambda: crackwake.run("case.toml"),
    "spectrum": lambda: crackwake.describe_spectrum(case(BLOCKS)),
    "beeuwkes": lambda: crackwake.analyse_loads(case(BLOCKS)),
    "compare": lambda: crackwake.compare("case.toml", models=["none"]),
    "calibrate": lambda: crackwake.calibrate(case(OVERLOAD, MEASURED), "wheeler"),
    "fit": lambda: crackwake.fit({"test.csv": "case.toml"}, method="secant", units="in, ksi"),
    "fit to rates": lambda: crackwake.fit("rates.csv", ratio=0, units="in, ksi"),
    "batch": lambda: crackwake.run_study("sweep.toml", workers=1),
    "scatter": lambda: crackwake.run_scatter("samples.toml", workers=1),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_pickles_prints_briefly_and_gives_its_tables_and_figures(name, known_fe):
    first = RESULTS[name]()
    result = pickle.loads(pickle.dumps(first))
    text = repr(result)
    assert text == repr(first) and len(text) < 1500 and 2 < len(text.splitlines()) < 20
    assert "<th>" in result._repr_html_() and metric(text + result._repr_html_()) == []
    frames = result.dataframes()
    assert frames and all(len(frame) for frame in frames.values())
    figures = result.figures()
    assert figures and all(isinstance(figure, Figure) for figure in figures.values())


def test_results_print_the_same_in_a_fresh_process(known_fe):
    results = [make() for make in RESULTS.values()]
    script = "import pickle, sys; sys.stdout.buffer.write(repr(pickle.load(sys.stdin.buffer)).encode())"
    command = [sys.executable, "-W", "error::FutureWarning", "-c", script]
    assert subprocess.check_output(command, input=pickle.dumps(results)).decode() == repr(results)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failure_in_a_worker_is_in_the_studys_units(workers, folder, monkeypatch):
    (folder / "failing.py").write_text(FAILING)
    monkeypatch.syspath_prepend(folder)
    done = crackwake.run_study("sweep.toml", workers=workers, measure=import_module("failing").measure)
    assert done.failures == ["A case could not be finished: no good at 0.25 in (all 2 case(s))"]


def test_a_run_in_a_notebook_has_the_closed_form_in_its_table_and_its_figure(monkeypatch):
    result = crackwake.run(crackwake.load_case("case.toml", {"name": "<b>$x^$"}))
    assert isinstance(result, crackwake.Result) and "<b>$" not in result._repr_html_()
    lives = result.dataframes()["lives"].set_index("prediction")
    assert lives.loc["paris", ["cycles", "final_crack_in"]].tolist() == pytest.approx([LIFE, 0.5], rel=1e-3)
    figure = result.figures()["Crack growth"]
    assert figure.axes[0].lines[0].get_xydata()[-1] == pytest.approx([LIFE, 0.5], rel=1e-3)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert max(len(repr(item)) for item in (result.case, result.predictions["paris"])) < 200

    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.dataframes()
    assert result.tables()["growth-paris"]["a_mm"][-1] == pytest.approx(12.7)


def test_a_batch_has_a_row_for_each_case():
    study = crackwake.Study(case="case.toml", sweep={"loading.factor": [1, 0.5]})
    summary = crackwake.run_study(study, workers=1).tables()["summary"]
    assert summary["cycles"] == pytest.approx(LIFE / summary["loading.factor"] ** 3, rel=1e-3)


@pytest.mark.parametrize("command", ["beeuwkes", "calibrate", "fit"])
def test_a_study_refuses_a_free_front_before_any_work(command):
    front = case("geometry.k_solution=fe-3d")
    start = {"beeuwkes": crackwake.analyse_loads, "fit": lambda case: crackwake.fit({"test.csv": case})}
    with pytest.raises(crackwake.InputError, match=f"plate: crackwake {command} cannot take a free front"):
        start.get(command, lambda case: crackwake.calibrate(case, "wheeler"))(front)
