"""From a case and its FE result to the lives."""

from functools import partial

import numpy as np

from crackwake.analysis.arrest import SHARES, arrest_margin, sensitivity_warnings, with_other_residual
from crackwake.analysis.curve_warnings import curve_warnings
from crackwake.analysis.fronts import FrontRuns, free_front_life, front_assumptions
from crackwake.analysis.metals import metal_notes
from crackwake.analysis.residual_notes import residual_assumptions, residual_warnings
from crackwake.analysis.result import Result
from crackwake.analysis.thickness import thickness_warnings
from crackwake.analysis.tolerance import assess_lives
from crackwake.cases.inputs import reading_warnings
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import InputError
from crackwake.fe.baseline import steady_opening, stress_level
from crackwake.fe.result import FeResult, Progress
from crackwake.growth.driving import Closure, Superposition
from crackwake.growth.integrator import Life, Spectrum, grow
from crackwake.growth.k_solutions.flaws import CornerCrack
from crackwake.growth.laws import Hyperbolic
from crackwake.growth.readings import Conditions, SteadyOpening
from crackwake.loading.program import LoadProgram


def predict_lives(
    case: Case,
    fe: FeResult | None,
    *,
    sensitivity: bool = True,
    progress: Progress | None = None,
    runs: FrontRuns | None = None,
) -> Result:
    """Every prediction that the FE result, whole or not, can support.

    Without `sensitivity`, the lives at other shares of the residual stress are left out. `progress` follows any
    FE baseline that the rate data need, and any free front, whose steps `runs` may keep.
    """
    result = Result(case, fe, warnings=list(fe.warnings) if fe else [])
    result.warnings += curve_warnings(case, fe)
    result.warnings += reading_warnings(case)
    other_metal, unknown_metal = metal_notes(case)
    result.warnings += other_metal
    result.assumptions = _assumptions(result) + unknown_metal
    for prediction in case.predict:
        if life := (
            free_front_life(result, prediction, runs or FrontRuns(), sensitivity, progress)
            if case.geometry.free_front
            else _predict(result, prediction, sensitivity, progress)
        ):
            result.predictions[prediction.name] = life
            if life.reading and life.reading.given.basis == "unstated" and prediction.in_effective_range:
                result.assumptions.append(f"{prediction.name}: {life.reading.text}")
            result.warnings += [f"{prediction.name}: {warning}" for warning in life.warnings]
        else:
            result.failure = result.failure or (fe.failure if fe else None)
    result.warnings += thickness_warnings(result)
    widths = (case.geometry.span or 0.0) / case.geometry.specimen.width
    if widths and abs(widths - 4) > 0.1 and case.geometry.solution in ("astm", "polynomial"):
        result.warnings.append(
            f"The bend specimen's K holds for a span of 4 widths, and this one is {widths:.3g}."
        )
    if fe and fe.failure and not result.failure:
        result.warnings.append(f"Every life had already ended when {fe.failure}.")
    result.warnings += residual_warnings(result)
    # Unasked, it is left to `run`: a batch of thousands would pay for answers that it does not show.
    if case.inspection or case.limit_stress:
        assess_lives(result)
    return result


def _predict(result: Result, prediction: Prediction, sensitivity: bool, progress: Progress | None) -> Life | None:
    case, fe, final = result.case, result.fe, result.case.final_crack
    loading, multiplier = case.program(prediction), case.geometry.multiplier
    drive: Closure | Superposition
    if prediction.method == "fe-closure":
        if not fe or len(fe.opening.get("a_mm", [])) < 2:
            return None
        knots, measure = np.array(fe.opening["a_mm"]), case.opening_measure(prediction).replace("-", "_")
        steady, k_residual = (
            partial(_fe_steady, case, measure, progress),
            result.superposition(prediction).k_residual,
        )
        drive = Closure(knots, np.array(fe.opening[measure]), steady, k_residual)
        final = min(final, knots[-1]) if fe.failure else final
    else:
        if case.residual and result.residual_stress(prediction.residual_stress == "slotted") is None:
            return None
        drive, knots = result.superposition(prediction), result.crack_lengths if case.residual else np.zeros(0)

    def life_under(drive: Closure | Superposition) -> Life:
        try:
            return grow(
                result.part, loading, drive, prediction.law, case.crack.initial, final,
                [*knots, *multiplier.knots], interaction=prediction.interaction,
                integration=prediction.integration, max_cycles=prediction.max_cycles,
            )  # fmt: skip
        except InputError as error:
            raise InputError(f'{case.name}: predict "{prediction.name}": {error}') from None

    life = life_under(drive)
    if life.end == "final-length" and final < case.final_crack:
        return None
    if case.service:
        _, life.flights, life.hours = case.service.span(loading, life.cycles)
    if isinstance(drive, Superposition):
        life.warnings += _superposition_warnings(result, prediction, drive, loading)
    life.warnings += case.end_warnings(life)
    life.warnings += multiplier.warnings(case.crack.initial, life.final_crack_mm)
    stressed = bool(case.residual) and prediction.residual_scale != 0
    if stressed or life.end == "arrest":
        life.margin = arrest_margin(result, prediction, life)
    if stressed and sensitivity:
        others = {
            f"{share:g}": life_under(with_other_residual(result, prediction, drive, share)) for share in SHARES
        }
        life.residual_sensitivity = {
            share: None if other.end == "arrest" else other.cycles for share, other in others.items()
        }
        life.warnings += sensitivity_warnings(life)
    return life


