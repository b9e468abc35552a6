"""The stress of a pulled mandrel in a plate with edges.

A body of revolution has no straight edges, and a plane model has no depth. Both can be expanded evenly in plane
stress, and their difference there is the effect of the edges:

    stress(x, z) = pulled disc(x, z) + evenly pushed plate(x) - evenly pushed thin disc(x).
"""

from dataclasses import replace
from math import ceil

import numpy as np
from scipy.interpolate import make_interp_spline

from crackwake.arrays import Floats
from crackwake.fe.mandrel.disc import HOOP_STRESS
from crackwake.fe.mandrel.process import Expansion
from crackwake.fe.mandrel.tooling import Mandrel, Pulled
from crackwake.fe.newton import NotConvergedError
from crackwake.fe.problem import ColdExpansion, Problem, Settings
from crackwake.fe.result import Fields, Progress
from crackwake.materials.plasticity import Plasticity
from crackwake.meshing.disc import mesh_disc
from crackwake.meshing.mesh import Mesh
from crackwake.parts import Specimen
from crackwake.superposition.stress import CrackPlaneStress, StressMap

type Radii = tuple[float, float, float]

_WIDEST = 50.0  # radii of the hole; a wider disc is as stiff
_THIN = 1e-3  # of the hole's radius
_FINENESS = (0.25, 2.0)
_MOST_RECENT = 8
_recent: dict[tuple, tuple[Mesh, Fields]] = {}
"""The last discs pulled. A run sizes its mesh with one first, and a study may vary only the crack or the load."""


def pull_through_plate(
    problem: Problem, step: ColdExpansion, pushed: CrackPlaneStress, progress: Progress | None = None
) -> Pulled:
    """`pushed` is the stress in the plate after an even push of the same interference, and reaming."""
    assert step.mandrel
    radius, material = problem.specimen.hole_radius, problem.material
    radii = (step.start_radius, radius, disc_radius(problem.specimen))
    # The disc is refined in step with the plane model, so that a study of the mesh covers both.
    fineness = float(np.clip(problem.settings.elements_per_zone / Settings.elements_per_zone, *_FINENESS))
    pull = (radii, material, step.interference, replace(step.mandrel, through_thickness="mean"), fineness)
    if pull not in _recent:
        if len(_recent) == _MOST_RECENT:
            del _recent[next(iter(_recent))]
        _recent[pull] = pull_disc(*pull, progress)
    mesh, fields = _recent[pull]
    disc, even = hoop_stress(mesh, fields), push_thin_disc(radii, material, step.interference)

    x = np.union1d(disc.x[disc.x < pushed.x[-1]], pushed.x[(pushed.x > disc.x[-1]) | (pushed.x == pushed.x[-1])])
    within = np.minimum(x, disc.x[-1])
    # A ligament may be longer than the disc is wide; an elastic field fades as the square of the radius.
    fading = ((radius + within) / (radius + x)) ** 2
    edges = np.interp(x, pushed.x, pushed.stress) - fading * even(within)
    stress = fading[:, None] * disc(within[:, None], disc.z) + edges[:, None]
    effect = float(np.abs(edges[x <= radius]).max())
    return Pulled(StressMap(x, disc.z, stress), effect, mesh, fields.point_data, fields.cell_data)


def disc_radius(specimen: Specimen) -> float:
    """That of a disc about as stiff as the plate: it has the same mean of 1 / distance^2 to the edge."""
    angles = (np.arange(360) + 0.5) * np.pi / 360
    along, across = np.cos(angles), np.sin(angles)
    nearness = np.max([along / specimen.near_edge, -along / specimen.far_edge, across / specimen.half_height], 0)
    return min(float(np.mean(nearness**2) ** -0.5), _WIDEST * specimen.hole_radius)


def pull_disc(
    radii: Radii,
    material: Plasticity,
    interference: float,
    mandrel: Mandrel,
    fineness: float = 1.0,
    progress: Progress | None = None,
) -> tuple[Mesh, Fields]:
    """Pull and ream a disc with these radii: of the hole before and after, and of the rim."""
    layers = np.clip(12 * mandrel.thickness / radii[0], 12, 48) * fineness
    expansion = Expansion(mesh_disc(radii, mandrel.thickness, 2 * ceil(layers / 2), fineness), material, mandrel)
    expansion.pull(interference, progress, fineness)
    expansion.ream()
    return expansion.mesh, expansion.fields()


def push_thin_disc(
    radii: Radii, material: Plasticity, interference: float, flat: bool = False
) -> CrackPlaneStress:
    """The same disc in plane stress, after an even push and reaming."""
    expansion = Expansion(mesh_disc(radii, _THIN * radii[0], 1), material)
    if flat:
        expansion.keep_flat()
    try:
        expansion.push(interference / 2)
        expansion.push(0.0)
        expansion.ream()
    except NotConvergedError:
        if flat:
            raise
        # Rounding can set so thin a disc curling, which plane stress knows nothing of.
        return push_thin_disc(radii, material, interference, flat=True)
    return hoop_stress(expansion.mesh, expansion.fields()).at_depth(0.0)


def hoop_stress(mesh: Mesh, fields: Fields) -> StressMap:
    """From the final hole's edge: at the cells' centres, and carried in a straight line to the surfaces."""
    z, r = mesh.points[mesh.node_sets["bore"], 1], mesh.points[mesh.node_sets["back"], 0]
    reamed = len(mesh.cell_sets["ream"]) // (len(z) - 1)
    stress = fields.cell_data[HOOP_STRESS].reshape(len(r) - 1, -1)[reamed:]
    x, stress = _to_surfaces(r[reamed:] - r[reamed], stress)
    z, stress = _to_surfaces(z, stress.T) if len(z) > 2 else (z[:1], stress.T)
    return StressMap(x, z, stress.T)


def _to_surfaces(sides: Floats, values: Floats) -> tuple[Floats, Floats]:
    centres = (sides[1:] + sides[:-1]) / 2
    places = np.concatenate([sides[:1], centres, sides[-1:]])
    return places, make_interp_spline(centres, values, k=1)(places)
