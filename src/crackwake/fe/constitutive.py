"""J2 plasticity at one point, by backward Euler, with its consistent tangent.

Every state of stress shares one return map. Strain is given in modes,

    e = (scale (e_xx + e_yy - 2 e_zz), (e_xx - e_yy) / sqrt 3, gamma_xy / sqrt 3),

in which elasticity is diagonal and the von Mises stress is the length of the conjugate stress vector.
In plane stress the scale is 1, and e_zz is left out. Otherwise it is 1/3, and the pressure is a separate elastic
term that the elements take from their mean volume change, so that they do not lock. A plate has two more modes,
gamma_xz / sqrt 3 and gamma_yz / sqrt 3.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from crackwake.arrays import Floats, Ints
from crackwake.caches.kernels import compile_cached
from crackwake.materials.plasticity import Plasticity

# A point's variables: three plastic strain modes, the equivalent plastic strain, any further plastic strain
# modes, then the back stresses.
EQUIVALENT = 3
_YIELD_TOLERANCE = 1e-9

# Reassociation lets loops vectorise; NaN and infinity keep their meaning, so that failures show.
_FAST = {"reassoc", "contract", "arcp", "nsz"}
kernel = partial(compile_cached, fastmath=_FAST, error_model="numpy")
# Left to LLVM, since Numba's own inlining takes many times as long to compile.
inlined = njit(forceinline=True, fastmath=_FAST, error_model="numpy")


class Law(NamedTuple):
    """A material in the form that the kernels take.

    Attributes
    ----------
    stiffnesses
        One for each mode. It is a tuple, so that a kernel is compiled for its length.
    depth
        For a plate, the distance from the mid-plane (mm) at which transverse shear is taken; otherwise zero.
    """

    stiffnesses: tuple[float, ...]
    scale: float
    bulk_modulus: float
    flow_curve: Floats
    back_stresses: Floats
    depth: float = 0.0

    @property
    def moduli(self) -> Floats:
        return np.array(self.stiffnesses)

    @property
    def mean_modulus(self) -> float:
        return self.stiffnesses[0]

    @property
    def shear_modulus(self) -> float:
        """Three times G."""
        return self.stiffnesses[1]

    @property
    def variables_per_point(self) -> int:
        return 1 + len(self.stiffnesses) * (1 + len(self.back_stresses))

    @property
    def plastic_modes(self) -> Ints:
        """Their places among a point's variables."""
        return np.delete(np.arange(len(self.stiffnesses) + 1), EQUIVALENT)


def make_law(material: Plasticity, plane_strain: bool = False, thickness: float | None = None) -> Law:
    """In plane stress, in plane strain, or with a `thickness` (mm) for Kane and Mindlin's plate."""
    young, poisson = float(material.youngs_modulus), float(material.poisson)
    shear, bulk = 1.5 * young / (1 + poisson), young / (3 * (1 - 2 * poisson))
    curve = np.array(material.flow_curve, dtype=float)
    back = np.array(material.back_stresses, dtype=float).reshape(-1, 2)
    if material.masing:  # the kernel tells such a term by the sign of its rate
        back[:, 1] *= -1
    if thickness:
        # Transverse shear is linear in depth, so two Gauss points integrate its energy; they mirror each other.
        return Law((shear,) * 5, 1 / 3, bulk, curve, back, thickness / 12**0.5)
    if plane_strain:
        return Law((shear,) * 3, 1 / 3, bulk, curve, back)
    return Law((young / (2 * (1 - poisson)), shear, shear), 1.0, 0.0, curve, back)


