"""Finding, reading and changing case files, with one clear message for a fault."""

import re
import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from crackwake.cases.advice import unknown_key
from crackwake.cases.decks.reading import is_deck, read_deck
from crackwake.cases.inputs import named_files
from crackwake.cases.schema import Case
from crackwake.cases.spellings import as_spelled, in_typed_words, make_way, respell, with_spellings
from crackwake.errors import InputError
from crackwake.paths import FOLDER
from crackwake.released import names_from
from crackwake.shown_units import Display, current, mm, showing, system_named
from crackwake.tables.toml import read_toml
from crackwake.units import FROM_FILE

__getattr__ = names_from("tables.toml")

type CaseSource = Case | str | Path | Mapping[str, Any]

BUNDLED = Path(__file__).parent / "bundled"
_UNASSIGNABLE = (ValueError, IndexError, TypeError, AttributeError)
_NAME_WITH_EQUALS = re.compile(r"(\s*predict\.[^=.]+=[^{]*?\.[A-Za-z_]+\s*)(=)(.*)", re.DOTALL)
"""As in predict.R=0.1.max_cycles=1000."""
_PLAIN_MESSAGES = {
    "tuple_type": "give a list in square brackets; a table that may repeat is headed with two, as [[predict]]",
    "model_type": "give a table: its heading has single square brackets, or its keys stand in braces",
    "model_attributes_type": "give a table: its heading has single square brackets, or its keys stand in braces",
    "finite_number": "give a finite number",
    "string_type": "give text, in quotes",
    "union_tag_not_found": "add the key kind",
}


class CaseError(InputError):
    """Its message has one fault. `faults` has that of every key or table that is wrong in itself."""

    faults: Sequence[str] = ()


def bundled_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUNDLED.glob("*.toml"))}


