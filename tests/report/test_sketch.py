import pytest
from matplotlib.patches import Circle

from crackwake import load_case
from crackwake.growth.k_solutions.flaws import FLAWS
from crackwake.parts import PARTS
from crackwake.report.sketch import sketch_part

LIFE = [{"name": "a", "method": "analytic", "law": {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}}]


def part(kind, **changes):
    geometry = {"kind": kind, "thickness": "6 mm"}
    geometry |= {"width": "50 mm"} if kind in ("edge-crack", "bend", "compact") else {"half_width": "25 mm"}
    geometry |= {"hole_radius": "4 mm"} if "hole" in kind else {"span": "200 mm"} if kind == "bend" else {}
    if "lug" in kind:
        geometry = {
            "kind": kind,
            "thickness": "6 mm",
            "width": "50 mm",
            "hole_radius": "4 mm",
            "end_distance": "3 cm",
        }
    crack = {"initial": "2 mm", "final": "13 mm"}
    if kind == "surface-flaw":
        crack["half_length"] = "3 mm"
    elif "corner" in kind or "surface" in kind:
        crack["depth"] = "3 mm"
    tables = {"geometry": geometry, "crack": crack, "residual": [], "predict": LIFE}
    return load_case("overloaded-hole", tables | changes)


def words(figure):
    return [text.get_text() for panel in figure.axes for text in panel.texts if text.get_text()]


@pytest.mark.parametrize("kind", [*PARTS, *FLAWS])
def test_every_size_of_the_part_is_labelled(kind):
    labels = " | ".join(words(sketch_part(part(kind))))
    expected = ["width 50 mm", "thickness 6 mm", " 2 mm"]
    expected += ["hole diameter 8 mm"] if "hole" in kind or "lug" in kind else []
    expected += [" 3 mm"] if "corner" in kind or "surface" in kind else []
    assert [size for size in expected if size not in labels] == []


def test_keys_take_the_place_of_sizes():
    labels = words(sketch_part(part("hole-corner-crack"), keys=True))
    assert {"width", "hole_diameter", "initial", "depth", "thickness"} <= set(labels)
    assert not any("mm" in label for label in labels)


def test_an_off_centre_hole_with_a_pin_and_bending():
    loads = {"geometry.edge_distance": "20 mm", "loading.bearing_ratio": 2, "loading.bending_ratio": 0.3}
    figure = sketch_part(part("hole-corner-crack", **loads, **{"crack.final": None}))
    hole, _pin = (patch for patch in figure.axes[0].patches if isinstance(patch, Circle))
    assert hole.center == pytest.approx((30 / 50, 0))
    # The pin takes 2 x 8 / 50 of the force.
    assert {"edge distance 20 mm", "bypass 0.68 S"} <= set(words(figure))
    cracked_face = min(
        (text for text in figure.axes[1].texts if "bending" in text.get_text()),
        key=lambda text: text.get_position()[1],
    )
    assert cracked_face.get_text().endswith("+0.3 S")


def test_the_hole_is_drawn_to_scale():
    (hole,) = (patch for patch in sketch_part(part("hole-crack")).axes[0].patches if isinstance(patch, Circle))
    assert (*hole.center, hole.radius) == pytest.approx((0.5, 0, 4 / 50))
