"""The template of a game's Tiled maps, and a map made of it and cells."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.formats.editors.maps import Cells, Table, Template, on_layer
from levelgraph.formats.editors.tiled import layer_names, placed_objects, tileset_name
from levelgraph.formats.map_files import relocated
from levelgraph.formats.tiled import writing
from levelgraph.formats.tiled.geometry import layer_offset
from levelgraph.formats.tiled.groups import all_layers
from levelgraph.formats.tiled.merging import looks_the_same, worth
from levelgraph.formats.tiled.properties import retargeted
from levelgraph.formats.tiled.tilesets import FLIPS, counted, id_count, tile_parts
from levelgraph.formats.tiled.vocabulary import without
from levelgraph.formats.tiled.writing import REQUIRED
from levelgraph.model.maps import Map

_CONTENT = ("data", "encoding", "compression", "objects")


def template_of(maps: Sequence[Map]) -> Template:
    """One with the tilesets, layers and objects of all the maps, and paths from the first one's folder."""
    maps = [relocated(found, maps[0].folder) for found in maps]
    root = _emptied(maps[0])
    stamps: dict[str, Table] = {}
    for found in maps:
        _add_layers(root["layers"], found)
        for each in placed_objects(found):
            stamps.setdefault(each.layer, {}).setdefault(each.thing, each.stamp)
    return {"map": root, "tilesets": _tilesets(maps), "stamps": stamps}


def _emptied(found: Map) -> Table:
    layers = tuple(replace(layer, cells=np.zeros((0, 0), np.int32)) for layer in found.layers)
    empty = replace(found, width=0, height=0, layers=layers, objects=(), source="")
    root = copy.deepcopy(writing.document(empty, Path(found.source))) | {"tilesets": []}
    for layer in all_layers(root):
        for key in _CONTENT:
            layer.pop(key, None)
    return root


def _add_layers(layers: list[Table], found: Map) -> None:
    """Put each layer that only this map has above the one that it follows there."""
    tables = (table for _, table in _leaves(_emptied(found)["layers"]))
    own = [layer for layer in found.layers if layer.native["type"] != "group"]
    names, at = layer_names(found), 0
    for layer, table in zip(own, tables, strict=True):
        if names[layer.name] not in dict(_leaves(layers)):
            offset = zip(("offsetx", "offsety"), layer_offset(layer.native), strict=True)
            layers.insert(at, table | {"name": names[layer.name]} | {key: by for key, by in offset if by})
        at = next(end for end in range(len(layers) + 1) if names[layer.name] in dict(_leaves(layers[:end])))


def _tilesets(maps: Sequence[Map]) -> dict[str, Table]:
    """Each tileset as a map lists it, and how many ids it takes."""
    tables: dict[str, Table] = {}
    entries: dict[str, Table] = {}
    for found in maps:
        firsts = {entry["name"]: entry["firstgid"] for entry in found.native["tilesets"]}
        tiles = {each for layer in found.layers for each in layer.tiles} | {
            each.tile for each in found.objects
        }
        used = [tile_parts(tile) for tile in tiles if tile]
        for key, table in found.shared["tilesets"].items():
            name = tileset_name(key, found)
            known = tables.setdefault(name, table)
            is_one_sheet = "image" in table and known.get("image") == table["image"]
            if not is_one_sheet and not looks_the_same(known, table, found.folder):
                cause = f"its tileset {name!r} differs from the one of that name in an earlier map"
                raise InputError(cause, file=found.source, fix="Rename one of them in Tiled.")
            entry = entries.setdefault(name, {"tileset": {}, "count": 0})
            if known is table or worth(table, found.folder) > worth(known, found.folder):
                tables[name] = table
                listed = {"source": table["source"]} if "source" in table else table | counted(table)
                entry["tileset"] = {"firstgid": firsts.get(key, 1)} | without(listed, "editorsettings")
            entry["count"] = max(
                entry["count"], id_count(table), *(n + 1 for own, n, _ in used if own == key)
            )
    return entries


def _leaves(
    layers: list[Table], prefix: str = "", seen: set[str] | None = None
) -> Iterator[tuple[str, Table]]:
    """The layers inside all groups, each with a name of its own, as in `group/layer`."""
    seen = set() if seen is None else seen
    for layer in layers:
        name = prefix + layer.get("name", "")
        while name in seen:
            name += "+"
        seen.add(name)
        if layer["type"] == "group":
            yield from _leaves(layer.get("layers", []), f"{name}/", seen)
        else:
            yield name, layer


def document(cells: Cells, template: Template, name: str) -> Table:
    root: Table = copy.deepcopy(template["map"])
    width, height = len(cells[0]), len(cells)
    firsts, first = {}, 1
    for title, entry in template["tilesets"].items():
        firsts[title] = first = max(first, entry["tileset"]["firstgid"])
        root["tilesets"].append(entry["tileset"] | {"firstgid": first})
        first += entry["count"]

    def gid(tile: str) -> int:
        tileset, _, number = tile.rpartition(":")
        flips = sum(bit for letter, bit in FLIPS.items() if letter in number)
        return int(firsts[tileset]) + int(number.rstrip("".join(FLIPS))) + flips

    objects = 0
    for title, layer in _leaves(root["layers"]):
        if layer["type"] == "tilelayer":
            layer |= {"width": width, "height": height, "data": [0] * (width * height)}
            for x, y, thing in on_layer(cells, title):
                layer["data"][y * width + x] = gid(thing)
        elif layer["type"] == "objectgroup":
            layer["objects"] = []
            for x, y, thing in on_layer(cells, title):
                # The object that the sample pointed at is not in this map.
                stamp, objects = retargeted(template["stamps"][title][thing], lambda _: 0), objects + 1
                stamp["x"] += x * root["tilewidth"]
                stamp["y"] += y * root["tileheight"]
                stamp |= {"id": objects} | ({"gid": gid(stamp["gid"])} if stamp.get("gid") else {})
                layer["objects"].append(stamp)
    layers = list(all_layers(root))
    for number, layer in enumerate(layers, start=1):
        layer["id"] = number
    # These name files that the editor would export over.
    root.pop("editorsettings", None)
    counts = {"nextlayerid": len(layers) + 1, "nextobjectid": objects + 1}
    return REQUIRED | root | {"width": width, "height": height, "infinite": False} | counts
