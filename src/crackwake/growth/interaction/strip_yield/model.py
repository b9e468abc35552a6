"""Newman's strip-yield model of crack opening."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, field_validator, model_validator

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.interaction.base import Compiled, Interaction, Setting, plane_strain_note
from crackwake.growth.interaction.strip_yield import updates
from crackwake.growth.interaction.strip_yield.bars import EDGE, MATRICES
from crackwake.growth.interaction.strip_yield.constraint import PLATE_ALPHAS, POINTS, THINNESS, plate_constraint
from crackwake.growth.interaction.strip_yield.influence import tabulate
from crackwake.growth.interaction.strip_yield.strengths import STRENGTHS, TIP_STRAIN, Strengths
from crackwake.growth.laws import ROOT_METRE, RateLaw
from crackwake.notes import assumed, caution, unsafe
from crackwake.shown_units import Text, mm, mpa
from crackwake.superposition.centre_crack import centre_crack_weight_function
from crackwake.superposition.weight import WeightFunction
from crackwake.units import Length, Stress

type Constraint = Annotated[float, Field(ge=1, le=3)]
type Rate = Annotated[Length, Field(gt=0)]

_WIDE = 100
"""A plate whose half width is so many final crack lengths acts as an infinite one."""
_STRESS_RANGE = 2.5
"""Of the plate's constraint. It stands for 1 + alpha in sizing the recommended model's bars."""
_TOO_LITTLE = 0.35
"""An alpha so far under the plate's own, even at the highest load, describes a much thinner sheet."""


