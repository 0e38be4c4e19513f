"""From a `Map` to a Tiled map's file.

A map with a `source` keeps all that its file had. A new one has all the tilesets of its inputs, and nothing
that points at the old map's objects or exports.
"""

import logging
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.base.text import first_few
from levelgraph.formats.tiled.documents import document_text, is_xml, moved_paths
from levelgraph.formats.tiled.geometry import TEMPLATE, layer_offset
from levelgraph.formats.tiled.groups import all_layers, grouped, number_layers
from levelgraph.formats.tiled.object_ids import ObjectIds
from levelgraph.formats.tiled.objects import detached, object_table
from levelgraph.formats.tiled.properties import references_of, retargeted
from levelgraph.formats.tiled.tile_layers import finite_table, infinite_table, used_tiles
from levelgraph.formats.tiled.tilesets import counted, global_id, id_count, tile_parts
from levelgraph.formats.tiled.vocabulary import FIRST_ID, Table, without
from levelgraph.model.maps import Layer, Map

_log = logging.getLogger(__name__)

_TYPES = {"tiles": "tilelayer", "objects": "objectgroup", "other": "imagelayer"}
REQUIRED = {"version": "1.0", "tiledversion": "", "orientation": "orthogonal", "renderorder": "right-down"}


def map_text(found: Map, path: Path) -> str:
    return document_text(moved_paths(document(found, path), found.folder, path.parent), path)


def document(found: Map, path: Path) -> Table:
    """The map in the shape of Tiled's JSON, with paths from its own `folder`."""
    root = without(found.native, "$extent", "$world")
    root |= without(REQUIRED, *root)
    left, top, *size = found.native.get("$extent", (0, 0, 0, 0))
    is_unresized = size == [found.width, found.height]
    is_infinite = bool(root.get("infinite")) and is_unresized
    if not is_infinite:
        root |= {"width": found.width, "height": found.height, "infinite": False}
    cell = root["tilewidth"], root["tileheight"]
    origin = left * cell[0], top * cell[1]
    firsts, ids = _first_ids(found, path), ObjectIds(found)
    root["tilesets"] = [_tileset(found, name, first, path) for name, first in firsts.items()]
    root["nextobjectid"] = ids.next_free
    objects = _objects(found, ids, firsts, origin if is_infinite else (0, 0), path)

    layers = [*found.layers]
    known = [layer.name for layer in layers if layer.kind == "objects"]
    layers += (Layer(name, "objects") for name in objects if name not in known)
    tables = []
    for layer in layers:
        table = dict(layer.native)
        if layer.kind != "tiles" and not is_unresized:
            table |= {side: root[side] for side in ("width", "height") if table.get(side)}
        if layer.kind == "objects":
            table["objects"] = objects.get(layer.name, [])
        elif layer.kind == "tiles" and layer.cells.shape != (found.height, found.width):
            cause = f"the layer {layer.name!r} is not {found.width} by {found.height} cells, as its map is"
            raise InputError(cause, file=path, fix="Give all layers of tiles the map's size.")
        elif layer.kind == "tiles" and is_infinite:
            table = infinite_table(layer, firsts, found.native)
        elif layer.kind == "tiles":
            table = finite_table(layer, firsts, cell, is_unresized and bool(found.source))
        elif any(origin) and not is_infinite:
            table["offsetx"] = table.get("offsetx", 0) - origin[0]
            table["offsety"] = table.get("offsety", 0) - origin[1]
        tables.append(_with_shared_facts(table, layer))
    root["layers"] = grouped(tables, bool(found.source))
    number_layers(root, bool(found.source))
    return root if found.source else _as_new(root, path)


def _would_mix(file: str, found: Map, path: Path) -> bool:
    """Whether writing in the other syntax parts the map from a file. Many loaders read only one at a time."""
    return is_xml(file) == is_xml(found.extension) != is_xml(path.name)


