"""A map as a .tmj file, with the entries that Tiled always writes, since loaders count on them."""

import json
from typing import Any

from levelgraph.formats.tiled import vocabulary as words
from levelgraph.formats.tiled.properties import plain_value
from levelgraph.formats.tiled.vocabulary import Table, without

_LAYER = {"name": "", "opacity": 1, "visible": True, "x": 0, "y": 0}
_BY_TYPE: dict[str, Table] = {
    "objectgroup": {"draworder": "topdown", "objects": []},
    "imagelayer": {"image": ""},
    "group": {"layers": []},
}
_OBJECT = {"name": "", "rotation": 0, "visible": True, "x": 0, "y": 0, "width": 0, "height": 0}


def json_text(table: Table, lost: set[str]) -> str:
    """The file's text. What JSON cannot hold is named in `lost`."""
    return json.dumps(_complete("map", table, lost)) + "\n"


def _complete(key: str, value: Any, lost: set[str]) -> Any:
    if isinstance(value, list) and key != "data":
        return [_complete(key, item, lost) for item in value]
    if not isinstance(value, dict):
        return value
    lost.update(
        "the element " + text[1:].partition(">")[0].split()[0] for text in value.get(words.UNKNOWN, ())
    )
    lost.update(f"the attribute {name}" for each in value.get(words.ATTRIBUTES, {}).values() for name in each)
    if key == "properties":
        return _property(value)
    table = value | without(_defaults(key, value), *value)
    if table.get("encoding") == "csv":
        del table["encoding"]
    return {name: _complete(name, item, lost) for name, item in table.items() if not name.startswith("$")}


def _property(entry: Table) -> Table:
    value = plain_value(entry)
    return without(entry, words.MEMBERS, words.UNKNOWN) | {
        "type": entry.get("type", "string"),
        "value": value,
    }


def _defaults(key: str, table: Table) -> Table:
    if key == "map":
        return {"type": "map", "compressionlevel": -1}
    if key == "objectgroup":
        return _LAYER | {"type": key} | _BY_TYPE[key]
    if key == "layers":
        packing = {"compression": ""} if table.get("encoding") == "base64" else {}
        return _LAYER | _BY_TYPE.get(table["type"], packing)
    if key == "objects" and "template" not in table:
        return _OBJECT | ({} if "class" in table else {"type": ""})
    if key == "tilesets" and "source" not in table:
        return {"margin": 0, "spacing": 0}
    return {"colors": [], "wangtiles": []} if key == "wangsets" else {}
