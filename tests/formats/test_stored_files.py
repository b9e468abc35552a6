"""Files that a release wrote must open in every later one. Add a folder for a new format; never edit one."""

import json
import shutil
from pathlib import Path

import pytest

import crackwake


@pytest.fixture(params=sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda folder: folder.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


def test_a_result_holds_its_whole_case(stored):
    recorded = json.loads((stored / "result.json").read_text(encoding="utf-8"))["case"]
    assert crackwake.Case.model_validate(recorded) == crackwake.load_case(stored / "case.toml")


def test_a_study_opens(stored):
    assert crackwake.load_study(stored / "study.toml").count == 2


def test_a_checkpoint_resumes_to_the_recorded_lives(stored):
    recorded = json.loads((stored / "result.json").read_text(encoding="utf-8"))["predictions"]
    positions = []

    def note(stage, done, _total):
        if stage == "Crack growth":
            positions.append(done)

    result = crackwake.run(crackwake.load_case(stored / "case.toml"), stored, progress=note)
    assert positions[0] == 4
    for name, life in recorded.items():
        assert result.predictions[name].cycles == pytest.approx(life["cycles"], abs=1)
