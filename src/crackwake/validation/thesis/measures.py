"""What the rules, the tables and the figures read from a run."""

import numpy as np

from crackwake.analysis.result import Result
from crackwake.arrays import Floats
from crackwake.fe.result import FeResult
from crackwake.growth.life import STOPPED, Life
from crackwake.notes import as_note
from crackwake.shown_units import Text, mm, mpa
from crackwake.superposition.stress import CrackPlaneStress

REACH = 0.22
"""Contact this near (mm) to the tip or the mouth counts as there. It is just over one of the thesis's elements,
and keeps the meaning the same on any mesh."""


def fe_of(run: Result) -> FeResult:
    assert run.fe
    return run.fe


def opening(run: Result, measure: str | None = None) -> tuple[Floats, Floats]:
    """Crack length, and opening over maximum stress; by default by the case's own measure."""
    table = fe_of(run).opening
    return np.array(table["a_mm"]), np.array(table[(measure or run.case.fe.opening).replace("-", "_")])


def opening_gap(run: Result, other: Result, after: float = 0.0) -> tuple[Floats, Floats]:
    """Crack length, and how far the first opening lies above the second, from `after` mm of growth on."""
    (a, first), (b, second) = opening(run), opening(other)
    shared = np.union1d(a, b)
    shared = shared[(shared >= a[0] + after) & (shared <= min(a[-1], b[-1]))]
    return shared, np.interp(shared, a, first) - np.interp(shared, b, second)


def last_to_open(run: Result) -> np.ndarray:
    """For each crack length: "tip", "mouth", "wake" (between the two) or "none"."""
    table = fe_of(run).opening
    a, x = np.array(table["a_mm"]), np.array(table["last_contact_x_mm"])
    return np.select([x >= a, a - x <= REACH, x - a[0] <= REACH], ["none", "tip", "mouth"], "wake")


def stages(run: Result) -> dict[str, CrackPlaneStress]:
    fe = fe_of(run)
    return fe.stages | ({"slotting": fe.slotted} if fe.slotted else {})


def peak(run: Result, stage: str) -> float:
    """The greatest compression after a stage, as a negative stress."""
    return float(stages(run)[stage].stress.min())


def finite_life(life: Life) -> float | None:
    """None for a crack that stops."""
    return None if life.end in STOPPED else float(life.cycles)


def extrapolated(life: Life) -> bool:
    """Whether the life reads a rate curve past its outer knots."""
    return any(as_note(text).code in ("law-beyond-data", "law-under-data") for text in life.warnings)


def life_text(life: Life) -> str:
    if (cycles := finite_life(life)) is None:
        return Text("arrest at {a:.2f}", a=mm(life.final_crack_mm))
    return cycles_text(cycles)


def cycles_text(cycles: float) -> str:
    return f"{float(f'{cycles:.3g}'):,.0f}"


def stress_text(stress: float) -> str:
    return Text("{sign}{size:.0f}", sign="−" * bool(stress < 0), size=mpa(abs(stress)))
