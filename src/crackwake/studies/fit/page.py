"""The files of a fit: its law, a case and a study that use it, and its page."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from crackwake import __version__
from crackwake.cases.schema import Case
from crackwake.files import prepare_folder, toml_value, write_csv, write_json, write_text
from crackwake.growth.laws import ROOT_METRE
from crackwake.report.page import Section, warnings_section, write_page
from crackwake.shown_units import current
from crackwake.statistics.fitting import Fit, Points
from crackwake.statistics.point_fitting import PointFit, by_ratio
from crackwake.studies.fit.plots import plot_points, plot_rates, plot_specimens
from crackwake.studies.fit.specimens import PREDICTION

FIT_FORMAT = 1


def law_line(fitted: Fit | PointFit) -> str:
    return f"law = {toml_value(_law_keys(fitted))}"


def fit_table(fitted: Fit | PointFit) -> list[list[str]]:
    rows = _summary(fitted) if isinstance(fitted, Fit) else _point_summary(fitted)
    for key, constant in fitted.constants.items():
        basis = "given" if constant.held == "given" else f"HELD: {constant.held}"
        if constant.interval:
            basis = "fitted; 95% confidence: {:.3g} to {:.3g}".format(*constant.interval)
        rows.append([key, f"{constant.value:.4g} ({basis})"])
    return rows


def _point_summary(fitted: PointFit) -> list[list[str]]:
    return [
        ["quantity", "value"],
        ["rates", f"{len(fitted.rate):,}"],
        ["scatter of single rates (sigma of ln)", f"{fitted.point_scatter:.3g}"],
    ]


def _summary(fitted: Fit) -> list[list[str]]:
    rows = [
        ["quantity", "value"],
        ["specimens", str(len(fitted.factors))],
        ["rates", f"{sum(len(points.a) for points in fitted.points.values()):,}"],
        ["law over the line through the rates", f"{fitted.calibration:.3f}"],
        ["scatter of single rates (sigma of ln)", f"{fitted.point_scatter:.3g}"],
    ]
    if bounds := fitted.scatter_bounds:
        text = f"{fitted.scatter:.3g} (95% confidence: {bounds[0]:.3g} to {bounds[1]:.3g})"
        rows.append(["scatter between specimens (sigma of ln)", text])
    return rows


def _law_keys(fitted: Fit | PointFit) -> dict[str, Any]:
    keys = fitted.law.model_dump(mode="json", exclude_defaults=True)
    return {"kind": fitted.law.model_dump()["kind"], **keys}


def fit_tables(fitted: Fit | PointFit) -> dict[str, dict[str, Any]]:
    """The columns of each CSV file."""
    if isinstance(fitted, PointFit):
        rates: dict[str, Any] = {
            "dk_mpa_sqrt_m": fitted.k_range / ROOT_METRE,
            "R": fitted.ratio,
            "rate_mm_per_cycle": fitted.rate,
            "law_mm_per_cycle": fitted.law_at(fitted.k_range, fitted.ratio),
            "misfit": fitted.misfits,
        }
        return {"rates.csv": rates}
    points = Points(*map(np.concatenate, zip(*fitted.points.values(), strict=True)))
    k_range = points.k_max * (1 - np.maximum(points.ratio, 0.0)) / ROOT_METRE
    rates = {
        "specimen": [label for label, item in fitted.points.items() for _ in item.a],
        "a_mm": points.a,
        "dk_mpa_sqrt_m": k_range,
        "R": points.ratio,
        "rate_mm_per_cycle": points.rate,
        "law_mm_per_cycle": points.of_law(fitted.law),
    }
    return {"rates.csv": rates, "specimens.csv": {"specimen": fitted.factors, "factor": fitted.factors.values()}}


def write_fit(fitted: Fit, cases: list[Case], folder: Path) -> None:
    prepare_folder(folder)
    files = fit_tables(fitted)
    for name, columns in files.items():
        write_csv(folder / name, columns)

    k_range = files["rates.csv"]["dk_mpa_sqrt_m"]
    ratios = ", ".join(f"{ratio:.3g}" for ratio in np.unique(files["rates.csv"]["R"]))
    validity = f"Fitted to dK from {k_range.min():.3g} MPa√m to {k_range.max():.3g} MPa√m, at R = {ratios}."
    prediction = _prediction(fitted, validity)
    write_text(folder / "law.toml", f"\n{prediction}")
    test = cases[0].model_dump(mode="json", exclude_none=True, exclude={"predict", "fe"})
    tables = "".join(f"{key} = {toml_value(value)}\n" for key, value in test.items() if value)
    write_text(folder / "fitted-case.toml", f"{tables}\n{prediction}")
    if fitted.scatter:
        factor = toml_value({"kind": "lognormal", "median": 1, "sigma": float(f"{fitted.scatter:.4g}")})
        study = 'format = 1\ncase = "fitted-case.toml"\nsamples = 1000\nseed = 1\n\n[distributions]\n'
        write_text(folder / "fitted-scatter.toml", f'{study}"predict.fitted.law.factor" = {factor}\n')
    else:
        (folder / "fitted-scatter.toml").unlink(missing_ok=True)
    summary = {
        "format": FIT_FORMAT,
        "version": __version__,
        "tests": [case.model_dump(mode="json", exclude_none=True, exclude={"predict"}) for case in cases],
        "law": _law_keys(fitted),
        **{key: getattr(fitted, key) for key in ("scatter", "scatter_bounds", "point_scatter", "calibration")},
        "constants": {key: asdict(constant) for key, constant in fitted.constants.items()},
        "warnings": fitted.warnings,
    }
    write_json(folder / "fit.json", summary)

    text = (
        "A specimen's factor is the multiple of the law's rate that gives its life. The law is set so that the "
        "factors have a geometric mean of 1. Each test is drawn from where the law reaches its first length."
    )
    sections = [
        _law_section(fitted, validity),
        Section("Growth rates", figure=plot_rates(fitted)),
        Section("Specimens", text, figure=plot_specimens(fitted)),
        warnings_section(fitted.warnings),
        Section(
            "The tests as they were read", listing=json.dumps(summary["tests"], indent=2, ensure_ascii=False)
        ),
    ]
    write_page(folder / "report.html", f"{cases[0].name}: fitted law", sections, _alert(fitted))


def write_point_fit(fitted: PointFit, files: Sequence[Path], folder: Path) -> None:
    prepare_folder(folder)
    k_range = fitted.k_range / ROOT_METRE
    write_csv(folder / "rates.csv", fit_tables(fitted)["rates.csv"])
    span, ratios = f"from {k_range.min():.3g} MPa√m to {k_range.max():.3g} MPa√m", list(by_ratio(fitted.ratio))
    listed = ", ".join(f"{R:g}" for R in ratios) if len(ratios) <= 10 else f"{ratios[0]:g} to {ratios[-1]:g}"
    effective = fitted.law.basis == "effective"
    validity = f"Fitted to dKeff {span}." if effective else f"Fitted to dK {span}, at R = {listed}."
    write_text(folder / "law.toml", f"\n{_prediction(fitted, validity)}")
    summary = {
        "format": FIT_FORMAT,
        "version": __version__,
        "data": [str(path) for path in files],
        "law": _law_keys(fitted),
        "point_scatter": fitted.point_scatter,
        "constants": {key: asdict(constant) for key, constant in fitted.constants.items()},
        "warnings": fitted.warnings,
    }
    write_json(folder / "fit.json", summary)
    text = "The lines are the law. Points above 1 on the right grew faster than it does."
    if fitted.constants:
        text += " The misfit is measured square to the curve, so where that is steep it is less than the ratio."
    sections = [
        _law_section(fitted, validity),
        warnings_section(fitted.warnings),
        Section("Growth rates", text, figure=plot_points(fitted)),
    ]
    title = f"{', '.join(path.name for path in files)}: fitted law"
    write_page(folder / "report.html", title, sections, _alert(fitted))


def _prediction(fitted: Fit | PointFit, validity: str) -> str:
    held = [key for key, constant in fitted.constants.items() if constant.held not in (None, "given")]
    note = f"# Held, not fitted: {', '.join(held)}.\n" if held else ""
    keys = "".join(f"{key} = {toml_value(value)}\n" for key, value in PREDICTION.items())
    return f"# {current().text(validity)}\n{note}[[predict]]\n{keys}{law_line(fitted)}\n"


def _law_section(fitted: Fit | PointFit, validity: str) -> Section:
    text = f"{validity} Append law.toml to a case."
    if fitted.constants:
        text += (
            " The constants are in the law's units. Their intervals take the points as independent, and so are "
            "too narrow where few specimens gave them."
        )
    return Section("The law", text, fit_table(fitted), items=[law_line(fitted)])


def _alert(fitted: Fit | PointFit) -> str:
    return f"{len(fitted.warnings)} warning(s) apply to this law: see Warnings." if fitted.warnings else ""
