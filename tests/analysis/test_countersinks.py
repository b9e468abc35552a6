"""Countersunk holes: K against the straight hole's and against statics, and whole runs on the coarsest mesh."""

import numpy as np
import pytest

from crackwake import load_case, run
from crackwake.analysis.fronts import FrontRuns, front_assumptions, front_stress
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.cases.sections.countersink import Countersink
from crackwake.cases.sections.geometry import Crack
from crackwake.errors import InputError
from crackwake.fe.solid import model
from crackwake.fe.solid.elements import in_cells, on_surface
from crackwake.fe.solid.model import Load, solve_front
from crackwake.meshing.front import BACK, BORE, Front
from crackwake.meshing.solid import Block, mesh_solid
from crackwake.parts import Specimen
from crackwake.report.sketch import sketch_part

PLATE, BUNDLED = Specimen("hole-two-cracks", 16.0, 16.0, 1.0), "countersunk-hole"
COARSE = {"front": {"elements": 8, "step": 0.5}}
SHORT = COARSE | {"crack.final": "0.06 in"}


def sunk(depth, origin="knee", elements=12):
    sink = Countersink(depth=depth, angle=100)
    front = sink.first_front(Crack(initial=0.6, depth=0.6, origin=origin), 2.0, elements)
    return Block(PLATE, 2.0, sink.wall), front


def codes(changes):
    return {note.code for note in front_assumptions(load_case(BUNDLED, changes))}


def test_the_mesh_has_the_cones_volume_and_the_pin_its_force_on_the_straight_bore():
    block, front = sunk(1.0)
    mesh, outer = mesh_solid(block, front), 1 + block.wall.rim
    hole = np.pi * (1 + (1 + outer + outer**2) / 3)
    assert 8 * 16 * 2 - in_cells(mesh.points, mesh.cells).weights.sum() == pytest.approx(hole / 4, rel=2e-3)
    bore = on_surface(mesh.points, mesh.surfaces["bore"])
    force = np.sum(bore.weights * Load(pin=1.0).traction(block, "bore", bore.places)[..., 1])
    assert force == pytest.approx(16 * 2 / 4, rel=2e-3) and bore.places[..., 2].min() > 1.0


def test_k_tends_to_the_straight_holes():
    loads, corner = [Load(tension=1.0), Load(pin=1.0)], Front.ellipse(0.6, 0.6, 2.0, elements=12)
    straight = solve_front(Block(PLATE, 2.0), corner, loads, 0.3).k
    shallow, deep = (solve_front(*sunk(depth, "far-face"), loads, 0.3).k[:, ::-1] for depth in (0.04, 1.0))
    assert shallow == pytest.approx(straight, rel=0.04)
    assert deep[1].min() > 1.3 * straight[1].min()


def test_k_on_the_cone_is_that_of_the_energy_released():
    """The work of a unit pressure, for two sizes of crack, knows nothing of the domain integral."""
    sink, found = Countersink(depth=1.6, angle=100), []
    for size in (0.7, 0.9):
        front = sink.first_front(Crack(initial=size, depth=size, origin="far-face"), 2.0, 20)
        own = solve_front(Block(PLATE, 2.0, sink.wall), front, [Load(pressure=lambda x, z: 1 + 0 * x)], 0.3)
        found.append((front.area, own.areas @ own.opening[0], front.spans @ own.k[0] ** 2 / front.length))
    (area, work, _), squared = np.diff(found, axis=0)[0], np.mean(found, axis=0)[2]
    assert work / area == pytest.approx((1 - 0.3**2) * squared, rel=0.04)


def test_a_crack_from_the_far_face_rounds_the_knee_and_is_stored_and_reported(tmp_path, monkeypatch):
    case = load_case(BUNDLED, COARSE | {"crack.origin": "far-face", "crack.final": "0.2 in"})
    life = run(case, tmp_path).predictions["free front"]
    fronts = [mark.front for mark in life.fronts.marks]
    assert fronts[0].ends == (BORE, BACK) and fronts[-1].through and 0 < life.break_through_cycles < life.cycles
    assert any(front.ends[0] == BORE and front.points[0, 0] > 0.5 for front in fronts)
    assert life.history["a_mm"] == pytest.approx([front.reach for front in fronts])
    assert "not-failed" not in {note.code for note in life.warnings}
    assert life.evidence is None and "No measured life supports" in (tmp_path / "report.html").read_text()

    monkeypatch.setattr(model, "solve_front", None)
    again = predict_lives(case, None, runs=FrontRuns(tmp_path / "fe")).predictions["free front"]
    assert (again.cycles, again.fronts.marks[-1].front.area) == (life.cycles, fronts[-1].area)
    other = load_case(case, {"geometry.countersink.angle": 99})
    with pytest.raises(TypeError, match="not callable"):
        predict_lives(other, None, runs=FrontRuns(tmp_path / "fe"))


def test_the_net_section_lacks_the_cone():
    two = {"geometry.kind": "hole-two-corner-cracks", "geometry.countersink": {"depth": "2 mm", "angle": 90}}
    part, (width, thickness, diameter) = (
        Result(load_case(BUNDLED, two)).part,
        25.4 * np.array([1.5, 0.16, 3 / 16]),
    )
    left = (width - diameter - 2 * 3.0) * thickness - 2 * 2.0
    assert part.net_ratio(np.array([3.0])) == pytest.approx(width * thickness / left)


def test_bending_and_residual_stress_go_by_the_face_at_which_the_crack_starts(tmp_path):
    far = SHORT | {"crack.origin": "far-face"}
    plain, bent = (
        predict_lives(load_case(BUNDLED, far | own), None).predictions["free front"].cycles
        for own in ({}, {"loading.bending_ratio": 0.5})
    )
    assert bent < 0.7 * plain
    (table := tmp_path / "stress.csv").write_text(
        "x_mm,z_mm,stress_mpa\n0,0,-90\n0,4.064,0\n9,0,-90\n9,4.064,0\n"
    )
    stressed = {"residual": [{"kind": "table", "file": str(table)}], "predict.0.relax_residual": False}
    result = Result(case := load_case(BUNDLED, far | stressed))
    assert front_stress(result, case.predict[0])(1.0, np.array([0.0, 4.064])) == pytest.approx([0, -90])
    assert "countersink-residual" in codes(stressed) - codes({})


def test_a_knife_edge_warns_and_a_default_origin_is_stated():
    assert codes({"geometry.countersink.depth": "0.12 in"}) - codes({}) == {"knife-edge"}
    assert codes({"crack.origin": None}) - codes({}) == {"countersink-origin"}
    bent = {"loading.bending_ratio": 0.5}
    assert codes(bent) - codes(bent | {"crack.origin": "far-face"}) == {"countersink-bending"}


def test_the_sketch_has_the_countersink():
    figure = sketch_part(load_case(BUNDLED), keys=True)
    assert {"countersink.depth", "countersink.angle"} <= {text.get_text() for text in figure.axes[1].texts}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"geometry.countersink.depth": "0.2 in"}, "leaves no straight bore in a plate 0.16 in thick"),
        ({"geometry.countersink.depth": "0.001 in"}, "too shallow to mesh"),
        ({"geometry.edge_distance": "0.2 in"}, "its rim is 0.1891 in from the hole's centre"),
        ({"crack.centre": "0.1 in"}, "place the crack with origin"),
        ({"geometry.kind": "hole-crack", "crack.depth": None}, "a through crack has none"),
    ],
)
def test_an_impossible_countersink_gets_one_message(changes, message):
    with pytest.raises(InputError, match=message):
        load_case(BUNDLED, changes)
