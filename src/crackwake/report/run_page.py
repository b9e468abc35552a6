"""The sections of a run's report."""

from pathlib import Path
from typing import Any

import numpy as np

from crackwake.analysis import k_tables
from crackwake.analysis.result import Result
from crackwake.arrays import Floats
from crackwake.fe.result import FeResult
from crackwake.growth.k_solutions.flaws import Flaw
from crackwake.growth.laws import NamedCurve, RateLaw
from crackwake.loading.cycles import Cycles
from crackwake.notes import as_note
from crackwake.report import plots
from crackwake.report.answer import headline, life_table, tolerance_lines, tolerance_table
from crackwake.report.fastener import fastener_sections
from crackwake.report.fronts import front_sections
from crackwake.report.input_tables import supplied_table, typed_table
from crackwake.report.page import Section, warnings_section
from crackwake.report.passes import by_pass
from crackwake.report.rate_curves import plot_rate_curves
from crackwake.report.sketch import sketch_part
from crackwake.report.spectrum import plot_spectrum
from crackwake.report.strength import mark_growth, strength_sections
from crackwake.report.stress_field import plot_stress_field
from crackwake.report.stress_map import stress_map_sections
from crackwake.report.two_cracks import two_crack_sections
from crackwake.shown_units import heading, mm, number

type Tables = dict[str, dict[str, Floats]]

_CREDIT_KEY = "The credit is the life over that by the same law with no load interaction."
_TESTS_KEY = (
    '"Method / test" is the range of predicted over tested life that this method gave on so many like tests, '
    "with their own materials and constants. An inferred life was worked out from a report's text, not measured."
)
_RESIDUAL_KEY = (
    "The residual stress is never known exactly, so each life is also given at other shares of it; those marked "
    "(est.) are estimates. The margin is the least by which Kmax exceeds what the crack needs to grow."
)


def _describe(law: RateLaw) -> str:
    """Its constants are among the inputs."""
    return law.name if isinstance(law, NamedCurve) else type(law).__name__


def _k_text(result: Result) -> str:
    solution, geometry = result.k_solution, result.case.geometry
    if geometry.free_front:
        return (
            "K is that of the solid model, at the point of the front that gives the crack its length. A straight "
            "through crack of that length is shown for comparison only."
        )
    if result.part.second:
        shaping = k_tables.shaping_prediction(result)
        text = "Each K depends on both cracks, and comes from the elastic model of this plate."
        return text + (f' The plot and k.csv follow "{shaping.name}".' if shaping else "")
    text = f'{"After break-through, the" if result.part.flaw else "The"} K solution is "{solution.name}"'
    text += f" ({solution.source})." if solution.source else "."
    if shaping := k_tables.shaping_prediction(result):
        text += f' Before it, the plot and k.csv follow the crack of "{shaping.name}", with any residual stress'
        text += " unscaled; the growth table of each prediction has its own."
    factors = [f"{geometry.beta_factor:g}"] if geometry.beta_factor else []
    factors += ["the case's beta tables"] if geometry.beta_tables and solution.name != "table" else []
    return f"{text} The applied K is multiplied by {' and by '.join(factors)}." if factors else text


def _flaw_section(result: Result, flaw: Flaw, growth: Tables) -> Section:
    rows = [["prediction", "cycles to break-through", heading("final depth", "mm")]]
    for name, life in result.predictions.items():
        through = "not reached" if life.break_through_cycles is None else f"{life.break_through_cycles:,}"
        rows.append([name, through, number(life.history["depth_mm"][-1], "mm")])
    text = f'The K solution is "{flaw.name}" ({flaw.source}). It holds for {flaw.holds}.'
    text = "The betas of both tips are the case's own, geometry.tip_betas." if flaw.own_k else text
    betas = {name: np.array([table[f"{tip}_beta"] for tip in flaw.tips]) for name, table in growth.items()}
    return Section("Part-through crack", text, rows, plots.plot_flaw(result.predictions, betas))


