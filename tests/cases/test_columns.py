"""Every reader names the columns that it leaves, a key chooses among them, and its advice is sound."""

import re
import tomllib

import numpy as np
import pytest
from pytest import approx

from crackwake import InputError, change_case, load_case, run

PARIS = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
LOG = "".join(f"{row},{peak},10\n" for row, peak in enumerate([160] * 5 + [60] * 35, 1))
RATES = "".join(f"{k},{1e-4 * k**3:g}\n" for k in (4, 6, 10, 15, 20, 30, 40))


@pytest.fixture
def case(tmp_path, monkeypatch):
    """A panel of 200 mm², whose keys may name data.csv."""
    monkeypatch.chdir(tmp_path)

    def make(text, law=PARIS, **tables):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        panel = {
            "geometry": {"kind": "centre-crack", "half_width": "100 mm", "thickness": "1 mm"},
            "crack": {"initial": "2 mm", "final": "20 mm"},
            "loading": {"max": "100 MPa", "R": 0},
            "predict": [{"name": "life", "method": "analytic", "law": law}],
        }
        return load_case(panel | tables)

    return make


def blocks(**keys):
    return {"kind": "blocks", "file": "data.csv", **keys}


def sequence(**keys):
    return {"kind": "sequence", "file": "data.csv", **keys}


def life(case):
    return run(case).predictions["life"].cycles


def advice(error):
    """Each table of columns that a message offers."""
    return [tomllib.loads(typed) for typed in re.findall(r"columns = \{.*?\}", str(error.value))]


@pytest.mark.parametrize("unit", ["mm/kcycle", "mm/kcycles", "m/Mcycle", "µm/cycle"])
def test_a_rate_per_thousand_cycles(case, unit):
    law = {"kind": "table", "file": "data.csv", "data_R": 0}
    assert life(case(f"dK (MPa√m),da/dN ({unit})\n{RATES}", law)) == approx(54_315, rel=1e-4)


@pytest.mark.parametrize("column", [None, "Axial Force (kN)", "axial force"])
def test_a_chosen_column_keeps_its_unit(case, column):
    text = "Time (s),Axial Force (kN),Axial Displacement (mm)\n0,2,0.01\n0.5,20,0.1\n1,2,0.01\n1.5,15,0.07\n"
    found = case(text, loading=sequence(column=column))
    assert found.program().maxima.max() == approx(100)
    result = run(found)
    assert any("Axial Displacement" in note for note in (result.assumptions if column else result.warnings))
    assert any("Time (s)" in note for note in result.assumptions)
    with pytest.raises(InputError, match="gives its own unit, kN"):
        case(text, loading=sequence(column=column, unit="MPa"))


def test_a_machines_log_of_peaks(case):
    found = case("Total Cycles,Load:Maximum (kN),Load:Minimum (kN)\n1,20,2\n2,15,2\n", loading=blocks())
    assert [*found.program().maxima, *found.program().counts] == approx([100, 75, 1, 1])


@pytest.mark.parametrize("heading", ["Cycles", "N"])
def test_row_numbers_are_not_taken_as_counts_and_each_choice_is_followed(case, heading):
    text = f"{heading},Max (MPa),Min (MPa)\n{LOG}"
    with pytest.raises(InputError, match="running total") as error:
        case(text, loading=blocks())
    total, counts = (case(text, loading=blocks(**keys)) for keys in advice(error))
    assert life(total) == life(case(text, loading=blocks(columns={"cycles": ""}))) == approx(102_242, rel=1e-4)
    assert list(counts.program().counts) == [*range(1, 41)]
    assert change_case(total, {"loading.factor": 2}).program().total == 40


def test_a_total_with_gaps_must_be_chosen(case):
    rows = "Max (MPa),Min (MPa)\n1000,90,0\n2000,100,0\n3000,80,0\n"
    with pytest.raises(InputError, match="running total") as error:
        case(f"Total cycles,{rows}", loading=blocks())
    assert case(f"Total cycles,{rows}", loading=blocks(**advice(error)[0])).program().total == 3000
    assert "running total" in case(f"Cycles,{rows}", loading=blocks()).loading.reading_warnings[0]


def test_chosen_loads_win_and_the_rest_are_named(case):
    text = "max (MPa),min (MPa),span (MPa),middle (MPa),cycles\n100,0,40,30,5\n"
    found = case(text, loading=blocks(columns={"range": "span", "mean": "middle"}))
    assert found.program().maxima == approx(50)
    assert any('not from "max (MPa)", "min (MPa)"' in note for note in run(found).assumptions)


