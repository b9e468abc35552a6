"""Critical sizes and inspections against closed forms: a wide plate, where K = S sqrt(pi a), and Paris's law."""

from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from crackwake import InputError
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.tolerance import assess_lives
from crackwake.cases.reading import validate_case

PARIS = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
PLATE = {
    "format": 1,
    "name": "plate",
    "geometry": {"kind": "centre-crack", "k_solution": "infinite"},
    "crack": {"initial": "1 mm", "final": "200 mm"},
    "material": {"toughness": "40 MPa√m", "yield_stress": "400 MPa"},
    "loading": {"kind": "constant", "max": "100 MPa", "R": 0},
    "inspection": {"detectable": "5 mm"},
    "predict": [{"name": "p", "method": "analytic", "law": PARIS}],
}
CORNER = {
    "geometry": {"kind": "hole-corner-crack", "half_width": "60 mm", "thickness": "5 mm", "hole_radius": "4 mm"},
    "crack": {"initial": "1 mm", "depth": "1 mm", "final": "45 mm"},
    "inspection.detectable": "1.5 mm",
}


def life_of(changes=None, folder=Path()):
    result = predict_lives(validate_case(deepcopy(PLATE), deepcopy(changes or {}), "plate", folder), None)
    assess_lives(result)
    life = result.predictions["p"]
    assert [f"p: {text}" for text in life.warnings] == [text for text in result.warnings if text[:2] == "p:"]
    return life


def critical(stress, toughness=40):
    return 1000 * (toughness / stress) ** 2 / np.pi


def cycles(start, end, stress=100):
    return 2 * ((start / 1000) ** -0.5 - (end / 1000) ** -0.5) / (1e-10 * (stress * np.pi**0.5) ** 3)


def warned(life, words):
    return any(words in text for text in life.warnings)


def blocks(*rows):
    listed = [{"max": f"{high} MPa", "min": "0 MPa", "cycles": count} for high, count in rows]
    return {"loading": {"kind": "blocks", "blocks": listed}}


@pytest.mark.parametrize("integration", ["adaptive", "cycle"])
@pytest.mark.parametrize(("limit", "factor"), [(None, None), (150, 3)])
def test_the_critical_size_and_the_inspections_meet_their_closed_forms(integration, limit, factor):
    changes = {"limit_stress": f"{limit} MPa", "inspection.factor": factor} if limit else {}
    life = life_of(changes | {"predict.p.integration": integration})
    size, factor = critical(limit or 100), factor or 2
    assert life.critical_crack_mm == pytest.approx(size, rel=3e-4)
    assert life.inspection.first_cycles == pytest.approx(cycles(1, size) / factor, rel=3e-4)
    assert life.inspection.interval_cycles == pytest.approx(cycles(5, size) / factor, rel=3e-4)
    assert (life.tolerance.cause, life.warnings) == ("fracture", [])
    table = life.tolerance.strength
    assert table["strength_mpa"] == pytest.approx(
        np.minimum(40 / np.sqrt(np.pi * table["a_mm"] / 1e3), 400), 1e-4
    )


@pytest.mark.parametrize("final", ["10 mm", "39 mm"])
def test_net_section_yield_sets_the_size_in_a_narrow_panel(final):
    panel = {"geometry": {"kind": "centre-crack", "half_width": "40 mm"}, "material.toughness": "200 MPa√m"}
    life = life_of(panel | {"crack.final": final, "limit_stress": "200 MPa"})
    assert (life.critical_crack_mm, life.tolerance.cause) == (pytest.approx(20, rel=1e-6), "net-section-yield")


def test_a_panel_of_finite_width_meets_a_root_and_a_quadrature():
    def k(a):
        return 100 * np.sqrt(np.pi * a / 1000 / np.cos(np.pi * a / 200))

    life = life_of({"geometry": {"kind": "centre-crack", "half_width": "100 mm"}, "crack.final": "80 mm"})
    size = brentq(lambda a: k(a) - 40, 1, 99)
    assert life.critical_crack_mm == pytest.approx(size, rel=1e-6)
    assert life.inspection.interval_cycles == pytest.approx(quad(lambda a: 1e7 / k(a) ** 3, 5, size)[0] / 2, 3e-4)


