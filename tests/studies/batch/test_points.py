"""Reading a table of control points."""

import csv
import re
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from crackwake import InputError, Study, load_case, load_study
from crackwake.cli.init import init

HEAD = "name,geometry.thickness (mm),loading.max (MPa),loading.R"


@pytest.fixture
def table(study, tmp_path):
    def read(text, more="", name="points.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load_study(study(f'[cases]\nfile = "{name}"\n{more}'))

    return read


@pytest.fixture
def book(study, tmp_path):
    def read(rows, change=lambda sheet: None, more="", stored=None):
        workbook, path = Workbook(), tmp_path / "points.xlsx"
        for row in rows:
            workbook.active.append(row)
        change(workbook.active)
        workbook.save(path)
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, re.sub(rb"<v ?/>|<v></v>", stored, part) if stored else part)
        return load_study(study(f'[cases]\nfile = "points.xlsx"\n{more}'))

    return read


def faults(read, *arguments, **keywords):
    with pytest.raises(InputError) as refusal:
        read(*arguments, **keywords)
    return [line.strip() for line in str(refusal.value).splitlines()[1:]]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\nA,2.5,90,0.1\n007,,110.5,\n",
        "Wing, B\n\nName;Geometry.Thickness [mm];loading.max;loading.r\nA;2,5;90 MPa;0,1\n007;;110,5 MPa;\n",
        "name\tgeometry.thickness\tloading.max\tloading.R\n\tmm\tMPa\t-\nA\t2 1/2\t90\t10%\n007\t\t110.5\t\n",
        f'# {HEAD}\nA,"2,5",90,0.1 # checked\n,,,\n# a remark\n007,,1.105E2,\n',
        "| name | geometry.thickness_mm | loading.max / MPa | loading.R (%) |\n|---|---|---|---|\n"
        "| A | 2.5 | 90 | 10 |\n| 007 | | 110.5 | |\n",
    ],
)
def test_a_table_gives_the_values_that_a_study_would_list(table, text):
    assert table(text).cases == (
        {"name": "A", "geometry.thickness": "2.5 mm", "loading.max": "90 MPa", "loading.R": 0.1},
        {"name": "007", "loading.max": "110.5 MPa"},
    )


def test_an_empty_cell_keeps_the_base_value_and_a_cells_unit_goes_before_its_headings(table):
    study = table(f'{HEAD},crack.final\nA,1/8",,,unset\n')
    case = study.variant(0).case()
    assert (case.name, case.geometry.thickness, case.loading.max, case.crack.final) == ("A", 3.175, 100, None)


def test_every_bad_cell_is_named_at_once(table):
    lines = [
        f"{HEAD},predict.paris.law.n,geometry.net_section_yield,crack.initial (mm)",
        "A,-2,90,7,-3,no,",
        "B,thin,=B2*2,0,3,maybe,",
        "a,2,90 mm,#REF!,3,,",
        ",2024-01-04,90,0,3,,",
        "E,2,90,0,3,yes,60",
        "F,2,90,0",
        "G,2,5,90,0,3,,1",
        "Total,8,,,,,",
    ]
    found = dict(line.split(": ", 1) for line in faults(table, "\n".join(lines)))
    assert [re.sub(r' ".*', "", place).replace("column ", "") for place in found] == [
        "row 2, B", "row 2, D", "row 2, E", "row 3, B", "row 3, C", "row 3, F", "row 4, A", "row 4, C",
        "row 4, D", "row 5, A", "row 5, B", "row 6, G", "row 7", "row 8", "row 9",
    ]  # fmt: skip
    assert "names row 2 too" in found['row 4, column A "name"']
    assert "does not fit in the ligament" in found['row 6, column G "crack.initial (mm)"']


