"""What no method, law or model may do: lengthen a life when the case is made more severe.

Each pair of a method and a law gets its own seeded case. The exceptions at the end belong to the models.
"""

import sys
import zlib
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
import pytest
from pytest import approx

from crackwake.analysis.lives import predict_lives
from crackwake.analysis.result import Result
from crackwake.cases.reading import validate_case
from crackwake.fe.result import FeResult
from crackwake.growth import laws
from crackwake.growth.interaction.catalogue import Model
from crackwake.growth.laws.nasgro import newman_open_share

POWER = {"C": 2e-10, "n": 3, "units": "m, MPa"}
FORMAN = {"C": 1e-8, "n": 2.9, "Kc": 60, "units": "m, MPa"}
CURVES = [
    {"R": ratio, "dK": k_range, "rate": [2e-9, 1e-7, 8e-6]}
    for ratio, k_range in ((-1, [6, 16, 60]), (0, [4, 10, 35]), (0.5, [3, 8, 25]))
]
WITH_R = {
    "forman": {"kind": "forman"} | FORMAN,
    "cut-offs": {"kind": "forman", "ratio_min": -0.3, "ratio_max": 0.5, "threshold": "3 MPa√m"} | FORMAN,
    "modified-forman": {"kind": "modified-forman"} | FORMAN,
    "walker": {"kind": "walker", "m": 0.6, "q": 0.2} | POWER,
    "walker-kmax": {"kind": "walker-kmax", "m": 0.5} | POWER,
    "elber": {"kind": "elber"} | POWER,
    "nasgro": {"kind": "nasgro", "material": "7075-T651 plate"},
    "table": {"kind": "table", "units": "m, MPa", "curves": CURVES},
}
ONE_R = {
    "measured": {"kind": "paris", "data_R": 0.1} | POWER,
    "lone curve": {"kind": "table", "units": "m, MPa", "curves": CURVES[:1]},
    "named": {"name": "2024-T351 R=0.1 (Liu)"},
}
NO_R = {
    "paris": {"kind": "paris"} | POWER,
    "threshold": {"kind": "paris", "threshold": "3 MPa√m", "effective": True} | POWER,
    "hyperbolic": {"kind": "hyperbolic", "youngs_modulus": "72 GPa", "poisson": 0.33, "yield_stress": "300 MPa"},
}
OPENING = {"hardrath-newman": {"kind": "hardrath-newman", "Kc": 60, "C1": 2.97, "C2": 0.8} | POWER}
LAWS = WITH_R | ONE_R | NO_R | OPENING
WHOLE_RANGE = [*WITH_R, *ONE_R, *NO_R]


def for_closure(turn):
    """Reducing data takes a run of the model, so the four such models take turns at the measured laws."""
    return [*NO_R, *OPENING, *[*WITH_R, *ONE_R][turn::4]]


def model(kind, **constants):
    return {"method": "analytic", "interaction": {"kind": kind} | constants}


METHODS = {
    "superposition": ({"method": "superposition"}, WHOLE_RANGE),
    "clipped": ({"method": "superposition", "rule": "clipped"}, WHOLE_RANGE),
    "fe-closure": ({"method": "fe-closure"}, list(LAWS)),
    "none": (model("none"), WHOLE_RANGE),
    "wheeler": (model("wheeler", exponent=1.5), WHOLE_RANGE),
    "willenborg": (model("willenborg"), WHOLE_RANGE),
    "generalised-willenborg": (model("generalised-willenborg", shut_off=2.5), list(WITH_R)),
    "johnson": (model("johnson", shut_off=2.5), list(WITH_R)),
    "rms": (model("rms"), WHOLE_RANGE),
    "equivalent": (model("equivalent"), ["paris", "measured"]),
    "half-cycle": (model("half-cycle"), WHOLE_RANGE),
    "constant-closure": (model("constant-closure", opening=0.3), for_closure(0)),
    "preffas": (model("preffas", A=0.6), ["paris", "threshold", "measured", "hardrath-newman"]),
    "onera": (model("onera"), for_closure(1)),
    "corpus": (model("corpus"), for_closure(2)),
    "strip-yield": (model("strip-yield", alpha=2), for_closure(3)),
}


