"""Whole lives by the strip-yield model."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.special import ellipe, ellipk

import crackwake
from crackwake.errors import InputError
from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction.base import Setting
from crackwake.growth.interaction.catalogue import StripYield
from crackwake.growth.interaction.strip_yield.constraint import plate_constraint
from crackwake.growth.k_solutions.through import K_SOLUTIONS
from crackwake.growth.laws import Paris
from crackwake.loading.program import Excursion, Level, LoadProgram
from crackwake.meshing.specimen import Specimen
from crackwake.superposition.stress import CrackPlaneStress

LAW = Paris(C=2e-9, n=2, units="mm, MPa")


def life(loading, path=(5, 8), width=2000.0, residual=0.0, notch=0.0, law=LAW, thickness=None, **keys):
    specimen = Specimen("centre-crack", width, 2 * width)
    part = replace(Part(specimen, K_SOLUTIONS["secant"](specimen), 400.0), notch_width=notch, thickness=thickness)
    stress = CrackPlaneStress(np.array([0, width]), np.full(2, residual)) if residual else None
    drive = Superposition(lambda a: residual * np.sqrt(np.pi * a), False, stress)
    loading = loading if isinstance(loading, LoadProgram) else LoadProgram.constant(*loading)
    return grow(part, loading, drive, law, *path, interaction=StripYield(**{"alpha": 1} | keys))


def opening(*arguments, **keys):
    return life(*arguments, **keys).history["opening"][-15:].mean()


def newman(alpha, level, ratio):
    a0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * np.cos(np.pi * level / 2) ** (1 / alpha)
    a1 = (0.415 - 0.071 * alpha) * level
    a3 = 2 * a0 + a1 - 1
    return max(ratio, np.polyval([a3, 1 - a0 - a1 - a3, a1, a0] if ratio >= 0 else [a1, a0], ratio))


def collocation(level, step, updates):
    """Another solver, for alpha = 1 and R = 0: Newman's ten bars, and closed-form displacements at their middles.

    It gives the opening stress without the newest bar and with it. Stresses are over the flow stress.
    """

    def influence(x, edges, d):
        def one_side(x):
            near = np.arccosh(np.maximum((d * d - edges * x) / (d * abs(edges - x)), 1))
            return (edges - x) * near + np.sqrt(d * d - x * x) * np.arcsin(np.minimum(edges / d, 1))

        return 2 / np.pi * np.diff(one_side(x[:, None]) + one_side(-x[:, None]))

    shares = np.cumsum([0, 0.01, 0.01, 0.02, 0.04, 0.06, 0.09, 0.12, 0.15, 0.2, 0.3])
    edges, lengths = 1 - np.append(np.geomspace(1, 0.02, 6), 0), np.zeros(6)
    for _ in range(updates):
        a, tip = edges[-1], len(edges)
        d = a / np.cos(np.pi * level / 2)
        edges = np.append(edges, a + (d - a) * (step + (1 - step) * shares))
        x = (edges[1:] + edges[:-1]) / 2
        at_peak = 2 * level * np.sqrt(d * d - x * x) - influence(x, np.array([a, d]), d)[:, 0]
        lengths = np.append(lengths, at_peak[tip - 1 :])
        g, stress, upper = influence(x, edges, d), np.zeros(len(x)), np.arange(len(x)) >= tip
        limits = np.zeros(len(x))
        for _ in range(20):
            stress, free = np.where(limits > 0, upper, limits), limits == 0
            stress[free] = np.linalg.solve(g[np.ix_(free, free)], (-lengths - g @ stress)[free])
            gap = -lengths - g @ stress
            guess, limits = (
                limits,
                np.where(free, 1.0 * (stress > upper) - (stress < -1), limits * (limits * gap > 0)),
            )
            if np.array_equal(guess, limits):
                break
        edges, lengths = edges[: tip + 1], (lengths + gap * (limits < 0))[:tip]
        found = [-2 / np.pi * stress[:n] @ np.diff(np.arcsin(edges[: n + 1] / edges[n])) for n in (tip - 1, tip)]
        if (lumps := np.flatnonzero(edges[2:] - edges[:-2] < 0.4 * (edges[-1] - edges[2:]))).size:
            pair = slice(lumps[0], lumps[0] + 2)
            lengths[pair] = np.average(lengths[pair], weights=np.diff(edges)[pair])
            edges, lengths = np.delete(edges, lumps[0] + 1), np.delete(lengths, lumps[0])
    return np.array(found) / level


@pytest.mark.parametrize("ratio", [-1.0, 0.0, 0.7])
@pytest.mark.parametrize(("alpha", "level"), [(1, 0.2), (2, 0.3), (3, 0.5)])
def test_constant_amplitude_against_newmans_equation(alpha, level, ratio):
    found = opening((400 * level, 400 * level * ratio), (5, 10 if ratio < 0 else 6.5), alpha=alpha)
    assert found == approx(newman(alpha, level, ratio), abs=0.03)


def test_at_half_the_flow_stress_another_solver_agrees_and_newmans_equation_is_that_of_coarse_steps():
    without, with_newest = collocation(0.5, 0.01, 300)
    found = opening((200, 0), (5, 15))
    assert without < found < with_newest
    assert found == approx((without + with_newest) / 2, abs=0.01)
    assert collocation(0.5, 0.05, 80)[0] == approx(newman(1, 0.5, 0), abs=0.03)


def test_finer_bars_and_updates_change_little():
    assert opening((120, 0), advance=0.075, grading=0.25) == approx(opening((120, 0)), abs=0.005)


def test_constant_amplitude_gives_the_plain_law_in_the_open_range():
    history = life((100, 10), (5, 10)).history
    cycles = np.diff(np.interp([8, 10], history["a_mm"], history["cycles"]))[0]
    open_range = 100 * (1 - history["opening"][history["a_mm"] > 8].mean())
    assert cycles == approx(np.log(10 / 8) / (2e-9 * np.pi * open_range**2), rel=0.01)


def test_retardation_is_delayed_and_an_underload_lessens_it():
    def run(*events):
        return life(LoadProgram((Level(0, 100, 0),), events), (5, 11))

    plain, over = run(), run(Excursion(8, 160, 0))
    over_under, under_over = run(Excursion(8, 160, -160)), run(Excursion(8, 100, -160), Excursion(8, 160, 0))
    a, rate = over.history["a_mm"], over.history["rate_mm_per_cycle"]
    slowing = rate / np.interp(a, plain.history["a_mm"], plain.history["rate_mm_per_cycle"])
    zone = 8 / np.cos(np.pi * 0.2) - 8
    assert slowing[(a > 8) & (a < 8 + 0.05 * zone)].max() > 1.5
    assert slowing.min() < 0.4 and 0.1 < (a[slowing.argmin()] - 8) / zone < 0.7
    assert slowing[-1] == approx(1, abs=0.1)
    assert over_under.cycles - plain.cycles < 0.6 * (over.cycles - plain.cycles)
    assert under_over.cycles == approx(over.cycles, rel=0.05)


@pytest.mark.parametrize("residual", [-60.0, 130.0])
def test_a_uniform_residual_stress_acts_as_a_mean_stress(residual):
    shifted = life((120 - residual, -20 - residual), residual=residual, grading=0.5)
    assert shifted.cycles == approx(life((120, -20)).cycles, rel=0.02)


def test_a_crack_that_a_residual_stress_keeps_shut_stops():
    found = life((100, 10), residual=-120.0)
    assert (found.end, found.final_crack_mm) == ("arrest", 5)


def test_small_cycles_open_a_tip_whose_crack_stays_shut_farther_back():
    specimen = Specimen("centre-crack", 2000.0, 4000.0)
    stress = CrackPlaneStress(np.array([0, 1, 1.001]), np.array([-600.0, -600.0, 0.0]))
    part = Part(specimen, K_SOLUTIONS["secant"](specimen), 4000.0)
    step, constants, state = StripYield(alpha=1, grading=0.05).compile(
        Setting(4000.0, 2.0, 1000.0, np.array([100.0]), np.zeros(1), np.ones(1), LAW, True, part, stress, (3, 5))
    )
    k = np.sqrt(3 * np.pi)
    step(state, constants, 3.0, 100.0, 0.0, k, -2 * 600 * np.sqrt(3 / np.pi) * np.arcsin(1 / 3))
    high, low, _ = step(state, constants, 3.0, 100.0, 50.0, k, 0.0)
    # The middle is clamped up to 1 mm, which leaves two collinear cracks; this is K at their outer tips.
    parameter = 1 - (1 / 3) ** 2
    assert high - low == approx(50 * k * (1 - ellipe(parameter) / ellipk(parameter)) / parameter**0.5, rel=0.03)


def test_the_faces_of_a_cut_notch_do_not_touch():
    assert life((100, -100), notch=0.2).history["opening"][0] < -0.7
    assert life((100, -100)).history["opening"][0] > -0.3


def test_constraint_follows_the_rate():
    def variable(slow):
        return opening((100, 0), alpha=3, alpha_fast=1, transition=(slow, 4 * slow))

    assert variable(1.0) == approx(opening((100, 0), alpha=3), abs=1e-3)
    assert variable(1e-8) == approx(opening((100, 0)), abs=3e-3)
    # Half-way in the log of the rate, alpha is 2, and the opening stress does not swing about that.
    middle = life((100, 0), alpha=2).history
    rate = middle["rate_mm_per_cycle"][-8]
    found = life((100, 0), alpha=3, alpha_fast=1, transition=(rate / 2, rate * 2)).history
    assert found["opening"][-15:] == approx(middle["opening"][-15:], abs=0.015)


@pytest.mark.parametrize("thinness", [0.1, 0.85, 1.2, 20.0])
def test_the_plates_constraint_follows_kmax_and_the_thickness(thinness):
    found = opening((100, 0), alpha="plate", thickness=np.pi * 8 * (100 / 400 / thinness) ** 2)
    # The wake that counts was laid over the last quarter of the crack.
    low, high = (opening((100, 0), alpha=plate_constraint(thinness * share**0.5)) for share in (0.75, 1))
    assert low - 1e-3 < found < high + 1e-3


def test_the_plates_constraint_counts_the_residual_k():
    keys = {"alpha": "plate", "thickness": 2.0, "grading": 0.5}
    assert life((180, 40), residual=-60.0, **keys).cycles == approx(life((120, -20), **keys).cycles, rel=0.02)


def test_the_table_of_constraints_is_what_the_plate_gives():
    script = runpy.run_path(str(Path(__file__).parents[3] / "scripts" / "plate_constraint.py"))
    assert script["yielded_ligament"](1.0, elements=15)[0] == approx(plate_constraint(1.0), abs=0.06)
    # In plane stress, the stress ahead of a crack is 2 / sqrt 3 of yield.
    assert plate_constraint(100.0) == approx(2 / 3**0.5, abs=0.03)


def test_any_wide_plate_gives_the_same_life():
    assert life((100, 10), width=2e7).cycles == approx(life((100, 10)).cycles, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"loading": (290, 0), "path": (1, 1.5)}, "longer than the crack"),
        ({"loading": (30, 0), "path": (17, 18.3), "width": 40.0}, "far part of the ligament"),
        ({"loading": (150, 0), "path": (10, 12), "width": 40.0, "flow_stress": 300}, "far part of the ligament"),
        ({"loading": (100, 0), "path": (5, 5.1), "residual": -410.0}, "past the flow stress"),
    ],
)
def test_leaving_the_models_range_is_a_warning(keys, text):
    assert any(text in warning for warning in life(**keys).warnings)


CASE = """
format = 1
name = "strip"
geometry = { kind = "centre-crack", half_width = "50 mm", thickness = "5 mm" }
crack = { initial = "3 mm", final = "4 mm" }
material = { yield_stress = "400 MPa" }
loading = { max = "100 MPa", R = 0.1 }

