import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from crackwake.fe.elastic import weight_function
from crackwake.fe.pin import tables
from crackwake.fe.pin.contact import Contact, pin_flexibility
from crackwake.fe.pin.plate import condense
from crackwake.fe.pin.stored import pinned_k, whole_weight_function
from crackwake.parts import Specimen
from crackwake.parts.pin import Pin
from crackwake.superposition.stress import CrackPlaneStress

E, POISSON, STEEL = 70e3, 0.33, 200 / 70
PLATE = Specimen("hole-crack", 8.0, 16.0, 1.0)
A = np.array([0.1, 0.6])


def pinned(part=PLATE, interference=0.0, transfer=0.0, friction=0.0):
    return pinned_k(part, Pin(interference, STEEL, 0.3, friction), E, POISSON, transfer)


def test_interference_gives_lames_shrink_fit():
    fitted = pinned(Specimen("hole-crack", 300.0, 300.0, 3.0), 0.024)
    pressure, x = 0.004 * E / (1 + POISSON + 0.7 / STEEL), np.array([0.0, 1.0, 3.0])
    assert fitted.pressure[fitted.unloaded] == pytest.approx(pressure, rel=0.005)
    assert fitted.hoop(x)[fitted.unloaded] == pytest.approx(pressure * (3 / (3 + x)) ** 2, rel=0.005)
    assert fitted.von_mises[fitted.unloaded] == pytest.approx(3**0.5 * pressure, rel=0.005)


@pytest.mark.parametrize(
    ("interference", "transfer", "stress", "tension", "compression"),
    [
        (0.0, 0.0, 100, (132.3, 231.7), (-83.2, -129.0)),
        (0.0, 0.3, 100, (169.5, 244.9), (-68.2, -108.6)),
        (0.008, 0.0, 150, (199.2, 337.6), (-14.8, -70.6)),
    ],
)
def test_k_is_that_of_calculix_with_contact(interference, transfer, stress, tension, compression):
    """Its figures are from `python benchmarks/pin_contact.py calculix`."""
    ours = pinned(PLATE, interference, transfer)
    assert ours.k_at(stress, A) == pytest.approx(tension, rel=0.015)
    assert ours.k_at(-stress, A) == pytest.approx(compression, rel=0.015)


@pytest.mark.parametrize(
    "part", [PLATE, replace(PLATE, kind="hole-two-cracks"), replace(PLATE, edge_distance=2.0)], ids=repr
)
def test_the_whole_plate_gives_the_weight_function_of_half_of_it(part):
    whole, half, a = (
        whole_weight_function(part),
        weight_function(part),
        np.linspace(0.02, 0.85, 9) * part.ligament,
    )
    steep = CrackPlaneStress(x := np.linspace(0, part.ligament, 60), np.exp(-2 * x))
    assert whole.k_per_unit_stress(a) == pytest.approx(half.k_per_unit_stress(a), rel=0.003)
    assert whole.k_of_stress(steep, a) == pytest.approx(half.k_of_stress(steep, a), rel=0.005)
    for ours, theirs in zip(whole.pin, half.pin, strict=True):
        assert np.interp(a, whole.a, ours) == pytest.approx(np.interp(a, half.a, theirs), abs=0.015)


def test_a_loose_pin_gives_the_open_hole_until_the_bore_touches_it():
    loose, a = pinned(interference=-0.02), np.array([0.02, 0.3, 1.0])
    for stress in (-100, 100):
        assert loose.k_at(stress, a) == pytest.approx(
            stress * weight_function(PLATE).k_per_unit_stress(a), rel=0.005
        )
    assert np.all(pinned(interference=-0.001).k_at(-100, a) > -70 * loose.open_k(a))


def test_a_very_short_crack_has_the_half_planes_factor():
    neat, a = pinned(), np.array([1e-4])
    concentration = condense(PLATE, POISSON).stretch[0, -2]
    assert neat.open_k(a) == pytest.approx(1.1215 * concentration * np.sqrt(np.pi * a), rel=0.005)
    assert concentration == pytest.approx(3.24, rel=0.01)  # Howland's, for a hole a quarter of the width


def test_one_table_serves_every_size_modulus_and_interference(monkeypatch):
    small = pinned(interference=0.008)
    monkeypatch.setattr(tables, "derive_table", None)
    large = pinned_k(Specimen("hole-crack", 24.0, 48.0, 3.0), Pin(0.006, STEEL), 2 * E, POISSON, 0.0)
    for stress in (-150, 0, 40, 150):
        assert large.k_at(stress / 2, 3 * A) == pytest.approx(small.k_at(stress, A) * 3**0.5 / 2, abs=1.0)


def test_a_stored_table_needs_no_mesher():
    expected = pinned().k_at(100, A)[0]
    script = (
        "import sys; from crackwake.fe.pin.stored import *; "
        f"table = pinned_k({PLATE!r}, Pin(0.0, {STEEL}), {E}, {POISSON}, 0.0); "
        "print(table.k_at(100, np.array([0.1]))[0], {'gmsh', 'dolfinx'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True, env=os.environ)
        == f"{expected} set()\n"
    )


@pytest.mark.parametrize("interference", [-0.004, 0.008])
def test_the_knots_follow_a_direct_solution_and_go_on_past_their_ends(interference):
    table, plate, pin = pinned(PLATE, interference, 0.3), condense(PLATE, POISSON), Pin(0.0, STEEL)
    assert len(table.stresses) <= 21 and np.all(np.diff(table.stresses) > 0)
    for element in (30, 61):
        own, a = pin_flexibility(plate.angles, pin), plate.a[[element]]
        contact = Contact(plate.flexibility(element), own, plate.angles, interference / 2, 0.3, PLATE.width)
        for stress in (*np.linspace(-290, 310, 13), 1.5 * table.stresses[0], 1.5 * table.stresses[-1]):
            direct = E * plate.betas(element, contact.load(stress / E, 0.0)[:, None])[0] * np.sqrt(np.pi * a)
            assert table.k_at(stress, a) == pytest.approx(direct, abs=0.01 * abs(stress) * table.open_k(a)[0])


@pytest.mark.parametrize("seed", range(8))
def test_contact_keeps_coulombs_law_and_the_pins_balance_under_any_loads(seed):
    lots, plate = np.random.default_rng(seed), condense(PLATE, POISSON)
    fit, transfer, friction = lots.choice([-1.0, 0.0, 1.0]), lots.choice([0.0, 0.3, 1.0]), lots.uniform(0.05, 0.8)
    own, middles = pin_flexibility(plate.angles, Pin(0.0, STEEL)), (plate.angles[1:] + plate.angles[:-1]) / 2
    contact = Contact(plate.flexibility(lots.integers(12, 80)), own, plate.angles, fit, transfer, PLATE.width)
    for stress in lots.normal(size=10):
        pressure, shear = contact.load(stress, friction)[:-2].reshape(2, -1)
        assert pressure.min() > -1e-6 and np.all(np.abs(shear) <= friction * pressure + 1e-6)
        force = np.sum((pressure + 1j * shear) * np.exp(1j * middles))
        assert force == pytest.approx(-1j * stress * transfer * PLATE.width, rel=2e-3, abs=2e-3)
        assert shear.sum() == pytest.approx(0, abs=1e-6)
