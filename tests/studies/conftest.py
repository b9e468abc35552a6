"""Cases, and FE results with a known opening, so that only one test pays for a real FE run."""

import numpy as np
import pytest

from crackwake.analysis.fe_runs import Solver
from crackwake.cases.reading import load_case
from crackwake.fe.result import FeResult


@pytest.fixture
def study():
    """A bundled centre crack in a plate so wide that K = S sqrt(pi a)."""

    def load(name="constant", **keys):
        changes = {key.replace("__", "."): value for key, value in keys.items()}
        return load_case(f"study-{name}", {"geometry.k_solution": "infinite"} | changes)

    return load


@pytest.fixture
def fe_opens(monkeypatch):
    """Replace the FE run by `opening(a)`. Returns the list of the problems that are asked for."""

    def install(opening, zone=5, reach=None, **fields):
        asked = []

        def solve(_solver, problem):
            asked.append(problem)
            a = np.linspace(problem.initial_crack, reach or problem.final_crack, 1401)
            columns = {
                "a_mm": a,
                "contact_stress": opening(a) + np.zeros_like(a),
                "element_mm": np.gradient(a),
                "reversed_zone_elements": np.full(len(a), zone),
            }
            return FeResult(None, opening={name: list(column) for name, column in columns.items()}, **fields)

        monkeypatch.setattr(Solver, "__call__", solve)
        monkeypatch.setattr(
            "crackwake.analysis.solvers.steady_opening",
            lambda *_: (np.ones(1), opening(np.zeros(1)) + np.zeros(1)),
        )
        return asked

    return install
