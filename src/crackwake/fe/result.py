"""What an FE run gives back. Importing this needs no FE library."""

from collections.abc import Callable
from dataclasses import dataclass, field

from crackwake.arrays import Floats
from crackwake.fe.mandrel.tooling import Pulled
from crackwake.meshing.mesh import Mesh
from crackwake.superposition.stress import CrackPlaneStress

type Progress = Callable[[str, int, int], None]

STEP_STRAIN = "plastic_strain_before_notch"
"""A cell field of "residual": the highest accumulated plastic strain that the residual steps left in each cell,
reamed away or not. Older archives lack it."""
LAST_PEAK = "last_peak_mpa"
"""A statistic under a spectrum: the peak of the FE model's last cycle, which it may have failed to carry."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Half the crack's opening (mm) along its faces, at several stresses of one rising half cycle."""

    crack_length: float
    x: Floats
    stresses: Floats
    half_openings: Floats  # one row for each stress


@dataclass(frozen=True, eq=False)
class Fields:
    """The whole model at one moment, as `Mesh.write` takes it. Its `mesh` is None if it is the result's."""

    point_data: dict[str, Floats]
    cell_data: dict[str, Floats]
    mesh: Mesh | None = None


@dataclass(eq=False)
class FeResult:
    """The outcome of a run, whole or as far as it got.

    Attributes
    ----------
    mesh
        If it moved with the tip, the first one.
    stages
        Residual stress on the crack plane after each step, in order: "overload", "cold expansion",
        "reaming" or "measured". The last is the stress before the notch is cut.
    slotted
        The same after the notch is cut; None without residual steps.
    opening
        Columns with one row for each position of the tip; empty without loading.
        a_mm, s_max_mpa, s_min_mpa, element_mm;
        last_contact, contact_stress and, if asked for, compliance_offset: opening stress over s_max;
        last_contact_x_mm, and last_contact_at: "tip", "mouth", "wake" or "none";
        forward_zone_elements, reversed_zone_elements: elements that yield ahead of the tip.
    fields
        "residual" (the notch just cut) and "final".
    statistics
        Figures of the mesh and the effort: elements, nodes, min_element_mm, max_element_mm,
        min_scaled_jacobian, cycles, iterations, residual_seconds, growth_seconds and others.
    failure
        Why the run ended early. The cycles before that are kept.
    interrupted
        Whether it was stopped from outside, and so could go on.
    pulled
        What a pulled mandrel leaves at each depth. The stages are then those of an even push, and a last one
        that corrects it to the mandrel's profile for a through crack.
    growth, end
        Under a spectrum: columns with a line for each short stretch of real cycles, and what ended the life.
        `opening` then has each position's highest peak and last valley, and no last contact.
    """

    mesh: Mesh
    stages: dict[str, CrackPlaneStress] = field(default_factory=dict)
    slotted: CrackPlaneStress | None = None
    opening: dict[str, list] = field(default_factory=dict)
    profiles: list[Profile] = field(default_factory=list)
    fields: dict[str, Fields] = field(default_factory=dict)
    statistics: dict[str, float] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failure: str | None = None
    interrupted: bool = False
    pulled: Pulled | None = None
    growth: dict[str, list] = field(default_factory=dict)
    end: str | None = None

    def __repr__(self) -> str:
        tips = self.opening.get("a_mm", [])
        parts = [f"{self.statistics.get('elements', 0):,.0f} elements"]
        parts += [f"residual stress after {', '.join(self.stages)}"] if self.stages else []
        parts += [f"opening at {len(tips):,} lengths from {tips[0]:.4g} to {tips[-1]:.4g} mm"] if tips else []
        return f"<FeResult: {'; '.join([*parts, *filter(None, [self.failure])])}>"

    @property
    def unslotted(self) -> CrackPlaneStress | None:
        return next(reversed(self.stages.values()), None)
