"""The crackwake command. Commands import what they need when they run, so that help is quick."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable

import typer

from crackwake import __version__
from crackwake.cli import (
    batch,
    beeuwkes,
    catalogue,
    comparing,
    convert,
    doctor,
    fitting,
    init,
    reproduce,
    running,
    scatter,
    spectrum,
    validate,
)
from crackwake.cli.options import with_output_units
from crackwake.errors import CrackwakeError
from crackwake.memory import naming_memory
from crackwake.parallel.ranks import enlist_ranks

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
_PANELS: dict[str, list[Callable[..., object]]] = {
    "Lives": [init.init, running.run, running.converge, batch.batch, scatter.scatter, beeuwkes.beeuwkes],
    "Data": [fitting.fit, spectrum.spectrum, convert.convert, running.export],
    "Judging the models": [
        comparing.compare, comparing.calibrate, comparing.compare_studies, validate.validate, reproduce.reproduce,
    ],
    "This installation": [catalogue.list_contents, catalogue.schema, doctor.doctor],
}  # fmt: skip
_WITHOUT_QUANTITIES = (init.init, convert.convert, catalogue.schema, doctor.doctor)
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        app.command("list" if _command is catalogue.list_contents else None, rich_help_panel=_panel)(
            _command if _command in _WITHOUT_QUANTITIES else with_output_units(_command)
        )


@app.callback(invoke_without_command=True)
def _options(version: bool = typer.Option(False, "--version", help="Show the version.")) -> None:
    """Predict fatigue crack growth, above all from holes with residual stress."""
    if version:
        print(f"crackwake {__version__}")
        raise typer.Exit


def _print_any_character() -> None:
    """Windows writes redirected output in a code page that lacks the root sign of MPa√m."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")


def main() -> None:
    # Importing the libraries makes a million objects, none of them garbage, so collecting them only takes time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    _print_any_character()
    try:
        with naming_memory():
            enlist_ranks(sys.argv[1:])
            app(prog_name="crackwake")
    except (CrackwakeError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(getattr(error, "exit_status", 1))
