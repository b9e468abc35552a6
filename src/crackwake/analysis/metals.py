"""What to say when a model whose constants come from aluminium is used for another metal."""

from crackwake.cases.schema import Case
from crackwake.notes import Note, assumed, unsafe

_OF_ALUMINIUM = {
    "corpus": "The opening function of CORPUS and its constants are those of aluminium sheet",
    "onera": "The opening functions of the ONERA model are those of aluminium sheet",
    "elber": "Elber's U = 0.5 + 0.4 R is that of 2024-T3 aluminium",
}


def metal_notes(case: Case) -> tuple[list[Note], list[Note]]:
    """Warnings if the material is known to be another metal, and assumptions if nothing tells what it is."""
    used = [
        (item.name, _OF_ALUMINIUM[kind])
        for item in case.predict
        for model in (item.interaction, item.law)
        if model and (kind := dict(model).get("kind")) in _OF_ALUMINIUM
    ]
    if (aluminium := case.material.is_aluminium) is None:
        return [], [
            assumed("aluminium", "The material is taken to be an aluminium alloy. {fact}.", fact=fact).about(name)
            for name, fact in used
        ]
    return [
        unsafe(
            "not-aluminium",
            "A constant comes from aluminium, and this material is no aluminium alloy. {fact}: check the life "
            "against tests of this metal, or use strip yield or a law fitted to it.",
            fact=fact,
        ).about(name)
        for name, fact in used
        if not aluminium
    ], []
