"""The keys that a case may give and yet not use. This one table names them in a note.

A key that could move the answer is used, refused or warned of where it belongs; those here are harmless.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.notes import Note, assumed
from crackwake.units import Parameters


class Unused(NamedTuple):
    """`keys` of a `table`, or with none all of them, that a prediction does not use `when` this holds."""

    table: str
    keys: str
    when: Callable[[Case, Prediction], object]
    why: str


UNUSED = ()


def unused_keys(case: Case) -> Iterator[Note]:
    """A key of the case is named if no prediction uses it, and a prediction's own key for that prediction."""
    named = set()
    for table, keys, when, why in UNUSED:
        own = table.startswith("predict")
        for items in [[item] for item in case.predict] if own else [list(case.predict)]:
            model: Parameters | None = items[0] if own else case
            for name in table.split(".")[own:]:
                model = getattr(model, name, None)
            if not model:
                continue
            whose = [items[0].name] if own else []
            given = model.model_dump(include=set(keys.split()) or None, exclude_defaults=True)
            fresh = [f"{table}.{key}" for key in given if (*whose, f"{table}.{key}") not in named]
            if fresh and all(when(case, item) for item in items):
                named |= {(*whose, key) for key in fresh}
                note = assumed(
                    "key-unused", "A key is given and not used: {keys}. {why}.", keys=", ".join(fresh), why=why
                )
                yield note.about(*whose)
