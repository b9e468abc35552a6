import tomllib

import pytest

from crackwake import InputError, change_case, load_case
from crackwake.cases.reading import bundled_cases, parse_override


@pytest.mark.parametrize("name", bundled_cases())
def test_bundled_cases_survive_a_round_trip(name):
    case = load_case(name)
    assert change_case(case, {}) == case


def test_units_as_people_type_them():
    changes = {"crack.final": "0.5 in", "loading.max": "15 ksi", "residual.0.stress": "240 N/mm²"}
    case = load_case("larue-a2-30", changes | {"material.toughness": "30 MPa√m"})
    assert (case.crack.final, case.loading.max, case.residual[0].stress) == pytest.approx((12.7, 103.42136, 240))
    assert case.material.toughness == pytest.approx(948.683)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("crack.initial=70 mm", "crack.initial: 70 mm does not fit in the ligament of 66.675 mm"),
        ("loading.max=103.4", 'loading.max: 103.4 has no unit.*"103.4 MPa"'),
        ("loading.max=103 mm", 'loading.max: "mm" is not a unit that converts to MPa'),
        ("crack.final=2,5 mm", "crack.final:.*plain number"),
        ("geometry.thikness=2 mm", 'geometry.thikness: unknown key; did you mean "thickness"'),
        ("residual.0.stres=2 MPa", 'residual.0.stres: unknown key; did you mean "stress"'),
        ("loading.R=nan", "loading.R"),
        ("fe.element_size=0.0001 mm", "fe.element_size.*limit"),
        ("fe.element_size=5 mm", "too coarse"),
        ("loading.R=false", "loading: R cannot be true or false"),
        ("loading.max=1e300 MPa", "loading.max.*beyond any real part"),
        ("geometry.thickness=1e-300 mm", "geometry.thickness.*too small"),
        ("material.youngs_modulus=72 MPa", "between 1 and 1500 GPa"),
        ("material.curve=[[0.5, '350 MPa'], [4, '420 MPa']]", "as a fraction"),
        ("material.Poisson=0.3", 'did you mean "poisson"'),
        ("residual={kind='overload', stress='9 MPa'}", "residual: give a list"),
        ("residual.0.kind=peening", 'no kind is named "peening"; choose from .overload'),
        (
            "loading={kind='blocks', blocks=[{max='5 MPa'}]}",
            "loading.blocks.0: give max and min",
        ),
        ("format=2", "reads format = 1"),
        ("material.name=steel", "choose 2024-T351"),
        ("predict.0.name=", "file name"),
        ("predict.superposition.rule=stress-ratio", "depends on R"),
        ("predict.9.name=x", "cannot set predict.9.name"),
        ("geometry.k_solution=secant", "one of: fe, tada-isida"),
    ],
)
def test_bad_input_names_the_case_the_key_and_the_mend(change, message):
    with pytest.raises(InputError, match=f"^larue-a2-30: .*{message}"):
        load_case("larue-a2-30", dict([parse_override(change)]))


def test_broken_toml_names_its_line(tmp_path):
    (tmp_path / "case.toml").write_text("format = 1\nname = a b\n", encoding="utf-16")
    with pytest.raises(InputError, match=r"case\.toml: not valid TOML.*line 2"):
        load_case(tmp_path / "case.toml")


def edited(tmp_path, old, new, encoding="utf-8"):
    text = bundled_cases()["larue-a2-30"].read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "case.toml").write_bytes(text.replace(old, new).replace("\n", "\r\n").encode(encoding, "replace"))
    return load_case(tmp_path / "case.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_case_files_as_editors_save_them(tmp_path, encoding):
    assert edited(tmp_path, ' "250 MPa"', '\xa0"250 N/mm²"  # Größe', encoding) == load_case("larue-a2-30")


@pytest.mark.parametrize(
    ("old", "new", "encoding", "message"),
    [
        ('name = "a2-30"', 'name = "Образец"', "cp1251", "name: the file is not Unicode"),
        ('"250 MPa"', "“250 MPa”", "utf-8", "straight quotes"),
        ("R = 0.1", "R = 0,1", "utf-8", "Write a number as 0.5"),
        ("R = 0.1", 'file = "C:\\data\\x.csv"', "utf-8", "Write folders with /"),
        ("format = 1", "format = 2\nnovelty = 1", "utf-8", "needs a later crackwake"),
    ],
)
def test_faults_of_typing_and_saving_are_named(tmp_path, old, new, encoding, message):
    with pytest.raises(InputError, match=message):
        edited(tmp_path, old, new, encoding)


def leaves(data, key=""):
    if not isinstance(data, dict | list):
        return [key[1:]]
    items = data.items() if isinstance(data, dict) else enumerate(data)
    return [leaf for part, value in items for leaf in leaves(value, f"{key}.{part}")]


@pytest.mark.parametrize("value", [float("nan"), float("inf"), "nan mm", "1e999 MPa", True, [[]], {"a": 1}])
def test_no_key_takes_an_impossible_value(value):
    case = load_case("larue-7075-expanded")
    for key in leaves(tomllib.loads(bundled_cases()["larue-7075-expanded"].read_text(encoding="utf-8"))):
        takes = ("name", "description") if isinstance(value, str) else ("relax_residual",) * (value is True)
        if not key.endswith(takes):
            with pytest.raises(InputError):
                change_case(case, {key: value})
