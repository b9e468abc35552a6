"""The FE life that models are judged against, and the stretches of the path on which that is fair."""

from dataclasses import dataclass, field

import numpy as np

from crackwake.analysis.fe_runs import Solver
from crackwake.analysis.fe_spectrum import under_spectrum, whole_problem
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.analysis.thickness import constraint
from crackwake.cases.reading import change_case
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import AnalysisError
from crackwake.fe.problem import Problem
from crackwake.fe.result import FeResult
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.life import Life
from crackwake.loading.program import LoadProgram
from crackwake.notes import caution, merged
from crackwake.shown_units import mm
from crackwake.studies.compare.shared_rates import Baseline

REFERENCE = "FE"
LEAST_REVERSED_ELEMENTS = 3
_SETTLING_ZONES = 1.5  # Dugdale zones of growth, after which the opening is within about 0.02 of its limit
_MATCHING_ZONES = 0.25


@dataclass(eq=False)
class Reference:
    """The life by FE closure.

    Attributes
    ----------
    scored
        The crack lengths between which errors are taken: from the first event, or else from where the wake
        has formed, to the end of the life.
    matched
        A stretch of settled constant amplitude just before the first event, if there is one and no residual
        stress. Each model's rates are scaled to take FE's cycles over it.
    """

    result: Result
    fe: FeResult
    life: Life
    scored: tuple[float, float]
    matched: tuple[float, float] | None = None
    events: list[float] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def predict(self, prediction: Prediction) -> Life:
        """A model's life, whose opening is, like FE's, an applied stress over the applied maximum."""
        life, result = predict_one(self.result.case, prediction, self.fe), self.result
        if result.case.residual and prediction.interaction and prediction.interaction.kind != "strip-yield":
            # These models give a share of the resultant K; the effective range is the same on both scales.
            history = life.history
            residual = result.superposition(prediction).k_residual(history["a_mm"])
            resultant = history["k_max_mpa_sqrt_m"] * ROOT_METRE
            history["opening"] = 1 - (1 - history["opening"]) * resultant / (resultant - residual)
        return life


def predict_one(case: Case, prediction: Prediction, fe: FeResult | None) -> Life:
    result = predict_lives(case.model_copy(update={"predict": (prediction,)}), fe, sensitivity=False)
    if prediction.name not in result.predictions:
        raise AnalysisError(f"{case.name}: {result.failure}")
    return result.predictions[prediction.name]


def plan(case: Case) -> tuple[Baseline, Problem]:
    """The shared rate data and the FE run. Raises InputError if the case allows no such run.

    Under a spectrum the run still lacks its rates.
    """
    with_fe = case
    if all(item.method != "fe-closure" for item in case.predict):
        # Any law will do: this only has the case checked for an FE run, and gives it the default model.
        law = {"kind": "paris", "C": 1.0, "n": 1.0, "units": "m, MPa"}
        with_fe = change_case(case, {"predict": [{"name": REFERENCE, "method": "fe-closure", "law": law}]})
        case = case.model_copy(update={"fe": with_fe.fe, "material": with_fe.material})
    problem = with_fe.problem()
    assert problem and problem.loading
    return Baseline(case, problem.loading.level_at(case.crack.initial)), problem


def _ending_at(case: Case, final: float) -> Case:
    return case.model_copy(update={"crack": case.crack.model_copy(update={"final": final})})


def run_reference(baseline: Baseline, problem: Problem, solve: Solver) -> Reference:
    origin = baseline.origin
    if origin.method != "fe-closure":
        origin = Prediction.model_construct(name=REFERENCE, method="fe-closure", law=baseline.law)
    case = baseline.case.model_copy(update={"predict": (origin.model_copy(update={"name": REFERENCE}),)})
    if under_spectrum(problem):
        case = _ending_at(case, problem.final_crack)
        problem = whole_problem(case, solve.progress) or problem
    fe = solve.uninterrupted(problem)
    lengths, stopped = (fe.growth or fe.opening).get("a_mm", []), []
    if len(lengths) < 2:
        raise AnalysisError(f"{case.name}: {fe.failure}")
    if not case.crack.final and not fe.failure:
        # Models are judged only where FE has an opening of its own.
        case = _ending_at(case, problem.final_crack)
    if fe.failure and lengths[-1] < case.final_crack:
        case = _ending_at(case, lengths[-1])
        stopped = [
            caution(
                "compare-cut-off",
                "Every life is cut off at {a:.4g}, since {why}.",
                a=mm(lengths[-1]),
                why=fe.failure,
            )
        ]
    result = predict_lives(case, fe, progress=solve.progress)
    life = result.predictions[REFERENCE]
    if life.final_crack_mm <= case.crack.initial * (1 + 1e-9):
        raise AnalysisError(
            f"{case.name}: by FE closure the life ends in {life.end} before the crack grows, so there is "
            "nothing to compare; change loading.max, or check the rate law's threshold"
        )
    reference = Reference(result, fe, life, (case.crack.initial, life.final_crack_mm))
    reference.warnings = [*stopped, *(note for note in merged(result.warnings) if note.code != "fe-ended")]
    assert problem.loading
    _choose_stretches(reference, problem.loading)
    _check_resolution(reference)
    return reference


