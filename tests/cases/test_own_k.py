"""An engineer's own betas, stress gradient and part-through toughness."""

import numpy as np
import pytest

import crackwake
from crackwake.analysis.result import Result
from crackwake.growth.k_solutions.tip_betas import TipBetas

CASE = """
format = 1
name = "own"
geometry = { kind = "hole-corner-crack", width = "120 mm", thickness = "4 mm", hole_diameter = "6 mm" }
crack = { initial = "0.5 mm", depth = "0.5 mm", final = "9 mm" }
loading = { max = "100 MPa", R = 0.0 }
material = { yield_stress = "400 MPa", toughness = "60 MPa√m" }
predict = [{ name = "p", method = "analytic", law = { kind = "paris", C = 2e-12, n = 3, units = "mm, MPa" } }]
"""
THROUGH = {"geometry.kind": "hole-crack", "crack.depth": None}
SURFACE = {"geometry.kind": "surface-crack", "geometry.hole_diameter": None}
OWN = {"geometry.tip_betas.file": "betas.csv"}
GRADIENT = {"geometry.stress_gradient.file": "stress.csv", "geometry.stress_gradient.reference": "10 ksi"}


@pytest.fixture
def load(tmp_path):
    (tmp_path / "case.toml").write_text(CASE, encoding="utf-8")
    return lambda *changes: crackwake.load_case(
        tmp_path / "case.toml", {k: v for c in changes for k, v in c.items()}
    )


def life(case):
    return crackwake.run(case).predictions["p"]


def write(path, header, *columns):
    np.savetxt(path, np.transpose(columns), delimiter=",", header=header, comments="")


def write_betas(path, flaw, longest=6.0, scale=1.0):
    sizes = np.reshape(np.meshgrid(np.geomspace(0.4, longest, 25), np.geomspace(0.4, 4.0, 25)), (2, -1))
    betas = scale * flaw.k(sizes) / np.sqrt(np.pi * sizes)
    write(path, "a (in),depth (in),surface_beta,depth_beta", *sizes / 25.4, *betas)


@pytest.mark.parametrize("shape", [{}, SURFACE])
def test_our_betas_as_the_users_give_our_life(load, tmp_path, shape):
    ours = life(load(shape))
    write_betas(tmp_path / "betas.csv", Result(load(shape)).part.flaw)
    theirs = life(load(shape, OWN))
    assert theirs.cycles == pytest.approx(ours.cycles, rel=0.003)
    assert "tip-betas-outside" not in [note.code for note in theirs.warnings]
    write_betas(tmp_path / "betas.csv", Result(load(shape)).part.flaw, scale=2.0)
    assert life(load(shape, OWN)).break_through_cycles == pytest.approx(ours.break_through_cycles / 8, rel=0.005)


def test_whole_tables_take_over_at_break_through(load, tmp_path):
    result, a = Result(load()), np.geomspace(2, 10, 60)
    write_betas(tmp_path / "betas.csv", result.part.flaw)
    write(tmp_path / "through.csv", "a (mm),beta", a, result.k_solution.beta(a))
    theirs = life(load(OWN, {"geometry.k_solution": "table", "geometry.beta_tables": [{"file": "through.csv"}]}))
    assert theirs.cycles == pytest.approx(life(load()).cycles, rel=0.003)
    assert "beta-table-extended" not in [note.code for note in theirs.warnings]


def test_a_crack_that_leaves_the_table_is_named(load, tmp_path):
    write_betas(tmp_path / "betas.csv", Result(load()).part.flaw, longest=1.5)
    (note,) = [note for note in life(load(OWN)).warnings if note.code == "tip-betas-outside"]
    assert note.level == "unsafe" and "length of 1.5" in note


