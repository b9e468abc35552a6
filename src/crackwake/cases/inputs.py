"""The files that a case or a study reads: what was assumed in reading them, and that no output replaces one."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from crackwake.cases.schema import Case
from crackwake.cases.sections.residual import step_with_depth
from crackwake.errors import InputError
from crackwake.files import change_stamp
from crackwake.loading import afgrow
from crackwake.paths import beside, file_stem, front_stem
from crackwake.tables.toml import texts
from crackwake.units import Parameters

_FILE_KEYS = {"file", "curve_file", "sequence", "library"}
_REPORT = ("result.json", "report.html")


def reading_warnings(case: Case) -> list[str]:
    """What was taken for what in the case's data files, wherever they do not say it themselves."""
    return list(dict.fromkeys(warning for table in _tables(case) for warning in table.reading_warnings))


def data_files(model: Parameters) -> list[Path]:
    """The files that a case or one of its tables reads, with those that they in turn name."""
    named = [value for table in _tables(model) for value in _values(table) if isinstance(value, Path)]
    return [file for path in named if not path.is_dir() for file in afgrow.files(path)]


def checksums(case: Case) -> dict[str, str | None]:
    """The SHA-256 of the case's own file and of each data file, by path; None for one that cannot be read now."""
    found: dict[str, str | None] = {}
    for path in filter(None, [case.origin.file, *data_files(case)]):
        try:
            found[str(path)] = file_hash(path)
        except OSError:
            found[str(path)] = None
    return found


def file_hash(path: Path) -> str:
    """The SHA-256 of a file, which is read again only once it has changed."""
    return _hash(path, change_stamp(path))


@lru_cache(maxsize=256)
def _hash(path: Path, _stamp: object) -> str:
    with path.open("rb") as handle:
        return hashlib.file_digest(handle, "sha256").hexdigest()


def named_files(data: Any, folder: Path) -> list[Path]:
    """The files that the tables of a TOML file name, even under a key that is then replaced."""
    names = (text for key, text in texts(data) if _FILE_KEYS & set(key.split(".")) and text.isprintable())
    return [file for name in names for file in afgrow.files(beside(folder, name))]


def input_files(*sources: Parameters | Path) -> list[Path]:
    """Every file behind these cases or studies, their own files among them."""
    files = [source for source in sources if isinstance(source, Path)]
    for source in sources:
        if isinstance(source, Parameters):
            files += data_files(source) + [path for table in _tables(source) for path in table.read_from]
    return list(dict.fromkeys(files))


def protect(folder: str | Path | None, names: Iterable[str], *sources: Parameters | Path) -> None:
    """Refuse if writing or deleting these `names` in the folder would lose an input of the `sources`.

    Every command calls this before it starts work. Links and letter case do not hide that two names are one file.
    """
    if folder is None:
        return
    outputs = [path for name in names if os.path.isfile(path := Path(folder, name))]
    for file in filter(os.path.isfile, input_files(*sources) if outputs else ()):
        if any(map(file.samefile, outputs)):
            raise InputError(
                f"{file}: this is an input, and the results would replace or delete it; choose another --out, "
                "or rename the file"
            )


def protect_from_run(folder: str | Path | None, case: Case) -> None:
    """`protect` for the files of a run, and for those of the earlier run that it clears away."""
    if folder is None:
        return
    names = [*_REPORT, "k.csv", *(f"growth-{file_stem(item.name)}.csv" for item in case.predict)]
    names += [f"strength-{file_stem(item.name)}.csv" for item in case.predict]
    names += ["residual.csv"] if case.residual else []
    names += ["residual-map.csv"] if step_with_depth(case.residual, case.geometry.thickness) else []
    if case.geometry.free_front:
        names += [f"{front_stem(item.name, not place)}.csv" for place, item in enumerate(case.predict)]
    if any(item.method == "fe-closure" for item in case.predict):
        names += ["opening.csv", "profiles.csv"]
    protect(folder, [*names, *listed_files(Path(folder))], case)


def protect_from_batch(folder: str | Path | None, *sources: Parameters | Path) -> None:
    """`protect` for the files of a batch, and for the results of its cases in cases/."""
    if folder is None:
        return
    names, cases = ["summary.csv", "report.html", "batch.sqlite"], Path(folder, "cases").resolve()
    for run in {file.parent for file in input_files(*sources) if file.parent.parent == cases}:
        names += [f"cases/{run.name}/{name}" for name in (*_REPORT, *listed_files(run))]
    protect(folder, names, *sources)


def listed_files(folder: Path) -> set[str]:
    """The tables and fields that the last run wrote into a folder."""
    try:
        names = json.loads((folder / "result.json").read_text(encoding="utf-8"))["files"]
        return {name for name in names if Path(name).name == name and name.endswith((".csv", ".vtu"))}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _tables(value: Any) -> Iterator[Parameters]:
    """A model, and all the models within it."""
    if isinstance(value, Parameters):
        yield value
        for inner in _values(value):
            yield from _tables(inner)
    elif isinstance(value, tuple) and value and isinstance(value[0], Parameters):
        for item in value:
            yield from _tables(item)


def _values(model: Parameters) -> list[Any]:
    return [getattr(model, key) for key in type(model).model_fields]
