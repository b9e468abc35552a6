"""A life whose front is free: the solid model gives K, the front is stepped, and its steps are kept."""

import hashlib
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from crackwake.analysis.contact import InContact
from crackwake.analysis.credit import without_interaction
from crackwake.analysis.front_store import load_fronts, save_fronts
from crackwake.analysis.result import Result
from crackwake.analysis.solvers import Solution
from crackwake.analysis.two_meshes import mesh_doubts, roache_error
from crackwake.arrays import Floats
from crackwake.caches.methods import method_number
from crackwake.caches.sources import digest
from crackwake.cases import fit
from crackwake.cases.schema import Case
from crackwake.cases.sections.front import FrontSettings, first_front
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import AnalysisError, InputError
from crackwake.fe.limits import LONGEST_CRACK
from crackwake.fe.result import Progress
from crackwake.growth.front.life import front_life
from crackwake.growth.front.memory import Memory
from crackwake.growth.front.rates import FrontRates
from crackwake.growth.front.record import APPLIED, RESIDUAL, Fronts, SolidFields, under
from crackwake.growth.front.stepping import FrontStepper
from crackwake.growth.interaction.base import NoInteraction
from crackwake.growth.life import STOPPED, Life, Part
from crackwake.meshing.front import SURFACE_LAYER, Front
from crackwake.notes import Note, assumed
from crackwake.parallel.locks import exclusive
from crackwake.parallel.stopping import STOP, StoppedError, stop_requested
from crackwake.released import names_from
from crackwake.shown_units import mm
from crackwake.superposition.stress import StressMap

__getattr__ = names_from("retired", free_front_life="analysis.lives.predict_life")

_SCATTER = 0.01
"""Of a life: how much like meshes differ."""
_USUAL_MODULUS = 70e3
_GROWN: WeakKeyDictionary[Result, dict[str, Fronts]] = WeakKeyDictionary()
"""By their keys, so that the models of one case share their fronts even with no folder."""


@dataclass(frozen=True)
class FrontRuns:
    """With a `folder`, fronts are kept there after every step. With `all_ranks`, MPI ranks share each solve."""

    folder: Path | None = None
    all_ranks: bool = False


class _Lives:
    """Those of one prediction, by the share of the residual stress and the mesh."""

    def __init__(
        self, result: Result, prediction: Prediction, runs: FrontRuns, progress: Progress | None
    ) -> None:
        self.fine = result.case.front or FrontSettings()
        self.coarse, shaping = self.fine.refined(0.5), prediction
        self._memory = partial(_memory, result, prediction)
        if memory := self._memory(1.0):
            plain = without_interaction(result, prediction, memory.reading)
            shaping = plain.model_copy(update={"max_cycles": None})
        self.grow, self.at = cache(partial(_grow, result, shaping, runs, progress)), cache(self._at)

    def _at(self, share: float, mesh: FrontSettings) -> Life | None:
        fronts, rates, failure = self.grow(share, mesh)
        return None if failure else front_life(fronts, rates, self._memory(share))

    def _lasting(self, share: float) -> float | None:
        """On the coarser mesh, the cycles of a crack that came to an end of its life."""
        life = self.at(share, self.coarse)
        return life.fronts.cycles if life and life.fronts and life.fronts.lasted else None

    def estimate(self, other: "_Lives", share: float) -> Life | None:
        """The life, with its cycles changed by the same factor as on a coarser mesh; None if that cannot tell."""
        life = self.at(1.0, self.fine)
        if life and life.end != "arrest" and not self.coarse.too_coarse:
            whole = self._lasting(1.0)
            if whole and (changed := other._lasting(share)):
                return replace(life, cycles=round(life.cycles * changed / whole))
        return None

    def cycles_at(self, share: float) -> int | None:
        if not (life := self.estimate(self, share) or self.at(share, self.fine)):
            raise AnalysisError(self.grow(share, self.fine)[2])
        return None if life.end == "arrest" else life.cycles


