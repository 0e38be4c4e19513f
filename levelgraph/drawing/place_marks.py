"""How each part of a place's graph is drawn."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from levelgraph.drawing import marks
from levelgraph.drawing.diagram import Arrow
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.shapes import Point, disc
from levelgraph.drawing.sheet import PAPER, Mark, Stroke, Text
from levelgraph.model.places import SOLID, TERRAIN_LETTERS

AREA_COLOURS = {
    "platform": marks.INK,
    "ladder": "#0b8f8a",
    "room": "#2563c9",
    "corridor": "#0b8f8a",
    "door": "#d08a00",
}
BADGES = {
    "start": ("S", "#15913b"),
    "goal": ("G", "#c9187f"),
    "key": ("K", "#b88400"),
    "lock": ("L", "#5b4636"),
    "enemy": ("E", "#cf2b2b"),
}
REACH = "#e4570f"
_LONGEST_SIDE_OF_PLAIN_MAP = 64


def graph_marks(graph: "nx.Graph[Any]") -> tuple[list[Mark], bool]:
    """The marks, in the order of drawing, and whether any reach edge is left out."""
    cells = {node: cells_of_node(data) for node, data in graph.nodes(data=True)}
    # A large map is seen from afar, so what marks a point grows with it.
    scale = max(1.0, max(graph.graph["width"], graph.graph["height"]) / _LONGEST_SIDE_OF_PLAIN_MAP) ** 0.5
    areas = {node: data for node, data in graph.nodes(data=True) if "runs" in data}
    if graph.graph["view"] == "top":
        found, omits = list(_top_marks(graph, areas, cells, scale)), False
    else:
        found = [mark for node, data in areas.items() for mark in side_area_marks(data["label"], cells[node])]
        # A pale edge keeps the lines clear on dark art.
        found[:0] = [Stroke(mark.points, PAPER, 4.4) for mark in found if isinstance(mark, Stroke)]
        arrows, omits = _arrows(graph, cells, areas)
        found += (mark for arrow in arrows for mark in marks.arrow_marks(arrow))
    found += (mark for key, lock in _openings(graph) for mark in opens_marks(key, lock, scale))
    for node, data in reversed(list(graph.nodes(data=True))):
        if data["label"] in BADGES:
            found += badge_marks(data["label"], (data["x"], data["y"]), scale)
        elif node not in areas:
            found += cluster_marks(cells[node])
    return found, omits


def cells_of_node(data: Mapping[str, Any]) -> list[Point]:
    if "runs" in data:
        return [(x + step, y) for x, y, length in data["runs"] for step in range(length)]
    return [(x, y) for x, y in data.get("cells", [(data["x"], data["y"])])]


def side_area_marks(kind: str, cells: Sequence[Point]) -> list[Mark]:
    colour, own = AREA_COLOURS.get(kind, marks.INK), set(cells)
    if kind == "platform":
        ends = [marks.centre(cells[0]), marks.centre(cells[-1])]
        return [Stroke(ends, colour, 2.4), *(disc(colour, *end, 2.8) for end in ends)]
    pairs = [((x, y), to) for x, y in cells for to in ((x + 1, y), (x, y + 1)) if to in own]
    strokes = (Stroke(list(map(marks.centre, pair)), colour, 2.4) for pair in pairs)
    return [*strokes, disc(colour, *marks.centre(cells[0]), 2.8), disc(colour, *marks.centre(cells[-1]), 2.8)]


def node_marks(kind: str, at: Point, scale: float = 1) -> list[Mark]:
    radius = (5.5 if kind == "room" else 3.5) * scale
    colour = AREA_COLOURS.get(kind, marks.INK)
    return [disc(PAPER, *marks.centre(at), radius + 1.2), disc(colour, *marks.centre(at), radius)]


def badge_marks(role: str, at: Point, scale: float = 1) -> list[Mark]:
    (letter, colour), (x, y) = BADGES[role], marks.centre(at)
    return [
        disc(PAPER, x, y, 7.2 * scale),
        disc(colour, x, y, 6.2 * scale),
        Text(letter, x, y, round(8.5 * scale, 1), PAPER, bold=True, centred=True),
    ]


def opens_marks(key: Point, lock: Point, scale: float = 1) -> list[Mark]:
    """A dashed line in the colour of keys."""
    dashes = max(2, round(1.5 * math.dist(key, lock) / scale))
    ends = np.linspace(marks.centre(key), marks.centre(lock), 2 * dashes).reshape(-1, 2, 2).tolist()
    return [Stroke([(x, y) for x, y in dash], BADGES["key"][1], 1.6 * scale) for dash in ends]


def _openings(graph: "nx.Graph[Any]") -> Iterator[tuple[Point, Point]]:
    """From keys to their locks. Any plain key opens a plain lock, so only the nearest is shown."""
    keys: dict[Any, list[Point]] = {}
    for key, lock, data in graph.edges(data=True):
        if data["label"] == "opens":
            keys.setdefault(lock, []).append((graph.nodes[key]["x"], graph.nodes[key]["y"]))
    for lock, own in keys.items():
        at = graph.nodes[lock]["x"], graph.nodes[lock]["y"]
        ranked = sorted((math.dist(key, at), key) for key in own)
        yield from ((key, at) for _, key in ranked[: None if "pair" in graph.nodes[lock] else 1])


def cluster_marks(items: Sequence[Point]) -> list[Mark]:
    """Each item is joined to the nearest of the few before it."""
    found: list[Mark] = []
    for number, item in enumerate(items[1:], 1):
        _, nearest = min((math.dist(item, other), other) for other in items[max(0, number - 64) : number])
        found += marks.link_marks(nearest, item)
    return found + [mark for item in items for mark in marks.item_marks(item)]


def _top_marks(
    graph: "nx.Graph[Any]", areas: Mapping[Any, Any], cells: Mapping[Any, list[Point]], scale: float
) -> Iterator[Mark]:
    for node, data in areas.items():
        yield from _outline(cells[node], AREA_COLOURS.get(data["label"], marks.INK))
    places = {node: (data["x"], data["y"]) for node, data in areas.items()}
    for source, target in graph.edges:
        if source in areas and target in areas and places[source] < places[target]:
            # By way of the place where the two meet, so that the line shows which opening is meant.
            (x, y), (to_x, to_y) = _closest(cells[source], cells[target])
            way = places[source], ((x + to_x) / 2, (y + to_y) / 2), places[target]
            yield Stroke(list(map(marks.centre, way)), REACH, 1.6 * scale)
    for node, data in areas.items():
        yield from node_marks(data["label"], places[node], scale)


def _outline(cells: Sequence[Point], colour: str) -> Iterator[Mark]:
    own, inset = set(cells), UNITS / 2 - 1
    for x, y in cells:
        middle_x, middle_y = marks.centre((x, y))
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            if (x + dx, y + dy) not in own:
                ends = [
                    (middle_x + dx * inset + dy * along, middle_y + dy * inset + dx * along)
                    for along in (-UNITS / 2, UNITS / 2)
                ]
                yield Stroke(ends, colour, 1.4)


def _closest(cells: Sequence[Point], others: Sequence[Point]) -> tuple[Point, Point]:
    """Of pairs that are as close, the middle one."""
    distances, nearest = KDTree(others).query(cells)
    best = np.flatnonzero(distances == distances.min())
    own = best[len(best) // 2]
    return cells[own], others[nearest[own]]


def _length(start: Point, end: Point, terrain: Sequence[str]) -> float:
    """With the way over any wall that the arrow would be drawn through."""
    (x, y), (to_x, to_y) = (map(int, start), map(int, end))
    tallest = 0
    for between in range(min(x, to_x) + 1, max(x, to_x)):
        top = min(y, to_y)
        while top >= 0 and terrain[top][between] == TERRAIN_LETTERS[SOLID]:
            top -= 1
        tallest = max(tallest, min(y, to_y) - top)
    return math.dist(start, end) + 2 * tallest


def _arrows(
    graph: "nx.Graph[Any]", cells: Mapping[Any, list[Point]], areas: Mapping[Any, Any]
) -> tuple[list[Arrow], bool]:
    """The reach edges that two shorter ones do not replace. A thing in the air gets its shortest alone."""
    ends = {
        (u, v): _closest(cells[u], cells[v])
        for u, v, data in graph.edges(data=True)
        if data["label"] == "reach"
    }
    lengths = {edge: _length(*pair, graph.graph["terrain"]) for edge, pair in ends.items()}

    def is_replaced(source: Any, target: Any) -> bool:
        length = lengths[source, target]
        if target not in areas:
            rivals = (lengths.get((other, target), math.inf) for other in nx.all_neighbors(graph, target))
            return min(rivals) < length
        return any(
            max(lengths.get((source, via), math.inf), lengths.get((via, target), math.inf)) < length
            for via in graph[source]
        )

    kept = dict.fromkeys(edge for edge in ends if not is_replaced(*edge))
    arrows = []
    for source, target in kept:
        start, end = ends[source, target]
        both_ways = (target, source) in kept
        is_step = both_ways and lengths[source, target] <= 1
        if not is_step and not (both_ways and str(target) < str(source)):
            arrows.append(Arrow(start, end, False, both_ways))
    return arrows, len(kept) < len(ends)
