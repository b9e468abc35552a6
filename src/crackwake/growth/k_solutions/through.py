"""The catalogue of K solutions. Those of through cracks stand beside their parts."""

from crackwake.arrays import Floats
from crackwake.growth.k_solutions.flaws import FLAWS
from crackwake.parts import PARTS, Specimen
from crackwake.parts.centre_crack import infinite, secant
from crackwake.parts.formulas import FORMULAS, K_SOLUTIONS, KSolution, k_formula
from crackwake.parts.hole_crack import tada_isida
from crackwake.released import names_from

__all__ = ["FORMULAS", "K_SOLUTIONS", "KSolution", "catalogue", "infinite", "k_formula", "secant", "tada_isida"]
__getattr__ = names_from("parts.formulas", "parts.centre_crack", "parts.hole_crack", "meshing.specimen")

FE_SOURCE = "the elastic finite-element model of this specimen"


def catalogue() -> list[tuple[str, str, str, str]]:
    """The kind, the K solution, its range and its source, for every geometry."""
    rows = []
    for kind in PARTS:
        rows += [(kind, item.name, item.range, item.source) for item in FORMULAS[kind].values()]
        rows += (
            [(kind, "fe", "0 to 0.9 of the ligament", FE_SOURCE)]
            if Specimen(kind, 1, 1).outline or kind == "lug"
            else []
        )
    rows += [(kind, flaw.name, flaw.holds, flaw.source) for kind, (flaw, _) in FLAWS.items()]
    return [*rows, ("any through crack", "table", "that of the table", "your own geometry.beta_tables")]


def net_section_ratio(specimen: Specimen, a: Floats, transfer: float = 0.0) -> Floats:
    return specimen.net_ratio(a, transfer)
