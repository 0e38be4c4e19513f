"""The compiled price of a compression.

The price is computed from the change alone: only the instances and their neighbours are visited.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.compiling import inlined, kernel

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class Arrays(NamedTuple):
    """A graph with numbered labels. An undirected edge has its lower-numbered end as its source."""

    label_count: int
    node_labels: Ints
    sources: Ints
    targets: Ints
    directed: Ints
    starts: Ints
    incident: Ints
    """Node v's edges are `incident[starts[v]:starts[v + 1]]`."""
    others: Ints
    kinds: Ints
    """Beside `incident`: the far end, and a number for the edge's direction, its label and that end's."""
    kind_count: int
    degrees: Ints
    """Each node's number of distinct out-neighbours."""
    multiplicities: Ints
    """Each node's largest number of edges to one out-neighbour."""
    by_degree: Ints
    by_multiplicity: Ints
    """The nodes, with the highest value first."""
    degree_counts: Ints
    """Rows of (degree, nodes that have it)."""
    lg_factorials: Floats


@inlined
def _lg(value: float) -> float:
    return math.log2(value) if value > 0 else 0.0


@inlined
def _lg_choose(lg_factorials: Floats, n: int, k: int) -> float:
    if k > n:
        return 0.0
    return float(lg_factorials[n] - lg_factorials[k] - lg_factorials[n - k])


@kernel
def pattern_bits(graph: Arrays, nodes: Ints, edges: Ints) -> float:
    """The bits of the subgraph with these nodes, in this order, and these edges."""
    size, label_bits = len(nodes), _lg(graph.label_count)
    parallel, degrees = np.zeros((size, size), np.int32), np.zeros(size, np.int64)
    most_parallel = 0
    for edge in edges:
        source = target = 0
        while nodes[source] != graph.sources[edge]:
            source += 1
        while nodes[target] != graph.targets[edge]:
            target += 1
        if source > target and not graph.directed[edge]:
            source, target = target, source
        degrees[source] += parallel[source, target] == 0
        parallel[source, target] += 1
        most_parallel = max(most_parallel, parallel[source, target])
    bits = _lg(size) + size * label_bits + (size + 1) * _lg(degrees.max() + 1)
    for node in range(size):
        bits += _lg_choose(graph.lg_factorials, size, degrees[node])
    return float(bits + len(edges) * (1 + label_bits) + (degrees.sum() + 1) * _lg(most_parallel))


@kernel
def compressed_bits(
    graph: Arrays, members: Ints, bounds: Ints, covered: Ints, pattern_size: int, scratch: Ints
) -> float:
    """The bits of the graph once each group `members[bounds[i]:bounds[i + 1]]` is one node.

    The edges `covered` go with them, and each other edge end on a group pays for naming one of
    `pattern_size` inner nodes. `scratch` is 6 rows, each as long as the nodes and edges
    together. The first 4 are zeros, and are left so.
    """
    group_of, is_covered, is_touched, tally = scratch[0], scratch[1], scratch[2], scratch[3]
    starts, incident, others, lg_factorials = graph.starts, graph.incident, graph.others, graph.lg_factorials
    sources, directed, degrees = graph.sources, graph.directed, graph.degrees
    rows, neighbours = scratch[4], scratch[5]
    groups = len(bounds) - 1
    size = len(graph.node_labels) - len(members) + groups
    for group in range(groups):
        for index in range(bounds[group], bounds[group + 1]):
            group_of[members[index]] = group + 1
    for edge in covered:
        is_covered[edge] = 1

    touched, loose_ends = len(members), 0
    for position, node in enumerate(members):
        rows[position], is_touched[node] = node, 1
    for node in members:
        for index in range(starts[node], starts[node + 1]):
            other = others[index]
            if not is_covered[incident[index]]:
                loose_ends += 2 if other == node else 1
                if not is_touched[other]:
                    is_touched[other] = 1
                    rows[touched] = other
                    touched += 1
    rows = rows[:touched]

    row_bits, pairs, most_degree, most_parallel = 0.0, 0, 0, 0
    for index in range(len(graph.degree_counts)):
        degree, count = graph.degree_counts[index, 0], graph.degree_counts[index, 1]
        row_bits += count * _lg_choose(lg_factorials, size, degree)
        pairs += count * degree
    for node in rows:
        row_bits -= _lg_choose(lg_factorials, size, degrees[node])
        pairs -= degrees[node]
    for node in graph.by_degree:
        if not is_touched[node]:
            most_degree = degrees[node]
            break
    for node in graph.by_multiplicity:
        if not is_touched[node]:
            most_parallel = graph.multiplicities[node]
            break

    # The new nodes are numbered before the old ones, as in SUBDUE: it decides where undirected edges count.
    for row in range(groups + touched - len(members)):
        first = bounds[row] if row < groups else len(members) + row - groups
        own, count = row if row < groups else groups + rows[first], 0
        for position in range(first, bounds[row + 1] if row < groups else first + 1):
            node = rows[position]
            for index in range(starts[node], starts[node + 1]):
                edge, other = incident[index], others[index]
                number = group_of[other] - 1 if group_of[other] else groups + other
                by_source = directed[edge] or number == own
                if (sources[edge] == node if by_source else own < number) and not is_covered[edge]:
                    if not tally[number]:
                        neighbours[count] = number
                        count += 1
                    tally[number] += 1
        row_bits += _lg_choose(lg_factorials, size, count)
        pairs += count
        most_degree = max(most_degree, count)
        for index in range(count):
            most_parallel = max(most_parallel, tally[neighbours[index]])
            tally[neighbours[index]] = 0

    for node in rows:
        group_of[node] = is_touched[node] = 0
    for edge in covered:
        is_covered[edge] = 0
    label_bits = _lg(graph.label_count + 1)
    bits = _lg(size) + size * label_bits + (size + 1) * _lg(most_degree + 1) + row_bits
    bits += (len(graph.sources) - len(covered)) * (1 + label_bits) + (pairs + 1) * _lg(most_parallel)
    return bits + loose_ends * _lg(pattern_size)
