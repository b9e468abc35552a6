"""The user's own betas for the two tips of a part-through crack, against its length and its depth."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crackwake.arrays import Floats
from crackwake.notes import unsafe
from crackwake.shown_units import mm

_ROUNDING = 1e-3
"""Of the sizes: so little outside the table is no extrapolation."""


@dataclass(frozen=True, eq=False)
class TipBetas:
    """`sizes` has the rows length and depth (mm), and `betas` those of the surface tip and of the deepest point.

    Each beta goes with its tip's own size. It is linear over triangles between the points, in the logarithms of
    the sizes, so the points may lie on any grid or on none. Outside them it is that of the nearest edge.
    """

    sizes: Floats
    betas: Floats

    @cached_property
    def triangles(self) -> Any:
        """Raises ValueError if the points span no area."""
        from scipy.spatial import Delaunay, QhullError

        points = np.log(self.sizes.T)
        try:
            if np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[-1] > _ROUNDING:
                return Delaunay(points)
        except (QhullError, np.linalg.LinAlgError):
            pass
        raise ValueError(
            "the points lie on one line; give betas for several lengths, and for several depths at each"
        )

    def __call__(self, sizes: Floats) -> Floats:
        """K per unit stress."""
        return self._read(sizes)[0] * np.sqrt(np.pi * sizes)

    def _read(self, sizes: Floats) -> tuple[Floats, Floats]:
        """The betas, and how far outside the table each crack lies."""
        mesh, places = self.triangles, np.log(sizes.T)
        cell = mesh.find_simplex(places)
        shares = np.einsum("nij,nj->ni", mesh.transform[cell, :2], places - mesh.transform[cell, 2])
        betas = np.sum(self.betas[:, mesh.simplices[cell]] * np.column_stack([shares, 1 - shares.sum(1)]), axis=2)
        distance = np.zeros(len(cell))
        if (out := cell < 0).any():
            start, end = mesh.convex_hull.T
            edges, offsets = mesh.points[end] - mesh.points[start], places[out, None] - mesh.points[start]
            along = (np.sum(offsets * edges, axis=2) / np.sum(edges**2, axis=1)).clip(0, 1)
            gaps = np.linalg.norm(offsets - along[..., None] * edges, axis=2)
            edge = gaps.argmin(axis=1)
            share, distance[out] = along[np.arange(len(edge)), edge], gaps.min(axis=1)
            betas[:, out] = (1 - share) * self.betas[:, start[edge]] + share * self.betas[:, end[edge]]
        return betas, distance

    def warnings(self, sizes: Floats) -> list[str]:
        if not (outside := self._read(sizes)[1] > _ROUNDING).any():
            return []
        length, depth = sizes[:, outside.argmax()]
        return [
            unsafe(
                "tip-betas-outside",
                "The crack leaves the sizes that geometry.tip_betas covers. It first does so at a length of "
                "{length:.4g} and a depth of {depth:.4g}. Outside, the betas are those of the table's nearest "
                "edge. Add points there.",
                length=mm(length),
                depth=mm(depth),
            )
        ]
