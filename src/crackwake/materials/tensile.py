"""From the record of a tensile test to a hardening curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.materials.elastic_line import Line, find_line
from crackwake.notes import caution, unsafe
from crackwake.shown_units import Quantity, Text

METALS = (2e4, 6e5)
"""Young's modulus (MPa). The span is under 100, so a slope tells a percentage from a fraction."""
_ELASTIC_LIMIT = 1e-4  # the plastic strain at which the curve starts
_POINTS = 40
_STRAIN_NOISE = 2e-4
_SAME_SLOPE = 0.03


@dataclass(frozen=True)
class TensileCurve:
    """Plastic strain and stress (MPa) from the elastic limit on, and the slope of the record's elastic part."""

    plastic: tuple[float, ...]
    stress: tuple[float, ...]
    modulus: float
    warnings: tuple[str, ...] = ()


def gpa(modulus: float) -> Quantity:
    """From MPa."""
    return Quantity(modulus / 1e3, "GPa")


def elastic_line(strain: Floats, stress: Floats) -> tuple[float, float] | None:
    """The slope fitted to the first loading, and the strain at which it meets zero stress.

    None if the record has too few elastic points for a fit.
    """
    line = find_line(strain, stress)
    return (line.slope, line.offset) if line and line.error is not None else None


def first_slope(strain: Floats, stress: Floats) -> float:
    """The elastic slope of a record, or the secant to the first loaded points of a short table."""
    line = find_line(strain, stress)
    return line.slope if line else np.inf


def hardening_curve(strain: Floats, stress: Floats, youngs_modulus: float | None) -> TensileCurve:
    """Take out the toe, the elastic part, unloadings, noise and all that follows the highest stress.

    Plastic strain is measured from a line of slope `youngs_modulus`. The record's own slope serves where none is
    given, or where two or more of its rows show another: their strain would otherwise pass for yielding.
    """
    if not (line := find_line(strain, stress)):
        raise InputError("the curve has no elastic part; start it from zero load")
    warnings = _doubts(line, youngs_modulus)
    if youngs_modulus and not _shows_another_slope(line, youngs_modulus):
        line = line.with_slope(youngs_modulus)
    slope, offset = line.slope, line.offset
    end = len(stress) - np.argmax(stress[::-1])
    strain, stress = strain[:end], stress[:end]
    loaded = stress > 0.05 * stress[-1]
    unloaded = (strain < np.maximum.accumulate(strain) - _STRAIN_NOISE) & (
        stress < np.maximum.accumulate(stress) - slope * _STRAIN_NOISE / 2
    )
    strain, stress = strain[loaded & ~unloaded], stress[loaded & ~unloaded]
    return _from_elastic_limit(strain - offset - stress / slope, stress, slope, warnings)


def plastic_curve(plastic: Floats, stress: Floats, youngs_modulus: float) -> TensileCurve:
    """The curve from plastic strain against stress (MPa), as FE programs take it."""
    end = len(stress) - np.argmax(stress[::-1])
    loaded = stress[:end] > 0.05 * stress.max()
    return _from_elastic_limit(plastic[:end][loaded], stress[:end][loaded], youngs_modulus, [])


def typed_curve(points: Sequence[tuple[float, float]], youngs_modulus: float) -> tuple[Floats, Floats, list[str]]:
    """Total strain and stress (MPa) from the elastic limit on, and warnings, from pairs typed into a case.

    As in a file, a first point that has yielded keeps its plastic strain, and the curve is level up to it.
    """
    strain, stress = np.transpose(points)
    slope, plastic = stress[0] / strain[0], strain[0] - stress[0] / youngs_modulus
    if not youngs_modulus / 30 < slope < 3 * youngs_modulus:
        raise InputError(
            f"curve starts with a slope of {gpa(slope):.3g}, far from Young's modulus; start it near yield, "
            "and give the total strain as a fraction, 0.02 for 2%"
        )
    if plastic < _ELASTIC_LIMIT:
        return strain, stress, _doubts(Line(slope, 0.0, 0.0, 1), youngs_modulus)
    elastic = stress[0] / youngs_modulus
    return np.append(elastic, strain), np.append(stress[0], stress), _late_start(plastic)


def _late_start(plastic: float) -> list[str]:
    warning = unsafe(
        "curve-late-start",
        "The yield stress of the stress-strain curve is too high. Its first loaded row, at a plastic strain of "
        "{plastic:.2g}, is taken as the yield stress; add a row near yield.",
        plastic=plastic,
    )
    return [warning] if plastic > 0.003 else []


def _shows_another_slope(line: Line, youngs_modulus: float) -> bool:
    return line.rows > 1 and abs(line.slope / youngs_modulus - 1) > max(4 * (line.error or 0.0), _SAME_SLOPE)


def _doubts(line: Line, youngs_modulus: float | None) -> list[str]:
    if youngs_modulus:
        ratio = line.slope / youngs_modulus
        if not (_shows_another_slope(line, youngs_modulus) and abs(ratio - 1) > 0.1) and ratio < 1.25:
            return []
        why = "The curve starts at {slope:.3g}, and Young's modulus is {given:.3g}; check both."
    elif line.rows == 1:
        why = "The first loaded row is taken as elastic, so Young's modulus is {slope:.3g}; give youngs_modulus."
    elif line.error and line.error > 0.01:
        why = "The record fixes Young's modulus only to {slope:.3g} ± {error:.0%}; give youngs_modulus."
    else:
        return []
    text = Text(why, slope=gpa(line.slope), given=gpa(youngs_modulus or 0.0), error=2 * (line.error or 0.0))
    return [caution("curve-modulus", "The slope of the stress-strain curve is in doubt. {text}", text=text)]


def _from_elastic_limit(plastic: Floats, stress: Floats, slope: float, warnings: list[str]) -> TensileCurve:
    if plastic.max() < 0.002:
        raise InputError(
            "the curve ends before yield, at 0.2% plastic strain; give more of it, or check its units"
        )
    elastic = np.flatnonzero(plastic[: plastic.argmax()] < _ELASTIC_LIMIT)
    # A first row that has yielded already keeps its plastic strain, and the curve is level up to it.
    start = elastic[-1] + 1 if len(elastic) else 0
    limit, plastic, stress = stress[max(start - 1, 0)], plastic[start:], stress[start:]
    if not start:
        warnings += _late_start(plastic[0])
    if len(plastic) > _POINTS:
        bins = np.digitize(plastic, np.geomspace(_ELASTIC_LIMIT, plastic.max(), _POINTS)[:-1])
        plastic, stress = (
            np.array([values[bins == one].mean() for one in np.unique(bins)]) for values in (plastic, stress)
        )
    plastic, stress = np.append(0.0, plastic), np.append(limit, stress)
    rising = plastic > np.maximum.accumulate(np.append(-1.0, plastic[:-1]))
    # The models cannot soften, so an upper yield point is levelled to the lower one.
    stress = np.minimum.accumulate(stress[rising][::-1])[::-1]
    return TensileCurve(tuple(plastic[rising].tolist()), tuple(stress.tolist()), slope, tuple(warnings))
