"""Sentences that are written out whole, with each quantity marked as in "a crack of {2.5 mm}"."""

import re

from crackwake.shown_units import Quantity, Text, joined


def prose(marked: str) -> Text:
    parts = re.split(r"\{([\d.e+-]+) (mm|MPa|GPa|MPa√m|m/cycle|N)\}", marked)
    sizes = [Text("{q}", q=Quantity(float(n), unit)) for n, unit in zip(parts[1::3], parts[2::3], strict=True)]
    return joined([part for pair in zip(parts[::3], [*sizes, ""], strict=True) for part in pair], "")