def test_like_faults_share_a_line_and_a_heading_that_is_no_key_gets_advice(table):
    rows = "".join(f"P{row},2,90,x,y,3\n" for row in range(50))
    thick, remarks, other, unit = faults(table, f"name,thickness (mm),loading.max,Remarks,predict.p.n,\n{rows}")[
        :4
    ]
    assert thick.startswith('row 1, column B "thickness (mm)": unknown key; did you mean geometry.thickness?')
    assert "cases.labels" in remarks and "one of: paris" in other
    assert unit.startswith('rows 2–51, column C "loading.max": the unit is missing')


def test_a_fault_of_a_whole_table_is_traced_to_its_cell(tmp_path):
    init(tmp_path / "study.toml", "control-points")
    (tmp_path / "bad.csv").write_text("max (ksi),min (ksi),cycles\n1,2,3\n")
    head = "name,geometry.thickness (in),geometry.edge_distance (in),material.alloy,loading.file,zone"
    (tmp_path / "points.xlsx").write_text(f"{head}\nA,0.2,0.1,,,\nB,thin,,7076,,\nC,thin,,,bad.csv,\n")
    found = [line.split(' "')[0] for line in faults(load_study, tmp_path / "study.toml")]
    assert found == ["row 2, column C", "rows 3–4, column B", "row 3, column D", "row 4, column E"]


