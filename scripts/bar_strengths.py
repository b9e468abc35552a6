"""Fit the strengths of strip yield's bars to opening curves of the FE model, and write them into the source.

python scripts/bar_strengths.py [--check]

The FE model is a plate with Masing's hardening. Its runs take some minutes, and are kept. No test is used.
With --check, it only compares the present strengths and alpha = "plate" with the FE model.
"""

import re
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from crackwake.caches.folders import cache_folder
from crackwake.cases.sections.stress_strain import StressStrain
from crackwake.fe.elastic import weight_function
from crackwake.fe.problem import Problem, Settings
from crackwake.fe.store import FeStore
from crackwake.files import write_text
from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction.strip_yield import strengths
from crackwake.growth.interaction.strip_yield.model import StripYield
from crackwake.growth.k_solutions.through import K_SOLUTIONS
from crackwake.growth.laws import Paris
from crackwake.loading.program import Excursion, Level, LoadProgram
from crackwake.meshing.specimen import Specimen

ALUMINIUM = {"name": "2024-T351"}
STEEL = {"youngs_modulus": "194 GPa", "poisson": 0.3, "yield_stress": "365 MPa", "ultimate_stress": "482 MPa"}
EXPONENT = 3
"""Of the law that turns an opening curve into a life."""
WEIGHTS = np.array([1.0, 2.0, 0.5])
"""Of the errors in the logs of the retardation, and of the open share of the load before and at the hump."""
STEADY_WEIGHTS = np.array([0.0, 4.0, 0.0])
"""For a run with no overload. Rate data are reduced with its opening, so an error in that moves every life."""
START = 4.8, 0.01, 1.2, 0.1, 0.12


def metal(keys):
    return StressStrain(**keys, hardening="masing").plasticity()


def centre_crack(thinness, ratio, overload, valley, elements, every=None):
    """Loads are over the steady maximum, and `every` is in (Kmax / yield)^2 / pi."""
    material, level, zone = metal(ALUMINIUM), 0.22, 10 * 0.22**2
    high, first = level * material.flow_stress(0.002), 0.8 if thinness > 1 else 0.6
    path = overload**2 * (0.9 if thinness * overload > 1.2 else 0.5)
    places, end = (np.arange(0.5, 1.7, every), 1.7) if every else ([first], first + path)
    places, end = (places, end) if overload > 1 else ([], 4.0)
    events = tuple(Excursion(float(10 + zone * at), overload * high, valley * high) for at in places)
    return Problem(
        Specimen("centre-crack", 160.0, 160.0), material, 10.0, 10 + zone * end,
        loading=LoadProgram((Level(0.0, high, ratio * high),), events),
        settings=Settings(elements_per_zone=elements, state="plate"), thickness=np.pi * zone / thinness**2,
    )  # fmt: skip


def compact(force, ratio, overload, elements):
    width, thickness = 39.99, 2.54
    high = force / width / thickness
    events = (Excursion(12.01, overload * high, ratio * high),) * (overload > 1)
    return Problem(
        Specimen("compact", width, 0.6 * width), metal(STEEL), 11.0, 15.0,
        loading=LoadProgram((Level(0.0, high, ratio * high),), events),
        settings=Settings(elements_per_zone=elements, state="plate"), thickness=thickness,
    )  # fmt: skip


def problems():
    return {
        "steel, R = 0.1": compact(2000, 0.1, 1.0, 4),
        "steel, R = 0.3": compact(2400, 0.3, 1.0, 4),
        "steel, R = 0.5": compact(2800, 0.5, 1.0, 4),
        "steel, R = 0.1, overload 2": compact(2000, 0.1, 2.0, 4),
        "steel, R = 0.3, overload 2": compact(2400, 0.3, 2.0, 8),
        "steel, R = 0.5, overload 1.5": compact(2800, 0.5, 1.5, 4),
        "R = 0.1, thin": centre_crack(3.0, 0.1, 1.0, 0.1, 4),
        "R = 0, overload 1.8, thick": centre_crack(0.35, 0.0, 1.8, 0.0, 6),
        "R = 0, overload 2": centre_crack(0.7, 0.0, 2.0, 0.0, 6),
        "R = 0, overload 2, underload -1": centre_crack(0.7, 0.0, 2.0, -1.0, 6),
        "R = 0.33, overload 1.7": centre_crack(1.3, 0.33, 1.7, 0.33, 6),
        "R = 0.33, overload 1.7, underload -0.5": centre_crack(1.3, 0.33, 1.7, -0.5, 6),
        "R = 0.1, overloads of 1.6": centre_crack(0.8, 0.1, 1.6, 0.1, 4, every=0.15),
        "R = 0.3, overloads of 1.5, underloads of -0.2": centre_crack(1.2, 0.3, 1.5, -0.2, 4, every=0.15),
    }


