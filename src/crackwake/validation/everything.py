"""The whole bank: every bundled series by every method, and one page for them all."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from crackwake.errors import InputError
from crackwake.validation.page import write_series
from crackwake.validation.running import run_series
from crackwake.validation.scores import Scorecard
from crackwake.validation.series import Series, bundled_series, load_series


def run_bank(folder: Path, methods: Sequence[str] = (), **options: Any) -> Scorecard:
    """Each series gets its own folder and page. `options` are those of `run_series`."""
    bank = {name: load_series(name) for name in bundled_series()}
    cards = {}
    for name, series in bank.items():
        cards[name] = card = run_series(
            series, folder / name, methods or _distinct(series), may_skip=True, **options
        )
        if card.lives:
            write_series(card, folder / name)
    if not (whole := _joined(cards)).lives:
        raise InputError(f"no method can run these tests: {next(iter(whole.skipped.values()))}")
    return whole


def _distinct(series: Series) -> list[str]:
    """Each method once, by its first name, though the series of holes has a second for strip yield."""
    methods = series.catalogue
    return [
        name
        for name, method in methods.items()
        if not method.predict or name == next(key for key in methods if methods[key] == method)
    ]


def _joined(cards: dict[str, Scorecard]) -> Scorecard:
    """A test's group gains the name of its series."""
    every = [card.series for card in cards.values()]
    tests = [
        test.model_copy(update={"group": f"{name} {test.group}".strip()})
        for name, card in cards.items()
        for test in card.series.tests
    ]
    about = {
        "title": "Every method against the bank of tests",
        "description": f"Each series has its own page, in a folder beside this one: {', '.join(cards)}.",
        "source": "; ".join(dict.fromkeys(series.source for series in every)),
        "assumptions": tuple(
            f"{name}: {text}" for name, card in cards.items() for text in card.series.assumptions
        ),
        "unit": "cycles or flights",
        "columns": {},
    }
    whole = Scorecard(every[0].model_copy(update=about).having(tests), next(iter(cards.values())).methods)
    for name, card in cards.items():
        whole.lives |= {(f"{name} {title}", method): lives for (title, method), lives in card.lives.items()}
        whole.skipped |= {(f"{name} {title}", method): why for (title, method), why in card.skipped.items()}
        whole.results |= {f"{name} {place}": result for place, result in card.results.items()}
    return whole
