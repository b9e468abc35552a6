"""The columns of a file of residual stress, as contour-method software and FE post-processors head them."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from crackwake.arrays import Floats
from crackwake.cases.sections.values import HIGHEST_STRESS
from crackwake.notes import Note
from crackwake.tables import Column, Table, open_sheets, read_table
from crackwake.tables.headings import name_and_unit
from crackwake.tables.layout import NoHeader
from crackwake.tables.validity import VALIDITY, valid_rows


def _coordinate(letter: str, index: int) -> Column:
    forms = (
        "{l} coord|{l} coordinate|coord {l}|{l} location|{l} position|{l} pos|coor{n}|coord coor{n}|points {p}"
    )
    return Column(letter, "mm", tuple(forms.format(l=letter, n=index + 1, p=index).split("|")), required=False)


def _component(letter: str, index: int) -> Column:
    words = ("s", "s s", "sig", "sigma", "σ", "stress", "stress s", "residual stress", "normal stress")
    names = (f"{word} {end}" for word in words for end in (letter, 2 * letter, 2 * str(index + 1)))
    return Column("stress", "MPa", tuple(names))


_COORDINATES = {letter: _coordinate(letter, index) for index, letter in enumerate("xyz")}
_COMPONENTS = {letter: _component(letter, index) for index, letter in enumerate("xyz")}
_DISTANCES = ("distance", "position", "distance from hole", "distance from hole edge", "distance from edge")
_ALONG = Column("x", "mm", (*_COORDINATES["x"].aliases, *_DISTANCES))
_DEPTH = Column("depth", "mm", ("depth from face", "depth from surface", "depth z", "z depth"), required=False)
_STRESSES = ("residual stress", "hoop stress", "normal stress", "residual", "sigma", "σ")
_STRESS = Column("stress", "MPa", (*_STRESSES, *(name for each in _COMPONENTS.values() for name in each.aliases)))
_NOT_NORMAL = re.compile(
    r"mises|tresca|seqv|equivalent|principal|shear|magnitude|\btau|τ|(?<![a-z\d])(s|sigma|σ)?_?(xy|xz|yz|zx|12|13|23)\b",
    re.IGNORECASE,
)
_MASK = re.compile(r"[-+]?nan(\(ind\))?|#?n/?a|null|none|masked|[-–—]*", re.IGNORECASE)
_LABEL = re.compile(r"(node|point|element)?[ _]?(id|label|number|no\.?)?", re.IGNORECASE)
_NINES = re.compile(r"-?9{3,}([.,](0*|9*))?")
FLAT = 0.1
"""Of the thickness: the most by which a coordinate may wander and still be taken as constant."""


@dataclass(frozen=True, eq=False)
class Axis:
    """A column of coordinates in mm, under its heading without the unit."""

    name: str
    values: Floats

    @property
    def letter(self) -> str | None:
        return _letter(self.name, _COORDINATES)

    @property
    def is_depth(self) -> bool:
        """Whether its heading says that it runs into the part from a face."""
        return _DEPTH.unit_in(self.name) is not None


@dataclass(frozen=True, eq=False)
class StressColumns:
    """`stress` is in MPa, and NaN at a masked point. `across` holds the other coordinates that vary."""

    table: Table
    component: str
    stress: Floats
    along: Axis
    across: list[Axis]
    exported: bool
    """Whether the file has several coordinates, as a program writes it."""
    notes: list[Note]
    """On the rows and the columns that are left out."""


def read_stress_columns(
    file: Path,
    sheet: str | None,
    component: str | None,
    axis: str | None,
    depth_axis: str | None,
    units: str | None,
) -> StressColumns:
    length, stress = units.split(", ") if units else (None, None)
    along = replace(_named(axis, _COORDINATES, "mm") if axis else _ALONG, required=True, default_unit=length)
    wanted = replace(_named(component, _COMPONENTS, "MPa") if component else _STRESS, default_unit=stress)
    wanted = replace(wanted, how='component = "HEADING"')
    table, notes = valid_rows(_find(file, sheet, along, wanted, bool(component)))
    (first, _), (place, _) = table.found[along.name], table.found[wanted.name]
    name = name_and_unit(table.headings[place])[0]
    if _NOT_NORMAL.search(name):
        raise table.sheet.error(
            table.header, f'"{name}" does not open a crack; as component, name the normal stress across its plane'
        )
    found = {"x": (first, along), "stress": (place, replace(wanted, blanks=True))}
    kinds = [*_COORDINATES.values(), _DEPTH]
    kinds = [_named(depth_axis, _COORDINATES, "mm"), *kinds] if depth_axis else kinds
    for other in table.others:
        if kind := next((kind for kind in kinds if kind.unit_in(table.headings[other]) is not None), None):
            found[f"coordinate {other}"] = other, replace(kind, default_unit=length)
    cells = list(table.cells)
    cells[place] = ["" if _MASK.fullmatch(cell) else cell for cell in cells[place]]
    table = replace(table, cells=cells, found=found)
    # A constant coordinate, such as the place of the cut, needs no unit.
    varying = [key for key, (at, _) in found.items() if key == "x" or (at != place and len({*cells[at]}) > 1)]
    if not units and (bare := [found[key][0] for key in (*varying, "stress") if not table.unit(key)]):
        raise table.sheet.error(
            table.header,
            f"{table.quoted(bare[:1])}: its unit is missing; add it to the heading in brackets, or give the "
            'units of length and stress in which the file was written, as in units = "in, ksi"',
        )
    axes = [Axis(name_and_unit(table.headings[found[key][0]])[0], table[key]) for key in varying]
    values = _without_nines(table)
    table.require(
        ~(abs(values) > HIGHEST_STRESS), "no metal holds such a stress; check its unit, or mask it as NaN"
    )
    across = axes[1:]
    if depth_axis:
        across.sort(key=lambda other: kinds[0].unit_in(other.name) is None)
        if not across or kinds[0].unit_in(across[0].name) is None:
            raise table.sheet.error(
                table.header,
                f'depth_axis: no second coordinate "{depth_axis}" varies; name one that does, or remove it',
            )
    # A path's distance may stand beside its x, and a depth beside its z.
    across = [
        one for at, one in enumerate(across) if not any(_same(one, other) for other in [axes[0], *across[:at]])
    ]
    labels = [at for at in table.others if _LABEL.fullmatch(table.headings[at])]
    notes += table.notes(harmless=table.unused if component else [*labels, *(at for at, _ in found.values())])
    return StressColumns(table, name, values, axes[0], across, len(found) > 3, notes)


def acts_along(component: str) -> str | None:
    """The letter of the axis along which a stress acts, if its heading says."""
    return _letter(component, _COMPONENTS)


def _letter(name: str, family: dict[str, Column]) -> str | None:
    letters = (key for key, column in family.items() if _bare(column).unit_in(name) is not None)
    return next(letters, None)


def _bare(column: Column) -> Column:
    """A component, without the plain name "stress" that all three share."""
    return replace(column, name=column.aliases[0]) if column.name == "stress" else column


def _named(typed: str, family: dict[str, Column], unit: str) -> Column:
    """The column that a key names, with or without its unit. "S33" finds "S-S33", and "y" finds "Y Location"."""
    name = name_and_unit(typed.strip().lstrip("+-"))[0]
    letter = _letter(name, family)
    return Column(name, unit, family[letter].aliases if letter else ())


def _find(file: Path, sheet: str | None, along: Column, stress: Column, chosen: bool) -> Table:
    sheets = open_sheets(file, sheet)
    for each in () if chosen else _COMPONENTS.values():
        with suppress(NoHeader):
            table = read_table(sheets, (along, _bare(each)))
            places = [at for at, heading in enumerate(table.headings) if stress.unit_in(heading) is not None]
            if len(places) > 1:
                raise table.sheet.error(
                    table.header,
                    f"{table.quoted(places)} are several stresses; add the key component, with the heading of "
                    "the one that acts across the crack's plane",
                )
    try:
        return read_table(sheets, (along, stress, VALIDITY))
    except NoHeader as error:
        raise NoHeader(f"{error}; the key axis names the column along the crack") from None


def _without_nines(table: Table) -> Floats:
    """The stresses, with NaN for a value such as -999 that stands far beyond all the others."""
    stress, cells = table["stress"], table.cells[table.found["stress"][0]]
    nines = np.array([_NINES.fullmatch(cell) is not None for cell in cells])
    others = abs(stress[~nines & np.isfinite(stress)])
    return np.where(nines & (abs(stress) > 1.25 * others.max()), np.nan, stress) if len(others) else stress


def _same(one: Axis, other: Axis) -> bool:
    return any(np.ptp(one.values - sign * other.values) < 1e-3 * np.ptp(one.values) for sign in (1, -1))
