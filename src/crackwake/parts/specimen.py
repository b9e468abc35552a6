"""What every kind of part says of itself. Importing this needs no Gmsh and no Matplotlib."""

from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple

from crackwake.arrays import Floats
from crackwake.errors import InputError
from crackwake.notes import unsafe

PARTS: dict[str, type["Specimen"]] = {}
"""By kind. Defining `class Ring(Specimen, kind="ring")` adds one."""


class Outline(NamedTuple):
    """The plane model above the crack plane, with x on the scale of crack length."""

    corners: list[tuple[float, float]]
    """Anticlockwise from the ligament's end, as far as the mouth or the hole."""
    mirror: float | None = None
    """The x of a second plane of symmetry."""
    pin: tuple[float, float] | None = None
    """The height and the radius of a hole over x = 0 that takes the load in place of the top edge."""


@dataclass(frozen=True)
class Specimen:
    """A plate that is symmetric about its crack plane and loaded across it by a remote stress. Lengths are in mm.

    `Specimen(kind, ...)` makes an instance of that kind's class. `half_height` runs from the crack plane to the
    loaded edge, and `hole_radius` is that after any reaming. `edge_distance` runs from the centre of a hole to
    the edge on the crack's side, and is None for a centred hole. `end_distance` runs from there to a lug's end.
    """

    kind: str
    width: float
    half_height: float
    hole_radius: float = 0.0
    edge_distance: float | None = None
    end_distance: float | None = None

    tips: ClassVar[tuple[int, ...]]
    """The direction in which each tip grows: 1 to the right, -1 to the left. Two are mirror images."""
    from_edge: ClassVar[bool] = False
    """Whether crack length runs from a free edge, and not from the centre line or the hole's edge."""
    sizes: ClassVar[tuple[str, ...]] = ("half_width", "thickness")
    """The keys of [geometry] that it needs."""
    height: ClassVar[float] = 2.0
    """In widths, the half height where a case gives none."""
    fixed_height: ClassVar[str] = ""
    """Why a case may give none, if so."""
    usual_solution: ClassVar[str] = ""
    """By default "fe", or with no outline its first formula."""
    centre_crack: ClassVar[bool] = False
    """Whether the closed forms of a centre crack hold, so that the plate may also be endless."""
    off_centre: ClassVar[bool] = False
    """Whether it takes an edge distance."""
    turns: ClassVar[bool] = False
    """Whether its net section has a moment that ends held from turning would take off it."""
    solid: ClassVar[bool] = False
    """Whether the solid model can mesh it."""
    stored_as: ClassVar[str] = "Specimen"
    """Its name in the keys of stored results, which hold the kind already."""

    def __init_subclass__(cls, kind: str) -> None:
        PARTS[kind] = cls

    def __new__(cls, kind: str | None = None, *sizes: Any, **named: Any) -> "Specimen":
        if not (own := cls if kind is None else PARTS.get(kind)):
            raise InputError(f'no part is of kind "{kind}"; give one of: {", ".join(PARTS)}')
        # `replace` with another kind comes through the old kind's class, and Python then calls no __init__.
        return object.__new__(own) if issubclass(own, cls) else own(str(kind), *sizes, **named)

    def __repr__(self) -> str:
        # The keys of stored results were made before there was an end distance.
        names = [key.name for key in fields(self) if key.name != "end_distance" or self.end_distance]
        return f"{self.stored_as}({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    @property
    def near_edge(self) -> float:
        """From the hole's centre to the edge towards which the crack grows."""
        return self.edge_distance or self.width / 2

    @property
    def far_edge(self) -> float:
        return self.width - self.near_edge

    @property
    def ligament(self) -> float:
        """The crack length at which nothing is left ahead of the tip."""
        return self.width / len(self.tips) if self.from_edge else self.near_edge - self.hole_radius

    @property
    def short(self) -> bool:
        """Whether its loaded edges are near enough to raise K over that of the closed forms' long plate."""
        return not self.fixed_height and self.half_height < self.width * (1 - 1e-9)

    @property
    def mouth(self) -> float:
        """Where the crack faces begin, on the scale of crack length."""
        return 0.0

    @property
    def outline(self) -> Outline | None:
        """None if the plane FE model cannot mesh and load it."""
        return None

    @property
    def in_tension(self) -> "Specimen":
        """The part whose elastic model gives this one's weight function, which does not depend on the load."""
        return self

    def corners_to(self, left: float) -> list[tuple[float, float]]:
        """Those of a rectangle's outline, as far as this x on its top edge."""
        return [(self.ligament, 0.0), (self.ligament, self.half_height), (left, self.half_height)]

    @property
    def far_end(self) -> list[tuple[float, float]]:
        """The corners below the crack plane, towards which a pin pulls: anticlockwise, from the hole's centre."""
        return [(-self.far_edge, -self.half_height), (self.near_edge, -self.half_height)]

    def needed_outline(self) -> Outline:
        if not (outline := self.outline):
            raise InputError(
                f'geometry.kind: "{self.kind}" has no outline to mesh, which FE closure, a residual stress and '
                "the strip-yield model need; leave those out, or give the part's class an outline"
            )
        return outline

    def net_width(self, a: Floats) -> Floats:
        """What is left of the section."""
        return self.width - 2 * self.hole_radius - len(self.tips) * a

    def net_ratio(self, a: Floats, transfer: float = 0.0) -> Floats:
        """The yield stress that the ligament needs per unit applied stress, a pin taking the share `transfer`."""
        return self.width / self.net_width(a)

    def pin_end_stress(self, x: Floats) -> Floats:
        """A mean stress of 1 on the plate's end, sloped so that its force is in line with the hole."""
        offset = self.width / 2 - self.near_edge
        return 1 + 12 * offset * (x + self.hole_radius + offset) / self.width**2

    def section(self, geometry: Any) -> float:
        """Force over applied stress, in mm^2, with the other sizes of a case's [geometry]."""
        return float(self.width * geometry.thickness)

    def warnings(self, geometry: Any) -> list[str]:
        """Its own notes on a case's [geometry]."""
        closed_form = geometry.solution not in ("fe", "table")
        if not (geometry.half_height and self.short and (closed_form or geometry.shape)) or geometry.free_front:
            return []
        fix = 'Set geometry.k_solution = "fe-3d"' if geometry.shape else 'Set geometry.k_solution = "fe"'
        return [
            unsafe(
                "short-plate",
                "The closed form for K is that of a long plate, and this plate is short. Its half_height is "
                "{share:.2g} of its width, which raises K as the crack grows. {fix} to use the height.",
                share=self.half_height / self.width,
                fix=fix,
            )
        ]

    def sketch(self, plan: Any) -> None:
        """Draw itself on a `report.sketch.Plan`."""
        plan.plate()
