"""The result of Beeuwkes's analysis, with its tables and files."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from crackwake.analysis.result import Result
from crackwake.arrays import Floats
from crackwake.cases.schema import Case
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.laws.hyperbolic import BEEUWKES
from crackwake.released import names_from
from crackwake.report.notebook import Answer
from crackwake.report.page import Section
from crackwake.shown_units import Quantity, heading, mpa, number
from crackwake.statistics.failure import FailureCurve
from crackwake.statistics.loads import Levels, Loads
from crackwake.statistics.ordering import Order
from crackwake.studies.beeuwkes import plots
from crackwake.studies.outputs import StudyResult, case_record, write_record, write_report, write_tables

__getattr__ = names_from(ShownAnalysis="studies.beeuwkes.page.LoadAnalysis")

ANALYSIS_FORMAT = 1
_PROBABILITIES = (0.001, 0.01, 0.5, 0.99)
_ROWS = 400


@dataclass(frozen=True, eq=False, repr=False)
class LoadAnalysis(StudyResult):
    """Beeuwkes's analysis of a case's loads.

    Attributes
    ----------
    equivalent_stress : float
        The steady range that gives the same growth, in MPa.
    failure : FailureCurve
        For loads that come at random without end: `failure.life(0.01)` is the cycles by which 1% have failed.
    order : Order
        The loads of one service.
    lumped : Levels
        The loads as a few levels: their `peaks` and `ranges` in MPa, and their `counts`.
    warnings, assumptions : list of str
        Their quantities are in mm and MPa.
    """

    case: Case
    prediction: str
    loads: Loads
    equivalent_stress: float
    lumped: Levels
    order: Order
    failure: FailureCurve
    warnings: list[str]
    assumptions: list[str]

    def __getstate__(self) -> dict[str, Any]:
        """The part holds functions, which do not pickle, and the case gives it again."""
        return vars(self) | {"order": _with_part(self.order, None)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, order=_with_part(state["order"], Result(state["case"]).part))

    @property
    def lives(self) -> dict[str, int | None]:
        """The loads survived in three orders; None where that is the whole service."""
        return {
            "worst order": self.order.shortest_life(),
            "heaviest first": self.order.heaviest_first().life(),
            "lightest first": self.order.lightest_first().life(),
        }

    def _answer(self) -> Answer:
        return Answer(f"{self.case.name}: irregular loads", answer_table(self), self.warnings)

    def _tables(self) -> dict[str, dict[str, Floats]]:
        order, lumped = self.order, self.lumped
        reaches = [item.loads_to_final_length() for item in (order.heaviest_first(), order.lightest_first())]
        return {
            "orders.csv": _orders(self, np.unique(np.round(np.linspace(0, reaches, _ROWS)))),
            "failure.csv": _failure(self),
            "lumped.csv": {
                "max (MPa)": lumped.peaks,
                "min (MPa)": lumped.peaks - lumped.ranges,
                "cycles": lumped.counts,
            },
        }

    def _sections(self) -> list[Section]:
        order, lumped, tables = self.order, self.lumped, self._tables()
        reach = order.heaviest_first().loads_to_final_length()
        stages = _orders(self, np.unique(np.floor(reach * np.linspace(0, 1, 5))))
        units = {"longest crack": "mm", "evenly mixed": "mm", "shortest": "mm", "toughness needed": "MPa√m"}
        stage_table = [
            ["loads", *map(heading, units, units.values())],
            *(
                [f"{n:,.0f}", *map(number, rest, units.values())]
                for n, *rest in zip(*stages.values(), strict=True)
            ),
        ]
        columns = zip(lumped.peaks, lumped.ranges, lumped.counts, lumped.shares(order.exponent), strict=True)
        lumped_table = [
            [heading("peak", "MPa"), heading("range", "MPa"), "cycles", "share of the growth"],
            *(
                [number(peak, "MPa"), number(rise, "MPa"), f"{n:,.10g}", f"{share:.1%}"]
                for peak, rise, n, share in columns
            ),
        ]
        toughness = order.growth.part.toughness
        return [
            Section("Answer", f'With the law of "{self.prediction}", after {BEEUWKES}.', answer_table(self)),
            Section(
                "Random order",
                "The crack grows as under the equivalent steady stress, and a peak that reaches the critical "
                "stress breaks the part.",
                figure=plots.plot_failure(tables["failure.csv"], order.levels.peaks),
            ),
            Section(
                "Chosen order",
                _order_text(self),
                stage_table,
                plots.plot_orders(tables["orders.csv"], toughness and toughness / ROOT_METRE),
            ),
            Section(
                "Lumped levels", "Levels that together give under 0.1% of the growth are left out.", lumped_table
            ),
        ]


def answer_table(analysis: LoadAnalysis) -> list[list[str]]:
    order = analysis.order
    rows = [
        ["quantity", "value"],
        [f"equivalent steady range (exponent {order.exponent:g})", f"{mpa(analysis.equivalent_stress):.4g}"],
        *([f"life in random order, {p:.1%} failed", f"{analysis.failure.life(p):,}"] for p in _PROBABILITIES),
        ["loads in the service", f"{order.levels.cycles:,.0f}"],
        *([f"life, {name}", "survives" if n is None else f"{n:,}"] for name, n in analysis.lives.items()),
    ]
    needed = _toughness(analysis)
    reach = order.heaviest_first().loads_to_final_length()
    text = f"none suffices past {reach:,} loads" if needed is None else f"{Quantity(needed, 'MPa√m'):.4g}"
    return [*rows, ["toughness for the service in any order", text]]


def write_analysis(analysis: LoadAnalysis, folder: Path) -> None:
    write_tables(analysis, folder)
    record = {
        "case": case_record(analysis.case),
        "prediction": analysis.prediction,
        "equivalent_stress_mpa": analysis.equivalent_stress,
        "random_order_lives": {str(p): analysis.failure.life(p) for p in _PROBABILITIES},
        "service_cycles": int(analysis.order.levels.cycles),
        "ordered_lives": analysis.lives,
        "toughness_needed_mpa_sqrt_m": _toughness(analysis),
    }
    write_record(analysis, folder / "beeuwkes.json", ANALYSIS_FORMAT, record)
    write_report(analysis, folder / "report.html", f"{analysis.case.name}: irregular loads", analysis._sections())


def _with_part(order: Order, part: Any) -> Order:
    return replace(order, growth=replace(order.growth, part=part))


def _toughness(analysis: LoadAnalysis) -> float | None:
    needed = analysis.order.toughness_needed(np.array([analysis.order.levels.cycles]))[0]
    return None if np.isnan(needed) else float(needed / ROOT_METRE)


def _orders(analysis: LoadAnalysis, loads: Floats) -> dict[str, Floats]:
    order = analysis.order
    mixed = loads * (order.levels.equivalent_stress(order.exponent) / order.steady_stress) ** order.exponent
    return {
        "cycles": loads,
        "a_heaviest_first_mm": order.heaviest_first().length(loads),
        "a_mixed_mm": order.growth.length(mixed),
        "a_lightest_first_mm": order.lightest_first().length(loads),
        "toughness_needed_mpa_sqrt_m": order.toughness_needed(loads) / ROOT_METRE,
    }


def _failure(analysis: LoadAnalysis) -> dict[str, Floats]:
    """Rows spread over the whole life, and as many again over the short time in which parts break."""
    curve = analysis.failure
    last = len(curve.cycles) - 1
    onset, end = np.minimum(np.searchsorted(curve.cumulative, [1e-9, 1 - 1e-9]), last)
    rows = np.unique(np.linspace([0, max(onset - 1, 0)], [last, end], _ROWS).round().astype(int))
    return {
        "cycles": curve.cycles[rows],
        "a_mm": curve.a[rows],
        "critical_stress_mpa": np.where(np.isinf(curve.critical_stress), np.nan, curve.critical_stress)[rows],
        "probability_next_cycle": curve.next_cycle[rows],
        "probability_cumulative": curve.cumulative[rows],
    }


def _order_text(analysis: LoadAnalysis) -> str:
    text = (
        "The heaviest loads first give the longest crack at every stage, and the lightest first the shortest; "
        "after all the loads every order has the same crack. The toughness needed is the K of the highest peak "
        "on the longest crack. The worst order holds one high load back until the crack is critical for it."
    )
    if life := analysis.order.shortest_life():
        power = analysis.order.log10_chance_of_heaviest(life)
        text += f" A random order begins with the {life:,} heaviest loads with a probability of 10^{power:,.1f}."
    return text
