"""The table of evidence, which `analysis.evidence` sets beside every life: each method on each kind of test."""

from collections.abc import Iterator
from math import inf, isnan
from pathlib import Path

from crackwake.analysis.credit import SLIGHT_CREDIT
from crackwake.analysis.evidence import TOO_LONG
from crackwake.files import write_rows
from crackwake.growth.readings import Evidence
from crackwake.validation.scores import Predicted, Scorecard, ratio

_WARNED = {"severe-overload", "retardation-stall"}
"""A life with such a note is scored, but sets no limit to the credit of those without one."""


def evidence_of(card: Scorecard) -> dict[tuple[str, str], Evidence]:
    """By method and kind of test. Inferred lives count only where none was measured, and run-outs never."""
    groups: dict[tuple[str, str], dict[str, list[tuple[str, float, Predicted]]]] = {}
    for test, method in ((test, name) for test in card.series.tests for name in card.methods):
        for life in card.lives.get((test.title, method), ()):
            for tested in (item for item in test.tested if not isnan(life.value)):
                bases = groups.setdefault((life.scored_as, test.kind), {})
                bases.setdefault(tested.basis, []).append((test.title, ratio(life.value, tested), life))
    table = {}
    for key, bases in sorted(groups.items()):
        if basis := next((basis for basis in ("measured", "inferred") if basis in bases), None):
            titles, ratios, lives = zip(*bases[basis], strict=True)
            low, high = (float(f"{end(ratios):.3g}") for end in (min, max))
            table[key] = Evidence(len(set(titles)), low, high, basis, _confirmed(ratios, lives))
    return table


def _confirmed(ratios: tuple[float, ...], lives: tuple[Predicted, ...]) -> float:
    """The greatest credit that a life took, short of the least with which one was too long."""
    taken = [
        (life.credit, share)
        for share, life in zip(ratios, lives, strict=True)
        if life.credit and not _WARNED & {note.code for note in life.notes}
    ]
    missed = min((credit for credit, share in taken if share > TOO_LONG), default=inf)
    met = (1.001 * credit for credit in [SLIGHT_CREDIT, *(credit for credit, _ in taken)])
    return float(f"{max((credit for credit in met if credit < 0.999 * missed), default=0.0):.4g}")


def evidence_rows(card: Scorecard) -> Iterator[list[object]]:
    yield ["method", "kind", *Evidence._fields]
    yield from ([*key, *found] for key, found in evidence_of(card).items())


def write_evidence(card: Scorecard, path: Path) -> None:
    headings, *rows = evidence_rows(card)
    write_rows(path, map(str, headings), rows)
