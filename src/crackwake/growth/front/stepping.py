"""Steps of a free front, each with one solid model, and of a length that their error chooses.

A point that runs ahead of its neighbours loses K, by half the wave number times its lead (Rice 1985). That makes
the front stiff: plain steps would have to be shorter than its elements. So within a step K follows that rule,
plus a trend in the mean advance. The last step's trend predicts a front, the model of that front gives the true
trend, and the step is taken again with it. The difference between the two measures the error.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import AnalysisError
from crackwake.growth.front.rates import FASTEST, FrontRates
from crackwake.growth.front.record import USUAL_STEP, Fronts, Mark, toughness_at
from crackwake.growth.integration.cycling import ARREST_RATE
from crackwake.growth.life import End
from crackwake.meshing.front import Front

_TOLERANCE = 0.2
"""At the usual step: the share by which prediction and correction may differ. A sixth of it is left as error."""
_SHORTEST = 0.1  # of the longest step
_SUBSTEPS = 30
_MOST_SOLVES = 2000
_ENDS: tuple[End, ...] = ("final-length", "final-length", "fracture", "net-section-yield", "limit")

type Solve = Callable[[Front], tuple[Floats, tuple[float, float]]]
"""Gives a front's K and its overlap, as a `Mark` holds them."""


class _Leg(NamedTuple):
    """The outcome of a step. `advance` is in mm along the normals of the front from which it began."""

    advance: Floats
    cycles: float
    k: Floats
    end: End | None


