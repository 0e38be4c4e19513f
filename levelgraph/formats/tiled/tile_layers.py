"""Tile layers, between Tiled's global ids and a `Layer`'s cells.

A layer that is offset by a cell or more has its cells where they show. `$shift` says how far they were
moved, its offset is what remains, and `$outside` lists the tiles that then lie off the map.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.formats.tiled.geometry import layer_offset, tidy
from levelgraph.formats.tiled.packing import Gids, packed, unpacked
from levelgraph.formats.tiled.tilesets import Firsts, global_id, tile_name
from levelgraph.formats.tiled.vocabulary import Table, without
from levelgraph.model.maps import Layer, Native

_CHUNK = 16


class Piece(NamedTuple):
    left: int
    top: int
    gids: Gids


def read_pieces(layer: Field, is_infinite: bool, size: int) -> tuple[list[Piece], int]:
    """A layer's chunks, or all of it. `size` counts the file's cells before they are decompressed."""
    is_chunked = layer.has("chunks")
    data = layer.value.get("data")
    if is_infinite and not is_chunked and not (data.strip() if isinstance(data, str) else data):
        return [], size
    pieces = []
    for chunk in layer.get("chunks").elements() if is_chunked else [layer]:
        width, height = chunk.get("width").whole(0), chunk.get("height").whole(0)
        limits.MAP_CELLS.require(size := size + width * height, chunk.file, chunk.place)
        left, top = (chunk.get(key).whole(-(1 << 31), 1 << 31) if is_chunked else 0 for key in "xy")
        pieces.append(Piece(left, top, unpacked(chunk.get("data"), layer, width, height)))
    return pieces, size


def shifted(layer: Layer, pieces: list[Piece], cell: tuple[int, int]) -> tuple[Layer, list[Piece]]:
    # Half a cell, as on a dual grid, moves nothing.
    across, down = (
        int(math.copysign(math.ceil(abs(offset) / side - 0.5), offset))
        for offset, side in zip(layer_offset(layer.native), cell, strict=True)
    )
    if not (across or down):
        return layer, pieces
    native = _offset_by(layer.native, cell, [-across, -down]) | {"$shift": [across, down]}
    return replace(layer, native=native), [Piece(x + across, y + down, gids) for x, y, gids in pieces]


def filled(layer: Layer, pieces: list[Piece], xs: range, ys: range, firsts: Firsts, file: str) -> Layer:
    """The layer with the cells in these columns and rows."""
    native = dict(layer.native)
    used = np.unique(np.concatenate([[0], *(piece.gids[piece.gids != 0] for piece in pieces)]))
    names = [tile_name(gid, firsts, file) for gid in used.tolist()]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    renumbered = np.array([numbers[name] for name in names], np.int32)
    cells, tiles = np.zeros((len(ys), len(xs)), np.int32), tuple(numbers)
    for left, top, gids in pieces:
        rows, columns = gids.nonzero()
        found = renumbered[np.searchsorted(used, gids[rows, columns])]
        x, y = columns + (left - xs.start), rows + (top - ys.start)
        inside = (x >= 0) & (x < len(xs)) & (y >= 0) & (y < len(ys))
        cells[y[inside], x[inside]] = found[inside]
        for at in np.flatnonzero(~inside):
            native.setdefault("$outside", []).append([int(x[at]), int(y[at]), tiles[found[at]]])
    return replace(layer, tiles=tiles, cells=cells, native=native)


def _offset_by(table: Native, cell: tuple[int, int], shift: list[int]) -> Table:
    moves = zip(("offsetx", "offsety"), cell, shift, strict=True)
    offsets = {key: tidy(table.get(key, 0) + side * step) for key, side, step in moves if step}
    return without(table, *offsets) | {key: offset for key, offset in offsets.items() if offset}


def used_tiles(layer: Layer) -> list[str]:
    counts = np.bincount(layer.cells.ravel())
    return [layer.tiles[number] for number in np.flatnonzero(counts) if layer.tiles[number]]


def _gids(layer: Layer, firsts: Mapping[str, int]) -> Gids:
    used = set(used_tiles(layer))
    gids = np.array([global_id(tile, firsts) if tile in used else 0 for tile in layer.tiles], np.uint32)
    return gids[layer.cells]


def finite_table(layer: Layer, firsts: Mapping[str, int], cell: tuple[int, int], is_original: bool) -> Table:
    """A layer of a finite map. An original one is moved back to where its file had it."""
    table, gids = dict(layer.native), _gids(layer, firsts)
    if is_original and table.keys() & {"$shift", "$outside"}:
        shift = table.get("$shift", [0, 0])
        cells = [(x, y, global_id(tile, firsts)) for x, y, tile in table.get("$outside", ())]
        cells += [(x, y, gids[y, x]) for y, x in np.argwhere(gids).tolist()]
        before = np.zeros((table["height"], table["width"]), np.uint32)
        if all(
            0 <= x - shift[0] < table["width"] and 0 <= y - shift[1] < table["height"] for x, y, _ in cells
        ):
            for x, y, gid in cells:
                before[y - shift[1], x - shift[0]] = gid
            gids, table = before, _offset_by(table, cell, shift)
    height, width = gids.shape
    table |= {"width": width, "height": height, "data": packed(gids, table)}
    return without(table, "$shift", "$outside")


def infinite_table(layer: Layer, firsts: Mapping[str, int], root: Native) -> Table:
    """A layer of the infinite map `root`, in chunks."""
    chunk = root.get("editorsettings", {}).get("chunksize", {})
    wide, high = (min(max(int(chunk.get(side) or _CHUNK), 1), 256) for side in ("width", "height"))
    shift = layer.native.get("$shift", [0, 0])
    left, top = (start - step for start, step in zip(root["$extent"], shift, strict=False))
    table = without(layer.native, "$shift", "$outside")
    table = _offset_by(table, (root["tilewidth"], root["tileheight"]), shift)
    gids = _gids(layer, firsts)
    bottom, right = top + gids.shape[0], left + gids.shape[1]
    gids = np.pad(gids, ((top % high, -bottom % high), (left % wide, -right % wide)))
    left, top = left - left % wide, top - top % high
    blocks = gids.reshape(gids.shape[0] // high, high, -1, wide).swapaxes(1, 2)
    chunks = [
        {"x": left + x * wide, "y": top + y * high, "width": wide, "height": high}
        | {"data": packed(blocks[y, x], table)}
        # Some loaders fail on a layer with no chunk.
        for y, x in np.argwhere(blocks.any(axis=(2, 3))).tolist() or [[0, 0]]
    ]
    starts = {f"start{key}": min(each[key] for each in chunks) for key in "xy"}
    size = {"width": gids.shape[1], "height": gids.shape[0]}
    return size | table | starts | {"chunks": chunks}
