"""Tiled's XML (.tmx, .tsx, .tx) in the shape of its JSON, so that the rest knows only one."""

import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers.expat import ErrorString

from levelgraph.base.errors import InputError
from levelgraph.formats.tiled import vocabulary as words
from levelgraph.formats.tiled.vocabulary import Table, without

_FLAGS = {"visible", "locked", "infinite", "repeatx", "repeaty", "wrap", "bold", "italic", "underline"}
_FLAGS |= {"strikeout", "kerning", "hflip", "vflip", "dflip", "rotate", "preferuntransformed"}
_NUMBERS = {"id", "gid", "firstgid", "x", "y", "width", "height", "rotation", "opacity", "offsetx", "offsety"}
_NUMBERS |= {"tilewidth", "tileheight", "tilecount", "columns", "margin", "spacing", "probability", "tile"}
_NUMBERS |= {"nextlayerid", "nextobjectid", "compressionlevel", "tileid", "duration", "pixelsize", "skewx"}
_NUMBERS |= {"parallaxx", "parallaxy", "parallaxoriginx", "parallaxoriginy", "hexsidelength", "skewy"}
_TAKEN = {"layers", "data", "chunks", "image", *words.LISTS.values(), *words.WRAPPED, *words.SHAPES}
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,30}\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")


def parse_xml(text: str, path: Path) -> Table:
    if "<!ENTITY" in text:
        raise InputError("this file declares XML entities", file=path, fix=words.SAVE_AGAIN)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        cause, place = f"this is not valid XML ({ErrorString(error.code)})", f"line {error.position[0]}"
        raise InputError(cause, file=path, place=place, fix=words.SAVE_AGAIN) from None
    return _table(root) | {"type": root.tag} | ({"$comments": True} if "<!--" in text else {})


def _number(text: str) -> Any:
    if not _NUMBER.fullmatch(plain := text.strip()):
        return text
    return int(plain) if plain.lstrip("+-").isdigit() else float(plain)


def _value(key: str, text: str) -> Any:
    if key in _FLAGS:
        return text in ("1", "true")
    if key in ("wangid", "terrain") and re.fullmatch(r"[0-9]*(,[0-9]*)+", text):
        return [int(number or -1) for number in text.split(",")]
    return _number(text) if key in _NUMBERS else text


def _table(element: Element) -> Table:
    if element.tag in ("property", "item"):
        return _property(element)
    taken = _TAKEN | {"type"} if element.tag in (*words.LAYERS, "map") else _TAKEN
    table = {key: _value(key, text) for key, text in element.attrib.items() if key not in taken}
    _keep(table, "", without(element.attrib, *table))
    if element.tag == "text":
        table["text"] = element.text or ""
    for child in element:
        _add_child(table, child, element.tag)
    return table


def _add_child(table: Table, child: Element, parent: str) -> None:
    tag = child.tag
    if tag in words.LAYERS and parent in ("map", "group"):
        table.setdefault("layers", []).append(_table(child) | {"type": words.LAYERS[tag]})
    elif tag in words.LISTS:
        table.setdefault(words.LISTS[tag], []).append(_table(child))
    elif tag in words.WRAPPED:
        key, item = words.WRAPPED[tag]
        table.setdefault(key, []).extend(map(_table, child.findall(item)))
        _keep(table, tag, child.attrib)
    elif tag in words.SINGLE:
        table[tag] = _table(child)
    elif tag == "image" and not len(child):
        table |= {
            name: _value(key, child.attrib[key]) for key, name in words.IMAGE.items() if key in child.attrib
        }
        if "transparentcolor" in table:
            table["transparentcolor"] = "#" + table["transparentcolor"].lstrip("#")
        _keep(table, tag, without(child.attrib, *words.IMAGE))
    elif tag in words.MARKS:
        table[tag] = True
        _keep(table, tag, child.attrib)
    elif tag in words.OUTLINES:
        points = (point.split(",") for point in child.attrib["points"].split())
        table[tag] = [{"x": _number(x), "y": _number(y)} for x, y in points]
        _keep(table, tag, without(child.attrib, "points"))
    elif tag == "data" and parent == "layer":
        table |= {key: child.attrib[key] for key in ("encoding", "compression") if key in child.attrib}
        _keep(table, tag, without(child.attrib, "encoding", "compression"))
        chunks = [
            {key: _number(text) for key, text in chunk.attrib.items()} | {"data": _data(chunk, child)}
            for chunk in child.findall("chunk")
        ]
        table |= {"chunks": chunks} if chunks else {"data": _data(child, child)}
    else:
        _keep_whole(table, child)


def _keep(table: Table, tag: str, attributes: Table) -> None:
    if attributes:
        table.setdefault(words.ATTRIBUTES, {})[tag] = dict(attributes)


def _keep_whole(table: Table, child: Element) -> None:
    child.tail = None
    table.setdefault(words.UNKNOWN, []).append(ElementTree.tostring(child, "unicode"))


def _property(element: Element) -> Table:
    table: Table = dict(element.attrib)
    kind, text = table.get("type"), table.pop("value", element.text or "")
    for child in element:
        if (kind, child.tag) not in (("class", "properties"), ("list", "item")):
            _keep_whole(table, child)
    if kind == "class":
        return table | {words.MEMBERS: list(map(_property, element.findall("properties/property")))}
    if kind == "list":
        return table | {"value": list(map(_property, element.findall("item")))}
    if kind == "bool":
        return table | {"value": text in ("true", "1")}
    return table | {"value": _number(text or "0") if kind in ("int", "float", "object") else text}


def _data(element: Element, data: Element) -> str | list[Any]:
    if data.get("encoding"):
        return element.text or ""
    return [_number(tile.get("gid", "0")) for tile in element.findall("tile")]
