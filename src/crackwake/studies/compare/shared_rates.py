"""One set of rate data in two forms, so that models of both families agree at constant amplitude."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crackwake.analysis.result import Result
from crackwake.analysis.thickness import constraint, high_loads
from crackwake.arrays import Floats
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.growth.laws import RateLaw
from crackwake.growth.laws.converted import RATIOS, Converted, rescaled
from crackwake.growth.laws.nasgro import newman_open_share
from crackwake.growth.readings import SteadyOpening
from crackwake.growth.reduction import data_ratio, reduce
from crackwake.loading.program import Level, LoadProgram
from crackwake.notes import assumed
from crackwake.shown_units import Text, joined

_MIDWAY = 1.6
"""The constraint of a plate whose zone is the geometric mean of Irwin's two."""


@dataclass(frozen=True, eq=False)
class Baseline:
    """A case's rate data for the models that subtract an opening stress, and for those that do not.

    Each closure model reduces measured data itself. Newman's equation supplies the effect of R that the others
    need, where the data have none.
    """

    case: Case
    level: Level

    @cached_property
    def constraint(self) -> float:
        """Under the first level, at the first high load or else at the start."""
        return self._constraint(self._high_load[0], self.level.maximum)

    @property
    def zone(self) -> str:
        """Of Irwin's two, the one nearer to the FE model's under the first high load."""
        return "plane-stress" if self._constraint(*self._high_load) < _MIDWAY else "plane-strain"

    @property
    def stress_level(self) -> float:
        return min(self.level.maximum / (self.case.material.strength() or np.inf), 0.99)

    @property
    def ratio(self) -> float:
        return self.level.minimum / self.level.maximum

    def open_share(self, ratio: float) -> float:
        """(Kmax - Kop) / Kmax under constant amplitude."""
        return float(np.interp(ratio, RATIOS, self._open_shares))

    @cached_property
    def origin(self) -> Prediction:
        """The prediction whose law is shared: by choice FE closure's, and next a closure model's."""
        return min(self.case.predict, key=lambda item: (item.method != "fe-closure", not item.in_effective_range))

    @cached_property
    def law(self) -> RateLaw:
        """The shared law, which says what it is: one that did not is what the origin's method takes it for."""
        law = self.origin.law.under(np.array([self.level.maximum]), np.array([self.level.minimum]), np.ones(1))
        if law.basis != "unstated":
            return law
        if self.origin.in_effective_range:
            return law.model_copy(update={"effective": True})
        # Measured data count any compressive part of the range, which this law did not see.
        tensile = np.array([1 / (1 - min(self.ratio, 0.0))])
        return rescaled(law, self.ratio, np.ones(1), tensile, data_R=self.ratio)

    @cached_property
    def effective(self) -> RateLaw:
        """The law in the effective range of Newman's equation."""
        if self.law.basis == "effective":
            return self.law
        ratio = data_ratio(self.law, self.ratio)
        return reduce(self.law, ratio, SteadyOpening(np.ones(1), np.array([1 - self.open_share(ratio)])))

    @cached_property
    def ordinary(self) -> RateLaw:
        return self.law if self.law.uses_ratio else self._whole_range(1 - self.ratio, tuple(self._open_shares))

    @cached_property
    def tensile(self) -> RateLaw:
        """The law for superposition. One without R holds at the first level's, in the tensile range."""
        return self.law if self.law.uses_ratio else self._whole_range(1 - max(self.ratio, 0.0), None)

    def describe(self) -> str:
        effective = self.law.basis == "effective"
        newman = Text(
            "{what} follows from Newman's opening equation with a constraint of {constraint:.3g} and a maximum "
            "stress of {level:.2f} of yield, which opens the crack at {opening:.3f} of the maximum at "
            "R = {R:.3g}.",
            what="The ordinary law" if effective else "The effect of R on the other models",
            constraint=self.constraint,
            level=self.stress_level,
            opening=1 - self.open_share(self.ratio),
            R=self.ratio,
        )
        measured = "measured, which FE and each closure model reduce with their own steady opening."
        taken = ["the law in the effective range."] if effective else [measured]
        return assumed(
            "compare-shared-rates",
            'Models named by their kind share the rate data of "{name}". They are taken as {taken}',
            name=self.origin.name,
            taken=joined(taken + [newman] * (effective or not self.law.uses_ratio)),
        )

    @property
    def _high_load(self) -> tuple[float, float]:
        program = self.case.program()
        if not isinstance(program, LoadProgram):
            return self.case.crack.initial, float(program.maxima.max())
        loads = high_loads(program)
        return next(
            (load for load in loads if load[0] < self.case.final_crack),
            (self.case.crack.initial, self.level.maximum),
        )

    def _constraint(self, a: float, stress: float) -> float:
        # Only a plate needs K, which may take an elastic model.
        k = Result(self.case, None).k_solution(np.array([a]))[0] if self.case.fe.state == "plate" else 0.0
        return constraint(self.case, stress * float(k))

    def _whole_range(self, range_share: float, open_shares: tuple[float, ...] | None) -> RateLaw:
        share = self.open_share(self.ratio)
        return Converted(
            original=self.effective, ratio=1 - share, scale=share / range_share, open_shares=open_shares
        )

    @cached_property
    def _open_shares(self) -> Floats:
        return np.append(newman_open_share(RATIOS[:-1], self.constraint, self.stress_level), 0.0)
