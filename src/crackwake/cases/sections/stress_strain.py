"""The keys that give a stress-strain curve and its hardening model, in a case or in a library."""

from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from crackwake.arrays import Floats
from crackwake.cases.sections.curve_file import read_curve
from crackwake.cases.sections.values import HIGHEST_STRESS, File, Strength
from crackwake.materials import curves
from crackwake.materials.library import ALLOYS
from crackwake.materials.plasticity import Plasticity
from crackwake.materials.tensile import TensileCurve, gpa, typed_curve
from crackwake.notes import assumed
from crackwake.shown_units import Quantity, Text, joined, mpa
from crackwake.units import Parameters

_FITS = {
    "isotropic": curves.isotropic,
    "kinematic": curves.linear_kinematic,
    "chaboche": curves.chaboche,
    "masing": curves.masing,
}
HARDENING_DATA = ("curve", "curve_file", "ramberg_osgood_exponent", "ultimate_stress", "back_stresses")


class StressStrain(Parameters):
    """Keys given beside a `name` replace the library's values."""

    name: str | None = None
    youngs_modulus: Strength | None = None
    poisson: Annotated[float, Field(ge=0, lt=0.5)] | None = None
    yield_stress: Strength | None = None
    ultimate_stress: Strength | None = None
    hardening: Literal["none", "isotropic", "kinematic", "chaboche", "masing"] | None = None
    curve: tuple[tuple[PositiveFloat, Strength], ...] | None = None
    curve_file: File | None = None
    sheet: str | None = None
    ramberg_osgood_exponent: Annotated[float, Field(ge=2, le=200)] | None = None
    back_stresses: tuple[tuple[Strength, NonNegativeFloat], ...] | None = None
    loops: tuple[tuple[PositiveFloat, Strength], ...] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.name is not None and self.name not in ALLOYS:
            raise ValueError(
                f'no material is named "{self.name}"; choose {" or ".join(ALLOYS)}, or leave the name out '
                "and give alloy, or youngs_modulus, poisson and yield_stress"
            )
        if self.youngs_modulus and not 1e3 <= self.youngs_modulus <= 1.5e6:
            raise ValueError(
                f"youngs_modulus must lie between {Quantity(1, 'GPa', 1500, ' and '):.4g}; check its unit, as in "
                f'"{gpa(72e3):.3g}"'
            )
        if self.yield_stress and self.yield_stress > min(HIGHEST_STRESS, (self._given_modulus or np.inf) / 10):
            raise ValueError("yield_stress is beyond any metal of this stiffness; check its unit")
        for key in (key for key in ("curve", "loops") if max(getattr(self, key) or [[0]])[0] > 2):
            raise ValueError(f"{key}: give the strain as a fraction, 0.02 for 2%")
        if self.sheet and not self.curve_file:
            raise ValueError("remove sheet, or add curve_file")
        data = [key for key in HARDENING_DATA if getattr(self, key)]
        if len(data) > 1 or (data and self.hardening == "none"):
            raise ValueError(f"remove {data[0]}, which conflicts with the other hardening keys")
        if (self.ramberg_osgood_exponent or self.ultimate_stress or self.back_stresses) and not self.yield_stress:
            raise ValueError(f"add yield_stress, which {data[0]} needs")
        if self.ultimate_stress and self.yield_stress:
            curves.from_strengths(1e5, self.yield_stress, self.ultimate_stress)
        if self.loops and (self.back_stresses or self.hardening not in (None, "masing")):
            raise ValueError('loops are fitted by hardening = "masing"; remove the other hardening')
        if self.back_stresses and self.hardening in ("isotropic", "masing"):
            raise ValueError('back_stresses need hardening = "kinematic" or "chaboche"')
        if self.name and self.yield_stress and not data and self.hardening != "none":
            raise ValueError(
                'yield_stress conflicts with the named curve: add hardening = "none" or ramberg_osgood_exponent'
            )
        _ = self.reading_warnings  # reads the curve
        return self

    @property
    def assumptions(self) -> list[str]:
        notes = [self._test[1]] if self._test else []
        own_curve = next((key for key in HARDENING_DATA if getattr(self, key)), None)
        if not self.name or (own_curve and self.youngs_modulus and self.poisson is not None):
            return notes
        named = assumed(
            "curve-named",
            "The stress-strain curve is a bundled one. {name}: {source}{replaced}.",
            name=self.name, source=ALLOYS[self.name].source,
            replaced=f"; {own_curve} replaces the curve" if own_curve else "",
        )  # fmt: skip
        return [named, *notes]

    @property
    def reading_warnings(self) -> list[str]:
        if self.curve and (young := self._modulus):
            return typed_curve(self.curve, young)[2]
        return list(self._test[0].warnings) if self._test else []

    def describe(self) -> str:
        """The strength, the stiffness, and how far the curve goes."""
        young = self._modulus
        points = self._points(young) if young and self.hardening != "none" else None
        hardening = f"a curve up to {points[0][-1]:.1%} strain" if points else "no hardening curve"
        parts = [
            Text("yield stress {strength:.4g}", strength=mpa(self.strength() or 0.0)),
            Text("Young's modulus {young:.4g}", young=gpa(young)) if young else "no Young's modulus",
            "hardening by back stresses" if self.back_stresses else hardening,
        ]
        return joined(parts, ", ")

    @property
    def _given_modulus(self) -> float | None:
        return self.youngs_modulus or (ALLOYS[self.name].youngs_modulus if self.name else None)

    @property
    def _modulus(self) -> float | None:
        return self._given_modulus or (self._test[0].modulus if self._test else None)

    @cached_property
    def _test(self) -> tuple[TensileCurve, str] | None:
        return read_curve(self.curve_file, self.sheet, self._given_modulus) if self.curve_file else None

    def plasticity(self) -> Plasticity:
        alloy, young = ALLOYS.get(self.name or ""), self._modulus
        poisson = alloy.poisson if alloy and self.poisson is None else self.poisson
        if not young or poisson is None:
            raise ValueError("material: the FE model needs a name, or youngs_modulus and poisson")
        if self.back_stresses and self.yield_stress:
            return Plasticity(young, poisson, ((0.0, self.yield_stress),), self.back_stresses)
        if self.loops:
            return curves.masing(young, poisson, *typed_curve(self.loops, young)[:2])
        points = self._points(young)
        if points and self.hardening != "none":
            return _FITS[self.hardening or "isotropic"](young, poisson, *points)
        if self.hardening not in (None, "none"):
            raise ValueError("material: this hardening needs curve, ultimate_stress or back_stresses")
        if not (strength := self.strength()):
            raise ValueError("material: the FE model needs yield_stress or curve")
        return curves.perfect(young, poisson, strength)

    @property
    def hardens(self) -> bool:
        """Whether it has a rising curve, to which a hardening model can be fitted."""
        points = self._modulus and not self.back_stresses and self._points(self._modulus)
        return bool(points and points[1][-1] > points[1][0])

    def strength(self) -> float | None:
        """The yield stress as given, or the curve's at 0.2% offset."""
        young = self._modulus
        if self.yield_stress or not young or not (points := self._points(young)):
            return self.yield_stress
        return curves.isotropic(young, 0.0, *points).flow_stress(0.002)

    def hardened_stress(self, plastic_strain: float) -> float | None:
        """The stress of a first tensile test at this plastic strain; None with no hardening data."""
        young = self._modulus
        if self.back_stresses and self.yield_stress:
            return Plasticity(0.0, 0.0, ((0.0, self.yield_stress),), self.back_stresses).flow_stress(
                plastic_strain
            )
        if not young or not (points := self._points(young)):
            return None
        return (
            self.strength()
            if self.hardening == "none"
            else curves.isotropic(young, 0.0, *points).flow_stress(plastic_strain)
        )

    def _points(self, young: float) -> tuple[Floats, Floats] | None:
        if self.curve:
            return typed_curve(self.curve, young)[:2]
        if self._test:
            stress = np.array(self._test[0].stress)
            return np.array(self._test[0].plastic) + stress / young, stress
        if self.ramberg_osgood_exponent and self.yield_stress:
            return curves.ramberg_osgood(young, self.yield_stress, self.ramberg_osgood_exponent)
        if self.ultimate_stress and self.yield_stress:
            return curves.from_strengths(young, self.yield_stress, self.ultimate_stress)
        if alloy := ALLOYS.get(self.name or ""):
            return alloy.strain + alloy.stress * (1 / young - 1 / alloy.youngs_modulus), alloy.stress
        return None
