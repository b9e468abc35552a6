"""Draw the manual's sketch of each geometry, and its pictures of the bundled holes.

python scripts/manual_pictures.py [FOLDER]

The holes are run into FOLDER, by default results/, where a second run finds their FE results.
"""

import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image

from crackwake import Case, load_case, run
from crackwake.analysis.fe_runs import solving
from crackwake.analysis.result import Result
from crackwake.report.page import new_figure
from crackwake.report.sketch import sketch_part
from crackwake.report.stress_field import plot_stress_field
from crackwake.report.stress_map import stress_map_sections

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PLATE, HOLE = {"half_width": 25, "thickness": 6}, {"half_width": 25, "thickness": 6, "hole_radius": 4}
LUG = {"width": 50, "thickness": 12, "hole_radius": 10, "end_distance": 27}
THROUGH, PART_THROUGH = {"initial": 4, "final": 13}, {"initial": 4, "depth": 3.5, "final": 13}
# The sizes, in mm, only give each drawing its proportions.
PARTS = {
    "hole-crack": (HOLE, THROUGH),
    "hole-two-cracks": (HOLE, THROUGH),
    "hole-corner-crack": (HOLE, PART_THROUGH),
    "hole-two-corner-cracks": (HOLE, PART_THROUGH),
    "lug": (LUG, {"initial": 4, "final": 11}),
    "lug-corner-crack": (LUG, PART_THROUGH | {"final": 11}),
    "severed-hole": (HOLE | {"edge_distance": 36}, THROUGH),
    "centre-crack": (PLATE, THROUGH),
    "surface-crack": (PLATE, PART_THROUGH),
    "surface-flaw": (PLATE, {"initial": 3, "half_length": 5, "final": 13}),
    "edge-crack": ({"width": 50, "thickness": 6}, {"initial": 6, "final": 22}),
    "double-edge-crack": (PLATE, {"initial": 6, "final": 16}),
    "compact": ({"width": 50, "thickness": 12}, {"initial": 12, "final": 35}),
    "bend": ({"width": 25, "thickness": 12, "span": 100}, {"initial": 6, "final": 16}),
}


def example(kind, geometry, crack, **loads):
    law = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa"}
    return Case(
        format=1,
        name=kind,
        geometry={"kind": kind, **geometry},
        crack=crack,
        material={"yield_stress": 400, "youngs_modulus": 70e3},
        loading={"max": 100, "R": 0, **loads},
        predict=[{"name": "life", "method": "analytic", "law": law}],
    )


def hole_and_lives(result):
    """The report's view of the residual stress around the hole, beside the growth of the crack."""
    field = plot_stress_field(result.fe, result.case.geometry.hole_radius)
    field.set_size_inches(5, 3.6)
    view, close_up, bar = field.axes
    close_up.remove()
    bar.set(ylabel="", xlabel="MPa")
    view.set_title("Residual stress along the load")
    field.set_layout_engine("none")
    view.set_position((0.13, 0.14, 0.68, 0.76))
    bar.set_position((0.83, 0.14, 0.03, 0.76))

    growth, (panel,) = new_figure()
    growth.set_size_inches(5, 3.6)
    for name, life in result.predictions.items():
        panel.plot(life.history["cycles"], life.history["a_mm"], label=name)
    panel.set(xlabel="cycles", ylabel="crack length (mm)", title="Growth of the crack", xlim=0)
    growth.legend(loc="outside lower center", ncols=3, frameon=False)
    return field, growth


def pulled_stress(folder):
    case = load_case("expanded-corner-crack")
    with solving(folder, None) as solve:
        return stress_map_sections(Result(case, solve(case.problem())))[0].figure


def save(name, *figures):
    """Side by side, and with few colours, which keeps the repository small."""
    pictures = []
    for figure in figures:
        figure.savefig(buffer := io.BytesIO(), dpi=85)
        pictures.append(np.asarray(Image.open(buffer).convert("RGB")))
    picture = Image.fromarray(np.hstack(pictures)).quantize(128, Image.Quantize.MEDIANCUT)
    picture.save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    for kind, (geometry, crack) in PARTS.items():
        save(kind, sketch_part(example(kind, geometry, crack), keys=True))
    geometry, crack = HOLE | {"edge_distance": 18}, PART_THROUGH | {"final": 11}
    loaded = example("hole-corner-crack", geometry, crack, bearing_ratio=2, bending_ratio=0.3)
    save("loaded-hole", sketch_part(loaded, keys=True))
    both = {"initial": 4, "depth": 3.5, "second": 2, "second_depth": 2}
    save("two-cracks", sketch_part(example("hole-corner-crack", geometry, both), keys=True))
    for name in ("overloaded-hole", "cold-expanded-hole"):
        save(name, *hole_and_lives(run(name, Path(*sys.argv[1:2] or ["results"], name))))
    save("pulled-mandrel", pulled_stress(Path(*sys.argv[1:2] or ["results"], "expanded-corner-crack")))
