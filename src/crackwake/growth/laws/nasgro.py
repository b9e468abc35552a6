"""The NASGRO equation, with Newman's opening function."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    NonNegativeFloat,
    PositiveFloat,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.laws.base import Equation, FractureLaw, scales
from crackwake.materials.toughness import nasgro_toughness
from crackwake.notes import Note, assumed, caution, unsafe
from crackwake.shown_units import Text, intensity, joined, mm
from crackwake.units import Stress

_KEYS = ("C", "n", "p", "q", "dK1", "Cth_positive", "Cth_negative", "Kc")
_NEARLY_ZERO = 0.02  # as R
_KSI = 6.894757
_THICKNESS_KEYS = ("KIc", "Ak", "Bk", "yield_stress")
FIT_THICKNESS = {"2024-T3 sheet": 2.54, "7075-T651 plate": 11.43}
"""The alloys that `material` may name, each with the thickness (mm) whose Kc stands in where none is given."""


@cache
def _fit(name: str) -> dict[str, Any]:
    """The alloy's constants, in inches and ksi but for the yield stress, which is in MPa."""
    alloys = tomllib.loads(files("crackwake.materials").joinpath("alloys.toml").read_text("utf-8"))["alloy"]
    alloy = next(alloy for alloy in alloys if alloy["name"] == name)
    k_ic, a_k, b_k, strength = (float(str(alloy["toughness"][key]).split()[0]) for key in _THICKNESS_KEYS)
    k_c = round(nasgro_toughness(k_ic, a_k, b_k, strength, FIT_THICKNESS[name] / 25.4), 1)
    return alloy["rates"]["nasgro"] | {
        "Kc": k_c,
        "KIc": k_ic,
        "Ak": a_k,
        "Bk": b_k,
        "yield_stress": strength * _KSI,
    }


def __getattr__(name: str) -> Any:
    """`FITS` is read only when asked for, which keeps the start quick."""
    if name != "FITS":
        raise AttributeError(name)
    return {material: tuple(_fit(material)[key] for key in _KEYS) for material in FIT_THICKNESS}


