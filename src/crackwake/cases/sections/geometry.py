"""The [geometry] and [crack] tables."""

from functools import cached_property
from math import isclose, nan
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, model_validator

from crackwake.cases.sections.values import File, Size
from crackwake.growth.k_solutions.flaws import FLAWS, Flaw, IrwinFlaw
from crackwake.growth.k_solutions.multipliers import Multiplier
from crackwake.growth.k_solutions.through import FORMULAS
from crackwake.meshing.specimen import Specimen, ThroughKind
from crackwake.tables import read_columns
from crackwake.units import Length, Parameters

FlawKind = Literal["surface-flaw", "surface-crack", "hole-corner-crack", "hole-two-corner-cracks"]

_LARGEST_BETA = 1000
_Beta = Annotated[float, Field(gt=0, le=_LARGEST_BETA)]
_ENDLESS = 2e7
"""The width in mm that stands in for none."""
_FREE_KINDS = (
    "hole-corner-crack", "hole-two-corner-cracks", "hole-crack", "hole-two-cracks", "surface-crack",
    "centre-crack",
)  # fmt: skip
_USUAL_SOLUTIONS = {
    "centre-crack": "secant",
    "bend": "astm",
    "surface-flaw": "secant",
    "surface-crack": "secant",
    "hole-corner-crack": "newman",
    "hole-two-corner-cracks": "newman",
}


class BetaTable(Parameters):
    """`points` of crack length over `length` and beta, or a `file` with the columns a and beta."""

    length: Size | None = None
    points: tuple[tuple[NonNegativeFloat, _Beta], ...] | None = None
    file: File | None = None
    sheet: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.file is None) == (self.points is None) or (self.points is None) != (self.length is None):
            raise ValueError("give file, or else length and points = [[a / length, beta], ...]")
        if self.sheet and not self.file:
            raise ValueError("remove sheet, which names a part of a workbook file")
        if self.points is not None and (len(self.points) < 2 or np.any(np.diff(self.columns[0]) <= 0)):
            raise ValueError("give two or more points, in rising order of a / length")
        if not all(0 < beta <= _LARGEST_BETA for beta in self.columns[1]):
            raise ValueError(f"{self.file}: every beta must be over 0 and at most {_LARGEST_BETA}")
        return self

    @cached_property
    def columns(self) -> tuple[tuple[float, ...], ...]:
        """The crack lengths in mm, and their betas."""
        if self.file:
            columns = read_columns(self.file, {"a": "mm", "beta": ""}, self.sheet)
            return tuple(tuple(column.tolist()) for column in columns)
        shares, betas = zip(*self.points or (), strict=True)
        return tuple(share * (self.length or 0.0) for share in shares), betas


class Crack(Parameters):
    initial: Size
    depth: Size | None = None
    half_length: Size | None = None
    notch_width: Annotated[Length, Field(ge=0)] = 0.0
    final: Size | None = None
    centre: Size | None = None
    face: Literal["entry", "exit"] | None = None


