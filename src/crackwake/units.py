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
_TERM = re.compile(r"[ *]*(/?)[ *]*(\(?)([a-zμå%]+)\^?(-?\d\.5|-?\.5|-?\d)?(\)?)")
_POUND = 4.4482216152605
_KSI = 1000 * _POUND / 25.4**2
# The words of the field and their sizes in mm, N and cycles, by their powers of those three.
_SIZES: dict[tuple[int, int, int], dict[str, float]] = {
    (1, 0, 0): {
        "mm millimetre millimeter": 1, "cm centimetre centimeter": 10, "m metre meter": 1e3, "km": 1e6,
        "um μm micron micrometre micrometer": 1e-3, "nm nanometre nanometer": 1e-6, "å angstrom": 1e-7,
        "in inch inches": 25.4, "mil thou": 0.0254, "uin μin microinch microinches": 25.4e-6,
        "ft foot feet": 304.8, "yd yard": 914.4,
    },
    (0, 1, 0): {
        "n newton": 1, "dan decanewton": 10, "kn kilonewton": 1e3, "mn meganewton": 1e6, "kgf": 9.80665,
        "tf": 9806.65, "lbf lb lbs pound": _POUND, "kip klbf klb": 1e3 * _POUND,
    },
    (-2, 1, 0): {
        "pa pascal": 1e-6, "kpa kilopascal": 1e-3, "mpa megapascal": 1, "gpa gigapascal": 1e3, "bar": 0.1,
        "hbar": 10, "kbar": 100, "psi": _KSI / 1e3, "ksi kpsi": _KSI, "msi mpsi": 1e3 * _KSI,
    },
    (0, 0, 1): {"cycle cyc": 1, "kcycle kcyc kilocycle": 1e3, "mcycle mcyc megacycle": 1e6},
    (0, 0, 0): {"% percent pct": 0.01, "millistrain": 1e-3, "microstrain ustrain μstrain ppm": 1e-6},
}  # fmt: skip
_WORDS = {
    word + plural: (float(size), powers)
    for powers, sizes in _SIZES.items()
    for words, size in sizes.items()
    for word in words.split()
    for plural in ("", "s")[: 1 + (len(word) > 2)]
}
_OTHER_CASE = re.compile(r"(?<![A-Za-z])(mPa|mN|Mm|Nm|NM)(?![a-zA-Z])")
"""Letter case is free but for these, which are other units than MPa, MN, mm and nm."""
_ACCEPTED = {
    (1, 0, 0): "mm, cm, m, µm, in, mil or ft",
    (0, 1, 0): "N, daN, kN, MN, kgf, lbf or kip",
    (-2, 1, 0): "MPa, GPa, kPa, Pa, N/mm2, psi, ksi or Msi",
    (-1.5, 1, 0): "MPa√m, MPa√mm, N/mm^1.5, MN/m^1.5, ksi√in or psi√in",
    (1, 0, -1): "m/cycle, mm/cycle, µm/cycle, nm/cycle, mm/kcycle or in/cycle",
    (0, 0, 1): "cycles, kcycles or Mcycles",
    (0, 0, 0): "%, mm/mm, in/in, microstrain, or none",
}
_NO_UNIT = ("", "-", "--", "1", "#", "count", "counts", "none", "fraction")
_SPELLINGS = (
    (r'^(?:"|”|′′)$', "in"),
    (r"^[μu][εe]$", "microstrain"),
    ("[\N{MINUS SIGN}\N{EN DASH}]", "-"),
    (r"\*\*", "^"),
    (r"[_·⋅×]|\.(?!\d)|-(?=[a-z√])", " "),
    (r"\bper\b", "/"),
    (r"/ *cy?\b", "/cycle"),
    (r"\b(mpa|ksi|psi|[km]?n)(mm|m|in)(?=\^|-?\d)", r"\1 \2"),
    (r"(?:√|sqrt|root)\s*(?:\(\s*([a-z]+)\s*\)|([a-z]+))", r" \1\2^0.5"),
    ("1[/⁄]2", "0.5"),
    ("3[/⁄]2", "1.5"),
    (r"\s*\^\s*(?:[({]([-\d.]+)[)}])?", r"^\1"),
)


@cache
def factor(unit: str, target: str) -> float:
    """The number that converts values in `unit` to values in `target`. A cycle is a plain number here."""
    (size, powers), (wanted, others) = _meaning(unit, target), _meaning(target, target)
    if powers[:2] != others[:2]:
        raise _refusal(unit, target)
    return size / wanted


@cache
def checked_factor(unit: str, target: str) -> float:
    """`factor` for input, whose unit must be of the target's kind: no rate for a length, and no % for a count."""
    given, wanted = _meaning(unit, target)[1], _meaning(target, target)[1]
    # "Per cycle" goes without saying in a rate, and "cycles" in a count.
    implied = not given[2] and (wanted[0] or not _powers(unit))
    if given[2] != wanted[2] and not implied:
        raise _refusal(unit, target)
    return factor(unit, target)


def converts(unit: str, target: str) -> bool:
    try:
        return bool(checked_factor(unit, target))
    except InputError:
        return False


def is_plain(unit: str) -> bool:
    """Whether this says that there is no unit, as "-" does."""
    return unicodedata.normalize("NFKC", unit).lower().strip().replace("\N{EN DASH}", "-") in _NO_UNIT


def is_unit(text: str) -> bool:
    """Whether this is made of the field's units alone, and so is no ordinary word. A bar is a specimen too."""
    try:
        return bool(text) and _powers(text).keys() <= _WORDS.keys() - {"bar", "bars"}
    except ValueError:
        return False


def _meaning(unit: str, target: str) -> tuple[float, tuple[float, ...]]:
    """A unit's size, and its powers of length, force and cycles."""
    try:
        words = [(*_WORDS[word], power) for word, power in _powers(unit).items()]
    except (KeyError, ValueError):
        raise _refusal(unit, target) from None
    # Mm is a megametre, but with a power, Nm is a newton and a metre.
    if (other := _OTHER_CASE.search(unit)) and (other[0][0] != "N" or "nm" in _powers(unit)):
        raise _refusal(unit, target, f", since letter case makes {other[0]} another unit")
    if any(not any(powers) and (len(words) > 1 or power != 1) for _, powers, power in words):
        raise _refusal(unit, target)  # a percentage stands alone
    total = tuple(sum(powers[axis] * power for _, powers, power in words) for axis in range(3))
    return math.prod(size**power for size, _, power in words), total


def _refusal(unit: str, target: str, reason: str = "") -> InputError:
    accepted = unit != target and _ACCEPTED.get(_meaning(target, target)[1])  # type: ignore[arg-type]
    mend = f"; the accepted ones include {accepted}" if accepted else ""
    return InputError(f'"{unit}" is not a unit that converts to {target or "a plain number"}{reason}{mend}')


def _powers(unit: str) -> dict[str, float]:
    """The power of each word, in lower case."""
    if is_plain(unit):
        return {}
    text = unicodedata.normalize("NFKC", unit).lower().strip()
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
    return parts[0] * checked_factor(parts[1], target)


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
