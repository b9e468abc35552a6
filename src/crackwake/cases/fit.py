"""Which cases take a pin in contact, whether its fit yields the bore, and what is assumed of it and of a lug."""

from collections.abc import Iterator
from typing import Any

from crackwake.cases.sections.fastener import Fastener
from crackwake.cases.sections.material import Material
from crackwake.cases.sections.residual import Interference, ResidualStep, step_with_depth
from crackwake.notes import Note, assumed, unsafe
from crackwake.parts import Specimen
from crackwake.parts.lug import Lug
from crackwake.parts.pin import Pin
from crackwake.shown_units import Text, joined, mm, mpa

USUAL_POISSON = 0.3
_LOOSEST, _TIGHTEST = 0.2, 0.1
"""Of the diameter."""
_SOFTEST, _STIFFEST = 0.1, 20


def elastic_constants(material: Material) -> tuple[float | None, float | None]:
    """Young's modulus in MPa and Poisson's ratio, where the material has them."""
    try:
        metal = material.plasticity()
    except ValueError:
        return material.youngs_modulus, material.poisson
    return metal.youngs_modulus, metal.poisson


def fastener_of(case: Any) -> Fastener | None:
    """That of a `Case`, with its defaults. A lug always has one."""
    lug = isinstance(specimen := case.geometry.specimen, Lug)
    if not (case.fastener or lug):
        return None
    fastener: Fastener = case.fastener or Fastener()
    return fastener.completed(2 * specimen.hole_radius, lug or bool(case.loading.bearing_ratio))


def pin_of(case: Any) -> tuple[Pin, float, float] | None:
    """The pin of a `Case`, and its plate's Young's modulus and Poisson's ratio."""
    if not (fastener := fastener_of(case)):
        return None
    modulus, poisson = elastic_constants(case.material)
    if not modulus:
        raise ValueError("material: add youngs_modulus, or an alloy that has one, which a pin in contact needs")
    return fastener.pin(modulus), modulus, USUAL_POISSON if poisson is None else poisson


def shrink_fit_yield(specimen: Specimen, pin: Pin, modulus: float, poisson: float, strength: float) -> float:
    """The interference (mm) that first yields the bore, by Lame's ring out to the nearer edge."""
    ring = (specimen.hole_radius / min(specimen.near_edge, specimen.far_edge)) ** 2
    hoop = (1 + ring) / (1 - ring)
    pressure = strength / (hoop**2 + hoop + 1) ** 0.5
    return (
        2 * specimen.hole_radius * pressure / modulus * (hoop + poisson + (1 - pin.poisson) / pin.stiffness_ratio)
    )


def residual_steps(case: Any) -> tuple[ResidualStep, ...]:
    """A `Case`'s steps, ending with the fit if that yields the bore. Raises ValueError for an impossible pin."""
    steps = tuple(step for step in case.residual if not isinstance(step, Interference))
    specimen, geometry = case.geometry.specimen, case.geometry
    if case.fastener and (not specimen.hole_radius or specimen.kind == "severed-hole"):
        raise ValueError(f'fastener: kind "{geometry.kind}" has no closed hole for it; remove the table')
    if not (found := pin_of(case)):
        return steps
    (pin, modulus, poisson), diameter = found, 2 * specimen.hole_radius
    if not -_LOOSEST <= pin.interference / diameter <= _TIGHTEST:
        raise ValueError(
            f"fastener.interference: {mm(pin.interference):.4g} is no fit for a hole of {mm(diameter):.4g}. It "
            f"is the pin's diameter less the hole's; give from {mm(-_LOOSEST * diameter):.3g} to "
            f"{mm(_TIGHTEST * diameter):.3g}"
        )
    if not _SOFTEST <= pin.stiffness_ratio <= _STIFFEST:
        raise ValueError(
            f"fastener.youngs_modulus is {pin.stiffness_ratio:.3g} times the plate's; check its unit"
        )
    if pin.interference <= 0:
        return steps
    if not (strength := case.material.strength()):
        raise ValueError("material: add yield_stress, which tells whether fastener.interference yields the bore")
    if pin.interference <= (elastic := shrink_fit_yield(specimen, pin, modulus, poisson, strength)):
        return steps
    # The hoop strain falls as the square of the radius, or faster.
    wall = min(specimen.near_edge, specimen.far_edge) / specimen.hole_radius
    if pin.interference >= (whole := max(diameter * strength / modulus * wall**2, elastic)):
        raise ValueError(
            f"fastener.interference: {mm(pin.interference):.4g} would yield the whole ligament; give under "
            f"{mm(whole):.3g}, or move the hole from the edge"
        )
    if isinstance(specimen, Lug) or step_with_depth(steps, geometry.thickness):
        what = "a lug" if isinstance(specimen, Lug) else "a residual stress that varies with depth"
        raise ValueError(
            f"fastener.interference: {mm(pin.interference):.4g} yields the bore, and the elastic-plastic model "
            f"of that cannot take {what}; give {mm(0.999 * elastic):.3g} or less"
        )
    return (*steps, Interference(kind="interference"))


def fit_notes(case: Any, highest: float) -> Iterator[Note]:
    """`highest` is the largest gross stress, of either sign."""
    if not (fastener := fastener_of(case)):
        return
    given = case.fastener or Fastener()
    defaults = {
        "interference": Text("a clearance of {size:.3g}", size=mm(-fastener.fit)),
        "youngs_modulus": Text("the plate's own modulus"),
        "friction": Text("a friction of {friction:g}", friction=fastener.friction),
        "tolerance": Text("a tolerance of {size:.3g}", size=mm(fastener.spread)),
    }
    unstated = [words for key, words in defaults.items() if getattr(given, key) is None]
    yield assumed(
        "pin-contact",
        "A solid elastic pin is in contact with the bore, and takes {share:.1%} of the force. It stays upright, "
        "so its tilt, its head and any clamp-up are left out; a bush acts as a solid pin of its own modulus. K "
        "is the opening mode alone, from a plane model. Bearing failure and shear-out are not checked.{unstated}",
        share=case.hole_loads.transfer,
        unstated=Text(" These are ASSUMED: {keys}.", keys=joined(unstated, ", ")) if unstated else "",
    )
    if fastener.friction and fastener.fit > 0:
        yield unsafe(
            "friction-credit",
            "Friction at an interference fit holds a short crack shut, and fretting may end that. No test "
            "supports this credit. Run it with fastener.friction = 0 too, and plan on the shorter life.",
        )
    if any(isinstance(step, Interference) for step in case.residual):
        yield assumed(
            "fit-yields",
            "The fit yields the bore, so it is the last residual step. The elastic-plastic model pushes the pin "
            "in evenly. Its stress is then split into a residual stress and an elastic fit, which the contact "
            "takes.",
        )
    if isinstance(lug := case.geometry.specimen, Lug):
        bearing, shear = highest * lug.bearing_ratio, highest * lug.shear_out_ratio
        stresses = Text(
            "{bearing:.4g} in bearing, and {shear:.4g} in shear-out", bearing=mpa(bearing), shear=mpa(shear)
        )
        yield assumed(
            "lug", "The lug is straight and loaded along its axis. Its highest mean stresses are {s}.", s=stresses
        )
        if max(bearing, 3**0.5 * shear) > (case.material.strength() or float("inf")):
            yield unsafe(
                "lug-yields",
                "The lug yields in bearing or in shear, and neither failure is checked. Its mean stresses reach "
                "{s}, and the contact is taken as elastic. Check both against your allowables.",
                s=stresses,
            )
