"""The K of a hole with a pin, kept on disk by the part's shape. A stored table needs no FE library."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any
from zipfile import BadZipFile

import numpy as np

from crackwake.caches.folders import cache_folder
from crackwake.caches.sources import digest, module_sources
from crackwake.files import write_atomically
from crackwake.parts import Specimen
from crackwake.parts.pin import Pin
from crackwake.superposition.pinned import PinnedK
from crackwake.superposition.weight import WeightFunction

_SOURCE = digest(module_sources(__name__))
_KNOTS = 21
_HIGHEST = 0.02  # of E, for twice the gross stress plus the bearing stress: the hole has long since yielded
_FAR_END = 3  # widths, beyond which a plate's height no longer matters


@lru_cache(maxsize=64)
def pinned_k(specimen: Specimen, pin: Pin, modulus: float, poisson: float, transfer: float) -> PinnedK:
    """For cracks up to 0.9 of the ligament. `modulus` and `poisson` are the plate's.

    The pin takes the share `transfer` of the force on the loaded end, in tension and in compression.
    """
    table = unit_table(specimen, pin, poisson, transfer)
    radius = specimen.hole_radius
    highest = _HIGHEST * modulus / (2 + transfer * specimen.width / (2 * radius))
    scale = modulus * abs(pin.interference) / (2 * radius) or highest
    knots = _knots(table, highest / scale)
    by_knot = ("stresses", "opening", "sliding", "stress", "pressure", "von_mises")
    scaled = {name: getattr(table, name)[knots] * scale for name in by_knot}
    return replace(table, a=table.a * radius, x=table.x * radius, **scaled)


def unit_table(specimen: Specimen, pin: Pin, poisson: float, transfer: float) -> PinnedK:
    """At every solved stress, over E x the fit's size / diameter, with lengths in radii."""
    fit = Pin(
        float(np.sign(pin.interference)) + 0.0, *map(_short, (pin.stiffness_ratio, pin.poisson, pin.friction))
    )
    key = _shape(specimen), fit, _short(poisson), _short(transfer)

    def derive() -> PinnedK:
        from crackwake.fe.pin.tables import derive_table

        return derive_table(*key)

    return _stored(PinnedK, key, derive)


@lru_cache(maxsize=64)
def whole_weight_function(specimen: Specimen) -> WeightFunction:
    """As `weight_function`, for a part that is not symmetric about its crack, such as a lug.

    On a lug, `beta` is for a stress that acts on the round end too, and `pin` for the force as a cosine pressure.
    """
    key = _shape(specimen), 0.3  # K hardly depends on Poisson's ratio

    def derive() -> WeightFunction:
        from crackwake.fe.pin.tables import derive_weight_function

        return derive_weight_function(*key)

    weight = _stored(WeightFunction, key, derive)
    return replace(weight, a=weight.a * specimen.hole_radius, mouth=0.0)


def _stored[T](kind: type[T], key: tuple[object, ...], derive: Callable[[], T]) -> T:
    path = cache_folder() / "weight-functions" / f"{digest(_SOURCE, kind.__name__, key)}.npz"
    with suppress(OSError, ValueError, TypeError, EOFError, BadZipFile), np.load(path) as stored:
        return kind(**stored)
    table = derive()
    with suppress(OSError), write_atomically(path) as temporary:
        np.savez(temporary, **vars(table))
    return table


def _short(value: float) -> float:
    """So that the last bits of a quotient make no new table."""
    return float(f"{value:.9g}")


def _shape(specimen: Specimen) -> Specimen:
    sizes = vars(specimen) | {"half_height": min(specimen.half_height, _FAR_END * specimen.width)}
    radii: dict[str, Any] = {
        name: _short(size / specimen.hole_radius) for name, size in sizes.items() if size and name != "kind"
    }
    return replace(specimen, **radii)


def _knots(table: PinnedK, highest: float) -> list[int]:
    """The solved stresses between which straight lines follow K best, as far as the `highest` of either sign.

    The two end lines are judged to twice that stress.
    """
    stresses, zero = table.stresses, table.unloaded
    reach, beyond = np.searchsorted(stresses[zero:], [highest, 2 * highest]).clip(max=zero).tolist()
    # The range matters most, so an error counts against the change in K since no load, unless that is small.
    # Late in a life, K itself matters more.
    least = np.outer(np.abs(stresses).clip(highest / 20), table.open_beta) / 2
    late = np.abs(table.opening) * (0.3 + 1.5 * table.a / table.longest)
    sizes = np.max([np.abs(table.opening - table.opening[zero]), least, late], axis=0)
    sizes[np.abs(stresses) > highest] *= 2

    @cache
    def error(low: int, high: int) -> float:
        judged = slice(
            zero - beyond if low == zero - reach else low, zero + beyond if high == zero + reach else high
        )
        share = (stresses[judged, None] - stresses[low]) / (stresses[high] - stresses[low])
        line = (1 - share) * table.opening[low] + share * table.opening[high]
        return float(np.max(np.abs(line - table.opening[judged]) / sizes[judged]))

    tolerance = 1e-3
    while True:
        knots = [zero - reach]
        for end in (zero, zero + reach):
            while (low := knots[-1]) < end:
                close = [high for high in range(low + 2, end + 1) if error(low, high) <= tolerance]
                knots.append(max(close, default=low + 1))
        if len(knots) <= _KNOTS:
            return knots
        tolerance *= 1.1
