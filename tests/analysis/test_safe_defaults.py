"""Cases that once gave too long a life with no word of the cause: each now has the right value, or a note."""

import numpy as np
import pytest
from pytest import approx

from crackwake.analysis import fronts
from crackwake.analysis.lives import predict_lives
from crackwake.cases.reading import validate_case
from crackwake.loading.cycles import Tally
from crackwake.parts import Specimen

PARIS = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
PANEL = {"kind": "centre-crack", "width": "6 in", "thickness": "0.1 in"}
STRAP = {"kind": "hole-crack", "width": "2 in", "thickness": "0.063 in", "hole_diameter": "0.25 in"}
CORNER = {"kind": "hole-corner-crack", "width": "50 mm", "thickness": "6 mm", "hole_diameter": "6 mm"}
WILLENBORG = {"kind": "generalised-willenborg", "shut_off": 3}


def blocks(*rows):
    listed = [{"max": f"{high} MPa", "min": f"{low} MPa", "cycles": count} for high, low, count in rows]
    return {"kind": "blocks", "blocks": listed}


@pytest.fixture
def run(tmp_path):
    """The life of a panel with some tables replaced, and the result's notes by code."""

    def run(history=None, predict=(), runs=None, **tables):
        case = {
            "format": 1,
            "name": "panel",
            "geometry": PANEL,
            "crack": {"initial": "0.1 in", "final": "0.8 in"},
            "material": {"alloy": "7075-T651 plate"},
            "loading": {"max": "15 ksi", "R": 0.1},
            "predict": [{"name": "life", "method": "analytic"} | dict(predict)],
        }
        if history:
            np.savetxt(path := tmp_path / f"loads{len(history)}.txt", history)
            case["loading"] = {"kind": "sequence", "file": path.name, "unit": "ksi", "flights": 1}
        result = predict_lives(validate_case(case | tables, {}, "panel", tmp_path), None, runs=runs)
        return result.predictions["life"], {note.code: note for note in result.notes}

    return run


def test_a_short_plate_takes_its_k_from_the_elastic_model_or_gets_a_note(run):
    crack, short = {"initial": "0.5 in"}, PANEL | {"height": "3 in"}
    life, notes = run(geometry=short, crack=crack)
    assert life.cycles == approx(3852, rel=0.005) and "short-plate" not in notes
    life, notes = run(geometry=short | {"k_solution": "secant"}, crack=crack)
    assert life.cycles == approx(8510, rel=0.001) and notes["short-plate"].level == "unsafe"
    assert "short-plate" in run(geometry=PANEL | {"height": "6 in"})[1]
    assert "geometry.half_height" in run(geometry=PANEL | {"height": "12 in"})[1]["key-unused"]
    ellipse = {"initial": "0.05 in", "depth": "0.05 in", "final": "0.06 in"}
    assert '"fe-3d"' in run(geometry=short | {"kind": "surface-crack"}, crack=ellipse)[1]["short-plate"]


def test_one_crack_at_a_centred_hole_has_a_moment_unless_the_ends_are_held(run):
    def critical(**keys):
        tables = {
            "crack": {"initial": "0.05 in"},
            "material": {"alloy": "2024-T3 sheet"},
            "limit_stress": "30 ksi",
        }
        return run(geometry=STRAP | {"k_solution": "newman"} | keys, **tables)[0].critical_crack_mm / 25.4

    assert critical() == approx(0.439, abs=0.001)
    assert critical(ends="held") == approx(2 - 0.25 - 2 * 30 / 52, abs=0.03)
    a = np.linspace(1.0, 20.0, 5)
    centred, moved = (Specimen("hole-crack", 50.0, 100.0, 3.0, edge).net_ratio(a) for edge in (None, 24.999))
    assert centred == approx(moved, rel=1e-3)


def test_choosing_a_shut_off_model_does_not_split_a_large_cycle(run):
    life, notes = run([0, 10, 9.8, 20], {"interaction": WILLENBORG})
    assert life.flights == approx(13_070, rel=0.001) and "other-counting" not in notes
    by_rises = {"kind": "sequence", "file": "loads4.txt", "unit": "ksi", "counting": "rise"}
    note = run(predict={"interaction": WILLENBORG}, loading=by_rises)[1]["other-counting"]
    assert note.text.values["n"] == life.cycles


