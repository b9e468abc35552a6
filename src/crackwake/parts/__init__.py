"""The kinds of part, each a `Specimen` in a file of its own, with the closed-form K that `formulas` keeps."""

# ruff: noqa: F401, I001
from crackwake.parts import hole_crack, hole_two_cracks, centre_crack, edge_crack, double_edge_crack
from crackwake.parts import compact, bend, severed_hole, lug
from crackwake.parts.formulas import k_formula
from crackwake.parts.specimen import PARTS, Outline, Specimen

__all__ = ["PARTS", "Outline", "Specimen", "k_formula"]
