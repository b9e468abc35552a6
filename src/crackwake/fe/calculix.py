"""A problem as an input file for CalculiX or Abaqus, which share their keywords but for the crack's contact."""

from collections.abc import Sequence
from math import ceil
from typing import Literal

import numpy as np

from crackwake.arrays import Ints
from crackwake.errors import InputError
from crackwake.fe.body import Body
from crackwake.fe.pin.fit import Fit
from crackwake.fe.problem import ColdExpansion, MeasuredStress, Overload, Problem
from crackwake.fe.release import stresses_before_advance
from crackwake.fe.residual import (
    CUTTING_INCREMENTS,
    LOADING_INCREMENTS,
    UNLOADING_INCREMENTS,
    bore_displacement,
    slides_on_mandrel,
)
from crackwake.fe.simulation import make_body
from crackwake.fe.spectrum.loads import RepeatedLoads
from crackwake.materials.plasticity import Plasticity

Solver = Literal["calculix", "abaqus"]


def model_thickness(body: Body) -> float:
    """CalculiX turns plane elements into bricks, which are in plane stress only if they are thin."""
    return float(np.diff(body.mesh.points[body.mesh.node_sets["path"], 0]).min() / 10)


def input_deck(problem: Problem, advances: int | None = None, solver: Solver = "calculix") -> str:
    """The mesh, material, residual stress steps and the first `advances` releases (by default all).

    Node and element numbers are the mesh's plus one. Each step prints the reactions of the set PLANE.
    The file for Abaqus follows its manual, and has not been run in Abaqus.
    """
    if solver not in _DECKS:
        raise InputError(f'no export is made for "{solver}"; choose from: {", ".join(_DECKS)}')
    if any(isinstance(step, MeasuredStress) for step in problem.residual):
        raise InputError('residual: a "table" step cannot be exported; give that stress in the solver itself')
    if any(isinstance(step, Fit) for step in problem.residual):
        raise InputError("fastener: a fit that yields the bore cannot be exported; remove the table")
    if problem.settings.state == "plate":
        raise InputError(
            'fe.state: "plate" cannot be exported, since the export has only plane elements; '
            'choose "plane-stress" or "plane-strain"'
        )
    if any(isinstance(step, ColdExpansion) and step.mandrel for step in problem.residual):
        raise InputError('residual: process = "pull" cannot be exported; remove it to export an even push')
    if isinstance(problem.loading, RepeatedLoads) and advances != 0:
        raise InputError(
            "loading: growth under a spectrum cannot be exported, since its steps depend on their own results; "
            'give kind = "constant" with events, or --cycles 0'
        )
    deck = _DECKS[solver](problem, make_body(problem))
    deck.residual_steps()
    if problem.loading and advances != 0:
        deck.growth_steps(advances)
    return "\n".join(deck.lines) + "\n"


