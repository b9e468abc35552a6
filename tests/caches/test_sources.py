import importlib

from crackwake.caches.sources import module_sources
from crackwake.fe import elastic


def test_every_form_of_import_is_followed_without_importing(tmp_path, monkeypatch):
    files = {
        "__init__": "",
        "first": "import os\nfrom sample import (a,\n b as c)\ndef later():\n    from .deep import thing",
        "a": "import sample.d",
        "b": "",
        "d": "",
        "deep/__init__": "from ..e import thing\nraise SystemExit",
        "e": "",
        "unused": "",
    }
    (tmp_path / "sample/deep").mkdir(parents=True)
    for name, text in files.items():
        (tmp_path / f"sample/{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("sample.first")
    assert {name.removeprefix("sample.") for name in module_sources("sample.first")} == {
        "sample", "first", "a", "b", "d", "deep", "e",
    }  # fmt: skip


def test_weight_functions_depend_on_the_mesher_and_the_fit_but_on_no_rate_law():
    names = {name.rpartition(".")[2] for name in module_sources(elastic.__name__)}
    assert names >= {"plate", "band", "specimen", "weight"} and not names & {"laws", "paris", "schema"}
