"""Every geometry through a case file."""

import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crackwake
from crackwake.growth.k_solutions import through as geometry

CASE = """
format = 1
name = "plate"
geometry = { kind = "centre-crack", half_width = "50 mm", thickness = "4 mm" }
crack = { initial = "2 mm", final = "20 mm" }
loading = { max = "100 MPa", R = 0.1 }
material = { yield_stress = "400 MPa", toughness = "60 MPa m^0.5" }
predict = [{ name = "p", method = "analytic", law = { kind = "paris", C = 2e-12, n = 3, units = "mm, MPa" } }]
"""
HALF, WHOLE = {"half_width": "50 mm", "thickness": "4 mm"}, {"width": "50 mm", "thickness": "4 mm"}
HOLE = HALF | {"hole_radius": "4 mm"}
KINDS = {
    "centre-crack": {"geometry": HALF},
    "edge-crack": {"geometry": WHOLE | {"k_solution": "tada"}},
    "double-edge-crack": {"geometry": HALF | {"k_solution": "polynomial"}},
    "bend": {"geometry": WHOLE | {"span": "200 mm"}},
    "compact": {"geometry": {"width": "25 mm", "thickness": "4 mm", "k_solution": "astm"}},
    "hole-crack": {"geometry": HOLE | {"k_solution": "bowie"}},
    "hole-two-cracks": {"geometry": HOLE | {"k_solution": "newman"}},
    "surface-flaw": {"geometry": HALF, "crack.half_length": "5 mm"},
    "surface-crack": {"geometry": HALF, "crack.depth": "1.5 mm"},
    "hole-corner-crack": {"geometry": HOLE, "crack.depth": "1.5 mm"},
    "hole-two-corner-cracks": {"geometry": HOLE, "crack.depth": "1.5 mm"},
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("geometries") / "case.toml"
    path.write_text(CASE)
    return path


def load(path, kind, changes=None):
    keys = KINDS[kind] | {"geometry": KINDS[kind]["geometry"] | {"kind": kind}}
    return crackwake.load_case(path, keys | (changes or {}))


def life(path, kind, changes=None):
    return crackwake.run(load(path, kind, changes)).predictions["p"]


def paris_life(stress_range):
    return 2 * (2**-0.5 - 20**-0.5) / (2e-12 * np.pi**1.5 * stress_range**3)


@pytest.mark.parametrize("kind", KINDS)
def test_the_three_integrations_agree(path, kind):
    changes = {"loading.max": "20 MPa"} if kind == "compact" else {}
    lives = [life(path, kind, changes | {"predict.p.integration": way}) for way in ("adaptive", "block", "cycle")]
    assert [item.cycles for item in lives] == pytest.approx([lives[0].cycles] * 3, rel=5e-4)
    assert len({item.end for item in lives}) == 1
    assert lives[0].cycles > 1e4


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=4)
@given(
    st.floats(0.5, 2),
    st.floats(1.02, 1.5),
    st.floats(20, 150),
    st.floats(1.02, 1.5),
    st.sampled_from(["adaptive", "block"]),
)
def test_a_longer_crack_or_a_higher_load_never_lasts_longer(path, kind, initial, longer, stress, higher, way):
    def cycles(initial, stress):
        changes = {"crack.initial": f"{initial} mm", "loading.max": f"{stress} MPa", "predict.p.integration": way}
        # Irwin's flaw keeps its shape, so a deeper one is longer too.
        changes |= {"crack.half_length": f"{2 * initial} mm"} if kind == "surface-flaw" else {}
        return life(path, kind, changes).cycles

    assert max(cycles(initial * longer, stress), cycles(initial, stress * higher)) <= cycles(initial, stress)


WALKER = {"kind": "walker", "C": 2e-12, "n": 3, "m": 0.5, "units": "mm, MPa"}


