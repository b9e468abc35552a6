"""Quantities as people type them, converted once to mm, N and MPa."""

import math
import re
import unicodedata
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from crackwake.errors import InputError
from crackwake.shown_units import current

FROM_FILE = "from_file"
"""Validation context key. When true a bare number is refused; from Python it means mm, N or MPa."""

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_FRACTION = re.compile(r"\s*([-+]?)(?:(\d{1,9})(?:\s+|-))?(\d{1,9})[/⁄](\d{1,9})(?![\d.])\s*(.*?)\s*", re.DOTALL)
_VULGAR = re.compile(r"^(\s*[-+]?)(?:(\d+)[\s-]*)?([¼-¾⅐-⅞])")
_WRITTEN = r"^\s*[-+−]?((\d+[ -]+)?\d+[/⁄]\d+|\d*[ -]*[¼-¾⅐-⅞]|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)\s*[^\s\d.,/eE+-]"
_TERM = re.compile(r"[ *]*(/?)[ *]*(\(?)([a-zμ%]+)\^?(-?\d\.5|-?\.5|-?\d)?(\)?)")
_POUND = 4.4482216152605
_KSI = 1000 * _POUND / 25.4**2
# Each word's size in mm and N, by its powers of length and force. Pint, which is slow to start, knows the rest.
_USUAL = {
    (1, 0): {"mm": 1.0, "cm": 10.0, "m": 1e3, "um": 1e-3, "μm": 1e-3, "nm": 1e-6, "in": 25.4, "inch": 25.4,
             "inches": 25.4, "ft": 304.8, "mil": 0.0254, "mils": 0.0254, "micron": 1e-3, "microns": 1e-3},
    (0, 1): {"n": 1.0, "kn": 1e3, "mn": 1e6, "dan": 10.0, "kgf": 9.80665, "lbf": _POUND, "lb": _POUND,
             "lbs": _POUND, "kip": 1e3 * _POUND, "kips": 1e3 * _POUND},
    (-2, 1): {"mpa": 1.0, "gpa": 1e3, "kpa": 1e-3, "pa": 1e-6, "psi": _KSI / 1e3, "ksi": _KSI, "msi": 1e3 * _KSI},
    (0, 0): {"cycle": 1.0, "cycles": 1.0, "cyc": 1.0, "kcycles": 1e3, "kilocycles": 1e3, "%": 0.01,
             "percent": 0.01, "pct": 0.01, "microstrain": 1e-6},
}  # fmt: skip
_WORDS = {word: (size, *powers) for powers, sizes in _USUAL.items() for word, size in sizes.items()}
_NO_UNIT = ("", "-", "--", "1", "#", "count", "counts", "none", "fraction")
_SPELLINGS = (
    (r'^(?:"|”|′′)$', "in"),
    (r"^[μu][εe]$", "microstrain"),
    ("[\N{MINUS SIGN}\N{EN DASH}]", "-"),
    (r"\*\*", "^"),
    (r"[_·⋅×]|\.(?!\d)|-(?=[a-z√])", " "),
    (r"\bper\b", "/"),
    (r"(?:√|sqrt|root)\s*(?:\(\s*([a-z]+)\s*\)|([a-z]+))", r" \1\2^0.5"),
    ("1[/⁄]2", "0.5"),
    ("3[/⁄]2", "1.5"),
    (r"\s*\^\s*(?:[({]([-\d.]+)[)}])?", r"^\1"),
)


@cache
def factor(unit: str, target: str) -> float:
    """The number that converts values in `unit` to values in `target`. An empty unit is a plain number."""
    try:
        powers = _powers(unit)
        for word, power in _powers(target).items():
            powers[word] = powers.get(word, 0.0) - power
        size, length, force = 1.0, 0.0, 0.0
        for word in sorted(powers.keys() & _WORDS):
            power, (one, lengths, forces) = powers.pop(word), _WORDS[word]
            size, length, force = size * one**power, length + lengths * power, force + forces * power
        if powers or length or force:
            size *= _by_pint(powers, length, force)
    except Exception as error:  # Pint raises many kinds
        raise InputError(f'"{unit}" is not a unit that converts to {target or "a plain number"}') from error
    return size


def converts(unit: str, target: str) -> bool:
    try:
        return bool(factor(unit, target))
    except InputError:
        return False


def is_unit(text: str) -> bool:
    """Whether this is made of the usual units alone, and so is no ordinary word."""
    try:
        return bool(text) and _powers(text).keys() <= _WORDS.keys()
    except ValueError:
        return False


