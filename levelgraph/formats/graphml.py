"""Reading GraphML. networkx's reader gives no line numbers, expands entities and refuses mixed edges."""

from typing import Any, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import networkx as nx

from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, read_text
from levelgraph.formats.graph_builder import GraphBuilder
from levelgraph.graphs.attributes import require_known_version

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_TYPES: dict[str, Any] = {"int": int, "long": int, "float": float, "double": float}
_TYPES["boolean"] = lambda text: _TRUTH[text.strip().lower()]


def read_graphml(path: PathLike) -> "list[nx.Graph[Any]]":
    document = _Document(path)
    graphs = [document.graph(element) for element in document.root.findall("graph")]
    if not graphs:
        raise InputError("it holds no <graph>", file=path, fix="Check that you named a GraphML file.")
    return graphs


class _Document:
    def __init__(self, path: PathLike) -> None:
        self._places: dict[Element, Field] = {}
        builder, parser = TreeBuilder(), expat.ParserCreate()

        def here() -> Field:
            return Field(None, str(path), f"line {parser.CurrentLineNumber}")

        def start(tag: str, attributes: dict[str, str]) -> None:
            self._places[builder.start(tag.rpartition(":")[2], attributes)] = here()

        def refuse(name: str, *_: object) -> NoReturn:
            here().fail(f"the entity {name!r} is not expanded", "Write its text out, and declare none.")

        parser.StartElementHandler = start
        parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = builder.data
        parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
        try:
            parser.Parse(read_text(path), True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            here().fail(
                f"this is not valid XML ({str(error).partition(': line')[0]})", "Mend the file there."
            )
        self.root = builder.close()
        self._keys = {key.get("id"): key for key in self.root.findall("key")}

    def graph(self, element: Element) -> "nx.Graph[Any]":
        """Nested graphs are flattened."""
        default = "true" if element.get("edgedefault") == "directed" else "false"
        builder = GraphBuilder(directed=_TRUTH[default])
        builder.attributes = self._data(element)
        require_known_version(builder.attributes, self._places[element].file)
        for item in element.iter():
            at = self._places[item]
            entry = Field(item.attrib, at.file, at.place)
            if item.tag == "node":
                builder.add_node(entry.get("id").value, self._data(item), at)
            elif item.tag == "edge":
                directed = Field(item.get("directed", default).lower(), at.file, at.place).one_of(_TRUTH)
                ends = entry.get("source").value, entry.get("target").value
                builder.add_edge(*ends, _TRUTH[directed], self._data(item), at)
            elif item.tag == "hyperedge":
                at.fail("a hyperedge cannot be read", "Replace it with a node and edges.")
        return builder.graph()

    def _data(self, element: Element) -> dict[str, Any]:
        values = {
            name: default
            for name, key in self._keys.items()
            if key.get("for", "all") in (element.tag, "all") and (default := key.find("default")) is not None
        }
        values.update((data.get("key"), data) for data in element.findall("data"))
        found: dict[str, Any] = {}
        for name, value in values.items():
            if name not in self._keys:
                self._places[value].fail(f"no <key> has the id {name!r}", "Declare it.")
            kind = self._keys[name].get("attr.type", "string")
            # yEd keeps a label inside the element's drawing.
            if (drawn := value.find(f".//{element.tag.title()}Label")) is not None:
                found.setdefault("label", (drawn.text or "").strip())
            elif not len(value) and (value.text or kind == "string"):
                title = self._keys[name].get("attr.name", str(name))
                try:
                    found["label" if title.lower() == "label" else title] = _TYPES.get(kind, str)(
                        value.text or ""
                    )
                except (KeyError, ValueError):
                    self._places[value].fail(f"{value.text!r} is not of the type {kind}")
        return found
