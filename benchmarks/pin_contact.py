"""A pin in contact against closed forms, CalculiX, a lug equation and the cosine pressure.

python benchmarks/pin_contact.py [shrink] [calculix] [lug] [cosine] [cycles] [knots] [life]

The part `calculix` needs `ccx` on PATH, and shares nothing with crackwake's model: it meshes the pin, uses its
own face-to-face contact, and takes K from the opening of the faces near the tip. Lengths are in radii throughout.
"""

import re
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import gmsh
import numpy as np

import crackwake
from crackwake.fe.pin.contact import Contact, pin_flexibility
from crackwake.fe.pin.plate import condense
from crackwake.fe.pin.stored import pinned_k, whole_weight_function
from crackwake.fe.pin.tables import derive_table
from crackwake.parts import Specimen
from crackwake.parts.formulas import series
from crackwake.parts.pin import Pin

MODULUS, POISSON = 70e3, 0.33
METALS = {"steel": (200e3 / MODULUS, 0.3), "titanium": (110e3 / MODULUS, 0.31), "aluminium": (1.0, POISSON)}


def plate(diameters, kind="hole-crack", edge=None):
    return Specimen(kind, 2.0 * diameters, 4.0 * diameters, 1.0, edge)


def pin_of(percent, friction=0.0, metal="steel"):
    """With an interference of so many percent of the diameter."""
    return Pin(percent / 50, *METALS[metal], friction)


