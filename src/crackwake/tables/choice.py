"""The key `columns`, by which a user says which heading of a file stands for what."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, WithJsonSchema

from crackwake.errors import InputError
from crackwake.tables.headings import Column

type Chosen = tuple[tuple[str, str], ...]
"""Pairs of a column's name and its heading in the file. An empty heading says that there is no such column."""

BY_KEY = 'columns = {{ {name} = "{heading}" }}'
BY_FLAG = '--column "{name}={heading}"'


def _pairs(value: Any) -> Any:
    if isinstance(value, tuple):
        return value
    if not isinstance(value, Mapping) or not all(isinstance(heading, str) for heading in value.values()):
        raise ValueError('give each column its heading in quotes, as in { name = "its heading" }')
    return tuple(value.items())


Columns = Annotated[
    tuple[tuple[str, str], ...],
    BeforeValidator(_pairs),
    PlainSerializer(dict),
    WithJsonSchema({"type": "object", "additionalProperties": {"type": "string"}}),
]
"""A table in a case, and pairs in its model, which must hash."""


def choose(columns: Sequence[Column], chosen: Chosen | None, form: str = BY_KEY) -> list[Column]:
    """The columns to give `read_table`: a chosen one is required, and one chosen as "" is left out.

    `form` is how the user types a choice, which messages and notes then offer.
    """
    headings: dict[str, str] = {}
    for key, heading in chosen or ():
        column = next((column for column in columns if column.unit_in(key) == ""), None)
        if column is None:
            raise InputError(f'"{key}" is no column to choose; name one of: {", ".join(map(_key, columns))}')
        if column.required and not heading.strip():
            raise InputError(f'the column "{key}" is needed; give its heading')
        if column.name in headings or (heading and heading in headings.values()):
            raise InputError(f'{key} = "{heading}": choose each column once, and give each its own heading')
        headings[column.name] = heading.strip()
    taken = tuple(filter(None, headings.values()))
    return [
        replace(
            column,
            chosen=headings.get(column.name, ""),
            required=column.required or column.name in headings,
            taken=taken,
            how=form.format(name=_key(column), heading="HEADING"),
        )
        for column in columns
        if headings.get(column.name) != ""
    ]


def _key(column: Column) -> str:
    """A name that TOML takes without quotes."""
    return column.aliases[0] if "/" in column.name else column.name.replace(" ", "_")
