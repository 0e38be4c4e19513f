"""Tiled maps. A tile is named `tileset:id`, with any flips after it, whatever its global id."""

import copy
import logging
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

from levelgraph.documents import Field, read_json
from levelgraph.errors import InputError
from levelgraph.formats.editors.maps import Cells, Clue, Map, Table, Template, on_layer, stacked
from levelgraph.formats.editors.tiled_data import layer_ids
from levelgraph.formats.editors.tiled_xml import read_xml

_log = logging.getLogger(__name__)

_FLIPS = {"h": 1 << 31, "v": 1 << 30, "d": 1 << 29}
_ID_BITS = 0x0FFFFFFF
_CONTENT = ("data", "chunks", "encoding", "compression", "startx", "starty", "objects")


def _load(path: Path) -> Field:
    return (
        Field(read_xml(path), str(path))
        if path.suffix.lower() in (".tmx", ".tsx", ".tx")
        else read_json(path)
    )


def _words(table: Table) -> str:
    """An entry's class, and the names and texts of the properties that are set."""
    words = [table.get("type", ""), table.get("class", "")]
    for entry in table.get("properties") or []:
        if isinstance(entry, dict) and (value := entry.get("value")):
            words += [entry.get("name", ""), value if isinstance(value, str) else ""]
    return " ".join(filter(None, words))


class _Tilesets:
    def __init__(self, root: Field, found: Map) -> None:
        self._root = root
        self.entries: dict[str, Table] = {}
        """For the template: each tileset as the map has it, and how many ids it takes."""
        self._tiles: dict[str, dict[int, Table]] = {}
        for entry in sorted(root.get("tilesets", []).elements(), key=lambda e: e.get("firstgid").whole(1)):
            tileset = entry
            if entry.has("source"):
                source = found.path.parent / entry.get("source").of(str)
                if not source.is_file():
                    fix = "Put it there, or embed it in the map in Tiled."
                    entry.fail(f"the tileset {entry.value['source']} is missing", fix)
                tileset = _load(source)
            name = tileset.get("name", "").of(str) or "tileset"
            while name in self.entries:
                name += "+"
            tiles = tileset.get("tiles", []).value
            if isinstance(tiles, dict):  # As before Tiled 1.2.
                tiles = [tile | {"id": int(number)} for number, tile in tiles.items()]
            self._tiles[name] = {tile["id"]: tile for tile in tiles}
            count = max([tileset.get("tilecount", 0).whole(0), *(number + 1 for number in self._tiles[name])])
            self.entries[name] = {"tileset": entry.value, "count": count}
        self.tile = cache(self._tile)

    def _tile(self, gid: int) -> tuple[str, Clue]:
        for name, entry in reversed(self.entries.items()):
            if (number := (gid & _ID_BITS) - entry["tileset"]["firstgid"]) >= 0:
                entry["count"] = max(entry["count"], number + 1)
                flips = "".join(letter for letter, bit in _FLIPS.items() if gid & bit)
                tile = self._tiles[name].get(number, {})
                title = tile.get("type") or tile.get("class") or PurePosixPath(tile.get("image", "")).stem
                return f"{name}:{number}{flips}", Clue(title or f"tile {number}", _words(tile))
        cause = f"the tile id {gid & _ID_BITS} belongs to no tileset"
        raise InputError(cause, file=self._root.file, fix="Add its tileset in Tiled.")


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


def read(path: Path) -> Map:
    root, found = _load(path), Map(path)
    if not isinstance(root.value, dict) or not root.has("orientation"):
        root.fail("this is not a Tiled map", "Name a map, not a tileset, a template or a world.")
    if (orientation := root.get("orientation").of(str)) != "orthogonal":
        root.fail(f"the map is {orientation}", "Use an orthogonal map: levels are grids of squares.")
    layers = dict(_leaves([layer.value for layer in root.get("layers", []).elements()]))
    for name, layer in layers.items():
        Field(layer["type"], root.file, f"layer {name!r}").one_of(("tilelayer", "objectgroup", "imagelayer"))
    if not any(layer["type"] == "tilelayer" for layer in layers.values()):
        root.fail("the map has no tile layer", "Draw the level's terrain on a tile layer.")
    tilesets, size = _Tilesets(root, found), [root.get(key).whole(1) for key in ("tilewidth", "tileheight")]
    things: dict[tuple[int, int], dict[str, str]] = defaultdict(dict)
    stamps: dict[str, Table] = {}
    for name, layer in layers.items():
        if layer["type"] == "tilelayer":
            for x, y, gid in layer_ids(Field(layer, root.file, f"layer {name!r}"), found):
                things[x, y][name], clue = tilesets.tile(gid)
                found.clues[name, things[x, y][name]] = clue
    xs, ys = range(root.get("width").whole(0)), range(root.get("height").whole(0))
    if root.get("infinite", False).value and things:
        xs, ys = (range(min(values), max(values) + 1) for values in zip(*things, strict=True))
    if not things:
        root.fail("the map's tile layers are empty", "Draw the level's terrain on a tile layer.")
    found.reserve(len(xs) * len(ys), root)
    for name, layer in layers.items():
        lost = 0
        for entry in layer.get("objects", []):
            x, y, thing, clue, stamp = _object(entry, tilesets, *size)
            if x not in xs or y not in ys or name in things[x, y]:
                lost += 1
                continue
            things[x, y][name], found.clues[name, thing] = thing, clue
            stamps.setdefault(name, {}).setdefault(thing, stamp)
        if lost:
            _log.warning(
                "%s: left out %d object(s) of %r that share a cell or lie outside.", path, lost, name
            )
        for key in _CONTENT:
            layer.pop(key, None)
    found.levels[""] = stacked(things, xs, ys)
    found.template = {"map": root.value | {"tilesets": []}, "tilesets": tilesets.entries, "stamps": stamps}
    return found


