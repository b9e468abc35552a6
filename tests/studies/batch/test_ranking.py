"""The summary of control points."""

import html
import math
import pickle
import re
from pathlib import Path
from urllib.parse import unquote

import pytest
from openpyxl import Workbook, load_workbook

from crackwake import InputError, Study, load_study, run_study
from crackwake.cli.batch import batch as command
from crackwake.notes import caution, unsafe
from crackwake.report import page
from crackwake.shown_units import Display, mm, showing
from crackwake.studies.batch.ledger import Record
from crackwake.studies.batch.summary import gather
from crackwake.studies.batch.template import write_template

SET = """
[set]
crack = { initial = "2 mm", final = "40 mm" }
material.toughness = "20 MPa*m^0.5"
inspection.detectable = "4 mm"
service = { cycles_per_flight = 10, hours_per_flight = 2 }
"""
HEAD = "name,loading.max (MPa),service.cycles_per_flight"


@pytest.fixture(autouse=True)
def _no_drawing(monkeypatch):
    monkeypatch.setattr(page, "png", lambda figure: b"")


@pytest.fixture
def points(study, tmp_path):
    def write(*rows, head=HEAD, more=SET):
        (tmp_path / "points.csv").write_text("\n".join([head, *rows]), encoding="utf-8")
        return study(f'cases = "points.csv"\n{more}')

    return write


def interval_cycles(stress):
    """Paris's law with n = 3 in an infinite plate, from 4 mm to the critical size, over 2."""
    critical = (20 / stress) ** 2 / math.pi
    return (0.004**-0.5 - critical**-0.5) / (1e-10 * stress**3 * math.pi**1.5)


def test_points_are_ranked_by_time_and_one_that_cannot_be_inspected_comes_first(points, tmp_path, summary):
    batch = run_study(points("slow,100,", "busy,90,100", "weak,200,", "fast,120,"), tmp_path / "out", workers=1)
    ranking = pickle.loads(pickle.dumps(batch)).tables()["ranking"]
    assert list(ranking["name"]) == ["weak", "busy", "fast", "slow"]
    hours = [math.nan, interval_cycles(90) / 50, interval_cycles(120) / 5, interval_cycles(100) / 5]
    assert ranking["interval_hours"] == pytest.approx(hours, rel=2e-3, nan_ok=True)
    assert ranking["critical_crack_mm"][0] == pytest.approx(10 / math.pi, rel=1e-3)
    assert ranking["worst_note"][0] == summary()[2]["worst_note"] == "no-interval"
    assert "1 point(s) have no interval, and come first" in repr(batch)

    text = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    links = re.findall(r'<a href="(.*?)">(.*?)</a>', text)
    assert [name for _, name in links] == list(ranking["name"])
    for link, name in links:
        assert f"<h1>{name}</h1>" in (tmp_path / "out" / unquote(link)).read_text(encoding="utf-8")
    sheet = load_workbook(tmp_path / "out/summary.xlsx")["Points"]
    assert [cell.value for cell in sheet["B"]] == [
        "interval (hours)", "none", *map(math.floor, ranking["interval_hours"][1:]),
    ]  # fmt: skip
    assert {top.value: cell.value for top, cell in zip(sheet[1], sheet[2], strict=True)}[
        "all warnings"
    ] == "no-interval"
    assert [f"./{cell.hyperlink.target}" for cell in sheet["A"][1:]] == [link for link, _ in links]


def test_editing_one_row_reruns_that_row_in_its_own_folder(points, tmp_path):
    def written():
        return {path.parent.name[0]: path.stat().st_mtime_ns for path in tmp_path.glob("out/cases/*/result.json")}

    run_study(points("A,100,", "B,110,"), tmp_path / "out", workers=1)
    before = written()
    assert run_study(points("B,111,", "A,100.0,"), tmp_path / "out", workers=1).reused == 1
    assert len(list(tmp_path.glob("out/cases/*"))) == 2
    assert [name for name, time in written().items() if time != before[name]] == ["B"]


