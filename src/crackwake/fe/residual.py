"""Residual stress: overload, cold expansion, a measured profile, reaming and the cut of the notch."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from crackwake.arrays import Floats, Ints
from crackwake.fe.body import ROOT_THIRD, SHAPES
from crackwake.fe.newton import Stepper
from crackwake.fe.pin.fit import HELD, Fit
from crackwake.fe.problem import ColdExpansion, MeasuredStress, Overload, ResidualStep
from crackwake.fe.release import Engine
from crackwake.meshing.mesh import Mesh, tributary_lengths
from crackwake.superposition.stress import CrackPlaneStress

LOADING_INCREMENTS = 12
UNLOADING_INCREMENTS = 6
CUTTING_INCREMENTS = 4


def form_residual_stress(
    engine: Engine, steps: tuple[ResidualStep, ...], hole_radius: float
) -> Iterator[tuple[str, CrackPlaneStress]]:
    """Apply the steps, and give the name and crack-plane stress of each stage as it is reached."""
    expansions = [index for index, step in enumerate(steps) if isinstance(step, ColdExpansion)]
    ream = engine.body.mesh.cell_sets["ream"]
    for index, step in enumerate(steps):
        match step:
            case Overload():
                apply_and_remove(engine, step.stress, LOADING_INCREMENTS, UNLOADING_INCREMENTS)
                name = "overload"
            case ColdExpansion():
                supports = engine.state.fixed.copy()
                expand_hole(engine, step.interference / 2, hole_radius)
                engine.state.fixed[:] = supports
                _ramp(engine, 0.0, UNLOADING_INCREMENTS)
                name = "cold expansion"
            case Fit():
                supports = engine.state.fixed.copy()
                _push_pin(engine, step, hole_radius)
                yield HELD, crack_plane_stress(engine, hole_radius)
                engine.state.fixed[:] = supports
                _ramp(engine, 0.0, UNLOADING_INCREMENTS)
                name = "the fit, less its elastic part"
            case MeasuredStress():
                impose(engine, CrackPlaneStress(np.array(step.x), np.array(step.stress)))
                name = "measured"
        earlier = sum(type(other) is type(step) for other in steps[:index])
        yield f"{name} {earlier + 1}" if earlier else name, crack_plane_stress(engine, hole_radius)
        if len(ream) and index == expansions[-1]:
            engine.body.remove(engine.state, ream)
            _ramp(engine, 0.0, CUTTING_INCREMENTS)
            yield "reaming", crack_plane_stress(engine, hole_radius)


def apply_and_remove(engine: Engine, stress: float, loading: int, unloading: int) -> None:
    """A remote stress, in so many increments."""
    _ramp(engine, stress, loading)
    _ramp(engine, 0.0, unloading)


def bore_displacement(mesh: Mesh, radial: float, hole_radius: float) -> Floats:
    """For every node: along the radius on the bore, and zero elsewhere."""
    bore = mesh.node_sets["bore"]
    outward = mesh.points[bore] + (hole_radius, 0.0)
    moved = np.zeros_like(mesh.points)
    moved[bore] = radial * outward / np.linalg.norm(outward, axis=1, keepdims=True)
    return moved


def slides_on_mandrel(mesh: Mesh, hole_radius: float) -> bool:
    """Whether the hole is off centre. The plate then shifts as it is expanded, and a support would bend it."""
    left, right = mesh.points[:, 0].min() + hole_radius, mesh.points[:, 0].max() + hole_radius
    return len(mesh.node_sets["held_x"]) == 1 and not np.isclose(-left, right)


def expand_hole(engine: Engine, radial: float, hole_radius: float) -> None:
    """Push the bore outward, and leave it held there."""
    mesh, in_plane = engine.body.mesh, engine.body.dofs[:, :2]
    moved = np.zeros_like(engine.state.displacement)
    moved[in_plane] = bore_displacement(mesh, radial, hole_radius)
    engine.state.fixed[2 * mesh.node_sets["held_x"]] = not slides_on_mandrel(mesh, hole_radius)
    engine.state.fixed[in_plane[mesh.node_sets["bore"]]] = True
    engine.run("expand", lambda stepper: stepper.ramp(0.0, LOADING_INCREMENTS, moved))


def _push_pin(engine: Engine, fit: Fit, hole_radius: float) -> None:
    """Push the bore as it now is outward, until its growth and the pin's shrinkage take up the interference."""
    body, state = engine.body, engine.state
    outward = body.mesh.points + np.array([hole_radius, 0.0])
    bore = body.live_nodes(state, np.flatnonzero(np.isclose(np.hypot(*outward.T), hole_radius, rtol=1e-4)))
    outward, dofs = outward[bore] / hole_radius, body.dofs[bore, :2]
    state.fixed[2 * body.mesh.node_sets["held_x"]] = not slides_on_mandrel(body.mesh, hole_radius)
    state.fixed[dofs] = True
    arc = hole_radius * np.ptp(np.arctan2(outward[:, 1].clip(0), outward[:, 0]))
    # No bore is stiffer than an elastic one in a wide plate, so no push goes too far.
    most = 1 / (1 + 2 * body.law.shear_modulus * fit.compliance)
    pushed = 0.0
    for left in (4, 3, 2, 1, 1, 1):
        pressure = np.sum((state.force - state.dead_load)[dofs] * outward) / arc
        push = most * (fit.interference / 2 - pushed - pressure * fit.compliance * hole_radius) / left
        moved, pushed = np.zeros_like(state.displacement), pushed + push
        moved[dofs] = push * outward
        engine.run("expand", partial(Stepper.ramp, stress=0.0, increments=2, moved=moved))


