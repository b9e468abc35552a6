"""One channel of an RPC III time history, as test rigs and road-load recorders write it."""

import warnings
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.notes import unsafe
from crackwake.tables.text import MAX_FILE_BYTES
from crackwake.units import converts

_KEY_BYTES = 32
_EXPORT = "export the channel as CSV"


class Channel(NamedTuple):
    """Samples in their own numbers, their unit or "", and what was taken for what."""

    values: Floats
    unit: str
    warnings: tuple[str, ...]


def is_rpc(path: Path) -> bool:
    """Such a file starts with the key FORMAT in a field of fixed width, whatever its name."""
    try:
        with path.open("rb") as handle:
            start = handle.read(_KEY_BYTES)
    except OSError:
        return False
    return len(start) == _KEY_BYTES and start.rstrip(b"\0 ") == b"FORMAT"


def read_channel(path: Path, wanted: str | None) -> Channel:
    """`wanted` is the channel's name, or its number from 1. A file of one channel needs neither."""
    channels, header, notes = _read(path)
    number = _choose(path, [str(channel.name) for channel in channels], wanted)
    channel = channels[number - 1]
    values, unit = np.asarray(channel.data, dtype=float), str(channel.unit).strip()
    label, scale = f'{path.name}, channel "{channel.name}"', header[f"SCALE.CHAN_{number}"]
    if header.get("DATA_TYPE") == "FLOATING_POINT":
        if scale != 1:
            notes.append(f"{label}: its samples are floating-point, so its SCALE of {scale} is not applied.")
    elif isinstance(scale, int) and abs(scale) > 1:
        # The library would multiply in 16 bits, and overflow.
        raise InputError(f"{path}: a SCALE of {scale} with no decimal point cannot be read safely; {_EXPORT}")
    if len(values) < 2 or not np.all(np.isfinite(values)):
        raise InputError(f'{path}: channel "{channel.name}" is empty, or holds a sample that is no number')
    if "SAMPLES" not in header and not values[-2:].any():
        notes.append(f"{label}: it ends in zeros, which may only fill its last frame. They are taken as loads.")
    if not any(converts(unit, target) for target in ("MPa", "N", "")):
        notes.append(
            f'{label}: its unit "{unit}" is no load, so its numbers are taken by the case\'s unit or scale.'
        )
        unit = ""
    found = (
        unsafe("rpc-reading", "An RPC III file may not be read as it was meant. {how}", how=how) for how in notes
    )
    return Channel(values, unit, tuple(found))


def _read(path: Path) -> tuple[list[Any], dict[str, Any], list[str]]:
    try:
        import rpc3
    except ImportError:
        raise InputError(
            f'{path}: an RPC III file needs the package rpc3-file; run pip install "rpc3-file>=1.0.0rc6", or '
            f"{_EXPORT}"
        ) from None
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 10**6} MB; keep only one channel")
    # The library draws a progress bar, and tells of doubts by Python's warnings.
    with warnings.catch_warnings(record=True) as doubts, redirect_stderr(StringIO()):
        warnings.simplefilter("always")
        try:
            channels, header = rpc3.read(str(path), strip=False)
        except (OSError, ValueError, TypeError, KeyError) as error:
            reason = f"its header lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
            raise InputError(f"{path}: cannot be read as RPC III ({reason}); {_EXPORT}") from None
    extra = [f"{path.name}: {doubt.message}" for doubt in doubts if "extra bytes" in str(doubt.message)]
    return channels, header, extra


def _choose(path: Path, names: list[str], wanted: str | None) -> int:
    if wanted is None:
        found = list(range(1, len(names) + 1))
    else:
        found = [number for number, name in enumerate(names, 1) if name.casefold() == wanted.strip().casefold()]
        found = found or [number for number in range(1, len(names) + 1) if str(number) == wanted.strip()]
    if len(found) != 1:
        listed = ", ".join(f'{number} "{name}"' for number, name in enumerate(names, 1))
        raise InputError(f"{path}: give column the name or the number of one channel, in quotes: {listed}")
    return found[0]
