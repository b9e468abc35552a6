"""One prediction's lives in all the cases of a batch, and their columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.tolerance import Span

FAILED, NOT_RUN = "failed", "not-run"
LIFE_COLUMNS = ("cycles", "end", "flights", "final_crack_mm")
MORE_COLUMNS = (
    "hours", "retardation_credit", "critical_crack_mm",
    *(f"{span}_{unit}" for span in ("critical", "first_inspection", "interval") for unit in Span._fields),
)  # fmt: skip
"""Those that only some lives have."""
WORST_COLUMNS = ("worst_level", "worst_note")
# Programs may read the first columns by their place, so later ones go at the end.
SUMMARY_COLUMNS = (
    "prediction", *LIFE_COLUMNS, "case", "folder", "error", "warnings", *MORE_COLUMNS, *WORST_COLUMNS,
)  # fmt: skip
_GRAVEST_FIRST = ("error", "unsafe", "caution", "assumption", "")


@dataclass(frozen=True, eq=False)
class Lives:
    """One prediction's outcome in every case. Numbers are NaN where there is none."""

    cycles: Floats
    flights: Floats
    final_crack_mm: Floats
    end: np.ndarray
    more: dict[str, Floats] = field(default_factory=dict)
    """Those of `MORE_COLUMNS` that some case has. Each of them is also an attribute."""
    worst_level: np.ndarray = field(default_factory=partial(np.empty, 0, object))
    worst_note: np.ndarray = field(default_factory=partial(np.empty, 0, object))
    """The code of each case's gravest warning, or ""."""

    def __getattr__(self, name: str) -> Floats:
        if name not in MORE_COLUMNS:
            raise AttributeError(name)
        return self.more[name] if name in self.more else np.full(len(self.end), np.nan)


def gravity(note: tuple[str, str], spread: Mapping[str, int]) -> tuple[int, int]:
    """Least for the worst note. Within a level, that which fewest cases have says most about this one."""
    level, code = note
    return _GRAVEST_FIRST.index(level), spread.get(code, 0)
