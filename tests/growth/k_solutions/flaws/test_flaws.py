"""K of part-through cracks, against values worked by hand, limits and the weight function."""

import numpy as np
import pytest
from scipy.special import ellipe

from crackwake.fe.elastic import weight_function
from crackwake.growth.k_solutions.flaws import CornerCrack, IrwinFlaw, SurfaceCrack
from crackwake.meshing.specimen import Specimen
from crackwake.superposition.stress import CrackPlaneStress

WIDE = Specimen("centre-crack", 1e7, 1e7)


def boundary_factor(flaw, length, depth):
    """Newman and Raju's F at the surface and at the deepest point."""
    shape = 1 + 1.464 * min(depth / length, length / depth) ** 1.65
    return flaw.k(np.array([[length], [depth]]))[:, 0] / np.sqrt(np.pi * depth / shape)


@pytest.mark.parametrize(
    ("length", "depth", "expected"),
    [
        # a/t 0.2: M = 1.04 + 0.20167 * 0.04 - 0.10606 * 0.0016, and g = 1.114
        (2.0, 2.0, [1.04790 * 1.114, 1.04790]),
        # a/c 0.2, a/t 0.6: M = 1.112 + 1.685 * 0.36 - 0.61036 * 0.1296, g = 1.226 and f = 0.44721
        (30.0, 6.0, [1.63950 * 1.226 * 0.44721, 1.63950]),
        # a/c 2, a/t 0.8: M = 0.72125 + 0.0125 * 0.64 - 0.006875 * 0.4096, g = 1.212 and f = 0.70711
        (4.0, 8.0, [0.72643 * 1.212, 0.72643 * 0.70711]),
    ],
)
def test_a_surface_crack_by_hand(length, depth, expected):
    flaw = SurfaceCrack(specimen=WIDE, thickness=10.0, depth=depth)
    assert boundary_factor(flaw, length, depth) == pytest.approx(expected, rel=2e-5)


def test_a_long_shallow_surface_crack_is_an_edge_crack():
    flaw = SurfaceCrack(specimen=WIDE, thickness=1e4, depth=1.0)
    assert flaw.k(np.array([[1e3], [1.0]]))[1, 0] == pytest.approx(1.1215 * np.sqrt(np.pi), rel=0.01)


def test_corner_cracks_by_hand():
    """r = t = 5, b = 50, a = 2.5 and c = 5, so M = 1.085 + 0.73143 / 4 - 0.36956 / 16 = 1.24476 and g4 = 0.9475.

    lambda is 0.5 at the surface and 0.81074 in the bore. g3 = 1.02 * 0.97613, and 1.1 times that in the bore.
    """
    common = 1.24476 * 0.9475 * 1.02 * 0.97613
    ends = common * np.array([1.1875 * 0.70711 * 1.47275 / 1.0325, 1.1 * 2.31745 / 1.08545])
    for kind, angle, one in (("hole-two-cracks", 20 / 200, 1.0), ("hole-crack", 15 / 190, 0.92683)):
        flaw = CornerCrack(specimen=Specimen(kind, 100.0, 200.0, 5.0), thickness=5.0, depth=2.5)
        width = (np.cos(np.pi / 20) * np.cos(np.pi * angle * 0.5**0.5)) ** -0.5
        assert boundary_factor(flaw, 5.0, 2.5) == pytest.approx(ends * width * one, rel=1e-4)


def test_a_tiny_corner_crack_feels_three_times_the_stress():
    """A quarter circle at a plain corner has F = 1.05 * 1.08 at both ends, by another of the authors' fits."""
    flaw = CornerCrack(specimen=Specimen("hole-two-cracks", 1e7, 1e7, 1e4), thickness=5.0, depth=1.0)
    assert boundary_factor(flaw, 1.0, 1.0) == pytest.approx([3 * 1.134] * 2, rel=0.05)


