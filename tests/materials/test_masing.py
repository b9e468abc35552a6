"""The fit of Masing's hardening, and the law that the FE model makes of it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake import InputError
from crackwake.cases.sections.material import Material
from crackwake.fe.constitutive import make_law, update_points
from crackwake.materials import curves
from crackwake.materials.plasticity import Plasticity

METAL = Plasticity(200e3, 0.3, ((0.0, 280.0),), ((40e3, 800.0), (9e3, 160.0), (2e3, 30.0)), masing=True)


def follow(material, strains, state=True):
    """The stress and the tangent after each of these strains, in plane strain or else plane stress."""
    law = make_law(material, plane_strain=state)
    old, found = np.zeros((1, law.variables_per_point)), []
    for strain in strains:
        new, stress, tangent = old.copy(), np.zeros((1, 3)), np.zeros((1, 3, 3))
        update_points(law, np.array([strain], float), old, new, stress, tangent)
        old = new
        found.append((stress[0], tangent[0]))
    return found


def shear(material, strains):
    """Along one mode of shear, the law is that of a tensile test."""
    return np.array([stress[2] for stress, _ in follow(material, [(0, 0, strain) for strain in strains])])


@given(st.floats(1.05, 2.0))
def test_a_curve_from_two_strengths_necks_at_the_ultimate_stress(ratio):
    strain, stress = curves.from_strengths(200e3, 365, 365 * ratio)
    engineering = stress * np.exp(stress / 200e3 - strain)
    assert engineering.max() == engineering[-1] == pytest.approx(365 * ratio, rel=1e-3)


@given(st.floats(5, 30))
def test_a_short_curve_is_followed_to_necking_and_is_level_from_there(exponent):
    fit = curves.masing(70e3, 0.3, *curves.ramberg_osgood(70e3, 320, exponent, 0.012))
    for plastic in np.geomspace(2e-4, 1 / exponent, 12):
        assert fit.flow_stress(plastic) == pytest.approx(320 * (plastic / 0.002) ** (1 / exponent), rel=0.05)
    assert fit.flow_stress(3.0) == pytest.approx(fit.flow_stress(1.2 / exponent))


def test_a_reversal_doubles_the_curve_and_the_loop_closes():
    up = np.linspace(0, 0.02, 21)
    first, down, again = shear(METAL, [*up, *(0.02 - up), *up]).reshape(3, -1)
    assert first[-1] - down[::2] == pytest.approx(2 * first[:11], abs=1e-3)
    assert again[-1] == pytest.approx(first[-1])
    plastic = up - first / (1.5 * 200e3 / 1.3)
    assert first[2:] == pytest.approx([METAL.flow_stress(each) for each in plastic[2:]], rel=1e-6)


def test_a_fit_to_measured_loops_gives_their_tips_when_it_is_cycled():
    strain, stress = curves.ramberg_osgood(70e3, 400, 10, 0.02)
    loops = [(one, f"{other} MPa") for one, other in zip(strain.tolist(), stress.tolist(), strict=True)]
    fit = Material(name="2024-T351", youngs_modulus=70e3, poisson=0.3, loops=loops).plasticity()
    for amplitude, plastic in list(zip(stress, strain - stress / 70e3, strict=True))[7::3]:
        tips = shear(fit, (plastic + amplitude / (1.5 * 70e3 / 1.3)) * np.sin(np.linspace(0, 6 * np.pi, 301)))
        assert np.ptp(tips[-100:]) / 2 == pytest.approx(amplitude, rel=0.02)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"ultimate_stress": 300}, "add yield_stress"),
        ({"yield_stress": 400, "ultimate_stress": 300}, "must be over yield_stress"),
        ({"loops": [(0.004, 280), (0.01, 400)], "hardening": "isotropic"}, "loops are fitted"),
    ],
)
def test_keys_that_contradict_each_other_are_refused(keys, words):
    with pytest.raises((InputError, ValueError), match=words):
        Material(**keys)
