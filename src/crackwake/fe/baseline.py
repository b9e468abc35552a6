"""The opening stress to which the FE model settles under constant amplitude, from short runs that are kept."""

from dataclasses import replace
from math import log2

import numpy as np

from crackwake.arrays import Floats
from crackwake.caches.folders import usable_cache_folder
from crackwake.errors import AnalysisError
from crackwake.fe.limits import by_cycles, reversed_zone, share_of_resolution, zone_per_range_squared
from crackwake.fe.problem import Problem
from crackwake.fe.result import Progress
from crackwake.fe.store import FeStore, problem_key
from crackwake.loading.program import LoadProgram
from crackwake.parts import Specimen
from crackwake.parts.compact import COMPACT_BETA, COMPACT_TEST, DataSpecimen

_PLATE, _CRACK = Specimen("centre-crack", 400.0, 400.0), 10.0
"""The model has no length of its own but the element's and the thickness, so one specimen serves every K."""
_LEVELS = (0.15, 0.45)
"""The bounds of the maximum stress over yield. Lower, the mesh grows and the opening hardly changes."""
_RUNGS = range(-5, 2)
"""Fixed element sizes share runs at 10 times these powers of two elements a zone."""
_THINNESS = (0.5, 0.85, 1.1, 1.35, 1.65, 2.0, 2.8, 5.0, 12.0)
"""A plate's rungs of Kmax / (yield sqrt(thickness)). They lie closest where its opening leaves plane strain."""
_FINEST = 20.0
"""Elements a zone. Twice as many move the opening by about 0.001."""
_ZONES = {"plane-stress": 10.0, "plane-strain": 16.0}
"""Reversed zones of growth at R = 0.1. The opening is read over the last fifth, where it has settled to 0.005."""
_LEAST_ADVANCES = 15
_MEASURES = ("contact_stress", "last_contact", "compliance_offset")
_ALWAYS_OPEN = 0.8
"""From this R up, the crack is taken as open throughout; Newman's equation has it within 0.01 of that."""

_known: dict[str, dict[str, float]] = {}


def stress_level(problem: Problem, stress: float, ratio: float) -> float:
    """The baseline's maximum stress over yield, for a part under `stress`; rounded, so that cases share it."""
    level = max(stress / problem.material.flow_stress(0.002), 0.9 * _LEVELS[0] / (1 - max(ratio, 0.0)))
    return round(round(float(np.clip(level, *_LEVELS)) / 0.05) * 0.05, 2)


def steady_opening(
    problem: Problem,
    measure: str,
    ratio: float,
    level: float,
    k_max: tuple[float, float],
    progress: Progress | None = None,
    specimen: DataSpecimen = "centre-crack",
) -> tuple[Floats, Floats]:
    """Values of Kmax, and the opening over the maximum stress at each, for the problem's material and settings.

    An automatic mesh resolves every K alike, and needs one run. With a fixed element size the resolution rises
    with K, so there is a run for each doubling of it over the span `k_max`. A plate has one for each rung.
    """
    k = np.array(k_max[:1])
    if ratio >= _ALWAYS_OPEN:
        return k, np.array([ratio])
    if problem.thickness:
        k, runs = _plate_runs(problem, ratio, level, k_max, specimen)
        openings = np.full(len(runs), ratio)
        for rung in reversed(range(len(runs))):
            openings[rung] = _settled(runs[rung], progress)[measure]
            if openings[rung] <= ratio + 1e-9:  # and so it is at every lower K, where the runs are longest
                break
        return k, openings
    resolutions = [problem.settings.elements_per_zone]
    if size := problem.settings.element_size:
        per_k_squared = zone_per_range_squared(problem) * (1 - max(ratio, 0.0)) ** 2 / size
        ends = (round(log2(per_k_squared * each**2 / 10)) for each in k_max)
        first, last = np.clip(list(ends), _RUNGS[0], _RUNGS[-1])
        resolutions = [10 * 2.0**rung for rung in range(first, last + 1)]
        k = np.sqrt(np.array(resolutions) / per_k_squared)
    runs = [baseline_problem(problem, ratio, level, min(each, _FINEST), None, specimen) for each in resolutions]
    return k, np.array([_settled(run, progress)[measure] for run in runs])


