"""Rate curves in power-law segments: a user's table, or a curve of the library."""

import re
from bisect import bisect
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import (
    Field,
    PositiveFloat,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.laws.base import (
    SYSTEMS,
    Basis,
    Equation,
    RateLaw,
    TypedUnits,
    extrapolation,
    ratios_used,
    scales,
)
from crackwake.growth.laws.files import MAX_CURVES, RateFile, read_rate_file
from crackwake.materials.library import THESIS, rate_curves
from crackwake.notes import as_note, assumed, caution, unsafe
from crackwake.paths import File
from crackwake.shown_units import Text, intensity
from crackwake.tables import Columns
from crackwake.units import Parameters


class Curve(Parameters):
    """Points of a rate curve at one stress ratio. A lone curve may leave R out."""

    R: Annotated[float, Field(lt=1)] = 0.0
    dK: tuple[PositiveFloat, ...]
    rate: tuple[PositiveFloat, ...]

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if not 2 <= len(self.dK) == len(self.rate):
            raise ValueError("give two or more values of dK, and one rate for each")
        if min(np.diff(self.dK)) <= 0 or min(np.diff(self.rate)) <= 0:
            raise ValueError("sort the points so that both dK and rate rise")
        return self

    @property
    def states_ratio(self) -> bool:
        return "R" in self.model_fields_set

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """An R that was left out must not come back as a measured one."""
        return {key: value for key, value in dump(self).items() if key != "R" or self.states_ratio}


class RateTable(RateLaw):
    """Measured curves, joined by straight lines in log dK and log rate, whose outer segments are extended.

    One curve makes a law in dK alone. Between several, the log of the rate is linear in R; past the outer
    ones the nearest is used, and below the lowest, if that is at R <= 0, with the same Kmax.
    """

    kind: Literal["table"] = "table"
    curves: Annotated[tuple[Curve, ...], Field(min_length=1, max_length=MAX_CURVES)] | None = None
    file: File | None = None
    sheet: str | None = None
    columns: Columns | None = None
    units: TypedUnits | None = None

    @field_validator("curves")
    @classmethod
    def _in_order(cls, curves: tuple[Curve, ...] | None) -> tuple[Curve, ...] | None:
        if np.any(np.diff([curve.R for curve in curves or ()]) <= 0):
            raise ValueError("give each curve its own R, in rising order")
        return curves

    @cached_property
    def _read(self) -> RateFile | None:
        units = self.units and SYSTEMS[self.units]
        return read_rate_file(self.file, self.sheet, units, chosen=self.columns) if self.file else None

    @cached_property
    def points(self) -> tuple[Curve, ...]:
        """The curves in MPa sqrt(mm) and mm."""
        if (found := self._read) and not self.curves:
            return tuple(
                Curve(dK=tuple(k_range), rate=tuple(rate), **{"R": R} if found.has_ratio else {})
                for R, k_range, rate in found.curves
            )
        if self.file or self.sheet or self.columns or not self.curves or not self.units:
            raise ValueError("give either curves and their units, or a file")
        length, k_unit = scales(self.units)
        return tuple(
            curve.model_copy(
                update={"dK": tuple(k_unit * np.array(curve.dK)), "rate": tuple(length * np.array(curve.rate))}
            )
            for curve in self.curves
        )

    @model_validator(mode="after")
    def _readable(self) -> Self:
        first = self.points[0]
        if not self.uses_ratio and first.states_ratio and self.data_R not in (None, first.R):
            raise ValueError(f"remove data_R: the curve itself says that it was measured at R = {first.R:g}")
        return self

    @property
    def measured_ratio(self) -> float | None:
        first = self.points[0]
        return first.R if first.states_ratio and not self.uses_ratio else super().measured_ratio

    @property
    def ratio_span(self) -> tuple[float, float]:
        if self.uses_ratio and self.data_R is None:
            return self.points[0].R, self.points[-1].R
        return super().ratio_span

    @property
    def reading_warnings(self) -> list[str]:
        # With data_R, the user has said what R a lone curve has.
        settled = None if self.data_R is None else "rate-file-ratio"
        read = [note for note in (self._read.warnings if self._read else ()) if as_note(note).code != settled]
        return [*super().reading_warnings, *read]

    @property
    def data_span(self) -> Floats:
        return np.array([min(curve.dK[0] for curve in self.points), max(curve.dK[-1] for curve in self.points)])

    @property
    def basis(self) -> Basis:
        """A file says that its one curve is in dKeff by heading the range so."""
        headed = self.effective is None and self._read and self._read.effective and not self.uses_ratio
        return "effective" if headed else super().basis

    @property
    def uses_ratio(self) -> bool:
        return len(self.points) > 1

    @property
    def limits(self) -> tuple[float, float, float, float]:
        threshold, slope, lowest, highest = super().limits
        return threshold, slope, max(lowest, min(self.points[0].R, 0.0)) if self.uses_ratio else lowest, highest

    @property
    def source(self) -> str | None:
        if not self.file:
            return super().source
        ratios = f"R = {', '.join(f'{curve.R:g}' for curve in self.points)}" if self.uses_ratio else "one R"
        return assumed(
            "rate-table",
            "The rates are those of a file. The rate table {file} holds {ratios}, and dK from {span:.3g}.",
            file=self.file.name, ratios=ratios, span=intensity(*self.data_span),
        )  # fmt: skip

    def equation(self) -> Equation:
        lines = [(np.log(curve.dK), np.log(curve.rate) + np.log(self.multiplier)) for curve in self.points]
        knots = np.unique(np.concatenate([x for x, _ in lines]))[:-1]
        levels, slopes = [], []
        for x, y in lines:
            segment = np.searchsorted(x[1:-1], knots, side="right")
            slopes.append((np.diff(y) / np.diff(x))[segment])
            levels.append(y[segment] - slopes[-1] * x[segment])
        return _segments(knots[1:], [curve.R for curve in self.points], levels, slopes)

    def warnings(self, k_range: Floats) -> list[str]:
        return self._warnings(self.points, k_range)

    def all_warnings(self, k_range: Floats, ratio: Floats) -> list[str]:
        """Curves at a high R end early, which matters only to a life that reads them."""
        ratios, ratio = [curve.R for curve in self.points], self._after_cut_offs(ratio)
        first = max(bisect(ratios, ratio.min() + 1e-9) - 1, 0)
        used = self.points[first : max(bisect(ratios, ratio.max() - 1e-9), first) + 1]
        return self._warnings(used, k_range) + self.ratio_warnings(ratio)

    def _warnings(self, curves: tuple[Curve, ...], k_range: Floats) -> list[str]:
        span = np.array([max(curve.dK[0] for curve in curves), min(curve.dK[-1] for curve in curves)])
        outside = extrapolation("The rate table", span, k_range, threshold=self._has_threshold)
        return super().warnings(k_range) + outside

    def ratio_warnings(self, ratio: Floats) -> list[str]:
        low, high = self.points[0].R, self.points[-1].R
        if not self.uses_ratio or (low - 1e-9 <= ratio.min() and ratio.max() <= high + 1e-9):
            return super().ratio_warnings(ratio)
        text = Text("It spans {used}: the nearest curve stands in.", used=ratios_used((low, high), ratio))
        if low > 0 and ratio.max() <= high + 1e-9:  # at the same range, a higher R is faster
            return [
                caution("table-under-ratios", "The rate table has no curve at so low an R. {text}", text=text)
            ]
        return [unsafe("table-beyond-ratios", "The rate table does not reach this R. {text}", text=text)]


class NamedCurve(RateLaw):
    """A curve of the library, in power-law segments. Its outer segments are extrapolations."""

    kind: Literal["named"] = "named"
    name: str

    @field_validator("name")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in rate_curves():
            raise ValueError(f'no rate curve is named "{name}"; choose from: {"; ".join(rate_curves())}')
        return name

    @model_validator(mode="after")
    def _own_ratio(self) -> Self:
        if self.data_R is not None and self._ratio not in (None, self.data_R):
            raise ValueError(f"remove data_R: this curve was measured at R = {self._ratio:g}")
        return self

    @property
    def _ratio(self) -> float | None:
        stated = re.search(r"R=([\d.]+)", self.name)
        return float(stated[1]) if stated else None

    @property
    def measured_ratio(self) -> float | None:
        return super().measured_ratio if self._ratio is None else self._ratio

    @property
    def basis(self) -> Basis:
        """The library's names say what each curve is."""
        return "effective" if self.effective is None and "dKeff" in self.name else super().basis

    @property
    def measured_sibling(self) -> "NamedCurve | None":
        """The same alloy's curve in dK, which shows what opening stress a curve in dKeff assumes."""
        alloy = self.name.split()[0]
        names = [name for name in rate_curves() if name.startswith(f"{alloy} R=") and name != self.name]
        return NamedCurve(name=names[0], factor=self.factor) if names else None

    @property
    def source(self) -> str:
        return super().source or assumed(
            "named-rate-curve",
            'The rate curve "{name}" is from appendices C and D of {thesis}.',
            name=self.name, thesis=THESIS,
        )  # fmt: skip

    def equation(self) -> Equation:
        starts, coefficients, exponents = rate_curves()[self.name].T
        length, k_unit = scales("in, ksi")
        levels = np.log(self.multiplier * length * coefficients) - exponents * np.log(k_unit)
        return _segments(np.log(starts[1:] * k_unit), [0.0], [levels], [exponents])

    @property
    def span(self) -> Floats:
        """The first and the last knot."""
        return rate_curves()[self.name][[1, -1], 0] * scales("in, ksi")[1]

    @property
    def data_span(self) -> Floats:
        return self.span

    def warnings(self, k_range: Floats) -> list[str]:
        return extrapolation(f'The rate curve "{self.name}"', self.span, k_range, "knots", self._has_threshold)


def _segments(joints: Floats, ratios: list[float], levels: list[Floats], slopes: list[Floats]) -> Equation:
    """On each curve, log rate = level + slope log dK between the shared `joints` in log dK."""
    # A copy of the last curve gives every curve one above it to blend with.
    parts: list[ArrayLike] = [
        [len(joints), len(ratios)],
        joints,
        ratios,
        [ratios[-1] + 1],
        *levels,
        levels[-1],
        *slopes,
        slopes[-1],
    ]
    return Equation(_rate, np.concatenate(parts, dtype=float))


@kernel
def _rate(constants: Floats, k_range: float, ratio: float) -> float:
    width, curves = int(constants[0]) + 1, int(constants[1])
    ratios, levels = constants[1 + width :], constants[2 + width + curves :]
    slopes = levels[(curves + 1) * width :]
    x = np.log(k_range)
    curve = np.searchsorted(ratios[1:curves], ratio, side="right")
    below = curve * width + np.searchsorted(constants[2 : 1 + width], x, side="right")
    share = np.maximum((ratio - ratios[curve]) / (ratios[curve + 1] - ratios[curve]), 0.0)
    low, high = levels[below] + slopes[below] * x, levels[below + width] + slopes[below + width] * x
    return np.exp(low + share * (high - low))
