"""The [geometry] and [crack] tables."""

from math import isclose, nan
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator
from pydantic_core import PydanticKnownError

from crackwake.cases.sections.countersink import Countersink
from crackwake.cases.sections.own_k import Beta, BetaTable, StressGradient, TipBetaTable
from crackwake.cases.sections.values import Size
from crackwake.growth.k_solutions.flaws import FLAWS, Flaw, IrwinFlaw
from crackwake.growth.k_solutions.multipliers import Multiplier
from crackwake.parts import PARTS, Specimen
from crackwake.parts.formulas import FORMULAS
from crackwake.parts.lug import Lug
from crackwake.shown_units import mm
from crackwake.units import Length, Parameters

FlawKind = Literal[*FLAWS]  # type: ignore[valid-type]

_SIZES = "width half_width thickness hole_radius end_distance span surface_factor through_length"
_ROUNDING = 1e-3
_ENDLESS = 2e7
"""The width in mm that stands in for none."""


class Crack(Parameters):
    initial: Size
    depth: Size | None = None
    half_length: Size | None = None
    notch_width: Annotated[Length, Field(ge=0)] = 0.0
    final: Size | None = None
    centre: Size | None = None
    face: Literal["entry", "exit"] | None = None
    origin: Literal["knee", "far-face"] | None = None
    second: Size | None = None
    second_depth: Size | None = None
    continuing: bool | None = None


