"""The [fe] table."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from crackwake.cases.sections.values import OpeningMeasure, Size
from crackwake.fe import problem
from crackwake.units import Parameters

AUTOMATIC = ("element_size", "state")


class Fe(Parameters):
    element_size: Size | None = None
    elements_per_zone: Annotated[float, Field(ge=1, le=100)] = problem.Settings.elements_per_zone
    grading: Annotated[float, Field(ge=0.1, le=0.5)] = problem.Settings.grading
    opening: OpeningMeasure = "contact-stress"
    compliance_offset: Annotated[float, Field(gt=0, lt=0.5)] | None = None
    engine: Literal["fast", "full"] = "fast"
    state: Literal["plane-stress", "plane-strain", "plate"] = "plane-stress"
    release: Literal["maximum", "minimum"] = "maximum"
    cycles_per_advance: Annotated[int, Field(ge=1, le=100)] = 1
    increments: Annotated[int, Field(ge=2, le=200)] = problem.Settings.increments
    warm_start: bool | None = None
    moving_mesh: bool | None = None
    estimate_error: bool = True

    @model_validator(mode="before")
    @classmethod
    def _automatic(cls, data: Any) -> Any:
        """The word "auto" is the same as leaving the key out."""
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if key not in AUTOMATIC or value != "auto"}
