"""The compiled price of a compression.

The price is computed from the change alone: only the edges of the instances are visited.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import inlined, kernel, lean
from levelgraph.model.arrays import Floats, Ints

TARGET, DIRECTED, FIRST_TARGET = 1, 2, 4
"""An edge's role at a node: it comes from another; it is directed; it is the first to come from that one."""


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
    roles: NDArray[np.uint8]
    end_counts: Ints
    """The edge ends on each node. A loop has two."""
    kind_count: int
    degrees: Ints
    """Each node's number of distinct out-neighbours."""
    by_degree: Ints
    """The nodes, with the highest degree first."""
    parallels: Ints
    """Rows of (source, target, edges) for the pairs with several edges, with the most first."""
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
    return float(lg_factorials[np.uint64(n)] - lg_factorials[np.uint64(k)] - lg_factorials[np.uint64(n - k)])


@kernel
def pattern_bits(graph: Arrays, nodes: Ints, edges: Ints) -> float:
    """The bits of the subgraph with these nodes, in this order, and these edges."""
    size, label_bits = len(nodes), _lg(graph.label_count)
    places = np.empty(len(graph.node_labels), np.int64)
    for place in range(size):
        places[nodes[place]] = place
    # Each node's edges form a linked list, so that a large pattern needs no matrix.
    latest, earlier = np.full(size, -1), np.empty(len(edges), np.int64)
    targets, degrees = np.empty(len(edges), np.int64), np.full(size, 0)
    most_parallel = most_degree = pairs = 0
    for number, edge in enumerate(edges):
        source, target = places[graph.sources[edge]], places[graph.targets[edge]]
        if source > target and not graph.directed[edge]:
            source, target = target, source
        parallel, before = 1, latest[source]
        while before >= 0:
            parallel += targets[before] == target
            before = earlier[before]
        targets[number], earlier[number], latest[source] = target, latest[source], number
        degrees[source] += parallel == 1
        pairs += parallel == 1
        most_parallel, most_degree = max(most_parallel, parallel), max(most_degree, degrees[source])
    bits = _lg(size) + size * label_bits + (size + 1) * _lg(most_degree + 1)
    for node in range(size):
        bits += _lg_choose(graph.lg_factorials, size, degrees[node])
    return float(bits + len(edges) * (1 + label_bits) + (pairs + 1) * _lg(most_parallel))


@lean
def compressed_bits(
    graph: Arrays, members: Ints, bounds: Ints, covered: Ints, pattern_size: int, scratch: Ints
) -> float:
    """The bits of the graph once each group `members[bounds[i]:bounds[i + 1]]` is one node.

    The edges `covered` lie within groups and go with them. Each other edge end on a group pays for naming one
    of `pattern_size` inner nodes. `scratch` is the index's: its first 4 rows are zeros, and are left so.
    """
    group_of, inner, change, tally, cells = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    starts, others, roles, end_counts = graph.starts, graph.others, graph.roles, graph.end_counts
    degrees, lg_factorials = graph.degrees, graph.lg_factorials
    groups = len(bounds) - 1
    size = len(graph.node_labels) - len(members) + groups
    for group in range(groups):
        for index in range(bounds[group], bounds[group + 1]):
            group_of[members[index]] = group + 1
    for edge in covered:
        inner[group_of[np.uint64(graph.sources[np.uint64(edge)])]] += 1

    row_bits, pairs, most_degree, most_parallel = 0.0, 0, 0, 0

    # A cell is twice a neighbour's number, and one more if the edges count in that neighbour's row. The
    # new nodes are numbered before the old ones, as in SUBDUE: it decides where undirected edges count.
    # Branches would take most of the time, and unsigned indices spare those that test for negative ones.
    loose_ends, filled, outside = -2 * len(covered), 0, groups + 1
    for own in range(1, outside):
        first = filled
        for position in range(bounds[own - 1], bounds[own]):
            node = np.uint64(members[position])
            row_bits -= _lg_choose(lg_factorials, size, degrees[node])
            pairs -= degrees[node]
            loose_ends += end_counts[node]
            for end in range(np.uint64(starts[node]), np.uint64(starts[node + np.uint64(1)])):
                other, role = others[end], np.int64(roles[end])
                number = group_of[np.uint64(other)]
                number += (number == 0) * (outside + other)
                is_target = role & TARGET
                is_theirs = is_target if role & DIRECTED else np.int64(number - is_target < own)
                at = np.uint64(2 * number + is_theirs)
                cells[np.uint64(filled)] = at
                filled += tally[at] == 0
                tally[at] += 1
                change[np.uint64(number)] -= role >= FIRST_TARGET
        # The edges within the group become loops, unless they are covered.
        degree = filled - first - (0 < inner[own] == tally[2 * own])
        tally[2 * own] -= inner[own]
        tally[2 * own + 1] = inner[own] = 0
        for cell in cells[first:filled]:
            most_parallel = max(most_parallel, tally[np.uint64(cell)])
            tally[np.uint64(cell)] = 0
            change[np.uint64(cell >> 1)] += cell & 1
            degree -= cell & 1
        row_bits += _lg_choose(lg_factorials, size, degree)
        pairs += degree
        most_degree = max(most_degree, degree)

    # The other nodes' degrees can only fall.
    for node in graph.by_degree:
        if degrees[node] <= most_degree:
            break
        if not group_of[node]:
            most_degree = max(most_degree, degrees[node] + change[outside + node])
    for index in range(len(graph.parallels)):
        if not group_of[graph.parallels[index, 0]] and not group_of[graph.parallels[index, 1]]:
            most_parallel = max(most_parallel, graph.parallels[index, 2])
            break
    change[:outside] = 0
    for cell in cells[:filled]:
        step = change[np.uint64(cell >> 1)]
        if step != 0:
            degree = degrees[(cell >> 1) - outside]
            row_bits += _lg_choose(lg_factorials, size, degree + step) - _lg_choose(
                lg_factorials, size, degree
            )
            pairs += step
            change[cell >> 1] = 0

    for node in members:
        group_of[node] = 0
    for index in range(len(graph.degree_counts)):
        degree, count = graph.degree_counts[index, 0], graph.degree_counts[index, 1]
        row_bits += count * _lg_choose(lg_factorials, size, degree)
        pairs += count * degree
    label_bits, edges_left = _lg(graph.label_count + 1), len(graph.sources) - len(covered)
    bits = _lg(size) + size * label_bits + (size + 1) * _lg(most_degree + 1) + row_bits
    bits += edges_left * (1 + label_bits) + (pairs + 1) * _lg(most_parallel)
    return bits + loose_ends * _lg(pattern_size)
