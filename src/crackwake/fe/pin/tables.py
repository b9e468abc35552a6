"""K with a pin in contact for every load and crack length, where the hole's radius, E and the fit's size are 1.

K is homogeneous in the stress and the interference, so one table serves every fit of one sign.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from crackwake.arrays import Floats
from crackwake.fe.pin.contact import Contact, pin_flexibility
from crackwake.fe.pin.plate import ELEMENTS_PER_CRACK, condense
from crackwake.host import alone
from crackwake.parts import Specimen
from crackwake.parts.pin import Pin
from crackwake.superposition.pinned import PinnedK
from crackwake.superposition.weight import WeightFunction

_STRIDE = 4  # elements from one solved length to the next
_LOAD_STEP = 1.1
_HIGH_LOADS = (5, 6, 7.5, 10, 14, 20, 30, 50, 100, 300, 1000)


@alone()
def derive_table(specimen: Specimen, pin: Pin, poisson: float, transfer: float) -> PinnedK:
    """Each load is reached from the fitted pin without turning back. `pin.interference` is over the diameter."""
    plate = condense(specimen, poisson)
    own, rising = pin_flexibility(plate.angles, pin), _stresses(pin, transfer * specimen.width / 2)

    def loads(flexibility: Floats) -> Floats:
        """A column for each stress."""
        sides = []
        for sign in (-1, 1):
            contact = Contact(flexibility, own, plate.angles, pin.interference, transfer, specimen.width)
            sides.append([contact.load(sign * stress, pin.friction) for stress in rising])
        return np.transpose([*sides[0][::-1], contact.fitted, *sides[1]])

    elements, open_hole = range(ELEMENTS_PER_CRACK, len(plate.a)), np.eye(len(plate.uncracked))[:, [-2]]
    open_beta = np.array([plate.betas(element, open_hole)[0, 0] for element in elements])
    solved = np.linspace(0, len(elements) - 1, len(elements) // _STRIDE + 1).round().astype(int)
    ratios = [plate.betas(elements[n], loads(plate.flexibility(elements[n]))) / open_beta[n] for n in solved]
    opening, sliding = np.moveaxis(CubicSpline(solved, ratios)(np.arange(len(elements))), 0, -1) * open_beta
    a = plate.a[ELEMENTS_PER_CRACK:]

    def from_zero(values: Floats) -> Floats:
        """Beta is straight below the shortest crack, which is a hundredth of the radius."""
        slope = (values[..., [_STRIDE]] - values[..., :1]) / (a[_STRIDE] - a[0])
        return np.concatenate([values[..., :1] - slope * a[0], values], axis=-1)

    uncracked = loads(plate.uncracked)
    pressure, shear = uncracked[:-2].reshape(2, len(plate.stretch), -1) / np.diff(plate.angles)[:, None]
    hoop = plate.stretch @ uncracked - poisson * pressure
    return PinnedK(
        stresses=np.concatenate([-rising[::-1], [0.0], rising]),
        a=np.append(0.0, a),
        opening=from_zero(opening),
        sliding=np.abs(from_zero(sliding)),
        open_beta=from_zero(open_beta),
        x=(plate.path[1:] + plate.path[:-1]) / 2,
        stress=plate.crack_plane_stress(uncracked).T,
        pressure=pressure.max(axis=0),
        von_mises=np.sqrt(hoop**2 + hoop * pressure + pressure**2 + 3 * shear**2).max(axis=0),
    )


@alone()
def derive_weight_function(specimen: Specimen, poisson: float) -> WeightFunction:
    return condense(specimen, poisson).weight_function()


def _stresses(pin: Pin, bearing_ratio: float) -> Floats:
    """From where the contact has hardly changed to where the fit no longer matters."""
    if not pin.interference:
        return np.ones(1)
    least = (0.02 if pin.interference > 0 or not bearing_ratio else 0.002) / (1 + bearing_ratio)
    return np.append(_LOAD_STEP ** np.arange(np.log(least) // np.log(_LOAD_STEP), 16), _HIGH_LOADS)
