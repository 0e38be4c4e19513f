"""From a Tiled map's file to a `Map`."""

import itertools
import logging
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.formats.tiled import vocabulary as words
from levelgraph.formats.tiled.documents import load
from levelgraph.formats.tiled.geometry import layer_offset
from levelgraph.formats.tiled.objects import ObjectReader
from levelgraph.formats.tiled.projects import classes_for
from levelgraph.formats.tiled.tile_layers import Piece, filled, read_pieces, shifted
from levelgraph.formats.tiled.tilesets import Tilesets
from levelgraph.formats.tiled.vocabulary import Table, without
from levelgraph.model.maps import Layer, LayerKind, Map, MapObject

_log = logging.getLogger(__name__)

_KINDS: dict[str, LayerKind] = {"tilelayer": "tiles", "objectgroup": "objects"}
_CONTENT = ("data", "chunks", "startx", "starty", "objects", "layers")


def read_map(path: Path) -> Map:
    root, folder = load(path), os.path.realpath(path.parent)
    if not isinstance(root.value, dict) or not root.has("orientation"):
        root.fail("this is not a Tiled map", "Name a map, not a tileset or a template.")
    if (orientation := root.get("orientation").of(str)) != "orthogonal":
        root.fail(f"the map is {orientation}", "Use an orthogonal map: levels are grids of squares.")
    cell = root.get("tilewidth").whole(1), root.get("tileheight").whole(1)
    is_infinite = bool(root.get("infinite", False).value)
    classes = classes_for(root, folder)
    root, tilesets = Field(classes.typed(root.value), root.file), Tilesets(folder, classes)
    firsts = tilesets.add(root.get("tilesets", []).elements(), Path(folder))
    reader = ObjectReader(tilesets, firsts, cell)

    layers: list[Layer] = []
    objects: list[MapObject] = []
    pieces: dict[str, list[Piece]] = {}
    size = 0
    for layer, entry in _layers(root):
        if layer.kind == "objects":
            offset = layer_offset(layer.native)
            objects += (reader.read(each, layer.name, offset) for each in entry.get("objects", []).elements())
        elif layer.kind == "tiles":
            own, size = read_pieces(entry, is_infinite, size)
            layer, pieces[layer.name] = shifted(layer, own, cell)
        layers.append(layer)

    xs, ys = (range(root.get(side).whole(0 if is_infinite else 1)) for side in ("width", "height"))
    if is_infinite:
        xs, ys = _extent(xs, ys, [piece for each in pieces.values() for piece in each], objects)
        objects = [thing.moved(-xs.start, -ys.start) for thing in objects]
    limits.MAP_CELLS.require(len(xs) * len(ys), path)
    limits.CORPUS_TILES.require(len(xs) * len(ys) * len(pieces), path)
    listed = [{"firstgid": first, "name": name} for first, name in firsts]
    native = without(root.value, "layers") | {"tilesets": listed}
    return Map(
        path.stem,
        len(xs),
        len(ys),
        tuple(
            filled(layer, pieces[layer.name], xs, ys, firsts, root.file) if layer.kind == "tiles" else layer
            for layer in layers
        ),
        _with_ids(objects, root),
        extension=path.suffix.lower(),
        source=str(path),
        folder=folder,
        tile_properties=tilesets.tile_properties,
        shared={"tilesets": tilesets.tables},
        native=native | {"$extent": [xs.start, ys.start, len(xs), len(ys)]},
    )


def _leaves(parent: Field, groups: list[Table], numbers: Iterator[int]) -> Iterator[tuple[Field, Table]]:
    """The layers inside all groups, and the groups that are empty."""
    for entry in parent.get("layers", []).elements():
        entry = Field(entry.value, entry.file, f"layer {entry.get('name', '').of(str)!r}")
        kind = Field(entry.get("type").value, entry.file, entry.place).one_of(words.LAYERS.values())
        for key in ("offsetx", "offsety"):
            entry.get(key, 0).number()
        table = without(entry.value, *_CONTENT)
        if kind == "group" and entry.get("layers", []).elements():
            yield from _leaves(entry, [*groups, table | {"$number": next(numbers)}], numbers)
        else:
            yield entry, table | ({"$groups": groups} if groups else {})


def _layers(root: Field) -> list[tuple[Layer, Field]]:
    leaves = list(_leaves(root, [], itertools.count()))
    layers: dict[int, tuple[Layer, Field]] = {}
    repeats: dict[str, int] = {}
    names: set[str] = set()
    # An empty group gets a name last, so that it never takes a layer's.
    for at, (entry, native) in sorted(enumerate(leaves), key=lambda each: each[1][1]["type"] == "group"):
        own = native.get("name", "")
        while (name := own + "+" * repeats.setdefault(own, 0)) in names:
            repeats[own] += 1
        names.add(name)
        visible = all(each.get("visible", True) for each in (native, *native.get("$groups", ())))
        layers[at] = Layer(name, _KINDS.get(native["type"], "other"), visible=visible, native=native), entry
    return [layers[at] for at in range(len(leaves))]


def _extent(xs: range, ys: range, pieces: list[Piece], objects: list[MapObject]) -> tuple[range, range]:
    """The part of an infinite map that is in use. Its stated size counts too, if its content starts there."""
    columns, rows = [thing.box.columns for thing in objects], [thing.box.rows for thing in objects]
    for left, top, gids in pieces:
        down, across = gids.nonzero()
        if down.size:
            columns.append(range(left + across.min(), left + across.max() + 1))
            rows.append(range(top + down.min(), top + down.max() + 1))
    return _span(xs, columns or [range(1)]), _span(ys, rows or [range(1)])


def _span(stated: range, used: list[range]) -> range:
    start, stop = min(each.start for each in used), max(each.stop for each in used)
    return range(max(stop, stated.stop)) if start in stated else range(start, stop)


def _with_ids(objects: list[MapObject], root: Field) -> tuple[MapObject, ...]:
    """Old files have no ids, and merged ones may have one twice."""
    used = [int(thing.id) + 1 for thing in objects]
    fresh = itertools.count(max([root.get("nextobjectid", 1).whole(), 1, *used]))
    by_id: dict[str, MapObject] = {}
    repeated = 0
    for thing in objects:
        repeated += thing.id in by_id
        number = str(next(fresh)) if thing.id == "0" or thing.id in by_id else thing.id
        by_id[number] = thing if number == thing.id else replace(thing, id=number)
    if repeated:
        _log.warning("%s: gave new ids to %d object(s) that shared one.", root.file, repeated)
    return tuple(by_id.values())
