"""The fronts of a life on disk, as a checkpoint and then as its result: a NumPy archive with a JSON header."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from crackwake.fe.archive import read_archive, write_archive
from crackwake.growth.front.record import Fronts, Mark, SolidFields
from crackwake.meshing.front import Front
from crackwake.meshing.wall import Wall

FRONTS_FORMAT = 1


def save_fronts(path: Path, fronts: Fronts) -> None:
    def fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        """The fronts of a straight hole with no contact stay as every release reads them."""
        usual = {"wall": lambda wall: not wall.knee, "knots": lambda knots: knots is None}
        return {name: value for name, value in pairs if not (name in usual and usual[name](value))}

    write_archive(path, FRONTS_FORMAT, {"fronts": asdict(fronts, dict_factory=fields)})


def load_fronts(path: Path) -> Fronts | None:
    """None if the file is missing or damaged, so that it is made again."""
    if not (header := read_archive(path, FRONTS_FORMAT)):
        return None
    stored = header["fronts"]
    parts = {
        "stresses": tuple(stored["stresses"]),
        "marks": [
            Mark(cycles, Front(**front | {"wall": Wall(*front.get("wall", ()))}), k, tuple(shut))
            for cycles, front, k, shut in stored["marks"]
        ],
        "fields": {name: SolidFields(*fields) for name, fields in stored["fields"].items()},
    }
    return Fronts(**stored | parts)
