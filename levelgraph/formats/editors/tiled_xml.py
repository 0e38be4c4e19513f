"""Tiled's XML (.tmx, .tsx, .tx), to and from the shape of its JSON, so that the rest knows only one."""

import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement
from xml.parsers.expat import ErrorString

from levelgraph.errors import InputError
from levelgraph.files import read_text
from levelgraph.formats.editors.maps import Table

_LAYERS = {"layer": "tilelayer", "objectgroup": "objectgroup", "imagelayer": "imagelayer", "group": "group"}
_LISTS = {"tileset": "tilesets", "tile": "tiles", "object": "objects"}
_LISTS |= {"wangcolor": "colors", "wangtile": "wangtiles"}
_WRAPPED = {"properties": "property", "animation": "frame", "wangsets": "wangset", "terraintypes": "terrain"}
_SINGLE = ("grid", "tileoffset", "transformations", "text", "objectgroup")
_IMAGE = {"source": "image", "width": "imagewidth", "height": "imageheight", "trans": "transparentcolor"}
_TEXTS = {"name", "type", "class", "value", "version", "tiledversion", "source", "template", "propertytype"}
_FLAGS = {"visible", "locked", "infinite", "repeatx", "repeaty", "wrap", "bold", "italic", "underline"}
_FLAGS |= {"strikeout", "kerning", "hflip", "vflip", "rotate", "preferuntransformed"}


def read_xml(path: Path) -> Table:
    text = read_text(path).lstrip()
    if "<!ENTITY" in text:
        raise InputError("this file declares XML entities", file=path, fix="Save it again in Tiled.")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        cause, place = f"this is not valid XML ({ErrorString(error.code)})", f"line {error.position[0]}"
        raise InputError(cause, file=path, place=place, fix="Save it again in Tiled.") from None
    return _table(root) | {"type": root.tag}


def _value(key: str, text: str) -> Any:
    if key in _FLAGS:
        return text in ("1", "true")
    if key == "wangid" and "," in text:
        return list(map(int, text.split(",")))
    if key in _TEXTS or not re.fullmatch(r"-?[0-9]+(\.[0-9]+)?(e-?[0-9]+)?", text):
        return text
    return int(text) if text.lstrip("-").isdigit() else float(text)


def _table(element: Element) -> Table:
    table = {key: _value(key, text) for key, text in element.attrib.items()}
    if element.tag == "property":
        return _property(element, table)
    if element.tag == "text":
        table["text"] = element.text or ""
    for child in element:
        tag = child.tag
        if tag in _LAYERS and element.tag in ("map", "group"):
            layer = {"name": "", "opacity": 1, "visible": True, "x": 0, "y": 0, "type": _LAYERS[tag]}
            table.setdefault("layers", []).append(layer | _table(child))
        elif tag in _LISTS:
            table.setdefault(_LISTS[tag], []).append(_table(child))
        elif tag in _WRAPPED:
            table[tag] = list(map(_table, child))
        elif tag in _SINGLE:
            table[tag] = _table(child)
        elif tag == "image":
            image = _table(child) | ({"trans": "#" + child.attrib["trans"]} if child.get("trans") else {})
            table |= {_IMAGE[key]: value for key, value in image.items() if key in _IMAGE}
        elif tag in ("point", "ellipse"):
            table[tag] = True
        elif tag in ("polygon", "polyline"):
            points = (point.split(",") for point in child.attrib["points"].split())
            table[tag] = [{"x": float(x), "y": float(y)} for x, y in points]
        elif tag == "data":
            table |= child.attrib
            chunks = [_table(chunk) | {"data": _data(chunk, child)} for chunk in child.findall("chunk")]
            table |= {"chunks": chunks} if chunks else {"data": _data(child, child)}
    return table


def _property(element: Element, table: Table) -> Table:
    kind, text = table.setdefault("type", "string"), table.get("value", element.text or "")
    if kind == "class":
        members = map(_table, element.findall("properties/property"))
        return table | {"value": {member["name"]: member["value"] for member in members}}
    if kind == "bool":
        return table | {"value": text == "true"}
    return table | {"value": _value("", text) if kind in ("int", "float", "object") else text}


def _data(element: Element, data: Element) -> str | list[int]:
    if data.get("encoding") == "base64":
        return element.text or ""
    if data.get("encoding") == "csv":
        return [int(number) for number in (element.text or "").replace(",", " ").split()]
    return [int(tile.get("gid", 0)) for tile in element.findall("tile")]


def xml_text(table: Table) -> str:
    root = _element("map", {key: value for key, value in table.items() if key != "type"})
    ElementTree.indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _element(tag: str, table: Table) -> Element:
    element, table = Element(tag), dict(table)
    if tag == "property":
        return _property_element(element, table)
    if tag == "text":
        element.text = table.pop("text", "")
    if image := {key: str(table.pop(name)) for key, name in _IMAGE.items() if name in table}:
        SubElement(
            element, "image", image | ({"trans": image["trans"].lstrip("#")} if "trans" in image else {})
        )
    items, layer_tags = ({name: tag for tag, name in tags.items()} for tags in (_LISTS, _LAYERS))
    # Tiled must know the tilesets before it reads a layer.
    for key, value in sorted(table.items(), key=lambda entry: entry[0] == "layers"):
        if key == "layers":
            for layer in map(dict, value):
                element.append(_element(layer_tags[layer.pop("type")], layer))
        elif key in items:
            element.extend([_element(items[key], item) for item in value])
        elif key in _WRAPPED:
            SubElement(element, key).extend([_element(_WRAPPED[key], item) for item in value])
        elif key in _SINGLE:
            element.append(_element(key, {name: item for name, item in value.items() if name != "type"}))
        elif key in ("point", "ellipse"):
            element.extend([Element(key)] if value else [])
        elif key in ("polygon", "polyline"):
            SubElement(element, key, points=" ".join(f"{point['x']},{point['y']}" for point in value))
        elif key == "data":
            rows = (value[start : start + table["width"]] for start in range(0, len(value), table["width"]))
            text = ",\n".join(",".join(map(str, row)) for row in rows)
            SubElement(element, "data", encoding="csv").text = f"\n{text}\n"
        elif key == "wangid" and isinstance(value, list):
            element.set(key, ",".join(map(str, value)))
        elif isinstance(value, str | int | float):
            element.set(key, str(int(value) if isinstance(value, bool) else value))
    return element


def _property_element(element: Element, table: Table) -> Element:
    value = table.pop("value", "")
    element.attrib = {key: str(item) for key, item in table.items()}
    if isinstance(value, dict):
        kinds = {bool: "bool", int: "int", float: "float", dict: "class"}
        SubElement(element, "properties").extend(
            _element("property", {"name": name, "type": kinds.get(type(item), "string"), "value": item})
            for name, item in value.items()
        )
    else:
        element.set("value", str(value).lower() if isinstance(value, bool) else str(value))
    return element
