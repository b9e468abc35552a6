"""Two unequal cracks at a hole, and the severed ligament. Lengths are in radii unless a test scales them."""

import runpy
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

from crackwake.errors import InputError
from crackwake.fe import crack_extension
from crackwake.fe.elastic import pair_weight, weight_function
from crackwake.fe.full import FullEngine
from crackwake.fe.problem import Problem, Settings
from crackwake.fe.simulation import make_body
from crackwake.materials.curves import perfect
from crackwake.meshing.mesh import tributary_lengths
from crackwake.parts import Specimen
from crackwake.parts.formulas import FORMULAS
from crackwake.superposition.stress import CrackPlaneStress

CENTRED = Specimen("hole-crack", 16.0, 32.0, 1.0)
NEAR_EDGE = Specimen("hole-crack", 16.0, 32.0, 1.0, 4.0)
WIDE = Specimen("hole-crack", 100.0, 200.0, 1.0)
STEEP = CrackPlaneStress(np.linspace(0, 12, 1000), np.exp(-np.linspace(0, 12, 1000)))


def betas(weight, a):
    return np.array([np.interp(a, weight.a, beta) for beta in (weight.beta, *weight.pin)])


def pair_betas(pair, first, second):
    """By tip, load and point."""
    k = [pair.k(first, second), pair.k(first, second, 1.0), pair.reversed_k(first, second, 1.0)]
    return (k / np.sqrt(np.pi * np.array([first, second]).clip(1e-30))).swapaxes(0, 1)


@pytest.fixture(scope="module")
def calculix_k():
    if not shutil.which("ccx"):
        pytest.skip("needs CalculiX")
    return runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/fastener_holes.py"))["calculix_k"]


@pytest.fixture(scope="module")
def uncracked():
    """The stress on both ligaments of NEAR_EDGE under a unit load, from linear elements on another mesh."""
    body = make_body(Problem(NEAR_EDGE, perfect(1e5, 0.3, 100.0), 0.1, 2.7, settings=Settings(0.03, grading=0.1)))
    with closing(FullEngine(body, body.unloaded_state())) as engine:
        engine.run("elastic", lambda stepper: stepper.ramp(1.0, 1))
        plane = body.mesh.node_sets["plane"]
        x, force = body.mesh.points[plane, 0], -engine.state.force[2 * plane + 1]
    sides = (x[x > -1], force[x > -1]), (-2 - x[x < -1][::-1], force[x < -1][::-1])
    return [CrackPlaneStress(x.round(9), force / tributary_lengths(x)) for x, force in sides]


def test_unequal_cracks_have_the_k_of_calculix(calculix_k):
    ours = pair_betas(pair_weight(NEAR_EDGE), [2.0], [0.3]).ravel()
    assert ours == pytest.approx(calculix_k(16.0, 4.0, 2.0, 0.3)[:, 0], rel=0.01, abs=0.02)


def test_a_severed_ligament_has_the_k_of_calculix(calculix_k):
    ours = betas(weight_function(NEAR_EDGE.severed(0)), 1.0)
    assert ours == pytest.approx(calculix_k(16.0, 12.0, 1.0, np.inf)[:, 0], rel=0.01, abs=0.02)


def test_equal_cracks_are_the_two_cracks_of_the_quarter_model():
    pair, two = pair_weight(CENTRED), weight_function(Specimen("hole-two-cracks", 16.0, 32.0, 1.0))
    a = two.a[::10]
    for tip in range(2):
        assert pair_betas(pair, a, a)[tip] == pytest.approx(betas(two, a), rel=0.005, abs=0.01)
        assert pair.k_of_stress(STEEP, STEEP, a, a)[tip] == pytest.approx(two.k_of_stress(STEEP, a), rel=0.005)


@pytest.mark.parametrize("other", [0.0, 0.02 / 3])
@pytest.mark.parametrize("tip", [0, 1])
def test_a_vanishing_crack_leaves_the_single_one(tip, other):
    pair, one = pair_weight(NEAR_EDGE), weight_function(NEAR_EDGE.flipped if tip else NEAR_EDGE)
    a = one.a[::10]
    lengths = np.roll([a, np.full_like(a, other)], tip, axis=0)
    assert pair_betas(pair, *lengths)[tip] == pytest.approx(betas(one, a), rel=0.005, abs=0.01)
    assert pair.k_of_stress(STEEP, STEEP, *lengths)[tip] == pytest.approx(one.k_of_stress(STEEP, a), rel=0.005)


def test_the_shortest_cracks_are_edge_cracks_in_kirschs_stress():
    pair, tiny = pair_weight(WIDE), np.array([1e-9])
    assert pair_betas(pair, tiny, tiny)[:, 0] == pytest.approx(3 * 1.1215, rel=0.005)
    assert pair.k_of_stress(np.ones_like, np.zeros_like, tiny, tiny)[:, 0] / np.sqrt(
        np.pi * tiny
    ) == pytest.approx([1.1215, 0], abs=0.005)
    assert pair.k([0.0], [3.0])[0] == 0


def test_long_cracks_are_a_centre_crack():
    a = np.array([10.0, 20.0, 30.0])
    secant = np.sqrt(np.pi * (a + 1) / np.cos(np.pi * (a + 1) / 100))
    assert pair_weight(WIDE).k(a, a) == pytest.approx(np.array([secant, secant]), rel=0.01)


