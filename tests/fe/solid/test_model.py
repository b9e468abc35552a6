import numpy as np
import pytest

from crackwake.errors import InputError
from crackwake.fe.elastic import weight_function
from crackwake.fe.solid import memory, model
from crackwake.fe.solid.model import Load, solve_front
from crackwake.growth.k_solutions.flaws import CornerCrack, SurfaceCrack
from crackwake.memory import Limit
from crackwake.meshing.front import Front
from crackwake.meshing.solid import Block, MeshError, estimate_unknowns
from crackwake.meshing.specimen import Specimen

PLATE, TENSION = Specimen("centre-crack", 24.0, 24.0), Load(tension=1.0)


def test_a_buried_circle_has_the_closed_forms_under_uniform_and_linear_pressure():
    block = Block(Specimen("centre-crack", 40.0, 40.0), 40.0)
    front = Front.ellipse(1.0, 1.0, 40.0, 20.0, free_bore=False)
    loads = [Load(pressure=lambda x, z: 1 + 0 * x), Load(pressure=lambda x, z: z - 20)]
    found, even = solve_front(block, front, loads, 0.3), 2 / np.sqrt(np.pi)
    assert found.k[0] / even == pytest.approx(1.0, abs=0.02)
    assert found.k[1] / (2 / 3 * even) == pytest.approx(front.points[:, 1] - 20, abs=0.02)
    # Sneddon's volume, of which the model holds a quarter. It goes as the square of K, and a mesh is too stiff.
    assert 0.98**2 < found.areas @ found.opening[0] / (4 / 3 * (1 - 0.3**2)) < 1
    assert 0.5 < estimate_unknowns(block, front) / found.mesh.points.size < 2


def test_a_surface_crack_meets_newman_and_raju_and_a_pressure_gives_the_remote_loads_k():
    front, sizes = Front.ellipse(1.0, 0.4, 1.0, free_bore=False), np.array([[1.0], [0.4]])
    loads = [TENSION, Load(bending=1.0), Load(pressure=lambda x, z: 1 - 2 * z)]
    tension, bending, pressure = solve_front(Block(PLATE, 1.0), front, loads, 0.3).k
    flaw = SurfaceCrack(specimen=PLATE, thickness=1.0, depth=0.4)
    assert tension[-1] == pytest.approx(flaw.plain_k(sizes)[1, 0], rel=0.05)
    assert bending[-1] / tension[-1] == pytest.approx(flaw.bending_factor(sizes)[1, 0], rel=0.05)
    assert pressure == pytest.approx(bending, rel=0.02)


def test_corner_cracks_meet_newman_and_raju_half_way_along_the_front():
    specimen, front = Specimen("hole-two-cracks", 24.0, 24.0, 1.0), Front.ellipse(0.5, 0.5, 1.0)
    (k,) = solve_front(Block(specimen, 1.0), front, [TENSION], 0.3).k

    def angular(angle):
        """Their terms g1, g2 and g3, as far as these depend on the angle."""
        near = 1 / (1 + 0.5 * np.cos(0.85 * angle))
        g2 = np.polyval((2.156, -1.578, 1.425, 0.358, 1), near) / (1 + 0.13 * near**2)
        return (1 + 0.1875 * (1 - np.sin(angle)) ** 2) * g2 * (1 + 0.1 * (1 - np.cos(angle)) ** 2)

    surface = CornerCrack(specimen=specimen, thickness=1.0, depth=0.5).plain_k(np.full((2, 1), 0.5))[0, 0]
    inner = np.abs(front.shares - 0.5) < 0.39
    assert k[inner] == pytest.approx(surface * angular(front.shares[inner] * np.pi / 2) / angular(0.0), rel=0.05)


def test_a_straight_front_at_an_off_centre_pinned_hole_has_the_plane_models_k():
    """With no Poisson's ratio a plate is in plane stress throughout."""
    specimen, front = Specimen("hole-crack", 12.0, 24.0, 1.0, 4.0), Front.straight(1.0, 2.0, elements=14)
    loads = [TENSION, Load(pin=1.0), Load(reversed_pin=1.0)]
    k, plane = solve_front(Block(specimen, 2.0), front, loads, 0.0).k / np.sqrt(np.pi), weight_function(specimen)
    expected = [np.interp(1.0, plane.a, beta) for beta in (plane.beta, *plane.pin)]
    assert k.mean(axis=1) == pytest.approx(expected, rel=0.03)


def test_a_mesh_that_fails_is_tried_again_with_other_sizes(monkeypatch):
    nudges, mesh_solid = [], model.mesh_solid

    def failing_twice(block, front, nudge):
        nudges.append(nudge)
        if len(nudges) < 3:
            raise MeshError("no luck")
        return mesh_solid(block, front, nudge)

    monkeypatch.setattr(model, "mesh_solid", failing_twice)
    found = solve_front(Block(PLATE, 4.0), Front.ellipse(1.0, 1.0, 4.0, elements=8), [TENSION], 0.3)
    assert len(set(nudges)) == 3 and found.k.min() > 1


def test_a_model_too_large_for_memory_is_refused_before_it_is_meshed(monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: Limit(4e9, 4e9, "this machine has"))
    monkeypatch.setattr(model, "mesh_solid", None)
    with pytest.raises(InputError, match=r"front.elements: .* this machine has 4 GB; give fewer than 200"):
        solve_front(Block(PLATE, 4.0), Front.ellipse(1.0, 1.0, 4.0, elements=200), [TENSION], 0.3)
