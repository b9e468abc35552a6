"""Measures of the stress at which a crack opens."""

import numpy as np

from crackwake.arrays import Floats
from crackwake.fe.newton import Solution, Stepper
from crackwake.meshing.mesh import tributary_lengths
from crackwake.superposition.stress import CrackPlaneStress
from crackwake.superposition.weight import WeightFunction

_SEARCH_TOLERANCE = 0.01  # of the increment; the last estimate is far closer


def earlier_opening(stepper: Stepper, stress: float) -> float | None:
    """Where the last cycle's faces parted, if a warm start knows it to be between the present stress and this."""
    earlier = stepper.earlier_stress("last contact")
    return earlier if earlier is not None and stepper.stress < earlier < stress else None


def find_last_contact(stepper: Stepper, stress: float, opened: Solution | None = None) -> tuple[float, int]:
    """The stress and degree of freedom of the last contact, within an increment that ends it.

    Trial solves with contact switched off are exact where the last gap is zero, and their gaps are
    nearly linear in the load, so Newton's method finds it. Nothing is committed.
    """
    start, low = stepper.current, stepper.stress
    span, earlier = stress - low, earlier_opening(stepper, stress)
    estimate = low + span / 2 if earlier is None else earlier
    expected = None if earlier is None else stepper.expect("last contact", stepper.external_force(estimate))
    guess = expected[0] if expected else (start.displacement + (opened or start).displacement) / 2
    for _ in range(6):
        trial_stress = estimate
        trial = stepper.equilibrate(guess, stepper.external_force(trial_stress), None)
        slope = stepper.system.solve(stepper.unit_load * ~stepper.fixed, stepper.fixed, renew=not expected)
        rates = np.maximum(slope[stepper.contacts[start.closed]], 1e-300)
        roots = trial_stress - stepper.gaps(trial)[start.closed] / rates
        estimate = float(np.clip(roots.max(), low, stress))
        if abs(estimate - trial_stress) < _SEARCH_TOLERANCE * span:
            break
        guess = trial.displacement + (estimate - trial_stress) * slope
    stepper.remember("last contact", estimate, trial)
    return estimate, int(stepper.system.dofs[stepper.contacts[start.closed][np.argmax(roots)]])


def contact_equivalent_stress(weight: WeightFunction, x: Floats, forces: Floats) -> float:
    """The applied stress with the same K as contact forces on the nodes `x`, of which the tip is last."""
    pressed = np.flatnonzero(forces)
    if not len(pressed):
        return 0.0
    around = slice(max(pressed[0] - 1, 0), pressed[-1] + 2)
    pressure = CrackPlaneStress(x[around], (forces / tributary_lengths(x))[around])
    return float(weight.k_of_stress(pressure, x[-1:])[0] / weight.k_per_unit_stress(x[-1]))


def compliance_offset_opening(unloading: Floats, loading: Floats, criterion: float) -> float:
    """The opening stress as ASTM E647 finds it, from rows of stress and gauge displacement.

    The open crack's compliance is fitted over the top quarter of unloading. Loading is cut into segments
    of a tenth of the range that overlap by half. The crack opens at the highest stress where a segment
    is stiffer than the open crack by `criterion`.
    """
    low, high = loading[0, 0], loading[-1, 0]

    def compliance(curve: Floats, start: float, end: float) -> float:
        stresses = low + (high - low) * np.linspace(start, end, 11)
        return float(np.polyfit(stresses, np.interp(stresses, *curve.T), 1)[0])

    open_compliance = compliance(unloading[::-1], 0.75, 1.0)
    if open_compliance <= 0:
        return float(high)
    middles = np.linspace(0.05, 0.95, 19)
    offsets = np.array([1 - compliance(loading, at - 0.05, at + 0.05) / open_compliance for at in middles])
    stiff = np.flatnonzero(offsets > criterion)
    if not len(stiff):
        return float(low)
    pair = slice(stiff[-1], stiff[-1] + 2)
    return float(low + (high - low) * np.interp(criterion, offsets[pair][::-1], middles[pair][::-1]))
