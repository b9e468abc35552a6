"""The answer of a run, in words and as a table."""

import math
from decimal import ROUND_DOWN, Context, Decimal

from crackwake.analysis.arrest import sensitivity_warnings
from crackwake.analysis.result import Result
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.life import Life
from crackwake.growth.tolerance import Span
from crackwake.shown_units import heading, intensity, mm, mpa, number

_ENDINGS = {
    "final-length": "to a crack of {}",
    "fracture": "to fracture at {}",
    "net-section-yield": "to net-section yield at {}",
    "limit": "to a crack of {}, where the count was stopped",
}
_CAUSES: dict[str | None, str] = {"fracture": "fracture", "net-section-yield": "net-section yield"}


def life_table(result: Result) -> list[list[str]]:
    """A row for each prediction; with a residual stress, also the lives at other shares of it and the margin."""
    lives = result.predictions.values()
    shares = next((list(life.residual_sensitivity) for life in lives if life.residual_sensitivity), [])
    margins = any(life.margin for life in lives)
    rows = [["prediction", "method", "cycles", heading("final crack", "mm"), "end"]]
    errors = any(life.mesh_error_cycles for life in lives)
    credits = any(life.unretarded_cycles is not None for life in lives)
    rows[0] += ["mesh error"] * errors + ["with no interaction", "credit"] * credits
    rows[0] += [*(f"{share} × residual" for share in shares), *[heading("margin", "MPa√m")] * margins]
    fits = next((list(life.fit_sensitivity) for life in lives if life.fit_sensitivity), [])
    rows[0] += [*(f"{way} fit" for way in fits), "method / test"]
    for item in result.case.predict:
        method: str = item.method
        if method == "fe-closure":
            method += f", {result.case.opening_measure(item)}"
        elif item.interaction:
            method += f", {item.interaction.kind}"
        if life := result.predictions.get(item.name):
            cycles = "arrest predicted" if life.end == "arrest" else span_text(_whole(life))
            row = [item.name, method, cycles, number(life.final_crack_mm, "mm"), life.end]
            row += [f"±{life.mesh_error_cycles:,}" if life.mesh_error_cycles else ""] * errors
            plain, credit = life.unretarded_cycles, life.retardation_credit
            row += ["" if plain is None else f"{plain:,}", f"{credit:,.2f}" if credit else ""] * credits
            mark = " (est.)" if item.method == "fe-closure" or life.fronts else ""
            others = life.residual_sensitivity or {}
            row += [f"{_count(others[share])}{mark}" if others else "" for share in shares]
            row += [number(life.margin.k / ROOT_METRE, "MPa√m", ".3g") if life.margin else ""] * margins
            ends = life.fit_sensitivity or {}
            row += [_count(ends[way]) if way in ends else "" for way in fits]
            row.append(str(life.evidence or "no test of this kind"))
        else:
            row = [item.name, method, "", "", "not finished"]
        rows.append(row + [""] * (len(rows[0]) - len(row)))
    return rows


def _planned(life: Life) -> tuple[Span, str] | None:
    """The service that a life can be trusted for, and what ends it. An arrest alone gives none."""
    plans = []
    if life.tolerance and (reached := life.tolerance.reached) and life.critical_crack_mm:
        plans += [(reached, f"to the critical crack of {mm(life.critical_crack_mm):.3g}")]
    if life.end != "arrest":
        plans.insert(0, (_whole(life), _ENDINGS[life.end].format(f"{mm(life.final_crack_mm):.3g}")))
    if life.end == "arrest" or sensitivity_warnings(life):
        for share, cycles in (life.residual_sensitivity or {}).items():
            ending = f"at {share} of the residual stress, since the crack is near arrest"
            plans += [] if cycles is None else [(Span(cycles), ending)]
    return min(plans, key=lambda plan: plan[0].cycles, default=None)


def leading(result: Result) -> str:
    """The name of the prediction to plan on: nothing in a run shows which is right, so it is the shortest."""
    plans = {name: plan[0].cycles for name, life in result.predictions.items() if (plan := _planned(life))}
    return min(result.predictions, key=lambda name: plans.get(name, math.inf), default="")


def headline(result: Result) -> str:
    """The life to plan on, why it is that one, and whether to doubt it."""
    if not (life := result.predictions.get(name := leading(result))):
        return "There is no life to plan on, since no prediction was finished."
    count, text = len(result.predictions), "There is no life to plan on."
    if plan := _planned(life):
        why = f': "{name}" is the shortest of the {count} predictions' if count > 1 else ""
        text = f"Plan on {_rounded_down(plan[0])} {plan[1]}, before any safety factor{why}."
    if life.end == "arrest":
        margin = f", where Kmax is short of growth by {intensity(abs(life.margin.k)):.3g}" if life.margin else ""
        text += f' As given, "{name}" predicts an arrest at {mm(life.final_crack_mm):.3g}{margin}.'
        text += " Try a longer initial crack and a higher load before you rely on that."
    if life.ligament_cycles is not None:
        text += f" One ligament fails after {life.ligament_cycles:,} cycles"
        text += (
            "; a length past it is that of the edge crack, which includes it and the hole."
            if life.cycles > life.ligament_cycles
            else ", and what is left fails at once."
        )
    if count < len(result.case.predict):
        text += " A prediction that was not finished may be shorter."
    if plan and any(note.level == "unsafe" and name in (note.predictions or [name]) for note in result.notes):
        text += " It may be too long: see the warnings."
    return text


