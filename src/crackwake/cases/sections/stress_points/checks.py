"""The notes on measured points that are unused, or that contradict the part."""

from collections.abc import Iterator

import numpy as np

from crackwake.arrays import Floats
from crackwake.cases.sections.stress_points.placing import SLACK, Part, Points
from crackwake.notes import Note, caution, unsafe
from crackwake.shown_units import mpa
from crackwake.superposition.stress import StressMap

_PAST_YIELD = 1.5  # hardening and a bore's constraint leave up to about 1.35 of the yield stress
_STRONGEST = 2000.0  # MPa: the limit where the case has no yield stress
_UNBALANCED = 0.5  # the net force over that of the stress's magnitude
_WHOLE = 0.9  # the share of the ligament that the points must span for their balance to be judged


def point_notes(points: Points, field: StressMap, reach: float, thickness: float) -> Iterator[Note]:
    """For a crack that grows to `reach` (mm) in the `field` that the points gave."""
    file, columns = points.columns.table.path.name, points.columns
    if points.in_plane:
        yield unsafe(
            "residual-component-in-plane",
            "The chosen residual stress may not act across the crack's plane. By its heading, {name} of {file} "
            "acts along one of the plane's own axes. Check the file's system of axes.",
            name=columns.component, file=file,
        )  # fmt: skip
    ahead = field.x[field.x >= reach]
    on_path = (points.x >= 0) & (points.x <= (ahead[0] if len(ahead) else reach))
    if count := int(np.sum(points.masked & on_path)):
        yield caution(
            "residual-masked",
            "Masked points of the residual stress are left out. {file} has {count} on the crack's path, where "
            "the points around them give the stress.",
            file=file, count=count,
        )  # fmt: skip
    if part := points.part:
        yield from _unused(points, part, reach)
        yield from _implausible(points, part, field, thickness)
        if part.part_through and points.depth and not points.depth.is_depth:
            yield from _other_face(points, field, reach, thickness)


def _unused(points: Points, part: Part, reach: float) -> Iterator[Note]:
    file, name = points.columns.table.path.name, points.columns.along.name
    # A stress that is the same everywhere does not depend on its origin.
    if points.outside.any() and np.ptp(points.stress[~points.masked]):
        yield unsafe(
            "residual-outside-part",
            "Points of the residual stress lie in the hole or past an edge. {file} has {count} of them. "
            "{extent}. {advice}check the key origin.",
            file=file, count=int(points.outside.sum()), extent=points.extent(), advice=points.origin_advice(),
        )  # fmt: skip
    radius, first = part.specimen.hole_radius, points.x[points.interpolated].min()
    if points.frame.origin is None and radius and first >= (1 - SLACK) * radius:
        yield unsafe(
            "residual-origin-in-doubt",
            "The residual stress starts a radius or more from the hole. If {file} was measured from the hole's "
            'centre, add origin = "hole-centre", and otherwise origin = "hole-edge".',
            file=file,
        )
    if not (other := points.other_side).any():
        return
    ours, twins = points.interpolated & ~other & ~points.outside, len(part.specimen.tips) == 2
    if part.mirror is not None and ours.any() and (twins or not points.frame.axis):
        image = 2 * part.mirror - points.x[other]
        x = np.linspace(max(image.min(), 0.0), min(image.max(), reach), 100)
        excess = _trend(image, points.stress[other], x) - _trend(points.x[ours], points.stress[ours], x)
        if x[0] < x[-1] and (most := _excess(excess, points)):
            yield unsafe(
                "residual-other-side",
                "The side of the part that is not used has the more tensile residual stress. In {file} it is "
                'higher by up to {most:.0f}, as a mean over the crack. Run axis = "{axis}" too, and plan on the '
                "shorter life.",
                file=file, most=mpa(most), axis=name if (points.frame.axis or "").startswith("-") else f"-{name}",
            )  # fmt: skip
            return
    yield caution(
        "residual-one-side",
        "Only the residual stress on the crack's side is used. That leaves out {count} of the {rows} points of "
        "{file}.",
        count=int(other.sum()), rows=len(other), file=file,
    )  # fmt: skip


def _implausible(points: Points, part: Part, field: StressMap, thickness: float) -> Iterator[Note]:
    file, ligament = points.columns.table.path.name, part.specimen.ligament
    peak = float(abs(points.stress[points.interpolated]).max())
    if peak > (_PAST_YIELD * part.yield_stress if part.yield_stress else _STRONGEST):
        yield unsafe(
            "residual-past-yield",
            "The residual stress is more than the metal can hold. It reaches {peak:.0f} in {file}, which is far "
            "over the yield stress. Check its unit, and mask or smooth stray points.",
            peak=mpa(peak), file=file,
        )  # fmt: skip
    ends = np.clip(field.x[[0, -1]], part.specimen.mouth, ligament)
    if np.ptp(ends) < _WHOLE * (ligament - part.specimen.mouth):
        return
    profile = field.mean(thickness) if field.varies_with_depth else field.at_depth(0.0)
    x = np.union1d(np.linspace(ends[0], ends[1], 200), np.clip(field.x, *ends))
    net, whole = np.trapezoid(profile(x), x), np.trapezoid(abs(profile(x)), x)
    # Net tension errs on the safe side, and a mean that is small beside the peak is lost in noise.
    if -net > _UNBALANCED * whole and -net > SLACK * peak * np.ptp(ends):
        yield unsafe(
            "residual-unbalanced",
            "The residual stress is far from equilibrium. Its mean over the ligament is {mean:.0f} in {file}, "
            "and should be near zero. Check its sign, its component, and that it holds for the whole thickness.",
            mean=mpa(float(net / np.ptp(ends))), file=file,
        )  # fmt: skip


def _other_face(points: Points, field: StressMap, reach: float, thickness: float) -> Iterator[Note]:
    if points.frame.depth_axis or points.frame.depth_origin not in (None, "middle") or not points.depth:
        return
    x, z = np.linspace(0, reach, 100)[:, None], np.linspace(0, thickness / 4, 10)
    name = points.depth.name
    keys = f'depth_axis = "-{name}"' if points.frame.depth_origin else 'depth_origin = "other-face"'
    if most := _excess((field(x, thickness - z) - field(x, z)).mean(axis=1), points):
        yield unsafe(
            "residual-other-face",
            "The face that is taken as uncracked has the more tensile residual stress. In {file} it is higher by "
            "up to {most:.0f}, as a mean over the crack. The cracked face is taken to be at the lowest {name}: "
            'confirm that with depth_axis = "{name}", or else give {keys}.',
            file=points.columns.table.path.name, most=mpa(most), name=name, keys=keys,
        )  # fmt: skip


def _trend(x: Floats, stress: Floats, at: Floats) -> Floats:
    """The mean over the depths, at the rising places `at`, whether the points lie on a grid or not."""
    bins = np.unique(np.round(x / (np.ptp(at) / 30 or 1.0)), return_inverse=True)[1]
    counts = np.bincount(bins)
    return np.interp(at, np.bincount(bins, x) / counts, np.bincount(bins, stress) / counts)


def _excess(difference: Floats, points: Points) -> float:
    """The highest mean of an evenly spaced difference over any length of crack, or 0 if that is small."""
    most = float((np.cumsum(difference) / np.arange(1, len(difference) + 1)).max())
    return most if most > SLACK * np.nanmax(abs(points.stress)) else 0.0
