"""The [[residual]] tables."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from functools import cached_property
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    Field,
    PlainSerializer,
    PrivateAttr,
    ValidationInfo,
    WrapValidator,
    model_validator,
)

from crackwake.cases.sections.stress_file import StressFile, read_stress_file
from crackwake.cases.sections.stress_points.placing import DepthOrigin, Frame, Origin, Part
from crackwake.cases.sections.values import File, Size
from crackwake.fe import problem
from crackwake.fe.mandrel.tooling import Mandrel
from crackwake.shown_units import Text, joined, mm
from crackwake.superposition.stress import ThroughThickness
from crackwake.units import Length, Parameters, Stress

_TOOLING = ("taper", "land", "friction", "sleeve_thickness", "support_radius")
_THICKEST = 20.0  # radii of the hole
_Heading = Annotated[str, Field(min_length=1, max_length=200)]


class Overload(Parameters):
    kind: Literal["overload"]
    stress: Stress

    def step(self, thickness: float | None = None) -> problem.ResidualStep:
        return problem.Overload(self.stress)


class ColdExpansion(Parameters):
    kind: Literal["cold-expansion"]
    start_radius: Size
    interference: Size
    process: Literal["even", "pull"] | None = None
    taper: Annotated[float, Field(ge=0.005, le=0.3)] | None = None
    land: Size | None = None
    friction: Annotated[float, Field(ge=0, le=0.3)] | None = None
    sleeve_thickness: Annotated[Length, Field(ge=0)] | None = None
    support_radius: Size | None = None
    through_thickness: ThroughThickness | None = None

    @model_validator(mode="after")
    def _small_strain(self) -> Self:
        if self.interference > 0.2 * self.start_radius:
            raise ValueError("interference is diametral, and must be under 10% of the starting diameter")
        return self

    @model_validator(mode="after")
    def _fits_process(self) -> Self:
        for key in () if self.process == "pull" else (*_TOOLING, "through_thickness"):
            if getattr(self, key) is not None:
                raise ValueError(f'remove {key}, or add process = "pull": an even push has no use for it')
        radius = self.start_radius
        if self.support_radius and self.support_radius < radius:
            raise ValueError(f"support_radius runs from the hole's centre; give {mm(radius)} or more")
        if (self.sleeve_thickness or 0.0) > radius / 2:
            raise ValueError(f"sleeve_thickness leaves no room for a mandrel; give {mm(radius / 2)} or less")
        if (self.land or 0.0) > _THICKEST * radius:
            raise ValueError(f"land is too long for any mandrel; give {mm(_THICKEST * radius)} or less")
        return self

    @property
    def tooling(self) -> dict[str, float]:
        """Each size of a pull, in mm where it is a length: as it is given, or else as it is assumed."""
        radius = self.start_radius
        assumed = dict(zip(_TOOLING, (0.05, radius / 2, 0.1, radius / 15, 1.5 * radius), strict=True))
        return assumed | self.model_dump(include=set(_TOOLING), exclude_none=True)

    @property
    def assumed_tooling(self) -> dict[str, str]:
        """The sizes of a pull that are not given, as they are shown."""
        return {
            key: Text("{size:.4g}", size=value if key in ("taper", "friction") else mm(value))
            for key, value in self.tooling.items()
            if self.process == "pull" and getattr(self, key) is None
        }

    @property
    def assumed_sizes(self) -> str:
        """`assumed_tooling` as a phrase."""
        return joined(map(joined, self.assumed_tooling.items()), ", ")

    def step(self, thickness: float | None = None) -> problem.ResidualStep:
        if self.process != "pull":
            return problem.ColdExpansion(self.start_radius, self.interference)
        if not thickness or thickness > _THICKEST * self.start_radius:
            longest = _THICKEST * self.start_radius
            raise ValueError(f'residual: process = "pull" needs a geometry.thickness of {mm(longest)} or less')
        mandrel = Mandrel(thickness, **self.tooling, through_thickness=self.through_thickness or "mean")
        return problem.ColdExpansion(self.start_radius, self.interference, mandrel)


class Interference(Parameters):
    """The fit of [fastener]. A case adds this step itself, as its last, where the fit yields the bore."""

    kind: Literal["interference"]


def _named_or_length(names: Any) -> tuple[WrapValidator, PlainSerializer]:
    """A union would give a message for each of its members, and store a name with a unit after it."""

    def check(value: Any, convert: Any) -> Any:
        if not isinstance(value, str) or any(map(str.isdigit, value)):
            return convert(value)
        if (name := "-".join(value.lower().replace("center", "centre").split())) not in get_args(names):
            choices = ", ".join(f'"{name}"' for name in get_args(names))
            raise ValueError(f'give {choices}, or a coordinate of the file with its unit, such as "{mm(0)}"')
        return name

    return WrapValidator(check), PlainSerializer(
        lambda at: at if isinstance(at, str) else f"{at!r} mm", when_used="json"
    )


class StressTable(Parameters):
    """`axis` and `depth_axis` name the columns that rise along the crack and from the cracked face; "-y" falls.

    An origin says where the file's coordinate is zero. As a length, it is the file's coordinate at the start of
    the crack, or at the cracked face.
    """

    kind: Literal["table"]
    file: File
    sheet: str | None = None
    through_thickness: ThroughThickness | None = None
    component: _Heading | None = None
    units: Literal["mm, MPa", "m, MPa", "m, Pa", "in, ksi", "in, psi"] | None = None
    axis: _Heading | None = None
    origin: Annotated[Length | Origin, *_named_or_length(Origin)] | None = None
    depth_axis: _Heading | None = None
    depth_origin: Annotated[Length | DepthOrigin, *_named_or_length(DepthOrigin)] | None = None
    _part: Part | None = PrivateAttr(None)

    def step(self, thickness: float | None = None) -> problem.MeasuredStress:
        whole = self.read(thickness).stress
        profile = whole.at_depth(0.0)
        if thickness and whole.varies_with_depth:
            profile = whole.through(thickness, self.through_thickness or "mean")
        return problem.MeasuredStress(tuple(profile.x.tolist()), tuple(profile.stress.tolist()))

    def read(self, thickness: float | None) -> StressFile:
        if thickness not in self._read:
            frame = Frame(**{key.name: getattr(self, key.name) for key in fields(Frame)})
            self._read[thickness] = read_stress_file(self.file, self.sheet, thickness, frame, self._part)
        return self._read[thickness]

    @property
    def reading_warnings(self) -> list[str]:
        return [note for read in self._read.values() if read.points for note in read.points.columns.notes]

    @cached_property
    def _read(self) -> dict[float | None, StressFile]:
        return {}


def _in_part(step: Any, info: ValidationInfo) -> Any:
    """A table of a case is a copy that knows the case's part, since one table may serve several cases."""
    tables = info.data or {}
    if not isinstance(step, StressTable) or not (geometry := tables.get("geometry")):
        return step
    if step.origin in ("hole-edge", "hole-centre") and not geometry.hole_radius:
        raise ValueError(
            f'origin: kind "{geometry.kind}" has no hole; give "plate-centre", "plate-edge" or a length'
        )
    if step.origin == "plate-edge" and geometry.endless:
        raise ValueError("origin: an endless plate has no edge; add geometry.half_width, or give a length")
    placed = StressTable.model_construct(
        step.model_fields_set, **{key: getattr(step, key) for key in step.model_fields_set}
    )
    strength = None
    with suppress(KeyError, ValueError):  # a bad [material] is refused under its own name
        strength = tables["material"].strength()
    placed._part = Part(geometry.specimen, strength, bool(geometry.shape))
    return placed


