"""What a case's opening stress and lives tend to as its mesh is refined."""

import numpy as np

from crackwake.analysis.result import Result
from crackwake.notes import caution, merged, unsafe
from crackwake.released import names_from
from crackwake.shown_units import Text, joined, mm
from crackwake.studies.converge.page import MEASURES, MeshStudy
from crackwake.studies.converge.richardson import extrapolate
from crackwake.studies.outputs import touching

__getattr__ = names_from(Study="studies.converge.page.MeshStudy")

SETTLING_LENGTH = 1.0
"""Growth (mm) left out of comparisons, in which the wake forms; at most half the path."""
_OPENING_NOISE, _LIFE_NOISE = 0.005, 0.01


def compare_meshes(runs: list[Result], labels: list[str]) -> MeshStudy:
    case = runs[-1].case
    values, largest_change = ({}, {}) if case.geometry.free_front else _openings(runs)
    estimates = {
        name: extrapolate(row[-3], row[-2], row[-1], 2.0, _OPENING_NOISE) for name, row in values.items()
    }

    warnings: list[str] = [touching(note, "on the finest mesh") for note in merged(runs[-1].warnings)]
    for prediction in case.predict:
        lives = [item.predictions[prediction.name] for item in runs]
        if any(life.end == "arrest" for life in lives[-3:]):
            ends = joined(
                (
                    Text("{end} at {mesh}", end=life.end, mesh=label)
                    for life, label in zip(lives, labels, strict=True)
                ),
                ", ",
            )
            note = caution("converge-arrest", "There is no life to extrapolate. The ends are {ends}.", ends=ends)
            warnings.append(note.about(prediction.name))
            continue
        counts = {"life": [life.cycles for life in lives]}
        if case.geometry.free_front:
            largest_change[prediction.name] = 1 - max(lives[-2].cycles, 1) / max(lives[-1].cycles, 1)
            counts["cycles to break through"] = [life.break_through_cycles or 0 for life in lives]
        for quantity, cycles in counts.items():
            if quantity == "life" or all(cycles):
                values[name := f"{quantity}, {prediction.name}"] = row = [float(count) for count in cycles]
                estimates[name] = extrapolate(row[-3], row[-2], row[-1], 2.0, _LIFE_NOISE * row[-1])
    errors = {name: item.error for name, item in estimates.items()}
    if names := joined((name for name, error in errors.items() if error is None), "; "):
        warnings.append(
            unsafe(
                "converge-diverges",
                "A quantity does not converge, as its changes do not shrink. Refine further for: {names}.",
                names=names,
            )
        )
    if names := joined(
        (name for name, error in errors.items() if (error or 0) > 0.25 * abs(estimates[name].finest)), "; "
    ):
        warnings.append(
            unsafe(
                "converge-far",
                "A quantity is far from converged, with an error over 25%. Refine further for: {names}.",
                names=names,
            )
        )
    if case.geometry.free_front and runs[-1].fe:
        warnings.append(
            caution(
                "converge-same-stress",
                "Every run has the same residual stress, so the error of that model's mesh is left out.",
            )
        )
    return MeshStudy(runs, labels, values, estimates, largest_change, [*merged(warnings)], case)


def _openings(runs: list[Result]) -> tuple[dict[str, list[float]], dict[str, float]]:
    """Each run's mean opening over each third of the path, and the two finest runs' largest difference."""
    case = runs[-1].case
    tables = [item.fe.opening for item in runs if item.fe]
    start, end = case.crack.initial, min(case.final_crack, *(table["a_mm"][-1] for table in tables))
    a = np.linspace(start + min(SETTLING_LENGTH, (end - start) / 2), end, 2000)
    values: dict[str, list[float]] = {}
    largest_change = {}
    for measure in filter(tables[-1].__contains__, MEASURES):
        name = measure.replace("_", " ")
        curves = np.array([np.interp(a, table["a_mm"], table[measure]) for table in tables])
        largest_change[name] = float(np.abs(curves[-1] - curves[-2]).max())
        for part in np.array_split(np.arange(len(a)), 3):
            label = Text("{name}, {span:.3g}", name=name, span=mm(*a[part[[0, -1]]]))
            values[label] = curves[:, part].mean(axis=1).tolist()
    return values, largest_change
