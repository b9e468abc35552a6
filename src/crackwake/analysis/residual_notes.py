"""What was assumed of a measured or a pulled residual stress, and where a crack leaves what is known of it."""

from collections.abc import Iterator

from crackwake.analysis.relaxation import Relaxation
from crackwake.analysis.result import Result
from crackwake.cases.schema import Case
from crackwake.cases.sections.residual import ColdExpansion, StressTable
from crackwake.notes import Note, assumed, caution, unsafe
from crackwake.shown_units import Text, joined, mpa

_LARGE_EDGE_EFFECT = 0.25  # of the yield stress
_THROUGH = {
    "mean": "its mean over the thickness. A real front runs ahead where there is least compression, which "
    'through_thickness = "worst" bounds',
    "worst": "at each distance the most tensile stress at any depth, which is a bound and not in equilibrium",
}


def residual_warnings(result: Result) -> list[str]:
    case, notes = result.case, []
    stressed = [item.name for item in case.predict if item.residual_scale != 0]
    reached = (life.final_crack_mm for name, life in result.predictions.items() if name in stressed)
    reach, thickness = max(reached, default=case.final_crack), case.geometry.thickness
    for step in case.residual if stressed else ():
        if isinstance(step, StressTable):
            notes += step.read(thickness).warnings(reach, thickness)
    pulled, strength = stressed and result.fe and result.fe.pulled, case.material.strength()
    if pulled:
        notes.append(
            unsafe(
                "pull-unsafe-in-test",
                "In its one comparison with tests, a pulled mandrel's stress stopped a crack that broke the "
                'specimens. They were thin sheets, reamed deeply. Run process = "even" too, and plan on the '
                "shorter life.",
            )
        )
    if pulled and strength and pulled.edge_effect > _LARGE_EDGE_EFFECT * strength:
        notes.append(
            unsafe(
                "pull-near-edge",
                "The plate's edges change the pulled mandrel's stress by up to {change:.0f} within a radius of "
                "the hole. That part comes from a plane model and is the same at every depth, so the stress here "
                "is only an estimate.",
                change=mpa(pulled.edge_effect),
            )
        )
    return [*notes, *_relaxation_warnings(result)]


def _relaxation_warnings(result: Result) -> Iterator[Note]:
    case = result.case
    for item in case.predict if case.residual else ():
        if item.yields_by_itself or not item.scale or item.name not in result.predictions:
            continue
        if not case.material.strength():
            yield unsafe(
                "relaxation-unchecked",
                "No yield stress is given, so the service loads cannot relax the residual stress. One load that "
                "yields the metal can take most of the compression away. Add material.yield_stress.",
            ).about(item.name)
        elif found := result.relaxation(item):
            yield caution(
                "residual-relaxed",
                "Service loads yield the residual stress, and the life takes what they leave. {effect}, {how}.",
                effect=_effect(found),
                how="by the elastic-plastic model" if found.modelled else "by an estimate with no hardening",
            ).about(item.name)
        elif not item.relaxes and (found := result.relaxed(item.scale)):
            yield unsafe(
                "relaxation-off",
                "Service loads yield the residual stress, but relax_residual = false keeps it whole. {effect}, "
                "by an estimate. Remove that key to count the loss.",
                effect=_effect(found),
            ).about(item.name)


def _effect(found: Relaxation) -> Text:
    loads = joined([Text("{load:.4g}", load=mpa(load)) for load in found.loads], " and ")
    return Text("Loading to {loads} raises it by up to {by:.3g}", loads=loads, by=mpa(found.change.stress.max()))


def face_is_assumed(case: Case) -> bool:
    """Whether it matters which face holds the crack, and the case does not say."""
    return not case.crack.face and bool(case.crack.depth or case.geometry.free_front)


def residual_assumptions(result: Result) -> Iterator[Note]:
    if relaxed := [item.name for item in result.case.predict if result.relaxation(item)]:
        yield assumed(
            "relaxed-once",
            "The highest and the lowest load each relax the residual stress once, before there is a crack. Their "
            "losses are added, and no gain is counted. Further cycles, heat and time relax nothing.",
        ).about(*relaxed)
    if not (step := result.step_with_depth):
        return
    if isinstance(step, ColdExpansion):
        sleeved = step.tooling["sleeve_thickness"]
        yield assumed(
            "mandrel",
            "A rigid mandrel is pulled through a disc in an axisymmetric model, {sleeve}. The plane model's even "
            "push adds only the effect of the plate's edges.",
            sleeve="in a steel sleeve that stays in place and has no gap" if sleeved else "with no sleeve",
        )
        if step.assumed_tooling:
            yield assumed("tooling", "These sizes of the tooling are ASSUMED: {sizes}.", sizes=step.assumed_sizes)
        if face_is_assumed(result.case):
            yield assumed("face", "No crack.face is given, so the crack is measured on the mandrel's entry face.")
        if any(item.method == "fe-closure" or item.residual_stress == "slotted" for item in result.case.predict):
            yield assumed(
                "pull-in-plane-model",
                "For FE closure and the slotted stress, the plane model's even push is corrected to the pulled "
                "mandrel's profile. That goes as far as the model can hold it without yielding.",
            )
    if not result.case.geometry.free_front:
        yield assumed(
            "through-thickness",
            "The residual stress varies with depth, and a straight through crack takes {rule}.",
            rule=_THROUGH[step.through_thickness or "mean"],
        )
