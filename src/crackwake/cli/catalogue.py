"""The commands that show what there is to start from."""

import json
import textwrap
import tomllib
from pathlib import Path
from typing import Annotated, get_args

import typer

from crackwake.released import names_from

__getattr__ = names_from("cli.init")


def list_contents(
    alloy: Annotated[
        str | None, typer.Argument(help='An alloy whose data, sources and ranges to show, or "alloys" for all.')
    ] = None,
    library: Annotated[Path | None, typer.Option(help="A library file of your own, to check and show.")] = None,
) -> None:
    """Name the bundled cases, alloys, curves, laws, interaction models and K solutions, or describe alloys."""
    if alloy or library:
        _describe_alloys(None if alloy == "alloys" else alloy, library)
    else:
        _list_all()


def _describe_alloys(name: str | None, library: Path | None) -> None:
    from crackwake.cases.sections.alloys import BUNDLED, find_alloy, read_library

    for alloy in [find_alloy(name, library)] if name else read_library(library or BUNDLED).values():
        print(f"{alloy.name} ({alloy.metal})")
        for part, text in alloy.describe().items():
            print(textwrap.fill(f"{part}: {text}", 110, initial_indent="  ", subsequent_indent="      "))


def _list_all() -> None:
    from crackwake.cases.reading import bundled_cases
    from crackwake.cases.sections.alloys import read_library
    from crackwake.growth.interaction.catalogue import Model
    from crackwake.growth.k_solutions.through import catalogue
    from crackwake.growth.laws import LAWS
    from crackwake.growth.laws.nasgro import FITS
    from crackwake.materials.library import ALLOYS, rate_curves

    print("Cases")
    for name, path in bundled_cases().items():
        print(f"  {name:32}{tomllib.loads(path.read_text(encoding='utf-8'))['description'].split('. ')[0]}")
    print("Alloys, for material.alloy (`crackwake list alloys` gives their sources and ranges)")
    for name, entry in read_library().items():
        parts = [*["strength"] * bool(entry.curve), *["toughness"] * bool(entry.toughness), "rate data: "]
        print(f"  {name:32}{', '.join(parts)}{', '.join(entry.rates)}")
    print("Stress-strain curves, for material.name")
    for name, alloy in ALLOYS.items():
        print(f"  {name:32}{alloy.source}")
    print("Rate curves")
    for name in rate_curves():
        print(f"  {name}")
    print("NASGRO materials")
    for name in FITS:
        print(f"  {name}")
    for heading, models in (("Laws", LAWS), ("Interaction models", get_args(Model))):
        print(heading)
        for model in models:
            summary = " ".join((model.__doc__ or "").split("\n\n")[0].split())
            print(f"  {model.model_fields['kind'].default:32}{summary}")
    print("Geometries and their K solutions")
    for kind, solution, holds, source in catalogue():
        print(f"  {kind:24}{solution:14}{holds}; {source}")


def schema() -> None:
    """Print the JSON schema of case files, for an editor."""
    from crackwake.cases.json_schema import case_schema

    print(json.dumps(case_schema(), indent=1))
