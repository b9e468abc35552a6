"""A drawing of a case's part: its plan with the loads, and a section through the crack plane."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

from crackwake.cases.fit import fastener_of
from crackwake.cases.schema import Case
from crackwake.report.colours import CRACK, INK, LOAD, METAL
from crackwake.report.countersink import countersunk_section
from crackwake.shown_units import mm

type Point = tuple[float, float]

PLATE: dict[str, Any] = {"facecolor": METAL, "edgecolor": INK, "lw": 1.2}
HOLE: dict[str, Any] = PLATE | {"facecolor": "white"}
_SHORTEST_CRACK = 0.015
"""Of the plan's width, so that a small crack can be seen."""


def sketch_part(case: Case, *, keys: bool = False) -> Figure:
    """Draw a case's part, crack and loads.

    Parameters
    ----------
    case
        Any case. Nothing is computed.
    keys
        Label each size with its key in a case file, in place of its value in the display units.
    """
    figure = Figure(figsize=(10, 4.2))
    plan, section = figure.add_axes((0.0, 0.0, 0.5, 0.92)), figure.add_axes((0.52, 0.0, 0.48, 0.92))
    case.geometry.specimen.sketch(part := Plan(plan, case, keys))
    (countersunk_section if case.geometry.countersink else _section)(section, part)
    for panel in (plan, section):
        panel.set_aspect("equal", adjustable="datalim")
        panel.set_axis_off()
    return figure


@dataclass(frozen=True)
class Plan:
    """What a part draws itself on, about one unit wide, and what both views need to know of the case."""

    panel: Axes
    case: Case
    keys: bool

    def value(self, key: str) -> Any:
        return getattr(self.case.crack if hasattr(self.case.crack, key) else self.case.geometry, key)

    def label(self, key: str, words: str = "", size: float | None = None) -> str:
        size = self.value(key) if size is None else size
        return key if self.keys else f"{words or key.replace('_', ' ')} {mm(size):.6g}"

    @property
    def length(self) -> float:
        """The initial crack's length along the surface."""
        return self.case.crack.half_length or self.case.crack.initial

    def body(self, title: str, low: Point, high: Point, room: list[Point], axis: float | None = None) -> None:
        """A rectangle between two corners, with a centre line at x = `axis`. The view takes in `room`."""
        style = "--" if self.case.geometry.endless else "-"
        self.panel.set_title(title, fontsize=11)
        self.panel.add_patch(Rectangle(low, *np.subtract(high, low), **PLATE, ls=style))
        self.panel.update_datalim(room)
        if axis is not None:
            self.panel.plot([axis, axis], [low[1], high[1]], color=INK, lw=0.5, ls="-.")

    def hole(self, centre: Point, radius: float, zorder: int = 1) -> None:
        self.panel.add_patch(Circle(centre, radius, **HOLE, zorder=zorder))

    def force(self, start: Point, end: Point, words_at: Point | None = None) -> None:
        _arrow(self.panel, start, end)
        if words_at:
            _text(self.panel, words_at, "force", color=LOAD)

    def crack(self, start: Point, direction: Point, unit: float, offset: float = 0.0) -> None:
        """From where its length is counted, with `unit` mm to a unit. An `offset` dimensions the final crack."""
        final, mouth = (self.case.crack.final or 0.0) / unit, self.case.geometry.specimen.mouth / unit
        shown = max(self.length / unit, _SHORTEST_CRACK)
        root, last, first = start + np.outer([mouth, final, shown], direction)
        for tip, style in ((last, {"lw": 1, "ls": ":"}), (first, {"lw": 2.5})):
            self.panel.plot(*np.transpose([root, tip]), color=CRACK, solid_capstyle="butt", zorder=5, **style)
        if final and offset and not self.case.crack.half_length:
            _dimension(self.panel, start, tuple(last), offset, self.label("final", "final crack"), 0)

    def outline(self, title: str, corners: list[Point], room: list[Point]) -> None:
        """A body of any shape."""
        self.panel.set_title(title, fontsize=11)
        self.panel.add_patch(Polygon(corners, **PLATE))
        self.panel.update_datalim(room)

    def dimension(self, start: Point, end: Point, offset: float, words: str) -> None:
        _dimension(self.panel, start, end, offset, words)

    def plate(self) -> None:
        _plate(self.panel, self)


