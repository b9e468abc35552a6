"""The study of control points that `init` writes. Its points are invented, as an example."""

from os.path import lexists
from pathlib import Path
from random import Random
from typing import Any

from crackwake.errors import InputError
from crackwake.files import write_text
from crackwake.tables.writing import Cells, write_workbook

_FILES = Path(__file__).parent / "control-points"
_COPIED = ("hole.toml", "wing.csv", "fuselage.csv")
_HEADINGS = (
    "name", "zone", "geometry.width (in)", "geometry.hole_diameter (in)", "geometry.edge_distance (in)",
    "geometry.thickness (in)", "material.alloy", "loading.file", "loading.factor", "loading.bearing_ratio",
    "inspection.detectable (in)",
)  # fmt: skip
# The width, diameter and least edge distance of a row of fasteners, and its thicknesses, alloy and spectrum.
_ZONES = {
    "front spar": (2.0, 0.25, 0.5, (0.2, 0.25), None, None),
    "rear spar": (2.5, 0.3125, 0.625, (0.25, 0.3125), None, None),
    "wing splice": (3.0, 0.375, 0.9375, (0.3125, 0.375), None, None),
    "stringer": (1.5, 0.1875, 0.375, (0.125, 0.16), None, None),
    "frame": (1.25, 0.1875, 0.375, (0.08, 0.1), "2024-T3 sheet", "fuselage.csv"),
    "door sill": (2.0, 0.25, 0.625, (0.1, 0.125), "2024-T3 sheet", "fuselage.csv"),
}


def write_template(study: Path, count: int = 200) -> list[Path]:
    """Write the study, its case, its workbook of `count` points and its spectra, and give them in that order."""
    case, *spectra = (study.parent / name for name in _COPIED)
    paths = [study, case, table := study.parent / "points.xlsx", *spectra]
    if not study.parent.is_dir():
        raise InputError(f"{study}: not written; give a new name in a folder that exists")
    if taken := [str(path) for path in paths if lexists(path) or paths.count(path) > 1]:
        raise InputError(f"{taken[0]}: that name is taken, so nothing was written; use a folder of its own")
    for path, name in zip([study, case, *spectra], ["study.toml", *_COPIED], strict=True):
        write_text(path, (_FILES / name).read_text(encoding="utf-8"))
    columns = zip(*map(_example, range(count)), strict=True)
    write_workbook(table, {"Example points": list(map(Cells, _HEADINGS, columns))})
    return paths


def _example(index: int) -> tuple[Any, ...]:
    station, place = divmod(index, len(_ZONES))
    zone, (width, diameter, edge, thicknesses, alloy, spectrum) = list(_ZONES.items())[place]
    draw = Random(index).random  # the one method whose numbers Python keeps from version to version
    thickness, factor, bearing = thicknesses[draw() < 0.5], round(0.8 + 0.4 * draw(), 2), round(2 * draw(), 1)
    edge += station % 2 / 16
    hidden = 0.15 if draw() < 0.2 else None
    name = f"example {''.join(word[0] for word in zone.upper().split())}-{station + 1:02}"
    return name, zone, width, diameter, edge, thickness, alloy, spectrum, factor, bearing, hidden
