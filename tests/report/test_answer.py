"""The first screen: which life leads, and how its notes are shown."""

import html
import re
from copy import copy
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake import run
from crackwake.cli.console import show_answer
from crackwake.growth.tolerance import Span
from crackwake.notes import assumed, caution, unsafe
from crackwake.report.answer import _rounded_down, headline
from crackwake.report.page import warnings_section, write_page
from crackwake.shown_units import Display, mm, showing

LAW = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
CASE = {
    "geometry": {"kind": "centre-crack", "width": "2000 mm", "thickness": "2 mm"},
    "crack": {"initial": "5 mm", "final": "20 mm"},
    "material": {"yield_stress": "400 MPa", "toughness": "40 MPa√m"},
    "loading": {"max": "100 MPa", "R": 0},
    "predict": [
        {"name": "slow", "method": "analytic", "law": LAW},
        {"name": "fast", "method": "analytic", "law": LAW | {"C": 2e-10}},
    ],
}
NOTES = [
    assumed("given", "It is given."),
    caution("doubt", "It is in doubt."),
    *(unsafe("far", "It goes past {a:.3g}.", a=mm(25.4)).about(name) for name in ("slow", "6 mm")),
]


@pytest.fixture(scope="module")
def result():
    return run(CASE)


def changed(result, warnings=(), **lives):
    other = copy(result)
    other.predictions = {name: replace(result.predictions[name], **keys) for name, keys in lives.items()}
    other.warnings = list(warnings)
    return headline(other)


def test_the_shortest_life_leads_wherever_it_stands(result):
    # Paris's closed form gives 12,699 cycles, and the finite width takes a few.
    assert headline(result) == (
        'Plan on 12,600 cycles to a crack of 20 mm, before any safety factor: "fast" is the shortest of the 2 '
        "predictions."
    )


def test_a_limit_stress_that_the_part_cannot_carry_so_long_shortens_the_plan():
    # The toughness gives 12.7 mm at 200 MPa, and Paris's closed form 9,480 cycles to it.
    assert headline(run(CASE | {"limit_stress": "200 MPa"})).startswith(
        "Plan on 9,400 cycles to the critical crack of 12.7 mm"
    )


def test_an_arrest_is_no_life_and_near_one_the_plan_is_for_less_residual_stress(result):
    stops = {"end": "arrest", "cycles": 10}
    assert changed(result, slow={}, fast=stops).startswith("Plan on 25,000 cycles")
    assert changed(result, slow=stops, fast=stops).startswith("There is no life to plan on")
    for keys in (stops, {}):
        near = keys | {"residual_sensitivity": {"0.9": 3456, "1.1": None}}
        assert changed(result, slow=near, fast={}).startswith("Plan on 3,400 cycles at 0.9 of the residual")


def test_the_headline_says_what_makes_its_life_doubtful(result):
    assert "where the count was stopped" in changed(result, slow={}, fast={"end": "limit"})
    assert "not finished may be shorter" in changed(result, slow={})
    assert "no prediction was finished" in changed(result)
    assert "too long" not in changed(result, NOTES, slow={}, fast={})
    for names in ([], ["fast"]):
        assert "too long" in changed(result, [NOTES[-1].about(*names)], slow={}, fast={})


@given(st.integers(0, 10**12))
def test_a_life_is_never_rounded_up_and_has_three_figures_at_most(cycles):
    digits = _rounded_down(Span(cycles)).split()[0].replace(",", "")
    assert 0.95 * cycles <= int(digits) <= cycles and len(digits.rstrip("0")) <= 3


def test_the_terminal_and_the_page_show_each_note_once_and_the_unsafe_first(tmp_path, capsys):
    with showing(Display("in, ksi")):
        show_answer([["life"]], NOTES, tmp_path)
        write_page(tmp_path / "page.html", "", [warnings_section(NOTES)])
    assert capsys.readouterr().err.strip().splitlines() == [
        "warning: the life may be too long",
        "  - slow, 6 mm: It goes past 1 in. [far]",
        "",
        "warning: use with caution",
        "  - It is in doubt. [doubt]",
    ]
    page = (tmp_path / "page.html").read_text("utf-8").partition("</h2>")[2]
    assert " ".join(html.unescape(re.sub("<.*?>", " ", page)).split()) == (
        "The life may be too long slow, 6 mm: It goes past 1 in. far Caution It is in doubt. doubt "
        "It is given. given"
    )
