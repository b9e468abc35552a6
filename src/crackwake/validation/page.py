"""The page and lives.csv of a series."""

from collections.abc import Iterator, Sequence
from math import inf, isfinite, isnan
from pathlib import Path
from typing import Any

from crackwake.cases.sections.residual import ColdExpansion
from crackwake.files import write_rows
from crackwake.notes import Note, assumed, caution
from crackwake.report.page import Section, note_lines, write_page, writing_report
from crackwake.shown_units import joined
from crackwake.validation.evidence import evidence_rows, write_evidence
from crackwake.validation.plots import plot_lives, plot_trend
from crackwake.validation.prose import prose
from crackwake.validation.scores import Scorecard, your_lives
from crackwake.validation.series import Experiment, Measurement

_SCORES = (
    "A ratio under 1 is on the safe side. A life is scored against the nearer end of an inferred band. A run-out "
    "is a lower bound, which any longer life meets. A crack that stopped where the test broke is a miss, and is "
    "left out of the factors. A test that gives only a trend has no score."
)
_EVIDENCE = (
    "Each method's lowest and highest life over the tested one, as a run shows them beside its own life. The "
    "credit is the most that it took for retardation, short of any with which it was over twice a test."
)
_PLOT = (
    "The shade is a factor of two. A level line spans an inferred band, and > marks a run-out. An upright line "
    "spans the seeds, or the lives at 0.9 and 1.1 of the residual stress. An open mark is a stopped crack, or "
    "a life above the plot."
)


def write_series(card: Scorecard, folder: Path) -> None:
    with writing_report(folder):
        _write_series(card, folder)


def _write_series(card: Scorecard, folder: Path) -> None:
    series, rows = card.series, list(_rows(card))
    columns = {name: key for name, key in series.columns.items() if key in rows[0]}
    columns |= {key: key for key in rows[0] if key not in columns.values() and key not in columns}
    write_rows(folder / "lives.csv", columns, ([row[key] for key in columns.values()] for row in rows))
    write_evidence(card, folder / "evidence.csv")
    about = [[test.title, test.kind, prose(test.description), prose(test.evidence)] for test in series.tests]
    reports = "Each test has its own reports, in a folder beside this page." * series.reports
    skipped: dict[tuple[str, str], list[str]] = {}
    for (title, method), why in card.skipped.items():
        skipped.setdefault((method, why), []).append(title)
    warnings = [f"{note_lines([note])[0]} In {_some(card, titles)}." for note, titles in card.notes()]
    sections = [
        Section("The tests", joined([f"Source: {series.source}.", prose(series.description), reports])),
        Section(
            "Against the tests", f"{agreement(card)} {_SCORES}", table if (table := card.table())[1:] else ()
        ),
        Section("Predicted against tested life", _PLOT, figure=plot_lives(card)),
        Section("Evidence", _EVIDENCE, evidence if (evidence := list(evidence_rows(card)))[1:] else ()),
        Section("The trend", figure=plot_trend(card) if any(test.trend for test in series.tests) else None),
        Section("Peak opening over maximum load, and the tests' peak closure", table=_peak_table(card)),
        *(Section(f"{name}: {series.unit}", table=life_table(card, [name])) for name in card.methods),
        Section(
            "What is known of each test", table=_filled([["test", "kind", "what it is", "evidence"], *about], 2)
        ),
        Section(
            "Not run", items=[f"{key[0]}, in {_some(card, titles)}: {key[1]}" for key, titles in skipped.items()]
        ),
        Section("Assumptions", items=[*map(prose, series.assumptions), *tooling_notes(card)]),
        Section("Warnings", "" if warnings else "None.", items=warnings),
    ]
    filled = [part for part in sections if part.text or part.table or part.figure or part.items]
    write_page(folder / "report.html", series.title, filled)


def life_table(card: Scorecard, methods: Sequence[str]) -> list[list[str]]:
    series = card.series
    rows = [["test", "tested", "method", series.unit, "over the seeds", "/ tested", "/ your tests"]]
    rows[0] += [series.published, f"/ {series.published}", "early end", "may be too long"]
    for test, method in ((test, name) for test in series.tests for name in methods):
        if lives := card.lives.get((test.title, method)):
            life, values, (mean, run_out) = (
                card.life(test, method),
                [item.value for item in lives],
                your_lives(test),
            )
            yours = [Measurement("measured", mean or 0, mean or 0), Measurement("run-out", run_out or 0, inf)]
            codes = dict.fromkeys(note.code for item in lives for note in item.notes if note.level == "unsafe")
            rows.append([
                test.title, "".join(map(_tested, test.tested)), method,
                "not finished" if isnan(life) else "stopped" if life == inf else f"{life:,.0f}",
                f"{min(values):,.0f} to {max(values):,.0f}" if values[1:] and isfinite(life) else "",
                _ratios(life, test.tested), _ratios(life, [item for item in yours if item.low]),
                f"{test.published:,.0f}" if test.published else "",
                f"{life / test.published:.2f}" if test.published and isfinite(life) else "",
                ", ".join(sorted({item.end for item in lives} - {"final-length"})), ", ".join(codes),
            ])  # fmt: skip
    return _filled(rows, 0)


