"""A file of measured residual stress: along a line, or over the crack's plane on a grid or scattered."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.cases.sections.values import HIGHEST_STRESS
from crackwake.notes import unsafe
from crackwake.shown_units import mm
from crackwake.superposition.stress import StressMap
from crackwake.tables import Column, Table, read_table

_COLUMNS = (
    Column(
        "x", "mm", ("distance", "position", "distance from hole", "distance from hole edge", "distance from edge")
    ),
    Column("stress", "MPa", ("residual stress", "hoop stress", "residual", "sigma", "σ", "syy", "s22")),
    Column("z", "mm", ("depth", "depth from face", "depth from surface"), required=False),
)
_LEAST_SPAN = 0.6  # of the thickness
_SLACK = 0.05  # the share of the thickness, or of a crack's area, that may lie outside the data unremarked
_LINE_SCAN = 0.1  # of the thickness: the most by which the depth of a scan along x may wander
_COLUMNS_OF_GRID, _ROWS_OF_GRID = 300, 61


@dataclass(frozen=True, eq=False)
class StressFile:
    """`measured` marks the points of the map that lie among the data."""

    stress: StressMap
    measured: Flags

    def warnings(self, reach: float, thickness: float | None) -> list[str]:
        """Where a crack that grows to `reach` (mm) leaves the data."""
        x, z, notes = self.stress.x, self.stress.z, list[str]()
        if x[0] > 0 or x[-1] < reach:
            note = unsafe(
                "residual-beyond-data",
                "The crack leaves the measured residual stress. That covers {data}, and is taken as zero over "
                "the rest of the crack's {path}.",
                data=mm(x[0], x[-1]), path=mm(0, reach),
            )  # fmt: skip
            notes.append(note)
        if not thickness or len(z) == 1:
            return notes
        if max(z[0], thickness - z[-1]) > _SLACK * thickness:
            note = unsafe(
                "residual-short-of-faces",
                "The measured residual stress stops short of a face. It covers depths of {data:.4g} in a "
                "thickness of {size:.4g}, and keeps its last values from there to the faces.",
                data=mm(z[0], z[-1]), size=mm(thickness),
            )  # fmt: skip
            notes.append(note)
        along = np.linspace(max(x[0], 0.0), min(x[-1], reach), 100)
        known = StressMap(x, z, self.measured.astype(float))(along[:, None], np.linspace(z[0], z[-1], 100))
        if reach > x[0] and x[-1] > 0 and (outside := 1 - known.mean()) > _SLACK:
            note = unsafe(
                "residual-outside-points",
                "Up to the crack's {reach:.4g}, {share:.0%} of the section lies outside the outline of the "
                "measured points. There the residual stress is that of the nearest point.",
                reach=mm(reach), share=outside,
            )  # fmt: skip
            notes.append(note)
        return notes


def read_stress_file(file: Path, sheet: str | None, thickness: float | None) -> StressFile:
    table = read_table(file, _COLUMNS, sheet=sheet)
    x, stress = table["x"], table["stress"]
    table.require(abs(stress) <= HIGHEST_STRESS, "no metal holds such a stress; check it and its unit")
    if len(table) < 2:
        raise table.error(0, "the table needs two or more rows of numbers")
    # A scan may run towards the hole; rows in any other order are more likely a slip, or two scans.
    order = 1 if x[-1] >= x[0] else -1
    in_order = np.append(True, order * np.diff(x) > 0)
    if "z" in table and len(set(table.cells[table.found["z"][0]])) > 1:
        if not thickness:
            raise table.sheet.error(table.header, "a table with a z column needs geometry.thickness; add that")
        if not (in_order.all() and np.ptp(table["z"]) < _LINE_SCAN * thickness):
            return _over_plane(table, thickness)
    table.require(in_order, "sort the rows by x, with one row for each, or give each row's depth in a z column")
    return StressFile(StressMap(x[::order], np.zeros(1), stress[::order, None]), np.ones((len(x), 1), bool))


def _over_plane(table: Table, thickness: float) -> StressFile:
    z = table["z"]
    table.require(
        (z >= -_SLACK * thickness) & (z <= (1 + _SLACK) * thickness),
        f"z is the depth from the cracked face, from {mm(0)} to the thickness of {mm(thickness)}; "
        "check its origin, its unit and geometry.thickness",
    )
    if np.ptp(z) < _LEAST_SPAN * thickness:
        raise table.sheet.error(
            table.header,
            f"z covers only {mm(z.min(), z.max()):.4g} of a thickness of {mm(thickness)}; check its "
            "unit, add the other depths (mirror a symmetric half), or remove the z column of a single scan",
        )
    places = np.column_stack([table["x"], z])
    points, first, same = np.unique(places, axis=0, return_index=True, return_inverse=True)
    stress = table["stress"][first]
    table.require(
        table["stress"] == stress[same], "an earlier row has another stress at this x and z; keep one of them"
    )
    if np.linalg.matrix_rank(points - points[0], 1e-6 * thickness * len(points) ** 0.5) < 2:
        raise table.sheet.error(table.header, "the points lie on one line; give several depths at several x")
    x, z = np.unique(points[:, 0]), np.unique(points[:, 1])
    if len(points) == len(x) * len(z):
        return StressFile(StressMap(x, z, stress.reshape(len(x), len(z))), np.ones((len(x), len(z)), bool))
    return _scattered(points, stress)


def _scattered(points: Floats, stress: Floats) -> StressFile:
    """Linear over the triangles between the points, and the nearest point's outside them, sampled on a grid."""
    from scipy.interpolate import griddata

    def lines(places: Floats, most: int) -> Floats:
        """Through every point if they are few, and otherwise closest where the points are."""
        if len(distinct := np.unique(places)) > most:
            distinct = np.quantile(places, np.linspace(0, 1, most))
        return np.union1d(distinct, np.linspace(places.min(), places.max(), most // 3))

    x, z = lines(points[:, 0], _COLUMNS_OF_GRID), lines(points[:, 1], _ROWS_OF_GRID)
    grid = (x[:, None], z[None])
    linear = griddata(points, stress, grid)
    inside = np.isfinite(linear)
    return StressFile(
        StressMap(x, z, np.where(inside, linear, griddata(points, stress, grid, "nearest"))), inside
    )
