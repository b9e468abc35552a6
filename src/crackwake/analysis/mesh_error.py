"""How far a life depends on the automatic mesh, from a second mesh with elements twice the size."""

from collections.abc import Callable

from crackwake.analysis.curve_warnings import LARGE_STRAIN
from crackwake.analysis.fe_spectrum import whole_problem
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.analysis.two_meshes import mesh_doubts, roache_error
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.fe.problem import Problem
from crackwake.fe.result import STEP_STRAIN, FeResult, Progress
from crackwake.growth.life import Life

SCATTER = 0.035
"""Of a life: how much meshes of like fineness differ."""


def coarser_case(case: Case) -> Case | None:
    """The case on the second mesh; None if it has no automatic mesh, or asks for no estimate.

    A free front has none either: it estimates the error of its own mesh.
    """
    if case.geometry.free_front or case.fe.element_size or not case.fe.estimate_error or not case.problem():
        return None
    fe = case.fe.model_copy(update={"elements_per_zone": case.fe.elements_per_zone / 2})
    return case.model_copy(update={"fe": fe, "predict": tuple(filter(_rests_on_mesh(case), case.predict))})


def prepare_baselines(case: Case, fe: FeResult) -> None:
    """Have the baselines of a case's rate data stored. They do not depend on its FE result, so any will do."""
    predict_lives(case, fe, sensitivity=False)


def estimate_mesh_errors(
    result: Result, solve: Callable[[Problem], FeResult | None], progress: Progress | None = None
) -> None:
    """Give each life that rests on the mesh its error."""
    if result.failure or not (coarse := coarser_case(result.case)):
        return
    if not (problem := whole_problem(coarse, progress)) or not (fe := solve(problem)):
        return
    others = predict_lives(coarse, fe, sensitivity=False, progress=progress).predictions
    for name in (item.name for item in coarse.predict):
        life, other = result.predictions[name], others.get(name)
        if other and "arrest" not in (life.end, other.end):
            life.mesh_error_cycles = mesh_error(life, other, result.fe)
        doubts = mesh_doubts(life, other, "fe.elements_per_zone")
        life.warnings += doubts
        result.warnings += [note.about(name) for note in doubts]


def mesh_error(life: Life, coarse: Life, fe: FeResult | None) -> int:
    """In cycles, from the same life on a mesh twice as coarse.

    Where the strain of a residual step has gathered, meshes also differ by some 5% in the stress that it leaves,
    whatever their fineness: that is half the way to the life at 0.9 of the stress.
    """
    error = roache_error(life, coarse, SCATTER)
    strain = fe.fields["residual"].cell_data.get(STEP_STRAIN) if fe and not fe.pulled else None
    weaker = (life.residual_sensitivity or {}).get("0.9")
    if weaker and strain is not None and strain.max() > LARGE_STRAIN:
        error += abs(life.cycles - weaker) / 2
    return round(error)


def _rests_on_mesh(case: Case) -> Callable[[Prediction], bool]:
    formed = bool(case.residual) and not case.only_measured_stress
    return lambda item: formed or item.method == "fe-closure" or item.residual_stress == "slotted"
