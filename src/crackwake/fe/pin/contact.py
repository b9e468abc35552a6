"""The pin, and its contact with the patches of the bore. The hole's radius and the plate's E are 1."""

import numpy as np

from crackwake.arrays import Flags, Floats, Ints
from crackwake.errors import AnalysisError
from crackwake.parts.pin import Pin

_HARMONICS = 6000
_TETHER = 1e-9  # the stiffness that keeps a loose pin in place
_OPEN, _STUCK = 2, 0  # a sliding patch has the sign of its friction
_NEWTON_STEPS, _PATHS = 10, 8


def pin_flexibility(angles: Floats, pin: Pin) -> Floats:
    """Of a disc in plane stress under the patches' forces, from Muskhelishvili's series.

    An even body force balances them, as the shear from the pin's neighbouring slices does.
    """
    order = np.arange(-_HARMONICS, _HARMONICS + 1)
    kappa = (3 - pin.poisson) / (1 + pin.poisson)
    compliance = np.where(order > 0, kappa, 1.0) / np.abs(order).clip(1)
    compliance[_HARMONICS : _HARMONICS + 2] = 0.0, (kappa - 1) / 2
    middles, spans = (angles[1:] + angles[:-1]) / 2, np.diff(angles)
    terms = np.exp(1j * np.outer(1 - order, middles)) * np.sinc(np.outer(1 - order, spans) / (2 * np.pi))
    work = np.kron([(1, 1j), (-1j, 1)], (terms.conj().T * compliance) @ terms)
    force, second = (np.kron((1, 1j), terms[_HARMONICS + harmonic]) for harmonic in (0, 2))
    work -= (np.outer(force, second) + np.outer(second, force)) / 2
    return work.real * (1 + pin.poisson) / (2 * np.pi * pin.stiffness_ratio)


class Contact:
    """Follows the forces between the pin and the bore from load to load, with Coulomb's friction.

    It starts from the fitted pin with no friction forces. `flexibility` is that of a `CondensedPlate`, `pin`
    that of the pin, and `interference` is over the diameter.

    A patch's state follows from its trial forces: its pressure less its gap, and its shear less its slip. The
    equations are linear in those while no state changes.
    """

    def __init__(
        self, flexibility: Floats, pin: Floats, angles: Floats, interference: float, transfer: float, width: float
    ) -> None:
        count = self.count = len(angles) - 1
        outward = np.diff(np.exp(1j * angles)) / (1j * np.diff(angles))
        directions = np.append(outward, 1j * outward)
        rigid = np.column_stack([directions.real, directions.imag, np.repeat([0.0, 1.0], count)])
        bore = flexibility[:-2] - rigid @ np.linalg.lstsq(rigid, flexibility[:-2])[0]  # a loose pin goes with it
        # The unknowns are the patches' forces and the pin's motion; the rows are their gaps and its balance.
        self.matrix = np.block([[bore[:, :-2] + pin, -rigid], [rigid.T, _TETHER * np.eye(3)]])
        self.ends = np.array([1 - transfer, transfer])
        self.per_stress = np.append(bore[:, -2:] @ self.ends, (0.0, transfer * width, 0.0))
        self.fit = np.append(np.full(count, -interference), np.zeros(count + 3))
        self.trial, self.slid = -self.fit[:-3].reshape(2, count), np.zeros(count)
        self.fitted = self.load(0.0, friction=0.0)
        self.trial[1] = 0.0

    def load(self, stress: float, friction: float) -> Floats:
        """Go to this gross stress in one step, and return the size of each of the plate's loads."""
        known = self.fit + stress * self.per_stress
        known[self.count : -3] -= self.slid
        forces, self.trial = self._settle(known, friction)
        self.slid += forces[1] - self.trial[1]
        return np.append(forces, stress * self.ends)

    def _settle(self, known: Floats, friction: float) -> tuple[Floats, Floats]:
        """The forces and the trial forces. Newton's method is quick, but can go round in a circle."""
        states = _states(_margins(self.trial, friction) >= 0)
        for _ in range(_NEWTON_STEPS):
            forces, trial = self._solve(states, known, friction)
            if _allowed(forces, trial, friction):
                return forces, trial
            wanted = _states(_margins(trial, friction) >= 0)
            states = np.where(wanted * states == -1, _STUCK, wanted)

        lots, start = np.random.default_rng(0), self.trial
        for attempt in range(_PATHS):
            noise = lots.uniform(-1, 1, start.shape) * np.abs(known).max()
            # From a pin that touches nowhere, a path is longer but cannot come back to its start.
            start = noise - [[10.0**attempt * np.abs(noise).max()], [0.0]] if attempt else start + 1e-6 * noise
            if found := self._follow(start, known, friction):
                return found
        raise AnalysisError(
            f"the contact of the pin did not settle with a friction of {friction:g}; change fastener.friction"
        )

    def _follow(self, trial: Floats, known: Floats, friction: float) -> tuple[Floats, Floats] | None:
        """Katzenelson's method: go towards Newton's answer, but only as far as the first change of state."""
        margins = _margins(trial, friction).ravel()
        signs, last, solved = np.where(margins >= 0, 1.0, -1.0), None, np.zeros(0, int)
        for _ in range(30 * self.count):
            if not np.array_equal(states := _states(signs.reshape(-1, self.count) > 0), solved):
                solved, (forces, trial) = states, self._solve(states, known, friction)
                if _allowed(forces, trial, friction):
                    return forces, trial
                target = _margins(trial, friction).ravel()
            change = target - margins
            # Friction can fold the path, which then leads away from the answer for a while.
            folded = last is not None and change[last] * signs[last] < 0
            change = -change if folded else change
            shares = np.divide(-margins, change, out=np.full(len(change), np.inf), where=change * signs < 0)
            last = shares.argmin()
            if shares[last] >= (np.inf if folded else 1):
                break
            margins += shares[last] * change
            signs[last] *= -1
        return None

    def _solve(self, states: Ints, known: Floats, friction: float) -> tuple[Floats, Floats]:
        """Closed patches have no gap, stuck ones no slip, and sliding ones the whole friction."""
        count, closed = self.count, np.flatnonzero(states != _OPEN)
        active = np.concatenate([closed, count + np.flatnonzero(states == _STUCK), 2 * count + np.arange(3)])
        rows, drag = self.matrix[active], friction * states[closed]
        system = rows[:, active]
        system[:, : len(closed)] += rows[:, count + closed] * drag
        unknowns = np.zeros(len(known))
        unknowns[active] = np.linalg.solve(system, -known[active])
        unknowns[count + closed] += drag * unknowns[closed]
        moved = self.matrix @ unknowns + known
        moved[active] = 0.0
        return unknowns[:-3].reshape(2, count), (unknowns - moved)[:-3].reshape(2, count)


def _allowed(forces: Floats, trial: Floats, friction: float) -> bool:
    """Whether the forces are the trial forces cut back to what contact and friction allow."""
    pressure = trial[0].clip(0)
    cut = np.array([pressure, trial[1].clip(-friction * pressure, friction * pressure)])
    return bool(np.abs(forces - cut).max() <= 1e-8 * np.abs(forces).max())


def _margins(trial: Floats, friction: float) -> Floats:
    """For each patch, how far it is from opening, and with friction from sliding either way."""
    pressure, shear = trial
    return np.array(
        [pressure, friction * pressure - shear, friction * pressure + shear] if friction else [pressure]
    )


def _states(within: Flags) -> Ints:
    sliding = within[2].astype(int) - within[1] if len(within) > 1 else 1
    return np.where(within[0], sliding, _OPEN)
