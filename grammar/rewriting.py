"""NLC rewriting: replacing non-terminal nodes, leftmost first."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Optional

import networkx as nx

from grammar.graph import Edge, Graph, disjoint_union, to_networkx
from grammar.model import Derivation, Escape, Grammar, Parse, Production, Step
from levelgraph.base import limits
from levelgraph.base.errors import InputError

# A linked stack, so that going back to an earlier moment copies nothing.
_Stack = Optional[tuple[int, "_Stack"]]  # noqa: UP045  `|` cannot take a recursive alias.
_new_edge: Callable[[tuple[int, int, str, bool, tuple[int, ...]]], Edge] = partial(tuple.__new__, Edge)
_MISMATCH = "Use the grammar that it was made with."


class Rewriting:
    """A graph in the middle of its derivation. Rewritings can be undone, latest first.

    Nodes keep their numbers: a rewritten node stays in `labels`, without edges.
    """

    def __init__(self, grammar: Grammar, symbol: str | None = None) -> None:
        self.grammar = grammar
        self.labels = [symbol or grammar.start]
        self.incident: list[list[Edge]] = [[]]
        self.finished: list[int] = []
        """The terminal nodes to the left of every non-terminal, in order."""
        self._waiting: _Stack = (0, None)
        self._history: list[tuple[_Stack, int, int, list[Edge], list[Edge]]] = []
        self._edges_made = 0

    @property
    def current(self) -> int | None:
        """The leftmost non-terminal node, or None when the derivation is complete."""
        return self._waiting[0] if self._waiting else None

    def embedding(self, production: Production) -> list[Edge]:
        """The edges by which the production's instructions would join it to the current node's neighbours."""
        assert self._waiting
        node, labels, first, made = self._waiting[0], self.labels, len(self.labels), []
        edges = self.incident[node]
        # This is sampling's inner loop, so the common, directed case is spelt out.
        for edge in dict.fromkeys(edges) if len(edges) > 1 else edges:
            source, target, label, directed, offset = edge
            if not directed:
                other = edge.other_end(node)
                for inner in production.targets(labels[other], label, "undirected"):
                    made.append(edge.between(other, first + inner))
            elif source == node:
                for inner in production.targets(labels[target], label, "out"):
                    made.append(_new_edge((first + inner, target, label, True, offset)))
            else:
                for inner in production.targets(labels[source], label, "in"):
                    made.append(_new_edge((source, first + inner, label, True, offset)))
        return made

    def apply(self, step: Step) -> None:
        """Rewrite the current node."""
        assert self._waiting
        production = self.grammar.productions[step.production]
        (node, waiting), first, (labels, edges) = self._waiting, len(self.labels), production.graph
        new = self.embedding(production)
        if step.dropped:
            new = [edge for edge in new if edge not in step.dropped]
        if edges:
            new[:0] = [edge.between(first + edge.source, first + edge.target) for edge in edges]
        new += step.added
        self._edges_made += len(new)
        limits.DERIVED_ELEMENTS.require(first + len(labels) + self._edges_made)
        old = self.incident[node].copy()
        self._history.append((self._waiting, first, len(self.finished), old, new))
        self.labels += labels
        for child in range(len(self.labels) - 1, first - 1, -1):
            self.incident.append([])
            waiting = (child, waiting)
        self._exchange(old, new)
        self._advance(waiting)

    def escape(self, escape: Escape) -> None:
        """Relabel the current node. This cannot be undone."""
        assert self._waiting
        node, waiting = self._waiting
        self.labels[node] = escape.label
        if escape.literal:
            self.finished.append(node)
            self._advance(waiting)

    def _advance(self, waiting: _Stack) -> None:
        while waiting and self.labels[waiting[0]] not in self.grammar.rules:
            self.finished.append(waiting[0])
            waiting = waiting[1]
        self._waiting = waiting

    def undo(self) -> None:
        self._waiting, first, finished, old, new = self._history.pop()
        self._edges_made -= len(new)
        self._exchange(new, old)
        del self.labels[first:], self.incident[first:], self.finished[finished:]

    def _exchange(self, old: list[Edge], new: list[Edge]) -> None:
        incident = self.incident
        for edge in old:
            for end in edge[:2] if edge[0] != edge[1] else edge[:1]:
                edges = incident[end]
                # At a node with many edges, the one that goes is mostly the newest.
                del edges[-1 if edges[-1] is edge else edges.index(edge)]
        for edge in new:
            incident[edge[0]].append(edge)
            if edge[0] != edge[1]:
                incident[edge[1]].append(edge)

    def result(self) -> Graph:
        """The derived graph, with its nodes from left to right."""
        edges = (edge for node in self.finished for edge in self.incident[node] if edge.source == node)
        return Graph(tuple(self.labels), tuple(edges)).reordered(self.finished)


def replay(grammar: Grammar, derivation: Derivation) -> Graph:
    rewriting = Rewriting(grammar)
    for number, step in enumerate(derivation.steps, start=1):
        node = rewriting.current
        if node is None or step.production not in grammar.rules[rewriting.labels[node]]:
            raise InputError("the derivation does not fit the grammar", place=f"step {number}", fix=_MISMATCH)
        rewriting.apply(step)
    if rewriting.current is not None:
        raise InputError("the derivation ends before the graph is complete", fix=_MISMATCH)
    return rewriting.result()


class Use(NamedTuple):
    """One step of a parse, in its derivation tree."""

    symbol: str | None
    """What it rewrites. None where it opens a further fragment."""
    move: int | Escape
    parent: int | None
    """The step that made that symbol."""
    node: int
    """The first terminal that comes of it."""


class Trace(NamedTuple):
    graph: Graph
    """With its nodes as they are derived."""
    uses: list[Use]
    makers: list[int]
    """For each node, the step that made it."""

    def is_literal(self, node: int) -> bool:
        return isinstance(self.uses[self.makers[node]].move, Escape)


def trace(grammar: Grammar, parse: Parse) -> Trace:
    """Replay a parse, and note which step makes what."""
    graphs: list[Graph] = []
    uses: list[Use] = []
    makers: list[int] = []
    for index, moves in enumerate(parse.fragments):
        rewriting, made_by = Rewriting(grammar), dict[int, int]()
        for number, move in enumerate(moves):
            node, first = rewriting.current, len(rewriting.labels)
            symbol = None if node is None or (index and not number) else rewriting.labels[node]
            if node is None or not _allows(grammar, symbol, move):
                place = f"fragments[{index}][{number}]"
                raise InputError("this step does not fit the grammar", place=place, fix=_MISMATCH)
            uses.append(Use(symbol, move, made_by.get(node), len(makers) + len(rewriting.finished)))
            if isinstance(move, Escape):
                rewriting.escape(move)
            else:
                rewriting.apply(Step(move))
            made_by |= dict.fromkeys((node, *range(first, len(rewriting.labels))), len(uses) - 1)
        if rewriting.current is not None:
            raise InputError("the steps end too soon", place=f"fragments[{index}]", fix=_MISMATCH)
        makers += (made_by[node] for node in rewriting.finished)
        graphs.append(rewriting.result())
    return Trace(_corrected(disjoint_union(graphs), parse), uses, makers)


def _allows(grammar: Grammar, symbol: str | None, move: int | Escape) -> bool:
    if isinstance(move, Escape):
        return move.literal or move.label in grammar.rules
    return symbol is not None and move in grammar.rules[symbol]


def _corrected(graph: Graph, parse: Parse) -> Graph:
    edges, nodes = Counter(graph.edges), len(graph.labels)
    for index, edge in enumerate(parse.dropped):
        if not edges[edge]:
            raise InputError("the steps make no such edge", place=f"dropped[{index}]", fix=_MISMATCH)
        edges[edge] -= 1
    for index, edge in enumerate(parse.added):
        if max(edge.source, edge.target) >= nodes:
            raise InputError(f"the steps make only {nodes} nodes", place=f"added[{index}]", fix=_MISMATCH)
    if parse.order and sorted(parse.order) != list(range(nodes)):
        raise InputError(f"this is no order of {nodes} nodes", place="order", fix=_MISMATCH)
    if parse.names and not len(parse.names) == len(set(parse.names)) == nodes:
        raise InputError(f"expected {nodes} different names", place="names", fix=_MISMATCH)
    return Graph(graph.labels, (*edges.elements(), *parse.added))


def replay_parse(grammar: Grammar, parse: Parse) -> Graph:
    graph = trace(grammar, parse).graph
    return graph.reordered(parse.order or range(len(graph.labels)))


def derive(grammar: Grammar, derivation: Derivation | Parse) -> "nx.MultiGraph[Any]":
    """Replay a derivation or a parse.

    Parameters
    ----------
    grammar : Grammar
        The one that the derivation was made with.
    derivation : Derivation or Parse

    Returns
    -------
    networkx.MultiDiGraph or networkx.MultiGraph
        Each node and edge has a `label`. It is directed unless all its edges are undirected. In a mixed
        graph, those have `directed=False`.

    Raises
    ------
    InputError
        If the derivation does not fit the grammar.

    Examples
    --------
    >>> from grammar import induce
    >>> learned = induce(nx.path_graph("abcd", nx.DiGraph))
    >>> sorted(derive(learned.grammar, learned.derivations[0]).edges())
    [('a', 'b'), ('b', 'c'), ('c', 'd')]
    """
    if isinstance(derivation, Parse):
        return to_networkx(replay_parse(grammar, derivation), derivation.names)
    return to_networkx(replay(grammar, derivation), derivation.names)
