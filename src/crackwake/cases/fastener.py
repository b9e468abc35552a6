"""Which parts take an off-centre hole, a pin load or bending, and what is assumed of each."""

from collections.abc import Iterator

import numpy as np

from crackwake.cases.sections.geometry import Geometry
from crackwake.cases.sections.spectrum import BaseLoading
from crackwake.growth.k_solutions.hole_loads import HoleLoads
from crackwake.notes import Note, assumed, unsafe
from crackwake.parts.lug import Lug
from crackwake.released import names_from
from crackwake.shown_units import mm

__getattr__ = names_from("retired")

_CONTACT_OVER_COSINE = (0, 0.1, 0.3, 1), (0, 0.02, 0.03, 0.07), (0, 0.06, 0.09, 0.14)
"""By the pin's share of the force, without friction and with it, from `benchmarks/pin_contact.py cosine`."""
_SLIGHT_TRANSFER = 0.01
_ROUNDING = 1e-3
"""A bearing ratio typed to four digits may pass the whole load by this share, and then means all of it."""


def hole_loads(geometry: Geometry, loading: BaseLoading) -> HoleLoads:
    """Raises ValueError, with the reason, if this part cannot carry them."""
    specimen = geometry.specimen
    transfer = (loading.bearing_ratio or 0.0) * 2 * specimen.hole_radius / specimen.width
    if isinstance(specimen, Lug):
        if loading.bearing_ratio is not None:
            raise ValueError("loading.bearing_ratio: a lug's pin takes the whole force; remove it")
        transfer = 1.0
    if loading.bearing_ratio and not specimen.hole_radius:
        raise ValueError(f'loading.bearing_ratio: kind "{geometry.kind}" has no hole for a pin; remove it')
    if transfer > 1 + _ROUNDING:
        raise ValueError(
            f"loading.bearing_ratio: {loading.bearing_ratio:g} makes the pin's force {transfer:.3g} times the "
            f"whole load; give at most width / diameter, {specimen.width / (2 * specimen.hole_radius):.4g}, at "
            "which nothing bypasses the hole"
        )
    own = "tip_betas" if geometry.tip_betas else "stress_gradient" if geometry.stress_gradient else ""
    if own and (loading.bearing_ratio or loading.bending_ratio):
        key = "bearing_ratio" if loading.bearing_ratio else "bending_ratio"
        raise ValueError(
            f"loading.{key}: geometry.{own} is of the whole load; put this into it, and remove the key"
        )
    if transfer and geometry.solution == "table":
        raise ValueError(
            'loading.bearing_ratio: with k_solution = "table" the tables are the whole of beta; put the pin '
            "load into them and remove bearing_ratio, or remove k_solution"
        )
    return HoleLoads(min(transfer, 1.0), loading.bending_ratio or 0.0, geometry.ends == "held")


def fastener_assumptions(
    geometry: Geometry, loads: HoleLoads, residual: bool = False, contact: bool = False
) -> list[Note]:
    """With `contact`, the pin has notes of its own."""
    return list(_assumptions(geometry, loads, contact))


def _assumptions(geometry: Geometry, loads: HoleLoads, contact: bool) -> Iterator[Note]:
    specimen, off_centre = geometry.specimen, geometry.specimen.edge_distance
    if geometry.ends == "held":
        yield assumed(
            "ends-held",
            "The plate's ends are held from turning, so its net section carries no moment. K is still that of "
            "free ends, which is on the safe side.",
        )
    elif specimen.turns and not off_centre and geometry.net_section_yield is not False:
        yield assumed(
            "ends-free",
            "The plate's ends are free to turn, so the single crack puts a moment on the net section. If grips "
            'or neighbouring structure hold the plate straight, set geometry.ends = "held".',
        )
    if off_centre and specimen.kind != "severed-hole":
        yield assumed(
            "off-centre",
            "The plate's ends carry an even stress and are free to turn, so the off-centre hole bends the plate "
            "in its plane. That counts in K{net}. Grips or neighbouring structure that hold "
            "it straight would lower K at the nearer edge. The yielding of the crack's own ligament, when "
            "Irwin's plastic zone reaches the edge, counts as net-section yield, unless crack.continuing is set.",
            net="" if geometry.ends == "held" else " and in net-section yield",
        )
        if specimen.far_edge < specimen.near_edge:
            yield assumed(
                "wider-side",
                "The crack is on the hole's wider side. One on the narrow side would usually be worse: run that "
                "too, with an edge_distance of {other:.4g}.",
                other=mm(specimen.far_edge),
            )
    if loads.transfer and not contact:
        yield assumed(
            "pin-load",
            "The pin takes {share:.1%} of the force, as a cosine pressure on half of the bore. It has no "
            "friction, interference or tilt, and the rest bypasses the hole. K is the opening mode alone, from "
            "the part of that load that is symmetric about the crack plane.{line} Bearing failure and shear-out "
            "are not checked. Under compression the pin bears on the other half of the bore. Where it then "
            "wedges the crack open, that opening is a further cycle.",
            share=loads.transfer,
            line=" The loaded end takes the pin's force in line with the pin." if off_centre else "",
        )
    if loads.transfer > _SLIGHT_TRANSFER and not contact:
        shares, *more = _CONTACT_OVER_COSINE
        yield unsafe(
            "cosine-pin",
            "A cosine pressure can give less K than a real pin. At this pin load, contact gives up to "
            "{smooth:.0%} more with no friction, and {rough:.0%} with it. With no crack.second, a [fastener] "
            "table solves the contact.",
            smooth=float(np.interp(loads.transfer, shares, more[0])),
            rough=float(np.interp(loads.transfer, shares, more[1])),
        )
    if geometry.free_front:
        return
    if geometry.shape and not geometry.tip_betas and (off_centre or loads.transfer or contact):
        given = ((off_centre, "the nearby edge"), (loads.transfer or contact, "the pin"))
        yield assumed(
            "corner-approximation",
            "The corner crack's K is an approximation. It is Newman and Raju's for an open hole, times the "
            "factor by which the elastic model of a through crack changes with {causes}. After break-through, K "
            "is that through crack's.",
            causes=" and ".join(cause for present, cause in given if present),
        )
    if loads.bending:
        yield assumed(
            "bending",
            "A bending stress of {ratio:g} times the gross stress acts at the cracked face. It enters through "
            "Newman and Raju's factors H, and is never counted as a relief. After break-through the whole of it "
            "is taken as tension, which is on the safe side.",
            ratio=loads.bending,
        )