@pytest.mark.parametrize("kind", ["surface-flaw", "hole-corner-crack"])
@pytest.mark.parametrize(
    ("model", "law"),
    [
        ({"kind": "wheeler", "exponent": 1.5}, None),
        ({"kind": "willenborg"}, WALKER),
        ({"kind": "generalised-willenborg", "shut_off": 3}, WALKER),
        ({"kind": "johnson", "shut_off": 3}, WALKER),
        ({"kind": "rms"}, WALKER),
        ({"kind": "equivalent"}, None),
        ({"kind": "half-cycle"}, WALKER),
        ({"kind": "constant-closure", "opening": 0.0}, None),
    ],
)
def test_each_model_gives_a_flaw_the_plain_law_at_constant_amplitude(path, kind, model, law):
    plain = {"predict.p.law": law} if law else {}
    found = life(path, kind, plain | {"predict.p.interaction": model})
    assert found.cycles == pytest.approx(life(path, kind, plain).cycles, rel=1e-3)


@pytest.mark.parametrize("model", [{"kind": "preffas", "A": 0.45}, {"kind": "onera"}, {"kind": "corpus"}])
def test_a_closure_model_opens_a_flaw_as_it_opens_a_through_crack(path, model):
    changes = {"predict.p.interaction": model}
    flaw, through = (
        life(path, kind, changes).cycles / life(path, kind).cycles for kind in ("surface-crack", "centre-crack")
    )
    assert through > 1.2
    assert flaw == pytest.approx(through, rel=0.1)


def test_a_constant_and_tables_multiply_an_endless_plates_k(path):
    (path.parent / "beta.csv").write_text("a (in),beta\n0,1.5\n0.5,1.5\n")
    tables = [{"length": "10 mm", "points": [[0, 0.5], [2, 0.5]]}, {"file": "beta.csv"}]
    plate = {"kind": "centre-crack", "k_solution": "infinite", "beta_factor": 2, "beta_tables": tables}
    case = load(path, "centre-crack", {"geometry": plate})
    found = crackwake.run(crackwake.change_case(case, {})).predictions["p"]
    assert found.cycles == pytest.approx(paris_life(135), abs=1)
    assert ["covers 0 to 12.7 mm" in text for text in found.warnings] == [True]


def test_a_table_alone_is_the_beta(path):
    table = {"length": "1 mm", "points": [[1, 1.2], [30, 1.2]]}
    found = life(path, "hole-crack", {"geometry.k_solution": "table", "geometry.beta_tables": [table]})
    assert found.cycles == pytest.approx(paris_life(108), abs=1)


def test_a_beta_from_python(path, monkeypatch):
    monkeypatch.setitem(geometry.FORMULAS, "edge-crack", dict(geometry.FORMULAS["edge-crack"]))
    monkeypatch.setitem(geometry.K_SOLUTIONS, "mine", None)
    register = geometry.k_formula("edge-crack", "mine", holds=(0, 0.3), source="my notes")
    register(lambda a, specimen: np.full(len(a), 55 / specimen.width))
    found = life(path, "edge-crack", {"geometry.k_solution": "mine"})
    assert found.cycles == pytest.approx(paris_life(99), abs=1)
    assert "holds up to 15 mm" in found.warnings[0]
    register(lambda a, specimen: np.where(a < 10, 1.0, np.nan))
    with pytest.raises(crackwake.InputError, match="finite, positive beta"):
        life(path, "edge-crack", {"geometry.k_solution": "mine"})


def test_a_force_on_a_beam_and_a_span_out_of_range(path):
    case = load(path, "bend", {"geometry.span": "300 mm", "loading": {"max_force": "2 kN", "R": 0.1}})
    assert case.program().levels[0].maximum == pytest.approx(3 * 2000 * 300 / (2 * 4 * 50**2))
    assert "span of 4 widths" in crackwake.run(case).warnings[0]


def test_net_section_yield_can_be_left_out(path):
    weak = {"material.yield_stress": "120 MPa"}
    assert life(path, "centre-crack", weak).end == "net-section-yield"
    assert life(path, "centre-crack", weak | {"geometry.net_section_yield": False}).end == "final-length"


