"""The graph that a level is parsed as, and the level that a parsed graph stands for."""

from collections import defaultdict

import networkx as nx

from generators.from_grammar.canvas import Laid, lay, lay_graph, paint
from generators.from_grammar.layout_graph import layout_graph
from generators.from_grammar.terminals import (
    NEXT,
    REACHES,
    Band,
    Piece,
    Stretch,
    Terminal,
    cell_at,
    parse_terminal,
    slice_of,
)
from grammar.graph import Edge, Graph, from_networkx
from grammar.model import Grammar
from levelgraph.base import limits
from levelgraph.base.errors import InputError
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_MOST_CUTS = 8
_AGAIN = "Correct it, or parse the level again."


def whole_layout(level: Level, game: Game, grammar: Grammar) -> Graph:
    """The layout graph, with its adornments, and with stretches of lengths that the grammar knows."""
    graph = _recut(from_networkx(layout_graph(level, game)), grammar)
    labels, edges, laid = list(graph.labels), list(graph.edges), lay_graph(graph, game)
    covered = {cell for each in laid for cell, _ in each.cells}
    stretch_at = {index: node for node, each in enumerate(laid) for index in span_of(each, game)}
    for up, row in enumerate(reversed(level.rows)):
        for x, tile in enumerate(row):
            if tile != game.background and (x, up) not in covered:
                parent = stretch_at[slice_of((x, up), game)]
                left, bottom = laid[parent].origin
                edges.append(Edge(parent, len(labels), REACHES, offset=(x - left, up - bottom)))
                labels.append(Piece(game.tiles[tile].kind, tile, 1).label)
    return Graph(tuple(labels), tuple(edges))


def span_of(laid: Laid, game: Game) -> range:
    """The slices of a stretch. Other nodes have none."""
    start = slice_of(laid.origin, game)
    return range(start, start + (laid.terminal.length if isinstance(laid.terminal, Stretch) else 0))


def _recut(graph: Graph, grammar: Grammar) -> Graph:
    """Two stretches in a row are one in the tiles, so an unknown one may be several known ones."""
    known: dict[tuple[Band, ...], set[int]] = defaultdict(set)
    for label in {label for production in grammar.productions for label in production.graph.labels}:
        if label not in grammar.rules and isinstance(stretch := parse_terminal(label), Stretch):
            known[stretch.bands].add(stretch.length)
    labels, edges, last = list(graph.labels), [], {}
    for node, label in enumerate(graph.labels):
        if isinstance(stretch := parse_terminal(label), Stretch):
            first, *rest = _summands(stretch.length, known[stretch.bands])
            labels[node], last[node] = stretch._replace(length=first).label, node
            for length in rest:
                edges.append(Edge(last[node], len(labels), NEXT))
                last[node] = len(labels)
                labels.append(stretch._replace(length=length).label)
    edges += (edge._replace(source=last[edge.source]) if edge.label == NEXT else edge for edge in graph.edges)
    return Graph(tuple(labels), tuple(edges)).reordered(_parents_first(len(labels), edges))


def _summands(total: int, lengths: set[int]) -> tuple[int, ...]:
    """The fewest `lengths` that add up to `total`, or else `total` alone."""
    sums: dict[int, tuple[int, ...]] = {0: ()}
    for _ in range(_MOST_CUTS):
        sums = {
            so_far + length: (length, *parts)
            for so_far, parts in sums.items()
            for length in sorted(lengths)
            if so_far + length <= total
        }
        if total in sums:
            return sums[total]
    return (total,)


def _parents_first(nodes: int, edges: "list[Edge] | tuple[Edge, ...]") -> list[int]:
    tree: nx.MultiDiGraph[int] = nx.empty_graph(nodes, nx.MultiDiGraph)
    tree.add_edges_from(edge[:2] for edge in edges)
    if not nx.is_arborescence(tree):
        raise InputError("the derived nodes do not form one tree", place="added", fix=_AGAIN)
    return list(nx.lexicographical_topological_sort(tree))


def lay_out(graph: Graph, game: Game, breadth: int) -> tuple[Level, list[Laid]]:
    """The level and each node's tiles, for a graph from a file that may have been edited."""
    terminals = [_terminal(label, game, breadth) for label in graph.labels]
    length = sum(each.length for each in terminals if isinstance(each, Stretch))
    in_pieces = sum(len(each.tiles) * each.height for each in terminals if isinstance(each, Piece))
    if not length or max(length * breadth, in_pieces) > limits.LEVEL_TILES.most:
        raise InputError(f"the level would be {length} by {breadth} tiles", place="fragments", fix=_AGAIN)
    if any(len(edge.offset) not in (0, 2) for edge in graph.edges):
        raise InputError("an offset is not two numbers", place="added", fix=_AGAIN)
    entering, laid = {edge.target: edge for edge in graph.edges}, dict[int, Laid]()
    width, height = cell_at(length, breadth, game)
    for node in _parents_first(len(terminals), graph.edges):
        edge = entering.get(node)
        laid[node] = lay(graph.labels[node], edge, laid[edge.source] if edge else None, game)
        if not all(0 <= x < width and 0 <= up < height for (x, up), _ in laid[node].cells):
            raise InputError(
                f"{graph.labels[node]!r} lies outside the level", place=f"node {node}", fix=_AGAIN
            )
    tiles = {cell: tile for each in laid.values() for cell, tile in each.cells}
    return paint(tiles, game, length, breadth), [laid[node] for node in range(len(laid))]


def _terminal(label: str, game: Game, breadth: int) -> Terminal:
    try:
        terminal = parse_terminal(label)
    except ValueError:
        raise InputError(f"{label!r} is no piece, stretch or top", place="fragments", fix=_AGAIN) from None
    bands = terminal.bands if isinstance(terminal, Stretch) else ()
    tiles = terminal.tiles if isinstance(terminal, Piece) else [band.tile for band in bands]
    if not set(tiles) <= game.tiles.keys() or any(band.last >= breadth for band in bands):
        cause = f"{label!r} cannot be in a level of {game.name} that is {breadth} tiles across"
        raise InputError(cause, place="fragments", fix=_AGAIN)
    return terminal
