"""The crack path of an FE run, and the problems that are refused before meshing starts."""

from math import ceil

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.fe.problem import Problem
from crackwake.fe.spectrum.loads import RepeatedLoads
from crackwake.loading.program import LoadProgram
from crackwake.meshing.band import tallest_band
from crackwake.shown_units import mm
from crackwake.superposition.stress import CrackPlaneStress
from crackwake.superposition.weight import WeightFunction

MAX_COLUMNS = 12_000
"""Elements along the crack plane; the mesh has about ten times as many."""
LONGEST_CRACK = 0.9
"""As a share of the ligament."""
_EMPHASIS = (0.75, 1.1)  # any coarser, and the reversed zone would span under two elements
_LEAST_SHARE, _FEWEST_ELEMENTS = 8**-0.5, 1.5  # of the resolution and to a zone, where the crack is fastest
_HALFWAY = 0.3  # the reversed zone over the thickness, where a plate opens midway between the two plane states
_ADVANCES_PER_RESOLUTION = 300  # the automatic size stops shrinking here, and the run then warns


def check_problem(problem: Problem) -> None:
    problem.specimen.needed_outline()
    if (problem.settings.state == "plate") != ((problem.thickness or 0.0) > 0):
        raise InputError('give a problem a thickness if its state is "plate", and only then')
    longest = LONGEST_CRACK * problem.specimen.ligament
    if problem.final_crack > longest:
        raise InputError(
            f"crack.final: the FE model takes cracks up to {LONGEST_CRACK:g} of the ligament; "
            f"give {mm(longest):.4g} or less"
        )
    if (size := problem.settings.element_size) is None:
        return
    # Columns over the notch may be four times as wide as those of the path.
    extent = problem.final_crack - problem.initial_crack + (problem.initial_crack - problem.specimen.mouth) / 4
    if extent / size > MAX_COLUMNS:
        raise InputError(
            f"fe.element_size: {mm(size)} needs {extent / size:,.0f} elements along the crack, and the "
            f"limit is {MAX_COLUMNS:,}; give {mm(1.01 * extent / MAX_COLUMNS):.3g} or more, or a shorter crack"
        )
    largest = min(tallest_band(problem.specimen) / 2, (problem.specimen.ligament - problem.final_crack) / 5)
    if size > largest:
        raise InputError(
            f"fe.element_size: {mm(size)} is too coarse for this specimen; give {mm(largest):.3g} or less"
        )


def zone_per_range_squared(problem: Problem) -> float:
    """Irwin's estimate of the reversed plastic zone, over the square of the range of K.

    For a plate it is that of plane stress; see `reversed_zone`.
    """
    constraint = 3 if problem.settings.state == "plane-strain" else 1
    return 1 / (np.pi * constraint * (2 * problem.material.flow_stress(0.01)) ** 2)


def reversed_zone[T: (float, Floats)](problem: Problem, k_range: T) -> T:
    """In mm. A plate's goes from that of plane strain to that of plane stress as it outgrows the thickness."""
    zone = zone_per_range_squared(problem) * k_range**2
    return zone / (1 + 2 / (1 + zone / (_HALFWAY * problem.thickness))) if problem.thickness else zone


def tip_positions(problem: Problem, weight: WeightFunction, residual: CrackPlaneStress | None) -> Floats:
    """From the notch's root to the final length or just past it."""
    start, end, settings = problem.initial_crack, problem.final_crack, problem.settings
    if size := settings.element_size:
        return start + size * np.arange(max(ceil((end - start) / size - 1e-9), 1) + 1, dtype=np.float64)

    a = np.geomspace(start, end, 400)
    specimen = problem.specimen
    # Elements must also be small beside the path, the hole and the ligament; these change in step.
    coarsest = min((end - start) / 20, tallest_band(specimen) / 25, (specimen.ligament - end) / 10)
    sizes = np.minimum(coarsest, (a - specimen.mouth) / 10) * min(10 / settings.elements_per_zone, 2.0)
    if problem.loading:
        loading = problem.loading
        cycles = [(level.maximum, level.minimum) for level in loading.levels]
        highs, lows = np.swapaxes([loading.usual_at(a)] if isinstance(loading, RepeatedLoads) else cycles, 0, 1)
        k_range = driving = (highs - lows.clip(0)).min(axis=0) * weight.k_per_unit_stress(a)
        if residual:
            k_max = highs.min(axis=0) * weight.k_per_unit_stress(a)
            resultant = k_max + weight.k_of_stress(residual, a)
            # Only the part of the cycle in which the resultant K is positive strains the tip.
            driving = np.clip(k_range / k_max * resultant, k_range / 10, k_range)
            k_range = np.maximum(driving, k_range / 3)
        emphasis = (
            share_of_resolution(problem, driving / driving.min()) if by_cycles(problem) else _emphasis(k_range)
        )
        sizes = np.minimum(sizes, reversed_zone(problem, k_range) / settings.elements_per_zone / emphasis)
    counts = np.append(0.0, np.cumsum(np.diff(a) * 2 / (sizes[1:] + sizes[:-1])))
    advances = min(ceil(counts[-1]), ceil(_ADVANCES_PER_RESOLUTION * settings.elements_per_zone), MAX_COLUMNS)
    return np.interp(np.linspace(0.0, counts[-1], advances + 1), counts, a)


def by_cycles(problem: Problem) -> bool:
    """Whether the elements are sized by the cycles that they stand for.

    That needs a plate's baselines, which follow the resolution at each K, and loads that never change.
    """
    steady = bool(problem.loading) and type(problem.loading) is LoadProgram and not problem.loading.eventful
    return steady and problem.mesh_moves and bool(problem.thickness) and not problem.settings.element_size


def share_of_resolution(problem: Problem, k_over_least: Floats) -> Floats:
    """With a rate that rises as the fourth power of K and a zone as its square, each element lasts as long."""
    least = max(_LEAST_SHARE, _FEWEST_ELEMENTS / problem.settings.elements_per_zone)
    return np.clip(k_over_least**-2.0, least, 1.0)


def _emphasis(k_range: Floats) -> Floats:
    """A factor on the resolution, by how much an error in the opening moves the life.

    The error falls as the square of the resolution, and an advance stands for cycles in proportion to about the
    range of K to the power -1.5. For a given number of advances, the life's error is then least with this root.
    """
    return np.clip(_EMPHASIS[1] * np.sqrt(k_range.min() / k_range), *_EMPHASIS)
