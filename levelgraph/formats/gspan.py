"""Reading gSpan's format: `t # ID` starts a graph, `v ID LABEL` is a node and `e FROM TO LABEL` an edge."""

import logging
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx

from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, read_text
from levelgraph.formats.graph_builder import GraphBuilder

_log = logging.getLogger(__name__)

_OPENING = re.compile(r"\s*+(?:[#%][^\r\n]*+\s*+)*+t(?:[ \t]*#|[ \t]+[0-9])", re.IGNORECASE)
_HEADING = re.compile(r"t\s*#?\s*(\S*)", re.IGNORECASE)
_WORD = re.compile(r'"[^"]*"|\S+')
_FORMS = {"v": "v ID LABEL", "e": "e FROM TO LABEL"}
_HEAD_BYTES = 1 << 16


def is_gspan(path: PathLike) -> bool:
    """Whether an ordinary file starts as gSpan's do. They have no extension of their own."""
    if not os.path.isfile(path):  # noqa: PTH113  Unlike Path.is_file, it never raises.
        return False
    try:
        with Path(path).open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
    except OSError:
        return False
    # What matters is ASCII, so this serves for every encoding.
    return bool(_OPENING.match(head.replace(b"\0", b"").decode("ascii", "ignore")))


def read_gspan(path: PathLike) -> "list[nx.Graph[Any]]":
    """The graphs are undirected, and each has its id as its `name`."""
    builders: list[GraphBuilder] = []
    builder, repeats = None, 0
    edges: set[tuple[int, int, str]] = set()
    text = read_text(path, lambda text: [words for words, _ in _lines(text, path)])
    for words, at in _lines(text, path):
        kind = words[0].lower()
        if kind.partition("#")[0] == "t" and (heading := _HEADING.match(" ".join(words))):
            builder, edges = None if heading[1] == "-1" else GraphBuilder(directed=False), set()
            if builder:
                builder.attributes["name"] = heading[1]
                builders.append(builder)
        elif kind not in _FORMS:
            at.fail(f"{words[0][:40]!r} starts no graph, node or edge", "Start the line with t, v or e.")
        elif not builder:
            at.fail("this line belongs to no graph", "Write `t # ID` above it. `t # -1` ends the file.")
        elif kind == "v":
            (node,), label = _fields(words, at)
            builder.add_node(node, {"label": label}, at)
        else:
            (u, v), label = _fields(words, at)
            if u != v and (v, u, label) in edges:
                edges.remove((v, u, label))
                repeats += 1
            else:
                edges.add((u, v, label))
                builder.add_edge(u, v, False, {"label": label}, at)
    if not builders:
        raise InputError("it holds no graph", file=path, fix="Write `t # 0`, and then its nodes and edges.")
    if repeats:
        _log.warning("%s: %d edge(s) are listed in both directions. Each counts once.", path, repeats)
    return [each.graph() for each in builders]


def _lines(text: str, path: PathLike) -> Iterator[tuple[list[str], Field]]:
    for number, line in enumerate(text.split("\n"), start=1):
        words = _WORD.findall(line)
        if words and words[0][0] not in "#%":
            yield words, Field(line, str(path), f"line {number}")


def _fields(words: list[str], at: Field) -> tuple[list[int], str]:
    """The ids and the label, which may be left out."""
    form = _FORMS[words[0].lower()]
    end = form.count(" ")
    if len(words) < end:
        at.fail("the line ends too soon", f"Write `{form}`.")
    if len(words) > end + 1:
        fix = f"Write `{form}`, and put a label with spaces in double quotes."
        at.fail(f"{words[end + 1][:40]!r} comes after the label", fix)
    for word in words[1:end]:
        if not (word.isascii() and word.isdigit() and len(word) <= 18):
            at.fail(f"the id {word[:40]!r} is not a whole number", f"Write `{form}`.")
    label = "".join(words[end:])
    is_quoted = len(label) > 1 and label[0] == label[-1] == '"'
    return [int(word) for word in words[1:end]], label[1:-1] if is_quoted else label
