"""Rules that turn computed results into a verdict. Each carries its own wording, which the page prints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from crackwake.shown_units import Quantity, Text, joined, mm
from crackwake.studies.converge.estimates import SETTLING_LENGTH
from crackwake.validation.thesis import measures
from crackwake.validation.thesis.measures import finite_life, life_text, opening, opening_gap, peak, stress_text
from crackwake.validation.thesis.runs import A2_30, A2_31, EXPANDED, FREE, NASGRO, PREDICTIONS, SLOTTED, Series

NEAR = 0.2
"""What "near", "about" and "a small difference" allow, as a share of the value."""
SAME_OPENING = 0.02
"""Opening stresses this close, over the maximum stress, count as equal."""


@dataclass(frozen=True)
class Finding:
    """`holds` is None where only the lost figures could tell."""

    value: str
    holds: bool | None

    @property
    def verdict(self) -> str:
        return "not checkable" if self.holds is None else "reproduced" if self.holds else "not reproduced"


@dataclass(frozen=True)
class Rule:
    """`runs` are those that `judge` reads, and `uses_opening` says that it rests on their opening stress."""

    text: str
    runs: tuple[str, ...]
    judge: Callable[[Series], Finding]
    uses_opening: bool = True


def _near(value: float, target: float) -> bool:
    return abs(value / target - 1) <= NEAR


def peak_near_yield(name: str, stage: str) -> Rule:
    def judge(series: Series) -> Finding:
        stress, strength = peak(series[name], stage), series[name].case.material.strength()
        assert strength
        return Finding(
            joined([stress_text(stress), f"{-stress / strength:.2f} of yield"], ", "), _near(-stress, strength)
        )

    return Rule(f"the peak is within {NEAR:.0%} of the 0.2% yield stress", (name,), judge, uses_opening=False)


def slot_raises_compression(name: str) -> Rule:
    def judge(series: Series) -> Finding:
        run = series[name]
        stress = run.residual_stress()
        assert stress
        before, after = stress(np.array([run.case.crack.initial]))[0], peak(run, "slotting")
        return Finding(joined(map(stress_text, (before, after)), " becomes "), bool(after < before))

    return Rule("the slotted peak exceeds the earlier stress at the root", (name,), judge, uses_opening=False)


def ream_halves_peak() -> Rule:
    def judge(series: Series) -> Finding:
        run = series[EXPANDED]
        ratio = peak(run, "reaming") / peak(run, "cold expansion")
        uncut = measures.stages(run)["cold expansion"](np.zeros(1))[0]
        value = Text(
            "{ratio:.2f} of the peak: {now}, from {was} there",
            ratio=ratio,
            now=stress_text(peak(run, "reaming")),
            was=stress_text(uncut),
        )
        return Finding(value, _near(ratio, 0.5))

    return Rule(f"the ratio of the peaks is within {NEAR:.0%} of 0.5", (EXPANDED,), judge, uses_opening=False)


def rises_then_falls(name: str, rises_again: bool) -> Rule:
    def judge(series: Series) -> Finding:
        a, level = opening(series[name])
        # The deepest fall marks the turning points, even where the tail climbs past the first peak.
        low = int(np.argmax(np.maximum.accumulate(level) - level))
        high = int(np.argmax(level[: low + 1]))
        first, fall, second = level[high] - level[0], level[high] - level[low], level[-1] - level[low]
        holds = min(first, fall) > SAME_OPENING
        if rises_again:
            holds = holds and second > SAME_OPENING and second / (a[-1] - a[low]) < first / (a[high] - a[0])
        turns = [Text("{y:.2f} at {a:.1f}", y=level[at], a=mm(a[at])) for at in sorted({high, low, len(a) - 1})]
        return Finding(joined(turns, ", "), bool(holds))

    last = ", then rises by as much at a lower slope" if rises_again else ""
    return Rule(f"it rises and falls by over {SAME_OPENING}{last}", (name,), judge)


def merges_after(growth: float) -> Rule:
    def judge(series: Series) -> Finding:
        a, gap = opening_gap(series[A2_31], series[FREE])
        apart = np.flatnonzero(np.abs(gap) > SAME_OPENING)
        if len(apart) and apart[-1] == len(a) - 1:
            return Finding(f"still {abs(gap[-1]):.2f} apart at the end", False)
        merged = float(a[apart[-1] + 1] - a[0]) if len(apart) else 0.0
        return Finding(Text("after {a:.1f}", a=mm(merged)), _near(merged, growth))

    text = Text("they stay within {same} from {a} ± {near:.0%} on", same=SAME_OPENING, a=mm(growth), near=NEAR)
    return Rule(text, (A2_31, FREE), judge)


def ends_level_with(name: str, other: str) -> Rule:
    def judge(series: Series) -> Finding:
        curves = [opening(series[run]) for run in (name, other)]
        end = min(a[-1] for a, _ in curves)
        first, second = (float(np.interp(end, *curve)) for curve in curves)
        value = Text("{first:.2f} against {second:.2f} at {a:.0f}", first=first, second=second, a=mm(end))
        return Finding(value, _near(first, second))

    return Rule(f"it ends within {NEAR:.0%} of the plain hole's", (name, other), judge)


def climbs_to_plateau(name: str) -> Rule:
    def judge(series: Series) -> Finding:
        a, level = opening(series[name])
        drift = np.ptp(level[a >= a[-1] - (a[-1] - a[0]) / 4])
        value = f"{level[0]:.2f} to {level[-1]:.2f}; {drift:.3f} in the last quarter"
        return Finding(value, bool(level[-1] - level[0] > SAME_OPENING >= drift))

    text = f"it rises by over {SAME_OPENING}, and moves by less in the last quarter of the path"
    return Rule(text, (name,), judge)


def mouth_opens_last(name: str) -> Rule:
    def judge(series: Series) -> Finding:
        a, places = opening(series[name])[0], measures.last_to_open(series[name])
        spans = [
            Text("{place} from {span:.1f}", place=place, span=mm(at[0], at[-1]))
            for place in ("wake", "mouth")
            if len(at := a[places == place])
        ]
        holds = np.any((places == "mouth") & (a < (a[0] + a[-1]) / 2))
        return Finding(joined(spans, "; ") or "never the mouth or the wake", bool(holds))

    return Rule("the mouth is last somewhere in the first half of the path", (name,), judge)


def tip_opens_last(name: str) -> Rule:
    def judge(series: Series) -> Finding:
        a, places = opening(series[name])[0], measures.last_to_open(series[name])
        if places[-1] != "tip":
            return Finding(Text("last contact at {a:.0f}: {place}", a=mm(a[-1]), place=places[-1]), False)
        since = a[np.flatnonzero(places != "tip").max(initial=-1) + 1]
        return Finding(Text("tip from {a:.1f} on", a=mm(since)), True)

    return Rule("the tip is last at the end of the path", (name,), judge)


def meshes_agree(name: str, other: str) -> Rule:
    def judge(series: Series) -> Finding:
        a, gap = opening_gap(series[name], series[other], SETTLING_LENGTH)
        close = np.abs(gap) <= SAME_OPENING
        value = f"up to {np.abs(gap).max():.2f} apart"
        if close.any() and not close.all():
            value = Text("{gap}; they agree only from {span:.1f}", gap=value, span=mm(a[close][0], a[close][-1]))
        return Finding(value, bool(close.all()))

    text = Text("they are within {same} after {a} of growth", same=SAME_OPENING, a=mm(SETTLING_LENGTH))
    return Rule(text, (name, other), judge)


def opens_later(name: str, other: str) -> Rule:
    def judge(series: Series) -> Finding:
        a, gap = opening_gap(series[name], series[other])
        mean = np.trapezoid(gap, a) / (a[-1] - a[0])
        return Finding(f"higher by {mean:.2f} on average", bool(mean > SAME_OPENING))

    return Rule(f"the mean along the path rises by over {SAME_OPENING}", (name, other), judge)


def life_ratio(name: str, over: str, under: str, about: float | None = None, other: str | None = None) -> Rule:
    """The first life exceeds the second, or is `about` so many times it. `other` is the second life's run."""
    low, high = (about * (1 - NEAR), about * (1 + NEAR)) if about else (1.0, inf)

    def judge(series: Series) -> Finding:
        lives = series[name].predictions[over], series[other or name].predictions[under]
        first, second = map(finite_life, lives)
        value = joined(map(life_text, lives), " against ")
        if not first or not second:
            return Finding(value, False)
        return Finding(f"{value}: {first / second:.2f} times", low < first / second <= high)

    bounds = f"is within {NEAR:.0%} of {about:g}" if about else "exceeds 1"
    runs = (name, other) if other else (name,)
    closure = any(prediction.startswith("closure") for prediction in (over, under))
    return Rule(f"both lives are finite, and their ratio {bounds}", runs, judge, closure)


