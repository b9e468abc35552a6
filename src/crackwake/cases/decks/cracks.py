"""Decks of CRACKS (Engle 1970, section III.2)."""

import math
import re
from typing import Any, NamedTuple

from crackwake.cases.decks.cards import Card, Cards
from crackwake.cases.decks.problem import (
    CYCLE_LIMIT,
    MOST_OF_LIGAMENT,
    DeckProblem,
    DeckUnits,
    choose_units,
    no_limit,
    whole_if_it_is,
)
from crackwake.notes import assumed
from crackwake.units import factor

_LAWS = {"FORMAN": "forman", "PARIS": "paris", "NASAF": "forman", "NASAP": "paris"}
_CONSTANT, _WIDTH, _TABLE, _FLAW = 1, 2, 3, 4
_PARIS_BREAKS = 0.9
"""Of Kc."""
_LEAST_PSI_TOUGHNESS = 1000
_LONGEST_MM = 1e5


class _Beta(NamedTuple):
    card: Card
    first: float
    second: float
    points: list[list[float]]


def is_cracks(text: str) -> bool:
    """By a BETA card, or by a law on the second card and loads further on: a title may name a law too."""
    law_then_loads = rf"\A.*\n *({'|'.join(_LAWS)})\b[^=\n]*\n(?s:.*)^ *(SIGMA|RANGE|END)\b"
    return re.search(rf"(?im)^ *BETA\d[-+.\deE \t,]*$|{law_then_loads}", text) is not None


def read_cracks(cards: Cards, units: DeckUnits | None) -> list[DeckProblem]:
    problems = []
    while card := cards.peek():
        # A blank card is a title only where a choice of law follows it.
        if card.text.strip() or ((following := cards.peek(1)) and following.word(1, 6).upper() in _LAWS):
            problems.append(_problem(cards, units))
        else:
            cards.take("")
    return problems


def _problem(cards: Cards, given: DeckUnits | None) -> DeckProblem:
    title, card = cards.take("a title"), cards.take("the card that chooses the law")
    equation, alloy = card.word(1, 6).upper(), card.word(11, 52)
    card.require(equation in _LAWS, f'EQN (columns 1-6) is "{equation}"; give one of {", ".join(_LAWS)}')
    notes: list[str] = [assumed("deck-material", "The material is {alloy}.", alloy=alloy)] if alloy else []

    constants = cards.take("the card of C, SMALLN, KSUBC and SIGMAY")
    c, n, toughness, strength = constants.numbers("C E10, SMALLN E10, KSUBC E10, SIGMAY E10")
    constants.require(min(c, toughness) > 0 and 0 < n <= 30, "give a positive C and KSUBC, and SMALLN up to 30")
    units = choose_units(given, "in, psi" if toughness >= _LEAST_PSI_TOUGHNESS else "in, ksi", notes)
    material = {"yield_stress": units.stress(strength)} if strength else {}
    if _LAWS[equation] == "forman":
        law, material["toughness"] = units.law("forman", C=c, n=n, Kc=toughness), units.intensity(toughness)
    else:
        law, material["toughness"] = units.law("paris", C=c, n=n), units.intensity(_PARIS_BREAKS * toughness)
        notes.append(
            assumed("deck-paris", "As in CRACKS, Paris's law ends at 0.9 of KSUBC, which is the toughness here.")
        )

    lengths = cards.take("the card of AZERO and AMAX")
    initial, final = lengths.numbers("AZERO E10, AMAX E10")
    lengths.require(initial > 0 and not 0 < final <= initial, "give a positive AZERO, and AMAX over it or blank")
    betas = _betas(cards)
    constants.require(strength > 0 or _FLAW not in betas, "a surface flaw needs SIGMAY (columns 31-40); add it")

    card = cards.take("the card of NZERO and NFLITE")
    first_cycle, passes = card.numbers("NZERO E10, NFLITE I10")
    card.require(min(first_cycle, passes) >= 0, "NZERO and NFLITE cannot be negative")
    if first_cycle:
        notes.append(
            assumed(
                "deck-first-cycle",
                "Cycles count from the initial crack; add NZERO = {first:,.12g} for the deck's count.",
                first=first_cycle,
            )
        )
    if not passes:
        notes.append(assumed("deck-one-pass", "NFLITE is zero, so the spectrum is applied once."))
    blocks = _blocks(cards, notes)
    limit = min(math.ceil(max(passes, 1) * sum(block[2] for block in blocks)), CYCLE_LIMIT)

    geometry = _geometry(betas, initial, equation.startswith("NASA"), units, notes)
    if _WIDTH in betas:
        longest = MOST_OF_LIGAMENT * betas[_WIDTH].first
    elif final > 0:
        longest = final
    else:
        # Far past the length at which the highest load breaks a plain crack.
        critical = (toughness / max(block[0] for block in blocks) / geometry.get("beta_factor", 1)) ** 2 / math.pi
        longest = min(25 * max(critical, initial), _LONGEST_MM / factor(units.length_unit, "mm"))
    if not 0 < final <= longest:
        final = float(f"{longest:.4g}")
        notes.append(no_limit("AMAX", units.length(final)))
    crack = {"initial": units.length(initial), "final": units.length(final)}
    if _FLAW in betas:
        crack["half_length"] = units.length(betas[_FLAW].first)
    listed = [
        {"max": units.stress(high), "min": units.stress(low), "cycles": count} for high, low, count in blocks
    ]
    tables = {
        "geometry": geometry,
        "crack": crack,
        "material": material,
        "loading": {"kind": "blocks", "flights": 1, "blocks": listed},
        "predict": [{"name": "cracks", "method": "analytic", "law": law, "max_cycles": limit}],
    }
    return DeckProblem("CRACKS", title.word(1, 80), title.line, tables, notes, first_cycle)


