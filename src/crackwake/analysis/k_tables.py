"""The tables of a run that show the beta, the residual stress and the K that each life used."""

import numpy as np

from crackwake.analysis.result import Result
from crackwake.arrays import Floats
from crackwake.cases.sections.prediction import Prediction
from crackwake.growth.front.record import APPLIED, RESIDUAL
from crackwake.growth.laws import ROOT_METRE

K_RESIDUAL = "k_residual_mpa_sqrt_m"


def growth_table(result: Result, prediction: Prediction) -> dict[str, Floats]:
    """A life's history, with the beta and the residual K of each line. A tip's beta goes with its own size."""
    table = dict((life := result.predictions[prediction.name]).history)
    if fronts := life.fronts:
        k, residual = np.transpose([mark.k[[APPLIED, RESIDUAL], fronts.tip(mark.front)] for mark in fronts.marks])
        table["beta"] = k / np.sqrt(np.pi * table["a_mm"])
        return table | ({K_RESIDUAL: residual / ROOT_METRE} if result.case.residual else {})
    k, residual, _ = result.part.along(table, result.superposition(prediction))
    superposed = bool(result.case.residual) and prediction.method != "fe-closure"
    own = [(tip.prefix, row, tip.size_mm) for row, tip in enumerate(life.tips) if tip.prefix]
    for prefix, row, size in [("", 0, table["a_mm"]), *own]:
        table[f"{prefix}beta"] = k[row] / np.sqrt(np.pi * size)
        if superposed:
            table[prefix + K_RESIDUAL] = np.where(np.isnan(size), np.nan, residual[row] / ROOT_METRE)
    return table


def shaping_prediction(result: Result) -> Prediction | None:
    """The prediction whose shapes k.csv follows, since a part-through crack's K depends on its shape."""
    finished = (item for item in result.case.predict if item.name in result.predictions)
    return next(finished, None) if result.part.flaw or result.part.second else None


def scaled_predictions(result: Result) -> list[Prediction]:
    """Those whose residual stress is not the case's own."""
    return [
        item
        for item in result.case.predict
        if item.residual_scale not in (None, 1) and item.name in result.predictions and result.case.residual
    ]


def relaxed_predictions(result: Result) -> dict[str, Prediction]:
    """For the case's own stress, "relaxed", and for its "relaxed_slotted", a prediction that takes it so."""
    return {
        "relaxed" + "_slotted" * (item.residual_stress == "slotted"): item
        for item in result.case.predict
        if item.scale == 1 and item.name in result.predictions and result.relaxation(item)
    }


def _changed(result: Result) -> dict[str, Prediction]:
    """By the start of their columns' names."""
    return relaxed_predictions(result) | {f"scaled_{item.name}": item for item in scaled_predictions(result)}


def k_table(result: Result) -> dict[str, Floats]:
    if result.case.geometry.free_front:
        return _of_free_front(result)
    a = result.crack_lengths
    unknown = result.case.residual and result.residual_stress() is None
    table = {
        "a_mm": a,
        "beta": result.k_solution.beta(a),
        K_RESIDUAL: np.full(len(a), np.nan) if unknown else result.k_residual() / ROOT_METRE,
    }
    if shaping := shaping_prediction(result):
        if result.part.second:
            return _of_two_cracks(result, shaping)
        return _with_flaw(table, result, shaping)
    if result.residual_stress(slotted=True):
        table["k_residual_slotted_mpa_sqrt_m"] = result.k_residual(slotted=True) / ROOT_METRE
    for name, item in _changed(result).items():
        table[f"{name}_{K_RESIDUAL}"] = result.superposition(item).k_residual(a) / ROOT_METRE
    return table


def residual_table(result: Result) -> dict[str, Floats] | None:
    if not (stress := result.residual_stress()):
        return None
    changed, slotted = _changed(result), result.residual_stress(slotted=True)
    used = {name: found for name, item in changed.items() if (found := result.superposition(item).stress)}
    x = np.unique(np.concatenate([stress.x, *(item.x for item in used.values())]))
    x = x[(x >= max(stress.x[0], 0)) & (x <= stress.x[-1])]
    table = {
        "x_mm": x,
        "stress_mpa": stress(x),
        "slotted_mpa": slotted(x) if slotted else np.full(len(x), np.nan),
    }
    return table | {f"{name}_mpa": item(x) for name, item in used.items()}


def _of_free_front(result: Result) -> dict[str, Floats]:
    """At the point that gives the first finished prediction its length, beside a straight through crack's."""
    first = next((item for item in result.case.predict if item.name in result.predictions), None)
    growth = growth_table(result, first) if first else {}
    a = growth.get("a_mm", np.zeros(0))
    table = {"a_mm": a} | {name: growth.get(name, 0 * a) for name in ("beta", K_RESIDUAL)}
    table["through_beta"] = result.k_solution.beta(a)
    if first and result.case.residual:
        table[f"through_{K_RESIDUAL}"] = result.superposition(first).k_residual(a) / ROOT_METRE
    return table


def _of_two_cracks(result: Result, shaping: Prediction) -> dict[str, Floats]:
    """Each K depends on both cracks, so the table follows one life."""
    growth = growth_table(result, shaping.model_copy(update={"residual_scale": None}))
    growth.setdefault(K_RESIDUAL, np.zeros(len(growth["a_mm"])))
    return {name: column for name, column in growth.items() if name.endswith(("_mm", "beta", K_RESIDUAL))}


def _with_flaw(through: dict[str, Floats], result: Result, shaping: Prediction) -> dict[str, Floats]:
    """Up to break-through, the flaw takes the through crack's place. Lengths that it never had are empty."""
    a, life = through["a_mm"], result.predictions[shaping.name]
    growth = growth_table(result, unscaled := shaping.model_copy(update={"residual_scale": None}))
    if result.relaxation(unscaled):
        through = through | {K_RESIDUAL: result.superposition(unscaled).k_residual(a) / ROOT_METRE}
    inside = ~np.isnan(life.tips[0].size_mm)
    first_through = growth["a_mm"][~inside].min(initial=np.inf)

    def sampled(column: Floats) -> Floats:
        return np.interp(a, growth["a_mm"][inside], column[inside], right=np.nan)

    table = {"a_mm": a}
    for name in ("beta", K_RESIDUAL):
        own = sampled(growth.get(name, np.zeros(len(inside))))
        table[name] = np.where(a >= first_through, through[name], own)
    table["depth_mm"] = sampled(life.history["depth_mm"])
    names = [tip.prefix + name for tip in life.tips if tip.prefix for name in ("beta", K_RESIDUAL)]
    table |= {name: sampled(growth[name]) for name in names if name in growth}
    table["through_beta"] = through["beta"]
    if result.case.residual:
        table[f"through_{K_RESIDUAL}"] = through[K_RESIDUAL]
    return table