def _tips_section(result: Result, growth: Tables) -> Section:
    units = {"beta": "", "k_max_mpa_sqrt_m": "MPa√m", "dk_mpa_sqrt_m": "MPa√m", "rate_mm_per_cycle": "mm/cycle"}
    rows = [["prediction", "tip", "β", *map(heading, ("Kmax", "ΔK", "rate"), list(units.values())[1:])]]
    for name, table in growth.items():
        for tip, label in plots.TIPS.items():
            if f"{tip}_beta" in table:
                cells = (number(table[f"{tip}_{key}"][0], unit, "#.3g") for key, unit in units.items())
                rows.append([name, label, *cells])
    text = (
        "The table is for the first cycle, and the plots run to break-through. A tip's β goes with its own size: "
        "the length at the surface, and the depth at the deepest point, which at a hole is on the bore."
    )
    return Section("Each tip", text, rows, plots.plot_tips(by_pass(result)))


def _rate_section(result: Result) -> Section:
    rows = [["prediction", "rate law", "how it was read"]]
    for name, life in result.predictions.items():
        rows += [[name, _describe(life.reading.given), life.reading.text]] if life.reading else []
    text = "The thick part of each curve is the stretch that its life used."
    return Section("Rate data", text, rows, plot_rate_curves(result.predictions))


def run_sections(
    result: Result, k_table: dict[str, Floats], growth: Tables, summary: dict[str, Any], brief: bool = False
) -> list[Section]:
    """The answer, then what went in, then the evidence. A `brief` report leaves out three pictures."""
    inputs = "Every value is as it was typed." if result.case.origin.tables else ""
    return [
        *_answer_sections(result),
        *front_sections(result),
        *two_crack_sections(result, growth, brief),
        *([] if brief else [Section("The part", figure=sketch_part(result.case))]),
        Section("Inputs", inputs, typed_table(result.case), style="inputs"),
        Section("Defaults and library values", table=supplied_table(result), style="inputs"),
        *([_rate_section(result)] if result.predictions else []),
        *strength_sections(result, plotted=not brief),
        *_driving_sections(result, k_table, growth),
        *_residual_sections(result, brief),
        *(_fe_sections(result.fe) if result.fe else []),
        Section("Assumptions", notes=[as_note(text, "assumption") for text in result.assumptions]),
        *_record_sections(summary),
    ]


def _answer_sections(result: Result) -> list[Section]:
    case = result.case
    text = "\n".join([headline(result), *tolerance_lines(result)])
    key = [_RESIDUAL_KEY] * any(life.residual_sensitivity for life in result.predictions.values())
    key += [_CREDIT_KEY] * any(life.unretarded_cycles for life in result.predictions.values()) + [_TESTS_KEY]
    sections = [Section("Lives", text, life_table(result), items=key, style="answer")]
    if table := tolerance_table(result):
        sections.append(Section("Critical crack" + " and inspections" * bool(case.inspection), table=table))
    sections.append(warnings_section(result.warnings))
    if result.predictions:
        figure = plots.plot_growth(by_pass(result), case.measured_curves())
        mark_growth(figure.axes[0], result)
        text = "The rate is that of the crack length, as a mean over the cycles between two points"
        text += (
            ", or over a whole pass where the life lasts several." if isinstance(case.program(), Cycles) else "."
        )
        sections.append(Section("Crack growth", text, figure=figure))
    return sections


def _driving_sections(result: Result, k_table: dict[str, Floats], growth: Tables) -> list[Section]:
    sections = []
    if isinstance(loads := result.case.program(), Cycles):
        text = "These are the loads as applied, before any counting."
        sections.append(Section("Spectrum", text, figure=plot_spectrum(loads)))
    if (flaw := result.part.flaw) and result.predictions and not result.part.second:
        sections += [_flaw_section(result, flaw, growth), _tips_section(result, growth)]
    sections += fastener_sections(result)
    return [*sections, Section("Stress intensity", _k_text(result), figure=plots.plot_k(k_table))]


