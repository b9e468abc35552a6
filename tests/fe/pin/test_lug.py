import numpy as np
import pytest

from crackwake.fe.pin.plate import condense
from crackwake.fe.pin.stored import pinned_k, whole_weight_function
from crackwake.parts import Specimen
from crackwake.parts.lug import Lug
from crackwake.parts.pin import Pin
from crackwake.superposition.stress import CrackPlaneStress

LUG = Lug("lug", 4.0, 8.0, 1.0)


@pytest.mark.parametrize(
    ("lug", "interference", "friction", "tension", "compression"),
    [
        (LUG, 0.0, 0.0, (138.2, 242.2), (8.7, 4.3)),
        (LUG, 0.0, 0.3, (140.1, 233.7), (13.8, 6.7)),
        (Lug("lug", 5.0, 10.0, 1.0, None, 3.0), 0.006, 0.0, (96.1, 168.6), (47.9, 66.9)),
    ],
)
def test_k_is_that_of_calculix_with_contact(lug, interference, friction, tension, compression):
    """Its figures are from `python benchmarks/pin_contact.py calculix`."""
    ours, a = pinned_k(lug, Pin(interference, 200 / 70, 0.3, friction), 70e3, 0.33, 1.0), np.array([0.1, 0.6])
    assert ours.k_at(60, a) == pytest.approx(tension, rel=0.015)
    assert ours.k_at(-60, a) == pytest.approx(compression, rel=0.015, abs=0.1)


def test_a_cosine_pressure_gives_the_lug_equation_of_the_course_notes():
    weight = whole_weight_function(Lug("lug", 30.0, 60.0, 5.0))
    ours = np.interp([1.0, 3.0, 5.0, 7.0], weight.a, weight.pin[0])
    assert ours == pytest.approx([4.057, 2.710, 2.267, 2.204], rel=0.01)


@pytest.mark.parametrize("end_distance", [1.2, 2.0, 4.0])
def test_the_weight_function_turns_the_uncracked_stress_into_k(end_distance):
    lug = Lug("lug", 4.0, 8.0, 1.0, None, end_distance)
    plate, weight, a = condense(lug, 0.3), whole_weight_function(lug), np.array([0.05, 0.3, 0.8])
    stress = plate.crack_plane_stress(np.eye(len(plate.uncracked))[:, [-2]])[:, 0]
    profile = CrackPlaneStress(np.append(0.0, (plate.path[2:] + plate.path[1:-1]) / 2), stress)
    assert weight.k_of_stress(profile, a) == pytest.approx(weight.k_per_unit_stress(a), rel=0.005)


def test_bearing_and_shear_out_stresses():
    lug, angle = Lug("lug", 40.0, 80.0, 10.0, None, 25.0), np.radians(40)
    plane = 5 + np.sqrt(20**2 - (10 * np.sin(angle)) ** 2) - 10 * np.cos(angle)
    assert (lug.bearing_ratio, lug.shear_out_ratio) == pytest.approx((2, 40 / (2 * plane)), rel=0.002)


def test_the_net_section_is_the_two_ligaments_and_a_crack_adds_a_moment():
    ratios = LUG.net_ratio(np.array([0.0, 0.5]))
    assert ratios[0] == pytest.approx(2) and ratios[1] > 4 / 1.5


def test_only_an_end_distance_that_is_given_enters_a_stored_name():
    assert "end_distance" not in repr(Specimen("hole-crack", 4.0, 8.0, 1.0))
    assert repr(Specimen("lug", 4.0, 8.0, 1.0, None, 3.0)).endswith("end_distance=3.0)")
