"""Cycle-by-cycle and block-by-block growth, in short stretches over which K is linear in length."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.compiled import interpreted
from crackwake.growth.driving import Superposition
from crackwake.growth.integration import cycling, stretch_loop
from crackwake.growth.integration.history import OF_A_TIP, History
from crackwake.growth.integration.local_fit import no_fits
from crackwake.growth.integration.merging import Passes
from crackwake.growth.integration.stretches import Stretches
from crackwake.growth.interaction.base import Interaction, Setting
from crackwake.growth.k_solutions.flaws.base import Flaw
from crackwake.growth.laws import ROOT_METRE, RateLaw
from crackwake.growth.laws.base import lasting_range
from crackwake.growth.life import End, Life, Part
from crackwake.notes import unsafe

Integration = Literal["cycle", "block", "adaptive"]
type Rows = tuple[Floats, Floats, Floats]

_FIRST_ROWS = 100
"""So many rows of the loading each get a line of the history; after them, each stretch does."""
_ENTRIES = 256
"""Stretches in one call of the loop."""
_ROWS_A_CYCLE = 1000
_ENDS: dict[int, End] = {
    cycling.FRACTURE: "fracture",
    cycling.NET_SECTION: "net-section-yield",
    cycling.ARREST: "arrest",
}


class Stepper:
    """A crack on its way through a load history. It keeps one line for each stretch, never one for each cycle."""

    def __init__(
        self,
        part: Part,
        drive: Superposition,
        model: Interaction,
        setting: Setting,
        initial: float,
        knots: Iterable[float],
        integration: Integration,
        max_cycles: int,
    ) -> None:
        self.part, self.drive, self.model, self.law = part, drive, model, setting.law
        self.integration, self.max_steps = integration, float(max_cycles * model.steps_per_cycle)
        self.knots = list(knots)
        self.flaw = part.flaw
        """None once the crack is through."""
        self.sizes = np.array(part.flaw.start(initial) if part.flaw else [initial], dtype=float)
        self.end: End | None = None
        self._setting, self._slivers = setting, False
        self._start_model()
        self._place = np.zeros(cycling.WORK + 1)
        self._histories = [History(self.flaw, self.sizes.copy(), 0.0)]
        """A second one starts at break-through."""
        self._lines = 1

    def apply(self, rows: Rows, until: float, once: bool = False) -> None:
        """Repeat the rows until the crack is `until` long or the life ends; with `once`, at most one pass."""
        maxima, minima, one_pass = (np.array(column, dtype=float) for column in rows)
        one_pass = one_pass if once else self._playable(one_pass)
        place, counts, flaw = self._place, one_pass, self.flaw
        flaw_loads = (flaw.effective(maxima), flaw.effective(minima)) if flaw else ()
        place[[cycling.ROW, cycling.USED, cycling.QUIET_STEPS, cycling.QUIET_GROWTH]] = 0.0
        clipped = self.drive.clipped and not self.model.closure
        toughness = min(self.part.toughness or np.inf, self.law.toughness)
        rules = clipped, self.integration != "cycle", once
        passes = Passes(float(one_pass.sum()), place[cycling.STEPS], self.sizes.copy())
        ahead, limits = Stretches(self.part, self.drive, flaw, self.knots, until), self.law.limits
        reason = stretch_loop.UNPLANNED
        while not self.end and self.sizes[0] < until:
            history = self._histories[-1]
            if reason == stretch_loop.UNPLANNED:
                ahead.plan(self.sizes, history.earlier_sizes)
            # The first line of a new crack takes its values from a single step.
            stop = self.max_steps if history.entries else min(place[cycling.STEPS] + 1.0, self.max_steps)
            single_rows = float(_FIRST_ROWS - self._lines if len(counts) > 1 else 0)
            # A load late in a pass can free the crack for the next, so it takes two to prove an arrest.
            window = max(2.0 * passes.merged * passes.steps, float(cycling.SETTLED))
            room = history.room(1 if self.integration == "adaptive" or not history.entries else _ENTRIES)
            reason, entries, passed = self._loop(
                *self._kernels, self._states, self._fits, *(flaw_loads if self.flaw else (maxima, minima)),
                counts, ahead.bounds, ahead.lines, self.sizes, place, *room, limits,
                (*ahead.last_sizes, toughness, stop, window, single_rows), rules,
            )  # fmt: skip
            ahead.drop(passed)
            if not entries:
                continue
            history.entries += entries
            self._lines += entries
            self.end = _ENDS.get(reason)
            if (
                self.flaw
                and not self.end
                and (reason == cycling.THROUGH or self.sizes[-1] >= self.flaw.thickness)
            ):
                self._break_through(self.flaw)
                ahead = Stretches(self.part, self.drive, None, self.knots, until)
            if self.integration == "adaptive":
                change = passes.adapt(place[cycling.STEPS], self.sizes.copy())
                counts, place[cycling.USED] = passes.merged * one_pass, np.floor(place[cycling.USED] * change)
            if not self.end and place[cycling.STEPS] >= self.max_steps and self.sizes[0] < until:
                self.end = "limit"
            if reason == cycling.PASSED:
                return

    def life(self, final: float) -> Life:
        steps = self._place[cycling.LAST_GROWING if self.end == "arrest" else cycling.STEPS]
        cycles, last = steps / self.model.steps_per_cycle, min(float(self.sizes[0]), final)
        history = self._columns()
        history["cycles"] = np.minimum(history["cycles"], cycles)
        history["a_mm"] = np.minimum(history["a_mm"], final)
        warnings = []
        seen = np.concatenate([each.readings() for each in self._histories])
        if len(seen):
            ranges, ratios = (
                seen[:, [cycling.RANGE_LOW, cycling.RANGE_HIGH]],
                seen[:, [cycling.RATIO_LOW, cycling.RATIO_HIGH]],
            )
            # Of a through crack alone: another tip's range is not in this column.
            highest = history["dk_mpa_sqrt_m"][1:] * ROOT_METRE
            top = (
                0.0 if self.part.flaw or not len(highest) else lasting_range(highest, np.diff(history["cycles"]))
            )
            warnings += self.law.all_warnings(ranges.ravel().clip(max=top or np.inf), ratios.ravel())
        else:
            warnings += self.law.warnings(np.zeros(1))
        if self._slivers:
            warnings.append(
                unsafe(
                    "partial-cycles",
                    "Some blocks are under half a cycle, yet the interaction model remembers each as a whole "
                    "load. So the life may be far too long. Lengthen the pass until its counts are whole.",
                )
            )
        warnings += dict.fromkeys(note for state in self._states for note in self.model.warnings(state))
        life = Life(int(cycles), last, self.end or "final-length", history, warnings)
        life.k_span = (float(ranges.min()), float(ranges.max())) if len(seen) else None
        if self.part.flaw:
            warnings += self.part.flaw.warnings(self._histories[0].sizes())
        for through in self._histories[1:]:
            life.break_through_cycles = int(through.since / self.model.steps_per_cycle)
            first = float(through.start[0])
            warnings += self.part.k_solution.warnings(first, last) if first < final else []
        return life

    def _columns(self) -> dict[str, Floats]:
        names = ["cycles", "a_mm", "opening", *OF_A_TIP]
        histories = [each.columns(self.model.steps_per_cycle, self.model.closure) for each in self._histories]
        if flaw := self.part.flaw:
            names.insert(-1, "depth_mm")
            names += [f"{tip}_{name}" for tip in flaw.tips for name in OF_A_TIP]
            for through in histories[1:]:
                through["depth_mm"] = np.full(len(through["a_mm"]), flaw.thickness)
        return {
            name: np.concatenate([each.get(name, np.full(len(each["a_mm"]), np.nan)) for each in histories])
            for name in names
        }

    def _playable(self, counts: Floats) -> Floats:
        """Counts in the same proportions that make a cycle or more. Each row costs a step, however small."""
        counts = counts / min(counts.sum(), 1.0)
        if self.integration != "adaptive" and len(counts) > _ROWS_A_CYCLE * counts.sum():
            raise InputError(
                f"the spectrum has over {_ROWS_A_CYCLE:,} rows for each cycle, too many to follow in order; "
                'multiply every count by one number, or use integration = "adaptive"'
            )
        self._slivers |= self.model.remembers and bool(counts.min() < 0.5)
        return counts

    def _start_model(self) -> None:
        """Set the model up, with nothing in its memory, for the stresses that now drive the crack."""
        setting = self._setting
        if flaw := self.flaw:
            setting = replace(
                setting, maxima=flaw.effective(setting.maxima), minima=flaw.effective(setting.minima)
            )
        compiled = self.model.compile(setting)
        self._states = np.tile(compiled.state.astype(float), (len(self.sizes), 1))
        self._fits = no_fits(len(self.sizes))
        self._loop, self._kernels = _loop(compiled.step, compiled.constants, self.law)

    def _break_through(self, flaw: Flaw) -> None:
        before, length = self.sizes[0], flaw.length_when_through(self.sizes)
        self.flaw, self.sizes, memory = None, np.array([length]), self._states[0]
        self._start_model()
        if length == before:  # a tip that jumps lands in material that remembers nothing
            self._states[0] = memory
        self._histories.append(History(None, self.sizes.copy(), float(self._place[cycling.STEPS])))
        self._lines += 1


def _loop(step: Callable[..., Any], constants: Floats, law: RateLaw) -> tuple[stretch_loop.Loop, tuple[Any, ...]]:
    """The compiled loop, or for a law or model in plain Python, the same loop interpreted."""
    constants = np.array(constants, dtype=float)
    if equation := law.equation():
        rate, law_constants = equation.function, np.array(equation.constants, dtype=float)
    else:
        law_constants = np.zeros(0)

        def rate(constants: Floats, k_range: Any, ratio: Any) -> Any:
            return law.rate(np.array([k_range]), np.array([ratio]))[0]

    if interpreted(step) is step or interpreted(rate) is rate:
        return stretch_loop.interpreted_loop, (step, rate, constants, law_constants)
    return stretch_loop.compiled_loop(), (*cycling.pointers(step, rate), constants, law_constants)
