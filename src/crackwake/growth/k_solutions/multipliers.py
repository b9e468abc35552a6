"""Factors on a K solution: a constant, and tables against crack length (Engle 1970, equations 8 and 10)."""

from dataclasses import dataclass, replace

import numpy as np

from crackwake.arrays import Floats
from crackwake.notes import caution
from crackwake.parts.formulas import KSolution
from crackwake.shown_units import mm


@dataclass(frozen=True, eq=False)
class Multiplier:
    """The product of `constant` and of tables, each a row of rising crack lengths (mm) over a row of betas.

    A table is linear between its points, and carries on along its end segments, down to zero at most.
    """

    constant: float = 1.0
    tables: tuple[Floats, ...] = ()

    def __call__(self, a: Floats) -> Floats:
        product = np.full(np.shape(a), self.constant)
        for lengths, betas in self.tables:
            low = np.searchsorted(lengths[1:-1], a)
            slope = (betas[low + 1] - betas[low]) / (lengths[low + 1] - lengths[low])
            product = product * np.maximum(betas[low] + slope * (a - lengths[low]), 0.0)
        return product

    @property
    def knots(self) -> list[float]:
        return [length for lengths, _ in self.tables for length in lengths]

    def times(self, solution: KSolution) -> KSolution:
        if self.constant == 1 and not self.tables:
            return solution
        return replace(solution, beta=lambda a: solution.beta(a) * self(a))

    def warnings(self, first: float, last: float) -> list[str]:
        """For a crack that grew from the first length to the last."""
        return [
            caution(
                "beta-table-extended",
                "A beta table covers {covers:.4g}, and is extended in a straight line "
                "for this crack's {grown:.4g}.",
                covers=mm(lengths[0], lengths[-1]),
                grown=mm(first, last),
            )
            for lengths, _ in self.tables
            if first < lengths[0] * (1 - 1e-9) or last > lengths[-1] * (1 + 1e-9)
        ]
