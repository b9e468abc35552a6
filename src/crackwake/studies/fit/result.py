"""A fitted law, as Python and notebooks show it."""

from typing import Any

from crackwake.cases.schema import Case
from crackwake.report.notebook import Answer, Shown, Tables
from crackwake.report.page import Section
from crackwake.shown_units import Display, current
from crackwake.statistics.fitting import Fit
from crackwake.statistics.point_fitting import PointFit
from crackwake.studies.fit.page import fit_table, fit_tables, law_line
from crackwake.studies.fit.plots import plot_points, plot_rates, plot_specimens
from crackwake.studies.fit.specimens import series_of


class ShownFit(Shown, Fit):
    """What `fit` returns for crack lengths: a `Fit` that also has the methods of `Shown`."""

    cases: list[Case]

    def __getstate__(self) -> dict[str, Any]:
        """A series holds functions, which do not pickle, and its case gives it again."""
        return vars(self) | {"series": ()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, series=[series_of(case) for case in state["cases"]])

    def _answer(self) -> Answer:
        return _answer(self)

    def _tables(self) -> Tables:
        return fit_tables(self)

    def _sections(self) -> list[Section]:
        return [
            Section("Growth rates", figure=plot_rates(self)),
            Section("Specimens", figure=plot_specimens(self)),
        ]


class ShownPointFit(Shown, PointFit):
    """What `fit` returns for rates: a `PointFit` that also has the methods of `Shown`.

    Having no case, it is shown in inches if its law is in inches.
    """

    def _display(self) -> Display:
        return current().asking("in, ksi" if getattr(self.law, "units", "").startswith("in") else None)

    def _answer(self) -> Answer:
        return _answer(self)

    def _tables(self) -> Tables:
        return fit_tables(self)

    def _sections(self) -> list[Section]:
        return [Section("Growth rates", figure=plot_points(self))]


def _answer(fitted: Fit | PointFit) -> Answer:
    return Answer(law_line(fitted), fit_table(fitted), fitted.warnings)
