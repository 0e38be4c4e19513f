"""SUBDUE's beam search. Patterns grow an edge at a time, and their embeddings grow with them."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from grammar.canonical import canonical
from grammar.graph import Graph
from grammar.mining import growth
from grammar.mining.kernels import Ints
from grammar.mining.scoring import Scorer
from levelgraph.errors import require_at_least

_PATIENCE = 3
"""Without a limit, the search ends after this many generations in a row that are worse than the last."""

_LEAST_BOUND = 1000


@dataclass(frozen=True)
class Settings:
    """The options of a search, as `grammar.mine` describes them."""

    beam: int = 4
    limit: int | None = None
    min_size: int = 1
    max_size: int | None = None
    best: int = 4
    least_instances: int = 2
    most_instances: int | None = None

    def __post_init__(self) -> None:
        leasts = {"max_size": self.min_size, "least_instances": 2, "most_instances": 2}
        for name, value in vars(self).items():
            if value is not None:
                require_at_least(name, value, leasts.get(name, 1))


class Found(NamedTuple):
    """A pattern, how well it compresses the graph, and its instances."""

    pattern: Graph
    value: float
    nodes: list[list[int]]
    """For each instance, the graph's node for each of the pattern's."""
    edges: list[list[int]]


@dataclass(frozen=True)
class _Candidate:
    """A pattern, and the rows that make its embeddings from its parent's `nodes` and `edges`."""

    pattern: Graph
    value: float
    nodes: Ints = field(repr=False)
    edges: Ints = field(repr=False)
    rows: growth.Rows = field(repr=False)


class _Parent(NamedTuple):
    """A pattern's embeddings, overlapping and symmetric ones too, so that none is matched again."""

    nodes: Ints
    edges: Ints


class _Seen:
    """One generation's patterns. Canonical forms are dear where there is symmetry, so they come last."""

    def __init__(self) -> None:
        self._alike: dict[Hashable, dict[float, Graph]] = defaultdict(dict)

    def add(self, pattern: Graph, bits: float) -> bool:
        """Whether it is new. Patterns whose nodes have like edges, at the very same price, count as one."""
        ends: list[list[tuple[Any, ...]]] = [[] for _ in pattern.labels]
        for source, target, label, directed, offset in pattern.edges:
            ends[source].append((label, offset, int(directed), pattern.labels[target]))
            ends[target].append((label, offset, -directed, pattern.labels[source]))
        views = (tuple(sorted(own)) for own in ends)
        alike = self._alike[tuple(sorted(zip(pattern.labels, views, strict=True)))]
        if bits in alike:
            return False
        is_new = all(canonical(other)[0] != canonical(pattern)[0] for other in alike.values())
        alike[bits] = pattern
        return is_new


