"""One level as a map.

A map's `native` holds the "level" without its layers, the size of a "cell", how many "cells" it had, and the
"origin" of its grid in pixels. A layer's holds the "layer" with empty lists, and what rules had "drawn".
"""

import logging
from dataclasses import replace

import numpy as np

from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.formats.ldtk.auto_layers import ground_of
from levelgraph.formats.ldtk.definitions import (
    Table,
    defined,
    int_grid_values,
    layer_offset,
    tileset_of,
    updated,
)
from levelgraph.formats.ldtk.entities import as_object
from levelgraph.formats.ldtk.grids import Axis, Piece, axes, folded, folded_values
from levelgraph.model.arrays import Ints32
from levelgraph.model.maps import Layer, LayerKind, Map, MapObject, Native

_log = logging.getLogger(__name__)

_KINDS: dict[str, LayerKind] = {
    "IntGrid": "tiles",
    "Tiles": "tiles",
    "Entities": "objects",
    "AutoLayer": "other",
}
EMPTY: Table = {
    key: [] for key in ("intGrid", "intGridCsv", "autoLayerTiles", "gridTiles", "entityInstances")
}


def main_layer(layers: list[Table], project: Native) -> Table:
    """The layer whose grid is the map's: the top IntGrid, unless it only marks zones on a coarser grid."""
    grids = [[layer for layer in layers if layer["__type"] == kind] for kind in ("IntGrid", "Tiles")]
    choices = grids[0] or grids[1][::-1] or layers[::-1]
    usual = [layer for layer in choices if layer["__gridSize"] == project.get("defaultGridSize")]
    return min([choices[0], *usual[:1]], key=lambda layer: layer["__gridSize"])


def as_map(level: Field, project: Native, main: Table) -> Map:
    """The level on the grid of its layer `main`. Its source and folder are left to the caller."""
    instances, grid = level.get("layerInstances").elements()[::-1], Field(main, level.file, level.place)
    cell, width, height = (grid.get(key).whole(1, 1e6) for key in ("__gridSize", "__cWid", "__cHei"))
    limits.MAP_CELLS.require(width * height, level.file, level.place)
    pixels = {"pxWid": width * cell, "pxHei": height * cell}
    rest = level.value | {key: level.get(key, size).whole(1) for key, size in pixels.items()}
    native = {"level": rest | {"layerInstances": None}, "cell": cell, "cells": [width, height]}
    native["origin"] = list(layer_offset(main))
    found = Map(
        level.get("identifier").of(str), width, height, (), (), ".ldtk", shared=project, native=native
    )
    layers: dict[str, Layer] = {}
    objects: list[MapObject] = []
    properties: dict[str, dict[str, str]] = {}
    for instance in instances:
        own, name = instance.value, instance.get("__identifier").of(str)
        while name in layers:
            name += "+"
        instance.get("__gridSize").whole(1)
        kind, (across, down) = _KINDS[instance.get("__type").one_of(_KINDS)], axes(found, own)
        limits.MAP_CELLS.require(across.steps * down.steps, level.file, instance.place)
        layer = Layer(
            name, kind, visible=bool(own.get("visible", True)), native={"layer": updated(own, EMPTY)}
        )
        layers[name] = _with_cells(layer, instance, across, down) if kind == "tiles" else layer
        properties |= {f"{name}/{tile}": known for tile, known in _tile_properties(project, own).items()}
        for entity in own.get("entityInstances", ()) if kind == "objects" else ():
            objects.append(
                as_object(entity, name, f"{rest.get('uid')}-{len(objects)}", project, across, down)
            )
    found = replace(found, layers=tuple(layers.values()), objects=tuple(objects), tile_properties=properties)
    drawn = (_with_drawn(found, *pair) for pair in zip(found.layers, instances, strict=True))
    return replace(found, layers=tuple(drawn))


