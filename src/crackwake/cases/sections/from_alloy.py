"""What a case takes from its alloy once its part is known: the toughness, and each law that is left open.

The case then holds plain values, and writes itself out as it was typed, so that a changed alloy, thickness or
library file is followed.
"""

from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapSerializer,
    WrapValidator,
)

from crackwake.cases.sections.alloys import with_toughness
from crackwake.cases.sections.material import Material
from crackwake.cases.sections.prediction import Prediction
from crackwake.growth.laws.base import Origin
from crackwake.materials.toughness import covers
from crackwake.notes import assumed, unsafe
from crackwake.shown_units import intensity, mm


def _thickness(info: ValidationInfo) -> float | None:
    return getattr(info.data.get("geometry"), "thickness", None)


def _in_part(material: Material, info: ValidationInfo) -> Material:
    return material.at_thickness(_thickness(info))


def _is_open(table: Any) -> bool:
    """Whether a [[predict]] table leaves its law to the alloy: it has none, or one with no kind and no name."""
    law = table.get("law", {}) if isinstance(table, dict) else None
    return isinstance(law, dict) and not law.keys() & {"kind", "name"}


def _with_laws(tables: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    if not isinstance(tables, list | tuple):
        return validate(tables)
    # A prediction of another case has that case's alloy in it.
    tables = [_reopened(item) if isinstance(item, Prediction) and item.law.origin else item for item in tables]
    material, origins = info.data.get("material"), {}
    for index, table in enumerate(tables):
        if not _is_open(table):
            continue
        if material is None:
            raise ValueError("mend [material] first")  # its own fault is the one that is shown
        if material.entry:
            law, origins[index] = _law(material, table.get("law", {}), _thickness(info))
            tables[index] = table | {"law": law}
        elif "law" not in table or "data" in table["law"]:
            raise ValueError(
                f'"{table.get("name", index)}" has no rate data: add law = {{ kind = "paris", ... }}, or take '
                "them from an alloy with material.alloy (`crackwake list alloys` lists them)"
            )
    predictions = validate(tables)
    for index, origin in origins.items():
        predictions[index].law._origin = origin
    return predictions


def _law(material: Material, typed: dict[str, Any], thickness: float | None) -> tuple[dict[str, Any], Origin]:
    entry = material.entry
    assert entry
    if not entry.rates:
        raise ValueError(f"the library has no rate data for {entry.label}; give each prediction a law")
    asked = str(typed.get("data", next(iter(entry.rates))))
    if not (name := next((name for name in entry.rates if name.casefold() == asked.casefold()), None)):
        choices = " or ".join(f'"{name}"' for name in entry.rates)
        raise ValueError(f'law.data: {entry.label} has no rate data named "{asked}"; choose {choices}')
    data, own = entry.rates[name], {key: value for key, value in typed.items() if key != "data"}
    if "units" in own:
        raise ValueError(f"law.units: remove it; keys that replace those of {entry.label} are in the library's")
    subject = f'Rate data "{name}" of {entry.label}'
    keys, doubts = with_toughness(data.keys | own, material.toughness), []
    source = assumed(
        "rates-of-alloy",
        "The rate law is the library's. {subject}: {data}{toughness}{own}",
        subject=subject, data=data.describe(), own=f" The case sets its {', '.join(own)}." if own else "",
        toughness=" Its Kc is the material's toughness." if "Kc" in keys and "Kc" not in data.keys | own else "",
    )  # fmt: skip
    if data.thickness and thickness and not covers(data.thickness, thickness):
        note = unsafe(
            "rates-other-thickness",
            "The rate data are from another thickness. {subject} were measured at a thickness of {tested:.4g}, "
            "and this part is {size:.4g} thick.",
            subject=subject, tested=mm(*data.thickness), size=mm(thickness),
        )  # fmt: skip
        doubts.append(note)
    if not material.toughness and "Kc" in data.keys and "Kc" not in own:
        note = unsafe(
            "toughness-from-law",
            'The library has no toughness for {alloy}, so fracture is set by the Kc of its "{name}" law. That '
            "{k:.3g} is a constant of a fit{known}, and may be too high for this part: give material.toughness.",
            alloy=entry.label, name=name, k=intensity(data.law.toughness),
            known="" if data.thickness else ", from tests of unknown thickness",
        )  # fmt: skip
        doubts.append(note)
    return keys, Origin(dict(typed), source, tuple(doubts))


def _as_typed(prediction: Prediction) -> dict[str, Any]:
    law = prediction.law
    assert law.origin
    return law.origin.typed | ({"factor": law.factor} if law.factor else {})


def _reopened(prediction: Prediction) -> dict[str, Any]:
    return {key: getattr(prediction, key) for key in prediction.model_fields_set} | {"law": _as_typed(prediction)}


def _dump(predictions: tuple[Prediction, ...], dump: SerializerFunctionWrapHandler) -> Any:
    tables = dump(predictions)
    for item, table in zip(predictions, tables, strict=False):
        if item.law.origin and "law" in table:
            table["law"] = _as_typed(item)
    return tables


PartMaterial = Annotated[Material, AfterValidator(_in_part)]
Predictions = Annotated[tuple[Prediction, ...], WrapValidator(_with_laws), WrapSerializer(_dump)]
