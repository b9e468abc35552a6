"""The units in which a reader sees quantities. Each is converted where it is formatted or plotted.

f"to a crack of {mm(a):.4g}"                          text that is shown or raised at once
Text("to a crack of {a:.4g}", a=mm(a))                text that is kept, and shown later in any units
heading("crack length", "mm"), number(a, "mm")        a column and its cell
heading("crack length", "mm"), scaled(lengths, "mm")  an axis and its data
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, Self

from crackwake.errors import InputError
from crackwake.released import names_from

__getattr__ = names_from(Verbatim="shown_units.Text")

type System = Literal["mm, MPa", "in, ksi"]

_INCH, _POUND = 25.4, 4.4482216152605
_KSI = 1000 * _POUND / _INCH**2
_IN_INCHES = {
    "mm": ("in", 1 / _INCH),
    "mm²": ("in²", 1 / _INCH**2),
    "µm": ("mil", 1 / _INCH),
    "mm/cycle": ("in/cycle", 1 / _INCH),
    "mm/flight": ("in/flight", 1 / _INCH),
    "m/cycle": ("in/cycle", 1000 / _INCH),
    "MPa": ("ksi", 1 / _KSI),
    "GPa": ("ksi", 1000 / _KSI),
    **dict.fromkeys(("MPa√m", "MPa*m^0.5"), ("ksi√in", (1000 / _INCH) ** 0.5 / _KSI)),
    **dict.fromkeys(("MPa√mm", "MPa*mm^0.5"), ("ksi√in", _INCH**-0.5 / _KSI)),
    "N": ("lbf", 1 / _POUND),
    "kN": ("kip", 1 / _POUND),
}
_SUFFIXES = {
    "_mm": ("_in", "mm"),
    "_mm_per_cycle": ("_in_per_cycle", "mm/cycle"),
    "_mpa": ("_ksi", "MPa"),
    "_mpa_sqrt_m": ("_ksi_sqrt_in", "MPa√m"),
    **{f" ({ours})": (f" ({theirs})", ours) for ours, (theirs, _) in _IN_INCHES.items()},
}
_SYSTEMS: dict[System, str] = {
    "mm, MPa": "mm mpa si metric",
    "in, ksi": "in inch inches ksi us imperial english",
}


def system_named(typed: Any) -> System:
    """The system that text such as "in, ksi", "inches" or "SI" means."""
    words = set(re.findall(r"[^\s,;/-]+", typed.casefold())) if isinstance(typed, str) else set()
    for system, spellings in _SYSTEMS.items():
        if words and words <= set(spellings.split()):
            return system
    raise InputError(f'"{typed}" is not a choice of units for output; give "in, ksi" or "mm, MPa"')


@dataclass(frozen=True)
class Display:
    """A choice of units. With `insists`, a case's own choice does not count. Nothing reads `kept` any more."""

    units: System = "mm, MPa"
    kept: frozenset[str] = frozenset()
    insists: bool = False

    @property
    def converts(self) -> bool:
        return self.units != "mm, MPa"

    def asking(self, units: System | None) -> Self:
        """With the units that a case asks for, if it asks."""
        return self if self.insists or not units else replace(self, units=units)

    def unit(self, unit: str) -> str:
        """What is shown in place of one of our units, such as "mm" or "MPa√m"."""
        return _IN_INCHES[unit][0] if self.converts and unit else unit

    def factor(self, unit: str) -> float:
        """What a value in one of our units is multiplied by."""
        return _IN_INCHES[unit][1] if self.converts and unit else 1.0

    def text(self, text: object) -> str:
        """A `Text` or a `Quantity` in these units. Plain text stays as it is."""
        token = _CURRENT.set(self)
        try:
            return format(text)
        finally:
            _CURRENT.reset(token)

    def twin(self, column: str) -> tuple[str, float] | None:
        """The name and the factor of the column that joins one such as a_mm in a data file, if any does."""
        for ours, (theirs, unit) in _SUFFIXES.items() if self.converts else ():
            if column.endswith(ours):
                return column.removesuffix(ours) + theirs, self.factor(unit)
        return None


_OUR_OWN = Display()
_CURRENT = ContextVar("display", default=_OUR_OWN)


def current() -> Display:
    """The display of the command or the call that is under way."""
    return _CURRENT.get()


def adopt(display: Display) -> None:
    """Change the display for the rest of the enclosing `showing`."""
    _CURRENT.set(display)


@contextmanager
def showing(display: Display) -> Iterator[Display]:
    """Within this, pages, CSV files, the terminal and errors follow a display."""
    token = _CURRENT.set(display)
    try:
        yield display
    finally:
        _CURRENT.reset(token)


def heading(name: str, unit: str) -> str:
    """Of a column or an axis whose values are in one of our units."""
    return f"{name} ({current().unit(unit)})"


def scaled(values: Any, unit: str) -> Any:
    """A number or an array in one of our units, as it is plotted."""
    return values * current().factor(unit)


def number(value: float, unit: str, spec: str = ".4g") -> str:
    """A value in one of our units, as a cell shows it. Converted, it keeps its figures, and three at least."""
    if (factor := current().factor(unit)) == 1:
        return format(value, spec)
    figures = 6
    if spec.endswith("f"):
        figures = sum(map(str.isdigit, format(value, spec).lstrip("+-0.")))
    elif "." in spec:
        figures = int(spec.partition(".")[2][:-1]) + spec.endswith("e")
    return f"{float(f'{value * factor:.{max(figures, 3)}g}'):z{',' * (',' in spec)}.12g}"


@dataclass(frozen=True)
class Quantity:
    """A value in one of our units, or the range from it to `high`. It is formatted in the reader's units."""

    value: Any
    unit: str
    high: Any = None
    joint: str = " to "

    @property
    def ends(self) -> list[Any]:
        return [self.value] if self.high is None else [self.value, self.high]

    def __format__(self, spec: str) -> str:
        ends = dict.fromkeys(number(end, self.unit, spec or "g") for end in self.ends)
        return f"{self.joint.join(ends)} {current().unit(self.unit)}".rstrip()


def mm(value: float, high: float | None = None) -> Quantity:
    return Quantity(value, "mm", high)


def mpa(value: float, high: float | None = None) -> Quantity:
    return Quantity(value, "MPa", high)


def intensity(value: float, high: float | None = None) -> Quantity:
    """A stress intensity in MPa√mm, as the package holds it. It is shown in MPa√m."""
    return Quantity(value / 1000**0.5, "MPa√m", None if high is None else high / 1000**0.5)


class Text(str):
    """Text that keeps its quantities. As a `str` it is in mm and MPa; formatted, it is in the reader's units.

    A value may be a `Quantity`, a number, plain text or another `Text`. With none, braces are just braces.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        token = _CURRENT.set(_OUR_OWN)
        try:
            text = super().__new__(cls, template.format_map(values) if values else template)
        finally:
            _CURRENT.reset(token)
        text.template, text.values = template, values
        return text

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Text, self.template, **self.values), ()

    def __format__(self, spec: str) -> str:
        return format(self.template.format_map(self.values) if self.values else str(self), spec)


def joined(parts: Any, separator: str = " ") -> Text:
    """As `str.join`, but the parts keep their quantities. Empty ones are left out."""
    values = {f"part{place}": part for place, part in enumerate(filter(None, parts))}
    return Text(separator.join(f"{{{name}}}" for name in values), **values)
