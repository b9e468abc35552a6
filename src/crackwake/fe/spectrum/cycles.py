"""The real cycles of a spectrum, which grow the crack between two cycles of the FE model."""

from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import map_coordinates

from crackwake.arrays import Floats, Ints
from crackwake.fe.spectrum.loads import FRACTURE_RATE, RepeatedLoads

_FIRST_ROWS = 256
_NEVER = 1e9  # MPa


@dataclass(eq=False)
class Place:
    """Where the life stands. A checkpoint keeps this.

    Attributes
    ----------
    row, used
        The next row of the pass, and how many of its cycles are done.
    grew
        The count of cycles when the crack last grew.
    peak, valley
        The FE model's last cycle.
    highest, left, opening
        Its highest peak since the tip last moved, the stress equivalent to the contact left at that peak, and
        the opening stress that it would now have.
    stresses, opened
        The part of each stress that acts on the tip, as the last cycle left the crack. It starts with no wake.
    """

    a: float
    cycles: float = 0.0
    row: int = 0
    used: float = 0.0
    grew: float = 0.0
    peak: float = -np.inf
    valley: float = -np.inf
    highest: float = -np.inf
    left: float = 0.0
    opening: float = 0.0
    stresses: Floats = field(default_factory=lambda: np.zeros(1))
    opened: Floats = field(default_factory=lambda: np.zeros(1))

    def open_part(self, stress: Floats) -> Floats:
        return np.interp(stress, self.stresses, self.opened) + (stress - self.stresses[-1]).clip(0)


@dataclass
class _Line:
    """What the cycles since the last line of the record did."""

    grown: float = 0.0
    opening: float = 0.0  # summed with the growth as its weight
    peak: float = -np.inf
    least_range: float = np.inf
    widest: tuple[float, float] = (0.0, 0.0)  # the range, and its rate


