"""A model's free constant, fitted to one history and checked on others."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from crackwake.analysis.fe_runs import Solver
from crackwake.arrays import Floats
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import AnalysisError, InputError
from crackwake.fe.result import Progress
from crackwake.notes import as_note, caution, merged
from crackwake.released import names_from
from crackwake.studies.calibrate.histories import Curve, FeHistory, History, Source, open_history, other_history
from crackwake.studies.calibrate.page import TOLERANCE, Agreement, Calibration, HistoryFit
from crackwake.studies.compare import models
from crackwake.studies.compare.scores import cycles_at
from crackwake.studies.outputs import by_case

__getattr__ = names_from(Fit="studies.calibrate.page.Agreement", Trial="studies.calibrate.page.HistoryFit")

FREE_CONSTANTS = {
    "strip-yield": ("alpha", 1.0, 3.0),
    "wheeler": ("exponent", 0.0, 10.0),
    "generalised-willenborg": ("shut_off", 1.1, 20.0),
    "johnson": ("shut_off", 1.1, 20.0),
    "corpus": ("relaxation", 0.0, 1.0),
    "onera": ("alpha", 0.0, 1.0),
    "preffas": ("A", 0.05, 1.0),
    "constant-closure": ("opening", 0.0, 0.95),
}
_SCAN = np.linspace(0.0, 1.0, 13) ** 2  # of the span between the bounds; models change fastest at the low end
_NO_EFFECT, _POOR = 0.002, 0.1  # in misfit


def fit_constant(
    case: Case, model: str, checks: Sequence[Case], against: Source | None, key: str | None,
    bounds: tuple[float, float] | None, solve: Solver,
) -> Calibration:  # fmt: skip
    history = open_history(case, against, solve)
    start = history.prediction(model)
    key, bounds = _free_constant(start, key, bounds)
    if not checks and isinstance(history, FeHistory):
        checks = [other_history(case)]
    others = [open_history(check, "fe" if against == "fe" else None, solve) for check in checks]
    starts = [_carry(start, model, case, other) for other in others]

    tried = _search(lambda value: _fit(history, _with(start, key, value)).misfit, bounds, solve.progress)
    value = _best(tried, f"{case.name}: {key} of {model}", bounds)

    def trial(item: History, prediction: Prediction) -> HistoryFit:
        fits = _fit(item, prediction), _fit(item, _with(prediction, key, value))
        return HistoryFit(item.case.name, item.source, item.curves, *fits)

    fitted, checked = trial(history, start), list(map(trial, others, starts))
    found = []
    for item, outcome in zip([history, *others], [fitted, *checked], strict=True):
        found += [(text, outcome.name) for text in item.warnings + outcome.after.warnings]
        if outcome.after.misfit > _POOR:
            poor = caution(
                "calibrate-poor",
                "The calibrated model misses this history by over {share:.0%} of its cycles.",
                share=_POOR,
            )
            found.append((poor, outcome.name))
    same = caution(
        "calibrate-same-history",
        "A check has the loading and the residual stress of the fitted case, so it is no other history.",
    )
    found += [
        (same, check.name) for check in checks if (check.loading, check.residual) == (case.loading, case.residual)
    ]
    warnings = by_case(found)
    shared = model not in models.listed(case)
    assumptions = [history.baseline.describe()] if shared and isinstance(history, FeHistory) else []
    first = dict(start.interaction or {}).get(key)
    calibration = Calibration(
        case, _with(start, key, value), key, value, first, bounds, tried, fitted, checked, assumptions, warnings
    )
    if calibration.bound:
        warnings.append(
            caution(
                "calibrate-at-bound",
                "{key} is at its {side} bound, {value:.3g}. The best fit lies beyond it, or the model does "
                "not suit this history.",
                key=key,
                side=calibration.bound,
                value=value,
            )
        )
    if not checks:
        warnings.append(
            caution(
                "calibrate-unchecked",
                "The fit is not checked on any other history: give a second test's case with --check.",
            )
        )
    warnings[:] = merged(warnings)
    return calibration


def _free_constant(
    prediction: Prediction, key: str | None, bounds: tuple[float, float] | None
) -> tuple[str, tuple[float, float]]:
    kind = prediction.interaction.kind if prediction.interaction else "none"
    usual = FREE_CONSTANTS.get(kind)
    if usual and key in (None, usual[0]):
        key, bounds = usual[0], bounds or usual[1:]
    if not key:
        raise InputError(
            f"--model {prediction.name}: has no usual constant to fit; choose from {', '.join(FREE_CONSTANTS)}, "
            "or name one with --key and --bounds"
        )
    if not bounds or not -np.inf < bounds[0] < bounds[1] < np.inf:
        raise InputError(f"--bounds: give the lowest and then the highest {key} to try, as in --bounds 0.5 4")
    for value in bounds:
        _with(prediction, key, value)
    return key, bounds


def _with(prediction: Prediction, key: str, value: float) -> Prediction:
    keys = prediction.interaction.model_dump(exclude_none=True) if prediction.interaction else {"kind": "none"}
    return prediction.model_copy(
        update={"interaction": models.make_interaction(keys["kind"], keys | {key: value})}
    )


def _carry(start: Prediction, model: str, case: Case, other: History) -> Prediction:
    """The same model for another case: on that case's rate data, unless the model has a law of its own."""
    assert start.interaction
    if model in models.listed(case):
        models.analytic(f"{other.case.name}: {model}", start.interaction, start.law, other.case)
        return start
    return other.prediction(model).model_copy(update={"interaction": start.interaction})