def solve_free_front(
    result: Result,
    prediction: Prediction,
    runs: FrontRuns,
    mesh_error: bool,
    progress: Progress | None,
    nominal: Result | None = None,
) -> Solution | None:
    """None if it could not be finished: `result.failure` says why, and `result.unfinished` has the fronts.

    Where `result` varies a `nominal` one, as by another fit, only the cycles are asked for, and are estimated.
    """
    case = result.case
    if case.residual and result.residual_map() is None:
        return None
    lives = _Lives(result, prediction, runs, progress)
    varied = nominal is not result and nominal
    if varied and (life := _Lives(varied, prediction, runs, progress).estimate(lives, 1.0)):
        return Solution(life, lives.cycles_at)
    if not (life := lives.at(1.0, lives.fine)):
        fronts, rates, result.failure = lives.grow(1.0, lives.fine)
        result.unfinished[prediction.name] = rates.in_order(fronts)
        return None
    if life.end == "final-length" and life.final_crack_mm > 0.98 * (case.crack.final or np.inf):
        life.final_crack_mm = max(life.final_crack_mm, case.final_crack)  # a step lands only to within its error
    if mesh_error and case.fe.estimate_error and not lives.coarse.too_coarse:
        other = lives.at(1.0, lives.coarse)
        if other and life.end not in STOPPED and other.end not in STOPPED:
            life.mesh_error_cycles = round(roache_error(life, other, _SCATTER))
        life.warnings += mesh_doubts(life, other, "front.elements")
    return Solution(life, lives.cycles_at)


def _memory(result: Result, prediction: Prediction, share: float) -> Memory | None:
    case, model = result.case, prediction.interaction
    if not (model and model.remembers):
        return None
    return Memory(
        result.part, case.program(prediction), result.superposition(prediction, share), prediction.law, model,
        (case.crack.initial, case.final_crack), prediction.max_cycles,
    )  # fmt: skip


def front_assumptions(case: Case) -> list[Note]:
    notes = [
        assumed(
            "free-front",
            "The crack is sharp from the first cycle, stays in its plane, and has a free front. Each point "
            "advances along the normal by one law, with the K of a solid elastic model and no more closure at "
            "the surface. K has no meaning where the front meets a free surface. It is a smooth curve fitted "
            "along the front, and is held level over the last {layer:.1%} of the front's length at such an end. "
            "A very thin ligament is broken at once, and any metal that this cuts off counts as cracked.",
            layer=SURFACE_LAYER,
        )
    ]
    if case.fastener:
        notes.append(
            assumed(
                "front-contact",
                "The solid model has no pin, so the contact changes each point's K as it does a through crack's. "
                "That crack is as long as the front at its furthest point, and 0.23 of it on the bore. It "
                "changes the contact only by the share of the thickness that the front spans. The lives "
                "at other fits come from further runs, mostly on a mesh twice as coarse.",
            )
        )
    if countersink := case.geometry.countersink:
        notes += countersink.notes(case)
    if elastic_constants(case)[1] is None:
        notes.append(
            assumed(
                "poisson", "No material.poisson is given; the solid model assumes {nu:g}.", nu=fit.USUAL_POISSON
            )
        )
    if bending := case.hole_loads.bending:
        notes.append(
            assumed(
                "front-bending",
                "The plate's ends are bent, with {ratio:g} times the gross stress at the cracked face.",
                ratio=bending,
            )
        )
    if case.residual:
        notes.append(
            assumed(
                "front-residual",
                "The residual stress of the uncracked plate acts as a pressure on the crack's faces. The "
                "lives at other shares of it come from further runs, mostly on a mesh twice as coarse. The mesh "
                "error is that of the front alone, without any error of the residual stress.",
            )
        )
    return notes


def front_stress(result: Result, prediction: Prediction) -> StressMap | None:
    """The residual stress against the fronts' z, which at a countersink need not start at the cracked face."""
    stress, thickness = result.residual_map(prediction), result.case.geometry.thickness
    if stress and thickness and result.case.crack.origin == "far-face":
        return stress.from_other_face(thickness)
    return stress


def check_front_memory(case: Case) -> None:
    """Raises InputError if the first front's model would not fit. Each later one is checked as it comes."""
    from crackwake.fe.solid.memory import Block, check_memory

    first = first_front(case.geometry, case.crack, case.front or FrontSettings())
    try:
        check_memory(Block(case.geometry.specimen, first.thickness, first.wall), first)
    except InputError as error:
        raise InputError(f"{case.name}: {error}") from None


