"""Rate data in the form that a method needs. A closure model reduces measured data with its own opening stress.

A curve in dKeff holds only with the opening stress that made it. Reduced by the model that predicts, measured
data come back unchanged under their own conditions, and the model decides only what departs from those.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.driving import Closure, DrivingForce, Superposition
from crackwake.growth.interaction.base import Interaction, Setting
from crackwake.growth.laws import ROOT_METRE, NamedCurve, RateLaw
from crackwake.growth.laws.base import span_text
from crackwake.growth.laws.converted import in_tension, rescaled
from crackwake.growth.life import Life
from crackwake.growth.readings import Conditions, FindOpening, Reading, SteadyOpening
from crackwake.growth.steady_opening import model_opening
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import Quantity, Text

type Doubts = Callable[[Life], Iterable[Note]]

FAR_OPENING = 0.05
"""A difference in opening over the maximum stress that moves a life by about a third."""
_LEAST_OPEN, _SAME_LIFE = 0.01, 1.05
_SAME_RATIO = 0.101
"""Data of one R serve without a warning this far from it."""
_OPEN_RATIO = 0.6
"""From here up, Newman's equation leaves a crack open over nine tenths of the range."""


def read_law(
    setting: Setting, loading: object, drive: DrivingForce, model: Interaction
) -> tuple[Reading, Doubts]:
    """The setting's law in the form that the method needs, and what to say of it once the life is known."""
    law, part = setting.law, setting.part
    assert part
    typical = _typical(setting, loading)
    if isinstance(drive, Superposition) and not model.closure:

        def doubts(life: Life) -> Iterable[Note]:
            if law.uses_ratio or law.basis == "unstated":
                return []
            return _ratio_doubts(law, _ratios(setting, part.along(life.history, drive)[:2]))

        return replace(_for_whole_range(law, drive), ratio=max(typical.ratio, 0.0)), doubts
    if not isinstance(drive, Superposition | Closure):
        return Reading(law, law, "The law is read as the driving force asks."), lambda _: []
    find = drive.steady if isinstance(drive, Closure) else partial(model_opening, model, setting)
    reading = _for_closure(law, typical, find)
    if law.basis == "unstated":
        return reading, partial(_unstated_doubts, law, typical, None if isinstance(drive, Closure) else find)
    return reading, partial(_closure_doubts, reading, typical, find)


def as_measured(setting: Setting, loading: object, find: FindOpening) -> RateLaw:
    """A law that was read as dKeff, as tests at the loading's usual R would show it if they opened so."""
    test = _typical(setting, loading)
    steady, ratio = find(test), test.ratio
    open_share = (1 - np.maximum(steady.opening, ratio)).clip(_LEAST_OPEN) / (1 - ratio)
    keys = {"data_R": ratio, "effective": None}
    return rescaled(setting.law, ratio, (1 - ratio) * steady.k_max, open_share, **keys)


def _damage(setting: Setting) -> Floats:
    """Each row's rough share of the growth, by the cube of its tensile range."""
    damage = setting.counts * (setting.maxima.clip(0) - setting.minima.clip(0)).clip(0) ** 3
    return damage / damage.sum() if damage.any() else setting.counts / setting.counts.sum()


def _typical(setting: Setting, loading: object) -> Conditions:
    """The constant amplitude that stands for a loading: its first level, or a spectrum's mean by damage."""
    assert setting.part and setting.path
    if isinstance(loading, LoadProgram):
        level = loading.level_at(setting.path[0])
        high, low = level.maximum, level.minimum
    else:
        high, low = np.array([setting.maxima, setting.minima]) @ _damage(setting)
    high = max(float(high), 1e-6)
    a = np.geomspace(*setting.path, 20)
    k = setting.part.k_solution(a)
    # A hole opens like a part of the crack. Most of a life passes while the crack is short.
    beta = np.average(
        k / np.sqrt(np.pi * (a + setting.part.specimen.hole_radius)), weights=a / k.clip(1e-30) ** 3
    )
    ratio = float(np.clip(low / high, -2.0, 0.95))
    return Conditions(ratio, high * float(beta), (high * float(k.min()), high * float(k.max())))


def _ratios(setting: Setting, along: tuple[Floats, ...]) -> Floats:
    """R along a life, for the lowest and the highest R among the cycles that do nine tenths of the damage."""
    damage = _damage(setting)
    order = np.argsort(-damage)
    rows = order[: np.searchsorted(np.cumsum(damage[order]), 0.9) + 1]
    applied = setting.minima[rows] / setting.maxima[rows].clip(1e-6)
    (k, residual), ratios = along, []
    for index in (applied.argmin(), applied.argmax()):
        high, low = (stress[rows[index]] * k + residual for stress in (setting.maxima, setting.minima))
        # Compression that only the residual stress brings is the method's business, not the data's.
        ratios.append(np.maximum(low / high.clip(1e-6), min(applied[index], 0.0)).clip(max=1.0))
    return np.ravel(ratios)