class Geometry(Parameters):
    kind: str = Field(json_schema_extra=lambda schema: schema.update(enum=[*PARTS, *FLAWS]))
    half_width: Size | None = None
    width: Size | None = None
    half_height: Size | None = None
    thickness: Size | None = None
    hole_radius: Size | None = None
    edge_distance: Size | None = None
    end_distance: Size | None = None
    countersink: Countersink | None = None
    span: Size | None = None
    k_solution: str | None = None
    beta_factor: Beta | None = None
    beta_tables: tuple[BetaTable, ...] | None = None
    tip_betas: TipBetaTable | None = None
    stress_gradient: StressGradient | None = None
    net_section_yield: bool | None = None
    ends: Literal["free", "held"] | None = None
    surface_factor: Annotated[float, Field(ge=1, le=1.3)] | None = None
    through_length: Literal["half-length", "depth"] | None = None

    @field_validator("kind", mode="before")
    @classmethod
    def _known_kind(cls, kind: Any) -> Any:
        """As a `Literal` would, but parts may be added after this class is made."""
        if kind not in (kinds := [*PARTS, *FLAWS]):
            raise PydanticKnownError("literal_error", {"expected": f"{str(kinds[:-1])[1:-1]} or {kinds[-1]!r}"})
        return kind

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        specimen, irwin = self.specimen, self.shape is IrwinFlaw
        if self.free_front and not self.thickness:
            raise ValueError('add thickness, which k_solution "fe-3d" needs for its solid model')
        if not self.free_front and self.solution not in self._solutions:
            allowed = self._solutions + ["fe-3d"] * (specimen.solid and not irwin)
            which = " names the solution after break-through, and" if self.shape else ""
            raise ValueError(f'k_solution for kind "{self.kind}"{which} is one of: {", ".join(allowed)}')
        self._check_own_k()

        optional = ["surface_factor", "through_length"] * irwin
        if specimen.centre_crack:
            optional += ["thickness"] * (not self.shape)
            optional += ["half_width"] * (self.k_solution in ("infinite", "table", "fe-3d"))
        for key in _SIZES.split():
            if key not in optional and (needed := key in specimen.sizes) != (getattr(self, key) is not None):
                raise ValueError(f'{"add" if needed else "remove"} {key} for kind "{self.kind}"')
        if specimen.hole_radius > 0.9 * min(specimen.width / 2, specimen.half_height):
            raise ValueError("hole_radius must be under 0.9 of half_width and of half_height")
        self._check_edge_distance()
        if self.end_distance and self.end_distance < (least := specimen.hole_radius / 0.9):
            raise ValueError(
                f"end_distance runs from the hole's centre to the lug's end; give {mm(1.001 * least):.4g} or more"
            )
        if self.countersink and not self.hole_radius:
            raise ValueError(f'remove countersink: kind "{self.kind}" has no hole')
        if self.countersink and not self.free_front:
            raise ValueError('a countersink needs the solid model; add k_solution = "fe-3d"')
        if self.half_height and specimen.fixed_height:
            raise ValueError(f"remove half_height: {specimen.fixed_height}")
        if self.ends and not specimen.turns:
            raise ValueError(f'remove ends, which is for one crack at a hole or an edge, not kind "{self.kind}"')
        if self.endless and self.half_height:
            raise ValueError("remove half_height, or add half_width")
        return self

    def _check_own_k(self) -> None:
        if self.solution == "table" and ((self.shape and not self.tip_betas) or not self.beta_tables):
            raise ValueError(
                'k_solution "table" needs a through crack\'s beta in [[geometry.beta_tables]], and for a '
                "part-through crack also geometry.tip_betas"
            )
        if self.tip_betas and self.shape in (None, IrwinFlaw):
            raise ValueError(
                f'remove tip_betas, which is for a corner crack or a surface crack, not kind "{self.kind}"; '
                "beta_tables takes one beta against length"
            )
        if not (gradient := self.stress_gradient):
            return
        if self.tip_betas or self.k_solution not in (None, "fe", "fe-3d", "infinite"):
            other = "tip_betas" if self.tip_betas else "k_solution"
            raise ValueError(f"stress_gradient and {other} would each give the whole K; remove one")
        (first, *_, last), mouth = gradient.profile.x, self.specimen.mouth
        if not mouth - _ROUNDING * last <= first <= mouth + _ROUNDING * last:
            origin = "the hole's edge" if self.hole_radius else "where the crack's length is counted from"
            raise ValueError(
                f"stress_gradient: x starts at {mm(first):.4g}, and the crack's faces at {mm(mouth):.4g}; "
                f"measure x from {origin} towards the tip, and start it there"
            )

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
                f"edge_distance of {mm(specimen.near_edge)} {fault} the hole in a plate {mm(specimen.width)} "
                f"wide; it runs from the hole's centre, so give from {mm(1.001 * least):.4g} to "
                f"{mm(0.999 * (specimen.width - least)):.4g}"
            )
        if isinstance(specimen, Lug):
            raise ValueError("remove edge_distance: a lug's hole is on its axis, and end_distance places it")
        if not specimen.off_centre:
            raise ValueError(
                f'kind "{self.kind}" has a centred hole, since two cracks at an off-centre one would grow '
                f'unequally; remove edge_distance, or use kind = "hole-{"corner-" if self.shape else ""}crack" '
                "with crack.second"
            )
        if self.solution not in ("fe", "table"):
            raise ValueError(
                f'k_solution "{self.solution}" is for a centred hole; remove it, so that the elastic model of '
                "this plate gives K, or remove edge_distance"
            )

    @property
    def shape(self) -> type[Flaw] | None:
        """The class of a crack that goes part of the way through."""
        return FLAWS[self.kind][0] if self.kind in FLAWS else None

    @property
    def through_kind(self) -> str:
        return FLAWS[self.kind][1] if self.shape else self.kind

    @property
    def _solutions(self) -> list[str]:
        meshed = self.specimen.outline or isinstance(self.specimen, Lug)
        return [*(["fe"] if meshed else []), *FORMULAS[self.through_kind], "table"]

    @property
    def free_front(self) -> bool:
        return self.k_solution == "fe-3d"

    @property
    def solution(self) -> str:
        """The name of the straight through crack's K solution. Beside a free front it is the plane model's."""
        if self.free_front:
            return "fe"
        usual = self.shape.through_solution if self.shape else PARTS[self.kind].usual_solution
        specimen = self.specimen
        squat = specimen.short and 2 * specimen.half_height < specimen.width * (1 - 1e-9)
        no_closed_form = specimen.edge_distance or (squat and specimen.outline) or isinstance(specimen, Lug)
        return self.k_solution or ("fe" if no_closed_form else usual or self._solutions[0])

    @property
    def endless(self) -> bool:
        return not (self.width or self.half_width)

    @property
    def specimen(self) -> Specimen:
        width = self.width or 2 * (self.half_width or 0.0) or _ENDLESS
        height = self.half_height or PARTS[self.through_kind].height * width
        edge = None if isclose(self.edge_distance or 0.0, width / 2) else self.edge_distance
        return Specimen(self.through_kind, width, height, self.hole_radius or 0.0, edge, self.end_distance)

    @property
    def section(self) -> float:
        """Force over applied stress, in mm^2; NaN without a width or a thickness."""
        return nan if self.endless or not self.thickness else self.specimen.section(self)

    @property
    def multiplier(self) -> Multiplier:
        return Multiplier(
            self.beta_factor or 1.0, tuple(np.array(item.columns) for item in self.beta_tables or ())
        )

    def flaw(self, crack: Crack, yield_stress: float | None) -> Flaw | None:
        """The elliptical crack, if this part has one. Raises ValueError if `crack` does not suit the kind."""
        shape = self.shape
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
        if crack.origin and not self.countersink:
            raise ValueError("crack.origin: it places a crack at a countersink; add geometry.countersink")
        if not shape or not self.thickness:
            return None
        if (crack.depth or crack.initial) >= self.thickness:
            raise ValueError(
                f"crack.{'depth' if crack.depth else 'initial'}: give a depth under the thickness of "
                f'{mm(self.thickness)}, or use kind = "{self.through_kind}"'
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
        if self.stress_gradient:
            keys["gradient"] = self.stress_gradient.held_level(0.0, self.specimen.ligament)
        # Tables that are the through crack's whole beta are no factor on the tips'.
        factor = Multiplier(self.beta_factor or 1.0) if self.solution == "table" else self.multiplier
        own_k = self.tip_betas.betas if self.tip_betas else None
        return shape(specimen=self.specimen, thickness=self.thickness, factor=factor, own_k=own_k, **keys)
