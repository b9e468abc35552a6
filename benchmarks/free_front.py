"""The free front: its K against references, its convergence, and the bundled case beside two simpler cracks.

python benchmarks/free_front.py k            closed forms, Newman and Raju's equations, and equal pressures
python benchmarks/free_front.py calculix     corner cracks with an edge, a pin and bending; needs ccx
python benchmarks/free_front.py bundled      time, memory, life and shape of expanded-corner-crack
python benchmarks/free_front.py halving      lives with half the step and half the element size
python benchmarks/free_front.py plane        a through crack's life against that of the plane model
python benchmarks/free_front.py sensitivity  the estimates at other residual stresses, against whole runs
python benchmarks/free_front.py retardation  credit under flights, against the through crack's and the ellipse's
python benchmarks/free_front.py cone         K at a countersink against CalculiX, and as its depth tends to zero
python benchmarks/free_front.py countersunk  time, memory, lives and shapes of countersunk-hole
python benchmarks/free_front.py pin          a pin in contact: the rule for each point's K, and the lives

Runs are kept in --out, so that one part uses what another has computed. Time a run in an empty folder.
"""

import argparse
import resource
import time
from pathlib import Path

import numpy as np

from crackwake import load_case, run
from crackwake.analysis.fronts import FrontRuns
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.cases.schema import Case
from crackwake.cases.sections.countersink import Countersink
from crackwake.cases.sections.front import FrontSettings
from crackwake.cases.sections.geometry import Crack
from crackwake.fe.solid.model import Load, solve_front
from crackwake.growth.front.record import under
from crackwake.meshing.front import USUAL_ELEMENTS, Front
from crackwake.meshing.solid import Block
from crackwake.meshing.specimen import Specimen
from crackwake.report.fronts import draw_beach_marks, plot_beach_marks
from crackwake.report.page import new_figure, png

BUNDLED = "expanded-corner-crack"
AWAY = 10.0
"""Degrees of the ellipse from a free surface, within which K is not compared."""


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def span(errors):
    return f"{errors.min():+.1%} to {errors.max():+.1%}"


def newman_raju(c, a, t, half_width, radius, angle, cracks=2):
    """K per unit tension along a surface crack, or along corner cracks if there is a hole (NASA TM 85793)."""
    sine, cosine, depth, ratio = np.sin(angle), np.cos(angle), a / t, min(a / c, c / a)
    if a <= c:
        m = 1.13 - 0.09 * ratio, 0.89 / (0.2 + ratio) - 0.54, 0.5 - 1 / (0.65 + ratio) + 14 * (1 - ratio) ** 24
        f = (1 + (0.1 + 0.35 * depth**2) * (1 - sine) ** 2) * np.hypot(ratio * cosine, sine) ** 0.5
    else:
        m = ratio**0.5 * (1 + 0.04 * ratio), 0.2 * ratio**4, -0.11 * ratio**4
        f = (1 + (0.1 + 0.35 * ratio * depth**2) * (1 - sine) ** 2) * np.hypot(cosine, ratio * sine) ** 0.5
    f *= m[0] + m[1] * depth**2 + m[2] * depth**4
    edge = np.pi * (2 * radius + cracks * c) / (4 * (half_width - c) + 2 * cracks * c)
    f /= np.sqrt(np.cos(np.pi * radius / (2 * half_width)) * np.cos(edge * np.sqrt(depth)))
    if radius:
        near = 1 / (1 + c / radius * np.cos(0.85 * angle))
        f *= np.polyval((2.156, -1.578, 1.425, 0.358, 1), near) / (1 + 0.13 * near**2)
        f *= (1 + 0.1 * (1 - cosine) ** 2) * (0.85 + 0.15 * depth**0.25)
        f *= (
            (1 + 0.04 * ratio) * (1 - 0.7 * (1 - depth) * (ratio - 0.2) * (1 - ratio))
            if a <= c
            else 1.13 - 0.09 * ratio
        )
        f *= np.sqrt((4 / np.pi + a * c / (2 * t * radius)) / (4 / np.pi + a * c / (t * radius))) ** (2 - cracks)
    return f * np.sqrt(np.pi * a / (1 + 1.464 * ratio**1.65))


