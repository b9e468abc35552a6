import csv
import errno
import math
from contextlib import nullcontext
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake import InputError
from crackwake.caches.folders import passing_folder, usable_cache_folder
from crackwake.files import write_atomically, write_csv, write_text
from crackwake.parallel.locks import claim


def read(path, delimiter=","):
    with path.open(newline="", encoding="utf-8") as handle:
        return list(csv.reader(handle, delimiter=delimiter))


def test_formulas_become_text_and_numbers_stay_numbers(tmp_path):
    cells = ["=1+1", "@SUM(A1)", " +cmd", "-50 MPa", "-1.5e3", -2, -0.25, math.nan, None, "a-b"]
    write_csv(tmp_path / "a.csv", {"=name": cells, "other": range(len(cells))})
    assert [row[0] for row in read(tmp_path / "a.csv")] == [
        "'=name", "'=1+1", "'@SUM(A1)", "' +cmd", "'-50 MPa", "-1.5e3", "-2", "-0.25", "", "", "a-b",
    ]  # fmt: skip


@given(text=st.text('=+-@;,\t\r\n "x'), delimiter=st.sampled_from(",;\t"))
def test_no_separator_turns_text_into_a_formula(tmp_path_factory, text, delimiter):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    write_csv(path, {"first": ["x"], "second": [text]})
    assert not any(cell.strip().startswith(tuple("=+-@")) for row in read(path, delimiter) for cell in row)


def test_a_failed_write_leaves_the_earlier_file(tmp_path):
    (path := tmp_path / "a.json").write_text("earlier")
    with pytest.raises(ZeroDivisionError), write_atomically(path) as temporary:
        temporary.write_text("half")
        raise ZeroDivisionError
    assert [item.read_text() for item in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(("refusals", "kept"), [(1, "later"), (99, "earlier")])
def test_a_file_that_windows_holds_open_is_tried_again_and_then_named(tmp_path, monkeypatch, refusals, kept):
    (path := tmp_path / "a.csv").write_text("earlier")
    attempts, replace = iter(range(99)), Path.replace

    def held(self, target):
        if next(attempts) < refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(self, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr("time.sleep", lambda _: None)
    with pytest.raises(OSError, match=r"a\.csv.*close any program") if kept == "earlier" else nullcontext():
        write_text(path, "later")
    assert [item.read_text() for item in tmp_path.iterdir()] == [kept]


def test_a_file_system_without_locks_is_named(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    with pytest.raises(InputError, match="gives no locks"), claim(tmp_path):
        pass


def test_a_cache_that_cannot_be_written_gives_way_to_a_passing_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CRACKWAKE_CACHE", str(tmp_path))
    (tmp_path / "blocked").touch()
    assert usable_cache_folder("forms") == tmp_path / "forms"
    assert usable_cache_folder("blocked") == passing_folder() / "blocked"


def test_a_claim_keeps_others_out_and_clears_only_half_files(tmp_path):
    for name in (".k.0123456789ab.csv", ".notes.csv"):
        (tmp_path / name).touch()
    with claim(tmp_path), pytest.raises(InputError, match="another run is writing"), claim(tmp_path):
        pass
    with claim(tmp_path):
        assert {path.name for path in tmp_path.iterdir()} == {".lock", ".notes.csv"}
