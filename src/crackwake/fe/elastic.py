"""The weight functions and K solutions of a specimen, kept on disk. A cached one needs no FE library."""

from contextlib import suppress
from dataclasses import fields
from functools import cache
from typing import Any
from zipfile import BadZipFile

import numpy as np

from crackwake.caches.folders import cache_folder
from crackwake.caches.sources import digest, module_sources
from crackwake.errors import InputError
from crackwake.files import write_atomically
from crackwake.parts import Specimen
from crackwake.superposition.pair import PairWeight
from crackwake.superposition.weight import WeightFunction

_SOURCE = digest(module_sources(__name__))
_BY_SHAPE = ("hole-crack", "hole-two-cracks", "severed-hole")
"""The kinds whose every size is a field of the specimen, so that one model serves all sizes of a shape."""


@cache
def weight_function(specimen: Specimen) -> WeightFunction:
    """From the elastic model of the real geometry, for cracks up to 0.9 of the ligament."""
    if specimen.kind not in _BY_SHAPE:
        return _stored(WeightFunction, specimen)
    return _stored(WeightFunction, _shape(specimen)).scaled(specimen.hole_radius)


@cache
def pair_weight(specimen: Specimen) -> PairWeight:
    """The same for a "hole-crack" with a second crack on the hole's other side, each to 0.95 of its ligament."""
    if specimen.kind != "hole-crack":
        raise InputError(f'two unequal cracks need a specimen of kind "hole-crack", not "{specimen.kind}"')
    return _stored(PairWeight, _shape(specimen)).scaled(specimen.hole_radius)


def _shape(specimen: Specimen) -> Specimen:
    """With a hole of unit radius, and without the rounding errors that would tell equal shapes apart."""

    def ratio(size: float) -> float:
        return float(f"{size / specimen.hole_radius:.10g}")

    edge = specimen.edge_distance and ratio(specimen.edge_distance)
    return Specimen(specimen.kind, ratio(specimen.width), ratio(specimen.half_height), 1.0, edge)


def _stored[T: (WeightFunction, PairWeight)](kind: type[T], specimen: Specimen) -> T:
    name = digest(_SOURCE, kind.__name__, specimen, specimen.needed_outline())
    path = cache_folder() / "weight-functions" / f"{name}.npz"
    with suppress(OSError, ValueError, TypeError, EOFError, BadZipFile), np.load(path) as stored:
        return kind(**{key: value if value.ndim else value.item() for key, value in stored.items()})

    from crackwake.fe.crack_extension import derive_pair_weight, derive_weight_function

    derive: Any = derive_pair_weight if kind is PairWeight else derive_weight_function
    weight: T = derive(specimen)
    arrays = {key.name: value for key in fields(weight) if (value := getattr(weight, key.name)) is not None}
    with suppress(OSError), write_atomically(path) as temporary:
        np.savez(temporary, **arrays)
    return weight
