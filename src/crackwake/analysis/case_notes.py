"""What is assumed of a case as a whole, and what limits a life that superposes K."""

from collections.abc import Iterator

import numpy as np

from crackwake.analysis.fronts import front_assumptions
from crackwake.analysis.load_notes import load_warnings
from crackwake.analysis.residual_notes import residual_assumptions
from crackwake.analysis.result import Result
from crackwake.cases.sections.prediction import Prediction
from crackwake.cases.unused import unused_keys
from crackwake.fe.elastic import weight_function
from crackwake.growth.k_solutions.flaws import CornerCrack
from crackwake.growth.k_solutions.response import felt_at
from crackwake.growth.laws import Hyperbolic
from crackwake.growth.life import Life
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, as_note, assumed, caution, unsafe
from crackwake.parts.hole_crack import HoleCrack
from crackwake.shown_units import mm, mpa

_SLIDING = 0.25
"""Of the opening mode. It adds a tenth to a rate that goes as the cube of the root of the energy release."""
_EDGE_CRACK = 1.1215
"""Beta of a short crack at a free surface, over the stress there."""


def superposition_warnings(result: Result, prediction: Prediction, life: Life) -> Iterator[Note]:
    case, model = result.case, prediction.interaction
    loading, stress = (
        case.program(),
        result.superposition(prediction).stress if prediction.residual_scale != 0 else None,
    )
    if isinstance(loading, LoadProgram) and loading.eventful and not (model and model.remembers):
        yield caution(
            "no-interaction",
            "This method has no load interaction: overloads and changes of level do not retard it.",
        )
    if prediction.rule == "clipped" and prediction.law.uses_ratio:
        yield unsafe(
            "clipped-rule",
            'rule = "clipped" reads the law at R = 0, so neither the mean stress nor residual tension can speed '
            "the crack. The life may be too long. Remove rule to keep the true ratio.",
        )
    yield from load_warnings(result, prediction, life)
    yield from _geometry_warnings(result, life)
    if not stress:
        return
    if isinstance(prediction.law, Hyperbolic):
        yield unsafe(
            "hyperbolic-with-residual",
            "The hyperbolic law's constant comes from the applied range alone. Where the residual stress shuts "
            "the crack for part of that range, the life may be too long.",
        )
    if (isinstance(result.part.flaw, CornerCrack) or case.crack.second_depth) and stress(stress.x.clip(0))[0] < 0:
        yield unsafe(
            "ellipse-held-back",
            "Compression at the bore holds this ellipse back, where a real front would bulge past it. The life "
            'may be far too long. Set geometry.k_solution = "fe-3d", which leaves the front free.',
        )
    if not life.fronts and case.crack.final and life.final_crack_mm > (longest := result.weight().a[-1]):
        yield caution("weight-extrapolated", "The weight function is extrapolated past {a:.4g}.", a=mm(longest))


def _geometry_warnings(result: Result, life: Life) -> Iterator[Note]:
    geometry, crack = result.case.geometry, result.case.crack
    jumped = life.break_through_cycles is not None and (crack.half_length or 0.0) > crack.initial
    first, second = (life.history.get(key, np.zeros(1)) for key in ("first_mm", "second_mm"))
    ahead = (second > first) & (life.history["cycles"] < (life.ligament_cycles or np.inf))
    if result.case.inspection and ahead.any():
        yield caution(
            "second-crack-leads",
            "The second crack becomes the longer, and inspections are counted from the first. The interval may "
            "be shorter than it need be: make the longer crack the first.",
        )
    if life.ligament_cycles is not None and life.cycles > life.ligament_cycles:
        yield from _open_hole_warnings(result, life)
    if contact := result.contact:
        if contact.interference > 0 and result.part.flaw:
            yield unsafe(
                "ellipse-fit-credit",
                "An elliptical crack takes a through crack's credit for interference, which is too much. A free "
                "front gained 8% less over a whole life, and 20% less while it was small. Check with k_solution "
                '= "fe-3d" if this part takes it.',
            )
        pinned = contact.pinned
        both = (
            felt_at(pinned.stresses, table, np.array(contact.reference))
            for table in (pinned.sliding, pinned.opening)
        )
        share = np.interp(life.history["a_mm"], pinned.a, np.divide(*both)).max()
        if share > _SLIDING:
            yield unsafe(
                "pin-sliding-mode",
                "The pin also shears the crack, and only its opening is counted. The sliding mode reaches "
                "{share:.2g} of the opening mode, so the crack would turn and grow faster.",
                share=float(share),
            )
    if geometry.through_length == "depth" and jumped:
        yield unsafe(
            "through-length-depth",
            'through_length = "depth" shortens the crack as it breaks through, which lengthens the life. The '
            "through crack starts at {share:.2g} of the flaw's length. Remove the key, unless you are "
            "reproducing CRACKS.",
            share=crack.initial / (crack.half_length or 0.0),
        )


