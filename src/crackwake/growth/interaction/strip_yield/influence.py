"""The influence functions of the bars, from the weight function.

By reciprocity, load j displaces bar i, summed over its width, by the integral of K_i K_j over crack length,
where K_i is the K of a unit stress on bar i. So the flexibility is symmetric and positive definite, and the
applied load and a residual stress enter through their K alone.
"""

import math

import numpy as np

from crackwake.arrays import Floats
from crackwake.growth.compiled import kernel
from crackwake.growth.interaction.strip_yield.bars import APPLIED, EDGE, MATRICES, RESIDUAL, WORK
from crackwake.growth.k_solutions.through import KSolution
from crackwake.superposition.stress import CrackPlaneStress
from crackwake.superposition.weight import DEGREE, WeightFunction

# The table's columns: a crack length, the applied and residual K over its root, and the terms of the K of a bar.
_A, _APPLIED, _RESIDUAL, _TERMS = range(4)
COLUMNS = _TERMS + DEGREE + 1
_POINTS = 300  # along the crack's path

# Gauss's three points in the root of the distance from a bar's near edge, where its own K starts as a root.
_ROOTS, _GAUSS = (np.array(np.polynomial.legendre.leggauss(3)) + np.array([[1.0], [0.0]])) / 2
_PLACES, _WEIGHTS = _ROOTS**2, 2 * _ROOTS * _GAUSS


def tabulate(
    weight: WeightFunction, k_solution: KSolution, residual: CrackPlaneStress | None, path: tuple[float, float]
) -> Floats:
    """All that the kernels need of the part, closest at the notch and along the crack's path."""
    (initial, final), end = path, weight.a[-1]
    spread = np.linspace(0.0, 1.0, _POINTS + 1)[1:] ** 2
    a = np.concatenate(
        [initial * spread[::5], [initial], initial + (final - initial) * spread, np.geomspace(final, end, 60)]
    )
    a = np.append(np.unique(a[a < 0.9999 * end]), end)
    k_residual = weight.k_of_stress(residual, a) if residual else np.zeros_like(a)
    terms = [
        np.sqrt(2 / np.pi) / (power + 0.5) * np.interp(a, weight.a, column)
        for power, column in enumerate(weight.coefficients.T)
    ]
    return np.column_stack([a, k_solution(a) / np.sqrt(a), k_residual / np.sqrt(a), *terms])


@kernel
def intensities(
    table: Floats, mouth: float, edges: Floats, count: int, a: float, out: Floats
) -> tuple[float, float]:
    """At the crack length `a`, the applied K per unit stress and the residual K.

    `out` receives the K of a unit stress on each of the first `count` bars, the last of which holds the tip.
    """
    row, above = 0, len(table) - 1
    while above - row > 1:
        middle = (row + above) // 2
        row, above = (middle, above) if table[middle, _A] <= a else (row, middle)
    share = max((a - table[row, _A]) / (table[above, _A] - table[row, _A]), 0.0)

    def read(column: int) -> float:
        return table[row, column] + share * (table[above, column] - table[row, column])

    c0, c1, c2, c3, c4 = read(_TERMS), read(_TERMS + 1), read(_TERMS + 2), read(_TERMS + 3), read(_TERMS + 4)
    c5, c6, c7, c8 = read(_TERMS + 5), read(_TERMS + 6), read(_TERMS + 7), read(_TERMS + 8)
    scale = 1 / (a - mouth)
    for bar in range(count):
        s = (a - edges[bar]) * scale
        series = c0 + s * (c1 + s * (c2 + s * (c3 + s * (c4 + s * (c5 + s * (c6 + s * (c7 + s * c8)))))))
        out[bar] = math.sqrt(a - edges[bar]) * series
    for bar in range(count - 1):
        out[bar] -= out[bar + 1]
    return read(_APPLIED) * math.sqrt(a), read(_RESIDUAL) * math.sqrt(a)


@kernel
def assemble(bars: Floats, count: int, table: Floats, mouth: float, stressed: bool = True) -> None:
    """Fill in the flexibility, and the displacements under a unit applied stress and any residual stress."""
    edges, applied, residual = bars[EDGE], bars[APPLIED], bars[RESIDUAL]
    first, second, third = bars[WORK], bars[WORK + 1], bars[WORK + 2]
    for last in range(count):
        width = edges[last + 1] - edges[last]
        applied[last] = residual[last] = 0.0
        for bar in range(last + 1):
            bars[MATRICES + last, bar] = 0.0
        for point in range(3):
            out, weight = bars[WORK + point], _WEIGHTS[point] * width
            k, k_residual = intensities(table, mouth, edges, last + 1, edges[last] + _PLACES[point] * width, out)
            for bar in range(last + 1):
                applied[bar] += weight * k * out[bar]
                residual[bar] += weight * k_residual * stressed * out[bar]
        for bar in range(last + 1):
            row = bars[MATRICES + bar]
            x, y, z = _WEIGHTS[0] * first[bar], _WEIGHTS[1] * second[bar], _WEIGHTS[2] * third[bar]
            x, y, z = x * width, y * width, z * width
            for other in range(bar + 1):
                row[other] += x * first[other] + y * second[other] + z * third[other]
    for bar in range(count):
        for other in range(bar):
            bars[MATRICES + other, bar] = bars[MATRICES + bar, other]
