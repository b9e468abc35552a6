"""What every rate law shares: units, a threshold and cut-offs in R."""

from collections.abc import Callable
from contextlib import suppress
from itertools import permutations
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field, PositiveFloat, PrivateAttr, model_validator

from crackwake.arrays import Flags, Floats
from crackwake.errors import InputError
from crackwake.growth.compiled import interpreted
from crackwake.notes import caution, unsafe
from crackwake.parts.compact import DataSpecimen
from crackwake.shown_units import Quantity, Text, intensity
from crackwake.units import Parameters, StressIntensity, factor

ROOT_METRE = 1000**0.5
Units = Literal["m, MPa", "mm, MPa", "mm/cycle, MPa√m", "in, ksi", "in, psi"]
SYSTEMS: dict[Units, tuple[str, str]] = {
    "m, MPa": ("m/cycle", "MPa√m"),
    "mm, MPa": ("mm/cycle", "MPa√mm"),
    "mm/cycle, MPa√m": ("mm/cycle", "MPa√m"),
    "in, ksi": ("in/cycle", "ksi√in"),
    "in, psi": ("in/cycle", "psi√in"),
}
"""Each system's units of rate and of K."""
# What structural metals show, generously: m/cycle at 10 MPa sqrt(m), and MPa sqrt(m).
_USUAL_RATE = (3e-10, 3e-6)
_USUAL_TOUGHNESS = (10.0, 500.0)
_USUAL_THRESHOLD = (0.3, 20.0)
_NEGLIGIBLE = 0.01  # of the growth

type Basis = Literal["measured", "effective", "unstated"]


def scales(units: Units) -> tuple[float, float]:
    """A system's unit of length in mm, and its unit of K in MPa sqrt(mm)."""
    rate, k = SYSTEMS[units]
    return factor(rate, "mm"), factor(k, "MPa√mm")


def _system(typed: Any) -> Any:
    """The system that text such as "M,mpa" or "in/cycle, ksi sqrt(in)" means."""
    if not isinstance(typed, str) or typed in SYSTEMS:
        return typed
    for first, second in permutations(typed.partition(",")[::2]):
        for k in (second, f"{second} √{first}"):
            with suppress(InputError):
                sizes = factor(first, "mm"), factor(k, "MPa√mm")
                return next((units for units in SYSTEMS if np.allclose(scales(units), sizes)), typed)
    return typed


TypedUnits = Annotated[Units, BeforeValidator(_system)]


class Equation(NamedTuple):
    """`function(constants, k_range, ratio)` is a kernel without branches, so that it also takes arrays."""

    function: Callable[[Floats, Any, Any], Any]
    constants: Floats


class Origin(NamedTuple):
    """Of a law that an alloy supplied: the keys that the case `typed`, its source and range, and any warnings."""

    typed: dict[str, Any]
    source: str
    warnings: tuple[str, ...]