def _betas(cards: Cards) -> dict[int, _Beta]:
    betas: dict[int, _Beta] = {}
    while True:
        card = cards.take("a BETA0 card")
        label = re.fullmatch(r"BETA(\d?)", card.word(1, 10).upper())
        if not label:
            raise card.error("a card from BETA0 to BETA4 belongs here, with BETA0 last; add or mend it")
        if not (number := int(label[1] or 0)):
            return betas
        card.require(number <= _FLAW, f"BETA{number} is inoperative in CRACKS, so it means nothing; remove it")
        card.require(number not in betas, f"CRACKS would drop the earlier BETA{number}; give one")
        first, second = card.numbers("BI E10, BII E10", first=11)
        card.require(first > 0, "give a positive BI (columns 11-20)")
        points: list[list[float]] = []
        if number == _TABLE:
            card.require(second >= 2, "give the number of points, two or more, as BII (columns 21-30)")
            for _ in range(round(second)):
                row = cards.take("the rest of the BETA3 table")
                points.append(row.numbers("AOVERB E10, BETATB E10"))
                row.require(points[-1][1] > 0, "give a positive BETATB (columns 11-20)")
                row.require(
                    len(points) < 2 or points[-1][0] > points[-2][0], "sort the table so that AOVERB rises"
                )
        betas[number] = _Beta(card, first, second, points)


def _geometry(
    betas: dict[int, _Beta], initial: float, without_pi: bool, units: DeckUnits, notes: list[str]
) -> dict[str, Any]:
    geometry: dict[str, Any] = {"kind": "centre-crack", "k_solution": "infinite"}
    if width := betas.get(_WIDTH):
        width.card.require(initial < MOST_OF_LIGAMENT * width.first, "the half width BI must be over AZERO")
        geometry |= {"k_solution": "tangent", "half_width": units.length(width.first)}
    if flaw := betas.get(_FLAW):
        flaw.card.require(initial < flaw.second, "the thickness BII (columns 21-30) must be over AZERO")
        flaw.card.require(initial <= flaw.first, "a flaw deeper than its half length BI has no Mk; lengthen it")
        geometry |= {"kind": "surface-flaw", "thickness": units.length(flaw.second), "through_length": "depth"}
        if {_CONSTANT, _TABLE} & set(betas):
            notes.append(
                assumed(
                    "deck-through",
                    "The through crack starts as long as the flaw was deep; CRACKS multiplied that by the "
                    "square of BETA1 and BETA3.",
                )
            )
    multiplier = (betas[_CONSTANT].first if _CONSTANT in betas else 1.0) / (math.pi**0.5 if without_pi else 1.0)
    if multiplier != 1:
        geometry["beta_factor"] = multiplier
    if without_pi:
        notes.append(assumed("deck-pi", "NASAF and NASAP leave pi out of K, which beta_factor does here."))
    if table := betas.get(_TABLE):
        geometry["beta_tables"] = [{"length": units.length(table.first), "points": table.points}]
    return geometry | {"net_section_yield": False}


def _blocks(cards: Cards, notes: list[str]) -> list[tuple[float, float, float]]:
    """The maximum, minimum and cycles of each load card."""
    card = cards.take("the card SIGMA or RANGE")
    form = card.word(1, 5).upper()
    card.require(form in ("SIGMA", "RANGE"), f'LOADS (columns 1-5) is "{form}"; give SIGMA or RANGE')
    names = "SIGMAX E10, SIGMIN E10" if form == "SIGMA" else "DELTAT E10, R E10"
    blocks, negative, intervals = [], False, False
    while (card := cards.take("the card END")).word(1, 5).upper() != "END":
        high, low, count, *steps = card.numbers(f"{names}, CYCLES E10, NINT E10, NPRINT E10", first=6)
        card.require(count > 0, "give a positive number of CYCLES (columns 26-35), or end the loads with END")
        negative, intervals = negative or low < 0, intervals or any(steps)
        if form == "RANGE":
            card.require(high >= 0 and low < 1, "give a DELTAT that is not negative, and R under 1")
            high, low = high / (1 - max(low, 0.0)), high * low / (1 - low)
        card.require(high >= low, "SIGMAX is under SIGMIN; swap them")
        blocks.append((max(high, 0.0), max(low, 0.0), whole_if_it_is(count)))
    card.require(
        any(high > low for high, low, _ in blocks), "no load card before END rises into tension; add one"
    )
    if negative:
        what = "stress" if form == "SIGMA" else "R"
        notes.append(assumed("deck-negative", "As in CRACKS, a negative {what} is taken as zero.", what=what))
    if intervals:
        notes.append(
            assumed(
                "deck-intervals",
                "NINT and NPRINT are not needed: every cycle is applied, and the history sets its own rows.",
            )
        )
    return blocks
