"""The structured band of square elements that the crack runs along."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.errors import InputError
from crackwake.parts import Specimen
from crackwake.shown_units import mm

_ROWS = 4
_WIDEST_BEHIND = 4.0  # aspect ratio of the columns over the notch
_COLUMNS_PER_RADIUS = 40  # the residual stress is steep at a hole's edge
_COLUMNS_AHEAD = 20
_STEEPEST = 0.4  # the slope of an eased band's top


@dataclass(frozen=True, eq=False)
class Window:
    """Some of a path's positions, with the height of the rows at each. As an array, it is those positions."""

    positions: Floats
    heights: Floats

    def __len__(self) -> int:
        return len(self.positions)

    def __array__(self, *_arguments: Any, **_keywords: Any) -> Floats:
        return self.positions


@dataclass(frozen=True, eq=False)
class Band:
    """A grid of points [column, row], with an even number of elements each way.

    The notch takes the first `notch_rows` rows of the columns before `root`, the first tip position.
    The rows that only a wide notch needs stop at the column `step`; past it, `path_rows` go on.
    """

    points: Floats
    root: int
    notch_rows: int
    step: int
    path_rows: int

    @property
    def nodes(self) -> Ints:
        return np.arange(self.points[..., 0].size).reshape(self.points.shape[:2])

    @property
    def cells(self) -> Ints:
        """Column by column, from the crack plane up."""
        grid = self.nodes
        cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
        return np.concatenate(
            [cells[: self.step].reshape(-1, 4), cells[self.step :, : self.path_rows].reshape(-1, 4)]
        )

    @property
    def outline(self) -> Ints:
        """The nodes over the top from the mouth, and down the far end."""
        grid, step, rows = self.nodes, self.step, self.path_rows
        return np.concatenate([grid[:step, -1], grid[step, :rows:-1], grid[step:-1, rows], grid[-1, rows::-1]])


def make_band(specimen: Specimen, path: Floats | Window, notch_width: float, eased: bool = False) -> Band:
    """Lay out the band from the crack's mouth to a little past the last position in `path`.

    Its rows rise and fall with the size of the elements, but only gently if it is `eased`.
    """
    window, path = path if isinstance(path, Window) else None, np.asarray(path)
    steps = np.diff(path)
    widest = (path[0] - specimen.mouth) / 8 if window else _WIDEST_BEHIND * steps[0]
    behind = _columns_behind(specimen, path[0], steps[0], widest)
    # A window that is coarse at its end needs no room for a plastic zone there.
    most = 3 if window and steps[-2:].max() > 1.5 * window.heights[-1] else _COLUMNS_AHEAD
    ahead = _columns_ahead(specimen, path[-1], steps[-2 if window else -1 :].max(), most)
    ahead = ahead[: len(ahead) - (len(behind) + len(steps) + len(ahead)) % 2]
    x = np.concatenate([behind, path, ahead])
    size = np.interp(x, path, window.heights) if window else np.interp(x, (path[1:] + path[:-1]) / 2, steps)

    room = tallest_band(specimen)
    levels, notch_rows = _row_levels(notch_width / 2 / size[0], room / (size if window else steps).max())
    if eased:
        for column, change in enumerate(_STEEPEST * np.diff(x) / levels[-1]):
            size[column + 1] = np.clip(size[column + 1], size[column] - change, size[column] + change)
    y = np.outer(size, levels)
    step = len(x) - 1
    if notch_rows:
        # One row line follows the notch's face, and eases back to the square rows past its root.
        lift = notch_width / 2 - y[0, notch_rows]
        share = np.clip(1 - (x - path[0]) / max(steps[0], 2 * abs(lift)), 0.0, 1.0)
        if len(levels) - 1 > _ROWS:
            lifted = int(np.count_nonzero(share)) + 2
            step = min(lifted + lifted % 2, step)
        y += lift * np.outer(share, np.minimum(levels / levels[notch_rows], 1.0))
    if y[0, -1] > 1.2 * room:
        raise InputError(
            f"crack.notch_width: a notch {mm(notch_width)} wide cannot be meshed in this specimen; "
            "give a narrower one, a higher fe.elements_per_zone or a smaller fe.element_size"
        )

    grid = np.stack([np.broadcast_to(x[:, None], y.shape), y], axis=2)
    if radius := specimen.hole_radius:
        bulge = radius - np.sqrt(radius**2 - y[0] ** 2)
        grid[: len(behind), :, 0] -= np.outer(1 - behind / path[0], bulge)
    return Band(grid, len(behind), notch_rows, step, min(len(levels) - 1, _ROWS))


def tallest_band(specimen: Specimen) -> float:
    """How high the band may be and still leave room around it."""
    return min(specimen.half_height / 5, specimen.hole_radius / 2 or np.inf)


def _columns_behind(specimen: Specimen, root: float, size: float, widest: float) -> Floats:
    widest = max(min(specimen.hole_radius / _COLUMNS_PER_RADIUS or np.inf, widest), size)
    length = root - specimen.mouth
    widths = [size]
    covered = size
    while covered + widths[-1] / 2 < length:
        widths.append(min(1.15 * widths[-1], widest))
        covered += widths[-1]
    columns = (root - np.cumsum(widths) * length / covered)[::-1]
    columns[0] = specimen.mouth
    return columns


def _columns_ahead(specimen: Specimen, tip: float, size: float, most: int) -> Floats:
    reach = np.cumsum(size * 1.05 ** np.arange(most))
    return tip + reach[: max(int(np.searchsorted(reach, (specimen.ligament - tip) / 2)), 2)]


def _row_levels(notch_height: float, room: float) -> tuple[Floats, int]:
    """Heights of the row lines in element sizes, and the line nearest the notch's face."""
    levels = np.concatenate([[0.0], np.cumsum(1.25 ** np.maximum(np.arange(60) - _ROWS + 1, 0))])
    notch_rows = max(int(np.argmin(np.abs(levels - notch_height))), 1) if notch_height else 0
    rows = max(_ROWS if room >= _ROWS else 2, notch_rows + 2 - notch_rows % 2)
    return levels[: rows + 1], notch_rows
