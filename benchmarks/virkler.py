"""Fit a law to half of Virkler's 68 panels, and predict the lives of the other half.

    python benchmarks/virkler.py FILE

FILE holds the tests of Virkler, Hillberry and Goel (1979) in a layout that `crackwake fit` reads. The check is
the first split, with the default law and method: the mean within 5%, and the standard deviation within 30%.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from crackwake.cases.sections.measured import MeasuredGrowth
from crackwake.growth.k_solutions.through import secant
from crackwake.growth.life import Part
from crackwake.meshing.specimen import Specimen
from crackwake.statistics.fitting import Series, fit_law

# At second hand. The fit and the prediction share them, so an error would change C but hardly the lives.
PANEL = Specimen("centre-crack", 152.4, 304.8)
RANGE, RATIO = 48.28, 0.2
RANDOM_SPLITS = 200


def fitted(panels, chosen, kind="paris"):
    curves = list(panels.curves.items())
    return fit_law([replace(panels, curves=dict(curves[index] for index in chosen))], kind)


def errors(panels, fit, chosen, length=None):
    """The relative errors of the mean and standard deviation of the other panels' cycles to a length."""
    length = length or panels.span[1]
    measured = np.delete([np.interp(length, a, cycles) for cycles, a in panels.curves.values()], chosen)
    mean = panels.growth(fit.law).cycles_to(length) * np.exp(fit.scatter**2 / 2)
    deviation = mean * np.sqrt(np.expm1(fit.scatter**2))
    return np.array([mean / measured.mean() - 1, deviation / measured.std(ddof=1) - 1])


def passes(found):
    return np.all(np.abs(found) <= [0.05, 0.3], axis=-1)


def main(path):
    maximum = RANGE / (1 - RATIO)
    panels = Series(Part(PANEL, secant(PANEL)), maximum, RATIO * maximum, MeasuredGrowth(file=path).curves)
    numbers = np.arange(len(panels.curves))
    half = len(numbers) // 2
    splits = {"odd": numbers[::2], "even": numbers[1::2], "first": numbers[:half], "last": numbers[half:]}

    print("half fitted   sigma   mean life   standard deviation")
    verdicts = []
    for name, chosen in splits.items():
        found = errors(panels, fit := fitted(panels, chosen), chosen)
        verdicts.append(passes(found))
        print(
            f"{name:12} {fit.scatter:.4f} {found[0]:+11.1%} {found[1]:+20.1%}  {'' if verdicts[-1] else 'miss'}"
        )

    generator = np.random.default_rng(1)
    halves = [generator.permutation(numbers)[:half] for _ in range(RANDOM_SPLITS)]
    found = np.array([errors(panels, fitted(panels, chosen), chosen) for chosen in halves])
    print(f"\n{RANDOM_SPLITS} random halves: {passes(found).mean():.0%} pass")
    for name, column in zip(("mean life", "standard deviation"), found.T, strict=True):
        print("  {}: nine in ten from {:+.1%} to {:+.1%}".format(name, *np.quantile(column, [0.05, 0.95])))
    lives = np.array([cycles[-1] for cycles, _ in panels.curves.values()])
    ratios = np.array([lives[chosen].std() / np.delete(lives, chosen).std() for chosen in halves])
    print(f"  with no model, the halves' own deviations are within 30% in {np.mean(abs(ratios - 1) <= 0.3):.0%}")

    print("\nOdd half fitted: errors of mean / standard deviation at lengths that set only the law's shape")
    for kind in ("paris", "forman", "table"):
        fit = fitted(panels, splits["odd"], kind)
        cells = (
            "{} mm {:+.1%} / {:+.1%}".format(a, *errors(panels, fit, splits["odd"], a)) for a in (13, 20, 30)
        )
        print(f"{kind:7} calibration {fit.calibration:.3f}   " + "   ".join(cells))
    return 0 if verdicts[0] else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
