"""Off-centre holes, pin loads, unequal cracks and severed ligaments against CalculiX. Needs `ccx` on PATH.

python benchmarks/fastener_holes.py [k] [pair] [severed] [expansion]

For K, CalculiX shares nothing with crackwake's elastic model. It gets the whole plate in quadratic triangles,
the pin's pressure on one half of the bore alone, and K comes from the opening of the faces near the tip.
"""

import re
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import gmsh
import numpy as np

from crackwake import load_case
from crackwake.fe.body import tributary_lengths
from crackwake.fe.calculix import input_deck, model_thickness
from crackwake.fe.elastic import pair_weight, weight_function
from crackwake.fe.simulation import make_body, simulate
from crackwake.meshing.specimen import Specimen

POISSON = 0.3
LOADS = {"open hole": (1, 0), "pin": (1, 1), "reversed pin": (-1, 1)}
"""The gross stress, and the pin's share of the force."""
PLATES = ((16.0, 8.0), (16.0, 4.0), (16.0, 2.4), (8.0, 2.4), (4.8, 2.4), (16.0, 13.6))
"""The width and the edge distance, in radii."""


def run_ccx(deck, printed):
    """For each step, the rows of node, x, y and z that follow the word `printed`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(deck)
        subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True)
        blocks = re.split(r"(forces|displacements) \(.*\n", Path(folder, "job.dat").read_text())
    pairs = zip(blocks[1::2], blocks[2::2], strict=True)
    return [np.loadtxt(block.splitlines()) for name, block in pairs if name == printed]


def upper_half(width, edge, tips):
    """Points and six-node triangles, around a hole of unit radius at the origin. A tip is an x and a scale."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        shapes = gmsh.model.occ
        plate = shapes.addRectangle(edge - width, 0, 0, width, 2 * width)
        plate = shapes.cut([(2, plate)], [(2, shapes.addDisk(0, 0, 0, 1, 1))])[0]
        shapes.fragment(plate, [(0, shapes.addPoint(at, 0, 0)) for at, _ in tips])
        shapes.synchronize()

        def size(_dimension, _tag, x, y, _z, _default):
            tip = min(0.0005 * scale + 0.4 * np.hypot(x - at, y) for at, scale in tips)
            # Each face takes one pressure, so a sloped stress on the end needs many to give the right moment.
            return min(tip, 0.1 + 0.4 * (np.hypot(x, y) - 1), width / 60 + 0.5 * (2 * width - y), width / 5)

        gmsh.model.mesh.setSizeCallback(size)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        tags, points, _ = gmsh.model.mesh.getNodes()
        cells = gmsh.model.mesh.getElementsByType(9)[1].reshape(-1, 6)
    finally:
        gmsh.finalize()
    order = np.argsort(tags)
    return points.reshape(-1, 3)[order, :2], np.searchsorted(tags[order], cells)


def calculix_k(width, edge, a, second=0.0):
    """For each of LOADS, beta and the sliding mode's K on the same scale. Lengths are in radii.

    The rows of a `second` crack follow, and an endless one severs the other ligament.
    """
    tips = [(1 + a, min(a, edge - 1 - a))]
    if 0 < second < np.inf:
        tips.append((-1 - second, min(second, width - edge - 1 - second)))
    upper, cells = upper_half(width, edge, tips)
    x, on_plane = upper[:, 0], np.abs(upper[:, 1]) < 1e-9
    cracked = on_plane & (x > -1 - second + 1e-9) & (x < 1 + a - 1e-9)
    twin = np.arange(len(upper)) + len(upper) * (cracked | ~on_plane)
    points, cells = np.vstack([upper, upper * (1, -1)]), np.vstack([cells, twin[cells]])
    one, other = (points[cells[:, corner]] - points[cells[:, 0]] for corner in (1, 2))
    clockwise = one[:, 0] * other[:, 1] < one[:, 1] * other[:, 0]
    cells[clockwise] = cells[clockwise][:, [0, 2, 1, 5, 4, 3]]
    sampled = [np.flatnonzero(cracked & (np.abs(np.abs(at - x) / scale - 0.08) < 0.06)) for at, scale in tips]
    near = np.concatenate(sampled)
    corners = [np.argmin(np.hypot(*(points - (side, -2 * width)).T)) + 1 for side in (edge, edge - width)]

    lines = ["*NODE", *(f"{n + 1}, {points[n, 0]:.12g}, {points[n, 1]:.12g}" for n in np.unique(cells))]
    lines += ["*ELEMENT, TYPE=CPE6, ELSET=PLATE"]
    lines += [f"{n}, {', '.join(map(str, nodes + 1))}" for n, nodes in enumerate(cells, 1)]
    lines += ["*NSET, NSET=FACES", *(f"{n + 1}," for n in (*near, *twin[near]))]
    lines += ["*MATERIAL, NAME=M", "*ELASTIC", f"{1 - POISSON**2}, {POISSON}"]
    lines += ["*SOLID SECTION, ELSET=PLATE, MATERIAL=M", "1", "*BOUNDARY"]
    lines += [f"{corners[0]}, 1, 2", f"{corners[1]}, 2, 2"]
    x, y = points[cells[:, 3:]].transpose(2, 0, 1)
    top, bottom, bore = np.isclose(y, 2 * width), np.isclose(y, -2 * width), np.isclose(np.hypot(x, y), 1)
    offset = width / 2 - edge
    for stress, share in LOADS.values():
        pressure = -stress * top * (1 + share * 12 * offset * (x + offset) / width**2)
        pressure -= stress * bottom * (1 - share)
        pressure += bore * share * width * 2 / np.pi * (-stress * y).clip(0)
        lines += ["*STEP", "*STATIC", "*DLOAD, OP=NEW"]
        lines += [f"{cell + 1}, P{face + 1}, {pressure[cell, face]:.10g}" for cell, face in np.argwhere(pressure)]
        lines += ["*NODE PRINT, NSET=FACES", "U", "*END STEP"]

    found = [[] for _ in tips]
    for rows in run_ccx("\n".join(lines) + "\n", "displacements"):
        moved = np.zeros_like(points)
        moved[rows[:, 0].astype(int) - 1] = rows[:, 1:3]
        for betas, (at, _), nodes in zip(found, tips, sampled, strict=True):
            behind = np.abs(at - upper[nodes, 0])
            apparent = (moved[nodes] - moved[twin[nodes]]) / 8 * np.sqrt(2 / (behind[:, None] * (abs(at) - 1)))
            betas.append(np.polyfit(behind, apparent, 1)[1, ::-1])
    return np.concatenate(found)


