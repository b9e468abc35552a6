"""The elastic-plastic description of a metal."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Plasticity:
    """J2 plasticity with multilinear isotropic hardening and any number of back stresses (MPa).

    Attributes
    ----------
    flow_curve
        Pairs of equivalent plastic strain and radius of the yield surface. The first strain is zero, and
        the radius stays constant past the last. One pair alone means no isotropic hardening.
    back_stresses
        Pairs (C, gamma) of Armstrong-Frederick terms; gamma = 0 is linear kinematic hardening.
    masing
        If true, the terms are those of Ohno and Wang's first model: each is linear up to a plastic strain of
        1 / gamma, and level from there. Loops then close and follow Masing's rule, and nothing ratchets.
    """

    youngs_modulus: float
    poisson: float
    flow_curve: tuple[tuple[float, float], ...]
    back_stresses: tuple[tuple[float, float], ...] = ()
    masing: bool | None = None

    def flow_stress(self, plastic_strain: float) -> float:
        """The stress at this plastic strain in a first tensile test."""
        radius = float(np.interp(plastic_strain, *np.transpose(self.flow_curve)))
        if self.masing:
            return radius + sum(modulus * min(plastic_strain, 1 / rate) for modulus, rate in self.back_stresses)
        return radius + sum(
            modulus * (-math.expm1(-rate * plastic_strain) / rate if rate else plastic_strain)
            for modulus, rate in self.back_stresses
        )
