"""Which method a stored result must come from, so that a correction outdates only what it touches."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

type Stored = Literal["fe", "fronts", "lives"]


class Correction(NamedTuple):
    """A change that alters the results of an unchanged case. Each also outdates the lives that a batch keeps."""

    outdates: Stored
    touches: Callable[[Any], bool] = lambda _problem: True


def _pulled_with_back_stresses(problem: Any) -> bool:
    return bool(problem.material.back_stresses and any(vars(step).get("mandrel") for step in problem.residual))


def _warm_or_moving(problem: Any) -> bool:
    settings = problem.settings
    return bool(problem.loading and settings.engine == "fast" and (settings.warm or problem.mesh_moves))


CORRECTIONS = {
    2: Correction("fronts"),
    7: Correction("fe", _pulled_with_back_stresses),
    8: Correction("lives"),
    9: Correction(
        "lives"
    ),  # a reversed pin is read at each length; CORPUS has plane strain at a part-through crack
    10: Correction("fe", _warm_or_moving),
}
"""By rising number. For plane strain alone: `Correction("fe", lambda p: p.settings.state == "plane-strain")`."""


def method_number(problem: Any = None, stored: Stored = "fe") -> int:
    """The last method that changed this kind of result, for this FE problem or else for any."""
    changed = (
        number
        for number, (outdates, touches) in CORRECTIONS.items()
        if stored in (outdates, "lives") and (not problem or touches(problem))
    )
    return max(changed, default=1)
