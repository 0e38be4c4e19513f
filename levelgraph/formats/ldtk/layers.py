"""A map's layers as LDtk holds them."""

import numpy as np

from levelgraph.base import limits
from levelgraph.base.errors import InputError
from levelgraph.formats.ldtk.auto_layers import auto_tiles
from levelgraph.formats.ldtk.definitions import Table, defined, tile_corner, tileset_of, updated, version
from levelgraph.formats.ldtk.grids import axes, unfolded, unfolded_values
from levelgraph.formats.ldtk.levels import EMPTY
from levelgraph.model.maps import Layer, Map


def all_layers(level: Map) -> tuple[Layer, ...]:
    """The map's layers, with an empty one for each other that the project defines."""
    own = {layer.native["layer"]["layerDefUid"]: layer for layer in level.layers}
    definitions = {entry["uid"]: entry for entry in level.shared["defs"]["layers"][::-1]}
    if not own.keys() < definitions.keys():
        return level.layers
    return tuple(own.get(uid) or _empty(level, entry) for uid, entry in definitions.items())


def _empty(level: Map, definition: Table) -> Layer:
    uid = definition.get("tilesetDefUid") or definition.get("autoTilesetDefUid")
    changes = {
        "__identifier": definition["identifier"],
        "__type": definition["__type"],
        "__gridSize": definition["gridSize"],
        "__opacity": definition.get("displayOpacity", 1),
        "__pxTotalOffsetX": definition.get("pxOffsetX", 0),
        "__pxTotalOffsetY": definition.get("pxOffsetY", 0),
        "__tilesetDefUid": uid,
        "__tilesetRelPath": defined(level.shared, "tilesets", uid).get("relPath"),
        "layerDefUid": definition["uid"],
    }
    changes |= {"iid": "", "pxOffsetX": 0, "pxOffsetY": 0, "optionalRules": [], "overrideTilesetUid": None}
    native = {"layer": updated(level.layers[0].native["layer"], changes)}
    if definition["__type"] in ("IntGrid", "Tiles"):
        return Layer(
            definition["identifier"], cells=np.zeros((level.height, level.width), np.int32), native=native
        )
    return Layer(
        definition["identifier"], "objects" if definition["__type"] == "Entities" else "other", native=native
    )


def as_instance(level: Map, layer: Layer) -> Table:
    """The layer with its values and tiles. Its ids and entities are left to the caller."""
    own = layer.native["layer"]
    across, down = axes(level, own)
    if own["__type"] != "Entities":  # The size in pixels may come from a stored file.
        limits.MAP_CELLS.require(across.steps * down.steps, level.source or None, f"layer {layer.name!r}")
    changes = EMPTY | {"__cWid": across.steps, "__cHei": down.steps, "visible": layer.visible}
    if own["__type"] == "IntGrid":
        changes["intGridCsv"] = values = unfolded_values(layer, across, down).ravel().tolist()
        if "intGrid" in own:
            changes["intGrid"] = [{"coordId": at, "v": value - 1} for at, value in enumerate(values) if value]
    elif own["__type"] == "Tiles":
        changes["gridTiles"] = grid_tiles(level, layer)
    changes["autoLayerTiles"] = auto_tiles(level, layer)
    return updated(own, changes) | {
        key: changes[key] for key in ("gridTiles", "autoLayerTiles") if changes[key]
    }


def grid_tiles(level: Map, layer: Layer) -> list[Table]:
    own = layer.native["layer"]
    (across, down), tileset = axes(level, own), tileset_of(level.shared, own)
    pieces = sorted(unfolded(layer, across, down), key=lambda piece: (piece.y, piece.x))
    corners = {tile: tile_corner(tileset, tile) for tile in {piece.number for piece in pieces}}
    step, alpha = across.step, {"a": 1} if version(level.shared) >= (1, 3, 1) else {}
    return [
        {
            "px": [x * step, y * step],
            "src": corners[tile],
            "f": flips,
            "t": tile,
            "d": [y * across.steps + x],
            **alpha,
        }
        for x, y, tile, flips in pieces
    ]


def require_sound(level: Map) -> None:
    """Refuse a map whose parts do not fit together."""
    for layer in level.tile_layers:
        if layer.cells.shape != (level.height, level.width):
            cause = f"the layer {layer.name!r} is not as large as the map {level.name}"
            raise InputError(cause, fix=f"Give it {level.width} by {level.height} cells.")
    names = {layer.name for layer in level.layers if layer.kind == "objects"}
    for thing in level.objects:
        if thing.layer not in names:
            cause = f"the map {level.name} has no entity layer {thing.layer!r} for its {thing.kind}"
            raise InputError(cause, fix="Put the object on a layer that the map has.")