def test_an_underload_that_rainflow_moves_gets_the_life_by_rises_in_a_note(run):
    life, notes = run([0, 25, -24, *[12, 0] * 3000, 12], {"interaction": WILLENBORG})
    assert notes["other-counting"].text.values["n"] < 0.9 * life.cycles


@pytest.mark.parametrize("kind", ["corpus", "half-cycle"])
def test_the_note_on_split_cycles_has_about_the_size_of_the_effect(run, kind):
    predict = {"interaction": {"kind": kind}, "law": PARIS | {"data_R": 0.0}}
    (whole, none), (split, notes) = (run(history, predict) for history in ([0, 20], [0, 14, 13.8, 20]))
    assert "large-cycles-lost" not in none
    assert notes["large-cycles-lost"].text.values["factor"] == approx(split.flights / whole.flights, rel=0.25)


def test_adaptive_steps_count_the_growth_of_a_one_off_event(run):
    event = {"at": "0.11 in", "max": "45 ksi", "min": "0 ksi", "cycles": 100}
    tables = {
        "loading": {"max": "10 ksi", "R": 0.1, "events": [event]},
        "crack": {"initial": "0.1 in", "final": "0.13 in"},
    }
    adaptive, stepped = (
        run(predict={"law": PARIS, "integration": way}, **tables)[0] for way in ("adaptive", "cycle")
    )
    assert adaptive.cycles == approx(stepped.cycles, rel=0.02)
    assert np.all(np.diff(adaptive.history["cycles"]) >= 0)


def test_an_interval_that_fell_in_the_quiet_part_of_a_pass_gets_a_note(run):
    """Of the 1.5 passes, one is quiet. The same damage can be done in the harsh half and a little more."""
    tally = Tally(np.array([10.0, 10.0]), np.array([0.0, 10.0]))
    assert (tally.after(35.0), tally.reached(15.0), tally.quickest(15.0)) == (15.0, 35.0, 25.0)
    steady = run(predict={"law": PARIS}, loading=blocks((100, 0, 1)))[0].cycles

    def notes(passes):
        loading = blocks((10, 0, round(3 * steady / passes)), (100, 0, round(steady / passes)))
        return run(predict={"law": PARIS}, loading=loading, inspection={"detectable": "0.1 in"})[1]

    assert notes(1.5)["interval-within-pass"].text.values["worst"] == approx(4.5 / 7.5, rel=0.02)
    assert "interval-within-pass" not in notes(40.5)


def test_fronts_stored_without_the_moment_are_found_while_it_does_not_end_them(run, tmp_path, monkeypatch):
    solved = []

    def solve(_case, _stress, _fronts, _ranks, front):
        solved.append(k := np.full(len(front.points), 4.0))
        return np.array([k, -k, 0 * k]), (0.0, 0.0)

    def life(stress):
        solved.clear()
        tables = {"crack": {"initial": "6 mm", "final": "7 mm"}, "loading": {"max": f"{stress} MPa", "R": 0.1}}
        tables |= {"geometry": CORNER | {"kind": "hole-crack", "k_solution": "fe-3d"}, "front": {"elements": 8}}
        material = {"yield_stress": "400 MPa"}
        return run(predict={"law": PARIS}, runs=fronts.FrontRuns(tmp_path), material=material, **tables)[0]

    monkeypatch.setattr(fronts, "_solve", solve)
    with monkeypatch.context() as release:
        release.setattr(
            "crackwake.growth.life.Part.net_ratio", lambda part, a: Specimen.net_ratio(part.specimen, a)
        )
        low, high = life(100), life(288)
    assert life(100).cycles == low.cycles and not solved
    assert (high.end, life(288).end) == ("final-length", "net-section-yield")


