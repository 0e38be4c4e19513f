"""Looking things up in a project, whichever version of LDtk saved it."""

import re
from collections.abc import Mapping
from typing import Any

from levelgraph.model.maps import Native

Table = dict[str, Any]
"""An object in LDtk's JSON."""


def version(project: Native) -> tuple[int, ...]:
    """
    >>> version({"jsonVersion": "0.9.3"}) < (1, 0) < version({})
    True
    """
    return tuple(map(int, re.findall(r"\d+", str(project.get("jsonVersion", "1.5.3")))[:3]))


def defined(project: Native, kind: str, uid: object) -> Table:
    """One of the "layers", "entities" or "tilesets". It is empty if the project has no such thing."""
    return next((entry for entry in project["defs"].get(kind, ()) if entry["uid"] == uid), {})


def int_grid_values(definition: Native) -> dict[int, Table]:
    """Old projects number their values by position."""
    entries = enumerate(definition.get("intGridValues") or (), 1)
    return {entry.get("value", position): entry for position, entry in entries}


def tileset_of(project: Native, layer: Native) -> Table:
    return defined(project, "tilesets", layer.get("__tilesetDefUid"))


def tileset_columns(tileset: Native) -> int:
    step = tileset.get("tileGridSize", 1) + tileset.get("spacing", 0)
    across = tileset.get("pxWid", 0) - 2 * tileset.get("padding", 0)
    return max(1, int(tileset.get("__cWid") or -(-across // step)))


def tile_corner(tileset: Native, tile: int) -> list[int]:
    """Where a tile lies in its tileset's image."""
    if not tileset:
        return [-1, -1]
    row, column = divmod(tile, tileset_columns(tileset))
    step = tileset["tileGridSize"] + tileset.get("spacing", 0)
    return [tileset.get("padding", 0) + index * step for index in (column, row)]


def layer_offset(layer: Native) -> tuple[int, int]:
    return layer.get("__pxTotalOffsetX", 0), layer.get("__pxTotalOffsetY", 0)


def updated(table: Native, changes: Mapping[str, object]) -> Table:
    """A copy with those changes whose keys it has: each version of LDtk writes other keys."""
    return {key: changes.get(key, value) for key, value in table.items()}