def _powers(unit: str) -> dict[str, float]:
    """The power of each word. Letter case is ignored, so MN and mN are both meganewtons."""
    text = unicodedata.normalize("NFKC", unit).lower().strip()
    if text.replace("\N{EN DASH}", "-") in _NO_UNIT:
        return {}
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    if _TERM.sub("", text).strip() or not text.strip() or text.count("(") != text.count(")"):
        raise ValueError(unit)
    powers: dict[str, float] = {}
    group = 1
    for divides, opens, word, power, closes in _TERM.findall(text):
        sign = group * (-1 if divides else 1)
        powers[word] = powers.get(word, 0.0) + sign * float(power or 1)
        group = 1 if closes else sign if opens else group
    return powers


def _by_pint(powers: dict[str, float], length: float, force: float) -> float:
    """The plain number that these words make with these powers of mm and N."""
    if not powers:
        raise ValueError("the dimensions differ")
    product = _registry().Quantity(1.0, "mm") ** length * _registry().Quantity(1.0, "N") ** force
    for word, power in powers.items():
        product *= _registry().Quantity(1.0, word) ** power
    return float(product.to("").magnitude)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def split_quantity(text: str) -> tuple[float, str] | None:
    """The number that starts the text, and what follows it. It may be a fraction: 1/16, 1 1/2, 1-1/2 or 1½."""
    text = _VULGAR.sub(
        lambda found: f"{found[1]}{found[2] or 0} {unicodedata.normalize('NFKC', found[3])}",
        text.replace("\N{MINUS SIGN}", "-"),
    )
    if fraction := _FRACTION.fullmatch(text):
        sign, whole, top, bottom, unit = fraction.groups()
        # "1 3/2" is more likely a slip than two and a half.
        if not int(bottom) or (whole and int(top) >= int(bottom)):
            return None
        return float(f"{sign}1") * (int(whole or 0) + int(top) / int(bottom)), unit
    match = _QUANTITY.fullmatch(text)
    return (float(match[1]), match[2]) if match and math.isfinite(float(match[1])) else None


def parse_quantity(text: str, target: str) -> float:
    parts = split_quantity(text)
    if not parts or not re.match(r'[^\W\d_]|["”′%]', parts[1]):
        raise InputError(f'"{text}" needs a plain number and a unit, such as "2.5 {shown_unit(target)}"')
    return parts[0] * factor(parts[1], target)


def shown_unit(unit: str) -> str:
    """For advice on what to type. A unit that has no twin in inches, such as %, stays as it is."""
    with suppress(KeyError):
        return current().unit(unit)
    return unit


def _in_unit(target: str, largest: float) -> tuple[BeforeValidator, PlainSerializer, WithJsonSchema]:
    def convert(value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, str):
            if abs(size := parse_quantity(value, target)) > largest:
                raise InputError(f'"{value}" is beyond any real part; check the number and its unit')
            return size
        if value is not None and info.context and info.context.get(FROM_FILE):
            example = f"{value} {shown_unit(target)}"
            raise InputError(f'{value} has no unit: write it in quotes with one, such as "{example}"')
        return value

    return (
        BeforeValidator(convert),
        PlainSerializer(lambda value: f"{value!r} {target}", when_used="json"),
        WithJsonSchema(
            {"type": "string", "pattern": _WRITTEN, "description": f'With its unit, as "2.5 {target}"'}
        ),
    )


Length = Annotated[float, *_in_unit("mm", 1e7)]
Stress = Annotated[float, *_in_unit("MPa", 1e8)]
Force = Annotated[float, *_in_unit("N", 1e12)]
StressIntensity = Annotated[float, *_in_unit("MPa*mm^0.5", 1e9)]


class Parameters(BaseModel):
    """Base of everything that a case file can describe: immutable, finite, and with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @cached_property
    def read_from(self) -> list[Path]:
        """The file that this came from and those that it names, which its reader adds. They are not its value."""
        return []

    @cached_property
    def spelled(self) -> dict[Any, tuple[str, Any]]:
        """The keys that were typed in another spelling, which the reader adds; see cases/spellings.py."""
        return {}

    @property
    def reading_warnings(self) -> list[str]:
        """What was taken for what in this table's own data files."""
        return []

    @model_validator(mode="before")
    @classmethod
    def _no_flag_as_number(cls, data: Any) -> Any:
        """Pydantic would take true for 1."""
        for key, value in data.items() if isinstance(data, dict) else ():
            field = cls.model_fields.get(key) if isinstance(value, bool) else None
            if field and not any(kind in (bool, Any) for kind in (field.annotation, *get_args(field.annotation))):
                raise ValueError(f"{key} cannot be true or false; give its value")
        return data
