"""The command that starts a case file."""

from pathlib import Path
from typing import Annotated

import typer

from crackwake.errors import InputError

TEMPLATES = {
    "overloaded-hole": "a hole with the residual stress of a proof load, by FE closure",
    "open-hole": "a through crack at a plain hole, grown to failure",
    "cold-expanded-hole": "a hole that was cold-expanded and reamed, by FE closure",
    "loaded-corner-crack": "inspections of a fastener hole under a spectrum, in inches and ksi",
    "expanded-corner-crack": "a corner crack with a free front, at a hole expanded by a pulled mandrel",
    "continuing-damage": "a primary and a secondary flaw, followed past the ligament until the plate breaks",
    "filled-hole": "a corner crack at a hole with an interference-fit fastener",
    "countersunk-hole": "a crack at the knee of a countersunk fastener hole, with a free front",
    "lug": "a corner crack in a straight lug, with its pin in contact",
    "test-coupon": "a compact specimen, to set against a test",
}
"""The bundled cases that are commented for editing. The first is the default."""
POINTS, _POINTS_JOB = "control-points", "a study of many holes from a workbook, for `crackwake batch`"
_OFFERED = ", ".join([*TEMPLATES, POINTS])


def init(
    path: Annotated[Path | None, typer.Argument(help="The file to write; by default case.toml.")] = None,
    source: Annotated[
        str | None,
        typer.Option("--from", help=f"The template: {_OFFERED}; or any other bundled case."),
    ] = None,
) -> None:
    """Write a commented case file to edit."""
    from crackwake.cases.reading import bundled_cases

    if source == POINTS:
        from crackwake.studies.batch.template import write_template

        study, case, table, *spectra = write_template(path or Path("study.toml"))
        print(f"Wrote {study}, its base case {case}, {table}, and the spectra {', '.join(map(str, spectra))}.")
        print(f"Every value is an example. Edit them, then: crackwake batch {study}")
        return
    path = path or Path("case.toml")
    if source and source not in bundled_cases():
        raise InputError(
            f"--from {source}: no such bundled case; choose from {_OFFERED}, or another that "
            "`crackwake list` names"
        )
    default, *others = TEMPLATES
    try:
        with path.open("xb") as handle:
            handle.write(bundled_cases()[source or default].read_bytes())
    except OSError as error:
        raise InputError(
            f"{path}: not written ({error.strerror}); give a new name in a folder that exists"
        ) from error
    print(f"Wrote {path}. Edit it, then: crackwake run {path}")
    if not source:
        print(f"It describes {TEMPLATES[default]}. For another job, add --from and one of:")
        print(*(f"  {name:22}{TEMPLATES[name]}" for name in others), f"  {POINTS:22}{_POINTS_JOB}", sep="\n")
