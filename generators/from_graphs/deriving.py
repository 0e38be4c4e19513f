"""Deriving a graph with a given number of nodes, and redoing it from wherever a judge objects."""

from collections.abc import Callable

import numpy as np

from grammar.graph import Graph
from grammar.model import Grammar
from grammar.rewriting import Rewriting
from grammar.sampling import Sampler
from grammar.sizes import SizeTable

Judge = Callable[[Graph], int | None]
"""Gives the first node at fault, or None for a graph that will do."""

_PATIENCE = 30
"""After this many refusals the fault probably lies in the first choices, so all are made again."""


class Deriver:
    def __init__(self, grammar: Grammar, most_nodes: int) -> None:
        self._sampler = Sampler(grammar, SizeTable(grammar, lambda _: 1, most_nodes))
        self.sizes: list[int] = np.flatnonzero(self._sampler.sizes.chances(grammar.start)).tolist()
        """The numbers of nodes that the grammar can derive."""

    def derive(self, size: int, judge: Judge, rng: np.random.Generator) -> tuple[Graph | None, int]:
        """A graph, if one was found, and how many were judged."""
        guide = _WholeGraphGuide(judge)
        found = self._sampler.sample(size, guide, rng) is not None
        return guide.graph if found else None, guide.attempts


class _WholeGraphGuide:
    graph: Graph
    _rewriting: Rewriting

    def __init__(self, judge: Judge) -> None:
        self._judge = judge
        self.attempts = 0

    def add(self, rewriting: Rewriting, node: int) -> bool:
        self._rewriting = rewriting
        return True

    def rewind(self, count: int) -> None:
        """There is nothing to forget: the rewriting holds the graph."""

    def fault(self) -> int | None:
        self.attempts += 1
        self.graph = self._rewriting.result()
        fault = self._judge(self.graph)
        return 0 if fault is not None and self.attempts % _PATIENCE == 0 else fault
