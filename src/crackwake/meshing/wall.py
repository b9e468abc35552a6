"""The wall of a hole in the crack's plane: a straight bore, under the cone of any countersink."""

from math import hypot
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats


class Wall(NamedTuple):
    """The cone runs from the knee at x = 0 and z = `knee` to its rim at x = `rim` and z = 0, in mm.

    Places are rows of x and z. A straight hole has its knee on the face.
    """

    knee: float = 0.0
    rim: float = 0.0

    @property
    def slant(self) -> float:
        return hypot(self.knee, self.rim)

    @property
    def normal(self) -> Floats:
        """The cone's, into the metal."""
        return np.array([self.knee, self.rim]) / self.slant

    @property
    def area(self) -> float:
        """What the cone takes of the section, on one side of the hole."""
        return self.knee * self.rim / 2

    def x(self, z: Floats) -> Floats:
        return self.rim * (1 - z / self.knee).clip(0) if self.knee else np.zeros_like(z)

    def area_under(self, z: Floats) -> Floats:
        """The part of `area` that is deeper than z."""
        return self.x(z) * (self.knee - z) / 2

    def cone_gap(self, places: Floats) -> Floats:
        """From the cone, carried on past its ends."""
        return np.asarray((places - (0.0, self.knee)) @ self.normal)

    def gap(self, places: Floats) -> Floats:
        """Negative in the hole."""
        return np.minimum(places[..., 0], self.cone_gap(places)) if self.knee else places[..., 0]

    def inward(self, place: Floats) -> Floats:
        """The normal of the nearer of the bore and the cone."""
        return self.normal if self.gap(place) < place[0] else np.array([1.0, 0.0])

    def along(self, place: Floats) -> float:
        """How far a place lies down the wall from the knee; negative on the cone."""
        down = place[1] - self.knee
        if self.gap(place) < place[0]:
            return min(float(down * self.knee - place[0] * self.rim) / self.slant, 0.0)
        return float(max(down, 0.0) if self.knee else down)

    def at(self, along: float) -> Floats:
        """The place that is so far down the wall."""
        if along < 0 and self.knee:
            return np.array([-along * self.rim / self.slant, self.knee * (1 + along / self.slant)])
        return np.array([0.0, self.knee + along])


STRAIGHT = Wall()
