"""Strip yield with no alpha, and the notes on a choice of alpha or grading."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import crackwake
from crackwake.growth.interaction.catalogue import StripYield
from crackwake.growth.interaction.strip_yield import bars as rows
from crackwake.growth.interaction.strip_yield.strengths import set_strengths

CASE = """
format = 1
name = "strip"
geometry = { kind = "centre-crack", half_width = "80 mm", thickness = "2 mm" }
crack = { initial = "8 mm", final = "11 mm" }
material = { youngs_modulus = "70 GPa", yield_stress = "400 MPa", ultimate_stress = "500 MPa" }
loading = { max = "100 MPa", R = 0.1 }

[[predict]]
name = "p"
method = "analytic"
law = { kind = "paris", C = 1e-10, n = 3, units = "m, MPa", data_R = 0.1 }
interaction = { kind = "strip-yield" }
"""
NEAR_EDGE = {
    "geometry": {
        "kind": "hole-crack",
        "width": "50 mm",
        "thickness": "3 mm",
        "hole_diameter": "6.35 mm",
        "edge_distance": "9.5 mm",
    },
    "crack": {"initial": "1.27 mm", "final": "2.5 mm"},
    "material": {"name": "2024-T351"},
    "residual": [{"kind": "cold-expansion", "start_diameter": "6 mm", "interference": "3.7%"}],
    "loading.max": "175 MPa",
}


@pytest.fixture
def life(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)

    def run(changes=None, overload=None, **keys):
        changes = dict(changes or {}) | {f"predict.p.interaction.{key}": value for key, value in keys.items()}
        changes |= {"loading.events": [{"at": "9 mm", "max": f"{overload} MPa"}]} if overload else {}
        return crackwake.run(crackwake.load_case(tmp_path / "case.toml", changes)).predictions["p"]

    return run


def codes(life):
    return {note.code for note in life.warnings}


def test_a_bars_strength_is_the_mean_over_its_width():
    bars = np.zeros((rows.MATRICES, 5))
    bars[rows.EDGE], bars[rows.LENGTH, 1:3] = [0, 4, 5, 5.5, 9], 1.0
    set_strengths(bars, 4, 2, 100.0, np.array([4.0, 0.1, 2.0, 0.3, 0.25]), 1.0)

    def mean(reach, near, far):
        return quad(lambda x: 1 / (1 + x / reach), near, far)[0] / (far - near)

    assert bars[rows.UPPER, :4] == approx([0, 0, 100 + 400 * mean(0.1, 0, 0.5), 100 + 400 * mean(0.1, 0.5, 4)])
    spans = (1, 5), (0, 1), (0, 0.5), (0.5, 4)
    assert -bars[rows.LOWER, :4] == approx(np.add([100, 25, 25, 100], [200 * mean(0.3, *x) for x in spans]))


def test_it_gives_back_its_own_rate_data(life):
    assert life().cycles == approx(life({"predict.p.interaction": {"kind": "none"}}).cycles, rel=0.15)


def test_its_hump_is_nearer_the_fe_models_than_that_of_the_plates_constraint():
    script = runpy.run_path(str(Path(__file__).parents[3] / "scripts" / "bar_strengths.py"))
    problem = script["centre_crack"](1.3, 0.33, 1.7, 0.33, 6)
    path = {"a_mm": np.array([problem.initial_crack, problem.final_crack]), "contact_stress": np.zeros(2)}
    own, plate = (script["compare"](problem, path, StripYield(alpha=alpha))[1] for alpha in (None, "plate"))
    # The FE model retards by 4.09 here, and its opening goes from 0.40 to 0.75.
    assert own[0] == approx(4.09, rel=0.5) and 1 - own[1:] == approx([0.40, 0.75], abs=0.06)
    assert plate[0] > 3 * 4.09


def test_it_flows_at_the_hardened_stress_and_says_so_if_it_cannot(life):
    bare = {"material": {"yield_stress": "400 MPa"}}
    hardened, flat = life(overload=180), life(bare, 180)
    assert hardened.cycles < flat.cycles == life(overload=180, flow_stress="400 MPa").cycles
    assert "strip-yield-no-curve" in codes(flat) - codes(hardened) - codes(life(bare))
    assert life(overload=180, alpha=2).cycles == life(bare, 180, alpha=2).cycles


def test_too_low_an_alpha_for_the_thickness_is_unsafe_where_loads_vary(life):
    thick, thin = {"geometry.thickness": "20 mm"}, {"geometry.thickness": "0.5 mm"}
    assert "strip-yield-thick" in codes(life(thick, 130, alpha=1))
    for other in life(thick, alpha=1), life(thin, 130, alpha=1), life(thick, 130, alpha=2), life(thick, 130):
        assert "strip-yield-thick" not in codes(other)


def test_coarse_bars_near_an_arrest_are_unsafe(life, tmp_path):
    few = {"predict.p.max_cycles": 100_000}
    assert "strip-yield-coarse" in codes(life(few, 200, alpha=1))
    assert "strip-yield-coarse" not in codes(life(few, 200, alpha=1, grading=0.125)) | codes(
        life(few, 130, alpha=1)
    )


def test_at_an_expanded_hole_near_an_edge_it_takes_plane_stress_and_a_constraint_is_unsafe(life, tmp_path):
    law = {"name": "2024-T351 R=0.1 (Liu)"}
    predict = [
        {
            "name": str(alpha),
            "method": "analytic",
            "law": law,
            "interaction": StripYield(alpha=alpha).model_dump(exclude_none=True),
        }
        for alpha in (1, 2, None)
    ]
    case = crackwake.load_case(tmp_path / "case.toml", NEAR_EDGE | {"predict": predict})
    plane_stress, constrained, own = crackwake.run(case).predictions.values()
    fe_closure = 8_891
    assert plane_stress.cycles == approx(fe_closure, rel=0.4)
    assert "strip-yield-held-shut" not in codes(plane_stress)
    assert constrained.cycles > 2 * fe_closure and "strip-yield-held-shut" in codes(constrained)
    assert own.cycles == plane_stress.cycles and "strip-yield-plane-stress" in codes(own)