class RealCycles:
    """Applies the rows in order, many at a time, and adds lines to the columns of `record`."""

    def __init__(self, loads: RepeatedLoads, k_residual: Floats, place: Place, record: dict[str, list]) -> None:
        """`k_residual` is at the lengths of `loads.growth`. Where it is tensile, it counts towards fracture."""
        assert loads.growth
        self.loads, self.growth, self.place, self.record = loads, (growth := loads.growth), place, record
        self.end: str | None = None
        self._fracture = np.minimum((growth.toughness - k_residual.clip(0)) / growth.k, _NEVER)
        strength = np.minimum.accumulate(np.minimum(self._fracture, growth.net_stress))
        self._critical = np.interp(-loads.maxima, -strength, growth.a, right=np.inf)
        self._line, self._peak, self._valley = _Line(), -np.inf, np.inf

    def run(self, until: float, high: float, low: float) -> tuple[float, float]:
        """Go on to the length `until`, or past a peak over `high`, or up to a valley under `low`, or to the end.

        Gives the cycle that stands for all these: the highest peak, and the lowest valley after it.
        """
        place, growth, loads = self.place, self.growth, self.loads
        self._peak, self._valley, size = -np.inf, np.inf, _FIRST_ROWS
        while True:
            step = int(np.searchsorted(growth.a, place.a, side="right"))
            edge = min(growth.a[step], until)
            rows = (place.row + np.arange(min(size, len(loads.counts)))) % len(loads.counts)
            idle = self._apply(rows, step, edge, high, low)
            if idle and (place.peak, place.valley) == (self._peak, self._valley):
                self.end = "arrest"
            if not self.end and place.a >= growth.a[-1]:
                self.end, place.a = "final-length", float(growth.a[-1])
            if not self.end and place.cycles >= growth.max_cycles:
                self.end = "limit"
            done = self.end or idle or place.a >= until or self._peak > high or self._valley < low
            if done or place.a >= edge:
                self._write()
            else:
                size *= 4
            if done:
                return self._peak, min(self._valley, self._peak)

    def _apply(self, rows: Ints, step: int, edge: float, high: float, low: float) -> bool:
        """Apply the rows up to the first reason to stop. True if they are a whole pass that grows nothing."""
        place, loads, growth = self.place, self.loads, self.growth
        counts = loads.counts[rows] - place.used * (np.arange(len(rows)) == 0)
        maxima, minima, wedged = self._cycles(step, rows)
        k = float((growth.pin or growth).k[step - 1 : step + 1].mean())
        ranges = k * (place.open_part(maxima) - place.open_part(minima))
        rates = self._rates(ranges, k * maxima)
        if (wedged > minima).any():  # such a valley is one more rise
            rates += self._rates(k * (place.open_part(wedged) - place.open_part(minima)), k * wedged)
            maxima = np.maximum(maxima, wedged)
        critical = np.where(rates < 0.99 * FRACTURE_RATE, self._critical[rows], 0.0)

        starts = place.a + np.append(0.0, np.cumsum(counts * rates)[:-1])
        room = np.minimum(edge, critical) - starts
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            allowed = np.where(room > 0, np.ceil(room / rates), 0.0)
        allowed = np.minimum(allowed, growth.max_cycles - place.cycles - (np.cumsum(counts) - counts))
        allowed = np.where((maxima > high) | ((minima < low) & (counts > 1)), np.minimum(allowed, 1.0), allowed)
        valleys = self._cycles(step, (rows + 1) % len(loads.counts))[1]
        stops = (allowed <= counts) | (valleys < low)
        last = int(stops.argmax()) if stops.any() else len(rows) - 1
        whole_pass = len(rows) == len(loads.counts) and not place.used and not stops.any()

        taken = np.minimum(counts, allowed)[: last + 1]
        finished = taken[last] == counts[last]
        place.row, place.used = (
            (int(rows[last] + 1) % len(loads.counts), 0.0)
            if finished
            else (int(rows[last]), float(loads.counts[rows[last]] - counts[last] + taken[last]))
        )
        # A row's own valley comes before its first peak, and after any other.
        valleys = np.where(taken > 1, np.minimum(valleys, minima)[: last + 1], valleys[: last + 1])
        valleys[last] = valleys[last] if finished else minima[last]
        maxima, ranges, rates = maxima[: last + 1], ranges[: last + 1], rates[: last + 1]
        if maxima[top := int(maxima.argmax())] > self._peak:
            self._peak, self._valley = float(maxima[top]), float(valleys[top:].min())
        else:
            self._valley = min(self._valley, float(valleys.min()))

        idle = whole_pass and taken @ rates <= growth.least_rate * taken.sum()
        passes = 1.0
        if whole_pass and not idle:  # the next passes go alike, up to the first that has a reason to stop
            passes = (min(edge, critical.min()) - place.a) / (taken @ rates)
            passes = max(np.floor(min(passes, (growth.max_cycles - place.cycles) / taken.sum())), 1.0)
        if idle or passes > 1:
            self._valley = float(minima.min())
        self._count(passes * taken, maxima, ranges, rates, k)
        if place.a >= critical[last]:
            place.a = float(max(critical[last], starts[last]))
            brittle = np.interp(place.a, growth.a, self._fracture - growth.net_stress.clip(max=_NEVER)) <= 0
            self.end = "fracture" if brittle or not critical[last] else "net-section-yield"
        return bool(idle)

    def _cycles(self, step: int, rows: Ints) -> tuple[Floats, Floats, Floats]:
        """As the FE model would take them; see `PinLoads.cycles`."""
        maxima, minima = self.loads.maxima[rows], self.loads.minima[rows]
        return pin.cycles(step, maxima, minima) if (pin := self.growth.pin) else (maxima, minima, minima)

    def _rates(self, ranges: Floats, k_max: Floats) -> Floats:
        growth, rates, opens = self.growth, np.zeros(len(ranges)), ranges > 0
        places = [
            np.interp(np.log(values[opens].clip(1e-30)), np.log(axis), np.arange(len(axis)))
            for values, axis in ((ranges, growth.ranges), (k_max, growth.peaks))
        ]
        rates[opens] = np.exp(map_coordinates(growth.log_rates, places, np.float64, order=1, mode="nearest"))
        return rates

    def _count(self, taken: Floats, maxima: Floats, ranges: Floats, rates: Floats, k: float) -> None:
        place, line, grown = self.place, self._line, taken * rates
        if (growing := np.flatnonzero((rates > self.growth.least_rate) & (taken > 0))).size:
            place.grew = place.cycles + float(taken[: growing[-1] + 1].sum())
        place.a, place.cycles = place.a + float(grown.sum()), place.cycles + float(taken.sum())
        line.peak = max(line.peak, float(maxima.max()))
        if (read := (ranges > 0) & (maxima > 0)).any():
            line.grown += float(grown[read].sum())
            line.opening += float(grown[read] @ (1 - ranges[read] / (k * maxima[read])))
            line.least_range = min(line.least_range, float(ranges[read].min()))
            line.widest = max(line.widest, (float(ranges.max()), float(rates[ranges.argmax()])))

    def _write(self) -> None:
        line, self._line = self._line, _Line()
        columns = {
            "cycles": self.place.grew if self.end == "arrest" else self.place.cycles,
            "a_mm": self.place.a,
            "opening": line.opening / line.grown if line.grown else 1.0,
            "s_max_mpa": line.peak,
            "least_range": min(line.least_range, line.widest[0]),
            "widest_range": line.widest[0],
            "rate_at_widest": line.widest[1],
        }
        for name, value in columns.items():
            self.record.setdefault(name, []).append(value)
