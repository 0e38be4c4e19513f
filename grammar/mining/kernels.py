"""Compiled steps of the search: growing instances by one edge, and pricing a compression.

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
    edge_labels: Ints
    directed: Ints
    starts: Ints
    incident: Ints
    """Node v's edges are `incident[starts[v]:starts[v + 1]]`."""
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


@kernel
def extensions(graph: Arrays, nodes: Ints, edges: Ints) -> Ints:
    """Every way to add an edge to an instance: rows of (key, instance, edge, new node or -1), by key.

    Row i of `nodes` and of `edges` is an instance. Rows with equal keys are instances of one pattern.
    """
    size, labels = nodes.shape[1], graph.label_count
    total = 0
    for node in nodes.ravel():
        total += graph.starts[node + 1] - graph.starts[node]
    found = np.empty((total, 4), np.int64)
    places = np.full(len(graph.node_labels), -1)
    taken_by = np.full(len(graph.sources), -1)
    count = 0
    for instance in range(len(nodes)):
        for place in range(size):
            places[nodes[instance, place]] = place
        for index in range(edges.shape[1]):
            taken_by[edges[instance, index]] = instance
        for place in range(size):
            node = nodes[instance, place]
            for index in range(graph.starts[node], graph.starts[node + 1]):
                edge = graph.incident[index]
                other = graph.sources[edge] + graph.targets[edge] - node
                way = graph.directed[edge] * (1 if graph.sources[edge] == node else 2)
                # An edge that is met from both of its ends counts at one of them.
                if taken_by[edge] == instance or 0 <= places[other] < place:
                    continue
                key = ((place * (size + 1) + places[other] + 1) * 3 + way) * labels + graph.edge_labels[edge]
                key = key * labels + graph.node_labels[other]
                if edges.shape[1] == 0:
                    if way == 2 or (way == 0 and graph.node_labels[node] > graph.node_labels[other]):
                        continue
                    key = key * labels + graph.node_labels[node]
                found[count, 0], found[count, 1], found[count, 2] = key, instance, edge
                found[count, 3] = other if places[other] < 0 else -1
                count += 1
        for place in range(size):
            places[nodes[instance, place]] = -1
    return found[np.argsort(found[:count, 0], kind="mergesort")]


@inlined
def _lg(value: float) -> float:
    return math.log2(value) if value > 0 else 0.0


@inlined
def _lg_choose(graph: Arrays, n: int, k: int) -> float:
    if k > n:
        return 0.0
    return float(graph.lg_factorials[n] - graph.lg_factorials[k] - graph.lg_factorials[n - k])


