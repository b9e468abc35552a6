"""The record of how long a crack a part can bear, and of when to look for it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from crackwake.arrays import Floats

type Cause = Literal["fracture", "net-section-yield", "ligament"]


class Span(NamedTuple):
    """A stretch of service. Flights and hours are None where the case does not say what a cycle stands for."""

    cycles: int
    flights: float | None = None
    hours: float | None = None


@dataclass(frozen=True)
class Schedule:
    """When to inspect. Both spans are None where no interval can be given, and a warning then says why.

    Attributes
    ----------
    first, interval
        To the first inspection, and from each to the next, with the factor applied.
    from_mm, to_mm
        The crack lengths, in mm, between which the interval was counted.
    """

    first: Span | None = None
    interval: Span | None = None
    from_mm: float | None = None
    to_mm: float | None = None

    @property
    def first_cycles(self) -> int | None:
        return self.first.cycles if self.first else None

    @property
    def interval_cycles(self) -> int | None:
        return self.interval.cycles if self.interval else None


@dataclass(eq=False)
class Tolerance:
    """The damage tolerance of one life.

    Attributes
    ----------
    stress_mpa
        What the part must carry: the highest load, or the case's `limit_stress` if that is higher.
    strength
        The columns `cycles`, `a_mm`, `fracture_mpa`, `net_section_mpa` and `strength_mpa`; infinite where nothing
        sets a strength. Lines past the end of the life have NaN for their cycles.
    critical_crack_mm, critical_depth_mm
        The shortest crack at which the strength falls to `stress_mpa`, and its depth if it is not yet through.
        None if it is not known, and `notes` then says why.
    cause
        What fails the part at that length. With "ligament" it still holds there, but the crack has all but cut
        its ligament and K is known no further.
    reached
        The service until the crack is critical; None if the life ends sooner.
    notes
        What limits the critical size.
    critical_second_mm, severed
        The length of any second crack at the critical size, and whether one ligament is cut by then. The critical
        crack is then the edge crack that includes that ligament and the hole.
    """

    stress_mpa: float
    strength: dict[str, Floats]
    critical_crack_mm: float | None = None
    critical_depth_mm: float | None = None
    cause: Cause | None = None
    reached: Span | None = None
    inspection: Schedule | None = None
    notes: list[str] = field(default_factory=list)
    critical_second_mm: float | None = None
    severed: bool = False
