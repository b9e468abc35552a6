import csv
import errno
import math
import subprocess
import sys
from contextlib import nullcontext
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import crackwake
from crackwake import InputError
from crackwake.caches.folders import passing_folder, usable_cache_folder
from crackwake.files import remove_file, write_atomically, write_csv, write_text, written_together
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


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_run_that_fills_the_disk_names_the_file_and_leaves_the_earlier_run_whole(tmp_path):
    law = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
    first, second = ({"predict": [{"name": name, "method": "analytic", "law": law}]} for name in ("one", "two"))
    crackwake.run(crackwake.load_case("larue-7075-plain", first), tmp_path)
    earlier = contents(tmp_path)
    script = (
        f"import crackwake, resource; case = crackwake.load_case('larue-7075-plain', {second}); "
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({len(earlier['report.html']) // 2}, -1)); "
        f"crackwake.run(case, {str(tmp_path)!r})"
    )
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert f"{tmp_path / 'report.html'}: cannot be written (File too large); make room" in said
    assert contents(tmp_path) == earlier


@pytest.mark.parametrize("failing", range(6))
def test_files_written_together_are_never_mixed_whichever_step_fails(tmp_path, monkeypatch, failing):
    for name in ("a.csv", "b.html", "gone.csv"):
        write_text(tmp_path / name, "old")
    earlier, steps, replace = contents(tmp_path), count(), Path.replace

    def watched(self, target):
        assert len({text for name, text in contents(tmp_path).items() if name[0] != "."}) <= 1
        if self.parent == tmp_path and next(steps) == failing:
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(self, target)

    monkeypatch.setattr(Path, "replace", watched)
    fails = pytest.raises(OSError, match=r"/(a.csv|b.html|gone.csv): cannot be written \(No space")
    with fails if failing < 5 else nullcontext(), written_together(tmp_path):
        write_text(tmp_path / "a.csv", "new")
        remove_file(tmp_path / "gone.csv")
        write_text(tmp_path / "fe" / "checkpoint.npz", "kept")
        with written_together(tmp_path):
            write_text(tmp_path / "b.html", "new")
    assert contents(tmp_path) == (earlier if failing < 5 else {"a.csv": b"new", "b.html": b"new"})
    assert contents(tmp_path / "fe") == {"checkpoint.npz": b"kept"}


def test_a_cache_on_a_full_disk_gives_way_to_a_passing_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CRACKWAKE_CACHE", str(tmp_path))
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(total=1e9, free=0))
    assert tmp_path not in usable_cache_folder("forms").parents
