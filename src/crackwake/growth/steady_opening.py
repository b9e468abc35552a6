"""The opening stress to which an analytical closure model settles under constant amplitude."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.driving import Superposition
from crackwake.growth.integration.stepping import Integration, Stepper
from crackwake.growth.interaction.base import Interaction, Setting
from crackwake.growth.interaction.strip_yield.constraint import POINTS, THINNESS
from crackwake.growth.interaction.strip_yield.model import StripYield
from crackwake.growth.k_solutions.through import KSolution
from crackwake.growth.laws import ROOT_METRE, Paris
from crackwake.growth.life import Part
from crackwake.growth.readings import Conditions, SteadyOpening
from crackwake.parts import Specimen
from crackwake.parts.compact import COMPACT_BETA, COMPACT_TEST, compact_astm
from crackwake.superposition.weight import WeightFunction

_YIELD = 400.0
"""MPa. A model knows K only over the yield stress, so one run serves every strength."""
_LEVELS = np.linspace(0.05, 0.5, 10)
"""Maximum stresses over yield. The opening is interpolated between them, so that samples share their runs."""
_K = np.geomspace(2.0, 128.0, 25) * ROOT_METRE
_WIDE_PLATE = Specimen("centre-crack", 2e7, 4e7)

type Compact = Callable[[Specimen], WeightFunction] | None
"""For a test of a compact specimen, what gives its weight function."""


def model_opening(model: Interaction, setting: Setting, test: Conditions) -> SteadyOpening:
    """From the model's own run of the test, in the part's material and thickness.

    Only strip yield knows one specimen from another. The other models run a centre crack in a wide plate.
    """
    strip = model.suited_to(setting) if isinstance(model, StripYield) else None
    strength = strip.flow(setting) if strip else setting.yield_stress
    level = float(np.clip(test.stress / (strength or _YIELD), _LEVELS[0], _LEVELS[-1]))
    below = min(int(np.searchsorted(_LEVELS, level, side="right")) - 1, len(_LEVELS) - 2)
    near, ratio = _LEVELS[below : below + 2].tolist(), round(test.ratio, 3)
    if strip:
        compact = setting.part.weight_of if setting.part and test.specimen == "compact" else None
        if test.specimen == "compact" and not compact:
            raise InputError('strip yield needs the part\'s weight_of for data_specimen = "compact"')
        low, high = (_by_constraint(strip, ratio, each, compact) for each in near)
    else:
        model.compile(setting)  # it says what the part lacks
        low, high = (_rising_test(model, setting.thickness, ratio, each) for each in near)
    opening = low + (high - low) * (level - near[0]) / (near[1] - near[0])
    k_max = _transition(strip, setting, test.ratio, opening) if strip else _K * (strength or _YIELD) / _YIELD
    return SteadyOpening(k_max, opening, level if strength else None, test.specimen if strip else "centre-crack")


@lru_cache(maxsize=256)
def _rising_test(model: Interaction, thickness: float | None, ratio: float, level: float) -> Floats:
    """The opening at each of `_K`, as a test at one stress passes through them."""
    lengths = (_K / (level * _YIELD)) ** 2 / np.pi
    return np.interp(lengths, *_run(model, thickness, ratio, level, lengths[0] / 4, lengths[-1], 1e-4))


def _by_constraint(model: StripYield, ratio: float, level: float, compact: Compact) -> Floats:
    """The model has no length but the thickness, so its opening changes with K only as its constraint does."""
    if model.alpha is None:
        plain, thicknesses = model.model_copy(update={"flow_stress": None}), np.pi * 10 * (level / THINNESS) ** 2
        return np.array([settled_opening(plain, ratio, level, compact, each) for each in thicknesses.tolist()])
    # Every other value of a straight transition is enough.
    alphas = model.constraints()[:: 1 if model.alpha == "plate" else 2 if model.alpha_fast else POINTS].tolist()
    steady = (StripYield(alpha=alpha, advance=model.advance, grading=model.grading) for alpha in alphas)
    return np.array([settled_opening(each, ratio, level, compact) for each in steady])


def _transition(model: StripYield, setting: Setting, ratio: float, opening: Floats) -> Floats:
    """The Kmax of each step in the constraint. A transition is linear in the log of the effective range."""
    if model.follows_thickness:
        return model.plate_k_max(setting)
    share = 1 - np.maximum(opening, ratio)
    slow, fast = np.array(model.transition_ranges(setting.law, ratio)) / (1 - ratio) * share[[0, -1]]
    return np.maximum.accumulate(np.geomspace(slow, fast, len(share)) / share)


@lru_cache(maxsize=256)
def settled_opening(
    model: StripYield, ratio: float, level: float, compact: Compact = None, thickness: float | None = None
) -> float:
    zone = (np.pi * level) ** 2 / 8  # Dugdale's, over the crack's length
    growth = min(12 * zone, 0.6)
    pace = 2e-3 * zone * (1 - max(ratio, 0))
    a, opening = _run(model, thickness, ratio, level, 10.0 / (1 + growth), 10.0, pace, compact)
    return float(opening[a >= a[-1] - (a[-1] - a[0]) / 4].mean())


def _run(
    model: Interaction,
    thickness: float | None,
    ratio: float,
    level: float,
    start: float,
    end: float,
    pace: float,
    compact: Compact = None,
) -> tuple[Floats, Floats]:
    """Crack lengths and openings. A cycle that is half open adds `pace` of the length."""
    stress = level * _YIELD
    part = Part(_WIDE_PLATE, KSolution("infinite", np.ones_like, np.inf), _YIELD, None, thickness)
    law = Paris(C=pace / np.pi / (stress * (1 - max(ratio, 0.0)) / 2) ** 2, n=2, units="mm, MPa")
    if compact:
        stress, weight = stress / COMPACT_BETA, partial(compact, COMPACT_TEST)
        part = Part(
            COMPACT_TEST, compact_astm(COMPACT_TEST), _YIELD, None, thickness, weight, net_section_yield=False
        )
    rows = np.array([stress]), np.array([ratio * stress]), np.array([1e5])
    setting = Setting(
        _YIELD, thickness, part.specimen.ligament, *rows, law, not compact, part, None, (start, end)
    )
    integration: Integration = "cycle" if model.remembers else "block"
    stepper = Stepper(part, Superposition(np.zeros_like, False), model, setting, start, (), integration, 10**8)
    stepper.apply(rows, end)
    history = stepper.life(end).history
    # A cycle that grew nothing has no opening: the crack stayed shut.
    return history["a_mm"], np.nan_to_num(history["opening"], nan=1.0)