def _open_hole_warnings(result: Result, life: Life) -> Iterator[Note]:
    """Once a ligament is cut the hole is a deep notch, whose root may yield both ways in every large cycle."""
    specimen, (highest, lowest) = result.part.specimen, result.case.extreme_loads
    assert isinstance(specimen, HoleCrack)
    cut = int(life.history["first_mm"][-1] < specimen.ligament)
    root = weight_function(specimen.severed(cut)).beta[0] / _EDGE_CRACK * (highest - lowest)
    if root > 2 * (result.part.yield_stress or np.inf):
        yield unsafe(
            "severed-notch-yields",
            "After the ligament fails, the hole's other side yields in both directions. Its elastic range of "
            "stress is {root:.4g}, so a short crack there may grow faster than K says. Only the last "
            "{share:.0%} of the life is in doubt.",
            root=mpa(root),
            share=1 - (life.ligament_cycles or 0) / life.cycles,
        )


def case_assumptions(result: Result) -> Iterator[str]:
    case, fe = result.case, result.fe
    yield from case.material.assumptions
    if not case.material.toughness:
        yield assumed("no-toughness", "No material.toughness is given, so only a law's own Kc can end a life.")
    yield from _geometry_assumptions(result)
    yield from [*residual_assumptions(result), *case.loading.assumptions, *case.assumptions, *unused_keys(case)]
    laws = (item.law.at_thickness(case.geometry.thickness) for item in case.predict)
    yield from dict.fromkeys(as_note(law.source, "assumption") for law in laws if law.source)
    if fe and case.fe.element_size:
        yield assumed(
            "fixed-mesh",
            "With a fixed fe.element_size, no mesh error is estimated. `crackwake converge` finds it.",
        )
    yield from fe.assumptions if fe else ()


def _geometry_assumptions(result: Result) -> Iterator[Note]:
    geometry, part = result.case.geometry, result.part
    if not (part.yield_stress and part.net_section_yield):
        why = "geometry.net_section_yield asks" if part.yield_stress else "no yield stress is given"
        yield assumed("net-section-unchecked", "Net-section yield is not checked, as {why}.", why=why)
    if geometry.endless:
        yield assumed("endless-plate", "No geometry.half_width is given; the plate is taken as endless.")
    elif not geometry.half_height and not geometry.specimen.fixed_height:
        yield assumed("half-height", "No geometry.half_height is given; it is assumed to be twice the width.")
    if geometry.free_front:
        yield from front_assumptions(result.case)
    elif not (part.flaw or result.case.crack.second_depth):
        yield assumed(
            "sharp-crack",
            "The notch is taken as a sharp through crack from the first cycle: no life to initiation.",
        )
    else:
        yield assumed(
            "ellipse",
            "The crack is sharp from the first cycle, stays elliptical, and becomes a straight through crack at "
            "once when it breaks through. One law serves every direction.",
        )
    if gradient := geometry.stress_gradient:
        yield assumed(
            "stress-gradient",
            "K comes from the case's own stress on the uncracked plane, in proportion to the load. The weight "
            "function is that of this plate with free ends, so no load is shed to other parts as the crack grows."
            "{flaw} The net section is checked under the gross stress alone, and the stress is held level past "
            "{end:.4g}.",
            flaw=" Until break-through, K is an estimate from the stress's weighted mean." * bool(part.flaw),
            end=mm(gradient.profile.x[-1]),
        )
    if (part.flaw or result.case.crack.second_depth) and result.case.residual:
        yield assumed(
            "ellipse-residual",
            "The residual stress {depths}. Until break-through its K is an estimate: that of the remote load, "
            "scaled by the two stresses' weighted means over the crack.",
            depths="is taken at each depth of the ellipse"
            if result.step_with_depth
            else "is the same at every depth",
        )
