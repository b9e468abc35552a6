"""Damage tolerance from a life: residual strength, the critical crack size, and when to inspect.

Every choice here is on the safe side. A residual K counts only where it is tensile, the part must carry the
highest load at any moment, and growth that the life did not follow is left out of an interval.
"""

from dataclasses import replace

import numpy as np

from crackwake.analysis.load_notes import MATTERS, law_exponent
from crackwake.analysis.result import Result
from crackwake.arrays import Flags, Floats
from crackwake.cases.sections.inspection import Detection, Service
from crackwake.cases.sections.prediction import Prediction
from crackwake.fe.limits import LONGEST_CRACK
from crackwake.growth.integrator import Spectrum
from crackwake.growth.life import Life, Part, part_through
from crackwake.growth.phases import RATE
from crackwake.growth.tolerance import Cause, Schedule, Tolerance
from crackwake.loading.cycles import Cycles, Tally
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, as_note, caution, unsafe
from crackwake.released import names_from
from crackwake.shown_units import Text, intensity, mm, mpa
from crackwake.statistics.strength import failure_stresses, failure_stresses_along, first_under

__getattr__ = names_from("retired")

_POINTS = 60
_ROUNDING = 1e-9
_SHORTEST = 1e-3
"""Of an initial crack that is already critical: how far back the critical size is sought."""
_CLOSE = 1.2
"""The ratio of the two strengths within which their interaction takes over a tenth off the lesser."""
_SHAPE_UNKNOWN = caution(
    "critical-shape-unknown",
    "The critical size is not known, since the life ends before it, and the crack's later shape depends on its "
    "growth.",
)


def assess_lives(result: Result) -> None:
    """Give each life its `tolerance`, if it has none yet.

    What limits the answers is among the warnings if the case asks for them, with [inspection] or `limit_stress`.
    """
    case = result.case
    for prediction in case.predict:
        if not (life := result.predictions.get(prediction.name)) or life.tolerance:
            continue
        loads = case.program(prediction)
        life.tolerance, cycles = _critical_size(result, prediction, life)
        service = case.service or Service()
        if cycles is not None:
            life.tolerance.reached = service.span(loads, cycles)
        warnings = list(life.tolerance.notes) if case.inspection or case.limit_stress else []
        warnings += _constraint_warnings(result, prediction, life, life.tolerance.stress_mpa)
        if case.inspection:
            life.tolerance.inspection, doubts = _schedule(life, cycles, case.inspection, service, loads)
            warnings += doubts
        life.warnings += warnings
        result.warnings += [as_note(warning).about(prediction.name) for warning in warnings]


def life_strength(result: Result, prediction: Prediction) -> Floats:
    """The stresses (MPa) at fracture and at net-section yield, as two rows along a life's history."""
    life = result.predictions[prediction.name]
    return failure_stresses_along(_part(result, life), life, result.superposition(prediction), tension_only=True)


def _part(result: Result, life: Life) -> Part:
    """With the toughness that ends this life: the material's, or the law's if that is lower."""
    assert life.reading
    return result.part.no_tougher_than(life.reading.used.toughness)


def _constraint_warnings(result: Result, prediction: Prediction, life: Life, stress: float) -> list[str]:
    """A part-through front is nearly in plane strain, so it may run before the through crack's toughness."""
    entry, part = result.case.material.entry, _part(result, life)
    k_ic = entry.toughness.KIc if entry and entry.toughness else None
    inside = _before_through(part, life)
    if part.part_through_toughness or not (inside.any() and k_ic and k_ic < (part.toughness or np.inf)):
        return []
    fracture = failure_stresses_along(replace(part, toughness=k_ic), life, result.superposition(prediction), True)
    place = first_under(fracture[0, inside], stress)
    if place is None:
        return []
    return [
        unsafe(
            "over-plane-strain-toughness",
            "Before break-through, K is over the plane-strain toughness of {k:.3g} {where}. The crack may jump "
            "through the thickness, and the life may be too long. A through crack of the same length gives a "
            "lower bound, and material.part_through_toughness ends the life at a K of your own.",
            k=intensity(k_ic),
            where=Text("from {a:.4g} on", a=mm(_read(life.history["a_mm"], place)))
            if place
            else "from the start",
        )
    ]


