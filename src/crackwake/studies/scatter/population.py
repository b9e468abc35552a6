"""Monte Carlo on a case: what is kept of each sample, and the statistics of their lives."""

import numpy as np

from crackwake.analysis.result import Result
from crackwake.analysis.tolerance import life_strength
from crackwake.errors import InputError
from crackwake.notes import Note, caution, merged, unsafe
from crackwake.shown_units import Text
from crackwake.statistics.histories import POINTS, UNLIMITED, Histories, thin
from crackwake.statistics.sample import samples_needed
from crackwake.studies.batch.result import Batch
from crackwake.studies.scatter.page import Population, ScatterResult
from crackwake.studies.scatter.study import Scatter


def thinned_histories(result: Result) -> dict[str, list[float]]:
    """Nothing here depends on the questions asked, so changing those runs no sample again."""
    found = {}
    for item in result.case.predict:
        if life := result.predictions.get(item.name):
            strength = np.minimum(life_strength(result, item).min(axis=0), UNLIMITED)
            found[item.name] = np.concatenate(
                thin(life.history["cycles"], life.history["a_mm"], strength)
            ).tolist()
    return found


def summarise(scatter: Scatter, batch: Batch) -> ScatterResult:
    predictions = {name: _population(scatter, batch, name) for name in batch.lives}
    warnings = [note.about(name) for name, item in predictions.items() for note in _warnings(scatter, item)]
    return ScatterResult(scatter, batch, predictions, [*merged([*batch.failures, *warnings, *batch.warnings])])


def _population(scatter: Scatter, batch: Batch, name: str) -> Population:
    lives = batch.lives[name]
    rows = batch.measures.get(name, np.full((len(lives.end), 3 * POINTS), np.nan))
    histories = Histories(lives.end.astype(str), lives.cycles, *np.split(rows, 3, axis=1))
    if scatter.limit_stress:
        if np.any(histories.strength >= UNLIMITED):
            raise InputError(
                f'limit_stress: "{name}" has no strength to compare with it; give the case material.toughness '
                "or a yield stress"
            )
        histories = histories.until_weaker_than(scatter.limit_stress)
    sample, flights = histories.lives(), np.nansum(lives.flights)
    return Population(
        histories,
        {p: sample.quantile(p, scatter.confidence) for p in sorted(scatter.quantiles)},
        scatter.inspection.plan(histories, scatter.confidence) if scatter.inspection else None,
        float(np.nansum(lives.cycles) / flights) if flights else None,
    )


def _warnings(scatter: Scatter, population: Population) -> list[Note]:
    ends, confidence = population.histories.end, scatter.confidence
    counts = {end: int(np.sum(ends == end)) for end in ("arrest", "limit", "failed")}
    share = {end: Text("{count:,} of {total:,}", count=count, total=len(ends)) for end, count in counts.items()}
    by_end = {
        "arrest": unsafe("scatter-arrest", "{n} samples arrest, and count as never failing.", n=share["arrest"]),
        "limit": caution(
            "scatter-limit",
            "{n} samples reach max_cycles, and count only as lasting at least so long.",
            n=share["limit"],
        ),
        "failed": caution(
            "scatter-failed",
            "{n} samples gave no result; each bound takes them at their worst.",
            n=share["failed"],
        ),
    }
    notes = [note for end, note in by_end.items() if counts[end]]
    lowest = min(scatter.quantiles)
    if (needed := samples_needed(lowest, confidence)) > len(ends):
        notes.append(
            caution(
                "scatter-few-samples",
                "A lower bound on the {percent:g}% life needs {needed:,} samples or more.",
                percent=100 * lowest,
                needed=needed,
            )
        )
    if scatter.inspection and population.plan and population.plan.interval is None:
        risk = scatter.inspection.risk
        reason = (
            f"that needs {needed:,} samples or more"
            if (needed := samples_needed(risk, confidence)) > len(ends)
            else "too many samples end before their crack can be found"
        )
        notes.append(
            caution(
                "scatter-no-interval",
                "No inspection interval can be shown to meet a risk of {risk:g}: {why}.",
                risk=risk,
                why=reason,
            )
        )
    return notes
