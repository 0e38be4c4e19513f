"""The bits of a pattern and of what is left once its instances are replaced, by each of SUBDUE's measures."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from grammar.mining.growth import Rows, disjoint, grow, spread
from grammar.mining.index import Index
from grammar.mining.kernels import Arrays, compressed_bits, pattern_bits
from grammar.mining.overlap import overlapped_bits
from levelgraph.base.compiling import kernel, lean
from levelgraph.model.arrays import Floats, Ints


class Scorer:
    """Prices patterns in `index`. With `parts`, that is the positive examples and then the negative ones."""

    def __init__(
        self, index: Index, *, overlap: bool = False, parts: tuple[Index, Index] | None = None
    ) -> None:
        self.index = index
        self.overlap = overlap
        self._parts = parts
        self.positive = parts[0] if parts else index
        self.bits = sum(part.bits for part in parts) if parts else index.bits

    def value(self, bits: float) -> float:
        """Large negative examples can bring the bits below zero, where the ratio would turn over."""
        return self.bits / max(bits, 1)

    def instances(self, nodes: Ints, edges: Ints, rows: Rows) -> tuple[Ints, Ints]:
        """The embeddings that count: the disjoint ones, or with overlap one for each set of edges."""
        if not self.overlap:
            return disjoint(nodes, edges, rows, self.index.scratch[0])
        nodes, edges = grow(nodes, edges, rows)
        distinct = np.sort(np.unique(np.sort(edges), axis=0, return_index=True)[1])
        return nodes[distinct], edges[distinct]

    def other_choices(self, nodes: Ints, edges: Ints, rows: Rows) -> Iterator[tuple[Ints, Ints]]:
        """Other disjoint instances: from the far end, and starting with those in the fewest conflicts."""
        conflicts, loose_ends = np.zeros(len(rows), np.int64), np.zeros(len(rows), np.int64)
        uses = np.zeros(self.index.node_count, np.int64)
        _crowding(self.index.arrays.starts, nodes, rows, uses, conflicts, loose_ends)
        backwards = np.arange(len(rows))[::-1]
        for order in (backwards, _ranked(conflicts, _ranked(loose_ends)), _ranked(loose_ends, backwards)):
            yield self.instances(nodes, edges, rows.take(order, axis=0))

    def are_positive(self, nodes: Ints) -> "np.typing.NDArray[np.bool_]":
        return nodes[:, 0] < self.positive.node_count

    def price(self, nodes: Ints, edges: Ints) -> float:
        """The bits of the pattern and the compressed graph, and those that the negative examples lose."""
        shared = self.overlap and len(np.unique(nodes)) < nodes.size
        bits = pattern_bits(self.index.arrays, nodes[0], edges[0])
        if not self._parts:
            return bits + _bits(self.index, nodes, edges, shared)
        (positive, negative), own = self._parts, self.are_positive(nodes)
        others = nodes[~own] - positive.node_count, edges[~own] - positive.edge_count
        return (
            bits
            + _bits(positive, nodes[own], edges[own], shared)
            + negative.bits
            - _bits(negative, *others, shared)
        )

    def prices(
        self,
        nodes: Ints,
        edges: Ints,
        rows: Rows,
        bounds: Ints,
        least: int,
        most_nodes: int,
        are_disjoint: bool = False,
    ) -> Floats:
        """`price` for each pattern that `extensions` found. Infinite if it is too rare or too big."""
        if not self.overlap and not self._parts:
            index = self.index
            return _prices(
                index.arrays, nodes, edges, rows, bounds, least, most_nodes, are_disjoint, index.scratch
            )
        prices = np.full(len(bounds) - 1, np.inf)
        for number, (first, end) in enumerate(pairwise(bounds)):
            if end - first >= least and nodes.shape[1] + (rows[first, 2] >= 0) <= most_nodes:
                found = self.instances(nodes, edges, rows[first:end])
                if self.are_positive(found[0]).sum() >= least:
                    prices[number] = self.price(*found)
        return prices


def _ranked(values: Ints, order: Ints | None = None) -> Ints:
    """The indices that sort `values`, with ties in `order`. Narrow numbers sort in linear time."""
    values = values.astype(np.min_scalar_type(values.max()))
    return values.argsort(kind="stable") if order is None else order[values[order].argsort(kind="stable")]


@lean
def _crowding(starts: Ints, nodes: Ints, rows: Rows, uses: Ints, conflicts: Ints, ends: Ints) -> None:
    """For each row, add up the uses that all rows make of its nodes, and the edge ends on them."""
    size = nodes.shape[1]
    for row in range(len(rows)):
        for place in range(size + (rows[0, 2] >= 0)):
            uses[nodes[rows[row, 0], place] if place < size else rows[row, 2]] += 1
    for row in range(len(rows)):
        for place in range(size + (rows[0, 2] >= 0)):
            node = nodes[rows[row, 0], place] if place < size else rows[row, 2]
            conflicts[row] += uses[node]
            ends[row] += starts[node + 1] - starts[node]


def _bits(index: Index, nodes: Ints, edges: Ints, shared: bool) -> float:
    if shared:
        return overlapped_bits(index.arrays, nodes, edges)
    bounds = np.arange(len(nodes) + 1) * nodes.shape[1]
    return compressed_bits(index.arrays, nodes.ravel(), bounds, edges.ravel(), nodes.shape[1], index.scratch)


@kernel
def _prices(
    graph: Arrays,
    nodes: Ints,
    edges: Ints,
    rows: Rows,
    bounds: Ints,
    least: int,
    most_nodes: int,
    are_disjoint: bool,
    scratch: Ints,
) -> Floats:
    # Loops stand for numpy's `full`, `take` and `arange`, which are slow to compile.
    prices = np.empty(len(bounds) - 1, np.float64)
    for number in range(len(prices)):
        own, prices[number] = rows[bounds[number] : bounds[number + 1]], np.inf
        size = nodes.shape[1] + (own[0, 2] >= 0)
        if len(own) >= least and size <= most_nodes:
            if not are_disjoint:
                # A plain 1 would compile `spread` once more, for that constant.
                chosen = spread(nodes, own, np.int64(1), scratch[0])  # type: ignore[arg-type]
                every, own = own, np.empty((len(chosen), 3), np.int32)
                for row in range(len(chosen)):
                    for column in range(3):
                        own[row, column] = every[chosen[row], column]
            if len(own) >= least:
                members, covered = grow(nodes, edges, own)
                groups = np.empty(len(own) + 1, np.int64)
                for group in range(len(groups)):
                    groups[group] = group * size
                prices[number] = compressed_bits(
                    graph, members.ravel(), groups, covered.ravel(), size, scratch
                )
                prices[number] += pattern_bits(graph, members[0], covered[0])
    return prices
