"""FE closure under a spectrum: against constant loading, and against itself with tighter rules.

    python benchmarks/fe_spectrum.py constant rules moving f27 fit    # about 10 minutes of one core

`constant` sets equal cycles beside constant amplitude, and one overload in a sequence beside the event. `rules`
tightens the rule that picks the FE model's cycles, on one mesh, and on a short life applies every cycle. `moving`
sets the moving mesh beside the whole one. `f27` runs flight tests at `--elements` a zone. `fit` fits a model's
constant to one of those runs for each alloy, and tries it on every test of that alloy.
"""

import argparse
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

import crackwake
from crackwake.analysis.fe_spectrum import whole_problem
from crackwake.fe.simulation import simulate
from crackwake.studies.compare.reference import predict_one
from crackwake.validation.running import cases_of
from crackwake.validation.scores import Scorecard
from crackwake.validation.series import load_series

LAW = {"kind": "paris", "C": 1.3e-10, "n": 3.5, "units": "m, MPa", "effective": True}
FITTED_ON = {"2024-T3 Alclad": ("NN 100", "SL 100"), "7075-T6 Clad": ("NN 70", "SL 70")}
"""The test whose loads a constant is fitted on, and that which checks it: the usual flights of each alloy."""
ASSUMED = {"generalised-willenborg": 2.3, "strip-yield": 2.0}


def sheet(loading, elements, final=7.0, faster=1.0):
    return crackwake.load_case({
        "geometry": {"kind": "centre-crack", "half_width": "50 mm", "thickness": "2 mm"},
        "crack": {"initial": "5 mm", "final": f"{final} mm"},
        "material": {"name": "2024-T3 sheet L"},
        "loading": loading,
        "fe": {"elements_per_zone": elements, "estimate_error": False},
        "predict": [{"name": "FE", "method": "fe-closure", "law": LAW | {"factor": faster}}],
    })  # fmt: skip


def blocks(*rows):
    table = [{"max": f"{high} MPa", "min": f"{low} MPa", "cycles": cycles} for high, low, cycles in rows]
    return {"kind": "blocks", "blocks": table}


def constant(elements):
    print(f"{'loads':34}{'constant':>10}{'spectrum':>10}{'ratio':>7}")
    for high, ratio, overload in ((120, 0.1, 1.5), (120, -0.5, 1.75), (170, 0.4, 1.3)):
        low, steady = ratio * high, {"max": f"{high} MPa", "R": ratio}

        def life(loading):
            return crackwake.run(sheet(loading, elements)).predictions["FE"]

        plain = life(steady)
        before = round(np.interp(5.8, plain.history["a_mm"], plain.history["cycles"]))
        event = life(steady | {"events": [{"at": "5.8 mm", "max": f"{overload * high} MPa"}]})
        sequence = blocks((high, low, before), (overload * high, low, 1), (high, low, 10**9))
        for name, own, other in (
            ("equal cycles", plain, life(blocks((high, low, 1)))),
            (f"an overload of {overload}", event, life(sequence)),
        ):
            label = f"R = {ratio}, {name}"
            print(f"{label:34}{own.cycles:10,}{other.cycles:10,}{other.cycles / own.cycles:7.3f}", flush=True)


def rules(elements):
    flights = {"kind": "f27", "mean": "100 MPa", "gust": "severe", "ground": -0.234}
    for name, faster, steps in (("as they are", 1, (0.8, 0.4, 0.1)), ("4 times as fast", 4, (0.4, 0.1, -np.inf))):
        problem = whole_problem(sheet(flights, elements, final=6.5, faster=faster))
        print(f"F-27 flights with the rates {name}\n{'coarseness':>12}{'FE cycles':>11}{'life':>9}")
        for step in steps:
            fe = simulate(replace(problem, loading=replace(problem.loading, coarseness=step)))
            label = "every cycle" if step < 0 else step
            print(f"{label:>12}{fe.statistics['cycles']:11,}{fe.growth['cycles'][-1]:9,.0f}", flush=True)


