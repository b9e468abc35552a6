"""The real cycles, many at a time, against a plain loop that takes them one by one."""

from itertools import cycle, pairwise

import numpy as np
import pytest

from crackwake.fe.spectrum.cycles import Place, RealCycles
from crackwake.fe.spectrum.loads import Growth, RepeatedLoads

K, C, OPENING = 4.0, 1e-11, 30.0


def counter(rows, toughness=np.inf, net=np.inf, max_cycles=10**15, residual=0.0, k=lambda a: K + 0 * a):
    ranges, a = np.geomspace(0.1, 1e4, 50), np.geomspace(5.0, 6.0, 90)
    rates = np.log(C * ranges**3)[:, None].repeat(2, axis=1)
    growth = Growth(ranges, np.array([1.0, 1e4]), rates, a, k(a), net + 0 * a, toughness, 1e-12, max_cycles)
    maxima, minima, counts = np.array(rows, dtype=float).T
    loads = RepeatedLoads((), maxima=maxima, minima=minima, counts=counts, growth=growth)
    return RealCycles(loads, residual + 0 * a, Place(5.0, stresses=np.array([OPENING])), {})


def rate(high, low):
    return C * (K * max(high - max(low, OPENING), 0.0)) ** 3


@pytest.mark.parametrize("seed", range(12))
def test_every_stop_is_that_of_a_plain_loop(seed):
    random = np.random.default_rng(seed)
    size = random.choice([1, 3, 40, 700])
    rows = np.column_stack(
        [random.uniform(60, 150, size), random.uniform(-40, 55, size), random.choice([1, 1, 1, 2, 30], size)]
    )
    real, a, count = counter(rows), 5.0, 0
    singles = pairwise(cycle(np.repeat(rows[:, :2], rows[:, 2].astype(int), axis=0).tolist()))
    while a < 5.8:
        until, high, low = a + random.uniform(0, 0.1), random.uniform(130, 170), random.uniform(-60, -25)
        peak, valley = -np.inf, np.inf
        for (top, bottom), (_, after) in singles:
            a, count = a + rate(top, bottom), count + 1
            peak, valley = (top, after) if top > peak else (peak, min(valley, after))
            if a >= until or top > high or after < low:
                break
        found = real.run(until, high, low)
        assert (real.place.cycles, found[0]) == (count, peak) and real.place.a == pytest.approx(a, rel=1e-9)
        assert found[1] == valley


def test_a_life_of_many_short_passes_has_the_closed_form():
    real = counter([(31.0, 0, 1), (30.5, 0, 2)], k=np.sqrt)
    real.run(np.inf, np.inf, -np.inf)
    assert real.end == "final-length" and real.record["a_mm"][-1] == 6.0
    assert real.place.cycles == pytest.approx(2 * (5**-0.5 - 6**-0.5) / (C * (1 + 2 * 0.5**3) / 3), rel=1e-4)


@pytest.mark.parametrize(
    ("limits", "end", "cycles"),
    [
        ({"toughness": 199 * K}, "fracture", 50),
        ({"toughness": 201 * K, "residual": 2 * K}, "fracture", 50),
        ({"toughness": 199 * K, "residual": -50 * K}, "fracture", 50),
        ({"toughness": 300 * K, "net": 199.0}, "net-section-yield", 50),
        ({"toughness": 201 * K, "max_cycles": 333}, "limit", 333),
    ],
)
def test_a_life_ends_when_the_load_that_ends_it_comes(limits, end, cycles):
    real = counter([(100, 0, 50), (200, 0, 1), (100, 0, 9)], **limits)
    real.run(np.inf, np.inf, -np.inf)
    assert (real.end, real.place.cycles) == (end, cycles)


def test_a_block_breaks_the_part_at_its_critical_length():
    real = counter([(100, 0, 1e9)], toughness=100 * 5.5**0.5, k=np.sqrt)
    real.run(np.inf, np.inf, -np.inf)
    assert real.end == "fracture" and real.place.a == pytest.approx(5.5, rel=1e-5)


def test_a_crack_arrests_only_after_the_model_has_had_the_widest_cycle():
    real = counter([(20, 0, 5), (25, -30, 1), (28, 10, 3)])
    assert real.run(np.inf, np.inf, -np.inf) == (28, -30) and not real.end
    real.place.peak, real.place.valley = 28, -30
    real.run(np.inf, np.inf, -np.inf)
    assert real.end == "arrest" and real.record["cycles"][-1] == 0


def test_a_rare_overload_does_not_size_the_mesh():
    maxima, minima, counts = np.array([(100.0, 10, 5000), (200, -80, 1), (60, 50, 10**5)]).T
    (level,) = RepeatedLoads.of(maxima, minima, counts, 5.0).levels
    assert (level.maximum, level.minimum) == (100, 10)