def test_a_life_that_ends_early_still_has_its_critical_size_and_a_safe_interval():
    life = life_of({"crack.final": "20 mm"})
    assert life.critical_crack_mm == pytest.approx(critical(100), rel=1e-5)
    assert life.inspection.interval_cycles == pytest.approx(cycles(5, 20) / 2, rel=3e-4)
    assert life.tolerance.reached is None and warned(life, "short of the critical 50.93 mm")
    assert warned(life_of({"predict.p.max_cycles": 80_000}), "raise max_cycles")


def test_under_a_spectrum_the_crack_is_critical_before_the_peak_comes():
    life = life_of(blocks((160, 1), (100, 19_999)))
    assert life.critical_crack_mm == pytest.approx(critical(160), rel=1e-4)
    assert life.final_crack_mm > 1.5 * life.critical_crack_mm
    assert life.inspection.interval_cycles == pytest.approx(cycles(5, critical(160)) / 2, rel=1e-3)
    assert warned(life_of(blocks((160, 1), (100, 1e6))), "passes of the spectrum")


def test_a_limit_stress_under_the_highest_load_does_not_lengthen_the_crack():
    life = life_of({"limit_stress": "80 MPa"})
    assert life.critical_crack_mm == pytest.approx(critical(100)) and warned(life, "is under the highest load")
    event = life_of({"loading.events": [{"at": "2 mm", "max": "150 MPa"}]})
    assert event.critical_crack_mm == pytest.approx(critical(150), rel=3e-4)


def test_a_detectable_size_under_the_initial_crack_counts_from_the_initial_crack():
    life = life_of({"inspection.detectable": "0.5 mm"})
    assert life.inspection.interval_cycles == life.inspection.first_cycles
    assert life.inspection.from_mm == 1 and warned(life, "is under the initial crack")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"inspection.detectable": "60 mm"}, "Inspection cannot protect this part"),
        ({"inspection.detectable": "30 mm", "limit_stress": "150 MPa"}, "Inspection cannot protect this part"),
        ({"inspection.detectable": "30 mm", "crack.final": "20 mm"}, "before the crack can be found"),
        ({"limit_stress": "450 MPa"}, "already critical"),
        ({"crack.initial": "60 mm"}, "already critical"),
        ({"loading.max": "0.1 MPa"}, "predicted to stop"),
    ],
)
def test_where_there_is_no_interval_a_warning_says_why(changes, words):
    life = life_of(changes)
    assert (life.inspection.first_cycles, life.inspection.interval_cycles) == (None, None)
    assert any("No inspection interval" in text and words in text for text in life.warnings)


def test_an_initial_crack_past_the_critical_size_does_not_pass_for_it():
    life = life_of({"crack.initial": "60 mm"})
    assert (life.critical_crack_mm, life.tolerance.reached.cycles) == (pytest.approx(critical(100), 1e-5), 0)


def test_a_missing_toughness_or_yield_stress_is_a_warning_only_where_the_case_asks():
    life = life_of({"material": {}})
    assert life.critical_crack_mm is None and warned(life, "There is no critical size")
    assert warned(life, "hold only if the part carries its load")
    assert warned(life_of({"material": {"yield_stress": "400 MPa"}}), "leaves out fracture")
    assert warned(life_of({"material": {"toughness": "40 MPa√m"}}), "leaves out net-section yield")
    unasked = life_of({"material": {}, "inspection": None})
    assert unasked.warnings == [] and unasked.tolerance.notes


def test_a_laws_own_toughness_counts():
    law = {"kind": "forman", "C": 1e-9, "n": 3, "Kc": 30, "units": "m, MPa"}
    life = life_of({"predict.p.law": law, "limit_stress": "120 MPa"})
    assert life.critical_crack_mm == pytest.approx(critical(120, 30), rel=3e-4)


