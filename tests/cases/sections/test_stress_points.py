"""Measured residual stresses as other programs write them, set against the part."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crackwake import InputError, change_case, load_case, run
from crackwake.report.stress_map import stress_map_sections
from crackwake.shown_units import Display, showing

CASE = """
format = 1
name = "map"
geometry = { kind = "hole-crack", half_width = "25 mm", thickness = "6 mm", hole_radius = "3 mm" }
crack = { initial = "1 mm", final = "12 mm" }
loading = { max = "230 MPa", R = 0.1 }
[[predict]]
name = "life"
method = "superposition"
law = { kind = "walker", C = 1e-10, n = 3, m = 0.6, units = "m, MPa" }
"""
X = np.array([0, 0.5, 1, 2, 3, 4, 6, 10, 16, 22])
STRESS = np.array([-300, -230, -160, -50, 40, 80, 50, 20, 8, 4.0])
ROWS = [(x, z, stress) for x, stress in zip(X, STRESS, strict=True) for z in (0, 3, 6)]
SLOPED = [(x, z, stress * (1 - z / 12)) for x, z, stress in ROWS]
BOTH_SIDES = [(side * (x + 3), z, 0.6 * stress) for side in (-1, 1) for x, z, stress in ROWS]
PLAIN = "x (mm),z (mm),stress (MPa)"
CORNER = {"geometry.kind": "hole-corner-crack", "crack.depth": "1 mm"}


def case_of(folder, rows, heading=PLAIN, changes=None, **keys):
    (folder / "case.toml").write_text(CASE)
    (folder / "map.csv").write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]), "utf-8")
    table = {"kind": "table", "file": str(folder / "map.csv"), **keys}
    return load_case(folder / "case.toml", {"residual": [table], **(changes or {})})


def life(case):
    return run(case).predictions["life"].cycles


def read(case):
    return case.residual[0].read(case.geometry.thickness)


def notes(case):
    return {note.code.removeprefix("residual-"): note for note in read(case).warnings(12.0, 6.0)}


@pytest.mark.parametrize(
    ("heading", "rows", "codes"),
    [
        (PLAIN, ROWS, set()),
        ("x (mm),y (mm),stress (MPa)", ROWS, set()),
        ("X (mm),Z (mm),Sigma YY (MPa)", ROWS, set()),
        ("x (mm),y (mm),z (mm),stress (MPa)", [(x, z, 0, s) for x, z, s in ROWS], set()),
        ("X Location (mm),Y Location (mm),Z Location (mm),SZ (MPa)", [(x, z, 50, s) for x, z, s in ROWS], set()),
        (PLAIN, [*ROWS, (10, 3, 22)], {"repeats"}),
        *(
            (PLAIN, [(x, z, m if (x, z) == (10, 3) else s) for x, z, s in ROWS], {"masked"})
            for m in ("NaN", "", -999)
        ),
        ("x (mm),stress (MPa)", [(0, -300), (0.25, "nan"), *zip(X, STRESS, strict=True)], {"masked"}),
    ],
)
def test_one_stress_in_many_forms_gives_one_life(tmp_path, heading, rows, codes):
    case = case_of(tmp_path, rows, heading)
    assert life(case) == pytest.approx(5339, rel=1e-3) and set(notes(case)) == codes


def test_a_map_from_the_centre_of_the_hole(tmp_path):
    with pytest.raises(InputError, match=r'in the hole or past an edge.*origin = "hole-centre"'):
        case_of(tmp_path, BOTH_SIDES)
    with pytest.raises(InputError, match='origin = "hole-centre"'):
        case_of(tmp_path, BOTH_SIDES[30:])
    assert "origin-in-doubt" in notes(case_of(tmp_path, BOTH_SIDES[30:-3]))
    case = case_of(tmp_path, BOTH_SIDES, changes={"loading.max": "200 MPa"}, origin="hole-centre")
    assert life(case) == pytest.approx(6408, rel=1e-3) and "30 of the 60" in notes(case)["one-side"]
    assert notes(case_of(tmp_path, BOTH_SIDES, origin="hole-edge"))["outside-part"].level == "unsafe"


def test_a_key_chooses_the_component(tmp_path):
    x, normal = [0, 1, 2, 4, 6, 10, 16, 22], [-180, -100, -30, 50, 30, 12, 5, 2]
    rows = [(at, z, 1, 2, s) for at, s in zip(x, normal, strict=True) for z in (0, 6)]
    heading = "x (mm),z (mm),S11 (MPa),S22 (MPa),S33 (MPa)"
    with pytest.raises(InputError, match="several stresses; add the key component"):
        case_of(tmp_path, rows, heading)
    case = case_of(tmp_path, rows, heading, {"loading.max": "130 MPa"}, component="S33")
    assert life(case) == pytest.approx(32809, rel=1e-3) and "component-in-plane" in notes(case)


@settings(max_examples=25)
@given(
    st.permutations("XYZ"),
    st.sampled_from([1, -1]),
    st.sampled_from(
        [
            ("hole-edge", 0),
            ("hole-centre", 3),
            ("plate-centre", 7),
            ("plate-edge", 32),
            ("plate-edge", -18),
            (None, 40),
        ]
    ),
    st.sampled_from(
        [
            ("cracked-face", 1, 0),
            ("cracked-face", -1, 0),
            ("other-face", 1, -6),
            ("other-face", -1, 6),
            ("middle", -1, 3),
            ("9 mm", -1, 9),
        ]
    ),
    st.randoms(use_true_random=False),
)
def test_an_export_in_any_frame_gives_the_same_map(tmp_path_factory, letters, sign, origin, depth, random):
    """In inches and with no units, of a plate whose hole is 21 mm from the edge."""
    (name, shift), (face, down, top), normal = origin, depth, "XYZ".index(letters[2]) + 1
    kept = [row for row in SLOPED if row[0] <= 18]
    rows = [
        (n, sign * (x + shift) / 25.4, (top + down * z) / 25.4, 2, s / 6.894757293168)
        for n, (x, z, s) in enumerate(kept)
    ]
    random.shuffle(rows)
    case = case_of(
        tmp_path_factory.getbasetemp(),
        rows,
        f"Node,{','.join(letters)},S-S{normal}{normal}",
        {"geometry.edge_distance": "21 mm"},
        units="in, ksi",
        axis="-" * (sign < 0) + letters[0],
        origin=name or f"{sign * shift} mm",
        depth_origin=face,
        **({"depth_axis": f"-{letters[1]}"} if face == "middle" else {}),
    )
    x, z, stress = np.array(kept).T
    assert read(case).stress(x * (1 - 1e-12), z) == pytest.approx(stress, abs=1e-6)
    assert load_case(case.model_dump(mode="json", exclude_none=True)).residual == case.residual


@pytest.mark.parametrize(
    ("heading", "rows", "keys", "message"),
    [
        ("x (mm),y (mm),Syy (MPa)", ROWS, {}, "acts along y, which lies in the crack's plane"),
        ("x (mm),S33 (MPa)", [(0, -9), (9, 3)], {}, "may lie in the crack's plane"),
        ("x (mm),z (mm),S-Mises (MPa)", ROWS, {"component": "S-Mises"}, "does not open a crack"),
        ("x (mm),z (mm),S12 (MPa)", ROWS, {"component": "S12"}, "does not open a crack"),
        ("x (mm),y (mm),z (mm),stress (MPa)", [(x, y, z, s) for x, z, s in ROWS for y in (0, 2)], {}, "all vary"),
        ("x (mm),y (mm),z (mm),stress (MPa)", [(0, *row) for row in ROWS], {}, "does not vary; as axis"),
        ("y (mm),z (mm),stress (MPa)", ROWS, {}, "key axis"),
        ("z (mm),x (mm),stress (MPa)", ROWS, {}, "keys axis, depth_axis"),
        ("radius (mm),z (mm),stress (MPa)", ROWS, {"axis": "radius"}, "may not run from the edge of the hole"),
        (PLAIN, [(x, z - 3, s) for x, z, s in ROWS], {}, 'depth_origin = "middle"'),
        (PLAIN, [(x, -z, s) for x, z, s in ROWS], {}, '"cracked-face" or "other-face"'),
        (PLAIN, BOTH_SIDES[:30], {"origin": "hole-centre"}, 'no point lies on the crack.*axis = "-x"'),
        (PLAIN, ROWS, {"depth_axis": "y"}, "no second coordinate"),
        ("X,Z,S22", ROWS, {}, "unit is missing.*units = "),
        (PLAIN, ROWS, {"origin": "top"}, 'origin: give "hole-edge"'),
        (PLAIN, [(0, 0, "nan"), (1, 0, "nan")], {}, "two or more rows"),
        (PLAIN, [(x, z, s if x < 3 else "nan") for x, z, s in BOTH_SIDES], {"origin": "hole-centre"}, "no point"),
        ("x (mm),stress (MPa)", [(0, -9), (9, 3)], {"depth_origin": "middle"}, "remove depth_origin"),
        ("x (mm),stress (MPa)", [(-3, 0), (0, -9), (9, 3)], {}, "line 2.*in the hole"),
    ],
)
def test_what_would_be_a_guess_is_refused(tmp_path, heading, rows, keys, message):
    with pytest.raises(InputError, match=message):
        case_of(tmp_path, rows, heading, **keys)


def test_what_is_left_of_a_file_is_named(tmp_path):
    rows = [(n, *row, 5, "valid") for n, row in enumerate(ROWS)] + [(99, 1.5, 3, -900, 5, "invalid")]
    result = run(case_of(tmp_path, rows, f"Node,{PLAIN},corrected (MPa),validity"))
    said = {note.code: note for note in (*result.warnings, *result.assumptions)}
    assert (
        result.predictions["life"].cycles == pytest.approx(5339, rel=1e-3) and "1 of 31" in said["rows-invalid"]
    )
    assert '"corrected (MPa)"' in said["columns-unused"] and "component =" in said["columns-unused"]
    assert '"Node"' in said["columns-passed-over"]


def test_the_zeros_that_fill_a_hole_do_not_reach_the_crack(tmp_path):
    case = case_of(tmp_path, [(0, 0), (2, 0), (3.5, -230), (25, 10)], "x (mm),stress (MPa)", origin="hole-centre")
    assert read(case).stress.x[0] == 0.5 and {"outside-part", "beyond-data"} <= set(notes(case))


def test_the_worse_side_is_never_left_out_unsaid(tmp_path):
    rows = [(x, z, stress * (0.5 if x < 0 else 1)) for x, z, stress in BOTH_SIDES]
    right, left = (case_of(tmp_path, rows, origin="hole-centre", **keys) for keys in ({}, {"axis": "-x"}))
    assert 'axis = "-x"' in notes(right)["other-side"] and life(left) < life(right)
    assert set(notes(left)) == set(notes(change_case(right, {"residual.0.axis": "x"}))) == {"one-side"}
    two = {"geometry.kind": "hole-two-cracks", "residual.0.axis": "x"}
    assert "other-side" in notes(change_case(right, two))


def test_the_worse_face_is_never_left_out_unsaid(tmp_path):
    assert not notes(case_of(tmp_path, SLOPED))
    near = case_of(tmp_path, SLOPED, changes=CORNER)
    assert 'depth_origin = "other-face"' in notes(near)["other-face"]
    far = change_case(near, {"residual.0.depth_origin": "other-face"})
    assert (
        life(far) < life(near) and not notes(far) and not notes(change_case(near, {"residual.0.depth_axis": "z"}))
    )


def test_a_stress_that_no_part_could_hold(tmp_path):
    assert "unbalanced" in notes(case_of(tmp_path, [(x, z, s - 80) for x, z, s in ROWS]))
    assert "past-yield" in notes(case_of(tmp_path, ROWS, changes={"material.yield_stress": "150 MPa"}))
    assert not notes(case_of(tmp_path, ROWS, changes={"material.yield_stress": "300 MPa"}))


def test_a_table_that_serves_two_cases_is_placed_on_each(tmp_path):
    one = case_of(tmp_path, BOTH_SIDES, origin="hole-centre")
    other = type(one)(
        **{key: getattr(one, key) for key in one.model_fields_set}
        | {"geometry": one.geometry.model_copy(update={"hole_radius": 3.5})}
    )
    assert (read(one).stress(0.0, 0.0), read(other).stress(0.0, 0.0)) == (-180, -138)


def test_fe_closure_is_given_the_placed_stress(tmp_path):
    changes = {"predict.0.method": "fe-closure", "material": {"name": "2024-T351"}, "loading.max": "100 MPa"}
    (step,) = case_of(tmp_path, BOTH_SIDES, changes=changes, origin="hole-centre").problem().residual
    assert [*step.x, *step.stress] == pytest.approx([*X, *0.6 * STRESS])


@pytest.mark.parametrize(("units", "inch"), [("mm, MPa", 1), ("in, ksi", 25.4)])
def test_the_report_draws_every_point(tmp_path, units, inch):
    result = run(case_of(tmp_path, [*BOTH_SIDES, (0, 0, 0), (9.5, 1, "nan")], origin="hole-centre"))
    with showing(Display(units)):
        section = stress_map_sections(result)[-1].shown()
    used, other, outside, masked = (dots.get_offsets() * inch for dots in section.figure.axes[0].collections[2:])
    assert (len(used), len(other)) == (30, 30) and used[:, 0].max() == pytest.approx(22)
    assert [*outside[0], *masked[0]] == pytest.approx([-3, 0, 6.5, 1])
    assert f"starts at {3 / inch:.4g} {units[:2]}" in section.table[2][2]
