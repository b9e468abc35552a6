"""A sampled study, and the questions to ask of its lives."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, InstanceOf, ValidationError, model_validator

from crackwake.cases.advice import unknown_key
from crackwake.cases.reading import read_toml
from crackwake.cases.sections.values import Strength
from crackwake.errors import InputError
from crackwake.statistics.inspection import Inspection
from crackwake.studies.batch.study import SCATTER_KEYS, Study, load_study
from crackwake.units import FROM_FILE, Parameters

MAX_SAMPLES = 100_000
_NEEDS = (
    "give samples and [distributions], and no [sweep] or [[cases]], which are for `batch`: put samples = 1000 at "
    'the top, and under [distributions] a line such as "loading.factor" = { kind = "lognormal", median = 1, '
    "sigma = 0.05 }"
)


class Scatter(Parameters):
    """A sampled study, and what to ask of its lives. With `limit_stress`, a life ends once the part is weaker."""

    study: InstanceOf[Study]
    confidence: Annotated[float, Field(ge=0.5, le=0.9999)] = 0.95
    quantiles: Annotated[tuple[Annotated[float, Field(gt=0, lt=1)], ...], Field(min_length=1)] = (
        0.01,
        0.1,
        0.5,
        0.9,
    )
    limit_stress: Strength | None = None
    inspection: Inspection | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_the_case(cls, data: Any) -> Any:
        """The case's own limit stress and inspection stand where the study gives none."""
        if not isinstance(data, dict) or not isinstance(study := data.get("study"), Study):
            return data
        limit, found = study.case.limit_stress, study.case.inspection
        own = {"limit_stress": limit and f"{limit!r} MPa", "inspection": found and found.for_samples()}
        return {key: value for key, value in own.items() if value} | data

    @model_validator(mode="after")
    def _one_population(self) -> Self:
        study = self.study
        if not study.samples or study.sweep or study.cases:
            raise ValueError(_NEEDS)
        if not 2 <= study.samples <= MAX_SAMPLES:
            raise ValueError(f"samples: give from 2 to {MAX_SAMPLES:,}")
        return self


def load_scatter(source: str | Path, overrides: Mapping[str, Any] | None = None) -> Scatter:
    """Read and check the file of a Monte Carlo study.

    Parameters
    ----------
    source : str or Path
        A study file with samples, which may also hold `confidence`, `quantiles`, `limit_stress` and
        `[inspection]`.
    overrides : dict, optional
        Values to replace in its case, by dotted key and with their units, as in `load_case`.

    Returns
    -------
    Scatter
        Ready for `run_scatter`.
    """
    whole = read_toml(Path(source), str(source))
    data = {key: value for key, value in whole.items() if key in SCATTER_KEYS}
    # The study's own advice would be that of a batch. A misspelt or misplaced key has a better message there.
    plain = "case" in whole and whole.keys() <= {*Study.model_fields, *SCATTER_KEYS}
    drawn = whole.get("distributions")
    sampled = drawn and ("samples" in whole or (isinstance(drawn, dict) and "samples" in drawn))
    if plain and (not sampled or whole.get("sweep") or whole.get("cases")):
        raise InputError(f"{source}: {_NEEDS}")
    study = load_study(source, overrides, others=SCATTER_KEYS)
    try:
        return Scatter.model_validate(data | {"study": study}, context={FROM_FILE: True})
    except ValidationError as error:
        fault = error.errors()[0]
        key, message = ".".join(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "extra_forbidden":
            top = dict.fromkeys([*Study.model_fields, *SCATTER_KEYS], "at the top, above the first table")
            message = unknown_key(str(fault["loc"][-1]), Inspection.model_fields, top)
        raise InputError(": ".join(filter(None, [str(source), key, message]))) from None
