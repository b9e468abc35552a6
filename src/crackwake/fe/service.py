"""What one service load does to the residual stress of the elastic-plastic model, from short runs that are kept.

The runs are at fixed rungs of load, so the samples of a study share them. A kept one needs no FE library.
"""

from contextlib import closing, suppress
from copy import deepcopy
from dataclasses import replace
from functools import lru_cache
from math import copysign, floor, log2
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from crackwake.caches.folders import usable_cache_folder
from crackwake.fe.archive import read_archive, write_archive
from crackwake.fe.problem import Problem
from crackwake.fe.store import problem_key
from crackwake.parallel.locks import exclusive
from crackwake.superposition.stress import CrackPlaneStress

if TYPE_CHECKING:
    from crackwake.fe.body import Body, State

_RUNGS = 8
"""For each doubling of the load."""
_FORMAT = 1


def service_change(problem: Problem, stress: float) -> CrackPlaneStress | None:
    """On the uncracked plane, once `stress` is applied and removed. None if the model cannot carry it."""
    problem, rung = replace(problem, loading=None), floor(_RUNGS * log2(abs(stress)))
    loads = [copysign(2 ** (step / _RUNGS), stress) for step in (rung, rung + 1)]
    if not (far := _kept(problem, loads[1])) or not (near := _kept(problem, loads[0])):
        return None
    share = (stress - loads[0]) / (loads[1] - loads[0])
    return CrackPlaneStress(near.x, (1 - share) * near.stress + share * far(near.x))


@lru_cache(maxsize=256)
def _kept(problem: Problem, stress: float) -> CrackPlaneStress | None:
    """Processes that need the same run wait for the first."""
    path = usable_cache_folder("service-loads") / f"{problem_key(problem)}-at-{stress:.6g}.npz"
    with exclusive(path.with_suffix(".lock")):
        if stored := read_archive(path, _FORMAT):
            return stored["change"] and CrackPlaneStress(**stored["change"])
        change = _run(problem, stress)
        with suppress(OSError):
            write_archive(path, _FORMAT, {"change": change and vars(change)})
    return change


def _run(problem: Problem, stress: float) -> CrackPlaneStress | None:
    from crackwake.fe.full import FullEngine
    from crackwake.fe.newton import NotConvergedError
    from crackwake.fe.residual import apply_and_remove, crack_plane_stress

    with threadpool_limits(1), suppress(NotConvergedError):
        body, state, before = _formed(problem)
        with closing(FullEngine(body, deepcopy(state))) as engine:
            apply_and_remove(engine, stress, 4, 2)
            after = crack_plane_stress(engine, problem.specimen.hole_radius)
        return CrackPlaneStress(before.x, after.stress - before.stress)
    return None


@lru_cache(maxsize=2)
def _formed(problem: Problem) -> "tuple[Body, State, CrackPlaneStress]":
    """The model before its notch is cut. A stored result does not hold that state."""
    from crackwake.fe.full import FullEngine
    from crackwake.fe.residual import form_residual_stress
    from crackwake.fe.simulation import make_body

    body = make_body(problem)
    with closing(FullEngine(body, body.unloaded_state())) as engine:
        *_, (_, stress) = form_residual_stress(engine, problem.residual, problem.specimen.hole_radius)
    return body, engine.state, stress
