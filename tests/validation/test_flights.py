import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from typer.testing import CliRunner

from crackwake.cli import app
from crackwake.errors import InputError
from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction.catalogue import Corpus, Preffas
from crackwake.growth.k_solutions.through import K_SOLUTIONS
from crackwake.growth.laws import Paris
from crackwake.loading.gusts import flight_block
from crackwake.meshing.specimen import Specimen
from crackwake.validation.flights.page import life_table, score_table
from crackwake.validation.flights.sheets import MODELS, SHEETS, lives
from crackwake.validation.flights.trials import Comparison, compare, f27_trials, twist_trials


def plain_life(C, n, open_share, initial, final):
    def cycles_per_metre(a):
        return 1 / (C * (open_share * 100 * math.sqrt(math.pi * a / math.cos(math.pi * a / 0.16))) ** n)

    return quad(cycles_per_metre, initial / 1000, final / 1000)[0]


@pytest.mark.parametrize(
    ("model", "ratio", "open_share"),
    [
        ("corpus", 0.25, 1 - 0.503125),
        ("preffas", 0.25, (0.55 + 0.45 * 0.25) * 0.75),
        ("onera", 0.25, 0.55 * (1 - 1 / (1.9 - 0.9 * 0.25)) / (1 - 1 / 1.9)),
        # The law of the other models is matched to CORPUS at these ratios.
        *(
            (model, ratio, share)
            for model in ("corpus", "none")
            for ratio, share in ((-0.5, 0.625), (0.0, 0.55), (0.5, 0.4))
        ),
    ],
)
def test_constant_amplitude_gives_the_plain_law(model, ratio, open_share):
    loading = {"kind": "constant", "max": "100 MPa", "R": ratio}
    life = lives("7075-T6 Clad", 160, (5, 20), loading, [model])[model]
    assert life.cycles == approx(plain_life(1.6e-9, 2.5, open_share, 5, 20), rel=2e-3)


@pytest.mark.parametrize("material", SHEETS)
def test_strip_yields_converted_laws_give_the_published_constant_amplitude_lives(material):
    sheet, names, ratios = SHEETS[material], ["strip-yield", "strip-yield-variable"], []
    for ratio, share in ((-0.5, 0.625), (0.0, 0.55), (0.5, 0.4)):
        published = plain_life(sheet.C, sheet.n, share * (0.9 if sheet.ductile else 1), 10, 25)
        found = lives(material, 160, (10, 25), {"kind": "constant", "max": "100 MPa", "R": ratio}, names)
        ratios.append([found[name].cycles / published for name in names])
    assert np.exp(np.log(ratios).mean(axis=0)) == approx([1, 1], abs=0.1)


def test_preffas_is_corpus_with_no_forgetting_and_no_compression():
    specimen, block = Specimen("centre-crack", 160.0, 320.0), flight_block("f27", 70.0)
    # So low a yield stress makes every zone outlast the life.
    part = Part(specimen, K_SOLUTIONS["secant"](specimen), 1.0, None, 2.0, net_section_yield=False)
    arguments = Superposition(np.zeros_like, False), Paris(C=1.6e-9, n=2.5, units="m, MPa"), 3.5, 35.0
    clipped = replace(block, minima=np.maximum(block.minima, 0.0))
    corpus = grow(part, clipped, *arguments, interaction=Corpus(relaxation=0, stress_correction=False))
    assert grow(part, block, *arguments, interaction=Preffas(A=0.55)).cycles == approx(corpus.cycles, rel=0.01)


def test_corpus_reproduces_the_lives_that_sonmez_computed():
    comparison = compare(f27_trials(), ["corpus"], seeds=1)
    assert np.sum(np.abs(comparison.mean("corpus") / comparison.published - 1) <= 0.3) >= 20
    assert score_table(comparison)[1][1:4:2] == ["23 of 25", "1.41"]


def test_truncating_twist_shortens_the_life_of_2024_most():
    trials = [trial for trial in twist_trials() if trial.label in ("II", "III", "V")]
    ductile, strong = compare(trials, ["corpus"], seeds=1).mean("corpus").reshape(2, 3)
    assert ductile[0] > ductile[1] > ductile[2]
    assert 1 < strong[0] / strong[2] < 2 < ductile[0] / ductile[2]


def test_every_model_gives_a_life():
    comparison = compare(f27_trials()[:1], MODELS, seeds=1)
    assert all(comparison.mean(model)[0] > 0 for model in MODELS)


def test_a_stopped_crack_is_not_scored_as_a_life():
    trial = f27_trials()[0]
    comparison = Comparison([trial], {"wheeler": np.array([[trial.tested]])}, {"wheeler": [["arrest"]]}, [])
    assert score_table(comparison)[2][1::3] == ["0 of 1", "1"]
    assert life_table(comparison, "wheeler")[1][4] == "stopped"


def test_an_unknown_model_is_refused():
    with pytest.raises(InputError, match="choose from corpus"):
        compare(f27_trials(), ["corpse"], seeds=1)


@pytest.mark.parametrize(("series", "count"), [("f27", 25), ("twist", 9)])
def test_the_command_writes_a_row_for_each_life(series, count, tmp_path):
    result = CliRunner().invoke(
        app, ["validate", series, "--out", str(tmp_path), "--seeds", "1", "--model", "rms"]
    )
    assert result.exit_code == 0
    assert len(list(csv.DictReader((tmp_path / "lives.csv").read_text().splitlines()))) == count
    assert "<img" in (tmp_path / "report.html").read_text()
