"""The page of a reproduction, and its tables as Markdown and CSV."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

from crackwake.files import write_rows, write_text
from crackwake.materials.library import THESIS
from crackwake.notes import caution, grouped
from crackwake.report.display import shown_table
from crackwake.report.notebook import Answer, Shown, Tables
from crackwake.report.page import Section, note_lines, write_page
from crackwake.validation.prose import prose
from crackwake.validation.thesis.figures import figure_sections
from crackwake.validation.thesis.resolution import CRITERION
from crackwake.validation.thesis.verdicts import Reproduction

_TITLE = "LaRue's thesis, computed again"
_COLUMNS = (
    "number",
    "figure",
    "statement",
    "rule",
    "thesis_value",
    "thesis_verdict",
    "fine_value",
    "fine_verdict",
)
_ASSUMPTIONS = (
    "The final crack lengths are assumed, and so is the element size of {0.2117 mm} for 7075-T6.",
    "The stress-strain curve of 7075-T6 is the handbook's for clad sheet, since it has none for bare sheet.",
    "Last contact within {0.22 mm} of the tip or of the notch's root counts as the tip or the mouth.",
    "The mesh has the thesis's element size along the crack path; elsewhere it is our own.",
    "The residual K comes from the specimen's own weight function, since the thesis does not print its one.",
)


class ShownReproduction(Shown, Reproduction):
    """What `reproduce_thesis` returns: the runs by series and their verdicts, with the methods of `Shown`."""

    def _answer(self) -> Answer:
        return Answer(_TITLE, self.summary_table(), [*filter(None, [alert(self)])])

    def _tables(self) -> Tables:
        _, *rows = self.statement_table()
        return {"statements": dict(zip(_COLUMNS, zip(*rows, strict=True), strict=False))}

    def _sections(self) -> Sequence[Section]:
        return list(figure_sections(self))


def write_reproduction(found: Reproduction, folder: Path) -> None:
    tables = _table_sections(found)
    write_text(folder / "tables.md", _markdown(tables))
    headings, *rows = shown_table(found.statement_table())
    write_rows(folder / "statements.csv", _COLUMNS[: len(headings)], rows)
    runs = {f"{name}, {half}": run for half, series in found.halves.items() for name, run in series.items()}
    assumptions = dict.fromkeys(note for run in runs.values() for note in run.assumptions)
    notes = grouped((note, label) for label, run in runs.items() for note in run.warnings)
    warnings = [f"{note_lines([note])[0]} In {'; '.join(labels)}." for note, labels in notes]
    sections = [
        *tables,
        *figure_sections(found),
        Section("Assumptions", items=[*map(prose, _ASSUMPTIONS), *assumptions]),
        Section("Warnings", "" if warnings else "None.", items=warnings),
    ]
    write_page(folder / "report.html", _TITLE, sections, alert(found))


def alert(found: Reproduction) -> str:
    if not found.fine:
        return caution(
            "thesis-mesh-only",
            "Only the thesis's mesh was run, and its opening stresses and closure lives are not converged.",
        )
    runs = ", ".join(found.unconverged)
    return runs and caution("thesis-unconverged", "Some fine runs are not converged. They are {runs}.", runs=runs)


def _table_sections(found: Reproduction) -> list[Section]:
    text = (
        f"The statements are those of chapter V of {THESIS}, in our words. Each verdict follows from the rule "
        'beside it. "Not checkable" means that it needs the thesis\'s figures, which were not available. The '
        "thesis's mesh has {0.2117 mm} elements, opening by last contact and the thesis's K formula."
    )
    if found.fine:
        text += (
            " The fine mesh is graded, with opening by contact stress and K from the FE model. Its verdict is "
            'marked "not converged" if it rests on the opening stress of such a run, or if elements twice the '
            "size change it."
        )
    lives = (
        "Cycles from the notch to the end of the run. The other measure, on the NASGRO curve, is contact stress "
        "on the thesis's mesh and last contact on a fine one. A life marked † uses a rate curve past its "
        "outer knots. An arrest is a prediction, not a finding that the part is safe. report.html lists every "
        "warning."
    )
    shares = (
        "Cycles on the thesis's mesh with a tenth less and a tenth more residual stress. For closure these are "
        "estimates, since the FE model is not run again. They can understate the change: in the table of "
        "assumptions, a seventh more compression after reaming doubles the expanded hole's closure life."
    )
    assumed = (
        "The thesis took its 7075-T6 curve from MIL-HDBK-5D, and shows it only as a figure. The bundled cases "
        "have edition 5J's curve for clad sheet in the rolling direction (L), flat past its end at 1.2% strain, "
        "with isotropic hardening. That choice is assumed, and so is the element size. Each row changes one of "
        "these on the thesis's mesh, and judges the statements again. LT is across the rolling direction. The "
        '"assumed curve" is the library\'s "7075-T6": yield {503 MPa} and exponent 20, hardening to 10% strain. '
        "Columns are for the expanded hole unless they say otherwise. The peaks are the greatest "
        "compression after expansion, after reaming and after slotting."
    )
    return [
        Section("Verdicts", prose(text), found.summary_table()),
        Section("Statements", table=found.statement_table()),
        Section(
            "Why some are not reproduced", "" if found.causes() else "None fails its rule.", items=found.causes()
        ),
        *([Section("Convergence of the fine runs", CRITERION, found.resolution_table())] if found.fine else []),
        Section("Lives", lives, found.life_table()),
        Section("Sensitivity to the residual stress", shares, found.sensitivity_table()),
        Section("The assumptions for 7075-T6", prose(assumed), found.assumption_table()),
    ]


def _markdown(sections: Sequence[Section]) -> str:
    blocks = []
    for section in map(Section.shown, sections):
        rows = ["| " + " | ".join(map(str, row)) + " |" for row in section.table]
        if rows:
            rows.insert(1, "|---" * len(section.table[0]) + "|")
        items = [textwrap.fill(f"- {item}", 116, subsequent_indent="  ") for item in section.items]
        blocks += [f"## {section.title}", textwrap.fill(section.text, 116), "\n".join(rows), "\n".join(items)]
    return "\n\n".join(filter(None, blocks)) + "\n"
