"""The steps of a front whose K is a formula, so that its life is known."""

from dataclasses import replace

import numpy as np
import pytest

from crackwake.growth.driving import Superposition
from crackwake.growth.front.life import front_life
from crackwake.growth.front.memory import Memory
from crackwake.growth.front.rates import FrontRates
from crackwake.growth.front.record import Fronts
from crackwake.growth.front.stepping import FrontStepper
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction.base import NoInteraction
from crackwake.growth.interaction.corpus import Corpus
from crackwake.growth.interaction.strip_yield.model import StripYield
from crackwake.growth.interaction.wheeler import Wheeler
from crackwake.growth.interaction.willenborg import Willenborg
from crackwake.growth.k_solutions.through import KSolution
from crackwake.growth.laws import Paris
from crackwake.loading.cycles import Cycles
from crackwake.loading.program import LoadProgram
from crackwake.meshing.front import Front
from crackwake.meshing.specimen import Specimen

LAW = Paris(C=1e-10, n=3, units="m, MPa")
CIRCLE = KSolution("circle", lambda a: np.full_like(a, 2 / np.pi), 400.0)


def circle(loading, pressure=np.zeros_like, toughness=None, step=0.4, max_cycles=np.inf):
    """The life from 1 to 5 mm under a pressure that goes by the radius, and the integrator's of the same K."""
    part = Part(Specimen("centre-crack", 1000.0, 1000.0), CIRCLE, toughness=toughness, thickness=100.0)
    drive = Superposition(lambda a: pressure(a) * CIRCLE(a), False)

    def solve(front):
        radius = np.full(len(front.points), np.hypot(*front.points.T).mean())
        return np.array([CIRCLE(radius), -CIRCLE(radius), drive.k_residual(radius)]), (0.0, 0.0)

    rates = FrontRates(part, loading, drive, LAW, NoInteraction(), (1.0, 5.0))
    fronts, first = Fronts(rates.stresses, step), Front.ellipse(1.0, 1.0, 100.0, elements=round(3.2 / step))
    list(FrontStepper(rates, solve, 5.0, 400.0, max_cycles, step).grow(fronts, first))
    return front_life(fronts, rates), grow(part, loading, drive, LAW, 1.0, 5.0)


def test_a_circle_has_the_closed_form_life_and_halving_comes_closer():
    exact = 2 * (1e-3**-0.5 - 5e-3**-0.5) / (1e-10 * (200 / np.sqrt(np.pi)) ** 3)
    lives = [circle(LoadProgram.constant(100.0, 0.0), step=step)[0] for step in (0.4, 0.2)]
    coarse, fine = (abs(life.cycles / exact - 1) for life in lives)
    assert fine < min(coarse / 3, 0.003) and lives[1].final_crack_mm == pytest.approx(5.0, rel=1e-3)


def test_a_spectrum_has_the_integrators_life():
    spectrum = Cycles(np.array([100.0, 60.0, 140.0]), np.array([0.0, 20.0, -30.0]), np.array([5, 20, 1]))
    life, expected = circle(spectrum)
    assert life.cycles == pytest.approx(expected.cycles, rel=0.01)


@pytest.mark.parametrize("maxima", [(150.0, 100.0), (100.0, 150.0)])
@pytest.mark.parametrize("block", [6e4, 2e5, 1e7])
def test_blocks_that_are_long_beside_the_life_come_in_their_order(maxima, block):
    life, expected = circle(Cycles(np.array(maxima), np.zeros(2), np.full(2, block)))
    assert life.cycles == pytest.approx(expected.cycles, rel=0.015) and not life.warnings
    assert life.fronts.cycles == life.history["cycles"][-1]


def test_under_a_residual_stress_the_shape_is_that_of_the_mean_and_the_life_says_so():
    life, expected = circle(Cycles(np.array([150.0, 100.0]), np.zeros(2), np.full(2, 2e5)), lambda a: -8 * a)
    assert life.cycles == pytest.approx(expected.cycles, rel=0.03)
    assert [note.code for note in life.warnings] == ["few-passes"]


def test_a_life_ends_at_the_toughness_or_at_the_most_cycles():
    life, expected = circle(LoadProgram.constant(100.0, 0.0), toughness=200.0)
    assert (life.end, life.final_crack_mm) == ("fracture", pytest.approx(np.pi, rel=0.01))
    assert life.cycles == pytest.approx(expected.cycles, rel=0.01)
    life = circle(LoadProgram.constant(100.0, 0.0), max_cycles=1e5)[0]
    assert (life.end, life.cycles) == ("limit", 100_000)


def test_a_front_that_runs_into_compression_arrests_there():
    life = circle(LoadProgram.constant(100.0, 0.0), lambda a: -50 * a)[0]
    assert (life.end, life.final_crack_mm) == ("arrest", pytest.approx(2.0, rel=0.02))
    assert "is not a life" in life.warnings[-1]


SHEET = Part(Specimen("centre-crack", 1e3, 1e3), KSolution("infinite", np.ones_like, 400.0), 350.0, None, 2.0)
OVERLOADS = Cycles(np.array([100.0, 160.0]), np.array([10.0, 0.0]), np.array([300, 1]))


def straight(model, loading=OVERLOADS, part=SHEET, **keys):
    """A straight front's life from 2 to 6 mm under a model with a memory, and the through crack's."""
    drive, law = Superposition(np.zeros_like, True), Paris(C=1e-10, n=3, units="m, MPa", data_R=0.1)

    def solve(front):
        k = np.full(len(front.points), np.sqrt(np.pi * front.points[:, 0].mean()))
        return np.array([k, -k, 0 * k]), (0.0, 0.0)

    rates = FrontRates(part, loading, drive, law, NoInteraction(), (2.0, 6.0))
    fronts = Fronts(rates.stresses, 0.3)
    list(FrontStepper(rates, solve, 6.0, 400.0, np.inf, 0.3).grow(fronts, Front.straight(2.0, 2.0, elements=8)))
    life = front_life(fronts, rates, Memory(part, loading, drive, law, model, (2.0, 6.0), **keys))
    return life, grow(part, loading, drive, law, 2.0, 6.0, interaction=model, **keys), fronts.cycles


@pytest.mark.parametrize("model", [Wheeler(exponent=1.5), Corpus(), StripYield(), StripYield(alpha=1.5)])
def test_a_straight_front_is_retarded_as_the_through_crack_is(model):
    life, expected, plain = straight(model)
    assert life.cycles == pytest.approx(expected.cycles, rel=0.02) and life.cycles > 1.3 * plain
    assert "part-through-plane-strain" not in {note.code for note in life.warnings}
    rate, history = life.history["rate_mm_per_cycle"], life.history
    assert np.trapezoid(1 / rate, history["a_mm"]) == pytest.approx(life.cycles, rel=0.05)


def test_a_front_stops_where_its_memory_or_the_most_cycles_stop_it():
    life, expected, _ = straight(Corpus(), max_cycles=100_000)
    assert (life.end, life.cycles) == ("limit", 100_000)
    assert life.final_crack_mm == pytest.approx(expected.final_crack_mm, rel=0.01)
    stalled = straight(Willenborg(), Cycles(np.array([220.0, 100.0]), np.zeros(2), np.array([1, 1e13])))[0]
    assert (stalled.end, stalled.final_crack_mm) == ("limit", pytest.approx(2.0, abs=0.01))


def test_a_front_that_breaks_at_once_has_no_life_to_retard():
    life = straight(StripYield(), part=replace(SHEET, toughness=100.0))[0]
    assert (life.end, life.cycles) == ("fracture", 0)
