"""The [front] table, and the first front of a life."""

from typing import Annotated

from pydantic import Field

from crackwake.cases.sections.geometry import Crack, Geometry
from crackwake.fe.limits import LONGEST_CRACK
from crackwake.growth.front.record import USUAL_STEP
from crackwake.meshing.front import USUAL_ELEMENTS, Front
from crackwake.shown_units import mm
from crackwake.units import Parameters

_FEWEST_ELEMENTS, _LONGEST_STEP = 8, 0.5
_FREE = 'k_solution "fe-3d"'


class FrontSettings(Parameters):
    """`elements` along the front size the whole mesh. `step` is the longest advance over the crack's size."""

    elements: Annotated[int, Field(ge=_FEWEST_ELEMENTS, le=400)] = USUAL_ELEMENTS
    step: Annotated[float, Field(ge=0.01, le=_LONGEST_STEP)] = USUAL_STEP

    def refined(self, factor: float) -> "FrontSettings":
        """With so many times the elements and the steps. The result is not checked."""
        return self.model_copy(update={"elements": round(self.elements * factor), "step": self.step / factor})

    @property
    def too_coarse(self) -> bool:
        return self.elements < _FEWEST_ELEMENTS or self.step > _LONGEST_STEP


def first_front(geometry: Geometry, crack: Crack, settings: FrontSettings) -> Front:
    assert geometry.thickness
    keys = {"elements": settings.elements, "free_bore": bool(geometry.hole_radius)}
    if geometry.countersink:
        return geometry.countersink.first_front(crack, geometry.thickness, settings.elements)
    if crack.depth:
        return Front.ellipse(crack.initial, crack.depth, geometry.thickness, crack.centre or 0.0, **keys)
    return Front.straight(crack.initial, geometry.thickness, **keys)


def check_front(geometry: Geometry, crack: Crack, loads: object = None, predictions: object = ()) -> None:
    """Raises ValueError for a crack that a free front cannot follow. `cases.methods` judges all else."""
    if (crack.final or 0.0) > (longest := LONGEST_CRACK * geometry.specimen.ligament):
        raise ValueError(f"crack.final: {_FREE} follows a crack to {mm(longest):.4g} at most; give that or less")
    if geometry.countersink:
        geometry.countersink.check(geometry, crack)
    if crack.centre:
        if not (crack.depth and geometry.hole_radius and geometry.thickness):
            raise ValueError(
                'crack.centre: it moves a corner crack down the bore; use kind = "hole-corner-crack"'
            )
        if min(crack.centre, geometry.thickness - crack.centre) < 1.05 * crack.depth:
            raise ValueError(
                f"crack.centre: a crack in the bore reaches crack.depth, {mm(crack.depth)}, to either side of "
                "its centre, and must stay clear of both faces; move it, or give a smaller depth"
            )