def _objects(
    found: Map, ids: ObjectIds, firsts: dict[str, int], origin: tuple[int, int], path: Path
) -> dict[str, list[Table]]:
    """Those of each layer."""
    offsets = {layer.name: layer_offset(layer.native) for layer in found.layers if layer.kind == "objects"}
    tables: dict[str, list[Table]] = {}
    templates = set()
    for thing, number in zip(found.objects, ids.numbers, strict=True):
        x, y = offsets.get(thing.layer, (0, 0))
        table = ids.pointing(object_table(thing, found, (x - origin[0], y - origin[1])), thing)
        if thing.native.get(TEMPLATE) and _would_mix(table["template"], found, path):
            templates.add(table["template"])
            table = detached(table, thing)
        if "gid" in table:
            table["gid"] = global_id(table["gid"], firsts)
        tables.setdefault(thing.layer, []).append({"id": number} | table)
    if templates:
        message = "%s: objects now hold the fields of %s themselves, since loaders do not mix XML and JSON."
        _log.warning(message, path, first_few(sorted(templates)))
    return tables


def _first_ids(found: Map, path: Path) -> dict[str, int]:
    """Games often know tiles by their global ids, so each tileset starts where it did if there is room."""
    tiles = {thing.tile for thing in found.objects if thing.tile}
    for layer in found.tile_layers:
        tiles.update(used_tiles(layer))
        tiles.update(tile for *_, tile in layer.native.get("$outside", ()) if found.source)
    counts: dict[str, int] = {}
    for name, number, _ in map(tile_parts, tiles):
        counts[name] = max(counts.get(name, 0), number + 1)
    tilesets = found.shared.get("tilesets", {})
    if unknown := sorted(counts.keys() - tilesets.keys()):
        fix = "Use only tiles of the maps that it was made from."
        raise InputError(f"the map has no tileset {unknown[0]!r}", file=path, fix=fix)
    before = {entry["name"]: entry["firstgid"] for entry in found.native.get("tilesets", ())}
    firsts: dict[str, int] = {}
    free = past_used = 1
    sizes = {name: max(counts.get(name, 0), id_count(table)) for name, table in tilesets.items()}
    for name, first in before.items():
        if name in tilesets:
            firsts[name] = first = first if first >= (past_used if found.source else free) else free
            past_used, free = first + counts.get(name, min(sizes[name], 1)), first + sizes[name]
    for name in (name for name in tilesets if name not in before and (name in counts or not found.source)):
        taken = [range(first, first + (sizes[other] or 1)) for other, first in firsts.items()]
        first = tilesets[name].get(FIRST_ID, 0)
        is_free = first and all(first >= ids.stop or first + (sizes[name] or 1) <= ids.start for ids in taken)
        firsts[name] = first if is_free else max((ids.stop for ids in taken), default=1)
    return dict(sorted(firsts.items(), key=lambda pair: pair[1]))


def _tileset(found: Map, name: str, first: int, path: Path) -> Table:
    tileset = found.shared["tilesets"][name]
    if source := tileset.get("source"):
        if is_xml(source) or not _would_mix(source, found, path):
            return {"firstgid": first, "source": source}
        _log.warning("%s: embedded the tileset %s, since loaders of .tmx read no JSON.", path, source)
    unwanted = ("source",) if found.source else ("source", "editorsettings")
    return {"firstgid": first} | without(tileset, *unwanted) | counted(tileset)


def _with_shared_facts(table: Table, layer: Layer) -> Table:
    table["type"] = table.get("type", "imagelayer") if layer.kind == "other" else _TYPES[layer.kind]
    if "name" not in table or table["name"].rstrip("+") != layer.name.rstrip("+"):
        table["name"] = layer.name
    if layer.visible != all(each.get("visible", True) for each in (table, *table.get("$groups", ()))):
        table["visible"] = layer.visible
    return table


def _as_new(root: Table, path: Path) -> Table:
    owners = [table for table in (root, *all_layers(root)) if references_of(table)]
    for table in owners:
        table |= retargeted(table, lambda _: 0)
    if owners:
        _log.warning("%s: cleared the map's and its layers' references to objects of another map.", path)
    return without(root, "editorsettings", "$comments")
