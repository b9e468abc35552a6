"""summary.xlsx: the control points in order of urgency, and the notes."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from crackwake.growth.tolerance import Span
from crackwake.notes import as_note, merged
from crackwake.shown_units import scaled
from crackwake.studies.batch.ledger import Record
from crackwake.studies.batch.ranking import Ranking
from crackwake.studies.batch.result import Batch
from crackwake.studies.batch.study import show
from crackwake.tables.writing import Cells, write_workbook
from crackwake.units import is_unit, split_quantity


def write_summary_workbook(batch: Batch, record: Callable[[int], Record | None], path: Path) -> None:
    ranking, study = batch.ranking, batch.study
    assert ranking
    columns, cases = ranking.columns, (ranking.columns["case"] - 1).tolist()
    values = [study.set | study.values(case) for case in cases]
    warnings = list(map(_warnings, map(record, cases), columns["worst_note"]))
    points = [
        Cells("point", columns["name"], links=batch.report_links()),
        *(Cells(key, columns[key]) for key in ranking.labels),
        *_figures(ranking),
        *(Cells(key, columns[key]) for key in ("prediction", "end")),
        Cells("worst level", columns["worst_level"]),
        Cells("worst note", columns["worst_note"]),
        Cells("its text", [text for text, _ in warnings]),
        Cells("all warnings", [codes for _, codes in warnings]),
        *(_inputs(key, [row.get(key, "") for row in values]) for key in study.keys if key != "name"),
    ]
    notes = [*map(as_note, batch.failures), *batch.notes]
    listed = [
        Cells("level", [note.level for note in notes]),
        Cells("code", [note.code for note in notes]),
        Cells("note, and its points", [format(note) for note in notes], wrapped=True),
    ]
    write_workbook(path, {"Points": points, "Notes": listed})


def _figures(ranking: Ranking) -> Iterator[Cells]:
    for key, heading in ranking.headings(Span._fields[::-1]).items():
        values = ranking.columns[key]
        if key.endswith("_mm"):
            yield Cells(heading, scaled(values, "mm").tolist(), "0.000")
            continue
        # A format would round to the nearest, and these are times to keep within.
        cells = np.where(values < 10, np.floor(100 * values) / 100, np.floor(values)).tolist()
        if values is ranking.figures:
            cells = [ranking.lacking(row) if np.isnan(cell) else cell for row, cell in enumerate(cells)]
        yield Cells(heading, cells, "[<10]General;#,##0")


def _warnings(found: Record | None, worst: str) -> tuple[str, str]:
    """The text of a point's worst note, and the codes of them all, to filter by."""
    notes = merged(found.warnings if found else ())
    text = (found and found.failure) or next((note for note in notes if note.code == worst), "")
    return format(text), ", ".join(dict.fromkeys(note.code for note in notes))


def _inputs(key: str, values: Sequence[Any]) -> Cells:
    """Quantities that share a unit become numbers, so that they sort."""
    parts = [split_quantity(value) if isinstance(value, str) else None for value in values]
    units = {part[1] if part else None for part, value in zip(parts, values, strict=True) if value != ""}
    if len(units) == 1 and is_unit(unit := units.pop() or "") and key != "description":
        return Cells(f"{key} ({unit})", [part and part[0] for part in parts])
    return Cells(key, [value if isinstance(value, int | float) else show(value) for value in values])
