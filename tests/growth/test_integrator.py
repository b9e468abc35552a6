from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake.growth.driving import Closure, Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.k_solutions.through import infinite, tada_isida
from crackwake.growth.laws import Forman, NamedCurve, Paris
from crackwake.loading.program import Excursion, Level, LoadProgram
from crackwake.meshing.specimen import Specimen

PLATE = Specimen("centre-crack", 400.0, 800.0)
PART = Part(PLATE, infinite(PLATE))
PARIS = Paris(C=1e-10, n=3, units="m, MPa")
FORMAN = Forman(C=5e-9, n=3, Kc=30, units="m, MPa")
PLAIN = Superposition(np.zeros_like, clipped=False)


def life(drive=PLAIN, law=PARIS, part=PART, loading=None, initial=1.0, final=30.0):
    return grow(part, loading or LoadProgram.constant(100.0, 0.0), drive, law, initial, final)


def paris_life(stress, initial=1.0, final=30.0):
    return 2 * ((initial / 1e3) ** -0.5 - (final / 1e3) ** -0.5) / (1e-10 * (stress * np.pi**0.5) ** 3)


def test_paris_life_matches_its_closed_form():
    result = life()
    assert (result.cycles, result.end, result.warnings) == (int(paris_life(100)), "final-length", [])


def test_forman_life_matches_its_closed_form_and_ends_in_fracture():
    k, critical = 100 * np.pi**0.5, 0.09 / np.pi
    cycles = (60 * (1e-3**-0.5 - critical**-0.5) / k**3 - np.log(critical / 1e-3) / k**2) / 5e-9
    result = life(law=FORMAN)
    assert (result.cycles, result.end) == (int(cycles), "fracture")
    assert result.final_crack_mm == pytest.approx(1e3 * critical)


def test_a_change_of_level_splits_the_life():
    result = life(loading=LoadProgram((Level(0, 100, 0), Level(4, 60, 0))))
    assert result.cycles == int(paris_life(100, 1, 4) + paris_life(60, 4, 30))


def test_closure_and_clipping_take_their_share_of_the_range():
    assert life(Closure(np.array([1.0, 30.0]), np.full(2, 0.4))).cycles == int(paris_life(60))
    assert life(Superposition(lambda a: -40 * np.sqrt(np.pi * a), clipped=True)).cycles == int(paris_life(60))


def test_stress_ratio_rule_shifts_the_mean_stress():
    shifted = life(Superposition(lambda a: -40 * np.sqrt(np.pi * a), clipped=False), FORMAN)
    assert shifted.cycles == life(law=FORMAN, loading=LoadProgram.constant(60.0, -40.0)).cycles


@pytest.mark.parametrize(
    ("options", "end", "length"),
    [
        ({"part": replace(PART, toughness=100 * np.sqrt(np.pi * 12))}, "fracture", 12),
        ({"part": replace(PART, yield_stress=100 / 0.9)}, "net-section-yield", 20),
        ({"drive": Closure(np.array([1, 7, 7.001, 30]), np.array([0, 0, 1, 1]))}, "arrest", 7.001),
        (
            {
                "part": replace(PART, toughness=1500.0),
                "loading": LoadProgram((Level(0, 100, 0),), (Excursion(9, 300, 0),)),
            },
            "fracture",
            9,
        ),
    ],
)
def test_each_end_is_named_and_located(options, end, length):
    result = life(**options)
    assert (result.end, result.final_crack_mm) == (end, pytest.approx(length, abs=1e-4))


def test_doubtful_lives_carry_warnings():
    assert "holds up to 40 mm" in life(final=60).warnings[0]
    assert "extrapolated" in life(law=NamedCurve(name="2024-T351 R=0.1 (Liu)")).warnings[0]
    assert "check its units" in life(law=Paris(C=1e-10, n=3, units="in, psi")).warnings[0]


def test_named_curve_converts_from_inches_and_ksi():
    rate = NamedCurve(name="2024-T351 R=0.1 (Liu)").rate(np.array([10 * 34.7485]), np.zeros(1))
    assert rate[0] == pytest.approx(25.4 * 1.741743107e-08 * 10**2.632178863, rel=1e-4)


def test_thesis_formula_at_one_radius_in_a_wide_plate():
    assert tada_isida(Specimen("hole-crack", 1e5, 1e5, 5.0)).beta(np.array([5.0]))[0] == pytest.approx(
        1.36, abs=0.005
    )


@given(
    st.floats(0.1, 20), st.floats(1, 1.4), st.floats(20, 200), st.floats(1, 2), st.sampled_from([PARIS, FORMAN])
)
def test_a_longer_crack_or_higher_load_never_lasts_longer(initial, longer, stress, higher, law):
    easy = life(law=law, initial=initial, loading=LoadProgram.constant(stress, 0.0))
    hard = life(law=law, initial=initial * longer, loading=LoadProgram.constant(stress * higher, 0.0))
    assert hard.cycles <= easy.cycles
