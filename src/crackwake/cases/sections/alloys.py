"""Library files of alloys: the bundled one, and a user's own in the same format."""

from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError

from crackwake import materials
from crackwake.cases.advice import unknown_key
from crackwake.cases.sections.stress_strain import StressStrain
from crackwake.errors import InputError
from crackwake.files import change_stamp
from crackwake.growth.laws import LAWS, Hyperbolic, RateLaw
from crackwake.materials.toughness import ThicknessSpan, Toughness, thickness_text
from crackwake.shown_units import Text, intensity, joined
from crackwake.tables.toml import read_toml
from crackwake.units import FROM_FILE, Parameters

BUNDLED = Path(materials.__file__).with_name("alloys.toml")
_KINDS: dict[str, type[RateLaw]] = {
    law.model_fields["kind"].default: law for law in LAWS if law is not Hyperbolic
}
_ONE_FILE = "a library holds its own numbers, so that one checksum covers them"
_Text = Annotated[str, Field(min_length=1)]


class _File(Parameters):
    format: Literal[1]
    sources: dict[str, _Text] = Field(default_factory=dict)
    alloy: Annotated[list[dict[str, Any]], Field(min_length=1)]


class _Entry(Parameters):
    name: _Text
    metal: _Text
    curve: dict[str, Any] | None = None
    toughness: dict[str, Any] | None = None
    rates: dict[str, dict[str, Any]] = Field(default_factory=dict)


class _Cited(Parameters):
    source: _Text


class _Tested(_Cited):
    thickness: ThicknessSpan | None = None


@dataclass(frozen=True)
class RateData:
    """A law's `keys` as the library gives them, and the `law` that they make, with any Kc at its least."""

    keys: dict[str, Any]
    law: RateLaw
    source: str
    thickness: tuple[float, float] | None

    def describe(self) -> str:
        """What the data are, over what range, and whence."""
        (low, high), span = self.law.ratio_span, self.law.data_span
        k_range = "ΔKeff" if self.law.basis == "effective" else "ΔK"
        ranges = {
            k_range: span is not None and Text("{span:.3g}", span=intensity(*span)),
            "R": high <= 1 and " to ".join(dict.fromkeys((f"{low:g}", f"{high:g}"))),
            "thickness": self.thickness and thickness_text(self.thickness),
        }
        kind = f'a law of kind "{dict(self.law)["kind"]}", '
        kind += "in ΔKeff" if self.law.basis == "effective" else "measured against ΔK"
        text = joined([kind, *(joined([name, known]) for name, known in ranges.items() if known)], "; ")
        unknown = [name for name, known in ranges.items() if not known]
        listed = " and ".join(filter(None, (", ".join(unknown[:-1]), *unknown[-1:])))
        blind = (
            listed and f"The range of the tests in {listed} is UNKNOWN, so no warning can say that a life left it"
        )
        return joined([text, blind, f"Source: {self.source}."], ". ")


@dataclass(frozen=True)
class LibraryAlloy:
    """An alloy as a library gives it. Any part may be missing; the first of its `rates` is the default."""

    name: str
    metal: str
    file: Path
    curve: StressStrain | None
    curve_source: str
    toughness: Toughness | None
    rates: dict[str, RateData]

    @property
    def label(self) -> str:
        return f'"{self.name}"' + ("" if self.file == BUNDLED else f" in {self.file.name}")

    def describe(self) -> dict[str, str]:
        """Each part with its source and range."""
        curve = self.curve and joined([self.curve.describe(), f"Source: {self.curve_source}."], ". ")
        return {
            "curve": curve or "none.",
            "toughness": self.toughness.describe() if self.toughness else "none.",
            **{f'rate data "{name}"': data.describe() for name, data in self.rates.items()},
        }


