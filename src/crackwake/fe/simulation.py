"""An FE run from start to end: mesh, residual stress, notch, then crack growth."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import CrackwakeError
from crackwake.fe.body import Body, State
from crackwake.fe.checkpoints import Checkpoints, StopRequestedError
from crackwake.fe.constitutive import EQUIVALENT, make_law
from crackwake.fe.elastic import weight_function
from crackwake.fe.fast.engine import FastEngine
from crackwake.fe.fast.warm_start import WarmEngine
from crackwake.fe.fast.whole import WholeEngine
from crackwake.fe.limits import by_cycles, check_problem, share_of_resolution, tip_positions
from crackwake.fe.moving.mesh import MovingMesh
from crackwake.fe.newton import NotConvergedError
from crackwake.fe.problem import ColdExpansion, MeasuredStress, Overload, Problem
from crackwake.fe.release import Engine, NodeRelease
from crackwake.fe.residual import crack_plane_stress, cut_notch, form_residual_stress, impose
from crackwake.fe.result import STEP_STRAIN, FeResult, Progress
from crackwake.fe.spectrum.loads import RepeatedLoads
from crackwake.fe.spectrum.release import SpectrumRelease
from crackwake.host import alone
from crackwake.meshing.mesh import Mesh
from crackwake.meshing.plate import mesh_specimen
from crackwake.notes import assumed, caution
from crackwake.shown_units import Text, mm, mpa
from crackwake.superposition.stress import CrackPlaneStress

LEAST_REVERSED_ELEMENTS = 2
_FAR_GRADING = 1.8  # times the grading; it shortens every front of the fast engine


def make_body(problem: Problem, mesh: Mesh | None = None, progress: Progress | None = None) -> Body:
    """Unless it is given a mesh, it gets one that is fine along the whole path."""
    check_problem(problem)
    law = make_law(problem.material, problem.settings.state == "plane-strain", problem.thickness)
    return Body(mesh or _make_mesh(problem, _make_path(problem, progress)), law, problem.specimen.width)


def _make_path(problem: Problem, progress: Progress | None) -> Floats:
    check_problem(problem)
    sized_by_residual = problem.residual and problem.loading and not problem.settings.element_size
    residual = simulate(replace(problem, loading=None), progress=progress).slotted if sized_by_residual else None
    return tip_positions(problem, weight_function(problem.specimen), residual)


def _make_mesh(problem: Problem, path: Any) -> Mesh:
    """`path` is the tip's positions, or a `Window` of them."""
    specimen, settings = problem.specimen, problem.settings
    bores = [step.start_radius for step in problem.residual if isinstance(step, ColdExpansion)]
    graded = problem.mesh_moves or (problem.loading and not settings.element_size)
    far = _FAR_GRADING * settings.grading if graded else None
    return mesh_specimen(specimen, path, problem.notch_width, min(bores, default=None), settings.grading, far)


