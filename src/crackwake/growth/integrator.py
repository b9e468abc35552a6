"""The one integrator: a loading, a driving force, an interaction model and a rate law give a life."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Protocol, runtime_checkable

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.driving import Drive, DrivingForce, Superposition
from crackwake.growth.integration.cycling import ARREST_RATE
from crackwake.growth.integration.mean_rate import MeanRate, kinds, read_at
from crackwake.growth.integration.quadrature import Growth, integrate
from crackwake.growth.integration.stepping import Integration, Stepper
from crackwake.growth.interaction.base import Interaction, NoInteraction, Setting
from crackwake.growth.k_solutions.response import felt_cycles
from crackwake.growth.laws import RateLaw
from crackwake.growth.laws.base import apply_limits
from crackwake.growth.life import Life, Part
from crackwake.growth.readings import Reading
from crackwake.growth.reduction import Doubts, check_law, read_law
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import mm

__all__ = ["ARREST_RATE", "Integration", "Life", "Part", "choose_integration", "grow"]

MAX_CYCLES = 10**9
_MAX_ADAPTIVE_CYCLES = 10**15
_LEVEL_CYCLES = 1e5
"""A level of constant amplitude is applied as a repeating block of this length."""
_FEW_PASSES = 20
_MOST_OF_LIFE = 2.0
"""Of the initial length: about halfway through a life."""


@runtime_checkable
class Spectrum(Protocol):
    @property
    def maxima(self) -> Floats: ...
    @property
    def minima(self) -> Floats: ...
    @property
    def counts(self) -> Floats: ...

    def flights_after(self, cycles: int) -> float | None: ...


def grow(
    part: Part,
    loading: LoadProgram | Spectrum,
    driving_force: DrivingForce,
    law: RateLaw,
    initial: float,
    final: float,
    knots: Iterable[float] = (),
    *,
    interaction: Interaction | None = None,
    integration: Integration | None = None,
    max_cycles: int | None = None,
) -> Life:
    """Grow a crack from `initial` (mm) up to the first thing that ends its life.

    `knots` are crack lengths at which the driving force has a corner. A spectrum, or a model with a memory,
    goes cycle by cycle unless `integration` says otherwise, for at most `max_cycles` (a billion by default).
    A closure model reduces a measured law to dKeff itself; `Life.reading` says how the law was read.
    A `part.flaw` grows first, and `initial` and `final` are then lengths of its first tip. Continuing damage
    goes on past `final`.

    Raises
    ------
    InputError
        If the loading, the model, the law and the integration make no sense together.
    """
    model = interaction or NoInteraction()
    try:
        integration = choose_integration(loading, model, integration)
        if isinstance(driving_force, Superposition):
            check_law(model, law)
        elif interaction or integration != "adaptive" or isinstance(loading, Spectrum):
            raise ValueError("an opening stress from elsewhere holds only for the load program that gave it")
        _check_k(part, driving_force, initial, final)
    except ValueError as error:
        raise InputError(str(error)) from None
    part, setting, reading, doubts = prepare(part, loading, driving_force, law, model, (initial, final))
    if isinstance(driving_force, Superposition) and driving_force.keeps_ratio:
        # The law's cut-off at R = 0 now drops the compression.
        driving_force = replace(driving_force, clipped=False)

    felt = part.responds_to(float(setting.minima.min()))
    if integration == "adaptive" and not (part.flaw or part.second or felt):
        life = _by_quadrature(part, loading, driving_force, model, setting, initial, final, knots)
        if max_cycles and life.cycles > max_cycles:
            life = _cut_short(life, max_cycles)
    else:
        assert isinstance(driving_force, Superposition)
        most = max_cycles or (_MAX_ADAPTIVE_CYCLES if integration == "adaptive" else MAX_CYCLES)
        stepper = Stepper(part, driving_force, model, setting, initial, knots, integration, most)
        final = np.inf if part.continues else final
        if isinstance(loading, Spectrum):
            rows = model.cycles(setting)
            stepper.apply(kinds(*rows) if integration == "adaptive" else rows, final)
        else:
            _follow(stepper, loading, setting, initial, final)
        life = stepper.life(final)

    if not (part.flaw or part.second):
        life.warnings += part.k_solution.warnings(initial, life.final_crack_mm)
    return conclude(life, loading, reading, doubts, averaged=integration == "adaptive" or model.stationary)


def prepare(
    part: Part,
    loading: LoadProgram | Spectrum,
    drive: DrivingForce,
    law: RateLaw,
    model: Interaction,
    path: tuple[float, float],
) -> tuple[Part, Setting, Reading, Doubts]:
    """The part with the toughness that ends the life, and the model's setting with the law as it is read."""
    if isinstance(loading, Spectrum):
        maxima, minima, counts = loading.maxima, loading.minima, loading.counts
    else:
        rows = [(level.maximum, level.minimum, _LEVEL_CYCLES) for level in loading.levels]
        rows += [(event.maximum, event.minimum, event.cycles) for event in loading.excursions]
        maxima, minima, counts = np.transpose(rows)
    specimen, residual = part.specimen, drive.stress if isinstance(drive, Superposition) else None
    setting = Setting(
        part.yield_stress, part.thickness, specimen.width / 2, maxima, minima, counts,
        law.at_thickness(part.thickness).under(maxima, minima, counts), specimen.centre_crack, part,
        residual, path,
    )  # fmt: skip
    if contact := part.contact:
        # A fit raises R, and the law must be read at the R that the tip feels while the crack is short.
        felt = contact.felt(np.array([min(_MOST_OF_LIFE * path[0], path[1])]))[:, 0]
        high, low, counts = felt_cycles(contact.stresses, felt, maxima, minima, counts)
        reading, doubts = read_law(replace(setting, maxima=high, minima=low, counts=counts), None, drive, model)
    else:
        reading, doubts = read_law(setting, loading, drive, model)
    # A cut-off, an average or a one-off load would hide the true peak from the law.
    part = part.no_tougher_than(reading.used.toughness)
    wedged = _wedge_warnings(part, setting, path[0]) if model.remembers or model.stationary else []
    return part, replace(setting, law=reading.used), reading, lambda life: [*wedged, *doubts(life)]