class Search:
    def __init__(self, scorer: Scorer, settings: Settings, *, thorough: bool = False) -> None:
        """If `thorough`, each result takes the best of several choices of disjoint instances."""
        self._thorough = thorough and not scorer.overlap
        self._scorer, self._index, self._settings = scorer, scorer.index, settings
        self.most_instances = settings.most_instances or max(_LEAST_BOUND, len(scorer.index.graph.edges))
        self.bounded = False
        """Whether some pattern had more embeddings than `most_instances`."""
        self._beams: list[tuple[Graph, float, Ints, Ints]] = []

    def units(self, substructures: list[Found]) -> Iterator[Found]:
        """The patterns that passed through the beam, and whose labels one of these holds twice over.

        Two links of a chain compress better than one, and crowd it out, but one makes the better recursion.
        """
        wholes = [Counter(found.pattern.labels) for found in substructures]
        known = {found.pattern for found in substructures}
        for pattern, value, nodes, edges in self._beams:
            if pattern not in known and any(Counter(pattern.labels * 2) <= whole for whole in wholes):
                yield Found(pattern, value, nodes.tolist(), edges.tolist())

    def run(self, accept: Callable[[Found], bool] = lambda _: True) -> list[Found]:
        """The best substructures with an edge that `accept` allows, best first."""
        settings = self._settings
        every_node = np.arange(len(self._index.graph.labels), dtype=np.int64).reshape(-1, 1)
        parents = [_Parent(every_node, np.empty((len(every_node), 0), np.int64))]
        best: list[Found] = []
        # Growing all single nodes is one step here, and counts as one.
        allowance = (settings.limit or math.inf) - 1
        declines, last_value = 0, 0.0
        while parents:
            children: list[_Candidate] = []
            for child in self._children(parents):
                is_wanted = len(best) < settings.best or child.value > best[-1].value
                if len(children) < settings.beam:
                    children.append(child)
                    if settings.min_size <= len(child.pattern.labels) <= (settings.max_size or 0) // 2:
                        instances = self._scorer.instances(child.nodes, child.edges, child.rows)
                        self._beams.append((child.pattern, child.value, *instances))
                elif not is_wanted or len(children[0].pattern.labels) < settings.min_size:
                    break
                is_wanted = (is_wanted or self._thorough) and len(child.pattern.labels) >= settings.min_size
                if is_wanted and accept(found := self._found(child)):
                    best = sorted([*best, found], key=lambda each: -each.value)[: settings.best]
            if not children:
                break
            is_worse = children[0].value < last_value and len(children[0].pattern.labels) >= settings.min_size
            declines, last_value = declines + 1 if is_worse else 0, children[0].value
            if declines == _PATIENCE and not settings.limit:
                break
            parents = [self._parent(child) for child in children[: int(min(allowance, settings.beam))]]
            allowance -= len(parents)
        return best

    def _children(self, parents: list[_Parent]) -> Iterator[_Candidate]:
        """The distinct patterns with one more edge, best first. Each is built only when it is asked for."""
        index, settings = self._index, self._settings
        least, most_nodes = settings.least_instances, settings.max_size or len(index.graph.labels)
        grown = []
        queue: list[tuple[float, int, int]] = []
        for number, (nodes, edges) in enumerate(parents):
            rows, bounds = growth.extensions(index.arrays, nodes, edges)
            if self._scorer.overlap:
                rows, bounds = self._all_within_bound(nodes, rows, bounds)
            prices = self._scorer.prices(nodes, edges, rows, bounds, least, most_nodes)
            # Rounding lets equal prices tie, in whatever order their terms were added.
            prices = prices.round(7).tolist()
            grown.append((nodes, edges, rows, bounds))
            queue += ((bits, number, key) for key, bits in enumerate(prices) if bits < math.inf)
        heapq.heapify(queue)
        seen = _Seen()
        while queue:
            bits, number, key = heapq.heappop(queue)
            nodes, edges, rows, bounds = grown[number]
            rows = rows[bounds[key] : bounds[key + 1]]
            first_nodes, first_edges = growth.grow(nodes, edges, rows[:1])
            pattern = index.subgraph(first_nodes[0].tolist(), first_edges[0].tolist())
            if seen.add(pattern, bits):
                yield _Candidate(pattern, self._scorer.value(bits), nodes, edges, rows)

    def _within_bound(self, nodes: Ints, rows: growth.Rows) -> growth.Rows:
        if len(rows) <= self.most_instances:
            return rows
        self.bounded = True
        return growth.thinned(nodes, rows, self.most_instances, self._index.scratch[0])

    def _all_within_bound(self, nodes: Ints, rows: growth.Rows, bounds: Ints) -> tuple[growth.Rows, Ints]:
        groups = [self._within_bound(nodes, group) for group in np.split(rows, bounds[1:-1])]
        return np.concatenate(groups), np.cumsum([0, *map(len, groups)])[: len(bounds)]

    def _parent(self, child: _Candidate) -> _Parent:
        rows = self._within_bound(child.nodes, child.rows)
        return _Parent(*growth.grow(child.nodes, child.edges, rows))

    def _found(self, child: _Candidate) -> Found:
        nodes, edges = self._scorer.instances(child.nodes, child.edges, child.rows)
        value, scorer = child.value, self._scorer
        for others in scorer.other_choices(child.nodes, child.edges, child.rows) if self._thorough else ():
            is_frequent = scorer.are_positive(others[0]).sum() >= self._settings.least_instances
            if is_frequent and (other_value := scorer.value(scorer.price(*others))) > value:
                value, (nodes, edges) = other_value, others
        return Found(child.pattern, value, nodes.tolist(), edges.tolist())
