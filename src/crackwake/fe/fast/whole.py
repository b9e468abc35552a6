"""The fast engine's solver on every cell, for the few large steps that form a residual stress."""

from collections.abc import Callable

from crackwake.arrays import Ints
from crackwake.fe.body import Body, State
from crackwake.fe.fast.engine import FastEngine
from crackwake.fe.newton import Stepper


class WholeEngine(FastEngine):
    """Material may be removed between its runs."""

    def __init__(self, body: Body, state: State) -> None:
        self.body, self.state, self._alive = body, state, 0
        self.statistics = dict.fromkeys(("iterations", "repeated_legs", "late_overstress"), 0.0)

    def run[T](self, leg: str, action: Callable[[Stepper], T], watch: Ints | None = None) -> T:
        if self._alive != (alive := int(self.state.alive.sum())):
            self._alive, self.state.force[:] = alive, self.body.internal_force(self.state)
            self._build(None)
        return super().run("event", action)

    def _make_stepper(self, _element: float) -> Stepper:
        stepper = Stepper(self, self.body, self.state)
        stepper.weights = self.body.sizes.min() / self.body.sizes[self.dofs]  # the same stress in every cell
        return stepper