def tolerance_table(result: Result) -> list[list[str]]:
    """A row for each prediction: its critical size and inspections. Empty if no prediction has either."""
    if not any(life.critical_crack_mm or life.inspection for life in result.predictions.values()):
        return []
    rows = [["prediction", heading("under", "MPa"), heading("critical crack", "mm"), "by", "cycles to it"]]
    rows[0] += ["first inspection, cycles", "interval, cycles"] if result.case.inspection else []
    for name, life in result.predictions.items():
        if not (found := life.tolerance):
            continue
        critical = number(found.critical_crack_mm, "mm") if found.critical_crack_mm else "not known"
        row = [name, number(found.stress_mpa, "MPa"), critical, found.cause or ""]
        row.append(span_text(found.reached) if found.reached else "not reached")
        if plan := found.inspection:
            row += [span_text(span) if span else "none" for span in (plan.first, plan.interval)]
        rows.append(row)
    return rows


def tolerance_lines(result: Result) -> list[str]:
    """The critical size and the inspections of the leading prediction, a sentence or two for each."""
    case, lines = result.case, []
    if not (life := result.predictions.get(leading(result))) or not (found := life.tolerance):
        return []
    if found.critical_crack_mm:
        load = "the limit stress" if found.stress_mpa == case.limit_stress else "the highest load"
        depth = f" long and {mm(found.critical_depth_mm):.3g} deep" if found.critical_depth_mm else ""
        size, load = f"{mm(found.critical_crack_mm):.3g}{depth}", f"{load} of {mpa(found.stress_mpa):.3g}"
        if found.severed:
            size = f"an edge crack of {mm(found.critical_crack_mm):.3g}"
        elif found.critical_second_mm:
            size += f", beside a second of {mm(found.critical_second_mm):.3g}"
        size = f"at most {size}" if found.critical_crack_mm == case.crack.initial else size
        lines.append(
            f"The critical crack is taken as {size}, where it has all but cut the ligament; the part still "
            f"carries {load} there."
            if found.cause == "ligament"
            else f"The critical crack is {size}, by {_CAUSES[found.cause]} under {load}."
        )
        # Where the case asks for these answers, the notes are among its warnings.
        lines[-1] = " ".join([lines[-1], *(f"{note}" for note in found.notes if note not in life.warnings)])
    if case.inspection and (plan := found.inspection):
        lines.append(
            f"Inspect first at {_rounded_down(plan.first)}, and then every {_rounded_down(plan.interval)}. "
            f"These are the life to {mm(plan.to_mm):.3g} and the growth to it from {mm(plan.from_mm):.3g}, each "
            f"over a factor of {case.inspection.factor:g}."
            if plan.first and plan.interval and plan.to_mm and plan.from_mm
            else "No inspection interval can be given: see the warnings."
        )
        for name, other in result.predictions.items():
            if other.inspection and 0 < (other.inspection.interval_cycles or 0) < (plan.interval_cycles or 0):
                lines[-1] += f' The interval of "{name}" is shorter still: see the table.'
    return lines


def span_text(span: Span, unit: str = "") -> str:
    """The cycles, followed by `unit` and by any flights and hours."""
    counts = {"flights": span.flights, "hours": span.hours}
    others = [f"{n:,.{0 if n >= 100 else 2}f} {name}" for name, n in counts.items() if n is not None]
    return f"{span.cycles:,}{unit}" + (f" ({', '.join(others)})" if others else "")


def _count(cycles: int | None) -> str:
    return "arrest" if cycles is None else f"{cycles:,}"


def _whole(life: Life) -> Span:
    return Span(life.cycles, life.flights, life.hours)


def _rounded_down(span: Span) -> str:
    """To two figures, or three after a leading 1, so that less than 5% is lost."""

    def floor(count: float) -> str:
        exact = Decimal(f"{count:.15g}")
        return f"{Context(3 if exact.as_tuple().digits[0] == 1 else 2, ROUND_DOWN).plus(exact):,f}"

    cycles, *others = (f"{floor(count)} {unit}" for unit, count in span._asdict().items() if count is not None)
    return f"{cycles} ({', '.join(others)})" if others else cycles
