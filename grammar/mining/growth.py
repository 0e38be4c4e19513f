"""Compiled steps of the search: growing a pattern's embeddings by one edge, and choosing among them.

Row i of `nodes` and of `edges` is an embedding.
"""

import numpy as np
from numpy.typing import NDArray

from grammar.mining.kernels import Arrays
from levelgraph.base.compiling import kernel, lean
from levelgraph.model.arrays import Ints

Rows = NDArray[np.int32]
"""Rows of (embedding, edge, new node or -1): ways to add an edge."""


def extensions(graph: Arrays, nodes: Ints, edges: Ints) -> tuple[Rows, Ints]:
    """Every way to add an edge to an embedding. `rows[bounds[i]:bounds[i + 1]]` give the same pattern."""
    return _grouped(*_keyed_extensions(graph, nodes, edges))


def disjoint_extensions(graph: Arrays, nodes: Ints, edges: Ints) -> tuple[Rows, Ints] | None:
    """Of each pattern's `extensions`, only those that `spread` takes as disjoint. `alike` gives the rest.

    It needs a bit for each node and possible pattern, and is None if the rows themselves take less room.
    """
    size = nodes.shape[1]
    words = size * (size + 1) * graph.kind_count // 64 + 1
    ends = int((graph.starts[1:] - graph.starts[:-1])[nodes].sum())
    if not edges.shape[1] or words * max(len(graph.node_labels), len(nodes)) > 2 * ends:
        return None
    uses = np.zeros((len(graph.node_labels), words), np.uint64)
    return _grouped(*_keyed_disjoint(graph, nodes, edges, uses, min(ends, 64 * uses.size // size)))


def _grouped(rows: Rows, keys: Ints) -> tuple[Rows, Ints]:
    most = int(keys.max(initial=0))
    # Counting needs a place for each possible key, so keys that lie far apart are ranked first.
    if most > 16 * len(keys) + 4096:
        keys, most = np.unique(keys, return_inverse=True)[1], len(keys)
    ordered, bounds = np.empty_like(rows), np.zeros(min(most + 1, len(keys)) + 1, np.int64)
    return ordered, bounds[: _by_key(rows, keys, np.zeros(most + 1, np.int32), ordered, bounds) + 1]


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
def _keyed_disjoint(
    graph: Arrays, nodes: Ints, edges: Ints, uses: NDArray[np.uint64], most: int
) -> tuple[Rows, Ints]:
    """Bit k of a node's row in `uses` says that it lies in a row with the key k."""
    starts, incident, others, kinds = graph.starts, graph.incident, graph.others, graph.kinds
    size, words, kind_count = nodes.shape[1], uses.shape[1], graph.kind_count
    found, keys = np.empty((most, 3), np.int32), np.empty(most, np.int64)
    shifts = np.full(len(graph.node_labels), 0)
    taken_by = np.full(len(graph.sources), -1)
    spent = np.empty(words, np.uint64)
    count = 0
    for instance in range(len(nodes)):
        for word in range(words):
            spent[word] = 0
        for place in range(size):
            node = nodes[instance, place]
            shifts[node] = (place + 1) * kind_count
            for word in range(words):
                spent[word] |= uses[np.uint64(node), word]
        for place in range(edges.shape[1]):
            taken_by[edges[instance, place]] = instance
        for place in range(size):
            node, base = nodes[instance, place], place * (size + 1) * kind_count
            for end in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                other = np.uint64(others[end])
                shift = shifts[other]
                key = base + shift + kinds[end]
                at, bit = np.uint64(key >> 6), np.uint64(1) << np.uint64(key & 63)
                # One test that nearly always fails is much quicker than three that cannot be foreseen.
                is_free = ((spent[at] | uses[other, at]) & bit == 0) & (
                    taken_by[np.uint64(incident[end])] != instance
                )
                if not is_free & (np.uint64(shift - 1) >= np.uint64(place * kind_count)):
                    continue
                keys[count], found[count, 0], found[count, 1] = key, instance, incident[end]
                found[count, 2] = -1 if shift else others[end]
                count += 1
                spent[at] |= bit
                uses[other, at] |= bit
                for member in range(size):
                    uses[nodes[instance, member], at] |= bit
        for place in range(size):
            shifts[nodes[instance, place]] = 0
    return found[:count], keys[:count]


@kernel
def alike(graph: Arrays, nodes: Ints, edges: Ints, rows: Rows) -> Rows:
    """All the `extensions` that give the same pattern as the first of `rows`. It has more than one edge."""
    starts, incident, others, kinds = graph.starts, graph.incident, graph.others, graph.kinds
    size, place, far, kind = nodes.shape[1], -1, -1, -1
    for each in range(size - 1, -1, -1):
        for end in range(starts[nodes[rows[0, 0], each]], starts[nodes[rows[0, 0], each] + 1]):
            if incident[end] == rows[0, 1]:
                far, place, kind = each if others[end] == nodes[rows[0, 0], each] else place, each, kinds[end]
    total = 0
    for instance in range(len(nodes)):
        total += starts[nodes[instance, place] + 1] - starts[nodes[instance, place]]
    found, count = np.empty((total, 3), np.int32), 0
    for instance in range(len(nodes)):
        node, wanted = nodes[instance, place], nodes[instance, max(far, 0)]
        for end in range(starts[node], starts[node + 1]):
            if (far >= 0 and others[end] != wanted) or kinds[end] != kind:
                continue
            is_free = True
            if far < 0:
                for each in range(size):
                    is_free &= nodes[instance, each] != others[end]
            else:
                for each in range(edges.shape[1]):
                    is_free &= edges[instance, each] != incident[end]
            found[count, 0], found[count, 1] = instance, incident[end]
            found[count, 2] = others[end] if far < 0 else -1
            count += is_free
    return found[:count]


@lean
def _by_key(rows: Rows, keys: Ints, offsets: NDArray[np.int32], ordered: Rows, bounds: Ints) -> int:
    """A stable counting sort. `offsets` is a zero for each possible key. It returns how many keys occur."""
    for key in keys:
        offsets[key] += 1
    groups = 0
    for key in range(len(offsets)):
        if offsets[key]:
            bounds[groups + 1] = bounds[groups] + offsets[key]
            offsets[key] = bounds[groups]
            groups += 1
    for row in range(len(keys)):
        to = offsets[keys[row]]
        ordered[to, 0], ordered[to, 1], ordered[to, 2] = rows[row, 0], rows[row, 1], rows[row, 2]
        offsets[keys[row]] = to + 1
    return groups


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
        if parent == spent:
            continue
        most = 0
        for place in range(nodes.shape[1]):
            most = max(most, uses[np.uint64(nodes[np.uint64(parent), place])])
        spent = parent if most >= most_uses else -1
        if max(most, uses[np.uint64(max(new, 0))] * (new >= 0)) < most_uses:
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


def disjoint(nodes: Ints, edges: Ints, rows: Rows, uses: Ints) -> tuple[Ints, Ints]:
    """The embeddings of those rows that share no node with one taken before."""
    return grow(nodes, edges, rows.take(spread(nodes, rows, 1, uses), axis=0))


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
    return rows.compress(kept, axis=0)
