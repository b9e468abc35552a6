"""The quadratic that stands in for a law within a block must leave the life as the law itself gives it."""

from types import SimpleNamespace

import numpy as np
import pytest

from crackwake.growth import laws
from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.k_solutions.through import KSolution
from crackwake.meshing.specimen import Specimen

PART = Part(Specimen("centre-crack", 400.0, 800.0), KSolution("unit", np.ones_like, 100.0))
KNEE = {"R": 0.0, "dK": [4, 9, 10, 35], "rate": [2e-9, 3e-8, 2e-7, 8e-6]}


def life(law, maxima, minima, counts, final, residual=0.0):
    loading = SimpleNamespace(maxima=maxima, minima=minima, counts=counts, flights_after=lambda cycles: None)
    drive = Superposition(lambda a: residual * np.cos(a) * np.sqrt(np.pi * a), False)
    return grow(PART, loading, drive, law, 2.0, final, max_cycles=300_000)


@pytest.mark.parametrize(
    "law",
    [
        laws.Nasgro(material="7075-T651 plate"),
        laws.Forman(C=1e-8, n=2.9, Kc=20, units="m, MPa", threshold=200, ratio_min=-0.1, ratio_max=0.3),
        laws.Walker(C=2e-10, n=3, m=0.5, q=0.2, units="m, MPa"),
        laws.RateTable(units="m, MPa", curves=[KNEE]),
    ],
    ids=lambda law: law.kind,
)
@pytest.mark.parametrize("seed", range(4))
def test_blocks_give_the_life_of_their_cycles_taken_singly(law, seed):
    """A row of one cycle is never fitted. The residual stress carries R through zero and the cut-offs."""
    random = np.random.default_rng(seed)
    maxima, counts = np.array([20.0, 60.0, 110.0]) * random.uniform(0.8, 1.2, 3), random.integers(20, 400, 3)
    minima, residual = maxima * random.uniform(-0.2, 0.3, 3), seed % 2 * 30.0
    blocks = life(law, maxima, minima, counts, 12.0, residual)
    singly = life(law, maxima.repeat(counts), minima.repeat(counts), np.ones(counts.sum()), 12.0, residual)
    assert (blocks.end, blocks.cycles) == (singly.end, pytest.approx(singly.cycles, rel=2e-5, abs=1))
    assert blocks.final_crack_mm == pytest.approx(singly.final_crack_mm, rel=1e-4)


def test_a_law_is_seldom_read_in_a_block_and_yet_keeps_its_step():
    readings = []

    class Stepped(laws.RateLaw):
        def rate(self, k_range, ratio):
            readings.append(k_range)
            return np.where(k_range > 100 * np.sqrt(np.pi * 2.1), 4e-10, 2e-10) * k_range**2

    found = life(Stepped(), np.array([100.0]), np.zeros(1), np.array([1e5]), 2.2)
    expected = (np.log(2.1 / 2) / 2e-10 + np.log(2.2 / 2.1) / 4e-10) / (np.pi * 100**2)
    assert found.cycles == pytest.approx(expected, abs=2)
    assert len(readings) < found.cycles / 5
