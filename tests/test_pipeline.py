import csv
import json

import meshio
import numpy as np
import pytest

from crackwake import AnalysisError, converge, load_case, run

SHORT = {"crack.final": "4 mm"}


def table(path):
    with path.open() as handle:
        return list(csv.DictReader(handle))


def test_a_run_writes_every_file_and_text_stays_text(tmp_path):
    result = run(load_case("larue-a2-30", SHORT | {"name": "<script>x</script>"}), tmp_path)
    stored = json.loads((tmp_path / "result.json").read_text())
    life = result.predictions["closure-nasgro"]
    assert (stored["format"], stored["predictions"]["closure-nasgro"]["cycles"]) == (1, life.cycles)
    assert int(float(table(tmp_path / "growth-closure-nasgro.csv")[-1]["cycles"])) == life.cycles
    assert {"a_mm", "last_contact", "contact_stress"} <= set(table(tmp_path / "opening.csv")[0])
    assert list(table(tmp_path / "residual.csv")[0]) == ["x_mm", "stress_mpa", "slotted_mpa"]
    assert float(table(tmp_path / "k.csv")[0]["k_residual_mpa_sqrt_m"]) < -10
    assert meshio.read(tmp_path / "fields-residual.vtu").cell_data["stress_yy_mpa"][0].min() < -300
    page = (tmp_path / "report.html").read_text()
    assert "<script>" not in page and "&lt;script&gt;" in page
    assert "reversed plastic zone spans fewer" in page
    assert page.count('src="data:image/png') == page.count("src=") == 10


@pytest.mark.parametrize("message", ["interrupted", r"failed at a crack length of 2\.629 mm"])
def test_a_failed_run_keeps_its_finished_cycles(tmp_path, monkeypatch, message):
    def sabotage(stage, done, total):
        if done == 4 and message == "interrupted":
            raise KeyboardInterrupt
        if done == 4:
            monkeypatch.setattr("crackwake.fe.newton.MAX_ITERATIONS", 0)

    with pytest.raises(AnalysisError, match=message):
        run(load_case("larue-a2-30", SHORT), tmp_path, progress=sabotage)
    assert len(table(tmp_path / "opening.csv")) == 4
    stored = json.loads((tmp_path / "result.json").read_text())
    assert set(stored["predictions"]) == {"superposition", "superposition-unslotted"}
    assert "This run is incomplete" in (tmp_path / "report.html").read_text()


def test_collapse_after_the_lives_have_ended_is_a_warning():
    result = run(load_case("larue-a2-30", SHORT | {"loading.events": [{"at": "3 mm", "max": "600 MPa"}]}))
    assert {(life.end, life.final_crack_mm) for life in result.predictions.values()} == {("net-section-yield", 3)}
    assert "plastic collapse" in result.warnings[-1]


def test_a_measured_uniform_stress_shifts_the_applied_one(tmp_path):
    (tmp_path / "stress.csv").write_text("x_mm,stress_mpa\n0,-40\n30,-40\n")
    (tmp_path / "case.toml").write_text("""
        format = 1
        name = "panel"
        geometry = { kind = "centre-crack", half_width = "500 mm", thickness = "2 mm" }
        crack = { initial = "6 mm", final = "20 mm" }
        residual = [{ kind = "table", file = "stress.csv" }]
        loading = { kind = "constant", max = "100 MPa", R = 0 }
        [[predict]]
        name = "paris"
        method = "superposition"
        law = { kind = "paris", C = 1e-10, n = 3, units = "m, MPa" }
    """)
    result = run(load_case(tmp_path / "case.toml"))
    assert result.fe is None
    cycles = 2 * (0.006**-0.5 - 0.02**-0.5) / (1e-10 * (60 * np.pi**0.5) ** 3)
    assert result.predictions["paris"].cycles == pytest.approx(cycles, rel=0.005)


def test_a_mesh_study_says_when_coarse_meshes_have_not_converged(tmp_path):
    study = converge(
        load_case("larue-a2-31-free", {"crack.final": "3.5 mm", "fe.element_size": "0.4 mm"}), tmp_path
    )
    assert [item.fe.statistics["min_element_mm"] for item in study.runs] == pytest.approx([0.4, 0.2, 0.1])
    assert any(
        note.code == "converge-diverges" and "life, closure-contact-stress" in note for note in study.notes
    )
    stored = json.loads((tmp_path / "convergence.json").read_text())
    assert stored["quantities"]["life, superposition"]["error"] == 0
