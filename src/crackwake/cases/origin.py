"""Where a case came from, and how it was written there."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(eq=False)
class Origin:
    """The tables as they were typed, the keys that were then replaced, in order, and the file if there is one."""

    tables: Mapping[str, Any] | None = None
    changes: tuple[tuple[str, Any], ...] = ()
    file: Path | None = None
    unnamed: set[str] = field(default_factory=set)
    """Dotted keys whose values follow from the rest of the case, and must follow it again when it is changed."""