def load_case(source: CaseSource, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case.

    Every length, stress and force is text with its unit, such as "25 MPa" or "0.25 in". A bare number is
    refused here, since it could be either; only `Case(...)` takes one, as mm, MPa or N.

    Parameters
    ----------
    source : str, Path, dict or Case
        A bundled case's name, the path of a case file or of a deck with one problem, or a dict with the tables
        of a case file. A dict may leave out `format` and `name`, and the files that it names are found from
        the working folder.
    overrides : dict, optional
        Values to replace, by dotted key: `{"fe.element_size": "0.1 mm"}`. An item of a list is chosen by its
        number from 0, or by its name.

    Returns
    -------
    Case
        Its values are in mm, MPa and N.

    Raises
    ------
    InputError
        If the case is not valid. The message names the key and the mend.
    """
    if isinstance(source, Case):
        return change_case(source, overrides) if overrides else source
    if isinstance(source, Mapping):
        data = {"format": 1, "name": "case"} | _copied(source)
        return _read(data, overrides or {}, str(data["name"]), Path())
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"a case cannot be read from a {type(source).__name__}; give a bundled name, a path, a dict or a Case"
        )
    path = Path(source)
    if not path.is_file():
        if str(source) not in bundled_cases():
            raise InputError(f"{source}: no such case file or bundled case; `crackwake list` names those")
        path = bundled_cases()[str(source)]
    if not is_deck(path):
        return case_in(path, read_toml(path, str(source)), overrides or {}, str(source))
    first, *more = read_deck(path)
    if more:
        raise InputError(f"{source}: holds {len(more) + 1} problems; `crackwake convert` writes a case for each")
    return case_in(path, first.data(), overrides or {}, str(source))


def case_in(path: Path, data: dict[str, Any], overrides: Mapping[str, Any], label: str) -> Case:
    """`validate_case` for the tables of a file, which the case remembers so that no output replaces it."""
    case = _read(data, overrides, label, path.parent)
    case.read_from.insert(0, path.resolve())
    case.origin.file = path.resolve()
    return case


def _read(data: dict[str, Any], overrides: Mapping[str, Any], label: str, folder: Path) -> Case:
    case = validate_case(_copied(data), overrides, label, folder)
    case.read_from.extend(named_files(data, folder))
    case.origin.tables, case.origin.changes = data, tuple(_copied(overrides).items())
    return case


def typed_tables(case: Case) -> dict[str, Any]:
    """A case's tables as they were typed, with any replaced keys. One built by `Case(...)` is in mm and MPa."""
    if case.origin.tables is not None:
        tables = _copied(case.origin.tables)
        # A change may name what the file left to a default, or spelt in another way.
        with suppress(*_UNASSIGNABLE):
            for key, value in case.origin.changes:
                _assign(tables, key, value, dict(case.origin.changes) if value is None else ())
            return tables
    return case.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def _copied(value: Any) -> Any:
    """Nested tables that are ours to change."""
    if isinstance(value, Mapping):
        return {key: _copied(item) for key, item in value.items()}
    return [_copied(item) for item in value] if isinstance(value, list | tuple) else value


def change_case(case: CaseSource, overrides: Mapping[str, Any], folder: Path = Path()) -> Case:
    """Make a checked copy of a case with some keys replaced.

    Parameters
    ----------
    case : Case, str, Path or dict
        The case, or anything that `load_case` reads. It is not changed.
    overrides : dict
        Values by dotted key, as a case file holds them: `{"loading.max": "25 MPa"}`, and not a bare 25.
    folder : Path, optional
        Where the files that `overrides` name are found; by default the working folder.

    Returns
    -------
    Case
        The copy, in mm, MPa and N.
    """
    case = load_case(case)
    data = as_spelled(case.model_dump(mode="json", exclude_none=True), case.spelled)
    for table, key in (dotted.split(".") for dotted in case.origin.unnamed):
        data[table].pop(key, None)
    changed = validate_case(data, overrides, case.name, Path(folder))
    changed.read_from.extend(case.read_from)
    changed.origin.tables, changed.origin.file = case.origin.tables, case.origin.file
    changed.origin.changes = (*case.origin.changes, *_copied(overrides).items())
    return changed


def parse_override(text: str) -> tuple[str, Any]:
    """Split KEY=VALUE. The value is TOML, or else taken as text, since a shell strips the quotes."""
    named = _NAME_WITH_EQUALS.fullmatch(text)
    key, equals, value = named.groups() if named else text.partition("=")
    if not equals:
        raise InputError(f'--set {text}: write KEY=VALUE, such as --set fe.element_size="{mm(0.1):.1g}"')
    try:
        return key.strip(), tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), value.strip()


def validate_case(data: dict[str, Any], overrides: Mapping[str, Any], label: str, folder: Path) -> Case:
    """A case from its tables. `label` opens any message, and the files that it names are in `folder`."""
    for key, value in overrides.items():
        try:
            _assign(data, key, value, overrides)
        except _UNASSIGNABLE as error:
            raise InputError(
                f"{label}: cannot set {key}; name a table's key, and a list's item by number from 0 or by name"
            ) from error
    try:
        data, spelled = respell(data)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    try:
        with showing(_display_asked(data)):
            case = Case.model_validate(data, context={FROM_FILE: True, FOLDER: folder})
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and is the better message of the two.
        # A later format explains every other fault.
        fault = min(
            error.errors(),
            key=lambda fault: (
                (fault["loc"], fault["type"]) != (("format",), "literal_error"),
                fault["type"] != "extra_forbidden",
            ),
        )
        refusal = CaseError(f"{label}: {in_typed_words(_describe(fault, data), spelled)}")
        own = (each for each in error.errors() if each["loc"])
        refusal.faults = [in_typed_words(_describe(each, data), spelled) for each in own]
        raise refusal from None
    case.spelled.update(spelled)
    return case


def _display_asked(data: dict[str, Any]) -> Display:
    """By the tables of a case that is not yet checked, whose [output] may be the fault."""
    try:
        return current().asking(system_named(data["output"]["units"]))
    except (InputError, KeyError, TypeError):
        return current()


