"""Two unequal cracks at a hole, and the damage that goes on once one of them has cut its ligament.

Each crack has the K that it would have alone, times the factor by which the other raises a through crack's K in
the elastic model. In that factor a corner crack counts as the through crack of its area, as in Shah's rule.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.growth.driving import Superposition
from crackwake.growth.k_solutions.response import SIGNS, reversal
from crackwake.growth.part import OneCrack, Part
from crackwake.growth.phases import RATE, Columns, End, Phase, Turn, reaching
from crackwake.superposition.pair import PairWeight
from crackwake.superposition.relaxation import ligament
from crackwake.superposition.stress import CrackPlaneStress

SIDES = ("first", "second")
TIPS = (("first", "depth"), ("second", "second_depth"))
"""By side: the tip on the surface, and a corner crack's on the bore."""
_LONGEST = 0.9
"""Of a ligament. One with so long a crack counts as cut."""
_SHORTEST, _LEAP = 1e-9, 1.01


@dataclass(frozen=True, eq=False)
class SecondCrack:
    """`part` is the plate with this crack alone. `severed(side)` is that with one side's ligament cut, and the
    other's crack; without it, the life ends with the first ligament.
    """

    initial: float
    part: Part
    pair: PairWeight
    severed: Callable[[int], Part] | None = None

    def __call__(self, first: Part, drive: Superposition) -> "TwoCracks":
        cracks = Cracks(first, self, drive)
        return TwoCracks(cracks, (bool(first.flaw), bool(self.part.flaw)))


class Cracks:
    """What the phases of one life share. The hole's other side has the mirror image of the residual stress."""

    def __init__(self, first: Part, second: SecondCrack, drive: Superposition) -> None:
        self.second, self.drive = second, drive
        self.parts = first, self._like(first, second.part)
        self._left: dict[int, tuple[Part, Superposition]] = {}

    @staticmethod
    def _like(first: Part, other: Part) -> Part:
        return replace(other, toughness=first.toughness, part_through_toughness=first.part_through_toughness)

    @cached_property
    def k_residual(self) -> Callable[[Floats, Floats], Floats] | None:
        stress = self.drive.stress
        return self.second.pair.of_stress(stress, stress) if stress else None

    def left_by(self, cut: int) -> tuple[Part, Superposition]:
        """The cut frees the residual stress that its ligament held. Of what is left, only tension counts."""
        if cut not in self._left:
            assert self.second.severed
            part, drive = self._like(self.parts[0], self.second.severed(cut)), self.drive
            if (stress := drive.stress) and part.weight:
                weight = part.weight()
                line = ligament(weight, part.specimen.hole_radius / 4, float(weight.a[-1]))
                freed = line.stress_of(weight.k_of_cut(stress, line.x[1:]))
                x = np.union1d(line.x, stress.x.clip(0, line.x[-1]))
                stress = CrackPlaneStress(x, (stress(x) + np.interp(x, line.x, freed)).clip(0))
                k = np.append(0.0, weight.k_of_stress(stress, line.x[1:]))
                k_residual = lambda a: np.sqrt(np.interp(a, line.x, k**2))  # noqa: E731
                drive = replace(drive, k_residual=k_residual, stress=stress)
            self._left[cut] = part, drive
        return self._left[cut]

    def columns(self, sizes: dict[str, Floats], length: Floats) -> Columns:
        """From the sizes of the tips that grow. The others stand at the back face or at the plate's edge."""
        columns = {"a_mm": length}
        for part, (along, down) in zip(self.parts, TIPS, strict=True):
            ends = {along: part.specimen.ligament} | ({down: part.flaw.thickness} if part.flaw else {})
            for tip, end in ends.items():
                columns[f"{tip}_mm"] = np.minimum(sizes.get(tip, np.full(len(length), end)), end)
        return columns


