"""The `Life` of a free front, with its history and its warnings."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from crackwake.growth.front.rates import FrontRates
from crackwake.growth.front.record import RESIDUAL, Fronts
from crackwake.growth.integrator import conclude
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.life import End, Life
from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import intensity, mm

_OVERLAP = 0.02
"""A smaller share of the faces is within the error of the mesh."""
_POP_IN = 1.25


def front_life(fronts: Fronts, rates: FrontRates) -> Life:
    """The history has a line for each front. Columns that name no place are those of the crack's length."""
    fronts = rates.in_order(fronts)
    lines, ranges, ratios = [], [], []
    for mark in fronts.marks:
        front, peak = mark.front, mark.peak(*fronts.stresses) / ROOT_METRE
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
                "back_length_mm": front.points[-1, 0] if front.through else np.nan,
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
    through = [mark.cycles for mark in fronts.marks if mark.front.through]
    if through and not fronts.marks[0].front.through:
        life.break_through_cycles = round(through[0])
    life.warnings += _warnings(fronts, life)
    # Under a residual stress each load would give the front another shape, and it has that of their mean.
    averaged = rates.stationary or bool(fronts.k(RESIDUAL).any())
    return conclude(life, rates.loading, rates.reading, rates.doubts, averaged)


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
    peak = last.peak(*fronts.stresses)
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
