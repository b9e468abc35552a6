"""The countersink of a hole: its sizes, the crack that starts at it, and what its model leaves out."""

from collections.abc import Iterator
from math import radians, tan
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from crackwake.cases.sections.values import Size
from crackwake.meshing.front import Front
from crackwake.meshing.wall import Wall
from crackwake.notes import Note, assumed, unsafe
from crackwake.shown_units import mm
from crackwake.units import Parameters

KNIFE_EDGE, _DEEPEST = 2 / 3, 0.98
"""Of the thickness: the usual limit of design, and the depth that leaves just enough bore to mesh."""
_SHALLOWEST = 0.02


class Countersink(Parameters):
    """A cone on the cracked face. `angle` is its whole angle, in degrees."""

    depth: Size
    angle: Annotated[float, Field(ge=60, le=140)]

    @property
    def wall(self) -> Wall:
        return Wall(self.depth, self.depth * tan(radians(self.angle / 2)))

    def check(self, geometry: Any, crack: Any) -> None:
        """Raises ValueError if it does not fit a case's [geometry] and [crack]."""
        thickness, specimen = geometry.thickness, geometry.specimen
        if self.depth > _DEEPEST * thickness:
            raise ValueError(
                f"geometry.countersink.depth: {mm(self.depth)} leaves no straight bore in a plate "
                f"{mm(thickness)} thick; give {mm(0.999 * _DEEPEST * thickness):.3g} at most"
            )
        if self.depth < _SHALLOWEST * thickness:
            raise ValueError(
                f"geometry.countersink.depth: {mm(self.depth)} is under {_SHALLOWEST:.0%} of the thickness, and "
                "too shallow to mesh; remove countersink"
            )
        room = min(specimen.near_edge, specimen.far_edge, specimen.half_height)
        if (outer := specimen.hole_radius + self.wall.rim) > 0.9 * room:
            raise ValueError(
                f"geometry.countersink: its rim is {mm(outer):.4g} from the hole's centre, and the plate's edge "
                f"only {mm(room):.4g}; keep it under 0.9 of that, with a smaller depth or angle"
            )
        if crack.centre:
            raise ValueError('crack.centre: at a countersink, place the crack with origin = "knee" or "far-face"')
        if crack.origin and not crack.depth:
            raise ValueError(
                'crack.origin: a through crack has none; remove it, or use kind = "hole-corner-crack"'
            )

    def first_front(self, crack: Any, thickness: float, elements: int) -> Front:
        """What lies in the metal of a straight front, or of an ellipse about the knee or the bore's far end."""
        turn = np.linspace(-1.0, 1.0, 2001)
        if crack.depth:
            centre = thickness if crack.origin == "far-face" else self.depth
            # The curve's middle must be in the metal, and not on the far face.
            angle = 0.51 * np.pi * turn - 1e-6
            curve = np.column_stack([crack.initial * np.cos(angle), centre + crack.depth * np.sin(angle)])
        else:
            curve = np.column_stack([np.full(len(turn), crack.initial), self.depth + 1.01 * thickness * turn])
        return Front.cut_from(curve, thickness, elements=elements, wall=self.wall)

    def notes(self, case: Any) -> Iterator[Note]:
        yield assumed(
            "countersink",
            "The fastener's head does not touch the countersink, and nothing clamps the plate. A head would "
            "take part of any pin load off the bore, but a tilting one pries at the knee. Clamp-up would pass "
            "load by friction and lower K, but may fret the faces and start a crack elsewhere. Any pin "
            "bears evenly along the straight bore. No measured life supports this part.",
        )
        yield assumed(
            "countersink-lengths",
            "Crack length runs from the straight bore to the front's furthest point. The head hides the first "
            "{rim:.3g} of it. Any bending stretches the {face} face, and that is the cracked face of a "
            "residual stress. The fronts' z runs from the countersunk face.",
            rim=mm(self.wall.rim),
            face="far" if case.crack.origin == "far-face" else "countersunk",
        )
        if case.crack.depth and not case.crack.origin:
            yield assumed(
                "countersink-origin",
                "No crack.origin is given; the crack starts at the knee, where the stress peaks.",
            )
        if case.hole_loads.bending and case.crack.origin != "far-face":
            yield unsafe(
                "countersink-bending",
                "The bending is taken to stretch the countersunk face, which is the milder way. In a lap joint "
                "it stretches the far face, and the life may then be half as long. For that, use a corner crack "
                'with crack.origin = "far-face".',
            )
        if case.fastener:
            yield unsafe(
                "countersink-contact",
                "The pin's contact at this countersink is taken from a straight hole. A real pin props only the "
                "straight bore, which is {share:.0%} of the thickness, so the life may be too long. Run it with "
                "no [fastener] too, and plan on the shorter life.",
                share=1 - self.depth / case.geometry.thickness,
            )
        if case.residual:
            yield assumed(
                "countersink-residual",
                "The residual stress is that of a straight hole. A cone is not expanded as a bore is, and "
                "cutting one frees some compression, so the real part may have less of it and a shorter life.",
            )
        if (share := self.depth / case.geometry.thickness) > KNIFE_EDGE * (1 + 1e-9):
            yield unsafe(
                "knife-edge",
                "The countersink is near a knife edge. It takes {share:.0%} of the thickness, and the usual "
                "limit is two thirds. The thin bore may yield and let the fastener tilt, and cracks start early "
                "and at several places. The elastic model has none of this, so the life may be too long.",
                share=share,
            )