def elastic_constants(case: Case) -> tuple[float | None, float | None]:
    """Young's modulus in MPa and Poisson's ratio, where the material has them."""
    return fit.elastic_constants(case.material)


def _grow(
    result: Result,
    prediction: Prediction,
    runs: FrontRuns,
    progress: Progress | None,
    share: float,
    settings: FrontSettings,
) -> tuple[Fronts, FrontRates, str | None]:
    """The fronts under a share of the residual stress, their rates, and why they are unfinished if they are."""
    case, stage = result.case, f"Front of {prediction.name}"
    if (share, settings) != (1.0, case.front or FrontSettings()):
        stage += " on a coarser mesh" if share == 1 else f" at {share:g} of the residual stress"
    path = case.crack.initial, case.final_crack
    rates = FrontRates(
        result.part, case.program(prediction), result.superposition(prediction, share), prediction.law,
        prediction.interaction or NoInteraction(), path,
    )  # fmt: skip
    stress = (field := front_stress(result, prediction)) and field.scaled(share)
    first, furthest = (
        first_front(case.geometry, case.crack, settings),
        LONGEST_CRACK * rates.part.specimen.ligament,
    )
    ends = path[1], furthest, float(prediction.max_cycles or np.inf), settings.step
    pin = _in_contact(result)
    key = partial(_key, case, rates, first, stress, ends, pin=pin)
    if kept := _GROWN.setdefault(result, {}).get(key()):
        return kept, rates, None
    file, former = (runs.folder and runs.folder / f"fronts-{key(plain)}.npz" for plain in (False, True))
    with exclusive(file.with_suffix(".lock")) if file else nullcontext(), STOP.saving():
        stored = (file and load_fronts(file)) or (former and _unyielded(load_fronts(former), rates.part))
        fronts = stored or Fronts(rates.stresses, settings.step, knots=rates.knots)
        solve = partial(_solve, case, stress, fronts, runs.all_ranks)
        stepper = FrontStepper(rates, partial(solve, pin=pin) if pin else solve, *ends)
        try:
            for _ in stepper.grow(fronts, first):
                if file:
                    save_fronts(file, fronts)
                if progress:
                    progress(stage, round(100 * stepper.progress(fronts)), 100)
                if stop_requested() and not fronts.end:
                    raise StoppedError
        except (AnalysisError, InputError) as error:
            if isinstance(error, StoppedError) or (isinstance(error, InputError) and not fronts.marks):
                raise
            place = "from its start"
            if fronts.marks:
                length = fronts.length(fronts.marks[-1].front)
                place = f"at a crack of {mm(length):.4g}, after {rates.in_order(fronts).cycles:,.0f} cycles"
            mend = ". Another front.elements gives other meshes" * isinstance(error, AnalysisError)
            return fronts, rates, f'the front of "{prediction.name}" could not be followed {place}: {error}{mend}'
    _GROWN[result][key()] = fronts
    return fronts, rates, None


def _in_contact(result: Result) -> InContact | None:
    if not (contact := result.contact):
        return None
    loads, weight = result.case.hole_loads, result.weight()
    return contact.on_front(weight, loads.pin_factor(weight) if loads.transfer else np.ones_like)


def _unyielded(fronts: Fronts | None, part: Part) -> Fronts | None:
    """Fronts that were stored for a stronger net section, if this part's would not have ended them."""
    return fronts if fronts and part.net_stress(fronts.equal_lengths).min() > fronts.stresses[0] else None


def _key(
    case: Case,
    rates: FrontRates,
    first: Front,
    stress: StressMap | None,
    ends: tuple[float, ...],
    plain_section: bool = False,
    pin: InContact | None = None,
) -> str:
    """A hash of all that decides the fronts. The loads and the law enter by the rates that they give.

    With `plain_section`, it is the key of a release in which the net section at a centred hole had no moment.
    """
    specimen = rates.part.specimen
    net_stress = rates.part.net_stress(a := np.linspace(0.1, 0.9, 5) * specimen.ligament)
    if plain_section and not specimen.edge_distance:
        net_stress *= rates.part.net_ratio(a) / replace(rates.part.loads, held=True).net_ratio(specimen, a)
    arrays = [*_probes(rates, pin, bool(stress)), first.points, net_stress]
    arrays += [np.array(first.wall)] * bool(first.wall.knee)
    if inside := not first.through and rates.part.part_through_toughness:
        arrays.append(np.array([inside]))
    arrays += [stress.x, stress.z, stress.stress] if stress else []
    numbers = hashlib.sha256(np.concatenate(arrays, axis=None).astype(np.float32).tobytes()).hexdigest()
    part = specimen, first.thickness, rates.part.toughness or np.inf, case.hole_loads, elastic_constants(case)
    return digest(method_number(stored="fronts"), part, rates.stresses, ends, numbers)


