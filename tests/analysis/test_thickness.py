"""The warnings on a state of stress that errs on the unsafe side."""

import json

import pytest

from crackwake import load_case, run
from crackwake.analysis.result import Result
from crackwake.analysis.thickness import thickness_warnings
from crackwake.fe.result import FeResult

COARSE = {"fe.element_size": "0.2 mm", "fe.grading": 0.5, "fe.increments": 2, "fe.estimate_error": False}


def reported(case, folder):
    """The result's warnings, once the record and the report are seen to hold each."""
    warnings = thickness_warnings(result := run(case, folder))
    assert set(warnings) <= set(result.warnings)
    assert set(warnings) <= set(json.loads((folder / "result.json").read_text(encoding="utf-8"))["warnings"])
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(note.text.split(".")[0] in page for note in warnings)
    return result, " ".join(warnings)


def test_plane_stress_warns_of_an_overload_whose_zone_is_small_beside_the_thickness(tmp_path):
    keys = COARSE | {"crack": {"initial": "11.6 mm", "final": "12.8 mm"}, "geometry.thickness": "10 mm"}
    result, text = reported(load_case("study-overload", keys), tmp_path)
    # (K / yield)^2 / pi, with K = 180 sqrt(12.2 pi)
    assert "crack of 12.2 mm it has a plastic zone of about 2.5 mm, in a plate 10 mm thick" in text

    def warns(changes, code="overload-not-plane-stress"):
        other = Result(load_case("study-overload", keys | changes), result.fe, result.predictions)
        return code in [note.code for note in thickness_warnings(other)]

    assert warns({"loading.events": [{"at": "12.2 mm", "max": "90 MPa", "lasting": True}]})
    assert not warns({"loading.events": [{"at": "12.2 mm", "max": "180 MPa", "lasting": True}]})
    assert not warns({"loading.events": []})
    assert not warns({"geometry.thickness": "0.5 mm"})
    assert not warns({"fe.state": "plate"})
    assert warns({"fe.state": "plate"}, "no-bauschinger")
    assert not warns({"loading.events": []}, "no-bauschinger")
    assert not warns({"material.ultimate_stress": "480 MPa"}, "no-bauschinger")


def test_a_plate_warns_of_an_evenly_pushed_bore(tmp_path):
    keys = COARSE | {"fe.state": "plate", "crack.final": "1 mm"}
    assert "may be far too long" in reported(load_case("study-expanded-hole", keys), tmp_path)[1]


@pytest.mark.parametrize(
    "keys",
    [{"fe.state": "plane-strain"}, {"material.hardening": "masing"}],
)
def test_so_do_plane_strain_and_back_stresses(keys):
    [note] = thickness_warnings(Result(load_case("study-expanded-hole", keys), FeResult(None)))
    assert (note.code, note.level) == ("expansion-model", "unsafe")


@pytest.mark.parametrize(("name", "state"), [("expanded", "plane-stress"), ("overloaded", "plate")])
def test_other_holes_do_not(name, state):
    assert not thickness_warnings(Result(load_case(f"study-{name}-hole", {"fe.state": state}), FeResult(None)))
