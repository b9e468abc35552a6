"""The files of a fit: its law, a case and a study that use it, and its page."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from crackwake.cases.schema import Case
from crackwake.files import remove_file, toml_value, write_text
from crackwake.report.page import Section
from crackwake.shown_units import Quantity
from crackwake.statistics.fitting import Fit
from crackwake.statistics.point_fitting import PointFit, by_ratio
from crackwake.studies.fit.result import GrowthFit, RateFit, fit_table, fit_tables, law_keys, law_line
from crackwake.studies.fit.specimens import PREDICTION
from crackwake.studies.outputs import case_record, write_record, write_report, write_tables

FIT_FORMAT = 1


def write_fit(fitted: Fit, cases: list[Case], folder: Path) -> None:
    result, tests = GrowthFit.of(fitted, cases=cases), [case_record(case, "predict") for case in cases]
    record = {
        "tests": tests,
        **{key: getattr(fitted, key) for key in ("scatter", "scatter_bounds", "calibration")},
    }
    prediction = _write(result, folder, cases[0].name, record)
    test = case_record(cases[0], "predict", "fe")
    tables = "".join(f"{key} = {toml_value(value)}\n" for key, value in test.items() if value)
    write_text(folder / "fitted-case.toml", f"{tables}\n{prediction}")
    if fitted.scatter:
        factor = toml_value({"kind": "lognormal", "median": 1, "sigma": float(f"{fitted.scatter:.4g}")})
        study = 'format = 1\ncase = "fitted-case.toml"\nsamples = 1000\nseed = 1\n\n[distributions]\n'
        write_text(folder / "fitted-scatter.toml", f'{study}"predict.fitted.law.factor" = {factor}\n')
    else:
        remove_file(folder / "fitted-scatter.toml")


def write_point_fit(fitted: PointFit, files: Sequence[Path], folder: Path) -> None:
    _write(RateFit.of(fitted), folder, ", ".join(path.name for path in files), {"data": list(map(str, files))})


def _write(fitted: GrowthFit | RateFit, folder: Path, name: str, record: dict[str, Any]) -> str:
    """The files of both kinds of fit. Gives the law as a case's [[predict]] table."""
    write_tables(fitted, folder)
    rates = fit_tables(fitted)["rates.csv"]
    span = Quantity(rates["dk_mpa_sqrt_m"].min(), "MPa√m", rates["dk_mpa_sqrt_m"].max())
    ratios = [f"{ratio:g}" for ratio in by_ratio(rates["R"])]
    listed = ", ".join(ratios) if len(ratios) <= 10 else f"{ratios[0]} to {ratios[-1]}"
    effective = fitted.law.basis == "effective"
    validity = (
        f"Fitted to dKeff from {span:.3g}." if effective else f"Fitted to dK from {span:.3g}, at R = {listed}."
    )
    held = [key for key, constant in fitted.constants.items() if constant.held not in (None, "given")]
    comments = f"# {validity}\n" + (f"# Held, not fitted: {', '.join(held)}.\n" if held else "")
    keys = "".join(f"{key} = {toml_value(value)}\n" for key, value in PREDICTION.items())
    prediction = f"{comments}[[predict]]\n{keys}{law_line(fitted)}\n"
    write_text(folder / "law.toml", f"\n{prediction}")

    record |= {"law": law_keys(fitted), "point_scatter": fitted.point_scatter}
    record["constants"] = {key: asdict(constant) for key, constant in fitted.constants.items()}
    write_record(fitted, folder / "fit.json", FIT_FORMAT, record)
    text = f"{validity} Append law.toml to a case."
    if fitted.constants:
        text += (
            " The constants are in the law's units. Their intervals take the points as independent, and so are "
            "too narrow where few specimens gave them."
        )
    sections = [Section("The law", text, fit_table(fitted), items=[law_line(fitted)]), *fitted._sections()]
    write_report(fitted, folder / "report.html", f"{name}: fitted law", sections, record.get("tests"))
    return prediction