def _before_through(part: Part, life: Life) -> Flags:
    if life.fronts:
        return np.array([not mark.front.through for mark in life.fronts.marks])
    inside = part_through(life.history) if part.flaw else np.zeros(len(life.history["a_mm"]), bool)
    return inside | ~np.isnan(life.history.get(f"second_depth{RATE}", np.nan))


def _critical_size(result: Result, prediction: Prediction, life: Life) -> tuple[Tolerance, float | None]:
    """Also the cycles until the crack is critical, if the life lasts so long."""
    part, history, limit = _part(result, life), life.history, result.case.limit_stress
    highest, stresses = result.case.extreme_loads[0], life_strength(result, prediction)
    stress, notes = max(highest, limit or 0.0), _unchecked(part, life)
    if limit and limit < highest * (1 - _ROUNDING):
        notes.append(
            caution(
                "limit-under-highest-load",
                "limit_stress, {limit:.4g}, is under the highest load, {highest:.4g}, which would break the part "
                "first. The critical size is for the highest load.",
                limit=mpa(limit),
                highest=mpa(highest),
            )
        )
    a, cycles = history["a_mm"], history["cycles"]
    inside = _before_through(part, life)
    place = first_under(stresses.min(axis=0), stress)
    cause: Cause | None = None
    if place is None and life.end in ("fracture", "net-section-yield"):
        # The strength meets the load there to within rounding, or else the law's rate became infinite.
        place, cause = len(a) - 1.0, life.end
    elif place is None and part.second and np.isfinite(stresses).any():
        if life.end == "final-length" and a[-1] < (result.case.crack.final or np.inf) * (1 - _ROUNDING):
            place, cause = len(a) - 1.0, "ligament"
        else:
            notes.append(_SHAPE_UNKNOWN)
    elif place is None and life.fronts and np.isfinite(stresses).any():
        # Where a point has all but cut the ligament, the last step lands there only to within its error.
        if (
            life.end == "final-length"
            and history["furthest_mm"][-1] > 0.99 * LONGEST_CRACK * part.specimen.ligament
        ):
            place, cause = len(a) - 1.0, "ligament"
        else:
            notes.append(_SHAPE_UNKNOWN)
    elif place is None and np.isfinite(stresses).any() and (part.toughness or not result.case.geometry.endless):
        nearly_severed = LONGEST_CRACK * part.specimen.ligament * (1 - _ROUNDING)
        if not inside[-1] and a[-1] < nearly_severed:
            longer, more = _through_cracks(result, prediction, part, (a[-1], np.inf), stress)
            a, stresses = np.append(a, longer), np.hstack([stresses, more])
            cycles = np.append(cycles, np.full(len(longer), np.nan))
            place = first_under(stresses.min(axis=0), stress)
        if place is None and a[-1] >= nearly_severed:
            # K is not known over what is left of the ligament, but it grows without bound there.
            place, cause = len(a) - 1.0, "ligament"
        elif place is None:
            beyond = caution(
                "critical-past-k", "The critical size is over {a:.4g}, past which K is not known.", a=mm(a[-1])
            )
            notes.append(_SHAPE_UNKNOWN if inside[-1] else beyond)
    columns = {"cycles": cycles, "a_mm": a, "fracture_mpa": stresses[0], "net_section_mpa": stresses[1]}
    found = Tolerance(stress, columns | {"strength_mpa": stresses.min(axis=0)}, notes=notes)
    if place is None:
        return found, None

    before, after = int(place), int(np.ceil(place))
    if after < len(inside) and (inside[before] != inside[after] or after in [each.line for each in life.changes]):
        place = before  # the change itself fails the part, and the lengths that it jumps over never were
    found.critical_crack_mm = _read(a, place)
    if before < len(inside) and inside[before] and (life.fronts or (part.flaw and part_through(history)[before])):
        found.critical_depth_mm = _read(history["depth_mm"], place)
    if part.second:
        found.critical_second_mm = _read(history["second_mm"], place)
        found.severed = life.ligament_cycles is not None and found.critical_crack_mm > part.specimen.ligament
    found.cause = cause or ("fracture" if stresses[0, after] <= stresses[1, after] else "net-section-yield")
    notes += _close_strengths(*(_read(row, place) for row in stresses)) if np.isfinite(stresses).all() else []
    if not place:
        notes.append(
            unsafe(
                "already-critical",
                "The initial crack is already critical: the part cannot carry {s:.4g}.",
                s=mpa(stress),
            )
        )
        if not (part.flaw or life.fronts or part.second):
            shortest = max(part.k_solution.shortest, _SHORTEST * a[0])
            shorter, more = _through_cracks(result, prediction, part, (shortest, a[0]), stress)
            if sooner := first_under(more.min(axis=0), stress):
                found.critical_crack_mm = _read(shorter, sooner)
                found.cause = "fracture" if more[0, -1] <= more[1, -1] else "net-section-yield"
    reached = _read(cycles, place)
    return found, None if np.isnan(reached) else min(reached, life.cycles)


