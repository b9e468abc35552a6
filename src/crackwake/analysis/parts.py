"""From a case to the `Part` that its cracks grow in, with every K solution that the life will pass through."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from crackwake.analysis.contact import Contact
from crackwake.cases.schema import Case
from crackwake.fe.elastic import pair_weight, weight_function
from crackwake.growth.k_solutions.flaws import CornerCrack, Flaw, SurfaceCrack
from crackwake.growth.k_solutions.flaws.base import Profile
from crackwake.growth.k_solutions.hole_loads import edge_factor, tabled
from crackwake.growth.k_solutions.through import FE_SOURCE, K_SOLUTIONS, KSolution
from crackwake.growth.part import Part
from crackwake.growth.two_cracks import SecondCrack
from crackwake.parts import Specimen
from crackwake.parts.hole_crack import HoleCrack
from crackwake.superposition.weight import WeightFunction

type Weight = Callable[[], WeightFunction]
"""Called only where it is needed, since deriving one takes a while."""

_POINTS = 200


def through_solution(case: Case, weight: Weight, contact: Contact | None = None) -> KSolution:
    """A through crack's whole K per unit gross stress: with any multipliers, pin load and bending."""
    geometry, loads = case.geometry, case.hole_loads
    if gradient := geometry.stress_gradient:
        own, end = weight(), float(gradient.profile.x[-1])
        # K has a corner wherever the stress has one.
        first = min(own.a[0], own.mouth + (case.crack.initial - own.mouth) / 10)
        a = np.union1d(np.geomspace(first, own.a[-1], 2 * _POINTS), gradient.profile.x.clip(first, own.a[-1]))
        beta = own.k_of_stress(gradient.held_level(own.mouth, a[-1]), a).clip(0) / np.sqrt(np.pi * a)
        source = "the case's own stress, through the weight function"
        solution = KSolution("stress_gradient", tabled(a, beta), min(a[-1], end), source=source)
    elif geometry.solution == "fe" or case.crack.second:
        own = weight()
        solution = KSolution("fe", tabled(own.a, own.beta), own.a[-1], source=FE_SOURCE)
    elif geometry.solution == "table":
        solution = KSolution("table", np.ones_like, np.inf)
    else:
        solution = K_SOLUTIONS[geometry.solution](geometry.specimen)
    if contact:
        plain, source = (
            solution.beta,
            f"{solution.source}; the pin is in contact, and beta is for the highest load",
        )
        longest = min(solution.longest, contact.pinned.longest)
        solution = replace(solution, beta=lambda a: plain(a) * contact.factor(a), longest=longest, source=source)
        return geometry.multiplier.times(solution)
    longest = weight().a[-1] if loads.transfer else np.inf
    return geometry.multiplier.times(loads.on_through_crack(solution, _pin_factor(case, weight), longest))


def part_of(case: Case, weight: Weight, solution: KSolution, contact: Contact | None = None) -> Part:
    """`solution` is the `through_solution` of this `weight` and `contact`."""
    geometry = case.geometry
    flaw, specimen = geometry.flaw(case.crack, case.material.strength()), geometry.specimen
    part = _one_crack(case, specimen, weight, solution, flaw, contact)
    if geometry.countersink and geometry.thickness:
        part = replace(part, widening=geometry.countersink.wall.area / geometry.thickness)
    if not case.crack.second:
        return part
    assert isinstance(specimen, HoleCrack)
    depths = case.crack.depth, case.crack.second_depth

    def other(plate: Specimen, own: Weight, depth: float | None) -> Part:
        thickness, factor = geometry.thickness or 0.0, geometry.multiplier
        corner = CornerCrack(specimen=plate, thickness=thickness, depth=depth, factor=factor) if depth else None
        return _one_crack(case, plate, own, through_solution(case, own), corner)

    @cache
    def severed(cut: int) -> Part:
        plate = specimen.severed(cut)
        return other(plate, partial(weight_function, plate), depths[1 - cut])

    far = other(specimen.flipped, partial(weight_function, specimen.flipped), depths[1])
    second = SecondCrack(
        case.crack.second, far, pair_weight(specimen), severed if case.crack.continuing else None
    )
    return replace(part, second=second)


def _one_crack(
    case: Case,
    specimen: Specimen,
    weight: Weight,
    solution: KSolution,
    flaw: Flaw | None,
    contact: Contact | None = None,
) -> Part:
    geometry, material, loads = case.geometry, case.material, case.hole_loads
    if isinstance(flaw, SurfaceCrack):
        flaw = replace(flaw, bending=loads.bending)
    if isinstance(flaw, CornerCrack):
        has_width_term = not specimen.edge_distance and specimen.kind in ("hole-crack", "hole-two-cracks")
        edge = None if has_width_term else edge_factor(weight(), specimen.hole_radius)
        flaw = replace(flaw, edge=edge, pin=contact.factor if contact else _pin_factor(case, weight))
    return Part(
        specimen,
        solution,
        material.strength(),
        material.toughness,
        geometry.thickness,
        weight=weight,
        flaw=flaw,
        net_section_yield=geometry.net_section_yield is not False,
        notch_width=case.crack.notch_width,
        loads=loads,
        reversed_pin=loads.reversed_pin(weight()) if loads.transfer and not contact else None,
        contact=contact.response if contact else None,
        weight_of=weight_function,
        hardened_stress=material.hardened_stress,
        part_through_toughness=material.part_through_toughness,
    )


def _pin_factor(case: Case, weight: Weight) -> Profile:
    return case.hole_loads.pin_factor(weight()) if case.hole_loads.transfer else np.ones_like
