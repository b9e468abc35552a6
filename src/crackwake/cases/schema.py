"""A whole case, the checks across its tables, and the FE problem that it asks for."""

from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import Any, Literal, Self
from unicodedata import normalize

from pydantic import model_validator

from crackwake.cases.default_model import default_model, unnamed_keys
from crackwake.cases.extent import NEAR_COLLAPSE, longest_crack, near_failure
from crackwake.cases.fastener import fastener_assumptions, hole_loads
from crackwake.cases.fit import fit_notes, pin_of, residual_steps
from crackwake.cases.methods import check_taken
from crackwake.cases.origin import Origin
from crackwake.cases.second_crack import check_second, second_notes
from crackwake.cases.sections.fastener import Fastener
from crackwake.cases.sections.fe import Fe
from crackwake.cases.sections.from_alloy import PartMaterial, Predictions
from crackwake.cases.sections.front import FrontSettings, check_front
from crackwake.cases.sections.geometry import Crack, Geometry
from crackwake.cases.sections.inspection import Detection, Service
from crackwake.cases.sections.loading import ConstantLoading, Loading
from crackwake.cases.sections.material import Material
from crackwake.cases.sections.measured import Curves, MeasuredGrowth
from crackwake.cases.sections.output import Output
from crackwake.cases.sections.prediction import Prediction
from crackwake.cases.sections.residual import ColdExpansion, Interference, ResidualStep, StressTable, check_depth
from crackwake.cases.sections.values import Strength
from crackwake.fe.limits import LONGEST_CRACK, check_problem
from crackwake.fe.pin.fit import Fit
from crackwake.fe.problem import Problem, Settings
from crackwake.fe.spectrum.loads import RepeatedLoads
from crackwake.growth.integrator import Life, Spectrum, choose_integration
from crackwake.growth.interaction.base import NoInteraction
from crackwake.growth.k_solutions.hole_loads import HoleLoads
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, assumed, caution
from crackwake.shown_units import mm
from crackwake.units import Parameters

_USUAL_COMPLIANCE_OFFSET = 0.02
_CANNOT_FAIL = " With no toughness and no check of net-section yield, the part cannot fail."
_FINE_RADII = 2.0
"""With no crack.final, a residual stress alone is meshed finely for so many radii, over which it is steep."""


