"""K solutions of through cracks, as beta = K / (S sqrt(pi a)), and what the parts' formulas share."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.notes import caution, unsafe
from crackwake.parts.specimen import PARTS, Specimen
from crackwake.shown_units import Text, mm

type Beta = Callable[[Floats, Specimen], Floats]

SMALL_HOLE = 0.25
ROOT_PI = np.sqrt(np.pi)
AKYUREK = "Akyurek (1984), table 2.1"
TADA = "Tada, Paris and Irwin (1973), as easigrow quotes it"
BOWIE = "a fit to Bowie (1956), as easigrow quotes it, times Newman and Raju's width term"
COURSE_NOTES = "N. Smith's AE 737 course notes"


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
        return list(self._notes(f'"{self.name}"', first, last))

    def _notes(self, name: str, first: float, last: float) -> Iterator[str]:
        if self.caution:
            yield caution("k-sizes", "The K solution {name} holds {sizes}.", name=name, sizes=self.caution)
        if first < self.shortest * (1 - 1e-9):
            a = Text("{end:.4g}, and this crack starts at {a:.4g}", end=mm(self.shortest), a=mm(first))
            yield caution("k-short-crack", "The K solution {name} holds from {length}.", name=name, length=a)
        if last > self.longest * (1 + 1e-9):
            a = Text("{end:.4g}, and this crack reaches {a:.4g}", end=mm(self.longest), a=mm(last))
            yield unsafe("k-long-crack", "The K solution {name} holds up to {length}.", name=name, length=a)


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
        hole, largest, sizes = 2 * specimen.hole_radius / specimen.width, self.largest_hole, ""
        if hole > largest:
            sizes = Text(
                "for a hole up to {top:g} of the width, and this one is {hole:.3g} of it", top=largest, hole=hole
            )
        return KSolution(self.name, lambda a: self.beta(a, specimen), longest, shortest, self.source, sizes)


FORMULAS: dict[str, dict[str, Formula]] = defaultdict(dict)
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
    if kind not in PARTS or name in ("fe", "table"):
        raise InputError(f'k_formula takes a name other than "fe" or "table", and a kind of: {", ".join(PARTS)}')

    def register(beta: Beta) -> Formula:
        FORMULAS[kind][name] = Formula(name, beta, holds, source, largest_hole)
        K_SOLUTIONS[name] = lambda specimen: FORMULAS[specimen.kind][name](specimen)
        return FORMULAS[kind][name]

    return register


def series(x: Floats, *rising: float) -> Floats:
    return np.asarray(np.polyval(rising[::-1], x), dtype=np.float64)


def width_term(specimen: Specimen, length: Floats, depth_share: Floats | float = 1.0) -> Floats:
    """f_w, the effect of the plate's edges on one or two cracks at a hole, or on a crack with no hole."""
    if specimen.edge_distance:
        raise InputError("Newman and Raju's width term is for a centred hole; this one needs the elastic model")
    radius, half_width, cracks = specimen.hole_radius, specimen.width / 2, len(specimen.tips)
    angle = np.pi * (2 * radius + cracks * length) / (4 * (half_width - length) + 2 * cracks * length)
    return (np.cos(np.pi * radius / specimen.width) * np.cos(angle * np.sqrt(depth_share))) ** -0.5


at_hole = partial(k_formula, holds=(0, 0.9), largest_hole=SMALL_HOLE)