class StripYield(Interaction):
    """Rigid-plastic bars fill Dugdale's zone and stay behind as the wake; their contact gives the opening stress.

    The applied K from the valley to the opening stress equals the K of the contact stresses. With no `alpha`,
    a bar's strengths follow its distance from the tip and its stretch, as the FE model's opening curves need,
    and the flow stress is that of the hardened material. With a residual stress it is `alpha = 1`.

    With an `alpha`, bars yield at that many times the flow stress in tension and at the flow stress in
    compression (Sonmez 1991, section 5.2). With `alpha_fast`, the constraint moves to that value between the
    two growth rates of `transition`.
    With `alpha = "plate"` it follows Kmax / (flow stress sqrt(thickness)), as the FE model's plate gives it.
    For cracks whose plastic zone leaves part of the ligament elastic. A tip of any other crack than the part's
    straight through one acts as that does at the same size and K.

    `advance` is the width of the bars at the tip, and so the growth between updates, over the reversed plastic
    zone. Other bars are wider by `grading` times their distance from the tip: by default 0.5, or 0.25 with a
    residual stress, whose contact lies far behind the tip.
    """

    kind: Literal["strip-yield"] = "strip-yield"
    alpha: Constraint | Literal["plate"] | None = None
    alpha_fast: Constraint | None = None
    transition: tuple[Rate, Rate] | None = None
    flow_stress: Annotated[Stress, Field(gt=0)] | None = None
    advance: Annotated[float, Field(ge=0.005, le=1)] = 0.3
    grading: Annotated[float, Field(ge=0.05, le=1)] | None = None
    closure: ClassVar[bool] = True
    strengths: ClassVar[Strengths] = STRENGTHS

    @field_validator("alpha", mode="wrap")
    @classmethod
    def _one_message(cls, value: Any, check: ValidatorFunctionWrapHandler) -> Any:
        try:
            return check(value)
        except ValidationError:
            raise ValueError(
                'give a constraint from 1 to 3, or "plate", or leave alpha out for the recommended model'
            ) from None

    @model_validator(mode="after")
    def _whole_transition(self) -> Self:
        if self.alpha == "plate" and (self.alpha_fast or self.transition):
            raise ValueError('remove alpha_fast and transition, since alpha = "plate" has its own transition')
        if self.alpha is None and (self.alpha_fast or self.transition):
            raise ValueError("give the alpha that alpha_fast starts from, or remove alpha_fast and transition")
        if (self.alpha_fast is None) != (self.transition is None):
            raise ValueError("give alpha_fast and transition together, or neither")
        if self.transition and self.transition[0] >= self.transition[1]:
            raise ValueError(
                f'give transition as two rising growths per cycle, such as ["{mm(1e-4):.1g}", "{mm(2e-3):.1g}"]'
            )
        return self

    def suited_to(self, setting: Setting) -> Self:
        """In a residual stress, the fitted strengths give several times the FE model's life."""
        return self.model_copy(update={"alpha": 1.0}) if self.alpha is None and setting.residual else self

    def compile(self, setting: Setting) -> Compiled:
        if (suited := self.suited_to(setting)) is not self:
            compiled = suited.compile(setting)
            compiled.state[updates.IN_PLANE_STRESS] = True
            return compiled
        flow, weight = self.flow(setting), _weight_function(setting)
        assert setting.part and setting.path
        initial, end, thickness = setting.path[0], weight.a[-1], setting.thickness or 0.0
        if initial >= 0.98 * end:
            raise InputError(f"strip yield needs a crack.initial under {mm(0.98 * end):.4g} in this part")
        alphas, by_k_max = self.constraints(), self.follows_thickness
        least, strengths = min(alphas), np.zeros(len(self.strengths))
        if self.alpha is None:
            thickness = setting.need("thickness")
            least, strengths = 1.0, np.array(self.strengths)
            alphas = _STRESS_RANGE * alphas - 1
        # Twice Dugdale's zone under the largest load, over the square of K per unit stress.
        largest = max(setting.maxima.max() / least, -setting.minima.min())
        reach = math.inf if setting.residual else math.pi / 4 * (largest / flow) ** 2
        grading = self.grading or (0.25 if setting.residual else 0.5)
        ends = self.plate_k_max(setting)[[0, -1]] if by_k_max else self.transition_ranges(setting.law)
        constants = [flow, self.advance, grading, reach, weight.mouth, by_k_max, *ends, thickness]
        constants += [*alphas, *strengths]
        table = tabulate(weight, setting.part.k_solution, setting.residual, setting.path)

        # Bars that are at worst half their allowed width, on both sides of the tip.
        spread = end / initial / updates.SMALLEST_BAR
        capacity = 32 + 2 * math.ceil(math.log(spread) / math.log1p(grading / 2))
        state = np.zeros(updates.BARS + (MATRICES + 2 * capacity) * capacity)
        # The faces of a cut notch never touch, so they need no bars.
        cut = setting.part.notch_width or weight.mouth
        edges = [initial, end] if cut else [0.0, initial, end]
        state[[updates.CAPACITY, updates.COUNT, updates.TIP]] = capacity, len(edges) - 1, len(edges) - 2
        state[updates.BARS :].reshape(-1, capacity)[EDGE, : len(edges)] = edges
        if setting.part.flaw or setting.through_at is not None:
            # The model has no length but the thickness, so a path that outruns the ligament is scaled down.
            state[updates.SCALE] = 1.0 if setting.part.flaw else min(0.97 * end / setting.path[1], 1.0)
            state[updates.DEPTH_SCALE] = 0.5 * end / max(thickness, 0.5 * end)
            state[updates.THROUGH_AT] = setting.through_at or 0.0
        if residual := setting.residual:
            stress = residual(np.clip(residual.x, edges[0], end))
            if stress.min() < -flow or stress.max() > flow * least:
                state[updates.RELAXED] = stress.max() if stress.max() > flow * least else stress.min()
        if setting.thickness and not by_k_max and np.ptp(setting.maxima):
            k_max = setting.maxima.max() * setting.part.k_solution(np.array([initial]))[0]
            found = plate_constraint(k_max / flow / setting.thickness**0.5)
            state[updates.THICK] = found if found > max(alphas) + _TOO_LITTLE else 0.0
        if self.alpha is None and np.ptp(setting.maxima):
            state[updates.NO_CURVE] = not (self.flow_stress or self._hardened(setting))
        return Compiled(updates.step, np.append(constants, table), state)

    def place(self, state: Floats, part_through: bool, depth: bool) -> None:
        state[updates.THROUGH_AT] = math.inf if part_through else 0.0
        if depth:
            state[updates.SCALE] = state[updates.DEPTH_SCALE]

    def warnings(self, state: Floats) -> list[str]:
        stress = mpa(state[updates.RELAXED])
        relaxed = Text(
            "It reaches {stress:.4g}, past the flow stress, so the bars yield and relax it. If the material has "
            "hardened, raise flow_stress.",
            stress=stress,
        )
        notes = {
            updates.LARGE_ZONE: unsafe(
                "strip-yield-zone",
                "The plastic zone is longer than the crack at {a:.4g}. The opening stress allows for that, but "
                "the rate law takes an elastic K, so the growth there may be faster.",
                a=mm(state[updates.LARGE_ZONE]),
            ),
            updates.LIGAMENT: unsafe(
                "strip-yield-ligament",
                "From a crack of {a:.4g}, yielding reaches the far part of the ligament. The strip-yield model "
                "does not hold there: do not trust the growth beyond it.",
                a=mm(state[updates.LIGAMENT]),
            ),
            updates.UNSOLVED: unsafe(
                "strip-yield-unsolved",
                "The strip-yield bars could not be resolved at a crack of {a:.4g}. Do not trust the growth "
                "beyond it, and try another advance or grading.",
                a=mm(state[updates.UNSOLVED]),
            ),
            updates.COARSE: unsafe(
                "strip-yield-coarse",
                "The strip-yield bars are too coarse for a crack that is all but shut. That is so at {a:.4g}, "
                "where a tiny error in the opening stress is a large one in the life. Set grading = {fine:g}.",
                a=mm(state[updates.COARSE]),
                fine=updates.FINE_GRADING,
            ),
            updates.HELD: unsafe(
                "strip-yield-held-shut",
                "With a constraint, strip yield gives too long a life to a crack that residual stress holds "
                "mostly shut. That is so at {a:.4g}. The constraint hardly moves the opening there, but rate "
                "data reduced with it give slower growth: at cold-expanded holes, up to 3.7 times the life of FE "
                "closure. Run alpha = 1 too, and plan on the shorter life.",
                a=mm(state[updates.HELD]),
            ),
            updates.THICK: unsafe(
                "strip-yield-thick",
                "Strip yield's alpha is too low for this thickness, so high loads may retard the crack too much. "
                "Even the highest load has a constraint of {found:.2g} at the initial crack. Run it with no "
                "alpha too (with a residual stress, alpha = 2), and plan on the shorter life.",
                found=float(state[updates.THICK]),
            ),
            updates.IN_PLANE_STRESS: assumed(
                "strip-yield-plane-stress",
                "With a residual stress and no alpha, strip yield runs in plane stress. That is alpha = 1, which "
                "meets the FE model at holes, and may give a life on the short side.",
            ),
            updates.PART_THROUGH: assumed(
                "strip-yield-part-through",
                "Strip yield takes each tip of a part-through crack as a through crack of the same size and K. "
                "Until break-through, it feels any residual stress by its K alone.",
            ),
            updates.CONSTRAINED: plane_strain_note(),
            updates.NO_CURVE: caution(
                "strip-yield-no-curve",
                "Strip yield has no stress-strain curve, so it flows at the yield stress. A metal that hardens "
                "much is retarded less than this. Give material.youngs_modulus and ultimate_stress, or a curve.",
            ),
            updates.RELAXED: unsafe("strip-yield-tension", "Residual tension is lost. {text}", text=relaxed)
            if stress.value > 0
            else caution("strip-yield-compression", "Residual compression is lost. {text}", text=relaxed),
        }
        return [note for place, note in notes.items() if state[place]]

    def flow(self, setting: Setting) -> float:
        return self.flow_stress or self._hardened(setting) or setting.need("yield_stress")

    def _hardened(self, setting: Setting) -> float | None:
        curve = setting.part.hardened_stress if setting.part and self.alpha is None else None
        return curve(TIP_STRAIN) if curve else None

    @property
    def follows_thickness(self) -> bool:
        return self.alpha in (None, "plate")

    def constraints(self) -> Floats:
        """The mean values of alpha from a small K to a large one, evenly in the log of K."""
        if self.alpha is None or self.alpha == "plate":
            return PLATE_ALPHAS
        return np.linspace(self.alpha, self.alpha_fast or self.alpha, POINTS)

    def plate_k_max(self, setting: Setting) -> Floats:
        """The Kmax at which the part has each of the plate's constraints."""
        return THINNESS * self.flow(setting) * setting.need("thickness") ** 0.5

    def transition_ranges(self, law: RateLaw, ratio: float = 0.0) -> tuple[float, float]:
        """The ranges of K at which the law gives the two rates."""
        if not self.transition:
            return 1.0, 2.0
        k = np.geomspace(0.1, 1000, 2000) * ROOT_METRE
        rates = np.log(np.clip(np.maximum.accumulate(law.rate(k, np.full(len(k), ratio))), 1e-300, 1e300))
        slow, fast = np.exp(np.interp(np.log(self.transition), rates, np.log(k)))
        return slow, max(fast, 1.0001 * slow)


def _weight_function(setting: Setting) -> WeightFunction:
    part = setting.part
    if part and setting.path and setting.centre_crack and part.k_solution.name != "fe":
        return centre_crack_weight_function(min(setting.half_width, _WIDE * setting.path[1]))
    if not part or not part.weight:
        raise InputError("strip yield needs the weight function of a through crack in a part of known width")
    return part.weight()
