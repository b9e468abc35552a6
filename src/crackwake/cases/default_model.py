"""The FE model of a case that names no state and no hardening: the one that the bank of tests supports."""

from typing import Any

from crackwake.cases.sections.fe import Fe
from crackwake.cases.sections.material import Material

PLATE_ELEMENTS, STEADY_ELEMENTS = 8.0, 6.0
"""A plate has about twice the advances of plane stress, and each costs more. The second is for loads that never
change, which leave no overload's wake to resolve."""


def unnamed_keys(fe: Fe, material: Material) -> set[str]:
    """The keys that `default_model` may fill in."""
    named = {f"fe.{key}" for key in fe.model_fields_set} | (
        {"material.hardening"} if material.hardening else set()
    )
    return {"fe.state", "fe.elements_per_zone", "material.hardening"} - named


def default_model(case: Any, unnamed: set[str]) -> dict[str, Fe | Material]:
    """A `Case`'s tables as a plate with Masing's hardening, where FE closure can use that.

    A case that names its state or an older hardening keeps plane stress or isotropic hardening for the other. So
    does a cold-expanded hole, which either change would all but arrest though such specimens broke.
    """
    material, fe = case.material, case.fe
    chosen = material.hardening == "masing" or material.loops
    if (
        "fe.state" not in unnamed
        or all(item.method != "fe-closure" for item in case.predict)
        or any(step.kind == "cold-expansion" for step in case.residual)
        or not (chosen or ("material.hardening" in unnamed and material.hardens))
    ):
        return {}
    steady = case.loading.kind == "constant" and not case.loading.events
    elements = {"elements_per_zone": STEADY_ELEMENTS if steady else PLATE_ELEMENTS}
    plate = {"state": "plate"} | (elements if "fe.elements_per_zone" in unnamed else {})
    return {
        "material": material.model_copy(update={"hardening": "masing"}),
        "fe": fe.model_copy(update=plate if case.geometry.thickness else {}),
    }