class RateLaw(Parameters):
    """Base of the laws. An infinite rate means fracture.

    No growth occurs at or under (1 - threshold_slope R) threshold (Sonmez 1991, equation 3.21, where the
    slope is 1). Above `ratio_max` the law is read at that R; under `ratio_min`, the rest of the cycle is lost.
    A law of your own supplies `equation`, or just overrides `rate`, and multiplies by `multiplier`.

    `data_R` is the stress ratio at which the data were measured or, for a law that depends on R, their span.
    `effective` says that the law is in dKeff already, and `data_opening` is the opening stress over the
    maximum that was assumed to put it there. `data_specimen` is the kind of specimen that gave measured data; by
    default a centre crack.
    """

    threshold: Annotated[StressIntensity, Field(gt=0)] | None = None
    threshold_slope: Annotated[float, Field(ge=0, le=1)] | None = None
    ratio_min: Annotated[float, Field(le=0)] | None = None
    ratio_max: Annotated[float, Field(gt=0, lt=1)] | None = None
    factor: Annotated[float, Field(ge=1e-6, le=1e6)] | None = None
    data_R: Annotated[float, Field(ge=-10, lt=1)] | tuple[float, float] | None = None
    effective: bool | None = None
    data_opening: Annotated[float, Field(gt=-1, lt=1)] | None = None
    data_specimen: DataSpecimen | None = None

    needs_opening: ClassVar[bool] = False
    """If true, the law takes the effective range, and the opening K over the maximum in place of R."""
    _origin: Origin | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _limits_apply(self) -> Self:
        for key in ("threshold_slope", "ratio_min", "ratio_max"):
            if getattr(self, key) is not None and not self.uses_ratio:
                raise ValueError(f"remove {key}: this law does not depend on R")
        if self.threshold_slope is not None and not self.threshold:
            raise ValueError("add threshold, which threshold_slope needs")
        return self

    @model_validator(mode="after")
    def _one_kind_of_data(self) -> Self:
        if isinstance(self.data_R, tuple):
            if self.data_R[0] > self.data_R[1]:
                raise ValueError("give data_R as the lowest and then the highest value of the data")
            if not self.uses_ratio:
                raise ValueError("give data_R as the one ratio of the tests: this law does not depend on R")
        if self.effective and self.uses_ratio:
            raise ValueError("remove effective: a law that depends on R holds the effect of closure already")
        if self.effective is False and self.basis != "measured":
            raise ValueError(
                "remove effective: this law is in dKeff"
                if self.needs_opening
                else "add data_R, the stress ratio at which these data were measured"
            )
        if self.data_opening is not None and (self.basis != "effective" or self.measured_ratio is None):
            raise ValueError("data_opening describes a law in dKeff: give effective = true and data_R with it")
        if self.data_specimen and self.basis != "measured":
            raise ValueError("data_specimen describes measured data: give data_R with it, or remove it")
        return self

    @property
    def measured_ratio(self) -> float | None:
        """The one stress ratio of the data, where that is known."""
        return None if isinstance(self.data_R, tuple) else self.data_R

    @property
    def ratio_span(self) -> tuple[float, float]:
        """The lowest and the highest R of the data; without bounds where they are not known."""
        if isinstance(self.data_R, tuple):
            return self.data_R
        ratio = self.measured_ratio
        return (-np.inf, np.inf) if ratio is None else (ratio, ratio)

    @property
    def basis(self) -> Basis:
        if self.effective or self.needs_opening:
            return "effective"
        return "measured" if self.uses_ratio or self.measured_ratio is not None else "unstated"

    @property
    def multiplier(self) -> float:
        return self.factor or 1.0

    def scaled(self, by: float) -> Self:
        """This law with every rate multiplied."""
        return self.model_copy(update={"factor": self.multiplier * by})

    def under(self, maxima: Floats, minima: Floats, counts: Floats) -> Self:
        """The law for a loading of these stresses. Only one that is not a function of K alone changes."""
        return self

    def at_thickness(self, thickness: float | None) -> Self:
        """The law for a part of this thickness (mm). Only one whose toughness depends on it changes."""
        return self

    def equation(self) -> Equation | None:
        return None

    def rate(self, k_range: Floats, ratio: Floats) -> Floats:
        if (equation := self.equation()) is None:
            raise NotImplementedError
        k_range, ratio = apply_limits(self.limits, k_range, ratio)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(k_range > 0, interpreted(equation.function)(equation.constants, k_range, ratio), 0.0)

    @property
    def limits(self) -> tuple[float, float, float, float]:
        slope = float(self.uses_ratio) if self.threshold_slope is None else self.threshold_slope
        lowest = -np.inf if self.ratio_min is None else self.ratio_min
        return self.threshold or 0.0, slope, lowest, self.ratio_max or 1.0

    @property
    def uses_ratio(self) -> bool:
        return False

    @property
    def toughness(self) -> float:
        """The largest K (MPa sqrt(mm)) that the law allows."""
        return np.inf

    @property
    def fracture_exponent(self) -> float:
        """The q with which the rate rises as (1 - Kmax / toughness)^-q."""
        return 0.0

    @property
    def source(self) -> str | None:
        """Where constants from the library were published."""
        return self._origin.source if self._origin else None

    @property
    def origin(self) -> Origin | None:
        return self._origin

    @property
    def reading_warnings(self) -> list[str]:
        return list(self._origin.warnings) if self._origin else []

    @property
    def data_span(self) -> Floats | None:
        """The least and the greatest range of K (MPa sqrt(mm)) in the data, where they are known."""
        return None

    def warnings(self, k_range: Floats) -> list[str]:
        """What a user should know about using the law over these ranges."""
        plain = self.model_copy(update={"threshold": None, "factor": None})
        rate = float(plain.rate(np.array([10 * ROOT_METRE]), np.zeros(1))[0]) / 1000
        at = Text("rate at {k:.3g}", k=intensity(10 * ROOT_METRE))
        sizes: list[tuple[str, float, str, tuple[float, float]]] = [(at, rate, "m/cycle", _USUAL_RATE)]
        if np.isfinite(self.toughness):
            sizes.append(("Kc", self.toughness / ROOT_METRE, "MPa√m", _USUAL_TOUGHNESS))
        if self.threshold:
            sizes.append(("threshold", self.threshold / ROOT_METRE, "MPa√m", _USUAL_THRESHOLD))
        return [
            unsafe(
                "law-unusual",
                "The law is unlike those of structural metals. Its {name} is {size:.2g}, outside their "
                "{usual:.3g}: check its units.",
                name=name, size=Quantity(size, unit), usual=Quantity(low, unit, high),
            )
            for name, size, unit, (low, high) in sizes
            if not low <= size <= high
        ]  # fmt: skip

    def ratio_warnings(self, ratio: Floats) -> list[str]:
        """The same for these stress ratios."""
        low, high = self.ratio_span
        if not self.uses_ratio or (low - 1e-3 <= ratio.min() and ratio.max() <= high + 1e-3):
            return []
        text = ratios_used((low, high), ratio)
        return [unsafe("law-beyond-ratios", "The law is extrapolated in R. Its data span {text}.", text=text)]

    def all_warnings(self, k_range: Floats, ratio: Floats) -> list[str]:
        """For the ranges that the law was read at, and the ratios of their cycles."""
        return self.warnings(k_range) + self.ratio_warnings(self._after_cut_offs(ratio))

    def telling(self, k_range: Floats, ratio: Floats, counts: Floats) -> Flags:
        """Which cycles (rows) can move the mean rate at each crack length (columns), and so may warn.

        A cycle under the data is no faster than one at their lower end. One over them has no such bound.
        """
        lowest = 0.0 if self.data_span is None else self.data_span[0]
        under = k_range < lowest
        most = self.rate(np.maximum(k_range, lowest).ravel(), ratio.ravel()).reshape(under.shape)
        return ~(under & (counts @ np.where(under, most, 0) < _NEGLIGIBLE * (counts @ np.where(under, 0, most))))

    @property
    def _has_threshold(self) -> bool:
        return any(dict(self).get(key) for key in ("threshold", "dK1", "C1"))

    def _after_cut_offs(self, ratio: Floats) -> Floats:
        return np.clip(ratio, -np.inf if self.ratio_min is None else self.ratio_min, self.ratio_max or 1.0)


