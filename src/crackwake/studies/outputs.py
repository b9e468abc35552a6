"""What all studies share: their refusals, their notes, and the way that their files are written."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from crackwake import __version__
from crackwake.cases.methods import check_taken
from crackwake.cases.schema import Case
from crackwake.errors import InputError
from crackwake.files import prepare_folder, write_csv, write_json
from crackwake.notes import Note, as_note, grouped, merged
from crackwake.report.notebook import Shown
from crackwake.report.page import Section, warnings_section, write_page
from crackwake.shown_units import Quantity, Text, current
from crackwake.units import split_quantity


class StudyResult(Shown):
    """A study's result, which has `warnings` and may have `assumptions`."""

    warnings: list[str]

    @property
    def notes(self) -> list[Note]:
        """Each warning and assumption once, and the unsafe ones first."""
        return merged([*self.warnings, *_assumptions(self)])


def check_case(case: Case, command: str) -> None:
    try:
        check_taken(case, command)
    except InputError as error:
        raise InputError(f"{case.name}: {error}") from None


def touching(note: Note, cases: str) -> Note:
    """The note, followed by the cases in which it arose."""
    return Note(note.code, note.level, Text("{text} ({cases})", text=note.text, cases=cases), note.predictions)


def by_case(found: Iterable[tuple[str, str]]) -> list[str]:
    """Of notes that each come with the name of a case, each once with all its names."""
    return [touching(note, f"in {'; '.join(names)}") for note, names in grouped(found)]


def convertible(unit: str) -> bool:
    """Whether the reader sees another unit in place of one that was typed."""
    try:
        return current().unit(unit) != unit
    except KeyError:
        return False


def converted(value: Any) -> Any:
    """Values as a case file holds them, with each quantity in the reader's units."""
    if isinstance(value, dict):
        return {key: item if key in ("name", "description") else converted(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(converted, value))
    parts = split_quantity(value) if current().converts and isinstance(value, str) else None
    return f"{Quantity(*parts):.6g}" if parts and convertible(parts[1]) else value


def case_record(case: Case, *left_out: str) -> dict[str, Any]:
    return case.model_dump(mode="json", exclude_none=True, exclude=set(left_out))


def write_tables(result: StudyResult, folder: Path) -> None:
    prepare_folder(folder)
    for name, columns in result._tables().items():
        write_csv(folder / name, columns)


def write_record(result: StudyResult, path: Path, format: int, record: Mapping[str, Any]) -> None:
    texts = {key: getattr(result, key) for key in ("warnings", "assumptions") if hasattr(result, key)}
    notes = [note.summary() for note in result.notes]
    write_json(path, {"format": format, "version": __version__, **record, **texts, "notes": notes})


def write_report(
    result: StudyResult,
    path: Path,
    title: str,
    sections: Sequence[Section],
    inputs: Any = None,
    alert: str = "",
    after_warnings: Sequence[Section] = (),
) -> None:
    """The sections are followed by the notes, and by any `inputs` as they were run."""
    warnings, ending = merged(result.warnings), [warnings_section(result.warnings), *after_warnings]
    if assumptions := merged(_assumptions(result)):
        ending.append(Section("Assumptions", items=assumptions))
    if inputs:
        listing = json.dumps(converted(inputs), indent=2, ensure_ascii=False, default=str)
        ending.append(Section("The input as it was run", listing=listing))
    if warnings and not alert:
        unsafe = sum(note.level == "unsafe" for note in warnings)
        alert = (
            f"{len(warnings)} warning(s) apply{f', {unsafe} on the unsafe side' * bool(unsafe)}: see Warnings."
        )
    write_page(path, title, [*sections, *ending], alert)


def _assumptions(result: StudyResult) -> list[Note]:
    return [as_note(text, "assumption") for text in getattr(result, "assumptions", ())]
