"""A file of measured residual stress: along a line, or over the crack's plane on a grid or scattered."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.cases.sections.stress_points.checks import point_notes
from crackwake.cases.sections.stress_points.columns import read_stress_columns
from crackwake.cases.sections.stress_points.placing import SLACK, Frame, Part, Points, place_points
from crackwake.notes import caution, unsafe
from crackwake.shown_units import mm, mpa
from crackwake.superposition.stress import StressMap

_SCATTER = 0.25  # of the largest stress: the most by which the repeats of a point may differ
_COLUMNS_OF_GRID, _ROWS_OF_GRID = 300, 61


@dataclass(frozen=True, eq=False)
class StressFile:
    """`measured` marks the points of the map that lie among the data. Repeats differ by up to `spread` (MPa)."""

    stress: StressMap
    measured: Flags
    points: Points | None = None
    spread: float = 0.0

    def warnings(self, reach: float, thickness: float | None) -> list[str]:
        """Where a crack that grows to `reach` (mm) leaves the data, and which points are in doubt."""
        notes = self._gaps(reach, thickness)
        if self.points:
            notes += point_notes(self.points, self.stress, reach, thickness or 0.0)
        if self.points and self.spread:
            note = caution(
                "residual-repeats",
                "Repeated points of the residual stress are averaged. In {file} they differ by {spread:.3g}"
                " at most.",
                file=self.points.columns.table.path.name, spread=mpa(self.spread),
            )  # fmt: skip
            notes.append(note)
        return notes

    def _gaps(self, reach: float, thickness: float | None) -> list[str]:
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
        if max(z[0], thickness - z[-1]) > SLACK * thickness:
            note = unsafe(
                "residual-short-of-faces",
                "The measured residual stress stops short of a face. It covers depths of {data:.4g} in a "
                "thickness of {size:.4g}, and keeps its last values from there to the faces.",
                data=mm(z[0], z[-1]), size=mm(thickness),
            )  # fmt: skip
            notes.append(note)
        along = np.linspace(max(x[0], 0.0), min(x[-1], reach), 100)
        known = StressMap(x, z, self.measured.astype(float))(along[:, None], np.linspace(z[0], z[-1], 100))
        if reach > x[0] and x[-1] > 0 and (outside := 1 - known.mean()) > SLACK:
            note = unsafe(
                "residual-outside-points",
                "Up to the crack's {reach:.4g}, {share:.0%} of the section lies outside the outline of the "
                "measured points. There the residual stress is that of the nearest point.",
                reach=mm(reach), share=outside,
            )  # fmt: skip
            notes.append(note)
        return notes


def read_stress_file(
    file: Path, sheet: str | None, thickness: float | None, frame: Frame | None = None, part: Part | None = None
) -> StressFile:
    """Without a `part`, the points are checked against the thickness alone."""
    frame = frame or Frame()
    columns = read_stress_columns(file, sheet, frame.component, frame.axis, frame.depth_axis, frame.units)
    points = place_points(columns, frame, thickness, part)
    places, stress, spread = _distinct(points)
    x, z = np.unique(places[:, 0]), np.unique(places[:, 1])
    if len(x) < 2 or (len(z) > 1 and _on_one_line(places)):
        problem = "the points lie on one line; give several depths at several x"
        raise columns.table.sheet.error(
            columns.table.header, problem if len(z) > 1 else "give two or more points on the crack's side"
        )
    if len(places) < len(x) * len(z):
        return replace(_scattered(places, stress), points=points, spread=spread)
    shape = len(x), len(z)
    return StressFile(StressMap(x, z, stress.reshape(shape)), np.ones(shape, bool), points, spread)


def _on_one_line(places: Floats) -> bool:
    return bool(np.linalg.matrix_rank(places - places[0], 1e-6 * np.ptp(places[:, 1]) * len(places) ** 0.5) < 2)


def _distinct(points: Points) -> tuple[Floats, Floats, float]:
    """Each place (x, z) once and in order, the mean stress there, and the most by which repeats differ."""
    table, rows = points.columns.table, np.flatnonzero(points.interpolated)
    x, stress = points.x[rows], points.stress[rows]
    places = np.column_stack([x, np.zeros(len(x)) if points.z is None else points.z[rows]])
    places, first, same = np.unique(places, axis=0, return_index=True, return_inverse=True)
    if points.z is None and not (points.frame.axis or points.columns.exported):
        # A scan may run towards the hole; typed rows in any other order are more likely a slip, or two scans.
        steps = np.diff(x[first := np.sort(first)])
        if len(back := first[1:][steps * (x[first[-1]] - x[0]) < 0]):
            raise table.error(
                rows[back[0]],
                f"sort the rows by {points.columns.along.name}, or give each row's depth in a z column; or add "
                f'axis = "{points.columns.along.name}" if they are one scan in no order',
            )
    low, high = np.full(len(places), np.inf), np.full(len(places), -np.inf)
    np.minimum.at(low, same, stress)
    np.maximum.at(high, same, stress)
    if (spread := float((high - low).max())) > _SCATTER * abs(stress).max():
        raise table.error(
            rows[same == np.argmax(high - low)][-1],
            f"an earlier row has another stress at this point, {mpa(spread):.3g} away, which is too far for a "
            "repeat; keep one scan or one load step, and have an FE program average its stresses at the nodes",
        )
    return places, np.bincount(same, stress) / np.bincount(same), spread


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