def data_ratio(law: RateLaw, loading_ratio: float) -> float:
    """The R at which to reduce a law: the nearest to the load's that its data cover."""
    return float(np.clip(loading_ratio, *law.ratio_span))


def reduce(law: RateLaw, ratio: float, steady: SteadyOpening) -> RateLaw:
    """The law in dKeff that gives the measured rates at `ratio` when the crack opens at `steady`."""
    open_share = 1 - np.maximum(steady.opening, ratio)
    if open_share.min() < _LEAST_OPEN * (1 - ratio):
        raise InputError(
            f"this model keeps the crack shut under constant amplitude at R = {ratio:.3g}, so it cannot reduce "
            "data measured there; change its constants, or give a law with effective = true"
        )
    ranges = np.maximum.accumulate(open_share * steady.k_max)
    return rescaled(law, ratio, ranges, (1 - ratio) / open_share, effective=True)


def check_law(model: Interaction, law: RateLaw) -> None:
    """Raise ValueError, with the reason, if the model cannot take the law in the form that it will get."""
    if model.closure and law.basis == "measured":
        law = rescaled(law, 0.0, np.ones(1), np.ones(1), effective=True)
    model.check(law)


def _for_closure(law: RateLaw, loading: Conditions, find: FindOpening | None) -> Reading:
    """The law for a method that gives dKeff. `loading` is the constant amplitude that stands for the part's."""
    if law.basis == "effective":
        return Reading(law, law, "The law is in dKeff, and is used as it is.")
    if law.basis == "unstated":
        return Reading(
            law,
            law,
            "The law does not say what it is, and is taken to be in dKeff. If it was measured at a stress ratio, "
            "closure now counts twice: add data_R. Otherwise add effective = true.",
        )
    if find is None:
        return Reading(law, law, "The law is measured, and is read as if it were in dKeff.")
    ratio = data_ratio(law, loading.ratio)
    steady = find(loading._replace(ratio=ratio, specimen=law.data_specimen or "centre-crack"))
    place = "a compact specimen" if steady.specimen == "compact" else "a wide centre-cracked plate"
    level = "" if steady.stress_level is None else (
        f", under an assumed stress of {steady.stress_level:.2f} of yield"
    )  # fmt: skip
    if steady.specimen != (law.data_specimen or steady.specimen):
        level += ". This model opens alike in every specimen, so data_specimen changes nothing"
    text = (
        f"The measured data at R = {ratio:.3g} are reduced to dKeff with this model's own steady opening, "
        f"{span_text(np.round(steady(np.geomspace(*loading.k_max, 20)), 3))} of the maximum stress in "
        f"{place}{level}."
    )
    return Reading(law, reduce(law, ratio, steady), text, ratio, steady)


def _for_whole_range(law: RateLaw, drive: Superposition) -> Reading:
    """The law for a method without closure."""
    if not drive.clipped:
        return Reading(law, law, "The law is read at the whole range of K and its ratio, compression included.")
    text = "Negative K is taken as zero, and the law is read at the range that is left"
    if not drive.keeps_ratio:
        return Reading(law, in_tension(law), f"{text}, and at R = 0.")
    if law.uses_ratio:
        return Reading(law, in_tension(law), f"{text}, and at its ratio.")
    if law.basis == "unstated":
        return Reading(law, in_tension(law), f"{text}. It gives no data_R, so it is taken to hold at any R.")
    return Reading(law, in_tension(law), f"{text}.")


def _ratio_doubts(law: RateLaw, ratios: Floats) -> Iterator[Note]:
    """For a method without closure: whether a law that knows no R suits the ratios of the cycles that matter."""
    low, high = (round(float(end), 3) + 0.0 for end in (ratios.min(), ratios.max()))
    used, measured = Quantity(low, "", high), law.measured_ratio
    if measured is None or law.data_opening is not None:
        if low < _OPEN_RATIO:
            yield caution(
                "effective-law-without-closure",
                "The law is in dKeff, and this method takes the crack as always open at R = {used:.3g}. The life "
                "is probably too short. Use a closure model, or a measured curve.",
                used=used,
            )
        return
    higher, lower = high > measured + _SAME_RATIO, low < measured - _SAME_RATIO
    cause = Text(
        "measured at R = {measured:g}, and this life uses them at {used:.3g}", measured=measured, used=used
    )
    fix = "Use a law that depends on R, or a closure model."
    if higher and measured >= 0:
        effect = "A higher R grows a crack faster than the data show, so the life may be too long."
    elif higher:
        effect = "They are read at the same range of positive K, which is only an estimate."
    elif lower and measured <= _SAME_RATIO:
        effect = "Compression is taken to do nothing, so the life may be too long."
    else:
        if lower:
            yield caution(
                "ratio-under-data",
                "The stress ratio is under that of the rate data. They were {cause}. A lower R grows a crack "
                "more slowly than the data show, so the life may be too short. {fix}",
                cause=cause,
                fix=fix,
            )
        return
    yield unsafe(
        "ratio-not-of-data",
        "The stress ratio is not that of the rate data. They were {cause}. {effect} {fix}",
        cause=cause,
        effect=effect,
        fix=fix,
    )


