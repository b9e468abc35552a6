"""A life whose front is free: the solid model gives K, the front is stepped, and its steps are kept."""

import hashlib
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from crackwake.analysis.credit import without_interaction
from crackwake.analysis.front_store import load_fronts, save_fronts
from crackwake.analysis.result import Result
from crackwake.analysis.solvers import Solution
from crackwake.analysis.two_meshes import mesh_doubts, roache_error
from crackwake.arrays import Floats
from crackwake.caches.methods import method_number
from crackwake.caches.sources import digest
from crackwake.cases.schema import Case
from crackwake.cases.sections.front import FrontSettings, first_front
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import AnalysisError, InputError
from crackwake.fe.limits import LONGEST_CRACK
from crackwake.fe.result import Progress
from crackwake.growth.front.life import front_life
from crackwake.growth.front.memory import Memory
from crackwake.growth.front.rates import FrontRates
from crackwake.growth.front.record import Fronts, SolidFields, under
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
_USUAL_POISSON, _USUAL_MODULUS = 0.3, 70e3
_GROWN: WeakKeyDictionary[Result, dict[str, Fronts]] = WeakKeyDictionary()
"""By their keys, so that the models of one case share their fronts even with no folder."""


@dataclass(frozen=True)
class FrontRuns:
    """With a `folder`, fronts are kept there after every step. With `all_ranks`, MPI ranks share each solve."""

    folder: Path | None = None
    all_ranks: bool = False


def solve_free_front(
    result: Result, prediction: Prediction, runs: FrontRuns, mesh_error: bool, progress: Progress | None
) -> Solution | None:
    """None if it could not be finished: `result.failure` says why, and `result.unfinished` has the fronts."""
    case, settings = result.case, result.case.front or FrontSettings()
    if case.residual and result.residual_map() is None:
        return None
    shaping, coarse = prediction, settings.refined(0.5)
    if memory := _memory(result, prediction, 1.0):
        shaping = without_interaction(result, prediction, memory.reading).model_copy(update={"max_cycles": None})
    grow = cache(partial(_grow, result, shaping, runs, progress))

    @cache
    def life_at(share: float, mesh: FrontSettings) -> Life | None:
        fronts, rates, failure = grow(share, mesh)
        return None if failure else front_life(fronts, rates, _memory(result, prediction, share))

    if not (life := life_at(1.0, settings)):
        fronts, rates, result.failure = grow(1.0, settings)
        result.unfinished[prediction.name] = rates.in_order(fronts)
        return None
    if life.end == "final-length" and life.final_crack_mm > 0.98 * (case.crack.final or np.inf):
        life.final_crack_mm = max(life.final_crack_mm, case.final_crack)  # a step lands only to within its error
    if mesh_error and case.fe.estimate_error and not coarse.too_coarse:
        other = life_at(1.0, coarse)
        if other and life.end not in STOPPED and other.end not in STOPPED:
            life.mesh_error_cycles = round(roache_error(life, other, _SCATTER))
        life.warnings += mesh_doubts(life, other, "front.elements")

    def cycles_at(share: float) -> int | None:
        """The life changes by the same factor as on a coarser mesh. Where that cannot tell, its own is used."""
        whole = not coarse.too_coarse and life.end != "arrest" and lasting(1.0)
        if whole and (scaled := lasting(share)):
            return round(life.cycles * scaled / whole)
        if not (other := life_at(share, settings)):
            raise AnalysisError(grow(share, settings)[2])
        return None if other.end == "arrest" else other.cycles

    def lasting(share: float) -> float | None:
        """On the coarser mesh, the cycles of a crack that came to an end of its life."""
        other = life_at(share, coarse)
        return other.fronts.cycles if other and other.fronts and other.fronts.lasted else None

    return Solution(life, cycles_at)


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
    if countersink := case.geometry.countersink:
        notes += countersink.notes(case)
    if elastic_constants(case)[1] is None:
        notes.append(
            assumed("poisson", "No material.poisson is given; the solid model assumes {nu:g}.", nu=_USUAL_POISSON)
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
    try:
        metal = case.material.plasticity()
    except ValueError:
        return case.material.youngs_modulus, case.material.poisson
    return metal.youngs_modulus, metal.poisson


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
    key = partial(_key, case, rates, first, stress, ends)
    if kept := _GROWN.setdefault(result, {}).get(key()):
        return kept, rates, None
    file, former = (runs.folder and runs.folder / f"fronts-{key(plain)}.npz" for plain in (False, True))
    with exclusive(file.with_suffix(".lock")) if file else nullcontext(), STOP.saving():
        stored = (file and load_fronts(file)) or (former and _unyielded(load_fronts(former), rates.part))
        fronts = stored or Fronts(rates.stresses, settings.step)
        stepper = FrontStepper(rates, partial(_solve, case, stress, fronts, runs.all_ranks), *ends)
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
) -> str:
    """A hash of all that decides the fronts. The loads and the law enter by the rates that they give.

    With `plain_section`, it is the key of a release in which the net section at a centred hole had no moment.
    """
    specimen = rates.part.specimen
    net_stress = rates.part.net_stress(a := np.linspace(0.1, 0.9, 5) * specimen.ligament)
    if plain_section and not specimen.edge_distance:
        net_stress *= rates.part.net_ratio(a) / replace(rates.part.loads, held=True).net_ratio(specimen, a)
    k = np.geomspace(1e-2, 2e4, 300) / max(np.abs(rates.stresses))
    arrays = [rates(1.0, np.array([k, sign * k, sign * k * rates.stresses[0] / 2])) for sign in (-1, 0, 1)]
    arrays += [first.points, net_stress] + [np.array(first.wall)] * bool(first.wall.knee)
    arrays += [stress.x, stress.z, stress.stress] if stress else []
    numbers = hashlib.sha256(np.concatenate(arrays, axis=None).astype(np.float32).tobytes()).hexdigest()
    part = specimen, first.thickness, rates.part.toughness or np.inf, case.hole_loads, elastic_constants(case)
    return digest(method_number(stored="fronts"), part, rates.stresses, ends, numbers)


