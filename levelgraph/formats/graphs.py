"""Writing any labelled networkx graph: node-link JSON, GraphML, Graphviz's DOT or SUBDUE's .g."""

import io
import re
from collections.abc import Mapping
from typing import Any

import graphviz
import networkx as nx

from levelgraph.base.documents import format_json
from levelgraph.base.files import PathLike, write_file
from levelgraph.base.text import printable
from levelgraph.formats.extensions import GRAPHS, extension_of
from levelgraph.graphs.attributes import flat_attributes, plain, stamped

_POINTS_A_TILE = 72


def write_graph(graph: "nx.Graph[Any]", path: PathLike) -> None:
    """Write a graph. The same graph gives the same bytes. The time is linear in its size.

    Parameters
    ----------
    graph : networkx.Graph
        Its nodes and edges have a `label`.
    path : path
        A .json, .graphml, .dot or .g file.

    Raises
    ------
    InputError
        If the path has another extension, or cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> graph = nx.DiGraph([(0, 1, {"label": "rests on"})])
    >>> nx.set_node_attributes(graph, {0: "pipe", 1: "ground"}, "label")
    >>> write_graph(graph, folder / "pipe.g")
    >>> print((folder / "pipe.g").read_text(), end="")
    % levelgraph-graph version 1
    v 1 pipe
    v 2 ground
    d 1 2 "rests on"
    >>> scratch.cleanup()
    """
    writers = {".json": node_link_json, ".graphml": _graphml, ".dot": _dot, ".g": _subdue}
    write_file(path, writers[extension_of(path, GRAPHS)](graph))


def node_link_json(graph: "nx.Graph[Any]") -> str:
    document = nx.node_link_data(graph, edges="edges") | {"graph": stamped(graph.graph)}
    return format_json(plain(document))


def _names(graph: "nx.Graph[Any]") -> dict[Any, str]:
    """The nodes' ids as text. Where that would merge two, such as 1 and "1", all are numbered."""
    names = {node: str(plain(node)) for node in graph}
    if len(set(names.values())) < len(names):
        return {node: str(number) for number, node in enumerate(graph)}
    return names


def _graphml(graph: "nx.Graph[Any]") -> str:
    names = _names(graph)
    flat = graph.__class__()
    # networkx's reader leaves these two tables, and its writer takes them for tables again.
    own = {key: value for key, value in graph.graph.items() if key not in ("node_default", "edge_default")}
    flat.graph.update(flat_attributes(stamped(own)))
    flat.add_nodes_from((names[node], flat_attributes(data)) for node, data in graph.nodes(data=True))
    flat.add_edges_from((names[u], names[v], flat_attributes(data)) for u, v, data in graph.edges(data=True))
    buffer = io.BytesIO()
    nx.write_graphml_xml(flat, buffer)
    return buffer.getvalue().decode()


def _dot(graph: "nx.Graph[Any]") -> str:
    # DOT reads a colon in an edge's end as a port, so only plain ids are kept.
    names = _names(graph)
    if not all(re.fullmatch(r"\w+", name) for name in names.values()):
        names = {node: str(number) for number, node in enumerate(graph)}
    dot = graphviz.Digraph() if graph.is_directed() else graphviz.Graph()
    placed = len(graph) > 0 and all(map(_has_place, (data for _, data in graph.nodes(data=True))))
    layout = {"layout": "neato", "inputscale": _POINTS_A_TILE} if placed else {}
    dot.graph_attr.update(_dot_attributes(stamped(graph.graph) | layout))
    for node, data in graph.nodes(data=True):
        pinned = {"pos": f"{data['x'] * _POINTS_A_TILE},{-data['y'] * _POINTS_A_TILE}!"} if placed else {}
        dot.node(names[node], _attributes=_dot_attributes({"label": node} | data | pinned))
    for u, v, data in graph.edges(data=True):
        dot.edge(names[u], names[v], _attributes=_dot_attributes(data))
    return str(dot.source)


def _has_place(attributes: Mapping[str, Any]) -> bool:
    return all(type(plain(attributes.get(axis))) in (int, float) for axis in "xy")


def _dot_attributes(attributes: Mapping[Any, Any]) -> dict[str, str]:
    values = {key: str(value) for key, value in flat_attributes(attributes).items()}
    if "label" in values:
        # Graphviz would draw "&lt;" as "<", even in a plain label.
        values["label"] = re.sub(r"&(?=#?\w+;)", "&amp;", values["label"])
    return {graphviz.escape(key): graphviz.escape(value) for key, value in values.items()}


def _subdue(graph: "nx.Graph[Any]") -> str:
    numbers = {node: number for number, node in enumerate(graph, start=1)}
    lines = ["% {format} version {version}".format_map(stamped(graph.graph))]
    lines += (f"v {numbers[node]} {_subdue_label(data)}" for node, data in graph.nodes(data=True))
    for u, v, data in graph.edges(data=True):
        kind = "d" if data.get("directed", graph.is_directed()) else "u"
        lines.append(f"{kind} {numbers[u]} {numbers[v]} {_subdue_label(data)}")
    return "\n".join(lines) + "\n"


def _subdue_label(attributes: Mapping[str, Any]) -> str:
    """The format has no escapes, so what would end a label is spelt out in a way that keeps labels apart."""
    label = printable(str(attributes.get("label", "")))
    label = re.sub(r'["\n]|\\(?=x)', lambda found: f"\\x{ord(found[0]):02x}", label)
    return label if re.fullmatch(r"[^\s%]+", label) else f'"{label}"'
