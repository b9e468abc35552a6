"""The result of a fit, with its tables."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from crackwake.cases.schema import Case
from crackwake.files import toml_value
from crackwake.growth.laws import ROOT_METRE
from crackwake.released import names_from
from crackwake.report.notebook import Answer, Tables
from crackwake.report.page import Section
from crackwake.shown_units import Display, current
from crackwake.statistics.fitting import Fit, Points
from crackwake.statistics.point_fitting import PointFit
from crackwake.studies.fit.plots import plot_points, plot_rates, plot_specimens
from crackwake.studies.fit.specimens import series_of
from crackwake.studies.outputs import StudyResult

__getattr__ = names_from(ShownFit="studies.fit.result.GrowthFit", ShownPointFit="studies.fit.result.RateFit")


class _FitResult(StudyResult):
    def _answer(self: Any) -> Answer:
        return Answer(law_line(self), fit_table(self), self.warnings)

    def _tables(self: Any) -> Tables:
        return fit_tables(self)


@dataclass(frozen=True, eq=False, repr=False)
class GrowthFit(_FitResult, Fit):
    """What `fit` returns for crack lengths: the `Fit`, with the `cases` of its tests."""

    cases: list[Case] = field(kw_only=True)

    def __getstate__(self) -> dict[str, Any]:
        """A series holds functions, which do not pickle, and its case gives it again."""
        return vars(self) | {"series": ()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, series=[series_of(case) for case in state["cases"]])

    @property
    def case(self) -> Case:
        return self.cases[0]

    def _sections(self) -> list[Section]:
        text = (
            "A specimen's factor is the multiple of the law's rate that gives its life. The law is set so that "
            "the factors have a geometric mean of 1. Each test starts where the law reaches its first length."
        )
        return [
            Section("Growth rates", figure=plot_rates(self)),
            Section("Specimens", text, figure=plot_specimens(self)),
        ]


@dataclass(frozen=True, eq=False, repr=False)
class RateFit(_FitResult, PointFit):
    """What `fit` returns for rates: the `PointFit`. It has no case, so it prints in the units of its law."""

    def _display(self) -> Display:
        return current().asking("in, ksi" if getattr(self.law, "units", "").startswith("in") else None)

    def _sections(self) -> list[Section]:
        text = "The lines are the law. Points above 1 on the right grew faster than it does."
        if self.constants:
            text += (
                " The misfit is measured square to the curve, so where that is steep it is less than the ratio."
            )
        return [Section("Growth rates", text, figure=plot_points(self))]


def law_line(fitted: Fit | PointFit) -> str:
    return f"law = {toml_value(law_keys(fitted))}"


def fit_table(fitted: Fit | PointFit) -> list[list[str]]:
    rows = [["quantity", "value"], ["rates", f"{len(fit_tables(fitted)['rates.csv']['R']):,}"]]
    rows.append(["scatter of single rates (sigma of ln)", f"{fitted.point_scatter:.3g}"])
    if isinstance(fitted, Fit):
        rows.insert(1, ["specimens", str(len(fitted.factors))])
        rows.insert(3, ["law over the line through the rates", f"{fitted.calibration:.3f}"])
        if bounds := fitted.scatter_bounds:
            text = f"{fitted.scatter:.3g} (95% confidence: {bounds[0]:.3g} to {bounds[1]:.3g})"
            rows.append(["scatter between specimens (sigma of ln)", text])
    for key, constant in fitted.constants.items():
        basis = "given" if constant.held == "given" else f"HELD: {constant.held}"
        if constant.interval:
            basis = "fitted; 95% confidence: {:.3g} to {:.3g}".format(*constant.interval)
        rows.append([key, f"{constant.value:.4g} ({basis})"])
    return rows


def law_keys(fitted: Fit | PointFit) -> dict[str, Any]:
    keys = fitted.law.model_dump(mode="json", exclude_defaults=True)
    return {"kind": fitted.law.model_dump()["kind"], **keys}


def fit_tables(fitted: Fit | PointFit) -> dict[str, dict[str, Any]]:
    """The columns of each CSV file."""
    if isinstance(fitted, PointFit):
        rates: dict[str, Any] = {
            "dk_mpa_sqrt_m": fitted.k_range / ROOT_METRE,
            "R": fitted.ratio,
            "rate_mm_per_cycle": fitted.rate,
            "law_mm_per_cycle": fitted.law_at(fitted.k_range, fitted.ratio),
            "misfit": fitted.misfits,
        }
        return {"rates.csv": rates}
    points = Points(*map(np.concatenate, zip(*fitted.points.values(), strict=True)))
    k_range = points.k_max * (1 - np.maximum(points.ratio, 0.0)) / ROOT_METRE
    rates = {
        "specimen": [label for label, item in fitted.points.items() for _ in item.a],
        "a_mm": points.a,
        "dk_mpa_sqrt_m": k_range,
        "R": points.ratio,
        "rate_mm_per_cycle": points.rate,
        "law_mm_per_cycle": points.of_law(fitted.law),
    }
    return {"rates.csv": rates, "specimens.csv": {"specimen": fitted.factors, "factor": fitted.factors.values()}}
