"""A stress-strain curve from a file: a few typed points, or a test machine's record."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.materials.elastic_line import find_line
from crackwake.materials.tensile import METALS, TensileCurve, gpa, hardening_curve, plastic_curve
from crackwake.notes import assumed, unsafe
from crackwake.shown_units import Text, mpa
from crackwake.tables import Column, Table, choose, open_sheets, read_table
from crackwake.tables.choice import Chosen
from crackwake.tables.headings import name_and_unit
from crackwake.tables.layout import NoHeader

_KINDS = ("engineering", "eng", "nominal", "true", "tensile", "axial", "total")
_STRAIN = Column("strain", "", ("e", "eps", "epsilon", "ε", "strain 1", *(f"{kind} strain" for kind in _KINDS)))
_STRESS = Column("stress", "MPa", ("s", "sigma", "σ", *(f"{kind} stress" for kind in _KINDS)))
_FLOW_STRESS = replace(_STRESS, aliases=(*_STRESS.aliases, "yield stress", "flow stress"))
_PLASTIC = Column(
    "plastic strain",
    "",
    (
        *(f"{name} {mark}" for name in ("e", "eps", "epsilon", "ε", "strain") for mark in ("p", "pl", "plastic")),
        *(f"{kind} plastic strain" for kind in ("true", "equivalent", "effective")),
        "peeq",
    ),
)
_RECORDED = re.compile(r"(?i).*\b(time|index|point|load|force|extension|displacement|position|crosshead)\b.*")
"""Headings of what a test machine also records, and is neither a stress nor a strain."""
_TYPED_ROWS = 50  # in a table this short, a point far out of order is a slip and not noise
_SLIP = 5e-4


def read_curve(
    path: Path, sheet: str | None, youngs_modulus: float | None, chosen: Chosen | None = None
) -> tuple[TensileCurve, str]:
    """The curve, and a sentence on how it was got."""
    table = _table(path, sheet, chosen)
    name = _STRAIN.name if _STRAIN.name in table else _PLASTIC.name
    strain, stress, stated = table[name], table["stress"], bool(table.unit(name))
    if stress.max() <= max(-stress.min(), 0.0):
        raise InputError(f"{path}: give a tensile curve, with positive strain and stress")
    if name == _PLASTIC.name:
        if not youngs_modulus:
            raise InputError(f"{path}: plastic strain shows no Young's modulus; add youngs_modulus")
        percent = not stated and _plastic_in_percent(table, strain)
    else:
        _check_order(table, strain / 100)  # at any unit, so that a slip is named before the slope that it spoils
        percent = _in_percent(path, strain, stress, youngs_modulus, stated)
    strain = strain / 100 if percent else strain
    _check_order(table, strain)
    try:
        if name == _PLASTIC.name and youngs_modulus:
            curve, basis = plastic_curve(strain, stress, youngs_modulus), "is as the file gives it"
        else:
            curve = hardening_curve(strain, stress, youngs_modulus)
            basis = Text("is measured from a slope of {slope:.4g}", slope=gpa(curve.modulus))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    unit = "" if stated else f"the {name} taken as a {'percentage' if percent else 'fraction'}"
    recorded = [place for place in table.others if _RECORDED.fullmatch(name_and_unit(table.headings[place])[0])]
    notes = table.notes(harmless=table.unused if chosen else recorded)
    passed = [note for note in notes if note.level == "assumption"]
    warnings = [*curve.warnings, *(note for note in notes if note not in passed)]
    if unit and name == _PLASTIC.name:
        warnings.append(
            unsafe(
                "curve-strain-unit",
                'The unit of the plastic strain is guessed. In {file} no unit is given, and {unit}; head it '
                '"plastic strain (%)" or "plastic strain (mm/mm)".',
                file=path.name, unit=unit,
            )
        )  # fmt: skip
    note = assumed(
        "curve-from-file",
        "The stress-strain curve is read from a file. It is {points} points from the {rows:,} rows of {file}"
        "{unit}. Its plastic strain {basis}. It runs from {stress:.4g} at a plastic strain of {last:.3g}."
        "{unread}",
        points=len(curve.stress), rows=len(table), file=path.name, unit=unit and f", {unit}", basis=basis,
        stress=mpa(curve.stress[0], curve.stress[-1]), last=curve.plastic[-1],
        unread="".join(f" {note}" for note in passed),
    )  # fmt: skip
    return replace(curve, warnings=tuple(warnings)), note


def _table(path: Path, sheet: str | None, chosen: Chosen | None) -> Table:
    sheets = open_sheets(path, sheet)
    if any(_PLASTIC.unit_in(name) == "" for name, _ in chosen or ()):
        return read_table(sheets, choose((_PLASTIC, _FLOW_STRESS), chosen))
    columns = choose((_STRAIN, _STRESS), chosen)
    if _PLASTIC.unit_in(columns[0].chosen) is not None:
        raise InputError(f'{path}: strain is the total one; choose plastic_strain = "{columns[0].chosen}"')
    try:
        return read_table(sheets, columns)
    except NoHeader as fault:
        if columns[0].chosen:
            raise
        try:
            return read_table(sheets, choose((_PLASTIC, _FLOW_STRESS), chosen))
        except NoHeader:
            raise fault from None


def _check_order(table: Table, strain: Floats) -> None:
    if len(table) < _TYPED_ROWS:
        sound = strain > np.maximum.accumulate(strain) - _SLIP
        table.require(sound, "the strain must rise from row to row; sort or mend it")


def _in_percent(path: Path, strain: Floats, stress: Floats, youngs_modulus: float | None, stated: bool) -> bool:
    """Whichever unit makes the first slope a modulus. The bounds span under 100, so only one can."""
    if not (line := find_line(strain, stress)):
        raise InputError(
            f"{path}: the curve has no elastic part, and so no slope; start it from zero load, or if this is "
            'plastic strain, head it "plastic strain"'
        )
    low, high = METALS
    if youngs_modulus:
        # A lone first row may lie past yield, and so far under the elastic line.
        low, high = youngs_modulus / (30 if line.rows == 1 else 3), youngs_modulus * 3
    percent = not stated and low < 100 * line.slope < high
    if not percent and not low < line.slope < high:
        raise InputError(
            f"{path}: the curve starts with a slope of {gpa(line.slope):.3g}, far from Young's modulus; "
            "check the units of both columns, and give the strain of an extensometer from zero load"
        )
    return percent


def _plastic_in_percent(table: Table, plastic: Floats) -> bool:
    """No slope tells the unit, so only the size of the numbers can."""
    if plastic.max() > 2:
        return True
    if plastic.max() > 1 or min(plastic[plastic > 0], default=0.0) > 0.05:
        raise table.sheet.error(
            table.header, 'this may be a fraction or a percentage; head it "plastic strain (%)" or "(mm/mm)"'
        )
    return False
