import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake.notes import as_note, assumed, caution, grouped, merged, unsafe
from crackwake.shown_units import Display, Text, joined, mm, mpa, showing

INCHES = Display("in, ksi")


def reach(a, word="far"):
    where = Text("past {a:.4g}", a=mm(a))
    return unsafe("reach", "It goes {word} {where} in {n:,} cycles.", word=word, where=where, n=np.int64(1200))


def test_a_note_is_text_in_mm_wherever_it_was_made_and_shows_in_the_readers_units():
    with showing(INCHES):
        note = reach(12.7).about("fe")
        assert f"{note}" == "fe: It goes far past 0.5 in in 1,200 cycles."
    assert note == f"{note}" == "fe: It goes far past 12.7 mm in 1,200 cycles."
    assert note.text.values["where"].values["a"] == mm(12.7)
    assert json.dumps([note]) == '["fe: It goes far past 12.7 mm in 1,200 cycles."]'


def test_the_users_words_are_never_converted_or_read_as_a_template():
    note = reach(25.4, "2 or 3 mm {x}").about("6 mm {a}")
    assert INCHES.text(note) == "6 mm {a}: It goes 2 or 3 mm {x} past 1 in in 1,200 cycles."
    assert INCHES.text(joined(["{a}", "", mpa(68.95, 137.9)], ", ")) == "{a}, 10.0004 to 20.0007 ksi"


@pytest.mark.parametrize(
    "copy",
    [lambda note: pickle.loads(pickle.dumps(note)), lambda note: as_note(json.loads(json.dumps(note.stored())))],
)
def test_a_stored_note_comes_back_whole(copy):
    back = copy(reach(np.float32(12.7)).about("a", "b"))
    assert (back.code, back.level, back.predictions) == ("reach", "unsafe", ("a", "b"))
    assert INCHES.text(back) == "a, b: It goes far past 0.5 in in 1,200 cycles."


def test_like_notes_merge_with_the_range_of_their_numbers_and_the_unsafe_come_first():
    notes = [
        assumed("x", "X."),
        caution("y", "Y."),
        "plain",
        reach(3).about("a"),
        reach(2).about("b"),
        reach(2, "on"),
    ]
    assert merged(notes) == [
        "a, b: It goes far past 2–3 mm in 1,200 cycles.", "It goes on past 2 mm in 1,200 cycles.",
        "Y.", "plain", "X.",
    ]  # fmt: skip


@given(st.lists(st.integers(1, 99), min_size=1, max_size=8))
def test_a_group_keeps_every_case_and_both_extremes(lengths):
    [(note, cases)] = grouped((reach(a), place) for place, a in enumerate(lengths))
    ends = note.text.values["where"].values["a"].ends
    assert (cases, min(ends), max(ends)) == (list(range(len(lengths))), min(lengths), max(lengths))