def ellipse_k(specimen, c, a, t, loads, elements, poisson=0.3):
    """The angle of each point, in radians from the cracked face, and each load's K there."""
    front = Front.ellipse(c, a, t, elements=elements, free_bore=bool(specimen.hole_radius))
    k = solve_front(Block(specimen, t), front, loads, poisson).k
    return np.arctan2(front.points[:, 1] / a, front.points[:, 0] / c), k


def buried_circle(elements):
    """Of unit radius, 20 radii from every surface."""
    front = Front.ellipse(1.0, 1.0, 40.0, 20.0, elements=elements, free_bore=False)
    loads = [Load(tension=1.0), Load(pressure=lambda x, z: 1 + 0 * x), Load(pressure=lambda x, z: z - 20)]
    k = solve_front(Block(Specimen("centre-crack", 40.0, 40.0), 40.0), front, loads, 0.3).k
    even, sine = 2 / np.sqrt(np.pi), front.points[:, 1] - 20
    row("buried circle", "error, over the greatest K")
    row("remote tension", span(k[0] / even - 1))
    row("uniform pressure", span(k[1] / even - 1))
    row("linear pressure", span(k[2] / (2 / 3 * even) - sine))


def equal_pressures(elements):
    """Kirsch's stress holds through a plate's thickness only if Poisson's ratio is zero."""

    def kirsch(x, _z):
        return 1 + 0.5 / (1 + x) ** 2 + 1.5 / (1 + x) ** 4

    plate, holed = Specimen("centre-crack", 20.0, 20.0), Specimen("hole-crack", 60.0, 60.0, 1.0)
    row("pressure in place of", "difference, over the greatest K")
    for name, specimen, poisson, remote, pressure in (
        ("tension on a surface crack", plate, 0.3, Load(tension=1.0), lambda x, z: 1 + 0 * x),
        ("bending on a surface crack", plate, 0.3, Load(bending=1.0), lambda x, z: 1 - z),
        ("tension on a corner crack", holed, 0.0, Load(tension=1.0), kirsch),
    ):
        _, k = ellipse_k(specimen, 1.0, 0.8, 2.0, [remote, Load(pressure=pressure)], elements, poisson)
        row(name, span((k[1] - k[0]) / k[0].max()))


def part_through(elements):
    row("crack", "a/c", "a/t", f"over Newman and Raju, {AWAY:g} degrees or more from a free surface")
    shapes = [(1.0, 0.2), (1.0, 0.5), (1.0, 0.8), (0.4, 0.2), (0.4, 0.5), (2.0, 0.5)]
    for kind, radius in (("centre-crack", 0.0), ("hole-two-cracks", 1.0), ("hole-crack", 1.0)):
        for aspect, a in shapes if kind != "hole-crack" else shapes[:2]:
            c, specimen = a / aspect, Specimen(kind, 24.0, 24.0, radius)
            angle, (k,) = ellipse_k(specimen, c, a, 1.0, [Load(tension=1.0)], elements)
            away = (np.degrees(angle) >= AWAY) & (np.degrees(angle) <= 90 - AWAY * bool(radius))
            errors = k / newman_raju(c, a, 1.0, 12.0, radius, angle, 1 if kind == "hole-crack" else 2) - 1
            worst = np.degrees(angle[away][np.abs(errors[away]).argmax()])
            row(kind, aspect, a, f"{span(errors[away])}, worst at {worst:.0f}")


def k_checks(options):
    for check in (buried_circle, equal_pressures, part_through):
        check(options.elements)


