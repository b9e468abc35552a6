"""What a crack grows in, and the record of how it grew."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.growth.driving import Superposition
from crackwake.growth.front.record import Fronts
from crackwake.growth.k_solutions.flaws import Flaw
from crackwake.growth.k_solutions.hole_loads import HoleLoads
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.readings import Evidence, Margin, Reading
from crackwake.growth.tolerance import Schedule, Tolerance
from crackwake.parts import Specimen
from crackwake.parts.formulas import KSolution
from crackwake.superposition.weight import WeightFunction

type End = Literal["final-length", "fracture", "net-section-yield", "arrest", "limit"]
STOPPED = ("arrest", "limit")
"""The ends after which the count of cycles is not a life."""
_RATE = "_rate_mm_per_cycle"


def part_through(history: dict[str, Floats]) -> Flags:
    """Which lines of a part-through crack's history come before its break-through."""
    return ~np.isnan(next(column for name, column in history.items() if name.endswith(_RATE)))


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


@dataclass(frozen=True)
class Part:
    """What a crack grows in. Toughness is in MPa sqrt(mm); None leaves that way of ending out."""

    specimen: Specimen
    k_solution: KSolution
    yield_stress: float | None = None
    toughness: float | None = None
    thickness: float | None = None
    weight: Callable[[], WeightFunction] | None = None
    """Called only by a model that needs the weight function, since deriving one takes seconds."""
    flaw: Flaw | None = None
    """What the crack is until it breaks through; `k_solution` takes over from then on."""
    net_section_yield: bool = True
    notch_width: float = 0.0
    loads: HoleLoads = field(default_factory=HoleLoads)
    """The pin load and the bending, for the net section. `k_solution` and `flaw` hold their K already."""
    reversed_pin: Callable[[Floats], Floats] | None = None
    """With a pin load: by crack length, the K of a compression over that of an equal tension."""
    weight_of: Callable[[Specimen], WeightFunction] | None = None
    """That of another specimen, such as the one that gave the rate data."""
    hardened_stress: Callable[[float], float | None] | None = None
    """The flow stress at a plastic strain; None for a material with no hardening data."""

    def net_ratio(self, a: Floats) -> Floats:
        """The net-section stress of a through crack, per unit of applied stress.

        The ligament of a single crack at a hole may yield long before the whole section. It does so when
        Irwin's plastic zone, (K / yield)^2 / pi, reaches the edge.
        """
        section = self.loads.net_ratio(self.specimen, a)
        if not self.specimen.off_centre:
            return section
        return np.maximum(section, self.k_solution(a) / np.sqrt(np.pi * (self.specimen.ligament - a)))

    def net_stress(self, a: Floats) -> Floats:
        """The applied stress that yields the ligament of a through crack; infinite where that is not checked."""
        if not (self.yield_stress and self.net_section_yield):
            return np.full(len(a), np.inf)
        return self.yield_stress / self.net_ratio(a)

    def yield_share(self, stress: float, a: float) -> float:
        """A stress over the one that yields the ligament, checked or not; zero with no yield stress."""
        return stress * float(self.net_ratio(np.array([a]))[0]) / (self.yield_stress or np.inf)

    def along(self, history: dict[str, Floats], drive: Superposition) -> tuple[Floats, Floats, Floats]:
        """For each line of a life's history: K per unit stress, the residual K, and the net-section ratio.

        The first two have a row for each tip; from break-through on, the rows are the same.
        """
        a = history["a_mm"]
        k, residual, cut = self.k_solution(a)[None], drive.k_residual(a)[None], a.copy()
        if flaw := self.flaw:
            inside = part_through(history)
            sizes = np.array([a, history["depth_mm"]])[: len(flaw.start(a[0])), inside]
            k, residual = k.repeat(len(sizes), axis=0), residual.repeat(len(sizes), axis=0)
            k[:, inside], cut[inside] = flaw.k(sizes), flaw.equal_area(sizes)
            residual[:, inside] = flaw.k_residual(drive.stress, sizes) if drive.stress else 0.0
        return k, residual, self.net_ratio(cut)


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

    def __repr__(self) -> str:
        flights = "" if self.flights is None else f" ({self.flights:,.6g} flights)"
        life = "arrest" if self.end == "arrest" else f"{self.cycles:,} cycles{flights} to {self.end}"
        return f"<Life: {life} at {self.final_crack_mm:.4g} mm, {len(self.warnings)} warning(s)>"

    @property
    def tips(self) -> list[Tip]:
        """Each place at which the crack grew, with its name, its size and its columns. Mirror images count once.

        A through crack has "through". An ellipse has "surface" and "depth" until it becomes one. A free front
        has "surface", or "furthest" if it starts in the bore, and its other end is "depth" and then "back".
        """
        history, k_max = self.history, "k_max_mpa_sqrt_m"
        keys = [key for key in (k_max, "dk_mpa_sqrt_m", _RATE[1:], "rate_at_dk_mm_per_cycle") if key in history]

        def tip(name: str, size: str, lines: Flags, source: dict[str, Floats], prefix: str = "") -> list[Tip]:
            there = np.where(lines, 1.0, np.nan)
            own = {key: there * source[prefix + key] for key in keys if prefix + key in source}
            return [Tip(name, there * history[size], own, prefix)] if prefix or lines.any() else []

        every = np.ones(len(history["a_mm"]), bool)
        if fronts := self.fronts:
            through = np.array([mark.front.through for mark in fronts.marks])
            far = {k_max: np.array([mark.peak(*fronts.stresses)[-1] for mark in fronts.marks]) / ROOT_METRE}
            first = tip("furthest" if fronts.tip(fronts.marks[0].front) else "surface", "a_mm", every, history)
            return first + tip("depth", "depth_mm", ~through, far) + tip("back", "back_length_mm", through, far)
        tips, inside = [], ~every
        for name in (key.removesuffix(_RATE) for key in history if key.endswith(_RATE)):
            inside = part_through(history)
            tips += tip(name, f"{name}_mm" if f"{name}_mm" in history else "a_mm", inside, history, f"{name}_")
        return tips + tip("through", "a_mm", ~inside, history)

    @property
    def critical_crack_mm(self) -> float | None:
        """The length at which the part fails under the highest load or `limit_stress`; None if it is unknown."""
        return self.tolerance.critical_crack_mm if self.tolerance else None

    @property
    def inspection(self) -> Schedule | None:
        """Given with an [inspection] table."""
        return self.tolerance.inspection if self.tolerance else None
