"""Growing a pattern, in one step, by all the edges that its instances share."""

import numpy as np

from grammar.mining.kernels import Arrays
from levelgraph.base.compiling import kernel
from levelgraph.model.arrays import Ints


@kernel
def shared_growth(
    graph: Arrays, nodes: Ints, edges: Ints, most_nodes: int, scratch: Ints
) -> tuple[Ints, Ints]:
    """Disjoint instances, grown until they share no further edge, with the old nodes and edges first.

    A node is added only where no instance has a choice of nodes: a wrong one could not be taken back.
    The first two rows of `scratch` are zeros, and are left so.
    """
    count, size, length = len(nodes), nodes.shape[1], edges.shape[1]
    starts, incident, others, kinds = graph.starts, graph.incident, graph.others, graph.kinds
    all_nodes = np.empty((len(graph.node_labels) // count + 1, count), np.int64)
    all_edges = np.empty((len(graph.sources) // count + 1, count), np.int64)
    places, is_taken = scratch[0], scratch[1]
    for instance in range(count):
        for place in range(size):
            all_nodes[place, instance] = nodes[instance, place]
            places[nodes[instance, place]] = place + 1
        for place in range(length):
            all_edges[place, instance] = edges[instance, place]
            is_taken[edges[instance, place]] = 1

    place = 0
    while place < size:
        for lead in range(starts[all_nodes[place, 0]], starts[all_nodes[place, 0] + 1]):
            far = places[others[lead]] - 1
            if is_taken[incident[lead]] or (
                size >= most_nodes if far < 0 else all_nodes[far, 0] != others[lead]
            ):
                continue
            matched = 0
            while matched < count:
                node, choices = all_nodes[place, matched], 0
                for index in range(starts[node], starts[node + 1]):
                    other = others[index]
                    if kinds[index] != kinds[lead] or is_taken[incident[index]]:
                        continue
                    if places[other] == 0 if far < 0 else other == all_nodes[far, matched]:
                        choices += choices == 0 or other != all_nodes[size, matched]
                        all_nodes[size, matched], all_edges[length, matched] = other, incident[index]
                if choices != 1:
                    break
                if far < 0:
                    places[all_nodes[size, matched]] = size + 1
                matched += 1
            for instance in range(matched):
                if matched == count:
                    is_taken[all_edges[length, instance]] = 1
                elif far < 0:
                    places[all_nodes[size, instance]] = 0
            if matched == count:
                size, length = size + (far < 0), length + 1
        place += 1

    for instance in range(count):
        for place in range(size):
            places[all_nodes[place, instance]] = 0
        for place in range(length):
            is_taken[all_edges[place, instance]] = 0
    return all_nodes[:size].T, all_edges[:length].T
