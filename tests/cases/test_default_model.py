import pickle

import pytest
from typer.testing import CliRunner

from crackwake import Case, change_case, fit, load_case, run
from crackwake.cli import app

LAW = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa", "data_R": 0.1}
CASE = {
    "geometry": {"kind": "hole-crack", "half_width": "25 mm", "thickness": "3 mm", "hole_radius": "3 mm"},
    "crack": {"initial": "1 mm", "final": "4 mm"},
    "material": {"name": "2024-T351"},
    "loading": {"max": "100 MPa", "R": 0.1},
    "predict": [{"name": "p", "method": "fe-closure", "law": LAW}],
}
BARE = {"youngs_modulus": "70 GPa", "poisson": 0.3, "yield_stress": "400 MPa"}
EXPANDED = {"residual": [{"kind": "cold-expansion", "start_radius": "2.9 mm", "interference": "0.2 mm"}]}
PLATE, OLDER = ("plate", True, 6), ("plane-stress", None, 10)


def model(case):
    problem = case.problem()
    return problem.settings.state, problem.material.masing, problem.settings.elements_per_zone


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, PLATE),
        ({"fe.state": "auto"}, PLATE),
        ({"material": {"alloy": "2024-T351 plate"}}, PLATE),
        ({"material": BARE | {"ultimate_stress": "480 MPa"}}, PLATE),
        ({"material.hardening": "masing"}, PLATE),
        ({"loading.events": [{"at": "3 mm", "max": "150 MPa"}]}, ("plate", True, 8)),
        ({"fe.elements_per_zone": 5}, ("plate", True, 5)),
        ({"geometry": {"kind": "centre-crack", "half_width": "25 mm"}}, ("plane-stress", True, 10)),
        ({"fe.state": "plane-stress"}, OLDER),
        ({"fe.state": "plate"}, ("plate", None, 10)),
        ({"material.hardening": "chaboche"}, OLDER),
        ({"material": BARE}, OLDER),
        (EXPANDED, OLDER),
        ({"predict.0.method": "analytic", "residual": [{"kind": "overload", "stress": "200 MPa"}]}, OLDER),
    ],
)
def test_the_default_follows_the_case_however_that_was_reached(changes, expected):
    assert model(load_case(CASE, changes)) == expected
    assert model(change_case(pickle.loads(pickle.dumps(load_case(CASE))), changes)) == expected


def test_a_case_that_gains_fe_closure_gains_the_default_and_its_record_names_it():
    case = change_case(load_case(CASE, {"predict.0.method": "analytic"}), {"predict.0.method": "fe-closure"})
    recorded = case.model_dump(mode="json", exclude_none=True)
    assert (recorded["fe"]["state"], recorded["material"]["hardening"]) == ("plate", "masing")
    assert Case.model_validate(recorded) == case == load_case(CASE)


def test_strip_yield_gives_a_compact_specimen_its_own_life_back_once_it_knows_the_specimen():
    compact = {
        "geometry": {"kind": "compact", "width": "40 mm", "thickness": "2.5 mm"},
        "crack": {"initial": "11 mm", "final": "16 mm"},
        "loading": {"max_force": "2 kN", "R": 0.1},
        "predict.0.method": "analytic",
    }
    strip = compact | {"predict.0.interaction": {"kind": "strip-yield", "alpha": 1}}
    own, plate, told = (
        run(load_case(CASE, changes)).predictions["p"]
        for changes in (compact, strip, strip | {"predict.0.law.data_specimen": "compact"})
    )
    assert plate.cycles < 0.85 * own.cycles < told.cycles < 1.15 * own.cycles
    assert "in a compact specimen" in told.reading.text


def test_an_export_of_the_default_model_says_that_it_is_in_plane_stress(tmp_path):
    options = ["--set", "fe.state=auto", "--set", "fe.element_size=0.25 mm", "--cycles", "1"]
    said = CliRunner().invoke(app, ["export", "demo", *options, "--out", str(path := tmp_path / "demo.inp")])
    assert "plane stress with isotropic hardening" in said.output and "*PLASTIC\n" in path.read_text()


def test_a_law_that_is_fitted_to_a_compact_specimen_records_it(tmp_path):
    compact = {"geometry": {"kind": "compact", "width": "40 mm", "thickness": "2.5 mm"}}
    compact |= {"crack": {"initial": "11 mm", "final": "18 mm"}, "loading": {"max_force": "2 kN", "R": 0.1}}
    for changes, specimen in ((compact, "compact"), ({}, None)):
        case = load_case(CASE, changes | {"predict.0.method": "analytic"})
        history = run(case).predictions["p"].history
        rows = "".join(f"{n},{a}\n" for n, a in zip(history["cycles"][::20], history["a_mm"][::20], strict=True))
        (file := tmp_path / f"{specimen}.csv").write_text(f"cycles,a (mm)\n{rows}")
        fitted = fit({file: case})
        assert fitted.law.data_specimen == specimen
        assert ('data_specimen = "compact"' in repr(fitted)) == bool(specimen)
