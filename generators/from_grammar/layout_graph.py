"""A level as the graph that its grammar is learned from: a chain of stretches, with trees of pieces on it."""

from collections import defaultdict
from itertools import pairwise

import networkx as nx

from generators.from_grammar.contexts import Contexts
from generators.from_grammar.route import Route
from generators.from_grammar.scenery import Placed, Scenery
from generators.from_grammar.terminals import NEXT, Cell, Stretch, cell_at, slice_of
from grammar.induction.induce import MOST_NODES
from levelgraph.game import Game
from levelgraph.level import Level

# A production must hold a node, its children and the rest of the level.
_MOST_CHILDREN = MOST_NODES - 2


def layout_graph(level: Level, game: Game) -> "nx.DiGraph[int]":
    """A tree whose nodes are numbered depth first, with each stretch's pieces before the next stretch."""
    scenery = Scenery(level, game)
    route = Route(scenery)
    contexts = Contexts(scenery, route)
    starting = defaultdict(list)
    for root in _hang_loose_objects(scenery, route):
        starting[slice_of(root.origin, game)].append(root)

    # A stretch ends where the frame changes, where an object starts, and where the way is clear again.
    cuts = [
        index
        for index in range(1, scenery.length)
        if index in starting
        or scenery.bands[index] != scenery.bands[index - 1]
        or (contexts.firm[index - 1] and not contexts.firm[index])
    ]
    graph: nx.DiGraph[int] = nx.DiGraph()
    previous = None
    for start, end in pairwise([0, *cuts, scenery.length]):
        roots = starting.get(start, [])
        node = len(graph)
        label = Stretch(end - start, scenery.bands[start]).label
        graph.add_node(node, label=label, context=contexts.spacing(start, end, roots))
        if previous is not None:
            graph.add_edge(previous, node, label=NEXT, context=contexts.seam(start))
        _add_pieces(graph, node, cell_at(start, 0, game), roots, contexts)
        previous = node
    return graph


def _hang_loose_objects(scenery: Scenery, route: Route) -> list[Placed]:
    """Make each loose object the child of a piece that reaches it, and return the objects that are left."""
    game = scenery.game
    reach = game.movement.jump_height + 1 if game.movement and not game.vertical else 0
    roots = []
    for root in scenery.objects:
        parent = scenery.below(root, reach) if root in route.loose else None
        if parent is None or parent in root.walk():
            roots.append(root)
        else:
            parent.children.append(root)
    return roots


def _add_pieces(
    graph: "nx.DiGraph[int]", stretch: int, origin: Cell, roots: list[Placed], contexts: Contexts
) -> None:
    stack = [(stretch, origin, roots[::-1])]
    while stack:
        parent, (x, height), waiting = stack[-1]
        if not waiting:
            stack.pop()
            continue
        child, node = waiting.pop(), len(graph)
        offset = (child.origin[0] - x, child.origin[1] - height)
        graph.add_node(node, label=child.piece.label)
        graph.add_edge(
            parent, node, label=child.relation, offset=offset, context=contexts.slot(child, offset)
        )
        children = child.children[::-1]
        if graph.out_degree(parent) == _MOST_CHILDREN:
            children[:0] = waiting
            waiting.clear()
        stack.append((node, child.origin, children))
