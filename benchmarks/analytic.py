"""Speed and memory of cycle-by-cycle growth, against py-fatigue and the release on the same cracks.

py-fatigue is GPL, so it lives in an environment of its own:

    python3 -m venv peer && peer/bin/pip install py-fatigue
    python benchmarks/analytic.py peer/bin/python [samples]

The Monte Carlo study has 200 samples unless a number is given.
"""

import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from released import RELEASE, current, released

from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction.corpus import Corpus
from crackwake.growth.k_solutions.through import K_SOLUTIONS
from crackwake.growth.laws import Paris
from crackwake.loading.program import LoadProgram
from crackwake.meshing.specimen import Specimen

C, N, INITIAL, RANGE, CYCLES, REPEATS = 2e-13, 3.1, 2.0, 30.0, 2_000_000, 3
STEADY = LoadProgram.constant(RANGE, 0.0)

PEER = f"""
import json, time
import numpy as np
from py_fatigue.damage.crack_growth import CalcCrackGrowth
from py_fatigue.utils import to_numba_dict

def run(cycles):
    loads = np.full(cycles, {RANGE}), np.ones(cycles)
    geometry = to_numba_dict({{"initial_depth": {INITIAL}}})
    start = time.process_time()
    crack = CalcCrackGrowth(*loads, np.array([{N}]), np.array([{C}]), 0.0, 1e9, "INF_SUR_00", geometry)
    return time.process_time() - start, float(crack.crack_depth[-1])

run(100)
print(json.dumps(min(run({CYCLES}) for _ in range({REPEATS}))))
"""


CORNER_CRACK = """
format = 1
name = "fastener hole"
geometry = { kind = "hole-corner-crack", half_width = "2 in", thickness = "0.25 in", hole_radius = "0.125 in" }
crack = { initial = "0.05 in", depth = "0.05 in", final = "1.5 in" }
material = { name = "2024-T351", toughness = "60 ksi√in" }
loading = { kind = "blocks", file = "blocks.csv", flights = 100 }

[[predict]]
name = "linear"
method = "analytic"
law = { kind = "nasgro", material = "2024-T3 sheet"STATED }

[[predict]]
name = "willenborg"
method = "analytic"
law = { kind = "nasgro", material = "2024-T3 sheet"STATED }
interaction = { kind = "generalised-willenborg", shut_off = 2.3 }
"""
STATED = ', Kc = 74.3, threshold = "2.92 ksi√in"'
"""Unless they are stated, the release takes one Kc for every thickness, and 0 for Willenborg's threshold."""
BLOCKS = "max (ksi),min (ksi),cycles\n25,-5,1\n20,4,10\n16,6,100\n13,8,1000\n"
STUDY = """
format = 1
case = "case.toml"
samples = {}
seed = 1
[distributions]
"loading.factor" = {{ kind = "lognormal", median = 1, sigma = 0.05 }}
"crack.initial" = {{ kind = "lognormal", median = "0.05 in", sigma = 0.1 }}
"""


def ours(cycles, interaction=None, coefficient=C, loading=STEADY):
    """CPU seconds for so many cycles, and the crack's length after them."""
    specimen = Specimen("centre-crack", 2000.0, 4000.0, 0.0)
    part = Part(specimen, K_SOLUTIONS["infinite"](specimen), 360.0, None, 2.0)
    law = Paris(C=coefficient, n=N, units="mm, MPa")
    drive = Superposition(np.zeros_like, True)
    start = time.process_time()
    life = grow(
        part, loading, drive, law, INITIAL, 100.0, interaction=interaction, integration="cycle", max_cycles=cycles
    )
    assert life.cycles == cycles
    return time.process_time() - start, life.final_crack_mm


def growth():
    """By run, the least CPU seconds and the crack's length."""
    peaks = RANGE * np.random.default_rng(1).uniform(0.5, 1.5, 10_000)
    varied = SimpleNamespace(
        maxima=peaks, minima=np.zeros_like(peaks), counts=np.ones_like(peaks), flights_after=lambda cycles: None
    )
    return {
        name + kind: min(ours(CYCLES, model, loading=loading) for _ in range(REPEATS + 1))
        for kind, loading in (("", STEADY), (", random peaks", varied))
        for name, model in (("Paris", None), ("CORPUS", Corpus()))
    }


