import html
import json
import re
from pathlib import Path

import pytest
from matplotlib.text import Text

from crackwake import InputError, load_case, run
from crackwake.cli.init import TEMPLATES, init
from crackwake.report import page

TUTORIAL = Path(__file__).parents[2] / "docs/tutorials/inspection-interval.md"


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_a_valid_case_on_a_resolved_mesh_and_measured_rates(name, tmp_path):
    init(tmp_path / "case.toml", name)
    case = load_case(tmp_path / "case.toml")
    assert case.fe.element_size is None
    assert "assumed" in case.description
    assert not any(item.law.effective or "dKeff" in getattr(item.law, "name", "") for item in case.predict)


def test_the_default_names_the_other_templates(tmp_path, capsys):
    init(tmp_path / "case.toml")
    assert load_case(tmp_path / "case.toml") == load_case("overloaded-hole")
    assert "loaded-corner-crack" in capsys.readouterr().out
    with pytest.raises(InputError, match="choose from overloaded-hole, open-hole"):
        init(tmp_path / "other.toml", "ring")
    assert not (tmp_path / "other.toml").exists()


def test_the_coupon_lies_within_its_rate_data():
    (life,) = run("test-coupon").predictions.values()
    assert (life.end, life.warnings) == ("final-length", [])


def test_the_everyday_job_gives_the_tutorials_answers_with_no_millimetre(tmp_path, monkeypatch):
    labels = []

    def read_instead_of_drawing(figure):
        labels.extend(text.get_text() for text in figure.findobj(Text))
        return b""

    monkeypatch.setattr(page, "png", read_instead_of_drawing)
    init(tmp_path / "job.toml", "loaded-corner-crack")
    run(tmp_path / "job.toml", tmp_path / "out")

    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    words = html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", " ", report, flags=re.DOTALL))
    assert "hole_diameter = 1/4 in" in words and "edge distance 0.5 in" in labels
    assert re.findall(r".{0,30}(?:\bmm\b|millimet|MPa|µm|m/cycle).{0,9}", "\n".join([words, *labels])) == []

    lives = json.loads((tmp_path / "out/result.json").read_bytes())["predictions"]
    rows = re.findall(r"^\| `(.*)` \|(.*)\|$", TUTORIAL.read_text(encoding="utf-8"), re.MULTILINE)
    assert [name for name, _ in rows] == list(lives)
    for name, cells in rows:
        life, times = lives[name], lives[name]["inspection"]
        found = life["hours"], life["critical_crack_mm"] / 25.4, times["first_hours"], times["interval_hours"]
        assert found == pytest.approx([float(cell.replace(",", "")) for cell in cells.split("|")], rel=0.03)