def agreement(card: Scorecard) -> str:
    """How well CORPUS reproduces the source's own calculation, if it was run and the loads are known."""
    tests = [test for test in card.series.tests if test.published and test.life and "corpus" in card.methods]
    near = sum(abs(card.life(test, "corpus") / (test.published or 1) - 1) <= 0.3 for test in tests)
    return f"CORPUS is within 30% of {card.series.published} on {near} of {len(tests)} tests." if tests else ""


def alerts(card: Scorecard) -> list[Note]:
    """What the terminal says in place of every note."""
    text = f"Kinds of warning: {len(card.notes())}. Lives that were not run: {len(card.skipped)}."
    note = caution("test-notes", "The report lists what limits single lives. {text}", text=text)
    return [note] if card.notes() or card.skipped else []


def tooling_notes(card: Scorecard) -> list[Note]:
    steps = {
        place.partition("/")[0]: step for place, run in card.results.items() if (step := run.step_with_depth)
    }
    return [
        assumed(
            "test-tooling",
            "These sizes of a test's mandrel and its tooling are ASSUMED: {sizes}.",
            sizes=step.assumed_sizes,
        ).about(name)
        for name, step in steps.items()
        if isinstance(step, ColdExpansion) and step.assumed_tooling
    ]


def _rows(card: Scorecard) -> Iterator[dict[str, Any]]:
    for test, method in ((test, name) for test in card.series.tests for name in card.methods):
        basis, *ends = test.tested[0] if test.tested else (None, None, None)
        low, high, published, mean, run_out = map(_plain, (*ends, test.published, *your_lives(test)))
        for seed, found in enumerate(card.lives.get((test.title, method), ()), 1):
            yield {
                "measured_mean": mean, "measured_run_out": run_out, "group": test.group, "name": test.name,
                "kind": test.kind, "basis": basis, "tested_low": low, "tested_high": high, "published": published,
                "method": method, "seed": seed, "life": found.life, "end": found.end, "credit": found.credit,
                "notes": " ".join(dict.fromkeys(note.code for note in found.notes)),
            }  # fmt: skip


def _plain(life: float | None) -> str | None:
    return f"{life:.10g}" if life and life < inf else None


def _peak_table(card: Scorecard) -> list[list[str]]:
    def peak(test: Experiment, method: str) -> str:
        return "".join(
            f"{item.peak_opening:.2f}"
            for item in card.lives.get((test.title, method), [])[:1]
            if item.peak_opening
        )

    tests = [test for test in card.series.tests if test.peak_closure]
    rows = [
        [test.title, f"{test.peak_closure:.2f}", *(peak(test, name) for name in card.methods)] for test in tests
    ]
    return _filled([["test", "tested", *card.methods], *rows], 1)


def _tested(tested: Measurement) -> str:
    ends = " to ".join(f"{end:,.0f}" for end in dict.fromkeys(tested[1:]))
    return f"over {tested.low:,.0f}" if tested.high == inf else ends + ", inferred" * (tested.basis == "inferred")


def _ratios(life: float, tests: Sequence[Measurement]) -> str:
    """To each end of a band. That to a run-out is an upper bound."""
    cells = [
        "under " * (tested.high == inf)
        + " to ".join(
            format(life / end, ".1g" if life < end / 100 else ".2f" if life < 100 * end else ",.0f")
            for end in {tested.high: 0, tested.low: 0}
            if end < inf
        )
        for tested in tests
    ]
    return "; ".join(cells) if isfinite(life) else ""


def _filled(table: list[list[Any]], first: int) -> list[list[str]]:
    """Without its empty columns; nothing if all from the `first` on are empty."""
    kept = [place for place in range(len(table[0])) if any(row[place] for row in table[1:])]
    return [[row[place] for place in kept] for row in table] if kept and kept[-1] >= first else []


def _some(card: Scorecard, titles: Sequence[str]) -> str:
    return "every test" if len(titles) == len(card.series.tests) > 1 else ", ".join(titles)
