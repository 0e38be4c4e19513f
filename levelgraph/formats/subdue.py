"""Reading SUBDUE's .g files, and the JSON of its Python version."""

import re
from collections.abc import Iterator
from typing import Any

import networkx as nx

from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, read_text
from levelgraph.formats.graph_builder import GraphBuilder
from levelgraph.graphs.attributes import FORMAT, LEVEL_FORMAT, require_known_version

_WORD = re.compile(r'%.*|"[^"]*"?|[^\s%]+')
_ID = re.compile(r"[0-9]{1,18}")
_STAMP = re.compile(rf"% ({FORMAT}|{LEVEL_FORMAT}) version (\d{{1,9}})")
_FORMS = {"XP": "XP", "XN": "XN", "v": "v ID LABEL"} | {kind: f"{kind} FROM TO LABEL" for kind in "due"}


def read_subdue(path: PathLike) -> "tuple[list[nx.Graph[Any]], list[nx.Graph[Any]]]":
    """The positive examples and the negative ones."""
    text = read_text(path, lambda text: [words for words, _ in _statements(text, path)])
    if stamp := _STAMP.match(text.lstrip()):
        require_known_version({"format": stamp[1], "version": stamp[2]}, path)
    examples: list[tuple[bool, GraphBuilder]] = []
    for (kind, *words), at in _statements(text, path):
        if not words or not examples:
            examples.append((kind == "XN", GraphBuilder()))
        if not words:
            continue
        *ids, label = words
        if wrong := [word for word in ids if not _ID.fullmatch(word)]:
            at.fail(f"the id {wrong[0]!r} is not a whole number", f"Write `{_FORMS[kind]}`.")
        label = label[1:-1] if label.startswith('"') else label
        if stamp and "\\" in label:
            label = re.sub(r"\\x(22|0a|5c)", lambda found: chr(int(found[1], 16)), label)
        if kind == "v":
            examples[-1][1].add_node(int(ids[0]), {"label": label}, at)
        else:
            examples[-1][1].add_edge(int(ids[0]), int(ids[1]), kind != "u", {"label": label}, at)
    if not examples and not stamp:
        raise InputError("it holds no graph", file=path, fix="Write a line `v ID LABEL` for each node.")
    graphs: tuple[list[nx.Graph[Any]], list[nx.Graph[Any]]] = [], []
    for is_negative, builder in examples or [(False, GraphBuilder())]:
        graphs[is_negative].append(builder.graph())
    return graphs


def _statements(text: str, path: PathLike) -> Iterator[tuple[list[str], Field]]:
    for number, line in enumerate(text.split("\n"), start=1):
        words = [word for word in _WORD.findall(line) if not word.startswith("%")]
        at = Field(line, str(path), f"line {number}")
        if words and words[-1].startswith('"') and words[-1].count('"') < 2:
            at.fail("a quotation mark is not closed", "Close it on the same line.")
        while words:
            if words[0] not in _FORMS:
                fix = f"Start with one of {', '.join(_FORMS)}, and put a label with spaces in double quotes."
                at.fail(f"{words[0][:40]!r} starts no node, edge or example", fix)
            count = len(_FORMS[words[0]].split())
            if len(words) < count:
                at.fail("the line ends too soon", f"Write `{_FORMS[words[0]]}`.")
            yield words[:count], at
            del words[:count]


def parse_subdue_json(root: Field) -> "nx.Graph[Any]":
    builder = GraphBuilder()
    for entry in root.elements():
        if entry.allow("vertex", "edge").has("vertex"):
            vertex = entry.get("vertex")
            builder.add_node(_id(vertex.get("id")), _attributes(vertex), vertex)
        if entry.has("edge"):
            edge = entry.get("edge")
            way = edge.get("directed")
            directed = Field(str(way.value).lower(), way.file, way.place).one_of(("true", "false")) == "true"
            builder.add_edge(
                _id(edge.get("source")), _id(edge.get("target")), directed, _attributes(edge), edge
            )
    return builder.graph()


def _id(field: Field) -> str:
    return field.value if isinstance(field.value, str) else str(field.whole())


def _attributes(entry: Field) -> dict[str, Any]:
    """Subdue matches all attributes, so together they are the label."""
    values = {key: field.value for key, field in entry.get("attributes", {}).entries()}
    spelt = ", ".join(f"{key}={value}" for key, value in sorted(values.items()))
    return values | {"label": str(values["label"]) if list(values) == ["label"] else spelt}