ResidualStep = Annotated[
    Overload | ColdExpansion | StressTable | Interference, Field(discriminator="kind"), AfterValidator(_in_part)
]


def step_with_depth(steps: Sequence[ResidualStep], thickness: float | None) -> ColdExpansion | StressTable | None:
    """The step whose stress varies through the thickness, if there is one."""
    for step in steps:
        if isinstance(step, ColdExpansion) and step.process == "pull":
            return step
        if isinstance(step, StressTable) and step.read(thickness).stress.varies_with_depth:
            return step
    return None


def check_depth(steps: Sequence[ResidualStep], thickness: float | None, face: str | None) -> None:
    """Read the tables, and refuse what cannot go with a stress that varies through the thickness, or without."""
    deep = step_with_depth(steps, thickness)
    if deep and len(steps) > 1:
        what = "a table with a z column" if isinstance(deep, StressTable) else 'process = "pull"'
        raise ValueError(
            f"residual: {what} must be the only [[residual]] step, since the plane model of the others cannot "
            "follow a stress that varies with depth; remove the others"
        )
    if face and not isinstance(deep, ColdExpansion):
        raise ValueError(
            'crack.face: remove it, or expand the hole with process = "pull", whose mandrel has an entry and an '
            "exit face; a table's z is always the depth from the cracked face"
        )
    if not deep and any(isinstance(step, StressTable) and step.through_thickness for step in steps):
        raise ValueError("residual: remove through_thickness, or give the table a z column")
