"""Growth that a model can be fitted to or checked on: by FE closure, or as a test measured it."""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from crackwake.analysis.fe_runs import Solver
from crackwake.arrays import Floats
from crackwake.cases.methods import CALIBRATE
from crackwake.cases.reading import change_case
from crackwake.cases.schema import Case
from crackwake.cases.sections.loading import ConstantLoading
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import AnalysisError, InputError
from crackwake.growth.life import Life
from crackwake.loading.program import LoadProgram
from crackwake.notes import caution
from crackwake.shown_units import mm
from crackwake.studies.compare import models
from crackwake.studies.compare.reference import REFERENCE, Reference, plan, predict_one, run_reference
from crackwake.studies.compare.scores import baseline_ratio, cycles_at
from crackwake.studies.outputs import check_case

type Source = Literal["fe", "measured"]

_POINTS = 100
_LONGEST = 100  # times the reference's cycles, after which a trial counts as an arrest
_MILDER, _LOWER_RATIO, _LOWER = 0.7, 0.5, 0.85


class Curve(NamedTuple):
    """Crack lengths, and the cycles from the first of them to each."""

    a: Floats
    cycles: Floats


class FeHistory:
    source: Source = "fe"

    def __init__(self, case: Case, solve: Solver) -> None:
        self.case, self._solve = case, solve
        self.baseline, self._problem = plan(case)

    @cached_property
    def _reference(self) -> Reference:
        reference = run_reference(self.baseline, self._problem, self._solve)
        if reference.life.end == "arrest":
            raise AnalysisError(f"{self.case.name}: by FE closure the crack arrests, so there is no life to fit")
        return reference

    @property
    def warnings(self) -> list[str]:
        return self._reference.warnings

    @cached_property
    def curves(self) -> dict[str, Curve]:
        a = np.linspace(*self._reference.scored, _POINTS)
        cycles = cycles_at(self._reference.life, a)
        return {REFERENCE: Curve(a, cycles - cycles[0])}

    def prediction(self, model: str) -> Prediction:
        return models.listed(self.case).get(model) or models.on_baseline(model, self.baseline)

    def predict(self, prediction: Prediction) -> tuple[Life, float]:
        """The life, and the factor on its cycles that matches it to FE before the first event."""
        life = self._reference.predict(_limited(prediction, self._reference.life.cycles))
        return life, baseline_ratio(self._reference, life) or 1.0


class MeasuredHistory:
    source: Source = "measured"

    def __init__(self, case: Case, solve: Solver) -> None:
        if not case.measured:
            raise InputError(f"{case.name}: has no [[measured]] table; add one, or give --against fe")
        self.case, self._solve = case, cache(solve.uninterrupted)
        self.curves: dict[str, Curve] = {}
        self.warnings: list[str] = []
        tests = case.measured_curves()
        self._longest = max(cycles[-1] for cycles, _ in tests.values())
        initial, final = case.crack.initial, case.final_crack
        for label, (cycles, a) in tests.items():
            inside = (a >= initial * (1 - 1e-6)) & (a <= final * (1 + 1e-6))
            if inside.sum() < 2 or a[inside][-1] <= a[inside][0]:
                raise InputError(
                    f'{case.name}: measured "{label}" shows no growth between crack.initial and crack.final, '
                    f"{mm(initial, final):g}; it spans {mm(a.min(), a.max()):g}, so widen them"
                )
            self.curves[label] = Curve(np.minimum(a[inside], final), cycles[inside] - cycles[inside][0])
        if unused := sum(len(a) for _, a in tests.values()) - sum(len(a) for a, _ in self.curves.values()):
            self.warnings.append(
                caution(
                    "calibrate-points-unused",
                    "{count} measured point(s) outside {span:g} are not used.",
                    count=unused,
                    span=mm(initial, final),
                )
            )

    def prediction(self, model: str) -> Prediction:
        """Tests are matched by the case's own rate data, so no effect of R is added to them."""
        own = models.listed(self.case)
        if model in own:
            return own[model]
        kind, given = models.parse_model(model, self.case)
        for item in own.values():
            if item.interaction and item.interaction.kind == kind:
                keys = item.interaction.model_dump(exclude_none=True) | given
                return item.model_copy(update={"interaction": models.make_interaction(kind, keys)})
        interaction = models.make_interaction(kind, models.ASSUMED.get(kind, {}) | given)
        for item in self.case.predict:
            if item.in_effective_range == interaction.closure or item.law.basis == "measured":
                return models.analytic(model, interaction, item.law, self.case)
        form = "in the effective range" if interaction.closure else "in the whole range"
        raise InputError(
            f"{self.case.name}: {kind} needs a rate law {form}, and the case has none; add a [[predict]] table "
            "with this model and its law"
        )

    def predict(self, prediction: Prediction) -> tuple[Life, float]:
        # With this prediction alone, an FE run forms the residual stress and grows no crack.
        problem = self.case.model_copy(update={"predict": (prediction,)}).problem()
        fe = self._solve(problem) if problem else None
        return predict_one(self.case, _limited(prediction, self._longest), fe), 1.0


type History = FeHistory | MeasuredHistory


def open_history(case: Case, source: Source | None, solve: Solver) -> History:
    """By default the case's measured curves if it has any, and else FE."""
    check_case(case, CALIBRATE)
    measured = source == "measured" if source else bool(case.measured)
    return MeasuredHistory(case, solve) if measured else FeHistory(case, solve)


def other_history(case: Case) -> Case:
    """The case with a lower spectrum, milder events or a lower R. None raises a peak, so FE can run it too."""
    loading, program = case.loading, case.program()
    keys: Mapping[str, Any]
    if not (isinstance(loading, ConstantLoading) and isinstance(program, LoadProgram)):
        keys = {"name": f"{case.name}, at {_LOWER:g} of its stress", "loading.factor": _LOWER * loading.factor}
    elif loading.events:
        usual = {"max": program.levels[0].maximum, "min": program.levels[0].minimum}
        # Events are given before the case's factor, and the program's levels after it.
        events = [event.model_dump(mode="json", exclude_none=True) for event in loading.events]
        for event, table in zip(loading.events, events, strict=True):
            for key, stress in usual.items():
                if (given := getattr(event, key)) is not None:
                    table[key] = f"{_MILDER * given + (1 - _MILDER) * stress / loading.factor:.6g} MPa"
        keys = {
            "name": f"{case.name}, with events {_MILDER:g} as far from the first level",
            "loading.events": events,
        }
    else:
        ratio = loading.R - _LOWER_RATIO if loading.R > -1 else loading.R / 2
        keys = {"name": f"{case.name}, at R = {ratio:.3g}", "loading.R": ratio}
    return change_case(case, {**keys, "measured": []})


def _limited(prediction: Prediction, cycles: float) -> Prediction:
    return prediction.model_copy(update={"max_cycles": int(_LONGEST * cycles) + 1})
