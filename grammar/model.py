"""What a grammar and a derivation are. The algorithms on them are elsewhere."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from grammar.graph import Direction, Edge, Graph
from levelgraph.base.reprs import short_repr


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
    """One way to rewrite a non-terminal: `symbol -> graph`.

    Attributes
    ----------
    symbol : str
        The left-hand side.
    graph : named tuple of `labels` and `edges`
        The right-hand side. Node i has the label `labels[i]`. An edge has a `source`, a `target`, a
        `label`, `directed` and an `offset`.
    connections : tuple of (neighbour, edge, direction, node)
        The connection instructions, which say where each edge of the rewritten node goes.
    weight : float
        How often the examples use it.
    name : str
        What a person calls it. It may be empty.

    Examples
    --------
    >>> from grammar import induce
    >>> chain = nx.path_graph(20, nx.DiGraph)
    >>> nx.set_node_attributes(chain, "bead", "label")
    >>> production = induce(chain).grammar.productions[1]
    >>> production
    <Production symbol='S1', labels=('bead', 'S1'), edges=1, weight=19>
    >>> production.targets("bead", "", "in")
    [0]
    """

    symbol: str
    graph: Graph
    connections: tuple[Connection, ...]
    weight: float
    name: str = ""

    def __repr__(self) -> str:
        labels, edges = self.graph
        return short_repr(self, "symbol", labels=labels, edges=len(edges), weight=self.weight)

    @cached_property
    def _routes(self) -> dict[tuple[str | None, str, Direction], list[int]]:
        routes: dict[tuple[str | None, str, Direction], list[int]] = {}
        for neighbour, edge, direction, node in self.connections:
            routes.setdefault((neighbour, edge, direction), []).append(node)
        return routes

    def targets(self, neighbour: str, edge: str, direction: Direction) -> list[int]:
        """The nodes of the right-hand side that inherit an edge of the rewritten node.

        Parameters
        ----------
        neighbour, edge : str
            The labels of the node at the other end, and of the edge.
        direction : {"in", "out", "undirected"}
            As the rewritten node sees it.

        Returns
        -------
        list of int
            If it is empty, the edge is dropped.
        """
        routes = self._routes
        return routes.get((neighbour, edge, direction)) or routes.get((None, edge, direction), [])


@dataclass(frozen=True)
class Grammar:
    """A stochastic NLC graph grammar. A label is a non-terminal if it has productions.

    `induce` learns one, and `read_grammar` loads one.

    Attributes
    ----------
    start : str
        The non-terminal that every derivation begins with.
    productions : tuple of Production
        A production's number is its place here.

    Examples
    --------
    >>> from grammar import induce
    >>> chain = nx.path_graph(20, nx.DiGraph)
    >>> nx.set_node_attributes(chain, "bead", "label")
    >>> grammar = induce(chain).grammar
    >>> grammar
    <Grammar start='S', rules=2, productions=3>
    >>> grammar.probabilities
    [1.0, 0.95, 0.05]
    >>> grammar.renamed({"S1": "Beads"}).rules
    {'S': [0], 'Beads': [1, 2]}
    """

    start: str
    productions: tuple[Production, ...]

    def __repr__(self) -> str:
        return short_repr(self, "start", rules=len(self.rules), productions=len(self.productions))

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
        """The labels of the edges in the right-hand sides."""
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
        """The non-terminals in a production's right-hand side.

        Parameters
        ----------
        production : Production

        Returns
        -------
        list of str
            One for each such node, in order.
        """
        return [label for label in production.graph.labels if label in self.rules]

    def renamed(self, names: Mapping[str, str]) -> "Grammar":
        """The same grammar with other names for some non-terminals.

        Parameters
        ----------
        names : mapping of str to str
            The new name for each old one. No label of the grammar should have it already.

        Returns
        -------
        Grammar
            Its productions keep their numbers.
        """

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
    """A leftmost derivation: each step rewrites the first non-terminal, depth first.

    Attributes
    ----------
    steps : tuple of (production, added, dropped)
        The number of each production, and the edges that correct what its instructions do.
    names : tuple
        What the derived nodes are called, from left to right. By default 0, 1, 2...

    Examples
    --------
    >>> from grammar import derive, induce
    >>> learned = induce(nx.path_graph(20, nx.DiGraph))
    >>> learned.derivations[0]
    <Derivation steps=21, corrections=0>
    >>> len(derive(learned.grammar, learned.derivations[0]))
    20
    """

    steps: tuple[Step, ...]
    names: tuple[Hashable, ...] = ()

    def __repr__(self) -> str:
        corrections = sum(len(step.added) + len(step.dropped) for step in self.steps)
        return short_repr(self, steps=len(self.steps), corrections=corrections)


class Escape(NamedTuple):
    """A step that no production allows: the node keeps its edges, and takes another label."""

    label: str
    literal: bool
    """Whether the label is a terminal, even if a rule has that name. Otherwise it is a rule."""


Move = int | Escape
"""A production's number, or an escape."""


@dataclass(frozen=True)
class Parse:
    """A derivation that may go beyond its grammar, so that every graph has one.

    Attributes
    ----------
    fragments : tuple of tuples
        Leftmost derivations, side by side. Each move is a production's number, or an escape that gives a
        node another label. The first fragment rewrites the start. The others open with an escape.
    added, dropped : tuple of edges
        The edges that the fragments lack, and those that they have too many. Their ends are terminals,
        which count from 0 as they are derived.
    order : tuple of int
        The derived nodes in the order that the graph lists them. By default, as they are derived.
    names : tuple
        What the graph calls its nodes, in that order. By default 0, 1, 2...

    Examples
    --------
    >>> from grammar import induce, parse
    >>> grammar = induce(nx.path_graph(20, nx.DiGraph)).grammar
    >>> parse(grammar, nx.cycle_graph(5, nx.DiGraph))
    <Parse fragments=1, moves=6, added=1, dropped=0>
    """

    fragments: tuple[tuple[Move, ...], ...]
    added: tuple[Edge, ...] = ()
    dropped: tuple[Edge, ...] = ()
    order: tuple[int, ...] = ()
    names: tuple[Hashable, ...] = ()

    def __repr__(self) -> str:
        sizes = {"fragments": len(self.fragments), "moves": sum(map(len, self.fragments))}
        return short_repr(self, **sizes, added=len(self.added), dropped=len(self.dropped))