@pytest.mark.parametrize("kind", ["bend", "surface-flaw", "hole-corner-crack"])
def test_a_measured_compression_slows_the_crack(path, kind):
    (path.parent / "stress.csv").write_text("x (mm),stress (MPa)\n0,-60\n20,0\n")
    changes = {"residual": [{"kind": "table", "file": "stress.csv"}]}
    changes |= {"geometry.hole_radius": "6.25 mm"} if "hole" in kind else {}
    changes |= {"geometry.width": "100 mm", "geometry.span": "400 mm"} if kind == "bend" else {}
    stressed = life(path, kind, changes)
    free = life(path, kind, changes | {"predict.p.residual_scale": 0})
    assert stressed.cycles > 1.1 * free.cycles
    assert ["bulge" in " ".join(item.warnings) for item in (stressed, free)] == ["hole" in kind, False]


ENDLESS = {"geometry": {"kind": "centre-crack", "k_solution": "infinite"}}


def test_a_uniform_residual_stress_on_an_endless_plate_adds_to_the_load(path):
    (path.parent / "uniform.csv").write_text("x (mm),stress (MPa)\n0,-30\n20,-30\n")
    found = life(path, "centre-crack", ENDLESS | {"residual": [{"kind": "table", "file": "uniform.csv"}]})
    assert found.cycles == pytest.approx(paris_life(70), rel=1e-3)


OVERLOAD = {"residual": [{"kind": "overload", "stress": "200 MPa"}]}


@pytest.mark.parametrize(
    ("kind", "changes", "reason"),
    [
        ("hole-corner-crack", {"predict.p.method": "fe-closure"}, "only part of the way through"),
        ("hole-corner-crack", {"predict.p.residual_stress": "slotted"}, "only part of the way through"),
        ("bend", {"predict.p.method": "fe-closure"}, "cannot bend"),
        ("bend", OVERLOAD, "cannot bend"),
        ("bend", {"geometry.k_solution": "fe"}, "one of: astm, polynomial, table"),
        (
            "centre-crack",
            {"predict.p.method": "fe-closure", "geometry.beta_factor": 2},
            "cannot take beta_factor",
        ),
        ("centre-crack", ENDLESS | OVERLOAD, "add half_width"),
        ("centre-crack", ENDLESS | {"loading": {"max_force": "2 kN", "R": 0.1}}, "geometry.thickness"),
        ("centre-crack", {"crack.depth": "1 mm"}, "remove depth"),
        ("centre-crack", {"geometry.k_solution": "table"}, "beta_tables"),
        ("centre-crack", {"geometry.beta_tables": [{"length": "1 mm", "points": [[2, 1], [1, 1]]}]}, "rising"),
        ("centre-crack", {"geometry.kind": "surface-crack"}, "add depth"),
        ("surface-crack", {"crack.depth": "4 mm"}, "under the thickness"),
        ("surface-crack", {"geometry.k_solution": "newman-raju"}, "after break-through"),
        ("surface-flaw", {"crack.half_length": "1 mm"}, "at least the depth"),
        ("surface-flaw", {"material": {}}, "add yield_stress"),
    ],
)
def test_what_makes_no_sense_is_refused(path, kind, changes, reason):
    with pytest.raises(crackwake.InputError, match=reason):
        load(path, kind, changes)


HEAVY = {"dolfinx", "gmsh", "mpi4py", "meshio", "petsc4py", "numba", "pint", "scipy.linalg"}


def libraries_loaded(path, changes, out=None):
    script = (
        f"import sys, crackwake; crackwake.run(crackwake.load_case({str(path)!r}, {changes!r}), {out!r}); "
        f"print(*{HEAVY!r} & set(sys.modules))"
    )
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()


def test_adaptive_steps_through_a_measured_stress_load_no_heavy_library(path):
    (path.parent / "stress.csv").write_text("x (mm),stress (MPa)\n0,-60\n20,0\n")
    assert libraries_loaded(path, {"residual": [{"kind": "table", "file": "stress.csv"}]}) == []


def test_a_corner_crack_is_reported_without_any_fe_library(path, tmp_path):
    changes = KINDS["hole-corner-crack"] | {"geometry.kind": "hole-corner-crack"}
    assert set(libraries_loaded(path, changes, str(tmp_path))) <= {"numba", "scipy.linalg"}  # Numba loads that
    found = json.loads((tmp_path / "result.json").read_text())["predictions"]["p"]
    assert (0 < found["break_through_cycles"] < found["cycles"], found["final_depth_mm"]) == (True, 4.0)
    assert "Part-through crack" in (tmp_path / "report.html").read_text()
