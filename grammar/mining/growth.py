"""Compiled steps of the search: growing a pattern's embeddings by one edge, and choosing among them.

Row i of `nodes` and of `edges` is an embedding.
"""

import numpy as np
from numpy.typing import NDArray

from grammar.mining.kernels import Arrays, Ints
from levelgraph.compiling import kernel

Rows = NDArray[np.int32]
"""Rows of (embedding, edge, new node or -1): ways to add an edge."""


def extensions(graph: Arrays, nodes: Ints, edges: Ints) -> tuple[Rows, Ints]:
    """Every way to add an edge to an embedding. `rows[bounds[i]:bounds[i + 1]]` give the same pattern."""
    rows, keys = _keyed_extensions(graph, nodes, edges)
    most = int(keys.max(initial=0))
    # Counting needs a place for each possible key, so keys that lie far apart are ranked first.
    if most > 16 * len(keys) + 4096:
        keys, most = np.unique(keys, return_inverse=True)[1], len(keys)
    return _by_key(rows, keys, most)


@kernel
def _keyed_extensions(graph: Arrays, nodes: Ints, edges: Ints) -> tuple[Rows, Ints]:
    starts, incident, others, kinds = graph.starts, graph.incident, graph.others, graph.kinds
    node_labels, size, is_first_edge = graph.node_labels, nodes.shape[1], edges.shape[1] == 0
    total = 0
    for node in nodes.ravel():
        total += starts[node + 1] - starts[node]
    found, keys = np.empty((total, 3), np.int32), np.empty(total, np.int64)
    places = np.full(len(node_labels), -1)
    taken_by = np.full(len(graph.sources), -1)
    count = 0
    for instance in range(len(nodes)):
        for place in range(size):
            places[nodes[instance, place]] = place
        for index in range(edges.shape[1]):
            taken_by[edges[instance, index]] = instance
        for place in range(size):
            node = nodes[instance, place]
            for index in range(starts[node], starts[node + 1]):
                edge, other = incident[index], others[index]
                # An edge that is met from both of its ends counts at one of them.
                if places[other] >= 0 and (taken_by[edge] == instance or places[other] < place):
                    continue
                key = (place * (size + 1) + places[other] + 1) * graph.kind_count + kinds[index]
                if is_first_edge:
                    if graph.directed[edge]:
                        if graph.sources[edge] != node:
                            continue
                    elif node_labels[node] > node_labels[other]:
                        continue
                    key = key * graph.label_count + node_labels[node]
                keys[count], found[count, 0], found[count, 1] = key, instance, edge
                found[count, 2] = other if places[other] < 0 else -1
                count += 1
        for place in range(size):
            places[nodes[instance, place]] = -1
    return found[:count], keys[:count]


@kernel
def _by_key(rows: Rows, keys: Ints, most: int) -> tuple[Rows, Ints]:
    """A stable counting sort."""
    offsets = np.zeros(most + 1, np.int32)
    for key in keys:
        offsets[key] += 1
    bounds, groups = np.zeros(min(most + 1, len(keys)) + 1, np.int64), 0
    for key in range(most + 1):
        if offsets[key]:
            bounds[groups + 1] = bounds[groups] + offsets[key]
            offsets[key] = bounds[groups]
            groups += 1
    ordered = np.empty((len(keys), 3), np.int32)
    for row in range(len(keys)):
        to = offsets[keys[row]]
        ordered[to, 0], ordered[to, 1], ordered[to, 2] = rows[row, 0], rows[row, 1], rows[row, 2]
        offsets[keys[row]] = to + 1
    return ordered, bounds[: groups + 1]


@kernel
def grow(nodes: Ints, edges: Ints, rows: Rows) -> tuple[Ints, Ints]:
    """The embeddings that some rows of one pattern stand for."""
    size = nodes.shape[1]
    new_nodes = np.empty((len(rows), size + (rows[0, 2] >= 0)), np.int64)
    new_edges = np.empty((len(rows), edges.shape[1] + 1), np.int64)
    for row in range(len(rows)):
        for place in range(new_nodes.shape[1]):
            new_nodes[row, place] = nodes[rows[row, 0], place] if place < size else rows[row, 2]
        for place in range(edges.shape[1]):
            new_edges[row, place] = edges[rows[row, 0], place]
        new_edges[row, -1] = rows[row, 1]
    return new_nodes, new_edges


@kernel
def spread(nodes: Ints, rows: Rows, most_uses: int, uses: Ints) -> Ints:
    """The rows that remain if each, in turn, is kept only while no node is in more than `most_uses`.

    At 1 they are disjoint. `uses` is a zero for each node of the graph, and is left so.
    """
    chosen = np.empty(len(rows), np.int64)
    count, spent = 0, -1
    for row in range(len(rows)):
        parent, new = rows[row, 0], rows[row, 2]
        if parent == spent or (new >= 0 and uses[new] >= most_uses):
            continue
        for place in range(nodes.shape[1]):
            if uses[nodes[parent, place]] >= most_uses:
                spent = parent
                break
        if parent != spent:
            for place in range(nodes.shape[1]):
                uses[nodes[parent, place]] += 1
            if new >= 0:
                uses[new] += 1
            chosen[count] = row
            count += 1
    for row in chosen[:count]:
        for place in range(nodes.shape[1]):
            uses[nodes[rows[row, 0], place]] = 0
        if rows[row, 2] >= 0:
            uses[rows[row, 2]] = 0
    return chosen[:count]


def thinned(nodes: Ints, rows: Rows, most: int, uses: Ints) -> Rows:
    """About `most` of the rows: all the disjoint ones, and others from all over the graph.

    An even sample would be spent on the hubs, where nearly all embeddings lie and only one can be used.
    """
    kept = np.zeros(len(rows), np.bool_)
    kept[spread(nodes, rows, 1, uses)] = True
    most_uses = 2
    while (room := most - np.count_nonzero(kept)) > 0 and most_uses < 4 * len(rows):
        more = spread(nodes, rows, most_uses, uses)
        more = more[~kept[more]]
        kept[more if len(more) <= room else more[np.arange(room) * len(more) // room]] = True
        most_uses *= 2
    return rows[kept]
