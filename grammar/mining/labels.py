"""Choosing the attributes that serve as labels."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx

from levelgraph.base.errors import InputError, suggest

_log = logging.getLogger(__name__)


def with_labels(graphs: "Iterable[nx.Graph[Any]]", label: str | Sequence[str] = ()) -> "list[nx.Graph[Any]]":
    """Copies of the graphs, whose labels come from the attribute `label`, or from several together.

    If no node has any of them, the nodes keep their labels, and so it is with edges. With no `label`
    the graphs are given back as they are. Either way, a notice says if the nodes are left without labels.

    >>> graph = nx.Graph([(0, 1, {"bond": 2})])
    >>> nx.set_node_attributes(graph, {0: "C", 1: "O"}, "atom")
    >>> (labelled,) = with_labels([graph], ["atom", "bond"])
    >>> labelled.nodes[1]["label"], labelled.edges[0, 1]["label"]
    ('O', '2')
    """
    names = [label] if isinstance(label, str) else list(label)
    graphs = [graph.copy() if names else graph for graph in graphs]
    nodes = [data for graph in graphs for _, data in graph.nodes(data=True)]
    if names:
        edges = [data for graph in graphs for *_, data in graph.edges(data=True)]
        on_nodes, on_edges = _attributes(nodes), _attributes(edges)
        known = sorted(on_nodes | on_edges)
        for name in names:
            if name not in known:
                fix = suggest(name, known) if known else "They have no attributes, so name none."
                raise InputError(f"no node or edge has the attribute {name!r}", fix=fix)
        _relabel(nodes, [name for name in names if name in on_nodes])
        _relabel(edges, [name for name in names if name in on_edges])
    if nodes and not any(_text(data.get("label")) for data in nodes):
        _log.warning("No node has a label, so all count as alike.%s", _advice(nodes))
    elif not names and _have_only_names(graphs) and (advice := _advice(nodes)):
        _log.warning("No node has a label but its name, so no two are alike.%s", advice)
    return graphs


def _text(value: object) -> str:
    return "" if value is None else str(value)


def _attributes(items: list[dict[str, Any]]) -> set[str]:
    return {key for data in items for key, value in data.items() if isinstance(key, str) and _text(value)}


def _relabel(items: list[dict[str, Any]], names: list[str]) -> None:
    for data in items if names else ():
        data["label"] = ", ".join(_text(data.get(name)) for name in names)


def _have_only_names(graphs: "list[nx.Graph[Any]]") -> bool:
    """That is how a DOT file without labels is read."""
    is_named = all(data.get("label") == node for graph in graphs for node, data in graph.nodes(data=True))
    return is_named and len(set().union(*graphs)) == sum(map(len, graphs))


def _advice(nodes: list[dict[str, Any]]) -> str:
    others = ", ".join(map(repr, sorted(_attributes(nodes) - {"label"})[:10]))
    return f" --label NAME takes labels from another attribute: {others}." if others else ""