class TwoCracks(Phase):
    """`corners` says of each crack whether it is still a corner crack."""

    def __init__(self, cracks: Cracks, corners: tuple[bool, ...]) -> None:
        self.cracks, self.corners, self.continuing = cracks, corners, bool(cracks.second.severed)
        self.sides = [
            OneCrack(part, cracks.drive, part.flaw if corner else None)
            for part, corner in zip(cracks.parts, corners, strict=True)
        ]
        self.rows = slice(0, 1 + corners[0]), slice(1 + corners[0], None)
        self.tips = (*TIPS[0][: 1 + corners[0]], *TIPS[1][: 1 + corners[1]])
        self.places = [place for side in self.sides for place in side.places]
        self.limits, self.ligaments, self.toughness = (
            np.concatenate([getattr(side, key) for side in self.sides])
            for key in ("limits", "ligaments", "toughness")
        )
        self.limits = np.minimum(self.limits, _LONGEST * self.ligaments)
        if not self.continuing:
            self.limits[0] = np.inf  # the final length ends the first crack
        self._pair, self._loads = cracks.second.pair, cracks.parts[0].loads

    def _own(self, sizes: Floats) -> Iterator[tuple[OneCrack, Floats]]:
        return zip(self.sides, (sizes[rows] for rows in self.rows), strict=True)

    def _cuts(self, sizes: Floats) -> Floats:
        return np.array([side.cut(own) for side, own in self._own(sizes)]).clip(_SHORTEST)

    def _by_tip(self, by_side: Floats) -> Floats:
        return np.repeat(by_side, [1 + corner for corner in self.corners], axis=0)

    def _raised(self, cuts: Floats) -> Floats:
        """The factor by which each crack's K is raised by the other."""
        (first, second), none = cuts, np.zeros(cuts.shape[1])
        k = self._pair.k(np.hstack([first, first, none]), np.hstack([second, none, second]), self._loads.transfer)
        both, first_alone, second_alone = np.split(k, 3, axis=1)
        return both / np.array([first_alone[0], second_alone[1]])

    def start(self, initial: float) -> Floats:
        return np.append(self.sides[0].start(initial), self.sides[1].start(self.cracks.second.initial))

    def k(self, sizes: Floats) -> Floats:
        alone = np.vstack([side.k(own) for side, own in self._own(sizes)])
        return alone * self._by_tip(self._raised(self._cuts(sizes)))

    def k_residual(self, sizes: Floats) -> Floats:
        if not (of_pair := self.cracks.k_residual):
            return np.zeros(sizes.shape)
        both = of_pair(*self._cuts(sizes))
        return np.vstack(
            [
                side.k_residual(own) if side.flaw else k
                for (side, own), k in zip(self._own(sizes), both, strict=True)
            ]
        )

    def felt(self, sizes: Floats) -> tuple[Floats, Floats] | None:
        if not self.cracks.parts[0].reversed_pin:
            return None
        cuts, transfer, shares = self._cuts(sizes), self._loads.transfer, []
        for index, (side, own) in enumerate(self._own(sizes)):
            for length in side.felt_lengths(own):
                both = (cuts[0], length) if index else (length, cuts[1])
                shares.append(
                    self._pair.reversed_k(*both, transfer)[index] / self._pair.k(*both, transfer)[index]
                )
        return SIGNS, reversal(np.array(shares))

    def _ligament_ratios(self, cuts: Floats) -> Floats:
        """For each side, the yield stress per unit stress at which Irwin's plastic zone reaches the edge."""
        alone = [side.part.ligament_ratio(cut) for side, cut in zip(self.sides, cuts, strict=True)]
        return alone * self._raised(cuts)

    def _ligament_stresses(self, sizes: Floats) -> Floats:
        return self.cracks.parts[0].checked_yield / self._ligament_ratios(self._cuts(sizes))

    def net_ratio(self, sizes: Floats) -> Floats:
        cuts = self._cuts(sizes)
        section = self._loads.net_ratio(self.cracks.parts[0].specimen, *cuts)
        return section if self.continuing else np.maximum(section, self._ligament_ratios(cuts).max(axis=0))

    def net_stress(self, sizes: Floats) -> Floats:
        return self.cracks.parts[0].checked_yield / self.net_ratio(sizes)

    def running_k(self, sizes: Floats) -> Floats:
        if not self.continuing or self.cracks.parts[0].checked_yield == np.inf:
            return super().running_k(sizes)
        yielding = self.k(sizes) * self._by_tip(self._ligament_stresses(sizes)) + self.k_residual(sizes)
        return np.minimum(super().running_k(sizes), yielding)

    def strength(self, sizes: Floats, tension_only: bool) -> Floats:
        residual = self.k_residual(sizes).clip(0.0 if tension_only else -np.inf)
        fracture = reaching(self.toughness[:, None], self.k(sizes), residual)
        if not self.continuing:
            return np.array([fracture.min(axis=0), self.net_stress(sizes)])
        # A load that fails one ligament fails the part only if what is left cannot carry it.
        cutting = np.minimum([fracture[rows].min(axis=0) for rows in self.rows], self._ligament_stresses(sizes))
        stresses = np.array([np.full(sizes.shape[1], np.inf), self.net_stress(sizes)])
        for turn, cut in enumerate(np.argsort(cutting.min(axis=1)).tolist()):
            if not turn or (cutting[cut] < stresses.min(axis=0)).any():  # or its elastic model is not needed
                left = Severed(self.cracks, cut, self.corners[1 - cut])
                after = left.strength(sizes[self.rows[1 - cut]], tension_only)
                stresses = np.minimum(stresses, np.maximum(cutting[cut], after))
        return stresses

    def after(self, sizes: Floats, tip: int, runs: bool) -> Turn | End:
        side = int(tip >= self.rows[1].start)
        if self.places[tip][1] and not runs:
            keep = tuple(row for row in range(len(sizes)) if row != tip)
            corners = tuple(corner and index != side for index, corner in enumerate(self.corners))
            what = f"the {SIDES[side]} crack breaks through"
            return Turn(what, TwoCracks(self.cracks, corners), sizes[list(keep)], keep)
        if not self.continuing:
            return "fracture" if runs else "final-length"
        how = "is cut" if not runs else "breaks"
        if runs and self.running_k(sizes[:, None])[tip, 0] < self.toughness[tip]:
            how = "yields"
        left = Severed(self.cracks, side, self.corners[1 - side])
        return Turn(f"the {SIDES[side]} crack's ligament {how}", left, sizes[self.rows[1 - side]].copy())

    def columns(self, sizes: Floats) -> Columns:
        return self.cracks.columns(dict(zip(self.tips, sizes, strict=True)), sizes[0])

    def spans(self, history: Columns) -> Iterator[tuple[Phase, Flags, Floats]]:
        growing = np.array([~np.isnan(history[tip + RATE]) for tip in self.tips])
        # The count of each side's tips that grow: two for a corner crack, and none once its ligament is cut.
        counts = np.array([growing[rows].sum(axis=0) for rows in self.rows])
        for first, second in product((2, 1, 0), repeat=2):
            if not (lines := (counts[0] == first) & (counts[1] == second)).any():
                continue
            phase: Phase = TwoCracks(self.cracks, (first == 2, second == 2))
            if not (first and second):
                phase = Severed(self.cracks, int(not second), first + second == 2)
            yield phase, lines, np.array([history[f"{tip}_mm"][lines] for tip in phase.tips])

    def warnings(self, sizes: Floats) -> list[str]:
        return [note for side, own in self._own(sizes) for note in side.warnings(own)]


class Severed(OneCrack):
    """The crack that is left when the ligament on side `cut` has failed. Its length includes that side."""

    def __init__(self, cracks: Cracks, cut: int, corner: bool) -> None:
        part, drive = cracks.left_by(cut)
        super().__init__(part, drive, part.flaw if corner else None)
        self.cracks, self.side = cracks, 1 - cut
        self.tips = TIPS[self.side][: 1 + corner]
        self.offset = part.specimen.width - part.specimen.ligament
        self.limits[0] = _LONGEST * part.specimen.ligament

    def through(self) -> "Severed":
        return Severed(self.cracks, 1 - self.side, False)

    def after(self, sizes: Floats, tip: int, runs: bool) -> Turn | End:
        # A last cycle that leaps so far is a fracture, though its K began just under the toughness.
        turn = super().after(sizes, tip, runs or (not tip and sizes[0] > _LEAP * self.limits[0]))
        return (
            turn._replace(what=f"the {SIDES[self.side]} crack breaks through") if isinstance(turn, Turn) else turn
        )

    def columns(self, sizes: Floats) -> Columns:
        return self.cracks.columns(
            dict(zip(self.tips, sizes, strict=True)), self.offset + np.minimum(sizes[0], self.ligaments[0])
        )
