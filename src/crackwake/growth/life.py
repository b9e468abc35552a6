"""The record of how a crack grew."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.growth.front.record import Fronts
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.part import Part, part_through
from crackwake.growth.phases import RATE, End
from crackwake.growth.readings import Evidence, Margin, Reading
from crackwake.growth.tolerance import Schedule, Tolerance

__all__ = ["STOPPED", "Change", "End", "Life", "Part", "Tip", "part_through"]

STOPPED = ("arrest", "limit")
"""The ends after which the count of cycles is not a life."""


class Change(NamedTuple):
    """`what` happened after so many `cycles`, and the `line` of the history on which the next phase starts."""

    what: str
    cycles: int
    line: int


class Tip(NamedTuple):
    """A place at which a crack grows. Its size and `columns` have a life's lines, and are NaN where it is not.

    `prefix` starts the names of its columns in tables, unless it has none of its own there.
    """

    name: str
    size_mm: Floats
    columns: dict[str, Floats]
    prefix: str = ""

    @property
    def final_mm(self) -> float:
        """Its size when the life ended, or when the crack broke through and the tip ceased to be."""
        return float(np.append(np.nan, self.size_mm[~np.isnan(self.size_mm)])[-1])


@dataclass(eq=False)
class Life:
    """How a crack grew.

    Attributes
    ----------
    cycles : int
        The life. For an arrest it is only the count to the last point that still grew.
    final_crack_mm : float
        The crack's length at the end, in mm.
    end : str
        "final-length", "fracture", "net-section-yield", "arrest" or "limit".
    history : dict of ndarray
        Columns along the growth, each named with its unit: `cycles`, `a_mm`, `dk_mpa_sqrt_m` and others.
    warnings : list of str
        What limits this life.
    flights : float or None
        The life in flights, if the spectrum has them.
    """

    cycles: int
    final_crack_mm: float
    end: End
    history: dict[str, Floats]
    warnings: list[str] = field(default_factory=list)
    flights: float | None = None
    break_through_cycles: int | None = None
    """When a part-through crack became a through crack, if it did."""
    reading: Reading | None = None
    margin: Margin | None = None
    """Given with a residual stress, and for an arrest."""
    residual_sensitivity: dict[str, int | None] | None = None
    """The cycles at 0.9 and 1.1 of the residual stress; None stands for an arrest."""
    k_span: tuple[float, float] | None = None
    """Under cycles that differ: the least and the greatest range of K (MPa sqrt(mm)) given to the law."""
    hours: float | None = None
    """Given with a [service] table that says what the cycles stand for."""
    tolerance: Tolerance | None = None
    """The residual strength, the critical size and the inspections, which `run` gives every life."""
    mesh_error_cycles: int | None = None
    """How far the life may lie, either way, from that on an endlessly fine mesh. Given on the automatic mesh."""
    fronts: Fronts | None = None
    """With k_solution = "fe-3d": the front and its K for each line of `history`."""
    unretarded_cycles: int | None = None
    """Where the loads vary: the life by the same law with no load interaction, unless that crack arrests."""
    retardation_credit: float | None = None
    """`cycles` over `unretarded_cycles`; None for an arrest."""
    evidence: Evidence | None = None
    """What this method gave on the bank's tests of this kind; None if there are none."""
    averaged: bool = False
    """Whether it rests on the mean of a pass of the spectrum, and not on its loads in their order."""
    fit_sensitivity: dict[str, int | None] | None = None
    """With a pin: the cycles at the "looser" and the "tighter" end of its tolerance; None is an arrest."""
    changes: list[Change] = field(default_factory=list)
    """Each break-through and cut ligament, in order, unless the front was free."""
    ligament_cycles: int | None = None
    """With continuing damage: when the first ligament failed, if it did. From then on the crack's length is
    that of the edge crack which includes that ligament and the hole."""

    def __repr__(self) -> str:
        flights = "" if self.flights is None else f" ({self.flights:,.6g} flights)"
        life = "arrest" if self.end == "arrest" else f"{self.cycles:,} cycles{flights} to {self.end}"
        return f"<Life: {life} at {self.final_crack_mm:.4g} mm, {len(self.warnings)} warning(s)>"

    @property
    def tips(self) -> list[Tip]:
        """Each place at which the crack grew, with its name, its size and its columns. Mirror images count once.

        A through crack has "through". An ellipse has "surface" and "depth" until it becomes one. A free front
        has "surface", or "furthest" if it starts in the bore, and its other end is "depth" and then "back".
        Two cracks have "first" and "second", with "depth" and "second_depth" while they are corner cracks.
        """
        history, k_max = self.history, "k_max_mpa_sqrt_m"
        keys = [key for key in (k_max, "dk_mpa_sqrt_m", RATE[1:], "rate_at_dk_mm_per_cycle") if key in history]

        def tip(name: str, size: str, lines: Flags, source: dict[str, Floats], prefix: str = "") -> list[Tip]:
            there = np.where(lines, 1.0, np.nan)
            own = {key: there * source[prefix + key] for key in keys if prefix + key in source}
            return [Tip(name, there * history[size], own, prefix)] if prefix or lines.any() else []

        every = np.ones(len(history["a_mm"]), bool)
        if fronts := self.fronts:
            through = np.array([mark.front.through for mark in fronts.marks])
            peaks = [fronts.peak(mark)[fronts.other_end(mark.front)] for mark in fronts.marks]
            far = {k_max: np.array(peaks) / ROOT_METRE}
            first = tip("furthest" if fronts.tip(fronts.marks[0].front) else "surface", "a_mm", every, history)
            return first + tip("depth", "depth_mm", ~through, far) + tip("back", "back_length_mm", through, far)
        tips, named = [], ~every
        for name in (key.removesuffix(RATE) for key in history if key.endswith(RATE)):
            there = ~np.isnan(history[name + RATE])
            tips += tip(name, f"{name}_mm" if f"{name}_mm" in history else "a_mm", there, history, f"{name}_")
            named = named | there
        return tips + tip("through", "a_mm", ~named, history)

    @property
    def critical_crack_mm(self) -> float | None:
        """The length at which the part fails under the highest load or `limit_stress`; None if it is unknown."""
        return self.tolerance.critical_crack_mm if self.tolerance else None

    @property
    def inspection(self) -> Schedule | None:
        """Given with an [inspection] table."""
        return self.tolerance.inspection if self.tolerance else None
