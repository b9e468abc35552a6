import numpy as np
import pytest

import crackwake
from crackwake.growth.front.record import Fronts, Mark
from crackwake.growth.life import Life
from crackwake.meshing.front import Front


def life_of(kind, **crack):
    law = {"kind": "paris", "C": 2e-12, "n": 3, "units": "mm, MPa"}
    case = {
        "format": 1,
        "name": "tips",
        "geometry": {"kind": kind, "half_width": "100 mm", "thickness": "4 mm"},
        "crack": {"initial": "1 mm", "final": "10 mm", **crack},
        "material": {"yield_stress": "400 MPa"},
        "loading": {"kind": "constant", "max": "100 MPa", "R": 0},
        "predict": [{"name": "p", "method": "analytic", "law": law}],
    }
    return crackwake.run(case).predictions["p"]


@pytest.mark.parametrize(
    ("kind", "crack", "names"),
    [
        ("centre-crack", {}, ["through"]),
        ("surface-crack", {"depth": "1 mm", "final": "2 mm"}, ["surface", "depth"]),
        ("surface-crack", {"depth": "1 mm"}, ["surface", "depth", "through"]),
        ("surface-flaw", {"half_length": "2 mm"}, ["depth", "through"]),
    ],
)
def test_each_tip_grows_by_its_own_rate(kind, crack, names):
    life = life_of(kind, **crack)
    assert [tip.name for tip in life.tips] == names
    assert max(tip.final_mm for tip in life.tips) == pytest.approx(life.final_crack_mm)
    for tip in life.tips:
        there = ~np.isnan(tip.size_mm)
        grown = np.trapezoid(tip.columns["rate_mm_per_cycle"][there], life.history["cycles"][there])
        assert grown == pytest.approx(tip.final_mm - tip.size_mm[there][0], rel=0.1)


def test_a_free_fronts_far_end_is_its_depth_and_then_its_length_on_the_back_face():
    shapes = [Front.ellipse(2.0, 1.0, 4.0), Front.straight(5.0, 4.0)]
    marks = [Mark(0.0, front, np.outer([1, -1, 0], 1 + front.shares), (0, 0)) for front in shapes]
    columns = {"a_mm": [2.0, 5.0], "depth_mm": [1.0, 4.0], "back_length_mm": [np.nan, 5.0]}
    columns["k_max_mpa_sqrt_m"] = [100 / 1000**0.5] * 2
    history = {name: np.array(column) for name, column in columns.items()}
    life = Life(9, 5.0, "final-length", history, fronts=Fronts((100.0, 0.0), 0.2, marks))
    assert [(tip.name, tip.final_mm) for tip in life.tips] == [("surface", 5.0), ("depth", 1.0), ("back", 5.0)]
    assert life.tips[1].columns["k_max_mpa_sqrt_m"] == pytest.approx([200 / 1000**0.5, np.nan], nan_ok=True)
