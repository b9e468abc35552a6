"""The files of a run: tables, ParaView fields, result.json and the report."""

from pathlib import Path
from typing import Any

import numpy as np

from crackwake import __version__
from crackwake.analysis import k_tables
from crackwake.analysis.result import Result
from crackwake.analysis.tolerance import assess_lives
from crackwake.cases.inputs import checksums, listed_files, protect_from_run
from crackwake.fe.result import FeResult, Fields
from crackwake.files import remove_file, write_atomically, write_csv, write_json
from crackwake.notes import caution
from crackwake.paths import file_stem
from crackwake.released import names_from
from crackwake.report.fronts import front_tables, write_front_fields
from crackwake.report.page import write_page, writing_report
from crackwake.report.run_page import Tables, run_date, run_sections
from crackwake.report.run_summary import run_summary
from crackwake.report.stress_map import stress_map_table, write_stress_map_fields

__getattr__ = names_from("report.run_summary")


def write_result(
    result: Result, folder: Path, *, sha256: dict[str, str | None] | None = None, brief: bool = False
) -> None:
    """Write a run's files.

    `sha256` has the checksums from the start of a run, during which a file may have been edited. A `brief`
    report, as a batch writes by the thousand, leaves out the sketch and the plots of strength and stress field.
    """
    protect_from_run(folder, result.case)
    assess_lives(result)
    now = checksums(result.case)
    # The case file is read once, but a data file is read again when it has changed.
    result.warnings += [
        caution(
            "file-changed",
            "A data file changed during this run. Run again, since the lives may not be "
            "those of the checksum of {name}.",
            name=Path(path).name,
        )
        for path, digest in (sha256 or {}).items()
        if now.get(path) != digest and Path(path) != result.case.origin.file
    ]
    with writing_report(folder):
        _write_files(result, folder, sha256 or now, brief)


def _write_files(result: Result, folder: Path, sha256: dict[str, str | None], brief: bool) -> None:
    fe, (tables, growth) = result.fe, run_tables(result)
    for name, columns in tables.items():
        write_csv(folder / name, columns)
    files = [*tables, *(_write_fields(fe, folder) if fe else []), *write_stress_map_fields(result, folder)]
    files += write_front_fields(result, folder)
    # A table left from an earlier run in this folder would pass for part of this one.
    for name in listed_files(folder) - set(files):
        remove_file(folder / name)
    summary = run_summary(result, sha256) | {"files": files}
    write_json(folder / "result.json", summary)
    alert = f"This run is incomplete: {result.failure}." if result.failure else ""
    byline = f"{result.case.description}\n{run_date(summary)}, by crackwake {__version__}".strip()
    sections = run_sections(result, tables["k.csv"], growth, summary, brief)
    write_page(folder / "report.html", result.case.name, sections, alert, byline)


def run_tables(result: Result) -> tuple[dict[str, Any], Tables]:
    """The columns of each CSV file by its name, and the growth tables by prediction."""
    fe, k_table = result.fe, k_tables.k_table(result)
    finished = [item for item in result.case.predict if item.name in result.predictions]
    growth = {item.name: k_tables.growth_table(result, item) for item in finished}
    tables: dict[str, Any] = {f"growth-{file_stem(name)}.csv": table for name, table in growth.items()}
    for name, life in result.predictions.items():
        if life.tolerance and np.isfinite(life.tolerance.strength["strength_mpa"]).any():
            known = {key: np.where(np.isinf(item), np.nan, item) for key, item in life.tolerance.strength.items()}
            tables[f"strength-{file_stem(name)}.csv"] = known
    tables |= {"k.csv": k_table, **front_tables(result)}
    if residual := k_tables.residual_table(result):
        tables["residual.csv"] = residual
    if by_depth := stress_map_table(result):
        tables["residual-map.csv"] = by_depth
    if fe and fe.opening:
        tables["opening.csv"] = fe.opening
    if fe and fe.profiles:
        rows = [
            (profile.crack_length, stress, x, opening)
            for profile in fe.profiles
            for stress, openings in zip(profile.stresses, profile.half_openings, strict=True)
            for x, opening in zip(profile.x, openings, strict=True)
        ]
        names = ("a_mm", "stress_mpa", "x_mm", "half_opening_mm")
        tables["profiles.csv"] = dict(zip(names, np.transpose(rows), strict=True))
    return tables, growth


def _write_fields(fe: FeResult, folder: Path) -> list[str]:
    contents = {f"fields-{name}.vtu": item for name, item in fe.fields.items()}
    contents["mesh.vtu"] = Fields({}, {"scaled_jacobian": fe.mesh.corner_sines()})
    for name, item in contents.items():
        with write_atomically(folder / name) as temporary:
            (item.mesh or fe.mesh).write(temporary, item.point_data, item.cell_data)
    return list(contents)
