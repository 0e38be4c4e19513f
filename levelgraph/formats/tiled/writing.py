"""From a `Map` to a Tiled map's file.

A map with a `source` keeps all that its file had. A new one has only the tilesets that it uses, and nothing
that points at the old map's objects or exports.
"""

import itertools
import logging
from collections.abc import Iterator
from pathlib import Path

from levelgraph.errors import InputError
from levelgraph.formats.tiled.documents import document_text, moved_paths
from levelgraph.formats.tiled.geometry import layer_offset
from levelgraph.formats.tiled.objects import object_table
from levelgraph.formats.tiled.properties import references_of, retargeted
from levelgraph.formats.tiled.tile_layers import finite_table, infinite_table, used_tiles
from levelgraph.formats.tiled.tilesets import counted, global_id, id_count, tile_parts
from levelgraph.formats.tiled.vocabulary import Table, without
from levelgraph.model.maps import Layer, Map

_log = logging.getLogger(__name__)

_TYPES = {"tiles": "tilelayer", "objects": "objectgroup", "other": "imagelayer"}
REQUIRED = {"version": "1.0", "tiledversion": "", "orientation": "orthogonal", "renderorder": "right-down"}


def map_text(found: Map, path: Path) -> str:
    embeds_json = path.suffix.lower() == ".tmx" and found.extension != ".tmx"
    root = document(found, path, embeds_json=embeds_json)
    return document_text(moved_paths(root, found.folder, path.parent), path)


def document(found: Map, path: Path, *, embeds_json: bool = False) -> Table:
    """The map in the shape of Tiled's JSON, with paths from its own `folder`."""
    root = without(found.native, "$extent", "$world")
    root |= without(REQUIRED, *root)
    left, top, *size = found.native.get("$extent", (0, 0, 0, 0))
    is_unresized = size == [found.width, found.height]
    is_infinite = bool(root.get("infinite")) and is_unresized
    if not is_infinite:
        root |= {"width": found.width, "height": found.height, "infinite": False}
    cell = root["tilewidth"], root["tileheight"]
    firsts = _first_ids(found, path)
    root["tilesets"] = [_tileset(found, name, first, path, embeds_json) for name, first in firsts.items()]

    missing = dict.fromkeys(thing.layer for thing in found.objects)
    missing = without(missing, *(layer.name for layer in found.layers if layer.kind == "objects"))
    layers = (*found.layers, *(Layer(name, "objects") for name in missing))
    origin = (left * cell[0], top * cell[1])
    objects, root["nextobjectid"] = _objects(found, layers, firsts, origin if is_infinite else (0, 0))
    tables = []
    for layer in layers:
        table = dict(layer.native)
        if layer.kind == "objects":
            table["objects"] = objects.get(layer.name, [])
        elif layer.kind == "tiles" and layer.cells.shape != (found.height, found.width):
            cause = f"the layer {layer.name!r} is not {found.width} by {found.height} cells, as its map is"
            raise InputError(cause, file=path, fix="Give all layers of tiles the map's size.")
        elif layer.kind == "tiles" and is_infinite:
            table = infinite_table(
                layer, firsts, left, top, root.get("editorsettings", {}).get("chunksize", {})
            )
        elif layer.kind == "tiles":
            table = finite_table(layer, firsts, cell, is_unresized and bool(found.source))
        elif any(origin) and not is_infinite:
            table |= {
                key: table.get(key, 0) - by for key, by in zip(("offsetx", "offsety"), origin, strict=True)
            }
        tables.append(_with_shared_facts(table, layer))
    root["layers"] = _grouped(tables, bool(found.source))
    _number_layers(root, bool(found.source))
    return root if found.source else _detached(root, path)


def _first_ids(found: Map, path: Path) -> dict[str, int]:
    """Games often know tiles by their global ids, so each tileset starts where it did if there is room."""
    tiles = {thing.tile for thing in found.objects if thing.tile}
    for layer in found.tile_layers:
        tiles.update(
            used_tiles(layer), (tile for *_, tile in layer.native.get("$outside", ()) if found.source)
        )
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
    for name in dict.fromkeys((*before, *tilesets)):
        if name in counts or (found.source and name in before):
            first = before.get(name, 0) if firsts or found.source else 1
            firsts[name] = first = first if first >= (past_used if found.source else free) else free
            past_used = first + counts.get(name, 1)
            free = max(past_used, first + id_count(tilesets[name]))
    return firsts


