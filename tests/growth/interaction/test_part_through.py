"""The closure models at tips that are not those of the part's own through crack."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction.corpus import Corpus
from crackwake.growth.interaction.strip_yield.model import StripYield
from crackwake.growth.k_solutions.flaws import SurfaceCrack
from crackwake.growth.k_solutions.through import KSolution
from crackwake.growth.laws import Paris
from crackwake.loading.cycles import Cycles
from crackwake.parts import Specimen

LAW = Paris(C=5e-10, n=3, units="m, MPa", effective=True)
LOADS = Cycles(np.array([100.0, 160.0]), np.array([10.0, 0.0]), np.array([200, 1]))
WIDE = Specimen("centre-crack", 1e3, 1e3)


@dataclass(frozen=True, kw_only=True)
class Uncoupled(SurfaceCrack):
    """Each tip has the K of a through crack of its own size."""

    def plain_k(self, sizes):
        return np.sqrt(np.pi * sizes)


def life(model, thickness, depth=None, initial=2.0, final=4.0, beta=1.0, loads=LOADS):
    flaw = depth and Uncoupled(specimen=WIDE, thickness=thickness, depth=depth, factor=lambda a: beta + 0 * a)
    part = Part(WIDE, KSolution("infinite", np.ones_like, 400.0), 350.0, None, thickness, flaw=flaw)
    return grow(part, loads, Superposition(np.zeros_like, False), LAW, initial, final, interaction=model)


@pytest.mark.parametrize("model", [StripYield(), StripYield(alpha="plate"), Corpus()])
def test_each_tip_grows_as_a_through_crack_of_its_size_and_k_does_in_plane_strain(model):
    corner = life(model, 0.7, depth=0.3)
    assert corner.cycles == pytest.approx(life(model, 700.0).cycles, rel=0.02)
    deep = life(model, 700.0, initial=0.3, final=corner.history["depth_mm"][-1])
    assert corner.cycles == pytest.approx(deep.cycles, rel=0.05)  # the bars are cut at other places
    assert "part-through-plane-strain" in {note.code for note in corner.warnings}


@pytest.mark.parametrize("model", [StripYield(), Corpus()])
def test_a_rare_overload_retards_a_part_through_crack_less_than_a_thin_sheet(model):
    rare = Cycles(np.array([170.0, 100.0]), np.array([10.0, 10.0]), np.array([1, 20_000]))
    corner, sheet = (life(model, 0.7, depth, loads=rare).cycles for depth in (0.1, None))
    assert corner < 0.8 * sheet


def test_a_tip_with_half_the_k_is_a_through_crack_under_half_the_load():
    doubled, model = replace(LOADS, maxima=2 * LOADS.maxima, minima=2 * LOADS.minima), StripYield(alpha=2.0)
    corner = life(model, 50.0, depth=1.0, beta=0.5, loads=doubled)
    assert corner.cycles == pytest.approx(life(model, 50.0).cycles, rel=0.02)


def test_the_wake_outlasts_break_through():
    model = StripYield(alpha=2.0)
    corner = life(model, 1.3, depth=1.0)
    assert 0 < corner.break_through_cycles < corner.cycles
    assert corner.cycles == pytest.approx(life(model, 1.3).cycles, rel=0.01)


def test_a_depth_may_be_longer_than_the_ligament():
    model, narrow = StripYield(alpha=2.0), Specimen("centre-crack", 10.0, 100.0)
    flaw = Uncoupled(specimen=narrow, thickness=30.0, depth=6.0)
    part = Part(narrow, KSolution("infinite", np.ones_like, 4.5), 350.0, None, 30.0, flaw=flaw)
    corner = grow(part, LOADS, Superposition(np.zeros_like, False), LAW, 0.5, 0.6, interaction=model)
    deep = life(model, 30.0, initial=6.0, final=corner.history["depth_mm"][-1])
    assert corner.cycles == pytest.approx(deep.cycles, rel=0.1)
    assert "strip-yield-ligament" not in {note.code for note in corner.warnings}
