"""A case's pin in contact: K against load from the elastic model, for the fit that is left after any yielding."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from crackwake.arrays import Floats
from crackwake.cases.fit import pin_of
from crackwake.cases.schema import Case
from crackwake.fe.pin.fit import HELD
from crackwake.fe.pin.stored import pinned_k
from crackwake.fe.result import FeResult
from crackwake.growth.front.record import APPLIED, RESIDUAL
from crackwake.growth.k_solutions.flaws.base import Profile
from crackwake.growth.k_solutions.response import Response, felt_at
from crackwake.superposition.pinned import PinnedK
from crackwake.superposition.stress import CrackPlaneStress
from crackwake.superposition.weight import WeightFunction

_ALONG_HOLE = 0.85
"""Of the angle round a corner crack: Newman and Raju read the hole's own effect at c cos(0.85 angle)."""
_LENGTHS = 40

type InContact = Callable[[Floats, Floats, float], Floats]
"""A front's rows of K with a pin in contact. It takes those with a cosine pressure, the points' distances from
the bore, and the share of the thickness that the front spans."""


@dataclass(frozen=True, eq=False)
class Contact:
    """The part's one K per unit stress is that under the `reference` stress, which is the highest of its loads.

    `interference` is the elastic part of the fit, in mm.
    """

    pinned: PinnedK
    reference: float
    interference: float

    def _over_open_hole(self, a: Floats) -> Floats:
        """By knot and length, the stress that would give the open hole the same K."""
        return np.array([np.interp(a, self.pinned.a, row / self.pinned.open_beta) for row in self.pinned.opening])

    def factor(self, a: Floats, stress: float | None = None) -> Floats:
        """K over that of the open hole, under the reference or another stress."""
        stress = stress or self.reference
        table = self._over_open_hole(np.ravel(a))
        return felt_at(self.pinned.stresses, table, np.array(stress)).reshape(np.shape(a)) / stress

    @property
    def response(self) -> Response:
        return Response(self.pinned.stresses, lambda a: self._over_open_hole(a) / self.factor(a))

    def on_front(self, weight: WeightFunction, cosine: Profile) -> InContact:
        """Each point's K changes as a through crack's does. `cosine` is that crack's, over the open hole's."""
        pinned, lengths = self.pinned, np.geomspace(weight.a[0], self.pinned.longest, _LENGTHS)
        x = np.append(0.0, pinned.x)
        stresses = (CrackPlaneStress(x, row) for row in pinned.hoop(x))
        unchanged = [weight.k_of_stress(stress, lengths) / pinned.open_k(lengths) for stress in stresses]

        def in_contact(k: Floats, x: Floats, cracked: float) -> Floats:
            a = x.max() * np.cos(_ALONG_HOLE * np.arccos(x.clip(0) / x.max()))
            # A crack changes the contact, and the pin holds its mouth, only along the depth that is cracked.
            uncracked = np.array([np.interp(a, lengths, row) for row in unchanged])
            table = (cracked * self._over_open_hole(a) + (1 - cracked) * uncracked) * k[APPLIED] / cosine(a)
            ends = (felt_at(pinned.stresses, table, np.array(sign * self.reference)) for sign in (1, -1))
            return np.vstack([*(end / self.reference for end in ends), k[RESIDUAL], table])

        return in_contact

    def von_mises(self, stress: float) -> float:
        """The highest round the uncracked bore, if that were elastic."""
        return float(felt_at(self.pinned.stresses, self.pinned.von_mises[:, None], np.array(stress))[0])


def contact_of(case: Case, fe: FeResult | None) -> Contact | None:
    if not (found := pin_of(case)):
        return None
    (pin, *elastic), specimen, transfer = found, case.geometry.specimen, case.hole_loads.transfer
    interference = pin.interference
    if fe and fe.unslotted and (held := fe.stages.get(HELD)):
        # What the bore gave back as the pin came out is the stress of a smaller, elastic fit.
        whole = pinned_k(specimen, pin, *elastic, transfer)
        given_back = np.trapezoid(held.stress - fe.unslotted(held.x), held.x)
        interference *= float(given_back / np.trapezoid(whole.hoop(held.x)[whole.unloaded], held.x))
    pin = replace(pin, interference=interference)
    highest, lowest = case.extreme_loads
    return Contact(pinned_k(specimen, pin, *elastic, transfer), highest if highest > 0 else -lowest, interference)