def plate(width, edge, kind="hole-crack"):
    return Specimen(kind, width, 2 * width, 1.0, None if 2 * edge == width else edge)


def our_k(width, edge, a, kind="hole-crack"):
    """Beta for each of LOADS."""
    weight = weight_function(plate(width, edge, kind))
    return np.array([np.interp(a, weight.a, beta) for beta in (weight.beta, *weight.pin)])


def heading(*sizes):
    print("| W / D | e / D |", " | ".join([*sizes, *LOADS]), "| pin's K II / K I |")


def row(width, edge, sizes, ours, theirs):
    """Prints ours over CalculiX's, and returns the differences.

    A reversed pin's K passes through zero, so its difference is over the K of the pin in tension.
    """
    cells = [f"{own:.3f} / {other:.3f}" for own, other in zip(ours, theirs[:, 0], strict=True)]
    sliding = abs(theirs[1, 1] / theirs[1, 0])
    print(f"| {width / 2:g} | {edge / 2:g} |", " | ".join([*sizes, *cells]), f"| {sliding:.2f} |", flush=True)
    return np.abs(ours - theirs[:, 0]) / theirs[[0, 1, 1], 0]


def worst(differences):
    pairs = zip(LOADS, np.max(differences, axis=0), strict=True)
    print("Largest difference:", ", ".join(f"{load} {difference:.2%}" for load, difference in pairs))


def k(kind="hole-crack", second=0.0):
    heading("a / ligament")
    differences = []
    for (width, edge), share in product(PLATES, (0.05, 0.4, 0.85)):
        a = share * (edge - 1)
        theirs = calculix_k(width, edge, a, second)
        differences.append(row(width, edge, [f"{share}"], our_k(width, edge, a, kind), theirs))
    worst(differences)


def severed():
    k("severed-hole", np.inf)


def pair():
    heading("first / ligament", "second / ligament", "tip")
    differences = []
    for (width, edge), shares in product(PLATES[:-1], ((0.3, 0.002), (0.94, 0.01), (0.05, 0.5), (0.7, 0.94))):
        weight = pair_weight(plate(width, edge))
        lengths = (shares * weight.ligaments)[:, None]
        ours = np.hstack([weight.k(*lengths), weight.k(*lengths, 1.0), weight.reversed_k(*lengths, 1.0)])
        tips = zip(
            ("first", "second"),
            ours / np.sqrt(np.pi * lengths),
            calculix_k(width, edge, *lengths[:, 0]).reshape(2, -1, 2),
            strict=True,
        )
        differences += [row(width, edge, [*map(str, shares), tip], *betas) for tip, *betas in tips]
    worst(differences)


def expansion():
    """A 6.35 mm hole in a plate eight diameters wide, expanded by 4%, on the same mesh in both codes."""
    law = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
    for diameters in (4, 2, 1.5, 1.2):
        changes = {
            "geometry": {"kind": "hole-crack", "half_width": "25.4 mm", "thickness": "2 mm"},
            "geometry.hole_radius": "3.175 mm",
            "geometry.edge_distance": f"{6.35 * diameters} mm",
            "crack": {"initial": "0.25 mm", "final": "3 mm"},
            "material.name": "7075-T6",
            "residual": [{"kind": "cold-expansion", "start_radius": "3.175 mm", "interference": "0.254 mm"}],
            "fe": {"element_size": "0.15 mm", "grading": 0.3},
            "predict": [{"name": "K", "method": "superposition", "law": law}],
        }
        case = load_case("larue-7075-expanded", changes)
        problem = case.problem()
        ours = simulate(problem)
        x, stress = ours.unslotted.x, ours.unslotted.stress
        rows = run_ccx(input_deck(problem), "forces")[1]
        forces = dict(zip(rows[:, 0].astype(int) - 1, rows[:, 2], strict=True))
        theirs = -np.array([forces[node] for node in ours.mesh.node_sets["plane"][-len(x) :]])
        theirs /= model_thickness(make_body(problem, ours.mesh)) * tributary_lengths(x)
        difference = np.abs(theirs - stress)
        print(
            f"| {diameters} | {stress.min():.0f} / {theirs.min():.0f} | {x[np.argmax(stress > 0)]:.1f} "
            f"| {stress.max():.0f} / {theirs.max():.0f} | {stress[-1]:.0f} / {theirs[-1]:.0f} "
            f"| {difference.max() / case.material.strength():.1%} at {x[difference.argmax()]:.2f} mm |",
            flush=True,
        )


if __name__ == "__main__":
    parts = {"k": k, "pair": pair, "severed": severed, "expansion": expansion}
    for part in sys.argv[1:] or parts:
        parts[part]()
