"""Lives set side by side at equal crack length, and their errors against FE."""

from dataclasses import dataclass

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.life import STOPPED, End, Life
from crackwake.studies.compare.reference import Reference

_STRETCHES = 200
_LEAST_DELAY = 0.02  # of the scored cycles; matching the rates leaves about that much


@dataclass(frozen=True)
class Score:
    """A model against FE. A figure that does not apply, or that an arrest leaves without a value, is None.

    Attributes
    ----------
    cycles, end, life_ratio
        The whole life from the notch, as `run` gives it, and that over FE's.
    baseline_ratio
        The model's rate over FE's on the matched stretch. The figures below are of rates divided by it.
    scored_ratio
        Cycles over the scored stretch, over FE's.
    delay
        Cycles over the scored stretch, less those with no load interaction.
    rate_factor
        The root-mean-square factor between the model's rate and FE's, over the scored stretch.
    opening_bias, opening_error
        The mean and the root mean square of its opening stress less FE's, over the maximum stress.
    reach_mm
        The growth from the first event in which half of the delay builds up. A faint, long tail hardly moves it.
    """

    cycles: int
    end: End
    life_ratio: float | None
    baseline_ratio: float | None
    scored_ratio: float | None
    delay: float | None
    rate_factor: float | None
    opening_bias: float | None
    opening_error: float | None
    reach_mm: float | None = None


def cycles_at(life: Life, a: Floats) -> Floats:
    """Infinite where the crack never gets; a part that has broken gets everywhere at once."""
    cycles = np.interp(a, life.history["a_mm"], life.history["cycles"])
    return np.where(a > life.final_crack_mm, np.inf, cycles) if life.end in STOPPED else cycles


def _cycles_over(life: Life, stretch: tuple[float, float]) -> float:
    first, last = cycles_at(life, np.array(stretch))
    return float(last - first) if np.isfinite(last) else np.inf


def baseline_ratio(reference: Reference, life: Life) -> float | None:
    if not reference.matched or not 0 < (cycles := _cycles_over(life, reference.matched)) < np.inf:
        return None
    return _cycles_over(reference.life, reference.matched) / cycles


def track(reference: Reference, life: Life) -> dict[str, Floats]:
    """A line for each short stretch of the path: its middle, and the matched cycles to it, rate and opening.

    Cycles count from the start of the scored stretch. All are NaN where the crack does not get.
    """
    initial, (start, end) = reference.result.case.crack.initial, reference.scored
    corners = np.unique([initial, start, *reference.events, end])
    counts = np.ceil(_STRETCHES * np.diff(corners) / (end - initial))
    edges = np.interp(np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), corners)
    a, history = (edges[1:] + edges[:-1]) / 2, life.history
    factor, reached = baseline_ratio(reference, life) or 1.0, edges[1:] <= life.final_crack_mm * (1 + 1e-9)

    def cycles(lengths: Floats) -> Floats:
        return factor * np.interp(lengths, history["a_mm"], history["cycles"])

    # A line of a history holds the opening of the growth that led up to it.
    share = history["opening"][np.minimum(np.searchsorted(history["a_mm"], a), len(history["a_mm"]) - 1)]
    with np.errstate(divide="ignore"):
        rate = np.diff(edges) / np.diff(cycles(edges))
    columns = {"cycles": cycles(a) - cycles(np.array([start])), "rate_mm_per_cycle": rate, "opening": share}
    return {"a_mm": a} | {name: np.where(reached, column, np.nan) for name, column in columns.items()}


def _reach(reference: Reference, life: Life, plain: Life) -> float | None:
    ours = track(reference, life)
    behind = np.where(ours["a_mm"] > reference.scored[0], ours["cycles"] - track(reference, plain)["cycles"], 0.0)
    if not np.isfinite(behind).all() or behind[-1] < _LEAST_DELAY * ours["cycles"][-1]:
        return None
    last = int(np.argmax(behind >= behind[-1] / 2))
    ends = slice(last - 1, last + 1)
    return float(np.interp(behind[-1] / 2, behind[ends], ours["a_mm"][ends]) - reference.scored[0])


def score(reference: Reference, life: Life, plain: Life | None) -> Score:
    """`plain` is the life with no load interaction, from which delays are counted."""

    def scored_cycles(item: Life) -> float:
        return _cycles_over(item, reference.scored) * (baseline_ratio(reference, item) or 1.0)

    ours, theirs = track(reference, life), track(reference, reference.life)
    scored = ours["a_mm"] > reference.scored[0]
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(ours["rate_mm_per_cycle"] / theirs["rate_mm_per_cycle"])[scored]
    gaps = (ours["opening"] - theirs["opening"])[scored]
    logs, gaps = logs[np.isfinite(logs)], gaps[np.isfinite(gaps)]
    # The part of the path that an arrested crack did cover would flatter it.
    whole = life.end not in STOPPED or life.final_crack_mm >= reference.scored[1]
    lives = whole and reference.life.end not in STOPPED
    return Score(
        life.cycles,
        life.end,
        life.cycles / reference.life.cycles if lives and reference.life.cycles else None,
        baseline_ratio(reference, life),
        scored_cycles(life) / scored_cycles(reference.life) if lives else None,
        scored_cycles(life) - scored_cycles(plain)
        if whole and plain and reference.life.end != "arrest"
        else None,
        float(np.exp(np.sqrt(np.mean(logs**2)))) if whole and len(logs) else None,
        float(gaps.mean()) if whole and len(gaps) else None,
        float(np.sqrt(np.mean(gaps**2))) if whole and len(gaps) else None,
        _reach(reference, life, plain) if lives and plain else None,
    )
