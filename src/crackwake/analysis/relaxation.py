"""What the highest and the lowest load leave of a residual stress."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crackwake.analysis.contact import Contact
from crackwake.arrays import Floats
from crackwake.cases.schema import Case
from crackwake.cases.sections.residual import Overload
from crackwake.fe.service import service_change
from crackwake.superposition.relaxation import Ligament, ligament, radial_stress
from crackwake.superposition.stress import CrackPlaneStress, StressMap
from crackwake.superposition.weight import WeightFunction

_BENT_DEPTHS = 9
_SHARES = (0.7, 0.85, 1.0)  # of a load
_STEP = 1e-9  # mm, over which a stress that ends drops to zero
_LEAST = 0.5
"""In MPa. A load whose K rises by less than that of this stress counts as elastic."""
_FIRST_YIELD = 2e-4
"""The plastic strain at which a material with back stresses is taken to yield."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The `change` of a residual stress, and the `loads` (MPa) that yield it.

    It is `modelled` if it comes from the elastic-plastic model, and otherwise estimated.
    """

    change: StressMap
    loads: tuple[float, ...]
    modelled: bool

    def of_map(self, field: StressMap) -> StressMap:
        x, z = self._with_knots(field.x), np.union1d(field.z, self.change.z)
        return StressMap(x, z, field(x[:, None], z) + self.change(x[:, None], z))

    def of_profile(self, profile: CrackPlaneStress) -> CrackPlaneStress:
        """With the largest change at any depth."""
        x = self._with_knots(profile.x)
        return CrackPlaneStress(x, profile(x) + self.change.highest()(x))

    def _with_knots(self, x: Floats) -> Floats:
        own = self.change.x
        steps = np.array([x[0] - _STEP, x[-1] + _STEP, own[-1] + _STEP])
        return np.unique([*x, *own, *steps[(steps > own[0]) & (steps < max(x[-1], own[-1]))]])


def relax(
    case: Case,
    field: StressMap,
    weight: WeightFunction,
    own_beta: Callable[[Floats], Floats],
    modelled: bool,
    contact: Contact | None = None,
) -> Relaxation | None:
    """None if no load yields this field. With `modelled`, it is that of the case's plane FE model.

    Each load acts on the field as it was formed, so that their order does not matter and neither undoes the
    harm of the other. `own_beta` is that of the case's K solution.
    """
    end = min(weight.a[-1], 10 * field.x[-1])
    if not case.material.strength() or end <= 0:
        return None
    modelled = modelled and _model_carries(case)
    line = ligament(weight, case.geometry.specimen.hole_radius / 4 or min(end, field.x[-1]) / 50, end)
    z, bending = field.z, case.hole_loads.bending
    if bending and (thickness := case.geometry.thickness):
        z = np.union1d(z, np.linspace(0, thickness, _BENT_DEPTHS))
    residual, (highest, lowest) = field(line.x[:, None], z), case.extreme_loads
    peaks = [highest] * (highest > 0) + [lowest] * (lowest < 0)
    changes = {
        load: estimate(
            case, line, residual, load * elastic_stress(case, line, z, load, weight, own_beta, contact)
        )
        for load in peaks
        if not (modelled and _already_carried(case, load))
    }
    problem = case.problem() if modelled and any(change.any() for change in changes.values()) else None
    found = {load: service_change(problem, load) for load in changes} if problem else {}
    if modelled := bool(found) and all(found.values()):
        changes = {load: np.interp(line.x, at.x, at.stress)[:, None] for load, at in found.items() if at}
    if not (loads := tuple(load for load, change in changes.items() if (line.to_mean @ change).max() > _LEAST)):
        return None
    total = np.sum([line.without_credit(changes[load]) for load in loads], axis=0)
    if case.geometry.shape or case.geometry.free_front or case.crack.second_depth:
        # A curved front weighs the stress otherwise, so no point at all may gain compression.
        total = total.clip(0)
    return Relaxation(StressMap(line.x, z, total), loads, modelled)


def estimate(case: Case, line: Ligament, residual: Floats, applied: Floats) -> Floats:
    """The change of a residual stress under an elastic `applied` stress, by Tresca's criterion with no hardening.

    Compression past the yield stress is lost, and nothing balances that loss. Tension past it is shed onto the
    rest of the plane. A residual stress that is itself past the yield stress is taken to be just at yield.
    """
    material, radius = case.material, case.geometry.specimen.hole_radius
    strength = material.strength() or np.inf
    floor = np.minimum(-strength, residual)
    if material.back_stresses or material.loops or material.hardening not in (None, "none", "isotropic"):
        # Such a metal yields early once its flow reverses, so the field's own peak may be at yield.
        floor = np.where(residual < 0, np.maximum(floor, np.minimum.accumulate(residual)), floor)
        strength = min(strength, material.plasticity().flow_stress(_FIRST_YIELD))
    radial = radial_stress(line.x, residual, radius).clip(None, 0) if radius else 0.0
    ceiling = np.maximum(strength + radial, residual)
    # With no hardening the bore yields too soon, and that gain would hide the loss that a lower load shows.
    shed = [line.to_mean @ line.shed(ceiling - residual - share * applied) for share in _SHARES]
    return (floor - residual - applied).clip(0) + line.to_stress @ np.max(shed, axis=0).clip(0)


def _already_carried(case: Case, load: float) -> bool:
    """Whether the last step was an overload that went at least as far the same way."""
    return isinstance(last := case.residual[-1], Overload) and last.stress / load >= 1


def _model_carries(case: Case) -> bool:
    """Whether the plane FE model has all of the load."""
    geometry, loads = case.geometry, case.hole_loads
    own = geometry.beta_factor or geometry.beta_tables or geometry.tip_betas or geometry.stress_gradient
    return not (loads.transfer or loads.bending or own or case.fastener)


def elastic_stress(
    case: Case,
    line: Ligament,
    z: Floats,
    load: float,
    weight: WeightFunction,
    own_beta: Callable[[Floats], Floats],
    contact: Contact | None = None,
) -> Floats:
    """On the uncracked plane, per unit of a load of this sign: the stress that gives the part's K."""
    geometry, loads, specimen = case.geometry, case.hole_loads, case.geometry.specimen
    a = line.x[1:].clip(weight.a[0] if weight.mouth else 0.0)
    beta, ratio = np.interp(a, weight.a, weight.beta) * geometry.multiplier(a), np.ones_like(a)
    if geometry.solution == "table" or geometry.stress_gradient or specimen.in_tension != specimen:
        beta = own_beta(a)
    k = beta * np.sqrt(np.pi * a * (line.x[1:] - weight.mouth) / (a - weight.mouth))
    if contact:
        ratio = contact.factor(a, load)
    elif loads.transfer:
        ratio = loads.pin_factor(weight)(a) * (1 if load > 0 else -loads.reversed_pin(weight)(a))
    across = line.stress_of(k * ratio)[:, None] + 0 * z
    if loads.bending and geometry.thickness:
        across += loads.bending * np.outer(line.stress_of(k), 1 - 2 * z / geometry.thickness)
    return across