def test_betas_are_linear_inside_and_level_outside():
    random = np.random.default_rng(0)
    corners = np.log([[1.0, 1.0, 4.0, 4.0], [1.0, 3.0, 1.0, 3.0]])
    logs = np.hstack([corners, random.uniform(0, 1, (2, 20))])

    def plane(at):
        return np.array([2 + at[0] - at[1], 1 + 0.5 * at[1]])

    asked = random.uniform(-1, 2.5, (2, 200))
    found = TipBetas(np.exp(logs), plane(logs))(np.exp(asked)) / np.sqrt(np.pi * np.exp(asked))
    assert found == pytest.approx(plane(np.clip(asked, 0, corners[:, -1:])))


@pytest.mark.parametrize(("shape", "within"), [(THROUGH, 0.015), ({}, 0.025)])
def test_kirschs_stress_gives_the_life_of_the_open_hole(load, tmp_path, shape, within):
    x = np.append(0, np.geomspace(0.01, 57, 150))
    near = (3 / (3 + x)) ** 2
    write(tmp_path / "stress.csv", "x (mm),stress (ksi)", x, 10 * (1 + near / 2 + 1.5 * near**2))
    ours = life(load(shape, {"geometry.k_solution": "fe"}))
    assert life(load(shape, GRADIENT)).cycles == pytest.approx(ours.cycles, rel=within)


def test_a_stress_that_falls_linearly_gives_the_closed_form(load):
    """In an endless plate, a stress of S (1 - |x| / L) has K = S sqrt(pi a) (1 - 2a / pi L)."""
    gradient = {"reference": "50 MPa", "points": [["0 mm", "50 MPa"], ["6 mm", "20 MPa"]]}
    plate = {"geometry": {"kind": "centre-crack", "half_width": "2 m", "stress_gradient": gradient}}
    result, a = crackwake.run(load(plate, {"crack.depth": None})), np.array([1.0, 3.0, 6.0])
    assert result.k_solution.beta(a) == pytest.approx(1 - 2 * a / (np.pi * 10), rel=2e-3)
    assert {"k-long-crack", "stress-gradient"} <= {note.code for note in result.notes}


def test_the_part_through_toughness_ends_a_life_before_break_through(load):
    found = life(load({"material.part_through_toughness": "14 MPa√m", "crack.final": None}))
    assert (found.end, found.break_through_cycles) == ("fracture", None)
    assert max(tip.columns["k_max_mpa_sqrt_m"][-1] for tip in found.tips) == pytest.approx(14, rel=1e-3)
    assert found.critical_crack_mm == pytest.approx(found.final_crack_mm, rel=1e-3)
    tough = life(load({"material.part_through_toughness": "30 MPa√m", "crack.final": None}))
    assert tough.cycles == pytest.approx(life(load({"crack.final": None})).cycles, rel=1e-4)


LINE = {"length": "1 mm", "points": [[1, 1, 1, 1], [2, 2, 1, 1], [4, 4, 1, 1]]}
AREA = {"length": "1 mm", "points": [[1, 1, 1, 1], [2, 1, 1, 1], [4, 4, 1, 1]]}
FALLING = {"reference": "100 MPa", "points": [["0 mm", "300 MPa"], ["9 mm", "100 MPa"]]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"geometry.tip_betas": LINE}, "on one line"),
        ({"geometry.tip_betas": AREA | {"points": AREA["points"] * 2}}, "same length and depth"),
        (THROUGH | {"geometry.tip_betas": AREA}, "remove tip_betas"),
        ({"geometry.tip_betas": AREA, "loading.bearing_ratio": 1}, "of the whole load"),
        ({"geometry.tip_betas": AREA, "geometry.stress_gradient": FALLING}, "remove one"),
        ({"geometry.stress_gradient": FALLING | {"reference": "1 MPa"}}, "300 times reference"),
        (
            {"geometry.stress_gradient": FALLING | {"points": [["3 mm", "1 ksi"], ["9 mm", "9 ksi"]]}},
            "hole's edge",
        ),
        ({"geometry.stress_gradient": FALLING, "geometry.k_solution": "fe-3d"}, "cannot take tip_betas"),
    ],
)
def test_bad_input_says_why(load, changes, message):
    with pytest.raises(crackwake.InputError, match=message):
        load(changes)
