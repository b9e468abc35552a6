"""Decks of AKYUREK-I (Akyurek 1984, appendix D.3)."""

import re
from typing import Any

from crackwake.cases.decks.cards import Cards
from crackwake.cases.decks.problem import (
    CYCLE_LIMIT,
    MOST_OF_LIGAMENT,
    DeckProblem,
    DeckUnits,
    choose_units,
    no_limit,
)
from crackwake.notes import assumed
from crackwake.parts import PARTS, Specimen

_WHEELER, _CONSTANT = 1, 3
_BY_BLOCK = 2
_LAWS = {1: "paris", 2: "forman", 3: "walker-kmax"}
_FLAWS = {1: "centre-crack", 2: "edge-crack", 3: "double-edge-crack", 4: "bend", 5: "compact", 6: "surface-flaw"}
_CENTRE, _BEND, _COMPACT, _SURFACE = 1, 4, 5, 6
_EVERY_FEW_CYCLES = 3


def is_akyurek(text: str) -> bool:
    return re.match(r"\s*\d+([ \t,]+\d+)?[ \t]*\n", text) is not None


def read_akyurek(cards: Cards, given: DeckUnits | None) -> list[DeckProblem]:
    while (card := cards.peek()) and not card.text.strip():
        cards.take("")
    first = cards.take("card set 1")
    model, scheme = first.numbers("MR I10, MI I10")
    first.require(model in (1, 2, 3), "give MR (columns 1-10) as 1 Wheeler, 2 Willenborg or 3 constant amplitude")
    first.require(scheme in (1, 2) or model == _CONSTANT, "give MI (columns 11-20) as 1 by cycles or 2 by blocks")
    title, notes = cards.take("the title").word(1, 72), list[str]()
    units = choose_units(given, "mm, kgf/mm2", notes)

    card = cards.take("card set 3, AI and AF")
    initial, final = card.numbers("AI D20, AF D20")
    card.require(0 < initial < final, "give a positive AI, and AF over it")
    crack = {"initial": units.length(initial)}
    level = cards.take("card set 4, SMAX and SMIN") if model == _CONSTANT else None
    geometry, material, law, ligament = _part(cards, crack, units, sizes_zones=not level)
    card.require(initial < MOST_OF_LIGAMENT * ligament, "AI does not fit in the width W; shorten it")
    crack["final"] = units.length(min(final, MOST_OF_LIGAMENT * ligament))
    if final > MOST_OF_LIGAMENT * ligament:
        notes.append(no_limit("AF", crack["final"]))
    by_force = geometry["kind"] in (_FLAWS[_BEND], _FLAWS[_COMPACT])
    suffix, load = ("_force", units.force) if by_force else ("", units.stress)

    prediction: dict[str, Any] = {"name": "akyurek", "method": "analytic", "law": law}
    loading: dict[str, Any]
    if level:
        high, low = level.numbers("SMAX D20, SMIN D20")
        high, low = _tensile(high, low, notes)
        level.require(high > low, "give a positive SMAX, over SMIN")
        loading = {"kind": "constant", f"max{suffix}": load(high), "R": low / high}
    else:
        interaction, passes, count = _control(cards, model == _WHEELER)
        blocks: list[dict[str, Any]] = []
        for _ in range(count):
            card = cards.take(f"all JA = {count} cards of card set 12")
            cycles, high, low = card.numbers("JB I10, SMAX D20, SMIN D20")
            card.require(
                cycles > 0 and high >= low and bool(high or low), "give a positive JB, and SMAX over SMIN"
            )
            high, low = _tensile(high, low, notes)
            blocks.append({f"max{suffix}": load(high), f"min{suffix}": load(low), "cycles": int(cycles)})
        loading = {"kind": "blocks", "flights": 1, "blocks": blocks}
        prediction |= {
            "interaction": interaction,
            "integration": "block" if scheme == _BY_BLOCK else "cycle",
            "max_cycles": min(passes * sum(block["cycles"] for block in blocks), CYCLE_LIMIT),
        }
        if scheme == _BY_BLOCK:
            notes.append(
                assumed(
                    "deck-block-rate",
                    "AKYUREK-I holds a block's first rate for the whole block, which lengthens the life; "
                    "here the rate follows the crack within a block.",
                )
            )
        _print_control(cards, notes)
    if extra := cards.peek():
        raise extra.error(
            "AKYUREK-I reads one problem, which ended on the line above; remove the rest, or mend JA"
        )
    tables = {"geometry": geometry, "crack": crack, "material": material, "loading": loading}
    return [DeckProblem("AKYUREK-I", title, first.line, tables | {"predict": [prediction]}, notes)]


