"""The names of release 0.1 that crackwake itself no longer needs. Their old module paths lead here."""
# ruff: noqa: E731

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from crackwake.cases.reading import load_case
from crackwake.growth.interaction.strip_yield.model import StripYield
from crackwake.growth.steady_opening import settled_opening
from crackwake.notes import as_note
from crackwake.pipeline import run
from crackwake.validation import page
from crackwake.validation.measured import choose_tests, kind_of
from crackwake.validation.prose import prose
from crackwake.validation.running import cases_of, prediction, run_series
from crackwake.validation.scores import Predicted, Scorecard
from crackwake.validation.series import Experiment, Measurement, Series, load_series

SeriesName = StrEnum("SeriesName", "HOLES F27 TWIST")
_F27, _TWIST, _HOLES = map(load_series, ("f27", "twist", "holes"))
_FILES = {test.group: test.case for test in _F27.tests}
SOURCE, ASSUMPTIONS, MODELS = _F27.source, tuple(map(prose, _F27.assumptions)), _F27.methods
TEST_STRESS, TWIST_MEAN, CORPUS_SHARES = 100.0, 70.0, {-0.5: 0.625, 0.0: 0.55, 0.5: 0.4}
METHODS = {name: _HOLES.catalogue[name].predict for name in _HOLES.methods[:3]}
PLATE, PULL, FREE_FRONT = OWN_FOLDERS = {name: _HOLES.catalogue[name].folder for name in _HOLES.methods[3:6]}


def in_effective_range(prediction: Any) -> bool:
    return bool(prediction.in_effective_range)


def range_ratio(alpha: float, flow_stress: float) -> float:
    """Strip yield's effective range over CORPUS's at `TEST_STRESS` (MPa): the geometric mean over R."""
    model, level = StripYield(alpha=alpha), TEST_STRESS / flow_stress
    ratios = [(1 - settled_opening(model, ratio, level)) / share for ratio, share in CORPUS_SHARES.items()]
    return float(np.exp(np.log(ratios).mean()))


@dataclass(frozen=True)
class Sheet:
    yield_stress: float
    toughness: float
    C: float
    n: float
    ductile: bool
    constraint_loss: Mapping[float, float]

    def prediction(self, model: str) -> dict[str, Any]:
        keys = prediction(_F27, load_case(_FILES["2024-T3 Alclad" if self.ductile else "7075-T6 Clad"]), model)
        share = 1 if model == "corpus" else CORPUS_SHARES[0.0] * (0.9 if self.ductile else 1.0)
        keys["law"] |= {"C": self.C * share**self.n, "n": self.n}
        if model == "strip-yield-variable":
            keys["interaction"] |= dict(zip(("alpha", "alpha_fast"), self.constraint_loss.values(), strict=True))
            keys["interaction"]["transition"] = [f"{rate} m" for rate in self.constraint_loss]
        return keys


SHEETS = {
    "2024-T3 Alclad": Sheet(360.0, 65.0, 1.26e-10, 3.7, True, {1e-7: 2.0, 2.5e-6: 1.0}),
    "7075-T6 Clad": Sheet(500.0, 70.0, 1.6e-9, 2.5, False, {7e-7: 1.8, 7e-6: 1.2}),
}


@dataclass(frozen=True)
class FlightTrial:
    material: str
    label: str
    width: float
    crack: tuple[float, float]
    loading: dict[str, Any]
    tested: float
    published: float

    def test(self, basis: str = "life") -> Experiment:
        known: dict[str, Any] = {"name": self.label, "group": self.material, "published": self.published}
        keys = _keys(self.width, self.crack, self.loading)
        return Experiment(kind="flights", case=_FILES[self.material], set=keys, **known | {basis: self.tested})


@dataclass(frozen=True, eq=False)
class FlightLives:
    trials: list[FlightTrial]
    flights: dict[str, Any]
    ends: dict[str, list[list[str]]]
    warnings: list[str]
    tested = property(lambda self: np.array([trial.tested for trial in self.trials]))
    published = property(lambda self: np.array([trial.published for trial in self.trials]))

    def mean(self, model: str) -> Any:
        card = self.card()
        return np.nan_to_num([card.life(test, model) for test in card.series.tests], nan=np.nan, posinf=np.nan)

    def card(self, series: Series = _F27) -> Scorecard:
        tests = [trial.test("life" if series is _F27 else "trend") for trial in self.trials]
        card = Scorecard(series.having(tests), [*self.flights])
        for model, rows in self.flights.items():
            for test, flights, ends in zip(tests, rows, self.ends[model], strict=True):
                notes = [
                    note.about(model)
                    for note in map(as_note, self.warnings)
                    if note.predictions == (f"{model}, {test.title}",)
                ]
                card.lives[test.title, model] = [
                    Predicted(*pair, notes) for pair in zip(flights, ends, strict=True)
                ]
        return card


def _keys(width: float, crack: tuple[float, float], loading: Mapping[str, Any]) -> dict[str, Any]:
    ends = {"initial": f"{crack[0]} mm", "final": f"{crack[1]} mm"}
    return {"geometry.half_width": f"{width / 2} mm", "crack": ends, "loading": dict(loading)}


def lives(material: str, width: float, crack: Any, loading: Any, models: Sequence[str]) -> Any:
    predict = [SHEETS[material].prediction(model) for model in models]
    return run(load_case(_FILES[material], _keys(width, crack, loading) | {"predict": predict})).predictions


