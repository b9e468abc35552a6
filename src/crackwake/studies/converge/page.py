"""The result of a mesh study, with its page and its record."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from crackwake.analysis.result import Result
from crackwake.cases.schema import Case
from crackwake.report.notebook import Answer, Tables
from crackwake.report.page import Section, new_figure
from crackwake.report.plots import OPENING
from crackwake.report.run_summary import RESULT_FORMAT
from crackwake.shown_units import heading, scaled
from crackwake.studies.converge.richardson import Estimate
from crackwake.studies.outputs import StudyResult, write_record, write_report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MEASURES = ("contact_stress", "last_contact")


@dataclass(eq=False, repr=False)
class MeshStudy(StudyResult):
    """Runs from coarse to fine, each quantity's values on them, and its estimate from the last three.

    `largest_change` is each opening measure's largest difference between the two finest meshes. For a free front
    it is the change in each life, as a share of the finer one. Its one table, "estimates", has a row
    for each quantity, and a column for each mesh.
    """

    runs: list[Result]
    labels: list[str]
    values: dict[str, list[float]]
    estimates: dict[str, Estimate]
    largest_change: dict[str, float]
    warnings: list[str]
    case: Case | None = None

    @property
    def assumptions(self) -> list[str]:
        return self.runs[-1].assumptions

    def table(self) -> list[list[str]]:
        rows = [["quantity", *self.labels, "order", "extrapolated", "error of finest"]]
        for name, estimate in self.estimates.items():
            style = ",.0f" if name.startswith(("life", "cycles")) else ".3f"
            order = "none" if estimate.order is None else f"{estimate.order:.2f}"
            limit = ["does not converge", ""]
            if estimate.error is not None:
                limit = [f"{estimate.extrapolated:{style}}", f"±{estimate.error:{style}}"]
            rows.append([name, *(f"{value:{style}}" for value in self.values[name]), order, *limit])
        return rows

    @property
    def free_front(self) -> bool:
        return self.runs[-1].case.geometry.free_front

    def summary(self) -> str:
        if self.free_front:
            changes = " and ".join(f"{change:+.1%} ({name})" for name, change in self.largest_change.items())
            moved = f"moved the life by {changes}" if changes else "left no lives to compare"
            return f"The last halving of the step and the elements {moved}."
        changes = " and ".join(f"{change:.3f} ({name})" for name, change in self.largest_change.items())
        return f"Once the wake has formed, the two finest meshes differ in opening by at most {changes}."

    def _answer(self) -> Answer:
        return Answer(f"{self.runs[0].case.name}: {self.summary()}", self.table(), self.warnings)

    def _tables(self) -> Tables:
        meshes = dict(
            zip(self.labels, zip(*(self.values[name] for name in self.estimates), strict=True), strict=True)
        )
        found = {
            key: [getattr(item, key) for item in self.estimates.values()]
            for key in ("order", "extrapolated", "error")
        }
        return {"estimates": {"quantity": self.estimates, **meshes, **found}}

    def _sections(self) -> list[Section]:
        title, plot = (
            ("Growth and shape", _plot_fronts) if self.free_front else ("Opening stress", _plot_openings)
        )
        return [
            Section("Estimates", self.summary(), self.table()),
            Section(title, "Each mesh has its own report in a folder beside this page.", figure=plot(self)),
        ]


def write_study(study: MeshStudy, folder: Path) -> None:
    quantities = {name: {"values": study.values[name], **asdict(item)} for name, item in study.estimates.items()}
    record = {"meshes": study.labels, "quantities": quantities, "largest_change": study.largest_change}
    write_record(study, folder / "convergence.json", RESULT_FORMAT, record)
    write_report(study, folder / "report.html", f"Mesh study of {study.runs[0].case.name}", study._sections())


def _plot_openings(study: MeshStudy) -> "Figure":
    measures = [name for name in MEASURES if all(name in item.fe.opening for item in study.runs if item.fe)]
    figure, axes = new_figure(len(measures))
    for panel in axes[1:]:
        panel.sharey(axes[0])
    for panel, measure in zip(axes, measures, strict=True):
        for item, label in zip(study.runs, study.labels, strict=True):
            if item.fe:
                panel.plot(
                    scaled(np.array(item.fe.opening["a_mm"]), "mm"),
                    item.fe.opening[measure],
                    label=format(label),
                    lw=1.2,
                )
        panel.set(xlabel=heading("crack length", "mm"), ylabel=OPENING, title=measure.replace("_", " "))
        panel.legend()
    return figure


def _plot_fronts(study: MeshStudy) -> "Figure":
    """The first prediction's growth, and its fronts at the same few areas in each run."""
    figure, (growth, shapes) = new_figure(2)
    lives = [item.predictions[item.case.predict[0].name] for item in study.runs]
    every = [life.fronts for life in lives if life.fronts]
    sizes = np.geomspace(every[-1].equal_lengths[0], min(item.equal_lengths[-1] for item in every), 6)
    for life, fronts, label in zip(lives, every, study.labels, strict=True):
        (line,) = growth.plot(
            life.history["cycles"], scaled(life.history["a_mm"], "mm"), label=format(label), lw=1.2
        )
        for size in sizes:
            shapes.plot(*scaled(fronts.points_at(size).T, "mm"), color=line.get_color(), lw=1.0)
    growth.set(xlabel="cycles", ylabel=heading("crack length", "mm"))
    growth.legend()
    shapes.set(
        xlabel=heading("x", "mm"),
        ylabel=heading("z, depth from the cracked face", "mm"),
        title="fronts of equal area",
    )
    shapes.set(xlim=(0, None), ylim=(scaled(every[0].marks[0].front.thickness, "mm"), 0))
    return figure
