"""The commands that take a case."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from crackwake.cli.console import progress_bar, say, show_answer, show_table
from crackwake.cli.options import CaseName, Changes, DeckUnits, Folder, load, overrides
from crackwake.errors import InputError
from crackwake.files import write_text
from crackwake.report.display import shown_for

if TYPE_CHECKING:
    from crackwake.analysis.result import Result
    from crackwake.cases.schema import Case


def run(
    case: Annotated[
        str,
        typer.Argument(metavar="CASE", help="A case file, a bundled case's name, or a CRACKS or AKYUREK-I deck."),
    ],
    out: Folder = None,
    changes: Changes = None,
    units: DeckUnits = None,
) -> None:
    """Predict a case's lives, and write its report."""
    from crackwake.cases.decks.reading import is_deck, read_deck

    path, folder = Path(case), out or Path("results", Path(case).stem)
    if not is_deck(path):
        if units:
            raise InputError(f"{case}: --units is for a CRACKS or AKYUREK-I deck, and this is none; remove it")
        _run(load(case, changes), folder)
        return

    from crackwake.cases.decks.conversion import as_case

    problems = read_deck(path, units)
    cases = [as_case(problem, path, overrides(changes)) for problem in problems]
    for number, (problem, loaded) in enumerate(zip(problems, cases, strict=True), 1):
        with shown_for(loaded):
            say(f"Problem {number} of {len(cases)}: {loaded.name}", *map("note: {}".format, problem.notes))
        result = _run(loaded, folder / f"problem-{number}" if cases[1:] else folder)
        for life in result.predictions.values() if problem.first_cycle else ():
            print(f"Counted from NZERO, the last cycle is {problem.first_cycle + life.cycles:,.12g}.")


def _run(case: "Case", folder: Path) -> "Result":
    from crackwake import pipeline
    from crackwake.report.answer import headline, life_table, tolerance_lines, tolerance_table

    with progress_bar() as progress:
        result = pipeline.run(case, folder, progress=progress)
    with shown_for(case):
        say(headline(result), *tolerance_lines(result), "")
        table = life_table(result)
        if (case.inspection or case.limit_stress) and tolerance_table(result):
            show_table([*table, [""] * len(table[0])])
            table = tolerance_table(result)
        show_answer(table, result.warnings, folder)
    return result


def converge(
    case: CaseName,
    out: Folder = None,
    changes: Changes = None,
    levels: Annotated[int, typer.Option(help="Meshes; each halves the element size.")] = 3,
) -> None:
    """Refine the mesh, and estimate the error of the opening stress and the lives."""
    from crackwake.studies.converge import running

    loaded, folder = load(case, changes), out or Path("results", f"{Path(case).stem}-converge")
    with progress_bar() as progress:
        study = running.converge(loaded, folder, levels=levels, progress=progress)
    say(study.summary())
    show_answer(study.table(), study.warnings, folder)


def export(
    case: CaseName,
    out: Annotated[Path | None, typer.Option(help="The input file to write; by default CASE.inp.")] = None,
    changes: Changes = None,
    cycles: Annotated[int | None, typer.Option(min=0, help="Advances to include; by default all.")] = None,
    solver: Annotated[Literal["calculix", "abaqus"], typer.Option(help="The program to write for.")] = "calculix",
) -> None:
    """Write a case's mesh, material and steps as a CalculiX or Abaqus input file."""
    from crackwake.cases.inputs import protect
    from crackwake.cases.reading import change_case
    from crackwake.fe.calculix import input_deck

    loaded = load(case, changes)
    if loaded.material.hardening == "masing" and "material.hardening" in loaded.origin.unnamed:
        print(
            "The export has no plate and no Masing hardening, so this is plane stress with isotropic hardening."
        )
        loaded = change_case(loaded, {"fe.state": "plane-stress"})
    if (problem := loaded.problem()) is None:
        raise InputError(f'{case}: has no FE model; add a [[residual]] step or an "fe-closure" prediction')
    path = out or Path(f"{Path(case).stem}.inp")
    protect(path.parent, [path.name], loaded)
    write_text(path, input_deck(problem, cycles, solver))
    print(f"Wrote {path}")
