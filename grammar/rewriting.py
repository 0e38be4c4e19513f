"""NLC rewriting: replacing non-terminal nodes, leftmost first."""

from collections.abc import Iterator
from typing import Any, Optional

import networkx as nx

from grammar.graph import Edge, Graph, to_networkx
from grammar.model import Derivation, Grammar, Production, Step
from levelgraph.errors import InputError

# A linked stack, so that going back to an earlier moment copies nothing.
_Stack = Optional[tuple[int, "_Stack"]]  # noqa: UP045  `|` cannot take a recursive alias.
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

    @property
    def current(self) -> int | None:
        """The leftmost non-terminal node, or None when the derivation is complete."""
        return self._waiting[0] if self._waiting else None

    def embedding(self, production: Production) -> Iterator[Edge]:
        """The edges by which the production's instructions would join it to the current node's neighbours."""
        assert self._waiting
        node, first = self._waiting[0], len(self.labels)
        for edge in dict.fromkeys(self.incident[node]):
            other = edge.other_end(node)
            for inner in production.targets(self.labels[other], edge.label, edge.direction_at(node)):
                ends = (first + inner, other) if edge.source == node else (other, first + inner)
                yield edge.between(*ends)

    def apply(self, step: Step) -> None:
        """Rewrite the current node."""
        assert self._waiting
        production = self.grammar.productions[step.production]
        (node, waiting), first = self._waiting, len(self.labels)
        new = [edge.between(first + edge.source, first + edge.target) for edge in production.graph.edges]
        new += (edge for edge in self.embedding(production) if edge not in step.dropped)
        new += step.added
        old = self.incident[node].copy()
        self._history.append((self._waiting, first, len(self.finished), old, new))
        self.labels += production.graph.labels
        self.incident += ([] for _ in production.graph.labels)
        self._exchange(old, new)
        for child in reversed(range(first, len(self.labels))):
            waiting = (child, waiting)
        while waiting and self.labels[waiting[0]] not in self.grammar.rules:
            self.finished.append(waiting[0])
            waiting = waiting[1]
        self._waiting = waiting

    def undo(self) -> None:
        self._waiting, first, finished, old, new = self._history.pop()
        self._exchange(new, old)
        del self.labels[first:], self.incident[first:], self.finished[finished:]

    def _exchange(self, old: list[Edge], new: list[Edge]) -> None:
        for edge in old:
            for end in {edge.source, edge.target}:
                self.incident[end].remove(edge)
        for edge in new:
            for end in {edge.source, edge.target}:
                self.incident[end].append(edge)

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


def derive(grammar: Grammar, derivation: Derivation) -> "nx.MultiGraph[Any]":
    """Replay a derivation, and return its graph with a `label` on each node and edge."""
    return to_networkx(replay(grammar, derivation), derivation.names)
