"""A map in the shape of Tiled's JSON, as a .tmx file."""

import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from levelgraph.formats.tiled import vocabulary as words
from levelgraph.formats.tiled.properties import typed_member
from levelgraph.formats.tiled.vocabulary import Table, without

_LAYER_TAGS = {kind: tag for tag, kind in words.LAYERS.items()}
_ITEM_TAGS = {key: tag for tag, key in words.LISTS.items()}
# Stored games name the list of terrains by its tag.
_WRAPPERS = {name: (tag, item) for tag, (key, item) in words.WRAPPED.items() for name in (tag, key)}
_ORDER = ("editorsettings", "tileoffset", "grid", "transformations", "properties", "image", "terrains")
_ORDER_OF = {key: rank for rank, key in enumerate((*_ORDER, "terraintypes", "tilesets", "tiles", "colors"))}
_NAME = re.compile(r"(\{[^}]+\})?[^\W\d][\w.-]*")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(table: Table, lost: set[str]) -> str:
    """The file's text. What XML cannot hold is named in `lost`."""
    root = _element("map", without(table, "type"), lost)
    ElementTree.indent(root, " ")
    text, count = _NOT_XML.subn("", ElementTree.tostring(root, "unicode"))
    if count:
        lost.add("control characters")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _element(tag: str, table: Table, lost: set[str]) -> Element:
    if tag in ("property", "item"):
        return _property(tag, table, lost)
    element = Element(tag)
    if tag == "text":
        element.text, table = table.get("text", ""), without(table, "text")
    if tag == "layer":
        table = without(table, "startx", "starty")
    # Tiled must know the tilesets before it reads a layer, and the terrains before a tile.
    for key in sorted(table, key=lambda key: _ORDER_OF.get(key, len(_ORDER_OF))):
        _add_entry(element, key, table, lost)
    for name, attributes in table.get(words.ATTRIBUTES, {}).items():
        if (owner := element.find(name) if name else element) is not None:
            owner.attrib |= attributes
    element.extend([ElementTree.fromstring(text) for text in table.get(words.UNKNOWN, ())])
    return element


def _add_entry(element: Element, key: str, table: Table, lost: set[str]) -> None:
    value = table[key]
    if key == "layers":
        element.extend([_element(_LAYER_TAGS[each["type"]], without(each, "type"), lost) for each in value])
    elif key in _ITEM_TAGS:
        element.extend([_element(_ITEM_TAGS[key], item, lost) for item in value])
    elif key in _WRAPPERS:
        tag, item_tag = _WRAPPERS[key]
        SubElement(element, tag).extend([_element(item_tag, item, lost) for item in value or ()])
    elif key in words.SINGLE and isinstance(value, dict):
        element.append(_element(key, without(value, "type"), lost))
    elif key in words.MARKS:
        element.extend([Element(key)] if value else [])
    elif key in words.OUTLINES:
        SubElement(element, key, points=" ".join(f"{point['x']},{point['y']}" for point in value))
    elif key == "image" and value:
        image = {tag: str(table[name]) for tag, name in words.IMAGE.items() if name in table}
        SubElement(element, key, image | ({"trans": image["trans"].lstrip("#")} if "trans" in image else {}))
    elif key in ("data", "chunks") and element.tag == "layer":
        _add_data(element, table)
    elif key in ("wangid", "terrain") and isinstance(value, list):
        element.set(key, ",".join("" if number < 0 else str(number) for number in value))
    elif key in (*words.IMAGE.values(), "encoding", "compression") or key.startswith("$"):
        return
    elif isinstance(value, str | int | float) and _NAME.fullmatch(key):
        element.set(key, str(int(value) if isinstance(value, bool) else value))
    elif value is not None:
        lost.add(f"the entry {key!r}")


def _add_data(layer: Element, table: Table) -> None:
    data = SubElement(layer, "data", encoding=table.get("encoding") or "csv")
    if table.get("compression"):
        data.set("compression", table["compression"])
    if "chunks" not in table:
        data.text = _data_text(table)
    for chunk in table.get("chunks", ()):
        place = {key: str(chunk[key]) for key in ("x", "y", "width", "height")}
        SubElement(data, "chunk", place).text = _data_text(chunk)


def _data_text(table: Table) -> str:
    data, width = table["data"], table["width"]
    if not isinstance(data, str):
        data = ",\n".join(",".join(map(str, data[at : at + width])) for at in range(0, len(data), width))
    return f"\n{data}\n"


def _property(tag: str, table: Table, lost: set[str]) -> Element:
    value: Any = table.get("value", "")
    attributes = {key: str(item) for key, item in without(table, "value").items() if _NAME.fullmatch(key)}
    element = Element(tag, attributes)
    if words.MEMBERS in table or isinstance(value, dict):
        members = table[words.MEMBERS] if words.MEMBERS in table else _typed(value)
        if members:
            SubElement(element, "properties").extend([_property("property", each, lost) for each in members])
    elif isinstance(value, list):
        element.extend([_property("item", item, lost) for item in value])
    else:
        element.set("value", str(value).lower() if isinstance(value, bool) else str(value))
    element.extend([ElementTree.fromstring(text) for text in table.get(words.UNKNOWN, ())])
    return element


def _typed(members: Table) -> list[Table]:
    return [typed_member(name, value) for name, value in members.items()]