@dataclass(frozen=True)
class Trial:
    """A centre crack under a uniform residual stress. Stresses are in MPa, and the toughness in MPa sqrt(m).

    With `overload`, every 51st peak is higher by that share of the range.
    """

    stress_range: float = 90.0
    ratio: float = 0.1
    residual: float = 0.0
    toughness: float = 200.0
    overload: float = 0.0

    @property
    def maximum(self):
        return self.stress_range / (1 - self.ratio)

    def tables(self):
        loading = {"max": f"{self.maximum} MPa", "R": self.ratio}
        if self.overload:
            usual = {"max": loading["max"], "min": f"{self.ratio * self.maximum} MPa", "cycles": 50}
            high = {"max": f"{self.maximum + self.overload * self.stress_range} MPa", "cycles": 1}
            loading = {"kind": "blocks", "blocks": [usual | high, usual]}
        return {
            "format": 1,
            "name": "trial",
            "geometry": {"kind": "centre-crack", "half_width": "100 mm", "thickness": "3 mm"},
            "crack": {"initial": "5 mm", "final": "5.5 mm"},
            "material": {"youngs_modulus": "72 GPa", "poisson": 0.33, "yield_stress": "500 MPa"}
            | {"toughness": f"{self.toughness} MPa√m"},
            "loading": loading,
            "residual": [{"kind": "table", "file": "residual.csv"}] if self.residual else [],
        }


def newman(ratio):
    return 1 - float(newman_open_share(np.array([max(ratio, -2.0)]), 2.0, 0.3)[0])


@pytest.fixture
def lives(tmp_path, monkeypatch):
    """Cycles by law, infinite for an arrest. Newman's equation stands in for the FE model and its baseline."""
    monkeypatch.setattr(sys.modules[Result.__module__], "_K_POINTS", 6)  # each costs a stretch of stepping
    monkeypatch.setattr(
        sys.modules["crackwake.analysis.solvers"],
        "steady_opening",
        lambda problem, measure, ratio, *_: (np.array([1.0, 1e5]), np.full(2, newman(ratio))),
    )

    def find(trial, method, names, opening=None):
        (tmp_path / "residual.csv").write_text(f"x (mm),stress (MPa)\n0,{trial.residual}\n100,{trial.residual}\n")
        options = METHODS[method][0] if isinstance(method, str) else method
        predict = [{"name": name, "law": LAWS[name]} | options for name in names]
        case, fe = validate_case(trial.tables() | {"predict": predict}, {}, "trial", tmp_path), None
        if options["method"] == "fe-closure":
            high = max(trial.maximum + trial.residual, 1e-9)
            level = (high * newman(1 - trial.stress_range / high) - trial.residual) / trial.maximum
            column = [level if opening is None else opening] * 2
            fe = FeResult(None, opening={"a_mm": [5.0, 5.5], "last_contact": column, "contact_stress": column})
        found = predict_lives(case, fe, sensitivity=False).predictions
        return {name: np.inf if life.end == "arrest" else life.cycles for name, life in found.items()}

    return find


def drawn(method, law, seed=0):
    """A trial, and its more severe neighbours by what was changed."""
    random = np.random.default_rng([zlib.crc32(f"{method} {law}".encode()), seed])
    trial = Trial(
        stress_range=random.uniform(70, 110),
        ratio=random.uniform(-1.0, 0.4),
        residual=random.choice([0.0, random.uniform(-15, 50)]),
        overload=0.0 if method == "fe-closure" else random.choice([0.0, random.uniform(0.1, 0.4)]),
    )
    if law == "hyperbolic" and trial.ratio < 0:  # one of the exceptions below
        trial = replace(trial, residual=0.0)
    k_max = (trial.maximum + trial.overload * trial.stress_range + trial.residual) * np.sqrt(np.pi * 0.00525)
    return trial, {
        "residual": replace(trial, residual=trial.residual + random.uniform(15, 80)),
        "ratio": replace(trial, ratio=trial.ratio + (1 - trial.ratio) * random.uniform(0.15, 0.45)),
        "toughness": replace(trial, toughness=k_max),
    }


