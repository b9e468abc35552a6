"""One channel of an RPC III time history, as test rigs and road-load recorders write it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.notes import assumed, unsafe
from crackwake.tables.text import read_bytes

_KEY_BYTES, _RECORD_BYTES, _BLOCK_BYTES = 32, 128, 512
_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


class Channel(NamedTuple):
    """Samples in their own numbers, their unit or "", and notes of what was taken for what."""

    values: Floats
    unit: str
    warnings: tuple[str, ...]


class _Header:
    """Records of a key and its value as text. The second and third give the numbers of blocks and records."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path, self.keys = path, _records(data, 3)
        self.size = _BLOCK_BYTES * self.count("NUM_HEADER_BLOCKS")
        self.keys = _records(data[: self.size], self.count("NUM_PARAMS"))

    def error(self, reason: str) -> InputError:
        return InputError(f"{self.path}: cannot be read as RPC III ({reason}); export the channel as CSV")

    def number(self, key: str) -> float:
        if key not in self.keys:
            raise self.error(f"its header lacks {key}")
        try:
            return float(self.keys[key].upper().replace("D", "E"))
        except ValueError:
            raise self.error(f'{key} is "{self.keys[key]}", which is no number') from None

    def count(self, key: str) -> int:
        if not ((value := self.number(key)) >= 1 and value.is_integer()):
            raise self.error(f'{key} is "{self.keys[key]}", which is no count')
        return int(value)

    def option(self, key: str, options: dict[str, str]) -> str:
        """The first option is the default."""
        if (value := self.keys.get(key, next(iter(options)))) not in options:
            raise self.error(f'{key} is "{value}", and not {" or ".join(options)}')
        return options[value]


def _records(data: bytes, count: int) -> dict[str, str]:
    def text(start: int, end: int) -> str:
        return data[start:end].partition(b"\0")[0].decode("latin-1").strip()

    starts = range(0, min(len(data), count * _RECORD_BYTES), _RECORD_BYTES)
    return {text(at, at + _KEY_BYTES): text(at + _KEY_BYTES, at + _RECORD_BYTES) for at in starts}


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
    data = read_bytes(path)
    header = _Header(path, data)
    samples, spare = _samples(header, data)
    names = [header.keys.get(f"DESC.CHAN_{number + 1}", "") for number in range(samples.shape[1])]
    number = _choose(path, names, wanted)
    length = header.count("FRAMES") * header.count("PTS_PER_FRAME")
    if (used := header.count("SAMPLES") if "SAMPLES" in header.keys else length) > length:
        raise header.error("it has more SAMPLES than its frames hold")
    values, label = samples[:, number - 1].ravel()[:used].astype(float), f'channel "{names[number - 1]}"'
    doubts = [f"{spare:,} extra bytes follow its samples, and are not read."] if spare else []
    if samples.dtype.kind == "i":
        values *= header.number(f"SCALE.CHAN_{number}")
    elif (key := f"SCALE.CHAN_{number}") in header.keys and (scale := header.number(key)) != 1:
        doubts.append(f"its samples are floating-point, so its SCALE of {scale:g} is not applied.")
    if len(values) < 2 or not np.all(np.isfinite(values)):
        raise InputError(f"{path}: {label} is empty, or holds a sample that is no number")
    if "SAMPLES" not in header.keys and not values[-2:].any():
        doubts.append("it ends in zeros, which may only fill its last frame. They are taken as loads.")
    notes = [
        unsafe("rpc-reading", "An RPC III file may not be read as it was meant. {how}", how=how)
        for how in (f"{path.name}, {label}: {doubt}" for doubt in doubts)
    ]
    if others := [f'{place} "{name}"' for place, name in enumerate(names, 1) if place != number]:
        note = assumed(
            "rpc-channel",
            "One channel of an RPC III file is read. In {file} it is {label}, and not {others}.",
            file=path.name, label=label, others=", ".join(others),
        )  # fmt: skip
        notes.append(note)
    return Channel(values, header.keys.get(f"UNITS.CHAN_{number}", ""), tuple(notes))


def _samples(header: _Header, data: bytes) -> tuple[np.ndarray, int]:
    """The samples by group, channel and place in the group, and the number of bytes that follow them."""
    header.option("FILE_TYPE", {"TIME_HISTORY": ""})
    kind = np.dtype(header.option("FORMAT", _ORDERS) + header.option("DATA_TYPE", _TYPES))
    channels, group, frame = map(header.count, ("CHANNELS", "PTS_PER_GROUP", "PTS_PER_FRAME"))
    if group % frame:
        raise header.error("PTS_PER_GROUP is no multiple of PTS_PER_FRAME")
    count = -(-header.count("FRAMES") * frame // group) * channels * group
    if (spare := len(data) - header.size - count * kind.itemsize) < 0:
        raise header.error("it is truncated")
    return np.frombuffer(data, kind, count, header.size).reshape(-1, channels, group), spare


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
