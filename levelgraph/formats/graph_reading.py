"""Reading labelled graphs from any of the graph formats."""

import os
from pathlib import Path
from typing import Any

import networkx as nx

from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike
from levelgraph.formats.dot import read_dot
from levelgraph.formats.extensions import GRAPHS
from levelgraph.formats.graphml import read_graphml
from levelgraph.formats.gspan import is_gspan, read_gspan
from levelgraph.formats.node_link import parse_node_link
from levelgraph.formats.subdue import parse_subdue_json, read_subdue


def read_graphs(path: PathLike, *, negative: bool = False) -> "list[nx.Graph[Any]]":
    """Read the graphs in a .g, .dot, .graphml or .json file (node-link, or Python Subdue's).

    Parameters
    ----------
    path : path
        A file in gSpan's format is known by its first line, whatever its name.
    negative : bool
        Give a .g file's negative examples (`XN`), which no other format has, and not its positive ones.

    Returns
    -------
    list of networkx.Graph
        Nodes and edges keep their `label`. Where directed and undirected edges are mixed, the graph is
        directed and the undirected ones have `directed=False`.

    Raises
    ------
    InputError
        If the file is missing or damaged.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> _ = (folder / "two.g").write_text("XP\\nv 1 pipe\\nXP\\nv 1 coin\\n")
    >>> [graph.nodes[1]["label"] for graph in read_graphs(folder / "two.g")]
    ['pipe', 'coin']
    >>> scratch.cleanup()
    """
    if negative and _format_of(path) != ".g":
        return []
    return read_examples(path)[negative]


def read_examples(path: PathLike) -> "tuple[list[nx.Graph[Any]], list[nx.Graph[Any]]]":
    """A file's positive and negative examples, from one reading.

    Parameters
    ----------
    path : path
        A file as for `read_graphs`.

    Returns
    -------
    (list of networkx.Graph, list of networkx.Graph)
        Only a .g file can have negative examples.

    Raises
    ------
    InputError
        If the file is missing or damaged.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> _ = (folder / "two.g").write_text("XP\\nv 1 pipe\\nXN\\nv 1 coin\\n")
    >>> [len(graphs) for graphs in read_examples(folder / "two.g")]
    [1, 1]
    >>> scratch.cleanup()
    """
    readers = {".dot": read_dot, ".graphml": read_graphml, ".json": _read_json, "gspan": read_gspan}
    kind = _format_of(path)
    return read_subdue(path) if kind == ".g" else (readers[kind](path), [])


def _format_of(path: PathLike) -> str:
    if is_gspan(path):
        return "gspan"
    extension = Path(path).suffix
    if extension.lower() not in GRAPHS:
        if not os.path.isfile(path):  # noqa: PTH113  Unlike Path.is_file, it never raises.
            return "gspan"  # A pipe can be read only once. Reading also reports a folder or a missing file.
        cause = f"the extension {extension} cannot be used here" if extension else "the name has no extension"
        fix = f"End the name with one of: {', '.join(GRAPHS)}. A file in gSpan's format starts with `t # 0`."
        raise InputError(cause, file=path, fix=fix)
    return extension.lower()


def read_graph(path: PathLike) -> "nx.Graph[Any]":
    """Read a file as `read_graphs` does. Several graphs become the parts of one, with nodes numbered anew.

    A level graph in a .json file must also describe a level: its elements lie inside it and do not
    overlap. The time is linear in the file and the level.

    Parameters
    ----------
    path : path

    Returns
    -------
    networkx.Graph

    Raises
    ------
    InputError
        If the file is missing or damaged, or holds only negative examples.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> from levelgraph import level_graph, write_graph
    >>> write_graph(level_graph(["XXX"], "mario"), folder / "floor.json")
    >>> read_graph(folder / "floor.json").edges[0, 1]
    {'label': 'platform', 'length': 3, 'tiles': 'XXX'}
    >>> scratch.cleanup()
    """
    graphs = read_graphs(path)
    if len(graphs) == 1:
        return graphs[0]
    if not graphs:
        raise InputError("it holds only negative examples", file=path, fix="Start an example with XP.")
    directed = any(graph.is_directed() for graph in graphs)
    union: nx.MultiGraph[Any] = nx.MultiDiGraph() if directed else nx.MultiGraph()
    for graph in graphs:
        number = {node: index for index, node in enumerate(graph, start=len(union))}
        mark = {} if graph.is_directed() == directed else {"directed": False}
        union.add_nodes_from((number[node], data) for node, data in graph.nodes(data=True))
        union.add_edges_from((number[u], number[v], data | mark) for u, v, data in graph.edges(data=True))
    return union


def _read_json(path: PathLike) -> "list[nx.Graph[Any]]":
    root = read_json(path)
    first = root.value[0] if isinstance(root.value, list) and root.value else None
    try:
        if isinstance(first, dict) and first.keys() & {"vertex", "edge"}:
            return [parse_subdue_json(root)]
        return [parse_node_link(root)]
    except RecursionError:
        root.fail("a value is nested too deeply")
