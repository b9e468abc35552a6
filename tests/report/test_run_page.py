import csv
import hashlib
import html
import json
import re
import shutil
import subprocess
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from crackwake import load_case, load_scatter, run
from crackwake.cases.schema import Case
from crackwake.fe import archive
from crackwake.report.input_tables import supplied_table, typed_table
from crackwake.report.passes import by_pass
from crackwake.report.stress_field import plot_stress_field
from crackwake.shown_units import Display, showing

CASE = """format = 1
name = "skin"
limit_stress = "40 ksi"
output = { units = "in, ksi" }
geometry = { kind = "hole-corner-crack", half_width = "1.5 in", thickness = "1/4 in", hole_radius = "0.125 in" }
crack = { initial = "0.05 in", depth = "0.05 in" }
material = { alloy = "7075-T651 plate" }
loading = { kind = "blocks", file = "blocks.csv", flights = 10 }
inspection = { detectable = "0.1 in" }
service = { hours_per_flight = 2.5 }
predict = [{ name = "life", method = "analytic" }]
"""
BLOCKS = "max (ksi),min (ksi),cycles\n10,4,150\n14,2,30\n21,-4,1\n"
STORED = next((Path(__file__).parents[1] / "formats/1/fe").glob("*.npz"))


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    (folder / "case.toml").write_text(CASE)
    (folder / "blocks.csv").write_bytes(BLOCKS.encode())
    result = run(folder / "case.toml", folder / "out")
    page = re.sub(
        r'<style>.*?</style>|src="[^"]*"', "", (folder / "out/report.html").read_text("utf-8"), flags=re.S
    )
    return folder, result, html.unescape(page)


def test_the_answer_comes_first_and_the_signatures_last(job):
    _, result, page = job
    titles = re.findall("<h2>(.*?)</h2>", page)
    assert titles[:9] == [
        "Lives", "Critical crack and inspections", "Warnings", "Crack growth", "The part", "Inputs",
        "Defaults and library values", "Rate data", "Residual strength",
    ]  # fmt: skip
    assert titles[-2:] == ["Record", "Sign-off"] and "Checked by" in page and "<details" not in page
    interval = result.predictions["life"].inspection.interval
    assert f"<td>{interval.cycles:,} ({interval.flights:,.0f} flights, {interval.hours:,.0f} hours)" in page
    said = re.search(r"every (\S+) cycles \((\S+) flights, (\S+) hours", page).groups()
    assert all(
        0.95 < float(text.replace(",", "")) / exact <= 1 for text, exact in zip(said, interval, strict=True)
    )


def test_a_report_in_inches_holds_no_millimetre_and_its_inputs_are_as_typed(job):
    _, result, page = job
    assert not re.findall(r"\bmm\b|MPa|\d\.\d{9}", page)
    assert "thickness = 1/4 in" in page
    supplied = {key: (value, source) for key, value, source in supplied_table(result)}
    assert "DOT/FAA/AR-05/15" in supplied["material.toughness"][1] and "C = 3e-8" in supplied["predict.law"][0]
    assert supplied["inspection"] == ("factor = 2.0", "default") and "geometry.thickness" not in supplied


def test_the_record_has_the_answers_the_date_and_the_checksums(job):
    folder, result, page = job
    stored, life = json.loads((folder / "out/result.json").read_text("utf-8")), result.predictions["life"]
    assert {Path(path).name for path in stored["sha256"]} == {"case.toml", "blocks.csv"}
    for path, digest in stored["sha256"].items():
        assert digest == hashlib.sha256(Path(path).read_bytes()).hexdigest() and digest in page
    assert datetime.now(UTC) - datetime.fromisoformat(stored["date"]) < timedelta(hours=1)
    assert stored["date"][:10] in page
    found = stored["predictions"]["life"]
    assert found["critical_crack_mm"] == life.critical_crack_mm < life.final_crack_mm
    assert found["inspection"]["first_cycles"] == found["critical_cycles"] // 2
    assert found["inspection"]["interval_hours"] == pytest.approx(
        life.inspection.interval_cycles * 25 / 181, 1e-3
    )
    with (folder / "out/strength-life.csv").open() as handle:
        a, strength = np.transpose(
            [(float(row["a_mm"]), float(row["strength_ksi"])) for row in csv.DictReader(handle)]
        )
    assert np.interp(life.critical_crack_mm, a, strength) == pytest.approx(40)


