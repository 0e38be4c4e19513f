"""Tiled's files of either syntax, as tables."""

import logging
import os
from pathlib import Path
from typing import Any

from levelgraph.base.documents import Field, read_json
from levelgraph.base.files import PathLike, read_text
from levelgraph.base.text import first_few
from levelgraph.formats.relative_paths import rebased
from levelgraph.formats.tiled.json_writing import json_text
from levelgraph.formats.tiled.properties import nested
from levelgraph.formats.tiled.vocabulary import ATTRIBUTES, Table, without
from levelgraph.formats.tiled.xml_reading import parse_xml
from levelgraph.formats.tiled.xml_writing import xml_text

_log = logging.getLogger(__name__)

_PATH_KEYS = ("image", "source", "template", "target")
_CELL_KEYS = ("data", "chunks")


def is_xml(name: str) -> bool:
    return not name.lower().endswith((".json", ".tmj", ".tsj", ".tj"))


def load(path: Path) -> Field:
    """A map, a tileset or a template, in the shape that Tiled's JSON has today."""
    text = read_text(path)
    if path.suffix.lower() in (".tmx", ".tsx", ".tx") or text.lstrip().startswith("<"):
        return Field(parse_xml(text, path), str(path))
    root, changed = read_json(path), list[bool]()
    table = _modern(root.value, changed)
    return Field(table | {"$outdated": True} if changed and isinstance(table, dict) else table, root.file)


def _modern(value: Any, changed: list[bool]) -> Any:
    """Before version 1.2, properties and tiles were tables by name and by id. Scripts write 16 as 16.0."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1 << 53:
        return int(value)
    if isinstance(value, list):
        return [_modern(item, changed) for item in value]
    if not isinstance(value, dict):
        return value
    table = dict(value)
    if isinstance(table.get("properties"), dict):
        changed.append(True)
        types = table.pop("propertytypes", {})
        table["properties"] = [
            {"name": name, "type": types.get(name, "string"), "value": item}
            for name, item in table["properties"].items()
        ]
    if isinstance(table.get("tiles"), dict) or "tileproperties" in table:
        changed.append(True)
        tiles, types = dict(table.get("tiles", {})), table.pop("tilepropertytypes", {})
        for number, given in table.pop("tileproperties", {}).items():
            tiles[number] = tiles.get(number, {}) | {
                "properties": given,
                "propertytypes": types.get(number, {}),
            }
        table["tiles"] = [{"id": int(number)} | tile for number, tile in tiles.items()]
    return {
        key: item if key in ("data", "properties", "version", ATTRIBUTES) else _modern(item, changed)
        for key, item in table.items()
    }


def moved_paths(table: Any, old: PathLike, new: PathLike) -> Any:
    """A document for the folder `new`, whose paths lead where they did from `old`."""
    old, new = os.path.realpath(old), os.path.realpath(new)
    return table if old == new else _moved(table, old, new)


def _moved(value: Any, old: str, new: str) -> Any:
    def moved_file(entry: Table) -> Table:
        is_path = entry.get("type") == "file" and isinstance(entry.get("value"), str)
        return entry | {"value": rebased(entry["value"], old, new)} if is_path else entry

    if isinstance(value, list):
        return [_moved(item, old, new) for item in value]
    if not isinstance(value, dict):
        return value
    table = dict(value)
    for key, item in value.items():
        if key == "properties" and isinstance(item, list):
            table[key] = nested(item, moved_file)
        elif key in _PATH_KEYS and isinstance(item, str):
            # Only an export's target is a file.
            table[key] = rebased(item, old, new) if key != "target" or "format" in value else item
        elif isinstance(item, list | dict) and key not in _CELL_KEYS:
            table[key] = _moved(item, old, new)
    return table


def document_text(root: Table, path: Path) -> str:
    """A map's text in the syntax that `path` asks for, with a notice of what that cannot hold."""
    lost = {"XML comments"} if root.get("$comments") else set()
    if root.get("$outdated"):
        _log.warning("%s: properties and tiles are written as lists, as Tiled has done since 1.2.", path)
    write = xml_text if path.suffix.lower() == ".tmx" else json_text
    text = write(without(_modern(root, []), "$comments", "$outdated"), lost)
    if lost:
        _log.warning("%s: could not keep %s.", path, first_few(sorted(lost)))
    return text
