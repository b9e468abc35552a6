"""The bars of the strip-yield model under single loads, against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from crackwake.fe.elastic import weight_function
from crackwake.growth.interaction.strip_yield import bars as rows
from crackwake.growth.interaction.strip_yield.contact import find_stresses, keep_yielding
from crackwake.growth.interaction.strip_yield.influence import assemble, tabulate
from crackwake.growth.k_solutions.through import KSolution
from crackwake.meshing.specimen import Specimen
from crackwake.superposition.centre_crack import centre_crack_weight_function
from crackwake.superposition.stress import CrackPlaneStress

FLOW, CAPACITY = 400.0, 900
WIDE = centre_crack_weight_function(1000.0)


class Strip:
    def __init__(self, a, finest, grading, weight=WIDE, residual=None):
        self.bars = np.zeros((rows.MATRICES + 2 * CAPACITY, CAPACITY))
        self.bars[rows.EDGE, :3] = 0, a, weight.a[-1]
        self.count, self.tip = rows.rebuild(self.bars, 2, 1, a, finest, grading, 4.0 * a)
        k = KSolution("own", lambda a: np.interp(a, weight.a, weight.beta), weight.a[-1])
        assemble(self.bars, self.count, tabulate(weight, k, residual, (a, 5 * a)), 0.0)
        self.edges, self.lengths = self.bars[rows.EDGE, : self.count + 1], self.bars[rows.LENGTH, : self.count]

    def load(self, stress, alpha=1.0):
        """Apply the stress, and give the length up to which the bars ahead yield."""
        limits = np.zeros(CAPACITY)
        assert find_stresses(self.bars, self.count, self.tip, stress, FLOW, alpha, limits)
        keep_yielding(self.bars, self.count, self.tip, limits)
        return self.edges[self.tip + np.argmin(np.abs(limits[self.tip :]))]


def dugdale_length(x, a, d, yielding):
    """Half the opening of Dugdale's strip, times Young's modulus."""
    at_tip, here = np.sqrt(d * d - a * a), np.sqrt(d * d - x * x)
    first = a * np.log(abs((at_tip + here) / (at_tip - here)))
    return 2 * yielding / np.pi * (first - x * np.log(abs((x * at_tip + a * here) / (x * at_tip - a * here))))


@pytest.mark.parametrize(("level", "alpha"), [(0.1, 1.0), (0.5, 1.0), (0.7, 1.0), (0.5, 3.0)])
def test_zone_and_tip_displacement_are_dugdales(level, alpha):
    zone = 5 / np.cos(np.pi * level / 2 / alpha) - 5
    strip = Strip(5.0, 1e-3 * zone, 0.05)
    assert strip.load(level * FLOW, alpha) - 5 == approx(zone, rel=0.025)
    assert strip.lengths[strip.tip] == approx(4 * alpha * FLOW * 5 / np.pi * np.log(1 + zone / 5), rel=5e-3)


def test_bars_of_the_default_widths_hold_dugdales_displacements():
    zone = 5 / np.cos(np.pi * 0.15) - 5
    strip = Strip(5.0, 0.02 * zone, 0.5)
    assert strip.load(0.3 * FLOW) - 5 == approx(zone, rel=0.25)
    left, right = strip.edges[strip.tip : strip.tip + 2]
    exact = quad(dugdale_length, left, right, (5, 5 + zone, FLOW))[0] / (right - left)
    assert strip.lengths[strip.tip] == approx(exact, rel=0.01)


def test_unloading_yields_the_zone_of_twice_the_flow_stress():
    strip = Strip(5.0, 1e-4, 0.05)
    strip.load(160.0)
    assert strip.load(40.0) - 5 == approx(5 / np.cos(np.pi * 120 / (4 * FLOW)) - 5, rel=0.03)


def test_zone_in_a_narrow_plate_is_that_of_equation_5_12():
    strip = Strip(10.0, 1e-3, 0.05, centre_crack_weight_function(40.0))
    end = 80 / np.pi * np.arcsin(np.sin(np.pi / 8) / np.cos(np.pi * 0.2))
    # The equation is for a row of cracks, and free edges add a little.
    assert strip.load(0.4 * FLOW) - 10 == approx(end - 10, rel=0.05)


@pytest.mark.parametrize("peak", [0.0, -150.0])
def test_zone_of_a_short_crack_at_a_hole_cancels_k(peak):
    weight = weight_function(Specimen("hole-crack", 40.0, 40.0, 5.0))
    residual = CrackPlaneStress(np.array([0.0, 1.0, 4.0]), np.array([peak, peak / 3, -peak / 5]))

    def k_at(d):
        bars = CrackPlaneStress(np.array([0.2, d]), np.full(2, -FLOW))
        return 110 * weight.k_per_unit_stress(d) + sum(weight.k_of_stress(s, [d])[0] for s in (residual, bars))

    end = brentq(k_at, 0.201, 5)
    assert (end > 0.4) == (peak == 0)
    assert Strip(0.2, 1e-4, 0.05, weight, residual).load(110.0) - 0.2 == approx(end - 0.2, rel=0.03)


@given(st.lists(st.floats(-300, 250), min_size=1, max_size=6), st.floats(1, 3))
def test_stresses_stay_within_their_limits_and_faces_never_overlap(loads, alpha):
    strip = Strip(5.0, 0.01, 0.5)
    for load in loads:
        strip.load(load, alpha)
        stress = strip.bars[rows.STRESS, : strip.count]
        assert stress.min() >= -1.0001 * FLOW and stress.max() <= 1.0001 * alpha * FLOW
        assert stress[: strip.tip].max() <= 1e-3
        flexibility = strip.bars[rows.MATRICES :][: strip.count, : strip.count]
        opening = (load * strip.bars[rows.APPLIED, : strip.count] - flexibility @ stress) / np.diff(strip.edges)
        assert np.all(opening >= strip.lengths - 0.1)
        assert opening[strip.tip :] == approx(strip.lengths[strip.tip :], abs=0.1)
        strip.tip += 1


def test_splitting_and_lumping_keep_the_stretched_material():
    strip = Strip(5.0, 0.01, 0.5)
    strip.load(200.0)
    before = strip.lengths @ np.diff(strip.edges)
    for finest, grading in ((0.001, 0.2), (0.1, 1.0)):
        count, tip = rows.rebuild(strip.bars, strip.count, strip.tip, 5.0, finest, grading, 20.0)
        assert (count > strip.count) == (finest < 0.01)
        assert strip.bars[rows.EDGE, tip] == 5
        assert strip.bars[rows.LENGTH, :count] @ np.diff(strip.bars[rows.EDGE, : count + 1]) == approx(before)
        strip.count, strip.tip = count, tip
