"""How near a life is to arrest. There, a small change in the residual stress is a large one in the life."""

from dataclasses import replace
from functools import partial

import numpy as np

from crackwake.analysis.result import Result
from crackwake.analysis.thickness import constraint
from crackwake.arrays import Floats
from crackwake.cases.sections.prediction import Prediction
from crackwake.growth.driving import Closure, Superposition
from crackwake.growth.front.record import under
from crackwake.growth.integrator import ARREST_RATE
from crackwake.growth.laws import ROOT_METRE, RateLaw
from crackwake.growth.laws.nasgro import newman_open_share
from crackwake.growth.life import Life
from crackwake.growth.readings import Margin
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, unsafe
from crackwake.shown_units import Text, joined

SHARES = (0.9, 1.1)
_WIDEST_SPREAD = 3.0
_RANGES = np.geomspace(1e-3, 100.0, 1000) * ROOT_METRE


def with_other_residual(
    result: Result, prediction: Prediction, drive: Closure | Superposition, share: float
) -> Closure | Superposition:
    """The driving force under a share of the residual stress.

    FE closure is not run again. Its effective range changes by as much as Newman's equation gives for the
    superposed K.
    """
    if isinstance(drive, Superposition):
        return result.superposition(prediction, share)
    k = result.k_solution(drive.a)
    high, low = (stress * k for stress in _cycle(result, prediction, drive.a))
    residual = result.superposition(prediction).k_residual(drive.a)
    alpha = constraint(result.case, float(np.min(high + residual)))  # where most of the life passes

    def open_range(residual: Floats) -> Floats:
        """Negative where the crack stays shut, so that the change carries on through an arrest."""
        ratio = np.clip((low + residual) / (high + residual).clip(1e-9), -2.0, 0.999)
        return (high + residual) * newman_open_share(ratio, alpha, 0.3)

    return replace(drive, opening=drive.opening - (open_range(share * residual) - open_range(residual)) / high)


def arrest_margin(result: Result, prediction: Prediction, life: Life) -> Margin:
    """Kmax less the K at which the crack opens and the law's threshold, where that is least.

    The crack opens at the model's opening stress, or else at the larger of Kmin and zero. After an arrest the
    rest of the path counts too, so the margin shows how deep the arrest is.
    """
    assert life.reading
    law, history, arrested = life.reading.used, life.history, life.end == "arrest"
    drive, a, part = result.superposition(prediction), result.crack_lengths, result.part
    if life.fronts or part.flaw or part.second:
        a = history["a_mm"]
    elif not arrested:
        a = a[a <= max(life.final_crack_mm, a[0])]
    if life.fronts:
        k_under = partial(under, life.fronts.k(), knots=life.fronts.knots)
    else:
        k_under = partial(part.k_under, history if part.flaw or part.second else {"a_mm": a}, drive)
    maxima, minima = _cycle(result, prediction, a)
    # With a pin, K may be least between the two.
    knots = [knot.clip(minima, maxima) for knot in part.response.stresses] if part.response else []
    k = np.array([k_under(stress) for stress in np.unique([maxima, minima, *knots], axis=0)])
    high, low = k.max(axis=0), k.min(axis=0)
    # A front stops only when every tip does.
    tip, place = (high - low.clip(0)).argmax(axis=0), np.arange(len(a))
    high, low = high[tip, place], low[tip, place]
    least = int(np.argmin(high - low.clip(0)))
    peak, valley = float(high[least]), float(low[least])
    if valley > 0:
        threshold = _threshold(law, _RANGES, np.full(len(_RANGES), valley / peak))
    elif drive.clipped or prediction.in_effective_range:
        threshold = _threshold(law, _RANGES)
    else:  # more compression lowers the peak, and leaves the range as it is
        ranges = np.maximum(peak - valley, _RANGES)
        threshold = _threshold(law, ranges, 1 - ranges / _RANGES)
    margins = [Margin(peak - max(valley, 0.0) - threshold, a[least])]
    # Under a spectrum, a line of the history may hold small cycles alone.
    if prediction.in_effective_range and isinstance(result.case.program(), LoadProgram) and not life.fronts:
        ranges = history["dk_mpa_sqrt_m"] * ROOT_METRE
        own = Margin(ranges.min() - _threshold(law, _RANGES), history["a_mm"][ranges.argmin()])
        margins = [*margins, own] if arrested else [own]
    k_least, a_least = min(margins)
    return Margin(min(float(k_least), 0.0) if arrested else max(float(k_least), 0.0), float(a_least))


def sensitivity_warnings(life: Life) -> list[Note]:
    lives = life.residual_sensitivity or {}
    grown = [cycles for cycles in lives.values() if cycles is not None]
    if not grown or (len(grown) == len(lives) and max(grown) <= _WIDEST_SPREAD * min(grown)):
        return []
    outcomes = (
        Text("an arrest at {share}" if cycles is None else "{n:,} cycles at {share}", n=cycles, share=share)
        for share, cycles in lives.items()
    )
    return [
        unsafe(
            "near-arrest",
            "This crack is near arrest, where no single life can be trusted. The model gives {outcomes} of the "
            "residual stress. Plan on the shorter.",
            outcomes=joined(outcomes, " and "),
        )
    ]


def _cycle(result: Result, prediction: Prediction, a: Floats) -> tuple[Floats, Floats]:
    """The maximum and minimum stress at each length; of a spectrum, its highest peak and its lowest valley."""
    loading = result.case.program(prediction)
    if not isinstance(loading, LoadProgram):
        return np.full(len(a), loading.maxima.max()), np.full(len(a), loading.minima.min())
    starts, maxima, minima = np.transpose([(item.start, item.maximum, item.minimum) for item in loading.levels])
    level = np.maximum(np.searchsorted(starts, a, side="right") - 1, 0)
    return maxima[level], minima[level]


def _threshold(law: RateLaw, k_range: Floats, ratio: Floats | None = None) -> float:
    """The first of `_RANGES` whose cycle, of this range and ratio, grows the crack."""
    growing = law.rate(k_range, np.zeros(len(k_range)) if ratio is None else ratio) > ARREST_RATE
    return float(_RANGES[growing.argmax()]) if growing.any() else 0.0