def _fit(history: History, prediction: Prediction) -> Agreement:
    life, factor = history.predict(prediction)
    curves, squares, logs = {}, [], []
    for label, (a, expected) in history.curves.items():
        cycles = factor * cycles_at(life, a)
        cycles -= cycles[0] if np.isfinite(cycles[0]) else 0.0
        curves[label] = Curve(a, cycles)
        squares.append(np.mean(((cycles - expected) / expected[-1]) ** 2))
        logs.append(np.log(max(cycles[-1], 1e-9) / expected[-1]))
    # Here the history itself judges the credit, and not the bank of tests.
    warnings = [note for note in life.warnings if as_note(note).code != "credit-unconfirmed"]
    return Agreement(float(np.sqrt(np.mean(squares))), float(np.exp(np.mean(logs))), curves, warnings)


def _search(
    misfit: Callable[[float], float], bounds: tuple[float, float], progress: Progress | None
) -> dict[float, float]:
    """A scan, and then Brent's method beside its best point, since arrests make the misfit jump."""
    from scipy.optimize import minimize_scalar

    tried: dict[float, float] = {}
    span = bounds[1] - bounds[0]
    values: Floats = np.append(bounds[0] + span * _SCAN[:-1], bounds[1])

    @cache
    def finite(value: float) -> float:
        tried[value] = misfit(value)
        return min(tried[value], 1e6)

    for done, value in enumerate(values.tolist()):
        if progress:
            progress("Fitting", done, len(values))
        finite(value)
    best = int(np.argmin(list(tried.values())))
    near = values[max(best - 1, 0)], values[min(best + 1, len(values) - 1)]
    minimize_scalar(lambda value: finite(float(value)), bounds=near, options={"xatol": TOLERANCE * span})
    return dict(sorted(tried.items()))


def _best(tried: dict[float, float], subject: str, bounds: tuple[float, float]) -> float:
    least, span = min(tried.values()), f"from {bounds[0]:g} to {bounds[1]:g}"
    if np.isinf(least):
        raise AnalysisError(
            f"{subject}: the crack all but stops at every value {span}; check the law, or change --bounds"
        )
    if max(tried.values()) - least < _NO_EFFECT:
        raise InputError(
            f"{subject}: no value {span} changes the life, so this history cannot decide it; "
            "fit it to one with overloads"
        )
    return min(tried, key=lambda value: tried[value])
