"""The columns that a reader wants, and the headings that name them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from crackwake.units import is_unit, shown_unit

_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))", re.DOTALL)
_GAP = r"[\s_.,:-]"


@dataclass(frozen=True)
class Column:
    """A column to look for, by its name or an alias, in any letter case.

    Values are converted to `unit`: "" is a plain number, and None leaves them as the file has them.
    `default_unit` stands in where the file gives none. With `blanks`, an empty cell becomes NaN.
    The last three fields are set by `choose`.
    """

    name: str
    unit: str | None = ""
    aliases: tuple[str, ...] = ()
    required: bool = True
    default_unit: str | None = None
    text: bool = False
    blanks: bool = False
    chosen: str = ""
    """The heading that the user gave for it, which then replaces its names."""
    taken: tuple[str, ...] = ()
    """Those that the user gave for other columns."""
    how: str = ""
    """What to type to choose it."""

    @property
    def example(self) -> str:
        return (
            f"{self.name} ({shown_unit(self.unit or '')})" if self.unit not in (None, "", "cycles") else self.name
        )

    @property
    def target(self) -> str | None:
        """The unit to convert to. A column of cycles is a count, and no ratio."""
        return self.name if (self.name, self.unit) == ("cycles", "") else self.unit

    def unit_in(self, heading: str) -> str | None:
        """The unit in a heading that names this column, "" if it has none, and None for another's heading."""
        if self.chosen:
            return name_and_unit(heading)[1] if _is_headed(heading, self.chosen) else None
        if any(_is_headed(heading, other) for other in self.taken):
            return None
        if self._names.fullmatch(_folded(heading)):
            return ""
        name, unit = name_and_unit(heading)
        return unit if self._names.fullmatch(_folded(name)) else None

    @cached_property
    def _names(self) -> re.Pattern[str]:
        """A name may be followed by a second, as in "crack length, a" or "cycles (N)"."""
        names = (re.split(f"{_GAP}+", _folded(name)) for name in (self.name, *self.aliases))
        one = "(?:" + "|".join(f"{_GAP}*".join(map(re.escape, words)) for words in names) + ")"
        return re.compile(rf"{one}(?:{_GAP}+{one}| ?\({one}\))?{_GAP}*")


def name_and_unit(heading: str) -> tuple[str, str]:
    """Split `x (in)`, `stress [ksi]`, `x_mm`, `x / mm` or `x in mm`. Out of brackets, a unit is a usual one."""
    heading = unicodedata.normalize("NFKC", heading[:200]).strip()
    if (match := _BRACKETED.fullmatch(heading)) and not match[1].lower().endswith(("sqrt", "√", "^")):
        return match[1], (match[2] or match[3] or "").strip()
    for gap in re.finditer(r"[\s_,/]+(?:in[\s_]+(?=\w))?|(?=%)", heading, re.IGNORECASE):
        unit = heading[gap.end() :]
        if gap.start() and is_unit(unit) and not unit.isdigit():
            return heading[: gap.start()], unit
    return heading, ""


def bare_unit(cell: str) -> str:
    """A cell of a row of units, without its brackets."""
    match = _BRACKETED.fullmatch(unicodedata.normalize("NFKC", cell[:200]))
    return (match[2] or match[3] or "").strip() if match and not match[1] else cell


def _is_headed(heading: str, typed: str) -> bool:
    """A heading may be typed with its unit or without."""
    forms = (heading, name_and_unit(heading)[0])
    return _folded(typed).split() in (_folded(form).split() for form in forms)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).replace("\N{INCREMENT}", "Δ").casefold().strip()