def test_every_law_and_model_is_tried():
    assert {law.get("kind", "named") for law in LAWS.values()} == {
        law.model_fields["kind"].default for law in laws.LAWS
    }
    assert set(METHODS) > {item.model_fields["kind"].default for item in get_args(Model)}


@pytest.mark.parametrize("method", METHODS)
def test_a_more_severe_case_never_lasts_longer(lives, method):
    for law in METHODS[method][1]:
        trial, harsher = drawn(method, law)
        (usual,) = lives(trial, method, [law]).values()
        for change, other in harsher.items():
            (life,) = lives(other, method, [law]).values()
            most = 0.9 * usual if change == "toughness" else 1.002 * usual + 1
            assert life <= most, (law, change, trial, other)


BY_RISES = {"rms", "half-cycle", "onera", "corpus", "strip-yield"}
"""As they are published, a small reversal splits a large cycle, or lowers the mean one."""


@pytest.mark.parametrize("method", [method for method in METHODS if method != "fe-closure"])
def test_a_small_reversal_never_lengthens_a_life_unless_the_result_says_so(tmp_path, method):
    options = METHODS[method][0]
    law = LAWS["walker" if "shut_off" in options.get("interaction", {}) else "paris"]
    random = np.random.default_rng(zlib.crc32(method.encode()))

    def flights(history):
        np.savetxt(path := tmp_path / f"{zlib.crc32(repr(history).encode())}.txt", history)
        tables = Trial().tables() | {"predict": [{"name": "life", "law": law} | options]}
        tables["loading"] = {"kind": "sequence", "file": path.name, "unit": "MPa", "flights": 1}
        life = predict_lives(validate_case(tables, {}, "trial", tmp_path), None).predictions["life"]
        return life.flights, {note.code for note in life.warnings} & {"large-cycles-lost", "other-counting"}

    lengthened = 0
    for _ in range(4):
        clean = np.column_stack([random.uniform(-20, 20, 2), random.uniform(110, 160, 2)]).ravel().tolist()
        usual = flights(clean)[0]
        for place in range(4):  # on each rise and each fall
            start, end = clean[place - 1], clean[place]
            turn = start + random.uniform(0.3, 0.9) * (end - start)
            life, notes = flights([*clean[:place], turn, turn - 0.01 * (end - start), *clean[place:]])
            lengthened += life > 1.01 * usual + 1
            assert life <= (np.inf if notes else 1.15 if method in BY_RISES else 1.01) * usual + 1, (clean, place)
    assert bool(lengthened) == (method in BY_RISES)


@pytest.mark.parametrize("integration", ["adaptive", "cycle"])
@pytest.mark.parametrize("method", ["clipped", "superposition", "none", "rms"])
@pytest.mark.parametrize("law", ["forman", "cut-offs", "modified-forman", "nasgro"])
def test_a_laws_own_toughness_breaks_the_part_at_the_true_peak(lives, law, method, integration):
    """Whatever a rule, a cut-off or an average does to the cycle that the law is given."""
    given = LAWS[law] | {"Kc": 25, "units": "in, ksi", "C": 1e-12}
    options = METHODS[method][0] | {"integration": integration, "law": given}
    trial = Trial(stress_range=50.0, ratio=0.75, overload=0.4)  # the overload's K is 25.1 ksi sqrt(in)
    assert lives(trial, options, [law]) == {law: 0}


