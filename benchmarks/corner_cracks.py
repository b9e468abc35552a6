"""A corner crack's K with an edge nearby, a pin load or bending, against a solid model in CalculiX.

python benchmarks/corner_cracks.py

The crack is a quarter circle at a hole of unit radius, in a plate one diameter thick and eight wide. The model
is the half above the crack plane, with the symmetric part of the pin load, in quadratic tetrahedra with
quarter points at the front. K comes from the opening of the face, 2 to 12 degrees from each end of the front.
"""

import gmsh
import numpy as np
from fastener_holes import POISSON, run_ccx

from crackwake.analysis.result import Result
from crackwake.cases.schema import Case

WIDTH, HEIGHT, THICKNESS = 16.0, 32.0, 2.0
LOADS = {"open hole": {}, "pin": {"bearing_ratio": WIDTH / 2}, "with equal bending": {"bending_ratio": 1.0}}
FACES = [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)]
EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]


def within(x, z, length, size):
    """How far inside the front of a quarter ellipse a point lies; exact for a circle, and near any front."""
    along, down = (x - 1) / length, z / size
    radius = np.hypot(along, down)
    return (1 - radius) * (radius + 1e-12) / np.hypot(along / length, down / size + 1e-12 / size)


def solid(edge, length, size, centre, sink):
    """Points and ten-node tetrahedra. The cracked or countersunk face of the plate is z = 0."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        shapes = gmsh.model.occ
        plate = shapes.addBox(edge - WIDTH, 0, 0, WIDTH, HEIGHT, THICKNESS)
        plate = shapes.cut([(3, plate)], [(3, shapes.addCylinder(0, 0, 0, 0, 0, THICKNESS, 1))])[0]
        if sink:
            plate = shapes.cut(plate, [(3, shapes.addCone(0, 0, 0, 0, 0, sink[0], 1 + sink[1], 1))])[0]
            # Half of a circle. What lies outside the metal gets no cells.
            arc = shapes.addCircle(1, 0, centre, size, angle1=0, angle2=np.pi, zAxis=[0, 1, 0], xAxis=[0, 0, 1])
        else:
            ends = [shapes.addPoint(*at) for at in ((1 + length, 0, 0), (1, 0, 0), (1, 0, size))]
            arc = shapes.addCircleArc(*ends) if length == size else shapes.addEllipseArc(*ends[:2], *ends[::2])
        shapes.fragment(plate, [(1, arc)])
        shapes.synchronize()

        def wanted(_dimension, _tag, x, y, z, _default):
            front = 0.015 * size + 0.6 * np.hypot(within(x, z - centre, length, size), y)
            return min(front, 0.3 + 0.5 * (np.hypot(x, y) - 1), 1 + 0.3 * (HEIGHT - y), 2.5)

        gmsh.model.mesh.setSizeCallback(wanted)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        tags, points, _ = gmsh.model.mesh.getNodes()
        cells = gmsh.model.mesh.getElementsByType(11)[1].reshape(-1, 10)[:, [*range(8), 9, 8]]
    finally:
        gmsh.finalize()
    order = np.argsort(tags)
    return points.reshape(-1, 3)[order], np.searchsorted(tags[order], cells)


def calculix_k(edge, size, aspect=1.0, angles=(7, 83), centre=0.0, sink=None):
    """For each of LOADS, K per unit gross stress at angles from the surface. `aspect` is a/c, up to 1.

    `sink` is the depth and the width of a countersink, at which the crack is a circle about the depth `centre`.
    """
    length, knee = size / aspect, sink[0] if sink else 0.0
    points, cells = solid(edge, length, size, centre, sink)
    x, y, z = points.T
    on_front = np.hypot(within(x, z - centre, length, size), y) < 1e-6
    for middle, ends in enumerate(EDGES, 4):
        for near, far in (cells[:, ends].T, cells[:, ends[::-1]].T):
            leaving = on_front[near] & ~on_front[far]
            points[cells[leaving, middle]] = 0.75 * points[near[leaving]] + 0.25 * points[far[leaving]]
    plane = np.isin(np.arange(len(x)), cells) & (np.abs(y) < 1e-9)
    behind, angle = within(x, z - centre, length, size), np.degrees(np.arctan2(z - centre, aspect * (x - 1)))
    cracked = plane & (x > 0) & (behind > 1e-6)
    held = [np.argmin(np.hypot(x - edge + WIDTH, y) + np.abs(z - side)) + 1 for side in (0, THICKNESS)]
    lines = ["*NODE", *(f"{n + 1}, {x[n]:.12g}, {y[n]:.12g}, {z[n]:.12g}" for n in np.unique(cells))]
    lines += ["*ELEMENT, TYPE=C3D10, ELSET=PLATE"]
    lines += [f"{n}, {', '.join(map(str, nodes + 1))}" for n, nodes in enumerate(cells, 1)]
    lines += ["*NSET, NSET=FACE", *(f"{n + 1}," for n in np.flatnonzero(cracked))]
    lines += ["*MATERIAL, NAME=M", "*ELASTIC", f"{1 - POISSON**2}, {POISSON}"]
    lines += ["*SOLID SECTION, ELSET=PLATE, MATERIAL=M", "*BOUNDARY", f"{held[0]}, 1, 1", f"{held[0]}, 3, 3"]
    lines += [f"{held[1]}, 1, 1", *(f"{n + 1}, 2, 2" for n in np.flatnonzero(plane & ~cracked))]

    x, y, z = points[cells[:, FACES]].transpose(3, 0, 1, 2)
    top, bore = np.isclose(y, HEIGHT).all(axis=2), np.isclose(np.hypot(x, y), 1).all(axis=2)
    sine, x, z = (y.mean(axis=2) / np.hypot(x.mean(axis=2), y.mean(axis=2))), x.mean(axis=2), z.mean(axis=2)
    offset = WIDTH / 2 - edge
    pin = (
        bore * WIDTH / np.pi * sine / (1 - knee / THICKNESS)
        - top * (1 + 12 * offset * (x + offset) / WIDTH**2) / 2
    )
    # A pressure is even over each face, so the bending stress is scaled to give the right moment.
    one, other = (points[cells[:, FACES]][:, :, corner] - points[cells[:, FACES]][:, :, 0] for corner in (1, 2))
    area, bending = np.linalg.norm(np.cross(one, other), axis=2) / 2, top * (1 - 2 * z / THICKNESS)
    bending *= WIDTH * THICKNESS / 3 / np.sum(area * bending**2)
    for pressure in (-1.0 * top, pin, -bending - top):
        lines += ["*STEP", "*STATIC", "*DLOAD, OP=NEW"]
        lines += [f"{cell + 1}, P{face + 1}, {pressure[cell, face]:.10g}" for cell, face in np.argwhere(pressure)]
        lines += ["*NODE PRINT, NSET=FACE", "U", "*END STEP"]

    found = []
    for rows in run_ccx("\n".join(lines) + "\n", "displacements"):
        nodes = rows[:, 0].astype(int) - 1
        apparent = rows[:, 2] / 4 * np.sqrt(2 * np.pi / behind[nodes])
        close = np.abs(behind[nodes] / size - 0.14) < 0.11
        tips = [close & (np.abs(angle[nodes] - middle) < 5) for middle in angles]
        found.append([np.polyfit(behind[nodes][tip], apparent[tip], 1)[1] for tip in tips])
    return np.array(found)


def our_k(edge, size, loads):
    law = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
    sizes = {"half_width": WIDTH / 2, "thickness": THICKNESS, "hole_radius": 1.0, "edge_distance": edge}
    tables = {
        "geometry": {"kind": "hole-corner-crack"} | sizes,
        "crack": {"initial": size, "depth": size},
        "loading": {"max": 1.0, "R": 0.0} | loads,
        "predict": [{"name": "K", "method": "analytic", "law": law}],
    }
    case = Case.model_validate({"format": 1, "name": "corner"} | tables)
    return Result(case).part.flaw.k(np.full((2, 1), size))[:, 0]


if __name__ == "__main__":
    print("crackwake's K over CalculiX's, at the surface and on the bore")
    print("| e / D | c / r |", " | ".join(LOADS), "|")
    for edge, size in ((8.0, 0.4), (8.0, 1.0), (4.0, 0.4), (4.0, 1.0), (2.4, 0.4), (2.4, 1.0)):
        ratios = np.array([our_k(edge, size, loads) for loads in LOADS.values()]) / calculix_k(edge, size)
        print(f"| {edge / 2:g} | {size:g} |", " | ".join(f"{c:.2f}, {a:.2f}" for c, a in ratios), "|", flush=True)
