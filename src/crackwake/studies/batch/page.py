"""The page of a batch."""

from pathlib import Path

from crackwake import __version__
from crackwake.report.page import Section
from crackwake.studies.batch.result import Batch
from crackwake.studies.outputs import case_record, write_report

_MOST_ROWS, _URGENT = 200, 15
_RANKING_KEY = (
    "Each figure is the least of the point's predictions, and a life is counted to the critical crack. The worst "
    "note is the gravest of the point's warnings, and of those the rarest. A name leads to its own report."
)
life_sections = Batch._sections


def write_batch_page(batch: Batch, path: Path) -> None:
    study = batch.study
    sections, last = life_sections(batch), []
    if ranking := batch.ranking:
        # The whole table may be long, so the notes go before it.
        text = f"{ranking.headline()}\n{batch.account()} {_RANKING_KEY}"
        if any(note.code == "continuing-damage" for note in batch.notes):
            text += " A critical crack that has cut a ligament is measured from the edge, and includes the hole."
        table, links = ranking.table(labels=True), batch.report_links()
        first = Section("The most urgent points", text, table[: _URGENT + 1], style="ranked", links=links)
        if study.count > _URGENT:
            last.append(
                Section("Every point", "summary.xlsx has their inputs too.", table, style="ranked", links=links)
            )
    else:
        links = batch.report_links() if study.count * len(batch.lives) <= _MOST_ROWS else []
        text = f"{batch.account()} summary.csv lists every one."
        first = Section("Lives", text, batch.table(_MOST_ROWS), links=links)
    sections = [first, *sections, *[Section("Failures", items=batch.failures)] * bool(batch.failures)]
    inputs = study.model_dump(exclude={"case", "beside", "source"}, exclude_none=True)
    if study.points:
        inputs["cases"] = study.points.record()
    inputs |= {"case": case_record(study.case), "crackwake": __version__}
    alert = f"This batch is incomplete. {batch.account()}" if batch.failed or batch.not_run else ""
    write_report(batch, path, f"Batch of {study.case.name}", sections, inputs, alert, last)
