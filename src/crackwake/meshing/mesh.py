"""A mesh as plain arrays and named sets. Importing this needs no Gmsh."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crackwake.arrays import Floats, Ints


def tributary_lengths(x: Floats, unit: float = 1.0) -> Floats:
    """The length that each of a row of nodes stands for, where x is in this unit."""
    halves = np.diff(x) * unit / 2
    return np.append(halves, 0.0) + np.append(0.0, halves)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Quadrilaterals over the part of a specimen above its crack plane, y = 0.

    The x coordinate is on the scale of crack length, so a hole's centre lies at minus its final radius.

    Attributes
    ----------
    cells
        Four nodes each, anticlockwise.
    node_sets
        "plane" (all of y = 0), "path" (the tip's positions), "notch_face", "bore" (the hole before
        reaming), "loaded" and "held_x". The first three are in order of x.
    cell_sets
        "ream" and "notch": the material that is removed. Either may be empty.
    """

    points: Floats
    cells: Ints
    node_sets: dict[str, Ints]
    cell_sets: dict[str, Ints]

    def corner_sines(self) -> Floats:
        """Each cell's scaled Jacobian: 1 for a rectangle, zero or less for a collapsed or concave cell."""
        corners = self.points[self.cells]
        edges = np.roll(corners, -1, axis=1) - corners
        edges /= np.linalg.norm(edges, axis=2, keepdims=True)
        before = np.roll(edges, 1, axis=1)
        return np.min(before[..., 0] * edges[..., 1] - before[..., 1] * edges[..., 0], axis=1)

    def write(
        self,
        path: Path,
        point_data: dict[str, Floats] | None = None,
        cell_data: dict[str, Floats] | None = None,
    ) -> None:
        """Write the mesh, its cell sets and any fields, in the format that the suffix names."""
        import meshio

        def spatial(values: Floats) -> Floats:
            return np.pad(values, ((0, 0), (0, 1))) if values.shape[1:] == (2,) else values

        members = {
            name: np.isin(np.arange(len(self.cells)), cells).astype(float)
            for name, cells in self.cell_sets.items()
        }
        meshio.Mesh(
            spatial(self.points),
            [("quad", self.cells)],
            point_data={name: spatial(values) for name, values in (point_data or {}).items()},
            cell_data={name: [values] for name, values in (members | (cell_data or {})).items()},
        ).write(path)
