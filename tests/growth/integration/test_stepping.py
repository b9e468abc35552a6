"""Whole lives, cycle by cycle, against closed forms and plain loops."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import crackwake
from crackwake.growth import laws
from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction import catalogue as models
from crackwake.growth.k_solutions.through import KSolution
from crackwake.loading.program import Excursion, Level, LoadProgram
from crackwake.meshing.specimen import Specimen

PART = Part(Specimen("centre-crack", 400.0, 800.0, 0.0), KSolution("mine", np.ones_like, 100.0), 400.0, None, 2.0)
POWER = {"C": 2e-12, "n": 3, "units": "mm, MPa"}
PARIS, WALKER = laws.Paris(**POWER), laws.Walker(**POWER, m=0.5)
STEADY = LoadProgram.constant(100.0, 10.0)
ROWS = [(100.0, 10.0, 20), (150.0, 30.0, 1), (60.0, -20.0, 50)]


def spectrum(rows):
    maxima, minima, counts = np.array(rows, dtype=float).T
    return SimpleNamespace(maxima=maxima, minima=minima, counts=counts, flights_after=lambda cycles: None)


def life(loading, law=PARIS, model=None, part=PART, residual=0.0, **options):
    drive = Superposition(lambda a: residual * np.sqrt(np.pi * a), not law.uses_ratio)
    return grow(part, loading, drive, law, 2.0, 10.0, interaction=model, **options)


def paris_life(mean_cube):
    return 2 * (2**-0.5 - 10**-0.5) / (2e-12 * np.pi**1.5 * mean_cube)


@pytest.mark.parametrize("integration", ["cycle", "block", "adaptive"])
def test_a_spectrum_matches_the_closed_form(integration):
    expected = paris_life((20 * 90**3 + 120**3 + 50 * 60**3) / 71)
    assert life(spectrum(ROWS), integration=integration).cycles == pytest.approx(expected, abs=71)


@pytest.mark.parametrize(
    ("model", "law"),
    [
        (models.Wheeler(exponent=1.5), PARIS),
        (models.Willenborg(), WALKER),
        (models.GeneralisedWillenborg(shut_off=3), WALKER),
        (models.Johnson(shut_off=3, underload=(0.1, 0.5)), WALKER),
        (models.RootMeanSquare(), WALKER),
        (models.EquivalentLoading(), PARIS),
        (models.HalfCycle(), WALKER),
        (models.ConstantClosure(opening=0.0), PARIS),
    ],
)
def test_each_model_gives_the_plain_law_at_constant_amplitude(model, law):
    for residual in (0.0, 20.0):
        plain = life(STEADY, law, residual=residual).cycles
        for integration in ("cycle", None):
            found = life(STEADY, law, model, residual=residual, integration=integration)
            assert found.cycles == pytest.approx(plain, rel=2e-4)


@pytest.mark.parametrize(
    "law",
    [
        laws.ModifiedForman(C=2e-9, n=3, Kc=2000, units="mm, MPa", ratio_min=-0.2, threshold=10),
        laws.Elber(**POWER),
        laws.Nasgro(material="7075-T651 plate"),
        laws.NamedCurve(name="2024-T351 dKeff (NASGRO)"),
    ],
)
def test_compiled_laws_agree_with_quadrature(law):
    loading = LoadProgram.constant(100.0, -30.0)
    assert life(loading, law, integration="cycle").cycles == pytest.approx(life(loading, law).cycles, abs=5)


def test_wheeler_with_events_and_a_residual_stress_against_a_plain_loop():
    a, front, cycles, overloads = 2.0, 0.0, 0, 3
    while a < 10:
        peak = 100 if a < 6 else 80
        if a >= 4 and overloads:
            peak, overloads = 180, overloads - 1
        k = (peak - 20) * np.sqrt(np.pi * a)
        zone = (k / 400) ** 2 / (2 * np.pi)
        front = max(front, a + zone)
        a, cycles = a + 2e-12 * k**3 * (zone / (front - a)) ** 1.5, cycles + 1
    program = LoadProgram((Level(0, 100, 10), Level(6, 80, 10)), (Excursion(4, 180, 10, 3),))
    for integration, tolerance in (("cycle", 1e-4), ("block", 3e-3)):
        found = life(program, model=models.Wheeler(exponent=1.5), residual=-20.0, integration=integration)
        assert found.cycles == pytest.approx(cycles, rel=tolerance)
    assert cycles > 1.05 * life(program, residual=-20.0).cycles


def test_closure_uses_only_the_open_part():
    model = models.ConstantClosure(opening=0.5)
    hardrath = laws.HardrathNewman(**POWER, Kc=1e9, C1=0, C2=0)
    for law, integration in ((PARIS, "cycle"), (hardrath, "cycle"), (hardrath, "adaptive")):
        found = life(spectrum(ROWS), law, model, integration=integration)
        assert found.cycles == pytest.approx(paris_life((20 * 25**3 + 75**3) / 71), abs=71)


def test_a_law_in_plain_python():
    class Linear(laws.RateLaw):
        def rate(self, k_range, ratio):
            return 1e-8 * k_range**2

    expected = np.log(5) / (1e-8 * np.pi * 90**2)
    assert life(STEADY, Linear(), models.Wheeler(exponent=1)).cycles == pytest.approx(expected, abs=2)


def test_an_arrest_ends_at_once_and_counts_the_cycles_that_grew():
    program = LoadProgram(STEADY.levels, (Excursion(4, 250, 10),))
    found = life(program, model=models.Willenborg())
    assert (found.end, found.final_crack_mm) == ("arrest", pytest.approx(4, abs=0.01))
    assert found.cycles == pytest.approx(paris_life(90**3) * (2**-0.5 - 0.5) / (2**-0.5 - 10**-0.5), abs=4)
    idle = life(spectrum([(10, 0, 1e13), (5, 0, 1e13)]), laws.Paris(**POWER, threshold=100), max_cycles=10**15)
    assert (idle.end, idle.cycles) == ("arrest", 0)


@pytest.mark.parametrize("integration", ["cycle", "block"])
def test_a_pass_of_next_to_no_cycles_gives_its_life_at_once(integration):
    found = life(spectrum([(100.0, 0.0, 3e-9), (50.0, 0.0, 1e-9)]), integration=integration)
    assert found.cycles == pytest.approx(paris_life((3 * 100**3 + 50**3) / 4), rel=1e-4)
    with pytest.raises(ValueError, match="rows for each cycle"):
        life(spectrum([(100.0, 0.0, 1e-9)] * 5000), integration=integration)


def test_a_sliver_of_an_overload_is_not_remembered_in_silence():
    found = life(spectrum([(150.0, 0.0, 1e-3), (100.0, 0.0, 5)]), model=models.Wheeler(exponent=1.5))
    assert any("under half a cycle" in warning for warning in found.warnings)


@pytest.mark.parametrize("count", [1e-5, 1e-300])
def test_a_block_of_next_to_no_cycles_is_passed(count):
    found = life(spectrum([(150.0, 0.0, count), (100.0, 0.0, 5)]))
    assert found.cycles == pytest.approx(paris_life(100**3), rel=1e-4)


def test_a_jump_of_many_cycles_stops_at_the_final_length():
    found = grow(PART, STEADY, Superposition(np.zeros_like, True), PARIS, 2.0, 2.02, integration="block")
    assert found.cycles == pytest.approx(2 * (2**-0.5 - 2.02**-0.5) / (2e-12 * np.pi**1.5 * 90**3), abs=1)


def test_a_long_idle_block_is_no_arrest():
    found = life(spectrum([(10, 0, 5000), (100, 10, 1000)]), laws.Paris(**POWER, threshold=100))
    assert (found.end, found.cycles) == ("final-length", pytest.approx(6 * paris_life(90**3), abs=6000))


@pytest.mark.parametrize("model", [None, models.RootMeanSquare()])
def test_the_true_peak_breaks_the_part(model):
    found = life(spectrum(ROWS), model=model, part=replace(PART, toughness=150 * np.sqrt(np.pi * 5)))
    assert (found.end, found.cycles % 71, found.final_crack_mm) == ("fracture", 20, pytest.approx(5, abs=0.01))
    found = life(spectrum(ROWS), model=model, part=replace(PART, yield_stress=150 / 0.97))
    assert (found.end, found.final_crack_mm) == ("net-section-yield", pytest.approx(6, abs=0.01))


@pytest.mark.parametrize("integration", ["cycle", "adaptive"])
def test_a_cycle_limit(integration):
    found = life(STEADY, integration=integration, max_cycles=10_000)
    assert (found.end, found.cycles, found.history["cycles"][-1]) == ("limit", 10_000, 10_000)
    assert found.final_crack_mm == pytest.approx((2**-0.5 - 1e-8 * np.pi**1.5 * 90**3) ** -2, rel=1e-4)


def test_the_history_does_not_grow_with_the_life():
    found = life(spectrum(ROWS), laws.Paris(**POWER | {"C": 4e-14}))
    assert found.cycles > 5e6
    assert len(found.history["cycles"]) < 500


CASE = """
format = 1
name = "overload"
geometry = { kind = "centre-crack", half_width = "80 mm", thickness = "2 mm" }
crack = { initial = "3 mm", final = "20 mm" }
loading = { max = "100 MPa", R = 0.1, events = [{ at = "5 mm", max = "180 MPa" }] }
material = { yield_stress = "360 MPa" }

