"""Choosing tests of a series, and adding a user's own from a table of lives."""

import re
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from pathlib import Path

from crackwake.cases.reading import load_case
from crackwake.cases.schema import Case
from crackwake.errors import InputError
from crackwake.tables import Column, Table, read_table
from crackwake.validation.series import Experiment, Kind, Measurement, Series

_SPECIMEN = Column("specimen", None, ("case", "name", "test"), text=True)
_STATUS = Column("status", None, ("result", "outcome", "end"), required=False, text=True, blanks=True)
_STOPPED = re.compile(r"r[au]n.?out|stopped|suspended|censored|survived|unbroken|no failure|not? (fail|br)", re.I)
_FAILED = re.compile(r"(fail(ed|ure)?|broken?|fractured?)?", re.I)
_KINDS: dict[str, Kind] = {"constant": "constant amplitude", "events": "overload"}
_KINDS |= {"overload": "overloaded hole", "cold-expansion": "expanded hole"}


def choose_tests(series: Series, names: Sequence[str] = (), measured: Path | None = None) -> Series:
    """With the named tests, by default all, and any that a file of measured lives adds."""
    known = {test.title.lower(): test for test in series.tests}
    titles = ", ".join(test.title for test in series.tests)
    if unknown := [name for name in names if name.lower() not in known]:
        raise InputError(f'--specimen: none is named "{unknown[0]}"; choose from {titles}')
    tests = {name.lower(): known[name.lower()] for name in names or known}
    if measured:
        table, lives = _read(measured, series.unit)
        unused = [f"{measured.name}: no use is made of {table.quoted(table.unread)}."] * bool(table.unread)
        series = series.model_copy(update={"assumptions": (*unused, *series.assumptions)})
        for row, (text, life) in enumerate(zip(table.text("specimen"), lives, strict=True)):
            name = next((name for name, test in known.items() if test.case == text.lower()), text.lower())
            if name not in known:
                if not (path := measured.parent / text).is_file():
                    raise table.error(
                        row, f'"{text}" is no case file beside this one; name one, or one of {titles}'
                    )
                own = Experiment(
                    name=path.stem, kind=kind_of(load_case(path)), case=str(path), description=f"your case {text}"
                )
                if known.setdefault(name := path.stem.lower(), own).case != own.case:
                    raise table.error(row, f'another specimen is named "{path.stem}"; rename the file {text}')
            test = tests.get(name, known[name])
            tests[name] = test.model_copy(update={"yours": (*test.yours, life)})
    return series.having([*tests.values()])


def _read(path: Path, unit: str) -> tuple[Table, list[Measurement]]:
    """A test that was stopped has > before its life, or says so in the column of status."""
    column = Column(unit, "", ("life", "measured life", f"{unit} to failure", *["N"] * (unit == "cycles")))
    table = read_table(path, [_SPECIMEN, replace(column, text=True), _STATUS])
    for place in table.others:
        if _FAILED.fullmatch(table.headings[place]) or any(
            map(_STOPPED.search, [table.headings[place], *table.cells[place]])
        ):
            mend = 'head it "status", with "failed" or "run-out" in each row'
            raise table.sheet.error(table.header, f"{table.quoted([place])} may mark stopped tests; {mend}")
    cells, place = list(table.cells), table.found[unit][0]
    cells[place] = [cell.lstrip(">≥= ").rstrip("+") for cell in table.text(unit)]
    lives = replace(table, cells=cells).numbers(place, column)
    table.require(lives > 0, f"a life must be over zero {unit}; correct it")
    found = []
    for row, status in enumerate(table.text("status") if "status" in table else [""] * len(table)):
        life, marked = float(lives[row]), bool(re.search(r"^[>≥]|\+$", table.cells[place][row]))
        if _STOPPED.match(status) or (marked and not status):
            found.append(Measurement("run-out", life, inf))
        elif _FAILED.fullmatch(status) and not marked:
            found.append(Measurement("measured", life, life))
        else:
            raise table.error(
                row, f'status "{status}" does not suit this life; give "run-out", or "failed" with no >'
            )
    return table, found


def kind_of(case: Case) -> Kind:
    if case.residual:
        return _KINDS.get(" ".join(step.kind for step in case.residual), "other")
    return _KINDS.get("events" if getattr(case.loading, "events", ()) else case.loading.kind, "flights")
