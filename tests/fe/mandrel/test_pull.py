from dataclasses import replace

import numpy as np
import pytest

from crackwake.fe.mandrel.contact import Tool
from crackwake.fe.mandrel.plate import disc_radius, hoop_stress, pull_disc, push_thin_disc
from crackwake.fe.mandrel.process import SLEEVE_MODULUS, Expansion
from crackwake.fe.mandrel.tooling import Mandrel
from crackwake.fe.newton import NotConvergedError
from crackwake.fe.result import FeResult
from crackwake.fe.simulation import _explain_failure
from crackwake.materials.curves import perfect
from crackwake.materials.plasticity import Plasticity
from crackwake.meshing.disc import mesh_disc
from crackwake.meshing.specimen import Specimen

METAL = perfect(70e3, 0.3, 400.0)
MANDREL = Mandrel(thickness=4.0, taper=0.05, land=1.5, friction=0.1, sleeve_thickness=0.0, support_radius=4.5)


@pytest.mark.parametrize("sleeve", [0.0, 1.0])
def test_an_elastic_disc_follows_lame(sleeve):
    mandrel = replace(MANDREL, friction=0.0, sleeve_thickness=sleeve)
    expansion = Expansion(mesh_disc((3.0, 3.0, 12.0), 4.0, 2), METAL, mandrel)
    expansion.push(0.005)
    stress = hoop_stress(expansion.mesh, expansion.fields())
    compliance = 3.0 / 70e3 * (17 / 15 + 0.3)
    pressure = 0.005 / (compliance + sleeve / SLEEVE_MODULUS)
    exact = pressure / 15 * (1 + (12 / (3 + stress.x[:, None])) ** 2)
    assert stress.stress == pytest.approx(np.tile(exact, len(stress.z)), rel=0.015)


def test_a_thin_disc_follows_nadai(nadai):
    expansion = Expansion(mesh_disc((5.0, 5.0, 250.0), 0.005, 1), METAL)
    expansion.push(0.06)
    hoop = hoop_stress(expansion.mesh, expansion.fields()).at_depth(0.0)
    pressure = expansion.contact.force(expansion.displacement)[::2].sum() / (5.0 * 0.005)
    radii, exact = nadai(pressure)
    assert radii[-1] > 6.5
    assert hoop(radii - 5) == pytest.approx(exact, abs=0.03 * 400)


def test_friction_sticks_and_then_drags_with_coulombs_force():
    expansion = Expansion(mesh_disc((3.0, 3.0, 12.0), 4.0, 2), METAL, MANDREL)
    contact, drag = expansion.contact, []
    for slide in (1e-7, 2e-7, 1.0, -1.0):
        contact.tool = Tool(np.full(3, 1e-4), slide=slide)
        radial, axial = contact.force(expansion.displacement).reshape(-1, 2).sum(axis=0)
        drag.append(axial / radial)
    assert 0 < 2 * drag[0] == pytest.approx(drag[1]) and drag[1] < 0.1
    assert drag[2:] == pytest.approx([0.1, -0.1])


def test_a_pull_leaves_least_compression_at_the_entry_face_and_is_in_equilibrium():
    stress = hoop_stress(*pull_disc((3.0, 3.2, 25.0), METAL, 0.22, MANDREL, fineness=0.5))
    entry, middle, leaving = stress(0.25, np.array([0.0, 2.0, 4.0]))
    assert entry > 0.7 * max(middle, leaving) and middle < -300
    mean = stress.mean(4.0)
    assert abs(np.trapezoid(mean.stress, mean.x)) < 0.02 * np.trapezoid(np.abs(mean.stress), mean.x)


def test_a_mandrel_that_yields_nothing_leaves_nothing():
    stress = hoop_stress(*pull_disc((3.0, 3.0, 25.0), METAL, 0.004, MANDREL, fineness=0.25))
    assert np.abs(stress.stress).max() < 1.0


def test_the_disc_of_a_square_plate_lies_between_its_sides_and_its_corners():
    assert disc_radius(Specimen("hole-crack", 40.0, 20.0, 3.0)) == pytest.approx(
        20 / (0.5 + 1 / np.pi) ** 0.5, 1e-4
    )


def test_a_thin_disc_with_back_stresses_can_be_reamed(monkeypatch):
    metal = Plasticity(70500.0, 0.33, ((0.0, 370.0),), ((150e3, 1500.0), (30e3, 330.0), (2e3, 25.0)))
    radii = (2.9895, 4.369, 30.51739863330571)
    found = push_thin_disc(radii, metal, 0.268)
    # One three times as thick is stiff enough to need no holding, and is still in plane stress.
    thicker = Expansion(mesh_disc(radii, 0.01, 1), metal)
    thicker.push(0.134)
    thicker.push(0.0)
    thicker.ream()
    assert found.stress == pytest.approx(hoop_stress(thicker.mesh, thicker.fields()).stress[:, 0], abs=1.0)

    monkeypatch.setattr(Expansion, "_equilibrate", lambda *_: None)
    with pytest.raises(NotConvergedError) as failure:
        push_thin_disc(radii, metal, 0.268)
    said = _explain_failure(failure.value, FeResult(thicker.mesh))
    assert "fe.elements_per_zone" in said and "ligament" not in said
