"""All the runs of a reproduction, and the tables worked out from them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

from crackwake.analysis.arrest import SHARES
from crackwake.shown_units import heading, joined, number
from crackwake.validation.thesis.measures import (
    cycles_text,
    extrapolated,
    fe_of,
    finite_life,
    life_text,
    opening,
    peak,
)
from crackwake.validation.thesis.resolution import Resolution, resolution
from crackwake.validation.thesis.rules import Finding
from crackwake.validation.thesis.runs import (
    CONTACT_STRESS,
    EXPANDED,
    LAST_CONTACT,
    LIU,
    MIL,
    NASGRO,
    PLAIN,
    PREDICTIONS,
    SLOTTED,
    SMALL_REAM,
    SPECIMENS,
    UNSLOTTED,
    Series,
)
from crackwake.validation.thesis.statements import STATEMENTS, Statement

type Table = list[list[str]]

THESIS_MESH, FINE_MESH = "thesis's mesh", "fine mesh"
_UNKNOWN = "No cause is known."
_STAGES = ("cold expansion", "reaming", "slotting")


@dataclass(frozen=True)
class Row:
    """A statement's findings. `doubt` says why the fine one is not final."""

    number: int
    statement: Statement
    thesis: Finding
    fine: Finding | None
    doubt: str


