"""FE closure under a spectrum: against constant loading, and against itself with tighter rules.

    python benchmarks/fe_spectrum.py [constant] [rules] [f27 [TEST ...]] [--elements 4]

`constant` sets equal cycles beside constant amplitude, and one overload in a sequence beside the event. `rules`
tightens the rule that picks the FE model's cycles, on one mesh, and on a short life applies every cycle. `f27`
runs flight tests of 2024-T3, such as "SL 100", which take minutes each.
"""

import argparse
import time
import tomllib
from dataclasses import replace
from importlib.resources import files

import numpy as np

import crackwake
from crackwake.analysis.fe_spectrum import whole_problem
from crackwake.fe.simulation import simulate

LAW = {"kind": "paris", "C": 1.3e-10, "n": 3.5, "units": "m, MPa", "effective": True}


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


def f27(elements, names):
    bank = files("crackwake.validation") / "bank" / "f27"
    base = tomllib.loads((bank / "2024-t3.toml").read_text())
    base["material"] = {"name": "2024-T3 sheet L", "toughness": base["material"]["toughness"]}
    base["predict"] = [{"name": "FE", "method": "fe-closure", "law": base["predict"][0]["law"]}]
    base["fe"] = {"elements_per_zone": elements, "estimate_error": False}
    for test in tomllib.loads((bank / "series.toml").read_text())["tests"]:
        if test["case"] == "2024-t3.toml" and (not names or test["name"] in names):
            started = time.process_time()
            result = crackwake.run(crackwake.change_case(crackwake.load_case(base), test["set"]))
            flights, figures = result.predictions["FE"].flights, result.fe.statistics
            print(
                f"{test['name']}: {flights:,.0f} flights, {flights / test['life']:.2f} of the test; "
                f"{figures['cycles']:,} FE cycles, {time.process_time() - started:.0f} s",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", default=["constant", "rules"])
    parser.add_argument("--elements", type=float, default=4.0)
    given = parser.parse_args()
    if "constant" in given.parts:
        constant(given.elements)
    if "rules" in given.parts:
        rules(given.elements)
    if "f27" in given.parts:
        f27(given.elements, given.parts[given.parts.index("f27") + 1 :])
