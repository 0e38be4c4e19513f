"""SUBDUE's beam search. Patterns grow by an edge or by a leap, and their embeddings grow with them."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from grammar.graph import Graph
from grammar.mining import growth
from grammar.mining.leaps import shared_growth
from grammar.mining.scoring import Scorer
from grammar.mining.seen import Seen, outline
from levelgraph.base.errors import require_at_least
from levelgraph.model.arrays import Ints

_PATIENCE = 3
"""Without a limit, the search ends after this many generations in a row that are worse than the last."""

_LEAST_BOUND = 1000

_OUTSIDERS_SHARE = 4
"""In a thorough search, the default bound is this many times lower for patterns far behind the best."""

_LEAST_LEAP = 16
"""Edges that a leap adds."""

_LARGE = 200
"""Edges. The way to a smaller pattern is still walked after a leap, since one on the way may be better."""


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


class Search:
    def __init__(self, scorer: Scorer, settings: Settings, *, thorough: bool = False) -> None:
        """If `thorough`, results take the best of several choices of instances, and patterns may leap."""
        self._thorough = thorough
        self._scorer, self._index, self._settings = scorer, scorer.index, settings
        self.most_instances = settings.most_instances or max(_LEAST_BOUND, scorer.index.edge_count)
        self.bounded = False
        """Whether some pattern had more embeddings than `most_instances`."""
        self.best: list[Found] = []
        """The results so far."""
        self.grown = 0
        """The patterns grown so far."""
        self._beams: list[tuple[Graph, float, Ints, Ints]] = []
        self._leaps: set[Hashable] = set()

    def units(self, substructures: list[Found]) -> Iterator[Found]:
        """The patterns that passed through the beam, and whose labels one of these holds twice over.

        Two links of a chain compress better than one, and crowd it out, but one makes the better recursion.
        """
        wholes = [Counter(found.pattern.labels) for found in substructures]
        known = {found.pattern for found in substructures}
        for pattern, value, nodes, edges in self._beams:
            if pattern not in known and any(Counter(pattern.labels * 2) <= whole for whole in wholes):
                yield Found(pattern, value, nodes.tolist(), edges.tolist())

    def run(
        self,
        accept: Callable[[Found], bool] = lambda _: True,
        after_generation: Callable[[], None] = lambda: None,
    ) -> list[Found]:
        """The best substructures with an edge that `accept` allows, best first."""
        settings = self._settings
        every_node = np.arange(self._index.node_count, dtype=np.int64).reshape(-1, 1)
        parents = [_Parent(every_node, np.empty((len(every_node), 0), np.int64))]
        self.best, self.grown = [], 0
        declines, last_value = 0, 0.0
        while parents:
            children: list[_Candidate] = []
            for child in self._children(parents):
                is_wanted = self._is_wanted(child.value)
                if len(children) < settings.beam:
                    children.append(child)
                    if settings.min_size <= len(child.pattern.labels) <= (settings.max_size or 0) // 2:
                        instances = self._scorer.instances(child.nodes, child.edges, child.rows)
                        self._beams.append((child.pattern, child.value, *instances))
                elif not is_wanted or len(children[0].pattern.labels) < settings.min_size:
                    break
                may_gain = (
                    self._thorough and not self._scorer.overlap and len(child.rows) <= self._bound(child)
                )
                if (is_wanted or may_gain) and len(child.pattern.labels) >= settings.min_size:
                    self._offer(child.pattern, *self._chosen(child), accept)
            # Growing all single nodes is one step here, and counts as one.
            self.grown += len(parents)
            after_generation()
            if not children:
                break
            is_worse = children[0].value < last_value and len(children[0].pattern.labels) >= settings.min_size
            declines, last_value = declines + 1 if is_worse else 0, children[0].value
            if declines == _PATIENCE and not settings.limit:
                break
            children = children[: settings.limit and settings.limit - self.grown]
            parents = self._leaping(children, accept) if self._thorough else list(map(self._parent, children))
        return self.best

    def _offer(
        self, pattern: Graph, value: float, nodes: Ints, edges: Ints, accept: Callable[[Found], bool]
    ) -> None:
        if not self._is_wanted(value) or not accept(
            found := Found(pattern, value, nodes.tolist(), edges.tolist())
        ):
            return
        ranked = sorted([*self.best, found], key=lambda each: -each.value)
        # A pattern that a leap reached may be reached again, with its nodes in another order.
        if self._leaps and (own := outline(pattern)) in self._leaps:
            same = [
                each
                for each in ranked
                if len(each.pattern.edges) == len(pattern.edges) and outline(each.pattern) == own
            ]
            ranked = [each for each in ranked if not any(each is worse for worse in same[1:])]
        self.best = ranked[: self._settings.best]

    def _is_wanted(self, value: float) -> bool:
        return len(self.best) < self._settings.best or value > self.best[-1].value

    def _leaping(self, children: list[_Candidate], accept: Callable[[Found], bool]) -> list[_Parent]:
        """The next parents. A large pattern that a child reaches by a leap takes its place."""
        parents = []
        for child in children:
            if leap := self._leap(child, children[0].value):
                pattern, _, nodes, edges = leap
                is_new = (reached := outline(pattern)) not in self._leaps
                self._leaps.add(reached)
                if len(pattern.labels) >= self._settings.min_size:
                    self._offer(*leap, accept)
                if len(pattern.edges) >= _LARGE:
                    parents += [_Parent(nodes, edges)] if is_new else []
                    continue
            parents.append(self._parent(child))
        return parents

    def _leap(self, child: _Candidate, to_beat: float) -> tuple[Graph, float, Ints, Ints] | None:
        """The child with all the edges that its disjoint instances share, if they are many and it gains."""
        index, scorer, settings = self._index, self._scorer, self._settings
        nodes, edges = growth.disjoint(child.nodes, child.edges, child.rows, index.scratch[0])
        if scorer.are_positive(nodes).sum() < settings.least_instances:
            return None
        grown = shared_growth(
            index.arrays, nodes, edges, settings.max_size or index.node_count, index.scratch
        )
        if grown[1].shape[1] - edges.shape[1] < _LEAST_LEAP:
            return None
        nodes, edges = map(np.ascontiguousarray, grown)
        if (value := scorer.value(scorer.price(nodes, edges))) <= to_beat:
            return None
        return index.subgraph(nodes[0].tolist(), edges[0].tolist()), value, nodes, edges

    def _children(self, parents: list[_Parent]) -> Iterator[_Candidate]:
        """The distinct patterns with one more edge, best first. Each is built only when it is asked for."""
        index, settings = self._index, self._settings
        least, most_nodes = settings.least_instances, settings.max_size or index.node_count
        grown = []
        queue: list[tuple[float, int, int]] = []
        for number, (nodes, edges) in enumerate(parents):
            few = None if self._scorer.overlap else growth.disjoint_extensions(index.arrays, nodes, edges)
            rows, bounds = few or growth.extensions(index.arrays, nodes, edges)
            if self._scorer.overlap:
                rows, bounds = self._all_within_bound(nodes, rows, bounds)
            prices = self._scorer.prices(nodes, edges, rows, bounds, least, most_nodes, few is not None)
            grown.append((nodes, edges, rows, bounds, few is None))
            # Rounding lets equal prices tie, in whatever order their terms were added.
            queue += (
                (bits, number, key) for key, bits in enumerate(prices.round(7).tolist()) if bits < math.inf
            )
        heapq.heapify(queue)
        seen = Seen()
        while queue:
            bits, number, key = heapq.heappop(queue)
            nodes, edges, rows, bounds, is_whole = grown[number]
            rows = rows[bounds[key] : bounds[key + 1]]
            first_nodes, first_edges = growth.grow(nodes, edges, rows[:1])
            pattern = index.subgraph(first_nodes[0].tolist(), first_edges[0].tolist())
            if seen.add(pattern, bits):
                rows = rows if is_whole else growth.alike(index.arrays, nodes, edges, rows)
                yield _Candidate(pattern, self._scorer.value(bits), nodes, edges, rows)

    def _within_bound(self, nodes: Ints, rows: growth.Rows, most: int) -> growth.Rows:
        if len(rows) <= most:
            return rows
        self.bounded = True
        return growth.thinned(nodes, rows, most, self._index.scratch[0])

    def _bound(self, child: _Candidate) -> int:
        """An outsider is no result, and gains less than half of what the best one does."""
        is_outsider = not self._is_wanted(child.value) and child.value < min(
            self.best[-1].value, (1 + self.best[0].value) / 2
        )
        if is_outsider and self._thorough and not self._settings.most_instances:
            return max(_LEAST_BOUND, self.most_instances // _OUTSIDERS_SHARE)
        return self.most_instances

    def _all_within_bound(self, nodes: Ints, rows: growth.Rows, bounds: Ints) -> tuple[growth.Rows, Ints]:
        groups = [
            self._within_bound(nodes, group, self.most_instances) for group in np.split(rows, bounds[1:-1])
        ]
        return np.concatenate(groups), np.cumsum([0, *map(len, groups)])[: len(bounds)]

    def _parent(self, child: _Candidate) -> _Parent:
        rows = self._within_bound(child.nodes, child.rows, self._bound(child))
        return _Parent(*growth.grow(child.nodes, child.edges, rows))

    def _chosen(self, child: _Candidate) -> tuple[float, Ints, Ints]:
        """Its value and its instances."""
        nodes, edges = self._scorer.instances(child.nodes, child.edges, child.rows)
        value, scorer = child.value, self._scorer
        has_choice = self._thorough and not scorer.overlap and len(nodes) < len(child.rows)
        for others in scorer.other_choices(child.nodes, child.edges, child.rows) if has_choice else ():
            is_frequent = scorer.are_positive(others[0]).sum() >= self._settings.least_instances
            if is_frequent and (other_value := scorer.value(scorer.price(*others))) > value:
                value, (nodes, edges) = other_value, others
        return value, nodes, edges
