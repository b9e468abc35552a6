import pickle
from dataclasses import replace

import numpy as np
import pytest

import crackwake
from crackwake.meshing.plate import mesh_specimen
from crackwake.meshing.solid import Block
from crackwake.parts import PARTS, Outline, Specimen, k_formula
from crackwake.parts.formulas import FORMULAS, K_SOLUTIONS
from crackwake.report.sketch import sketch_part
from crackwake.shown_units import Display, showing

BETA = 2 / np.pi
LAW = {"kind": "paris", "C": 2e-12, "n": 3, "units": "mm, MPa"}
CASE = {
    "format": 1,
    "name": "bar",
    "geometry": {"kind": "penny", "width": "50.8 mm", "thickness": "50.8 mm"},
    "crack": {"initial": "1 mm", "final": "4 mm"},
    "material": {"name": "2024-T351"},
    "loading": {"kind": "constant", "max": "100 MPa", "R": 0},
    "predict": [{"name": "p", "method": "analytic", "law": LAW}],
}


@pytest.fixture
def penny():
    """All that a user's own file would hold."""

    class Penny(Specimen, kind="penny"):
        tips, sizes, fixed_height = (1, -1), ("width", "thickness"), "the bar is long"

        def net_ratio(self, a, transfer=0.0):
            return 1 / (1 - np.pi * a**2 / self.width**2)

        def sketch(self, plan):
            plan.body("A buried penny", (0, -0.6), (1, 0.6), room=[(0, -0.8)], axis=0.5)
            for side in self.tips:
                plan.crack((0.5, 0), (side, 0), self.width)
            plan.dimension((0, -0.6), (1, -0.6), -0.08, plan.label("width", "side"))

    @k_formula("penny", "sneddon", holds=(0, 0.3), source="a circular crack in an endless solid")
    def sneddon(a, specimen):
        return np.full(len(a), BETA)

    yield
    del PARTS["penny"], FORMULAS["penny"], K_SOLUTIONS["sneddon"]


def test_a_part_from_outside_gets_its_k_life_and_sketch(penny, tmp_path, monkeypatch):
    drawn = []
    own = PARTS["penny"].sketch
    monkeypatch.setattr(PARTS["penny"], "sketch", lambda *given: (own(*given), drawn.append(given[1].panel)))
    result = crackwake.run(CASE, out=tmp_path)
    life = result.predictions["p"]
    (tip,) = life.tips
    assert tip.columns["k_max_mpa_sqrt_m"] == pytest.approx(2 * 100 * np.sqrt(tip.size_mm / 1000 / np.pi))
    assert life.cycles == pytest.approx(2 * (1 - 4**-0.5) / (2e-12 * (BETA * 100 * np.pi**0.5) ** 3), abs=1)
    assert "a circular crack in an endless solid" in next(tmp_path.rglob("report.html")).read_text("utf-8")
    (panel,) = drawn
    assert (panel.get_title(), panel.texts[-1].get_text()) == ("A buried penny", "side 50.8 mm")
    assert "penny" in crackwake.case_schema()["$defs"]["Geometry"]["properties"]["kind"]["enum"]


def test_a_parts_own_net_section_ends_its_life_and_its_sketch_is_in_the_readers_units(penny):
    changes = {"crack.final": "25 mm", "loading.max": "200 MPa", "material": {"yield_stress": "400 MPa"}}
    case = crackwake.load_case(CASE, changes)
    life = crackwake.run(case).predictions["p"]
    assert (life.end, life.final_crack_mm) == (
        "net-section-yield",
        pytest.approx(50.8 / (2 * np.pi) ** 0.5, 1e-4),
    )
    assert "k-long-crack" in [note.code for note in life.warnings if hasattr(note, "code")]
    with showing(Display("in, ksi")):
        assert sketch_part(case).axes[0].texts[-1].get_text() == "side 2 in"


@pytest.mark.parametrize("need", ["fe-closure", "residual", "strip-yield"])
def test_what_needs_a_mesh_refuses_a_part_with_no_outline(penny, tmp_path, need):
    (tmp_path / "stress.csv").write_text("x (mm),stress (MPa)\n0,-20\n30,-20\n")
    changes = {
        "fe-closure": {"predict.p.method": "fe-closure"},
        "residual": {"residual": [{"kind": "table", "file": str(tmp_path / "stress.csv")}]},
        "strip-yield": {"predict.p.interaction": {"kind": "strip-yield", "alpha": 2}},
    }
    with pytest.raises(crackwake.InputError, match="no outline"):
        crackwake.run(crackwake.load_case(CASE, changes[need]))


def test_an_outline_from_outside_is_meshed(monkeypatch):
    monkeypatch.setitem(PARTS, "tapered", None)

    class Tapered(Specimen, kind="tapered"):
        tips, from_edge = (1,), True
        outline = Outline([(40.0, 0.0), (20.0, 30.0), (0.0, 30.0)])

    mesh = mesh_specimen(Specimen("tapered", 40.0, 30.0), np.linspace(5.0, 6.0, 3), grading=0.5)
    x, y = mesh.points[mesh.cells].T
    assert np.sum(x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0)) / 2 == pytest.approx(30 * 30)


@pytest.mark.parametrize("kind", list(PARTS))
def test_a_specimen_is_its_kinds_class_through_copies_and_keeps_its_stored_name(kind):
    specimen = Specimen(kind, 200.0, 400.0)
    for copy in (pickle.loads(pickle.dumps(specimen)), replace(Specimen("bend", 200.0, 400.0), kind=kind)):
        assert (type(copy), copy, hash(copy)) == (PARTS[kind], specimen, hash(specimen))
    sizes = "width=200.0, half_height=400.0, hole_radius=0.0, edge_distance=None"
    assert repr(specimen) == f"Specimen(kind='{kind}', {sizes})"


def test_no_kind_is_taken_for_another():
    with pytest.raises(crackwake.InputError, match='no part is of kind "ring"'):
        Specimen("ring", 1.0, 1.0)
    with pytest.raises(crackwake.InputError, match='solid model cannot mesh "edge-crack"'):
        _ = Block(Specimen("edge-crack", 1.0, 1.0), 1.0).left