def calculix(options):
    """CalculiX gives K from the opening of the faces, 2 to 12 degrees from each end, on a mesh of its own."""
    from corner_cracks import HEIGHT, LOADS, POISSON, THICKNESS, WIDTH, calculix_k

    loads = [Load(tension=1.0), Load(pin=1.0), Load(tension=1.0, bending=1.0)]
    row("e / D", "a / r", "a / c", *LOADS, "CalculiX over Newman and Raju")
    for edge, size, aspect in ((8.0, 0.4, 1.0), (8.0, 0.4, 0.4), (2.4, 1.0, 1.0)):
        specimen = Specimen("hole-crack", WIDTH, HEIGHT, 1.0, edge if edge < WIDTH / 2 else None)
        angle, k = ellipse_k(specimen, size / aspect, size, THICKNESS, loads, options.elements, POISSON)
        ends, theirs = np.radians([7.0, 83.0]), calculix_k(edge, size, aspect)
        ratios = np.array([np.interp(ends, angle, own) for own in k]) / theirs
        fit = theirs[0] / newman_raju(size / aspect, size, THICKNESS, WIDTH / 2, 1.0, ends, 1)
        pairs = [*ratios, *([] if specimen.edge_distance else [fit])]
        row(edge / 2, size, aspect, *(f"{face:.3f}, {bore:.3f}" for face, bore in pairs))


def cone(options):
    """Circles about the knee and the far face, at a cone of 100 degrees. Angles run down from the direction x."""
    from corner_cracks import HEIGHT, LOADS, POISSON, THICKNESS, WIDTH, calculix_k

    loads = [Load(tension=1.0), Load(pin=1.0), Load(tension=1.0, bending=1.0)]
    specimen = Specimen("hole-crack", WIDTH, HEIGHT, 1.0)

    def ours(depth, size, origin, angles):
        sink, centre = Countersink(depth=depth, angle=100), depth if origin == "knee" else THICKNESS
        front = sink.first_front(Crack(initial=size, depth=size, origin=origin), THICKNESS, options.elements)
        k = solve_front(Block(specimen, THICKNESS, sink.wall), front, loads, POISSON).k
        own = np.degrees(np.arctan2(front.points[:, 1] - centre, front.points[:, 0]))
        return np.array([np.interp(angles, own, each) for each in k]), centre, sink.wall

    row("depth / t", "origin", "a / r", "angles", *(f"{name}: over CalculiX" for name in LOADS))
    for depth, origin, size, angles in (
        (1.0, "knee", 0.4, (-33, 0, 45, 83)),
        (1.5, "knee", 0.8, (-33, 0, 31)),  # through the bore
        (1.0, "far-face", 0.4, (-83, -45, -7)),
        (1.0, "far-face", 0.95, (-83, -45, -7)),  # just short of the knee
        (1.0, "far-face", 1.3, (-69, -45, -7)),  # round it
    ):
        k, centre, wall = ours(depth, size, origin, angles)
        errors = k / calculix_k(WIDTH / 2, size, 1.0, angles, centre, wall) - 1
        row(depth / THICKNESS, origin, size, angles, *map(span, errors))

    row("depth / t", "origin", *(f"{name}: over the straight hole" for name in list(LOADS)[:2]))
    angles = np.linspace(10.0, 80.0, 8)
    own, k = ellipse_k(specimen, 0.8, 0.8, THICKNESS, loads[:2], options.elements, POISSON)
    straight = np.array([np.interp(angles, np.degrees(own), each) for each in k])
    for origin, sign in (("knee", 1), ("far-face", -1)):
        for share in (0.5, 0.25, 0.1, 0.05, 0.02):
            row(
                share,
                origin,
                *map(span, ours(share * THICKNESS, 0.8, origin, sign * angles)[0][:2] / straight - 1),
            )


def countersunk(options):
    straight = {"geometry.countersink": None, "crack.origin": None}
    row("crack", "cycles", "mesh error", "through at", "end", "models", "CPU (s)", "wall (s)", "peak memory (GB)")
    for name, changes in {
        "at the knee": {},
        "at the far face": {"crack.origin": "far-face"},
        "through": {"geometry.kind": "hole-crack", "crack": {"initial": "0.05 in"}},
        "corner of a straight hole": straight,
    }.items():
        started = time.process_time(), time.perf_counter()
        (life,) = run(load_case("countersunk-hole", changes), options.out / name).predictions.values()
        times = (
            f"{now - then:.0f}"
            for now, then in zip((time.process_time(), time.perf_counter()), started, strict=True)
        )
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
        sizes = life.cycles, life.mesh_error_cycles, life.break_through_cycles
        row(name, *sizes, life.end, life.fronts.solves, *times, f"{memory:.2f}")
        if not changes:
            (options.out / "countersunk-front.png").write_bytes(png(plot_beach_marks(life.fronts, None)))


