import json
import sqlite3
from contextlib import closing

import pytest

from crackwake import run_study
from crackwake.caches import methods
from crackwake.notes import assumed, unsafe
from crackwake.shown_units import Display, mm
from crackwake.studies.batch import ledger
from crackwake.studies.batch.study import load_study


def as_the_first_release_wrote_it(folder, _monkeypatch):
    with closing(sqlite3.connect(folder / "batch.sqlite")) as database, database:
        database.execute("UPDATE cases SET fingerprint = substr(fingerprint, 1, 40)")
        place, fingerprint = database.execute("SELECT place, fingerprint FROM cases").fetchone()
    with ledger.open_ledger(folder) as opened:
        assert opened.get(place, fingerprint).lives["paris"]["cycles"] > 0


def with_lives_corrected(_folder, monkeypatch):
    monkeypatch.setitem(methods.CORRECTIONS, 99, methods.Correction("lives"))


def with_other_fe_results_corrected(_folder, monkeypatch):
    monkeypatch.setitem(methods.CORRECTIONS, 99, methods.Correction("fe", lambda _: False))


@pytest.mark.parametrize(
    "outdate", [as_the_first_release_wrote_it, with_lives_corrected, with_other_fe_results_corrected]
)
def test_lives_of_an_older_method_are_found_again_from_the_stored_fe_result(
    study, tmp_path, monkeypatch, outdate
):
    loaded = load_study(
        study('reports = false\nset.predict.0.method = "fe-closure"\nsweep.predict.0.law.n = [3, 3.1]')
    )
    folder = tmp_path / "out"
    run_study(loaded, folder, workers=1)
    (stored,) = folder.glob("fe/*.npz")
    written = stored.stat().st_mtime_ns
    outdate(folder, monkeypatch)
    assert [run_study(loaded, folder, workers=1).reused for _ in range(2)] == [0, 2]
    assert [path.stat().st_mtime_ns for path in folder.glob("fe/*.npz")] == [written]


def test_notes_come_back_whole_and_share_their_wording(tmp_path):
    notes = [unsafe("far", "{n:,} past {a:.3g}.", n=n, a=mm(25.4 * n, 50.8 * n)).about("x") for n in (1, 2)]
    plain = assumed("plain", "No {numbers} in 3 words.")
    with ledger.open_ledger(tmp_path) as opened:
        opened.put((note, "key", ledger.Record({}, [note, "a user's text"], [plain])) for note in notes)
    with ledger.open_ledger(tmp_path) as opened:
        found = opened.get(notes[1], "key")
        assert opened._database.execute("SELECT count(*) FROM wordings").fetchone() == (2,)
    note, text = found.warnings
    assert (note.stored(), text, found.assumptions[0].stored()) == (
        notes[1].stored(),
        "a user's text",
        plain.stored(),
    )
    assert Display("in, ksi").text(note) == "x: 2 past 2 to 4 in."


def test_a_record_of_format_1_opens_with_its_text(tmp_path):
    old = {"lives": {"a": None}, "warnings": ["a: Past 5 mm."], "assumptions": ["Flat."], "failure": "It broke."}
    with closing(sqlite3.connect(tmp_path / "batch.sqlite")) as database, database:
        database.execute("PRAGMA user_version = 1")
        database.execute("CREATE TABLE cases (place TEXT PRIMARY KEY, fingerprint TEXT, record TEXT)")
        database.execute("INSERT INTO cases VALUES ('here', 'key', ?)", (json.dumps(old),))
    with ledger.open_ledger(tmp_path) as opened:
        assert old.items() <= vars(opened.get("here", "key")).items()
