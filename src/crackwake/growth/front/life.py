"""The `Life` of a free front, with its history and its warnings."""

from collections.abc import Iterator
from itertools import pairwise
from typing import cast

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.front.memory import Memory
from crackwake.growth.front.rates import FrontRates
from crackwake.growth.front.record import RESIDUAL, Fronts
from crackwake.growth.integrator import conclude
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.life import End, Life
from crackwake.meshing.front import BACK
from crackwake.notes import Note, assumed, caution, unsafe
from crackwake.shown_units import intensity, mm

_OVERLAP = 0.02
"""A smaller share of the faces is within the error of the mesh."""
_POP_IN = 1.25
_ONE_TIP = assumed(
    "front-one-memory",
    "The front keeps the shapes that it has with no load interaction, and is retarded as a whole. The model "
    "follows every cycle at one tip, with the front's mean K, or in a residual stress with that of the "
    "point which is held back least.",
)


def front_life(fronts: Fronts, rates: FrontRates, memory: Memory | None = None) -> Life:
    """The history has a line for each front. Columns that name no place are those of the crack's length.

    With a `memory`, the range, the opening and the rates are those of the tip that stands for the whole front.
    """
    fronts, stand_in = memory.recount(fronts, rates) if memory else (rates.in_order(fronts), None)
    lines, ranges, ratios = [], [], []
    for mark in fronts.marks:
        front, peak = mark.front, fronts.peak(mark) / ROOT_METRE
        tip, a = fronts.tip(front), fronts.length(front)
        cycle = rates.cycles(a, mark.k)
        worst, read = cycle.k_range[:, tip].argmax(), cycle.rate > 0
        ranges.append(cycle.k_range[read])
        ratios.append(cycle.drive.ratio[read])
        lines.append(
            {
                "cycles": mark.cycles,
                "a_mm": a,
                "opening": cycle.drive.ratio[worst, tip] if rates.closure else np.nan,
                "k_max_mpa_sqrt_m": peak[tip],
                "dk_mpa_sqrt_m": cycle.k_range[worst, tip] / ROOT_METRE,
                "rate_mm_per_cycle": rates(a, mark.k)[tip],
                "depth_mm": np.ptp(front.points[:, 1]),
                "rate_at_dk_mm_per_cycle": cycle.rate[worst, tip],
                "back_length_mm": front.points[-1, 0] if front.ends[1] == BACK else np.nan,
                "furthest_mm": front.reach,
                "equal_length_mm": front.area / front.thickness,
                "highest_k_max_mpa_sqrt_m": peak.max(),
                "overlap_at_max": mark.overlap[0],
                "overlap_at_min": mark.overlap[1],
            }
        )
    history = {name: np.array([line[name] for line in lines], dtype=float) for name in lines[0]}
    k_range, ratio = np.concatenate(ranges), np.concatenate(ratios)
    warnings = rates.law.all_warnings(k_range, ratio) if len(k_range) else rates.law.warnings(np.zeros(1))
    life = Life(
        round(history["cycles"][-1]), float(history["a_mm"][-1]), cast("End", fronts.end), history, warnings
    )
    life.fronts = fronts
    life.k_span = (float(k_range.min()), float(k_range.max())) if len(k_range) else None
    if stand_in:
        life.warnings, life.k_span = [*stand_in.warnings, _ONE_TIP], stand_in.k_span
        history |= _at_cycles(stand_in.history, history["cycles"])
    through = [mark.cycles for mark in fronts.marks if mark.front.through]
    if through and not fronts.marks[0].front.through:
        life.break_through_cycles = round(through[0])
    life.warnings += _warnings(fronts, life)
    # Under a residual stress each load would give the front another shape, and it has that of their mean.
    averaged = rates.stationary or bool(fronts.k(RESIDUAL).any())
    source = memory or rates
    return conclude(life, source.loading, source.reading, source.doubts, averaged)


def _at_cycles(history: dict[str, Floats], cycles: Floats) -> dict[str, Floats]:
    """A tip's columns at each front. Under a spectrum its lines differ, so a front takes those around it."""
    counts = history["cycles"]
    edges = np.concatenate([cycles[:1], (cycles[1:] + cycles[:-1]) / 2, cycles[-1:]])
    bounds = np.searchsorted(counts, edges).clip(1, len(counts) - 1)
    worst = [first + history["dk_mpa_sqrt_m"][first : last + 1].argmax() for first, last in pairwise(bounds)]
    columns = {name: history[name][worst] for name in ("opening", "dk_mpa_sqrt_m", "rate_at_dk_mm_per_cycle")}
    grown = history["a_mm"][bounds[1:]] - history["a_mm"][bounds[:-1] - 1]
    return columns | {"rate_mm_per_cycle": grown / (counts[bounds[1:]] - counts[bounds[:-1] - 1]).clip(1)}


def _warnings(fronts: Fronts, life: Life) -> Iterator[Note]:
    history, last = life.history, fronts.marks[-1]
    if (shut := history["overlap_at_max"]).max() > _OVERLAP:
        yield unsafe(
            "faces-overlap",
            "The crack's faces would overlap even at the highest load. They do so over {share:.0%} of their area "
            "at a length of {a:.4g}. The model has no contact. Real faces would prop each other open and raise "
            "K, so the life may be too long.",
            share=shut.max(),
            a=mm(history["a_mm"][shut.argmax()]),
        )
    peak = fronts.peak(last)
    if life.end == "fracture" and peak.max() > _POP_IN * (mean := last.front.spans @ peak / last.front.length):
        yield caution(
            "local-fracture",
            "Fracture is taken where one point of the front reaches the toughness. Its mean K is then {k:.3g}. "
            "A real crack might only jump there and go on, so this end is on the safe side.",
            k=intensity(float(mean)),
        )
    if fronts.forced:
        yield caution(
            "front-steps",
            "{forced} of the front's {steps} steps missed their tolerance at the shortest length. Check this "
            "life with `crackwake converge`.",
            forced=fronts.forced,
            steps=len(fronts.marks) - 1,
        )
