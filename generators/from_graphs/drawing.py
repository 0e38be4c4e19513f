"""Labelled graphs as files: node-link JSON, and pictures that Graphviz lays out."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import graphviz
import networkx as nx
import pygraphviz

from generators.from_graphs.mission import Mission
from grammar.graph import Edge, from_networkx
from levelgraph.base import limits
from levelgraph.base.errors import InputError, require_type, suggest
from levelgraph.base.files import PathLike, write_files
from levelgraph.base.text import printable
from levelgraph.drawing.drawings import Drawing, saved_or_shown
from levelgraph.formats.extensions import PICTURES
from levelgraph.formats.graphs import node_link_json

_log = logging.getLogger(__name__)

_START, _GOAL, _INK, _WALL = "#a8dfb0", "#f4a6a0", "#444444", "#aaaaaa"
_KEYS = (("#ffe08a", "#b8860b"), ("#e0c3f5", "#7b3fb0"), ("#b5d9f7", "#1f6fb5"), ("#a9e8e0", "#128577"))
"""The colours of a key's room, and of its doors."""


def draw_labelled_graph(
    graph: "nx.Graph[Any]", path: PathLike | None = None, mission: Mission | None = None
) -> Drawing | None:
    """Draw any graph with a `label` on its nodes and edges.

    Opposite edges share a line, and if their labels differ each stands at its own tail.

    Parameters
    ----------
    graph : networkx graph
    path : path, optional
        It ends in .svg or .png.
    mission : Mission, optional
        A generator's `mission`. The start is then green, the goal red, a key has the colour of its locks,
        and walls are dotted.

    Returns
    -------
    Drawing or None
        With no path it is the picture, which a notebook shows.

    Raises
    ------
    InputError
        If the path has another ending, or cannot be written.

    Examples
    --------
    >>> "<svg" in draw_labelled_graph(nx.path_graph(3)).svg()
    True
    """
    require_type("the graph", graph, nx.Graph, "Pass a networkx graph.")
    drawing = Drawing(lambda: labelled_graph_svg(graph, mission), lambda: _picture(graph, ".png", mission))
    return saved_or_shown(drawing, path)


def write_graphs(
    graphs: "Sequence[nx.Graph[Any]]",
    folder: PathLike,
    *,
    pictures: str | None = None,
    mission: Mission | None = None,
) -> list[Path]:
    """Write graphs into a folder as node-link JSON, all or none.

    Parameters
    ----------
    graphs : list of networkx graphs
    folder : path
    pictures : "svg" or "png", optional
        Put each graph's `draw_labelled_graph` beside it.
    mission : Mission, optional
        It colours the pictures.

    Returns
    -------
    list of Path
        The JSON files.

    Raises
    ------
    InputError
        If `pictures` is another format, or the folder cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in write_graphs([nx.path_graph(3)], folder)]
    ['graph-001.json']
    """
    if pictures and f".{pictures}" not in PICTURES:
        raise InputError(f"pictures is {pictures!r}", fix=suggest(pictures, (kind[1:] for kind in PICTURES)))
    paths = graph_paths(len(graphs), folder)
    files: dict[Path, str | bytes] = {}
    for path, graph in zip(paths, graphs, strict=True):
        files[path] = node_link_json(graph)
        if pictures:
            files[path.with_suffix(f".{pictures}")] = _picture(graph, f".{pictures}", mission)
    if others := set(Path(folder).glob("*.json")).difference(paths):
        _log.warning("%s also holds %d other .json file(s), which stay.", folder, len(others))
    write_files(files)
    return paths


def labelled_graph_svg(graph: "nx.Graph[Any]", mission: Mission | None) -> str:
    return _picture(graph, ".svg", mission).decode()


def graph_paths(count: int, folder: PathLike) -> list[Path]:
    limits.COUNT.require(count)
    digits = max(3, len(str(count)))
    return [Path(folder, f"graph-{number:0{digits}}.json") for number in range(1, count + 1)]


def _picture(graph: "nx.Graph[Any]", extension: str, mission: Mission | None) -> bytes:
    labels, edges = from_networkx(graph)
    # The "overlap" methods that keep a drawing compact are not in every build of Graphviz.
    dot = graphviz.Digraph(graph_attr={"overlap": "scale", "splines": "true", "pad": "0.2", "start": "1"})
    dot.attr("node", shape="box", style="rounded,filled", color=_INK, width="0.4", height="0.3")
    dot.attr("node", fontname="monospace", fontsize="11", margin="0.06,0.03")
    dot.attr("edge", fontname="monospace", fontsize="10", color=_INK, arrowsize="0.6", len="1.1")
    for node, label in enumerate(labels):
        dot.node(str(node), _text(label), fillcolor=_fill(label, mission))
    for edge, back in _paired(edges):
        style = {"dir": "both" if back else "forward" if edge.directed else "none"}
        if back and back.label != edge.label:
            style |= {"taillabel": _text(edge.label), "headlabel": _text(back.label), "labeldistance": "1.6"}
        else:
            style["label"] = _text(edge.label)
        pen = _pen(edge, mission) or _pen(back or edge, mission)
        dot.edge(str(edge.source), str(edge.target), **style, **pen)
    picture: bytes = pygraphviz.AGraph(string=dot.source).draw(format=extension[1:], prog="neato")
    return picture


def _paired(edges: Iterable[Edge]) -> list[tuple[Edge, Edge | None]]:
    """Each edge with one that runs the other way, if there is one: they share a line."""
    ways = defaultdict(list)
    for edge in sorted(edges):
        ways[edge.source, edge.target, edge.directed].append(edge)
    pairs: list[tuple[Edge, Edge | None]] = []
    for (source, target, directed), own in ways.items():
        opposite = ways.get((target, source, directed), []) if source != target else []
        while own:
            pairs.append((own.pop(), opposite.pop() if opposite else None))
    return pairs


def _text(label: str) -> str:
    return str(graphviz.escape(re.sub(r"^<|&", lambda found: f"&#{ord(found[0])};", printable(label))))


def _fill(label: str, mission: Mission | None) -> str:
    if mission:
        keys = ((key.room, _KEYS[number % len(_KEYS)][0]) for number, key in enumerate(mission.keys))
        for mark, colour in ((mission.start, _START), (mission.goal, _GOAL), *keys):
            if mark in mission.marks(label):
                return colour
    return "white"


def _pen(edge: Edge, mission: Mission | None) -> dict[str, str]:
    if mission:
        marks = mission.marks(edge.label)
        if any(mark in mission.walls for mark in marks):
            return {"color": _WALL, "fontcolor": _WALL, "style": "dotted"}
        for number, key in enumerate(mission.keys):
            if key.door in marks:
                colour = _KEYS[number % len(_KEYS)][1]
                return {"color": colour, "fontcolor": colour, "penwidth": "2.2"}
    return {}