def _residual_sections(result: Result, brief: bool) -> list[Section]:
    case, fe = result.case, result.fe
    stages = {f"after {name}": stage for name, stage in fe.stages.items()} if fe else {}
    if fe and fe.slotted:
        stages["after the notch is cut"] = fe.slotted
    elif not fe and (measured := result.residual_stress()):
        stages["measured"] = measured
    changed = {
        f"{'slotted, ' * (item.residual_stress == 'slotted')}after the service loads": item
        for item in k_tables.relaxed_predictions(result).values()
    }
    if changed and fe and fe.pulled and (pulled := result.residual_stress()):
        stages["before the service loads"] = pulled
    for item in k_tables.scaled_predictions(result):
        changed[f"{item.name}: scaled by {item.scale:g}{', then relaxed' * bool(result.relaxation(item))}"] = item
    stages |= {name: used for name, item in changed.items() if (used := result.superposition(item).stress)}
    if not stages:
        return []
    reach = case.crack.final or max((life.final_crack_mm for life in result.predictions.values()), default=0.0)
    reach = reach if reach > 2 * case.crack.initial or case.crack.final else case.final_crack
    relaxed = ", ".join(item.name for item in case.predict if result.relaxation(item))
    text = f"The service loads yield this stress. These predictions take what they leave: {relaxed}." * bool(
        relaxed
    )
    sections = [Section("Residual stress", text, figure=plots.plot_residual_stress(stages, reach))]
    sections += stress_map_sections(result)
    if fe and not brief and (figure := plot_stress_field(fe, case.geometry.specimen.hole_radius)):
        text = (
            "The FE model once the notch is cut, with no load applied. Blue is compression, and the black line "
            "is the notch. The model is mirrored about the crack plane, and grey is outside it."
        )
        sections.append(Section("Residual stress field", text, figure=figure))
    return sections


def _fe_sections(fe: FeResult) -> list[Section]:
    sizes = mm(fe.statistics["min_element_mm"], fe.statistics["max_element_mm"])
    text = (
        f"{fe.statistics['elements']:,} quadrilaterals, {sizes:.3g} along the path; the worst scaled Jacobian is "
        f"{fe.statistics['min_scaled_jacobian']:.2f}. Any notch is red, any reamed ring orange."
    )
    sections = [Section("Mesh", text, figure=plots.plot_mesh(fe.mesh))]
    if fe.opening:
        text = (
            "Last contact is the stress at which the faces part everywhere. Contact stress is the stress whose "
            "K cancels that of the contact forces at minimum load. Both depend on the mesh until the reversed "
            "zone spans a few elements."
        )
        if fe.growth:
            text = (
                "The opening stress at each position of the tip, over the highest peak that the FE model had "
                "there. It is the stress whose K cancels that of the contact forces at the last valley."
            )
        sections.append(Section("Opening stress", text, figure=plots.plot_opening(fe.opening)))
    if fe.profiles:
        text = "One face of the crack as the stress rises from minimum to maximum."
        sections.append(Section("Crack profiles", text, figure=plots.plot_profiles(fe.profiles)))
    return sections


def _record_sections(summary: dict[str, Any]) -> list[Section]:
    """When and by what the run was made, from which files, and room to sign it."""
    versions = ", ".join(f"{name} {number}" for name, number in summary.get("versions", {}).items())
    files = [
        [Path(path).name, digest or "the file could not be read"]
        for path, digest in summary.get("sha256", {}).items()
    ]
    text = f"Run on {run_date(summary)} with {versions}. result.json holds the whole case, and each file's path."
    signatures = [["", "name", "signature", "date"], ["Prepared by", "", "", ""], ["Checked by", "", "", ""]]
    return [
        Section("Record", text, [["file", "SHA-256"], *files] if files else (), style="checksums"),
        Section("Sign-off", table=signatures, style="signatures"),
    ]


def run_date(summary: dict[str, Any]) -> str:
    return f"{summary.get('date', '')[:16].replace('T', ' at ')} UTC"