def test_a_data_file_that_changes_during_a_run_is_a_warning(job, tmp_path, monkeypatch):
    def edit(_):
        for name in ("case.toml", "blocks.csv"):
            (tmp_path / name).write_text((tmp_path / name).read_text() + "\n")

    for name in ("case.toml", "blocks.csv"):
        shutil.copy(job[0] / name, tmp_path)
    monkeypatch.setattr("crackwake.report.run_files.run_sections", lambda *_: [])
    monkeypatch.setattr("crackwake.pipeline.assess_lives", edit)
    run(tmp_path / "case.toml", tmp_path / "out")
    stored = json.loads((tmp_path / "out/result.json").read_text("utf-8"))
    assert hashlib.sha256((job[0] / "case.toml").read_bytes()).hexdigest() in stored["sha256"].values()
    (note,) = (note for note in stored["notes"] if note["code"] == "file-changed")
    assert "blocks.csv" in note["text"] and note["text"] in stored["warnings"]
    assert (note["level"], note["predictions"]) == ("caution", [])


def test_changes_and_cases_from_python_have_their_inputs_too(job):
    case = job[1].case
    rows = dict(typed_table(load_case(case, {"crack.initial": "1/16 in"})))
    assert "initial = 1/16 in" in rows["[crack]"] and rows["changed for this run"] == "crack.initial"
    models = {key: getattr(case, key) for key in Case.model_fields}
    assert "half_width = 38.1 mm" in dict(typed_table(Case(**models)))["[geometry]"]
    with showing(Display("in, ksi")):
        assert "half_width = 1.5 in" in dict(typed_table(Case(**models)))["[geometry]"]
    assert supplied_table(replace(job[1], case=load_case(models | {"limit_stress": "40 ksi"})))[1:]


def test_the_plotted_rate_is_the_mean_of_a_pass(job):
    history = by_pass(job[1])["life"].history
    inner = slice(150, 300)
    slope = (
        np.gradient(np.interp(np.arange(0, history["cycles"][-1], 181), history["cycles"], history["a_mm"])) / 181
    )
    expected = np.interp(history["cycles"][inner] / 181, np.arange(len(slope)), slope)
    assert history["rate_mm_per_cycle"][inner] == pytest.approx(expected, rel=0.35)
    assert np.ptp(np.log(history["rate_mm_per_cycle"][:20])) < 0.5


def test_scatter_takes_the_cases_limit_stress_and_inspection(job):
    study = job[0] / "study.toml"
    drawn = 'distributions."loading.factor" = { kind = "lognormal", median = 1, sigma = 0.05 }'
    study.write_text(f'case = "case.toml"\nsamples = 4\n{drawn}\n')
    scatter = load_scatter(study)
    assert (scatter.limit_stress, scatter.inspection.detectable) == (
        job[1].case.limit_stress,
        pytest.approx(2.54),
    )


def test_a_released_fe_result_has_its_contours_and_one_without_the_field_has_none():
    fe = archive.load(STORED)[0]
    assert plot_stress_field(fe, 0.0) is None  # its overload was elastic, and left no stress
    x = fe.mesh.points[fe.mesh.cells, 0].mean(axis=1)
    fe.fields["residual"].cell_data["stress_yy_mpa"] = np.where(x < 5, -200.0, 50.0)
    contours = plot_stress_field(fe, 0.0).axes[0].collections[0]
    assert (contours.zmin, contours.zmax) == pytest.approx((-200, 50))
    assert plot_stress_field(replace(fe, fields={}), 9.525) is None


@pytest.mark.skipif(
    not (shutil.which("chromium") and shutil.which("pdftotext")), reason="needs Chromium and Poppler"
)
def test_printed_no_table_is_cut(job, tmp_path):
    command = [
        "chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-quic", "--no-first-run",
        "--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND", "--disable-dev-shm-usage", f"--user-data-dir={tmp_path}",
        f"--print-to-pdf={tmp_path / 'report.pdf'}", (job[0] / "out/report.html").as_uri(),
    ]  # fmt: skip
    subprocess.run(command, capture_output=True, timeout=300, check=True)
    pages = subprocess.check_output(["pdftotext", tmp_path / "report.pdf", "-"], encoding="utf-8").split("\f")
    for first, last in [("Inputs", "method = analytic"), ("Defaults and library", "predict.integration")]:
        assert any(first in page and last in page for page in pages)
    assert any("Sign-off" in page and "Checked by" in page for page in pages)
    assert hashlib.sha256(BLOCKS.encode()).hexdigest() in "".join(pages).replace("\n", "")
