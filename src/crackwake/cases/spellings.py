"""Other ways of writing a case's keys, as drawings and test reports give them.

They are rewritten to the stored keys before a case is checked, so the rest of the package knows only those.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from crackwake.errors import InputError
from crackwake.growth.k_solutions.flaws import FLAWS
from crackwake.parts import PARTS, Specimen
from crackwake.units import parse_quantity, split_quantity

type Table = dict[str, Any]
type Place = tuple[str, int | None]
type Spelled = Mapping[tuple[Place, str], tuple[str, Any]]
"""The key and the value that were typed, by the place of their table and the key that is stored."""

US_KINDS = {"center-crack": "centre-crack", "generalized-willenborg": "generalised-willenborg"}
_LOWEST_RATIO = -10


@dataclass(frozen=True)
class Spelling:
    """In a `table` that `suits`, the key `typed` may stand for `stored`, whose value `convert` gives."""

    table: str
    typed: str
    stored: str
    meaning: str
    convert: Callable[[Any, Table], Any]
    suits: Callable[[Table], bool] = lambda _table: True

    def is_in(self, table: Table) -> bool:
        return table.get(self.typed) is not None and self.suits(table)


def _half(value: Any, _table: Table) -> Any:
    """What is no quantity passes unchanged, to be refused as the stored key would refuse it."""
    parts = split_quantity(value) if isinstance(value, str) else None
    return f"{parts[0] / 2!r} {parts[1]}" if parts and parts[1] else value


def _size(value: Any, unit: str) -> float:
    if not isinstance(value, str):
        raise InputError(f'{value} has no unit: write it in quotes with one, such as "10 {unit}"')
    return parse_quantity(value, unit)


def _ratio_to(top: str, unit: str) -> Callable[[Any, Table], float]:
    def ratio(value: Any, table: Table) -> float:
        if table.get(top) is None:
            raise InputError(
                f"add {top}, or give R in its place; min goes with max, and min_force with max_force"
            )
        low = _size(value, unit)
        try:
            high = _size(table[top], unit)
        except InputError:
            high = 0.0
        if high <= 0:
            return 0.0  # the maximum is at fault, and has its own message
        if not _LOWEST_RATIO <= low / high < 1:
            raise InputError(f'give less than {top}, "{table[top]}", and at least {_LOWEST_RATIO} times it')
        return float(f"{low / high:.14g}")

    return ratio


def _is_share(table: Table) -> bool:
    value = table.get("interference")
    return isinstance(value, str) and value.strip().lower().endswith(("%", "percent"))


def _share_of_diameter(value: Any, table: Table) -> str:
    share = parse_quantity(value, "%") / 100
    try:
        radius = _size(table.get("start_radius"), "mm")
    except InputError:
        radius = 1.0  # start_radius is at fault, and has its own message
    return f"{2 * radius * share:.14g} mm"


def _is_constant(table: Table) -> bool:
    return bool(table.get("kind", "constant") == "constant")


def _is_expansion(table: Table) -> bool:
    return bool(table.get("kind") == "cold-expansion")


def _has_half_width(table: Table) -> bool:
    kind = str(table.get("kind"))
    return "width" not in PARTS.get(FLAWS[kind][1] if kind in FLAWS else kind, Specimen).sizes


SPELLINGS = (
    Spelling("geometry", "hole_diameter", "hole_radius", "half of hole_diameter", _half),
    Spelling("geometry", "width", "half_width", "half of width", _half, _has_half_width),
    Spelling("geometry", "height", "half_height", "half of height", _half),
    Spelling("residual", "start_diameter", "start_radius", "half of start_diameter", _half, _is_expansion),
    Spelling("residual", "interference", "interference", "", _share_of_diameter, _is_share),
    Spelling("loading", "min", "R", "min over max", _ratio_to("max", "MPa"), _is_constant),
    Spelling("loading", "min_force", "R", "min_force over max_force", _ratio_to("max_force", "N"), _is_constant),
)


def respell(data: Table) -> tuple[Table, Spelled]:
    """A copy of a case's tables with the stored keys alone, and what was typed for them."""
    data, spelled = _british(data), {}
    for place, table in _tables(data):
        spellings = [item for item in SPELLINGS if item.table == place[0]]
        for item in (item for item in spellings if item.is_in(table)):
            given = [key for key in _keys_for(item.stored, place[0], table) if table.get(key) is not None]
            if given[1:]:
                raise InputError(f"{_dotted(place)}: {' and '.join(given)} say the same thing; keep one of them")
            spelled[place, item.stored] = item.typed, (value := table.pop(item.typed))
            try:
                table[item.stored] = item.convert(value, table)
            except InputError as error:
                raise InputError(f"{_dotted(place)}.{item.typed}: {error}") from None
        for item in spellings:
            if item.typed != item.stored and table.get(item.typed) is None:
                table.pop(item.typed, None)
    return data, spelled