def _tileset(found: Map, name: str, first: int, path: Path, embeds_json: bool) -> Table:
    tileset = found.shared["tilesets"][name]
    if source := tileset.get("source"):
        if not (embeds_json and source.lower().endswith((".json", ".tsj"))):
            return {"firstgid": first, "source": source}
        _log.warning("%s: embedded the tileset %s, since loaders of .tmx read no JSON.", path, source)
    unwanted = ("source",) if found.source else ("source", "editorsettings")
    return {"firstgid": first} | without(tileset, *unwanted) | counted(tileset)


def _objects(
    found: Map, layers: tuple[Layer, ...], firsts: dict[str, int], origin: tuple[int, int]
) -> tuple[dict[str, list[Table]], int]:
    """The objects of each layer, and the next free id."""
    ids = {thing.id: int(thing.id) for thing in found.objects if _is_id(thing.id)}
    stated = found.native.get("nextobjectid", 1) if found.source else 1
    fresh = itertools.count(max([stated, *(number + 1 for number in ids.values())]))
    numbers, seen = [], set()
    for thing in found.objects:
        numbers.append(ids[thing.id] if thing.id in ids and thing.id not in seen else next(fresh))
        ids.setdefault(thing.id, numbers[-1])
        seen.add(thing.id)
    ids[""] = 0

    def targets(references: tuple[str, ...]) -> Iterator[int]:
        for each in references:
            yield ids.get(each, int(each) if found.source and _is_id(each) else 0)

    offsets = {layer.name: layer_offset(layer.native) for layer in layers if layer.kind == "objects"}
    tables: dict[str, list[Table]] = {}
    for thing, number in zip(found.objects, numbers, strict=True):
        x, y = offsets[thing.layer]
        table = _pointing(
            object_table(thing, found, (x - origin[0], y - origin[1])), targets(thing.references)
        )
        if "gid" in table:
            table["gid"] = global_id(table["gid"], firsts)
        tables.setdefault(thing.layer, []).append({"id": number} | table)
    return tables, next(fresh)


def _pointing(table: Table, targets: Iterator[int]) -> Table:
    return retargeted(table, lambda _: next(targets, 0))


def _is_id(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 10 and text[0] != "0"


def _with_shared_facts(table: Table, layer: Layer) -> Table:
    table["type"] = table.get("type", "imagelayer") if layer.kind == "other" else _TYPES[layer.kind]
    if "name" not in table or table["name"].rstrip("+") != layer.name.rstrip("+"):
        table["name"] = layer.name
    if layer.visible != all(each.get("visible", True) for each in (table, *table.get("$groups", ()))):
        table["visible"] = layer.visible
    return table


def _grouped(tables: list[Table], is_original: bool) -> list[Table]:
    """Neighbours that came from one group are in one again. In a new map, like groups are one."""
    top: list[Table] = []
    opened: list[tuple[Table, list[Table]]] = []
    for table in tables:
        groups = table.get("$groups", [])
        for depth, group in enumerate(groups):
            identity = group if is_original else without(group, "id", "$number")
            if depth >= len(opened) or opened[depth][0] != identity:
                inside: list[Table] = []
                (opened[depth - 1][1] if depth else top).append(
                    without(group, "$number") | {"layers": inside}
                )
                opened[depth:] = [(identity, inside)]
        del opened[len(groups) :]
        (opened[-1][1] if opened else top).append(without(table, "$groups"))
    return top


def all_layers(parent: Table) -> Iterator[Table]:
    """Groups too, each before what it holds."""
    for layer in parent.get("layers", ()):
        yield layer
        yield from all_layers(layer)


def _number_layers(root: Table, is_original: bool) -> None:
    layers = list(all_layers(root))
    stated = root.get("nextlayerid", 1) if is_original else 1
    fresh = itertools.count(max([stated, *(layer.get("id", 0) + 1 for layer in layers)]))
    seen = {0}
    for layer in layers:
        if layer.get("id", 0) in seen:
            layer["id"] = next(fresh)
        seen.add(layer["id"])
    root["nextlayerid"] = next(fresh)


def _detached(root: Table, path: Path) -> Table:
    owners = [table for table in (root, *all_layers(root)) if references_of(table)]
    for table in owners:
        table |= retargeted(table, lambda _: 0)
    if owners:
        _log.warning("%s: cleared the map's and its layers' references to objects of another map.", path)
    return without(root, "editorsettings", "$comments")
