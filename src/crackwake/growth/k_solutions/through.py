"""K solutions of through cracks, as beta = K / (S sqrt(pi a)), and the net-section stress of each specimen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import get_args

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.k_solutions.flaws import FLAWS
from crackwake.growth.k_solutions.flaws.newman_raju import TWO_CRACKS_AT_HOLE, width_term
from crackwake.meshing.specimen import Specimen, ThroughKind

type Beta = Callable[[Floats, Specimen], Floats]

THROUGH_KINDS: tuple[str, ...] = get_args(ThroughKind)
FE_SOURCE = "the elastic finite-element model of this specimen"
_SMALL_HOLE = 0.25
_ROOT_PI = np.sqrt(np.pi)
_AKYUREK = "Akyurek (1984), table 2.1"
_TADA = "Tada, Paris and Irwin (1973), as easigrow quotes it"
_BOWIE = "a fit to Bowie (1956), as easigrow quotes it, times Newman and Raju's width term"
_NOTES = "N. Smith's AE 737 course notes"
_NEWMAN_ONE = f"Newman's fit with the width factors Fw and Fww, as {_NOTES} give them"
_NEWMAN_TWO = (
    "the polynomial in g2 and the width term of Newman and Raju (1984), NASA TM 85793, second-hand; times the "
    f"width factor Fww of {_NOTES}"
)


@dataclass(frozen=True)
class KSolution:
    """Beta against crack length (mm), and the longest and shortest cracks for which it holds."""

    name: str
    beta: Callable[[Floats], Floats]
    longest: float
    shortest: float = 0.0
    source: str = ""
    caution: str = ""
    """Why it is out of range at any length, if it is."""

    def __call__(self, a: Floats) -> Floats:
        """K per unit stress."""
        return self.beta(a) * np.sqrt(np.pi * a)

    def warnings(self, first: float, last: float) -> list[str]:
        """For a crack that grew from the first length to the last."""
        holds = f'The K solution "{self.name}" holds'
        notes = [f"{holds} {self.caution}."] if self.caution else []
        if first < self.shortest * (1 - 1e-9):
            notes.append(f"{holds} from {self.shortest:.4g} mm, and this crack starts at {first:.4g} mm.")
        if last > self.longest * (1 + 1e-9):
            notes.append(f"{holds} up to {self.longest:.4g} mm, and this crack reaches {last:.4g} mm.")
        return notes


@dataclass(frozen=True)
class Formula:
    """A beta for any specimen of one kind. It holds between two shares of the ligament."""

    name: str
    beta: Beta
    holds: tuple[float, float]
    source: str
    largest_hole: float = 1.0
    """Its diameter over the width."""

    @property
    def range(self) -> str:
        hole = f", hole up to {self.largest_hole:g} of the width" if self.largest_hole < 1 else ""
        return f"{self.holds[0]:g} to {self.holds[1]:g} of the ligament{hole}"

    def __call__(self, specimen: Specimen) -> KSolution:
        if specimen.edge_distance:
            raise InputError(f'the K solution "{self.name}" is for a centred hole; use the elastic model, "fe"')
        shortest, longest = (share * specimen.ligament for share in self.holds)
        hole, caution = 2 * specimen.hole_radius / specimen.width, ""
        if hole > self.largest_hole:
            caution = f"for a hole up to {self.largest_hole:g} of the width, and this one is {hole:.3g} of it"
        return KSolution(self.name, lambda a: self.beta(a, specimen), longest, shortest, self.source, caution)


FORMULAS: dict[str, dict[str, Formula]] = {kind: {} for kind in THROUGH_KINDS}
"""By the kind of geometry, then by name."""
K_SOLUTIONS: dict[str, Callable[[Specimen], KSolution]] = {}
"""By name. Each takes the formula of that name for the specimen's kind."""


def k_formula(
    kind: str, name: str, holds: tuple[float, float], source: str, largest_hole: float = 1.0
) -> Callable[[Beta], Formula]:
    """A decorator that lets a case of this `kind` name `beta(a, specimen)` as its `k_solution`.

    `a` is an array of crack lengths in mm. `holds` is the range of validity, as shares of the ligament,
    and `largest_hole` a share of the width.
    """
    if kind not in FORMULAS or name in ("fe", "table"):
        raise InputError(
            f'k_formula takes a name other than "fe" or "table", and a kind of: {", ".join(FORMULAS)}'
        )

    def register(beta: Beta) -> Formula:
        FORMULAS[kind][name] = Formula(name, beta, holds, source, largest_hole)
        K_SOLUTIONS[name] = lambda specimen: FORMULAS[specimen.kind][name](specimen)
        return FORMULAS[kind][name]

    return register


