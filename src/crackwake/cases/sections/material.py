"""The [material] table: an alloy of a library, a named curve, or values of the case's own."""

from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    model_serializer,
    model_validator,
)

from crackwake.cases.sections.alloys import LibraryAlloy, find_alloy, read_library
from crackwake.cases.sections.curve_file import read_curve
from crackwake.cases.sections.stress_strain import StressStrain
from crackwake.cases.sections.values import File, Strength
from crackwake.materials.library import ALLOYS
from crackwake.materials.tensile import TensileCurve
from crackwake.notes import assumed
from crackwake.shown_units import Text, intensity, mm, mpa
from crackwake.tables import Columns
from crackwake.units import Parameters, StressIntensity

_ALUMINIUM_MODULUS = (55e3, 90e3)
_STRONGEST_ALUMINIUM = 800.0
"""Both in MPa, and generous."""


class _Choice(Parameters):
    alloy: str | None = None
    library: File | None = None


class _Strength(Parameters):
    yield_stress: Strength | None = None
    youngs_modulus: Strength | None = None


class Material(_Choice, StressStrain):
    """An `alloy` brings its curve, toughness and rate data, and a `name` a curve. Other keys replace theirs."""

    toughness: Annotated[StressIntensity, Field(gt=0)] | None = None
    part_through_toughness: Annotated[StressIntensity, Field(gt=0)] | None = None
    columns: Columns | None = None

    _entry: LibraryAlloy | None = PrivateAttr(None)
    _supplied: frozenset[str] = PrivateAttr(frozenset())
    """The keys whose values are the alloy's."""
    _thickness: float | None = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _completed(cls, data: Any, validate: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if not isinstance(data, dict):
            return validate(data)
        given = {key: value for key, value in data.items() if value is not None}
        if "columns" in given and "curve_file" not in given:
            raise ValueError("remove columns, or add curve_file")
        if "alloy" not in given:
            if isinstance(name := given.get("name"), str) and name not in ALLOYS:
                if "library" in given or name in read_library():
                    raise ValueError(f'write alloy = "{name}": name is for a bundled stress-strain curve alone')
            elif "library" in given:
                raise ValueError("add alloy, to choose one from the library")
            return validate(data)
        keys = {key: given[key] for key in _Choice.model_fields if key in given}
        choice = _Choice.model_validate(keys, context=info.context)
        entry = find_alloy(choice.alloy or "", choice.library)
        keys = {key: given[key] for key in _Strength.model_fields if key in given}
        own = _Strength.model_validate(keys, context=info.context)
        supplied = _curve_keys(entry.curve, given, own) if entry.curve else {}
        material = validate(supplied | given)
        material._entry, material._supplied = entry, frozenset(supplied)
        return material.at_thickness(None)

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """What the alloy supplied must not come back as given, or it would outlast a change of alloy."""
        return {key: value for key, value in dump(self).items() if key not in self._supplied}

    @cached_property
    def _test(self) -> tuple[TensileCurve, str] | None:
        if not self.curve_file:
            return None
        return read_curve(self.curve_file, self.sheet, self._given_modulus, self.columns)

    @property
    def entry(self) -> LibraryAlloy | None:
        """The alloy as its library gives it."""
        return self._entry

    def at_thickness(self, thickness: float | None) -> Self:
        """This material with its alloy's toughness at a thickness (mm), unless it was given one of its own."""
        if not (self._entry and self._entry.toughness) or (self.toughness and "toughness" not in self._supplied):
            return self
        material = self.model_copy(update={"toughness": self._entry.toughness.at(thickness)})
        material._supplied, material._thickness = self._supplied | {"toughness"}, thickness
        return material

    @property
    def is_aluminium(self) -> bool | None:
        """By the library's word, or else by stiffness and strength. None if nothing tells."""
        if self._entry:
            return self._entry.metal.casefold().startswith("alumin")
        if modulus := self._modulus:
            return _ALUMINIUM_MODULUS[0] < modulus < _ALUMINIUM_MODULUS[1]
        return False if (self.yield_stress or 0.0) > _STRONGEST_ALUMINIUM else None

    @property
    def assumptions(self) -> list[str]:
        if not (entry := self._entry):
            return super().assumptions
        own = [key for key in StressStrain.model_fields if getattr(self, key) and key not in self._supplied]
        notes, alloy = super().assumptions, entry.label
        if entry.curve and self._supplied - {"toughness"}:
            note = assumed(
                "curve-of-alloy",
                "The stress-strain curve is the library's. That of {alloy}: {curve}{replaced}",
                alloy=alloy, curve=entry.describe()["curve"],
                replaced=f" The case's own values replace it in: {', '.join(own)}." if own else "",
            )  # fmt: skip
            notes.insert(0, note)
            if "curve" in self._supplied and "yield_stress" in own:
                note = assumed(
                    "curve-scaled",
                    "The alloy's curve is scaled to the case's yield stress. Each stress is multiplied so that "
                    "it yields at {own:.4g}, and each plastic strain is kept. A lower yield stress brings "
                    "net-section yield sooner, but makes plastic zones larger, and so may add to retardation.",
                    own=mpa(self.yield_stress or 0.0),
                )
                notes.insert(1, note)
        elif not (entry.curve or self.strength()):
            notes.append(
                assumed("curve-none", "The library has no stress-strain curve for {alloy}.", alloy=alloy)
            )
        if entry.toughness and "toughness" in self._supplied:
            note = assumed(
                "toughness-of-alloy",
                "The toughness is the library's. That of {alloy} is {k:.3g}{place}{cracks}. It follows from "
                "{basis}",
                cracks=", for a through crack and a part-through one alike" * (not self.part_through_toughness),
                alloy=alloy, k=intensity(self.toughness or 0.0), basis=entry.toughness.describe(),
                place=Text(" at a thickness of {size:.4g}", size=mm(self._thickness)) if self._thickness else "",
            )  # fmt: skip
            notes.append(note)
        elif not self.toughness:
            notes.append(assumed("toughness-none", "The library has no toughness for {alloy}.", alloy=alloy))
        return notes

    @property
    def reading_warnings(self) -> list[str]:
        entry, found = self._entry, super().reading_warnings
        if entry and entry.toughness and "toughness" in self._supplied:
            found += entry.toughness.notes(entry.label, self._thickness)
        return found


def _curve_keys(curve: StressStrain, given: dict[str, Any], own: _Strength) -> dict[str, Any]:
    """Those of an alloy's curve that the case's own keys leave standing."""
    keys = {} if "name" in given else curve.model_dump(mode="json", exclude_none=True)
    elastic: dict[str, Any] = {key: keys[key] for key in ("name", "youngs_modulus", "poisson") if key in keys}
    if keys and given.keys() & {"curve", "curve_file", "back_stresses"}:
        keys = elastic
    elif keys and (
        given.get("hardening") == "none" or given.keys() & {"ramberg_osgood_exponent", "ultimate_stress"}
    ):
        keys = elastic | {"yield_stress": f"{curve.strength()!r} MPa"}
    elif own.yield_stress and keys.keys() & {"name", "curve"} and not curve.back_stresses:
        keys = (
            keys
            if curve.ramberg_osgood_exponent or curve.ultimate_stress or curve.hardening == "none"
            else _scaled(curve, own)
        )
    elif own.yield_stress and "back_stresses" in keys:
        raise ValueError(
            'yield_stress conflicts with the alloy\'s curve: add hardening = "none" or ramberg_osgood_exponent'
        )
    return {key: value for key, value in keys.items() if key not in given}


def _scaled(curve: StressStrain, own: _Strength) -> dict[str, Any]:
    """The keys of an alloy's curve, with its stresses in proportion to a design yield stress."""
    curve = curve.model_copy(
        update={"youngs_modulus": own.youngs_modulus or curve._modulus, "yield_stress": None}
    )
    young = curve.youngs_modulus
    if not young or not (points := curve._points(young)):
        raise ValueError("add youngs_modulus, without which the alloy's curve cannot follow yield_stress")
    (strain, stress), scale = points, (own.yield_stress or 0.0) / (curve.strength() or 1.0)
    strain, stress = strain + (scale - 1) * stress / young, scale * stress
    keys = {
        "youngs_modulus": f"{young!r} MPa",
        "poisson": ALLOYS[curve.name].poisson if curve.name and curve.poisson is None else curve.poisson,
        "hardening": curve.hardening,
        "curve": [[one, f"{other!r} MPa"] for one, other in zip(strain.tolist(), stress.tolist(), strict=True)],
    }
    return {key: value for key, value in keys.items() if value is not None}
