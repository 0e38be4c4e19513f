"""Labelled graphs as small immutable values, and their exchange with networkx."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal, NamedTuple

import networkx as nx

from levelgraph.base import limits

Direction = Literal["in", "out", "undirected"]


class Edge(NamedTuple):
    source: int
    target: int
    label: str
    directed: bool = True
    offset: tuple[int, ...] = ()
    """Numbers that travel with the edge. They tell edges apart, but connection instructions ignore them."""

    def between(self, source: int, target: int) -> "Edge":
        """The same edge with other ends. An undirected edge starts at its lower-numbered end."""
        if not self.directed and source > target:
            source, target = target, source
        return Edge(source, target, self.label, self.directed, self.offset)

    def direction_at(self, node: int) -> Direction:
        if not self.directed:
            return "undirected"
        return "out" if node == self.source else "in"

    def other_end(self, node: int) -> int:
        return self.target if node == self.source else self.source


class Graph(NamedTuple):
    """Node i has the label `labels[i]`. Edges may be parallel, and may be loops."""

    labels: tuple[str, ...]
    edges: tuple[Edge, ...]

    def reordered(self, order: Sequence[int]) -> "Graph":
        """The same graph, with node `order[i]` as node i and its edges sorted."""
        position = {node: index for index, node in enumerate(order)}
        edges = (edge.between(position[edge.source], position[edge.target]) for edge in self.edges)
        return Graph(tuple(self.labels[node] for node in order), tuple(sorted(edges)))


def from_networkx(graph: "nx.Graph[Any]") -> Graph:
    """Number a graph's nodes and edges in their order, and keep their `label`, `directed` and `offset`."""
    limits.GRAPH_ELEMENTS.require(len(graph) + graph.size())
    number = {node: index for index, node in enumerate(graph)}
    edges = []
    for source, target, data in graph.edges(data=True):
        directed = bool(data.get("directed", graph.is_directed()))
        edge = Edge(0, 0, str(data.get("label", "")), directed, tuple(data.get("offset", ())))
        edges.append(edge.between(number[source], number[target]))
    return Graph(tuple(str(data.get("label", "")) for _, data in graph.nodes(data=True)), tuple(edges))


def to_networkx(graph: Graph, names: Sequence[Hashable] = ()) -> "nx.MultiGraph[Any]":
    """A multigraph, directed unless no edge is. In a mixed one, undirected edges have `directed=False`."""
    names = names or range(len(graph.labels))
    directed = not graph.edges or any(edge.directed for edge in graph.edges)
    result: nx.MultiGraph[Any] = nx.MultiDiGraph() if directed else nx.MultiGraph()
    result.add_nodes_from((name, {"label": label}) for name, label in zip(names, graph.labels, strict=True))
    for edge in graph.edges:
        data: dict[str, Any] = {"label": edge.label}
        if edge.offset:
            data["offset"] = edge.offset
        if edge.directed != directed:
            data["directed"] = False
        result.add_edge(names[edge.source], names[edge.target], **data)
    return result


def disjoint_union(graphs: Iterable[Graph]) -> Graph:
    labels: list[str] = []
    edges: list[Edge] = []
    for graph in graphs:
        shift = len(labels)
        labels += graph.labels
        edges += (edge.between(edge.source + shift, edge.target + shift) for edge in graph.edges)
    return Graph(tuple(labels), tuple(edges))
