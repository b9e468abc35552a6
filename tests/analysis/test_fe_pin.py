"""FE closure with a pin, against the open hole and against the same K with no closure model."""

import numpy as np
import pytest

from crackwake import load_case, run
from crackwake.errors import InputError
from crackwake.fe.spectrum.loads import PinLoads

LAW = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa", "data_R": 0.1}
HOLE = {
    "kind": "hole-crack",
    "half_width": "25 mm",
    "thickness": "1 mm",
    "hole_radius": "3 mm",
    "k_solution": "fe",
}
CASE = {
    "geometry": HOLE,
    "crack": {"initial": "1.5 mm", "final": "3.5 mm"},
    "material": {"name": "2024-T351"},
    "loading": {"max": "100 MPa", "R": 0.1},
    "fe": {"state": "plane-stress", "elements_per_zone": 4, "grading": 0.4, "estimate_error": False},
    "predict": [
        {"name": "fe", "method": "fe-closure", "law": LAW},
        {"name": "plain", "method": "analytic", "law": LAW},
    ],
}


def test_a_pin_that_never_touches_leaves_the_open_holes_life():
    loose, bare = (run(load_case(CASE, keys)) for keys in ({"fastener.interference": "-0.2 mm"}, {}))
    assert loose.predictions["fe"].cycles == pytest.approx(bare.predictions["fe"].cycles, rel=0.02)
    assert "fe-pin" in {note.code for note in loose.assumptions}


def test_a_pin_load_gives_about_the_life_of_its_measured_rates():
    lives = run(load_case(CASE, {"loading.bearing_ratio": 1.5, "fe.elements_per_zone": 10})).predictions
    assert lives["fe"].cycles == pytest.approx(lives["plain"].cycles, rel=0.1)
    k_max = [life.history["k_max_mpa_sqrt_m"][-1] for life in lives.values()]
    assert k_max[0] == pytest.approx(k_max[1], rel=0.01)


def test_a_valley_that_wedges_the_crack_open_is_one_more_rise():
    pin = PinLoads(np.array([-100.0, 0.0, 100.0]), np.array([[30.0], [0.0], [150.0]]), np.ones(1))
    found = pin.cycles(0, np.array([100.0, 50.0]), np.array([-50.0, 10.0]))
    assert np.array(found).tolist() == [[150, 75], [0, 15], [15, 15]]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"fastener.interference": "0.1 mm"}, "a fit that yields the bore"),
        ({"loading.bearing_ratio": 1, "loading.events": [{"at": "2 mm", "max": "150 MPa"}]}, 'kind = "blocks"'),
    ],
)
def test_what_an_open_hole_cannot_stand_for_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        load_case(CASE, keys)
