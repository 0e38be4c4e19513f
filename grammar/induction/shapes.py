"""The right-hand side that each part of a hierarchy stands for."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from grammar.canonical import canonical
from grammar.graph import Edge, Graph
from grammar.induction.hierarchy import START, Part


class Crossing(NamedTuple):
    """An edge of the examples that leaves a part."""

    edge: Edge
    node: int
    """Its end inside the part."""
    child: Part | int
    """The part's child that holds that end."""
    beyond: Part | int
    """The largest part, or the node, that holds the other end but not this one."""


def label_of(item: Part | int, examples: Graph) -> str:
    return f"\0{item.symbol}" if isinstance(item, Part) else examples.labels[item]


class Shapes:
    """Reads a hierarchy, and orders the children of parts with isomorphic right-hand sides alike."""

    def __init__(self, roots: Sequence[Part], examples: Graph, *, with_crossings: bool = True) -> None:
        self.parts = [part for root in roots for part in root.parts()]
        self.crossings: dict[Part, list[Crossing]] = defaultdict(list)
        self.graphs: dict[Part, Graph] = {}
        inner = self._assign_edges(examples, with_crossings)
        first_orders: dict[Graph, tuple[Graph, tuple[int, ...]]] = {}
        for part in self.parts:
            place = {child: number for number, child in enumerate(part.children)}
            edges: list[Edge] = []
            for edge, source, target in inner[part]:
                edge = edge.between(place[source], place[target])
                # Rewriting treats a non-terminal's equal edges to one neighbour as one.
                if edge not in edges or (isinstance(source, int) and isinstance(target, int)):
                    edges.append(edge)
            graph = Graph(tuple(label_of(child, examples) for child in part.children), tuple(sorted(edges)))
            form, order = canonical(graph)
            self.graphs[part], first_order = first_orders.setdefault(form, (graph, order))
            part.children = [part.children[own] for _, own in sorted(zip(first_order, order, strict=True))]

    def _assign_edges(
        self, examples: Graph, with_crossings: bool
    ) -> dict[Part, list[tuple[Edge, Part | int, Part | int]]]:
        """Give each edge to the smallest part that holds both its ends, with the children that it joins."""
        parents = {child: part for part in self.parts for child in part.children}
        depths: dict[Part | int, int] = defaultdict(int)
        for part in self.parts:
            depths.update(dict.fromkeys(part.children, depths[part] + 1))
        inner = defaultdict(list)
        for edge in examples.edges:
            sources: list[Part | int] = [edge.source]
            targets: list[Part | int] = [edge.target]
            while parents[sources[-1]] is not parents[targets[-1]]:
                deeper = sources if depths[sources[-1]] > depths[targets[-1]] else targets
                deeper.append(parents[deeper[-1]])
            inner[parents[sources[-1]]].append((edge, sources[-1], targets[-1]))
            if not with_crossings:
                continue
            for node, path, beyond in (
                (edge.source, sources, targets[-1]),
                (edge.target, targets, sources[-1]),
            ):
                for child in path[:-1]:
                    self.crossings[parents[child]].append(Crossing(edge, node, child, beyond))
        return inner


def inline_needless(roots: Sequence[Part], examples: Graph, most_nodes: int) -> None:
    """Dissolve symbols that offer no choice and spare no repetition, as far as productions stay small."""
    shapes = Shapes(roots, examples, with_crossings=False)
    sides: dict[int, set[Graph]] = defaultdict(set)
    users: dict[int, Counter[tuple[int, Graph]]] = defaultdict(Counter)
    sizes = {}
    for part in shapes.parts:
        production = (part.symbol, shapes.graphs[part])
        if production not in sizes:
            sizes[production] = len(part.children)
            sides[part.symbol].add(shapes.graphs[part])
            for child in part.children:
                if isinstance(child, Part):
                    users[child.symbol][production] += 1

    needless = set()
    # Children come before their parents here, so a symbol's size is final when its turn comes.
    for symbol in dict.fromkeys(part.symbol for part in reversed(shapes.parts)):
        if symbol == START or len(sides[symbol]) > 1:
            continue
        growth = sizes[symbol, next(iter(sides[symbol]))] - 1
        user = next(iter(users[symbol]))
        if not growth or (users[symbol].total() == 1 and sizes[user] + growth <= most_nodes):
            sizes[user] += growth
            needless.add(symbol)
    for part in reversed(shapes.parts):
        part.children = [
            item
            for child in part.children
            for item in (child.children if isinstance(child, Part) and child.symbol in needless else [child])
        ]
