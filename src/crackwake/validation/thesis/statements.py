"""The statements of the thesis's chapter V, read from statements.toml, each with the rule that judges it."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from crackwake.validation.prose import prose
from crackwake.validation.thesis import centre_crack, rules
from crackwake.validation.thesis.rules import Finding, Rule
from crackwake.validation.thesis.runs import Series


@dataclass(frozen=True)
class Statement:
    """`cause` is shown where the thesis's mesh does not reproduce it, `fine_cause` where only that one does."""

    figure: str
    claim: str
    rule: Rule
    cause: str = ""
    fine_cause: str = ""

    def judge(self, series: Series) -> Finding | None:
        """None where the series lacks the runs that the statement is about."""
        return self.rule.judge(series) if all(name in series for name in self.rule.runs) else None


def _statements() -> Iterator[Statement]:
    data = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    for row in data["statements"]:
        keys = row.pop("rule")
        rule = (vars(rules) | vars(centre_crack))[keys.pop("by")](**keys)
        yield Statement(rule=rule, **{key: prose(data["causes"].get(text, text)) for key, text in row.items()})


STATEMENTS = tuple(_statements())