def conclude(
    life: Life, loading: LoadProgram | Spectrum, reading: Reading, doubts: Doubts, averaged: bool
) -> Life:
    """Add what holds for a life however it was grown. An `averaged` one took the mean of each pass."""
    life.reading, life.averaged = reading, averaged
    if isinstance(loading, Spectrum):
        life.flights, passes = loading.flights_after(life.cycles), life.cycles / loading.counts.sum()
        if averaged and life.end != "arrest" and passes < _FEW_PASSES and len(loading.counts) > 1:
            life.warnings.append(
                unsafe(
                    "few-passes",
                    "The life rests on the statistics of a whole pass of the spectrum, and lasts only "
                    "{passes:.2g} passes. So the order of the loads may matter.",
                    passes=passes,
                )
            )
    life.warnings += doubts(life)
    if life.end == "arrest":
        life.warnings.append(
            unsafe(
                "arrest",
                "The crack is predicted to stop at {a:.4g}. Its count of cycles is not a life, and the arrest is "
                "no promise: a little more load, less residual stress or a lower threshold would free it.",
                a=mm(life.final_crack_mm),
            )
        )
    if life.end == "limit":
        life.warnings.append(
            caution(
                "cycle-limit", "The crack was still growing after {n:,} cycles; raise max_cycles.", n=life.cycles
            )
        )
    return life


def choose_integration(
    loading: LoadProgram | Spectrum, model: Interaction, asked: Integration | None
) -> Integration:
    """The integration to use. Raises ValueError, with the reason, if it or the model makes no sense here."""
    if model.stationary and isinstance(loading, LoadProgram) and loading.eventful:
        raise ValueError(
            "this interaction model rests on the statistics of a repeating load, and one-off events have none; "
            'use a model with a memory, such as "wheeler"'
        )
    if model.remembers and asked == "adaptive":
        raise ValueError('adaptive steps lose the order of the loads, which this model needs; use "cycle"')
    if model.remembers and model.closure and asked == "block":
        raise ValueError(
            'this model moves the opening level in every cycle of a block; use integration = "cycle"'
        )
    return asked or ("cycle" if model.remembers or isinstance(loading, Spectrum) else "adaptive")


def _check_k(part: Part, driving_force: DrivingForce, initial: float, final: float) -> None:
    a = np.linspace(initial, final, 50)
    beta = part.k_solution.beta(a)
    if np.shape(beta) != a.shape or not np.all((beta >= 0) & (beta < np.inf)):
        raise ValueError(
            f'the K solution "{part.k_solution.name}" must give a finite, positive beta for each of an array of '
            f"crack lengths from {mm(initial, final)}"
        )
    if (part.second or part.response) and not isinstance(driving_force, Superposition):
        raise ValueError("an opening stress from elsewhere holds only for one crack at an open hole")
    if not part.flaw:
        return
    if not isinstance(driving_force, Superposition):
        raise ValueError("an opening stress from a plane model does not hold along a part-through crack's front")
    if driving_force.stress is None and np.any(driving_force.k_residual(a)):
        raise ValueError("a part-through crack needs the residual stress itself, not only a through crack's K")


def _wedge_warnings(part: Part, setting: Setting, initial: float) -> list[Note]:
    """If the short crack's K is higher at the lowest valley than at the highest peak."""
    if not (part.response and part.responds_to(float(setting.minima.min()))):
        return []
    # A corner crack's end on the bore feels the pin as a much shorter crack does, and it is wedged the most.
    felt = part.response.felt(np.array([initial / 5]))[:, 0]
    extremes = np.array([[setting.maxima.max()], [setting.minima.min()], [1.0]])
    if not felt_cycles(part.response.stresses, felt, *extremes)[0][::-1].argmax():
        return []
    return [
        unsafe(
            "reversed-pin-overload",
            "The reversed pin load opens the crack further than any tension does. This model takes it as an "
            "overload, and no test supports that, so the life may be too long. Try it with no model.",
        )
    ]


