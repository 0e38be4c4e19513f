"""A level as the graph that its grammar is learned from: a chain of stretches, with trees of pieces on it.

It is built from the level graph's elements, and gives the level back tile for tile, apart from adornments.
The frame is cut into stretches where it changes, where an object starts, and where the way is clear again.
Platforms and items become pieces. A piece is optional if it floats and the player can do without it. A
cluster's optional pieces hang together, and any other hangs on the platform under it that reaches it. The
level graph's other `reach` edges follow from the layout, and are left out.

- `next` leads from a stretch to the one after it.
- `supports` leads from a node to what rests on it.
- `adjoins` joins two pieces of one object, or of one cluster.
- `reaches` leads from a stretch or a top to what floats above it.

All but `next` carry the offset between the two bottom left tiles, rightward and upward.
"""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field
from itertools import pairwise

import networkx as nx

from generators.from_grammar.contexts import Contexts
from generators.from_grammar.route import Route
from generators.from_grammar.scenery import Placed, Scenery
from generators.from_grammar.terminals import (
    ADJOINS,
    NEXT,
    REACHES,
    SUPPORTS,
    Cell,
    Stretch,
    Top,
    cell_at,
    slice_of,
)
from grammar.induction.hierarchy import Context
from grammar.induction.induce import MOST_NODES
from levelgraph.model.game import Game
from levelgraph.model.level import Level

# A production must hold a node, its children and the rest of the level.
_MOST_CHILDREN = MOST_NODES - 2


@dataclass
class _Branch:
    """A node, with the edge from its parent."""

    label: str
    origin: Cell
    relation: str
    context: Context
    children: list["_Branch"] = field(default_factory=list)


def layout_graph(level: Level, game: Game, longest_copy: int | None = None) -> "nx.DiGraph[int]":
    """A tree whose nodes are numbered depth first, with each stretch's pieces before the next stretch.

    `longest_copy` changes only the contexts.
    """
    scenery = Scenery(level, game)
    route = Route(scenery)
    contexts = Contexts(scenery, route, longest_copy)
    starting = defaultdict(list)
    for root in _hang_optional_objects(scenery, route):
        starting[slice_of(root.origin, game)].append(root)

    graph: nx.DiGraph[int] = nx.DiGraph()
    previous = None
    for start, end in pairwise(_cuts(scenery, contexts, starting)):
        roots = starting.get(start, [])
        node = len(graph)
        label = Stretch(end - start, scenery.bands[start]).label
        graph.add_node(node, label=label, context=contexts.spacing(start, end, roots))
        if previous is not None:
            graph.add_edge(previous, node, label=NEXT, context=contexts.seam(start))
        origin = cell_at(start, 0, game)
        _add_trees(graph, node, origin, _trees(scenery, contexts, roots))
        previous = node
    return graph


def _hang_optional_objects(scenery: Scenery, route: Route) -> list[Placed]:
    """Hang each optional object on the first of its cluster, or on a piece under it that reaches it.

    Return the objects that are left.
    """
    clusters, reachers = scenery.clusters(), scenery.reachers()
    firsts: dict[int, Placed] = {}
    roots = []
    for root in scenery.objects:
        parent = reachers.get(root) if root in route.optional else None
        if root in route.optional and root in clusters:
            first = firsts.setdefault(clusters[root], root)
            if first is not root and root.origin[0] - first.origin[0] < scenery.breadth:
                parent, root.relation = first, ADJOINS
        if parent is None or parent in root.walk():
            roots.append(root)
        else:
            parent.children.append(root)
    return roots


def _cuts(scenery: Scenery, contexts: Contexts, starts: Container[int]) -> list[int]:
    """A stretch ends where the frame changes, where an object starts, and where the way is clear again."""
    needed, spare = contexts.needed, contexts.spare
    cuts = [
        index
        for index in range(1, scenery.length)
        if index in starts
        or scenery.bands[index] != scenery.bands[index - 1]
        or (not needed[index] and (needed[index - 1] or (spare[index - 1] and not spare[index])))
    ]
    return [0, *cuts, scenery.length]


def _branch(placed: Placed, contexts: Contexts) -> _Branch:
    return _Branch(placed.piece.label, placed.origin, placed.relation, contexts.slot(placed))


def _trees(scenery: Scenery, contexts: Contexts, roots: list[Placed]) -> list[_Branch]:
    """The objects as trees in which a piece's loads, the things on and over it, hang on its tops."""
    game = scenery.game
    has_loads = game.movement and len(game.platform_tiles) + 1 < len(game.tiles)
    trees = [_branch(root, contexts) for root in roots]
    stack = list(zip(roots, trees, strict=True))
    while stack:
        placed, branch = stack.pop()
        above = placed.origin[1] + placed.piece.height
        tops = {
            xs: _Branch(Top().label, (xs[0], above), SUPPORTS, contexts.top(placed, len(xs)))
            for xs in (scenery.open_tops(placed) if has_loads else ())
        }
        branch.children += tops.values()
        for child in placed.children:
            parent = branch
            if tops and (child.relation == REACHES or not child.is_terrain):
                parent = tops[min(tops, key=lambda xs: min(abs(x - child.origin[0]) for x in xs))]
            parent.children.append(_branch(child, contexts))
            stack.append((child, parent.children[-1]))
    return trees


def _add_trees(graph: "nx.DiGraph[int]", stretch: int, origin: Cell, trees: list[_Branch]) -> None:
    stack = [(stretch, origin, trees[::-1])]
    while stack:
        parent, (x, height), waiting = stack[-1]
        if not waiting:
            stack.pop()
            continue
        child, node = waiting.pop(), len(graph)
        offset = (child.origin[0] - x, child.origin[1] - height)
        graph.add_node(node, label=child.label)
        graph.add_edge(parent, node, label=child.relation, offset=offset, context=child.context)
        children = child.children[::-1]
        if graph.out_degree(parent) == _MOST_CHILDREN:
            children[:0] = waiting
            waiting.clear()
        stack.append((node, child.origin, children))
