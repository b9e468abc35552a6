"""The countersink of a hole."""

from typing import Annotated

from pydantic import Field

from crackwake.cases.sections.values import Size
from crackwake.units import Parameters


class Countersink(Parameters):
    """A cone on the cracked face. `angle` is its whole angle, in degrees."""

    depth: Size
    angle: Annotated[float, Field(ge=60, le=140)]