OVERLOAD = {"max": "15 ksi", "R": 0.1, "events": [{"at": "0.2 in", "max": "18 ksi"}]}
REPEATED = blocks((130, 10, 1), (100, 10, 50))
CURVES = [{"R": ratio, "dK": [2, 40], "rate": [rate, 1e4 * rate]} for ratio, rate in ((0, 1e-9), (0.5, 2e-9))]
TABLE = {"kind": "table", "units": "m, MPa", "curves": CURVES}
PREFFAS = {"interaction": {"kind": "preffas", "A": 0.6}, "law": PARIS}
FLAW = PANEL | {"kind": "surface-flaw"}
F27 = {"kind": "f27", "mean": "100 MPa"}
SHORT = {"initial": "0.1 in", "final": "0.11 in"}
TRAPS = {
    "shallow-corner-crack": (
        {"geometry": CORNER, "crack": {"initial": "2 mm", "depth": "0.8 mm", "final": "2.5 mm"}},
        {"crack": {"initial": "2 mm", "depth": "2 mm", "final": "2.5 mm"}},
    ),
    "preffas-overload": ({"predict": PREFFAS, "loading": OVERLOAD}, {"loading": REPEATED}),
    "corpus-defaults": (
        {"predict": {"interaction": {"kind": "corpus"}}, "loading": REPEATED, "crack": SHORT},
        {"material": {"alloy": "2024-T3 sheet"}},
    ),
    "shut-off-without-threshold": (
        {"predict": {"interaction": WILLENBORG, "law": TABLE}, "loading": REPEATED},
        {"predict": {"interaction": WILLENBORG, "law": TABLE | {"threshold": "2 MPa√m"}}},
    ),
    "through-length-depth": (
        {
            "geometry": FLAW | {"through_length": "depth"},
            "crack": {"initial": "1 mm", "half_length": "3 mm", "final": "9 mm"},
        },
        {"crack": {"initial": "1 mm", "half_length": "3 mm", "final": "1.2 mm"}},
    ),
    "strengths-close": (
        {"limit_stress": "20 ksi"},
        {"material": {"alloy": "7075-T651 plate", "toughness": "25 MPa√m"}},
    ),
    "one-seed": (
        {"loading": F27, "crack": SHORT},
        {"loading": F27 | {"mean": "40 MPa"}, "crack": {"initial": "0.1 in", "final": "0.3 in"}},
    ),
}


@pytest.mark.parametrize("code", TRAPS)
def test_a_trap_gets_its_note_only_where_it_can_move_the_answer(run, code):
    trap, cure = TRAPS[code]
    assert code in run(**trap)[1] and code not in run(**trap | cure)[1]


def test_a_free_front_takes_the_residual_stress_that_the_service_loads_leave(run, tmp_path, monkeypatch):
    def solve(_case, stress, _fronts, _ranks, front):
        at_bore.append(float(stress(0.0, 0.0)))
        return np.outer([4.0, -4.0, 0.0], np.ones(len(front.points))), (0.0, 0.0)

    monkeypatch.setattr(fronts, "_solve", solve)
    (tmp_path / "stress.csv").write_text("x (mm),stress (MPa)\n0,-350\n3,0\n22,20\n")
    tables = {"geometry": CORNER | {"kind": "hole-crack", "k_solution": "fe-3d"}, "front": {"elements": 8}}
    tables |= {"residual": [{"kind": "table", "file": "stress.csv"}], "material": {"yield_stress": "400 MPa"}}
    tables |= {"crack": {"initial": "1 mm", "final": "1.02 mm"}, "loading": {"max": "100 MPa", "R": -1}}
    for relaxed, expected in ((False, -350), (True, -400 + 3.05 * 100)):  # the valley yields the bore
        at_bore = []
        run(predict={"law": PARIS, "relax_residual": relaxed}, **tables)
        assert at_bore[0] == approx(expected, abs=20)


def test_a_front_is_sought_under_the_name_that_the_release_gave_it(run, tmp_path, monkeypatch):
    class SoughtError(Exception):
        pass

    def load(path):
        if path.name == "fronts-ee98f5a34f22861378a9c54b.npz":
            raise SoughtError

    monkeypatch.setattr(fronts, "load_fronts", load)
    monkeypatch.setattr(fronts, "_solve", None)
    with pytest.raises(SoughtError):
        run(
            predict={"rule": "clipped", "law": PARIS | {"kind": "walker", "m": 0.5}},
            runs=fronts.FrontRuns(tmp_path),
            geometry=CORNER | {"k_solution": "fe-3d"},
            front={"elements": 10},
            crack={"initial": "1 mm", "depth": "1 mm", "final": "1.5 mm"},
            material={"yield_stress": "400 MPa", "youngs_modulus": "72 GPa", "poisson": 0.33},
            loading=blocks((150, 75, 20_000), (100, 50, 20_000)),
        )
