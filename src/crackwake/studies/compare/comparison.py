"""Analytical models and FE closure on one load history."""

from collections.abc import Mapping, Sequence

from crackwake.analysis.fe_runs import Solver
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.errors import InputError
from crackwake.growth.life import Life
from crackwake.notes import as_note, assumed, caution, merged
from crackwake.studies.compare import models as named
from crackwake.studies.compare.page import Comparison
from crackwake.studies.compare.reference import REFERENCE, plan, run_reference
from crackwake.studies.compare.scores import score
from crackwake.studies.compare.shared_rates import Baseline
from crackwake.studies.compare.states import state_rule

EVERY_MODEL = "all"


def compare_models(case: Case, models: Sequence[str], solve: Solver) -> Comparison:
    baseline, problem = plan(case)
    case = baseline.case
    predictions, optional, left_out = _choose(baseline, models or list(named.listed(case)) or [EVERY_MODEL])
    reference = run_reference(baseline, problem, solve)

    lives = {REFERENCE: reference.life}
    descriptions = {REFERENCE: f"the {case.opening_measure(reference.result.case.predict[0])} opening of FE"}
    for done, (name, prediction) in enumerate(predictions.items()):
        if solve.progress:
            solve.progress("Models", done, len(predictions))
        try:
            lives[name] = reference.predict(prediction)
        except InputError as error:
            if name not in optional:
                raise
            left_out.append(str(error))
        else:
            descriptions[name] = named.describe(prediction, case)
    plain = reference.predict(named.on_baseline("none", baseline)) if reference.matched else None
    scores = {name: score(reference, life, plain) for name, life in lives.items()}

    states = assumed(
        "compare-states",
        "CORPUS, ONERA and Johnson's model take their state of stress from the thickness, and FE from fe.state.",
    )
    assumptions = [baseline.describe(), *reference.result.assumptions, states]
    warnings = reference.warnings + group_warnings({name: lives[name] for name in list(lives)[1:]})
    if case.fe.state == "plane-strain" and not reference.matched and baseline.law.basis == "effective":
        warnings.append(
            caution(
                "compare-plane-strain",
                "In plane strain, expect every model to give a longer life than FE. FE opens about 0.13 of the "
                "maximum stress lower than Newman's equation, which joins the two forms of the rate data.",
            )
        )
    if case.fe.state == "plate" and baseline.law.basis == "effective":
        warnings.append(
            caution(
                "compare-plate-drift",
                "A plate's steady opening rises with K, and a law in dKeff does not allow for that. The delays "
                "and the scored cycles hold that drift too. Give a measured law, with its data_R.",
            )
        )
    warnings[:] = merged(warnings)
    ran = (name for name in predictions if name in lives)
    rules = {name: rule for name in ran if (rule := state_rule(predictions[name].interaction))}
    return Comparison(case, reference, lives, scores, descriptions, left_out, assumptions, warnings, rules)


def group_warnings(lives: Mapping[str, Life]) -> list[str]:
    """Each warning once, after the names of the lives that it applies to."""
    return [*merged(as_note(text).about(name) for name, life in lives.items() for text in life.warnings)]


def _choose(baseline: Baseline, models: Sequence[str]) -> tuple[dict[str, Prediction], set[str], list[str]]:
    """The predictions by name, the names that only "all" asked for, and why other kinds do not apply."""
    own = named.listed(baseline.case)
    chosen = {text: own.get(text) or named.on_baseline(text, baseline) for text in models if text != EVERY_MODEL}
    if REFERENCE in chosen:
        raise InputError(f'{baseline.case.name}: predict: rename "{REFERENCE}", which here names the reference')
    optional, left_out = set(), []
    kinds = [*named.KINDS, *[named.SUPERPOSITION] * bool(baseline.case.residual)]
    for kind in kinds if EVERY_MODEL in models else ():
        if kind not in chosen:
            try:
                chosen[kind] = own.get(kind) or named.on_baseline(kind, baseline)
                optional.add(kind)
            except InputError as error:
                left_out.append(str(error))
    return chosen, optional, left_out
