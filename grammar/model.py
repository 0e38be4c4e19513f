"""What a grammar and a derivation are. The algorithms on them are elsewhere."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from grammar.graph import Direction, Edge, Graph


class Connection(NamedTuple):
    """An NLC connection instruction: where an edge of the rewritten node goes.

    An edge labelled `edge`, running in `direction` as the rewritten node sees it, to a neighbour
    labelled `neighbour`, is joined to the right-hand side's node number `node`. With `neighbour`
    None it holds for every neighbour that no other instruction for such an edge names.
    """

    neighbour: str | None
    edge: str
    direction: Direction
    node: int


@dataclass(frozen=True)
class Production:
    """`symbol -> graph`."""

    symbol: str
    graph: Graph
    connections: tuple[Connection, ...]
    weight: float
    """How often the examples use it."""
    name: str = ""

    @cached_property
    def _routes(self) -> dict[tuple[str | None, str, Direction], list[int]]:
        routes: dict[tuple[str | None, str, Direction], list[int]] = {}
        for neighbour, edge, direction, node in self.connections:
            routes.setdefault((neighbour, edge, direction), []).append(node)
        return routes

    def targets(self, neighbour: str, edge: str, direction: Direction) -> list[int]:
        """The nodes of the right-hand side that inherit such an edge."""
        routes = self._routes
        return routes.get((neighbour, edge, direction)) or routes.get((None, edge, direction), [])


@dataclass(frozen=True)
class Grammar:
    """A stochastic NLC graph grammar. A label is a non-terminal if it has productions."""

    start: str
    productions: tuple[Production, ...]

    @cached_property
    def rules(self) -> dict[str, list[int]]:
        """For each non-terminal, the numbers of its productions."""
        rules: dict[str, list[int]] = {}
        for number, production in enumerate(self.productions):
            rules.setdefault(production.symbol, []).append(number)
        return rules

    @cached_property
    def probabilities(self) -> list[float]:
        """Each production's maximum-likelihood probability: its share of its left-hand side's weight."""
        weights = [production.weight for production in self.productions]
        totals = {symbol: sum(weights[number] for number in rule) for symbol, rule in self.rules.items()}
        return [p.weight / totals[p.symbol] if p.weight else 0.0 for p in self.productions]

    @cached_property
    def edge_labels(self) -> frozenset[str]:
        return frozenset(edge.label for production in self.productions for edge in production.graph.edges)

    @cached_property
    def recursive(self) -> frozenset[int]:
        """The numbers of the productions that can lead back to their own left-hand side."""
        uses = nx.DiGraph((p.symbol, label) for p in self.productions for label in self.nonterminals_of(p))
        cycles = enumerate(nx.strongly_connected_components(uses))
        cycle_of = {symbol: cycle for cycle, symbols in cycles for symbol in symbols}
        return frozenset(
            number
            for number, production in enumerate(self.productions)
            if any(
                cycle_of[label] == cycle_of[production.symbol] for label in self.nonterminals_of(production)
            )
        )

    def nonterminals_of(self, production: Production) -> list[str]:
        return [label for label in production.graph.labels if label in self.rules]

    def renamed(self, names: Mapping[str, str]) -> "Grammar":
        """The same grammar with other names for some non-terminals."""

        def rename(production: Production) -> Production:
            labels = tuple(names.get(label, label) for label in production.graph.labels)
            connections = tuple(
                link._replace(neighbour=link.neighbour and names.get(link.neighbour, link.neighbour))
                for link in production.connections
            )
            symbol = names.get(production.symbol, production.symbol)
            graph = Graph(labels, production.graph.edges)
            return replace(production, symbol=symbol, graph=graph, connections=connections)

        return Grammar(names.get(self.start, self.start), tuple(map(rename, self.productions)))


class Step(NamedTuple):
    """One rewriting. Corrections mend what label-controlled instructions cannot express.

    In them, nodes are numbered in the order that the derivation makes them, from 0 for the start.
    """

    production: int
    added: tuple[Edge, ...] = ()
    dropped: tuple[Edge, ...] = ()


@dataclass(frozen=True)
class Derivation:
    """A leftmost derivation: each step rewrites the first non-terminal, depth first."""

    steps: tuple[Step, ...]
    names: tuple[Hashable, ...] = ()
    """What the derived nodes are called, from left to right. By default 0, 1, 2..."""


class Escape(NamedTuple):
    """A step that no production allows: the node keeps its edges, and takes another label."""

    label: str
    literal: bool
    """Whether the label is a terminal, even if a rule has that name. Otherwise it is a rule."""


Move = int | Escape
"""A production's number, or an escape."""


@dataclass(frozen=True)
class Parse:
    """A derivation that may go beyond its grammar, so that every graph has one."""

    fragments: tuple[tuple[Move, ...], ...]
    """Leftmost derivations, side by side. The first rewrites the start. The others open with an escape."""
    added: tuple[Edge, ...] = ()
    """The edges that the fragments lack, between their terminals, which count from 0 as they are derived."""
    dropped: tuple[Edge, ...] = ()
    order: tuple[int, ...] = ()
    """The derived nodes in the order that the graph lists them. By default, as they are derived."""
    names: tuple[Hashable, ...] = ()
    """What the graph calls its nodes, in that order. By default 0, 1, 2..."""
