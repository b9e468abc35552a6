"""From a case and its FE result to the lives: a method's solver grows each, and one function finishes it."""

from functools import partial

from crackwake.analysis.arrest import SHARES, arrest_margin, sensitivity_warnings
from crackwake.analysis.case_notes import case_assumptions, superposition_warnings
from crackwake.analysis.credit import Solve, give_credit
from crackwake.analysis.curve_warnings import curve_warnings
from crackwake.analysis.evidence import give_evidence
from crackwake.analysis.fe_spectrum import solve_fe_spectrum, under_spectrum
from crackwake.analysis.fit_sensitivity import give_fit_sensitivity
from crackwake.analysis.fronts import FrontRuns, solve_free_front
from crackwake.analysis.load_notes import load_warnings
from crackwake.analysis.metals import metal_notes
from crackwake.analysis.residual_notes import residual_warnings
from crackwake.analysis.result import Result
from crackwake.analysis.solvers import Solution, solve_analytic, solve_fe_closure
from crackwake.analysis.thickness import thickness_warnings
from crackwake.analysis.tolerance import assess_lives
from crackwake.cases.inputs import reading_warnings
from crackwake.cases.schema import Case
from crackwake.cases.sections.loading import ConstantLoading
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import AnalysisError, InputError
from crackwake.fe.result import FeResult, Progress
from crackwake.growth.life import Life, part_through
from crackwake.notes import as_note, caution
from crackwake.parallel.stopping import StoppedError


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
    other_metal, unknown_metal = metal_notes(case)
    result.warnings += [*curve_warnings(case, fe), *reading_warnings(case), *other_metal]
    result.assumptions = [*case_assumptions(result), *unknown_metal]
    for prediction in case.predict:
        if not (life := predict_life(result, prediction, runs or FrontRuns(), sensitivity, progress)):
            result.failure = result.failure or (fe.failure if fe else None)
            continue
        result.predictions[prediction.name] = life
        result.warnings += [as_note(note).about(prediction.name) for note in life.warnings]
    result.warnings += [*thickness_warnings(result), *residual_warnings(result)]
    result.warnings += case.geometry.specimen.warnings(case.geometry)
    if fe and fe.failure and not result.failure:
        result.warnings.append(caution("fe-ended", "Every life had already ended when {it}.", it=fe.failure))
    # A reader or a table of the case gives its warnings and its assumptions in one list.
    notes = [*(as_note(text, "assumption") for text in result.assumptions), *map(as_note, result.warnings)]
    result.assumptions = [note for note in notes if note.level == "assumption"]
    result.warnings = [note for note in notes if note.level != "assumption"]
    # Unasked, it is left to `run`: a batch of thousands would pay for answers that it does not show.
    if case.inspection or case.limit_stress:
        assess_lives(result)
    return result


def predict_life(
    result: Result, prediction: Prediction, runs: FrontRuns, sensitivity: bool, progress: Progress | None
) -> Life | None:
    """None if it could not be finished."""
    nominal = result

    def solve(item: Prediction, mesh_error: bool = False, result: Result = result) -> Solution | None:
        if result.case.geometry.free_front:
            return solve_free_front(result, item, runs, mesh_error, progress, nominal)
        if item.method == "fe-closure":
            by_cycle = under_spectrum(result.case.problem())
            return (solve_fe_spectrum if by_cycle else solve_fe_closure)(result, item, progress)
        return solve_analytic(result, item)

    try:
        solution = solve(prediction, sensitivity)
        life = _finish(result, prediction, solution, solve, sensitivity) if solution else None
        if life:
            again = partial(solve, prediction, False) if sensitivity else None
            life.warnings += give_fit_sensitivity(result, prediction, life, again)
        return life
    except InputError as error:
        raise InputError(f'{result.case.name}: predict "{prediction.name}": {error}') from None


def _finish(result: Result, prediction: Prediction, solution: Solution, solve: Solve, sensitivity: bool) -> Life:
    """All that a life gets whatever its method."""
    case, life = result.case, solution.life
    if case.service:
        _, life.flights, life.hours = case.service.span(case.program(prediction), life.cycles)
    if prediction.method != "fe-closure":
        life.warnings += superposition_warnings(result, prediction, life)
    elif not isinstance(case.loading, ConstantLoading):
        life.warnings += load_warnings(result, prediction, life)
    life.warnings += case.end_warnings(life)
    # Beside the tips' own betas, whole tables serve the through crack alone.
    sizes = life.history["a_mm"]
    if case.geometry.tip_betas and case.geometry.solution == "table":
        sizes = sizes[~part_through(life.history)]
    life.warnings += case.geometry.multiplier.warnings(sizes[0], life.final_crack_mm) if len(sizes) else []
    life.warnings += give_credit(result, prediction, life, solve)
    life.warnings += give_evidence(case, prediction, life)
    stressed = bool(case.residual) and prediction.residual_scale != 0
    if stressed or life.end == "arrest":
        life.margin = arrest_margin(result, prediction, life)
    try:
        if stressed and sensitivity:
            life.residual_sensitivity = {f"{share:g}": solution.cycles_at(share) for share in SHARES}
            life.warnings += sensitivity_warnings(life)
    except AnalysisError as error:
        if isinstance(error, StoppedError):
            raise
        life.warnings.append(
            caution(
                "sensitivity-unknown",
                "The life's sensitivity to the residual stress is not known. At another share of it, {error}.",
                error=str(error),
            )
        )
    return life
