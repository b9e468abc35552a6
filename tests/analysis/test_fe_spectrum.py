"""FE closure under a spectrum, on short cracks and coarse meshes."""

import json
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

import crackwake
from crackwake.analysis import solvers
from crackwake.analysis.fe_spectrum import whole_problem
from crackwake.errors import AnalysisError, InputError
from crackwake.fe.calculix import input_deck
from crackwake.fe.newton import NotConvergedError
from crackwake.fe.simulation import simulate
from crackwake.fe.spectrum.release import SpectrumRelease
from crackwake.fe.store import FeStore, problem_key
from crackwake.studies.compare.reference import plan

LAW = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa", "effective": True}
MEASURED = {"kind": "forman", "C": 5e-9, "n": 2.9, "Kc": 60, "units": "m, MPa"}
CASE = {
    "geometry": {"kind": "centre-crack", "half_width": "50 mm", "thickness": "2 mm"},
    "crack": {"initial": "5 mm", "final": "6 mm"},
    "material": {"youngs_modulus": "70 GPa", "poisson": 0.3, "yield_stress": "400 MPa"},
    "loading": {"max": "140 MPa", "R": 0.1},
    "fe": {"elements_per_zone": 3, "estimate_error": False},
    "predict": [{"name": "p", "method": "fe-closure", "law": LAW}],
}
MIXED = (120, 40, 6), (150, 20, 1), (110, 60, 9), (170, -40, 1), (130, 50, 4), (140, 10, 2)


def blocks(*rows):
    table = [{"max": f"{high} MPa", "min": f"{low} MPa", "cycles": cycles} for high, low, cycles in rows]
    return {"loading": {"kind": "blocks", "blocks": table}}


def case(changes):
    return crackwake.load_case(CASE, changes)


def life(changes):
    return crackwake.run(case(changes)).predictions["p"]


def codes(notes):
    return {note.code for note in notes}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"loading.R": -0.5, "predict.0.law": MEASURED, "fe.elements_per_zone": 2},
        {"loading.R": 0.7, "loading.max": "280 MPa", "crack.final": "5.5 mm"},
        {"fe.release": "minimum", "fe.cycles_per_advance": 2, "fe.warm_start": False},
        {
            "geometry": {"kind": "hole-crack", "half_width": "25 mm", "hole_radius": "3 mm", "thickness": "2 mm"},
            "crack": {"initial": "1 mm", "final": "1.4 mm"},
            "residual": [{"kind": "overload", "stress": "200 MPa"}],
            "fe.elements_per_zone": 2,
        },
    ],
    ids=["plain", "compression and a measured law", "always open", "other releases", "residual stress"],
)
def test_equal_cycles_give_the_life_of_constant_amplitude(changes):
    constant = case(changes).loading
    spectrum = {key: value for key, value in changes.items() if not key.startswith("loading")}
    found = life(spectrum | blocks((constant.max, constant.R * constant.max, 1)))
    assert found.end == "final-length" and found.cycles == pytest.approx(life(changes).cycles, rel=0.05)
    assert ("sensitivity-unknown" in codes(found.warnings)) == ("residual" in changes)


def test_one_overload_in_a_sequence_gives_the_life_of_the_event():
    event = life({"loading.events": [{"at": "5.4 mm", "max": "210 MPa"}]})
    before = round(np.interp(5.4, event.history["a_mm"], event.history["cycles"]))
    found = life(blocks((140, 14, before), (210, 14, 1), (140, 14, 10**9)))
    assert event.retardation_credit > 1.3 and found.retardation_credit > 1.3
    assert found.cycles == pytest.approx(event.cycles, rel=0.1)


def test_the_condensed_loads_near_the_life_of_every_cycle_as_the_mesh_is_refined():
    short, errors = blocks(*MIXED) | {"predict.0.law.factor": 12, "crack.final": "5.6 mm"}, []
    for elements in (3, 6):
        problem = whole_problem(case(short | {"fe.elements_per_zone": elements}))
        usual = simulate(problem)
        every = simulate(replace(problem, loading=replace(problem.loading, coarseness=-np.inf)))
        assert every.statistics["cycles"] >= every.growth["cycles"][-1] - 1 > 5 * usual.statistics["cycles"]
        errors.append(abs(usual.growth["cycles"][-1] / every.growth["cycles"][-1] - 1))
    assert errors[1] < min(0.05, errors[0] / 2)


def test_small_loads_that_leave_the_crack_shut_do_not_change_the_life():
    steady, flight = (140, 14, 40), (140, -60, 1)
    plain, taxiing = (life(blocks(steady, *more, flight)) for more in ((), ((-10, -30, 1), (-10, -45, 1))))
    assert taxiing.cycles / 43 == pytest.approx(plain.cycles / 41, rel=0.03)


def test_the_full_engine_gives_the_same_life():
    short = blocks(*MIXED) | {"fe": {"element_size": "0.1 mm"}, "crack.final": "5.5 mm"}
    assert life(short | {"fe.engine": "full"}).cycles == pytest.approx(life(short).cycles, rel=0.005)


def test_a_stopped_run_resumes_to_the_same_life(tmp_path):
    problem, calls = whole_problem(case(blocks(*MIXED))), count()
    whole, store = simulate(problem), FeStore(tmp_path)
    assert store.result(problem, should_stop=lambda: next(calls) == 9).interrupted
    resumed = store.result(problem)
    assert (resumed.growth, resumed.opening) == (whole.growth, whole.opening)
    assert resumed.statistics["iterations"] == whole.statistics["iterations"]
    assert store.finished(problem).end == "final-length"


