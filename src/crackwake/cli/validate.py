"""The command that sets predictions against tests."""

from pathlib import Path
from typing import Annotated, Any

import typer

from crackwake.cli.console import progress_bar, say, show_answer
from crackwake.cli.options import Changes, Folder, Workers, overrides
from crackwake.errors import InputError
from crackwake.released import names_from

__getattr__ = names_from(Series="validation.retired.SeriesName")


def validate(
    series: Annotated[
        str,
        typer.Argument(help="holes, overloads, f27, twist, misawa-schijve, all, or a folder with a series.toml."),
    ],
    out: Folder = None,
    seeds: Annotated[int, typer.Option(min=1, max=100, help="Random orders of the flights.")] = 3,
    models: Annotated[
        list[str] | None, typer.Option("--model", help="Repeat for several; by default those of the series.")
    ] = None,
    specimens: Annotated[
        list[str] | None, typer.Option("--specimen", help="Repeat for several; by default all.")
    ] = None,
    measured: Annotated[
        Path | None,
        typer.Option(help="Your own lives, in the columns specimen and cycles (or flights). > marks a run-out."),
    ] = None,
    changes: Changes = None,
    workers: Workers = None,
) -> None:
    """Compare predictions with a series of tests. Run it again to resume."""
    from crackwake.validation import page
    from crackwake.validation.everything import run_bank
    from crackwake.validation.measured import choose_tests
    from crackwake.validation.running import run_series
    from crackwake.validation.series import load_series

    folder = out or Path("results", f"validate-{Path(series).resolve().name}")
    options: dict[str, Any] = {"seeds": seeds, "changes": overrides(changes), "workers": workers}
    with progress_bar() as progress:
        if series != "all":
            tests, inputs = (
                choose_tests(load_series(series), specimens or (), measured),
                [measured] if measured else [],
            )
            card = run_series(tests, folder, models or (), inputs=inputs, progress=progress, **options)
        elif specimens or measured:
            raise InputError("--specimen and --measured are for one series; name it in place of `all`")
        else:
            card = run_bank(folder, models or (), progress=progress, **options)
    page.write_series(card, folder)
    for line in filter(None, [page.agreement(card), *page.tooling_notes(card)]):
        say(line)
    table = (
        card.table() if len(card.series.tests) > 10 and card.table()[1:] else page.life_table(card, card.methods)
    )
    show_answer(table, page.alerts(card), folder)
