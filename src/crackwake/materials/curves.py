"""Hardening models made from a monotonic stress-strain curve.

A curve is total strain and stress (MPa), rising, and starts at the elastic limit.
"""

import numpy as np
from numpy.typing import ArrayLike

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.materials.plasticity import Plasticity
from crackwake.shown_units import mpa

_SAMPLES = 200
_FIRST_FLOW, _LAST_FLOW = 2e-4, 0.5
"""Plastic strains. Less than the first is taken as elastic, or the whole part would flow."""
_MASING_TERMS = 4


def ramberg_osgood(
    youngs_modulus: float, yield_stress: float, exponent: float, last_strain: float | None = None
) -> tuple[Floats, Floats]:
    """Points of strain = stress / E + 0.002 (stress / yield)^exponent.

    They end at the total strain `last_strain`, or else at a plastic strain of 0.1.
    """

    def stress(plastic: ArrayLike) -> Floats:
        return yield_stress * (np.asarray(plastic) / 0.002) ** (1 / exponent)

    first, last = 2e-5, 0.1
    if last_strain is not None:
        trial = np.geomspace(first, last_strain, 10 * _SAMPLES)
        last = float(np.interp(last_strain, trial + stress(trial) / youngs_modulus, trial))
    plastic = np.geomspace(first, last, 16)
    return stress(plastic) / youngs_modulus + plastic, stress(plastic)


def perfect(youngs_modulus: float, poisson: float, yield_stress: float) -> Plasticity:
    return Plasticity(youngs_modulus, poisson, ((0.0, yield_stress),))


def isotropic(youngs_modulus: float, poisson: float, strain: ArrayLike, stress: ArrayLike) -> Plasticity:
    """Multilinear isotropic hardening through the points, and none past the last."""
    plastic, flow = _flow_curve(youngs_modulus, strain, stress)
    return Plasticity(youngs_modulus, poisson, tuple(zip(plastic.tolist(), flow.tolist(), strict=True)))


def linear_kinematic(youngs_modulus: float, poisson: float, strain: ArrayLike, stress: ArrayLike) -> Plasticity:
    """The least-squares line through stress against plastic strain: a yield stress and one modulus."""
    plastic, flow = _flow_curve(youngs_modulus, strain, stress, least_points=2)
    even = np.linspace(0.0, plastic[-1], _SAMPLES)
    modulus, limit = np.polyfit(even, np.interp(even, plastic, flow), 1)
    return Plasticity(youngs_modulus, poisson, ((0.0, float(limit)),), ((max(float(modulus), 0.0), 0.0),))


def chaboche(
    youngs_modulus: float, poisson: float, strain: ArrayLike, stress: ArrayLike, terms: int = 2
) -> Plasticity:
    """Least-squares fit of stress = elastic limit + sum of C/gamma (1 - exp(-gamma plastic strain))."""
    from scipy.optimize import least_squares, nnls

    plastic, flow = _flow_curve(youngs_modulus, strain, stress, least_points=3)
    # Samples crowd towards the knee of the curve, where the fast term is decided.
    samples = plastic[-1] * np.linspace(0.0, 1.0, _SAMPLES) ** 2
    hardening = np.interp(samples, plastic, flow) - flow[0]

    def best_moduli(log_rates: Floats) -> tuple[Floats, Floats]:
        rates = np.exp(log_rates)
        shapes = -np.expm1(-np.outer(samples, rates)) / rates
        moduli = nnls(shapes, hardening)[0]
        return moduli, shapes @ moduli - hardening

    start = np.log(np.geomspace(1.0, 40.0, terms) / plastic[-1])
    bounds = np.log(np.array([1e-3, 1e3]) / plastic[-1])
    log_rates = least_squares(lambda values: best_moduli(values)[1], start, bounds=bounds).x
    pairs = zip(best_moduli(log_rates)[0].tolist(), np.exp(log_rates).tolist(), strict=True)
    back_stresses = tuple(pair for pair in pairs if pair[0] > 0)
    return Plasticity(youngs_modulus, poisson, ((0.0, float(flow[0])),), back_stresses)


def masing(youngs_modulus: float, poisson: float, strain: ArrayLike, stress: ArrayLike) -> Plasticity:
    """Multilinear kinematic hardening, fitted alike over every decade of plastic strain, and level past necking.

    A curve that ends sooner goes on to Considere's strain with the power of its last half. By Masing's rule, the
    tips of stable loops lie on such a curve too.
    """
    from scipy.optimize import nnls

    plastic, flow = _flow_curve(youngs_modulus, strain, stress, least_points=2)
    power = float(np.log2(flow[-1] / np.interp(plastic[-1] / 2, plastic, flow)))
    ends = min(_FIRST_FLOW, plastic[-1] / 10), max(plastic[-1], min(power, _LAST_FLOW))
    samples, knots = np.geomspace(*ends, _SAMPLES), np.geomspace(*ends, _MASING_TERMS + 1)[1:]
    wanted = np.interp(samples, plastic, flow) * np.maximum(samples / plastic[-1], 1.0) ** power
    shapes = np.column_stack([np.ones(_SAMPLES), np.minimum.outer(samples, knots)])
    # Rounded, so that every machine finds the same stored results.
    limit, *moduli = (float(f"{size:.4g}") for size in nnls(shapes / wanted[:, None], np.ones(_SAMPLES))[0])
    terms = [(modulus, float(f"{1 / knot:.4g}")) for modulus, knot in zip(moduli, knots, strict=True)]
    felt = tuple((modulus, rate) for modulus, rate in terms if modulus / rate > 1e-4 * limit)
    return Plasticity(youngs_modulus, poisson, ((0.0, limit),), felt, True)


def from_strengths(youngs_modulus: float, yield_stress: float, ultimate_stress: float) -> tuple[Floats, Floats]:
    """Ramberg and Osgood's curve of true stress, up to necking at this engineering stress.

    A true stress that rises as the plastic strain to the power n necks at a strain of n (Considere).
    """
    powers = np.linspace(0.002, _LAST_FLOW, 2000)
    ratios = np.exp(powers * (np.log(powers / 0.002) - 1))
    if not 1 < ultimate_stress / yield_stress < ratios[-1]:
        raise InputError("ultimate_stress must be over yield_stress, and under nine times it")
    power = float(np.interp(ultimate_stress / yield_stress, ratios, powers))
    return ramberg_osgood(youngs_modulus, yield_stress, 1 / power, power + ultimate_stress / youngs_modulus)


def _flow_curve(
    youngs_modulus: float, strain: ArrayLike, stress: ArrayLike, least_points: int = 1
) -> tuple[Floats, Floats]:
    total, flow = np.asarray(strain, dtype=float), np.asarray(stress, dtype=float)
    if total.shape != flow.shape or len(flow) < least_points:
        raise InputError(f"the stress-strain curve needs {least_points} or more pairs of strain and stress")
    if flow[0] <= 0 or np.any(np.diff(flow) < 0):
        raise InputError(
            "the stress-strain curve must start at the elastic limit and never fall: "
            "leave out the origin and any points past the ultimate stress"
        )
    plastic = total - flow / youngs_modulus
    plastic[0] = 0.0
    if np.any(steep := np.diff(plastic) <= 0):
        raise InputError(
            f"the stress-strain curve is no softer than Young's modulus at {mpa(flow[1:][steep][0])}: "
            "start it at the elastic limit, and check the units of the strain and the modulus"
        )
    return plastic, flow
