"""Tiled maps as stacks. A layer is named `group/layer`, and a tile `tileset:id` with any flips after it."""

import logging
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.formats.editors.maps import Cells, Clue, Map, Table, stacked
from levelgraph.formats.extensions import WORLD
from levelgraph.formats.map_files import read_maps
from levelgraph.formats.tiled.geometry import effective, layer_offset, tidy
from levelgraph.formats.tiled.objects import object_table
from levelgraph.formats.tiled.properties import class_of
from levelgraph.formats.tiled.tilesets import tile_parts
from levelgraph.formats.tiled.vocabulary import OUTLINES
from levelgraph.model import maps as whole

_log = logging.getLogger(__name__)

_UNSET = ("", "false", "0", "0.0")


class Placed(NamedTuple):
    """An object in the cell that holds the middle of its foot."""

    layer: str
    x: int
    y: int
    thing: str
    clue: Clue
    stamp: Table
    """The object as it would be in cell (0, 0)."""


def read(path: Path) -> Map:
    maps = read_maps(path)
    originals = {found.name if path.suffix.lower() == WORLD else "": found for found in maps}
    result = Map(Path(maps[0].source), originals=originals)
    for name, found in originals.items():
        if not any(layer.cells.any() for layer in found.layers):
            cause = "the map's tile layers are empty" if found.tile_layers else "the map has no tile layer"
            raise InputError(cause, file=found.source, fix="Draw the level's terrain on a tile layer.")
        result.size += found.width * found.height * (len(found.tile_layers) + 1)
        result.levels[name], lost = _cells(found, result.clues)
        for layer, count in lost.items():
            message = "%s: left out %d object(s) of %r that share a cell or lie outside."
            _log.warning(message, found.source, count, layer)
    result.earlier = lambda: {name: _cells(found, {}, plainly=True)[0] for name, found in originals.items()}
    return result


def _cells(
    found: whole.Map, clues: dict[tuple[str, str], Clue], *, plainly: bool = False
) -> tuple[Cells, Counter[str]]:
    """The stacks, and how many objects of each layer found no room in them."""
    things: dict[tuple[int, int], dict[str, str]] = defaultdict(dict)
    names, xs, ys = layer_names(found), range(found.width), range(found.height)
    for layer in found.tile_layers:
        name, tiles = names[layer.name], {tile: _tile(tile, found) for tile in layer.tiles[1:]}
        rows, columns = np.nonzero(layer.cells)
        shown = [layer.tiles[number] for number in layer.cells[rows, columns].tolist()]
        cells = list(zip(columns.tolist(), rows.tolist(), shown, strict=True))
        if plainly:
            across, down = layer.native.get("$shift", (0, 0))
            cells = [
                (x - across, y - down, tile) for x, y, tile in (*cells, *layer.native.get("$outside", ()))
            ]
        for x, y, tile in cells:
            things[x, y][name] = tiles[tile][0]
        clues |= {(name, tiles[tile][0]): tiles[tile][1] for tile in dict.fromkeys(shown)}
    lost: Counter[str] = Counter()
    for each in placed_objects(found, plainly=plainly):
        if each.x not in xs or each.y not in ys or each.layer in things[each.x, each.y]:
            lost[each.layer] += 1
        else:
            things[each.x, each.y][each.layer], clues[each.layer, each.thing] = each.thing, each.clue
    return stacked(things, xs, ys), lost


def layer_names(found: whole.Map) -> dict[str, str]:
    """What a game's tiles call each layer."""
    names: dict[object, str] = {}
    taken: set[str] = set()
    for layer in found.layers:
        prefix = ""
        for table in (*layer.native.get("$groups", ()), layer.native):
            if (key := table.get("$number", layer.name)) not in names:
                name = prefix + table.get("name", "")
                while name in taken:
                    name += "+"
                names[key] = name
                taken.add(name)
            prefix = f"{names[key]}/"
    return {layer.name: names[layer.name] for layer in found.layers}


def tileset_name(key: str, found: whole.Map) -> str:
    own = found.shared["tilesets"][key].get("name") or "tileset"
    return f"{own}{key[len(own) :]}"


def _words(properties: Mapping[str, str]) -> str:
    """The class, and the names and texts of the properties that are set."""
    words = [properties.get("class", "")]
    for name, value in properties.items():
        if value not in _UNSET and name not in ("class", "image", "collision-shape"):
            words += [name, "" if value == "true" else value]
    return " ".join(filter(None, words))


def _tile(tile: str, found: whole.Map) -> tuple[str, Clue]:
    tileset, number, flips = tile_parts(tile)
    properties = found.properties_of("", tile)
    title = properties.get("class") or properties.get("image") or f"tile {number}"
    return f"{tileset_name(tileset, found)}:{number}{flips.rstrip('r')}", Clue(title, _words(properties))


def placed_objects(found: whole.Map, *, plainly: bool = False) -> Iterator[Placed]:
    """`plainly` heeds no template, rotation, alignment or offset."""
    names, (wide, high) = layer_names(found), (found.native["tilewidth"], found.native["tileheight"])
    offsets = {layer.name: layer_offset(layer.native) for layer in found.layers}
    for each in found.objects:
        stamp = object_table(each, found, offsets[each.layer])
        table, tile = (dict(stamp), stamp.get("gid")) if plainly else (effective(each.native), each.tile)
        width, height = table.get("width", 0), table.get("height", 0)
        box = each.box
        if plainly or any(table.get(key) for key in OUTLINES):
            across, down = (0, 0) if plainly else offsets[each.layer]
            top = stamp["y"] + down - (height if tile else 0)
            box = whole.Box((stamp["x"] + across) / wide, top / high, width / wide, height / high)
        x = math.floor(box.x + box.width / 2 + 1e-9)
        y = math.floor(box.y + box.height - min(box.height, 1) / 2 - 1e-7)
        stamp |= {"x": tidy(stamp["x"] - x * wide), "y": tidy(stamp["y"] - y * high)}
        shown, clue = _tile(tile, found) if tile else ("", Clue(_template_name(stamp)))
        if "gid" in stamp:
            stamp["gid"] = shown
        title = class_of(table) or table.get("name") or clue.name
        spans = f"{width:g}x{height:g}" if width > wide or height > high else ""
        thing = " ".join(filter(None, (title, shown, spans)))
        clue = Clue(title, f"{clue.name} {_words(each.properties)}", is_object=True)
        yield Placed(names[each.layer], x, y, thing, clue, stamp)


def _template_name(table: Table) -> str:
    return PurePosixPath(table.get("template", "")).stem or "object"