class _Deck:
    def __init__(self, problem: Problem, body: Body) -> None:
        self.problem, self.body, self.mesh = problem, body, body.mesh
        self.thickness = model_thickness(body)
        self.bonded = self.mesh.node_sets["plane"]
        self.stress = 0.0
        kind = "CPE4" if problem.settings.state == "plane-strain" else "CPS4"
        self.lines = ["*HEADING", "crackwake model in mm, N and MPa", "*NODE, NSET=NALL"]
        self.lines += [f"{n}, {x:.12g}, {y:.12g}, 0" for n, (x, y) in enumerate(self.mesh.points, 1)]
        self.lines.append(f"*ELEMENT, TYPE={kind}, ELSET=PLATE")
        self.lines += [f"{n}, {_joined(nodes + 1)}" for n, nodes in enumerate(self.mesh.cells, 1)]
        self.add_set("NSET", "PLANE", self.bonded)
        for name, cells in self.mesh.cell_sets.items():
            if len(cells):
                self.add_set("ELSET", name.upper(), cells)
        self.lines += _material(problem.material)
        self.lines += ["*SOLID SECTION, ELSET=PLATE, MATERIAL=METAL", f"{self.thickness:.12g}"]
        self.always_held: list[str] = []
        if problem.loading:
            sets = self.mesh.node_sets
            faces = sets["path"] if problem.notch_width else np.append(sets["notch_face"], sets["path"])
            self.add_contact(faces, stiffness=100 * problem.material.youngs_modulus * self.thickness)

    def add_set(self, kind: str, name: str, members: Ints) -> None:
        self.lines.append(f"*{kind}, {kind}={name}")
        self.lines += [_joined(members[start : start + 10] + 1) for start in range(0, len(members), 10)]

    def link_to_ground(self, faces: Ints, element: str, name: str, length: int) -> None:
        below = len(self.mesh.points) + 1 + np.arange(len(faces))
        self.lines.append("*NODE, NSET=GROUND")
        places = zip(below, self.mesh.points[faces, 0], strict=True)
        self.lines += [f"{n}, {x:.12g}, {-length}, 0" for n, x in places]
        self.lines.append(f"*ELEMENT, TYPE={element}, ELSET={name}")
        pairs = enumerate(zip(below, faces + 1, strict=True), len(self.mesh.cells) + 1)
        self.lines += [f"{n}, {low}, {high}" for n, (low, high) in pairs]
        self.always_held.append("GROUND, 1, 3")

    def add_contact(self, faces: Ints, stiffness: float) -> None:
        """A gap element from a fixed node below each node of the crack's face."""
        self.link_to_ground(faces, "GAPUNI", "GAPS", 1)
        tension = self.body.force_tolerance * self.thickness
        self.lines += ["*GAP, ELSET=GAPS", f"0, 0, 1, 0, , {stiffness:.6g}, {tension:.6g}"]

    def step(self, title: str, stress: float, increments: int, *cards: str, moved: Sequence[str] = ()) -> None:
        self.lines += [f"** {title}", "*STEP, INC=1000", "*STATIC"]
        self.lines += [f"{1 / increments:.9g}, 1, 1e-6, {1 / increments:.9g}", *cards, "*BOUNDARY, OP=NEW"]
        if not (moved and slides_on_mandrel(self.mesh, self.problem.specimen.hole_radius)):
            self.lines += [f"{node + 1}, 1, 1" for node in self.mesh.node_sets["held_x"]]
        self.lines += [f"{node + 1}, 2, 2" for node in self.bonded]
        self.lines += [*moved, *self.always_held, "*CLOAD"]
        loaded = self.mesh.node_sets["loaded"]
        forces = stress * self.thickness * self.body.unit_load[2 * loaded + 1]
        self.lines += [f"{node + 1}, 2, {force:.12g}" for node, force in zip(loaded, forces, strict=True)]
        self.lines += ["*NODE PRINT, NSET=PLANE, FREQUENCY=1000", "RF, U", "*END STEP"]
        self.stress = stress

    def residual_steps(self) -> None:
        steps, sets = self.problem.residual, self.mesh.node_sets
        for index, step in enumerate(steps):
            if isinstance(step, Overload):
                self.step("overload", step.stress, LOADING_INCREMENTS)
            elif isinstance(step, ColdExpansion):
                moves = bore_displacement(self.mesh, step.interference / 2, self.problem.specimen.hole_radius)
                cards = [
                    f"{node + 1}, {axis + 1}, {axis + 1}, {moves[node, axis]:.12g}"
                    for node in sets["bore"]
                    for axis in range(2)
                ]
                self.step("cold expansion", 0.0, LOADING_INCREMENTS, moved=cards)
            self.step("unload", 0.0, UNLOADING_INCREMENTS)
            more = any(isinstance(later, ColdExpansion) for later in steps[index + 1 :])
            if isinstance(step, ColdExpansion) and not more:
                self.remove("ream")
        self.bonded = np.setdiff1d(self.bonded, sets["notch_face"])
        self.remove("notch")

    def remove(self, name: str) -> None:
        if len(self.mesh.cell_sets[name]):
            self.step(name, 0.0, CUTTING_INCREMENTS, "*MODEL CHANGE, TYPE=ELEMENT, REMOVE", name.upper())

    def growth_steps(self, advances: int | None) -> None:
        loading, settings = self.problem.loading, self.problem.settings
        assert loading
        path = self.mesh.node_sets["path"]
        for position in range(len(path) if advances is None else min(advances + 1, len(path))):
            level, stresses = stresses_before_advance(loading, self.mesh.points[path, 0], position)
            for stress in stresses:
                share = abs(stress - self.stress) / (level.maximum - level.minimum)
                self.step("load", stress, max(ceil(settings.increments * share), 1))
            for cycle in range(settings.cycles_per_advance):
                for turn, stress in (("maximum", level.minimum), ("minimum", level.maximum)):
                    if position and not cycle and settings.release == turn:
                        self.bonded = self.bonded[self.bonded != path[position - 1]]
                        self.step(f"release {position}", self.stress, 1)
                    self.step(f"from {turn} load", stress, settings.increments)


class _AbaqusDeck(_Deck):
    def add_contact(self, faces: Ints, stiffness: float) -> None:
        """Springs that only push. A gap element would overconstrain a node that is still held."""
        self.link_to_ground(faces, "SPRINGA", "SPRINGS", 100)  # so long that sliding does not stretch it
        # Force against extension. The force is constant beyond the table.
        table = [f"{-stiffness:.6e}, -1.0", "0.0, 0.0", "0.0, 1.0"]
        self.lines += ["*SPRING, ELSET=SPRINGS, NONLINEAR", "", *table]


_DECKS = {"calculix": _Deck, "abaqus": _AbaqusDeck}


def _material(material: Plasticity) -> list[str]:
    lines = ["*MATERIAL, NAME=METAL", "*ELASTIC", f"{material.youngs_modulus:.12g}, {material.poisson:.12g}"]
    if any(rate for _, rate in material.back_stresses):
        raise InputError(
            'material.hardening: the export has no Chaboche or Masing law; choose "isotropic" or "kinematic"'
        )
    strains = [strain for strain, _ in material.flow_curve]
    lines.append("*PLASTIC, HARDENING=KINEMATIC" if material.back_stresses else "*PLASTIC")
    return lines + [
        f"{material.flow_stress(strain):.12g}, {strain:.12g}" for strain in (*strains, strains[-1] + 10)
    ]


def _joined(numbers: Ints) -> str:
    return ", ".join(map(str, numbers))
