"""The examples' nodes grouped into parts, and the graph that is left between the outermost parts."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from grammar.graph import Direction, Graph
from grammar.mining.index import Index

START = 0
"""The start symbol. During induction, symbols are numbers, so that none can clash with a label."""

UNNAMED = -1


class Context(NamedTuple):
    """What a place demands of the things in it, for one to stand in for another."""

    hard: Hashable
    """Must be equal."""
    soft: Hashable = None
    """May differ, where merging finds that the difference says little."""


class Numbered(NamedTuple):
    """A context with numbers for its two sides, which sort and compare quickly."""

    hard: int
    soft: int


Interface = tuple[tuple[Direction, int], ...]
"""The direction and the hard context of each edge that has one and leaves a group of nodes."""


@dataclass(eq=False)
class Part:
    """One use of a production: a symbol, and the parts and example nodes that it stands for."""

    symbol: int
    children: list["Part | int"]
    first: int = field(init=False)
    """Its lowest-numbered node. Children are kept in that order."""

    def __post_init__(self) -> None:
        self.children.sort(key=first_node)
        self.first = first_node(self.children[0])

    def walk(self) -> Iterator["Part | int"]:
        """This part and all below it, in the order of a leftmost derivation."""
        stack: list[Part | int] = [self]
        while stack:
            item = stack.pop()
            yield item
            if isinstance(item, Part):
                stack += reversed(item.children)

    def parts(self) -> Iterator["Part"]:
        return (item for item in self.walk() if isinstance(item, Part))


class Choice(NamedTuple):
    """A part whose symbol is settled last, by merging those that stand in like places."""

    part: Part
    context: Context


def first_node(item: Part | int) -> int:
    return item.first if isinstance(item, Part) else item


class Remainder:
    """The examples with each outermost part as one node."""

    def __init__(self, items: list[Part | int], graph: Graph, contexts: list[Numbered | None]) -> None:
        self.items = items
        self.graph = graph
        self.contexts = contexts
        """For each edge, its context."""
        self._has_contexts = any(contexts)

    @cached_property
    def interfaces(self) -> list[Interface]:
        found: list[list[tuple[Direction, int]]] = [[] for _ in self.items]
        for edge, context in zip(self.graph.edges, self.contexts, strict=True):
            if context is not None:
                for end in (edge.source, edge.target):
                    found[end].append((edge.direction_at(end), context.hard))
        return [tuple(sorted(ends)) for ends in found]

    @cached_property
    def index(self) -> Index:
        """For mining. Nodes match only if their interfaces do, so a pattern's instances can be swapped."""
        labels = zip(self.graph.labels, self.interfaces, strict=True)
        typed = tuple(f"{label}\0{interface}" if interface else label for label, interface in labels)
        return Index(Graph(typed, self.graph.edges))

    def interface_of(self, group: Sequence[int]) -> Interface | None:
        """None if two edges that instructions cannot tell apart meet the group at different nodes."""
        if not self._has_contexts:
            return ()
        members = set(group)
        ends = []
        routes: dict[tuple[str, Direction], int] = {}
        for node in group:
            for number in self.index.incident(node):
                edge, context = self.graph.edges[number], self.contexts[number]
                if context is not None and edge.other_end(node) not in members:
                    direction = edge.direction_at(node)
                    if routes.setdefault((edge.label, direction), node) != node:
                        return None
                    ends.append((direction, context.hard))
        return tuple(sorted(ends))

    def contracted(self, parts: Sequence[tuple[Part, Sequence[int]]]) -> "Remainder":
        """What is left when each part replaces its nodes, and the edges between them."""
        owners = {node: part for part, nodes in parts for node in nodes}
        numbers: dict[Part | int, int] = {}
        labels, renumbered = [], []
        for node, item in enumerate(self.items):
            item = owners.get(node, item)
            if item not in numbers:
                numbers[item] = len(numbers)
                labels.append(f"\0{item.symbol}" if isinstance(item, Part) else self.graph.labels[node])
            renumbered.append(numbers[item])
        edges, contexts = [], []
        for edge, context in zip(self.graph.edges, self.contexts, strict=True):
            source, target = renumbered[edge.source], renumbered[edge.target]
            if source != target or edge.source not in owners:
                edges.append(edge.between(source, target))
                contexts.append(context)
        return Remainder(list(numbers), Graph(tuple(labels), tuple(edges)), contexts)
