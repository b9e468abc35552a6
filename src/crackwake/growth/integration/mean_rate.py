"""The rates of a pass's cycles and their mean, for a model with no memory, under which order does not matter."""

from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.errors import InputError
from crackwake.growth.compiled import interpreted
from crackwake.growth.driving import Drive, resolve
from crackwake.growth.interaction.base import Interaction, Setting
from crackwake.growth.laws.base import RateLaw, apply_limits

MOST_KINDS = 2000
_BINS = 100


class Cycle(NamedTuple):
    """By [kind of cycle, point]: the drive, the range that the law was read at, and the rate."""

    drive: Drive
    k_range: Floats
    rate: Floats


def read_at(law: RateLaw, drive: Drive) -> Cycle:
    ratio = drive.ratio if drive.opening is None or law.uses_ratio else drive.opening
    k_range, held = apply_limits((0.0, *law.limits[1:]), drive.k_range, ratio)
    return Cycle(drive, k_range, law.rate(k_range.ravel(), held.ravel()).reshape(ratio.shape))


class MeanRate:
    """`maxima` and `minima` are columns with a row for each kind of cycle, and `weights` their shares."""

    def __init__(self, model: Interaction, setting: Setting, clipped: bool, merge: bool = False) -> None:
        self.law, self.closure, self._clipped = setting.law, model.closure, clipped and not model.closure
        self._model = model.compile(setting)
        rows = model.cycles(setting)
        maxima, minima, counts, kind = _sorted(*rows, merge)
        self.order = kind, rows[2] / model.steps_per_cycle
        """For each row of the pass in turn, its kind and its cycles."""
        self.maxima, self.minima, self.weights = maxima[:, None], minima[:, None], counts / counts.sum()

    def read(self, a: Floats | float, maxima: Floats, minima: Floats, k: Floats, residual: Floats) -> Cycle:
        """From the stresses, and for each point its K per unit stress and its residual K."""
        step, constants, state = self._model
        k_max = np.maximum(maxima * k + residual, 0.0)
        high, low, _ = interpreted(step)(state, constants, a, maxima, minima, k, residual)
        high, low, _ = np.broadcast_arrays(high, low, k_max)
        drive = resolve(high, low, self._clipped)
        return read_at(self.law, drive._replace(k_max=k_max, opening=drive.ratio if self.closure else None))


def kinds(maxima: Floats, minima: Floats, counts: Floats, merge: bool = False) -> tuple[Floats, Floats, Floats]:
    """The different cycles of a pass. If they are many, `merge` joins those within 1% of the pass's span."""
    return _sorted(maxima, minima, counts, merge)[:3]


def _sorted(maxima: Floats, minima: Floats, counts: Floats, merge: bool) -> tuple[Floats, Floats, Floats, Ints]:
    """`kinds`, and the kind of each row."""
    found, kind = np.unique([maxima, minima], axis=1, return_inverse=True)
    if found.shape[1] <= MOST_KINDS:
        return found[0], found[1], np.bincount(kind.ravel(), counts), kind.ravel()
    if not merge:
        raise InputError(
            f"adaptive steps take up to {MOST_KINDS} different cycles, and these are {found.shape[1]:,}; "
            'use integration = "cycle"'
        )
    bins = np.floor(_BINS * np.array([maxima, maxima - minima]) / np.ptp(found))
    kind = np.unique(bins, axis=1, return_inverse=True)[1].ravel()
    total = np.bincount(kind, counts)
    high, low = (np.bincount(kind, counts * stress)[total > 0] / total[total > 0] for stress in (maxima, minima))
    return high, low, total[total > 0], np.cumsum(total > 0)[kind] - 1