def _probes(rates: FrontRates, pin: InContact | None, stressed: bool) -> list[Floats]:
    """The rates at many values of K, in the form that the keys of released fronts have."""
    k, loads = np.geomspace(1e-2, 2e4, 300) / max(np.abs(rates.stresses)), rates.part.loads
    residual = k * rates.stresses[0] / 2
    rows = [np.array([k, -k, sign * residual]) for sign in (-1, 0, 1)]
    if pin:
        rows = [pin(each, np.linspace(0.0, rates.part.specimen.ligament, len(k)), 0.5) for each in rows]
        return [np.asarray(rates.knots), rows[0], *(rates(1.0, each) for each in rows)]
    found = [rates(1.0, each) for each in rows]
    wedged = rates.read(1.0, -rates.minima, -rates.maxima.clip(max=0.0), k, residual).rate
    found[2] += rates.weights @ np.where(rates.minima < 0, wedged, 0.0)
    # Those fronts took the valleys of a cosine pin as an open hole's. They serve where that cannot matter.
    if loads.transfer and (rates.stresses[1] < 0 or loads.bending):
        propped = rates(1.0, np.array([k, 0 * k, 0 * k]))
        found += [propped] * (
            stressed or rates.stationary or not np.allclose(propped, found[1], rtol=1e-9, atol=0)
        )
    return found


def _solve(
    case: Case,
    stress: StressMap | None,
    fronts: Fronts,
    all_ranks: bool,
    front: Front,
    pin: InContact | None = None,
) -> tuple[Floats, tuple[float, float]]:
    """K and the overlap of a front. It also keeps the model's size and fields in `fronts`."""
    from crackwake.fe.solid.model import Block, Load, solve_front

    transfer, bending = case.hole_loads.transfer, case.hole_loads.bending
    bending *= -1 if case.crack.origin == "far-face" else 1
    loads = [Load(1 - transfer, bending, pin=transfer), Load(transfer - 1, -bending, reversed_pin=transfer)]
    modulus, poisson = elastic_constants(case)
    poisson = fit.USUAL_POISSON if poisson is None else poisson
    block = Block(case.geometry.specimen, front.thickness, front.wall)
    found = solve_front(block, front, [*loads, Load(pressure=stress)], poisson, all_ranks)

    x, z = front.points.T
    k = pin(found.k, x, np.ptp(z) / front.thickness) if pin else found.k

    def loaded(rows: Floats, load: float) -> Floats:
        if not pin:
            return under(rows, load)
        # The model's fields are those of the tension that gives the front the same mean K as the contact does.
        felt = front.spans @ (under(k, load, fronts.knots) - k[RESIDUAL]) / (front.spans @ found.k[APPLIED])
        return np.asarray(felt * rows[APPLIED] + rows[RESIDUAL])

    highest, lowest = (
        float(found.areas @ (loaded(found.opening, load) < 0) / found.areas.sum()) for load in fronts.stresses
    )
    displacement = loaded(found.displacement, fronts.stresses[0])
    tensor = found.stress(displacement)
    deviator = tensor - np.trace(tensor, axis1=1, axis2=2)[:, None, None] / 3 * np.eye(3)
    fronts.fields["last" if fronts.marks else "first"] = SolidFields(
        found.mesh.points,
        found.mesh.cells,
        {"displacement_mm": displacement / (modulus or _USUAL_MODULUS)},
        {"stress_yy_mpa": tensor[:, 1, 1], "von_mises_mpa": np.sqrt(1.5 * np.sum(deviator**2, axis=(1, 2)))},
    )
    fronts.solves, fronts.unknowns = fronts.solves + 1, max(fronts.unknowns, found.mesh.points.size)
    return k, (highest, lowest)
