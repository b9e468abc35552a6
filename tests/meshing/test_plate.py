import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackwake.meshing.plate import mesh_specimen
from crackwake.meshing.specimen import SPECIMEN_KINDS, Specimen


def areas(mesh):
    x, y = mesh.points[mesh.cells].transpose(2, 0, 1)
    return np.sum(x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1), axis=1) / 2


@given(
    st.sampled_from(SPECIMEN_KINDS),
    st.floats(0.03, 0.4),
    st.floats(0.3, 4.0),
    st.sampled_from([0.0, 0.02, 0.15, 0.8]),
)
def test_mesh_is_conforming_and_fills_the_specimen(kind, size, notch, notch_width):
    radius = 4.0 if "hole" in kind else 0.0
    path = notch + size * np.arange(12)
    mesh = mesh_specimen(Specimen(kind, 50.0, 30.0, radius), path, notch_width)
    expected = {
        "hole-crack": 1500 - 8 * np.pi,
        "severed-hole": 1500 - 8 * np.pi,
        "hole-two-cracks": 750 - 4 * np.pi,
        "edge-crack": 1500,
        "compact": 1875 - np.pi * 6.25**2,
    }.get(kind, 750)
    assert areas(mesh).sum() == pytest.approx(expected, rel=1e-3)
    assert areas(mesh).min() > 0
    assert mesh.points[mesh.node_sets["path"], 0] == pytest.approx(path)
    edges = np.unique(np.sort(np.stack([mesh.cells, np.roll(mesh.cells, 1, 1)], 2).reshape(-1, 2)), axis=0)
    # Euler's formula fails if any node hangs or any seam is open.
    assert len(mesh.points) - len(edges) + len(mesh.cells) == (0 if kind == "compact" else 1)


def test_notch_ring_and_square_elements_have_their_true_sizes(tmp_path):
    mesh = mesh_specimen(Specimen("hole-crack", 44.0, 100.0, 4.0), 0.5 + 0.05 * np.arange(40), 0.12, 3.0)
    assert areas(mesh)[mesh.cell_sets["notch"]].sum() == pytest.approx(0.5 * 0.06, rel=1e-3)
    assert areas(mesh)[mesh.cell_sets["ream"]].sum() == pytest.approx(np.pi * (16 - 9) / 2, rel=3e-3)
    along_path = np.isin(mesh.cells, mesh.node_sets["path"][2:]).sum(axis=1) == 2
    assert np.ptp(mesh.points[mesh.cells[along_path]], axis=1) == pytest.approx(0.05)
    mesh.write(tmp_path / "mesh.vtu")
    assert np.array_equal(meshio.read(tmp_path / "mesh.vtu").cells_dict["quad"], mesh.cells)


def test_path_whose_size_changes_quickly_beside_a_wide_notch():
    sizes = np.concatenate([np.full(60, 0.001), np.geomspace(0.001, 0.01, 40), np.full(20, 0.01)])
    mesh = mesh_specimen(Specimen("hole-crack", 44.0, 100.0, 4.0), 0.25 + np.append(0, np.cumsum(sizes)), 0.13)
    assert mesh.corner_sines().min() > 0.1


def test_the_rows_that_a_wide_notch_needs_stop_at_its_root():
    specimen, path = Specimen("hole-crack", 44.0, 100.0, 4.0), 0.25 + 0.003 * np.arange(200)
    wide, slit = mesh_specimen(specimen, path, 0.13), mesh_specimen(specimen, path)
    assert areas(wide)[wide.cell_sets["notch"]].sum() == pytest.approx(0.25 * 0.065, rel=1e-3)
    assert areas(wide).sum() == pytest.approx(areas(slit).sum(), rel=1e-4)
    assert len(wide.cells) < 1.2 * len(slit.cells)


def test_a_hole_beside_the_far_edge_is_meshed():
    specimen = Specimen("hole-crack", 180.0, 360.0, 3.0, 176.6)
    mesh = mesh_specimen(specimen, np.linspace(1.0, 2.0, 11), grading=0.35)
    x = mesh.points[:, 0]
    assert (x.min(), x.max()) == pytest.approx((-6.4, 173.6))
    assert np.count_nonzero(x[mesh.node_sets["plane"]] < -5.99) >= 3


@pytest.mark.parametrize(("ratio", "notch_width"), [(0.6, 0.127), (0.7, 0.25)])
def test_elements_that_shrink_fast_past_a_notch_in_an_expanded_hole(ratio, notch_width):
    path = 0.254 + np.cumsum([0, *(0.0054 * np.maximum(ratio ** np.arange(30), 0.2))])
    mesh = mesh_specimen(Specimen("hole-crack", 43.18, 20.0, 4.369), path, notch_width, grading=0.4)
    assert mesh.corner_sines().min() >= 0.1
    assert mesh.points[mesh.node_sets["path"], 0] == pytest.approx(path)
    assert areas(mesh).sum() == pytest.approx(43.18 * 20 - np.pi * 4.369**2 / 2, rel=1e-3)
    assert areas(mesh)[mesh.cell_sets["notch"]].sum() == pytest.approx(0.254 * notch_width / 2, rel=5e-3)
