"""What to tell a user who has typed a key that does not exist."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches

# What engineers, AFGROW and NASGRO call a key. A word may stand for several, of which a table has one.
_SYNONYMS = {
    "toughness": "kc kic k1c kie k1e kcrit kcr kq fracturetoughness",
    "Kc": "toughness fracturetoughness kcrit kcr kf kic k1c",
    "yield_stress": "yield yld ys sy fty sys sigmay sigmays yieldstrength proofstress rp02",
    "ultimate_stress": "ftu uts su rm ultimate ultimatestrength tensilestrength",
    "youngs_modulus": "e modulus young youngs elasticmodulus emod",
    "poisson": "nu poissonratio poissonsratio",
    "curve_file": "file",
    "file": "path filename data",
    "name": "alloy material title",
    "kind": "type model",
    "thickness": "t b thick",
    "width": "w",
    "half_width": "w",
    "hole_radius": "r radius",
    "hole_diameter": "d diameter dia",
    "start_radius": "radius",
    "start_diameter": "d diameter dia",
    "initial": "a0 ai c0 ci a c start length initiallength initialcrack",
    "final": "af cf acrit end critical finallength finalcrack",
    "max": "smax sigmamax maxstress maximum peak stress",
    "min": "smin sigmamin minstress minimum valley",
    "max_force": "pmax fmax force load maxload",
    "min_force": "pmin fmin minload",
    "R": "ratio stressratio loadratio rratio",
    "cycles": "n count occurrences",
    "factor": "smf multiplier",
    "n": "m exponent",
    "threshold": "dkth kth dk0 deltakth",
    "units": "unit",
    "unit": "units",
    "shut_off": "solr rso shutoffratio",
    "interaction": "retardation",
    "predict": "prediction predictions analysis",
    "loading": "load loads spectrum",
    "samples": "n runs trials",
    "sd": "std stdev stddev deviation standarddeviation",
    "detectable": "adet andi detectablecrack detectablelength",
}
_CAUTIONS = {"half_width": ("w", "half the width")}
"""For the words that match, a key is another quantity, so renaming alone would change the case."""


def unknown_key(typed: str, own: Collection[str], elsewhere: Mapping[str, str] | None = None) -> str:
    """The mend for a key that its table lacks. It is never to remove the key, whose value may decide the life.

    `own` holds the keys of that table, and `elsewhere` says of other keys where they belong.
    """
    word, keys = _plain(typed), {_plain(key): key for key in own if key != typed}
    meant = [keys[word]] if word in keys else [key for key in own if _means(word, key)]
    places = {key: place for key, place in (elsewhere or {}).items() if key not in own}
    if not meant and typed not in places and len(word) > 2:  # one or two letters are near to everything
        meant = [keys[name] for name in get_close_matches(word, keys, n=1, cutoff=0.7)]
    if meant:
        return f"unknown key; did you mean {' or '.join(_named(word, key) for key in meant)}?"
    others = [f"{_named(word, key)} {place}" for key, place in places.items() if _means(word, key)][:2]
    question = f"did you mean {' or '.join(others)}?" if others else ""
    if typed in places:
        return f"unknown key here; it belongs {places[typed]}" + (question and f", or {question}")
    return f"unknown key; {question or 'choose from ' + ', '.join(own)}"


def _means(word: str, key: str) -> bool:
    return word in _SYNONYMS.get(key, "").split()


def _named(word: str, key: str) -> str:
    words, meaning = _CAUTIONS.get(key, ("(?!)", ""))
    return f'"{key}" ({meaning})' if re.match(words, word) else f'"{key}"'


def _plain(key: str) -> str:
    return re.sub(r"[\W_]", "", key).casefold()
