"""The weight function and K solution of a specimen, kept on disk. A cached one needs no FE library."""

from contextlib import suppress
from functools import cache
from zipfile import BadZipFile

import numpy as np

from crackwake.caches.folders import cache_folder
from crackwake.caches.sources import digest, module_sources
from crackwake.files import write_atomically
from crackwake.parts import Specimen
from crackwake.superposition.weight import WeightFunction

_SOURCE = digest(module_sources(__name__))


@cache
def weight_function(specimen: Specimen) -> WeightFunction:
    """From the elastic model of the real geometry, for cracks up to 0.9 of the ligament."""
    path = cache_folder() / "weight-functions" / f"{digest(_SOURCE, specimen, specimen.needed_outline())}.npz"
    with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile), np.load(path) as stored:
        return WeightFunction(
            stored["a"], stored["coefficients"], stored["beta"], specimen.mouth, stored.get("pin")
        )

    from crackwake.fe.crack_extension import derive_weight_function

    weight = derive_weight_function(specimen)
    with suppress(OSError), write_atomically(path) as temporary:
        np.savez(temporary, **{name: value for name, value in vars(weight).items() if value is not None})
    return weight
