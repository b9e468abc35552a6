"""What a crack grows in, and the phases of one crack in it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.growth.driving import Superposition
from crackwake.growth.k_solutions.flaws import Flaw
from crackwake.growth.k_solutions.hole_loads import HoleLoads
from crackwake.growth.k_solutions.response import Response, tension_felt_as
from crackwake.growth.phases import RATE, Columns, End, Phase, Turn, reaching
from crackwake.parts import Specimen
from crackwake.parts.formulas import KSolution
from crackwake.superposition.weight import WeightFunction

THROUGH = "the crack breaks through"
_STRESSES = np.append(0.0, np.geomspace(1e-2, 1e9, 4000))


def part_through(history: Columns) -> Flags:
    """Which lines of a part-through crack's history come before its break-through."""
    rates = (column for name, column in history.items() if name.endswith(RATE))
    return ~np.isnan(history.get(f"depth{RATE}", next(rates)))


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
    """With a cosine pin load: by crack length, the K of a compression over that of an equal tension."""
    weight_of: Callable[[Specimen], WeightFunction] | None = None
    """That of another specimen, such as the one that gave the rate data."""
    hardened_stress: Callable[[float], float | None] | None = None
    """The flow stress at a plastic strain; None for a material with no hardening data."""
    part_through_toughness: float | None = None
    """It takes the place of `toughness` until a crack breaks through."""
    widening: float = 0.0
    """What a countersink takes of the section, as so much more radius of a straight hole."""
    contact: Response | None = None
    """That of a pin in contact."""
    second: Callable[["Part", Superposition], Phase] | None = None
    """A crack on the hole's other side, which gives the first phase of the two."""

    @property
    def response(self) -> Response | None:
        """K against load, unless they are in proportion."""
        return self.contact or (Response.of_reversal(self.reversed_pin) if self.reversed_pin else None)

    def responds_to(self, lowest: float) -> bool:
        """Whether K is out of proportion to loads that go down to this stress."""
        return bool((response := self.response) and (lowest < 0 or not response.proportional))

    @property
    def continues(self) -> bool:
        return bool(getattr(self.second, "severed", None))

    def phase(self, drive: Superposition) -> Phase:
        """The one in which a life begins."""
        return self.second(self, drive) if self.second else OneCrack(self, drive, self.flaw)

    def no_tougher_than(self, toughness: float) -> Self:
        if toughness == np.inf:
            return self
        inside = self.part_through_toughness and min(self.part_through_toughness, toughness)
        return replace(self, toughness=min(self.toughness or np.inf, toughness), part_through_toughness=inside)

    def net_ratio(self, a: Floats) -> Floats:
        """The net-section stress of a through crack, per unit of applied stress.

        The ligament of a single crack at a hole may yield long before the whole section. It does so when
        Irwin's plastic zone, (K / yield)^2 / pi, reaches the edge.
        """
        specimen = self.specimen
        if self.widening:
            specimen = replace(specimen, hole_radius=specimen.hole_radius + self.widening)
        section, lone = self.loads.net_ratio(specimen, a), specimen.hole_radius and len(specimen.tips) == 1
        return np.maximum(section, self.ligament_ratio(a + self.widening)) if lone else section

    def ligament_ratio(self, a: Floats) -> Floats:
        return self.k_solution(a) / np.sqrt(np.pi * (self.specimen.ligament - a))

    @property
    def checked_yield(self) -> float:
        """The yield stress of the net section; infinite if that is not checked."""
        return (self.net_section_yield and self.yield_stress) or np.inf

    def net_stress(self, a: Floats) -> Floats:
        """The applied stress that yields the ligament of a through crack; infinite where that is not checked."""
        return np.full(len(a), np.inf) if self.checked_yield == np.inf else self.checked_yield / self.net_ratio(a)

    def yield_share(self, stress: float, a: float) -> float:
        """A stress over the one that yields the ligament, checked or not; zero with no yield stress."""
        return stress * float(self.net_ratio(np.array([a]))[0]) / (self.yield_stress or np.inf)

    def along(self, history: Columns, drive: Superposition) -> tuple[Floats, Floats, Floats]:
        """For each line of a life's history: K per unit stress, the residual K, and the net-section ratio.

        The first two have a row for each tip. One that has ceased to be repeats the first that is left.
        """
        return (
            self.by_tip(history, drive, lambda phase, sizes, _: phase.k(sizes)),
            self.by_tip(history, drive, lambda phase, sizes, _: phase.k_residual(sizes)),
            self.by_tip(history, drive, lambda phase, sizes, _: phase.net_ratio(sizes)[None])[0],
        )

    def k_under(self, history: Columns, drive: Superposition, stress: Floats | float) -> Floats:
        """The whole K of each tip on each line of a history, under one stress or under one for each line."""
        loads = stress + np.zeros(len(history["a_mm"]))
        return self.by_tip(
            history,
            drive,
            lambda phase, sizes, lines: phase.k_under(sizes, loads[lines]) + phase.k_residual(sizes),
        )

    def by_tip(
        self, history: Columns, drive: Superposition, value: Callable[[Phase, Floats, Flags], Floats]
    ) -> Floats:
        first = self.phase(drive)
        rows = np.zeros((max(len(first.tips), 1), len(history["a_mm"])))
        for phase, lines, sizes in first.spans(history):
            own = value(phase, sizes, lines)
            places = [phase.tips.index(tip) if tip in phase.tips else 0 for tip in first.tips] or [0]
            rows[:, lines] = own[np.minimum(places, len(own) - 1)]
        return rows


