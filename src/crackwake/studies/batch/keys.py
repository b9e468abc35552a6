"""The key of a case that a heading names, and the kind of value that it takes, from the schema of case files."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from crackwake.cases.advice import unknown_key
from crackwake.cases.json_schema import case_schema
from crackwake.errors import InputError
from crackwake.units import Length

type Node = dict[str, Any]

_schema = cache(case_schema)
_QUANTITY = TypeAdapter(Length).json_schema()["pattern"]


@dataclass(frozen=True)
class Key:
    dotted: str
    kinds: frozenset[str]
    """Those of JSON, and "quantity" for a number with a unit."""


def find_key(typed: str, predictions: Sequence[str] = ()) -> Key:
    """In any letter case, and with spaces for underscores. The names of `predictions` may hold dots."""
    found: list[str] = []
    nodes, rest = list(_options(_schema())), typed.strip()
    while rest:
        part, _, after = (text.strip() for text in rest.partition("."))
        tables = [node.get("properties", {}) for node in nodes]
        own = list(dict.fromkeys(key for table in tables for key in table))
        alike = [part] if part in own else [key for key in own if _folded(key) == _folded(part)]
        items = [item for node in nodes for item in [*node.get("prefixItems", ()), node.get("items")] if item]
        free = [item for node in nodes if isinstance(item := node.get("additionalProperties"), dict)]
        if len(alike) == 1:
            part, inner = alike[0], [table[alike[0]] for table in tables if alike[0] in table]
        elif inner := items:
            if found == ["predict"] and part != "*" and not part.isdigit():
                part = _prediction(rest, predictions)
                after = rest[len(part) + 1 :]
        elif not (inner := free):
            raise InputError(_advice(part, own, found))
        nodes, found, rest = [option for node in inner for option in _options(node)], [*found, part], after
    if not found:
        raise InputError("unknown key")
    kinds = ("quantity" if node.get("pattern") == _QUANTITY else node.get("type", "string") for node in nodes)
    return Key(".".join(found), frozenset(kinds))


def _prediction(rest: str, names: Sequence[str]) -> str:
    if fitting := [name for name in names if f"{rest}.".casefold().startswith(f"{name}.".casefold())]:
        return max(fitting, key=len)
    raise InputError(f"the case has no such prediction; after predict. give * or one of: {', '.join(names)}")


def _advice(part: str, own: Sequence[str], above: Sequence[str]) -> str:
    """A heading with no table, as "thickness" or "dia" is, may be meant for any of them."""
    if above:
        return unknown_key(part, own) if own else f"unknown key; {'.'.join(above)} holds no keys"
    meant = [key for key in own if _may_mean(part, key)]
    for table in own:
        with suppress(KeyError):
            keys = [key for node in _options(_schema()["properties"][table]) for key in node["properties"]]
            meant += [f"{table}.{key}" for key in dict.fromkeys(keys) if _may_mean(part, key)]
    meant = [key for key in meant if _folded(key.rpartition(".")[2]) == _folded(part)] or meant
    return f"unknown key; did you mean {' or '.join(meant[:3])}?" if meant else "unknown key"


def _may_mean(typed: str, key: str) -> bool:
    return _folded(typed) == _folded(key) or "did you mean" in unknown_key(typed, [key])


def _options(node: Node) -> Iterator[Node]:
    if "$ref" in node:
        yield from _options(_schema()["$defs"][node["$ref"].rpartition("/")[2]])
    elif "properties" not in node and (options := node.get("anyOf") or node.get("oneOf")):
        for option in options:
            yield from _options(option)
    else:
        yield node


def _folded(key: str) -> str:
    return re.sub(r"[\s_-]+", "_", key).casefold()