def _plate_runs(
    problem: Problem, ratio: float, level: float, k_max: tuple[float, float], specimen: DataSpecimen
) -> tuple[Floats, list[Problem]]:
    """The rungs that enclose a span of Kmax, as their Kmax in this plate and their runs."""
    assert problem.thickness
    unit, size = problem.material.flow_stress(0.002) * problem.thickness**0.5, problem.settings.element_size
    # With one element size, the opening goes on changing with K in a thick plate too.
    rungs = np.append(_THINNESS[0] * 0.7 ** np.arange(6, 0, -1), (_THINNESS[0], 0.65, *_THINNESS[1:]))
    rungs = rungs if size else np.array(_THINNESS)
    # A retarded crack has the rates that the tests had at a lower K.
    retarded = problem.residual or (problem.loading and problem.loading.eventful)
    low, high = k_max[0] / unit / (2 if retarded else 1), k_max[1] / unit
    rungs = rungs[max(np.searchsorted(rungs, low, side="right") - 1, 0) : np.searchsorted(rungs, high) + 1]
    resolutions = np.full(len(rungs), problem.settings.elements_per_zone)
    if by_cycles(problem):  # in steps of the root of 2, so that cases share them
        resolutions *= 2 ** (np.round(2 * np.log2(share_of_resolution(problem, rungs * unit / k_max[0]))) / 2)
        # A residual stress shuts a crack alike on any mesh, so nothing cancels the error of the lowest rung.
        resolutions[0] *= 2**0.5 if problem.residual else 1.0
    if size:
        resolutions = reversed_zone(problem, rungs * unit * (1 - max(ratio, 0.0))) / size
    resolutions = resolutions.clip(10 * 2.0 ** _RUNGS[0], _FINEST)
    pairs = zip(resolutions.tolist(), rungs.tolist(), strict=True)
    return rungs * unit, [baseline_problem(problem, ratio, level, *pair, specimen) for pair in pairs]


def baseline_problem(
    problem: Problem,
    ratio: float,
    level: float,
    resolution: float,
    thinness: float | None = None,
    specimen: DataSpecimen = "centre-crack",
) -> Problem:
    """A crack with no residual stress, whose reversed zone ends up `resolution` elements long.

    A plate's thickness is scaled, so that Kmax / (yield sqrt(thickness)) ends up as `thinness`.
    """
    if resolution < 1:
        level = min(level, 0.25)  # or a few elements would be the whole crack
    stress, tensile = level * problem.material.flow_stress(0.002), 1 - max(ratio, 0.0)
    thickness = np.pi * _CRACK * (level / thinness) ** 2 if thinness else None
    k_range = stress * tensile * (np.pi * _CRACK) ** 0.5
    zone = reversed_zone(replace(problem, thickness=thickness), k_range)
    size, zones = zone / resolution, _ZONES.get(problem.settings.state, _ZONES["plane-strain"])
    if thinness and thinness > _THINNESS[1]:  # the wake is then as long as in plane stress
        zones = _ZONES["plane-stress"] * zone_per_range_squared(problem) * k_range**2 / zone
    # The wake forms over the forward zone, which a high R makes long. Compression presses more of it.
    zones *= float(np.clip(max((0.9 / tensile) ** 2, 1 - ratio), 1.0, 3.0))
    advances = max(round(zones * resolution), _LEAST_ADVANCES)
    initial = max(_CRACK - 0.9 * advances * size, _CRACK / 4)
    settings = replace(
        problem.settings, element_size=size, elements_per_zone=10.0, warm_start=problem.settings.warm or None
    )
    if problem.mesh_moves:
        settings = replace(settings, elements_per_zone=resolution, moving_mesh=True)
    body = _PLATE
    if specimen == "compact":
        body, stress = COMPACT_TEST, stress / COMPACT_BETA
    loading = LoadProgram.constant(stress, ratio * stress)
    final = initial + advances * size
    return Problem(body, problem.material, initial, final, 0.0, (), loading, settings, thickness)


def _settled(problem: Problem, progress: Progress | None) -> dict[str, float]:
    """Each opening measure's mean over the end of a run. Processes that need the same run wait for the first."""
    if (key := problem_key(problem)) not in _known:
        report = progress and (lambda _stage, done, total: progress("Baseline of the rate data", done, total))
        fe = FeStore(usable_cache_folder("baselines")).result(problem, report)
        if fe.interrupted:
            raise KeyboardInterrupt
        if fe.failure:
            raise AnalysisError(f"in the baseline run that reduces the rate data, {fe.failure}")
        last = len(fe.opening["a_mm"]) // 5
        _known[key] = {name: float(np.mean(fe.opening[name][-last:])) for name in _MEASURES if name in fe.opening}
    return _known[key]
