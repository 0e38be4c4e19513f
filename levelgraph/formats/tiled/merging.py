"""Giving several maps one folder and one set of tilesets."""

import filecmp
import logging
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from levelgraph.base.files import PathLike
from levelgraph.base.text import first_few
from levelgraph.formats.relative_paths import followed
from levelgraph.formats.tiled.documents import moved_paths
from levelgraph.formats.tiled.geometry import TEMPLATE
from levelgraph.formats.tiled.properties import texts_of, unknown_classes
from levelgraph.formats.tiled.tilesets import counted, id_count, tile_parts
from levelgraph.formats.tiled.vocabulary import FIRST_ID, Table
from levelgraph.model.maps import Layer, Map, MapObject

_log = logging.getLogger(__name__)

_CUT = {"tilewidth": 0, "tileheight": 0, "margin": 0, "spacing": 0, "objectalignment": "unspecified"}


class _Tileset(NamedTuple):
    table: Table
    texts: dict[int, Mapping[str, str]]
    """The properties of its tiles."""


def relocated(found: Map, folder: PathLike) -> Map:
    parts = [found.native, found.shared, *(layer.native for layer in found.layers)]
    parts += (thing.native for thing in found.objects)
    moved = iter(moved_paths(parts, found.folder, folder))
    return replace(
        found,
        folder=os.path.realpath(folder),
        native=next(moved),
        shared=next(moved),
        layers=tuple(replace(layer, native=next(moved)) for layer in found.layers),
        objects=tuple(replace(thing, native=next(moved)) for thing in found.objects),
    )


def unified(maps: Sequence[Map]) -> list[Map]:
    """A tileset that differs from an earlier one of its name gets a `+`. Files still give it its own name."""
    known: dict[str, _Tileset] = {}
    renamed = []
    for found in (relocated(each, maps[0].folder) for each in maps):
        names: dict[str, str] = {}
        for own, tileset in _tilesets(found).items():
            name = own
            while name in names.values() or not _is_same(known.get(name, tileset), tileset, found.folder):
                name += "+"
            if name != own and name not in known:
                message = "%s: its tileset %r differs from an earlier one of that name, and is called %r."
                _log.warning(message, found.source or found.name, own, name)
            names[own] = name
            if name not in known or worth(tileset.table, found.folder) > worth(
                known[name].table, found.folder
            ):
                known[name] = tileset
        renamed.append(_renamed(found, names))
    _report_unknown_classes(maps)
    # A new map starts the tilesets of all inputs where they did.
    listed = (entry for found in reversed(renamed) for entry in found.native.get("tilesets", ()))
    firsts = {entry["name"]: {FIRST_ID: entry["firstgid"]} for entry in listed}
    shared = {"tilesets": {name: firsts.get(name, {}) | tileset.table for name, tileset in known.items()}}
    properties = {f"{name}:{number}": texts for name in known for number, texts in known[name].texts.items()}
    return [replace(found, shared=shared, tile_properties=properties) for found in renamed]


def _report_unknown_classes(maps: Sequence[Map]) -> None:
    things = (thing for found in maps if found.source for thing in found.objects)
    if names := sorted({name for thing in things for name in unknown_classes(thing.native)}):
        message = (
            "No .tiled-project above the maps defines %s, so no member is taken for an object reference."
        )
        _log.warning(message, first_few(names))


def _tilesets(found: Map) -> dict[str, _Tileset]:
    tilesets = {name: _Tileset(table, {}) for name, table in found.shared.get("tilesets", {}).items()}
    for tile, texts in found.tile_properties.items():
        name, number, _ = tile_parts(tile)
        tilesets[name].texts[number] = texts
    return tilesets


def _is_same(one: _Tileset, other: _Tileset, folder: PathLike) -> bool:
    """Whether each id that both tilesets have means the same. One of them may have grown."""
    common = min(id_count(one.table), id_count(other.table)) or math.inf
    ours, theirs = (
        {number: texts for number, texts in each.texts.items() if number < common} for each in (one, other)
    )
    return (ours == theirs or _lacks_defaults(one, other)) and looks_the_same(one.table, other.table, folder)


def _lacks_defaults(one: _Tileset, other: _Tileset) -> bool:
    """Whether they state the same, and one was read without its project, as for an older model."""

    def stated(table: Table) -> object:
        return table.get("source"), [(tile["id"], texts_of(tile)) for tile in table.get("tiles", ())]

    return stated(one.table) == stated(other.table) and any(
        all(texts.items() <= more.texts.get(number, {}).items() for number, texts in fewer.texts.items())
        for fewer, more in ((one, other), (other, one))
    )


def looks_the_same(one: Table, other: Table, folder: PathLike) -> bool:
    if one == other:
        return True
    if any(one.get(key, default) != other.get(key, default) for key, default in _CUT.items()):
        return False
    if one.get("image") and len({counted(each)["columns"] for each in (one, other)} - {0}) > 1:
        return False
    ours, theirs = _images(one, folder), _images(other, folder)
    common = ours.keys() & theirs.keys()
    return (-1 in ours) == (-1 in theirs) and all(_is_same_image(ours[key], theirs[key]) for key in common)


def _images(tileset: Table, folder: PathLike) -> dict[int, Path]:
    """The image of each tile that has its own, and the whole sheet under -1."""
    owners = {-1: tileset} | {tile["id"]: tile for tile in tileset.get("tiles", ())}
    return {number: followed(each["image"], folder) for number, each in owners.items() if each.get("image")}


def _is_same_image(one: Path, other: Path) -> bool:
    try:
        return one == other or filecmp.cmp(one, other, shallow=False)
    except OSError:  # A path that leads nowhere is most likely an outdated one.
        return one.name.casefold() == other.name.casefold()


def worth(tileset: Table, folder: PathLike) -> tuple[bool, int, bool]:
    """Of two copies, the better is the one whose images are there, then the larger, then one with a file."""
    return all(map(os.path.isfile, _images(tileset, folder).values())), id_count(tileset), "source" in tileset


def _renamed(found: Map, names: Mapping[str, str]) -> Map:
    if all(old == new for old, new in names.items()):
        return found

    def tile(name: str) -> str:
        tileset, _, rest = name.rpartition(":")
        return f"{names[tileset]}:{rest}" if name else ""

    def layer(old: Layer) -> Layer:
        native = dict(old.native)
        if "$outside" in native:
            native["$outside"] = [[x, y, tile(name)] for x, y, name in native["$outside"]]
        return replace(old, tiles=tuple(map(tile, old.tiles)), native=native)

    def thing(old: MapObject) -> MapObject:
        native = dict(old.native)
        if "gid" in native.get(TEMPLATE, {}):
            native[TEMPLATE] = native[TEMPLATE] | {"gid": tile(native[TEMPLATE]["gid"])}
        return replace(old, tile=tile(old.tile), native=native)

    listed = [entry | {"name": names[entry["name"]]} for entry in found.native.get("tilesets", ())]
    return replace(
        found,
        layers=tuple(map(layer, found.layers)),
        objects=tuple(map(thing, found.objects)),
        native={**found.native, "tilesets": listed},
    )
