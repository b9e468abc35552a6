"""Named materials and growth rate curves, each with its source."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from crackwake.arrays import Floats
from crackwake.materials.curves import ramberg_osgood
from crackwake.shown_units import Text, mpa

THESIS = "J. E. LaRue, The Influence of Residual Stress on Fatigue Crack Growth (MS thesis, 2005)"
KSI = 6.894757293168361
INCH = 25.4
ASSUMED_7075 = "7075-T6"
"""Stored cases use this name, so it keeps its curve; a run with it warns."""

_HANDBOOK_END = 0.012  # the total strain near which the handbook's plots end
_HANDBOOK = {
    # Young's modulus (ksi), yield stress (MPa), Ramberg-Osgood exponent, figure
    "7075-T6 clad sheet L": (10290, 455.0, 17, "3.7.6.1.6(a)"),
    "7075-T6 clad sheet LT": (10290, 476.0, 15, "3.7.6.1.6(a)"),
    "7075-T651 plate L": (10280, 539.0, 32, "3.7.6.1.6(g)"),
    "7075-T651 plate LT": (10290, 517.0, 17, "3.7.6.1.6(g)"),
    "2024-T351 plate L": (10730, 365.0, 42, "3.2.3.1.6(i)"),
    "2024-T351 plate LT": (10730, 323.0, 9, "3.2.3.1.6(i)"),
    "2024-T3 sheet L": (10520, 359.0, 50, "3.2.3.1.6(a)"),
    "7050-T7451 plate L": (10290, 454.0, 19, "3.7.4.2.6(a)"),
}
"""Typical tensile curves, along the rolling direction (L) or across it (LT). The exponent is the printed one;
the modulus and the yield stress are fitted to the plot."""


@dataclass(frozen=True, eq=False)
class Alloy:
    """Elastic constants and a monotonic curve from the elastic limit on (MPa)."""

    youngs_modulus: float
    poisson: float
    strain: Floats
    stress: Floats
    source: str


def _handbook_alloy(modulus_ksi: float, yield_stress: float, exponent: float, figure: str) -> Alloy:
    return Alloy(
        modulus_ksi * KSI,
        0.33,
        *ramberg_osgood(modulus_ksi * KSI, yield_stress, exponent, _HANDBOOK_END),
        Text(
            "MIL-HDBK-5J (2003), figure {figure}, second-hand: typical tensile curve (yield {strength:.3g}, "
            "exponent {exponent:g}), flat past its end at {end:.1%} strain; Poisson 0.33 is assumed",
            figure=figure, strength=mpa(yield_stress), exponent=exponent, end=_HANDBOOK_END,
        ),
    )  # fmt: skip


ALLOYS = {
    "2024-T351": Alloy(
        10550 * KSI,
        0.33,
        np.array([51.145 / 10550, 0.0075, 0.01, 0.02, 0.03, 0.04]),
        KSI * np.array([51.145, 54.15, 54.465, 57.448, 59.747, 61.815]),
        f"Liu's stress-strain curve, from appendix A.1 of {THESIS}",
    ),
    **{name: _handbook_alloy(*row) for name, row in _HANDBOOK.items()},
    ASSUMED_7075: Alloy(
        10300 * KSI,
        0.33,
        *ramberg_osgood(10300 * KSI, 503.0, 20.0),
        Text(
            "ASSUMED stress-strain curve (E 10,300 ksi, Poisson 0.33, yield {strength:.3g}, Ramberg-Osgood "
            "exponent 20), which can make a life far too long; prefer a handbook curve",
            strength=mpa(503.0),
        ),
    ),
}


@cache
def rate_curves() -> dict[str, Floats]:
    """The six curves of the thesis's appendices C and D.

    Each row is a segment da/dN = C dK^n: the dK at which it starts, C and n, in inches and ksi.
    """
    rows: dict[str, list[list[float]]] = {}
    text = files(__package__).joinpath("larue_growth_curves.csv").read_text()
    for name, start, _end, coefficient, exponent in list(csv.reader(text.splitlines()))[1:]:
        rows.setdefault(name, []).append([float(start), float(coefficient), float(exponent)])
    return {name: np.array(segments) for name, segments in rows.items()}
