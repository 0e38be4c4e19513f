"""A graph made ready for mining."""

from collections.abc import Hashable, Sequence

import numpy as np

from grammar.description import edge_symbol, graph_bits
from grammar.graph import Graph
from grammar.mining import kernels
from grammar.mining.kernels import Arrays, Ints


class Index:
    """A graph with its arrays for the kernels, and its description length."""

    def __init__(self, graph: Graph, label_count: int = 0) -> None:
        """Give `label_count` if the alphabet is larger than the graph's own."""
        self.graph = graph
        self.arrays = _arrays(graph, label_count)
        self.label_count = self.arrays.label_count
        self.bits = graph_bits(graph, self.label_count)
        self.scratch = np.zeros((6, 2 * len(graph.labels) + len(graph.edges)), np.int64)

    def incident(self, node: int) -> list[int]:
        """The numbers of a node's edges."""
        starts = self.arrays.starts
        edges: list[int] = self.arrays.incident[starts[node] : starts[node + 1]].tolist()
        return edges

    def subgraph(self, nodes: Sequence[int], edges: Sequence[int]) -> Graph:
        place = {node: index for index, node in enumerate(nodes)}
        chosen = (self.graph.edges[edge] for edge in edges)
        return Graph(
            tuple(self.graph.labels[node] for node in nodes),
            tuple(edge.between(place[edge.source], place[edge.target]) for edge in chosen),
        )

    def compressed_bits(self, groups: Sequence[Sequence[int]], covered: Sequence[int], size: int) -> float:
        """The bits left when each group of nodes, an instance of a pattern of `size` nodes, is one node."""
        members = _ints([node for group in groups for node in group])
        bounds = _ints(np.cumsum([0, *map(len, groups)]))
        return kernels.compressed_bits(self.arrays, members, bounds, _ints(covered), size, self.scratch)


def _ints(values: object) -> Ints:
    return np.ascontiguousarray(values, np.int64)


def _arrays(graph: Graph, label_count: int) -> Arrays:
    numbers: dict[Hashable, int] = {}
    node_labels = _ints([numbers.setdefault(label, len(numbers)) for label in graph.labels])
    edge_labels = _ints([numbers.setdefault(edge_symbol(edge), len(numbers)) for edge in graph.edges])
    sources = _ints([edge.source for edge in graph.edges])
    targets = _ints([edge.target for edge in graph.edges])
    directed = _ints([edge.directed for edge in graph.edges])
    size = len(graph.labels)

    not_loops = np.flatnonzero(sources != targets)
    ends = np.concatenate((sources, targets[not_loops]))
    end_edges = np.concatenate((np.arange(len(sources)), not_loops))
    order = np.lexsort((end_edges, ends))
    ends, incident = ends[order], _ints(end_edges[order])
    others = sources[incident] + targets[incident] - ends
    ways = directed[incident] * np.where(sources[incident] == ends, 1, 2)
    keys = (ways * len(numbers) + edge_labels[incident]) * len(numbers) + node_labels[others]
    distinct, kinds = np.unique(keys, return_inverse=True)

    pairs, parallel = np.unique(sources * size + targets, return_counts=True)
    degrees = np.bincount(pairs // max(size, 1), minlength=size)
    multiplicities = np.zeros(size, np.int64)
    np.maximum.at(multiplicities, pairs // max(size, 1), parallel)
    return Arrays(
        label_count=max(label_count, len(numbers)),
        node_labels=node_labels,
        sources=sources,
        targets=targets,
        directed=directed,
        starts=_ints(np.concatenate(([0], np.bincount(ends, minlength=size).cumsum()))),
        incident=incident,
        others=others,
        kinds=_ints(kinds),
        kind_count=len(distinct),
        degrees=_ints(degrees),
        multiplicities=multiplicities,
        by_degree=_ints(np.argsort(-degrees, kind="stable")),
        by_multiplicity=_ints(np.argsort(-multiplicities, kind="stable")),
        degree_counts=_ints(np.column_stack(np.unique(degrees, return_counts=True))),
        lg_factorials=np.concatenate(([0.0], np.log2(np.arange(1, size + 1)).cumsum())),
    )
