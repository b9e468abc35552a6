"""A case's inputs as tables: what was typed, and what the lives took from defaults and libraries."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from crackwake.analysis.residual_notes import face_is_assumed
from crackwake.analysis.result import Result
from crackwake.cases.reading import typed_tables
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.cases.sections.residual import ColdExpansion
from crackwake.cases.sections.spectrum import SpectrumLoading
from crackwake.growth.integrator import choose_integration
from crackwake.growth.interaction.base import NoInteraction
from crackwake.materials.library import ALLOYS
from crackwake.shown_units import Quantity, intensity, mm, mpa
from crackwake.units import Parameters

type Row = tuple[str, str, str]
"""A key, its value and where that came from."""

_DEFAULT = "default"
_MOST_ITEMS = 30
_ON_THE_PAGE = ("format", "name", "description")


def typed_table(case: Case) -> list[list[str]]:
    """A row for each table of the case, with its keys as they were typed. Items of a long list are cut short."""
    tables = _plain(case if case.origin.tables is None else typed_tables(case))
    loose = {key: item for key, item in tables.items() if not _holds_tables(item) and key not in _ON_THE_PAGE}
    rows = [["table", "keys"], *([["top of the file", _keys(loose)]] if loose else [])]
    for name, value in tables.items():
        if isinstance(value, Mapping):
            rows.append([f"[{name}]", _keys(value)])
        elif _holds_tables(value):
            rows += [[f"[[{name}]]", _keys(item)] for item in value]
    if case.origin.tables is not None and case.origin.changes:
        rows.append(["changed for this run", ", ".join(dict(case.origin.changes))])
    return rows


def supplied_table(result: Result) -> list[list[str]]:
    """What the lives used that the case does not give. Predictions that share a value share its row."""
    case, typed = result.case, _plain(typed_tables(result.case))
    rows = [*_geometry_rows(result), *_material_rows(result, typed.get("material", {}))]
    rows += _residual_rows(result)
    rows += _defaults("loading", case.loading, typed.get("loading", {}))
    if result.fe:
        growing = {"elements_per_zone", "opening", "engine", "release", "cycles_per_advance", "increments"}
        unused = {"elements_per_zone"} if case.fe.element_size else set()
        unused |= set() if result.fe.opening else growing
        rows += _defaults("fe", case.fe, {*typed.get("fe", {}), *unused})
    if case.inspection:
        rows += _defaults("inspection", case.inspection, typed.get("inspection", {}))
    users = defaultdict(list)
    for prediction, keys in zip(case.predict, typed.get("predict", ()), strict=False):
        for row in _prediction_rows(result, prediction, keys):
            users[row].append(prediction.name)
    for (key, value, source), names in users.items():
        whose = "" if len(names) == len(case.predict) else f" of {', '.join(names)}"
        rows.append((f"predict.{key}{whose}", value, source))
    return [["key", "value", "source"], *map(list, rows)]


def _geometry_rows(result: Result) -> Iterator[Row]:
    case, geometry = result.case, result.case.geometry
    if not geometry.k_solution:
        yield "geometry.k_solution", geometry.solution, f"{_DEFAULT}: {result.k_solution.source}"
    meshed = result.fe or geometry.solution == "fe"
    if meshed and not geometry.half_height and not geometry.specimen.fixed_height:
        yield "geometry.half_height", f"{mm(geometry.specimen.half_height):.6g}", f"{_DEFAULT}: twice the width"
    if geometry.specimen.off_centre and not geometry.edge_distance:
        yield "geometry.edge_distance", f"{mm(geometry.specimen.width / 2):.6g}", f"{_DEFAULT}: a centred hole"
    if not (case.crack.final or case.crack.continuing):
        source = f"{_DEFAULT}: the crack grows until the part fails, and at most to this length"
        yield "crack.final", f"{mm(case.final_crack):.4g}", source


def _residual_rows(result: Result) -> Iterator[Row]:
    step = result.step_with_depth
    if isinstance(step, ColdExpansion):
        for key, value in step.assumed_tooling.items():
            yield f"residual.{key}", value, "ASSUMED: take it from your tooling's data"
        if face_is_assumed(result.case):
            yield "crack.face", "entry", _DEFAULT
    if step and not step.through_thickness and not result.case.geometry.free_front:
        yield "residual.through_thickness", "mean", _DEFAULT


def _material_rows(result: Result, typed: Collection[str]) -> Iterator[Row]:
    material, part, entry = result.case.material, result.part, result.case.material.entry
    library = f"{material.name}: {ALLOYS[material.name].source}." if material.name else ""
    if entry and entry.curve and "name" not in typed:
        library = f"Stress-strain curve of {entry.label}: {entry.curve_source}."
    own = "From the case's own curve."
    if part.yield_stress and "yield_stress" not in typed:
        source = library if library and not {"curve", "curve_file", "back_stresses"} & {*typed} else own
        offset = "" if material.yield_stress else "At 0.2% offset. "
        yield "material.yield_stress", f"{mpa(part.yield_stress):.4g}", offset + source
        library = "as for the yield stress" if source == library else library
    if result.fe:
        elastic = material.plasticity()
        values = {"youngs_modulus": f"{mpa(elastic.youngs_modulus):,.0f}", "poisson": f"{elastic.poisson:g}"}
        for key in (key for key in values if key not in typed):
            yield f"material.{key}", values[key], library or own
        if "hardening" not in typed and not material.back_stresses:
            model = "masing" if elastic.masing else "isotropic" if elastic.flow_curve[1:] else "none"
            yield "material.hardening", material.hardening or model, _DEFAULT
    if part.toughness and "toughness" not in typed and entry and entry.toughness:
        source = f"That of {entry.label} at this thickness, from {entry.toughness.describe()}"
        yield "material.toughness", f"{intensity(part.toughness):.3g}", source


def _prediction_rows(result: Result, prediction: Prediction, typed: Mapping[str, Any]) -> Iterator[Row]:
    case, model = result.case, prediction.interaction or NoInteraction()
    law = prediction.law.at_thickness(case.geometry.thickness)
    constants = _untyped(law, typed.get("law", {}))
    if constants or law.source:
        yield "law", _keys(constants, ", ") or "as named", law.source or _DEFAULT
    if prediction.interaction:
        yield from _defaults("interaction", prediction.interaction, typed.get("interaction", {}))
    elif prediction.method == "analytic":
        yield "interaction", "none", _DEFAULT
    if prediction.method == "fe-closure":
        return
    if not prediction.integration:
        yield "integration", choose_integration(case.program(), model, None), _DEFAULT
    if isinstance(case.loading, SpectrumLoading) and case.loading.is_history and not case.loading.counting:
        yield "counting", case.loading.counting_for(model), f"{_DEFAULT} of loading.counting"
    if case.residual and not prediction.residual_stress:
        yield "residual_stress", "unslotted", _DEFAULT
    if case.residual and prediction.relaxes and prediction.relax_residual is None:
        yield "relax_residual", "true", _DEFAULT


def _defaults(table: str, model: Parameters, typed: Collection[str]) -> list[Row]:
    """One row for all the keys of a table that were left at their defaults."""
    fields, values = type(model).model_fields, _untyped(model, typed)
    left = {key: value for key, value in values.items() if getattr(model, key) == fields[key].default}
    return [(table, _keys(left, ", "), _DEFAULT)] if left else []


def _untyped(model: Parameters, typed: Collection[str]) -> dict[str, Any]:
    """The values of a table that are set, and are not among the `typed` keys."""
    return {key: value for key, value in _dumped(model, exclude={"kind", *typed}).items() if value != []}


def _dumped(model: Parameters, **options: Any) -> Any:
    """A model's values. A number that JSON writes with its unit is a quantity, shown in the reader's units."""

    def paired(held: Any, written: Any) -> Any:
        if isinstance(held, Mapping) and isinstance(written, Mapping):
            return {key: paired(held.get(key), item) for key, item in written.items()}
        if isinstance(held, list | tuple) and isinstance(written, list):
            return list(map(paired, held, written))
        if isinstance(held, float | int) and isinstance(written, str):
            return Quantity(held, written.partition(" ")[2])
        return float(f"{written:.10g}") if isinstance(written, float) else written

    return paired(*(model.model_dump(mode=mode, exclude_none=True, **options) for mode in ("python", "json")))


def _plain(value: Any) -> Any:
    """From Python, a table may have been given as its model."""
    if isinstance(value, Parameters):
        return _dumped(value, exclude_unset=True)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _holds_tables(value: Any) -> bool:
    return isinstance(value[0] if isinstance(value, list) and value else value, Mapping)


def _keys(table: Mapping[str, Any], between: str = "\n") -> str:
    return between.join(f"{key} = {_text(value, between)}" for key, value in table.items() if value is not None)


def _text(value: Any, between: str) -> str:
    """As in TOML, less the quotes. With a new line `between` keys, each table of a list has a line too."""
    if isinstance(value, Mapping):
        return f"{{ {_keys(value, ', ')} }}"
    if isinstance(value, list):
        items = [_text(item, ", ") for item in value[:_MOST_ITEMS]]
        items += [f"and {more:,} more, which are in result.json"] if (more := len(value) - len(items)) else []
        listed = between == "\n" and _holds_tables(value)
        return "".join(f"\n    {item}" for item in items) if listed else f"[{', '.join(items)}]"
    if isinstance(value, float):
        return re.sub(r"e(-?)\+?0*", r"e\1", repr(float(value)))
    return str(value).lower() if isinstance(value, bool) else format(value)
