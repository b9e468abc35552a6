import numpy as np
import pytest

from crackwake.growth.k_solutions.flaws import SurfaceCrack
from crackwake.meshing.specimen import Specimen
from crackwake.superposition.stress import StressMap


def test_a_circular_crack_feels_a_stress_that_rises_with_depth_as_a_buried_circle_does():
    # Under the pressure (z / a)^2, Galin's weight function gives 1/15 and 3/5 of the K of a unit pressure.
    z, sizes = np.linspace(0, 2, 200), np.full((2, 1), 2.0)
    stress = StressMap(np.array([0.0, 9.0]), z, np.tile((z / 2) ** 2, (2, 1))).through(20.0, "mean")
    crack = SurfaceCrack(specimen=Specimen("centre-crack", 200.0, 200.0), thickness=20.0, depth=2.0)
    assert (crack.k_residual(stress, sizes) / crack.plain_k(sizes)).ravel() == pytest.approx(
        [1 / 15, 3 / 5], 0.01
    )
