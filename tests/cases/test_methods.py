"""The table of methods against real cases: each "no" is refused in its words, and each "yes" is taken."""

import pytest

from crackwake import InputError, load_case
from crackwake.cases.methods import ANALYTIC, FE_CLOSURE, FEATURES, FREE_FRONT, METHODS, SUPERPOSITION

LAW = {"kind": "paris", "C": 1e-10, "n": 3, "units": "m, MPa", "data_R": 0.1}
CASE = {
    "geometry": {"kind": "hole-crack", "half_width": "25 mm", "thickness": "3 mm", "hole_radius": "3 mm"},
    "crack": {"initial": "1 mm", "final": "4 mm"},
    "material": {"youngs_modulus": "70 GPa", "poisson": 0.3, "yield_stress": "400 MPa"},
    "loading": {"max": "100 MPa", "R": 0.1},
    "predict": [{"name": "p", "method": "analytic", "law": LAW}],
}
ASKS = {
    ANALYTIC: {},
    SUPERPOSITION: {"predict.0.method": "superposition"},
    FE_CLOSURE: {"predict.0.method": "fe-closure"},
    FREE_FRONT: {"geometry.k_solution": "fe-3d"},
}
PULL = {"kind": "cold-expansion", "start_radius": "2.9 mm", "interference": "0.2 mm", "process": "pull"}
BLOCKS = {"loading": {"kind": "blocks", "blocks": [{"max": "90 MPa", "min": "9 MPa", "cycles": 9}]}}
LUG = {"kind": "lug", "width": "20 mm", "thickness": "3 mm", "hole_radius": "3 mm", "end_distance": "10 mm"}
NEAT = {"fastener.interference": "0 mm"}
HAS = {
    "a free front": ASKS[FREE_FRONT],
    "a part-through crack": {"geometry.kind": "hole-corner-crack", "crack.depth": "1 mm"},
    "a part with no outline, such as a beam": {
        "geometry": {"kind": "bend", "width": "20 mm", "thickness": "3 mm", "span": "80 mm"}
    },
    "an edge crack, a test specimen or Irwin's flaw": {
        "geometry": {"kind": "edge-crack", "width": "20 mm", "thickness": "3 mm"}
    },
    "bending of a straight through crack or Irwin's flaw": {"loading.bending_ratio": 0.5},
    "an endless plate": {"geometry": {"kind": "centre-crack", "thickness": "3 mm", "k_solution": "infinite"}},
    "beta_factor or beta_tables": {"geometry.beta_factor": 1.1},
    "tip_betas or stress_gradient": {
        "geometry.stress_gradient": {"reference": "1 MPa", "points": [["0 mm", "3 MPa"], ["9 mm", "1 MPa"]]}
    },
    "a second crack, or continuing damage": {"crack.second": "0.5 mm"},
    "a lug": {"geometry": LUG},
    "a residual stress at a severed hole": {
        "geometry.kind": "severed-hole",
        "residual": [{"kind": "table", "file": "stress.csv"}],
    },
    "a pin in contact": NEAT,
    "a pin in contact with a second crack, bending or a K of your own": NEAT | {"crack.second": "0.5 mm"},
    "a pin in contact with a model of the whole pass": NEAT | {"predict.0.interaction": {"kind": "rms"}},
    "a fit that yields the bore": {"fastener.interference": "0.1 mm"},
    "a pin with loading.events": {
        "loading.bearing_ratio": 1.0,
        "loading.events": [{"at": "2 mm", "max": "150 MPa"}],
    },
    "a spectrum": BLOCKS,
    "a spectrum counted by rainflow or half cycles": BLOCKS | {"loading.counting": "rainflow"},
    "blocks of less than a cycle": BLOCKS | {"loading.blocks.0.cycles": 0.5},
    "a spectrum or a pin with another opening than contact stress": BLOCKS | {"fe.opening": "last-contact"},
    "a spectrum or a pin with two predictions by FE closure": BLOCKS
    | {"predict": [{"name": name, "method": "analytic", "law": LAW} for name in "pq"]},
    "loading.events": {"loading.events": [{"at": "2 mm", "max": "150 MPa"}]},
    "a residual stress": {"residual": [{"kind": "overload", "stress": "200 MPa"}]},
    "a measured residual stress": {"residual": [{"kind": "table", "file": "stress.csv"}]},
    "a pulled mandrel": {"residual": [PULL]},
    "an interaction model": {"predict.0.interaction": {"kind": "corpus"}},
    "integration by cycles or blocks": {"predict.0.integration": "cycle"},
    "rule, residual_stress or residual_scale": {"predict.0.residual_scale": 0.5},
    "opening": {"predict.0.opening": "last-contact"},
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("feature", FEATURES, ids=lambda feature: feature.name)
def test_each_cell_of_the_matrix(feature, method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stress.csv").write_text("x_mm,stress_mpa\n0,-50\n22,0\n")
    changes = HAS[feature.name] | ASKS[method]
    if method in feature.refused:
        changes |= {"predict.1.method": "fe-closure"} if "predict" in changes else {}
        with pytest.raises(InputError, match=f"cannot take {feature.name}"):
            load_case(CASE, changes)
    else:
        assert load_case(CASE, changes).predict[0].name == "p"
