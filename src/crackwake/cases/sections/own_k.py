"""What an engineer brings from their own models: betas, and the stress along the crack's path."""

from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from crackwake.cases.sections.values import File, Size, Strength
from crackwake.growth.k_solutions.tip_betas import TipBetas
from crackwake.superposition.stress import CrackPlaneStress
from crackwake.tables import Column, Columns, Table, choose, read_rising, read_table
from crackwake.tables.choice import BY_KEY
from crackwake.units import Length, Parameters, Stress

_LARGEST_BETA = 1000
Beta = Annotated[float, Field(gt=0, le=_LARGEST_BETA)]
_STEEPEST = 30
"""Of the reference stress. No notch raises a stress so much, so a unit or the reference is wrong."""


class _FromFile(Parameters):
    """Values that are typed as points, or read from a file."""

    @cached_property
    def _table(self) -> Table | None:
        raise NotImplementedError

    @property
    def reading_warnings(self) -> list[str]:
        return [*self._table.notes()] if self._table else []


class BetaTable(_FromFile):
    """`points` of crack length over `length` and beta, or a `file` with the columns a and beta."""

    length: Size | None = None
    points: tuple[tuple[NonNegativeFloat, Beta], ...] | None = None
    file: File | None = None
    sheet: str | None = None
    headings: Columns | None = None
    """As `columns` in other tables. Here that name was released for the values."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.file is None) == (self.points is None) or (self.points is None) != (self.length is None):
            raise ValueError("give file, or else length and points = [[a / length, beta], ...]")
        if (self.sheet or self.headings) and not self.file:
            raise ValueError("remove sheet and headings, which name parts of a file")
        if self.points is not None and (len(self.points) < 2 or np.any(np.diff(self.columns[0]) <= 0)):
            raise ValueError("give two or more points, in rising order of a / length")
        if not all(0 < beta <= _LARGEST_BETA for beta in self.columns[1]):
            raise ValueError(f"{self.file}: every beta must be over 0 and at most {_LARGEST_BETA}")
        return self

    @cached_property
    def _table(self) -> Table | None:
        wanted = choose([Column("a", "mm"), Column("beta")], self.headings, BY_KEY.replace("columns", "headings"))
        return read_rising(self.file, wanted, self.sheet) if self.file else None

    @cached_property
    def columns(self) -> tuple[tuple[float, ...], ...]:
        """The crack lengths in mm, and their betas."""
        if self._table:
            return tuple(tuple(self._table[name].tolist()) for name in ("a", "beta"))
        shares, betas = zip(*self.points or (), strict=True)
        return tuple(share * (self.length or 0.0) for share in shares), betas


class TipBetaTable(_FromFile):
    """`points` of length and depth over `length`, with the two tips' betas, or a `file` of the same.

    The file's columns are a, depth, surface_beta and depth_beta, as a growth table has them.
    """

    length: Size | None = None
    points: tuple[tuple[PositiveFloat, PositiveFloat, Beta, Beta], ...] | None = None
    file: File | None = None
    sheet: str | None = None
    columns: Columns | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.file is None) == (self.points is None) or (self.points is None) != (self.length is None):
            raise ValueError(
                "give file, or else length and points = [[a / length, depth / length, surface beta, depth "
                "beta], ...]"
            )
        if (self.sheet or self.columns) and not self.file:
            raise ValueError("remove sheet and columns, which name parts of a file")
        sizes = self.betas.sizes
        if np.unique(sizes, axis=1).shape != sizes.shape:
            raise ValueError("two points have the same length and depth; remove one")
        assert self.betas.triangles
        return self

    @cached_property
    def _table(self) -> Table | None:
        if not self.file:
            return None
        wanted = [
            Column("a", "mm", ("length",)),
            Column("depth", "mm"),
            Column("surface_beta"),
            Column("depth_beta"),
        ]
        table = read_table(self.file, choose(wanted, self.columns), sheet=self.sheet)
        for name in ("a", "depth"):
            table.require(table[name] > 0, f"give {name} over zero")
        for name in ("surface_beta", "depth_beta"):
            table.require(
                (table[name] > 0) & (table[name] <= _LARGEST_BETA), f"give {name} over 0, to {_LARGEST_BETA}"
            )
        return table

    @cached_property
    def betas(self) -> TipBetas:
        if self._table:
            rows = np.array([self._table[name] for name in ("a", "depth", "surface_beta", "depth_beta")])
            return TipBetas(rows[:2], rows[2:])
        rows = np.reshape(self.points or (), (-1, 4)).T
        return TipBetas(rows[:2] * (self.length or 0.0), rows[2:])


class StressGradient(_FromFile):
    """The stress across the crack's plane in the uncracked part, under the gross stress `reference`.

    Give `points` of x and stress, or a `file` with those columns. x is on the scale of crack length.
    """

    reference: Strength
    points: tuple[tuple[Length, Stress], ...] | None = None
    file: File | None = None
    sheet: str | None = None
    columns: Columns | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.file is None) == (self.points is None):
            raise ValueError('give file, or else points = [["0 mm", "300 MPa"], ...]')
        if (self.sheet or self.columns) and not self.file:
            raise ValueError("remove sheet and columns, which name parts of a file")
        x, share = self.profile.x, self.profile.stress
        if len(x) < 2 or np.any(np.diff(x) <= 0):
            raise ValueError("give two or more points, in rising order of x")
        if not 1 / _STEEPEST < (peak := np.abs(share).max()) < _STEEPEST:
            raise ValueError(
                f"the highest stress is {peak:.3g} times reference; check its unit, and give as reference the "
                "gross stress that your model was loaded with"
            )
        return self

    @cached_property
    def _table(self) -> Table | None:
        wanted = choose([Column("x", "mm", ("distance",)), Column("stress", "MPa")], self.columns)
        return read_rising(self.file, wanted, self.sheet) if self.file else None

    @cached_property
    def profile(self) -> CrackPlaneStress:
        """Per unit gross stress."""
        x, stress = (
            (self._table["x"], self._table["stress"]) if self._table else np.reshape(self.points or (), (-1, 2)).T
        )
        return CrackPlaneStress(x, stress / self.reference)

    def held_level(self, start: float, end: float) -> CrackPlaneStress:
        """With its end values as far as these two."""
        x = np.unique([start, *self.profile.x, end])
        return CrackPlaneStress(x, np.interp(x, self.profile.x, self.profile.stress))
