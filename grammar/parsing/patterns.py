"""Right-hand sides, made ready for matching. Their nodes are called slots."""

from collections.abc import Iterable
from typing import NamedTuple, cast

import networkx as nx

from grammar.model import Grammar
from grammar.parsing.forest import Kind, kind_at


class Reach(NamedTuple):
    """A way from a slot that is filled to one that is not."""

    edge: int
    filled: int
    empty: int
    kind: Kind


class Pattern:
    def __init__(self, grammar: Grammar, number: int) -> None:
        production = grammar.productions[number]
        self.number, self.symbol = number, production.symbol
        self.labels, self.edges = production.graph
        self.routes = [
            frozenset((link.edge, link.direction) for link in production.connections if link.node == slot)
            for slot in range(len(self.labels))
        ]
        """For each slot, the edges that it may inherit. What depends on the neighbour is taken on trust."""
        pairs: Iterable[tuple[int, int]] = [edge[:2] for edge in self.edges]
        if len({target for source, target in pairs if source < target}) < len(self.edges):
            pairs = cast(Iterable[tuple[int, int]], nx.bridges(nx.Graph(pairs)))
        self._bridges = set(map(frozenset, pairs))
        """In a tree, every edge is one."""
        self._reaches: dict[int, list[Reach]] = {}

    def reaches(self, filled: int) -> list[Reach]:
        """The ways on from a bit set of slots. A bridge must be crossed some time, so it is the only one."""
        if filled not in self._reaches:
            found = [
                Reach(number, here, there, kind_at(edge, here))
                for number, edge in enumerate(self.edges)
                for here, there in ((edge.source, edge.target), (edge.target, edge.source))
                if filled >> here & 1 and not filled >> there & 1
            ]
            pairs = [frozenset((reach.filled, reach.empty)) for reach in found]
            if bridge := next((pair for pair in pairs if pair in self._bridges), None):
                found = [reach for reach, pair in zip(found, pairs, strict=True) if pair == bridge]
            self._reaches[filled] = found
        return self._reaches[filled]