[[predict]]
name = "p"
method = "analytic"
law = { kind = "paris", C = 1e-9, n = 3, units = "m, MPa", effective = true }
interaction = { kind = "strip-yield", alpha = 1 }
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


def test_a_case_file_names_the_model(path):
    result = crackwake.run(crackwake.load_case(path))
    assert result.predictions["p"].history["opening"][-1] == approx(newman(1, 0.25, 0.1), abs=0.04)
    assert not result.warnings


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"predict.p.interaction.alpha_fast": 1}, "together"),
        ({"predict.p.interaction.alpha_fast": 1, "predict.p.interaction.transition": ["1 mm", "1 um"]}, "rising"),
        (
            {"predict.p.interaction.alpha": "thick"},
            r'interaction.alpha: give a constraint from 1 to 3, or "plate"',
        ),
        ({"predict.p.interaction.alpha": 3.5}, "from 1 to 3"),
        ({"predict.p.interaction": {"kind": "strip-yield", "alpha_fast": 1}}, "give the alpha"),
        ({"predict.p.interaction.alpha": "plate", "predict.p.interaction.alpha_fast": 1}, "remove alpha_fast"),
        (
            {"predict.p.interaction.alpha": "plate", "geometry": {"kind": "centre-crack", "half_width": "50 mm"}},
            "give geometry.thickness",
        ),
        ({"material": {}}, "give material.yield_stress"),
        ({"crack": {"initial": "44.5 mm", "final": "46 mm"}}, "crack.initial under"),
    ],
)
def test_what_the_model_cannot_do_is_refused(path, keys, reason):
    with pytest.raises(InputError, match=reason):
        crackwake.run(crackwake.load_case(path, keys))
