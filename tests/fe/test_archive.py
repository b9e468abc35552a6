import numpy as np

from crackwake.fe import archive
from crackwake.fe.result import FeResult
from crackwake.meshing.mesh import Mesh
from crackwake.notes import assumed, unsafe
from crackwake.shown_units import Display, Text, mm


def test_notes_come_back_whole_and_an_archive_of_plain_text_opens(tmp_path):
    result = FeResult(Mesh(np.zeros((4, 2)), np.arange(4)[None], {}, {}), failure=Text("at {a}", a=mm(50.8)))
    result.warnings, result.assumptions = [unsafe("far", "Past {a}.", a=mm(25.4))], [assumed("flat", "Flat.")]
    archive.save(path := tmp_path / "run.npz", result)
    back, _ = archive.load(path)
    assert [(note.code, note.level) for note in back.warnings + back.assumptions] == [
        ("far", "unsafe"),
        ("flat", "assumption"),
    ]
    assert [Display("in, ksi").text(text) for text in (*back.warnings, back.failure)] == ["Past 1 in.", "at 2 in"]

    archive.write_archive(path, 1, {"result": archive.read_archive(path, 1)["result"], "restart": None})
    old, _ = archive.load(path)
    assert (old.warnings, old.failure, old.assumptions[0].level) == (
        ["Past 25.4 mm."],
        "at 50.8 mm",
        "assumption",
    )
