"""From a level graph back to its level."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.graphs.attributes import is_of_place, plain_attributes
from levelgraph.graphs.platforms.elements import CLUSTER, PLATFORM, REACH
from levelgraph.model.level import Level, Position

_LONGEST_SIDE = 1_000_000


def graph_to_level(graph: "nx.Graph[Any]") -> Level:
    """Rebuild a level from its graph's nodes and `platform` edges, in time linear in the tiles.

    Parameters
    ----------
    graph : networkx.Graph
        From `level_graph`, perhaps edited. No game definition is needed.

    Returns
    -------
    Level

    Raises
    ------
    InputError
        If elements overlap or lie outside the level, or this is the graph of a place.

    Examples
    --------
    >>> from levelgraph import level_graph
    >>> graph = level_graph(Level(["-o--", "XX-X"]), "mario")
    >>> graph.nodes[0]["x"] = 3
    >>> print(graph_to_level(graph))
    ---o
    XX-X
    """
    if is_of_place(graph.graph):
        raise InputError("the graph of a place does not hold its map", fix="Use the map itself.")

    def field(attributes: Mapping[str, Any], place: str) -> Field:
        return Field(plain_attributes(attributes), "", place)

    return assemble(
        field(graph.graph, "graph"),
        {node: field(attributes, f"nodes[{node!r}]") for node, attributes in graph.nodes(data=True)},
        ((u, v, field(attributes, f"edges[{u!r}, {v!r}]")) for u, v, attributes in graph.edges(data=True)),
    )


def assemble(
    attributes: Field, nodes: Mapping[Hashable, Field], edges: Iterable[tuple[Hashable, Hashable, Field]]
) -> Level:
    """The level of a graph whose parts know their places, in a file or in memory, for error messages."""
    grid = _Grid(attributes)
    places = {node: grid.place_of(entry) for node, entry in nodes.items()}
    platform_ends: set[Hashable] = set()
    for start, end, edge in edges:
        if edge.get("label").one_of((PLATFORM, CLUSTER, REACH)) == PLATFORM:
            grid.fill(edge, places[start], _platform_tiles(edge, places[start], places[end]))
            platform_ends.update((start, end))
    for node, entry in nodes.items():
        if node in platform_ends and not entry.has("tile"):
            continue
        if not entry.has("tile"):
            entry.fail("this node has no 'tile' and ends no platform", "Give it one of them, or remove it.")
        x, y = places[node]
        columns = entry.get("columns", 1).whole(1, grid.width - x)
        rows = entry.get("rows", 1).whole(1, grid.height - y)
        grid.fill(entry, (x, y), _one_tile(entry.get("tile")) * columns, rows)
    return grid.level()


def _platform_tiles(edge: Field, start: Position, end: Position) -> str:
    tiles, length = edge.get("tiles"), edge.get("length").whole(1)
    if not tiles.of(str).isprintable():
        tiles.fail("a tile is not a printable character")
    if len(tiles.value) != length or end != (start[0] + length - 1, start[1]):
        edge.fail(
            f"this platform has length {length} and {len(tiles.value)} tiles, and runs from {start} to {end}",
            "Make them agree: it runs rightward along one row, and includes both ends.",
        )
    return tiles.of(str)


def _one_tile(tile: Field) -> str:
    if len(tile.of(str)) != 1 or not tile.value.isprintable():
        tile.fail("a tile must be one printable character")
    return tile.of(str)


class _Grid:
    """The level so far, as its characters' numbers. 0 marks a tile that nothing has claimed."""

    def __init__(self, attributes: Field) -> None:
        if not attributes.has("width"):
            attributes.fail(
                "there is no 'width', so this is no level graph", "Make one with `levelgraph graph`."
            )
        self.width = attributes.get("width").whole(1, _LONGEST_SIDE)
        self.height = attributes.get("height").whole(1, _LONGEST_SIDE)
        limits.LEVEL_TILES.require(self.width * self.height, attributes.file, attributes.place)
        self._background = _one_tile(attributes.get("background"))
        self._codes = np.zeros((self.height, self.width), "<u4")

    def place_of(self, node: Field) -> Position:
        x, y = node.get("x").whole(), node.get("y").whole()
        if not (0 <= x < self.width and 0 <= y < self.height):
            node.fail(
                f"this node lies at ({x}, {y}), outside the level",
                f"Give an x from 0 to {self.width - 1} and a y from 0 to {self.height - 1}.",
            )
        return x, y

    def fill(self, element: Field, corner: Position, tiles: str, rows: int = 1) -> None:
        x, y = corner
        area = self._codes[y : y + rows, x : x + len(tiles)]
        if area.any():
            down, across = np.argwhere(area)[0].tolist()
            element.fail(f"this overlaps another element at ({x + across}, {y + down})", "Move one of them.")
        area[:] = list(map(ord, tiles))

    def level(self) -> Level:
        return Level(row.tobytes().decode("utf-32-le").replace("\0", self._background) for row in self._codes)
