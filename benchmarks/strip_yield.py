"""The strip-yield model against Newman's 1984 equation, and its convergence.

python benchmarks/strip_yield.py
"""

import tomllib
from itertools import product

import numpy as np
from newman import newman

from crackwake.growth.driving import Superposition
from crackwake.growth.integrator import Part, grow
from crackwake.growth.interaction.catalogue import StripYield
from crackwake.growth.k_solutions.through import K_SOLUTIONS
from crackwake.growth.laws import Paris, Walker
from crackwake.loading.gusts import flight_block
from crackwake.loading.program import Excursion, Level, LoadProgram
from crackwake.meshing.specimen import Specimen
from crackwake.validation.series import BANK

FLOW, RATIOS, LEVELS = 400.0, (-1.0, -0.5, 0.0, 0.3, 0.5, 0.7), (0.1, 0.2, 0.3, 0.4, 0.5)
RESOLUTIONS = (
    (0.6, 0.5),
    (0.3, 0.5),
    (0.15, 0.5),
    (0.075, 0.5),
    (0.3, 1.0),
    (0.3, 0.25),
    (0.3, 0.125),
    (0.1, 0.125),
)


def walker_law(sheet):
    return tomllib.loads((BANK / "f27" / f"{sheet}.toml").read_text(encoding="utf-8"))["predict"][0]["law"]


def life(loading, law, path, flow=FLOW, width=2000.0, **keys):
    specimen = Specimen("centre-crack", width, 2 * width)
    part = Part(specimen, K_SOLUTIONS["secant"](specimen), flow)
    return grow(part, loading, Superposition(np.zeros_like, False), law, *path, interaction=StripYield(**keys))


def steady_opening(alpha, level, ratio, **keys):
    """After six Dugdale zones; under compression, where the whole wake touches, after the crack has doubled."""
    final = 5 * (1 + min(6 / np.cos(np.pi * level / 2 / alpha) - 6, 1) if ratio >= 0 else 2)
    # Some hundreds of cycles to a reversed zone, at any load.
    law = Paris(C=1e-3 / ((1 + alpha) * FLOW) ** 2, n=2, units="mm, MPa")
    loading = LoadProgram.constant(level * FLOW, ratio * level * FLOW)
    opening = life(loading, law, (5.0, final), alpha=alpha, **keys).history["opening"]
    return opening[-len(opening) // 4 :].mean()


def against_newman():
    print("| alpha | Smax / flow |", " | ".join(f"R = {ratio:g}" for ratio in RATIOS), "|")
    misses = []
    for alpha, level in product((1, 2, 3), LEVELS):
        found = np.array([steady_opening(alpha, level, ratio) for ratio in RATIOS])
        misses.append(found - [newman(ratio, level, alpha) for ratio in RATIOS])
        cells = (f"{value:.3f} ({miss:+.3f})" for value, miss in zip(found, misses[-1], strict=True))
        print(f"| {alpha} | {level} |", " | ".join(cells), "|", flush=True)
    print(f"{np.sum(np.abs(misses) <= 0.03)} of {np.size(misses)} are within 0.03\n")


def convergence():
    law = Paris(C=1e-10, n=3, units="m, MPa")
    sheet = walker_law("2024-t3")
    strong = walker_law("7075-t6")

    def after(peak, keys):
        loading = LoadProgram((Level(0, 100, 0),), (Excursion(8, peak, 0),))
        return life(loading, law, (6.5, 11.0), alpha=1, **keys).cycles

    def flights(constants, flow, mean, ground, keys):
        block = flight_block("f27", mean, ground=ground)
        return life(block, Walker(**constants), (3.5, 25.0), flow, 160.0, **keys).flights

    print("| advance | grading | opening, R = 0 | R = 0.5 | no overload | 1.5 | 1.8 | 2024-T3, 1 | 7075-T6, 2 |")
    for advance, grading in RESOLUTIONS:
        keys = {"advance": advance, "grading": grading}
        cells = [f"{steady_opening(*case, **keys):.3f}" for case in ((1, 0.3, 0.0), (3, 0.3, 0.5))]
        lives = [after(peak, keys) for peak in (100, 150, 180)]
        lives += [flights(sheet, 360.0, 100, -0.234, keys | {"alpha": 1})]
        lives += [flights(strong, 500.0, 70, -0.254, keys | {"alpha": 2})]
        print(
            f"| {advance} | {grading} |",
            " | ".join(cells + [f"{value:,.0f}" for value in lives]),
            "|",
            flush=True,
        )


if __name__ == "__main__":
    against_newman()
    convergence()