def simulate(
    problem: Problem,
    *,
    progress: Progress | None = None,
    comm: Any = None,
    checkpoint: Path | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> FeResult:
    """Run a problem. A solve that fails, or an interrupt, ends it early and is named in `failure`.

    Parameters
    ----------
    progress
        Called with the stage, the steps done and the steps in all.
    comm
        An mpi4py communicator to split the full-model solves across. Every rank gets the result.
    checkpoint
        A file for this problem alone. The run starts from it, keeps it up to date, and leaves its result there.
    should_stop
        Asked before each advance of the crack; when it is true, the run saves itself and returns.
    """
    report = progress or (lambda _stage, _done, _total: None)
    checkpoints, settings, crack = Checkpoints(checkpoint, should_stop, comm), problem.settings, None
    report("Meshing", 0, 1)
    with alone(), ExitStack() as stack:
        resumed = checkpoints.resume()
        moving, body, state, result = (
            _resume(problem, comm, *resumed) if resumed else _start(problem, comm, progress)
        )
        restart = resumed[1] if resumed else {}
        engine: Any = WholeEngine(body, state)
        if settings.engine == "full" or not (resumed or all(type(step) is Overload for step in problem.residual)):
            from crackwake.fe.full import FullEngine

            engine = stack.enter_context(closing(FullEngine(body, state, comm)))
        try:
            if not resumed:
                _prepare(problem, engine, result, report)
            if problem.loading:
                if settings.engine == "fast":
                    engine = (WarmEngine if settings.warm else FastEngine)(body, state, restart.get("memory"))
                crack = _crack(problem, engine, moving, result, restart)
                _grow(crack, result, report, checkpoints)
        except NotConvergedError as error:
            result.failure = _explain_failure(error, result)
        except (KeyboardInterrupt, StopRequestedError):
            result.failure, result.interrupted = "the FE run was interrupted", True
        if crack:
            crack.engine.settle()
            body, state = crack.engine.body, crack.engine.state
        result.fields["final"] = replace(body.fields(state), mesh=body.mesh if problem.mesh_moves else None)
    result.warnings = _resolution_warnings(result, problem) + _engine_warnings(result)
    checkpoints.finish(result)
    return result


def _start(problem: Problem, comm: Any, progress: Progress | None) -> tuple[MovingMesh, Body, State, FeResult]:
    moving = _meshes(problem, comm, _from_first_rank(comm, partial(_make_path, problem, progress)))
    body = make_body(problem, moving.mesh(0) if problem.mesh_moves else moving.mesher(moving.path))
    statistics = _mesh_statistics(body.mesh, moving.path)
    result = FeResult(body.mesh, assumptions=[*_assumptions(problem)], statistics=statistics)
    return moving, body, body.unloaded_state(), result


def _resume(
    problem: Problem, comm: Any, result: FeResult, restart: dict[str, Any]
) -> tuple[MovingMesh, Body, State, FeResult]:
    mesh = Mesh(**restart["mesh"]) if "mesh" in restart else result.mesh
    moving = _meshes(problem, comm, restart.get("path", mesh.points[mesh.node_sets["path"], 0]))
    return moving, make_body(problem, mesh), State(**restart["state"]), result


def _meshes(problem: Problem, comm: Any, path: Floats) -> MovingMesh:
    return MovingMesh(problem, path, lambda part: _from_first_rank(comm, partial(_make_mesh, problem, part)))


def _from_first_rank[T](comm: Any, make: Callable[[], T]) -> T:
    """Ranks on unlike machines could mesh differently, so the first meshes for all."""
    if comm is None:
        return make()
    outcome: Any = None
    if comm.rank == 0:
        try:
            outcome = make()
        except CrackwakeError as error:
            outcome = error
    if isinstance(outcome := comm.bcast(outcome), CrackwakeError):
        raise outcome
    return outcome


def _prepare(problem: Problem, engine: Engine, result: FeResult, report: Progress) -> None:
    started, radius = time.perf_counter(), problem.specimen.hole_radius
    report("Residual stress", 0, 1)
    for name, stress in form_residual_stress(engine, problem.residual, radius):
        result.stages[name] = stress
    for step in problem.residual:
        if isinstance(step, ColdExpansion) and step.mandrel:
            _correct_for_pull(problem, step, engine, result, report)
    strain = engine.state.variables[..., EQUIVALENT].max(axis=1)
    if problem.residual:
        cut_notch(engine)
        result.slotted = crack_plane_stress(engine, radius)
    else:
        engine.body.cut(engine.state)
    result.fields["residual"] = engine.body.fields(engine.state)
    result.fields["residual"].cell_data[STEP_STRAIN] = strain
    result.statistics["residual_seconds"] = time.perf_counter() - started


def _correct_for_pull(
    problem: Problem, step: ColdExpansion, engine: Any, result: FeResult, report: Progress
) -> None:
    """Bring the stress of the even push to that of the mandrel. The plane model keeps its hardening."""
    from crackwake.fe.mandrel.plate import pull_through_plate

    mandrel, specimen, held = step.mandrel, problem.specimen, result.unslotted
    pushed = held
    if problem.settings.state != "plane-stress":
        even = replace(problem, residual=(replace(step, mandrel=None),), loading=None, thickness=None)
        pushed = simulate(replace(even, settings=replace(problem.settings, state="plane-stress"))).unslotted
    if not (mandrel and held and pushed):
        raise NotConvergedError("no equilibrium in the even push")
    # Every rank pulls, so that all fail alike; the first one's result keeps them the same to the last bit.
    result.pulled = engine.comm.bcast(pull_through_plate(problem, step, pushed, report))
    wanted = result.pulled.stress.through(mandrel.thickness, mandrel.through_thickness)
    impose(engine, CrackPlaneStress(held.x, np.interp(held.x, wanted.x, wanted.stress) - held.stress))
    result.stages["correcting the even push to the pull"] = crack_plane_stress(engine, specimen.hole_radius)


def _crack(
    problem: Problem, engine: Engine, moving: MovingMesh, result: FeResult, restart: dict[str, Any]
) -> NodeRelease:
    assert problem.loading
    weight, mover = weight_function(problem.specimen), moving if problem.mesh_moves else None
    engine.statistics |= {name: result.statistics.get(name, 0.0) for name in engine.statistics}
    if isinstance(problem.loading, RepeatedLoads):
        return SpectrumRelease(engine, problem, weight, result, restart.get("place", {}), mover)
    return NodeRelease(engine, problem.loading, problem.settings, weight, mover)


def _grow(crack: NodeRelease, result: FeResult, report: Progress, checkpoints: Checkpoints) -> None:
    """To the end of the path, or under a spectrum to the end of the life."""
    clocks = {"growth_seconds": time.perf_counter, "growth_cpu_seconds": time.process_time}
    started = {name: clock() - result.statistics.get(name, 0.0) for name, clock in clocks.items()}
    while not crack.ended(result):
        checkpoints.offer(result, crack.restart)
        report("Crack growth", len(result.opening.get("a_mm", ())), len(crack.path))
        crack.follow(result)
        result.statistics |= crack.engine.statistics | {name: clocks[name]() - started[name] for name in clocks}
    report("Crack growth", len(crack.path), len(crack.path))


def _explain_failure(error: NotConvergedError, result: FeResult) -> str:
    where, mend = "while forming the residual stress", "the load of the [[residual]] steps"
    load = "loading.factor" if result.growth else "loading.max"
    if a := result.opening.get("a_mm"):
        where = Text("at a crack length of {a:.4g}, after {tips} positions of the tip", a=mm(a[-1]), tips=len(a))
        mend = f"crack.final or {load}"
    elif "residual" in result.fields:
        where, mend = "in the first cycle", load
    usual = f"The usual cause is plastic collapse of the ligament: lower {mend}, or check the material's strength"
    usual = error.remedy or usual
    return Text("the FE solve failed {where}: {why}. {usual}", where=where, why=error.args[0], usual=usual)


def _mesh_statistics(mesh: Mesh, path: Floats) -> dict[str, float]:
    sizes = np.diff(path)
    return {
        "elements": len(mesh.cells),
        "nodes": len(mesh.points),
        "min_element_mm": float(sizes.min()),
        "max_element_mm": float(sizes.max()),
        "min_scaled_jacobian": float(mesh.corner_sines().min()),
    }


def _resolution_warnings(result: FeResult, problem: Problem) -> list[str]:
    if not result.opening:
        return []
    a = np.array(result.opening["a_mm"])
    forward, reverse = (np.array(result.opening[f"{zone}_zone_elements"]) for zone in ("forward", "reversed"))
    result.statistics["median_forward_zone_elements"] = float(np.median(forward))
    result.statistics["median_reversed_zone_elements"] = float(np.median(reverse))
    # The first position is the blunt notch, which has no crack-tip zone yet.
    few = reverse < LEAST_REVERSED_ELEMENTS
    if by_cycles(problem):  # where the crack is fast, the mesh is coarse on purpose, and so are the baselines
        k_range = (1 - np.array(result.opening["contact_stress"])) * weight_function(
            problem.specimen
        ).k_per_unit_stress(a)
        few &= share_of_resolution(problem, k_range / max(k_range.min(), 1e-9)) > 0.5
    coarse = a[1:][few[1:]]
    if not len(coarse):
        return []
    mend = "Use a smaller fe.element_size" if problem.settings.element_size else "Raise fe.elements_per_zone"
    return [
        caution(
            "fe-coarse-zone",
            "The reversed plastic zone spans fewer than {least} elements at {count} of {tips} crack lengths "
            "({lengths:.3g}), so the opening stress there depends on the mesh. {mend}, and check with "
            "`crackwake converge`.",
            least=LEAST_REVERSED_ELEMENTS,
            count=len(coarse),
            tips=len(a) - 1,
            lengths=mm(coarse[0], coarse[-1]),
            mend=mend,
        )
    ]


def _engine_warnings(result: FeResult) -> list[str]:
    if (overstress := result.statistics.get("late_overstress", 0.0)) <= 0.01:
        return []
    return [
        caution(
            "fe-late-yield",
            "Material away from the tip went {over:.0%} past yield between two of the fast engine's checks, "
            'and so flowed some cycles late. Confirm the result with fe.engine = "full".',
            over=overstress,
        )
    ]


def _assumptions(problem: Problem) -> Iterator[str]:
    settings, state = problem.settings, problem.settings.state.replace("-", " ")
    if problem.thickness:
        yield assumed(
            "fe-plate",
            "The FE model is a plate {thickness:.4g} thick, with small strains. Its thickness may "
            "change, but its strain is the same at every depth (Kane and Mindlin): the crack's front stays "
            "straight, and the faces do not close sooner at the surfaces.",
            thickness=mm(problem.thickness),
        )
    else:
        yield assumed("fe-plane", "The FE model is two-dimensional, in {state}, with small strains.", state=state)
    if isinstance(problem.loading, RepeatedLoads):
        yield assumed(
            "fe-spectrum",
            "Real cycles grow the crack, and the FE model follows those that matter. For each element of growth "
            "it takes their highest peak and the lowest valley after it. A higher peak or a deeper valley than "
            "its last ones acts at once. The mesh is sized for a cycle from {low:.3g} to {high:.3g}.",
            low=mpa(problem.loading.levels[0].minimum),
            high=mpa(problem.loading.levels[0].maximum),
        )
    elif problem.loading:
        yield assumed(
            "fe-advance",
            "The crack advances one element at {release} load, every {cycles} FE cycle(s); FE cycles map to real "
            "ones by crack length.",
            release=settings.release,
            cycles=settings.cycles_per_advance,
        )
    if isinstance(problem.loading, RepeatedLoads) and problem.loading.growth and problem.loading.growth.pin:
        yield assumed(
            "fe-pin",
            "The FE model has an open hole, under the remote stress that gives it the same K as the pin does. So "
            "the bore is not pressed, and its yielding and the stress along the crack are those of an open hole.",
        )
    if problem.mesh_moves:
        yield assumed(
            "fe-moving-mesh",
            "The mesh is fine only around the tip, and moves with it. Each new mesh takes over the stress, the "
            "hardening and the gaps of the faces.",
        )
    if problem.pushed_evenly:
        yield assumed(
            "fe-mandrel", "The mandrel is rigid and does not slip; the hole is reamed in its undeformed position."
        )
    if any(isinstance(step, MeasuredStress) for step in problem.residual):
        yield assumed(
            "fe-measured", "In the FE model, the measured stress is the same at every height above the crack."
        )