def moving(elements):
    flights = {"kind": "f27", "mean": "100 MPa", "gust": "normal", "ground": -0.234}
    event = {"max": "120 MPa", "R": 0.1, "events": [{"at": "5.8 mm", "max": "210 MPa"}]}
    print(f"{'loads':16}{'whole mesh':>12}{'CPU s':>7}{'moving':>10}{'CPU s':>7}{'ratio':>7}")
    for name, loading in (("an overload", event), ("F-27 flights", flights)):
        case = sheet(loading, elements, final=12.0)
        runs = [crackwake.run(crackwake.load_case(case, {"fe.moving_mesh": moves})) for moves in (False, True)]
        lives = [run.predictions["FE"].cycles for run in runs]
        seconds = [run.fe.statistics["growth_cpu_seconds"] for run in runs]
        cells = f"{lives[0]:12,}{seconds[0]:7.0f}{lives[1]:10,}{seconds[1]:7.0f}"
        print(f"{name:16}{cells}{lives[1] / lives[0]:7.3f}", flush=True)


def flight_tests(elements):
    """The case and the tested flights of each F-27 test, by its title."""
    series = load_series("f27")
    card, mesh = Scorecard(series, ["FE closure"]), {"fe.elements_per_zone": elements}
    return {
        test.title: (case, test.life)
        for test in series.tests
        for _, case in cases_of(card, test, crackwake.load_case(test.case, test.set), mesh)
    }


def f27(tests, names, out):
    for name in names:
        case, tested = tests[name]
        result = crackwake.run(case, out)
        flights, figures = result.predictions["FE closure"].flights, result.fe.statistics
        print(
            f"{name}: {flights:,.0f} flights, {flights / tested:.2f} of the test; "
            f"{figures['cycles']:,} FE cycles, {figures['growth_cpu_seconds']:.0f} s of CPU",
            flush=True,
        )


def fit(tests, out):
    print(f"{'model':40}{'constant':>9}{'life / test':>14}{'rms factor':>12}{'within 2':>10}")
    for (alloy, (fitted, check)), (model, assumed) in product(FITTED_ON.items(), ASSUMED.items()):
        case, other = (tests[f"{alloy} {name}"][0] for name in (fitted, check))
        found = crackwake.calibrate(case, model, checks=[other], store=out / "fe")
        own = [pair for title, pair in tests.items() if title.startswith(alloy)]
        for value in (assumed, found.value):
            interaction = found.prediction.interaction.model_copy(update={found.key: value})
            prediction = found.prediction.model_copy(update={"interaction": interaction})
            logs = np.log([predict_one(case, prediction, None).flights / life for case, life in own])
            span = f"{np.exp(logs.min()):.2f} to {np.exp(logs.max()):.2f}"
            factor, near = np.exp(np.sqrt(np.mean(logs**2))), np.sum(np.abs(logs) < np.log(2))
            label = f"{alloy}, {model}"
            print(f"{label:40}{value:9.2f}{span:>14}{factor:12.2f}{near:4} of {len(logs)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="+", choices=["constant", "rules", "moving", "f27", "fit"])
    parser.add_argument("--elements", type=float, default=4.0, help="a zone")
    parser.add_argument("--tests", nargs="+", default=["2024-T3 Alclad NN 100"])
    parser.add_argument("--out", type=Path, default=Path("fe-spectrum"), help="keeps the flight tests' FE runs")
    given = parser.parse_args()
    parts = {
        "constant": lambda: constant(given.elements),
        "rules": lambda: rules(given.elements),
        "moving": lambda: moving(given.elements),
        "f27": lambda: f27(flight_tests(given.elements), given.tests, given.out),
        "fit": lambda: fit(flight_tests(given.elements), given.out),
    }
    for part in given.parts:
        parts[part]()