@dataclass(frozen=True)
class FrontStepper:
    """A life ends at the length `final`, or when any point is `furthest` from the hole, both in mm."""

    rates: FrontRates
    solve: Solve
    final: float
    furthest: float
    max_cycles: float
    longest_step: float = USUAL_STEP

    def grow(self, fronts: Fronts, first: Front) -> Iterator[None]:
        """Go on from the last of `fronts`, or from `first`. It yields whenever `fronts` is fit to be saved."""
        if not fronts.marks:
            self._start_at(fronts, first, 0.0)
            yield
        while not fronts.end:
            last = fronts.marks[-1]
            if fronts.solves > _MOST_SOLVES * USUAL_STEP / self.longest_step:
                raise AnalysisError(f"the front has not settled after {fronts.solves:,} solid models")
            if broken := fronts.trend is not None and last.front.broken():
                self._start_at(fronts, broken, last.cycles)
            else:
                self._step(fronts, last)
            yield

    def progress(self, fronts: Fronts) -> float:
        """From 0 to 1: the steps go about evenly in the logarithm of the crack's area."""
        first, last = fronts.marks[0].front, fronts.marks[-1].front
        done = np.log(last.area / first.area) / np.log(max(self.final * first.thickness / first.area, 1.01))
        return 1.0 if fronts.end else float(np.clip(done, 0.0, 0.99))

    def _start_at(self, fronts: Fronts, front: Front, cycles: float) -> None:
        fronts.marks.append(mark := Mark(cycles, front, *self.solve(front)))
        fronts.trend, fronts.step = None, self.longest_step / 3
        if (used := self._used(fronts, np.zeros(len(front.points)), mark.k, 0.0)).max() >= 1:
            fronts.end = _ENDS[int(used.argmax())]
        elif not self.rates(fronts.length(front), mark.k).max() > ARREST_RATE:
            fronts.end = "arrest"

    def _step(self, fronts: Fronts, last: Mark) -> None:
        front, shortest = last.front, _SHORTEST * self.longest_step
        size = min(np.sqrt(front.area), front.area / front.thickness if front.through else np.inf)
        size = min(size, self.rates.part.specimen.ligament - front.reach)
        relief, weights = _relief(front), front.spans / front.length
        expected = np.zeros_like(last.k) if fronts.trend is None else fronts.trend
        # Waves shorter than the step settle within it. Carrying their trend on would make them swing.
        stiff = 2 * fronts.step * size * relief
        expected = np.linalg.solve(np.eye(len(stiff)) + stiff @ stiff, expected.T).T
        guess = self._follow(fronts, relief, expected, longest=fronts.step * size)
        trial = front.advanced(guess.advance)
        try:
            k, overlap = self.solve(trial)
        except AnalysisError:  # a shorter step gives another front to mesh
            if fronts.step <= shortest:
                raise
            fronts.step = max(fronts.step / 2, shortest)
            return
        k = _carried(k, trial, front.moved(guess.advance))
        mean = float(weights @ guess.advance)
        trend = (k - last.k * np.exp(-relief @ guess.advance)) / mean
        leg = self._follow(fronts, relief, trend, mean=mean)

        if leg.end or guess.end:  # compare over the stretch that both cover
            mean = min(mean, float(weights @ leg.advance))
            guess = self._follow(fronts, relief, expected, mean=mean)
        error = np.sqrt(weights @ (leg.advance - guess.advance) ** 2) / max(mean, 1e-30)
        error = max(error, abs(np.log(max(leg.cycles, 1.0) / max(guess.cycles, 1.0))))
        # With no trend to go by, the prediction is of a lower order than the correction.
        error /= _TOLERANCE * self.longest_step / USUAL_STEP * (3 if fronts.trend is None else 1)
        taken = min(fronts.step, max(guess.advance.max() / size, shortest))
        rejected = error > 2 and taken > 1.01 * shortest
        change = np.clip(0.85 / np.sqrt(max(error, 1e-6)), 0.3, 1.8)
        fronts.step = float(np.clip(taken * change, shortest, self.longest_step))
        if rejected:
            return
        fronts.forced += int(error > 2)
        moved = front.advanced(leg.advance) if leg.advance.any() else front
        passed = replace(front, points=front.moved(leg.advance))
        fronts.marks.append(Mark(last.cycles + leg.cycles, moved, _carried(leg.k, passed, moved.points), overlap))
        fronts.trend, fronts.end = _carried(trend, passed, moved.points), leg.end

    def _follow(
        self, fronts: Fronts, relief: Floats, trend: Floats, longest: float = 0.0, mean: float = 0.0
    ) -> _Leg:
        """Integrate from the last front, until its `mean` advance is reached or the life ends.

        With `longest` instead, this is a prediction. It goes until some point has advanced so far, or to just
        short of a face, or to a little past the end of the life, so that the model of its front brackets that.
        """
        last = fronts.marks[-1]
        front, a = last.front, fronts.length(last.front)
        weights, identity = front.spans / front.length, np.eye(len(front.points))
        advance, cycles, k = np.zeros(len(weights)), 0.0, last.k
        rate, used = self.rates(a, k).clip(max=FASTEST), self._used(fronts, advance, k, 0.0)
        end: End | None = None
        for substep in range(1, _SUBSTEPS + 1):
            if rate.max() > ARREST_RATE:
                # Linearly implicit in the relief, since a law may be very steep near its threshold.
                slope = (self.rates(a, 1.02 * k).clip(max=FASTEST) - rate).clip(0) / 0.02
                span = (mean / (weights @ rate) if mean else longest / rate.max()) / _SUBSTEPS
                move = np.linalg.solve(identity + span * slope[:, None] * relief, rate).clip(0) * (rate > 0)
                move = move if move.any() else rate
                move *= (mean / (weights @ move) if mean else longest / move.max()) / _SUBSTEPS
            ahead = advance + move
            k_ahead = last.k * np.exp(-relief @ ahead) + trend * (weights @ ahead)
            faster = self.rates(a, k_ahead).clip(max=FASTEST)
            if not faster.max() > ARREST_RATE:
                if mean:
                    return _Leg(advance, cycles, k, "arrest")
                end = "arrest"
            more = cycles + (weights @ move) * _mean_inverse(weights @ rate, weights @ faster)
            using = self._used(fronts, ahead, k_ahead, more)
            if mean and using.max() >= 1:
                parts = np.where(using >= 1, (1 - used) / (using - used).clip(1e-30), np.inf)
                part = max(parts.min(), 0.0)
                cycles += part * (more - cycles)
                return _Leg(advance + part * move, cycles, k + part * (k_ahead - k), _ENDS[int(parts.argmin())])
            advance, cycles, k, rate, used = ahead, more, k_ahead, faster, using
            if longest:
                end = _ENDS[int(used.argmax())] if used.max() >= 1.01 else end
                clearance = front.clearance(front.points + advance[:, None] * front.normals).min()
                if (end and substep > _SUBSTEPS / 4) or clearance < 0.8 * front.thinnest:
                    break
        return _Leg(advance, cycles, k, end)

    def _used(self, fronts: Fronts, advance: Floats, k: Floats, cycles: float) -> Floats:
        """How near each of `_ENDS` is, as a share."""
        last, part = fronts.marks[-1], self.rates.part
        front, x = last.front, last.front.points[:, 0] + advance * last.front.normals[:, 0]
        ligament = part.specimen.ligament - front.wall.area / front.thickness
        equal = min((front.area + front.spans @ advance) / front.thickness, 0.999 * ligament)
        if tip := fronts.tip(front):
            length = x.max()
        else:  # an end that trails is overtaken by the points within, faster than it moves along its normal
            outward, down = front.normals[tip]
            length = front.points[tip, 0] + advance[tip] / (max(outward, 0.2) if down < 0 else 1.0)
        return np.array(
            [
                length / self.final,
                x.max() / self.furthest,
                fronts.peak(last, k).max() / toughness_at(part, front),
                fronts.stresses[0] / part.net_stress(np.array([equal]))[0],
                (last.cycles + cycles) / self.max_cycles,
            ]
        )


def _mean_inverse(first: float, last: float) -> float:
    """The mean of 1 / rate over a stretch along which the rate changes exponentially."""
    first, last = max(first, 1e-3 * ARREST_RATE), max(last, 1e-3 * ARREST_RATE)
    return (1 / first - 1 / last) / np.log(last / first) if abs(last / first - 1) > 1e-6 else 1 / first


def _relief(front: Front) -> Floats:
    """The matrix that takes an advance to the share of K that each point loses: half the root of -d2/ds2."""
    differences = np.diff(np.eye(len(front.points)), axis=0)
    root = np.sqrt(front.spans)
    bending = differences.T @ (differences / (np.diff(front.shares) * front.length)[:, None])
    squares, modes = np.linalg.eigh(bending / np.outer(root, root))
    loss = (modes * np.sqrt(squares.clip(0)) / 2) @ modes.T * root
    # The model's K can show only what its spline can.
    basis = front.k_basis()
    return np.asarray(basis @ np.linalg.lstsq(root[:, None] * basis, loss)[0])


def _carried(values: Floats, source: Front, places: Floats) -> Floats:
    """Rows of values along one front, at its nearest points to other places."""
    at = source.nearest(places)
    return np.array([np.interp(at, source.shares, row) for row in values])
