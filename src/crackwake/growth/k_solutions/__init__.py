"""K per unit stress: of through cracks, of elliptical `flaws`, and with multipliers or a fastener's loads."""

from crackwake.growth.k_solutions.through import KSolution, k_formula

__all__ = ["KSolution", "k_formula"]