FILLED = {
    "format": 1,
    "name": "filled",
    "geometry": {
        "kind": "hole-crack",
        "half_width": 18.0,
        "thickness": 3.0,
        "hole_radius": 3.0,
        "k_solution": "fe",
    },
    "crack": {"initial": 0.8, "final": 4.0},
    "loading": {"max": 80.0, "R": 0.1},
    "material": {"youngs_modulus": 70e3, "poisson": 0.0, "yield_stress": 400.0},
    "predict": [
        {
            "name": "p",
            "method": "analytic",
            "law": {"kind": "walker", "C": 2e-12, "n": 3, "m": 0.5, "units": "mm, MPa"},
        }
    ],
}
FITS = {"interference": (0.015, {}), "loaded, neat": (0.0, {"bearing_ratio": 3.0, "R": -1.0})}


def filled(interference, loading, **tables):
    fit = {"fastener": {"interference": interference, "youngs_modulus": 210e3, "friction": 0.0, "tolerance": 0.0}}
    tables = {name: FILLED.get(name, {}) | keys for name, keys in (tables | {"loading": loading}).items()}
    return Case.model_validate(FILLED | tables | ({} if interference is None else fit))


def pin_rule(options):
    """With the contact unchanged by the crack, the uncracked stress gives K as a pressure on the faces."""
    row("fit", "c / r", "a / c", "Kmax by the rule, over that of the pressure", "range of K")
    for name, (interference, loading) in FITS.items():
        result = Result(case := filled(interference, loading))
        contact, share = result.contact, case.hole_loads.transfer
        pinned, weight = contact.pinned, result.weight()
        rule = contact.on_front(weight, case.hole_loads.pin_factor(weight))

        def pressure(load, pinned=pinned):
            stress = [np.interp(load, pinned.stresses, column) for column in pinned.stress.T]
            return Load(pressure=lambda x, _: np.interp(x, pinned.x, stress))

        loads = [Load(1 - share, pin=share), pressure(80.0), pressure(8.0)]
        for length, depth in ((0.3, 0.3), (0.3, 0.6), (0.8, 0.8), (2.0, 2.0), (2.0, 1.0)):
            front = Front.ellipse(length, depth, 3.0, elements=options.elements)
            k, high, low = solve_front(Block(case.geometry.specimen, 3.0), front, loads, 0.0).k
            rows = rule(np.array([k, -k, 0 * k]), front.points[:, 0], 0.0)
            ours = [under(rows, load, pinned.stresses) for load in (80.0, 8.0)]
            errors = ours[0] / high - 1, (ours[0] - ours[1]) / (high - low) - 1
            row(name, f"{length / 3:.2f}", depth / length, *map(span, errors))


def held_mouth():
    """For a small crack, a rigid and smooth pin is a plane of symmetry in the bore's place."""
    even = [Load(pressure=lambda x, _: 1 + 0 * x)]
    (angle, (free,)), (_, (held,)) = (
        ellipse_k(specimen, 1.0, 1.0, 10.0, even, USUAL_ELEMENTS)
        for specimen in (Specimen("hole-crack", 80.0, 80.0, 20.0), Specimen("centre-crack", 40.0, 40.0))
    )
    change = held / free - 1
    row("a rigid pin changes a small crack's K by", "corner, along the front", "its mean", "through")
    row("", span(change), f"{np.trapezoid(change, angle) / np.ptp(angle):+.1%}", f"{1 / 1.1215 - 1:+.1%}")