def compare(problem, curve, model):
    """For FE and then the model: the retardation, and the open share of the load before it and at the hump."""
    specimen, load, events = problem.specimen, problem.loading.levels[0], problem.loading.excursions
    k = K_SOLUTIONS["astm" if specimen.kind == "compact" else "secant"](specimen)
    strength, start, end = problem.material.flow_stress(0.002), problem.initial_crack, curve["a_mm"][-1]
    at = events[0].at if events else end - (end - start) / 20
    ratio, after = load.minimum / load.maximum, np.linspace(at, end, 600)
    k_max = load.maximum * k(after)
    # Some tens of cycles to a bar.
    pace = 6e-3 / strength**2 / (k_max[0] * (1 - ratio)) ** (EXPONENT - 2)
    law = Paris(C=pace, n=EXPONENT, units="mm, MPa", effective=True)
    weight = partial(weight_function, specimen)
    part = Part(specimen, k, strength, None, problem.thickness, weight, net_section_yield=False)
    part = replace(part, hardened_stress=problem.material.flow_stress)
    drive = Superposition(np.zeros_like, False)
    life = grow(part, problem.loading, drive, law, start, end, interaction=model, max_cycles=60_000)

    def share(places, a, opening):
        return 1 - np.interp(places, a, np.nan_to_num(opening, nan=1.0)).clip(ratio, 0.995)

    def cycles(open_share):
        return np.trapezoid(1 / (law.C * (k_max * open_share) ** EXPONENT), after)

    def figures(count, *curve):
        before = share(at - (at - start) * np.linspace(0.08, 0.3, 20), *curve).mean()
        return count / cycles(before), before, share(after, *curve).min()

    fe, own = (curve["a_mm"], curve["contact_stress"]), life.history
    count = life.cycles - np.interp(at, own["a_mm"], own["cycles"])
    return np.array([figures(cycles(share(after, *fe)), *fe), figures(count, own["a_mm"], own["opening"])])


def fit(runs):
    """Least squares with no derivatives, since bars break one at a time."""
    weights = np.array([WEIGHTS if each.loading.excursions else STEADY_WEIGHTS for each, _ in runs.values()])

    def misfit(logs):
        StripYield.strengths = strengths.Strengths(*np.exp(logs))
        errors = [np.diff(np.log(compare(*run, StripYield())).T)[:, 0] for run in runs.values()]
        return np.sum((weights * errors) ** 2)

    simplex = np.log(START) + 0.35 * np.eye(len(START) + 1, len(START), -1)
    best = minimize(misfit, simplex[0], method="Nelder-Mead", options={"initial_simplex": simplex, "maxfev": 100})
    print(f"The sum of squares is {best.fun:.3g}.")
    return strengths.Strengths(*(float(f"{value:.3g}") for value in np.exp(best.x)))


def main(runs):
    if "--check" not in sys.argv:
        StripYield.strengths, source = fit(runs), Path(strengths.__file__)
        line = f"STRENGTHS = Strengths{tuple(StripYield.strengths)}"
        write_text(source, re.sub(r"(?m)^STRENGTHS = .*$", line, source.read_text(encoding="utf-8")))
        print(f"Wrote {line} into {source}.")
    print("Each cell has the retardation, the opening before it, and the highest opening.")
    print('| loads | FE | recommended | alpha = "plate" |')
    for name, run in runs.items():
        found = [*compare(*run, StripYield()), compare(*run, StripYield(alpha="plate"))[1]]
        print(f"| {name} |", *(f"{x:.3g}, {1 - before:.2f}, {1 - hump:.2f} |" for x, before, hump in found))


if __name__ == "__main__":
    store = FeStore(cache_folder() / "bar-strengths")
    main({name: (problem, store.result(problem).opening) for name, problem in problems().items()})
