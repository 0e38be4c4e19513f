"""SUBDUE's beam search. Patterns grow an edge at a time, and their instances grow with them."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from grammar.canonical import canonical
from grammar.description import graph_bits
from grammar.graph import Graph
from grammar.mining import kernels
from grammar.mining.index import Index
from grammar.mining.kernels import Ints

MOST_EXTENSIONS = 2_000_000
"""Past this many ways to grow one pattern's instances, an even sample of the instances is grown."""

_PATIENCE = 3
"""The search ends after this many generations in a row that are worse than the one before."""


@dataclass(frozen=True)
class Substructure:
    """A pattern, how well it compresses the graph, and instances of it that share no node."""

    pattern: Graph
    value: float
    nodes: list[list[int]]
    """For each instance, the graph's node for each of the pattern's."""
    edges: list[list[int]]


@dataclass(frozen=True)
class _Candidate:
    """A pattern with all its embeddings, overlapping and symmetric ones too, so none is matched again."""

    pattern: Graph
    value: float
    nodes: Ints = field(repr=False)
    edges: Ints = field(repr=False)


def search(
    index: Index,
    *,
    beam: int,
    most_nodes: int,
    least_instances: int = 2,
    accept: Callable[[Substructure], bool] = lambda _: True,
) -> list[Substructure]:
    """The `beam` best substructures that `accept` allows, best first.

    A value is DL(G) / (DL(S) + DL(G|S)): above 1, the substructure compresses the graph.
    """
    every_node = np.arange(len(index.graph.labels), dtype=np.int64).reshape(-1, 1)
    parents = [_Candidate(Graph(("",), ()), 0.0, every_node, np.empty((len(every_node), 0), np.int64))]
    best: list[Substructure] = []
    declines = 0
    while parents and declines < _PATIENCE:
        children: list[_Candidate] = []
        for child in _children(index, parents, least_instances, most_nodes):
            is_wanted = len(best) < beam or child.value > best[-1].value
            if len(children) < beam:
                children.append(child)
            elif not is_wanted:
                break
            if is_wanted and accept(found := _without_overlap(index, child)):
                best = sorted([*best, found], key=lambda substructure: -substructure.value)[:beam]
        declines = declines + 1 if children and children[0].value < parents[0].value else 0
        parents = children
    return best


def _children(index: Index, parents: list[_Candidate], least: int, most_nodes: int) -> Iterator[_Candidate]:
    """The distinct patterns with one more edge, best first. Each is built only when it is asked for."""
    grown = []
    queue: list[tuple[float, int, int, int, Graph | None]] = []
    for number, parent in enumerate(parents):
        work = int(np.diff(index.arrays.starts)[parent.nodes].sum())
        stride = 1 + work // MOST_EXTENSIONS if parent.edges.size else 1
        nodes, edges = parent.nodes[::stride].copy(), parent.edges[::stride].copy()
        rows = kernels.extensions(index.arrays, nodes, edges)
        prices = kernels.price_extensions(index.arrays, nodes, edges, rows, least, most_nodes, index.scratch)
        # A child costs no less than its parent, so this bound orders the queue until a child's turn comes.
        floor = graph_bits(parent.pattern, index.label_count)
        grown.append((nodes, edges, rows, floor))
        queue += ((bits + floor, number, first, end, None) for bits, first, end in prices)
    heapq.heapify(queue)
    seen = set()
    while queue:
        bits, number, first, end, pattern = heapq.heappop(queue)
        nodes, edges, rows, floor = grown[number]
        if pattern is None:
            first_nodes, first_edges = kernels.grow(nodes, edges, rows[first : first + 1])
            pattern = index.subgraph(first_nodes[0].tolist(), first_edges[0].tolist())
            extra = graph_bits(pattern, index.label_count) - floor
            heapq.heappush(queue, (bits + extra, number, first, end, pattern))
        elif (form := canonical(pattern)[0]) not in seen:
            seen.add(form)
            yield _Candidate(pattern, index.bits / bits, *kernels.grow(nodes, edges, rows[first:end]))


def _without_overlap(index: Index, candidate: _Candidate) -> Substructure:
    chosen = kernels.disjoint(candidate.nodes, index.scratch[0])
    nodes, edges = candidate.nodes[chosen].tolist(), candidate.edges[chosen].tolist()
    return Substructure(candidate.pattern, candidate.value, nodes, edges)