def _zone(result: Result, a: float, stress: float) -> float:
    """Dugdale's zone in small-scale yielding, from the resultant K; a third of it from a constraint of 2 up."""
    k = stress * result.k_solution(np.array([a]))[0] + np.interp(a, result.crack_lengths, result.k_residual())
    zone = np.pi / 8 * (max(k, 0.0) / (result.case.material.strength() or np.inf)) ** 2
    return float(zone / np.interp(constraint(result.case, k), [1.2, 2.0], [1.0, 3.0]))


def _choose_stretches(reference: Reference, program: LoadProgram) -> None:
    result, (initial, end), warn = reference.result, reference.scored, reference.warnings.append
    peaks = [(event.at, event.maximum) for event in program.excursions]
    peaks += [(level.start, level.maximum) for level in program.levels[1:]]
    reference.events = events = sorted({at for at, _ in peaks if at < end})
    level = program.level_at(initial)
    zone = _zone(result, initial, level.maximum)
    # Compression presses the whole wake, so more of it counts: twice as much from R = -1 down.
    settled = initial + _SETTLING_ZONES * zone * float(np.clip(1 - level.minimum / level.maximum, 1.0, 2.0))
    if not events:
        start = min(settled, (initial + end) / 2)
        if start < settled:
            warn(
                caution(
                    "compare-wake-forming",
                    "The scores start at {start:.4g}, where FE still opens too early. Its wake forms until "
                    "{settled:.4g}. Give a crack.final over {final:.4g}.",
                    start=mm(start),
                    settled=mm(settled),
                    final=mm(2 * settled - initial),
                )
            )
        reference.scored = start, end
        return

    reference.scored = events[0], end
    # The event acts at the nearest node, so the element before it may already feel it.
    last = events[0] - np.interp(events[0], reference.fe.opening["a_mm"], reference.fe.opening["element_mm"])
    first = last - _MATCHING_ZONES * zone
    if first < settled:
        warn(
            caution(
                "compare-early-event",
                "The first event, at {at:.4g}, comes before the FE wake has settled, so no model is matched "
                "to FE. Move it past {later:.4g}.",
                at=mm(events[0]),
                later=mm(events[0] + settled - first),
            )
        )
    elif not result.case.residual:
        reference.matched = float(first), float(last)
    reach = max(
        at + _zone(result, at, max(stress, program.level_at(at * (1 - 1e-9)).maximum))
        for at, stress in peaks
        if at < end
    )
    if reach > end and reference.life.end == "final-length":
        warn(
            caution(
                "compare-delay-cut",
                "The life ends inside an event's plastic zone, which reaches {a:.4g}: delays are cut short.",
                a=mm(reach),
            )
        )


def _check_resolution(reference: Reference) -> None:
    a, counts = (np.array(reference.fe.opening[name][1:]) for name in ("a_mm", "reversed_zone_elements"))
    used = (a >= (reference.matched or reference.scored)[0]) & (a <= reference.scored[1])
    if len(coarse := a[used & (counts < LEAST_REVERSED_ELEMENTS)]):
        reference.warnings.append(
            caution(
                "compare-coarse-reference",
                "FE is an uncertain reference here. Its reversed plastic zone spans under {least} elements at "
                "{count} of the {total} crack lengths compared ({span:.4g}), where it tends to open too early. "
                "Use a smaller fe.element_size.",
                least=LEAST_REVERSED_ELEMENTS,
                count=len(coarse),
                total=used.sum(),
                span=mm(coarse[0], coarse[-1]),
            )
        )