def _plate(panel: Axes, part: Plan) -> None:
    """The plan of a plate in tension."""
    geometry, specimen, final = part.case.geometry, part.case.geometry.specimen, part.case.crack.final
    width = 3 * (final or 5 * part.length) if geometry.endless else specimen.width
    height, edge, radius = specimen.half_height / width, geometry.edge_distance, specimen.hole_radius / width
    top = min(max(height, 0.3), 0.36) if radius < 0.15 else max(0.36, radius + 0.2)
    title = "Plan" if np.isclose(top, height) else "Plan (height not to scale)"
    centre, room = 1 - edge / width if edge else 0.5, [(-0.1, -top - 0.26), (1.15, top + 0.15)]
    part.body(title, (0, -top), (1, top), room, None if specimen.from_edge else centre)
    if radius:
        part.hole((centre, 0), radius, zorder=3)
    for side in specimen.tips:
        x = (1 - side) / 2 if specimen.from_edge else centre + side * radius
        part.crack((x, 0), (side, 0), width, -radius - 0.05 if side > 0 else 0.0)
    if second := part.case.crack.second:
        tips = centre - radius - np.array([0.0, max(second / width, _SHORTEST_CRACK)])
        panel.plot(tips, [0, 0], color=CRACK, lw=2.5, solid_capstyle="butt", zorder=5)
    if specimen.kind == "severed-hole":
        panel.plot([0, centre - radius], [0, 0], color=CRACK, lw=2.5, solid_capstyle="butt", zorder=5)
    if edge or (part.keys and specimen.off_centre):
        _dimension(panel, (centre, 0), (1, 0), radius + 0.06, "")
        _text(panel, (0.98, radius + 0.08), part.label("edge_distance"), ha="right", va="bottom")

    if geometry.endless:
        _text(panel, (0.5, -top - 0.22), "endless plate")
    else:
        _dimension(panel, (0, -top), (1, -top), -0.19, part.label("width", size=width))
        _dimension(panel, (1, 0), (1, top), 0.06, part.label("half_height", size=specimen.half_height))

    bearing = part.case.loading.bearing_ratio or 0.0
    bypass = 1 - bearing * 2 * radius
    _stress(panel, top, 1.0, "gross stress S" if bearing else "stress S")
    _stress(panel, -top, bypass, "" if not bearing else "bypass" if part.keys else f"bypass {bypass:.3g} S")
    if bearing or part.case.fastener:
        panel.add_patch(Circle((centre, 0), 0.85 * radius, color=LOAD, alpha=0.3, lw=0, zorder=4))
    if fastener := fastener_of(part.case):
        fit = "clearance" if fastener.fit < 0 else "interference"
        words = "fastener" if part.keys else f"pin, {fit} {mm(abs(fastener.fit)):.4g}"
        _text(panel, (centre - 0.03, radius + 0.04), words, color=LOAD, ha="right")
    if bearing:
        _arrow(panel, (centre, 0), (centre, -radius - 0.2))
        pin = "pin: bearing_ratio × S" if part.keys else f"pin: bearing stress {bearing:.3g} S"
        _text(panel, (centre - 0.03, -radius - 0.16), pin, color=LOAD, ha="right")


def _section(panel: Axes, part: Plan) -> None:
    """The crack plane near the crack, drawn one unit wide with the cracked face at the bottom."""
    geometry, crack, specimen = part.case.geometry, part.case.crack, part.case.geometry.specimen
    radius, length, from_edge = specimen.hole_radius, part.length, specimen.from_edge
    end = radius + specimen.ligament
    longest = max(length, crack.second or 0.0)
    right = min(end, max(radius + (3 if crack.depth else 2.2) * longest, 3 * radius, geometry.thickness or 0.0))
    left = specimen.mouth if from_edge else -right
    scale = right - left
    true = (geometry.thickness or 0.0) / scale
    top = min(max(true, 0.14), 0.55)
    panel.set_title(f"Section through the crack{'' if top == true else ' (thickness not to scale)'}", fontsize=11)

    def at(x: float) -> float:
        return (x - left) / scale

    panel.add_patch(Rectangle((0, 0), 1, top, facecolor=METAL, lw=0))
    panel.hlines([0, top], 0, 1, color=INK, lw=1.2)
    # A dashed end is where the drawing stops, and the part goes on.
    for x, real in ((0, from_edge), (1, right == end and not (from_edge and specimen.tips[1:]))):
        panel.plot([x, x], [0, top], color=INK, lw=1.2 if real else 0.6, ls="-" if real else "--")
    if radius:
        panel.add_patch(Rectangle((at(-radius), 0), 2 * radius / scale, top, **HOLE))
        diameter = part.label("hole_diameter", size=2 * radius)
        _dimension(panel, (at(-radius), top), (at(radius), top), 0.06, diameter)

    depth = crack.depth or (crack.initial if crack.half_length else None)
    high = top * depth / geometry.thickness if depth and geometry.thickness else top
    middle = high * (crack.centre or 0.0) / (depth or 1.0)
    angles = np.linspace(-np.pi / 2 if middle else 0.0, np.pi / 2, 30)
    front = np.column_stack([np.cos(angles), np.sin(angles)]) if depth else np.array([(1.0, 0.0), (1.0, 1.0)])
    root = left if from_edge else 0.0
    for side in (1,) if from_edge else specimen.tips:
        outline = [(root, middle), *(front * (length, high) + (0.0, middle)), (root, middle + high)]
        points = [(at(side * (radius + x)), z) for x, z in outline]
        panel.add_patch(Polygon(points, facecolor=CRACK, alpha=0.75, lw=0, zorder=3))

    if specimen.kind == "severed-hole":
        panel.add_patch(Rectangle((0, 0), at(-radius), top, facecolor=CRACK, alpha=0.75, lw=0, zorder=3))
    if crack.second:
        _second_crack(panel, part, at(-radius), max(crack.second / scale, _SHORTEST_CRACK), top)

    along, down = ("half_length", "initial") if crack.half_length else ("initial", "depth")
    words = "half length" if specimen.centre_crack else "initial crack"
    _dimension(panel, (at(radius), 0), (at(radius + length), 0), -0.06, part.label(along, words))
    if depth:
        offset, ends = length / scale + 0.04, [(at(radius), z) for z in (0.0, middle, middle + high)]
        _dimension(panel, ends[1], ends[2], offset, part.label(down, "depth"), 0)
        if middle:
            _dimension(panel, ends[0], ends[1], offset, part.label("centre"), 0)
    if geometry.thickness:
        _dimension(panel, (0, 0), (0, top), -0.05, part.label("thickness"))
    if bending := part.case.loading.bending_ratio:
        for z, sign, shift in ((0.0, "+", -0.2), (top, "−", 0.2)):
            share = "bending_ratio ×" if part.keys else f"{bending:.3g}"
            note = f"bending stress at this face: {sign}{share} S"
            _text(panel, (0.0, z + shift), note, color=LOAD, ha="left")
            panel.plot([0.06, 0.06], [z + 0.8 * shift, z], color=LOAD, lw=0.7)
    panel.update_datalim([(-0.14, -0.25), (1.2, top + 0.25)])