@dataclass(eq=False)
class Reproduction:
    """The runs by series. `coarser` repeats `fine` with elements twice the size; a quick run has neither."""

    thesis: Series
    variants: Mapping[str, Series]
    fine: Series = field(default_factory=dict)
    coarser: Series = field(default_factory=dict)

    @property
    def halves(self) -> dict[str, Series]:
        return {THESIS_MESH: self.thesis} | ({FINE_MESH: self.fine} if self.fine else {})

    @cached_property
    def resolutions(self) -> dict[str, Resolution]:
        return {name: resolution(run, self.coarser[name]) for name, run in self.fine.items()}

    @property
    def unconverged(self) -> list[str]:
        return [name for name, found in self.resolutions.items() if not found.converged]

    @cached_property
    def rows(self) -> list[Row]:
        rows = []
        for place, statement in enumerate(STATEMENTS, 1):
            rule, doubt = statement.rule, ""
            if fine := statement.judge(self.fine) if self.fine else None:
                unresolved = rule.uses_opening and set(rule.runs) & set(self.unconverged)
                if unresolved or rule.judge(self.coarser).holds != fine.holds:
                    doubt = "not converged"
            rows.append(Row(place, statement, rule.judge(self.thesis), fine, doubt))
        return rows

    def summary_table(self) -> Table:
        verdicts = ("reproduced", "not reproduced", "not checkable")
        counts = {THESIS_MESH: Counter(row.thesis.verdict for row in self.rows)}
        if self.fine:
            counts[FINE_MESH] = Counter(row.fine.verdict for row in self.rows if row.fine)
        return [
            ["statements", *verdicts],
            *([half, *(str(count[verdict]) for verdict in verdicts)] for half, count in counts.items()),
        ]

    def statement_table(self) -> Table:
        table = [["no.", "figure", "statement", "reproduced if"]]
        table[0] += [heading for half in self.halves for heading in (half, "verdict")]
        for row in self.rows:
            cells = [str(row.number), row.statement.figure, row.statement.claim, row.statement.rule.text]
            cells += [row.thesis.value, row.thesis.verdict]
            if row.fine:
                cells += [row.fine.value, row.fine.verdict + (f" ({row.doubt})" if row.doubt else "")]
            elif self.fine:
                cells += ["about the thesis's meshes only", ""]
            table.append(cells)
        return table

    def causes(self) -> list[str]:
        """Why statements are not reproduced, with those of one cause together."""
        numbers: dict[str, list[str]] = {}
        for row in self.rows:
            if row.thesis.holds is False:
                cause = row.statement.cause or _UNKNOWN
            elif row.fine and row.fine.holds is False:
                cause = joined(["On the fine mesh only.", row.statement.fine_cause or _UNKNOWN])
            else:
                continue
            numbers.setdefault(cause, []).append(str(row.number))
        return [joined([f"No. {', '.join(found)}:", cause]) for cause, found in numbers.items()]

    def life_table(self) -> Table:
        columns = {
            PREDICTIONS[NASGRO]: (NASGRO,),
            "closure, R = 0.7 curve": (LIU, MIL),
            "closure by the other measure": (CONTACT_STRESS, LAST_CONTACT),
            PREDICTIONS[SLOTTED]: (SLOTTED,),
            PREDICTIONS[UNSLOTTED]: (UNSLOTTED,),
        }
        table = [["run", "mesh", *columns]]
        for half, series in self.halves.items():
            for name, run in series.items():
                lives = {
                    key: joined([life_text(life), "†" * bool(finite_life(life) and extrapolated(life))])
                    for key, life in run.predictions.items()
                }
                cells = [joined(map(lives.get, keys)) for keys in columns.values()]
                table.append([name, "thesis's" if half == THESIS_MESH else f"fine, {self.state(name)}", *cells])
        return table

    def sensitivity_table(self) -> Table:
        """The lives on the thesis's mesh under other shares of the residual stress."""
        table = [["run", "method", "as computed", *(f"at {share:g}" for share in SHARES)]]
        for name in SPECIMENS:
            for method in (NASGRO, SLOTTED):
                life = self.thesis[name].predictions[method]
                if others := life.residual_sensitivity:
                    cells = ["arrest" if cycles is None else cycles_text(cycles) for cycles in others.values()]
                    table.append([name, PREDICTIONS[method], life_text(life), *cells])
        return table

    def state(self, name: str) -> str:
        return "converged" if self.resolutions[name].converged else "not converged"

    def resolution_table(self) -> Table:
        lengths = heading("elements", "mm"), heading("to", "mm")
        table = [["run", *lengths, "change in opening", "change in lives", "zone resolved", "state"]]
        for name, found in self.resolutions.items():
            run = self.fine[name]
            life = "one mesh arrests" if found.life_change == inf else f"{found.life_change:.1%}"
            if not found.life_change and not any(map(finite_life, run.predictions.values())):
                life = "both arrest"
            sizes = (number(fe_of(run).statistics[f"{end}_element_mm"], "mm", ".2g") for end in ("min", "max"))
            changes = [f"{found.opening_change:.3f}", life, f"{found.resolved_share:.0%}"]
            table.append(
                [name, " to ".join(sizes), number(opening(run)[0][-1], "mm", ".1f"), *changes, self.state(name)]
            )
        return table

    def assumption_table(self) -> Table:
        """The 7075-T6 results on the thesis's mesh, with each assumption changed in turn."""
        peaks = [heading("peaks", "MPa"), "highest opening"]
        methods = (NASGRO, MIL, CONTACT_STRESS, SLOTTED)
        lives = [PREDICTIONS[name] for name in methods]
        table = [
            ["assumed", *peaks, *lives, "plain hole, closure", "small ream, closure", "verdicts that change"]
        ]
        for label, series in {"as bundled": self.thesis, **self.variants}.items():
            run = series[EXPANDED]
            changed: dict[str, list[str]] = {}
            for row in self.rows:
                if (found := row.statement.judge(series)) and found.holds != row.thesis.holds:
                    changed.setdefault(found.verdict, []).append(str(row.number))
            table.append([
                label,
                ", ".join("−" + number(-peak(run, stage), "MPa", ".0f") for stage in _STAGES),
                f"{opening(run)[1].max():.2f}",
                *(life_text(run.predictions[name]) for name in methods),
                *(life_text(series[name].predictions[NASGRO]) for name in (PLAIN, SMALL_REAM)),
                "; ".join(f"{', '.join(found)} {verdict}" for verdict, found in changed.items()) or "none",
            ])  # fmt: skip
        return table
