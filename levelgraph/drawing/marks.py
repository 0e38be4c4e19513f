"""How each part of a level graph is drawn. Places come in tiles, and marks go out in a sheet's units."""

import math

from levelgraph.drawing.diagram import Arrow, Bar
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.shapes import Point, box, disc, polygon
from levelgraph.drawing.sheet import PAPER, Mark, Stroke, Text

INK = "#22304a"
GREY = "#6f7a8e"

_COVERED = "#8b94a5"
_CLUSTER = "#8a2fc2"
_REACH = "#e4570f"
_SHORTCUT = "#f2b896"
_NODE_RADIUS = 2.8
_CURVE_STEPS = 10


def centre(place: Point) -> Point:
    return (place[0] + 0.5) * UNITS, (place[1] + 0.5) * UNITS


def platform_marks(bar: Bar) -> list[Mark]:
    colour, width, radius = (_COVERED, 1.0, 1.8) if bar.covered else (INK, 2.2, _NODE_RADIUS)
    ends = [centre((bar.first, bar.y)), centre((bar.last, bar.y))]
    return [Stroke(ends, colour, width), *(disc(colour, *end, radius) for end in ends)]


def length_marks(bar: Bar, at_x: float) -> list[Mark]:
    x, y = centre((at_x, bar.y))
    length = str(round(bar.last - bar.first) + 1)
    half = 2.2 + 2.6 * len(length)
    return [
        box(_COVERED if bar.covered else INK, x - half, y - 4.8, 2 * half, 9.6, 4.5),
        Text(length, x, y, 7.5, PAPER, bold=True, centred=True),
    ]


def item_marks(place: Point) -> list[Mark]:
    return [
        disc(PAPER, *centre(place), _NODE_RADIUS + 0.6),
        disc(_CLUSTER, *centre(place), _NODE_RADIUS - 0.3),
    ]


def link_marks(start: Point, end: Point) -> list[Mark]:
    return [Stroke([centre(start), centre(end)], _CLUSTER, 1.8)]


def arrow_marks(arrow: Arrow) -> list[Mark]:
    """A curve that bows upward like a jump, so that it does not lie on a platform or another arrow."""
    colour, width, head = (_SHORTCUT, 0.6, 4.0) if arrow.shortcut else (_REACH, 1.3, 6.0)
    start, end = centre(arrow.start), centre(arrow.end)
    length = math.dist(start, end)
    if not length:
        return []
    dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    bow = min(6 + 0.25 * length, 2 * UNITS) * (-1 if dx < 0 else 1)
    control = ((start[0] + end[0]) / 2 + dy * bow, (start[1] + end[1]) / 2 - dx * bow)
    start, end = _short_of(start, control), _short_of(end, control)
    marks: list[Mark] = [_head(tip, control, head, colour) for tip in (end, start)[: 1 + arrow.both_ways]]
    start, end = _towards(start, control, head / 2 * arrow.both_ways), _towards(end, control, head / 2)
    steps = (step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1))
    curve = [_between(_between(start, control, t), _between(control, end, t), t) for t in steps]
    return [Stroke(curve, colour, width), *marks]


def _short_of(tip: Point, behind: Point) -> Point:
    """Where to stop so as not to hide a node: further off from below, where a platform's length is."""
    from_below = max(behind[1] - tip[1], 0) / math.dist(tip, behind)
    return _towards(tip, behind, 3 + 7 * from_below**2)


def _head(tip: Point, behind: Point, size: float, colour: str) -> Mark:
    x, y = _towards(tip, behind, size)
    across, down = 0.4 * (tip[1] - y), 0.4 * (x - tip[0])
    return polygon(colour, *tip, x + across, y + down, x - across, y - down)


def _between(start: Point, end: Point, part: float) -> Point:
    return start[0] + (end[0] - start[0]) * part, start[1] + (end[1] - start[1]) * part


def _towards(start: Point, goal: Point, distance: float) -> Point:
    return _between(start, goal, distance / (math.dist(start, goal) or 1))