def _assign(data: dict[str, Any], dotted: str, value: Any, together: Collection[str]) -> None:
    """Set a key, in place of its other spellings. Those that are set `together` with it stay, and conflict."""
    table: Any = data
    key, rest = _first_key(data, dotted)
    while rest is not None:
        table = table[key] if isinstance(key, int) else table.setdefault(key, {})
        key, rest = _first_key(table, rest)
    table[key] = _copied(value)
    make_way(data, table, key, [other.removeprefix(dotted.removesuffix(str(key))) for other in together])


def _first_key(table: Any, dotted: str) -> tuple[Any, str | None]:
    """The key or the number in this table that a dotted key starts with, and the rest. A name may hold dots."""
    first, dot, rest = dotted.partition(".")
    if not isinstance(table, list):
        return first, rest if dot else None
    if first.isdigit():
        return int(first), rest if dot else None
    names = [str(item.get("name")) for item in table]
    name = max((name for name in names if f"{dotted}.".startswith(f"{name}.")), key=len)
    return names.index(name), dotted[len(name) + 1 :] or None


def _describe(fault: Any, data: Any) -> str:
    path, tagged = [], None
    for index, part in enumerate(fault["loc"]):
        # Pydantic puts the kind of a table into the path, where it is no key, even if one is named alike.
        if isinstance(data, dict) and data is not tagged and part == data.get("kind"):
            tagged = data
        elif part in (data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()):
            path.append(str(part))
            data = data[part]
        elif fault["type"] == "missing" and index == len(fault["loc"]) - 1:
            path.append(str(part))
    key = ".".join(path)
    if fault["type"] == "extra_forbidden":
        return f"{key}: {_key_advice(Case, fault['loc'])}"
    if fault["type"] == "missing":
        return f"{key}: this key is missing; add it (`crackwake init` writes an example)"
    if key == "format":
        return "format: this version of crackwake reads format = 1; a later format needs a later crackwake"
    if fault["type"] == "union_tag_invalid":
        return f'{key}: no kind is named "{fault["ctx"]["tag"]}"; choose from {fault["ctx"]["expected_tags"]}'
    message = _PLAIN_MESSAGES.get(fault["type"]) or fault["msg"].removeprefix("Value error, ")
    return f"{key}: {message}" if key else message


def _key_advice(root: type[BaseModel], place: Sequence[str | int]) -> str:
    """The mend for the unknown key at this place of a validation error, from the keys of its own table."""
    models = [root]
    siblings: list[type[BaseModel]] = []
    for part in place[:-1]:
        fields = [model.model_fields[part] for model in models if part in model.model_fields]
        if not siblings and (tagged := [model for model in models if part in _kinds(model)]):
            models, siblings = tagged, models
        elif fields:
            models, siblings = [inner for field in fields for inner in _models(field.annotation)], []
    typed = str(place[-1])
    elsewhere: dict[str, str] = {}
    # Of several tables with one key, the last stands: the least nested, within the same top table if any.
    for home, model in sorted(_tables(root), key=lambda item: (item[0].startswith(str(place[0])), -len(item[0]))):
        elsewhere |= dict.fromkeys(model.model_fields, f"in {home}" if home else "at the top of the file")
    if kinds := [f'"{_kinds(model)[0]}"' for model in siblings if typed in model.model_fields]:
        elsewhere[typed] = f"to kind = {' or '.join(kinds)}"
    own = [key for model in models for key in model.model_fields]
    return unknown_key(typed, with_spellings(str(place[0]), own), elsewhere)


def _kinds(model: type[BaseModel]) -> tuple[Any, ...]:
    return get_args(model.model_fields["kind"].annotation) if "kind" in model.model_fields else ()


def _models(annotation: Any) -> list[type[BaseModel]]:
    """The tables that a key of this type may hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for inner in get_args(getattr(annotation, "__value__", annotation)) for model in _models(inner)]


def _tables(model: type[BaseModel], home: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """A model and those within it, each with its dotted key."""
    yield home, model
    for key, field in model.model_fields.items():
        for inner in _models(field.annotation):
            yield from _tables(inner, f"{home}.{key}" if home else key)
