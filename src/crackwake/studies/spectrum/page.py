"""The files of a spectrum."""

from pathlib import Path

from crackwake.cases.schema import Case
from crackwake.errors import InputError
from crackwake.files import remove_file, write_csv
from crackwake.notes import caution
from crackwake.released import names_from
from crackwake.report.page import Section
from crackwake.studies.outputs import write_report, write_tables
from crackwake.studies.spectrum.summary import SpectrumSummary

__getattr__ = names_from(ShownSpectrum="studies.spectrum.summary.SpectrumSummary")


def write_spectrum(case: Case, summary: SpectrumSummary, folder: Path) -> None:
    write_tables(summary, folder)
    names = "cycles.csv, exceedances.csv"
    try:
        write_csv(folder / "sequence.csv", {"stress_mpa": summary.loads.sequence()})
        names += ", sequence.csv"
    except InputError as error:
        summary.warnings.append(caution("no-sequence-file", "No sequence.csv is written: {why}.", why=str(error)))
        remove_file(folder / "sequence.csv")
    sections = [Section("Spectrum", f"Beside this page: {names}.", summary.table()), *summary._sections()]
    write_report(summary, folder / "report.html", f"{case.name}: spectrum", sections)
