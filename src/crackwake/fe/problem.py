"""What an FE run is asked to do, in mm and MPa. Importing this needs no FE library."""

from dataclasses import dataclass
from typing import Literal

from crackwake.fe.mandrel.tooling import Mandrel
from crackwake.fe.pin.fit import Fit
from crackwake.loading.program import LoadProgram
from crackwake.materials.plasticity import Plasticity
from crackwake.parts import Specimen


@dataclass(frozen=True)
class Overload:
    """One application and removal of a remote stress, before the notch is cut."""

    stress: float


@dataclass(frozen=True)
class ColdExpansion:
    """A rigid mandrel with a diametral interference, its release, and reaming to the final radius.

    The bore is pushed out evenly, unless a `mandrel` is pulled through it; that must be the only step.
    """

    start_radius: float
    interference: float
    mandrel: Mandrel | None = None


@dataclass(frozen=True)
class MeasuredStress:
    """A residual stress across the crack plane, against distance on the scale of crack length."""

    x: tuple[float, ...]
    stress: tuple[float, ...]


type ResidualStep = Overload | ColdExpansion | MeasuredStress | Fit


@dataclass(frozen=True)
class Settings:
    """The numerical choices.

    Attributes
    ----------
    element_size
        One size along the whole path. None lets it follow the reversed plastic zone, which then spans
        `elements_per_zone` elements by Irwin's estimate for the applied range.
    grading
        Growth of the element size per unit distance from the path.
    increments
        Load increments from minimum to maximum load, before any halving.
    compliance_offset
        The offset that marks the opening load by ASTM E647 (0.02 is usual). None leaves that measure
        out, since it needs many more increments.
    warm_start
        Whether the fast engine starts each leg of a cycle from the last cycle's, and then takes it in one or two
        increments. None does so on the automatic mesh, where one cycle is much like the last.
    moving_mesh
        Whether the mesh is fine only around the tip, and is made anew as that moves on. None leaves it to
        `Problem.mesh_moves`.
    """

    element_size: float | None = None
    elements_per_zone: float = 10.0
    grading: float = 0.25
    engine: Literal["fast", "full"] = "fast"
    state: Literal["plane-stress", "plane-strain", "plate"] = "plane-stress"
    release: Literal["maximum", "minimum"] = "maximum"
    cycles_per_advance: int = 1
    increments: int = 6
    compliance_offset: float | None = None
    warm_start: bool | None = None
    moving_mesh: bool | None = None

    @property
    def warm(self) -> bool:
        return self.element_size is None if self.warm_start is None else self.warm_start


@dataclass(frozen=True)
class Problem:
    """Everything that decides an FE result; equal problems have equal `repr`.

    With no `loading`, the run ends once the residual stress is formed and the notch is cut.
    A `notch_width` of zero makes the notch a slit. Only the state "plate" has a `thickness`.
    """

    specimen: Specimen
    material: Plasticity
    initial_crack: float
    final_crack: float
    notch_width: float = 0.0
    residual: tuple[ResidualStep, ...] = ()
    loading: LoadProgram | None = None
    settings: Settings = Settings()
    thickness: float | None = None

    @property
    def mesh_moves(self) -> bool:
        """Only the fast engine moves a mesh, and cold expansion needs the whole of it.

        Unless it is told, it moves an automatic mesh, but not under a gauge that would show each new one.
        """
        settings = self.settings
        expanded = any(isinstance(step, ColdExpansion) for step in self.residual)
        if not self.loading or expanded or settings.engine == "full":
            return False
        usual = settings.element_size is None and not settings.compliance_offset
        return usual if settings.moving_mesh is None else settings.moving_mesh

    @property
    def pushed_evenly(self) -> bool:
        """Whether some cold expansion pushes the whole bore out at once."""
        return any(isinstance(step, ColdExpansion) and not step.mandrel for step in self.residual)
