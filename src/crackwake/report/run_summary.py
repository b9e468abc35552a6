"""The content of a run's result.json."""

import platform
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from math import inf
from typing import Any

from crackwake import __version__
from crackwake.analysis.result import Result
from crackwake.growth.laws import ROOT_METRE
from crackwake.growth.life import Life
from crackwake.growth.tolerance import Span, Tolerance

RESULT_FORMAT = 1


def run_summary(result: Result, sha256: dict[str, str | None]) -> dict[str, Any]:
    versions = {"crackwake": __version__, "python": platform.python_version()}
    for package in ("numpy", "scipy", "numba", "gmsh", "dolfinx-solver-real", "fenics-dolfinx"):
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    return {
        "format": RESULT_FORMAT,
        "case": result.case.model_dump(mode="json", exclude_none=True),
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": versions,
        "sha256": sha256,
        "predictions": {name: _life_summary(life) for name, life in result.predictions.items()},
        "fe": result.fe.statistics if result.fe else None,
        "notes": [note.summary() for note in result.notes],
        "warnings": result.warnings,
        "assumptions": result.assumptions,
        "failure": result.failure,
    }


def _life_summary(life: Life) -> dict[str, Any]:
    summary = {key: getattr(life, key) for key in ("cycles", "flights", "final_crack_mm", "end", "warnings")}
    summary["evidence"] = life.evidence and life.evidence._asdict()
    if life.evidence and life.evidence.high == inf:  # JSON has no infinity
        summary["evidence"] |= {key: None for key, value in summary["evidence"].items() if value == inf}
    if life.unretarded_cycles is not None:
        summary |= {"unretarded_cycles": life.unretarded_cycles, "retardation_credit": life.retardation_credit}
    if life.hours is not None:
        summary["hours"] = life.hours
    if life.tolerance:
        summary |= _tolerance_summary(life.tolerance)
    if life.reading:
        summary["rate_data"] = life.reading.text
    if life.mesh_error_cycles is not None:
        summary["mesh_error_cycles"] = life.mesh_error_cycles
    if life.residual_sensitivity:
        summary["residual_sensitivity"] = life.residual_sensitivity
    if life.fit_sensitivity:
        summary["fit_sensitivity"] = life.fit_sensitivity
    if fronts := life.fronts:
        summary["front"] = {"steps": len(fronts.marks) - 1, "solves": fronts.solves, "unknowns": fronts.unknowns}
    if life.margin:
        summary |= {"arrest_margin_mpa_sqrt_m": life.margin.k / ROOT_METRE, "arrest_margin_at_mm": life.margin.a}
    if "depth_mm" in life.history:
        summary["final_depth_mm"] = float(life.history["depth_mm"][-1])
        summary["break_through_cycles"] = life.break_through_cycles
    if "second_mm" in life.history:
        summary |= {f"final_{tip}_mm": float(life.history[f"{tip}_mm"][-1]) for tip in ("first", "second")}
        summary["ligament_cycles"] = life.ligament_cycles
        summary["changes"] = [{"what": change.what, "cycles": change.cycles} for change in life.changes]
    return summary


def _tolerance_summary(found: Tolerance) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "critical_crack_mm": found.critical_crack_mm,
        "critical_depth_mm": found.critical_depth_mm,
        "critical_stress_mpa": found.stress_mpa,
        "critical_by": found.cause,
        **_span_summary("critical", found.reached),
        "critical_notes": found.notes,
    }
    if found.critical_second_mm is not None:
        summary |= {"critical_second_mm": found.critical_second_mm, "critical_after_ligament": found.severed}
    if plan := found.inspection:
        spans = _span_summary("first", plan.first) | _span_summary("interval", plan.interval)
        summary["inspection"] = spans | {"from_mm": plan.from_mm, "to_mm": plan.to_mm}
    return summary


def _span_summary(name: str, span: Span | None) -> dict[str, float | None]:
    return {f"{name}_{unit}": getattr(span, unit, None) for unit in Span._fields}
