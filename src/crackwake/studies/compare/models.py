"""From the names that a user gives to the predictions that are compared."""

import re
from collections.abc import Mapping
from typing import Any, cast, get_args

from pydantic import ValidationError

from crackwake.cases.reading import parse_override
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import InputError
from crackwake.growth.integrator import choose_integration
from crackwake.growth.interaction.base import Interaction
from crackwake.growth.interaction.catalogue import Model
from crackwake.growth.interaction.zones import YieldZone
from crackwake.growth.laws import RateLaw
from crackwake.growth.reduction import check_law
from crackwake.studies.compare.shared_rates import Baseline

KINDS: dict[str, type[Interaction]] = {model.model_fields["kind"].default: model for model in get_args(Model)}
SUPERPOSITION = "superposition"
ASSUMED: dict[str, dict[str, float]] = {
    "wheeler": {"exponent": 1.5},
    "generalised-willenborg": {"shut_off": 2.3},
    "johnson": {"shut_off": 2.3},
    "strip-yield": {"alpha": 2.0},
    "preffas": {"A": 0.5},
    "constant-closure": {"opening": 0.5},
}
"""Assumed values of the constants that have no default, for a user who names none."""


def listed(case: Case) -> dict[str, Prediction]:
    return {item.name: item for item in case.predict if item.method != "fe-closure"}


def parse_model(text: str, case: Case) -> tuple[str, dict[str, Any]]:
    """Split KIND or KIND:KEY=VALUE,KEY=VALUE."""
    kind, _, settings = (part.strip() for part in text.partition(":"))
    if kind not in KINDS:
        raise InputError(f"--model {text}: no such model; choose from {', '.join([*listed(case), *KINDS])}")
    pairs = re.split(r",(?![^\[]*\])", settings) if settings else []
    if not all("=" in pair for pair in pairs):
        raise InputError(f"--model {text}: write KIND:KEY=VALUE, such as wheeler:exponent=2,zone=dugdale")
    return kind, dict(map(parse_override, pairs))


def make_interaction(kind: str, keys: Mapping[str, Any]) -> Interaction:
    try:
        return KINDS[kind].model_validate(keys)
    except ValidationError as error:
        fault = error.errors()[0]
        message = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "extra_forbidden":
            known = [key for key in KINDS[kind].model_fields if key != "kind"]
            message = f"unknown key; this model takes {', '.join(known) or 'none'}"
        raise InputError(": ".join([kind, *map(str, fault["loc"][:1]), message])) from None


def analytic(name: str, interaction: Interaction, law: RateLaw, case: Case) -> Prediction:
    """A prediction that is checked as a case file's would be, though its law may be in no catalogue."""
    model = cast(Model, interaction)
    prediction = Prediction.model_construct(name=name, method="analytic", law=law, interaction=model)
    try:
        choose_integration(case.program(prediction), interaction, None)
        check_law(interaction, law)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    return prediction


def on_baseline(text: str, baseline: Baseline) -> Prediction:
    """A model named by its kind, with the shared rate data and the FE model's state of stress."""
    if text == SUPERPOSITION:
        return Prediction.model_construct(name=text, method="superposition", law=baseline.tensile)
    kind, given = parse_model(text, baseline.case)
    from_baseline: dict[str, dict[str, Any]] = {
        "preffas": {"A": baseline.open_share(0.0)},
        "constant-closure": {"opening": max(1 - baseline.open_share(baseline.ratio), 0.0)},
        "strip-yield": {"alpha": "plate" if baseline.case.fe.state == "plate" else baseline.constraint},
    }
    if baseline.case.fe.state == "plate" and baseline.case.material.hardening == "masing":
        from_baseline["strip-yield"] = {}  # with no alpha it is derived from this very model
    zone = {"zone": baseline.zone} if issubclass(KINDS[kind], YieldZone) else {}
    interaction = make_interaction(kind, zone | (ASSUMED | from_baseline).get(kind, {}) | given)
    return analytic(text, interaction, baseline.law if interaction.closure else baseline.ordinary, baseline.case)


def describe(prediction: Prediction, case: Case) -> str:
    """The model's constants, and where its law is from."""
    keys = prediction.interaction.model_dump(exclude_none=True) if prediction.interaction else {}
    kind, own = keys.pop("kind", prediction.method), prediction.name in listed(case)
    guessed = {
        key
        for key in ASSUMED.get(kind, {})
        if not own and key not in prediction.name and keys[key] == ASSUMED[kind][key]
    }
    settings = [
        f"{key} = {f'{value:.4g}' if isinstance(value, float) else value}{' (assumed)' * (key in guessed)}"
        for key, value in keys.items()
    ]
    return ", ".join([kind, *settings, "its own law" if own else "the shared rate data"])
