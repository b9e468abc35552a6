"""One pass of a spectrum, as it is applied and as it is counted."""

from dataclasses import dataclass, field

import numpy as np

from crackwake.cases.schema import Case
from crackwake.loading.counting import Counting
from crackwake.loading.cycles import Cycles, exceedances
from crackwake.report.notebook import Answer, Tables
from crackwake.report.page import Section
from crackwake.report.spectrum import plot_counting, plot_spectrum
from crackwake.shown_units import heading, number
from crackwake.studies.outputs import StudyResult


@dataclass(frozen=True, eq=False, repr=False)
class SpectrumSummary(StudyResult):
    """One pass of a spectrum.

    Attributes
    ----------
    loads : Cycles
        As it is applied: the `maxima` and `minima` in MPa, and their `counts`.
    counting : str
        How a life without interaction counts it.
    counted : Cycles
        The cycles that this counting gives.
    warnings : list of str
        What was assumed in reading it.
    """

    loads: Cycles
    counting: Counting
    counted: Cycles
    warnings: list[str] = field(default_factory=list)
    case: Case | None = None

    @property
    def assumptions(self) -> list[str]:
        return list(self.case.loading.assumptions) if self.case else []

    def table(self) -> list[list[str]]:
        loads, ranges = self.loads, self.counted.maxima - self.counted.minima
        rows = [["one pass", "value"], ["cycles", f"{loads.total:,.12g}"]]
        if flights := loads.flights_after(loads.total):
            rows += [["flights", f"{flights:,.12g}"], ["cycles a flight", f"{loads.total / flights:,.4g}"]]
        stresses = {
            "highest peak": loads.maxima.max(),
            "lowest valley": loads.minima.min(),
            f"largest {self.counting} range": ranges.max(),
            f"root mean square {self.counting} range": np.average(ranges**2, weights=self.counted.counts) ** 0.5,
        }
        return rows + [[heading(name, "MPa"), number(stress, "MPa", ".5g")] for name, stress in stresses.items()]

    def _answer(self) -> Answer:
        return Answer(f"{self.case.name}: spectrum" if self.case else "Spectrum", self.table(), self.warnings)

    def _tables(self) -> Tables:
        loads, counted = self.loads, self.counted
        depths, deeper = exceedances(-loads.minima, loads.counts)
        curves = {
            "peak": exceedances(loads.maxima, loads.counts),
            "valley": (0.0 - depths, deeper),
            "range": exceedances(counted.maxima - counted.minima, counted.counts),
        }
        levels, counts = map(np.concatenate, zip(*curves.values(), strict=True))
        names = np.repeat(list(curves), [len(curve[0]) for curve in curves.values()])
        return {
            "cycles.csv": {"max_mpa": counted.maxima, "min_mpa": counted.minima, "cycles": counted.counts},
            "exceedances.csv": {"of": names, "stress_mpa": levels, "exceedances": counts},
        }

    def _sections(self) -> list[Section]:
        return [
            Section("Peaks and valleys", figure=plot_spectrum(self.loads)),
            Section(
                "Ranges", figure=plot_counting(self.loads, {"rise": self.loads, self.counting: self.counted})
            ),
        ]
