"""Closed-form betas against printed values and the finite-element weight function."""

import numpy as np
import pytest

from crackwake.fe.elastic import weight_function
from crackwake.growth.k_solutions.multipliers import Multiplier
from crackwake.growth.k_solutions.through import FORMULAS, K_SOLUTIONS, catalogue, net_section_ratio
from crackwake.meshing.specimen import Specimen
from crackwake.superposition.stress import CrackPlaneStress

# The largest difference from the elastic model over each range, in percent, as the manual gives it.
DIFFERENCES = {
    "centre-crack": {"secant": 1.1, "tangent": 5, "infinite": 2.5},
    "edge-crack": {"tada": 1, "polynomial": 1},
    "double-edge-crack": {"tada": 2, "polynomial": 2.5},
    "compact": {"astm": 1.5, "polynomial": 4},
    "hole-crack": {"newman": 1.6, "bowie": 3.5, "tada-isida": 7},
    "hole-two-cracks": {"newman": 1.7, "bowie": 5},
}


def specimen_of(kind):
    return Specimen(kind, 100.0, 60.0 if kind == "compact" else 200.0, 6.25 if "hole" in kind else 0.0)


@pytest.mark.parametrize("kind", DIFFERENCES)
def test_closed_forms_agree_with_the_elastic_model_over_their_ranges(kind):
    weight = weight_function(specimen_of(kind))
    for name, percent in DIFFERENCES[kind].items():
        solution = K_SOLUTIONS[name](specimen_of(kind))
        a = np.geomspace(max(solution.shortest, weight.a[0]), solution.longest, 60)
        assert solution(a) == pytest.approx(weight.k_per_unit_stress(a), rel=percent / 100), name


@pytest.mark.parametrize(
    ("kind", "name", "printed", "within"),
    [
        ("compact", "astm", 9.66, 0.005),
        ("compact", "polynomial", 9.60, 0.005),
        ("bend", "astm", 2.66, 0.005),
        ("bend", "polynomial", 2.66, 0.01),
    ],
)
def test_the_standard_specimens_at_half_their_width(kind, name, printed, within):
    """The standards' f is K B sqrt(W) / P for the compact specimen, and K B W^1.5 / (P S) for the beam."""
    k = K_SOLUTIONS[name](Specimen(kind, 1.0, 1.0))(np.array([0.5]))[0]
    assert k * (1.5 if kind == "bend" else 1) == pytest.approx(printed, abs=within)


def test_three_point_bending_lies_just_under_pure_bending():
    """The load point lowers the stress on the crack's plane, which the two independent fits show alike."""
    a, beam = np.linspace(5, 60, 12), specimen_of("bend")
    pure = weight_function(specimen_of("edge-crack")).k_of_stress(
        CrackPlaneStress(np.array([0.0, 100.0]), np.array([1.0, -1.0])), a
    )
    standard = K_SOLUTIONS["astm"](beam)(a)
    assert np.all((standard > 0.92 * pure) & (standard < pure))
    assert K_SOLUTIONS["polynomial"](beam)(a) == pytest.approx(standard, rel=0.03)


@pytest.mark.parametrize(("kind", "long"), [("hole-crack", 0.5**0.5), ("hole-two-cracks", 1.0)])
def test_a_crack_at_a_hole_runs_from_an_edge_crack_to_a_centre_crack(kind, long):
    beta = K_SOLUTIONS["newman"](Specimen(kind, 1e9, 1e9, 1.0)).beta(np.array([1e-6, 1e4]))
    assert beta == pytest.approx([3 * 1.1215, long], rel=0.002)


@pytest.mark.parametrize("kind", ["hole-crack", "hole-two-cracks"])
def test_the_second_width_factor_carries_newmans_solutions_to_a_hole_of_half_the_width(kind):
    specimen = Specimen(kind, 100.0, 200.0, 25.0)
    weight, solution = weight_function(specimen), K_SOLUTIONS["newman"](specimen)
    a = np.geomspace(weight.a[0], solution.longest, 60)
    assert solution(a) == pytest.approx(weight.k_per_unit_stress(a), rel=0.035)
    assert solution.warnings(a[0], a[-1]) == []


def test_one_crack_at_a_hole_is_that_of_the_course_notes():
    """W/D = 4 and c = 2R, where the fit is 1.03177 and Fww is 1 - (2/3)^4.5 / 2.275^4 = 0.99398."""
    beta = K_SOLUTIONS["newman"](Specimen("hole-crack", 80.0, 200.0, 10.0)).beta(np.array([20.0]))
    assert beta == pytest.approx(1.03177 * np.sqrt(1 / np.cos(np.pi / 8) / np.cos(np.pi / 3)) * 0.99398, rel=1e-5)


def test_a_solution_warns_on_each_side_of_its_range_and_of_a_large_hole():
    compact = K_SOLUTIONS["polynomial"](specimen_of("compact"))
    assert compact.warnings(30.0, 70.0) == []
    assert ["from 30 mm" in text for text in compact.warnings(25.0, 75.0)] == [True, False]
    (warning,) = K_SOLUTIONS["bowie"](Specimen("hole-crack", 100.0, 200.0, 25.0)).warnings(1.0, 2.0)
    assert "hole up to 0.25 of the width" in warning


def test_the_catalogue_cites_every_solution():
    rows = catalogue()
    listed = {row[:2] for row in rows}
    assert listed > {(kind, name) for kind in FORMULAS for name in FORMULAS[kind]} | {("surface-flaw", "irwin")}
    assert all(all(row) for row in rows)


def test_a_beam_yields_as_a_plastic_hinge():
    assert net_section_ratio(specimen_of("bend"), np.array([0.0, 50.0])) == pytest.approx([1 / 1.5, 4 / 1.5])


def test_tables_multiply_and_carry_on_along_their_ends():
    multiplier = Multiplier(2.0, (np.array([[1, 2, 4], [3, 2, 1.0]]), np.array([[0, 10], [1, 2.0]])))
    assert multiplier(np.array([0, 1.5, 4, 5, 8])) == pytest.approx([8, 5 * 1.15, 2.8, 1.5, 0])
    assert [len(multiplier.warnings(*span)) for span in ((1, 4), (0.5, 4), (1, 11))] == [0, 1, 2]
