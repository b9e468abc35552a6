"""Released names that the package itself no longer needs. Their old modules lead here."""

from collections.abc import Iterable

from crackwake.caches.methods import method_number
from crackwake.cases.sections.prediction import Prediction
from crackwake.growth.k_solutions.hole_loads import HoleLoads

CRACK_LENGTH = "crack length (mm)"
FRONT_METHOD, LIFE_METHOD = method_number(stored="fronts"), method_number(stored="lives")


def shown_figure[T](figure: T) -> T:
    """A figure is drawn in the reader's units, so nothing is left to convert."""
    return figure


def check_methods(loads: HoleLoads, predictions: Iterable[Prediction]) -> None:
    if loads.transfer and any(item.method == "fe-closure" for item in predictions):
        raise ValueError('method "fe-closure" cannot take a pin load; use method = "analytic"')
