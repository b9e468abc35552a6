"""What a result says of itself: each warning and each assumption is a `Note`.

    caution("weight-extrapolated", "The weight function is extrapolated past {longest:.4g}.", longest=mm(a))

The code and the template are literals, from which the manual lists the notes. All that varies is a value.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from numbers import Real
from typing import Any, Literal, Self

from crackwake.shown_units import Quantity, Text

type Level = Literal["unsafe", "caution", "assumption"]
LEVELS: dict[Level, str] = {"unsafe": "the life may be too long", "caution": "caution", "assumption": "assumed"}
"""The gravest first, each with the words that introduce it."""


class Note(Text):
    """A warning or an assumption. As a `str` it is its sentence in mm and MPa, after the predictions' names.

    Attributes
    ----------
    code : str
        Names the kind of note, and stays the same from release to release.
    level : str
        "unsafe" if the life may be too long, "caution" or "assumption".
    predictions : tuple of str
        The names of the predictions that it touches; empty if it is about the whole case.
    text : Text
        The sentence alone. Its `values` hold the quantities.
    """

    code: str
    level: Level
    text: Text
    predictions: tuple[str, ...]

    def __new__(cls, code: str, level: Level, text: str, predictions: Sequence[str] = ()) -> Self:
        names = ", ".join(predictions)
        note = super().__new__(cls, "{names}: {text}" if names else "{text}", names=names, text=text)
        note.code, note.level, note.predictions = code, level, tuple(predictions)
        note.text = text if isinstance(text, Text) else Text(text)
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return Note, (self.code, self.level, self.text, self.predictions)

    def about(self, *predictions: str) -> "Note":
        return Note(self.code, self.level, self.text, predictions)

    def summary(self) -> dict[str, Any]:
        """As a JSON result lists it."""
        return {"code": self.code, "level": self.level, "predictions": self.predictions, "text": str(self.text)}

    def stored(self) -> dict[str, Any]:
        """For JSON, with the quantities, so that `as_note` gives it back whole."""
        return self.summary() | {"text": _stored(self.text)}


def unsafe(code: str, template: str, /, **values: Any) -> Note:
    """The life, the critical size or the interval may be too long."""
    return Note(code, "unsafe", Text(template, **values))


def caution(code: str, template: str, /, **values: Any) -> Note:
    """The answer is limited, but is not known to err on the unsafe side."""
    return Note(code, "caution", Text(template, **values))


def assumed(code: str, template: str, /, **values: Any) -> Note:
    return Note(code, "assumption", Text(template, **values))


def as_note(given: str | Mapping[str, Any], level: Level = "caution") -> Note:
    """From `Note.stored`, or from the plain text of a user's own model or of an older file."""
    if isinstance(given, str):
        return given if isinstance(given, Note) else Note("other", level, given)
    return Note(given["code"], given["level"], _restored(given["text"]), given["predictions"])


def merged(notes: Iterable[str]) -> list[Note]:
    """Each note once, the gravest first, with the names of all its predictions."""
    return [note for note, _ in grouped((note, "") for note in notes)]


def grouped[T](found: Iterable[tuple[str, T]]) -> list[tuple[Note, list[T]]]:
    """As `merged`, for notes that each come with their case. Numbers that differ become a range."""
    groups: dict[Any, tuple[Note, dict[T, None]]] = {}
    for text, case in found:
        note = as_note(text)
        first, cases = groups.setdefault(key := (note.code, note.level, _wording(note.text)), (note, {}))
        if first != note:
            names = dict.fromkeys(first.predictions + note.predictions)
            whole = not (first.predictions and note.predictions)
            groups[key] = (
                Note(note.code, note.level, _both(first.text, note.text), () if whole else [*names]),
                cases,
            )
        cases[case] = None
    order = list(LEVELS)
    return sorted(
        ((note, [*cases]) for note, cases in groups.values()), key=lambda item: order.index(item[0].level)
    )


def _wording(value: Any) -> Any:
    """All but the numbers."""
    if isinstance(value, Text):
        return value.template, *map(_wording, value.values.values())
    return value.unit if isinstance(value, Quantity) else "" if isinstance(value, Real) else str(value)


def _both(one: Any, other: Any) -> Any:
    if isinstance(one, Text):
        return Text(one.template, **{key: _both(value, other.values[key]) for key, value in one.values.items()})
    if one == other or not isinstance(one, Quantity | Real):
        return one
    first, second = (item if isinstance(item, Quantity) else Quantity(item, "") for item in (one, other))
    ends = [*first.ends, *second.ends]
    return Quantity(min(ends), first.unit, max(ends), first.joint if first.high is not None else "–")


def _stored(value: Any) -> Any:
    if isinstance(value, Text):
        return {"template": value.template, "values": {key: _stored(item) for key, item in value.values.items()}}
    if isinstance(value, Quantity):
        return {key: _stored(item) for key, item in asdict(value).items()}
    return getattr(value, "item", lambda: value)() if isinstance(value, Real | None) else str(value)


def _restored(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    if "template" in value:
        return Text(value["template"], **{key: _restored(item) for key, item in value["values"].items()})
    return Quantity(**value)
