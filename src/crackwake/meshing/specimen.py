"""The released names of the parts, whose classes are in `crackwake.parts`."""

from typing import Literal

from crackwake.parts import PARTS, Specimen

__all__ = ["Specimen"]

THROUGH_KINDS = tuple(PARTS)
SPECIMEN_KINDS = tuple(kind for kind in PARTS if Specimen(kind, 1, 1).outline)
ThroughKind, SpecimenKind = Literal[THROUGH_KINDS], Literal[SPECIMEN_KINDS]
