"""The meshes of a run that follows its tip. Each is fine for a stretch of the path, and coarser elsewhere."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.errors import AnalysisError
from crackwake.fe.body import Body
from crackwake.fe.fast.engine import FastEngine
from crackwake.fe.moving.transfer import transfer
from crackwake.fe.problem import Problem
from crackwake.fe.spectrum.loads import RepeatedLoads
from crackwake.meshing.band import Window, tallest_band
from crackwake.meshing.mesh import Mesh

_ADVANCES = 160
_MARGIN = 2.0  # reversed zones that stay fine to each side of those advances
_WIDENING = 0.3  # the most that a column's width may be of its distance from the fine ones
_RESIDUAL_COLUMNS = 16  # in a length of the crack; a residual stress is formed and kept on them


@dataclass(frozen=True, eq=False)
class MovingMesh:
    """`path` holds every position of the tip, and `mesher` fills the specimen around some of them."""

    problem: Problem
    path: Floats
    mesher: Callable[[Window | Floats], Mesh]

    @property
    def advances(self) -> int:
        """On one mesh. A spectrum's large cycles work on all its fine columns, so it gains from fewer."""
        return _ADVANCES // 2 if isinstance(self.problem.loading, RepeatedLoads) else _ADVANCES

    def leaves_mesh(self, position: int) -> bool:
        """Whether the tip leaves its mesh at this position. The last mesh takes on a short remainder."""
        return position > 0 and not position % self.advances and position < len(self.path) - self.advances // 4

    def moved(self, engine: Any, position: int) -> FastEngine:
        """An engine like this fast one, on the next mesh."""
        engine.settle()
        old = engine.body
        body = Body(self.mesh(position), old.law, self.problem.specimen.width)
        state, sources = transfer(old, engine.state, body, self.path[position])
        successor = type(engine)(body, state)
        successor.take_over(engine, sources)
        return successor

    def mesh(self, position: int) -> Mesh:
        """For the advances from this position. Columns that widen less may mend one that cannot be filled."""
        with suppress(AnalysisError):
            return self.mesher(self.around(position))
        return self.mesher(self.around(position, _WIDENING / 3))

    def around(self, position: int, widening: float = _WIDENING) -> Window:
        """The columns for the advances from this position."""
        problem, path = self.problem, self.path
        end = position + self.advances if self.leaves_mesh(position + self.advances) else len(path)
        margin = ceil(_MARGIN * problem.settings.elements_per_zone)
        first, last = path[max(position - margin, 0)], path[min(end + margin, len(path) - 1)]
        specimen, sizes = problem.specimen, np.gradient(path)
        tallest = tallest_band(specimen) / 8
        widest = np.minimum(widening * np.maximum(first - path, path - last), tallest)
        widest = np.minimum(widest, (specimen.ligament - path) / 5)
        if problem.residual:
            widest = np.minimum(widest, (path - specimen.mouth) / _RESIDUAL_COLUMNS)
        if problem.notch_width:
            at_root = min(problem.notch_width / 4, 8 * sizes[0])  # the rows that line the notch end here
            widest = np.minimum(widest, at_root + widening * (path - path[0]))
        kept = _nested(widest / sizes)
        # A wake is thin however far behind it lies, so only the rows ahead grow with their columns.
        heights = np.maximum(sizes, np.minimum(widening / 4 * (path - last), widest / 2))
        return Window(path[kept], heights[kept])


def _nested(spans: Floats) -> Ints:
    """The positions that leave no gap over `spans` of them. They are multiples of powers of two, so that
    a later mesh drops or adds columns but never shifts one, which would smear the wake."""
    index = np.arange(len(spans))
    gaps = 2 ** np.log2(spans.clip(1)).astype(np.int64)
    kept = (index % gaps == 0) & (2 * (index[-1] - index) >= gaps)  # no sliver is left before the end
    kept[-1] = True
    return index[kept]
