"""How a life with a pin in contact depends on the fit, which no shop makes exactly."""

from collections.abc import Callable, Iterator

from crackwake.analysis.credit import SLIGHT_CREDIT
from crackwake.analysis.result import Result
from crackwake.analysis.solvers import Solution
from crackwake.cases.fit import fastener_of
from crackwake.growth.life import Life
from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import Text, mm, mpa


def give_fit_sensitivity(
    result: Result, life: Life, solve: Callable[[Result], Solution | None] | None
) -> Iterator[Note]:
    """Say what a life takes on trust. With a way to `solve` it for another fit, fill in its `fit_sensitivity`."""
    fastener, contact = fastener_of(result.case), result.contact
    if not (fastener and contact):
        return
    highest, strength = result.case.extreme_loads[0], result.case.material.strength()
    if contact.interference > 0 and strength and contact.von_mises(highest) > strength:
        yield unsafe(
            "fit-loosened",
            "The highest load yields the bore round the pin, which loosens the fit. The life keeps all of its "
            "interference. Elastic contact gives {stress:.4g} there. Run a looser fit too.",
            stress=mpa(contact.von_mises(highest)),
        )
    slacks = {"looser": -fastener.spread, "tighter": fastener.spread} if fastener.spread and solve else {}
    others = {name: _with_fit(result, fastener, change) for name, change in slacks.items()}
    found = {name: solution.life for name, other in others.items() if solve and (solution := solve(other))}
    if len(found) < len(slacks):
        yield caution(
            "fit-unknown", "The life at an end of the fit's tolerance is not known: its FE solve failed."
        )
    life.fit_sensitivity = {
        name: None if other.end == "arrest" else other.cycles for name, other in found.items()
    }
    grown = {name: cycles for name, cycles in life.fit_sensitivity.items() if cycles is not None}
    worst = min(grown, key=grown.__getitem__, default=None)
    if worst and (life.end == "arrest" or SLIGHT_CREDIT * grown[worst] < life.cycles):
        yield unsafe(
            "fit-sensitive",
            "The life depends on the fit, and no measured life supports that credit. With a fit {size} {way} it "
            "is {cycles:,} cycles. Plan on the worst fit that your drawing allows.",
            size=Text(
                "{size:.3g}{how}", size=mm(fastener.spread), how=" (assumed)" * (fastener.tolerance is None)
            ),
            way=worst,
            cycles=grown[worst],
        )