def _unstated_doubts(law: RateLaw, loading: Conditions, find: FindOpening | None, life: Life) -> Iterator[Note]:
    """With no `find`, as for FE closure, whose baseline is dear, the last opening stands for the steady one."""
    own = float(find(loading)(np.sqrt([np.prod(loading.k_max)]))[0] if find else life.history["opening"][-1])
    ratio = max(loading.ratio, 0.0)
    wider = (1 - ratio) / max(1 - max(own, ratio), _LEAST_OPEN)
    if (times := _times_too_long(life, law, lambda k: law.rate(wider * k, 0 * k))) > _SAME_LIFE:
        yield unsafe(
            "law-unstated",
            "The law does not say what it is, and this closure model reads it as dKeff. If it was measured at a "
            "stress ratio, closure counts twice, and the life is {factor} too long: add data_R to the law. If it "
            "is in dKeff, add effective = true.",
            factor=Text("about {times:.2g} times", times=times) if times < np.inf else "far",
        )


def _times_too_long(life: Life, law: RateLaw, true_rate: Callable[[Floats], Floats]) -> float:
    """The life over that at another rate for each of its effective ranges; infinite if the crack never grew."""
    cycles, k_range = np.diff(life.history["cycles"]), life.history["dk_mpa_sqrt_m"][1:] * ROOT_METRE
    if not (grew := (cycles > 0) & (k_range > 0)).any():
        return np.inf
    cycles, k_range = cycles[grew], k_range[grew]
    faster = np.maximum(true_rate(k_range) / law.rate(k_range, 0 * k_range).clip(1e-300), 1e-6)
    with np.errstate(divide="ignore"):
        return float(cycles.sum() / np.sum(cycles / faster))


def _closure_doubts(reading: Reading, loading: Conditions, find: FindOpening | None, life: Life) -> list[Note]:
    """What a user should know about a closure life's rate data."""
    law = reading.given
    if reading.steady:
        return []
    if law.basis == "measured":
        return [
            unsafe(
                "closure-twice",
                "This opening stress is subtracted from measured data that hold closure already. So the life is "
                "far too long. Give the driving force its steady opening, or use a law in dKeff.",
            )
        ]
    sibling = law.measured_sibling if isinstance(law, NamedCurve) else None
    if find is None or law.basis != "effective" or not (sibling or law.data_opening is not None):
        return []
    cycles = np.diff(life.history["cycles"])
    k_range = life.history["dk_mpa_sqrt_m"][1:] * ROOT_METRE
    grew = (cycles > 0) & (k_range > 0)
    if not grew.any():
        return []
    cycles, k_range = cycles[grew], k_range[grew]
    ratio = (sibling or law).measured_ratio or 0.0
    middle = float(np.exp(np.average(np.log(k_range), weights=cycles)))
    usual = _implied_opening(law, sibling, middle) if sibling else law.data_opening or 0.0
    k_max = middle / (1 - usual)
    own = float(find(loading._replace(ratio=ratio, k_max=(k_max, k_max)))(np.array([k_max]))[0])
    if abs(own - usual) <= FAR_OPENING:
        return []
    # The rates of the measured data in the cycles to which this model gives these effective ranges.
    wider = (1 - (ratio if sibling else usual)) / max(1 - own, _LEAST_OPEN)
    times = _times_too_long(life, law, lambda k: (sibling or law).rate(wider * k, 0 * k))
    side = "long" if times > 1 else "short"
    effect = Text("the life is roughly {times:.2g} times too {side}", times=max(times, 1 / times), side=side)
    if life.end == "arrest":
        effect = Text(f"the crack grows too {'slowly' if own > usual else 'fast'} before its arrest")
    fix = f'law = {{ name = "{sibling.name}" }}' if sibling else "the measured curve with its data_R"
    detail = Text(
        "It assumes a steady opening near {usual:.2f} of the maximum stress at R = {ratio:g}, and this model's "
        "is {own:.2f}, so {effect}. Use {fix}, which the model reduces itself.",
        usual=usual, ratio=ratio, own=own, effect=effect, fix=fix,
    )  # fmt: skip
    if own > usual:
        return [unsafe("opens-later", "This model opens later than its dKeff curve assumes. {it}", it=detail)]
    return [caution("opens-sooner", "This model opens sooner than its dKeff curve assumes. {it}", it=detail)]


def _implied_opening(effective: RateLaw, measured: NamedCurve, k_range: float) -> float:
    """The opening at which measured data fall on a curve in dKeff, as near to this range as the data go."""
    ratio, (low, high) = measured.measured_ratio or 0.0, measured.span.tolist()
    ranges, grid = np.geomspace(low, high, 50), np.geomspace(1, 1e4, 400)
    rates = np.log(effective.rate(grid, np.zeros(len(grid))).clip(1e-300))
    matching = np.exp(np.interp(np.log(measured.rate(ranges, np.full(len(ranges), ratio))), rates, np.log(grid)))
    return float(np.interp(k_range, matching, 1 - matching * (1 - ratio) / ranges))