class Geometry(Parameters):
    kind: Literal[ThroughKind, FlawKind]
    half_width: Size | None = None
    width: Size | None = None
    half_height: Size | None = None
    thickness: Size | None = None
    hole_radius: Size | None = None
    edge_distance: Size | None = None
    span: Size | None = None
    k_solution: str | None = None
    beta_factor: _Beta | None = None
    beta_tables: tuple[BetaTable, ...] | None = None
    net_section_yield: bool | None = None
    surface_factor: Annotated[float, Field(ge=1, le=1.3)] | None = None
    through_length: Literal["half-length", "depth"] | None = None

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        through = self.through_kind
        allowed = [*([] if through == "bend" else ["fe"]), *FORMULAS[through], "table"]
        if self.free_front:
            self._check_free_front()
        if self.solution not in allowed:
            allowed += ["fe-3d"] * (self.kind in _FREE_KINDS)
            which = " names the solution after break-through, and" if self.kind in FLAWS else ""
            raise ValueError(f'k_solution for kind "{self.kind}"{which} is one of: {", ".join(allowed)}')
        if self.solution == "table" and (self.kind in FLAWS or not self.beta_tables):
            raise ValueError('k_solution "table" needs a through crack, and its beta in [[geometry.beta_tables]]')

        whole = through in ("edge-crack", "bend", "compact")
        # None leaves a key open.
        needs = {
            "width": whole,
            "half_width": None
            if through == "centre-crack" and self.solution in ("infinite", "table")
            else not whole,
            "thickness": None if self.kind == "centre-crack" else True,
            "hole_radius": through.startswith("hole"),
            "span": through == "bend",
            "surface_factor": None if self.kind == "surface-flaw" else False,
            "through_length": None if self.kind == "surface-flaw" else False,
        }
        for key, needed in needs.items():
            if needed not in (None, getattr(self, key) is not None):
                raise ValueError(f'{"add" if needed else "remove"} {key} for kind "{self.kind}"')
        specimen = self.specimen
        if specimen.hole_radius > 0.9 * min(specimen.width / 2, specimen.half_height):
            raise ValueError("hole_radius must be under 0.9 of half_width and of half_height")
        self._check_edge_distance()
        if self.kind == "compact" and self.half_height:
            raise ValueError("remove half_height: a compact specimen has the standard 0.6 of its width")
        if self.endless and self.half_height:
            raise ValueError("remove half_height, or add half_width")
        if self.kind == "bend" and self.half_height:
            raise ValueError("remove half_height: a bend specimen has its span")
        return self

    def _check_free_front(self) -> None:
        if self.kind not in _FREE_KINDS:
            raise ValueError(f'k_solution "fe-3d" is for a kind of: {", ".join(_FREE_KINDS)}')
        if not (self.thickness and self.half_width):
            raise ValueError('k_solution "fe-3d" needs thickness and half_width, for its solid model')
        if self.beta_factor or self.beta_tables:
            raise ValueError('k_solution "fe-3d" has no one beta to multiply; remove beta_factor and beta_tables')

    def _check_edge_distance(self) -> None:
        specimen = self.specimen
        if self.edge_distance and not self.hole_radius:
            raise ValueError(f'remove edge_distance, which places a hole: kind "{self.kind}" has none')
        if not specimen.edge_distance:
            return
        least = specimen.hole_radius / 0.9
        if (nearest := min(specimen.near_edge, specimen.far_edge)) < least:
            fault = "leaves too thin a wall beside"
            if nearest <= specimen.hole_radius:
                fault = "puts the plate's edge through" if nearest > -specimen.hole_radius else "is too long for"
            raise ValueError(
                f"edge_distance of {specimen.near_edge:g} mm {fault} the hole in a plate {specimen.width:g} mm "
                f"wide; it runs from the hole's centre, so give from {1.001 * least:.4g} mm to "
                f"{0.999 * (specimen.width - least):.4g} mm"
            )
        if specimen.kind != "hole-crack":
            one = "hole-corner-crack" if self.kind in FLAWS else "hole-crack"
            raise ValueError(
                "two cracks at an off-centre hole would grow unequally, which the model cannot follow; remove "
                f'edge_distance, or use kind = "{one}"'
            )
        if self.solution not in ("fe", "table"):
            raise ValueError(
                f'k_solution "{self.solution}" is for a centred hole; remove it, so that the elastic model of '
                "this plate gives K, or remove edge_distance"
            )

    @property
    def through_kind(self) -> Any:
        return FLAWS[self.kind][1] if self.kind in FLAWS else self.kind

    @property
    def free_front(self) -> bool:
        return self.k_solution == "fe-3d"

    @property
    def solution(self) -> str:
        """The name of the straight through crack's K solution. Beside a free front it is the plane model's."""
        if self.free_front:
            return "fe"
        return self.k_solution or ("fe" if self.specimen.edge_distance else _USUAL_SOLUTIONS.get(self.kind, "fe"))

    @property
    def endless(self) -> bool:
        return not (self.width or self.half_width)

    @property
    def specimen(self) -> Specimen:
        width = self.width or 2 * (self.half_width or 0.0) or _ENDLESS
        height = self.half_height or (0.6 if self.kind == "compact" else 2.0) * width
        edge = None if isclose(self.edge_distance or 0.0, width / 2) else self.edge_distance
        return Specimen(self.through_kind, width, height, self.hole_radius or 0.0, edge)

    @property
    def section(self) -> float:
        """Force over applied stress, in mm^2; NaN without a width or a thickness."""
        if self.endless or not self.thickness:
            return nan
        area = self.specimen.width * self.thickness
        return area * 2 * self.specimen.width / (3 * self.span) if self.span else area

    @property
    def multiplier(self) -> Multiplier:
        return Multiplier(
            self.beta_factor or 1.0, tuple(np.array(item.columns) for item in self.beta_tables or ())
        )

    def flaw(self, crack: Crack, yield_stress: float | None) -> Flaw | None:
        """The elliptical crack, if this part has one. Raises ValueError if `crack` does not suit the kind."""
        shape = FLAWS[self.kind][0] if self.kind in FLAWS else None
        second = "half_length" if shape is IrwinFlaw else "depth" if shape else None
        for key in ("depth", "half_length"):
            if (key == second) != (getattr(crack, key) is not None):
                means = {"half_length": "the depth", "depth": "the length along the surface"}.get(second or "")
                note = f", whose crack.initial is {means}" if means else ""
                raise ValueError(
                    f'crack: {"add" if key == second else "remove"} {key} for kind "{self.kind}"{note}'
                )
        if crack.centre and not self.free_front:
            raise ValueError('crack.centre: a crack in the bore needs geometry.k_solution = "fe-3d"')
        if not shape or not self.thickness:
            return None
        if (crack.depth or crack.initial) >= self.thickness:
            raise ValueError(
                f"crack.{'depth' if crack.depth else 'initial'}: give a depth under the thickness of "
                f'{self.thickness:g} mm, or use kind = "{self.through_kind}"'
            )
        if self.free_front:
            return None
        keys: dict[str, Any] = {"depth": crack.depth}
        if crack.half_length:
            if not crack.initial <= crack.half_length < self.specimen.ligament:
                raise ValueError(
                    "crack.half_length: give at least the depth, crack.initial, and under the half width; "
                    'kind = "surface-crack" takes deeper shapes'
                )
            if not yield_stress:
                raise ValueError('material: add yield_stress, which Q needs for kind "surface-flaw"')
            keys = {"aspect": crack.initial / crack.half_length, "yield_stress": yield_stress}
            keys |= self.model_dump(include={"surface_factor", "through_length"}, exclude_none=True)
        return shape(specimen=self.specimen, thickness=self.thickness, factor=self.multiplier, **keys)
