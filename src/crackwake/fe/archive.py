"""FE results and checkpoints on disk: NumPy archives with a JSON header. Importing this needs no FE library."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from crackwake.errors import InputError
from crackwake.fe.mandrel.tooling import Pulled
from crackwake.fe.result import FeResult, Fields, Profile
from crackwake.files import write_atomically
from crackwake.meshing.mesh import Mesh
from crackwake.notes import Level, as_note
from crackwake.superposition.stress import CrackPlaneStress

ARCHIVE_FORMAT = 1
_LEVELS: dict[str, Level] = {"warnings": "caution", "assumptions": "assumption"}


def save(path: Path, result: FeResult, restart: Mapping[str, Any] | None = None) -> None:
    """`restart` holds what an unfinished run needs to go on: nested dictionaries of arrays and numbers."""
    # The result itself holds the notes as plain text, as in archives that have no "notes".
    notes = {key: [as_note(text, _LEVELS[key]).stored() for text in getattr(result, key)] for key in _LEVELS}
    failure = result.failure and as_note(result.failure).stored()
    content = {"result": asdict(result), "restart": restart, "notes": notes, "failure": failure}
    write_archive(path, ARCHIVE_FORMAT, content)


def load(path: Path) -> tuple[FeResult, dict[str, Any] | None] | None:
    """The result and any restart data; None if the file is missing or damaged, so that it is made again."""
    if not (header := read_archive(path, ARCHIVE_FORMAT)):
        return None
    stored = header["result"]
    parts = {
        "mesh": Mesh(**stored["mesh"]),
        "stages": {name: CrackPlaneStress(**stress) for name, stress in stored["stages"].items()},
        "slotted": stored["slotted"] and CrackPlaneStress(**stored["slotted"]),
        "profiles": [Profile(**profile) for profile in stored["profiles"]],
        "fields": {
            name: Fields(**fields | {"mesh": fields.get("mesh") and Mesh(**fields["mesh"])})
            for name, fields in stored["fields"].items()
        },
        "pulled": stored.get("pulled") and Pulled.from_stored(stored["pulled"]),
        "failure": as_note(header["failure"]).text if header.get("failure") else stored["failure"],
        **{key: [as_note(note, _LEVELS[key]) for note in header.get("notes", stored)[key]] for key in _LEVELS},
    }
    return FeResult(**stored | parts), header["restart"]


def write_archive(path: Path, format_number: int, content: Mapping[str, Any]) -> None:
    """`content` is what JSON can hold, with arrays anywhere within it."""
    arrays: dict[str, Any] = {}

    def refer(array: np.ndarray | np.generic) -> Any:
        if isinstance(array, np.generic):
            return array.item()
        arrays[name := f"array_{len(arrays)}"] = array
        return {"$array": name}

    header = json.dumps({"format": format_number, **content}, default=refer)
    with write_atomically(path) as temporary:
        np.savez(temporary, header=np.frombuffer(header.encode(), dtype=np.uint8), **arrays)


def read_archive(path: Path, format_number: int) -> dict[str, Any] | None:
    """None if the file is missing or damaged. Another format is refused."""
    try:
        with path.open("rb") as handle, np.load(handle) as archive:
            header: dict[str, Any] = json.loads(
                archive["header"].tobytes(),
                object_hook=lambda item: archive[item["$array"]] if "$array" in item else item,
            )
    except (OSError, ValueError, KeyError, EOFError, BadZipFile):
        return None
    if header["format"] != format_number:
        raise InputError(
            f"{path}: written in format {header['format']} by a later crackwake; upgrade, or choose another --out"
        )
    return header