def _second_crack(panel: Axes, part: Plan, bore: float, length: float, top: float) -> None:
    depth, angles = part.case.crack.second_depth, np.linspace(0, np.pi / 2, 30)
    high = max(top * depth / (part.case.geometry.thickness or depth), _SHORTEST_CRACK) if depth else top
    front = np.column_stack([np.cos(angles), np.sin(angles)]) if depth else np.array([(1.0, 0.0), (1.0, 1.0)])
    outline = [(bore, 0.0), *(front * (-length, high) + (bore, 0.0)), (bore, high)]
    panel.add_patch(Polygon(outline, facecolor=CRACK, alpha=0.75, lw=0, zorder=3))
    words = [part.label("second", "second crack"), *([part.label("second_depth", "depth")] if depth else [])]
    _dimension(panel, (bore - length, 0), (bore, 0), -0.2, ", ".join(words))


def _stress(panel: Axes, edge: float, share: float, words: str) -> None:
    """A row of arrows off the edge at this height, as long as this share of the gross stress."""
    side = np.sign(edge)
    for x in np.linspace(0.05, 0.95, 7) if share > 0.01 else ():
        _arrow(panel, (x, edge), (x, edge + side * (0.03 + 0.06 * share)))
    _text(panel, (0.5, edge + side * 0.125), words, color=LOAD)


def _dimension(panel: Axes, start: Point, end: Point, offset: float, words: str, turn: int = 90) -> None:
    """A dimension line `offset` above a level pair of points, or to the right of an upright pair.

    The words stand beyond the line. Beside an upright one they are turned by `turn` degrees.
    """
    level = start[1] == end[1]
    across = np.array((0.0, 1.0) if level else (1.0, 0.0))
    first, last = start + offset * across, end + offset * across
    beyond = np.sign(offset) * 0.015 * across
    for point, moved in ((start, first), (end, last)):
        panel.plot(*np.transpose([point, moved + beyond]), color=INK, lw=0.5, zorder=4)
    heads = "<|-|>" if np.hypot(*(last - first)) > 0.05 else "-"
    style = {"arrowstyle": heads, "color": INK, "lw": 0.7, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8}
    panel.annotate("", tuple(first), tuple(last), arrowprops=style, annotation_clip=False)
    if level:
        place: dict[str, Any] = {"va": "bottom" if offset > 0 else "top"}
    else:
        place = {"ha": "left" if offset > 0 else "right", "rotation": turn}
    _text(panel, tuple((first + last) / 2 + 1.3 * beyond), words, **place)


def _arrow(panel: Axes, start: Point, end: Point) -> None:
    style = {"arrowstyle": "-|>", "color": LOAD, "lw": 1.3, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", end, start, arrowprops=style, annotation_clip=False, zorder=5)


def _text(panel: Axes, place: Point, words: str, **style: Any) -> None:
    usual: dict[str, Any] = {"ha": "center", "va": "center", "color": INK, "fontsize": 10}
    panel.text(*place, words, **(usual | style))