def test_no_size_is_given_past_the_range_of_the_k_solution():
    life = life_of({"geometry.half_width": "100 mm", "crack.final": "10 mm"})
    assert life.critical_crack_mm is None and warned(life, "The critical size is over 20 mm")


@pytest.mark.parametrize("final", [None, "5 mm"])
def test_a_crack_that_all_but_cuts_its_ligament_is_critical(final):
    hole = CORNER["geometry"] | {"kind": "hole-crack", "half_width": "24 mm", "k_solution": "newman"}
    life = life_of(
        {"geometry": hole, "crack.final": final, "loading.max": "50 MPa", "inspection.detectable": "2 mm"}
    )
    assert (life.critical_crack_mm, life.tolerance.cause) == (pytest.approx(18), "ligament")
    assert life.tolerance.strength["strength_mpa"][-1] > 50
    assert life.inspection.first_cycles == life.cycles // 2 and warned(life, "sooner") == bool(final)


def test_without_a_final_length_the_interval_runs_to_fracture():
    life = life_of({"crack.final": None})
    assert life.inspection.interval_cycles == pytest.approx(cycles(5, critical(100)) / 2, rel=3e-4)
    assert (life.end, life.warnings) == ("fracture", [])


@pytest.mark.parametrize("kind", ["hole-crack", "hole-corner-crack"])
def test_at_a_loaded_off_centre_hole_the_size_is_where_that_load_would_end_a_life(kind):
    hole = CORNER | {"geometry.kind": kind, "geometry.edge_distance": "20 mm", "crack.final": None}
    hole |= {"loading.bearing_ratio": 2} | ({"crack.depth": None} if kind == "hole-crack" else {})
    hole |= {"loading.bending_ratio": 0.2} if kind == "hole-corner-crack" else {}
    life, cycled = life_of(hole | {"limit_stress": "130 MPa"}), life_of(hole | {"loading.max": "130 MPa"})
    assert life.tolerance.cause == cycled.end == "fracture"
    assert life.critical_crack_mm == pytest.approx(cycled.final_crack_mm, rel=3e-3)
    assert life.critical_crack_mm < 0.95 * life.final_crack_mm


@pytest.mark.parametrize("final", ["10 mm", "200 mm"])
@pytest.mark.parametrize(("residual", "counted"), [(30, 30), (-30, 0)])
def test_residual_tension_counts_and_compression_does_not(tmp_path, residual, counted, final):
    (tmp_path / "stress.csv").write_text(f"x_mm,stress_mpa\n0,{residual}\n500,{residual}\n")
    changes = {"residual": [{"kind": "table", "file": "stress.csv"}], "crack.final": final}
    life = life_of(changes | {"geometry.half_width": "20 m"}, tmp_path)
    assert life.critical_crack_mm == pytest.approx(critical(100 + counted), rel=2e-3)


def test_a_first_inspection_that_rests_on_the_residual_stress_is_a_warning(tmp_path):
    for residual, doubtful in ((-30, False), (-85, True)):
        (tmp_path / "stress.csv").write_text(f"x_mm,stress_mpa\n0,{residual}\n500,{residual}\n")
        life = life_of({"residual": [{"kind": "table", "file": "stress.csv"}]}, tmp_path)
        assert warned(life, "ends before the first inspection") == doubtful


def test_a_corner_crack_is_critical_before_at_or_after_break_through():
    history = life_of(CORNER).history
    inside = ~np.isnan(history["depth_k_max_mpa_sqrt_m"])
    worst = np.maximum(history["depth_k_max_mpa_sqrt_m"], history["surface_k_max_mpa_sqrt_m"])
    sizes = []
    for limit in (150, 330):
        life = life_of(CORNER | {"limit_stress": f"{limit} MPa", "material.yield_stress": "900 MPa"})
        k = np.where(inside, worst, history["k_max_mpa_sqrt_m"]) * limit / 100
        assert life.critical_crack_mm == pytest.approx(history["a_mm"][np.argmax(k >= 40)], rel=0.01)
        sizes.append(
            (life.tolerance.critical_depth_mm, life.tolerance.reached.cycles < life.break_through_cycles)
        )
    assert sizes[0] == (None, False) and 1 < sizes[1][0] < 5 and sizes[1][1]
    short = life_of(CORNER | {"crack.final": "2 mm"})
    assert short.critical_crack_mm is None and warned(short, "later shape depends on its growth")


