"""Arguments that several commands take."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from crackwake.errors import InputError
from crackwake.report.display import display_of
from crackwake.shown_units import Display, adopt, showing, system_named

if TYPE_CHECKING:
    from crackwake.cases.schema import Case

CaseName = Annotated[str, typer.Argument(metavar="CASE", help="A case file, or a bundled case's name.")]
Folder = Annotated[Path | None, typer.Option(help="Folder for the results; by default under results/.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", help='Replace a key, as in --set fe.element_size="0.1 mm".')
]
DeckUnits = Annotated[str | None, typer.Option(help='The length and stress of a deck, as in --units "mm, MPa".')]
Workers = Annotated[
    int | None, typer.Option(help="Local processes; by default one for each core, or one beside MPI's ranks.")
]
OutputUnits = Annotated[
    str | None,
    typer.Option(help='Show results in "in, ksi" or "mm, MPa", whatever the case asks for.'),
]


def with_output_units(command: Callable[..., object]) -> Callable[..., object]:
    """Give a command the option --output-units, and a display that lasts until it ends."""

    @wraps(command)
    def shown(output_units: str | None = None, **arguments: Any) -> None:
        try:
            display = Display(system_named(output_units), insists=True) if output_units else Display()
        except InputError as error:
            raise InputError(f"--output-units: {error}") from None
        with showing(display):
            command(**arguments)

    own = inspect.signature(command)
    option = inspect.Parameter(
        "output_units", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=OutputUnits
    )
    vars(shown)["__signature__"] = own.replace(parameters=[*own.parameters.values(), option])
    shown.__annotations__ = command.__annotations__ | {option.name: OutputUnits}
    return shown


def overrides(changes: list[str] | None) -> dict[str, Any]:
    from crackwake.cases.reading import parse_override

    return dict(map(parse_override, changes or []))


def load(source: str, changes: list[str] | None) -> "Case":
    """The command's case, whose units the rest of the command follows."""
    from crackwake.cases.reading import load_case

    case = load_case(source, overrides(changes))
    adopt(display_of(case))
    return case
