"""Adaptive steps for a crack with no single length to integrate over: many passes of the loading go as one."""

from dataclasses import dataclass

import numpy as np

from crackwake.arrays import Floats

_GROWTH = 2e-4
"""Of the crack's size. So little growth leaves the order of the cycles within it without effect."""


@dataclass
class Passes:
    """How many passes, of `steps` each, are `merged`; growth is measured `since` a step, from `sizes`."""

    steps: float
    since: float
    sizes: Floats
    merged: float = 1.0

    def adapt(self, now: float, sizes: Floats) -> float:
        """Choose anew from the growth up to step `now`. Returns the factor by which `merged` changed."""
        grown = np.max(sizes / self.sizes - 1) if len(sizes) == len(self.sizes) else np.inf
        earlier, passes = self.merged, (now - self.since) / self.steps
        if passes >= earlier and grown:
            self.merged = max(np.floor(passes * _GROWTH / grown), 1.0)
        elif grown > 10 * _GROWTH and (earlier > 1 or grown == np.inf):
            self.merged = 1.0  # the rate has leapt, as at a threshold, and part of a pass cannot measure it
        else:
            return 1.0
        self.since, self.sizes = now, sizes
        return self.merged / earlier
