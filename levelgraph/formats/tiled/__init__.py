"""Tiled's maps and worlds, in XML and in JSON.

Every `native` part is the table that Tiled's JSON has for it, less what the map's values say themselves.
Keys that start with `$` are ours. `shared["tilesets"]` holds each tileset by the name that tiles use, with
its `source` if it has a file of its own. Of two different tilesets with one name, the later is `name+`.

An object lies where it shows, after its alignment, rotation and layer's offset. It inherits the class and
properties of its template and tile, and the defaults of its class. JSON does not give the types of a class's
members. They come from the `.tiled-project`, and without one a path or a reference among them stays as it is.
"""

from collections.abc import Sequence
from pathlib import Path

from levelgraph.formats.extensions import WORLD
from levelgraph.formats.tiled.merging import relocated, unified
from levelgraph.formats.tiled.reading import read_map
from levelgraph.formats.tiled.worlds import read_world, world_files
from levelgraph.formats.tiled.writing import map_text
from levelgraph.model.maps import Map

__all__ = ["files", "read", "relocated", "unified"]


def read(path: Path) -> list[Map]:
    return read_world(path) if path.suffix.lower() == WORLD else [read_map(path)]


def files(maps: Sequence[Map], path: Path) -> dict[Path, str | bytes]:
    return world_files(maps, path) if path.suffix.lower() == WORLD else {path: map_text(maps[0], path)}