def test_a_refused_cell_brings_no_false_fault_in_another(table):
    (line,) = faults(table, "name,geometry.width (mm),crack.initial (mm),crack.final (mm)\nA,wide,60,70\n")
    assert line.startswith("row 2, column B")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('name,loading.max (MPa)\nA,"1,250"', "it may be 1250 or 1.2500"),
        ("name;loading.max (MPa)\nA;1.250", "it may be 1250 or 1.2500"),
        ("name,loading.R,Loading.R\nA,0,0", "an earlier column gives loading.R too"),
        ("name,geometry.width (mm),geometry.half_width (mm)\nA,80,40", "say the same thing"),
        ("point,loading.R\nA,0", 'no column is headed "name"'),
        ("name,loading.R,\nA,0,0.5", "column C: it has no heading"),
        ("name,loading.R (mm)\nA,0", "not a unit that converts to a plain number"),
        ("name,loading.R\n\x1b[2JA,0", "cannot be printed"),
        ("name,loading.R\n", "no rows follow"),
        ("a,b\n1,2", "no row of headings"),
    ],
)
def test_what_could_be_misread_is_refused(table, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        table(text)


def test_a_hash_in_a_name_cuts_no_cell_and_a_row_that_is_commented_out_is_noted(table):
    study = table("name,loading.R\nRib 4 #3a,0.1\n#12,0.2\n#A,0.3\nD,\n")
    assert [(row["name"], row.get("loading.R")) for row in study.cases] == [
        ("Rib 4 #3a", 0.1), ("#12", 0.2), ("D", None),
    ]  # fmt: skip
    assert [note.split("those are ")[1] for note in study.points.notes()] == ["row 4.", "D."]


def test_own_headings_and_labels(table):
    more = 'labels = ["Zone"]\ncolumns = { name = "Point", geometry.thickness = "t" }'
    study = table("Point,zone,t (in)\nA,wing,0.1\n", more)
    assert study.cases == ({"name": "A", "geometry.thickness": "0.1 in"},)
    assert list(study.labels["Zone"]) == ["wing"]
    with pytest.raises(InputError, match='no column is headed "t"'):
        table("Point,zone,loading.R\nA,wing,0.1\n", more)
    with pytest.raises(InputError, match=r'cases\.label: unknown key; did you mean "labels"'):
        table("", 'label = ["a"]')


def test_a_rows_files_are_found_beside_the_table(table, tmp_path):
    text = 'name,loading,loading.file\nA,"{ kind = ""blocks"" }",loads\\a.csv\n'
    (line,) = faults(table, text, name="data/points.csv")
    assert line.startswith(f'row 2, column C "loading.file": there is no file {tmp_path}/data/loads/a.csv')
    (tmp_path / "data/loads").mkdir()
    (tmp_path / "data/loads/a.csv").write_text("max (MPa),min (MPa),cycles\n77,0,5\n")
    assert list(table(text, name="data/points.csv").variant(0).case().program().maxima) == [77]


def test_a_workbook_is_read_as_it_is_shown(book):
    def change(sheet):
        sheet.merge_cells("A1:D1")
        sheet.merge_cells("B3:B5")
        sheet["D3"].number_format = "0%"
        sheet.row_dimensions[4].hidden = sheet.column_dimensions["C"].hidden = True

    rows = [["Wing"], HEAD.split(","), [1, 1.125, "=45*2", 0.1], ["B", None, "80,5"], ["C"]]
    study = book(rows, change, stored=b"<v>90</v>")
    assert study.cases == (
        {"name": "1", "geometry.thickness": "1.125 mm", "loading.max": "90 MPa", "loading.R": 0.1},
        {"name": "B", "geometry.thickness": "1.125 mm", "loading.max": "80.5 MPa"},
        {"name": "C", "geometry.thickness": "1.125 mm"},
    )
    (note,) = study.points.notes()
    assert note.endswith('those are row 4; column C "loading.max (MPa)".')


@pytest.mark.parametrize("stored", [None, b"<v>0</v>"])
def test_a_formula_that_was_never_worked_out_is_neither_empty_nor_zero(book, stored):
    (line,) = faults(book, [HEAD.split(","), ["A", 2, 90, "=1/10"], ["B", 2, 90, 0]], stored=stored)
    assert line.startswith('row 2, column D "loading.R": it is a formula with no stored value')


def test_a_cell_merged_across_columns_is_refused_and_two_tables_need_a_choice(book):
    rows = [HEAD.split(","), ["Upper skin"], ["A", 2, 90, 0]]
    (line,) = faults(book, rows, lambda sheet: sheet.merge_cells("A2:D2"))
    assert line.startswith('row 2, column A "name": it is merged across columns')
    with pytest.raises(InputError, match='add sheet = "Sheet"'):
        book(rows, lambda sheet: sheet.parent.copy_worksheet(sheet))
    assert book(rows, lambda sheet: sheet.parent.copy_worksheet(sheet), 'sheet = "sheet copy"').count == 2


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.text('ab #/,;"=<é', max_size=6), st.none() | st.integers(1, 9999)), min_size=1, max_size=4
    ),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), (",", ",")]),
)
def test_whatever_a_spreadsheet_writes_comes_back(tmp_path_factory, rows, marks):
    path = tmp_path_factory.mktemp("table") / "points.csv"
    rows = [(f"P{place}{name}.", count and count / 100) for place, (name, count) in enumerate(rows)]
    with path.open("w", encoding="utf-8", newline="") as handle:
        cells = [(name, str(value or "").replace(".", marks[1]), 1) for name, value in rows]
        csv.writer(handle, delimiter=marks[0]).writerows([("name", "predict.*.law.factor", "format"), *cells])
    study = Study(case="open-hole", cases=path)
    assert [(row["name"], row.get("predict.*.law.factor")) for row in study.cases] == rows


def test_the_templates_rows_are_the_cases_that_one_would_type(tmp_path):
    init(tmp_path / "job.toml", "control-points")
    study = load_study(tmp_path / "job.toml")
    assert study.count == 200 and all(row["name"].startswith("example") for row in study.cases)
    row = next(index for index, row in enumerate(study.cases) if "material.alloy" in row)
    assert study.case.crack.continuing and len({tuple(row.values())[1:4] for row in study.cases}) == 12
    assert study.variant(row).case() == load_case(tmp_path / "hole.toml", study.cases[row])
    with pytest.raises(InputError, match=r"hole\.toml: that name is taken"):
        init(tmp_path / "other.toml", "control-points")
    assert not (tmp_path / "other.toml").exists()
