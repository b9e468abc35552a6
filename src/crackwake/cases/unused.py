"""The keys that a case may give and yet not use. This one table names them in a note.

A key that could move the answer is used, refused or warned of where it belongs; those here are harmless.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from crackwake.cases.schema import Case
from crackwake.cases.sections.fe import Fe
from crackwake.cases.sections.prediction import Prediction
from crackwake.notes import Note, assumed
from crackwake.units import Parameters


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
    return _elastic(case, item) and not (meshed or geometry.specimen.short)


def _strip_yield(item: Prediction) -> bool:
    return bool(item.interaction and item.interaction.kind == "strip-yield")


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
        "crack", "face", lambda case, _: not (case.geometry.shape or case.geometry.free_front),
        "A straight through crack takes one stress for the whole thickness",
    ),
    Unused("material", "hardening ramberg_osgood_exponent back_stresses", _elastic, _NO_FE_RUN),
    Unused(
        "material", "curve curve_file sheet",
        lambda case, item: _elastic(case, item) and case.material.yield_stress, _NO_FE_RUN,
    ),
    Unused(
        "material", "poisson", lambda case, item: _elastic(case, item) and not case.geometry.free_front,
        "K in a plane does not depend on it",
    ),
    Unused(
        "material", "youngs_modulus", lambda case, item: _elastic(case, item) and case.material.yield_stress,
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
        "fe", "opening release cycles_per_advance compliance_offset warm_start",
        lambda _, item: item.method != "fe-closure", "Only FE closure grows the crack in the FE model",
    ),
    Unused(
        "fe", "opening", lambda _, item: item.method != "fe-closure" or item.opening,
        "Each prediction names its own",
    ),
    Unused("fe", "elements_per_zone", lambda case, _: case.fe.element_size, "fe.element_size sets the mesh"),
    Unused("fe", "warm_start", lambda case, _: case.fe.engine == "full", "Only the fast engine has one"),
    Unused(
        "predict", "residual_stress residual_scale", lambda case, _: not case.residual,
        "The case has no residual stress",
    ),
    Unused(
        "predict", "integration", lambda case, item: case.geometry.free_front or item.method == "fe-closure",
        "This method always takes its own steps",
    ),
    Unused(
        "predict.law", "effective data_opening", lambda _, item: not item.in_effective_range,
        "This prediction subtracts no opening stress",
    ),
)  # fmt: skip


def unused_keys(case: Case) -> Iterator[Note]:
    """A key of the case is named if no prediction uses it, and a prediction's own key for that prediction."""
    named = set()
    for table, keys, when, why in UNUSED:
        own = table.startswith("predict")
        for items in [[item] for item in case.predict] if own else [list(case.predict)]:
            model: Parameters | None = items[0] if own else case
            for name in table.split(".")[own:]:
                model = getattr(model, name, None)
            if not model:
                continue
            whose = [items[0].name] if own else []
            given = model.model_dump(include=set(keys.split()), exclude_defaults=True)
            fresh = [f"{table}.{key}" for key in given if (*whose, f"{table}.{key}") not in named]
            if fresh and all(when(case, item) for item in items):
                named |= {(*whose, key) for key in fresh}
                note = assumed(
                    "key-unused", "A key is given and not used: {keys}. {why}.", keys=", ".join(fresh), why=why
                )
                yield note.about(*whose)
