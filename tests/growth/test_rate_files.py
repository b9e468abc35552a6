import numpy as np
import pytest

from crackwake.growth.laws import ROOT_METRE, RateTable
from crackwake.growth.laws.files import read_rate_file

EASIGROW = """# Units: dadn (m),  delta_K (MPa m^0.5)
          0.0    0.5
2.0E-09\t\t4\t3
1.0E-07\t\t10\t8
"""


def law(tmp_path, content, **keys):
    (tmp_path / "rate.txt").write_text(content, encoding="utf-8")
    return RateTable(file=tmp_path / "rate.txt", **keys)


@pytest.mark.parametrize(
    ("content", "units"),
    [
        (EASIGROW, None),
        (EASIGROW.partition("\n")[2], "m, MPa"),
        (",0,0.5\n2e-9,4,3\n1e-7,10,8\n", "m, MPa"),
        ("R;ΔK [MPa√m];da/dN [mm/cycle]\n0,5;8;1e-4\n0;4;2e-6\n0;10;1e-4\n0,5;3;2e-6\n", None),
        ("da/dN,dK (R=0),dK (R=0.5),remark\n2e-6,4,3,slow\n1e-4,10,8,\n", "mm/cycle, MPa√m"),
        ("dK_mpa_sqrt_m,R = 0 (m/cycle),R=0.5 (mm)\n3,,2e-6\n4,2e-9,\n8,,1e-4\n10,1e-7,\n", None),
    ],
)
def test_each_layout_gives_the_rates_at_its_points(tmp_path, content, units):
    rates = law(tmp_path, content, units=units).rate(
        ROOT_METRE * np.array([4, 10, 3, 8]), np.array([0, 0, 0.5, 0.5])
    )
    assert rates == pytest.approx([2e-6, 1e-4, 2e-6, 1e-4])


def test_a_curve_in_dk_alone(tmp_path):
    table = law(tmp_path, "Delta K (ksi sqrt(in))  dadN (in/cycle)\n10  1e-6\n40  64e-6\n")
    assert not table.uses_ratio
    assert table.rate(np.array([20 * 1.098843 * ROOT_METRE]), np.zeros(1)) == pytest.approx(8e-6 * 25.4, rel=1e-5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("dK,rate\n4,1e-9\n5,3e-9\n6,2e-9\n", "line 4: the rate must rise"),
        ("dK,rate\n0.6,-9\n1,-7\n", "line 2.*not logarithms"),
        ("R,dK,rate\n0,4,1e-9\n0,5,2e-9\n0.1,4,1e-9\n", "line 4: the only point at R = 0.1"),
        ("dK,rate\n4,\n5,2e-9\n6,3e-9\n", "line 2: da/dN is empty"),
        ("rate,R=0,R=0.5 (MPa?m)\n1e-9,4,3\n1e-8,6,5\n", "not a unit"),
        ("rate,R=0,high\n1e-9,4,3\n1e-8,6,5\n", 'head the column "high" with its R'),
        ("rate,R=0,R=0.5\n1e-9,4,3\n1e-8,6,5\nsum,10,8\n", "line 4: a row of totals"),
        (EASIGROW + "1e-6\t\t15\n", "line 5: 2 values in a table of 3"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        law(tmp_path, content, units="m, MPa")


def test_units_are_never_guessed(tmp_path):
    with pytest.raises(ValueError, match="its unit is missing"):
        law(tmp_path, "dK,rate\n4,1e-9\n5,2e-9\n")


@pytest.mark.parametrize(
    ("content", "given"),
    [
        ("dK,rate\n4,1e-9\n5,2e-9\n", False),
        ("R,dK,rate\n0,4,1e-9\n0,5,2e-9\n", True),
        ("rate,R=0\n1e-9,4\n2e-9,5\n", True),
    ],
)
def test_a_ratio_of_zero_is_told_from_none(tmp_path, content, given):
    (tmp_path / "rate.txt").write_text(content)
    found = read_rate_file(tmp_path / "rate.txt", None, ("m/cycle", "MPa√m"))
    assert (found.has_ratio, [curve.ratio for curve in found.curves]) == (given, [0.0])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("# 2024-T3, R = 0.5\ndK,rate\n4,1e-9\n5,2e-9\n", '"R = 0.5"'),
        ("Kmin/Kmax,dK,rate\n0.5,4,1e-9\n0.5,5,2e-9\n", '"Kmin/Kmax"'),
        (EASIGROW.partition("\n")[2], "read as easigrow's"),
    ],
)
def test_a_guess_about_the_ratio_is_said(tmp_path, content, said):
    (tmp_path / "rate.txt").write_text(content)
    warning, *_ = read_rate_file(tmp_path / "rate.txt", None, ("m/cycle", "MPa√m")).warnings
    assert said in warning and warning.code.startswith("rate-file")


@pytest.mark.parametrize(
    ("heading", "basis"), [("R,dK", "measured"), ("R,dKeff", "effective"), ("test,dK", "unstated")]
)
def test_a_file_of_one_curve_says_what_it_is(tmp_path, heading, basis):
    assert law(tmp_path, f"{heading},rate\n0.1,2,1e-9\n0.1,20,1e-6\n", units="m, MPa").basis == basis