def monte_carlo(environment, case, samples):
    """CPU seconds of the whole `scatter` command with its worker, and the lives by sample and by prediction."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in {"case.toml": case, "blocks.csv": BLOCKS, "study.toml": STUDY.format(samples)}.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "crackwake", "scatter", "study.toml", "--out", "out", "--workers", "1"]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(command, env=environment, cwd=folder, check=True, capture_output=True)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        with Path(folder, "out", "samples", "summary.csv").open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
    return seconds, np.array([row["cycles"] for row in rows], float).reshape(samples, -1)


def compare_monte_carlo(old, name, stated, samples):
    case, found = CORNER_CRACK.replace("STATED", stated), []
    for environment in old, current():
        fixed = min(monte_carlo(environment, case, 2)[0] for _ in range(2))  # the first may compile
        seconds, lives = monte_carlo(environment, case, samples)
        found.append((seconds, (seconds - fixed) / (samples - 2), lives))
    (old_seconds, old_each, old_lives), (seconds, each, lives) = found
    linear, willenborg = np.abs(lives / old_lives - 1).max(axis=0)
    print(
        f"Monte Carlo, {name}, {samples} samples: {seconds:.1f} s against {old_seconds:.1f} s for {RELEASE}, "
        f"{old_seconds / seconds:.1f} times as fast; each further sample {each:.3f} s against {old_each:.3f} s, "
        f"{old_each / each:.1f} times; lives differ by up to {linear:.4%} (linear), {willenborg:.4%} (Willenborg)"
    )


def f27(model):
    """Cycles and CPU seconds of each of the 25 F-27 lives, from its case to its result."""
    # The release, which runs `growth` from this file, has these elsewhere.
    from crackwake import load_case, run
    from crackwake.validation.running import prediction
    from crackwake.validation.series import load_series

    rows, series = [], load_series("f27")
    for test in series.tests[:1] + series.tests:
        predict = [prediction(series, load_case(test.case), model)]
        start = time.process_time()
        life = run(load_case(test.case, test.set | {"predict": predict})).predictions[model]
        rows.append((life.cycles, time.process_time() - start))
    return np.transpose(rows[1:])  # the first loads the compiled code


def main(peer_python, samples=200):
    output = subprocess.run([peer_python, "-c", PEER], check=True, capture_output=True, text=True).stdout
    peer, length = json.loads(output.splitlines()[-1])
    print(f"py-fatigue, Paris: {CYCLES / peer / 1e6:.2f} million cycles/s, to {length:.5f} mm")
    with released() as old:
        earlier = json.loads(subprocess.check_output([sys.executable, __file__, "--growth"], env=old))
        for name, (seconds, length) in growth().items():
            old_seconds, old_length = earlier[name]
            print(
                f"{name}: {CYCLES / seconds / 1e6:.1f} million cycles/s, {peer / seconds:.1f} times "
                f"py-fatigue's Paris speed, to {length:.5f} mm; {RELEASE}: {peer / old_seconds:.1f} times, "
                f"to {old_length:.5f} mm"
            )
        compare_monte_carlo(old, "the library's law", "", int(samples))
        compare_monte_carlo(old, "Kc and threshold stated", STATED, max(int(samples) // 4, 3))
    ours(10**8, coefficient=C / 50)
    print(f"100 million cycles: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB at the peak")
    for model in ("corpus", "strip-yield", "strip-yield-variable"):
        cycles, seconds = f27(model)
        speed, each = cycles.sum() / seconds.sum(), cycles / seconds / 1e6
        print(
            f"F-27, {model}: {speed / 1e6:.2f} million cycles/s over the 25 lives, "
            f"{speed * peer / CYCLES:.2f} times py-fatigue's Paris speed; "
            f"single lives {each.min():.2f} to {each.max():.2f}, {np.sum(each >= 1)} over 1"
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["--growth"]:
        print(json.dumps(growth()))
    elif len(sys.argv) in (2, 3):
        main(*sys.argv[1:])
    else:
        sys.exit(__doc__)
