import pytest

from crackwake import InputError, units

# From the definitions of the inch, the pound and standard gravity, to seven figures.
IN_SI = {
    "m": {"inch": 0.0254, "feet": 0.3048, "mils": 2.54e-5, "thou": 2.54e-5, "µin": 2.54e-8, "Å": 1e-10,
          "millimetres": 1e-3, "MM": 1e-3, "microns": 1e-6, "nm": 1e-9, "Meters": 1},
    "N": {"lbs": 4.448222, "kips": 4448.222, "kgf": 9.80665, "daN": 10, "KN": 1e3, "MN": 1e6, "newtons": 1},
    "Pa": {"psi": 6894.757, "KSI": 6894757, "Msi": 6.894757e9, "kgf/mm2": 9806650, "hbar": 1e7, "Mpa": 1e6,
           "mpa": 1e6, "MPA": 1e6, "Nmm-2": 1e6, "Nm^-2": 1, "lbf/in²": 6894.757, "megapascals": 1e6},
    "m/cycle": {"mm/kcycle": 1e-6, "mm/kcycles": 1e-6, "mm/Mcycle": 1e-9, "in/cyc": 0.0254, "m/c": 1, "mm": 1e-3,
                "mm per cycle": 1e-3, "m cycle^-1": 1},
    "cycles": {"Mcycles": 1e6, "kcycle": 1e3, "kilocycles": 1e3, "-": 1, "count": 1},
    "": {"%": 0.01, "µε": 1e-6, "mm/m": 1e-3, "in/in": 1},
}  # fmt: skip


@pytest.mark.parametrize("target", IN_SI)
def test_the_words_of_the_field_have_their_sizes(target):
    assert {word: units.checked_factor(word, target) for word in IN_SI[target]} == pytest.approx(
        IN_SI[target], rel=1e-6, abs=0
    )


@pytest.mark.parametrize(
    ("unit", "target", "offered"),
    [("mPa", "MPa", "letter case.*MPa, GPa"), ("Mm", "mm", "letter case"), ("mN", "N", "letter case"),
     ("Nm", "mm", "letter case"), ("mPa√m", "MPa√m", "ksi√in"), ("deg", "", "%"), ("rad", "cycles", "kcycles"),
     ("%", "cycles", "kcycles"), ("mm/mm", "cycles", "kcycles"), ("kcycles", "", "%"), ("mm/cycle", "mm", "mil"),
     ("mm/s", "m/cycle", "mm/kcycle"), ("mm*cycle", "m/cycle", "in/cycle"), ("mm/rev", "m/cycle", "in/cycle"),
     ("mm %", "mm", "mil"), ("pt", "mm", "mil"), ("ton", "N", "kip"), ("kg", "N", "kgf"), ("MPa", "MPa√m", "√")],
)  # fmt: skip
def test_any_other_word_or_kind_is_refused_with_the_accepted_ones(unit, target, offered):
    with pytest.raises(InputError, match=f"is not a unit that converts.*{offered}"):
        units.checked_factor(unit, target)


@pytest.mark.parametrize(
    "typed",
    ["MPa√m", "MPA SQRT(M)", "MPa m^0.5", "MPa*m**.5", "MPa·m^(1/2)", "MPa-m1/2", "MPa.m½", "mpa_sqrt_m",
     "MN/m^3/2", "MNm-3/2", "MPam^0.5", "MN m^-1.5", "N/mm² √m", "N/(mm*mm) root m"],
)  # fmt: skip
def test_spellings_of_a_stress_intensity(typed):
    assert units.factor(typed, "MPa*mm^0.5") == pytest.approx(1000**0.5)


@pytest.mark.parametrize(
    ("typed", "target", "value"),
    [("1 ksi√in", "MPa√m", 1.098843), ('0.25"', "mm", 6.35), ("2 in.", "mm", 50.8), ("−5\xa0N/mm2", "MPa", -5),
     ("1e3µm", "mm", 1), ("3 mm per cycle", "m/cycle", 3e-3), ("20 bar", "MPa", 2), ("1 yard", "mm", 914.4)],
)  # fmt: skip
def test_quantities(typed, target, value):
    assert units.parse_quantity(typed, target) == pytest.approx(value)


@pytest.mark.parametrize(
    "typed", ["5 MPa", "5 mm2", "1 000 mm", "10³ mm", "5 mm + 3", "5 mm^9^9", "nan mm", "5 e"]
)
def test_what_is_no_length(typed):
    with pytest.raises(InputError):
        units.parse_quantity(typed, "mm")


@pytest.mark.parametrize(
    ("text", "inches"),
    [("1/16 in", 0.0625), ("1 1/2 in", 1.5), ('1-1/2"', 1.5), ("3/2in", 1.5), ("-1 1/4 in", -1.25),
     ("1½ in", 1.5), ("¼ inch", 0.25), ("11/2 in", 5.5)],
)  # fmt: skip
def test_a_length_may_be_a_fraction(text, inches):
    assert units.parse_quantity(text, "mm") == pytest.approx(25.4 * inches)


@pytest.mark.parametrize(
    "text", ["1/0 in", "1 3/2 in", "1/16", "1/2/3 in", "1.5/2 in", "1/2.5 in", "1.5½ in", "3%"]
)
def test_a_doubtful_fraction_is_refused(text):
    with pytest.raises(InputError):
        units.parse_quantity(text, "mm")