def test_formulas_and_markup_stay_text_everywhere(study, tmp_path, summary, capsys):
    names, label = ["=HYPERLINK(A1)", "<script>[red]$x^$", "../{a}"], "=1+<b>"
    book = Workbook()
    for row in [["name", label, "description"], *([name, "@SUM(A1)", "-2+3"] for name in names)]:
        book.active.append(row)
    book.save(tmp_path / "points.xlsx")
    with showing(Display()):
        command(study(f'cases = {{ file = "points.xlsx", labels = ["{label}"] }}'), tmp_path / "out", workers=1)
    printed = capsys.readouterr().out
    assert all(name in printed for name in names)
    assert (summary()[0]["name"], summary()[0][f"'{label}"]) == (f"'{names[0]}", "'@SUM(A1)")
    sheet = load_workbook(tmp_path / "out/summary.xlsx")["Points"]
    assert [cell.value for cell in sheet["A"][1:]] == names and sheet["B1"].value == label
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}
    pages = [path.read_text(encoding="utf-8") for path in tmp_path.glob("out/**/report.html")]
    assert len(pages) == 4 and not any("<script>" in text or "<b>" in text for text in pages)
    assert html.escape(names[1]) in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_summary_never_replaces_its_table(study, tmp_path):
    (tmp_path / "summary.xlsx").write_text("name,loading.R\nA,0.1\n")
    with pytest.raises(InputError, match="this is an input"):
        run_study(study('cases = "summary.xlsx"'), tmp_path)


def test_each_figure_is_the_least_and_like_notes_show_once(points):
    def life(interval, first=50, end="fracture"):
        spans = {"interval_cycles": interval, "first_inspection_cycles": first} if interval else {}
        return {"cycles": 999, "end": end} | spans

    def record(index):
        lives = [
            {"a": life(None, end="arrest"), "b": life(None, end="arrest")},
            {"a": life(9), "b": None},
            {"a": life(9), "b": life(None)},
            {"a": life(7, 40), "b": life(8, 30)},
            {"a": life(None, end="arrest"), "b": life(6)},
        ]
        notes = [caution("rough", "Rough."), *[unsafe("far", "Past {a}.", a=mm(index))] * (index < 165)]
        notes += [unsafe("odd", "Odd.").about("b")] * (index == 3)
        return None if index == 5 else Record(lives[index] if index < 5 else {"a": life(99)}, notes)

    batch = gather(load_study(points(*(f"P{row},100," for row in range(200)))), record, 0)
    assert [row[:4] + row[-1:] for row in batch.table(200)[1:6]] == [
        ["P1", "b", "failed", "", "case-failed"],
        ["P5", "paris", "not-run", "", ""],
        ["P2", "b", "none", "", "unsafe: far"],
        ["P4", "b", "6", "50", "unsafe: far"],
        ["P3", "a", "7", "30", "unsafe: odd"],
    ]
    assert batch.table(200)[-1][:3] == ["P0", "a", "arrest"]
    assert batch.warnings == [
        "Past 0–164 mm. (164 of 200 points: P1; P2; P4; P3 and more)",
        "b: Odd. (1 of 200 points: P3)",
        "Rough. (199 of 200 points: P1; P2; P4; P3 and more)",
    ]


def test_with_no_inspection_points_are_ranked_by_life_at_each_swept_value(points):
    path = points("A,100", "B,150", head="name,loading.max (MPa)", more='[sweep]\n"loading.factor" = [1, 2]')
    table = run_study(path, workers=1).table()
    assert [row[0] for row in table] == ["point", "B (2)", "A (2)", "B (1)", "A (1)"]
    assert table[0][1] == "life (cycles)"


def test_the_tutorials_most_urgent_point(tmp_path):
    text = (Path(__file__).parents[3] / "docs/tutorials/control-points.md").read_text(encoding="utf-8")
    name, cells = re.search(r"^\| `(example .*)` \|(.*)\|$", text, re.MULTILINE).groups()
    study = load_study(write_template(tmp_path / "study.toml", 30)[0])
    rows = [row for row in study.cases if row["name"] == name]
    (lives,) = run_study(Study(case=study.case, cases=rows), workers=1).lives.values()
    found = (
        lives.interval_hours,
        lives.first_inspection_hours,
        lives.critical_hours,
        lives.critical_crack_mm / 25.4,
    )
    assert [item[0] for item in found] == pytest.approx(
        [float(cell.replace(",", "")) for cell in cells.split("|")], rel=0.03
    )
