"""Reading a graph from networkx's node-link JSON."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.graphs.attributes import FORMAT, LEVEL_FORMAT, VERSION, plain
from levelgraph.graphs.platforms.rendering import assemble


def parse_node_link(root: Field) -> "nx.Graph[Any]":
    if not isinstance(root.value, dict) or not root.has("nodes"):
        found = root.value.get("format") if isinstance(root.value, dict) else None
        what = f"it is a {found} file" if isinstance(found, str) else "it has no 'nodes' entry"
        root.fail(f"this is not a graph: {what}", "Name a file that `levelgraph graph` or networkx wrote.")
    attributes = root.get("graph", {})
    is_level = attributes.get("format", None).value == LEVEL_FORMAT
    if attributes.has("format"):
        attributes.require_format(LEVEL_FORMAT if is_level else FORMAT, VERSION)

    directed, multi = root.get("directed", is_level), root.get("multigraph", False).of(bool)
    if not directed.of(bool) and is_level:
        directed.fail("a level graph is directed", "Set it to true.")
    kinds = (nx.MultiDiGraph, nx.DiGraph) if directed.value else (nx.MultiGraph, nx.Graph)
    graph: nx.Graph[Any] = kinds[not multi]()
    graph.graph.update(_attributes(attributes))
    # Before 3.6, networkx called the edges "links".
    key = "links" if root.has("links") and not root.has("edges") else "edges"
    node_entries, edge_entries = root.get("nodes").elements(), root.get(key).elements()
    limits.GRAPH_ELEMENTS.require(len(node_entries) + len(edge_entries), root.file)
    nodes = _add_nodes(graph, node_entries)
    edges = _add_edges(graph, edge_entries)
    if is_level:
        for key in ("name", "game", "reach"):
            attributes.get(key, "").of(str)
        attributes.get("wraps", False).of(bool)
        assemble(attributes, nodes, edges)
    return graph


def _add_nodes(graph: "nx.Graph[Any]", entries: list[Field]) -> dict[Hashable, Field]:
    nodes: dict[Hashable, Field] = {}
    for entry in entries:
        node = _id(entry.get("id"))
        if node in nodes:
            entry.fail(f"the id {node!r} is also that of {nodes[node].place}", "Give each node its own.")
        nodes[node] = entry
        graph.add_nodes_from([(node, _attributes(entry, "id"))])
    return nodes


def _add_edges(graph: "nx.Graph[Any]", entries: list[Field]) -> list[tuple[Hashable, Hashable, Field]]:
    edges = []
    for entry in entries:
        ends = entry.get("source"), entry.get("target")
        for end in ends:
            if _id(end) not in graph:
                end.fail(f"no node has the id {_id(end)!r}", "Add that node, or remove this edge.")
        source, target = map(_id, ends)
        if isinstance(graph, nx.MultiGraph):
            key = graph.add_edge(source, target, _id(entry.get("key")) if entry.has("key") else None)
            graph.edges[source, target, key].update(_attributes(entry, "source", "target", "key"))
        elif graph.has_edge(source, target):
            entry.fail(f"this is a second edge from {source!r} to {target!r}", "Remove one of them.")
        else:
            graph.add_edges_from([(source, target, _attributes(entry, "source", "target"))])
        edges.append((source, target, entry))
    return edges


def _id(field: Field) -> Hashable:
    if isinstance(field.value, list):
        return tuple(map(_id, field.elements()))
    if not isinstance(field.value, str | int | float):
        field.fail("an id must be a number, text or a list of them")
    return field.value


def _attributes(entry: Field, *without: str) -> dict[str, Any]:
    if entry.value.get("label") is None:  # Or it would be taken for the text "None".
        without += ("label",)
    return {key: plain(value) for key, value in entry.value.items() if key not in without}
