"""Lives of part-through cracks, against SciPy's solver and plain loops."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from crackwake import InputError
from crackwake.growth import laws
from crackwake.growth.driving import Closure, Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction import catalogue as models
from crackwake.growth.k_solutions.flaws import CornerCrack, IrwinFlaw
from crackwake.growth.k_solutions.hole_loads import HoleLoads
from crackwake.growth.k_solutions.through import K_SOLUTIONS
from crackwake.loading.program import Excursion, Level, LoadProgram
from crackwake.meshing.specimen import Specimen
from crackwake.superposition.stress import CrackPlaneStress

HOLE, PLATE = Specimen("hole-crack", 100.0, 200.0, 4.0), Specimen("centre-crack", 1e4, 1e4)
CORNER = Part(
    HOLE, K_SOLUTIONS["newman"](HOLE), 400.0, None, 4.0, flaw=CornerCrack(specimen=HOLE, thickness=4.0, depth=0.5)
)
IRWIN = IrwinFlaw(specimen=PLATE, thickness=4.0, aspect=0.5, yield_stress=400.0)
FLAWED = Part(PLATE, K_SOLUTIONS["infinite"](PLATE), 400.0, None, 4.0, flaw=IRWIN)
POWER = {"C": 2e-12, "n": 3, "units": "mm, MPa"}
PARIS, WALKER = laws.Paris(**POWER), laws.Walker(**POWER, m=0.5)
STEADY = LoadProgram.constant(100.0, 10.0)


def spectrum(*rows):
    maxima, minima, counts = np.array(rows, dtype=float).T
    return SimpleNamespace(maxima=maxima, minima=minima, counts=counts, flights_after=lambda cycles: None)


def life(part=CORNER, loading=STEADY, law=PARIS, model=None, stress=None, final=12.0, **options):
    drive = Superposition(np.zeros_like, not law.uses_ratio, stress)
    return grow(part, loading, drive, law, 1.0, final, interaction=model, **options)


def by_scipy(rates):
    """The cycles and the length at break-through of the corner crack, whose rates follow from its sizes."""

    def through(cycles, sizes):
        return sizes[1] - 4.0

    through.terminal = True
    found = solve_ivp(
        lambda _, sizes: rates(sizes[:, None])[:, 0], (0, 1e13), [1.0, 0.5], events=through, rtol=1e-7
    )
    return found.t[-1], found.y[0, -1]


@pytest.mark.parametrize("integration", ["cycle", "block", "adaptive"])
def test_both_tips_grow_and_then_the_through_crack(integration):
    cycles, length = by_scipy(lambda sizes: 2e-12 * (90 * CORNER.flaw.k(sizes)) ** 3)
    rest, _ = quad(lambda a: 1 / (2e-12 * (90 * CORNER.k_solution(np.array(a))) ** 3), length, 12.0)
    found = life(integration=integration)
    assert (found.break_through_cycles, found.cycles) == pytest.approx((cycles, cycles + rest), rel=5e-4)
    assert np.interp(cycles, found.history["cycles"], found.history["a_mm"]) == pytest.approx(length, rel=1e-3)
    assert (found.end, found.history["depth_mm"][-1]) == ("final-length", 4.0)
    assert [note.code for note in found.warnings] == ["shallow-corner-crack"]


def test_a_residual_stress_acts_on_each_tip():
    stress = CrackPlaneStress(np.array([0.0, 3.0, 20.0]), np.array([-150.0, 20.0, 0.0]))

    def rates(sizes):
        k, residual = CORNER.flaw.k(sizes), CORNER.flaw.k_residual(stress, sizes)
        return 2e-12 * (100 * k + residual - np.maximum(10 * k + residual, 0)) ** 3

    cycles, _ = by_scipy(rates)
    assert life(stress=stress).break_through_cycles == pytest.approx(cycles, rel=1e-3)
    assert cycles > 1.5 * life().break_through_cycles


def test_adaptive_steps_take_ten_billion_cycles_in_few_steps():
    loading, law = spectrum((3.0, 0.0, 40), (10.0, 0.0, 1), (0.1, 0.0, 1e4)), PARIS
    mean_cube = (40 * 27 + 1000 + 10) / 10041
    found = life(loading=loading, law=law, integration="adaptive")
    cycles, _ = by_scipy(lambda sizes: 2e-12 * mean_cube * CORNER.flaw.k(sizes) ** 3)
    assert found.break_through_cycles == pytest.approx(cycles, rel=1e-3)
    assert found.cycles > 1e10
    assert len(found.history["cycles"]) < 1500


def test_adaptive_steps_follow_a_leap_in_the_rate():
    loading, law = (
        spectrum((100.0, 0.0, 1), (30.0, 0.0, 2000)),
        laws.Paris(**POWER | {"C": 4e-12}, threshold=125.0),
    )
    exact = life(loading=loading, law=law, integration="block")
    assert life(loading=loading, law=law, integration="adaptive").cycles == pytest.approx(exact.cycles, rel=2e-3)


def test_each_tip_remembers_its_own_overload():
    """Wheeler's model in a plain loop, with a plastic zone for each tip."""
    law = laws.Paris(**POWER | {"C": 1e-10})
    sizes, fronts, cycles = np.array([1.0, 0.5]), np.zeros(2), 0
    while sizes[0] < 2.0:
        k = (100.0 if cycles % 50 else 160.0) * CORNER.flaw.k(sizes[:, None])[:, 0]
        zone = (k / 400) ** 2 / (2 * np.pi)
        fronts = np.maximum(fronts, sizes + zone)
        sizes, cycles = sizes + 1e-10 * k**3 * (zone / (fronts - sizes)) ** 1.5, cycles + 1
    found = life(
        loading=spectrum((160, 0, 1), (100, 0, 49)), law=law, model=models.Wheeler(exponent=1.5), final=2.0
    )
    assert found.cycles == pytest.approx(cycles, abs=1)
    assert found.history["depth_mm"][-1] == pytest.approx(sizes[1], rel=1e-3)
    assert found.break_through_cycles is None