def test_long_cracks_do_not_feel_where_the_hole_lies_between_their_tips():
    """Both are one eccentric crack, from 12 to 60 from the plate's edge."""
    moved = Specimen("hole-crack", 100.0, 200.0, 1.0, 30.0)
    assert pair_weight(moved).k([17.0], [29.0]) == pytest.approx(pair_weight(WIDE).k([37.0], [9.0]), rel=0.005)


def test_a_long_severed_crack_is_an_edge_crack():
    a, strip = np.array([3.0, 5.0, 8.0]), Specimen("edge-crack", 16.0, 32.0)
    edge = FORMULAS["edge-crack"]["tada"](strip)(a + 5)
    assert weight_function(NEAR_EDGE.severed(0)).k_per_unit_stress(a) == pytest.approx(edge, rel=0.015)


def test_the_uncracked_stress_on_both_faces_gives_the_k_of_the_remote_load(uncracked):
    pair, lengths = pair_weight(NEAR_EDGE), np.array([[0.2, 2.8, 0.3, 2.5], [0.2, 0.3, 9.0, 10.0]])
    assert pair.k_of_stress(*uncracked, *lengths) == pytest.approx(pair.k(*lengths), rel=0.01)


@pytest.mark.parametrize("side", [0, 1])
def test_so_does_that_on_the_crack_and_on_the_severed_ligament(uncracked, side):
    part = NEAR_EDGE.severed(side)
    weight, a = weight_function(part), part.ligament * np.array([0.05, 0.3, 0.8])
    k = weight.k_of_stress(uncracked[1 - side], a) + weight.k_of_cut(uncracked[side], a)
    assert k == pytest.approx(weight.k_per_unit_stress(a), rel=0.01)
    assert not weight_function(NEAR_EDGE).k_of_cut(uncracked[side], a).any()


def test_k_is_smooth_and_beta_is_level_past_the_longest_cracks():
    pair = pair_weight(NEAR_EDGE)
    assert pair.longest == pytest.approx([0.95 * 3, 0.95 * 11])
    a = np.linspace(0.5, pair.longest[0], 4000)
    slopes = np.diff(pair.k(a, 3 * a), axis=1)
    assert slopes.min() > 0 and np.abs(np.diff(np.log(slopes), axis=1)).max() < 0.01
    ends = pair_betas(pair, *np.outer(pair.longest, [1.0, 1.04, 3.0]))
    assert ends == pytest.approx(np.repeat(ends[..., :1], 3, axis=2))


def test_the_pins_share_mixes_the_loads():
    pair, lengths = pair_weight(NEAR_EDGE), ([1.0], [0.5])
    assert pair.reversed_k(*lengths) == pytest.approx(-pair.k(*lengths))
    for k in (pair.k, pair.reversed_k):
        assert k(*lengths, 0.25) == pytest.approx(0.75 * k(*lengths) + 0.25 * k(*lengths, 1.0))


def test_one_model_serves_every_size_of_a_shape(monkeypatch):
    parts = NEAR_EDGE, Specimen("hole-crack", 16 * 3.1, 32 * 3.1, 3.1, 4 * 3.1)

    def ks(part):
        size = part.hole_radius
        a, stress = size * np.array([0.1, 2.0]), CrackPlaneStress(size * STEEP.x, STEEP.stress)
        pair, cut = pair_weight(part), weight_function(part.severed(0))
        found = [*pair.k(a, 2 * a, 0.5), *pair.k_of_stress(stress, stress, a, 2 * a)]
        return np.array([*found, cut.k_per_unit_stress(a), cut.k_of_cut(stress, a)]) / np.sqrt(size)

    unit = ks(parts[0])
    monkeypatch.delattr(crack_extension, "_condense")
    assert ks(parts[1]) == pytest.approx(unit, rel=1e-9)


def test_a_stored_pair_needs_no_fe_library():
    expected = pair_weight(CENTRED).k([1.0], [2.0])[0, 0]
    script = (
        "import sys; from crackwake.fe.elastic import *;"
        f"print(pair_weight({CENTRED}).k([1.0], [2.0])[0, 0], {{'dolfinx', 'gmsh', 'scipy'}} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == f"{expected} set()\n"


def test_only_a_hole_with_one_crack_takes_a_second():
    with pytest.raises(InputError, match='"hole-crack", not "edge-crack"'):
        pair_weight(Specimen("edge-crack", 16.0, 32.0))


@pytest.mark.parametrize("seed", range(12))
def test_the_net_section_carries_the_largest_force_that_equilibrium_allows(seed):
    edge, transfer, *shares = np.random.default_rng(seed).uniform([1.2, 0, 0, 0], [14.8, 1, 0.95, 0.95])
    part, hole = Specimen("hole-crack", 16.0, 32.0, 1.0, edge), 8 - edge
    first, second = shares[0] * part.ligament, shares[1] * part.flipped.ligament
    near, far = (hole + 1 + first, 8), (-8, hole - 1 - second)

    def ratio(*ligaments):
        ends = np.array([np.linspace(*ligament, 501) for ligament in ligaments])
        x, strips = (ends[:, 1:] + ends[:, :-1]).ravel() / 2, np.diff(ends).ravel()
        return -16 / linprog(-strips, A_eq=[strips * (x - transfer * hole)], b_eq=[0], bounds=(-1, 1)).fun

    assert part.net_ratio(first, transfer, second) == pytest.approx(ratio(near, far), rel=1e-3)
    assert part.severed(1).net_ratio(first, transfer) == pytest.approx(ratio(near), rel=1e-3)
    assert part.severed(0).net_ratio(second, transfer) == pytest.approx(ratio(far), rel=1e-3)