def as_spelled(data: Table, spelled: Spelled) -> Table:
    """The stored tables of a case, with what was typed put back.

    A `min` or a percentage then holds when `max` or the hole is changed, as it would in the file. A value that
    has since been replaced stays as it is.
    """
    tables = dict(_tables(data))
    for (place, stored), (typed, value) in reversed(list(spelled.items())):
        table = tables.get(place, {})
        item = next(item for item in SPELLINGS if (item.table, item.typed) == (place[0], typed))
        if stored in table and item.suits(table | {typed: value}) and _gives(item, value, table):
            del table[stored]
            table[typed] = value
    return data


def make_way(data: Table, table: Any, key: str, kept: Collection[str]) -> None:
    """Before `key` is set in a table of `data`, remove its other spellings, but for the keys that are `kept`."""
    for name in {place[0] for place, inner in _tables(data) if inner is table}:
        for stored in {item.stored for item in SPELLINGS if item.table == name}:
            keys = _keys_for(stored, name, table)
            for other in {*keys} - {key, *kept} if key in keys else ():
                table.pop(other, None)


def in_typed_words(message: str, spelled: Spelled) -> str:
    """A message about stored keys, for the person who typed others."""
    notes = []
    for (place, stored), (typed, _) in spelled.items():
        message = message.replace(f"{_dotted(place)}.{stored}:", f"{_dotted(place)}.{typed}:")
        message = re.sub(rf"\bremove {stored}\b", f"remove {typed}", message)
        if typed != stored and re.search(rf"\b{stored}\b", message):
            notes += [f"{stored} is {item.meaning}" for item in SPELLINGS if item.typed == typed]
    return f"{message} ({'; '.join(dict.fromkeys(notes))})" if notes else message


def with_spellings(table: str, keys: Collection[str]) -> list[str]:
    """The keys of a table, and the other ways of writing them."""
    others = (item.typed for item in SPELLINGS if item.table == table and item.stored in keys)
    return list(dict.fromkeys([*keys, *others]))


def _keys_for(stored: str, name: str, table: Table) -> list[str]:
    spellings = (item for item in SPELLINGS if (item.table, item.stored) == (name, stored) and item.suits(table))
    return list(dict.fromkeys([stored, *(item.typed for item in spellings)]))


def _gives(item: Spelling, value: Any, table: Table) -> bool:
    try:
        both = item.convert(value, table), table[item.stored]
    except InputError:
        return False
    first, second = (_size(each, "mm") if isinstance(each, str) else each for each in both)
    return bool(first == second)


def _british(node: Any) -> Any:
    if isinstance(node, list | tuple):
        return [_british(item) for item in node]
    if not isinstance(node, dict):
        return node
    return {
        key: US_KINDS.get(value, value) if key == "kind" and isinstance(value, str) else _british(value)
        for key, value in node.items()
    }


def _tables(data: Table) -> Iterator[tuple[Place, Table]]:
    for name in dict.fromkeys(item.table for item in SPELLINGS):
        found = data.get(name)
        for number, table in enumerate(found) if isinstance(found, list | tuple) else [(None, found)]:
            if isinstance(table, dict):
                yield (name, number), table


def _dotted(place: Place) -> str:
    return place[0] if place[1] is None else f"{place[0]}.{place[1]}"
