"""Warnings that a result rests on a part of the stress-strain curve that nobody measured."""

import numpy as np

from crackwake.arrays import Flags, Floats
from crackwake.cases.schema import Case
from crackwake.fe.result import STEP_STRAIN, FeResult
from crackwake.materials.library import ASSUMED_7075
from crackwake.notes import Note, unsafe
from crackwake.shown_units import Text, mm, mpa

_ON_PLANE = 1e-9  # mm
LARGE_STRAIN = 0.2
"""A residual step reaches this only where its strain gathers in a few elements."""


def curve_warnings(case: Case, fe: FeResult | None) -> list[Note]:
    """They follow from the stored fields, so an FE result from a store gets them too."""
    material = case.material
    warnings = []
    if material.name == ASSUMED_7075 and not (material.yield_stress or material.curve or material.curve_file):
        warnings.append(
            unsafe(
                "curve-assumed",
                'The stress-strain curve of material "{name}" is ASSUMED, not measured. It leaves more '
                "compression at a cold-expanded hole than the handbook's curves do, and predicts arrest for a "
                'specimen that broke in tests. Use "7075-T6 clad sheet L" or "7075-T651 plate L" '
                "(`crackwake list` has more), or give your own curve_file.",
                name=ASSUMED_7075,
            )
        )
    if fe and case.residual and "residual" in fe.fields:
        warnings += _past_the_end(case, fe)
    return warnings


def _past_the_end(case: Case, fe: FeResult) -> list[Note]:
    material = case.material
    if material.back_stresses or material.loops or material.hardening == "none":
        return []
    # A fitted hardening model forgets where its curve ended; the isotropic one keeps the points.
    points = material.model_copy(update={"hardening": None}).plasticity()
    end, last_stress = points.flow_curve[-1]
    cells = fe.fields["residual"].cell_data
    strain = cells[STEP_STRAIN] if STEP_STRAIN in cells else _away_from_notch(case, fe)
    if fe.pulled:
        strain = fe.pulled.cell_data["plastic_strain"]
    if not end or (most := float(strain.max())) <= end:
        return []
    reached = most + material.plasticity().flow_stress(most) / points.youngs_modulus
    beyond = Text("The curve is ASSUMED flat there, at {stress:.0f}", stress=mpa(last_stress))
    if material.hardening in ("kinematic", "chaboche", "masing"):
        beyond = Text(f"The fitted {material.hardening} hardening is ASSUMED to go on there")
    gathered = (
        " With so little hardening the strain gathers in a few elements, so its peak depends on the mesh and is "
        "beyond this small-strain model."
    )
    return [
        unsafe(
            "curve-exceeded",
            "Forming the residual stress strains the material past the end of its stress-strain curve. The "
            "strain is {bound}{reached:.3g}% and the curve ends at {end:.3g}%; it is passed {extent}. {beyond}. "
            "The residual stress and the life depend on that, so check them with a longer curve.{gathered}",
            bound="" if STEP_STRAIN in cells else "at least ",
            reached=100 * reached,
            end=100 * (end + last_stress / points.youngs_modulus),
            extent=_extent(case, fe, strain > end),
            beyond=beyond,
            gathered=gathered if reached > LARGE_STRAIN else "",
        )
    ]


def _away_from_notch(case: Case, fe: FeResult) -> Floats:
    """An older archive has only the strain with the notch cut, and none for the material that was removed."""
    centres = fe.mesh.points[fe.mesh.cells].mean(axis=1)
    from_root = np.hypot(centres[:, 0] - case.crack.initial, centres[:, 1])
    notch = case.crack.initial - case.geometry.specimen.mouth
    return fe.fields["residual"].cell_data["plastic_strain"] * (from_root > notch)


def _extent(case: Case, fe: FeResult, past: Flags) -> str:
    radius, mesh = case.geometry.specimen.hole_radius, (fe.pulled or fe).mesh
    kept = past.copy()
    kept[mesh.cell_sets["ream"]] = False
    if not kept.any():
        return "only in material that is then reamed away"
    x, y = mesh.points[mesh.cells[kept]].reshape(-1, 2).T
    if radius:
        from_centre = x if fe.pulled else np.hypot(x + radius, y)
        return Text("up to {x:.3g} from the final hole", x=mm(from_centre.max() - radius))
    if not len(on_plane := x[y < _ON_PLANE]):
        return "away from the crack plane"
    return Text("from {x:.3g} along the crack plane", x=mm(on_plane.min(), on_plane.max()))