def _object(entry: Table, tilesets: _Tilesets, wide: int, high: int) -> tuple[int, int, str, Clue, Table]:
    """An object's cell, which holds the middle of its foot, its name, and a sample placed in cell (0, 0)."""
    width, height = entry.get("width", 0), entry.get("height", 0)
    stamp = {key: value for key, value in entry.items() if key != "id"}
    clue = Clue(PurePosixPath(entry.get("template", "")).stem or "object")
    if entry.get("gid"):
        stamp["gid"], clue = tilesets.tile(entry["gid"])
    # A tile object hangs from its bottom left corner, and any other from its top left.
    foot = entry["y"] + (0 if entry.get("gid") else height)
    x, y = int((entry["x"] + width / 2) // wide), int((foot - min(height, high) / 2 - 1e-6) // high)
    stamp |= {"x": entry["x"] - x * wide, "y": entry["y"] - y * high}
    title = entry.get("type") or entry.get("class") or entry.get("name") or clue.name
    spans = f"{width:g}x{height:g}" if width > wide or height > high else ""
    thing = " ".join(filter(None, (title, stamp.get("gid"), spans)))
    return x, y, thing, Clue(title, f"{clue.name} {clue.words} {_words(entry)}", is_object=True), stamp


def merge(template: Template, other: Template, file: Path) -> None:
    """Add the tilesets and layers that only another map has."""
    for name, entry in other["tilesets"].items():
        own = template["tilesets"].setdefault(name, entry)
        if any(own["tileset"].get(key) != entry["tileset"].get(key) for key in ("source", "image")) or any(
            ours.get("image") != theirs.get("image")
            for ours, theirs in zip(*(one["tileset"].get("tiles", []) for one in (own, entry)), strict=False)
        ):
            cause = f"its tileset {name!r} differs from the one of that name in an earlier map"
            raise InputError(cause, file=file, fix="Rename one of them in Tiled.")
        template["tilesets"][name] = max(own, entry, key=lambda one: one["count"])
    known = dict(_leaves(template["map"]["layers"]))
    leaves = _leaves(other["map"]["layers"])
    template["map"]["layers"] += (layer | {"name": name} for name, layer in leaves if name not in known)
    for layer, stamps in other["stamps"].items():
        template["stamps"][layer] = stamps | template["stamps"].get(layer, {})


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
        flips = sum(bit for letter, bit in _FLIPS.items() if letter in number)
        return int(firsts[tileset]) + int(number.rstrip("".join(_FLIPS))) + flips

    objects = 0
    for title, layer in _leaves(root["layers"]):
        if layer["type"] == "tilelayer":
            layer |= {"width": width, "height": height, "data": [0] * (width * height)}
            for x, y, thing in on_layer(cells, title):
                layer["data"][y * width + x] = gid(thing)
        elif layer["type"] == "objectgroup":
            layer["objects"] = []
            for x, y, thing in on_layer(cells, title):
                stamp, objects = dict(template["stamps"][title][thing]), objects + 1
                stamp["x"] += x * root["tilewidth"]
                stamp["y"] += y * root["tileheight"]
                stamp |= {"id": objects} | ({"gid": gid(stamp["gid"])} if stamp.get("gid") else {})
                layer["objects"].append(stamp)
    layers = list(_with_groups(root["layers"]))
    for number, layer in enumerate(layers, start=1):
        layer["id"] = number
    # These name files that the editor would export over.
    root.pop("editorsettings", None)
    counts = {"nextlayerid": len(layers) + 1, "nextobjectid": objects + 1}
    return root | {"width": width, "height": height, "infinite": False} | counts


def _with_groups(layers: list[Any]) -> Iterator[Table]:
    for layer in layers:
        yield layer
        yield from _with_groups(layer.get("layers", []))
