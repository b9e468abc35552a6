"""Every figure of a run, drawn in both systems of units: its data follow the unit on each axis."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.contour import ContourSet
from matplotlib.text import Text

from crackwake import run
from crackwake.fe import archive
from crackwake.report import plots
from crackwake.report.spectrum import plot_counting
from crackwake.report.stress_field import plot_stress_field
from crackwake.shown_units import Display, showing

KSI = 6.894757293168
OURS_PER_SHOWN = {"in": 25.4, "mil": 25.4, "in/cycle": 25.4, "ksi": KSI, "ksi√in": KSI * 0.0254**0.5}
STORED = next((Path(__file__).parents[1] / "formats/1/fe").glob("*.npz"))


def factor(label):
    unit = re.search(r" \(([^()]*)\)$", label)
    return OURS_PER_SHOWN.get(unit and unit[1], 1.0)


def marks(panel):
    """Each mark's points in data coordinates. A line across the whole panel has only one of the two."""
    for line in panel.lines:
        own = line.get_transform().contains_branch_seperately(panel.transData)
        yield line.get_xydata() * own
    for patch in panel.patches:
        own = patch.get_data_transform().contains_branch_seperately(panel.transData)
        yield patch.get_patch_transform().transform(patch.get_path().vertices) * own
    for cells in panel.collections:
        if isinstance(cells, PolyCollection):
            yield cells.get_paths()[0].vertices
    yield panel.dataLim.get_points() * any(isinstance(item, ContourSet) for item in panel.collections)


def check(draw):
    ours = draw()
    with showing(Display("in, ksi")):
        shown = draw()
    for title, figure in shown.items():
        words = [text.get_text() for text in figure.findobj(Text)]
        assert not re.findall(r"\bmm\b|MPa|µm", " ".join(words)), title
        for panel, plain in zip(figure.axes, ours[title].axes, strict=True):
            if panel.get_label() == "<colorbar>":
                assert panel.get_ylabel().endswith("(ksi)")
                continue
            along = panel.get_xlabel() or max(other.get_xlabel() for other in figure.axes)  # of a panel below
            factors = factor(along), factor(panel.get_ylabel())
            for points, expected in zip(marks(panel), marks(plain), strict=True):
                np.testing.assert_allclose(points * factors, expected, 1e-6, 1e-20, err_msg=title)
            if not panel.get_autoscalex_on():
                assert np.multiply(panel.get_xlim(), factors[0]) == pytest.approx(plain.get_xlim()), title
            for one, other in zip(panel.collections, plain.collections, strict=True):
                if isinstance(one, ContourSet):
                    assert KSI * one.zmin == pytest.approx(other.zmin)
                    assert one.levels[0] <= one.zmin < one.levels[0] / 2
    return shown


def test_the_figures_of_a_run(tmp_path):
    (tmp_path / "map.csv").write_text("x_mm,z_mm,stress_mpa\n0,0,-60\n0,6,-20\n40,0,5\n40,6,5\n")
    (tmp_path / "test.csv").write_text("cycles,a_mm\n0,1.3\n2000,2\n4000,4\n")
    blocks = [{"max": "120 MPa", "min": "10 MPa", "cycles": 50}, {"max": "170 MPa", "min": "0 MPa", "cycles": 1}]
    result = run(
        {
            "geometry": {
                "kind": "hole-corner-crack",
                "width": "80 mm",
                "thickness": "6 mm",
                "hole_radius": "3 mm",
            },
            "crack": {"initial": "1.3 mm", "depth": "1.3 mm"},
            "material": {"alloy": "7075-T651 plate"},
            "residual": [{"kind": "table", "file": str(tmp_path / "map.csv")}],
            "loading": {"kind": "blocks", "blocks": blocks},
            "inspection": {"detectable": "2 mm"},
            "measured": [{"file": str(tmp_path / "test.csv")}],
            "predict": [{"name": "life", "method": "superposition"}],
        }
    )
    loads = result.case.program()

    def draw():
        figures = {item.title: item.figure for item in result._sections() if item.figure}
        del figures["The part"]
        return figures | {"counting": plot_counting(loads, {"as given": loads})}

    shown = check(draw)
    assert {"Each tip", "Residual strength", "Residual stress through the thickness", "Spectrum"} < shown.keys()
    growth = shown["Crack growth"]
    (legend,) = growth.legends
    named = {text.get_text() for text in legend.texts}
    assert {"life", "critical crack", "detectable crack", "first inspection"} < named and not growth.axes[0].texts


def test_the_figures_of_an_fe_run():
    fe = archive.load(STORED)[0]
    x = fe.mesh.points[fe.mesh.cells, 0].mean(axis=1)
    fe.fields["residual"].cell_data["stress_yy_mpa"] = np.where(x < 5, -200.0, 50.0)
    check(
        lambda: {
            "mesh": plots.plot_mesh(fe.mesh),
            "field": plot_stress_field(fe, 3.0),
            "opening": plots.plot_opening(fe.opening),
            "profiles": plots.plot_profiles(fe.profiles),
        }
    )