def row(*cells):
    print(
        "|",
        " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )


def shrink():
    """Lamé's ring on a disc, against a plate 50 diameters wide."""
    row("pin", "pressure", "hoop stress at the bore", "one radius from it", "von Mises")
    for metal, (ratio, poisson) in METALS.items():
        pinned = pinned_k(plate(50), pin_of(0.4, metal=metal), MODULUS, POISSON, 0.0)
        pressure, at = 0.004 * MODULUS / (1 + POISSON + (1 - poisson) / ratio), pinned.unloaded
        ours = pinned.pressure[at], *pinned.hoop(np.array([0.0, 1.0]))[at], pinned.von_mises[at]
        row(metal, *(f"{error:+.2%}" for error in np.divide(ours, pressure) / (1, 1, 0.25, 3**0.5) - 1))


def listed(numbers):
    return ", ".join(map(str, numbers))


def whole_mesh(part, a):
    """Points, the six-node triangles of the plate, and those of a disc that fills its hole."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        shapes, lug, two = gmsh.model.occ, part.kind == "lug", len(part.tips) == 2
        low = part.width / 2 - part.head if lug else -part.half_height
        body = [(2, shapes.addRectangle(-part.far_edge, low, 0, part.width, part.half_height - low))]
        if lug:
            body = shapes.fuse(body, [(2, shapes.addDisk(0, low, 0, part.width / 2, part.width / 2))])[0]
        ends = [[shapes.addPoint(side * x, 0, 0) for x in (1, 1 + a)] for side in part.tips]
        shapes.fragment(body, [(2, shapes.addDisk(0, 0, 0, 1, 1)), *((1, shapes.addLine(*end)) for end in ends)])
        shapes.synchronize()

        def size(_dimension, _tag, x, y, _z, _default):
            along = (abs(x) if two else x) - 1
            tip = 0.001 * min(a, part.ligament - a) + 0.45 * np.hypot(along - a, y)
            mouth = min(a, 1) / 25 + 0.4 * np.hypot(along, y)
            return min(tip, mouth, 0.12 + 0.5 * abs(np.hypot(x, y) - 1), part.width / 5)

        gmsh.model.mesh.setSizeCallback(size)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        tags, points, _ = gmsh.model.mesh.getNodes()
        cells = gmsh.model.mesh.getElementsByType(9)[1].reshape(-1, 6)
    finally:
        gmsh.finalize()
    order = np.argsort(tags)
    points, cells = points.reshape(-1, 3)[order, :2], np.searchsorted(tags[order], cells)
    one, other = (points[cells[:, corner]] - points[cells[:, 0]] for corner in (1, 2))
    clockwise = one[:, 0] * other[:, 1] < one[:, 1] * other[:, 0]
    cells[clockwise] = cells[clockwise][:, [0, 2, 1, 5, 4, 3]]
    inside = np.hypot(*points[cells].mean(axis=1).T) < 1
    return points, cells[~inside], cells[inside]


def calculix_k(part, pin, transfer, stress, a):
    """K in opening and in sliding. The pin is fitted with no friction, and the load then rises."""
    points, body, disc = whole_mesh(part, a)
    count, (x, y) = len(points), points.T
    behind = 1 + a - (np.abs(x) if len(part.tips) == 2 else x)
    cracked = (np.abs(y) < 1e-9) & (behind > 1e-9) & (behind < a + 1e-9)
    near = np.flatnonzero(cracked & (x > 0) & (np.abs(behind / min(a, part.ligament - a) - 0.08) < 0.06))
    corners = [np.argmax(y + side * x) + 1 for side in (1, -1)]
    springs = 2 * count + 1 + np.array([np.argmin(np.hypot(x, y - side * 0.5)) for side in (1, -1)])
    body = body + count * (cracked[body] & (y[body].mean(axis=1, keepdims=True) < 0))
    cells, in_pin = np.vstack([body, disc + 2 * count]), np.arange(len(body) + len(disc)) >= len(body)
    x, y = np.tile(points, (3, 1))[cells[:, 3:]].transpose(2, 0, 1)
    rim = np.abs(np.hypot(x, y) - 1) < 1e-7
    # A neat or loose pin needs a trace of contact to be held at the start.
    fit = pin.interference / 2 or 2e-6
    points = np.vstack([points, points, points * (1 + fit) + (0, 1.002 * min(fit, 0) * np.sign(stress))])

    lines = ["*NODE", *(f"{n + 1}, {points[n, 0]:.12g}, {points[n, 1]:.12g}" for n in np.unique(cells))]
    metals = {"PLATE": (~in_pin, MODULUS, POISSON), "PIN": (in_pin, MODULUS * pin.stiffness_ratio, pin.poisson)}
    for name, (members, modulus, poisson) in metals.items():
        lines += [f"*ELEMENT, TYPE=CPE6, ELSET={name}"]
        lines += [listed([n + 1, *cells[n] + 1]) for n in np.flatnonzero(members)]
        # Plane strain with these constants is plane stress, which CalculiX's own elements only approach.
        constants = f"{modulus * (1 + 2 * poisson) / (1 + poisson) ** 2}, {poisson / (1 + poisson)}"
        lines += [f"*MATERIAL, NAME={name}", "*ELASTIC", constants, "*DENSITY", "1"]
        lines += [f"*SOLID SECTION, ELSET={name}, MATERIAL={name}", "0.1", f"*SURFACE, NAME=ON{name}"]
        lines += [f"{cell + 1}, S{face + 1}" for cell, face in np.argwhere(rim & members[:, None])]
    # Soft springs keep the pin from drifting and from spinning.
    for n, (nodes, axes, stiffness) in enumerate([([1], [1], 0.1), ([1], [2], 0.1), ([0, 1], [1, 1], 100.0)], 1):
        lines += [f"*ELEMENT, TYPE=SPRING{len(nodes)}, ELSET=SOFT{n}", listed([len(cells) + n, *springs[nodes]])]
        lines += [f"*SPRING, ELSET=SOFT{n}", listed(axes), str(stiffness)]
    lines += ["*NSET, NSET=FACES", *(f"{n + 1}," for n in (*near, *near + count))]
    lines += ["*SURFACE INTERACTION, NAME=FIT", "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR"]
    lines += [f"{1000 * MODULUS}", *(["*FRICTION", f"1e-6, {300 * MODULUS}"] if pin.friction else [])]
    lines += ["*CONTACT PAIR, INTERACTION=FIT, TYPE=SURFACE TO SURFACE", "ONPLATE, ONPIN"]
    lines += ["*BOUNDARY", f"{corners[0]}, 1, 2", f"{corners[1]}, 2, 2"]
    lines += ["*STEP", "*STATIC", "*END STEP", "*STEP, INC=1000", "*STATIC"]
    if pin.friction:
        lines += ["0.1, 1, 1e-5, 0.1", "*CHANGE FRICTION, INTERACTION=FIT"]
        lines += ["*FRICTION", f"{pin.friction}, {300 * MODULUS}"]
    offset = part.width / 2 - part.near_edge
    tension = np.isclose(y, part.half_height) * (1 + transfer * 12 * offset * (x + offset) / part.width**2)
    tension += np.isclose(y, -part.half_height) * (1 - transfer)
    lines += [
        "*DLOAD",
        *(f"{n + 1}, P{face + 1}, {-stress * tension[n, face]:.9g}" for n, face in np.argwhere(tension)),
    ]
    force = stress * transfer * part.width / (np.pi * (1 + pin.interference / 2) ** 2)
    lines += [f"PIN, GRAV, {force:.9g}, 0, -1, 0", "*NODE PRINT, NSET=FACES", "U", "*END STEP"]

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join(lines) + "\n")
        log = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, text=True).stdout
        if "Job finished" not in log or "*ERROR" in log:
            raise RuntimeError(log[-1500:])
        rows = np.loadtxt(re.split(r"displacements \(.*\n", Path(folder, "job.dat").read_text())[-1].splitlines())
    moved = np.zeros_like(points)
    moved[rows[:, 0].astype(int) - 1] = rows[:, 1:3]
    apparent = MODULUS * (moved[near] - moved[near + count]) / 8 * np.sqrt(2 * np.pi / behind[near, None])
    return np.polyfit(behind[near], apparent, 1)[1, ::-1]


CASES = {
    "neat pin, no transfer": (plate(4), pin_of(0), 0.0, 100),
    "neat pin, 30% transfer": (plate(4), pin_of(0), 0.3, 100),
    "0.4% interference": (plate(4), pin_of(0.4), 0.0, 150),
    "0.4% interference, friction 0.3, 30% transfer": (plate(4), pin_of(0.4, 0.3), 0.3, 100),
    "two cracks, 0.2% titanium, 50% transfer": (plate(4, "hole-two-cracks"), pin_of(0.2, 0, "titanium"), 0.5, 80),
    "off centre, neat aluminium, 50% transfer": (plate(4, edge=3.0), pin_of(0, 0, "aluminium"), 0.5, 80),
    "lug, neat pin": (plate(2, "lug"), pin_of(0), 1.0, 60),
    "lug, neat pin, friction 0.3": (plate(2, "lug"), pin_of(0, 0.3), 1.0, 60),
    "lug, 0.5% clearance": (plate(2, "lug"), pin_of(-0.5), 1.0, 60),
    "lug, 0.3% bush": (Specimen("lug", 5.0, 10.0, 1.0, None, 3.0), pin_of(0.3), 1.0, 60),
}
"""The part, the pin, the transfer and the gross stress in MPa."""


def calculix():
    row("case", "a / r", "stress", "K, ours / CalculiX", "difference", "sliding K, ours / CalculiX")
    for (name, (part, pin, transfer, size)), a, sign in product(CASES.items(), (0.1, 0.6), (1, -1)):
        pinned, stress = pinned_k(part, pin, MODULUS, POISSON, transfer), sign * size
        ours, (theirs, slides) = pinned.k_at(stress, np.array([a]))[0], calculix_k(part, pin, transfer, stress, a)
        both = f"{replace(pinned, opening=pinned.sliding).k_at(stress, np.array([a]))[0]:.1f} / {abs(slides):.1f}"
        row(name, f"{a:g}", stress, f"{ours:.1f} / {theirs:.1f}", f"{ours / theirs - 1:+.1%}", both)


def course_notes(diameters, a):
    """Beta over the gross stress, by the lug equations of N. Smith's AE 737 notes (lecture 2).

    The first is their through crack. The second is their corner crack's pin load, as the factor on an open hole.
    """
    z, hole, share = 1 / (1 + a), 1 / diameters, a / (diameters - 1)
    open_hole = series(z, 0.7071, 0.7548, 0.3415, 0.642, 0.9196)
    pin = series(z, 0, 0.078, 0.7588, -0.4293, 0.0644, 0.651)
    width = (np.cos(np.pi * hole / 2) * np.cos(np.pi / 2 * (2 + a) / (2 * diameters - a))) ** -0.5
    terms = (0.688, 0.772, 0.613), (4.948, -17.318, 16.785), (-14.297, 62.994, -69.818), (12.35, -58.644, 66.387)
    through = (open_hole / 2 + pin / hole) * width * series(share, *(series(hole, *term) for term in terms))
    return through, 0.5 + pin / hole * np.sqrt((1 + hole) / (1 - hole)) / open_hole


def lug():
    """Steel pins with no friction, at a bearing stress of 200 MPa."""
    row("W / D", "a / ligament", "notes' beta", "over it: neat", "0.1% clearance", "1% clearance", "cosine")
    for diameters in (1.5, 2, 3, 4):
        part, stress = plate(diameters, "lug"), 200 / diameters
        a = np.array([0.02, 0.1, 0.3, 0.5, 0.7]) * part.ligament
        theirs, weight = course_notes(diameters, a)[0], whole_weight_function(part)
        ks = [pinned_k(part, pin_of(fit), MODULUS, POISSON, 1.0).k_at(stress, a) for fit in (0, -0.1, -1)]
        ours = [*(ks / (stress * np.sqrt(np.pi * a))), np.interp(a, weight.a, weight.pin[0])]
        for cells in zip(a / part.ligament, theirs, *(ours / theirs), strict=True):
            row(f"{diameters:g}", *cells)

    print("\nIn a plate with full transfer, K over the open hole's, over that factor in the notes' corner crack")
    row("W / D", "a / r", "cosine", "neat", "1% clearance", "the notes' own through crack")
    for diameters in (2, 4, 8):
        part, stress, a = plate(diameters), 200 / diameters, np.array([0.05, 0.2, 0.5])
        (through, theirs), weight = course_notes(diameters, a), whole_weight_function(part)
        ks = [pinned_k(part, pin_of(fit), MODULUS, POISSON, 1.0).k_at(stress, a) for fit in (0, -1)]
        betas = np.array([np.interp(a, weight.a, weight.pin[0]), *(ks / (stress * np.sqrt(np.pi * a))), through])
        for cells in zip(a, *(betas / np.interp(a, weight.a, weight.beta) / theirs), strict=True):
            row(diameters, *cells)


def cosine():
    """Contact's K over the cosine's: the least and the most for three metals and frictions of 0, 0.15 and 0.3.

    The plates are 4 and 8 diameters wide, and the gross stress plus half the bearing stress is 75 to 300 MPa.
    """
    a = np.array([0.01, 0.05, 0.2, 0.5, 1.0, 2.0])
    row("transfer", "clearance", "friction", *(f"a / r = {length:g}" for length in a), "compression", "sliding")
    for transfer, clearance, frictions in product((0.1, 0.3, 1.0), (0, 0.1, 0.5, 2), ((0,), (0.15, 0.3))):
        ratios, wedged, sliding = [], [], []
        for diameters, metal, friction, level in product((4, 8), METALS, frictions, (75, 150, 300)):
            part, stress = plate(diameters), level / (1 + transfer * diameters / 2)
            pinned = pinned_k(part, pin_of(-clearance, friction, metal), MODULUS, POISSON, transfer)
            weight = whole_weight_function(part)
            bypass, (forward, backward) = (1 - transfer) * weight.beta, transfer * weight.pin
            up, down = (np.interp(a, weight.a, beta) for beta in (forward + bypass, backward - bypass))
            unit = stress * np.sqrt(np.pi * a)
            ratios.append(pinned.k_at(stress, a) / (up * unit))
            wedged.append(((pinned.k_at(-stress, a) / unit).clip(0) - down.clip(0)) / up)
            sliding.append(
                np.max(replace(pinned, opening=pinned.sliding).k_at(stress, a) / pinned.k_at(stress, a))
            )
        spans = [
            f"{low:.2f} to {high:.2f}" for low, high in zip(np.min(ratios, 0), np.max(ratios, 0), strict=True)
        ]
        row(
            f"{transfer:g}",
            f"{clearance}%",
            f"{max(frictions):g}",
            *spans,
            f"{np.max(wedged):+.2f}",
            max(sliding),
        )


def followed(part, pin, transfer, a, stresses):
    """The crack length of the nearest element, and K there as the load goes through these stresses."""
    model = condense(part, POISSON)
    element, own = np.abs(model.a - a).argmin(), pin_flexibility(model.angles, pin)
    contact = Contact(model.flexibility(element), own, model.angles, pin.interference / 2, transfer, part.width)
    loads = np.transpose([contact.load(stress / MODULUS, pin.friction) for stress in stresses])
    return model.a[[element]], MODULUS * model.betas(element, loads)[0] * np.sqrt(np.pi * model.a[element])


def cycles():
    """The table's K, reached from the fitted pin, against the tenth cycle's. Friction is 0.3."""
    for friction in (0, 0.3):
        pinned, a = pinned_k(plate(4), pin_of(0.4, friction), MODULUS, POISSON, 0.0), np.array([0.05])
        share = (pinned.k_at(50, a) - pinned.k_at(0, a)) / (50 * pinned.open_k(a))
        print(
            f"With 0.4% interference and a friction of {friction}, the range is {share[0]:.2f} of the open hole's"
        )
    row("part", "fit", "R", "range, table / cycle, at a / r = 0.05, 0.2 and 0.6", "peak K, table / cycle")
    parts = {
        "filled hole": (plate(4), 0.0, 150),
        "30% transfer": (plate(4), 0.3, 100),
        "lug": (plate(2, "lug"), 1.0, 80),
    }
    for (name, (part, transfer, peak)), fit, ratio in product(parts.items(), (-0.2, 0, 0.4), (0.5, 0.1, -1)):
        pin, down = pin_of(fit, 0.3), np.linspace(peak, ratio * peak, 20)
        cycle, found = np.append(down[1:], down[-2::-1]), []
        for length in (0.05, 0.2, 0.6):
            a, k = followed(part, pin, transfer, length, [*np.linspace(0, peak, 21)[1:], *np.tile(cycle, 10)])
            table = [pinned_k(part, pin, MODULUS, POISSON, transfer).k_at(stress, a)[0] for stress in cycle]
            found.append((np.ptp(table) / np.ptp(k[-len(cycle) :]), max(table) / k[-len(cycle) :].max()))
        row(name, f"{fit}%", f"{ratio:g}", *(", ".join(f"{x:.2f}" for x in both) for both in np.transpose(found)))


def knots():
    """The table's error against 200 even steps of load, over the larger of K and the open hole's K."""
    row("part", "fit", "friction", "CPU seconds with no cache", "largest error at a / r = 0.015, 0.05, 0.2, 0.6")
    parts = {
        "filled hole": (plate(5), 0.0, 300),
        "30% transfer": (plate(5), 0.3, 200),
        "lug": (plate(2.5, "lug"), 1.0, 150),
    }
    parts["wide, full transfer"] = plate(20, "hole-two-cracks"), 1.0, 30
    for (name, (part, transfer, peak)), fit, friction in product(parts.items(), (-0.2, 0.4), (0, 0.3)):
        pin, errors = pin_of(fit, friction), []
        condense.cache_clear()
        start = time.process_time()
        derive_table(part, pin_of(50 * np.sign(fit), friction), POISSON, transfer)
        seconds, pinned = time.process_time() - start, pinned_k(part, pin, MODULUS, POISSON, transfer)
        for length, sign in product((0.015, 0.05, 0.2, 0.6), (1, -1)):
            stresses = sign * np.linspace(0, peak, 201)[1:]
            a, k = followed(part, pin, transfer, length, stresses)
            table = np.ravel([pinned.k_at(stress, a) for stress in stresses])
            errors.append(((table - k) / np.maximum(np.abs(k), np.abs(stresses) * pinned.open_k(a)))[10:])
        worst = [f"{max(error, key=abs):+.1%}" for error in np.reshape(errors, (4, -1))]
        row(name, f"{fit}%", f"{friction:g}", f"{seconds:.1f}", ", ".join(worst))


def life():
    """Whole runs, with their reports and their lives at both ends of the fit, each on a new shape."""
    cases = {
        "open hole": ("filled-hole", {"fastener": None}),
        "elastic fit": ("filled-hole", {}),
        "the same, with strip yield": ("filled-hole", {"predict.0.interaction": {"kind": "strip-yield"}}),
        "a fit that yields the bore": ("filled-hole", {"fastener.interference": "0.06 mm"}),
        "lug": ("lug", {}),
    }
    row("case", "seconds", "CPU seconds", "over the open hole's")
    with tempfile.TemporaryDirectory() as folder:
        for timed in (False, True):  # the first round compiles
            seconds = {}
            for name, (source, changes) in cases.items():
                width = f"{45 + np.random.default_rng().uniform():.6f} mm"
                start = time.perf_counter(), time.process_time()
                crackwake.run(crackwake.load_case(source, changes | {"geometry.width": width}), folder)
                wall, seconds[name] = np.subtract((time.perf_counter(), time.process_time()), start)
                if timed:
                    row(
                        name, f"{wall:.1f}", f"{seconds[name]:.1f}", f"{seconds[name] / seconds['open hole']:.1f}"
                    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (shrink, calculix, lug, cosine, cycles, knots, life)}
    for name in sys.argv[1:] or parts:
        parts[name]()
