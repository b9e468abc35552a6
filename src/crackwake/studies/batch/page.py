"""The page of a batch."""

from pathlib import Path

from crackwake import __version__
from crackwake.report.page import Section
from crackwake.studies.batch.result import Batch
from crackwake.studies.outputs import case_record, write_report

_MOST_ROWS = 200
life_sections = Batch._sections


def write_batch_page(batch: Batch, path: Path) -> None:
    study = batch.study
    sections = [Section("Lives", f"{batch.account()} summary.csv lists every one.", batch.table(_MOST_ROWS))]
    sections += life_sections(batch)
    if batch.failures:
        sections.append(Section("Failures", items=batch.failures))
    inputs = study.model_dump(exclude={"case", "beside", "source"}, exclude_none=True)
    inputs |= {"case": case_record(study.case), "crackwake": __version__}
    alert = f"This batch is incomplete. {batch.account()}" if batch.failed or batch.not_run else ""
    write_report(batch, path, f"Batch of {study.case.name}", sections, inputs, alert)
