"""A graph made ready for mining."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from grammar.description import bits_of_counts
from grammar.graph import Graph
from grammar.mining import kernels
from grammar.mining.kernels import Arrays
from grammar.mining.table import Table
from levelgraph.model.arrays import Ints


class Index:
    """A graph with its arrays for the kernels, and its description length."""

    def __init__(self, graph: Graph | Table, label_count: int = 0) -> None:
        """Give `label_count` if the alphabet is larger than the graph's own."""
        if isinstance(graph, Graph):
            self.graph, graph = graph, Table.of(graph)
        self.table = graph
        self.node_count, self.edge_count = len(graph.labels), len(graph.sources)
        self.arrays = arrays = _arrays(graph, label_count)
        self.label_count = arrays.label_count
        most_parallel = int(arrays.parallels[:, 2].max(initial=1))
        self.bits = bits_of_counts(
            self.node_count, self.edge_count, self.label_count, arrays.degrees.tolist(), most_parallel
        )
        self.scratch = np.zeros((5, 4 * self.node_count + 2 * self.edge_count + 2), np.int64)

    @cached_property
    def graph(self) -> Graph:
        return self.table.graph()

    def incident(self, node: int) -> list[int]:
        """The numbers of a node's edges."""
        starts = self.arrays.starts
        edges: list[int] = self.arrays.incident[starts[node] : starts[node + 1]].tolist()
        return edges

    def subgraph(self, nodes: Sequence[int], edges: Sequence[int]) -> Graph:
        place = {node: index for index, node in enumerate(nodes)}
        chosen = map(self.table.edge, edges)
        return Graph(
            tuple(self.table.labels[node] for node in nodes),
            tuple(edge.between(place[edge.source], place[edge.target]) for edge in chosen),
        )

    def compressed_bits(self, groups: Sequence[Sequence[int]], covered: Sequence[int], size: int) -> float:
        """The bits left when each group of nodes, an instance of a pattern of `size` nodes, is one node."""
        members = _ints([node for group in groups for node in group])
        bounds = _ints(np.cumsum([0, *map(len, groups)]))
        return kernels.compressed_bits(self.arrays, members, bounds, _ints(covered), size, self.scratch)


def _ints(values: object) -> Ints:
    return np.ascontiguousarray(values, np.int64)


def _arrays(graph: Table, label_count: int) -> Arrays:
    numbers: dict[Hashable, int] = {}
    node_labels = _ints([numbers.setdefault(label, len(numbers)) for label in graph.labels])
    symbols: Sequence[Hashable] = graph.edge_labels
    if any(graph.offsets):
        symbols = [(label, by) if by else label for label, by in zip(symbols, graph.offsets, strict=True)]
    edge_labels = _ints([numbers.setdefault(symbol, len(numbers)) for symbol in symbols])
    sources, targets, directed = _ints(graph.sources), _ints(graph.targets), _ints(graph.directed)
    size = len(graph.labels)

    not_loops = np.flatnonzero(sources != targets)
    ends = np.concatenate((sources, targets[not_loops]))
    end_edges = np.concatenate((np.arange(len(sources)), not_loops))
    order = np.argsort(ends * len(sources) + end_edges)
    ends, incident = ends[order], _ints(end_edges[order])
    others = sources[incident] + targets[incident] - ends
    ways = directed[incident] * np.where(sources[incident] == ends, 1, 2)
    keys = (ways * len(numbers) + edge_labels[incident]) * len(numbers) + node_labels[others]
    distinct, kinds = np.unique(keys, return_inverse=True)

    pairs, firsts, parallel = np.unique(sources * size + targets, return_index=True, return_counts=True)
    degrees = np.bincount(pairs // max(size, 1), minlength=size)
    is_first = np.zeros(len(sources), np.bool_)
    is_first[firsts] = True
    roles = (sources[incident] != ends) * (kernels.TARGET + kernels.FIRST_TARGET * is_first[incident])
    parallels = np.column_stack((sources[firsts], targets[firsts], parallel))[parallel > 1]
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
        roles=(roles + kernels.DIRECTED * directed[incident]).astype(np.uint8),
        end_counts=_ints(np.bincount(np.concatenate((sources, targets)), minlength=size)),
        kind_count=len(distinct),
        degrees=_ints(degrees),
        by_degree=_ints(np.argsort(-degrees, kind="stable")),
        parallels=_ints(parallels[np.argsort(-parallels[:, 2])]),
        degree_counts=_ints(np.column_stack(np.unique(degrees, return_counts=True))),
        lg_factorials=np.concatenate(([0.0], np.log2(np.arange(1, size + 1)).cumsum())),
    )