def catalogue() -> list[tuple[str, str, str, str]]:
    """The kind, the K solution, its range and its source, for every geometry."""
    rows = []
    for kind, formulas in FORMULAS.items():
        rows += [(kind, item.name, item.range, item.source) for item in formulas.values()]
        rows += [] if kind == "bend" else [(kind, "fe", "0 to 0.9 of the ligament", FE_SOURCE)]
    rows += [(kind, flaw.name, flaw.holds, flaw.source) for kind, (flaw, _) in FLAWS.items()]
    return [*rows, ("any through crack", "table", "that of the table", "your own geometry.beta_tables")]


def net_section_ratio(specimen: Specimen, a: Floats, transfer: float = 0.0) -> Floats:
    """The yield stress that the ligament needs per unit of applied stress.

    Bending in the plane counts at edge cracks and at an off-centre hole, where the share `transfer` of the force
    acts in line with the hole.
    """
    width, radius = specimen.width, specimen.hole_radius
    left = specimen.ligament - a
    if specimen.kind == "bend":
        return 2 / 3 * (width / left) ** 2  # the ligament is a plastic hinge
    if specimen.kind in ("edge-crack", "compact"):
        # A fully plastic ligament under a force that acts `arm` from its middle.
        arm = a / 2 if specimen.kind == "edge-crack" else a + left / 2
        return width / (np.hypot(2 * arm, left) - 2 * arm)
    if specimen.edge_distance:
        # One edge yields in compression, over the length that puts the resultant in line with the force.
        offset, gap = width / 2 - specimen.near_edge, 2 * radius + a
        moment = gap * (offset + a / 2) + transfer * offset * (width - gap)
        lever = width + 2 * np.sign(moment) * transfer * offset
        return width / (width - gap - lever + np.sqrt(lever**2 - 4 * np.abs(moment)))
    return width / (width - 2 * radius - a if specimen.kind == "hole-crack" else 2 * left)


def _series(x: Floats, *rising: float) -> Floats:
    return np.asarray(np.polyval(rising[::-1], x), dtype=np.float64)


@k_formula("centre-crack", "secant", (0, 0.8), "Feddersen, in Akyurek (1984), equation 2.14")
def secant(a: Floats, specimen: Specimen) -> Floats:
    return np.cos(np.pi * a / specimen.width) ** -0.5


@k_formula("centre-crack", "tangent", (0, 0.5), "Irwin, in Engle (1970), equation 9")
def tangent(a: Floats, specimen: Specimen) -> Floats:
    """It is 5% under the secant at the end of its range."""
    angle = np.pi * a / specimen.width
    return np.sqrt(np.tan(angle) / angle)


@k_formula("centre-crack", "infinite", (0, 0.2), "no width correction: Engle (1970), equation 6")
def infinite(a: Floats, specimen: Specimen) -> Floats:
    """It is 2.5% under the secant at the end of its range."""
    return np.ones_like(a)


@k_formula("edge-crack", "tada", (0, 0.9), _TADA)
def _edge(a: Floats, specimen: Specimen) -> Floats:
    share = a / specimen.width
    angle = np.pi / 2 * share
    return (
        np.sqrt(np.tan(angle) / angle) * (0.752 + 2.02 * share + 0.37 * (1 - np.sin(angle)) ** 3) / np.cos(angle)
    )


@k_formula("edge-crack", "polynomial", (0, 0.6), _AKYUREK)
def _edge_polynomial(a: Floats, specimen: Specimen) -> Floats:
    return _series(a / specimen.width, 1.99, -0.41, 18.7, -38.48, 53.85) / _ROOT_PI


@k_formula("double-edge-crack", "tada", (0, 0.9), _TADA)
def _double_edge(a: Floats, specimen: Specimen) -> Floats:
    share = a / specimen.ligament
    return _series(share, 1.122, -0.561, -0.205, 0.471, -0.190) / np.sqrt(1 - share)


@k_formula("double-edge-crack", "polynomial", (0, 0.7), _AKYUREK)
def _double_edge_polynomial(a: Floats, specimen: Specimen) -> Floats:
    return _series(a / specimen.width, 1.99, 0.76, -8.48, 27.36) / _ROOT_PI


