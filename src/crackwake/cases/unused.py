"""The keys that a case may give and yet not use. This one table names them in a note.

A key that could move the answer is used, refused or warned of where it belongs; those here are harmless.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from crackwake.cases.fit import fastener_of
from crackwake.cases.schema import Case
from crackwake.cases.sections.fe import Fe
from crackwake.cases.sections.prediction import Prediction
from crackwake.cases.sections.residual import StressTable
from crackwake.growth.laws import RateLaw
from crackwake.notes import Note, assumed


class Unused(NamedTuple):
    """`keys` of a `table` that a prediction does not use `when` this holds."""

    table: str
    keys: str
    when: Callable[[Case, Prediction], object]
    why: str


def _no_fe_run(case: Case, _: Prediction) -> bool:
    return not case.problem()


def _elastic(case: Case, _: Prediction) -> bool:
    return not (case.residual or case.problem())


def _long_plate(case: Case, item: Prediction) -> bool:
    geometry = case.geometry
    meshed = geometry.solution == "fe" or case.hole_loads.transfer or _strip_yield(item)
    weighted = case.crack.second or case.fastener or geometry.stress_gradient
    return _elastic(case, item) and not (meshed or weighted or geometry.specimen.short)


def _through(case: Case) -> bool:
    return not (case.geometry.shape or case.crack.second_depth)


def _strip_yield(item: Prediction) -> bool:
    return bool(item.interaction and item.interaction.kind == "strip-yield")


def _is(item: Prediction, law: str) -> bool:
    return dict(item.law).get("kind") == law


def _clipped(_: Case, item: Prediction) -> bool:
    return item.clipped and not item.in_effective_range


def _lasting_cycles(case: Case, _: Prediction) -> bool:
    return any(event.lasting and event.cycles > 1 for event in dict(case.loading)["events"])


def _file_has_units(_: Case, item: Prediction) -> bool:
    try:
        return _is(item, "table") and bool(item.law.model_validate(item.law.model_dump(exclude={"units"})))
    except ValueError:
        return False


def _stress_file_has_units(case: Case, _: Prediction) -> bool:
    thickness = case.geometry.thickness
    tables = [step for step in case.residual if isinstance(step, StressTable) and step.units]
    try:
        return all(StressTable(**step.model_dump(exclude={"units"})).read(thickness) for step in tables)
    except ValueError:
        return False


_NO_COMPRESSION = "This prediction drops the compressive part of each cycle"
_NO_FE_RUN = "No prediction needs the elastic-plastic model"
UNUSED = (
    Unused("geometry", "half_height", _long_plate, "K is that of a long plate, which this one is"),
    Unused(
        "geometry", "net_section_yield ends", lambda case, _: not case.material.strength(),
        "With no yield stress, the net section is not checked",
    ),
    Unused(
        "geometry", "ends", lambda case, _: case.geometry.net_section_yield is False,
        "The net section is not checked",
    ),
    Unused(
        "crack", "notch_width", lambda case, item: not (case.problem() or _strip_yield(item)),
        "Only the elastic-plastic model and strip yield tell a notch from a crack",
    ),
    Unused(
        "crack", "face", lambda case, _: _through(case) and not case.geometry.free_front,
        "A straight through crack takes one stress for the whole thickness",
    ),
    Unused(
        "material", "part_through_toughness",
        lambda case, _: _through(case) and not case.geometry.countersink,
        "The crack is through from the start",
    ),
    Unused(
        "material", "hardening ramberg_osgood_exponent ultimate_stress back_stresses loops", _elastic, _NO_FE_RUN
    ),
    Unused(
        "material", "curve curve_file sheet columns",
        lambda case, item: _elastic(case, item) and case.material.yield_stress, _NO_FE_RUN,
    ),
    Unused(
        "material", "poisson",
        lambda case, item: _elastic(case, item) and not (case.geometry.free_front or fastener_of(case)),
        "K in a plane does not depend on it",
    ),
    Unused(
        "material", "youngs_modulus",
        lambda case, item: _elastic(case, item) and case.material.yield_stress and not fastener_of(case),
        "K does not depend on it",
    ),
    Unused(
        "fe", " ".join(key for key in Fe.model_fields if key != "estimate_error"), _no_fe_run, _NO_FE_RUN
    ),
    Unused(
        "fe", "estimate_error",
        lambda case, item: not case.geometry.free_front and (case.fe.element_size or _no_fe_run(case, item)),
        "There is no automatic mesh whose error could be estimated",
    ),
    Unused(
        "fe", "opening release cycles_per_advance compliance_offset warm_start moving_mesh",
        lambda _, item: item.method != "fe-closure", "Only FE closure grows the crack in the FE model",
    ),
    Unused(
        "fe", "opening", lambda _, item: item.method != "fe-closure" or item.opening,
        "Each prediction names its own",
    ),
    Unused("fe", "elements_per_zone", lambda case, _: case.fe.element_size, "fe.element_size sets the mesh"),
    Unused("fe", "warm_start moving_mesh", lambda case, _: case.fe.engine == "full", "It needs the fast engine"),
    Unused(
        "fe", "moving_mesh", lambda case, _: any(step.kind == "cold-expansion" for step in case.residual),
        "Cold expansion needs a mesh that is fine along the whole path",
    ),
    Unused(
        "predict", "residual_stress residual_scale relax_residual", lambda case, _: not case.residual,
        "The case has no residual stress",
    ),
    Unused(
        "predict", "integration", lambda case, item: case.geometry.free_front or item.method == "fe-closure",
        "This method always takes its own steps",
    ),
    Unused(
        "predict", "rule", lambda _, item: item.rule == "clipped" and not item.law.uses_ratio,
        "A law that does not depend on R is always read so",
    ),
    Unused("predict.law", "ratio_min", _clipped, _NO_COMPRESSION),
    Unused(
        "predict.law", "ratio_min",
        lambda _, item: _is(item, "walker-kmax") and item.in_effective_range and not item.law.threshold,
        "This law ignores compression",
    ),
    Unused("predict.law", "q", lambda case, item: _clipped(case, item) and _is(item, "walker"), _NO_COMPRESSION),
    Unused(
        "predict.law", "Cth_negative",
        lambda case, item: _clipped(case, item) and not dict(item.law).get("material"), _NO_COMPRESSION,
    ),
    Unused("predict.law", "effective", lambda _, item: item.law.needs_opening, "This law is always in dKeff"),
    Unused(
        "predict.law", "data_R",
        lambda _, item: item.in_effective_range and item.law.basis == "effective" and not item.law.data_opening,
        "A law in dKeff needs it only beside data_opening",
    ),
    Unused(
        "predict.law", "effective",
        lambda _, item: not (item.in_effective_range or item.law.data_opening or item.law.measured_ratio is None),
        "With no opening stress to subtract, the law is read as it was measured",
    ),
    Unused(
        "predict.law", "data_specimen", lambda _, item: not (item.method == "fe-closure" or _strip_yield(item)),
        "Only FE closure and strip yield open otherwise in another specimen",
    ),
    Unused("predict.law", "units", _file_has_units, "The file gives its own"),
    Unused("residual", "units", _stress_file_has_units, "The file gives its own"),
    Unused(
        "residual", "through_thickness", lambda case, _: case.geometry.free_front,
        "A free front takes the stress at each depth",
    ),
    Unused(
        "loading.events", "cycles", _lasting_cycles, "A lasting event holds until the next, or to the end"
    ),
)  # fmt: skip


def unused_keys(case: Case) -> Iterator[Note]:
    """A key of the case is named if no prediction uses it, and a prediction's own key for that prediction."""
    named: set[tuple[str, ...]] = set()
    for table, keys, when, why in UNUSED:
        own = table.startswith("predict")
        for items in [(item,) for item in case.predict] if own else [case.predict]:
            whose = [items[0].name] if own else []
            given = _given(items[0] if own else case, table.split(".")[own:], set(keys.split()))
            fresh = [name for key in dict.fromkeys(given) if (*whose, name := f"{table}.{key}") not in named]
            if fresh and all(when(case, item) for item in items):
                named |= {(*whose, name) for name in fresh}
                note = assumed(
                    "key-unused", "The run does not use {keys}. {why}.", keys=", ".join(fresh), why=why
                )
                yield note.about(*whose)


def _given(table: Any, way: list[str], keys: set[str]) -> list[str]:
    """Those of the keys that were typed, and not as their defaults, in the tables at the end of this way."""
    if isinstance(table, tuple):
        return [key for each in table for key in _given(each, way, keys)]
    if way:
        return _given(getattr(table, way[0], ()), way[1:], keys)
    if isinstance(table, RateLaw) and table.origin:
        keys = keys & table.origin.typed.keys()
    return list(table.model_dump(include=keys, exclude_defaults=True))