@pytest.mark.parametrize(
    ("depth", "aspect", "magnification"),
    # On the table; then on the parabolas through 1.12, 1.22, 1.34 in a/t and 1.34, 1.30, 1.22 in a/2c.
    [(6.0, 0.4, 1.22), (9.0, 1.0, 1.08), (5.5, 0.1, 1.2775), (6.0, 0.3, 1.26)],
)
def test_irwin_by_hand(depth, aspect, magnification):
    flaw = IrwinFlaw(specimen=WIDE, thickness=10.0, aspect=aspect, yield_stress=400.0)
    shape = ellipe(1 - aspect**2) ** 2 - 0.212 * 0.75**2
    k = flaw.effective(np.array(300.0)) * flaw.k(np.array([[depth]]))[0, 0]
    assert k == pytest.approx(1.1 * magnification * 300 * np.sqrt(np.pi * depth / shape))


def test_the_weights_are_those_of_a_buried_circle():
    """Under the stress (x / c)^2, a penny crack's K over that of a unit stress is 1/3 + 4/15 cos(2 angle)."""
    flaw, sizes = SurfaceCrack(specimen=WIDE, thickness=100.0, depth=2.0), np.array([[2.0], [2.0]])
    found = flaw.k_residual(lambda x: (x / 2) ** 2, sizes) / flaw.k(sizes)
    assert found[:, 0] == pytest.approx([9 / 15, 1 / 15])


def test_a_very_deep_corner_crack_weighs_a_residual_stress_as_a_through_crack_does():
    specimen, x = Specimen("hole-crack", 100.0, 200.0, 6.25), np.linspace(0, 40, 400)
    stress, length = CrackPlaneStress(x, 30 - 300 * np.exp(-x / 2.5)), np.array([0.25, 0.5, 1, 2, 3])
    flaw, sizes = CornerCrack(specimen=specimen, thickness=1e4, depth=1.0), np.array([length, 1e3 * length])
    weight = weight_function(specimen)
    through = weight.k_of_stress(stress, length) / weight.k_per_unit_stress(length)
    assert (flaw.k_residual(stress, sizes) / flaw.k(sizes))[0] == pytest.approx(through, rel=0.03)


def test_each_ratio_out_of_range_is_named():
    flaw = CornerCrack(specimen=Specimen("hole-crack", 100.0, 200.0, 5.0), thickness=5.0, depth=1.0)
    assert flaw.warnings(np.array([[1.0, 6.0], [2.0, 4.0]])) == []
    assert [note.code for note in flaw.warnings(np.array([[1.0, 20.0], [2.0, 4.0]]))] == ["shallow-corner-crack"]
    shape, reach, _ = flaw.warnings(np.array([[1.0, 25.0], [1.0, 4.0]]))
    assert "a/c from 0.2 to 2, and this crack's is 0.16" in shape
    assert "0.6" in reach


@pytest.mark.parametrize(
    ("shape", "length", "expected"),
    [
        # All at a/t 0.5, from the G of bluemira's surface crack and of the AE 737 notes' corner crack.
        (SurfaceCrack, 10.0, [1 - 0.395 / 2, 1 - 1.28 / 2 + 0.091837 / 4]),
        (SurfaceCrack, 2.5, [1 - 0.245 / 2 - 0.109681 / 4, 1 - 1.725 / 2 + 0.171383 / 4]),
        (CornerCrack, 10.0, [1 - 1.01 / 2 + 1.7525 / 4 - 1.2075 / 8, 1 - 1.9525 / 2 + 1.835 / 4 - 1.23 / 8]),
        (CornerCrack, 2.5, [1 - 2.04 / 2 + 4.43 / 4 - 3.08 / 8, 1 - 3.455 / 2 + 5.625 / 4 - 4.055 / 8]),
    ],
)
def test_bending_adds_newman_and_rajus_h(shape, length, expected):
    specimen = WIDE if shape is SurfaceCrack else Specimen("hole-crack", 1e7, 1e7, 10.0)
    plain, bent = (shape(specimen=specimen, thickness=10.0, depth=5.0, bending=ratio) for ratio in (0.0, 2.0))
    sizes = np.array([[length], [5.0]])
    assert (bent.k(sizes) / plain.k(sizes))[:, 0] == pytest.approx(1 + 2 * np.array(expected), abs=1e-5)


def test_bending_is_never_a_relief():
    plain, bent = (SurfaceCrack(specimen=WIDE, thickness=10.0, depth=9.0, bending=ratio) for ratio in (0.0, 9.0))
    sizes = np.array([[9.0], [9.0]])
    assert bent.bending_factor(sizes)[1] < 0
    assert bent.k(sizes)[1] == plain.k(sizes)[1]
