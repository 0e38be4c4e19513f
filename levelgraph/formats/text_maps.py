"""Text levels as maps of one layer."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike
from levelgraph.formats.level_text import read_text_level
from levelgraph.model.maps import Map, text_map


def read(path: Path) -> list[Map]:
    return [text_map(read_text_level(path, None).rows, path.stem, str(path))]


def files(maps: Sequence[Map], path: Path) -> dict[Path, str | bytes]:
    rows = ["".join(row) for row in maps[0].tile_layers[0].rows()]
    if any(len(row) != maps[0].width for row in rows):
        raise InputError("a cell of the map is not one character", file=path, fix="Give each cell a tile.")
    return {path: "".join(f"{row}\n" for row in rows)}


def unified(maps: Sequence[Map]) -> list[Map]:
    first = maps[0]
    return [
        replace(found, folder=first.folder, shared=first.shared, tile_properties=first.tile_properties)
        for found in maps
    ]


def relocated(found: Map, folder: PathLike) -> Map:
    return replace(found, folder=os.path.realpath(folder))