def pin(options):
    pin_rule(options)
    held_mouth()
    front = {"front": {"elements": options.elements, "step": 0.3}}
    corner, free = {"kind": "hole-corner-crack"}, {"k_solution": "fe-3d"}
    deep, sunk = {"crack": {"depth": 0.8}}, {"countersink": {"depth": 1.5, "angle": 100}}
    shapes = {
        "through": {},
        "straight front": {"geometry": free} | front,
        "ellipse": {"geometry": corner | {"k_solution": "newman"}} | deep,
        "corner front": {"geometry": corner | free} | deep | front,
        "countersunk front": {"geometry": corner | free | sunk} | deep | front,
    }
    row("crack", *(f"{name}: cycles, over those with no [fastener]" for name in FITS))
    for shape, tables in shapes.items():
        cells = []
        for interference, loading in FITS.values():
            cases = (filled(fit, loading, **tables) for fit in (interference, None))
            own, plain = (
                predict_lives(case, None, sensitivity=False, runs=FrontRuns(options.out)).predictions["p"].cycles
                for case in cases
            )
            cells.append(f"{own}, {own / plain:.3f}")
        row(shape, *cells)


def life_of(options, changes=None):
    """All variants share a folder, and so the pull and any fronts that are stored there."""
    result = run(load_case(BUNDLED, changes or {}), options.out)
    return result, next(iter(result.predictions.values()))


def bundled(options):
    started = time.perf_counter(), time.process_time()
    result, life = life_of(options)
    wall, cpu = time.perf_counter() - started[0], time.process_time() - started[1]
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    print(f"{wall:.0f} s, {cpu:.0f} s of CPU, {memory:.2f} GB; {life.fronts}, {life.fronts.unknowns:,} unknowns")

    ellipse = {"geometry.k_solution": "newman"}
    even = {"residual.0.process": "even", "crack": {"initial": "0.05 in", "depth": "0.05 in"}}
    through = {"geometry.k_solution": "fe", "geometry.kind": "hole-crack", "crack": {"initial": "0.05 in"}}
    row(
        "crack",
        "plain hole",
        "expanded",
        "ratio",
        "at 0.9 and 1.1",
        "depth at 2.54, 5.08 mm",
        "through at",
        "end",
    )
    lives = {}
    for name, changes in {
        "free front": {},
        "ellipse": ellipse,
        "through, mean stress": through,
        "through, worst depth": through | {"residual.0.through_thickness": "worst"},
        "free front, even push": even,
        "ellipse, even push": even | ellipse,
    }.items():
        own, plain = (
            life_of(options, changes)[1],
            life_of(options, changes | {"predict.0.residual_scale": 0.0})[1],
        )
        lives[name], history = own, own.history
        depths = np.interp([2.54, 5.08], history["a_mm"], history.get("depth_mm", np.nan * history["a_mm"]))
        ratio, end = f"{own.cycles / plain.cycles:.1f}", f"{own.end} at {own.final_crack_mm:.3g} mm"
        row(
            name, plain.cycles, own.cycles, ratio, own.residual_sensitivity, depths, own.break_through_cycles, end
        )

    figure, (panel,) = new_figure()
    draw_beach_marks(panel, life.fronts, result.residual_map())
    history, angle = lives["ellipse"].history, np.linspace(0, np.pi / 2)
    inside = history["depth_mm"] < result.case.geometry.thickness
    for length in (2.54, 5.08):
        if length <= history["a_mm"][inside].max():
            depth = np.interp(length, history["a_mm"], history["depth_mm"])
            panel.plot(length * np.cos(angle), depth * np.sin(angle), "k--", lw=1.2)
    figure.legend(loc="outside lower center", ncols=7, title="cycles", frameon=False)
    (options.out / "free-front.png").write_bytes(png(figure))