@intrinsic
def _on_stack(_context: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        room = cgutils.alloca_once(builder, ir.ArrayType(ir.DoubleType(), 12))
        return builder.bitcast(room, ir.DoubleType().as_pointer())

    return types.CPointer(types.float64)(), generate


short_vector: Any = _on_stack
"""In a kernel, room for twelve numbers. Unlike an array's, they can stay in the processor's registers."""


@inlined
def plastic_mode(mode: int) -> int:
    return mode + (mode >= EQUIVALENT)


@inlined
def _flow_stress(curve: Floats, plastic_strain: float) -> tuple[float, float]:
    """The yield radius and its slope."""
    for point in range(1, len(curve)):
        if plastic_strain < curve[point, 0]:
            slope = (curve[point, 1] - curve[point - 1, 1]) / (curve[point, 0] - curve[point - 1, 0])
            return curve[point - 1, 1] + slope * (plastic_strain - curve[point - 1, 0]), slope
    return curve[len(curve) - 1, 1], 0.0


@inlined
def elastic_trial(law: Law, strain: Any, old: Floats, point: int, stress: Any) -> float:
    """Fill the stress of an elastic step, and return the square of its ratio to the yield radius."""
    modes, squared = len(law.stiffnesses), 0.0
    for mode in range(modes):
        stress[mode] = relative = law.stiffnesses[mode] * (strain[mode] - old[point, plastic_mode(mode)])
        for term in range(len(law.back_stresses)):
            relative -= old[point, 1 + modes * (1 + term) + mode]
        squared += relative * relative
    radius = _flow_stress(law.flow_curve, old[point, EQUIVALENT])[0]
    return squared / (radius * radius)


@inlined
def yields(squared_ratio: float) -> bool:
    return squared_ratio > 1 + _YIELD_TOLERANCE


@inlined
def _recall(law: Law, old: Floats, point: int, term: int, increment: float, first: Any) -> tuple[float, float]:
    """The share of a back stress that an increment keeps, and the rate of recall that gives its derivative.

    A term of Ohno and Wang's is cut back to its bound, as if the flow had the `first` trial's direction.
    """
    modulus, rate, modes = law.back_stresses[term, 0], law.back_stresses[term, 1], len(law.stiffnesses)
    if rate >= 0:
        return 1 / (1 + rate * increment), rate
    squared = along = 0.0
    for mode in range(modes):
        grown = old[point, 1 + modes * (1 + term) + mode] + modulus * increment * first[mode]
        squared += grown * grown
        along += grown * first[mode]
    bound = -modulus / rate
    if squared <= bound * bound:
        return 1.0, 0.0
    kept = bound / np.sqrt(squared)
    return kept, kept * modulus * along / (bound * bound)


@inlined
def return_to_surface(law: Law, stress: Any, old: Floats, new: Floats, tangent: Floats, point: int) -> None:
    """Correct a trial stress that yields, and fill the point's new variables and tangent.

    For a plastic increment dp, the flow direction is n = x / d, mode by mode. Here x is the trial stress
    less the recalled back stresses, and d = radius + dp (elastic + kinematic modulus). Newton's method
    finds the dp at which |n| = 1; it bisects when a corner of the flow curve throws it out of its bracket.
    """
    moduli, terms, modes = law.stiffnesses, law.back_stresses, len(law.stiffnesses)
    direction, turning, over = short_vector(), short_vector(), short_vector()
    increment, low, high = 0.0, 0.0, np.inf
    first, length = short_vector(), 0.0
    for mode in range(modes):
        first[mode] = stress[mode]
        for term in range(len(terms)):
            first[mode] -= old[point, 1 + modes * (1 + term) + mode]
        length += first[mode] * first[mode]
    for mode in range(modes):
        first[mode] /= np.sqrt(length)
    for _ in range(100):
        radius, slope = _flow_stress(law.flow_curve, old[point, EQUIVALENT] + increment)
        kinematic = 0.0
        for mode in range(modes):
            direction[mode], turning[mode] = stress[mode], 0.0
        for term in range(len(terms)):
            kept, recall = _recall(law, old, point, term, increment, first)
            for mode in range(modes):
                back = kept * old[point, 1 + modes * (1 + term) + mode]
                direction[mode] -= back
                turning[mode] += recall * kept * back
            kinematic += terms[term, 0] * kept
            slope += terms[term, 0] * kept * (1 - increment * recall * kept)
        over_mean = 1 / (radius + increment * (moduli[0] + kinematic))
        over_shear = 1 / (radius + increment * (moduli[1] + kinematic))
        squared = descent = 0.0
        for mode in range(modes):
            over[mode] = over_shear if mode else over_mean
            direction[mode] *= over[mode]
            # From here on, this is the derivative of n with respect to the increment.
            turning[mode] = (turning[mode] - direction[mode] * (slope + moduli[mode])) * over[mode]
            squared += direction[mode] * direction[mode]
            descent += direction[mode] * turning[mode]
        if abs(squared - 1) < 1e-11:
            break
        low, high = (increment, high) if squared > 1 else (low, increment)
        increment += squared * (1 - np.sqrt(squared)) / descent
        if not low < increment < high:
            increment = (low + high) / 2

    for term in range(len(terms)):
        kept = _recall(law, old, point, term, increment, direction)[0]
        for mode in range(modes):
            at = 1 + modes * (1 + term) + mode
            new[point, at] = kept * (old[point, at] + terms[term, 0] * increment * direction[mode])
    for row in range(modes):
        new[point, plastic_mode(row)] = old[point, plastic_mode(row)] + increment * direction[row]
        relaxation = moduli[row] * (direction[row] + increment * turning[row]) / descent
        for column in range(modes):
            tangent[point, row, column] = relaxation * direction[column] * moduli[column] * over[column]
        tangent[point, row, row] += moduli[row] * (1 - increment * moduli[row] * over[row])
        stress[row] -= moduli[row] * increment * direction[row]
    new[point, EQUIVALENT] = old[point, EQUIVALENT] + increment


@kernel
def update_points(law: Law, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats) -> None:
    """Fill the stress, tangent and new variables of every point; `old` is left as it is."""
    modes, own_strain, own_stress = len(law.stiffnesses), short_vector(), short_vector()
    for point in range(len(strain)):
        for mode in range(modes):
            own_strain[mode] = strain[point, mode]
        if yields(elastic_trial(law, own_strain, old, point, own_stress)):
            return_to_surface(law, own_stress, old, new, tangent, point)
        else:
            for variable in range(old.shape[1]):
                new[point, variable] = old[point, variable]
            for row in range(modes):
                for column in range(modes):
                    tangent[point, row, column] = 0.0
                tangent[point, row, row] = law.stiffnesses[row]
        for mode in range(modes):
            stress[point, mode] = own_stress[mode]
