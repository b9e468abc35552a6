import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from typer.testing import CliRunner

from crackwake import load_case, run
from crackwake.analysis.evidence import method_name
from crackwake.cli import app
from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction.catalogue import Corpus, Preffas
from crackwake.growth.k_solutions.through import K_SOLUTIONS
from crackwake.growth.laws import Paris
from crackwake.loading.gusts import flight_block
from crackwake.meshing.specimen import Specimen
from crackwake.validation.measured import choose_tests
from crackwake.validation.running import cases_of, prediction, run_series
from crackwake.validation.scores import Scorecard
from crackwake.validation.series import BANK, load_series

F27 = load_series("f27")


def lives(sheet, crack, loading, models):
    case = load_case(BANK / "f27" / f"{sheet}.toml", {"loading": loading})
    ends = {"initial": f"{crack[0]} mm", "final": f"{crack[1]} mm"}
    return run(
        load_case(case, {"crack": ends, "predict": [prediction(F27, case, name) for name in models]})
    ).predictions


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
    life = lives("7075-t6", (5, 20), loading, [model])[model]
    assert life.cycles == approx(plain_life(1.6e-9, 2.5, open_share, 5, 20), rel=2e-3)


@pytest.mark.parametrize(
    ("sheet", "C", "n", "open"), [("2024-t3", 1.26e-10, 3.7, 0.9), ("7075-t6", 1.6e-9, 2.5, 1)]
)
def test_strip_yields_converted_laws_give_the_published_constant_amplitude_lives(sheet, C, n, open):
    names, ratios = ["strip-yield", "strip-yield-variable"], []
    for ratio, share in ((-0.5, 0.625), (0.0, 0.55), (0.5, 0.4)):
        published = plain_life(C, n, share * open, 10, 25)
        found = lives(sheet, (10, 25), {"kind": "constant", "max": "100 MPa", "R": ratio}, names)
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


def test_corpus_reproduces_the_lives_that_sonmez_computed(tmp_path):
    card = run_series(F27, tmp_path, ["corpus"], seeds=1, workers=1)
    assert sum(abs(card.life(test, "corpus") / test.published - 1) <= 0.3 for test in F27.tests) >= 20
    assert card.table()[1][1:4:2] == ["23 of 25", "1.41"]


def test_fe_closure_takes_every_flight_test_with_a_handbook_curve():
    for series in (F27, load_series("misawa-schijve")):
        card = Scorecard(series, ["FE closure"])
        for test in {test.case: test for test in series.tests}.values():
            base = load_case(test.case, test.set)
            [(_, case)] = cases_of(card, test, base, {})
            assert method_name(case, case.predict[0]) == "fe-closure, plate, masing"
            assert (
                case.material.name[:4] in test.group + "2024"
                and case.material.toughness == base.material.toughness
            )


def test_every_model_gives_a_life_and_one_that_cannot_is_skipped(tmp_path):
    series = choose_tests(F27, ["7075-t6 clad nn 90"])
    card = run_series(series, tmp_path, [*F27.methods, "FE closure, plate"], seeds=1, workers=1)
    assert all(0 < card.life(series.tests[0], model) < math.inf for model in F27.methods)
    [(skipped, why)] = card.skipped.items()
    assert skipped == ("7075-T6 Clad NN 90", "FE closure, plate") and "youngs_modulus" in why


def test_truncating_twist_shortens_the_life_of_2024_most(tmp_path):
    options = ["--out", str(tmp_path), "--seeds", "1", "--workers", "1"]
    assert CliRunner().invoke(app, ["validate", "twist", *options]).exit_code == 0
    rows = list(csv.DictReader((tmp_path / "lives.csv").read_text().splitlines()))
    assert ",".join(rows[0]).startswith("material,test,test_flights,sonmez_corpus_flights,model,seed,flights,end")
    ductile, strong = np.reshape(
        [float(row["flights"]) for row in rows if row["test"] in ("II", "III", "V")], (2, 3)
    )
    assert ductile[0] > ductile[1] > ductile[2]
    assert 1 < strong[0] / strong[2] < 2 < ductile[0] / ductile[2]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("<img") == 2 and "70 MPa is assumed" in page and "rms factor" not in page
