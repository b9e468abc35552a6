"""The bundled studies, run together into tables of how far each model misses FE."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crackwake.cases.reading import load_case
from crackwake.cases.schema import Case
from crackwake.fe.result import Progress
from crackwake.files import prepare_folder
from crackwake.report.page import Section, note_lines, write_page
from crackwake.shown_units import heading, number
from crackwake.studies.calibrate.calibration import Calibration
from crackwake.studies.calibrate.running import calibrate
from crackwake.studies.compare.comparison import Comparison
from crackwake.studies.compare.models import SUPERPOSITION
from crackwake.studies.compare.reference import REFERENCE
from crackwake.studies.compare.running import compare
from crackwake.studies.compare.scores import Score, track
from crackwake.studies.outputs import by_case

EVENTS = ("overload", "overload-underload", "high-low", "low-high")
HOLES = ("overloaded-hole", "expanded-hole")
MODELS = (
    "none", "wheeler", "willenborg", "generalised-willenborg", "johnson", "preffas", "onera", "corpus",
    "strip-yield",
)  # fmt: skip
_CALIBRATED = ("wheeler", "generalised-willenborg", "johnson", "onera", "corpus", "strip-yield")
# Maximum stress (MPa), R, and the final length and element size (mm) that settle and resolve the wake.
_AMPLITUDES = (
    (80, -1, 13, 0.0125),
    (80, 0, 11.5, 0.01),
    (80, 0.5, 11.5, 0.005),
    (120, 0, 13.4, 0.02),
    (160, -1, 22, 0.05),
    (160, 0, 16, 0.04),
    (160, 0.5, 16, 0.02),
)


def study_cases() -> dict[str, Case]:
    """Every study by a name that suits a folder: constant amplitude, then events, then holes."""
    constant = {
        f"{stress} MPa R={ratio}": load_case(
            "study-constant",
            {
                "loading.max": f"{stress} MPa",
                "loading.R": ratio,
                "crack.final": f"{final} mm",
                "fe.element_size": f"{size} mm",
            },
        )
        for stress, ratio, final, size in _AMPLITUDES
    }
    return constant | {name: load_case(f"study-{name}") for name in EVENTS + HOLES}


@dataclass(eq=False)
class Studies:
    """Comparisons by study, and by model its fit to the overload, checked on the other events and the holes."""

    comparisons: Mapping[str, Comparison]
    calibrations: Mapping[str, Calibration]

    @property
    def warnings(self) -> list[str]:
        """Those of the FE references; each model's own are in its study's report."""
        return by_case(
            (text, name) for name, item in self.comparisons.items() for text in item.reference.warnings
        )

    def tables(self) -> dict[str, list[list[str]]]:
        """By title; a table's first row holds its headings."""
        constant = [name for name in self.comparisons if name not in EVENTS + HOLES]
        return {
            "Cycles over FE's, with the rate factor": self._by_model(EVENTS + HOLES, _cycles_and_rate),
            "Opening stress less FE's: mean, with the root mean square": self._by_model(EVENTS + HOLES, _opening),
            "Delay in cycles": self._by_model(EVENTS, _delay, with_reference=True),
            "Constant amplitude: cycles over FE's": self._by_model(constant, _cycles),
            "Constant amplitude: opening stress less FE's": self._by_model(constant, _bias),
            "Fitted to the overload: cycles over FE's, with those before the fit": self._calibration_table(),
            "The FE references": self._reference_table(),
        }

    def _by_model(
        self, studies: Iterable[str], cell: Callable[[Score], str], with_reference: bool = False
    ) -> list[list[str]]:
        columns = {name: self.comparisons[name].scores for name in studies}
        models = [*[REFERENCE] * with_reference, *MODELS, SUPERPOSITION]
        rows = [
            [model, *(cell(item[model]) if model in item else "" for item in columns.values())]
            for model in models
        ]
        return [["model", *columns], *(row for row in rows if any(row[1:]))]

    def _calibration_table(self) -> list[list[str]]:
        def ratio(value: float) -> str:
            return f"{value:.2f}" if math.isfinite(value) else "arrest"

        rows = [["model", "constant", f"{EVENTS[0]} (fitted)", *EVENTS[1:], *HOLES]]
        for model, item in self.calibrations.items():
            constant = f"{item.key} = {item.value:.3g}{', at a bound' if item.bound else ''}"
            trials = item.fitted, *item.checks
            cells = [f"{ratio(trial.after.life_ratio)} ({ratio(trial.before.life_ratio)})" for trial in trials]
            rows.append([model, constant, *cells])
        return rows

    def _reference_table(self) -> list[list[str]]:
        rows = [
            [
                "study",
                heading("element", "mm"),
                heading("scored", "mm"),
                "least reversed zone",
                "opening: mean, highest",
            ]
        ]
        for name, item in self.comparisons.items():
            reference, (start, end) = item.reference, item.reference.scored
            curve, nodes = track(reference, reference.life), reference.fe.opening
            opening = curve["opening"][curve["a_mm"] > start]
            zones = np.array(nodes["reversed_zone_elements"])[np.array(nodes["a_mm"]) >= start]
            cells = [
                number(item.case.fe.element_size or 0, "mm", "g"),
                " to ".join(number(a, "mm", ".3g") for a in (start, end)),
                str(zones.min()),
            ]
            rows.append([name, *cells, f"{opening.mean():.3f}, {opening.max():.3f}"])
        return rows


def run_studies(out: str | Path, *, store: str | Path | None = None, progress: Progress | None = None) -> Studies:
    """Run every bundled study and calibration, each into a folder of `out`, and table their errors."""
    folder, cases = prepare_folder(Path(out)), study_cases()
    store = store or folder / "fe"
    comparisons = {
        name: compare(
            case,
            folder / name,
            models=[*MODELS, *[SUPERPOSITION] * (name in HOLES)],
            store=store,
            progress=progress,
        )
        for name, case in cases.items()
    }
    fitted, *checks = (cases[name] for name in EVENTS + HOLES)
    calibrations = {
        model: calibrate(
            fitted, model, folder / f"calibrate-{model}", checks=checks, store=store, progress=progress
        )
        for model in _CALIBRATED
    }
    studies = Studies(comparisons, calibrations)
    sections = [Section(title, table=table) for title, table in studies.tables().items()]
    text = "Each study has a report in a folder beside this page, which explains the figures."
    sections.append(
        Section("Warnings on the FE references", text, items=note_lines(studies.warnings) or ["None."])
    )
    write_page(folder / "report.html", "The bundled studies against FE", sections)
    return studies


def _cycles(score: Score) -> str:
    return score.end if score.scored_ratio is None else f"{score.scored_ratio:.2f}"


def _cycles_and_rate(score: Score) -> str:
    return _cycles(score) + ("" if score.rate_factor is None else f" ({score.rate_factor:.2f})")


def _bias(score: Score) -> str:
    return "" if score.opening_bias is None else f"{score.opening_bias:+z.3f}"


def _opening(score: Score) -> str:
    return _bias(score) and f"{_bias(score)} ({score.opening_error:.3f})"


def _delay(score: Score) -> str:
    return score.end if score.delay is None else f"{round(score.delay, -2):z,.0f}"