def test_a_high_load_that_snaps_irwins_flaw_through_meets_the_through_cracks_strength():
    flaw = {
        "geometry": {"kind": "surface-flaw", "half_width": "2 m", "thickness": "3 mm"},
        "crack": {"initial": "1 mm", "half_length": "10 mm", "final": "200 mm"},
        "inspection.detectable": "1.1 mm",
    }
    life = life_of(flaw | {"limit_stress": "180 MPa"})
    # Cycled at that stress, the flaw breaks through at this depth, and the through crack fails at once.
    cycled = life_of(flaw | {"loading.max": "180 MPa"})
    assert (cycled.end, cycled.cycles) == ("fracture", cycled.break_through_cycles)
    assert life.critical_crack_mm == pytest.approx(cycled.final_crack_mm / 10, rel=0.01)
    assert cycled.critical_crack_mm == pytest.approx(life.critical_crack_mm, rel=0.01)


def test_hours_and_flights():
    spectrum = blocks((100, 400), (50, 100))
    for changes, per_flight, per_hour in [
        ({"service": {"cycles_per_flight": 20, "hours_per_flight": 2.5}}, 20, 8),
        ({"service": {"cycles_per_hour": 4}}, None, 4),
        (spectrum | {"service": {"hours_per_pass": 100, "flights_per_pass": 50}}, 10, 5),
        (spectrum | {"loading.flights": 25, "service": {"hours_per_pass": 100}}, 20, 5),
        (spectrum | {"loading.flights": 25, "service": {"hours_per_flight": 2}}, 20, 10),
    ]:
        life = life_of(changes)
        for span in (life, life.inspection.first, life.inspection.interval):
            assert span.hours == pytest.approx(span.cycles / per_hour, rel=1e-4)
            assert span.flights == (per_flight and pytest.approx(span.cycles / per_flight, rel=1e-4))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"service.hours_per_pass": 10}, "give cycles_per_hour in its place"),
        ({"service.hours_per_flight": 2}, "the loads count no flights"),
        ({"service": {"hours_per_flight": 2, "cycles_per_hour": 3}}, "give only one of"),
        (blocks((100, 9)) | {"loading.flights": 2, "service.cycles_per_flight": 3}, "already counts the flights"),
        ({"inspection.factor": 0.5}, "inspection.factor"),
        ({"inspection.limit_stress": "150 MPa"}, "at the top of the file"),
    ],
)
def test_keys_that_do_not_suit_get_their_mend(changes, words):
    with pytest.raises(InputError, match=words):
        life_of(changes)


@settings(max_examples=15)
@given(st.floats(100, 390), st.floats(1, 1.5), st.floats(0.5, 40), st.floats(1, 2))
def test_a_higher_limit_or_a_poorer_inspection_never_lengthens_the_interval(limit, more, size, poorer):
    mild, harsh = (
        life_of({"limit_stress": f"{stress} MPa", "inspection.detectable": f"{found} mm"})
        for stress, found in ((limit, size), (limit * more, size * poorer))
    )
    assert (harsh.inspection.interval_cycles or 0) <= (mild.inspection.interval_cycles or 0) <= mild.cycles / 2


@pytest.mark.parametrize(("stress", "warned"), [("100 MPa", False), ("300 MPa", True)])
def test_a_corner_crack_past_the_plane_strain_toughness_is_warned_of(stress, warned):
    # KIc is 30.8 MPa sqrt(m), and K at break-through is about 0.17 sqrt(m) times the stress.
    life = life_of(CORNER | {"material": {"alloy": "7075-T651 plate"}, "loading.max": stress})
    assert any("over the plane-strain toughness of 30.8" in text for text in life.warnings) == warned
