"""K is worked out for many stretches at once, and the crack must grow as if it were worked out in every cycle."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from crackwake.growth import laws
from crackwake.growth.driving import Superposition
from crackwake.growth.integration import cycling
from crackwake.growth.integrator import Part, grow
from crackwake.growth.k_solutions.flaws import SurfaceCrack
from crackwake.growth.k_solutions.through import KSolution
from crackwake.loading.program import LoadProgram
from crackwake.meshing.specimen import Specimen

PLATE = Specimen("centre-crack", 200.0, 400.0)
UNIT = KSolution("unit", np.ones_like, 100.0)
PARIS = laws.Paris(C=2e-12, n=3, units="mm, MPa")


def life(part, initial, final, law=PARIS):
    drive = Superposition(np.zeros_like, True)
    return grow(part, LoadProgram.constant(100.0, 0.0), drive, law, initial, final, integration="cycle")


def test_k_is_asked_for_seldom_and_never_past_the_final_length():
    asked = []

    def beta(a):
        asked.append(a.max())
        return np.ones_like(a)

    found = life(Part(PLATE, KSolution("mine", beta, 100.0)), 2.0, 30.0)
    assert len(asked) < 10 < 500 < len(found.history["a_mm"])
    assert max(asked) == pytest.approx(30.0, rel=1e-6)


@pytest.mark.parametrize("depth", [0.3, 3.5])
def test_a_crack_whose_shape_changes_quickly_follows_its_two_equations(depth):
    flaw = SurfaceCrack(specimen=PLATE, thickness=20.0, depth=depth)

    def rates(_, sizes):
        return 2e-12 * (100 * flaw.k(sizes[:, None])[:, 0]) ** 3

    history = life(Part(PLATE, UNIT, flaw=flaw), 2.0, 8.0).history
    cycles, sizes = history["cycles"], np.array([history["a_mm"], history["depth_mm"]])
    exact = solve_ivp(rates, (0, cycles[-1]), [2.0, depth], t_eval=cycles, rtol=1e-8, atol=1e-10).y
    assert sizes == pytest.approx(exact, rel=2e-4)
    assert np.diff(np.log(sizes)).max() < 0.0062


def test_a_pause_for_ctrl_c_leaves_the_life_as_it_is(monkeypatch):
    class Square(laws.RateLaw):  # in plain Python, so that the loop is interpreted and sees the patch
        def rate(self, k_range, ratio):
            return 1e-9 * k_range**2

    whole = life(Part(PLATE, UNIT), 2.0, 2.1, Square())
    monkeypatch.setattr(cycling, "MOST_WORK", 20)
    paused = life(Part(PLATE, UNIT), 2.0, 2.1, Square())
    assert paused.cycles == whole.cycles == pytest.approx(np.log(1.05) / (1e-9 * np.pi * 100**2), abs=2)
    assert np.diff(paused.history["cycles"]).max() == 20


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_released_classes_still_drive_the_loop():
    from crackwake.growth.history import History
    from crackwake.growth.stretch_loop import interpreted_loop
    from crackwake.growth.stretches import Stretches

    from crackwake.growth.integration.local_fit import no_fits
    from crackwake.growth.interaction.base import _unchanged

    sizes, place = np.array([2.0]), np.zeros(cycling.WORK + 1)
    ahead = Stretches(Part(PLATE, UNIT), Superposition(np.zeros_like, True), None, [], 2.1)
    history = History(None, sizes.copy(), 0.0)
    ahead.plan(sizes, history.earlier_sizes)
    _, history.entries, _ = interpreted_loop(
        _unchanged, lambda _, k_range, ratio: 1e-9 * k_range**2, np.ones(1), np.zeros(0), np.zeros((1, 0)),
        no_fits(1), np.array([100.0]), np.zeros(1), np.ones(1), ahead.bounds, ahead.lines, sizes, place,
        *history.room(50), PARIS.limits, (*ahead.last_sizes, np.inf, 1e9, 1e3, 0.0), (True, False, False),
    )  # fmt: skip
    assert history.columns(1, False)["cycles"][-1] == pytest.approx(np.log(1.05) / (1e-9 * np.pi * 100**2), abs=2)
