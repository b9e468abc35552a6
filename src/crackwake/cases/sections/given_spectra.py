"""The kinds of [loading] whose loads the user gives: blocks, sequences and missions."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from crackwake.cases.sections.spectrum import Seed, SpectrumLoading, stress_per_newton
from crackwake.cases.sections.values import File, Strength
from crackwake.errors import InputError
from crackwake.loading import afgrow
from crackwake.loading.cycles import MAX_BLOCK_CYCLES, MAX_ROWS, Cycles, check_rows, fly
from crackwake.loading.spectrum_files import Choice, read_spectrum, spectrum_assumptions, spectrum_warnings
from crackwake.notes import assumed, unsafe
from crackwake.shown_units import current, mpa
from crackwake.tables import Columns
from crackwake.units import Force, Parameters, Stress, checked_factor, converts, is_plain

Flights = Annotated[float, Field(ge=1e-6, le=1e12)]


class Block(Parameters):
    max: Stress | None = None
    min: Stress | None = None
    max_force: Force | None = None
    min_force: Force | None = None
    R: Annotated[float, Field(ge=-10, lt=1)] | None = None
    cycles: Annotated[float, Field(gt=0, le=MAX_BLOCK_CYCLES)] = 1

    @model_validator(mode="after")
    def _rises(self) -> Self:
        given = {key for key in ("max", "min", "max_force", "min_force", "R") if getattr(self, key) is not None}
        if given not in ({"max", "min"}, {"max_force", "min_force"}, {"max", "R"}, {"max_force", "R"}):
            raise ValueError("give max and min, or else max_force and min_force; R may replace either minimum")
        high, low, _ = self.row(1.0)
        if self.R is not None and high <= 0:
            raise ValueError("R needs a maximum in tension; give the minimum in its place")
        if high < low:
            raise ValueError("max is under min; swap them")
        return self

    def row(self, section: float) -> tuple[float, float, float]:
        stress = stress_per_newton(section) if self.max is None else 1.0
        high = self.max or self.max_force or 0.0
        low = (self.min or self.min_force or 0.0) if self.R is None else self.R * high
        return high * stress, low * stress, self.cycles


class _Given(SpectrumLoading):
    """The numbers of a file are in its own unit, or in `unit`, or are multiples of `scale`."""

    unit: str | None = None
    scale: Strength | None = None
    sheet: str | None = None

    @field_validator("unit")
    @classmethod
    def _of_a_load(cls, unit: str | None) -> str | None:
        if unit is not None:
            _stress_of(unit, 1.0)
        return unit

    @model_validator(mode="after")
    def _file_keys_apply(self) -> Self:
        if self.unit and self.scale:
            raise ValueError("give unit or scale, not both; factor multiplies either")
        for key in ("unit", "scale", "sheet"):
            if getattr(self, key) and not self.files():
                raise ValueError(f"remove {key}, which is for the numbers of a file; factor multiplies blocks")
        return self

    @property
    def assumptions(self) -> list[str]:
        notes: list[str] = [
            assumed(
                "sub-spectra",
                "The sub-spectra of {file} are applied once each, in the order in which they are written.",
                file=path.name,
            )
            for path in dict.fromkeys(self.files())
            if path.suffix.lower() in afgrow.READERS
        ]
        for path, blocks, column in dict.fromkeys(self._sources()):
            notes += spectrum_assumptions(path, blocks, self.sheet, column)
        return [*super().assumptions, *notes]

    @property
    def reading_warnings(self) -> list[str]:
        read = {file for path in self.files() for file in afgrow.files(path)}
        found = [spectrum_warnings(path, blocks, self.sheet, column) for path, blocks, column in self._sources()]
        found += [afgrow.unread_parts(path, read) for path in self.files()]
        for path, blocks, column in self._sources():
            unit = read_spectrum(path, blocks, self.sheet, column).unit
            if not any(converts(unit, target) for target in ("MPa", "N", "")):
                note = unsafe(
                    "spectrum-unit",
                    'A spectrum\'s unit is no load. {file} is in "{unit}", and 1 {unit} is taken as {size}.',
                    file=path.name, unit=unit, size=mpa(self.scale) if self.scale else f"1 {self.unit}",
                )  # fmt: skip
                found.append([note])
        return list(dict.fromkeys(warning for warnings in found for warning in warnings))

    def files(self) -> list[Path]:
        return [path for path, _, _ in self._sources()]

    def _sources(self) -> list[tuple[Path, bool, Choice]]:
        """Each file, whether it is a table of blocks, and its chosen column."""
        raise NotImplementedError

    def _read(self, path: Path, section: float, blocks: bool, column: Choice = None) -> Cycles:
        cycles, unit = read_spectrum(path, blocks, self.sheet, column)
        if is_plain(unit):
            if not self.scale and not self.unit:
                raise InputError(
                    f'{path} has no unit; add unit = "{current().unit("MPa")}" or whichever stress or force '
                    f'its numbers are in, or the stress of which they are multiples: scale = "{mpa(100):.3g}"'
                )
            return cycles.scaled(self.scale or _stress_of(self.unit or "", section))
        if converts(unit, ""):
            if not self.scale:
                raise InputError(
                    f'{path} is in "{unit}", which is a ratio; give as scale the stress at a ratio of 1, and no '
                    "unit. That is the stress at 100%, or for a strain Young's modulus"
                )
            return cycles.scaled(self.scale * checked_factor(unit, ""))
        if not (converts(unit, "MPa") or converts(unit, "N")):
            if not (self.scale or self.unit) or converts(unit.lower(), "MPa") or converts(unit.lower(), "N"):
                raise InputError(
                    f'{path}: "{unit}" is no unit of stress or force; head the loads with one such as MPa or kN, '
                    f'or for a signal such as volts, give as scale the stress that 1 "{unit}" stands for'
                )
            return cycles.scaled(self.scale or _stress_of(self.unit or "", section))
        try:
            stress = _stress_of(unit, section)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        if self.scale or (self.unit and not np.isclose(_stress_of(self.unit, section), stress, atol=0)):
            key, mend = (
                ("scale", "give any multiple as factor") if self.scale else ("unit", "check which is right")
            )
            raise InputError(f"{path} gives its own unit, {unit}; remove {key}, and {mend}")
        return cycles.scaled(stress)


class Blocks(_Given):
    kind: Literal["blocks"] = "blocks"
    file: File | None = None
    columns: Columns | None = None
    blocks: tuple[Block, ...] = ()
    flights: Flights | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.file) == bool(self.blocks):
            raise ValueError("give a file with the columns max, min and cycles, or else a list of blocks")
        if self.columns and not self.file:
            raise ValueError("remove columns, which names the headings of a file")
        return self

    def _sources(self) -> list[tuple[Path, bool, Choice]]:
        return [(self.file, True, self.columns)] if self.file else []

    def cycles(self, section: float) -> Cycles:
        cycles = (
            self._read(self.file, section, True, self.columns) if self.file else _listed(self.blocks, section)
        )
        return cycles.lasting(self.flights) if self.flights else cycles


class PeaksAndValleys(_Given):
    kind: Literal["sequence"] = "sequence"
    file: File
    column: str | None = None
    flights: Flights | None = None

    @property
    def is_history(self) -> bool:
        return True

    def _sources(self) -> list[tuple[Path, bool, Choice]]:
        return [(self.file, False, self.column)]

    def cycles(self, section: float) -> Cycles:
        cycles = self._read(self.file, section, blocks=False, column=self.column)
        return cycles.lasting(self.flights) if self.flights else cycles


class Flight(Parameters):
    name: str = ""
    blocks: tuple[Block, ...] = ()
    file: File | None = None
    columns: Columns | None = None
    sequence: File | None = None
    column: str | None = None
    repeat: Annotated[int, Field(ge=1, le=MAX_ROWS)] = 1

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(map(bool, (self.blocks, self.file, self.sequence))) != 1:
            raise ValueError("give one of: blocks (a list), file (a table of blocks) or sequence (a file)")
        if (self.columns and not self.file) or (self.column and not self.sequence):
            raise ValueError("columns goes with file, and column with sequence; remove or rename the key")
        return self


class Mission(_Given):
    """Flights as listed or by the names in `order`, each `repeat` times over; a `seed` shuffles them all."""

    kind: Literal["mission"] = "mission"
    flights: Annotated[tuple[Flight, ...], Field(min_length=1)]
    order: tuple[str, ...] = ()
    seed: Seed | None = None

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        names = [flight.name for flight in self.flights]
        if self.order and len(set(names) - {""}) < len(names):
            raise ValueError("with an order, give each flight its own name")
        if self.order and (odd := sorted(set(names) ^ set(self.order))):
            raise ValueError(f'"{odd[0]}" must be both the name of a flight and in order; add or remove it')
        return self

    def cycles(self, section: float) -> Cycles:
        places = {flight.name: place for place, flight in enumerate(self.flights)}
        listed = [places[name] for name in self.order] or list(range(len(self.flights)))
        repeats = [self.flights[place].repeat for place in listed]
        check_rows(sum(repeats), "the mission")
        order = np.repeat(listed, repeats)
        if self.seed is not None:
            order = np.random.default_rng(self.seed).permutation(order)
        return fly([self._flight(flight, section) for flight in self.flights], order)

    @property
    def is_history(self) -> bool:
        return any(flight.sequence for flight in self.flights)

    def _sources(self) -> list[tuple[Path, bool, Choice]]:
        return [
            (path, bool(item.file), item.columns or item.column)
            for item in self.flights
            if (path := item.file or item.sequence)
        ]

    def _flight(self, flight: Flight, section: float) -> Cycles:
        path = flight.file or flight.sequence
        if not path:
            return _listed(flight.blocks, section)
        return self._read(path, section, bool(flight.file), flight.columns or flight.column)


def _listed(blocks: tuple[Block, ...], section: float) -> Cycles:
    maxima, minima, counts = np.array([block.row(section) for block in blocks], dtype=float).T
    return Cycles(maxima, minima, counts)


def _stress_of(unit: str, section: float) -> float:
    """The stress in MPa of one `unit` of stress or of force."""
    with suppress(InputError):
        return checked_factor(unit, "MPa")
    try:
        newtons = checked_factor(unit, "N")
    except InputError:
        raise InputError(f'"{unit}" is no unit of stress or force; use one such as MPa, ksi or kN') from None
    return newtons * stress_per_newton(section)