def test_the_key_follows_the_law_and_the_order_of_the_loads():
    others = [{}, {}, {"predict.0.law.C": 2e-10}, {"predict.0.max_cycles": 9}, blocks(*MIXED[::-1])]
    keys = [problem_key(whole_problem(case(blocks(*MIXED) | other))) for other in others]
    assert keys[0] == keys[1] and len(set(keys)) == 4


def test_loading_a_case_runs_no_baseline_and_its_bare_problem_is_refused(monkeypatch):
    monkeypatch.setattr(solvers, "steady_opening", None)
    problem = case(blocks(*MIXED) | {"predict.0.law": MEASURED}).problem()
    with pytest.raises(InputError, match="needs the rate law"):
        simulate(problem)
    with pytest.raises(InputError, match="cannot be exported"):
        input_deck(problem)


def test_a_life_has_its_flights_its_mesh_error_and_its_report(tmp_path):
    changes = {"loading.flights": 2, "fe.estimate_error": True, "material.toughness": "23.1 MPa*m^0.5"}
    result = crackwake.run(case(blocks(*MIXED) | changes), tmp_path)
    found = result.predictions["p"]
    assert found.end == "fracture" and found.cycles % 23 in (16, 17)  # the highest peak is the 17th of 23
    assert found.critical_crack_mm <= found.final_crack_mm < 1.01 * found.critical_crack_mm
    assert found.flights == pytest.approx(found.cycles * 2 / 23) and 0 < found.mesh_error_cycles < found.cycles
    assert found.history["cycles"][-1] == found.cycles and np.all(np.diff(found.history["a_mm"]) >= 0)
    assert {"fe-spectrum", "no-bauschinger"} <= codes(result.notes)
    assert "opening.csv" in json.loads((tmp_path / "result.json").read_text())["files"]


@pytest.mark.parametrize(
    ("changes", "end", "cycles"),
    [
        ({"predict.0.max_cycles": 40}, "limit", 40),
        ({"predict.0.law.threshold": "30 MPa*m^0.5"}, "arrest", 0),
        ({"material.toughness": "12 MPa*m^0.5"}, "fracture", 0),
        (blocks((140, 14, 30), (380, 14, 1)), "net-section-yield", 30),
    ],
)
def test_other_ends(changes, end, cycles, tmp_path):
    found = crackwake.run(case(blocks(*MIXED) | changes), tmp_path).predictions["p"]
    assert (found.end, found.cycles) == (end, cycles)


def test_a_life_with_no_final_length_goes_past_the_fe_path():
    narrow = {"geometry.half_width": "10 mm", "crack": {"initial": "4.7 mm"}, "fe.elements_per_zone": 2}
    result = crackwake.run(case(blocks((150, 15, 1)) | narrow))
    found = result.predictions["p"]
    assert found.end == "net-section-yield" and found.final_crack_mm == pytest.approx(6.25, rel=1e-4)
    assert result.fe.opening["a_mm"][-1] < 6


def test_collapse_of_the_ligament_ends_the_life():
    found = life(blocks((140, 14, 300), (460, 14, 1), (140, 14, 10**6)) | {"geometry.net_section_yield": False})
    assert (found.end, found.cycles) == ("net-section-yield", 301) and "fe-collapse" in codes(found.warnings)


def test_a_solve_that_fails_far_from_collapse_gives_no_life(monkeypatch):
    def fail(*_):
        raise NotConvergedError("no equilibrium")

    monkeypatch.setattr(SpectrumRelease, "_release", fail)
    with pytest.raises(AnalysisError, match="the FE solve failed"):
        life(blocks(*MIXED))


def test_a_batch_gives_each_law_its_own_run_and_reuses_it(tmp_path):
    cases = {f"{factor}": case(blocks((140, 14, 1)) | {"predict.0.law.factor": factor}) for factor in (1, 2)}
    outcomes = crackwake.run_cases(cases, tmp_path, workers=1, reports=False)
    slow, fast = (outcome.lives["p"]["cycles"] for outcome in outcomes.values())
    assert slow == pytest.approx(2 * fast, rel=0.01) and len(list(tmp_path.glob("fe/*.npz"))) == 2
    assert outcomes["2"].result().predictions["p"].cycles == fast


def test_converge_takes_a_spectrum(tmp_path):
    study = crackwake.converge(case(blocks(*MIXED) | {"fe": {"element_size": "0.2 mm"}}), tmp_path)
    cycles = [run.fe.statistics["cycles"] for run in study.runs]
    assert len(set(study.values["life, p"])) > 1 and cycles[-1] > cycles[0]


def test_a_constant_that_is_fitted_to_a_spectrum_gives_the_life_of_fe(tmp_path):
    analytic = {"predict.0.method": "analytic", "predict.0.interaction": {"kind": "corpus"}}
    given = case(blocks(*MIXED) | analytic)
    fit = crackwake.calibrate(given, "constant-closure", tmp_path / "fit", store=tmp_path)
    assert fit.fitted.after.misfit < 0.1 and fit.checks[0].name.endswith("0.85 of its stress")
    model = f"constant-closure:opening={fit.value}"
    comparison = crackwake.compare(given, tmp_path / "compare", models=[model, "none"], store=tmp_path)
    assert comparison.scores[model].scored_ratio == pytest.approx(1, abs=0.1)
    assert comparison.scores["FE"].cycles == life(blocks(*MIXED)).cycles
    assert len(list(tmp_path.glob("*.npz"))) == 2


def test_a_comparison_that_names_no_fe_prediction_has_one_model_throughout():
    changes = {"predict.0.method": "analytic", "material": {"name": "2024-T3 sheet L"}}
    baseline, problem = plan(case(changes))
    assert baseline.case.fe.state == problem.settings.state == "plate"
    assert baseline.case.material.plasticity() == problem.material