def cut_notch(engine: Engine) -> None:
    """Remove the notch's cells, or open a slit where it has no width."""
    engine.body.cut(engine.state)
    _ramp(engine, 0.0, CUTTING_INCREMENTS)


def crack_plane_stress(engine: Engine, hole_radius: float) -> CrackPlaneStress:
    """The stress across the crack's side of the plane, from the reactions, so that it is in equilibrium."""
    nodes, x = _crack_side(engine, hole_radius)
    return CrackPlaneStress(x, -engine.state.force[2 * nodes + 1] / tributary_lengths(x))


def _crack_side(engine: Engine, hole_radius: float) -> tuple[Ints, Floats]:
    mesh = engine.body.mesh
    nodes = engine.body.live_nodes(engine.state, mesh.node_sets["plane"])
    if hole_radius:
        nodes = nodes[mesh.points[nodes, 0] > -hole_radius]
    return nodes, mesh.points[nodes, 0]


def _ramp(engine: Engine, stress: float, increments: int) -> None:
    engine.run("residual", lambda stepper: stepper.ramp(stress, increments))


def impose(engine: Engine, profile: CrackPlaneStress) -> None:
    """Add the profile as a stress across the plane that is the same at every height.

    An initial strain carries the stress, and a dead load stands for whatever balances it in the real part.
    """
    body, state = engine.body, engine.state
    law, mesh, x = body.law, body.mesh, body.mesh.points[:, 0]
    stress = profile(x[mesh.cells] @ SHAPES.T) * state.alive[:, None]
    modes = np.zeros((*stress.shape, len(law.stiffnesses)))
    modes[..., :2] = stress[..., None] * np.array([0.5, -0.5 / ROOT_THIRD])
    swelling = np.zeros_like(state.displacement)
    if law.depth:
        # Plastic strain changes no volume, so a plate gets its pressure from a change of thickness.
        swelling[body.dofs[:, 2]] = law.depth * profile(x) / (3 * law.bulk_modulus)
    local = swelling[body.cell_dofs]
    state.displacement += swelling
    state.variables[..., law.plastic_modes] += np.einsum("cpmd,cd->cpm", body.strains, local) - modes / law.moduli

    volumes = state.alive * body.areas.sum(axis=1) * np.sum(body.dilatations * local, axis=1)
    forces = np.einsum("cp,cpm,cpmd->cd", body.areas, modes, body.strains)
    forces += law.bulk_modulus * volumes[:, None] * body.dilatations
    dead_load = np.bincount(body.cell_dofs.ravel(), forces.ravel(), len(state.dead_load))
    dead_load[2 * body.mesh.node_sets["plane"] + 1] = 0.0
    state.dead_load += dead_load
    _ramp(engine, 0.0, 1)
