"""One problem of a deck as the tables of a case file, and the units that a deck leaves unsaid."""

from dataclasses import dataclass, field
from typing import Any, Self, get_args

from crackwake.errors import InputError
from crackwake.files import toml_value
from crackwake.growth.laws.base import Units
from crackwake.notes import Note, assumed
from crackwake.units import factor

CYCLE_LIMIT = 10**15
MOST_OF_LIGAMENT = 0.99
"""Where a crack ends if its deck lets it run past the edge."""


@dataclass(frozen=True)
class DeckUnits:
    """The units of length and of stress, from which all others follow."""

    length_unit: str
    stress_unit: str

    @classmethod
    def parse(cls, text: str) -> Self:
        length, _, stress = (part.strip() for part in text.partition(","))
        try:
            factor(length, "mm"), factor(stress, "MPa")
        except InputError:
            raise InputError(f'--units {text}: give a length and a stress, such as --units "mm, MPa"') from None
        return cls(length, stress)

    def __str__(self) -> str:
        return f"{self.length_unit}, {self.stress_unit}"

    def length(self, value: float) -> str:
        return f"{value:.14g} {self.length_unit}"

    def stress(self, value: float) -> str:
        return f"{value:.14g} {self.stress_unit}"

    def intensity(self, value: float) -> str:
        return f"{value:.14g} {self.stress_unit}*{self.length_unit}^0.5"

    def force(self, value: float) -> str:
        return f"{value * factor(self.stress_unit, 'MPa') * factor(self.length_unit, 'mm') ** 2:.14g} N"

    def law(self, kind: str, **constants: float) -> dict[str, Any]:
        """A law with the deck's constants, put into mm and MPa only if no law takes the deck's units."""
        if str(self) in get_args(Units):
            return {"kind": kind, **constants, "units": str(self)}
        millimetres = factor(self.length_unit, "mm")
        k_unit = factor(self.stress_unit, "MPa") * millimetres**0.5
        constants["C"] *= millimetres / k_unit ** (constants["n"] + constants.get("m", 0) - ("Kc" in constants))
        if "Kc" in constants:
            constants["Kc"] *= k_unit
        return {"kind": kind, **constants, "units": "mm, MPa"}


def choose_units(given: DeckUnits | None, usual: str, notes: list[str]) -> DeckUnits:
    if not given:
        notes.append(
            assumed(
                "deck-units",
                'A deck names no units, so "{usual}" is assumed (--units gives others); the life in cycles is '
                "the same in any.",
                usual=usual,
            )
        )
    return given or DeckUnits.parse(usual)


@dataclass(frozen=True)
class DeckProblem:
    """`notes` say what was assumed or done otherwise than by the old program."""

    program: str
    title: str
    line: int
    tables: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    first_cycle: float = 0.0

    def data(self) -> dict[str, Any]:
        """What a case file would hold."""
        description = " ".join([f"From a deck of {self.program}.", *self.notes])
        heading = {"format": 1, "name": self.title or f"{self.program} deck", "description": description}
        return heading | {key: table for key, table in self.tables.items() if table}

    def toml(self) -> str:
        lines = []
        for key, value in self.data().items():
            if not isinstance(value, dict | list):
                lines.append(f"{key} = {toml_value(value)}")
                continue
            for table in value if isinstance(value, list) else [value]:
                lines += ["", f"[[{key}]]" if isinstance(value, list) else f"[{key}]"]
                lines += [f"{name} = {toml_value(item)}" for name, item in table.items()]
        return "\n".join(lines) + "\n"


def no_limit(key: str, final: str) -> Note:
    return assumed(
        "deck-final", "{key} sets no limit within the part, so the final length is {a}.", key=key, a=final
    )


def whole_if_it_is(count: float) -> float:
    return int(count) if count.is_integer() else count
