"""What the commands show in a terminal."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from crackwake.notes import LEVELS, merged
from crackwake.report.display import aligned, shown_table

_SECONDS_BETWEEN_LINES = 300


def say(*lines: str) -> None:
    """Print in the units that the command or its case asks for."""
    print(*map(format, lines), sep="\n")


def show_table(table: Sequence[Sequence[str]]) -> None:
    print(*aligned(shown_table(table)), sep="\n")


def show_answer(table: Sequence[Sequence[str]], warnings: Sequence[str], folder: Path) -> None:
    show_table(table)
    sys.stdout.flush()
    for level, title in (("unsafe", f"warning: {LEVELS['unsafe']}"), ("caution", "warning: use with caution")):
        if lines := [f"  - {note} [{note.code}]" for note in merged(warnings) if note.level == level]:
            print("", title, *lines, sep="\n", file=sys.stderr)
    print(f"\nReport: {(folder / 'report.html').resolve()}")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A bar in a terminal. A job's log gets a line every few minutes instead."""
    logged = time.monotonic()

    def log(stage: str, done: int, total: int) -> None:
        nonlocal logged
        if time.monotonic() - logged > _SECONDS_BETWEEN_LINES:
            print(f"{stage}: {done:,} of {total:,}", file=sys.stderr, flush=True)
            logged = time.monotonic()

    if not sys.stderr.isatty():
        yield log
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    stage = TextColumn("{task.description}", markup=False)  # it may hold the name of a prediction
    columns = stage, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left"
    with Progress(*columns, console=Console(stderr=True, markup=False), transient=True) as bar:
        task = bar.add_task("Starting", total=None)

        def update(stage: str, done: int, total: int) -> None:
            if done == 0:
                bar.reset(task, total=total, description=stage)
            bar.update(task, completed=done)

        yield update
