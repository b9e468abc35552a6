"""The result of a batch, as Python and notebooks show it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crackwake.report.notebook import Answer, Shown, Tables
from crackwake.report.page import Section
from crackwake.shown_units import Display
from crackwake.studies.batch.study import show
from crackwake.studies.batch.summary import Batch, drawn_columns
from crackwake.studies.batch.variants import LIFE_COLUMNS

_MOST_ROWS = 16


class ShownBatch(Shown, Batch):
    """What `run_study` returns: a `Batch` that also has the methods of `Shown`.

    Its one table, "summary", has a row for each case and prediction.
    """

    def _display(self) -> Display:
        return self.study.display()

    def _answer(self) -> Answer:
        title = f"Batch of {self.study.case.name}. {self.account()}"
        return Answer(title, self.table(_MOST_ROWS), [*self.failures, *self.warnings])

    def _tables(self) -> Tables:
        study = self.study
        # A listed case may have predictions of its own, and then has no end under the others.
        ends = np.transpose([lives.end for lives in self.lives.values()])
        cases, names = np.nonzero(ends != "")
        columns: dict[str, Any] = {}
        for key in (key for key in study.keys if key not in study.distributions):
            values = [(study.set | study.values(index)).get(key, "") for index in cases.tolist()]
            plain = all(isinstance(value, int | float) for value in values)
            columns[key] = values if plain else list(map(show, values))
        columns |= {heading: draws[cases % len(draws)] for heading, draws in drawn_columns(study).items()}
        columns["prediction"] = np.array(list(self.lives))[names]
        for key in LIFE_COLUMNS:
            columns[key] = np.array([getattr(lives, key) for lives in self.lives.values()])[names, cases]
        return {"summary": columns | {"case": cases + 1}}

    def _sections(self) -> Sequence[Section]:
        from crackwake.studies.batch.page import life_sections

        return life_sections(self)
