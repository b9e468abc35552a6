"""Which cases take a second crack, and what is assumed of it and of continuing damage."""

from collections.abc import Iterator

from crackwake.cases.sections.geometry import Crack, Geometry
from crackwake.fe.limits import LONGEST_CRACK
from crackwake.notes import Note, assumed, unsafe
from crackwake.shown_units import mm


def check_second(geometry: Geometry, crack: Crack) -> None:
    """Raises ValueError, with the reason and the fix."""
    specimen = geometry.specimen
    if not crack.second:
        if crack.continuing or crack.second_depth:
            key = "continuing" if crack.continuing else "second_depth"
            raise ValueError(
                f"crack.{key}: add crack.second, the length of the flaw on the hole's other side, or remove "
                "this key"
            )
        return
    if specimen.kind != "hole-crack":
        raise ValueError(
            f'crack.second: kind "{geometry.kind}" has no room for it; use "hole-crack" or "hole-corner-crack", '
            "or remove it"
        )
    if crack.second >= (longest := LONGEST_CRACK * (specimen.far_edge - specimen.hole_radius)):
        raise ValueError(
            f"crack.second: K is known to {LONGEST_CRACK:g} of its ligament; give under {mm(longest):.4g}"
        )
    if crack.second_depth and crack.second_depth >= (geometry.thickness or 0.0):
        raise ValueError(
            f"crack.second_depth: give a depth under the thickness of {mm(geometry.thickness or 0.0)}, or "
            "remove it for a through crack"
        )
    if crack.continuing and crack.final:
        raise ValueError(
            "crack.final would end the life before the ligament fails; remove it, or crack.continuing"
        )
    if geometry.k_solution not in (None, "fe", "fe-3d"):
        raise ValueError("crack.second: the elastic model gives the K of two cracks; remove geometry.k_solution")
    for key in ("beta_tables", "tip_betas", "stress_gradient"):
        if getattr(geometry, key):
            raise ValueError(f"crack.second: geometry.{key} is for one crack alone; remove one of the two")


def second_notes(geometry: Geometry, crack: Crack, pinned: bool, stressed: bool) -> Iterator[Note]:
    if not crack.second:
        return
    specimen = geometry.specimen
    if crack.depth or crack.second_depth:
        yield assumed(
            "two-cracks-corner",
            "A corner crack beside another crack has an approximate K. It is that of the corner crack alone, "
            "times the factor by which the other raises a through crack's K, each counted by its area.",
        )
    if crack.depth and not crack.second_depth:
        yield assumed(
            "second-through", "The second crack is a through crack, since crack.second_depth is not given."
        )
    if stressed and specimen.far_edge < specimen.near_edge:
        yield unsafe(
            "residual-mirrored-to-edge",
            "The second crack takes the residual stress of the first, though it is nearer to an edge. It may "
            "have less compression there. Make the first crack the one on the narrow side.",
        )
    elif stressed:
        yield assumed(
            "residual-mirrored", "The second crack takes the mirror image of the first's residual stress."
        )
    if crack.continuing:
        yield assumed(
            "continuing-damage",
            "The life goes on after one ligament fails, as an edge crack that includes the hole. A ligament "
            "fails when its crack reaches the toughness, when Irwin's plastic zone reaches the edge, or at "
            "{share:g} of its length. The failure adds no dynamic load, the whole force stays in the plate, and "
            "any retardation is lost.{pin}{residual}",
            share=LONGEST_CRACK,
            pin=" The pin keeps its whole load and its cosine pressure; that it stays in the opened hole is not "
            "checked." * pinned,
            residual=" The cut changes the residual stress, and only what is then tensile counts." * stressed,
        )
