"""What a user is told to do must lead to the case that was meant."""

import tomllib

import pytest

from crackwake import InputError, load_case
from crackwake.studies.scatter.study import load_scatter

PARIS = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
BLOCK = {"max": "100 MPa", "min": "0 MPa"}


@pytest.mark.parametrize(
    ("key", "value", "advice"),
    [
        ("material.Kc", 1, 'did you mean "toughness"?'),
        ("material.K_IC", 1, 'did you mean "toughness"?'),
        ("material.yield", 1, 'did you mean "yield_stress"?'),
        ("material.E", 1, 'did you mean "youngs_modulus"?'),
        ("material.density", 1, "choose from name, youngs_modulus"),
        ("material.Ftu", 1, 'did you mean "ultimate_stress"'),
        ("material.thickness", 1, "it belongs in geometry"),
        ("geometry.Fty", 1, '"yield_stress" in material'),
        ("geometry.diameter", 1, 'did you mean "hole_diameter"?'),
        ("crack.Kc", 1, '"toughness" in material'),
        ("loading.Smin", 1, 'did you mean "min"?'),
        ("loading.file", 1, 'it belongs to kind = "blocks"'),
        ("loading", {"kind": "blocks", "blocks": [BLOCK | {"count": 5}]}, 'did you mean "cycles"?'),
        ("predict.0.threshold", 1, "it belongs in predict.law"),
        ("predict.0.law", PARIS | {"Kc": 60}, '"toughness" in material'),
        ("predict.0.law", PARIS | {"treshold": 1}, 'did you mean "threshold"?'),
    ],
)
def test_an_unknown_key_is_led_to_the_right_one_and_never_dropped(key, value, advice):
    with pytest.raises(InputError, match="unknown key") as caught:
        load_case("larue-a2-30", {key: value})
    assert advice in str(caught.value)
    assert "remove" not in str(caught.value)


@pytest.mark.parametrize(
    "rest", ['[inspection]\ndetectable = "5 mm"', '[sweep]\n"loading.R" = [0.1]', "samples = 9"]
)
def test_scatter_asks_for_what_it_then_accepts(tmp_path, rest):
    study = tmp_path / "study.toml"
    study.write_text(f'case = "larue-a2-30"\n{rest}\n')
    with pytest.raises(InputError, match="put samples = 1000") as caught:
        load_scatter(study)
    line = str(caught.value).partition("a line such as ")[2]
    study.write_text(f'case = "larue-a2-30"\nsamples = 1000\n[distributions]\n{line}\n')
    assert load_scatter(study).study.keys == list(tomllib.loads(line))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"blocks": [BLOCK | {"cycles": 1e-9}]}, "only 1e-09 cycles"),
        ({"flights": 1e-300}, "flights"),
        ({"flights": 1e300}, "flights"),
    ],
)
def test_a_pass_of_next_to_nothing_is_refused_as_the_case_is_read(keys, message):
    predict = [{"name": "p", "method": "analytic", "law": PARIS}]
    with pytest.raises(InputError, match=message):
        load_case("larue-a2-30", {"predict": predict, "loading": {"kind": "blocks", "blocks": [BLOCK]} | keys})