@k_formula("bend", "astm", (0, 0.9), "ASTM E399's SE(B) expression, second-hand; for a span of four widths")
def _bend(a: Floats, specimen: Specimen) -> Floats:
    x = a / specimen.width
    return (1.99 - x * (1 - x) * _series(x, 2.15, -3.93, 2.7)) / ((1 + 2 * x) * (1 - x) ** 1.5 * _ROOT_PI)


@k_formula("bend", "polynomial", (0, 0.6), f"{_AKYUREK}; for a span of four widths")
def _bend_polynomial(a: Floats, specimen: Specimen) -> Floats:
    return _series(a / specimen.width, 2.9, -4.6, 21.8, -37.6, 38.7) / (1.5 * _ROOT_PI)


@k_formula("compact", "astm", (0.2, 0.9), "ASTM E647's C(T) expression, as easigrow quotes it")
def _compact(a: Floats, specimen: Specimen) -> Floats:
    x = a / specimen.width
    return (2 + x) * _series(x, 0.886, 4.64, -13.32, 14.72, -5.6) / ((1 - x) ** 1.5 * np.sqrt(np.pi * x))


@k_formula("compact", "polynomial", (0.3, 0.7), _AKYUREK)
def _compact_polynomial(a: Floats, specimen: Specimen) -> Floats:
    return _series(a / specimen.width, 29.6, -185.5, 655.7, -1017.0, 638.9) / _ROOT_PI


@k_formula("hole-crack", "tada-isida", (0, 0.8), "LaRue (2005), equations 10 and 12", _SMALL_HOLE)
def tada_isida(a: Floats, specimen: Specimen) -> Floats:
    """It reads a few percent high."""
    radius, half_width = specimen.hole_radius, specimen.width / 2
    s = a / (radius + a)
    wide = (1 + 0.2 * (1 - s) + 0.3 * (1 - s) ** 6) * (2.243 - 2.64 * s + 1.352 * s**2 - 0.248 * s**3)
    share = (2 * radius + a) / (2 * half_width - a)
    return wide * np.sqrt(np.sinc(2 * share * a / half_width / np.pi) / np.cos(np.pi / 2 * share))


_at_hole = partial(k_formula, holds=(0, 0.9), largest_hole=_SMALL_HOLE)


def one_crack_in_wide_plate(radii: Floats) -> Floats:
    """Newman's beta, for a crack so many radii long."""
    return _series(1 / (1 + radii), 0.7071, 0.7548, 0.3415, 0.642, 0.9196)


@_at_hole("hole-crack", "newman", source=_NEWMAN_ONE, largest_hole=0.5)
def _newman_one(a: Floats, specimen: Specimen) -> Floats:
    holes = specimen.width / (2 * specimen.hole_radius)
    base = max(2.65 - 0.24 * (2.75 - holes) ** 2, 2.275)
    f_ww = 1 - base**-holes * (a / specimen.ligament) ** (holes + 0.5)
    return one_crack_in_wide_plate(a / specimen.hole_radius) * width_term(specimen, a) * f_ww


@_at_hole("hole-crack", "bowie", source=_BOWIE)
def _bowie_one(a: Floats, specimen: Specimen) -> Floats:
    return (0.6762 + 0.8734 / (0.3246 + a / specimen.hole_radius)) * width_term(specimen, a)


@_at_hole("hole-two-cracks", "newman", source=_NEWMAN_TWO, largest_hole=0.5)
def _newman_two(a: Floats, specimen: Specimen) -> Floats:
    """The notes' own fit for a wide plate is 18% high at a crack of 100 radii, and has a pole at 565."""
    near, holes = 1 / (1 + a / specimen.hole_radius), specimen.width / (2 * specimen.hole_radius)
    size = (1.32 * holes - 0.14) ** -(0.98 + (0.1 * holes) ** 0.1) - 0.02
    f_ww = 1 - size * (a / specimen.ligament) ** min(holes + 2.5, 4.5)
    return _series(near, *TWO_CRACKS_AT_HOLE) * width_term(specimen, a) * f_ww


@_at_hole("hole-two-cracks", "bowie", source=_BOWIE)
def _bowie_two(a: Floats, specimen: Specimen) -> Floats:
    return (0.9439 + 0.6865 / (0.2772 + a / specimen.hole_radius)) * width_term(specimen, a)