def _close_strengths(fracture: float, net_section: float) -> list[str]:
    """Dugdale's strip, with the net section's strength as its limit load, gives the strength under both."""
    lesser = min(fracture, net_section)
    if max(fracture, net_section) >= _CLOSE * lesser:
        return []
    both = 2 / np.pi * net_section * np.arccos(np.exp(-(np.pi**2) / 8 * (fracture / net_section) ** 2))
    return [
        unsafe(
            "strengths-close",
            "Fracture and net-section yield are close at the critical size, so the part may fail at less than "
            "either. They are at {fracture:.3g} and {net:.3g}. With no hardening, Dugdale's model gives "
            "{share:.0%} of the lesser. To allow for that, set limit_stress to {limit:.3g} and plan on that run.",
            fracture=mpa(fracture),
            net=mpa(net_section),
            share=float(both / lesser),
            limit=mpa(float(lesser**2 / both)),
        )
    ]


def _read(column: Floats, place: float) -> float:
    line, share = int(place), place % 1
    return float(column[line] + (share * (column[line + 1] - column[line]) if share else 0.0))


def _unchecked(part: Part, life: Life) -> list[str]:
    """The ways of failing that the strength leaves out."""
    yields = part.yield_stress and part.net_section_yield
    if not part.toughness and not yields and life.end != "fracture":
        return [
            caution(
                "no-strength", "There is no critical size without material.toughness or a yield stress; add them."
            )
        ]
    if part.toughness and (part.yield_stress or not part.net_section_yield):
        return []
    lacking = {"what": "toughness", "way": "fracture", "key": "toughness"}
    if part.toughness:
        lacking = {"what": "yield stress", "way": "net-section yield", "key": "yield_stress"}
    return [
        unsafe(
            "strength-incomplete",
            "No {what} is given, so the strength leaves out {way}, and the critical size may be far too long. "
            "Add material.{key}.",
            **lacking,
        )
    ]


def _through_cracks(
    result: Result, prediction: Prediction, part: Part, span: tuple[float, float], stress: float
) -> tuple[Floats, Floats]:
    """Lengths in a span and their failure stresses, up to the critical one or the end of the K solution."""
    residual = result.superposition(prediction).stress
    start, ends = span[0], [span[1], part.k_solution.longest, 0.999 * part.specimen.ligament]
    ends += [table[0, -1] for table in result.case.geometry.multiplier.tables]
    if (end := min(ends)) <= start:
        return np.zeros(0), np.zeros((2, 0))

    def up_to(end: float, start: float) -> tuple[Floats, Floats]:
        a = np.geomspace(start, end, _POINTS + 1)[1:]
        stresses = failure_stresses(
            part, a, result.weight().k_of_stress(residual, a).clip(0) if residual else 0.0
        )
        weak = stresses.min(axis=0) <= stress
        count = int(weak.argmax()) + 1 if weak.any() else len(a)
        return a[:count], stresses[:, :count]

    a, stresses = up_to(end, start)
    if stresses[:, -1].min() > stress:
        return a, stresses
    close, near = up_to(a[-1], a[-2] if len(a) > 1 else start)
    return np.append(a[:-1], close), np.hstack([stresses[:, :-1], near])


