"""The price of a compression whose instances share nodes."""

import numpy as np

from grammar.description import lg
from grammar.mining.kernels import Arrays
from levelgraph.model.arrays import Ints


def overlapped_bits(graph: Arrays, nodes: Ints, edges: Ints) -> float:
    """The bits of the graph once each row of `nodes` is one node.

    As in SUBDUE, a shared node goes to the first instance that holds it. Each later one is joined to
    that instance by an edge with a new label, and gets a copy of the node's remaining edges.
    """
    groups, pattern_size = nodes.shape
    members, holders = nodes.ravel(), np.repeat(np.arange(groups), pattern_size)
    homes = np.full(len(graph.node_labels), groups)
    np.minimum.at(homes, members, holders)
    outside = homes == groups
    size = groups + int(outside.sum())
    homes[outside] = np.arange(groups, size)
    is_left = np.ones(len(graph.sources), np.bool_)
    is_left[edges.ravel()] = False

    is_later = homes[members] != holders
    shared, later = members[is_later], holders[is_later]
    overlaps = np.divmod(np.unique(homes[shared] * size + later), size)
    kinds = [
        (homes[graph.sources[is_left]], homes[graph.targets[is_left]], graph.directed[is_left]),
        (*overlaps, np.zeros_like(overlaps[0])),
        *_copies(graph, homes, is_left, shared, later),
    ]
    sources, targets, directed = map(np.concatenate, zip(*kinds, strict=True))
    turned = (directed == 0) & (sources > targets)
    keys = np.where(turned, targets * size + sources, sources * size + targets)
    pairs, parallel = np.unique(keys, return_counts=True)
    degrees = np.bincount(pairs // size, minlength=size)

    label_bits, factorials = lg(graph.label_count + 2), np.append(0, np.log2(np.arange(1, size + 1)).cumsum())
    bits = lg(size) + size * label_bits + (size + 1) * lg(degrees.max() + 1)
    bits += (factorials[size] - factorials[degrees] - factorials[size - degrees]).sum()
    bits += len(sources) * (1 + label_bits) + (len(pairs) + 1) * lg(parallel.max(initial=0))
    return float(bits + ((sources < groups).sum() + (targets < groups).sum()) * lg(pattern_size))


def _copies(
    graph: Arrays, homes: Ints, is_left: "np.typing.NDArray[np.bool_]", shared: Ints, later: Ints
) -> list[tuple[Ints, Ints, Ints]]:
    """The (sources, targets, directed) of the edges that later instances get at their shared nodes."""
    slots = np.flatnonzero(is_left[graph.incident])
    starts = np.searchsorted(slots, graph.starts)
    counts = np.diff(starts)[shared]
    slots = slots[np.repeat(starts[shared] - counts.cumsum() + counts, counts) + np.arange(counts.sum())]
    node, holder = np.repeat(shared, counts), np.repeat(later, counts)
    edge, other = graph.incident[slots], graph.others[slots]
    is_inner, directed = homes[other] == homes[node], graph.directed[edge]
    outward = (graph.sources[edge] == node) & ~is_inner
    # An edge inside the first instance also becomes a loop, once both its ends have been copied.
    loops, back = is_inner & (other <= node), (other == node) & (directed == 1)
    return [
        (np.where(outward, holder, homes[other]), np.where(outward, homes[other], holder), directed),
        (holder[loops], holder[loops], directed[loops]),
        (holder[back], homes[node[back]], directed[back]),
    ]
