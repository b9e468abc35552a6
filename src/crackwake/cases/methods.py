"""What each method takes. This one table refuses the rest, and the manual's matrix is written from it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from crackwake.cases.fit import fastener_of
from crackwake.cases.sections.loading import ConstantLoading
from crackwake.cases.sections.prediction import Prediction
from crackwake.cases.sections.residual import Interference
from crackwake.errors import InputError

METHODS = ANALYTIC, SUPERPOSITION, FE_CLOSURE, FREE_FRONT = (
    'method "analytic"', 'method "superposition"', 'method "fe-closure"', 'k_solution "fe-3d"',
)  # fmt: skip
SLOTTED, FORMED, PLANE_STRAIN = (
    'residual_stress "slotted"',
    "a simulated residual step",
    'fe.state "plane-strain"',
)
BEEUWKES, CALIBRATE, FIT = "crackwake beeuwkes", "crackwake calibrate", "crackwake fit"

_USE_ANALYTIC = 'use method = "analytic", with a closure model such as interaction = { kind = "strip-yield" }'
_PLANE = "the FE model is plane, and this crack goes only part of the way through"
_NO_OUTLINE = "the FE model cannot bend a beam, or mesh what has no outline"
_SYMMETRIC = "the FE model is symmetric about the crack plane, and a lug is not"
_PLAIN_TESTS = 'a law is fitted to plain tests: through cracks under kind = "constant", with nothing else'
_OTHER_STATE = 'it needs "plane-stress" or "plate"'
_ANALYTIC_ONLY = 'remove interaction, or use method = "analytic", which also adds any residual stress'


class Feature(NamedTuple):
    """Something that a case or a prediction may have, and for each that refuses it: why, and the fix."""

    name: str
    present: Callable[[Any, Prediction], object]
    """Of a `Case`, which checks itself here."""
    refused: dict[str, str]


def _spectrum(case: Any) -> bool:
    return not isinstance(case.loading, ConstantLoading)


def _pinned(case: Any) -> bool:
    return bool(fastener_of(case) or case.loading.bearing_ratio)


def _past_contact(case: Any) -> bool:
    geometry = case.geometry
    own = geometry.tip_betas or geometry.stress_gradient or geometry.solution == "table"
    return bool(own or case.crack.second or case.loading.bending_ratio)


FEATURES = (
    Feature(
        "a free front",
        lambda case, _: case.geometry.free_front,
        {
            FE_CLOSURE: 'the solid model is elastic, and has no plastic wake; use method = "analytic"',
            SLOTTED: "the front takes the stress before any notch as a pressure; remove residual_stress",
            BEEUWKES: "its growth has no one beta; remove geometry.k_solution, or use `crackwake scatter`",
            **dict.fromkeys((CALIBRATE, FIT), "each trial would need its own solid models; remove k_solution"),
        },
    ),
    Feature(
        "a part-through crack",
        lambda case, _: case.crack.depth or case.crack.half_length,
        {
            FE_CLOSURE: f'{_PLANE}; use method = "analytic", with a closure model such as "corpus"',
            SLOTTED: f"{_PLANE}; remove residual_stress",
            BEEUWKES: "this analysis is for a through crack; choose such a geometry.kind",
            FIT: _PLAIN_TESTS,
        },
    ),
    Feature(
        "a lug",
        lambda case, _: case.geometry.specimen.kind == "lug",
        {
            FE_CLOSURE: f"{_SYMMETRIC}; {_USE_ANALYTIC}",
            SLOTTED: f"{_SYMMETRIC}; remove residual_stress",
            FREE_FRONT: f'{_SYMMETRIC}; remove it, and use kind = "lug-corner-crack" for a corner crack',
            FORMED: f'{_SYMMETRIC}; give its stress as one residual of kind = "table"',
        },
    ),
    Feature(
        "a residual stress at a severed hole",
        lambda case, _: case.residual and case.geometry.kind == "severed-hole",
        dict.fromkeys(
            METHODS,
            'the cut changes that stress; use kind = "hole-crack" with crack.second and crack.continuing',
        ),
    ),
    Feature(
        "a part with no outline, such as a beam",
        lambda case, _: not case.geometry.specimen.outline,
        {
            FE_CLOSURE: f"{_NO_OUTLINE}; {_USE_ANALYTIC}",
            SLOTTED: f"{_NO_OUTLINE}; remove residual_stress",
            FREE_FRONT: f"{_NO_OUTLINE}; remove it",
            FORMED: f'{_NO_OUTLINE}; give its stress as one residual of kind = "table"',
        },
    ),
    Feature(
        "an edge crack, a test specimen or Irwin's flaw",
        lambda case, _: not case.geometry.specimen.solid or case.crack.half_length,
        {FREE_FRONT: "the solid model meshes a centre crack, a surface crack or cracks at a hole; remove it"},
    ),
    Feature(
        "an endless plate",
        lambda case, _: case.geometry.endless,
        dict.fromkeys((FE_CLOSURE, FREE_FRONT, SLOTTED, FORMED), "add half_width, which its mesh needs"),
    ),
    Feature(
        "beta_factor or beta_tables",
        lambda case, _: case.geometry.beta_factor or case.geometry.beta_tables,
        {
            FE_CLOSURE: f"the FE model finds its own K; {_USE_ANALYTIC}",
            FREE_FRONT: "it has no one beta to multiply; remove them",
        },
    ),
    Feature(
        "a pin in contact with a second crack, bending or a K of your own",
        lambda case, _: fastener_of(case) and _past_contact(case),
        dict.fromkeys(
            METHODS,
            "the contact model is plane, has one crack or two equal ones, and gives K itself; remove one of them",
        ),
    ),
    Feature(
        "a pin in contact with a model of the whole pass",
        lambda case, item: fastener_of(case) and item.interaction and item.interaction.stationary,
        dict.fromkeys(
            METHODS,
            'what the tip feels changes as it grows; use a model with a memory, such as "corpus", or none',
        ),
    ),
    Feature(
        "tip_betas or stress_gradient",
        lambda case, _: case.geometry.tip_betas or case.geometry.stress_gradient,
        {
            FE_CLOSURE: f"the FE model finds its own K; {_USE_ANALYTIC}",
            FREE_FRONT: "the solid model finds its own K; remove one of the two",
        },
    ),
    Feature(
        "a second crack, or continuing damage",
        lambda case, _: case.crack.second,
        {
            FE_CLOSURE: f"the FE model releases the nodes of one crack; {_USE_ANALYTIC}",
            FREE_FRONT: "it follows one front; remove geometry.k_solution, and the cracks stay elliptical",
            SLOTTED: "the FE model cuts one notch; remove residual_stress",
            BEEUWKES: "two cracks have no one beta; use `crackwake scatter`",
            FIT: _PLAIN_TESTS,
        },
    ),
    Feature(
        "a pin in contact",
        lambda case, _: fastener_of(case),
        {
            BEEUWKES: "it needs a K in proportion to the load; use `crackwake scatter`",
            FIT: _PLAIN_TESTS,
        },
    ),
    Feature(
        "a fit that yields the bore",
        lambda case, _: any(isinstance(step, Interference) for step in case.residual),
        {FE_CLOSURE: f"its hole is open while the crack grows; {_USE_ANALYTIC}"},
    ),
    Feature(
        "a pin with loading.events",
        lambda case, _: _pinned(case) and not _spectrum(case) and case.loading.events,
        dict.fromkeys((FE_CLOSURE, FREE_FRONT), 'it follows a repeating load; give the loads as kind = "blocks"'),
    ),
    Feature(
        "bending of a straight through crack or Irwin's flaw",
        lambda case, _: case.loading.bending_ratio and not (case.crack.depth or case.geometry.free_front),
        dict.fromkeys(
            (ANALYTIC, SUPERPOSITION, FE_CLOSURE),
            "it has no K solution for bending out of the plane; add the bending stress to the load, which is on "
            'the safe side, or use a surface or corner crack, or k_solution = "fe-3d"',
        ),
    ),
    Feature(
        "a spectrum",
        lambda case, _: _spectrum(case),
        {FIT: _PLAIN_TESTS},
    ),
    Feature(
        "a spectrum counted by rainflow or half cycles",
        lambda case, _: _spectrum(case) and case.loading.counting not in (None, "rise"),
        {FE_CLOSURE: "it follows every peak and valley in order; remove loading.counting"},
    ),
    Feature(
        "blocks of less than a cycle",
        lambda case, _: _spectrum(case) and case.program().counts.min() < 1,
        {FE_CLOSURE: "it applies whole loads; multiply every count by one number, so that each is 1 or more"},
    ),
    Feature(
        "a spectrum or a pin with another opening than contact stress",
        lambda case, item: (
            (_spectrum(case) or _pinned(case))
            and (case.opening_measure(item) != "contact-stress" or case.fe.compliance_offset)
        ),
        {FE_CLOSURE: "only that measure says how far a small cycle opens; remove opening and compliance_offset"},
    ),
    Feature(
        "a spectrum or a pin with two predictions by FE closure",
        lambda case, _: (
            (_spectrum(case) or _pinned(case)) and sum(item.method == "fe-closure" for item in case.predict) > 1
        ),
        {FE_CLOSURE: "the FE run then depends on the law; give each its own case, or sweep the law in a study"},
    ),
    Feature(
        "loading.events",
        lambda case, _: isinstance(case.loading, ConstantLoading) and case.loading.events,
        {
            FREE_FRONT: 'it follows only a repeating load; give the loads as kind = "blocks"',
            BEEUWKES: 'they fix the order of the loads, which it varies; give all the loads as kind = "blocks"',
            FIT: _PLAIN_TESTS,
        },
    ),
    Feature(
        "a residual stress",
        lambda case, _: case.residual,
        {
            BEEUWKES: "it needs growth that goes as a power of the applied range; use `crackwake scatter`",
            FIT: _PLAIN_TESTS,
        },
    ),
    Feature(
        "a measured residual stress",
        lambda case, _: any(step.kind == "table" for step in case.residual),
        {PLANE_STRAIN: _OTHER_STATE},
    ),
    Feature(
        "a pulled mandrel",
        lambda case, _: any(step.kind == "cold-expansion" and step.process == "pull" for step in case.residual),
        {PLANE_STRAIN: _OTHER_STATE},
    ),
    Feature(
        "an interaction model",
        lambda _, item: item.interaction,
        dict.fromkeys((SUPERPOSITION, FE_CLOSURE), _ANALYTIC_ONLY),
    ),
    Feature(
        "integration by cycles or blocks",
        lambda _, item: item.integration not in (None, "adaptive"),
        dict.fromkeys((FE_CLOSURE, FREE_FRONT), "it always takes adaptive steps; remove integration"),
    ),
    Feature(
        "rule, residual_stress or residual_scale",
        lambda _, item: item.rule or item.residual_stress or item.residual_scale is not None,
        {FE_CLOSURE: "it superposes no residual stress; remove the key"},
    ),
    Feature(
        "opening",
        lambda _, item: item.opening,
        dict.fromkeys((ANALYTIC, SUPERPOSITION, FREE_FRONT), "that is a measure of FE closure; remove opening"),
    ),
)


def check_taken(case: Any, command: str | None = None) -> None:
    """Raise InputError, with the reason and the fix, if a case has what its methods or a command do not take."""
    formed = len(case.residual) > 1 or any(step.kind != "table" for step in case.residual)
    for item in case.predict:
        asked = {
            f'method "{item.method}"': True,
            FREE_FRONT: case.geometry.free_front,
            SLOTTED: item.residual_stress == "slotted",
            FORMED: formed,
            PLANE_STRAIN: case.fe.state == "plane-strain",
            command: True,
        }
        for name, present, refused in FEATURES:
            for taker, reason in refused.items():
                if asked.get(taker) and present(case, item):
                    whose = "" if taker == command else f'predict "{item.name}": '
                    raise InputError(f"{whose}{taker} cannot take {name}: {reason}")
