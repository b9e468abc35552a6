"""The TOML files that people type: cases, studies and alloy libraries."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from crackwake.errors import InputError
from crackwake.shown_units import Text, mpa
from crackwake.tables.text import decode, garbled, read_bytes

MAX_CASE_BYTES = 10_000_000
_MENDS = (
    (r"overwrite|twice", "Give each key once, and write a table that repeats as [[predict]] or [[residual]]"),
    (r"\\", "Write folders with /"),
    (r"=\s*-?\d+,\d+\s*(#|\n)|[=,\[]\s*-?\.\d|=\s*-?\d+\.(?!\d)", "Write a number as 0.5 or 2.0"),
    (r"= *(True|False|TRUE|FALSE)", "Write true and false in lower case"),
    (r"\{[^}]*\n", "Keep a table in braces on one line"),
    ("", Text('Text and quantities go in straight quotes: max = "{stress:.3g}"', stress=mpa(100))),
)


def read_toml(path: Path, label: str) -> dict[str, Any]:
    """The tables of a TOML file in any Unicode encoding, or in Windows-1252 where no value is in doubt."""
    text, guessed = decode(path, read_bytes(path, MAX_CASE_BYTES))
    try:
        data = tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        mend = next(mend for pattern, mend in _MENDS if re.search(pattern, f"{line}\n{error}"))
        raise InputError(f"{label}: not valid TOML: {error}. {mend}") from error
    for key, value in texts(data) if guessed else ():
        if doubt := garbled(value):
            raise InputError(f"{label}: {key}: {doubt}")
    return data


def texts(data: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Each piece of text in nested tables, with its dotted key."""
    if isinstance(data, str | Path):
        yield key, str(data)
    elif isinstance(data, dict | list | tuple):
        for part, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from texts(value, f"{key}.{part}" if key else str(part))
