"""The result of a run, as Python and notebooks show it."""

from collections.abc import Sequence

from crackwake.analysis.result import Result
from crackwake.notes import merged
from crackwake.report.answer import headline, life_table, tolerance_lines
from crackwake.report.notebook import Answer, Shown, Tables
from crackwake.report.page import Section

_LIFE_COLUMNS = ("cycles", "end", "flights", "hours", "final_crack_mm", "critical_crack_mm", "retardation_credit")


class RunResult(Shown, Result):
    """What `run` returns: a `Result` that also has the methods of `Shown`.

    Its tables are "lives", with a row for each prediction, and those of the run's CSV files.
    """

    def _answer(self) -> Answer:
        title = "\n".join([self.case.name, headline(self), *tolerance_lines(self)])
        return Answer(title, life_table(self), [*filter(None, [self.failure]), *merged(self.warnings)])

    def _tables(self) -> Tables:
        from crackwake.report.run_files import run_tables

        lives = {key: [getattr(life, key) for life in self.predictions.values()] for key in _LIFE_COLUMNS}
        return {"lives": {"prediction": self.predictions, **lives}, **run_tables(self)[0]}

    def _sections(self) -> Sequence[Section]:
        from crackwake.report.run_files import run_tables
        from crackwake.report.run_page import run_sections

        tables, growth = run_tables(self)
        return run_sections(self, tables["k.csv"], growth, {})