def _follow(stepper: Stepper, program: LoadProgram, setting: Setting, initial: float, final: float) -> None:
    """Apply each level up to the next event, and each excursion once."""

    def apply(rows: list[tuple[float, float, float]], until: float, once: bool = False) -> None:
        maxima, minima, counts = np.transpose([row for row in rows if row[2]])
        stepper.apply(
            stepper.model.cycles(replace(setting, maxima=maxima, minima=minima, counts=counts)), until, once
        )

    events = [level.start for level in program.levels] + [event.at for event in program.excursions]
    stops = sorted({initial, final, *(at for at in events if initial < at < final)})
    for start, stop in pairwise(stops):
        level = program.level_at(start)
        rows, valley = [], level.minimum
        # Each row holds the valley before its peak, and an excursion's own valley comes after its peak.
        for event in program.excursions:
            if max(event.at, initial) == start:
                rows += [(event.maximum, valley, 1.0), (event.maximum, event.minimum, event.cycles - 1.0)]
                valley = event.minimum
        if rows:
            apply([*rows, (level.maximum, valley, 1.0)], final, once=True)
        apply([(level.maximum, level.minimum, _LEVEL_CYCLES)], stop)


def _by_quadrature(
    part: Part,
    loading: LoadProgram | Spectrum,
    driving_force: DrivingForce,
    model: Interaction,
    setting: Setting,
    initial: float,
    final: float,
    knots: Iterable[float],
) -> Life:
    law, clipped = setting.law, isinstance(driving_force, Superposition) and driving_force.clipped
    mean = MeanRate(model, setting, clipped)

    def growth(a: Floats, maxima: Floats, minima: Floats, weights: Floats) -> Growth:
        """The stresses have a row for each kind of cycle, and a column for each length or one for them all."""
        k = part.k_solution(a)
        if isinstance(driving_force, Superposition):
            drive, k_range, rates = mean.read(a, maxima, minima, k, driving_force.k_residual(a))
        else:
            *given, opening = driving_force(a, maxima[0] * k, minima[0] * k)
            rows = (*(row[None] for row in given), None if opening is None else opening[None])
            drive, k_range, rates = read_at(law, Drive._make(rows))
        worst = k_range.argmax(axis=0), np.arange(len(a))
        read = rates > 0 if rates.any() else np.ones(rates.shape, bool)

        def warnings(top: float = np.inf) -> list[str]:
            told = read & law.telling(k_range, apply_limits(law.limits, k_range, drive.ratio)[1], weights)
            return law.all_warnings(k_range[told].clip(max=top), drive.ratio[told])

        opening = None if drive.opening is None else drive.opening[worst]
        return Growth(
            Drive(k_range[worst], drive.ratio[worst], drive.k_max.max(axis=0), opening),
            weights @ rates,
            maxima.max(axis=0) + np.zeros(len(a)),
            warnings,
            rates[worst],
            k_range[read],
        )

    if isinstance(loading, LoadProgram):
        starts = np.array([level.start for level in loading.levels])

        def at_level(a: Floats) -> Growth:
            level = np.maximum(np.searchsorted(starts, a, side="right") - 1, 0)[None]
            return growth(a, setting.maxima[level], setting.minima[level], np.ones(1))

        life = integrate(part, at_level, loading.excursions, initial, final, [*knots, *starts], 1e-8)
        # An opening stress from elsewhere is that of the level, and says nothing of the event's own cycles.
        for event in loading.excursions if isinstance(driving_force, Superposition) else ():
            if (at := max(event.at, initial)) < life.final_crack_mm:
                valleys = np.array([[min(event.minimum, loading.level_at(at).minimum)], [event.minimum]])
                rows, grown = (np.full((2, 1), event.maximum), valleys, np.array([1.0, event.cycles - 1.0])), 0.0
                for _ in range(3):  # at the rate of its middle
                    grown = float(growth(np.array([min(at + grown / 2, life.final_crack_mm)]), *rows).rate[0])
                _leap(life, at, min(grown, life.final_crack_mm - at), event.cycles)
        return life

    whole_pass = partial(growth, maxima=mean.maxima, minima=mean.minima, weights=mean.weights)
    return integrate(part, whole_pass, (), initial, final, knots, 1e-5)


def _leap(life: Life, at: float, grown: float, cycles: int) -> None:
    """Let the crack cross the length `grown`, from `at` on, in so many cycles."""
    a, counts = life.history["a_mm"], life.history["cycles"]
    start, end = np.interp([at, at + grown], a, counts)
    crossed = np.clip((a - at) / grown, 0.0, 1.0) if grown > 0 else a > at
    life.history["cycles"] = counts - np.clip(counts - start, 0.0, end - start) + cycles * crossed
    life.cycles = int(life.history["cycles"][-1])


def _cut_short(life: Life, cycles: int) -> Life:
    counts = life.history["cycles"]
    history = {
        name: np.append(column[counts < cycles], np.interp(cycles, counts, column))
        for name, column in life.history.items()
    }
    return Life(cycles, float(history["a_mm"][-1]), "limit", history, life.warnings)