class OneCrack(Phase):
    """A crack that is part-through as this `flaw`, or through if that is None."""

    def __init__(self, part: Part, drive: Superposition, flaw: Flaw | None) -> None:
        self.part, self.drive, self.flaw = part, drive, flaw
        self.tips = flaw.tips if flaw else ()
        depths = np.arange(len(self.tips)) == len(self.tips) - 1 if flaw else np.zeros(1, bool)
        self.places = [(bool(flaw), bool(depth)) for depth in depths]
        self.limits = np.where(depths, flaw.thickness if flaw else np.inf, np.inf)
        self.ligaments = np.where(np.arange(len(depths)), np.inf, part.specimen.ligament)
        self.toughness = np.full(len(depths), (flaw and part.part_through_toughness) or part.toughness or np.inf)

    def through(self) -> "OneCrack":
        return OneCrack(self.part, self.drive, None)

    def start(self, initial: float) -> Floats:
        return np.array(self.flaw.start(initial) if self.flaw else [initial], dtype=float)

    def k(self, sizes: Floats) -> Floats:
        return self.flaw.k(sizes) if self.flaw else self.part.k_solution(sizes[0])[None]

    def k_residual(self, sizes: Floats) -> Floats:
        if not self.flaw:
            return self.drive.k_residual(sizes[0])[None]
        return self.flaw.k_residual(self.drive.stress, sizes) if self.drive.stress else np.zeros(sizes.shape)

    def cut(self, sizes: Floats) -> Floats:
        """The length of the through crack that takes as much of the section."""
        return self.flaw.equal_area(sizes) if self.flaw else sizes[0]

    def felt_lengths(self, sizes: Floats) -> Floats:
        return self.flaw.felt_lengths(sizes) if self.flaw else sizes

    def net_ratio(self, sizes: Floats) -> Floats:
        return self.part.net_ratio(self.cut(sizes))

    def net_stress(self, sizes: Floats) -> Floats:
        return self.part.net_stress(self.cut(sizes))

    def breaking_k(self, sizes: Floats) -> Floats:
        return self.flaw.breaking_k(sizes[-1]) if self.flaw else super().breaking_k(sizes)

    def effective(self, stress: Floats) -> Floats:
        return self.flaw.effective(stress) if self.flaw else stress

    def felt(self, sizes: Floats) -> tuple[Floats, Floats] | None:
        if not (response := self.part.response):
            return None
        return response.stresses, response.felt(self.felt_lengths(sizes).ravel()).reshape(-1, *sizes.shape)

    def strength(self, sizes: Floats, tension_only: bool) -> Floats:
        return self.strength_with(
            sizes, self.k_residual(sizes).clip(0.0 if tension_only else -np.inf), tension_only
        )

    def strength_with(self, sizes: Floats, k_residual: Floats, tension_only: bool = True) -> Floats:
        k, contact = self.k(sizes), self.part.contact and self.felt(sizes)
        fracture = reaching(self.toughness[:, None], k, k_residual)
        fracture = tension_felt_as(*contact, fracture) if contact else fracture
        stresses = np.array([fracture.min(axis=0), self.net_stress(sizes)])
        if not (flaw := self.flaw):
            return stresses
        # A high load may first snap the flaw through, and the part then has the through crack's strength.
        snap = reaching(self.breaking_k(sizes), k[-1], k_residual[-1])
        stresses[0], snap = np.interp([stresses[0], snap], flaw.effective(_STRESSES), _STRESSES, right=np.inf)
        length = np.minimum(flaw.length_when_through(sizes), 0.999 * self.part.specimen.ligament)
        return np.minimum(stresses, np.maximum(snap, self.through().strength(length[None], tension_only)))

    def after(self, sizes: Floats, tip: int, runs: bool) -> Turn | End:
        if runs or not (self.flaw and self.places[tip][1]):
            return "fracture" if runs else "final-length"
        length = self.flaw.length_when_through(sizes)
        # A tip that jumps lands in material that remembers nothing.
        return Turn(THROUGH, self.through(), np.array([length]), (0,) if length == sizes[0] else None)

    def columns(self, sizes: Floats) -> Columns:
        if not (flaw := self.part.flaw):
            return {"a_mm": sizes[0]}
        return {
            "a_mm": sizes[0],
            "depth_mm": np.minimum(sizes[-1] + (0 if self.flaw else np.inf), flaw.thickness),
        }

    def spans(self, history: Columns) -> Iterator[tuple[Phase, Flags, Floats]]:
        a = history["a_mm"]
        inside = part_through(history) if self.flaw else np.zeros(len(a), bool)
        if inside.any():
            yield self, inside, np.array([a, history["depth_mm"]])[: len(self.tips), inside]
        if not inside.all():
            yield self.through(), ~inside, a[None, ~inside]

    def warnings(self, sizes: Floats) -> list[str]:
        if self.flaw:
            return self.flaw.warnings(sizes)
        return self.part.k_solution.warnings(float(sizes[0, 0]), float(sizes[0, -1]))
