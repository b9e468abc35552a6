"""The notes and the advice of the laws, the materials and the loads: their levels, their units, their silence."""

import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake import load_case, run
from crackwake.cases.sections.material import Material
from crackwake.errors import InputError
from crackwake.files import toml_value
from crackwake.growth.interaction.strip_yield import updates
from crackwake.growth.interaction.strip_yield.model import StripYield
from crackwake.growth.laws import ROOT_METRE, Nasgro, Paris, RateTable
from crackwake.growth.laws.nasgro import FITS
from crackwake.materials.toughness import Toughness
from crackwake.notes import merged
from crackwake.shown_units import Display, showing

INCHES = Display("in, ksi")
KEYS = {"C": 1e-10, "n": 3, "units": "m, MPa", "data_dK": (5, 20)}


def levels(notes):
    return [note.level for note in notes]


@pytest.mark.parametrize(
    ("k", "keys", "expected"),
    [(10, {}, []), (4, {}, ["caution"]), (4, {"threshold": 90.0}, ["unsafe"]), (25, {}, ["unsafe"])],
)
def test_only_a_straight_line_under_the_data_errs_on_the_safe_side(k, keys, expected):
    assert levels(Paris(**KEYS, **keys).warnings(np.array([k * ROOT_METRE]))) == expected


@pytest.mark.parametrize(
    ("lowest", "used", "expected"), [(0.1, 0.0, "caution"), (0.0, -1.0, "unsafe"), (0.1, 0.7, "unsafe")]
)
def test_a_curve_at_a_higher_ratio_stands_in_safely(lowest, used, expected):
    curves = [{"R": R, "dK": (5, 20), "rate": (1e-8, 1e-6)} for R in (lowest, 0.5)]
    assert levels(RateTable(curves=curves, units="m, MPa").ratio_warnings(np.array([used]))) == [expected]


def test_lives_that_leave_the_data_share_one_note_in_either_units():
    law = Paris(**KEYS)
    (note,) = merged(law.warnings(ROOT_METRE * np.array([k, 3.0 * k]))[0].about(f"p{k}") for k in (8, 11))
    assert note.predictions == ("p8", "p11") and "uses 8 to 33 MPa√m" in note
    assert "span 4.55 to 18.2 ksi√in" in INCHES.text(note)


@pytest.mark.parametrize(("small_cycles", "tells"), [(0.5, False), (1.0, True)])
def test_cycles_under_the_data_tell_only_if_they_could_give_a_hundredth_of_the_growth(small_cycles, tells):
    # At the data's lower end each would give (5 / 20)^3 = 1 / 64 of the growth of the large cycle.
    k = ROOT_METRE * np.array([[1.0], [20.0], [40.0]])
    found = Paris(**KEYS).telling(k, np.zeros_like(k), np.array([small_cycles, 1.0, 1e-9]))
    assert found.ravel().tolist() == [tells, True, True]


def test_the_nasgro_materials_keep_their_released_constants():
    assert FITS == {
        "2024-T3 sheet": (8e-9, 3.2, 0.25, 1.0, 1.22, 1.21, 0.1, 74.3),
        "7075-T651 plate": (3e-8, 2.8, 0.5, 1.0, 0.70, 1.30, 0.1, 49.9),
    }


@pytest.mark.parametrize(("made", "shown"), [(INCHES, Display()), (Display(), INCHES)])
def test_kept_text_follows_the_reader_and_not_the_display_in_which_it_was_made(made, shown):
    with showing(made):
        material = Material.model_validate({"alloy": "2014-T6 sheet"}).at_thickness(6.0)
        notes = [*material.assumptions, *material.reading_warnings, *Material(name="2024-T3 sheet L").assumptions]
        notes.append(Nasgro(material="2024-T3 sheet").at_thickness(6.0).source)
    assert levels(notes) == ["assumption", "assumption", "unsafe", "assumption", "assumption"]
    assert all(("MPa" in shown.text(note)) != shown.converts for note in notes)


@pytest.mark.parametrize(
    ("plane_strain", "thickness", "expected"),
    [(1000.0, 2.0, []), (1000.0, 9.0, ["caution"]), (None, 9.0, ["unsafe"])],
)
def test_only_the_plane_strain_toughness_stands_in_safely(plane_strain, thickness, expected):
    toughness = Toughness(source="made up", KIc=plane_strain, Kc=((2.0, 2000.0),))
    assert levels(toughness.notes("x", thickness)) == expected


def test_what_a_case_replaces_wholly_is_not_assumed():
    own = {"youngs_modulus": 7e4, "yield_stress": 300.0, "ramberg_osgood_exponent": 10}
    assert Material(name="7075-T6", poisson=0.3, **own).assumptions == []
    assert [note.code for note in Material(name="7075-T6", **own).assumptions] == ["curve-named"]
    assert Material(alloy="6061-T6 sheet", toughness=2000.0, **own).assumptions == []
    assert [note.code for note in Material(alloy="6061-T6 sheet").assumptions] == ["curve-none", "toughness-none"]


@pytest.mark.parametrize(("stress", "expected"), [(0, []), (-500, ["caution"]), (500, ["unsafe"])])
def test_relaxed_tension_may_lengthen_a_life(stress, expected):
    state = np.zeros(updates.BARS)
    state[updates.RELAXED] = stress
    assert levels(StripYield(alpha=1).warnings(state)) == expected


@pytest.mark.parametrize(
    ("key", "value", "advice"),
    [
        ("loading.max", 25, '"25 ksi"'),
        ("crack.initial", "2", '"2.5 in"'),
        ("material.toughness", 30, '"30 ksi√in"'),
        ("material.youngs_modulus", "10 ksi", '"10400 ksi"'),
    ],
)
def test_advice_names_the_units_that_the_case_asks_for(key, value, advice):
    with pytest.raises(InputError, match=advice):
        load_case("larue-a2-30", {"output.units": "in, ksi", key: value})


@given(
    st.recursive(
        st.text() | st.integers() | st.floats(allow_nan=False) | st.booleans(),
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
        max_leaves=8,
    )
)
def test_a_written_value_loads_the_same(value):
    assert tomllib.loads(f"v = {toml_value(value)}") == {"v": value}


def test_a_written_table_takes_one_line():
    assert (
        toml_value([{"a": [1, 2], "b": "x"}, {"a": []}]) == '[\n    { a = [1, 2], b = "x" },\n    { a = [] },\n]'
    )


@pytest.mark.parametrize("integration", ["adaptive", "cycle"])
@pytest.mark.parametrize(("top", "warns"), [(50, False), (30, True)])
def test_a_life_warns_of_ranges_over_the_data_only_if_it_spends_a_hundredth_there(integration, top, warns):
    # With n = 4 the cycles left go as 1 / dK^2 - 1 / 56^2: 0.2% of the life past 50, and 2.6% past 30.
    law = {"kind": "paris", "C": 1e-12, "n": 4, "units": "m, MPa", "data_dK": [5, top]}
    case = {
        "geometry": {"kind": "centre-crack", "k_solution": "infinite"},
        "crack": {"initial": "1 mm", "final": "100 mm"},
        "loading": {"max": "100 MPa", "R": 0},
        "predict": [{"name": "p", "method": "analytic", "law": law, "integration": integration}],
    }
    assert ("law-beyond-data" in [note.code for note in run(case).notes]) == warns
