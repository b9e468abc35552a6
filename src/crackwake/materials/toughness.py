"""Fracture toughness against thickness."""

from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, NonNegativeFloat, model_validator

from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import Text, intensity, joined, mm, mpa
from crackwake.units import Length, Parameters, Stress, StressIntensity

_SAME_THICKNESS = 1.05

Thickness = Annotated[Length, Field(gt=0)]
CriticalK = Annotated[StressIntensity, Field(gt=0)]


def _in_order(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] > span[1]:
        raise ValueError("give the thinnest and then the thickest")
    return span


ThicknessSpan = Annotated[tuple[Thickness, Thickness], AfterValidator(_in_order)]


def nasgro_toughness(k_ic: float, a_k: float, b_k: float, yield_stress: float, thickness: float) -> float:
    """KIc (1 + Bk exp(-(Ak t / t0)^2)), with t0 = 2.5 (KIc / yield stress)^2; all in mm and MPa."""
    plane_strain = 2.5 * (k_ic / yield_stress) ** 2
    return float(k_ic * (1 + b_k * np.exp(-((a_k and a_k * thickness / plane_strain) ** 2))))


def thickness_text(span: tuple[float, float]) -> str:
    return Text("{span:.4g}", span=mm(*span))


def covers(span: tuple[float, float], thickness: float) -> bool:
    return span[0] / _SAME_THICKNESS <= thickness <= span[1] * _SAME_THICKNESS


class Toughness(Parameters):
    """NASGRO's formula, or `Kc` measured at some thicknesses, or `KIc` alone.

    Measured values are joined by straight lines. A thinner part gets the first, and a thicker one gets `KIc`,
    or without that the last. `thickness` is the span over which the formula is known to hold.
    """

    source: str
    KIc: CriticalK | None = None
    Ak: NonNegativeFloat | None = None
    Bk: NonNegativeFloat | None = None
    yield_stress: Annotated[Stress, Field(gt=0)] | None = None
    thickness: ThicknessSpan | None = None
    Kc: tuple[tuple[Thickness, CriticalK], ...] = ()

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        formula = [key for key in ("Ak", "Bk", "yield_stress", "thickness") if getattr(self, key) is not None]
        if self.Kc and formula:
            raise ValueError(f"remove Kc or {formula[0]}: give measured values or the formula, not both")
        missing = [key for key in ("KIc", "Ak", "Bk", "yield_stress") if getattr(self, key) is None]
        if formula and missing:
            raise ValueError(f"add {' and '.join(missing)}, for the toughness to follow the thickness")
        if not (self.Kc or self.KIc):
            raise ValueError(
                f'add KIc, or pairs of thickness and toughness, as Kc = [["{mm(2):.1g}", "{_k(2530)}"]]'
            )
        if np.any(np.diff([thickness for thickness, _ in self.Kc]) <= 0):
            raise ValueError("give Kc by rising thickness, each thickness once")
        if self.KIc and any(value < self.KIc for _, value in self.Kc):
            raise ValueError("KIc is the least toughness, and a Kc lies under it; check both and their units")
        return self

    @property
    def span(self) -> tuple[float, float] | None:
        """The thicknesses (mm) for which it is known to hold."""
        return (self.Kc[0][0], self.Kc[-1][0]) if self.Kc else self.thickness

    def at(self, thickness: float | None) -> float:
        """In MPa sqrt(mm), from a thickness in mm. With no thickness it is the least value."""
        if self.Kc:
            sizes, values = np.transpose(self.Kc)
            if not thickness:
                return float(self.KIc or values.min())
            if self.KIc and thickness > sizes[-1] * _SAME_THICKNESS:
                return self.KIc
            return float(np.interp(thickness, sizes, values))
        assert self.KIc
        if not (thickness and self.yield_stress):
            return self.KIc
        return nasgro_toughness(self.KIc, self.Ak or 0.0, self.Bk or 0.0, self.yield_stress, thickness)

    def describe(self) -> str:
        plane_strain = joined(["KIc =", _k(self.KIc)]) if self.KIc else ""
        if self.Kc:
            measured = joined((Text("{k} at {size:.4g}", k=_k(k), size=mm(size)) for size, k in self.Kc), ", ")
            text = joined([joined(["Kc =", measured]), plane_strain], ", and ")
        elif not self.yield_stress:
            text = joined([plane_strain, "at any thickness, which is low for a thin part"])
        else:
            known = self.span and joined(["It is known to hold at", thickness_text(self.span)])
            text = Text(
                "NASGRO's formula, with {k}, Ak = {a:g}, Bk = {b:g} and a yield stress of {sy:.4g}. {known}",
                k=plane_strain, a=self.Ak, b=self.Bk, sy=mpa(self.yield_stress),
                known=known or "The thicknesses that were tested are unknown",
            )  # fmt: skip
        return joined([text, f"Source: {self.source}."], ". ")

    def doubt(self, thickness: float | None) -> str | None:
        """What a user should know about the value at this thickness, to follow the words "The toughness"."""
        value = _k(self.at(thickness))
        if not thickness:
            least = Text("is its least value, {value}, since no geometry.thickness is given.", value=value)
            return least if self.Kc or self.yield_stress else None
        if not self.span or covers(self.span, thickness):
            return None
        if not self.Kc:
            used = "{value} is extrapolated."
        elif self.KIc and thickness > self.span[0]:
            used = "KIc, {value}, stands in, which is on the safe side."
        else:
            used = "the nearest value, {value}, stands in" + (
                ", and may be too high." if thickness > self.span[0] else "."
            )
        known = "is known at {span:.4g}, and this part is {size:.4g} thick: "
        return Text(known + used, span=mm(*self.span), size=mm(thickness), value=value)

    def notes(self, label: str, thickness: float | None) -> list[Note]:
        """`doubt` for the alloy of this label. Only KIc is known to be on the safe side."""
        if not (doubt := self.doubt(thickness)):
            return []
        text = joined(["The toughness of", label, doubt])
        if self.KIc and self.at(thickness) == self.KIc:
            return [caution("toughness-least", "The plane-strain toughness stands in. {text}", text=text)]
        return [unsafe("toughness-untested", "The toughness is not known at this thickness. {text}", text=text)]


def _k(k: float) -> Text:
    return Text("{k:.3g}", k=intensity(k))