class Case(Parameters):
    """A checked case, which cannot be changed. Its attributes are the tables of its file, in mm, MPa and N.

    Make one with `load_case`, and vary it with `change_case`. Those two refuse a quantity that has no unit.
    `Case(...)` itself is for programs that already work in mm, MPa and N: it takes a bare 25 as 25 MPa for a
    stress and as 25 mm for a length, even where `output` asks for inches. It takes "25 ksi" too.
    """

    format: Literal[1]
    name: str
    description: str = ""
    geometry: Geometry
    crack: Crack
    material: PartMaterial = Material()
    fastener: Fastener | None = None
    residual: tuple[ResidualStep, ...] = ()
    loading: Loading
    fe: Fe = Fe()
    front: FrontSettings | None = None
    predict: Predictions
    measured: tuple[MeasuredGrowth, ...] = ()
    limit_stress: Strength | None = None
    inspection: Detection | None = None
    service: Service | None = None
    output: Output | None = None

    @cached_property
    def origin(self) -> Origin:
        """The file and the tables that this was read from, which its reader fills in. They are not its value."""
        return Origin()

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        """Enough to tell cases apart; `model_dump()` has the rest."""
        yield from {"name": self.name, "geometry": self.geometry.kind, "loading": self.loading.kind}.items()
        yield "initial_mm", float(f"{self.crack.initial:.6g}")
        yield "predict", [item.name for item in self.predict]

    @model_validator(mode="after")
    def _check(self) -> Self:
        vars(self)["residual"] = residual_steps(self)
        self.origin.unnamed = unnamed_keys(self.fe, self.material)
        vars(self).update(default_model(self, self.origin.unnamed))
        self._check_crack()
        check_second(self.geometry, self.crack)
        check_taken(self)
        if self.geometry.free_front:
            check_front(self.geometry, self.crack)
        elif self.front:
            raise ValueError('front: this table is for geometry.k_solution = "fe-3d"; add that, or remove it')
        hole_loads(self.geometry, self.loading)
        self.geometry.flaw(self.crack, self.material.strength())
        if self.fe.state == "plate" and not self.geometry.thickness:
            raise ValueError('geometry: add thickness, which fe.state = "plate" needs')
        self._check_residual()
        self._check_predictions()
        loads = self.program()
        if self.service:
            self.service.check(loads)
        self.material.strength()
        self.measured_curves()
        if problem := self.problem():
            check_problem(problem)
        return self

    def program(self, prediction: Prediction | None = None) -> LoadProgram | Spectrum:
        """The loads as they are applied, or counted as suits a prediction's interaction model."""
        model = (prediction.interaction or NoInteraction()) if prediction else None
        if prediction and prediction.method == "fe-closure":
            model = None  # it follows every peak and valley in order
        return self.loading.program(self.geometry.section, model)

    @property
    def final_crack(self) -> float:
        """The length in mm that ends a life if nothing has broken: crack.final, or the longest that K covers."""
        if self.crack.final:
            return self.crack.final
        return longest_crack(self.geometry, self.crack.initial, self.program(), self._toughness())

    @property
    def hole_loads(self) -> HoleLoads:
        """The pin's share of the force, and the bending stress over the gross stress."""
        return hole_loads(self.geometry, self.loading)

    @property
    def extreme_loads(self) -> tuple[float, float]:
        """The highest and the lowest stress, wherever in the life they come."""
        if not isinstance(loads := self.program(), LoadProgram):
            return float(loads.maxima.max()), float(loads.minima.min())
        cycles = loads.levels + loads.excursions
        return max(each.maximum for each in cycles), min(each.minimum for each in cycles)

    @property
    def assumptions(self) -> list[Note]:
        """What is taken for granted of an off-centre hole, a pin load, bending and the end of an FE path."""
        notes = fastener_assumptions(self.geometry, self.hole_loads, contact=bool(pin_of(self)))
        notes += fit_notes(self, max(map(abs, self.extreme_loads)))
        notes += second_notes(self.geometry, self.crack, bool(self.hole_loads.transfer), bool(self.residual))
        if not self.crack.final and (problem := self.problem()) and problem.loading:
            notes.append(
                assumed(
                    "fe-path",
                    "No crack.final is given, so the FE model grows the crack to {a:.4g}. That is an estimate of "
                    "fracture, {share:g} of the whole section's yield load or its longest crack, whichever is "
                    "first. Its last opening stress holds for any life beyond.",
                    a=mm(problem.final_crack),
                    share=NEAR_COLLAPSE,
                )
            )
        return notes

    def end_warnings(self, life: Life) -> list[Note]:
        """What ended a life that was to run until failure, if the part did not fail."""
        if life.end != "final-length" or life.final_crack_mm >= (self.crack.final or inf) * (1 - 1e-9):
            return []
        yields = self.material.strength() and self.geometry.net_section_yield is not False
        cause = "" if yields or self._toughness() < inf else _CANNOT_FAIL
        whose = "a" if self.crack.second else "the"
        where = f"{LONGEST_CRACK:g} of {whose} ligament, the longest crack that the K solutions cover"
        return [
            caution(
                "not-failed",
                "The part has not failed where this life ends, at {a:.4g}. That is {where}.{cause}",
                a=mm(life.final_crack_mm),
                where="as far as an endless plate is followed" if self.geometry.endless else where,
                cause=cause,
            )
        ]

    def _toughness(self) -> float:
        """The highest K at which any prediction breaks the part, in MPa sqrt(mm)."""
        own = (item.law.at_thickness(self.geometry.thickness).toughness for item in self.predict)
        return min(self.material.toughness or inf, max(own, default=inf))

    def _fe_path_end(self, growing: bool) -> float:
        if self.crack.final:
            return self.crack.final
        initial, specimen = self.crack.initial, self.geometry.specimen
        # The mesh needs five elements ahead of the last tip; with no room for that, `check_problem` says so.
        room = specimen.ligament - 5.01 * (self.fe.element_size or 0.0)
        longest = min(self.final_crack, room) if room > initial else self.final_crack
        if not growing and specimen.hole_radius and not any(step.kind == "table" for step in self.residual):
            return min(longest, initial + _FINE_RADII * specimen.hole_radius)
        strength = self.material.strength() or inf
        return near_failure(self.geometry, (initial, longest), self.program(), self._toughness(), strength)

    def measured_curves(self) -> Curves:
        return {label: curve for table in self.measured for label, curve in table.curves.items()}

    def opening_measure(self, prediction: Prediction) -> str:
        return prediction.opening or self.fe.opening

    @property
    def only_measured_stress(self) -> bool:
        return len(self.residual) == 1 and isinstance(self.residual[0], StressTable)

    def problem(self) -> Problem | None:
        """The elastic-plastic run that the predictions need, if any.

        Under a spectrum it still lacks the rates, which `analysis.fe_spectrum.whole_problem` adds.
        """
        measures = {self.opening_measure(item) for item in self.predict if item.method == "fe-closure"}
        slotted = any(item.residual_stress == "slotted" for item in self.predict)
        if not measures and (not self.residual or (self.only_measured_stress and not slotted)):
            return None
        settings = self.fe.model_dump(exclude={"opening", "estimate_error"})
        if "compliance-offset" in measures:
            settings["compliance_offset"] = self.fe.compliance_offset or _USUAL_COMPLIANCE_OFFSET
        loading = self.program() if measures else None
        if isinstance(loading, Spectrum):
            loading = RepeatedLoads.of(loading.maxima, loading.minima, loading.counts, self.crack.initial)
        elif loading and (self.fastener or self.loading.bearing_ratio):
            loading = RepeatedLoads.equal(loading.levels[0])
        return Problem(
            self.geometry.specimen,
            self.material.plasticity(),
            self.crack.initial,
            self._fe_path_end(bool(loading)),
            self.crack.notch_width,
            tuple(map(self._step, self.residual)),
            loading,
            Settings(**settings),
            self.geometry.thickness if self.fe.state == "plate" else None,
        )

    def _step(self, step: ResidualStep) -> Any:
        if not isinstance(step, Interference):
            return step.step(self.geometry.thickness)
        found = pin_of(self)
        assert found
        pin, modulus, _ = found
        return Fit(pin.interference, (1 - pin.poisson) / (pin.stiffness_ratio * modulus))

    def _check_crack(self) -> None:
        ligament = self.geometry.specimen.ligament
        for key in ("initial", "final"):
            if (length := getattr(self.crack, key) or 0.0) >= ligament:
                mend = "raise geometry.edge_distance" if self.geometry.edge_distance else "widen the specimen"
                raise ValueError(
                    f"crack.{key}: {mm(length)} does not fit in the ligament of {mm(ligament)}; "
                    f"shorten it, or {mend}"
                )
        if (final := self.final_crack) <= self.crack.initial:
            if self.crack.final:
                raise ValueError(f"crack.final: give a length over crack.initial, {mm(self.crack.initial)}")
            raise ValueError(
                f"crack.initial: K is known to {LONGEST_CRACK:g} of the ligament; give under {mm(final):.4g}"
            )
        for event in self.loading.events if isinstance(self.loading, ConstantLoading) else ():
            if not self.crack.initial <= event.at < final:
                raise ValueError(f"loading.events: move at = {mm(event.at)} between crack.initial and final")

    def _check_residual(self) -> None:
        radius = self.geometry.hole_radius or 0.0
        starts = {step.start_radius for step in self.residual if isinstance(step, ColdExpansion)}
        if starts and not radius:
            raise ValueError("residual: cold expansion needs a geometry with a hole")
        if len(starts) > 1 or any(start > radius for start in starts):
            raise ValueError(f"residual: give one start_radius, at most the final hole_radius of {mm(radius)}")
        check_depth(self.residual, self.geometry.thickness, self.crack.face)

    def _check_predictions(self) -> None:
        # Windows and macOS take two file names as one if they differ only in case, or in how an accent is coded.
        names = [normalize("NFD", item.name).lower() for item in self.predict]
        if not names or len(set(names)) < len(names):
            raise ValueError("predict: give one or more [[predict]] tables, each with its own name")
        for item in self.predict:
            try:
                choose_integration(self.program(item), item.interaction or NoInteraction(), item.integration)
            except ValueError as error:
                raise ValueError(f'predict "{item.name}": {error}') from None
            if item.rule == "stress-ratio" and not item.law.uses_ratio:
                raise ValueError(
                    f'predict "{item.name}": rule "stress-ratio" needs a law that depends on R, or the residual '
                    'stress would have no effect; use kind = "forman", or remove rule'
                )
