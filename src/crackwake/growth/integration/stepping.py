"""Cycle-by-cycle and block-by-block growth, in short stretches over which K is linear in length."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.compiled import interpreted
from crackwake.growth.driving import Superposition
from crackwake.growth.integration import cycling, stretch_loop
from crackwake.growth.integration.history import OF_A_TIP, PhaseHistory
from crackwake.growth.integration.local_fit import no_fits
from crackwake.growth.integration.merging import Passes
from crackwake.growth.integration.stretches import Ahead
from crackwake.growth.interaction.base import Interaction, Setting
from crackwake.growth.k_solutions.flaws.base import Flaw
from crackwake.growth.k_solutions.response import felt_cycles
from crackwake.growth.laws import ROOT_METRE, RateLaw
from crackwake.growth.laws.base import lasting_range
from crackwake.growth.life import Change, End, Life, Part
from crackwake.growth.part import OneCrack
from crackwake.growth.phases import Phase, Turn
from crackwake.notes import unsafe

Integration = Literal["cycle", "block", "adaptive"]
type Rows = tuple[Floats, Floats, Floats]

_FIRST_ROWS = 100
"""So many rows of the loading each get a line of the history; after them, each stretch does."""
_ENTRIES = 256
"""Stretches in one call of the loop."""
_ROWS_A_CYCLE = 1000
_RANGE = "dk_mpa_sqrt_m"
_ENDS: dict[int, End] = {cycling.NET_SECTION: "net-section-yield", cycling.ARREST: "arrest"}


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
        self.end: End | None = None
        self._setting, self._slivers, self._lines = setting, False, 0
        self._felt = part.responds_to(float(setting.minima.min()))
        self._own = self._felt or bool(part.second or part.part_through_toughness)
        self._place = np.zeros(cycling.WORK + 1)
        self._histories: list[PhaseHistory] = []
        """One for each phase, and `_turns` has what came between them."""
        self._turns: list[str] = []
        self._notes: list[str] = []
        phase = part.phase(drive)
        self._enter(phase, phase.start(initial))

    @property
    def flaw(self) -> Flaw | None:
        """None once the crack is through."""
        return self.part.flaw if self.phase.places[0][0] else None

    @property
    def length(self) -> float:
        return self.phase.offset + float(self.sizes[0])

    def apply(self, rows: Rows, until: float, once: bool = False) -> None:
        """Repeat the rows until the crack is `until` long or the life ends; with `once`, at most one pass."""
        maxima, minima, one_pass = (np.array(column, dtype=float) for column in rows)
        one_pass = one_pass if once else self._playable(one_pass)
        place, counts, phase, limits = self._place, one_pass, None, self.law.limits
        place[[cycling.ROW, cycling.USED, cycling.QUIET_STEPS, cycling.QUIET_GROWTH]] = 0.0
        clipped = self.drive.clipped and not self.model.closure
        toughness = min(self.law.toughness, np.inf if self._own else self.part.toughness or np.inf)
        rules = clipped, self.integration != "cycle", once
        passes = Passes(float(one_pass.sum()), place[cycling.STEPS], self.sizes.copy())
        while not self.end and self.length < until:
            history = self._histories[-1]
            if phase is not self.phase:
                phase, reason = self.phase, stretch_loop.UNPLANNED
                ahead = Ahead(phase, self.knots, until, self._own, self._felt)
                loads = phase.effective(maxima), phase.effective(minima)
            if reason == stretch_loop.UNPLANNED:
                ahead.plan(self.sizes, history.earlier_sizes)
            # The first line of a new crack takes its values from a single step.
            stop = self.max_steps if history.entries else min(place[cycling.STEPS] + 1.0, self.max_steps)
            single_rows = float(_FIRST_ROWS - self._lines if len(counts) > 1 else 0)
            # A load late in a pass can free the crack for the next, so it takes two to prove an arrest.
            window = max(2.0 * passes.merged * passes.steps, float(cycling.SETTLED))
            room = history.room(1 if self.integration == "adaptive" or not history.entries else _ENTRIES)
            reason, entries, passed = self._loop(
                *self._kernels, self._states, self._fits, *loads, counts, ahead.bounds, ahead.lines, self.sizes,
                place, *room, limits, (*ahead.last_sizes, toughness, stop, window, single_rows), rules,
            )  # fmt: skip
            ahead.drop(passed)
            if not entries:
                continue
            history.entries += entries
            self._lines += entries
            self.end = _ENDS.get(reason)
            if reason == cycling.FRACTURE:
                self._after(history.tip_that_ran, runs=True)
            elif reason == cycling.THROUGH:
                self._after(len(self.sizes) - 1)
            while not self.end and (over := self.sizes >= self.phase.limits).any():
                self._after(int(over.argmax()))
            if self.integration == "adaptive":
                change = passes.adapt(place[cycling.STEPS], self.sizes.copy())
                counts, place[cycling.USED] = passes.merged * one_pass, np.floor(place[cycling.USED] * change)
            if not self.end and place[cycling.STEPS] >= self.max_steps and self.length < until:
                self.end = "limit"
            if reason == cycling.PASSED:
                return

    def life(self, final: float) -> Life:
        steps = self._place[cycling.LAST_GROWING if self.end == "arrest" else cycling.STEPS]
        cycles, last = steps / self.model.steps_per_cycle, min(self.length, final, self.part.specimen.width)
        history, starts = self._columns()
        history["cycles"] = np.minimum(history["cycles"], cycles)
        history["a_mm"] = np.minimum(history["a_mm"], final)
        warnings = []
        seen = np.concatenate([each.readings() for each in self._histories])
        if len(seen):
            ranges, ratios = (
                seen[:, [cycling.RANGE_LOW, cycling.RANGE_HIGH]],
                seen[:, [cycling.RATIO_LOW, cycling.RATIO_HIGH]],
            )
            highest = np.fmax.reduce([column[1:] for name, column in history.items() if name.endswith(_RANGE)])
            top = (
                lasting_range(np.nan_to_num(highest) * ROOT_METRE, np.diff(history["cycles"]))
                if len(highest)
                else 0.0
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
        warnings += dict.fromkeys([*self._notes, *self._model_notes()])
        life = Life(int(cycles), last, self.end or "final-length", history, warnings)
        life.k_span = (float(ranges.min()), float(ranges.max())) if len(seen) else None
        for index, each in enumerate(self._histories):
            sizes = each.sizes()
            if each.phase.offset + sizes[0, 0] < final and (index or each.phase.tips):
                sizes[0] = np.minimum(sizes[0], min(final, each.phase.limits[0]))
                warnings += [note for note in each.phase.warnings(sizes) if note not in warnings]
        for what, line, (before, after) in zip(self._turns, starts, pairwise(self._histories), strict=True):
            life.changes.append(change := Change(what, int(after.since / self.model.steps_per_cycle), line))
            if after.phase.offset != before.phase.offset:
                life.ligament_cycles = change.cycles
            elif before.phase.places[0][0] != after.phase.places[0][0] and life.ligament_cycles is None:
                life.break_through_cycles = change.cycles
        return life

    def _columns(self) -> tuple[dict[str, Floats], list[int]]:
        """Also the line on which each later phase starts."""
        first = self._histories[0]
        histories = [each.columns(self.model.steps_per_cycle, self.model.closure) for each in self._histories]
        names = ["cycles", "a_mm", "opening", *OF_A_TIP]
        names[-1:-1] = list(first.phase.columns(first.start[:, None]))[1:]
        names += [f"{tip}_{name}" for tip in first.phase.tips for name in OF_A_TIP]
        columns = {
            name: np.concatenate([each.get(name, np.full(len(each["a_mm"]), np.nan)) for each in histories])
            for name in names
        }
        return columns, np.cumsum([len(each["a_mm"]) for each in histories])[:-1].tolist()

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

    def _model_notes(self) -> list[str]:
        return [note for state in self._states for note in self.model.warnings(state)]

    def _after(self, tip: int, runs: bool = False) -> None:
        """A tip has reached the end of its phase, or it `runs`."""
        if not isinstance(turn := self.phase.after(self.sizes, tip, runs), Turn):
            self.end = turn
            return
        self._turns.append(turn.what)
        self._notes += [] if turn.keep else self._model_notes()
        self._enter(turn.phase, turn.sizes, self._states[list(turn.keep)] if turn.keep else None)

    def _enter(self, phase: Phase, sizes: Floats, memory: Floats | None = None) -> None:
        """Start a phase, and set the model up for the stresses that now drive the crack."""
        self.phase, self.sizes = phase, sizes
        felt = phase.felt(sizes[:, None]) if self._felt else None
        if not (memory is not None and (phase.offset or self._felt)):
            self._compiled = self.model.compile(self._felt_setting(felt))
        step, constants, state = self._compiled
        self._states = np.tile(state.astype(float), (len(sizes), 1)) if memory is None else memory
        if self.part.flaw or self.part.second:
            for own, place in zip(self._states, phase.places, strict=True):
                self.model.place(own, *place)
        self._fits = no_fits(len(sizes))
        self._loop, self._kernels = _loop(step, constants, self.law)
        own = self._own + (1 + 2 * len(felt[0]) if felt else 0)
        self._histories.append(PhaseHistory(phase, sizes.copy(), float(self._place[cycling.STEPS]), own))
        self._lines += 1

    def _felt_setting(self, felt: tuple[Floats, Floats] | None) -> Setting:
        """A model sizes itself by the loads that the most open tip feels as its phase starts."""
        phase, setting = self.phase, self._setting
        maxima, minima, counts = phase.effective(setting.maxima), phase.effective(setting.minima), setting.counts
        if felt:
            stresses, table = felt[0], felt[1][..., 0]
            maxima, minima, counts = felt_cycles(stresses, table[:, table[0].argmax()], maxima, minima, counts)
        setting = replace(setting, maxima=maxima, minima=minima, counts=counts)
        if phase.offset:
            assert isinstance(phase, OneCrack)
            path = float(self.sizes[0]), float(phase.limits[0])
            setting = replace(setting, part=phase.part, residual=phase.drive.stress, path=path)
        return replace(setting, through_at=0.0) if self.part.second and not phase.offset else setting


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
