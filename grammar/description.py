"""Description lengths in bits, by SUBDUE's encoding of a graph (Cook and Holder, 1994).

A graph has V nodes, E edges and L labels. Node i has k(i) distinct out-neighbours, B is the largest k, K is
their sum, and M is the most edges between one pair of nodes. With lg for the logarithm to base 2:

    DL = lg V + V lg L  +  (V + 1) lg(B + 1) + sum of lg C(V, k(i))  +  E (1 + lg L) + (K + 1) lg M

The three parts give the nodes' labels, the rows of the adjacency matrix, and the edges. G|S is the graph G
with each instance of the pattern S replaced by one node. The pattern's value is

    DL(G) / (DL(S) + DL(G|S))

where DL(G|S) includes lg |V(S)| for each end of an edge on a replaced instance, to say which node it had.
With negative examples N, the value is as follows, and its divisor is held at 1 or more.

    (DL(G) + DL(N)) / (DL(S) + DL(G|S) + DL(N) - DL(N|S))
"""

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable

from grammar.graph import Edge, Graph


def lg(value: float) -> float:
    return math.log2(value) if value > 0 else 0.0


def edge_symbol(edge: Edge) -> Hashable:
    """What an edge's label is to the encoding: its offset counts as part of it."""
    return (edge.label, edge.offset) if edge.offset else edge.label


def count_labels(graphs: Iterable[Graph]) -> int:
    return len({label for graph in graphs for label in (*graph.labels, *map(edge_symbol, graph.edges))})


def graph_bits(graph: Graph, labels: int | None = None) -> float:
    """The bits that describe a graph, given an alphabet of `labels` labels (by default, its own)."""
    labels = count_labels([graph]) if labels is None else labels
    pairs = Counter((edge.source, edge.target) for edge in graph.edges)
    degrees = Counter(source for source, _ in pairs).values()
    return bits_of_counts(
        len(graph.labels), len(graph.edges), labels, degrees, max(pairs.values(), default=0)
    )


def bits_of_counts(
    nodes: int, edges: int, labels: int, degrees: Collection[int], most_parallel: int
) -> float:
    """`graph_bits`, from each node's number of distinct out-neighbours and the most edges on one pair."""
    rows = {degree: lg(math.comb(nodes, degree)) for degree in set(degrees)}
    node_bits = lg(nodes) + nodes * lg(labels)
    row_bits = (nodes + 1) * lg(max(degrees, default=0) + 1) + sum(map(rows.__getitem__, degrees))
    edge_bits = edges * (1 + lg(labels)) + (sum(degrees) + 1) * lg(most_parallel)
    return node_bits + row_bits + edge_bits


def choice_bits(counts: Iterable[float]) -> float:
    """The bits that say which alternative was taken each time, under their own frequencies."""
    counts = list(counts)
    total = sum(counts)
    return total * lg(total) - sum(count * lg(count) for count in counts)