def _with_drawn(level: Map, layer: Layer, instance: Field) -> Layer:
    ground, tiles = ground_of(level, layer), instance.value.get("autoLayerTiles")
    if tiles is None or not (ground or tiles):
        return layer
    return replace(
        layer, native={**layer.native, "drawn": {"from": ground and ground.checksum, "tiles": tiles}}
    )


def _with_cells(layer: Layer, instance: Field, across: Axis, down: Axis) -> Layer:
    if instance.value["__type"] == "IntGrid":
        values, kept = _values(instance), np.zeros((down.steps, across.steps), np.int32)
        kept[: values.shape[0], : values.shape[1]] = values[: down.steps, : across.steps]
        lost, layer = (
            int(np.count_nonzero(values) - np.count_nonzero(kept)),
            folded_values(layer, kept, across, down),
        )
    else:
        tiles = instance.value.get("gridTiles", ())
        pieces = [_piece(tile, across.step) for tile in tiles]
        if odd := sum(not _is_plain(tile, across.step) for tile in tiles):
            message = "%s: kept only the cell, id and flips of %d tile(s) of %r, as LDtk does."
            _log.warning(message, instance.file, odd, layer.name)
        inside = [piece for piece in pieces if 0 <= piece.x < across.steps and 0 <= piece.y < down.steps]
        lost, layer = len(pieces) - len(inside), folded(layer, inside, across, down)
    if lost:
        _log.warning(
            "%s: left out %d tile(s) of %r that lie outside the level.", instance.file, lost, layer.name
        )
    return layer


def _is_plain(tile: Table, step: int) -> bool:
    is_on_grid = not (tile["px"][0] % step or tile["px"][1] % step)
    return is_on_grid and tile.get("a", 1) == 1 and tile.keys() <= {"px", "src", "f", "t", "d", "a"}


def _piece(tile: Table, step: int) -> Piece:
    number = tile["t"] if "t" in tile else tile["d"][1]
    return Piece(int(tile["px"][0] // step), int(tile["px"][1] // step), int(number), tile.get("f", 0) & 3)


def _values(instance: Field) -> Ints32:
    width, height = (instance.get(key).whole(1) for key in ("__cWid", "__cHei"))
    limits.MAP_CELLS.require(width * height, instance.file, instance.place)
    if instance.has("intGrid") and not instance.has("intGridCsv"):
        values = np.zeros(width * height, np.int32)
        for entry in instance.get("intGrid").elements():
            values[entry.get("coordId").whole(0, values.size - 1)] = entry.get("v").whole(-1, 1e8) + 1
        return values.reshape(height, width)
    given = instance.get("intGridCsv")
    numbers = given.value
    is_whole = (
        isinstance(numbers, list) and len(numbers) == width * height and set(map(type, numbers)) == {int}
    )
    if not (is_whole and min(numbers) >= 0 and max(numbers) <= 1e8):
        numbers = [cell.whole(0, 1e8) for cell in given.elements(width * height)]
    return np.array(numbers, np.int32).reshape(height, width)


def _tile_properties(project: Native, layer: Table) -> dict[int, dict[str, str]]:
    found: dict[int, dict[str, str]] = {}
    if layer["__type"] == "IntGrid":
        definition = defined(project, "layers", layer["layerDefUid"])
        groups = {
            group["uid"]: group.get("identifier") for group in definition.get("intGridValuesGroups") or ()
        }
        for value, entry in int_grid_values(definition).items():
            known = {"class": entry.get("identifier"), "tags": groups.get(entry.get("groupUid"))}
            found[value] = {key: str(text) for key, text in known.items() if text}
    elif layer["__type"] == "Tiles":
        tileset = tileset_of(project, layer)
        for tag in tileset.get("enumTags") or ():
            for tile in tag["tileIds"]:
                before = found.get(tile, {}).get("tags", "")
                found[tile] = {"tags": f"{before} {tag['enumValueId']}".strip()}
        for entry in tileset.get("customData") or ():
            found.setdefault(entry["tileId"], {})["data"] = str(entry["data"])
    return found
