"""Running the tests of a series by each method, as one batch."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from crackwake.analysis.evidence import method_name
from crackwake.cases.inputs import protect
from crackwake.cases.reading import change_case, load_case
from crackwake.cases.schema import Case
from crackwake.errors import InputError
from crackwake.fe.result import Progress
from crackwake.notes import as_note, caution
from crackwake.studies.batch.running import run_cases
from crackwake.validation.scores import Predicted, Scorecard
from crackwake.validation.series import Experiment, Series


def run_series(
    series: Series, folder: Path, methods: Sequence[str] = (), *, seeds: int = 3,
    changes: Mapping[str, Any] | None = None, inputs: Sequence[Path] = (),
    workers: int | None = None, progress: Progress | None = None, may_skip: bool = False,
) -> Scorecard:  # fmt: skip
    """Run what the folder does not yet hold. Loads that are drawn at random are drawn once for each seed.

    A series that no method can run is an error, unless it `may_skip`.
    """
    changed = [
        f"--set {key} = {value} changes every case from its test." for key, value in (changes or {}).items()
    ]
    series = series.model_copy(update={"assumptions": (*changed, *series.assumptions)})
    card = Scorecard(series, list(dict.fromkeys(methods or series.methods)))
    if unknown := [name for name in card.methods if name not in series.catalogue]:
        raise InputError(f'--model: no model is named "{unknown[0]}"; choose from {", ".join(series.catalogue)}')
    plan, changes = {}, changes or {}
    for test in series.tests:
        for place, case in cases_of(card, test, load_case(test.case, {**test.set, **changes}), changes):
            for seed in range(1, 2 if getattr(case.loading, "seed", None) is None else seeds + 1):
                drawn = getattr(case.loading, "seed", None) not in (None, seed)
                seeded = change_case(case, {"loading.seed": seed}) if drawn else case
                plan[place + f"/seed-{seed}" * (seed > 1)] = test, seeded
    if not plan and may_skip:
        return card
    if not plan:
        raise InputError(f"no method can run these tests: {next(iter(card.skipped.values()), 'there are none')}")
    cases = {place: case for place, (_, case) in plan.items()}
    protect(folder, ("lives.csv", "evidence.csv", "report.html"), *cases.values(), *inputs)
    outcomes = run_cases(cases, folder, workers=workers, progress=progress, reports=series.reports)
    for place, (test, case) in plan.items():
        outcome, result = outcomes[place], None
        if outcome.lives and (series.reports or test.start_mm or test.peak_closure):
            result = card.results[place] = outcome.result()
        notes = [*map(as_note, result.warnings if result else outcome.warnings)]
        for name, item in ((item.name, item) for item in case.predict):
            own = [note.about(name) for note in notes if name in (note.predictions or [name])]
            brief = outcome.lives.get(name, {})
            if result and name in result.predictions and brief.get(series.unit) is not None:
                found = Predicted.of(result.predictions[name], series.unit, test.start_mm, own)
            elif not (test.start_mm or brief.get(series.unit) is None):
                found = Predicted(brief[series.unit], brief["end"], own)
            else:
                why = outcome.failure or f"the case's loads have no {series.unit}"
                note = caution("test-unfinished", "A test has no predicted life. The cause: {why}.", why=why)
                found = Predicted(None, "not finished", [*own, note.about(name)])
            found = replace(found, credit=brief.get("retardation_credit"), scored_as=method_name(case, item))
            card.lives.setdefault((test.title, name), []).append(found)
    return card


def cases_of(
    card: Scorecard, test: Experiment, base: Case, changes: Mapping[str, Any]
) -> Iterator[tuple[str, Case]]:
    """A test's cases, each with its folder. A method that the test refuses goes into `card.skipped`."""
    together: dict[str, list[Case]] = {}
    for name in card.methods:
        method = card.series.catalogue[name]
        mesh = {key: changes.get(key, value) for key, value in method.mesh.items()}
        try:
            if method.only and test.kind not in method.only:
                raise InputError(f"it is only for this kind of test: {', '.join(method.only)}")
            keys = mesh | method.set | method.by_case.get(Path(test.case).name, {})
            case = change_case(base, keys | {"predict": [prediction(card.series, base, name)]})
        except InputError as error:
            card.skipped[test.title, name] = str(error).removeprefix(f"{base.name}: ")
        else:
            # Methods share a case only to share a report. Apart, one that fails takes no other with it.
            shares = card.series.reports and name in card.series.methods and not keys
            together.setdefault(method.folder or ("" if shares else name), []).append(case)
    for place, cases in together.items():
        predict = [case.predict[0].model_dump(mode="json", exclude_none=True) for case in cases]
        yield (
            f"{test.title}/{place}".rstrip("/"),
            change_case(cases[0], {"predict": predict}) if cases[1:] else cases[0],
        )


def prediction(series: Series, case: Case, name: str) -> dict[str, Any]:
    """A method's [[predict]] table for a case."""
    if own := [item for item in case.predict if series.own_predictions and item.name == name]:
        return own[0].model_dump(mode="json", exclude_none=True)
    if not (keys := series.catalogue[name].predict):
        raise InputError("it needs constants of the material; give the case a prediction of this name")
    if not (laws := [item.law for item in case.predict if item.law.basis == "measured"]):
        raise InputError("it needs measured rate data; give a law data_R, or use one that depends on R")
    limit = {"max_cycles": series.max_cycles} if series.max_cycles else {}
    return {"name": name, "law": laws[0].model_dump(mode="json", exclude_none=True), **limit, **keys}
