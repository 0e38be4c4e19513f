"""Laying a layout graph out as tiles, a node at a time."""

from typing import NamedTuple

from generators.from_grammar.terminals import NEXT, Cell, Stretch, Terminal, cell_at, parse_terminal
from grammar.graph import Edge, Graph
from levelgraph.model.game import Game
from levelgraph.model.level import Level


class Laid(NamedTuple):
    terminal: Terminal
    origin: Cell
    cells: list[tuple[Cell, str]]


def lay(label: str, edge: Edge | None, parent: Laid | None, game: Game) -> Laid:
    """A node's tiles, placed by the edge from its parent. The first node starts at the origin."""
    origin = (0, 0)
    if edge and parent:
        if edge.label == NEXT and isinstance(parent.terminal, Stretch):
            dx, dh = cell_at(parent.terminal.length, 0, game)
        else:
            dx, dh = edge.offset or (0, 0)
        origin = (parent.origin[0] + dx, parent.origin[1] + dh)
    terminal = parse_terminal(label)
    return Laid(terminal, origin, terminal.cells(origin, game))


def lay_graph(graph: Graph, game: Game) -> list[Laid]:
    """Every node of a layout graph, in which parents come before their children."""
    entering = {edge.target: edge for edge in graph.edges if edge.source < edge.target}
    laid: list[Laid] = []
    for node, label in enumerate(graph.labels):
        edge = entering.get(node)
        laid.append(lay(label, edge, laid[edge.source] if edge else None, game))
    return laid


def paint(tiles: dict[Cell, str], game: Game, length: int, breadth: int) -> Level:
    width, height = cell_at(length, breadth, game)
    rows = [[game.background] * width for _ in range(height)]
    for (x, up), tile in tiles.items():
        rows[height - 1 - up][x] = tile
    return Level(map("".join, rows))