def _phase_warnings(life: Life, loads: Cycles, start: float, end: float) -> list[Note]:
    """A real crack may become detectable anywhere in the pass, and not only where this one did."""
    damage = Tally(loads.counts, loads.damage(law_exponent(life)))
    done = min(
        float(damage.after(end) - damage.after(start)), damage.mean * (end - start) if life.averaged else np.inf
    )
    worst = damage.quickest(done) / (end - start)
    if end - start >= loads.total and worst * MATTERS > 1:
        return []
    return [
        unsafe(
            "interval-within-pass",
            "The crack can be found for only {passes:.2g} passes of the spectrum. So the interval depends on "
            "which loads fall in that time, and may be too long for another order. From the worst place in this "
            "pass, the same damage takes about {worst:.0%} of the time.",
            passes=(end - start) / loads.total,
            worst=worst,
        )
    ]


def _schedule(
    life: Life,
    critical_cycles: float | None,
    detection: Detection,
    service: Service,
    loads: LoadProgram | Spectrum,
) -> tuple[Schedule, list[Note]]:
    """The first inspection and the interval, and the warnings that go with them."""
    a, cycles, detectable = life.history["a_mm"], life.history["cycles"], detection.detectable
    critical = life.critical_crack_mm
    warnings: list[Note] = []

    def none(reason: str, **values: object) -> tuple[Schedule, list[Note]]:
        why = Text(reason, **values)
        return Schedule(), [caution("no-interval", "No inspection interval can be given. {why}.", why=why)]

    if critical is not None and a[0] >= critical:
        return none("The initial crack is already critical")
    if critical is not None and detectable >= critical:
        return none(
            "The crack is critical at {critical:.4g}, before it can be found at {found:.4g}. Inspection cannot "
            "protect this part: find smaller cracks, lower the stress, or retire it in time",
            critical=mm(critical),
            found=mm(detectable),
        )
    if critical_cycles is not None:
        assert critical is not None
        end, last = critical_cycles, critical
    elif life.end == "arrest":
        return none(
            "The crack is predicted to stop. That does not show that none is needed: try a longer crack.initial, "
            "a higher load or less residual stress"
        )
    else:
        end, last = life.cycles, life.final_crack_mm
        fix = "raise max_cycles" if life.end == "limit" else "raise or remove crack.final"
        if detectable >= last * (1 - _ROUNDING):
            return none("The life ends at {a:.4g}, before the crack can be found; {fix}", a=mm(last), fix=fix)
        effect = "and hold only if the part carries its load with that crack"
        if critical or (life.tolerance and np.isfinite(life.tolerance.strength["fracture_mpa"]).any()):
            size = Text("{a:.4g}", a=mm(critical)) if critical else "size"
            effect = Text(
                "short of the critical {size}, so they come sooner than they need; {fix}", size=size, fix=fix
            )
        warnings.append(
            caution(
                "inspections-to-end",
                "The inspections are counted to the end of the life at {a:.4g}, {effect}.",
                a=mm(last),
                effect=effect,
            )
        )
    if detectable < a[0] * (1 - _ROUNDING):
        warnings.append(
            caution(
                "detectable-under-initial",
                "The detectable {found:.4g} is under the initial crack of {a:.4g}. The interval is counted from "
                "the initial crack, and so is shorter than it need be.",
                found=mm(detectable),
                a=mm(a[0]),
            )
        )
    start = float(np.interp(detectable, np.maximum.accumulate(a), cycles))
    interval = service.span(loads, end, min(start, end), detection.factor)
    if interval.cycles < 1:
        return none("The crack can be found only in the last cycles of its life")
    if isinstance(loads, Cycles) and len(loads.counts) > 1:
        warnings += _phase_warnings(life, loads, start, end)
    first = service.span(loads, end, factor=detection.factor)
    warnings += [
        unsafe(
            "fails-before-inspection",
            "At {share} of the residual stress the life is {n:,} cycles, and ends before the first inspection. "
            "Plan from a run with that residual stress.",
            share=share,
            n=other,
        )
        for share, other in (life.residual_sensitivity or {}).items()
        if other is not None and other <= first.cycles
    ]
    return Schedule(first, interval, max(detectable, float(a[0])), last), warnings
