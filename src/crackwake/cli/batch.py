"""The command that runs a study of many cases."""

from pathlib import Path
from typing import Annotated

import typer

from crackwake.cli.console import progress_bar, show_answer
from crackwake.cli.options import Changes, Folder, Workers, overrides
from crackwake.errors import AnalysisError
from crackwake.shown_units import adopt

_MOST_POINTS, _MOST_LIVES = 20, 40


def batch(
    study: Annotated[Path, typer.Argument(help="A study file: a case, and its points, sweep or samples.")],
    out: Folder = None,
    changes: Changes = None,
    workers: Workers = None,
) -> None:
    """Run control points, a sweep or samples in parallel. The same command resumes it."""
    from crackwake.studies.batch.running import run_study
    from crackwake.studies.batch.study import load_study

    loaded = load_study(study, overrides(changes))
    folder = out or Path("results", study.stem)
    adopt(loaded.display(folder))
    with progress_bar() as progress:
        done = run_study(loaded, folder, workers=workers, progress=progress)
    rows = _MOST_POINTS if done.ranking else _MOST_LIVES
    print(done.brief(rows))
    show_answer(done.table(rows), done.warnings, folder)
    if done.ranking:
        print(f"Workbook: {(folder / 'summary.xlsx').resolve()}")
    if done.failures:
        raise AnalysisError(f"{done.failures[0]} (see the error column of {folder / 'summary.csv'})")
