"""AFGROW's spectrum files. Their loads are plain numbers, and their sub-spectra follow in the file's order."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

import numpy as np

from crackwake.errors import InputError
from crackwake.loading.cycles import Cycles, check_blocks, check_rows
from crackwake.notes import unsafe
from crackwake.tables import Column, is_number, open_sheets, read_table, read_text

_SUB_COLUMNS = (Column("max"), Column("min"), Column("cycles"))
_HEADER = re.compile(r"\s*\d+[\s,;]+(\d{1,9})[\s,;]*")
_NUMBERED = re.compile(r"(.*)(\d\d)\.sub", re.IGNORECASE)
_LEVEL_ATTRIBUTES = ("Mx", "Mn", "C")
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")


def files(path: Path) -> list[Path]:
    """A file, and the .sub files that it stands for if it is a sound .sp3."""
    with suppress(InputError):
        return [path, *_parts(path)] if path.suffix.lower() == ".sp3" else [path]
    return [path]


def unread_parts(path: Path, read: Collection[Path]) -> list[str]:
    """A warning if the spectrum of this file has more .sub files than those that are `read`."""
    if path.suffix.lower() == ".sp3":
        stem, mend = path.stem, f"If they belong to it, raise the number of files in {path.name}."
    elif match := _NUMBERED.fullmatch(path.name):
        stem = match[1]
        mend = f'To apply them all in turn, name {stem}.sp3 as the file, or list them in kind = "mission".'
    else:
        return []
    names = [part.name for _, part in sorted(_numbered(path.parent, stem).items()) if part not in read]
    listed = ", ".join(names if len(names) < 6 else [names[0], "...", names[-1]])
    note = unsafe(
        "spectrum-parts-unread",
        "An AFGROW spectrum may be several files, and these are NOT applied: {files}. {mend}",
        files=listed, mend=mend,
    )  # fmt: skip
    return [note] if names else []


def read_sp3(path: Path) -> Cycles:
    """The rows of NAME01.sub, NAME02.sub and so on, as many as NAME.sp3 announces."""
    parts = [read_sub(part) for part in _parts(path)]
    check_rows(sum(len(part.counts) for part in parts), str(path))
    return Cycles(*np.concatenate([[part.maxima, part.minima, part.counts] for part in parts], axis=1))


def _parts(path: Path) -> list[Path]:
    """An .sp3 holds a title, a name for a sub-spectrum, the type of the spectrum, and its number of files."""
    last = re.search(r"(?im)^\W*(?:blocked|cycle ?(?:x|by) ?cycle)\W*\n\s*(\d{1,2})\s*\Z", read_text(path))
    if not last or not int(last[1]):
        raise InputError(
            f"{path}: an .sp3 file ends with a line BLOCKED or CYCLExCYCLE, and a line with its number of .sub "
            'files; mend it, or list the .sub files in kind = "mission"'
        )
    found, numbers = _numbered(path.parent, path.stem), range(1, int(last[1]) + 1)
    if missing := [number for number in numbers if number not in found]:
        raise InputError(f"{path}: announces {last[1]} file(s); put {path.stem}{missing[0]:02}.sub beside it")
    return [found[number] for number in numbers]


def _numbered(folder: Path, stem: str) -> dict[int, Path]:
    """The files STEM01.sub and so on by their numbers, in any letter case, as Windows would find them."""
    matches = filter(None, (_NUMBERED.fullmatch(path.name) for path in folder.glob("*.[sS][uU][bB]")))
    # Of two names that differ only in case, the exact one comes last and stays.
    ours = sorted((match for match in matches if match[1].lower() == stem.lower()), key=lambda m: m[1] == stem)
    return {int(match[2]): (folder / match[0]).resolve() for match in ours}


def read_sub(path: Path) -> Cycles:
    """A header line, then rows of maximum, minimum and cycles.

    A header of two whole numbers is those of the sub-spectrum and of its rows, and others like it may follow.
    """
    sheet = open_sheets(path)[0]
    filled = [index for index, line in enumerate(sheet.lines) if line.strip() and line.lstrip()[0] != "#"]
    headers = {index: int(match[1]) for index in filled if (match := _HEADER.fullmatch(sheet.lines[index]))}
    if not filled or filled[0] not in headers:
        headers = {}
    rows = replace(sheet, lines=["" if index in headers else line for index, line in enumerate(sheet.lines)])
    table = read_table(rows, _SUB_COLUMNS, headerless=True, skip=0 if headers else 1)
    if not headers and sum(map(is_number, re.split(r"[\s,;]+", table.preamble[0][1]))) >= len(_SUB_COLUMNS):
        raise sheet.error(filled[0], f'the header is missing; start the file with "1 {len(table) + 1}"')
    found = np.diff(np.searchsorted(table.lines, [*headers, len(sheet.lines)], side="right"))
    for (index, announced), count in zip(headers.items(), found, strict=True):
        if announced != count:
            raise sheet.error(index, f"this header announces {announced} rows, and {count} follow; mend either")
    blocks = Cycles(table["max"], table["min"], table["cycles"])
    if table.unread:
        raise sheet.error(table.header, f"{table.quoted(table.unread)} has no place in a .sub file; remove it")
    return check_blocks(blocks, table.error)


def read_spx(path: Path) -> Cycles:
    """XML in which each SubSpectrum element holds levels like <B Mx="1" Mn="0" C="10"/>."""
    parser = expat.ParserCreate()
    levels: list[list[float]] = []
    lines: list[int] = []
    open_tags: list[str] = []
    sub_spectra: list[int] = []
    orderings: list[tuple[int, str]] = []

    def refuse(message: str) -> NoReturn:
        raise InputError(f"{path}, line {parser.CurrentLineNumber}: {message}")

    def start(name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2].lower(), parser.CurrentLineNumber
        if tag == "subspectrum":
            sub_spectra.append(line)
        elif tag == "b" and "subspectrum" in open_tags:
            texts = {key.lower(): value.strip() for key, value in attributes.items()}
            for key in _LEVEL_ATTRIBUTES:
                if not _DECIMAL.fullmatch(texts.get(key.lower(), "")[:100]):
                    refuse(f'a level needs a plain number for {key}, as in <B Mx="1.0" Mn="0.1" C="10"/>')
            levels.append([float(texts[key.lower()]) for key in _LEVEL_ATTRIBUTES])
            lines.append(line)
        elif "subspectrum" in open_tags and {"mx", "mn"} & {key.lower() for key in attributes}:
            refuse(f"only B levels are read, not {name}; export the spectrum as blocks")
        orderings.extend((line, word) for word in (name, *attributes) if re.search("(?i)sequence|repeat", word))
        open_tags.append(tag)

    # Entities are declared in a document type, so with none there is nothing to expand or to fetch.
    parser.StartDoctypeDeclHandler = lambda *_: refuse("a spectrum needs no DOCTYPE or entities; remove them")
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_tags.pop()
    try:
        parser.Parse(read_text(path), True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        raise InputError(f"{path}, line {error.lineno}: not sound XML ({problem}); save it again") from None
    if not levels:
        raise InputError(f'{path}: no SubSpectrum holds a level like <B Mx="1.0" Mn="0.1" C="10"/>; add them')
    if orderings and len(sub_spectra) > 1:
        raise InputError(
            f'{path}, line {orderings[0][0]}: "{orderings[0][1]}" may reorder or repeat the sub-spectra, and is '
            'not read; export them in the order in which they apply, or use kind = "mission"'
        )
    maxima, minima, counts = np.transpose(levels)
    return check_blocks(
        Cycles(maxima, minima, counts), lambda row, message: InputError(f"{path}, line {lines[row]}: {message}")
    )


READERS: dict[str, Callable[[Path], Cycles]] = {".sp3": read_sp3, ".sub": read_sub, ".spx": read_spx}