def halving(options):
    row("hole", "elements", "step", "models", "unknowns", "cycles", "through at", "change", "stated mesh error")
    holes = {"expanded": {}, "plain": {"predict.0.residual_scale": 0.0}, "at 18 ksi": {"loading.max": "18 ksi"}}
    for hole, scale in holes.items():
        before = None
        for fine in options.refinements:
            front = FrontSettings().refined(fine).model_dump()
            life = life_of(options, scale | {"front": front})[1]
            change = f"{life.cycles / before - 1:+.1%}" if before else ""
            sizes = life.fronts.solves, life.fronts.unknowns
            row(
                hole,
                *front.values(),
                *sizes,
                life.cycles,
                life.break_through_cycles,
                change,
                life.mesh_error_cycles,
            )
            before = life.cycles


def plane(options):
    """With no Poisson's ratio a straight front stays straight, and has the plane model's K."""
    through = {"geometry.kind": "hole-crack", "crack": {"initial": "0.05 in", "final": "0.5 in"}, "residual": []}
    row("Poisson's ratio", "free front", "plane model", "difference")
    for poisson in (0.0, 0.33):
        free, flat = (
            life_of(options, through | {"material.poisson": poisson, "geometry.k_solution": name})[1].cycles
            for name in ("fe-3d", "fe")
        )
        row(poisson, free, flat, f"{free / flat - 1:+.1%}")


def sensitivity(options):
    row("share of the residual stress", "estimate", "whole run")
    for share, estimate in life_of(options)[1].residual_sensitivity.items():
        row(share, estimate, life_of(options, {"predict.0.residual_scale": float(share)})[1].cycles)


def retardation(options):
    """A thin sheet and a plate. With no Poisson's ratio, a straight front has the plane model's K."""
    models = {"CORPUS": {"kind": "corpus"}, "strip yield": {"kind": "strip-yield"}}
    law = {"kind": "walker", "C": 5e-11, "n": 3.2, "m": 0.5, "units": "m, MPa"}
    table = options.out / "compression.csv"
    options.out.mkdir(parents=True, exist_ok=True)
    table.write_text("x_mm,stress_mpa\n0,-150\n2,0\n3,30\n12,0\n")
    flights = {
        "loading": {"kind": "f27", "mean": "70 MPa"},
        "material": {"yield_stress": 360.0, "ultimate_stress": 480.0, "youngs_modulus": 72e3, "poisson": 0.0},
        "predict": [
            {"name": name, "method": "analytic", "law": law, "interaction": models[name]} for name in models
        ],
    }
    row(
        "crack",
        "thickness",
        "residual stress",
        *(f"{name}: credit of the front, of the other" for name in models),
    )
    for kind, depth, other in (("hole-crack", {}, "fe"), ("hole-corner-crack", {"depth": 0.8}, "newman")):
        for thickness, residual in ((2.0, []), (6.0, []), (6.0, [{"kind": "table", "file": table.resolve()}])):
            sizes = {"kind": kind, "half_width": 20.0, "thickness": thickness, "hole_radius": 3.0}
            tables = flights | {"crack": {"initial": 0.8, "final": 8.0} | depth, "residual": residual}
            lives = []
            for solution, front in (("fe-3d", {"front": {"elements": 12, "step": 0.3}}), (other, {})):
                keys = {"format": 1, "name": kind, "geometry": sizes | {"k_solution": solution}}
                case = Case.model_validate(keys | tables | front)
                lives.append(
                    predict_lives(case, None, sensitivity=False, runs=FrontRuns(options.out)).predictions
                )
            credits = (", ".join(f"{own[name].retardation_credit:.3f}" for own in lives) for name in models)
            row(kind, thickness, bool(residual), *credits)


if __name__ == "__main__":
    named = calculix, bundled, halving, plane, sensitivity, retardation, cone, countersunk, pin
    parts = {"k": k_checks} | {part.__name__: part for part in named}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--out", type=Path, default=Path("results/free-front"))
    parser.add_argument("--elements", type=int, default=USUAL_ELEMENTS, help="for k, calculix, cone and pin")
    parser.add_argument("--refinements", type=float, nargs="+", default=(0.5, 1, 2), help="for halving")
    arguments = parser.parse_args()
    parts[arguments.part](arguments)