@pytest.mark.parametrize("seed", range(3))
def test_methods_with_the_same_physics_agree_in_tension(lives, seed):
    """At constant amplitude nothing is retarded. Under R = 0.6, Johnson's cut-off does not act.

    Quadrature rounds a life down, and stepping counts the whole last cycle, at the rate of its start.
    """
    random = np.random.default_rng(seed)
    trial = Trial(random.uniform(70, 110), random.uniform(0.0, 0.3), random.uniform(0, 40))
    expected = lives(trial, "none", WHOLE_RANGE)
    for method in (
        "superposition", "wheeler", "willenborg", "generalised-willenborg", "johnson", "rms", "equivalent",
        "half-cycle",
    ):  # fmt: skip
        names = METHODS[method][1]
        assert lives(trial, method, names) == approx({law: expected[law] for law in names}, rel=1e-3, abs=2), (
            method
        )
    for integration in ("cycle", "block"):
        options = {"method": "analytic", "integration": integration}
        assert lives(trial, options, WHOLE_RANGE) == approx(expected, rel=1e-3, abs=2)


@pytest.mark.parametrize("method", ["superposition", "none", "wheeler", "johnson", "preffas", "onera", "corpus"])
def test_a_uniform_residual_stress_is_a_mean_stress(lives, method):
    names = [law for law in METHODS[method][1] if law in ("paris", "hardrath-newman")] or ["walker"]
    names += ["forman", "nasgro"] if METHODS[method][1] is WHOLE_RANGE else []
    options = METHODS[method][0]
    if method == "onera":  # its default alpha comes from the applied peaks
        options = model("onera", alpha=0.2)
    raised = lives(Trial(ratio=0.1, residual=50.0, overload=0.3), options, names)
    assert raised == approx(lives(Trial(ratio=0.4, overload=0.3), options, names), rel=5e-3, abs=1)


def test_closure_methods_agree_at_the_same_opening(lives):
    trial, names = Trial(), [*NO_R, *OPENING]
    assert lives(trial, "fe-closure", names, opening=0.3) == approx(
        lives(trial, "constant-closure", names), abs=1
    )
    always_open = lives(trial, "fe-closure", list(NO_R), opening=0.0)
    assert always_open == approx(lives(trial, "superposition", list(NO_R)), abs=1)


@pytest.mark.parametrize("method", ["fe-closure", "constant-closure"])
def test_a_closure_method_gives_measured_data_back_at_their_own_ratio(lives, method):
    names = ["measured", "named", "forman", "nasgro"]
    assert lives(Trial(), method, names) == approx(lives(Trial(), "none", names), rel=2e-3)


def test_exception_changs_compression_shortens_the_delay_after_an_overload(lives):
    """At one range, a lower R also means deeper compression, which shrinks the overload's zone by 1 + R."""
    deep, shallow = (
        lives(Trial(ratio=ratio, overload=0.4), "generalised-willenborg", ["walker"])["walker"]
        for ratio in (-2.5, -1.0)
    )
    assert deep < shallow


def test_exception_the_hyperbolic_law_knows_only_the_applied_range(lives):
    """Its rate goes as K^4 / S^2. Residual tension opens the compressive part, which adds to K but not to S."""
    low, high = (
        lives(Trial(ratio=ratio, residual=45.0), "none", ["hyperbolic"])["hyperbolic"] for ratio in (-1.0, 0.0)
    )
    assert low == approx(high / 4, rel=0.01)


def test_exception_a_closure_model_may_have_more_effect_of_r_than_the_law(lives):
    """The data are reduced at the load's R, so in steady growth the law's weak effect of R is all there is.

    A crack with no wake yet is fully open, and so runs ahead of its steady rate by more at the lower R.
    """
    low, high = (
        lives(Trial(108.0, ratio, 23.0), "strip-yield", ["walker-kmax"])["walker-kmax"] for ratio in (0.05, 0.4)
    )
    assert low < high


def test_exception_nasgros_threshold_falls_again_under_deep_compression():
    """Its exponent 1 + R Cth shrinks, so from about R = -4 down a range that had stopped grows, very slowly."""
    law = laws.Nasgro(material="7075-T651 plate")
    stopped, growing = law.rate(np.full(2, 3.5 * laws.ROOT_METRE), np.array([-4.0, -10.0]))
    assert stopped < 1e-200 and 1e-12 < growing < 1e-7
