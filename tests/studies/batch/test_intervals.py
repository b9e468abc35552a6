import csv
import pickle

import pytest

from crackwake import load_case, run, run_study
from crackwake.studies.batch.study import Study

CASE = {
    "limit_stress": "250 MPa",
    "geometry": {"kind": "centre-crack", "half_width": "200 mm", "thickness": "3 mm"},
    "crack": {"initial": "2 mm"},
    "material": {"yield_stress": "500 MPa", "toughness": "40 MPa*m^0.5"},
    "loading": {"max": "100 MPa", "R": 0},
    "inspection": {"detectable": "4 mm"},
    "service": {"cycles_per_flight": 10, "hours_per_flight": 2},
    "predict": [
        {"name": "p", "method": "analytic", "law": {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}}
    ],
}


def test_a_summary_has_the_critical_size_and_the_inspections_of_a_single_run(tmp_path):
    batch = run_study(Study(case=load_case(CASE), sweep={"loading.factor": [1.0, 0.6]}), tmp_path, workers=1)
    life = run(CASE).predictions["p"]
    with (tmp_path / "summary.csv").open() as handle:
        row = next(csv.DictReader(handle))
    assert float(row["critical_crack_mm"]) == pytest.approx(1000 * (40 / 250) ** 2 / 3.14159, rel=0.005)
    assert int(row["critical_cycles"]) == life.tolerance.reached.cycles < 0.7 * int(row["cycles"])
    assert int(row["first_inspection_cycles"]) == life.inspection.first_cycles
    assert float(row["interval_hours"]) == pytest.approx(life.inspection.interval.hours)
    intervals = pickle.loads(pickle.dumps(batch)).lives["p"].interval_cycles
    assert intervals == pytest.approx(
        [life.inspection.interval_cycles / share**3 for share in (1, 0.6)], rel=1e-3
    )
    assert batch.table()[1][-1] == batch.ranges()[1][-1] == f"{life.inspection.interval_cycles:,}"