class Nasgro(FractureLaw):
    """da/dN = C ((1 - f) / (1 - R) dK)^n (1 - dKth / dK)^p / (1 - Kmax / Kc)^q, from threshold to fracture.

    f is Newman's (1984) opening function, of the constraint `alpha` and of the maximum stress over the flow
    stress, `stress_level`. The threshold is that of a long crack: dK1 ((1 - R) / (1 - f))^(1 + R Cth) over
    (1 - A0)^(Cth_positive - R Cth), where A0 is f at R = 0 and Cth goes by the sign of R. Under R = -2, f is
    held. A `material` supplies every constant.

    A `Kc` that is given serves at any thickness. Otherwise it is KIc (1 + Bk exp(-(Ak t / t0)^2)) at the part's
    thickness t, with t0 = 2.5 (KIc / yield_stress)^2.
    """

    kind: Literal["nasgro"] = "nasgro"
    material: str | None = None
    p: Annotated[float, Field(ge=0, le=10)]
    q: Annotated[float, Field(ge=0, le=10)]
    dK1: NonNegativeFloat
    Cth_positive: Annotated[float, Field(ge=-10, le=10)]
    Cth_negative: Annotated[float, Field(ge=-10, le=10)]
    alpha: Annotated[float, Field(ge=1, le=3)] = 2.0
    stress_level: Annotated[float, Field(gt=0, lt=1)] = 0.3
    KIc: PositiveFloat | None = None
    Ak: NonNegativeFloat | None = None
    Bk: NonNegativeFloat | None = None
    yield_stress: Annotated[Stress, Field(gt=0)] | None = None

    uses_ratio: ClassVar[bool] = True
    _needs_thickness: bool = PrivateAttr(False)
    """If true, `Kc` only stands in until `at_thickness` is called."""
    _thickness: float | None = PrivateAttr(None)
    """The one from which `Kc` was worked out."""
    _doubt: Note | None = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _completed(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(data, dict):
            return validate(data)
        own = [key for key in _THICKNESS_KEYS if data.get(key) is not None]
        if own and "Kc" in data:
            raise ValueError(f"remove Kc or {own[0]}: a Kc that is given serves at any thickness")
        if data.get("material") is not None:
            data = _without_stale_constants(data)
            whole = _with_library(data)
        elif own and (missing := [key for key in _THICKNESS_KEYS if key not in own]):
            raise ValueError(f"add {' and '.join(missing)}, for Kc to follow the thickness; or give Kc alone")
        else:
            whole = data
        law = validate(whole | {"Kc": 1.0} if own else whole)
        law._needs_thickness = "Kc" not in data
        if own:
            vars(law)["Kc"] = law._toughness_at(np.inf)  # the model is frozen, and not yet handed out
        return law

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A Kc that only stands in must not come back as a given one."""
        return {key: value for key, value in dump(self).items() if key != "Kc" or not self._needs_thickness}

    @property
    def source(self) -> str | None:
        if not (self.material or self._thickness):
            return super().source
        library = self.material and f"Those of {self.material} are from DOT/FAA/AR-05/15, at second hand."
        formula = self._thickness and Text(
            "By NASGRO's formula, the law's Kc is {k:.3g} at a thickness of {size:.4g}.",
            k=intensity(self.toughness), size=mm(self._thickness),
        )  # fmt: skip
        text = joined([super().source, library, formula])
        return assumed("nasgro-constants", "The case does not give all the NASGRO constants. {text}", text=text)

    @property
    def data_span(self) -> Floats | None:
        if self.material and not self.data_dK:
            return np.array(_fit(self.material)["data_dK"]) * scales(self.units)[1]
        return super().data_span

    @property
    def ratio_span(self) -> tuple[float, float]:
        if self.material and self.data_R is None:
            return tuple(_fit(self.material)["data_R"])
        return super().ratio_span

    def ratio_warnings(self, ratio: Floats) -> list[str]:
        """Tests from zero load keep a little tension, so that the grips never go slack."""
        low = self.ratio_span[0]
        from_zero = (ratio > -1e-3) & (ratio < low) & (low <= _NEARLY_ZERO)
        return super().ratio_warnings(np.where(from_zero, low, ratio))

    def at_thickness(self, thickness: float | None) -> Self:
        if not thickness or self._thickness:
            return self
        if self._needs_thickness:
            used = {"Kc": float(f"{self._toughness_at(thickness):.6g}")} | dict.fromkeys(_THICKNESS_KEYS)
            law = self.model_copy(update=used)
            law._needs_thickness, law._thickness = False, thickness
            return law
        # The record of a run that knew no effect of thickness holds the library's Kc as if it were given.
        if self.material and _fit(self.material)["Kc"] == self.Kc > 1.05 * (own := self._toughness_at(thickness)):
            law = self.model_copy()
            law._doubt = unsafe(
                "nasgro-stale-kc",
                "The law's Kc is the library's value for a thinner part. It is {given:.3g} at {thin:.4g}, and at "
                "this part's {size:.4g} it is {own:.3g}: the life may be too long. Remove Kc.",
                given=intensity(self.toughness), thin=mm(FIT_THICKNESS[self.material]), size=mm(thickness),
                own=intensity(own * scales(self.units)[1]),
            )  # fmt: skip
            return law
        return self

    def warnings(self, k_range: Floats) -> list[str]:
        doubt = self._doubt
        if self._needs_thickness:
            doubt = caution(
                "nasgro-thick-kc", "No geometry.thickness is given, so the law's Kc is KIc, that of a thick part."
            )
            if self.material and all(getattr(self, key) is None for key in _THICKNESS_KEYS):
                doubt = unsafe(
                    "nasgro-thin-kc",
                    "No geometry.thickness is given, so the law's Kc is the one at {thin:.4g}, too high for a "
                    "thicker part.",
                    thin=mm(FIT_THICKNESS[self.material]),
                )
        return super().warnings(k_range) + ([doubt] if doubt else [])

    def _toughness_at(self, thickness: float) -> float:
        """In the law's units, from a thickness in mm."""
        k_ic, a_k, b_k, strength = (
            _fit(self.material)[key] if (given := getattr(self, key)) is None else given
            for key in _THICKNESS_KEYS
        )
        unit = scales(self.units)[1]
        return nasgro_toughness(k_ic * unit, a_k, b_k, strength, thickness) / unit

    def equation(self) -> Equation:
        alpha, level = self.alpha, self.stress_level
        a0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * np.cos(np.pi * level / 2) ** (1 / alpha)
        a1 = (0.415 - 0.071 * alpha) * level
        return self._equation(
            _rate, self.Kc, self.p, self.q, self.dK1, self.Cth_positive, self.Cth_negative, a0, a1
        )


def _with_library(data: dict[str, Any]) -> dict[str, Any]:
    if (name := str(data["material"])) not in FIT_THICKNESS:
        raise ValueError(f'no NASGRO fit is named "{name}"; choose from: {"; ".join(FIT_THICKNESS)}')
    if data.get("units", "in, ksi") != "in, ksi":
        raise ValueError('remove units: a material\'s constants, and any that replace them, are "in, ksi"')
    return {key: _fit(name)[key] for key in _KEYS} | {"units": "in, ksi"} | data


def _without_stale_constants(data: dict[str, Any]) -> dict[str, Any]:
    """A resolved case whose material is then changed still holds the constants of the one before."""
    for material in FIT_THICKNESS:
        fit = _fit(material)
        if material != data["material"] and all(data.get(key) == fit[key] for key in ("C", "n")):
            return {key: value for key, value in data.items() if key not in _KEYS or value != fit[key]}
    return data


def newman_open_share(ratio: Floats, alpha: float, stress_level: float) -> Floats:
    """1 - f, the share of the maximum over which the crack is open, for R from -2 to under 1."""
    # With these constants, the equation returns its own effective range.
    bare = Nasgro(
        C=1, n=1, units="mm, MPa", Kc=1e9, p=0, q=0, dK1=0, Cth_positive=0, Cth_negative=0,
        alpha=alpha, stress_level=stress_level,
    )  # fmt: skip
    return bare.rate(1 - ratio, ratio)


@kernel
def _rate(constants: Floats, k_range: float, ratio: float) -> float:
    toughness, p, q, dk1, positive, negative, a0, a1 = constants[3:]
    a3 = 2 * a0 + a1 - 1
    held, tensile = np.maximum(ratio, -2.0), np.maximum(ratio, 0.0)
    opening = np.maximum(held, a0 + a1 * held + (1 - a0 - a1 - a3) * tensile**2 + a3 * tensile**3)
    share = (1 - opening) / (1 - ratio)
    spread = positive * tensile + negative * (ratio - tensile)
    # One power, since its two parts would each underflow as a nearly shut crack takes R far under zero.
    fanning = np.exp(np.minimum(spread * np.log((1 - a0) / share), 300.0))
    threshold = dk1 * fanning / share / (1 - a0) ** positive
    k = k_range * constants[2]
    k_max = k / (1 - ratio)
    slow = np.maximum(1 - threshold / k, 0.0) ** p * (k > threshold)
    fast = np.maximum(1 - k_max / toughness, 0.0) ** q * (k_max < toughness)
    return constants[0] * (share * k) ** constants[1] * np.maximum(slow, 1e-300) / fast