@kernel
def compressed_bits(
    graph: Arrays, members: Ints, bounds: Ints, covered: Ints, pattern_size: int, scratch: Ints
) -> float:
    """The bits of the graph once each group `members[bounds[i]:bounds[i + 1]]` is one node.

    The edges `covered` go with them, and each other edge end on a group pays for naming one of
    `pattern_size` inner nodes. `scratch` is 4 rows of zeros, each as long as the nodes and edges
    together, and is left so.
    """
    group_of, is_covered, is_touched, tally = scratch[0], scratch[1], scratch[2], scratch[3]
    groups = len(bounds) - 1
    size = len(graph.node_labels) - len(members) + groups
    for group in range(groups):
        for index in range(bounds[group], bounds[group + 1]):
            group_of[members[index]] = group + 1
    for edge in covered:
        is_covered[edge] = 1

    touched, loose_ends = [np.int64(0)][:0], 0
    for node in members:
        is_touched[node] = 1
        for index in range(graph.starts[node], graph.starts[node + 1]):
            edge = graph.incident[index]
            other = graph.sources[edge] + graph.targets[edge] - node
            if not is_covered[edge]:
                loose_ends += 2 if other == node else 1
                if not group_of[other] and not is_touched[other]:
                    is_touched[other] = 1
                    touched.append(other)
    rows = np.concatenate((members, np.array(touched)))

    row_bits, pairs, most_degree, most_parallel = 0.0, 0, 0, 0
    for index in range(len(graph.degree_counts)):
        degree, count = graph.degree_counts[index, 0], graph.degree_counts[index, 1]
        row_bits += count * _lg_choose(graph, size, degree)
        pairs += count * degree
    for node in rows:
        row_bits -= _lg_choose(graph, size, graph.degrees[node])
        pairs -= graph.degrees[node]
    for node in graph.by_degree:
        if not is_touched[node]:
            most_degree = graph.degrees[node]
            break
    for node in graph.by_multiplicity:
        if not is_touched[node]:
            most_parallel = graph.multiplicities[node]
            break

    # The new nodes are numbered before the old ones, as in SUBDUE: it decides where undirected edges count.
    neighbours = [np.int64(0)][:0]
    for row in range(groups + len(touched)):
        first = bounds[row] if row < groups else len(members) + row - groups
        own = row if row < groups else groups + rows[first]
        for position in range(first, bounds[row + 1] if row < groups else first + 1):
            node = rows[position]
            for index in range(graph.starts[node], graph.starts[node + 1]):
                edge = graph.incident[index]
                other = graph.sources[edge] + graph.targets[edge] - node
                number = group_of[other] - 1 if group_of[other] else groups + other
                by_source = graph.directed[edge] or number == own
                if not is_covered[edge] and (graph.sources[edge] == node if by_source else own < number):
                    if not tally[number]:
                        neighbours.append(number)
                    tally[number] += 1
        row_bits += _lg_choose(graph, size, len(neighbours))
        pairs += len(neighbours)
        most_degree = max(most_degree, len(neighbours))
        while neighbours:
            number = neighbours.pop()
            most_parallel = max(most_parallel, tally[number])
            tally[number] = 0

    for node in rows:
        group_of[node] = is_touched[node] = 0
    for edge in covered:
        is_covered[edge] = 0
    label_bits = _lg(graph.label_count + 1)
    bits = _lg(size) + size * label_bits + (size + 1) * _lg(most_degree + 1) + row_bits
    bits += (len(graph.sources) - len(covered)) * (1 + label_bits) + (pairs + 1) * _lg(most_parallel)
    return bits + loose_ends * _lg(pattern_size)


@kernel
def grow(nodes: Ints, edges: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """The instances that some rows of `extensions`, all with one key, stand for."""
    size = nodes.shape[1]
    new_nodes = np.empty((len(rows), size + (rows[0, 3] >= 0)), np.int64)
    new_edges = np.empty((len(rows), edges.shape[1] + 1), np.int64)
    for row in range(len(rows)):
        for place in range(new_nodes.shape[1]):
            new_nodes[row, place] = nodes[rows[row, 1], place] if place < size else rows[row, 3]
        for place in range(edges.shape[1]):
            new_edges[row, place] = edges[rows[row, 1], place]
        new_edges[row, -1] = rows[row, 2]
    return new_nodes, new_edges


@kernel
def disjoint(nodes: Ints, is_taken: Ints) -> Ints:
    """The rows of `nodes` that share no node with one chosen before. `is_taken` is zeros, and is left so."""
    chosen = np.empty(len(nodes), np.int64)
    count = 0
    for row in range(len(nodes)):
        clashes = 0
        for place in range(nodes.shape[1]):
            clashes += is_taken[nodes[row, place]]
        if not clashes:
            for place in range(nodes.shape[1]):
                is_taken[nodes[row, place]] = 1
            chosen[count] = row
            count += 1
    for node in nodes.ravel():
        is_taken[node] = 0
    return chosen[:count]


@kernel
def price_extensions(
    graph: Arrays, nodes: Ints, edges: Ints, rows: Ints, least: int, most_nodes: int, scratch: Ints
) -> list[tuple[float, int, int]]:
    """For each pattern in `rows` with `least` disjoint instances: (compressed bits, first row, end row)."""
    prices = [(0.0, 0, 0)][:0]
    first = 0
    for end in range(1, len(rows) + 1):
        if end < len(rows) and rows[end, 0] == rows[first, 0]:
            continue
        size = nodes.shape[1] + (rows[first, 3] >= 0)
        if end - first >= least and size <= most_nodes:
            new_nodes, new_edges = grow(nodes, edges, rows[first:end])
            chosen = disjoint(new_nodes, scratch[0])
            if len(chosen) >= least:
                bounds = np.arange(len(chosen) + 1) * size
                members, covered = new_nodes[chosen].ravel(), new_edges[chosen].ravel()
                prices.append((compressed_bits(graph, members, bounds, covered, size, scratch), first, end))
        first = end
    return prices
