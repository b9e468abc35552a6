"""Cracks that go part of the way through the thickness."""

from crackwake.growth.k_solutions.flaws.base import Flaw
from crackwake.growth.k_solutions.flaws.irwin import IrwinFlaw
from crackwake.growth.k_solutions.flaws.newman_raju import CornerCrack, SurfaceCrack

__all__ = ["FLAWS", "CornerCrack", "Flaw", "IrwinFlaw", "SurfaceCrack"]

FLAWS: dict[str, tuple[type[Flaw], str]] = {
    "surface-flaw": (IrwinFlaw, "centre-crack"),
    "surface-crack": (SurfaceCrack, "centre-crack"),
    "hole-corner-crack": (CornerCrack, "hole-crack"),
    "hole-two-corner-cracks": (CornerCrack, "hole-two-cracks"),
    "lug-corner-crack": (CornerCrack, "lug"),
}
"""By the kind of geometry: the flaw, and the through crack that it becomes."""
