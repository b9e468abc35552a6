import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake.cases.sections.countersink import Countersink
from crackwake.cases.sections.geometry import Crack
from crackwake.meshing.front import BACK, BORE, FACE

SINK = Countersink(depth=1.0, angle=90)


def first(size, origin="knee", sink=SINK, elements=20):
    return sink.first_front(Crack(initial=size, depth=origin and size, origin=origin), 2.0, elements)


@pytest.mark.parametrize(
    ("size", "origin", "ends", "area"),
    [
        (0.5, "knee", (BORE, BORE), 3 / 8 * np.pi * 0.5**2),
        (0.5, "far-face", (BORE, BACK), np.pi / 4 * 0.5**2),
        (0.5, None, (BORE, BACK), 0.5 + 0.5**2 / 2),
        (1.5, None, (FACE, BACK), 3.0 - 0.5),
    ],
)
def test_the_first_crack_is_what_lies_in_the_metal(size, origin, ends, area):
    front = first(size, origin)
    assert front.ends == ends and front.area == pytest.approx(area, rel=2e-3)
    assert front.reach == pytest.approx(size, rel=1e-3) and front.gaps.min() > -1e-12


def test_an_end_runs_round_the_knee_at_its_own_rate():
    """A bore of 1 and a cone of 1.41 lie between the far face and the rim."""
    front = first(0.5, "far-face")
    for _ in range(10):
        front = front.advanced(np.full(len(front.points), 0.1))
    # Past the knee, the circle of radius 1.5 meets the cone where x = 1 - z and x^2 + (2 - z)^2 = 1.5^2.
    x = (np.sqrt(3.5) - 1) / 2
    assert front.points[0] == pytest.approx((x, 1 - x), abs=0.01)


@given(
    st.floats(0.1, 1.9),
    st.floats(60, 140),
    st.floats(0.2, 1.5),
    st.sampled_from(["knee", "far-face", None]),
    st.lists(st.floats(0.3, 1.0), min_size=4, max_size=4),
)
def test_a_crack_never_heals_or_enters_the_countersink(depth, angle, size, origin, speeds):
    front = first(size, origin, Countersink(depth=depth, angle=angle), elements=10)
    for _ in range(12):
        before = front
        front = front.advanced(0.2 * front.size * np.interp(front.shares, np.linspace(0, 1, 4), speeds))
        front = front.broken() or front
        assert front.area > before.area and front.gaps.min() > -1e-12
        assert np.abs(front.gaps[[0, -1], front.ends]).max() < 1e-12
