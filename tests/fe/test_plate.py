"""Kane and Mindlin's plate. `benchmarks/thickness.py` makes the same checks on finer meshes."""

from contextlib import closing

import numpy as np
import pytest

from crackwake import InputError, load_case
from crackwake.fe import baseline
from crackwake.fe.full import FullEngine
from crackwake.fe.problem import Problem, Settings
from crackwake.fe.residual import cut_notch
from crackwake.fe.simulation import make_body, simulate
from crackwake.materials.curves import isotropic, perfect
from crackwake.materials.plasticity import Plasticity
from crackwake.meshing.specimen import Specimen

MATERIALS = {
    "isotropic": isotropic(70e3, 0.3, [350 / 70e3, 0.05], [350, 480]),
    "kinematic": Plasticity(70e3, 0.3, ((0.0, 400.0),), ((2000.0, 0.0),)),
    "chaboche": Plasticity(70e3, 0.3, ((0.0, 350.0),), ((20000.0, 200.0),)),
}


@pytest.mark.parametrize("hardening", MATERIALS)
def test_a_thin_plate_is_in_plane_stress_and_a_thick_one_in_plane_strain(centre_crack, hardening):
    def opening(state, thickness=None):
        keys = {"final": 5.6, "element_size": 0.1, "grading": 0.5, "increments": 3}
        problem = centre_crack(material=MATERIALS[hardening], state=state, thickness=thickness, **keys)
        return np.mean(simulate(problem).opening["contact_stress"][-3:])

    stress, strain = opening("plane-stress"), opening("plane-strain")
    assert stress > strain + 0.08
    assert [opening("plate", 0.02), opening("plate", 1000.0)] == pytest.approx([stress, strain], abs=0.02)


def test_a_slit_at_a_hole_opens_as_in_an_independent_solver():
    keys = {
        "crack": {"initial": "4 mm", "final": "5.25 mm"},
        "geometry.thickness": "6.35 mm",
        "loading.max": "100 MPa",
        "fe": {"state": "plate", "element_size": "0.025 mm", "grading": 0.5, "warm_start": True},
    }
    result = simulate(load_case("larue-a2-31-free", keys).problem())
    assert np.mean(result.opening["contact_stress"][-5:]) == pytest.approx(0.20, abs=0.03)


@pytest.mark.parametrize(("thickness", "limit"), [(0.02, 1.0), (1000.0, 2 / 3**0.5)])
def test_a_cracked_strip_reaches_its_limit_load_and_does_not_lock(thickness, limit):
    specimen, settings = Specimen("centre-crack", 20.0, 60.0), Settings(0.2, state="plate")
    body = make_body(
        Problem(specimen, perfect(70e3, 0.3, 400.0), 5.0, 6.0, settings=settings, thickness=thickness)
    )
    top, loads = 2 * body.mesh.node_sets["loaded"] + 1, []
    with closing(FullEngine(body, body.unloaded_state())) as engine:
        cut_notch(engine)
        engine.state.fixed[top] = True
        moved = np.zeros_like(engine.state.displacement)
        moved[top] = 0.01 * body.mesh.points[:, 1].max()
        for _ in range(2):
            engine.run("stretch", lambda stepper: stepper.ramp(0.0, 4, moved))
            loads.append(engine.state.force[top].sum() / (5 * 400))
    assert loads[1] == pytest.approx(loads[0], rel=2e-3)
    assert limit < loads[1] < 1.1 * limit  # a displacement model bounds it from above


def test_a_uniform_stress_thins_distorted_elements_evenly(centre_crack):
    body = make_body(centre_crack(element_size=0.25, state="plate", thickness=2.0))
    with closing(FullEngine(body, body.unloaded_state())) as engine:
        engine.run("load", lambda stepper: stepper.ramp(100.0, 1))
    assert body.fields(engine.state).point_data["thickness_strain"] == pytest.approx(-0.3 * 100 / 70e3, rel=1e-6)


def test_each_baseline_is_as_thin_beside_its_plastic_zone_as_the_part(monkeypatch):
    asked = []
    monkeypatch.setattr(baseline, "_settled", lambda problem, _: asked.append(problem) or {"last_contact": 0.5})
    problem = load_case("overloaded-hole", {"fe.state": "plate", "residual": []}).problem()
    k, _ = baseline.steady_opening(problem, "last_contact", 0.1, 0.3, (600.0, 1200.0))
    assert k[0] <= 600 < k[1] and k[-2] < 1200 <= k[-1]
    for each, own in zip(k, reversed(asked), strict=True):
        k_read = own.loading.levels[0].maximum * np.sqrt(
            np.pi * (0.1 * own.initial_crack + 0.9 * own.final_crack)
        )
        assert k_read**2 / own.thickness == pytest.approx(each**2 / problem.thickness, rel=0.01)


def test_a_plate_needs_a_thickness():
    geometry = {"kind": "centre-crack", "half_width": "200 mm"}
    with pytest.raises(InputError, match="geometry: add thickness"):
        load_case("study-constant", {"fe.state": "plate", "geometry": geometry})