def f27_trials(series: Series = _F27) -> list[FlightTrial]:
    cases: Any = ((test, load_case(test.case, test.set)) for test in series.tests)
    return [
        FlightTrial(test.group, test.name, 2 * case.geometry.half_width, (case.crack.initial, case.crack.final),
                    dict(test.set["loading"]), test.tested[0].low, test.published)
        for test, case in cases
    ]  # fmt: skip


def compare(trials: list[FlightTrial], models: Sequence[str], seeds: int, progress: Any = None) -> FlightLives:
    series = _F27.having([trial.test() for trial in trials])
    with TemporaryDirectory() as folder:
        card = run_series(series, Path(folder), models, seeds=seeds, workers=1, progress=progress)
    found = {model: [card.lives[test.title, model] for test in series.tests] for model in models}
    flights = {model: np.array([[item.life for item in row] for row in rows]) for model, rows in found.items()}
    ends = {model: [[item.end for item in row] for row in rows] for model, rows in found.items()}
    notes = (note.about(f"{m}, {t}") for (t, m), row in card.lives.items() for item in row for note in item.notes)
    return FlightLives(trials, flights, ends, list(dict.fromkeys(notes)))


@dataclass(frozen=True)
class Hole:
    case: str
    description: str
    keys: Mapping[str, Any] = field(default_factory=dict)
    band: Any = None
    evidence: str = ""
    measured: tuple[float, ...] = ()

    def test(self, name: str = "") -> Experiment:
        known = {"band": self.band} if not self.band or self.band[1] else {"run_out": self.band[0]}
        known |= {"description": self.description, "evidence": self.evidence, "set": dict(self.keys)}
        yours = tuple(Measurement("measured", life, life) for life in self.measured)
        return Experiment(name=name, kind=kind_of(load_case(self.case)), case=self.case, yours=yours, **known)


@dataclass(frozen=True, eq=False)
class HoleValidation:
    holes: dict[str, Hole]
    results: Mapping[str, Any]
    others: Mapping[str, Mapping[str, Any]]

    def lives(self, name: str) -> dict[str, Any]:
        results = dict.fromkeys(METHODS, self.results[name]) | dict(self.others[name])
        return {method: result.predictions.get(method) for method, result in results.items()}

    def card(self) -> Scorecard:
        card = Scorecard(_HOLES.having([hole.test(name) for name, hole in self.holes.items()]), [*_HOLES.methods])
        for name, method, life in ((key, *pair) for key in self.holes for pair in self.lives(key).items()):
            result = card.results[f"{name}/{method}"] = self.others[name].get(method, self.results[name])
            notes = [*map(as_note, [*result.warnings, *filter(None, [result.failure])])]
            card.lives[name, method] = [
                Predicted.of(life, "cycles", None, notes) if life else Predicted(None, "", notes)
            ]
        return card


def choose_holes(names: Sequence[str] = (), measured: Path | None = None) -> dict[str, Hole]:
    return {
        test.name: Hole(test.case, prose(test.description), test.set,
                        (test.run_out, None) if test.run_out else test.band,
                        test.evidence, tuple(item.low for item in test.yours if item.basis == "measured"))
        for test in choose_tests(_HOLES, names, measured).tests
    }  # fmt: skip


def hole_case(hole: Hole, changes: Mapping[str, Any]) -> Any:
    case = load_case(hole.case, {**hole.keys, **changes})
    return load_case(case, {"predict": [prediction(_HOLES, case, name) for name in METHODS]})


def own_cases(case: Any, changes: Mapping[str, Any]) -> dict[str, Any]:
    test = Experiment(name="", kind=kind_of(case), case="")
    return {
        own.predict[0].name: own for _, own in cases_of(Scorecard(_HOLES, [*OWN_FOLDERS]), test, case, changes)
    }


def validate_holes(
    folder: Path, specimens: Any, measured: Any, changes: Any, workers: Any = None, progress: Any = None
) -> HoleValidation:
    series, inputs = choose_tests(_HOLES, specimens, measured), [measured] if measured else []
    card = run_series(series, folder, changes=changes, inputs=inputs, workers=workers, progress=progress)
    page.write_series(card, folder)
    holes, runs = choose_holes(specimens, measured), card.results
    others = {
        name: {m: runs[f"{name}/{own}"] for m, own in OWN_FOLDERS.items() if f"{name}/{own}" in runs}
        for name in holes
    }
    return HoleValidation(holes, {name: runs[name] for name in holes}, others)


HOLES = choose_holes()
twist_trials = lambda: f27_trials(_TWIST)
score_table = lambda comparison: [row[:5] for row in comparison.card().table()]
life_table = lambda comparison, model: page.life_table(comparison.card(), [model])
agreement = lambda comparison: page.agreement(comparison.card())
write_f27 = lambda comparison, folder: page.write_series(comparison.card(), folder)
write_twist = lambda comparison, folder: page.write_series(comparison.card(_TWIST), folder)
hole_table = lambda validation: page.life_table(validation.card(), _HOLES.methods)
write_holes = lambda validation, folder: page.write_series(validation.card(), folder)
hole_warnings = lambda validation: [note.about(*names) for note, names in validation.card().notes()]
tooling_notes = lambda validation: page.tooling_notes(validation.card())
