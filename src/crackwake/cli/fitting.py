"""The command that fits a rate law to tests."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from crackwake.cli.console import show_answer
from crackwake.cli.options import Folder
from crackwake.errors import InputError
from crackwake.report.display import display_of
from crackwake.shown_units import adopt, current


def fit(
    data: Annotated[
        list[Path],
        typer.Argument(help="Files of da/dN against dK or, with --case, of crack length against cycles."),
    ],
    cases: Annotated[
        list[str] | None,
        typer.Option("--case", help="The specimen and its loading: one case, or one for each file."),
    ] = None,
    out: Folder = None,
    law: Annotated[
        Literal["paris", "forman", "walker", "table", "nasgro"], typer.Option(help="The form to fit.")
    ] = "paris",
    method: Annotated[Literal["polynomial", "secant"], typer.Option(help="How rates are found.")] = "polynomial",
    points: Annotated[int, typer.Option(help="Measurements in each polynomial: 3, 5, 7 or 9.")] = 7,
    segments: Annotated[int, typer.Option(min=1, max=50, help="Straight pieces of a table.")] = 6,
    units: Annotated[
        str | None,
        typer.Option(help='Those of the law, as a case spells them; "m, MPa", or "in, ksi" if the output is.'),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook that holds the data.")] = None,
    hold: Annotated[
        list[str] | None, typer.Option(help="Keep a NASGRO constant, in the law's units, as in --hold p=0.5.")
    ] = None,
    ratio: Annotated[float | None, typer.Option(help="The R of rates whose file gives none.")] = None,
    positive_range: Annotated[
        bool, typer.Option("--positive-range", help="Under R = 0, the file's dK is Kmax, not the whole range.")
    ] = False,
    column: Annotated[
        list[str] | None, typer.Option(help='The heading of a column, as in --column "dK=Delta K 2".')
    ] = None,
) -> None:
    """Fit a rate law to measured growth rates, or a law and its scatter to measured crack growth."""
    from crackwake.cases.sections.measured import MeasuredGrowth
    from crackwake.studies.fit import page, running, specimens

    if len(cases or ()) not in (0, 1, len(data)) or len(set(data)) < len(data):
        raise InputError("name each data file once, and give one --case for them all, or one for each in order")
    tests: Any = data
    columns = dict(map(_chosen, column or ()))
    options: dict[str, Any] = {"ratio": ratio, "positive_range": positive_range}
    if cases:
        if ratio is not None or positive_range:
            raise InputError(
                "remove --ratio and --positive-range, which are for rates; the case gives the loading"
            )
        tests, options = dict(zip(data, cases * len(data), strict=False)), {"method": method, "points": points}
        first = MeasuredGrowth(file=data[0], sheet=sheet, columns=tuple(columns.items()) or None)
        adopt(display_of(specimens.measured_case(cases[0], first)))
    units = units or ("in, ksi" if current().converts else "m, MPa")
    folder = out or Path("results", f"{data[0].stem}-fit")
    held = dict(map(_held, hold or ()))
    fitted = running.fit(
        tests, folder, law=law, sheet=sheet, columns=columns, segments=segments, units=units, hold=held, **options
    )
    print(page.law_line(fitted))
    show_answer(page.fit_table(fitted), fitted.warnings, folder)


def _chosen(text: str) -> tuple[str, str]:
    name, equals, heading = text.partition("=")
    if not equals:
        raise InputError(f'--column {text}: write NAME=HEADING, such as --column "dK=Delta K 2"')
    return name.strip(), heading


def _held(text: str) -> tuple[str, float]:
    key, _, value = text.partition("=")
    try:
        return key.strip(), float(value)
    except ValueError:
        raise InputError(f"--hold {text}: write KEY=NUMBER in the law's units, such as --hold p=0.5") from None