[[predict]]
name = "p"
method = "analytic"
law = { kind = "paris", C = 1e-10, n = 3, units = "m, MPa" }
interaction = { kind = "wheeler", exponent = 1.5 }
"""


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    return crackwake.load_case(tmp_path / "case.toml")


def test_a_case_file_names_its_model(case):
    retarded = crackwake.run(case).predictions["p"]
    plain = crackwake.run(crackwake.change_case(case, {"predict.p.interaction": {"kind": "none"}})).predictions[
        "p"
    ]
    assert retarded.cycles > 1.05 * plain.cycles
    assert [note.code for note in plain.warnings] == ["no-interaction"]
    assert {note.code for note in retarded.warnings} <= {"credit-unconfirmed"}


@pytest.mark.parametrize(
    ("key", "value", "reason"),
    [
        ("predict.p.integration", "adaptive", "lose the order"),
        ("predict.p.method", "superposition", "remove interaction"),
        ("predict.p.interaction", {"kind": "rms"}, "one-off events"),
        ("predict.p.interaction", {"kind": "johnson", "shut_off": 2.3}, "does not depend on R"),
        ("predict.p.law", {"kind": "hardrath-newman", "Kc": 9, "C1": 1, "C2": 1} | POWER, "needs an opening"),
        ("material", {}, "give material.yield_stress"),
    ],
)
def test_senseless_combinations_are_refused(case, key, value, reason):
    with pytest.raises(crackwake.InputError, match=reason):
        crackwake.run(crackwake.change_case(case, {key: value}))


def test_closure_is_not_counted_twice():
    closed = life(STEADY, WALKER, models.ConstantClosure(opening=0.3))
    assert closed.cycles == pytest.approx(life(STEADY, WALKER).cycles, rel=1e-3)
