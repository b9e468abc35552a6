import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake import InputError, change_case, load_case
from crackwake.files import write_csv
from crackwake.shown_units import (
    _IN_INCHES,
    Display,
    Quantity,
    Text,
    current,
    intensity,
    joined,
    mm,
    mpa,
    showing,
    system_named,
)
from crackwake.units import factor, parse_quantity

INCHES = Display("in, ksi")


@pytest.mark.parametrize("unit", sorted(_IN_INCHES.keys() - {"mm/flight"}))
def test_each_factor_is_that_of_the_reader_of_units(unit):
    assert INCHES.factor(unit) == pytest.approx(factor(unit, INCHES.unit(unit)), rel=1e-12)


@pytest.mark.parametrize(
    ("quantity", "spec", "ours", "shown"),
    [
        (mm(12.7), ".4g", "12.7 mm", "0.5 in"),
        (mm(38.099999999999994), "", "38.1 mm", "1.5 in"),
        (mm(10), ".0f", "10 mm", "0.394 in"),
        (mpa(-137.9), ".4g", "-137.9 MPa", "-20 ksi"),
        (mpa(71016), ",.0f", "71,016 MPa", "10,300 ksi"),
        (intensity(33 * 1000**0.5), ".3g", "33 MPa√m", "30 ksi√in"),
        (Quantity(2.54e-5, "mm/cycle"), ".2e", "2.54e-05 mm/cycle", "1e-06 in/cycle"),
        (mm(2.54, 5.08), ".3g", "2.54 to 5.08 mm", "0.1 to 0.2 in"),
        (mm(0, 0), "g", "0 mm", "0 in"),
    ],
)
def test_a_quantity_in_a_sentence_is_converted_once(quantity, spec, ours, shown):
    text = Text(f"at R = 0.1 and {{value:{spec}}}.", value=quantity)
    assert text == Display().text(text) == f"at R = 0.1 and {ours}."
    assert INCHES.text(text) == INCHES.text(INCHES.text(text)) == f"at R = 0.1 and {shown}."


@pytest.mark.parametrize("words", ["2 or 3 mm", 'units = "m, MPa"', "tests/6 mm/loads.csv", "1/16 mm {a}"])
def test_the_users_own_text_is_kept(words):
    assert INCHES.text(words) == INCHES.text(Text(words)) == words
    assert INCHES.text(joined([words, mm(25.4)], ": ")) == f"{words}: 1 in"


@given(st.floats(1e-9, 1e6), st.integers(2, 8), st.sampled_from(["mm", "MPa", "MPa√m", "mm/cycle"]))
def test_conversion_loses_no_more_than_the_last_figure(value, figures, unit):
    back = parse_quantity(INCHES.text(Text(f"{{x:.{figures - 1}e}}", x=Quantity(value, unit))), unit)
    assert back == pytest.approx(value, rel=0.51 * 10.0 ** (1 - max(figures, 3)))


def test_units_are_named_as_people_write_them():
    assert {system_named(text) for text in ("in, ksi", "KSI,in", "inches", "US")} == {"in, ksi"}
    assert {system_named(text) for text in ("mm, MPa", "SI")} == {"mm, MPa"}
    for text in ("in, MPa", "in, psi", "", 3):
        with pytest.raises(InputError, match='give "in, ksi" or "mm, MPa"'):
            system_named(text)


def test_a_csv_file_gains_columns_and_keeps_its_own(tmp_path):
    columns = {"name": ["a", "b"], "a_mm": [25.4, None], "k_mpa_sqrt_m": [1.0, float("nan")]}
    with showing(INCHES):
        write_csv(tmp_path / "inches.csv", columns)
    write_csv(tmp_path / "plain.csv", columns)
    inches, plain = (
        list(csv.reader((tmp_path / f"{name}.csv").read_text().split())) for name in ("inches", "plain")
    )
    assert [row[:3] for row in inches] == plain
    assert [row[3:] for row in inches] == [["a_in", "k_ksi_sqrt_in"], ["1", "0.910047705"], ["", ""]]


def test_a_fault_in_a_case_that_asks_for_inches_is_in_inches():
    case = load_case("overloaded-hole", {"output.units": "in, ksi", "name": "6 mm hole"})
    with pytest.raises(
        InputError, match=r"^6 mm hole: crack.final: 2 in does not fit in the ligament of 1.33858 in"
    ):
        change_case(case, {"crack.final": "2 in"})
    with pytest.raises(InputError, match=r'loading.max: 25 has no unit.*"25 ksi"'):
        change_case(case, {"loading.max": 25})
    assert not current().converts
