"""Load steps to equilibrium: Newton's method with active-set contact, a line search and step halving."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from crackwake.arrays import Flags, Floats, Ints
from crackwake.errors import AnalysisError
from crackwake.fe.body import Body, State
from crackwake.shown_units import Text, mpa

MAX_ITERATIONS = 30
MAX_HALVINGS = 6


class NotConvergedError(AnalysisError):
    """No equilibrium was found. `remedy` gives the cause and the keys to change, where the solver knows them."""

    def __init__(self, message: str = "", remedy: str = "") -> None:
        super().__init__(message)
        self.remedy = remedy


class System(Protocol):
    """The equations of the degrees of freedom `dofs`; every vector here has one entry for each."""

    dofs: Ints

    def internal_force(self, displacement: Floats) -> Floats:
        """Take a trial step from the committed material state, and keep its tangent."""

    def solve(self, right_side: Floats, held: Flags, renew: bool = True) -> Floats:
        """Solve with that tangent; where `held`, the right side is the answer. NaN marks a failure.

        Without `renew`, the tangent of the last solve will do.
        """

    def commit(self) -> None:
        """Accept the last trial step."""


class WarmSystem(System, Protocol):
    """A system that can start an increment from the like one of the last cycle, which it knows by a name."""

    def earlier_stress(self, name: str) -> float | None:
        """The applied stress at the end of that increment, if there was one."""

    def expected_force(self, name: str, displacement: Floats) -> tuple[Floats, Flags]:
        """The internal force, linearised about the flow that is expected, and the dofs expected in contact."""

    def begin(self) -> None:
        """Mark the committed state as the start of what is remembered next."""

    def remember(self, name: str, stress: float, displacement: Floats, closed: Ints) -> None:
        """Keep the last trial step for the next cycle. `closed` lists the dofs in contact."""


class Solution(NamedTuple):
    displacement: Floats
    force: Floats
    closed: Flags  # one for each contact


class Stepper:
    """Moves a system from one committed equilibrium to the next, leaving `state` alone until `store`."""

    def __init__(self, system: System, body: Body, state: State, warm: WarmSystem | None = None) -> None:
        """`warm` is the same system, if it is to start from the last cycle."""
        dofs = system.dofs
        self.system, self.body, self.warm = system, body, warm
        self.force_tolerance, self.gap_tolerance = body.force_tolerance, body.gap_tolerance
        self.weights: Floats | float = 1.0
        """What each dof's force counts for against that tolerance."""
        self.unit_load, self.dead_load = body.unit_load[dofs], state.dead_load[dofs]
        self.fixed = state.fixed[dofs]
        self.contacts = np.flatnonzero(np.isfinite(body.floor[dofs]) & ~self.fixed)
        self.floor = body.floor[dofs[self.contacts]]
        self.current = Solution(state.displacement[dofs], state.force[dofs], state.closed[dofs[self.contacts]])
        self.stress = state.stress
        self.touched = np.zeros(len(self.contacts), dtype=bool)
        self.iterations = 0

    def external_force(self, stress: float) -> Floats:
        return self.dead_load + stress * self.unit_load

    def gaps(self, solution: Solution) -> Floats:
        return solution.displacement[self.contacts] - self.floor

    def ramp(
        self,
        stress: float,
        increments: int,
        moved: Floats | None = None,
        observe: Callable[[float, Solution], None] | None = None,
        name: str | None = None,
    ) -> None:
        """Go to an applied stress in even increments.

        Force that is out of balance at the start, as where a support or some material has just been taken
        away, fades out along the way. `moved` is added to the fixed displacements. `observe` sees each
        converged increment before it is committed, and may try other solves from the same start.
        A warm system that has been through a ramp of this `name` tries it in one increment.
        """
        start, start_stress = self.current, self.stress
        start_force, end_force = start.force.copy(), self.external_force(stress)
        pressed = self.contacts[start.closed]
        start_force[pressed] = self.external_force(start_stress)[pressed]

        if self.warm and name:
            self.warm.begin()
        expected = self.expect(name, end_force) if name else None
        done, size, trend = 0.0, 1.0 if expected else 1 / increments, None
        while done < 1:
            goal = 1.0 if done + size > 1 - 1e-9 else done + size
            guess = self.current.displacement.copy() if trend is None else trend * (goal - done)
            if trend is not None:
                guess += self.current.displacement
            guess, closed = expected or (guess, self.current.closed)
            expected = None
            target = None if moved is None else start.displacement + goal * moved
            try:
                force = start_force + goal * (end_force - start_force)
                solution = self.equilibrate(guess, force, closed, target)
            except NotConvergedError:
                size, trend = min(size / 2, 1 / increments), None
                if size * increments < 2.0**-MAX_HALVINGS:
                    raise NotConvergedError(
                        Text("no equilibrium past an applied stress of {stress:.4g}", stress=mpa(self.stress))
                    ) from None
                continue
            reached = start_stress + goal * (stress - start_stress)
            if observe:
                before = self.iterations
                observe(reached, solution)
                if self.iterations != before:
                    self.system.internal_force(solution.displacement)
            if name and goal == 1:
                self.remember(name, stress, solution)
            self.system.commit()
            trend = (solution.displacement - self.current.displacement) / (goal - done)
            self.touched |= solution.closed != self.current.closed
            self.current, self.stress, done = solution, reached, goal
            size = min(2 * size, 1 / increments)
        self.stress = stress

    def earlier_stress(self, name: str) -> float | None:
        return self.warm.earlier_stress(name) if self.warm else None

    def expect(self, name: str, force: Floats) -> tuple[Floats, Flags] | None:
        """A guess of the displacement and the contacts, from the last cycle's increment of this name."""
        if not self.warm or self.warm.earlier_stress(name) is None:
            return None
        internal, touching = self.warm.expected_force(name, self.current.displacement)
        closed, held = touching[self.contacts], self.fixed.copy()
        held[self.contacts] = closed
        right_side = np.where(held, 0.0, force - internal)
        right_side[self.contacts] -= closed * self.gaps(self.current)
        self.iterations += 1
        step = self.system.solve(right_side, held)
        return (self.current.displacement + step, closed) if np.isfinite(step).all() else None

    def remember(self, name: str, stress: float, solution: Solution) -> None:
        if self.warm:
            closed = self.system.dofs[self.contacts[solution.closed]]
            self.warm.remember(name, stress, solution.displacement, closed)

    def equilibrate(
        self, guess: Floats, force: Floats, closed: Flags | None, target: Floats | None = None
    ) -> Solution:
        """Solve one increment without committing it. With `closed` None, the faces may overlap."""
        contacts = self.contacts
        displacement = guess
        internal = self.system.internal_force(displacement)
        held = self.fixed.copy()
        for _ in range(MAX_ITERATIONS):
            self.iterations += 1
            residual = internal - force
            shortfall = np.zeros(len(held)) if target is None else (target - displacement) * self.fixed
            if closed is not None:
                gaps = displacement[contacts] - self.floor
                pressing = residual[contacts] > 0
                closed = (closed & pressing) | (gaps < -self.gap_tolerance)
                held[contacts] = self.fixed[contacts] | closed
                shortfall[contacts] = -gaps * closed
            residual[held] = 0.0
            error, misfit = np.abs(residual * self.weights).max(), np.abs(shortfall).max()
            if error < self.force_tolerance and misfit <= self.gap_tolerance:
                return Solution(displacement, internal, held[contacts])
            step = self.system.solve(shortfall - residual, held)
            slope = float(residual @ step)
            if not np.isfinite(slope):
                break
            displacement, internal = self._search_line(displacement, step, slope, force, held, misfit)
        raise NotConvergedError("no equilibrium")

    def _search_line(
        self, start: Floats, step: Floats, start_slope: float, force: Floats, held: Flags, misfit: float
    ) -> tuple[Floats, Floats]:
        """Shorten a step that runs well past the minimum of the increment's energy."""
        free_step = np.where(held, 0.0, step)
        length = 1.0
        for _ in range(4):
            displacement = start + length * step
            internal = self.system.internal_force(displacement)
            # While supports are being moved into place, the energy need not fall.
            if misfit > self.gap_tolerance or start_slope >= 0:
                break
            slope = float((internal - force) @ free_step)
            if slope < -0.5 * start_slope:
                break
            length *= max(start_slope / (start_slope - slope), 0.1)
        return displacement, internal

    def store(self, state: State) -> None:
        dofs = self.system.dofs
        state.displacement[dofs] = self.current.displacement
        state.force[dofs] = self.current.force
        state.closed[dofs[self.contacts]] = self.current.closed
        state.stress = self.stress
