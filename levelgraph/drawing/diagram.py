"""A level graph as a designer reads it: bars, clusters, and one arrow from an element to another."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import networkx as nx

from levelgraph.drawing.shapes import Point
from levelgraph.graphs.platforms.elements import CLUSTER, PLATFORM, REACH
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level

_Pair = tuple[Hashable, Hashable]

# Every ledge of a tower reaches most ledges below it. Drawn, those falls would hide the level.
_LONGEST_SHORTCUT = 8
_TO_SURFACE = 0.25


class Bar(NamedTuple):
    """A platform from `first` to `last` in row y."""

    first: float
    last: float
    y: float
    covered: bool


class Arrow(NamedTuple):
    start: Point
    end: Point
    shortcut: bool = False
    """Whether two shorter arrows make the same trip."""
    both_ways: bool = False


class _Berth(NamedTuple):
    """Where an arrow may start or end: on an item, or on a platform's tiles that are open above."""

    xs: Sequence[int]
    y: float

    def nearest(self, x: float) -> int:
        index = bisect_left(self.xs, x)
        return min(self.xs[max(index - 1, 0) : index + 1], key=lambda own: abs(own - x))


class Diagram:
    """The parts of the picture, measured in tiles. A link across the seam is there twice, once a side."""

    def __init__(self, graph: "nx.Graph[Any]", level: Level, game: Game) -> None:
        self._period = level.width if graph.graph.get("wraps") else 0
        edges = defaultdict(list)
        for u, v, data in graph.edges(data=True):
            edges[data["label"]].append((u, v))
        places = {node: (int(data["x"]), int(data["y"])) for node, data in graph.nodes(data=True)}
        items = [node for node, data in graph.nodes(data=True) if "tile" in data and "rows" not in data]
        self.items = [places[node] for node in items]

        berths = {node: _Berth([x], y) for node, (x, y) in places.items()}
        self.links = [
            link for u, v in edges[CLUSTER] for link in self._copies(*self._way(berths[u], berths[v]))
        ]
        self.platforms = []
        closed = game.tiles_with(Role.SOLID, Role.VOID) if game.movement else frozenset()
        for u, v in edges[PLATFORM]:
            (first, y), (last, _) = places[u], places[v]
            open_xs = [x for x in range(first, last + 1) if y == 0 or level[x, y - 1] not in closed]
            berths[u] = berths[v] = _Berth(open_xs, y - _TO_SURFACE)
            self.platforms.append(Bar(first, last, y, covered=not open_xs))

        elements: nx.utils.UnionFind[Hashable] = nx.utils.UnionFind()
        for u, v in edges[PLATFORM] + edges[CLUSTER]:
            elements.union(u, v)
        self.cluster_count = len({elements[node] for node in items})
        self.reach_count = len(edges[REACH])

        shortest: dict[_Pair, Arrow] = {}
        for u, v in edges[REACH]:
            if berths[u].xs and berths[v].xs:
                pair, arrow = (elements[u], elements[v]), Arrow(*self._way(berths[u], berths[v], aslant=True))
                shortest[pair] = min(shortest.get(pair, arrow), arrow, key=_length)
        drawn = dict(_ranked(shortest))
        self.omits_arrows = any((elements[u], elements[v]) not in drawn for u, v in edges[REACH])
        self.arrows = [
            arrow._replace(start=start, end=end)
            for arrow in _merged(drawn)
            for start, end in self._copies(arrow.start, arrow.end)
        ]

    def _way(self, source: _Berth, target: _Berth, *, aslant: bool = False) -> tuple[Point, Point]:
        """A short way between two berths. It ends off the level if it is shorter round the seam."""

        def way(shift: int) -> tuple[Point, Point]:
            start = source.nearest(target.nearest(source.xs[0] - shift) + shift)
            end = target.nearest(start - shift) + shift
            if aslant and start == end:
                # A jump starts beside what it aims at. Straight up, it would also be too short to read.
                start = max(source.nearest(end - 1), source.nearest(end + 1), key=lambda x: abs(x - end) == 1)
            return (start, source.y), (end, target.y)

        return min(
            map(way, dict.fromkeys((0, -self._period, self._period))), key=lambda ends: math.dist(*ends)
        )

    def _copies(self, start: Point, end: Point) -> Iterator[tuple[Point, Point]]:
        yield start, end
        if self._period and (shift := end[0] % self._period - end[0]):
            yield (start[0] + shift, start[1]), (end[0] + shift, end[1])


def _length(arrow: Arrow) -> float:
    return math.dist(arrow.start, arrow.end)


def _ranked(arrows: dict[_Pair, Arrow]) -> Iterator[tuple[_Pair, Arrow]]:
    """Mark the shortcuts, and drop the long ones. The other arrows still lead wherever any led."""
    lengths: dict[Hashable, dict[Hashable, float]] = {element: {} for pair in arrows for element in pair}
    for (source, target), arrow in arrows.items():
        lengths[source][target] = _length(arrow)
    for (source, target), arrow in arrows.items():
        direct = lengths[source][target]
        shortcut = any(
            max(length, lengths[stop].get(target, math.inf)) < direct
            for stop, length in lengths[source].items()
        )
        if not shortcut or direct <= _LONGEST_SHORTCUT:
            yield (source, target), arrow._replace(shortcut=shortcut)


def _merged(arrows: dict[_Pair, Arrow]) -> list[Arrow]:
    """Two opposite arrows of one rank become one with two heads."""
    merged: dict[_Pair, Arrow] = {}
    for (source, target), arrow in arrows.items():
        back = merged.get((target, source))
        if back and back.shortcut == arrow.shortcut:
            merged[target, source] = back._replace(both_ways=True)
        else:
            merged[source, target] = arrow
    return list(merged.values())
