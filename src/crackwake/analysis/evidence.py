"""How far tests support a life: what its method gave on the bank's tests of its kind.

`crackwake validate all` writes the table, evidence.csv, and the copy beside this file is that of this release.
"""

import csv
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from crackwake.analysis.credit import SLIGHT_CREDIT, loads_vary
from crackwake.cases.schema import Case
from crackwake.cases.sections.prediction import Prediction
from crackwake.growth.life import Life
from crackwake.growth.readings import Evidence
from crackwake.loading.program import LoadProgram
from crackwake.notes import Note, unsafe
from crackwake.shown_units import Text

TABLE = Path(__file__).with_name("evidence.csv")
TOO_LONG = 2.0
"""A life over its test by more than this is a miss."""
_HOLES = {"overload": "overloaded hole", "cold-expansion": "expanded hole"}


def kind_of_test(case: Case) -> str:
    """The kind of the bank's tests that a case is like. Those are all of single straight cracks with no pin."""
    loads, steps = case.program(), [step.kind for step in case.residual]
    geometry = case.geometry
    plain = not (geometry.shape or geometry.countersink or geometry.kind == "severed-hole" or case.crack.second)
    if not plain or case.fastener or case.hole_loads.transfer or case.hole_loads.bending:
        return "other"
    if steps:
        alone = len(steps) == 1 and case.geometry.hole_radius and not loads_vary(loads)
        return _HOLES.get(steps[0], "other") if alone else "other"
    if not loads_vary(loads):
        return "constant amplitude"
    return "overload" if isinstance(loads, LoadProgram) else "flights"


def method_name(case: Case, prediction: Prediction) -> str:
    """What is scored as one method. Of a model's constants, only strip yield's kind of constraint counts."""
    model = dict(prediction.interaction or {"kind": "none"})
    name = model["kind"] + ", plate" * (model.get("alpha") == "plate")
    name += ", recommended" * (model["kind"] == "strip-yield" and model["alpha"] is None)
    if prediction.method == "fe-closure":
        problem = case.problem()
        assert problem
        metal = problem.material
        hardening = "masing" if metal.masing else "kinematic" if metal.back_stresses else "isotropic"
        name = f"fe-closure, {problem.settings.state}, {hardening}"
    pulled = any(dict(step).get("process") == "pull" for step in case.residual)
    return name + ", pull" * pulled + ", free front" * case.geometry.free_front


@cache
def evidence_table() -> dict[tuple[str, str], Evidence]:
    with TABLE.open(encoding="utf-8", newline="") as handle:
        return {
            (row["method"], row["kind"]): Evidence(
                int(row["tests"]), float(row["low"]), float(row["high"]), row["basis"], float(row["credit"])
            )
            for row in csv.DictReader(handle)
        }


def give_evidence(case: Case, prediction: Prediction, life: Life) -> Iterator[Note]:
    """Fill in a life's `evidence`, and say where it goes past that."""
    kind, name = kind_of_test(case), method_name(case, prediction)
    life.evidence = found = evidence_table().get((name, kind))
    if credit := life.retardation_credit:
        confirmed = found.credit if found else SLIGHT_CREDIT
        if credit > confirmed:
            tests = Text("tests of this kind confirm this method up to {credit:.2g} times", credit=confirmed)
            if not (found and confirmed):
                tests = Text("this method was unsafe even with none" if found else "the bank has no like test")
            yield unsafe(
                "credit-unconfirmed",
                "The life takes more credit for retardation than tests confirm. It is {credit:.3g} times the "
                "{plain:,} cycles with no load interaction, and {tests}. Plan on "
                "less, or test the part.",
                credit=credit,
                plain=life.unretarded_cycles,
                tests=tests,
            )
    elif found and found.high > TOO_LONG and prediction.residual_scale != 0 and not life.unretarded_cycles:
        yield unsafe(
            "unsafe-in-tests",
            "This method was unsafe on tests of this kind. Its life over the tested one was {tests} lives. "
            "Plan on a method that met them.",
            tests=str(found),
        )