@pytest.mark.parametrize(
    ("text", "loading", "message"),
    [
        ("load (%)\n0\n100\n20\n", sequence(unit="MPa"), "give as scale the stress at a ratio of 1"),
        ("load (mPa)\n0\n100\n20\n", sequence(scale="1 MPa"), "no unit of stress or force"),
        ("t,Bridge (V)\n0,0\n1,9\n2,2\n", sequence(), 'name yours with column = "HEADING"'),
        ("t,Bridge (V)\n0,0\n1,9\n2,2\n", sequence(column="Brige"), "did you mean"),
        ("t,Bridge (V)\n0,0\n1,9\n2,2\n", sequence(column="Bridge"), 'the stress that 1 "V" stands for'),
        ("max (MPa),min (MPa),cycles (%)\n9,0,50\n", blocks(), "kcycles"),
        ("max (MPa),min (MPa),cycles\n9,0,50\n", blocks(columns={"top": "max"}), "name one of: max, min"),
        ("max (MPa),min (MPa),cycles\n9,0,50\n", blocks(columns="max"), "its heading in quotes"),
        ("", {"kind": "blocks", "blocks": [{"max": "9 MPa", "min": "0 MPa", "R": 0}]}, "R may replace"),
        ("", {"kind": "blocks", "blocks": [{"max": "-9 MPa", "R": 0.5}]}, "in tension"),
    ],
)
def test_what_is_refused(case, text, loading, message):
    with pytest.raises(InputError, match=message):
        case(text, loading=loading)


def test_a_block_takes_a_ratio(case):
    listed = [{"max": "150 MPa", "R": 0.5, "cycles": 20}, {"max_force": "20 kN", "R": -1}]
    assert case("", loading={"kind": "blocks", "blocks": listed}).program().minima == approx([75, -100])


def test_a_flight_chooses_its_column(case):
    flights = [{"sequence": "data.csv", "column": "wing"}]
    found = case("wing (MPa),tail (MPa)\n0,0\n90,9\n0,0\n", loading={"kind": "mission", "flights": flights})
    assert found.program().maxima == approx(90)


@pytest.mark.parametrize(
    ("text", "tables"),
    [
        ("max (MPa),min (MPa),cycles,{}\n100,0,5,{}\n", {"loading": blocks()}),
        ("stress (MPa),{}\n0,{}\n100,\n5,\n", {"loading": sequence()}),
        ("dK (MPa√m),rate (m/cycle),{}\n4,1e-8,{}\n40,1e-5,\n",
         {"law": {"kind": "table", "file": "data.csv", "data_R": 0}}),
        ("cycles,a (mm),{}\n0,2,{}\n9000,3,\n", {"measured": [{"file": "data.csv"}]}),
        ("strain,stress (MPa),{}\n0.005,350,{}\n0.04,420,\n", {"material": {"curve_file": "data.csv"}}),
    ],
)  # fmt: skip
@pytest.mark.parametrize(("heading", "cell"), [("Odd", "7"), ("Odd", "yes"), ("Time", "7")])
def test_every_reader_names_a_column_that_it_leaves(case, text, tables, heading, cell):
    result = run(case(text.format(heading, cell), **tables))
    notes = result.warnings + result.assumptions * (heading == "Time")
    assert any(f'"{heading}"' in note for note in notes)


def test_a_law_is_not_guessed_from_two_ranges(case):
    text = "dK applied (MPa√m),dK effective (MPa√m),da/dN (m/cycle)\n4,2,1e-8\n40,20,1e-5\n"
    law = {"kind": "table", "file": "data.csv"}
    with pytest.raises(InputError, match=r'choose one with columns = . dK = "HEADING"'):
        case(text, law)
    chosen = case(text, law | {"columns": {"dK": "dK effective"}}).predict[0].law
    assert chosen.basis == "effective" and chosen.data_span == approx(np.array([2, 20]) * 1000**0.5)


def test_two_readings_of_a_rate_file_are_one_law(case):
    text, law = f"dK (MPa√m),da/dN (mm/kcycle)\n{RATES}", {"kind": "table", "file": "data.csv"}
    assert case(text, law).predict[0].law == case(text, law).predict[0].law


def test_one_of_two_stresses_of_a_tensile_test(case):
    text = "strain,Engineering stress (MPa),True stress (MPa)\n0.005,350,352\n0.04,420,437\n"
    with pytest.raises(InputError, match="choose one with"):
        case(text, material={"curve_file": "data.csv"})
    material = {"curve_file": "data.csv", "poisson": 0.3, "columns": {"stress": "True stress"}}
    assert case(text, material=material).material.plasticity().flow_curve[-1][1] == approx(437)


def test_measured_lengths_by_choice_less_the_invalid(case):
    text = "cycles,Optical (mm),2a (mm),Valid\n0,2,4,1\n50,n/a,n/a,0\n90,3,6,1\n"
    found = case(text, measured=[{"file": "data.csv", "columns": {"a": "Optical"}}]).measured[0]
    assert [list(a) for _, a in found.curves.values()] == [[2, 3]]
    assert [note.code for note in found.reading_warnings] == ["rows-invalid", "columns-unused"]
    with pytest.raises(InputError, match="tip to tip"):
        case(text, measured=[{"file": "data.csv", "columns": {"a": "2a"}}])
