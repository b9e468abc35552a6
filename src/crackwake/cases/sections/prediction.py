"""The [[predict]] tables."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from crackwake.cases.sections.kinds import by_kind, one_of
from crackwake.cases.sections.values import OpeningMeasure
from crackwake.growth.integrator import Integration
from crackwake.growth.interaction.base import NoInteraction
from crackwake.growth.interaction.catalogue import Model
from crackwake.growth.interaction.zones import RatioShift
from crackwake.growth.laws import LAWS, RateLaw
from crackwake.growth.reduction import check_law
from crackwake.paths import file_stem
from crackwake.units import Parameters

_LAWS = by_kind(LAWS)
_LONGEST_STEM = 225  # bytes; a file system allows 255, with a prefix and the mark of a temporary file

if TYPE_CHECKING:
    Law = RateLaw
else:
    Law = one_of(
        _LAWS,
        "named",
        'give a table with the name of a rate curve, or kind = "paris" or "forman", or one of: '
        + ", ".join(kind for kind in _LAWS if kind not in ("paris", "forman", "named")),
    )


class Prediction(Parameters):
    name: str
    method: Literal["fe-closure", "superposition", "analytic"]
    law: Law
    opening: OpeningMeasure | None = None
    rule: Literal["clipped", "stress-ratio"] | None = None
    residual_stress: Literal["slotted", "unslotted"] | None = None
    residual_scale: Annotated[float, Field(ge=0, le=10)] | None = None
    relax_residual: bool | None = None
    interaction: Annotated[Model, Field(discriminator="kind")] | None = None
    integration: Integration | None = None
    max_cycles: Annotated[int, Field(ge=1, le=10**15)] | None = None

    @property
    def clipped(self) -> bool:
        """Whether negative K is taken as zero. Only rule = "clipped" also reads the law at R = 0."""
        return self.rule == "clipped" if self.rule else not (self.method == "analytic" and self.law.uses_ratio)

    @property
    def in_effective_range(self) -> bool:
        """Whether the method subtracts an opening stress, and so gives the law dKeff."""
        return self.method == "fe-closure" or bool(self.interaction and self.interaction.closure)

    @property
    def scale(self) -> float:
        return 1.0 if self.residual_scale is None else self.residual_scale

    @property
    def yields_by_itself(self) -> bool:
        """Whether the method's own model yields the residual stress under the loads."""
        return self.method == "fe-closure" or bool(self.interaction and self.interaction.kind == "strip-yield")

    @property
    def relaxes(self) -> bool:
        """Whether the highest and the lowest load are applied to the residual stress before it is superposed."""
        return self.relax_residual is not False and not self.yields_by_itself

    @model_validator(mode="after")
    def _fits_method(self) -> Self:
        fits = 0 < len(self.name) <= 80 and self.name.isprintable()
        if not fits or len(file_stem(self.name).encode()) > _LONGEST_STEM:
            raise ValueError("name becomes part of a file name: give one shorter line, of 1 to 80 characters")
        if self.method != "fe-closure":
            check_law(self.interaction or NoInteraction(), self.law)
        if self.relax_residual is not None and self.yields_by_itself:
            raise ValueError(
                "remove relax_residual: FE closure and strip yield always yield under their own loads"
            )
        if isinstance(self.interaction, RatioShift) and self.clipped:
            raise ValueError('remove rule: "clipped" reads the law at R = 0, and this model works through R')
        return self
