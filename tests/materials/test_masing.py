import numpy as np
import pytest

from crackwake.fe.constitutive import make_law, update_points
from crackwake.materials import curves
from crackwake.materials.plasticity import Plasticity


def test_considere_exponent_gives_back_the_ultimate_stress():
    exponent, strain = curves.considere_exponent(365, 482), np.linspace(0.01, 0.5, 5000)
    assert (365 * (strain / 0.002) ** (1 / exponent) * np.exp(-strain)).max() == pytest.approx(482, rel=1e-4)


def test_a_short_curve_is_followed_to_necking_and_then_levels_off():
    fit = curves.chaboche_to_necking(70e3, 0.3, *curves.ramberg_osgood(70e3, 320, 9, 0.012))
    for plastic in np.geomspace(2e-4, 1 / 9, 12):
        assert fit.flow_stress(plastic) == pytest.approx(320 * (plastic / 0.002) ** (1 / 9), rel=0.02)
    assert fit.flow_stress(3.0) < 1.1 * fit.flow_stress(1 / 9)


def _shear(material, strains):
    """Stresses along a path of one shear mode, in which the law is that of a tensile test."""
    law = make_law(material, plane_strain=True)
    old, stresses = np.zeros((1, law.variables_per_point)), []
    for strain in strains:
        new, stress = old.copy(), np.zeros((1, 3))
        update_points(law, np.array([[0.0, 0.0, strain]]), old, new, stress, np.zeros((1, 3, 3)))
        old = new
        stresses.append(stress[0, 2])
    return np.array(stresses)


def test_ohno_and_wang_terms_obey_masing_and_close_their_loops():
    material = Plasticity(200e3, 0.3, ((0.0, 280.0),), ((40e3, -800.0), (9e3, -160.0), (2e3, -30.0)))
    up = np.linspace(0, 0.02, 21)
    first, down, again = _shear(material, [*up, *(0.02 - up), *up]).reshape(3, -1)
    assert first[-1] - down[::2] == pytest.approx(2 * first[:11], abs=1e-3)
    assert again[-1] == pytest.approx(first[-1])


def test_a_fit_to_stable_loops_gives_their_tips_when_it_is_cycled():
    strain, stress = curves.ramberg_osgood(70e3, 400, 10, 0.02)
    fit = curves.chaboche_from_loops(70e3, 0.3, strain, stress)
    for amplitude, plastic in list(zip(stress, strain - stress / 70e3, strict=True))[7::3]:
        total = plastic + amplitude / (1.5 * 70e3 / 1.3)
        tips = _shear(fit, total * np.sin(np.linspace(0, 40 * np.pi, 4001)))[-200:]
        assert np.ptp(tips) / 2 == pytest.approx(amplitude, rel=0.02)
