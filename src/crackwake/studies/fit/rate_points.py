"""Points of da/dN against dK, from their files."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.growth.laws.files import read_rate_file
from crackwake.notes import unsafe
from crackwake.tables.choice import BY_FLAG, Chosen
from crackwake.tables.layout import NoHeader


class RatePoints(NamedTuple):
    """The whole range of K (MPa sqrt(mm)), R and the rate (mm), and what was taken for what."""

    k_range: Floats
    ratio: Floats
    rate: Floats
    effective: bool
    warnings: list[str]


def read_points(
    paths: Sequence[Path], sheet: str | None, ratio: float | None, positive_range: bool, chosen: Chosen = ()
) -> RatePoints:
    """`ratio` is for files that give no R. With `positive_range`, their dK under R = 0 is Kmax."""
    if ratio is not None and not -10 <= ratio < 1:
        raise InputError("--ratio: give an R from -10 to under 1")
    columns, warnings, kinds, ratio_used = [], list[str](), set(), False
    for path in paths:
        try:
            found = read_rate_file(path, sheet, None, scattered=True, chosen=chosen, form=BY_FLAG)
        except NoHeader as error:
            raise InputError(f"{error}. If it holds crack length against cycles, add --case") from None
        if not found.has_ratio and not found.effective:
            if ratio is None:
                raise InputError(
                    f'{path}: add a column "R", or name yours with --column "R=HEADING"; or if all these tests '
                    "had one stress ratio, give it with --ratio"
                )
            ratio_used = True
        warnings += found.warnings
        kinds.add(found.effective)
        for own, k_range, rate in found.curves:
            columns.append([k_range, np.full(len(rate), own if found.has_ratio else ratio or 0.0), rate])
    if len(kinds) > 1:
        raise InputError("some of these files are in dKeff and some in dK; fit them apart")
    if ratio is not None and not ratio_used:
        raise InputError("remove --ratio: the files give their own R, or are in dKeff")
    k_range, ratios, rate = np.concatenate(columns, axis=1)
    effective = kinds.pop()
    if ratios.min() < 0 and not effective:
        if positive_range:
            k_range = k_range * (1 - np.minimum(ratios, 0.0))
        else:
            warnings.append(
                unsafe(
                    "fit-whole-range",
                    "Under R = 0, dK is taken as the whole range, Kmax - Kmin. If it is Kmax alone, as many "
                    "laboratories report it, add --positive-range.",
                )
            )
    return RatePoints(k_range, ratios, rate, effective, warnings)
