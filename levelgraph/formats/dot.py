"""Reading Graphviz's DOT, with Graphviz's own parser."""

import html
import os
import re
import tempfile
from collections.abc import Iterator
from typing import Any

import networkx as nx
import pygraphviz

from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, read_text
from levelgraph.formats.graph_builder import GraphBuilder
from levelgraph.graphs.attributes import FORMAT, LEVEL_FORMAT, require_known_version

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|/\*.*?\*/|//[^\n]*|^#[^\n]*|[{}<]|\w+', re.DOTALL | re.MULTILINE)
_BRACKET = re.compile("[<>]")
_FIX = "Mend the file there."


def read_dot(path: PathLike) -> "list[nx.Graph[Any]]":
    """A node without a label has its name as one, as Graphviz draws it."""
    text = read_text(path, _without_comments)
    graphs = [_graph(_parsed(source, line, path), path) for source, line in _sources(text)]
    if not graphs:
        raise InputError("it holds no graph", file=path, fix="Write `digraph { ... }` or `graph { ... }`.")
    return graphs


def _tokens(text: str) -> Iterator[re.Match[str]]:
    """Strings, comments, words and braces. HTML strings, whose brackets nest, are passed over."""
    position = 0
    while token := _TOKEN.search(text, position):
        yield token
        position, depth = token.end(), int(token[0] == "<")
        while depth and (bracket := _BRACKET.search(text, position)):
            position, depth = bracket.end(), depth + (1 if bracket[0] == "<" else -1)
        if depth:
            return


def _without_comments(text: str) -> str:
    cuts = [0, *(end for token in _tokens(text) if token[0][0] in "/#" for end in token.span()), len(text)]
    return "".join(text[start:end] for start, end in zip(cuts[::2], cuts[1::2], strict=True))


def _sources(text: str) -> Iterator[tuple[str, int]]:
    """Each graph's text and first line. Graphviz would read only the first, and take no label for ""."""
    start = body = depth = 0
    pending = False
    for token in _tokens(text):
        pending = pending or token[0][0] not in "/#"
        if token[0] == "{":
            body, depth = body if depth else token.end(), depth + 1
        elif token[0] == "}" and not (depth := depth - 1):
            source = f'{text[start:body]}node [label="\\N"];{text[body : token.end()]}'
            yield source, text.count("\n", 0, start) + 1
            start, pending = token.end(), False
    if pending:
        yield text[start:], text.count("\n", 0, start) + 1


def _parsed(source: str, first_line: int, path: PathLike) -> Any:
    # The parser says what is wrong only on the process's standard error.
    with tempfile.TemporaryFile() as complaints:
        standard_error = os.dup(2)
        os.dup2(complaints.fileno(), 2)
        try:
            return pygraphviz.AGraph().from_string(f"# {first_line}\n{source}\n")
        except (ValueError, LookupError):
            complaints.seek(0)
            message = complaints.read().decode(errors="replace")
        finally:
            os.dup2(standard_error, 2)
            os.close(standard_error)
    found = re.search(r"syntax error in line (\d+)(.*)", message)
    place, detail = (f"line {found[1]}", found[2]) if found else (f"line {first_line}", "")
    raise InputError(f"this is not valid DOT{detail}", file=path, place=place, fix=_FIX)


def _graph(dot: Any, path: PathLike) -> "nx.Graph[Any]":
    attributes = dict(dot.graph_attr)
    require_known_version(attributes, path)
    is_ours = attributes.get("format") in (FORMAT, LEVEL_FORMAT)

    def data(item: Any, name: str, defaults: list[str]) -> dict[str, Any]:
        # An item does not list the attributes that it has by default.
        given = {key: value for key in defaults if (value := item.attr.get(key))} | dict(item.attr)
        escapes = {"\\": "\\", "N": name, "n": "\n", "l": "\n", "r": "\n"}
        values = {
            key: re.sub(r"\\(.)", lambda found: escapes.get(found[1], found[0]), value)
            for key, value in {"label": item.attr.get("label") or "", **given}.items()
        }
        label = re.sub(r"&#?\w+;", lambda found: html.unescape(found[0]), values["label"])
        # Space around a label does not show in a drawing, so it is an accident of typing.
        return values | {"label": label if is_ours else label.strip()}

    builder, at = GraphBuilder(directed=dot.is_directed()), Field(None, str(path))
    node_defaults, edge_defaults = (
        [key for key, value in own.items() if value] for own in (dot.node_attr, dot.edge_attr)
    )
    for node in dot.nodes_iter():
        builder.add_node(str(node), data(node, str(node), node_defaults), at)
    for edge in dot.edges_iter():
        builder.add_edge(str(edge[0]), str(edge[1]), dot.is_directed(), data(edge, "", edge_defaults), at)
    return builder.graph()