def _fe_steady(case: Case, measure: str, progress: Progress | None, test: Conditions) -> SteadyOpening:
    problem = case.problem()
    assert problem
    level = stress_level(problem, test.stress, test.ratio)
    return SteadyOpening(*steady_opening(problem, measure, test.ratio, level, test.k_max, progress), level)


def _superposition_warnings(
    result: Result, prediction: Prediction, drive: Superposition, loading: LoadProgram | Spectrum
) -> list[str]:
    case, notes = result.case, []
    eventful = isinstance(loading, LoadProgram) and loading.eventful
    if eventful and not (prediction.interaction and prediction.interaction.remembers):
        notes.append("This method has no load interaction: overloads and changes of level do not retard it.")
    if prediction.rule == "clipped":
        notes.append(
            'rule = "clipped" reads the law at R = 0, so neither the mean stress nor residual tension can speed '
            "the crack: the life may be too long. Remove rule to keep the true ratio."
        )
    if drive.stress and isinstance(prediction.law, Hyperbolic):
        notes.append(
            "The hyperbolic law's constant comes from the applied range alone. Where the residual stress shuts "
            "the crack for part of that range, the life may be too long."
        )
    if isinstance(result.part.flaw, CornerCrack) and drive.stress and drive.stress(drive.stress.x.clip(0))[0] < 0:
        notes.append(
            "Compression at the bore holds this ellipse back, where a real front would bulge past it: "
            'the life may be far too long. Set geometry.k_solution = "fe-3d", which leaves the front free.'
        )
    if case.residual and (case.crack.final or 0.0) > (longest := result.weight().a[-1]):
        notes.append(f"The weight function is extrapolated past {longest:.4g} mm.")
    return notes


def _assumptions(result: Result) -> list[str]:
    case, fe = result.case, result.fe
    notes = list(case.material.assumptions)
    if not case.material.toughness:
        notes.append("No material.toughness is given, so fracture ends a life only through a law's own Kc.")
    notes += _geometry_assumptions(result) + residual_assumptions(result)
    notes += case.loading.assumptions + case.assumptions
    laws = (item.law.at_thickness(case.geometry.thickness) for item in case.predict)
    notes += dict.fromkeys(law.source for law in laws if law.source)
    if fe and case.fe.element_size:
        notes.append("With a fixed fe.element_size, no mesh error is estimated. `crackwake converge` finds it.")
    return notes + (fe.assumptions if fe else [])


def _geometry_assumptions(result: Result) -> list[str]:
    geometry, part, notes = result.case.geometry, result.part, []
    if not part.yield_stress:
        notes.append("No yield stress is given, so net-section yield is not checked.")
    elif not part.net_section_yield:
        notes.append("Net-section yield is not checked, as geometry.net_section_yield asks.")
    if geometry.endless:
        notes.append("No geometry.half_width is given; the plate is taken as endless.")
    elif not geometry.half_height and geometry.kind not in ("compact", "bend"):
        notes.append("No geometry.half_height is given; it is assumed to be twice the width.")
    if geometry.free_front:
        return notes + front_assumptions(result.case)
    if not part.flaw:
        return [
            *notes,
            "The notch is taken as a sharp through crack from the first cycle: no life to initiation.",
        ]
    notes.append(
        "The crack is sharp from the first cycle, stays elliptical, and becomes a straight through crack at once "
        "when it breaks through. One law serves every direction."
    )
    if result.case.residual:
        depths = (
            "is taken at each depth of the ellipse" if result.step_with_depth else "is the same at every depth"
        )
        notes.append(
            f"The residual stress {depths}. Until break-through its K is an estimate: that of "
            "the remote load, scaled by the two stresses' weighted means over the crack."
        )
    return notes