def apply_limits(limits: tuple[float, float, float, float], k_range: Any, ratio: Any) -> tuple[Any, Any]:
    """The range and ratio after the cut-offs; the range is zero under the threshold."""
    threshold, slope, lowest, highest = limits
    k_range = k_range * (1 - np.maximum(lowest - ratio, 0.0) / (1 - np.minimum(ratio, 0.0)))
    ratio = np.minimum(np.maximum(ratio, lowest), highest)
    return k_range * (k_range > threshold * (1 - slope * ratio)), ratio


def lasting_range(highest: Floats, cycles: Floats) -> float:
    """The range of K that a life passes for only a negligible share, from each stretch's highest and its cycles.

    However fast the crack grew above it, the life could lose no more than that share.
    """
    order = np.argsort(-highest)
    brief = int(np.searchsorted(np.cumsum(cycles[order]), _NEGLIGIBLE * cycles.sum()))
    return float(highest[order[min(brief, len(order) - 1)]])


def _span(values: Floats) -> Quantity:
    return Quantity(round(float(values.min()), 3) + 0.0, "", round(float(values.max()), 3) + 0.0)


def span_text(values: Floats) -> str:
    return f"{_span(values):.3g}"


def ratios_used(known: tuple[float, float], ratio: Floats) -> Text:
    return Text("R = {known}, and this life uses {used:.3g}", known=_span(np.array(known)), used=_span(ratio))


def extrapolation(
    subject: str, span: Floats, k_range: Floats, basis: str = "knots", threshold: bool = False
) -> list[str]:
    """Real curves steepen at both ends, so a law errs on the safe side only under its data, with no threshold."""
    under, over = k_range.min() < span[0], k_range.max() > span[1]
    text = Text(
        "{subject} may be extrapolated: its {basis} span {span:.3g}, and nearly all of this life uses "
        "{used:.3g}.",
        subject=subject, basis=basis, span=intensity(*span), used=intensity(k_range.min(), k_range.max()),
    )  # fmt: skip
    if over or (under and threshold):
        return [unsafe("law-beyond-data", "The crack may grow faster outside the rate data. {text}", text=text)]
    return [caution("law-under-data", "Some cycles lie under the rate data. {text}", text=text)] if under else []


class PowerLaw(RateLaw):
    """Base of the laws that hold C dK^n. Their constants are all in the system `units`.

    `data_dK` is the span of the data behind the constants. A life that leaves it warns.
    """

    C: PositiveFloat
    n: Annotated[float, Field(gt=0, le=30)]
    units: TypedUnits
    data_dK: tuple[PositiveFloat, PositiveFloat] | None = None

    @model_validator(mode="after")
    def _span_rises(self) -> Self:
        if self.data_dK and self.data_dK[0] > self.data_dK[1]:
            raise ValueError("give data_dK as the lowest and then the highest value of the data")
        return self

    @property
    def data_span(self) -> Floats | None:
        return np.array(self.data_dK) * scales(self.units)[1] if self.data_dK else None

    def warnings(self, k_range: Floats) -> list[str]:
        span = self.data_span
        outside = [] if span is None else extrapolation("The law", span, k_range, "data", self._has_threshold)
        return super().warnings(k_range) + outside

    def _equation(self, function: Callable[..., Any], *others: float) -> Equation:
        """The constants are C for a rate in mm, n, the factor from MPa sqrt(mm) to the law's K, and `others`."""
        length, k_unit = scales(self.units)
        return Equation(function, np.array([self.multiplier * length * self.C, self.n, 1 / k_unit, *others]))


class FractureLaw(PowerLaw):
    """Base of the laws whose rate has no bound as the largest K nears Kc."""

    Kc: PositiveFloat

    @property
    def toughness(self) -> float:
        return self.Kc * scales(self.units)[1]

    @property
    def fracture_exponent(self) -> float:
        return dict(self).get("q", 1.0)
