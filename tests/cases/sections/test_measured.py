import pytest

from crackwake.cases.sections.measured import MeasuredGrowth
from crackwake.errors import InputError

TWO = [([0, 1000, 3000], [10, 20, 30]), ([0, 3000], [10, 30])]


def read(folder, text, **keys):
    (folder / "tests.csv").write_text(text)
    curves = MeasuredGrowth(file=folder / "tests.csv", **keys).curves
    return {label: tuple(column.round(9).tolist() for column in curve) for label, curve in curves.items()}


@pytest.mark.parametrize(
    "text",
    [
        "specimen,cycles,a (mm)\nA,0,10\nA,1000,20\nA,3000,30\nB,0,10\nB,3000,30\n",
        "Crack length [cm];N (kcycles);Specimen;note\n1;0;A;\n1;0;B;\n2;1;A;x\n3;3;B;\n3;3;A;\n",
        "a_mm,P,Q,remarks\n10,0,0,\n20,1000,,gauge 2 lost\n30,3000,3000,\n",
        "cycles,a1 (mm),a2_cm\n0,10,1\n1000,20,\n3000,30,3\n",
    ],
)
def test_every_layout_gives_the_same_curves(tmp_path, text):
    assert list(read(tmp_path, text).values()) == TWO


def test_labels_and_a_changed_file(tmp_path):
    assert read(tmp_path, "cycles,a (in)\n0,1\n5,2\n") == {"tests": ([0, 5], [25.4, 50.8])}
    assert list(read(tmp_path, "a (mm),7,8\n1,0,0\n2,50,60\n", name="lab")) == ["lab 7", "lab 8"]


def test_cycles_can_count_from_a_length(tmp_path):
    text = "cycles,a (mm)\n0,10\n1000,20\n3000,30\n"
    assert read(tmp_path, text, start=15.0) == {"tests": ([0, 500, 2500], [15, 20, 30])}
    with pytest.raises(InputError, match="grows from 10 to 30 mm"):
        read(tmp_path, text, start=5.0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cycles,a (mm)\n0,1\n5,2\n0,1\n", 'line 4: the cycles must rise.*"specimen" column'),
        ("a (mm),N1,N2\n1,0,0\n2,5,5\n3,9,4\n", 'line 4: specimen "N2": the cycles must rise'),
        ("cycles,a (mm)\n0,1\n5,0\n", "line 3: the crack length must be positive"),
        ("cycles,a (mm)\n-5,1\n5,2\n", "line 2: cycles cannot be negative"),
        ("cycles,a (mm)\n0,1\n5,\n9,3\n", "line 3: give both"),
        ("cycles,a\n0,1\n5,2\n", "unit is missing"),
        ("cycles,x,y\n0,1,1\n5,2,2\n", "unit is missing"),
        ("a (mm),thousands\n1,0\n2,5\n", 'line 1: "thousands": not understood; give the columns'),
        ("a (mm),x,x\n1,0,0\n2,5,6\n", 'two columns are named "x"'),
        ("a (mm),x,y\n1,0,0\n2,5,\n", 'specimen "y": give two or more'),
        ("a (mm),x,y,Zeit (s)\n1,0,0,0\n2,5,6,7\n", "line 1: .*Zeit"),
        ("cycles,P (mm),Q (mm),Weg (mm)\n0,5,5,0.05\n9,6,7,0.06\n", '"Weg .mm." is far smaller'),
        ("cycles,2a front (mm),2a back (mm)\n0,5,5\n9,6,7\n", "from tip to tip"),
        ("cycles,size (mm),COD (mm)\n0,5,0.5\n9,6,0.7\n", '"COD .mm.": not understood'),
        ("time,size\n0,1\n5,2\n", "cycles"),
    ],
)
def test_unsound_data_name_their_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "lengths", "said"),
    [
        ("cycles,a1 (mm),a2 (mm)\n0,5,5\n9,6,7\n", [[5, 6], [5, 7]], []),
        ("cycles,a1 (mm),a2 (mm),CMOD (mm),load (kN)\n0,5,5,1,9\n9,6,7,2,9\n", [[5, 6], [5, 7]], ["CMOD"]),
        ("cycles,a1 (mm),a2 (mm),mean (mm)\n0,5,5,5\n9,6,7,6.5\n", [[5, 6], [5, 7]], ['of "mean (mm)".']),
        ("cycles,P (mm),Q (mm)\n0,5,5\n9,6,7\n", [[5, 6], [5, 7]], ["each taken as the crack length"]),
        ("cycles,a front (mm),a back (mm)\n0,5,5\n4,5.2,\n9,6,7\n", [[5, 6.5]], ["one specimen, and averaged"]),
        ("cycles,a (mm),a2 (mm),COD (mm)\n0,5,5,1\n9,6,7,2\n", [[5, 6]], ['made of "a2 (mm)", "COD (mm)".']),
    ],
)  # fmt: skip
def test_what_is_taken_as_a_specimen_is_said(tmp_path, text, lengths, said):
    (tmp_path / "tests.csv").write_text(text)
    data = MeasuredGrowth(file=tmp_path / "tests.csv")
    assert [a.tolist() for _, a in data.curves.values()] == lengths
    assert all(words in warning for words, warning in zip(said, data.reading_warnings, strict=True))