def _part(
    cards: Cards, crack: dict[str, str], units: DeckUnits, sizes_zones: bool
) -> tuple[dict[str, Any], dict[str, str], dict[str, Any], float]:
    """The geometry, material, law and ligament of card sets 5 to 9. A flaw adds its length to `crack`."""
    card = cards.take("card set 5, MN")
    kind = _LAWS.get(int(*card.numbers("MN I10")), "")
    card.require(bool(kind), "give MN (columns 1-10) as 1 Paris, 2 Forman or 3 Walker")
    card = cards.take("card set 6, C, CN and SKC")
    c, n, toughness = card.numbers("C D20, CN D20, SKC D20")
    card.require(c > 0 and 0 < n <= 30, "give a positive C, and CN up to 30")
    card.require(toughness > 0 or kind != "forman", "Forman's law needs SKC (columns 41-60); add it")
    constants = {"Kc": toughness} if kind == "forman" else {}

    card = cards.take("card set 6, SYS, W, B and NFT")
    strength, width, thickness, number = card.numbers("SYS D20, W D20, B D20, NFT I10")
    flaw = _FLAWS.get(int(number), "")
    card.require(bool(flaw), "give NFT (columns 61-70) from 1 to 6")
    card.require(width > 0, "give a positive W (columns 21-40)")
    card.require(thickness > 0 or number < _BEND, "this flaw type needs B (columns 41-60); add it")
    card.require(strength > 0 or not (sizes_zones or number == _SURFACE), "a plastic zone needs SYS; add it")
    key, ligament = ("width", width) if "width" in PARTS.get(flaw, Specimen).sizes else ("half_width", width / 2)
    geometry: dict[str, Any] = {"kind": flaw, key: units.length(ligament)}
    if thickness:
        geometry["thickness"] = units.length(thickness)
    material = {"yield_stress": units.stress(strength)} if strength else {}
    if toughness:
        material["toughness"] = units.intensity(toughness)

    if kind == "walker-kmax":
        card = cards.take("card set 7, WN")
        (constants["m"],) = card.numbers("WN D20")
        card.require(0 <= constants["m"] <= 30, "give WN from 0 to 30")
    if number == _SURFACE:
        crack["half_length"] = units.length(*cards.take("card set 8, CI").numbers("CI D20"))
        geometry["surface_factor"] = 1.12
    elif number != _CENTRE:
        geometry["k_solution"] = "polynomial"
    if number == _BEND:
        geometry["span"] = units.length(*cards.take("card set 9, Z").numbers("Z D20"))
    return geometry | {"net_section_yield": False}, material, units.law(kind, C=c, n=n, **constants), ligament


def _control(cards: Cards, wheeler: bool) -> tuple[dict[str, Any], int, int]:
    """The interaction model, the passes and the blocks in a pass, from card sets 10 and 11."""
    card = cards.take("card set 10, ALPHA, MP, JE and JA")
    alpha, zone, passes, blocks = card.numbers("ALPHA D20, MP I10, JE I10, JA I10")
    card.require(alpha > 0, "give ALPHA (columns 1-20) as 1. for plane stress or 3. for plane strain")
    card.require(zone in (1, 2), "give MP (columns 21-30) as 1 Dugdale or 2 Irwin")
    card.require(min(passes, blocks) > 0, "give a positive JE (columns 31-40) and JA (columns 41-50)")
    interaction: dict[str, Any] = {"kind": "wheeler" if wheeler else "willenborg"}
    if wheeler:
        (interaction["exponent"],) = cards.take("card set 11, WM").numbers("WM D20")
    interaction["zone"] = "dugdale" if zone == 1 else "plane-strain" if alpha == 3 else "plane-stress"
    if alpha != 1 and interaction["zone"] != "plane-strain":
        interaction["zone_factor"] = 1 / alpha
    return interaction, int(passes), int(blocks)


def _tensile(high: float, low: float, notes: list[str]) -> tuple[float, float]:
    note = assumed("deck-compression", "As in AKYUREK-I, compressive loads are taken as zero.")
    if low < 0 and note not in notes:
        notes.append(note)
    return max(high, 0.0), max(low, 0.0)


def _print_control(cards: Cards, notes: list[str]) -> None:
    """Card sets 13 and 14, which change no result and so may be missing."""
    if not cards.peek():
        return
    card = cards.take("")
    (printing,) = card.numbers("IP I10")
    card.require(printing in (1, 2, 3) and not card.word(11, 50), "IP, from 1 to 3, belongs here; check JA")
    if printing == _EVERY_FEW_CYCLES and cards.peek():
        cards.take("").numbers("NP I10")
    notes.append(assumed("deck-printing", "The print controls are not needed: the history sets its own rows."))
