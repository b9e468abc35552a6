"""The lives of a case, and all that led to them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from crackwake.analysis.contact import Contact, contact_of
from crackwake.analysis.parts import part_of, through_solution
from crackwake.analysis.relaxation import Relaxation, relax
from crackwake.arrays import Floats
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.cases.sections.residual import ColdExpansion, StressTable, step_with_depth
from crackwake.fe.elastic import weight_function
from crackwake.fe.pin.stored import whole_weight_function
from crackwake.fe.result import FeResult
from crackwake.growth.driving import Superposition
from crackwake.growth.front.record import Fronts
from crackwake.growth.integrator import Life, Part
from crackwake.growth.k_solutions.through import KSolution
from crackwake.notes import Note, as_note, merged
from crackwake.parts.lug import Lug
from crackwake.superposition.centre_crack import centre_crack_weight_function
from crackwake.superposition.stress import CrackPlaneStress, StressMap
from crackwake.superposition.weight import WeightFunction

_K_POINTS = 400


@dataclass(eq=False)
class Result:
    """The lives of a case, and all that led to them.

    Attributes
    ----------
    case : Case
        The case as it was run.
    fe : FeResult or None
        The FE run, if the case needed one.
    predictions : dict of Life
        By prediction name. One that could not be finished is left out.
    warnings, assumptions : list of str
        What limits these lives, and what was assumed for them. Each is a `Note`, whose text is in mm and MPa.
    failure : str or None
        Why some life could not be finished.
    unfinished : dict of Fronts
        By prediction name, the steps of each free front that could not be finished.
    """

    case: Case
    fe: FeResult | None = None
    predictions: dict[str, Life] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    failure: str | None = None
    unfinished: dict[str, Fronts] = field(default_factory=dict)
    _k_residual: dict[tuple[bool, Relaxation | None], Floats] = field(
        default_factory=dict, init=False, repr=False
    )
    _relaxations: dict[float, Relaxation | None] = field(default_factory=dict, init=False, repr=False)

    def __repr__(self) -> str:
        return f"<Result of {self.case.name!r}: {self.predictions}, {len(self.warnings)} warning(s)>"

    @property
    def notes(self) -> list[Note]:
        """Each warning and assumption once, with the predictions that it touches, and the unsafe ones first."""
        return merged([*self.warnings, *(as_note(text, "assumption") for text in self.assumptions)])

    def __getstate__(self) -> dict[str, Any]:
        """The cached properties hold functions, which do not pickle, and are made again on demand."""
        return {
            key: value
            for key, value in vars(self).items()
            if not isinstance(getattr(type(self), key, None), cached_property)
        }

    @cached_property
    def contact(self) -> Contact | None:
        """That of a pin in the hole."""
        return contact_of(self.case, self.fe)

    @cached_property
    def k_solution(self) -> KSolution:
        """The through crack's whole K per unit gross stress: with any multipliers, pin load and bending."""
        return through_solution(self.case, self.weight, self.contact)

    @cached_property
    def part(self) -> Part:
        return part_of(self.case, self.weight, self.k_solution, self.contact)

    def weight(self) -> WeightFunction:
        geometry, specimen = self.case.geometry, self.case.geometry.specimen
        closed_form = geometry.solution != "fe" and not (geometry.half_height or self.fe)
        if specimen.centre_crack and closed_form:
            return centre_crack_weight_function(specimen.ligament)
        return (
            whole_weight_function(specimen) if isinstance(specimen, Lug) else weight_function(specimen.in_tension)
        )

    @cached_property
    def crack_lengths(self) -> Floats:
        """Where K is tabled; closest at the notch, where the K of a slotted stress rises as a root."""
        initial, final, spread = self.case.crack.initial, self.case.final_crack, np.linspace(0, 1, _K_POINTS) ** 2
        if self.case.crack.final:
            return initial + (final - initial) * spread
        # The path to failure may be a thousand times the crack, which spends its life near the start.
        return np.minimum(initial * (final / initial) ** spread, final)

    @property
    def step_with_depth(self) -> ColdExpansion | StressTable | None:
        """The residual step whose stress varies through the thickness, if there is one."""
        return step_with_depth(self.case.residual, self.case.geometry.thickness)

    def residual_stress(self, slotted: bool = False) -> CrackPlaneStress | None:
        """The profile that a straight through crack takes, before any service load."""
        step, thickness = self.step_with_depth, self.case.geometry.thickness
        if not slotted and (whole := self._known_map()):
            if step and thickness:
                return whole.through(thickness, step.through_thickness or "mean")
            return whole.at_depth(0.0)
        # Until the notch is cut, the stages are not known to be complete.
        if not self.fe or not self.fe.slotted:
            return None
        return self.fe.slotted if slotted else self.fe.unslotted

    def residual_map(self, prediction: Prediction | None = None) -> StressMap | None:
        """The residual stress before any crack or notch, over the whole plane of the crack.

        Parameters
        ----------
        prediction : Prediction, optional
            With one, the stress is as that prediction takes it: scaled, and relaxed by the service loads.

        Returns
        -------
        StressMap or None
            Call it as `stress(x, z)` for MPa, with x on the scale of crack length and z the depth from the
            cracked face, both in mm. None if the case has no residual stress.
        """
        profile = self.residual_stress()
        whole = self._known_map() or (StressMap.uniform(profile) if profile else None)
        if not (whole and prediction):
            return whole
        whole = whole.scaled(prediction.scale)
        return relaxation.of_map(whole) if (relaxation := self.relaxation(prediction)) else whole

    def relaxation(self, prediction: Prediction) -> Relaxation | None:
        """What the service loads do to a prediction's residual stress; None if it takes that as it was formed."""
        if not (prediction.relaxes and (scale := prediction.scale)):
            return None
        if scale not in self._relaxations:
            self._relaxations[scale] = self.relaxed(scale, modelled=scale == 1 and not self._known_map())
        return self._relaxations[scale]

    def relaxed(self, scale: float, modelled: bool = False) -> Relaxation | None:
        """That of a scaled residual stress, found anew. It is the estimate, unless it may be `modelled`."""
        if not (whole := self.residual_map()):
            return None
        return relax(self.case, whole.scaled(scale), self.weight(), self.k_solution.beta, modelled, self.contact)

    def _known_map(self) -> StressMap | None:
        """That of a lone table or of a pulled mandrel, neither of which is the plane model's."""
        case, thickness = self.case, self.case.geometry.thickness
        if case.only_measured_stress and isinstance(table := case.residual[0], StressTable):
            return table.read(thickness).stress
        if not (self.fe and self.fe.pulled and thickness):
            return None
        from_entry = self.fe.pulled.stress
        return from_entry.from_other_face(thickness) if case.crack.face == "exit" else from_entry

    def k_residual(self, slotted: bool = False) -> Floats:
        """At `crack_lengths`, before any service load."""
        stress = self.residual_stress(slotted)
        return self._k_of(stress, slotted, None) if stress else np.zeros(_K_POINTS)

    def _k_of(self, stress: CrackPlaneStress, slotted: bool, relaxation: Relaxation | None) -> Floats:
        if (key := (slotted, relaxation)) not in self._k_residual:
            self._k_residual[key] = self.weight().k_of_stress(stress, self.crack_lengths)
        return self._k_residual[key]

    def superposition(self, prediction: Prediction, share: float = 1.0) -> Superposition:
        """A `share` of the residual stress and its K, as a prediction that superposes them takes them."""
        slotted, clipped = prediction.residual_stress == "slotted", prediction.clipped
        keeps_ratio = clipped and prediction.rule is None
        if (stress := self.residual_stress(slotted)) is None:
            return Superposition(np.zeros_like, clipped, None, keeps_ratio)
        scale = share * prediction.scale
        if relaxation := self.relaxation(prediction):
            stress, scale = relaxation.of_profile(stress.scaled(prediction.scale)), share
            whole, thickness = self.residual_map(prediction), self.case.geometry.thickness
            if not slotted and whole and whole.varies_with_depth and thickness:
                step = self.step_with_depth
                stress = whole.through(thickness, (step.through_thickness or "mean") if step else "worst")
        a, k_residual = self.crack_lengths, scale * self._k_of(stress, slotted, relaxation)
        scaled = stress.scaled(scale)
        return Superposition(lambda length: np.interp(length, a, k_residual), clipped, scaled, keeps_ratio)
