"""A graph as columns. An object for each edge would take longer to make than the search takes to run."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from grammar.graph import Edge, Graph
from levelgraph.base import limits


class Table(NamedTuple):
    """The nodes' labels, and then a column for each field of `Edge`."""

    labels: Sequence[str]
    sources: Sequence[int] = ()
    targets: Sequence[int] = ()
    edge_labels: Sequence[str] = ()
    directed: Sequence[bool] = ()
    offsets: Sequence[tuple[int, ...]] = ()

    @classmethod
    def of(cls, graph: Graph) -> "Table":
        return cls(graph.labels, *zip(*graph.edges, strict=True))

    @classmethod
    def of_networkx(cls, graphs: "Iterable[nx.Graph[Any]]") -> "Table":
        """The disjoint union of the graphs, each read as `from_networkx` reads it."""
        labels: list[str] = []
        sources, targets, attributes = [], [], []
        directed: list[bool] = []
        for graph in graphs:
            number = {node: index for index, node in enumerate(graph, start=len(labels))}
            labels += [str(data.get("label", "")) for _, data in graph.nodes(data=True)]
            for source, target, data in graph.edges(data=True):
                sources.append(number[source])
                targets.append(number[target])
                attributes.append(data)
            own, default = attributes[len(directed) :], graph.is_directed()
            limits.GRAPH_ELEMENTS.require(len(graph) + len(own))
            directed += [bool(data.get("directed", default)) for data in own]
        ends = np.array([sources, targets], np.int64)
        sources, targets = np.where(directed, ends, np.sort(ends, axis=0)).tolist()
        edge_labels = [str(data.get("label", "")) for data in attributes]
        offsets = [tuple(data.get("offset", ())) for data in attributes]
        return cls(labels, sources, targets, edge_labels, directed, offsets)

    def edge(self, number: int) -> Edge:
        ends = self.sources[number], self.targets[number]
        return Edge(*ends, self.edge_labels[number], self.directed[number], self.offsets[number])

    def graph(self) -> Graph:
        return Graph(tuple(self.labels), tuple(map(self.edge, range(len(self.sources)))))
