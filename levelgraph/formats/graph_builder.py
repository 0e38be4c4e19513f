"""A graph while its file is being read: what kind it is shows only at the end."""

import re
from collections.abc import Hashable
from typing import Any

import networkx as nx

from levelgraph.base import limits
from levelgraph.base.documents import Field

_OFFSET = re.compile(r"\[-?\d{1,18}(, -?\d{1,18})*\]")


class GraphBuilder:
    """Each node and edge comes with `at`, the place in the file that its errors name."""

    def __init__(self, *, directed: bool = True) -> None:
        self.attributes: dict[str, Any] = {}
        self._directed = directed
        self._nodes: dict[Hashable, tuple[dict[str, Any], Field]] = {}
        self._edges: list[tuple[Hashable, Hashable, bool, dict[str, Any], Field]] = []

    def add_node(self, node: Hashable, data: dict[str, Any], at: Field) -> None:
        if node in self._nodes:
            at.fail(
                f"the id {node!r} is also that of {self._nodes[node][1].place}", "Give each node its own."
            )
        self._nodes[node] = ({"label": ""} | data, at)
        self._require_room(at)

    def add_edge(self, u: Hashable, v: Hashable, directed: bool, data: dict[str, Any], at: Field) -> None:
        # Formats without truth values and lists hold these two as text.
        data = {"label": ""} | data
        directed = directed and str(data.pop("directed", True)).lower() != "false"
        if "offset" in data and _OFFSET.fullmatch(offset := str(data["offset"])):
            data["offset"] = tuple(map(int, offset[1:-1].split(",")))
        self._edges.append((u, v, directed, data, at))
        self._require_room(at)

    def _require_room(self, at: Field) -> None:
        limits.GRAPH_ELEMENTS.require(len(self._nodes) + len(self._edges), at.file, at.place)

    def graph(self) -> "nx.Graph[Any]":
        """The plainest kind of graph that holds every edge."""
        directed = any(edge[2] for edge in self._edges) if self._edges else self._directed
        pairs = {(u, v) if directed else frozenset((u, v)) for u, v, *_ in self._edges}
        kinds = (nx.MultiDiGraph, nx.DiGraph) if directed else (nx.MultiGraph, nx.Graph)
        graph: nx.Graph[Any] = kinds[len(pairs) == len(self._edges)]()
        graph.graph.update(self.attributes)
        graph.add_nodes_from((node, data) for node, (data, _) in self._nodes.items())
        for u, v, _, _, at in self._edges:
            for end in (u, v):
                if end not in self._nodes:
                    at.fail(f"no node has the id {end!r}", "Add that node, or remove this edge.")
        graph.add_edges_from(
            (u, v, data if own == directed else data | {"directed": False})
            for u, v, own, data, _ in self._edges
        )
        return graph