def test_an_overload_event_retards_a_corner_crack():
    loading = LoadProgram((Level(0.0, 100.0, 10.0),), (Excursion(1.5, 180.0, 10.0, 1),))
    assert life(loading=loading, model=models.Wheeler(exponent=1.5)).cycles > 1.05 * life().cycles


@pytest.mark.parametrize(("through", "shape"), [("half-length", 2.0), ("depth", 1.0)])
@pytest.mark.parametrize("integration", ["cycle", "adaptive"])
def test_irwins_flaw_changes_when_its_zone_reaches_the_back_face(through, shape, integration):
    def k(stress, depth):
        return (
            IRWIN.plain_k(np.array([[depth]]))[0, 0] * stress / np.sqrt(1 - 0.212 * (stress / 400 / 1.21106) ** 2)
        )

    depth = brentq(lambda a: 4.0 - a - (k(200, a) / 400) ** 2 / (2 * np.pi), 1.0, 4.0)
    cycles, _ = quad(
        lambda a: 1 / (2e-12 * (k(200, a) - k(100, a)) ** 3), 1.0, depth, points=np.arange(1.2, 3, 0.4)
    )
    rest = 2 * ((shape * depth) ** -0.5 - 12**-0.5) / (2e-12 * np.pi**1.5 * 100**3)
    part = replace(FLAWED, flaw=replace(IRWIN, through_length=through))
    found = life(part, LoadProgram.constant(200.0, 100.0), integration=integration)
    assert (found.break_through_cycles, found.cycles) == pytest.approx((cycles, cycles + rest), rel=3e-4)


def test_one_high_load_takes_irwins_flaw_through():
    loading = LoadProgram((Level(0.0, 100.0, 10.0),), (Excursion(3.0, 390.0, 10.0, 1),))
    history = life(FLAWED, loading).history
    assert history["depth_mm"][history["depth_mm"] < 4.0].max() == pytest.approx(3.0, rel=1e-3)


def test_the_deepest_point_can_break_the_part():
    k_surface, k_deep = 100 * CORNER.flaw.k(np.array([[1.0], [0.5]]))[:, 0]
    found = life(replace(CORNER, toughness=(k_surface + k_deep) / 2))
    assert k_deep > k_surface
    assert (found.end, found.cycles) == ("fracture", 0)


def test_the_net_section_loses_only_the_flaws_area():
    part = replace(CORNER, yield_stress=100 * 100 / (92 - 0.5), loads=HoleLoads(held=True))
    found = life(part)
    assert found.end == "net-section-yield"
    assert np.pi / 4 * found.final_crack_mm * found.history["depth_mm"][-1] == pytest.approx(0.5 * 4, rel=1e-3)


@pytest.mark.parametrize("integration", ["cycle", "block", "adaptive"])
def test_it_takes_both_tips_to_arrest(integration):
    """At first only the deeper tip is over the lower threshold."""
    k_surface, k_deep = 90 * CORNER.flaw.k(np.array([[1.0], [0.5]]))[:, 0]
    one, none = (laws.Paris(**POWER, threshold=k) for k in (1.02 * k_surface, 1.01 * k_deep))
    assert life(law=one, integration=integration).end == "final-length"
    stopped = life(law=none, integration=integration)
    assert (stopped.end, stopped.cycles) == ("arrest", 0)


def test_a_through_cracks_forces_are_refused():
    with pytest.raises(InputError, match="plane model"):
        grow(CORNER, STEADY, Closure(np.array([1.0, 2.0]), np.full(2, 0.3)), PARIS, 1.0, 2.0)
    with pytest.raises(InputError, match="residual stress itself"):
        grow(CORNER, STEADY, Superposition(np.ones_like, True), PARIS, 1.0, 2.0)