def _solve(
    case: Case, stress: StressMap | None, fronts: Fronts, all_ranks: bool, front: Front
) -> tuple[Floats, tuple[float, float]]:
    """K and the overlap of a front. It also keeps the model's size and fields in `fronts`."""
    from crackwake.fe.solid.model import Block, Load, solve_front

    transfer, bending = case.hole_loads.transfer, case.hole_loads.bending
    bending *= -1 if case.crack.origin == "far-face" else 1
    loads = [Load(1 - transfer, bending, pin=transfer), Load(transfer - 1, -bending, reversed_pin=transfer)]
    modulus, poisson = elastic_constants(case)
    poisson = _USUAL_POISSON if poisson is None else poisson
    block = Block(case.geometry.specimen, front.thickness, front.wall)
    found = solve_front(block, front, [*loads, Load(pressure=stress)], poisson, all_ranks)

    highest, lowest = (
        float(found.areas @ (under(found.opening, load) < 0) / found.areas.sum()) for load in fronts.stresses
    )
    displacement = under(found.displacement, fronts.stresses[0])
    tensor = found.stress(displacement)
    deviator = tensor - np.trace(tensor, axis1=1, axis2=2)[:, None, None] / 3 * np.eye(3)
    fronts.fields["last" if fronts.marks else "first"] = SolidFields(
        found.mesh.points,
        found.mesh.cells,
        {"displacement_mm": displacement / (modulus or _USUAL_MODULUS)},
        {"stress_yy_mpa": tensor[:, 1, 1], "von_mises_mpa": np.sqrt(1.5 * np.sum(deviator**2, axis=(1, 2)))},
    )
    fronts.solves, fronts.unknowns = fronts.solves + 1, max(fronts.unknowns, found.mesh.points.size)
    return found.k, (highest, lowest)
