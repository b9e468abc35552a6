"""The rows that a test's own software has marked as not valid."""

import re

import numpy as np

from crackwake.notes import Note, caution
from crackwake.tables.headings import Column
from crackwake.tables.table import Table

VALIDITY = Column(
    "validity", None, ("valid", "valid?", "is valid", "validity flag", "validity check", "E647 validity"),
    required=False, text=True, blanks=True,
)  # fmt: skip
_VALID = re.compile(r"valid|y(es)?|true|ok|pass(ed)?", re.IGNORECASE)
_INVALID = re.compile(r"(in|not |non-?)valid\b.*|no?|false|fail(ed)?", re.IGNORECASE)


def valid_rows(table: Table) -> tuple[Table, list[Note]]:
    """The table less the rows that its column `VALIDITY` rejects, and a note of them."""
    if VALIDITY.name not in table:
        for place in table.others:
            marked = np.array([cell.lower() == "invalid" for cell in table.cells[place]])
            mend = f'{table.quoted([place])} marks this row as invalid; head it "validity", or remove the row'
            table.require(~marked, mend)
        return table, []
    place, flags = table.found[VALIDITY.name][0], table.text(VALIDITY.name)
    # Under "valid", 1 is yes. Under any other heading it may be the code of a fault.
    if re.fullmatch(r"(?i)(is.?)?valid\??", table.headings[place]):
        flags = [{"1": "yes", "0": "no"}.get(flag, flag) for flag in flags]
    valid, invalid = (np.array([bool(words.fullmatch(flag)) for flag in flags]) for words in (_VALID, _INVALID))
    if not valid.any():
        valid = np.array([not flag for flag in flags])
    name = table.quoted([place])
    table.require(valid | invalid, f'{name} does not say whether this row is valid; write "valid" or "invalid"')
    if not valid.any():
        raise table.sheet.error(table.header, f"{name} marks every row as invalid; give valid ones")
    if valid.all():
        return table, []
    note = caution(
        "rows-invalid",
        "Rows that are marked as invalid are left out. In {file}, {name} marks {count} of {rows}.",
        file=table.path.name, name=name, count=int(invalid.sum()), rows=len(table),
    )  # fmt: skip
    return table.keeping(valid), [note]