def smaller_excess() -> Rule:
    def judge(series: Series) -> Finding:
        ratios = []
        for name in (A2_31, A2_30):
            over, under = (finite_life(series[name].predictions[method]) for method in (SLOTTED, NASGRO))
            if not over or not under:
                return Finding(f"{name} arrests", False)
            ratios.append(over / under)
        return Finding("{:.2f} times in A2-31, {:.2f} in A2-30".format(*ratios), ratios[0] < ratios[1])

    return Rule("superposition over closure (NASGRO curve) is smaller in A2-31", (A2_31, A2_30), judge)


def range_exceeds(least: float | None = None) -> Rule:
    """With None, the limit is one that only a figure held."""

    def judge(series: Series) -> Finding:
        most = max(series[name].predictions[NASGRO].history["dk_mpa_sqrt_m"].max() for name in (A2_30, A2_31))
        return Finding(Text("{k:.1f}", k=Quantity(most, "MPa√m")), None if least is None else bool(most > least))

    text = Text("it exceeds {k} in A2-30 or A2-31", k=Quantity(least, "MPa√m")) if least else "needs figure 2-3"
    return Rule(text, (A2_30, A2_31), judge)


def breaks(name: str, predictions: Sequence[str], within: float = inf, expected: bool = True) -> Rule:
    """Every prediction fails `within` so many cycles; or none does, where that is not `expected`."""

    def judge(series: Series) -> Finding:
        broken = [finite_life(series[name].predictions[method]) for method in predictions]
        holds = all((cycles is not None and cycles <= within) == expected for cycles in broken)
        return Finding(_lives(series, name, predictions), holds)

    limit = f" within {within:,.0f} cycles" if within < inf else ""
    return Rule(f"{'every' if expected else 'no'} method reaches the final length{limit}", (name,), judge)


def needs_tests(name: str, predictions: Sequence[str]) -> Rule:
    return Rule("needs the measured lives", (name,), lambda runs: Finding(_lives(runs, name, predictions), None))


def _lives(series: Series, name: str, predictions: Sequence[str]) -> str:
    lives = series[name].predictions
    return joined((joined([PREDICTIONS[item], life_text(lives[item])], ": ") for item in predictions), "; ")