def read_library(path: Path = BUNDLED) -> dict[str, LibraryAlloy]:
    """The alloys of a library file, by name.

    Raises
    ------
    InputError
        At the first fault in the file, with its alloy and key.
    """
    try:
        stamp = change_stamp(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from error
    return _read(path, stamp)


def find_alloy(name: str, library: Path | None = None) -> LibraryAlloy:
    """From a user's library, or else from the bundled one. Letter case and spaces do not matter."""
    alloys = [*(read_library(library).values() if library else ()), *read_library().values()]
    if found := next((alloy for alloy in alloys if _plain(alloy.name) == _plain(name)), None):
        return found
    names = list(dict.fromkeys(alloy.name for alloy in alloys))
    near = [one for one in names if _plain(name) in _plain(one)] or get_close_matches(name, names)
    question = "did you mean " + " or ".join(f'"{one}"' for one in near[:4]) + "? " if near else ""
    option = f" --library {library.name}" if library else ""
    raise InputError(f'no alloy is named "{name}"; {question}`crackwake list alloys{option}` lists them')


def with_toughness(keys: dict[str, Any], toughness: float | None) -> dict[str, Any]:
    """A NASGRO law that has no toughness of its own takes this one (MPa sqrt(mm)) as its Kc."""
    if keys.get("kind") != "nasgro" or not toughness or {"Kc", "KIc", "material"} & keys.keys():
        return keys
    try:
        unit = _KINDS["nasgro"].model_validate(keys | {"Kc": 1.0}).toughness
    except ValidationError:
        unit = 1.0  # the fault is reported where the law itself is read
    return keys | {"Kc": float(f"{toughness / unit:.6g}")}


def _plain(name: str) -> str:
    return "".join(name.split()).casefold()


@lru_cache(maxsize=8)
def _read(path: Path, _stamp: object) -> dict[str, LibraryAlloy]:
    data = read_toml(path, str(path))
    if data.get("format") != 1:
        raise InputError(
            f"{path}: format: this version of crackwake reads a library that starts with format = 1; a later "
            "format needs a later crackwake"
        )
    whole, alloys = _valid(_File, data, f"{path}: "), dict[str, LibraryAlloy]()
    for number, table in enumerate(whole.alloy, 1):
        place = f'{path}: alloy "{table["name"]}": ' if "name" in table else f"{path}: alloy number {number}: "
        entry = _valid(_Entry, table, place)
        if _plain(entry.name) in map(_plain, alloys):
            raise InputError(f"{place}an earlier alloy has this name; rename one")
        alloys[entry.name] = _alloy(entry, whole.sources, path, place)
    return alloys


def _alloy(entry: _Entry, sources: dict[str, str], path: Path, place: str) -> LibraryAlloy:
    def cited(table: dict[str, Any]) -> dict[str, Any]:
        source = table.get("source")
        return table | {"source": sources.get(source, source).rstrip(". ")} if isinstance(source, str) else table

    curve, source, toughness = None, "", None
    if entry.curve is not None:
        about, keys = _split(_Cited, cited(entry.curve), f"{place}curve.")
        if "curve_file" in keys:
            raise InputError(f"{place}curve.curve_file: {_ONE_FILE}; give the points as curve")
        curve, source = _valid(StressStrain, keys, f"{place}curve.", ["source"]), about.source
        try:
            if not curve.strength():
                raise ValueError("add yield_stress, or youngs_modulus and curve")
        except ValueError as error:
            raise InputError(f"{place}curve: {error}") from None
    if entry.toughness is not None:
        toughness = _valid(Toughness, cited(entry.toughness), f"{place}toughness.")
    rates = {
        name: _rate_data(cited(table), toughness, f"{place}rates.{name}.") for name, table in entry.rates.items()
    }
    return LibraryAlloy(entry.name, entry.metal, path, curve, source, toughness, rates)


def _rate_data(table: dict[str, Any], toughness: Toughness | None, place: str) -> RateData:
    about, keys = _split(_Tested, table, place)
    if not isinstance(kind := keys.get("kind"), str) or kind not in _KINDS:
        raise InputError(f"{place}kind: choose from {', '.join(_KINDS)}")
    if "file" in keys:
        raise InputError(f"{place}file: {_ONE_FILE}; give the points as curves")
    law = _valid(
        _KINDS[kind], with_toughness(keys, toughness.at(None) if toughness else None), place, _Tested.model_fields
    )
    if law.basis == "unstated":
        raise InputError(
            f"{place[:-1]}: say what these data are: add data_R, the stress ratio of the tests, or for a law in "
            "dKeff, effective = true"
        )
    return RateData(keys, law, about.source, about.thickness)


def _split[M: BaseModel](model: type[M], table: dict[str, Any], place: str) -> tuple[M, dict[str, Any]]:
    """The keys that describe a table, and the rest."""
    own = {key: value for key, value in table.items() if key in model.model_fields}
    return _valid(model, own, place), {key: value for key, value in table.items() if key not in own}


def _valid[M: BaseModel](model: type[M], table: dict[str, Any], place: str, others: Collection[str] = ()) -> M:
    """`place` opens any message, and `others` are further keys that the table may hold."""
    try:
        return model.model_validate(table, context={FROM_FILE: True})
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and is the better message of the two.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    message = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "extra_forbidden":
        nested = len(fault["loc"]) > 1
        message = "unknown key" if nested else unknown_key(str(fault["loc"][0]), [*model.model_fields, *others])
    elif fault["type"] == "missing":
        message = "this key is missing; add it"
    elif fault["loc"] == ("alloy",):
        message = "head each alloy with [[alloy]], in two pairs of brackets"
    key = ".".join(str(part) for part in fault["loc"] if "[" not in str(part))
    raise InputError(f"{place}{key}: {message}" if key else f"{place.rstrip('.: ')}: {message}")
