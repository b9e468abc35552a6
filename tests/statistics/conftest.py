import numpy as np
import pytest

from crackwake.growth.k_solutions.through import KSolution
from crackwake.growth.life import Part
from crackwake.meshing.specimen import Specimen


@pytest.fixture(scope="session")
def wide_plate():
    """Make a centre crack with K = S sqrt(pi a)."""

    def make(**properties):
        return Part(Specimen("centre-crack", 1e6, 1e6), KSolution("wide", np.ones_like, 1e6), **properties)

    return make
