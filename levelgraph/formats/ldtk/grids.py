"""Between a layer's own grid and the cells of its map.

A layer may be finer than the map, coarser, or shifted. Each of its cells belongs to the map's cell under its
top left part. Where several belong to one, all but the first say which they are: `7^@1,0` is one across.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.formats.ldtk.definitions import layer_offset
from levelgraph.model.arrays import Ints32
from levelgraph.model.maps import Layer, Map, Native


class Piece(NamedTuple):
    """A tile or an IntGrid value, at a cell of its layer's own grid."""

    x: int
    y: int
    number: int
    flips: int = 0


@dataclass(frozen=True)
class Axis:
    """One direction of a layer's grid."""

    cell: int
    """The pixels of a map's cell."""
    cells: int
    step: int
    """The pixels of the layer's own cell."""
    steps: int
    shift: int

    @property
    def is_plain(self) -> bool:
        return (self.cell, self.cells, self.shift) == (self.step, self.steps, 0)

    def home(self, index: int) -> int:
        """The map's cell for one of the layer's."""
        cell = (index * self.step + self.shift + min(self.step, self.cell) // 2) // self.cell
        return min(max(cell, 0), self.cells - 1)

    def first(self, cell: int) -> int:
        """The layer's first cell that begins in the map's, or after it."""
        return -((self.shift + min(self.step, self.cell) // 2 - cell * self.cell) // self.step)


def size_in_pixels(level: Map) -> tuple[int, int]:
    """A level need not end where a cell does, and stays so while it has as many cells."""
    native = level.native
    sides = zip(("pxWid", "pxHei"), (level.width, level.height), native["cells"], strict=True)
    across, down = (native["level"][key] + (cells - before) * native["cell"] for key, cells, before in sides)
    return across, down


def axes(level: Map, layer: Native) -> tuple[Axis, Axis]:
    step, origin, offset = layer["__gridSize"], level.native["origin"], layer_offset(layer)
    pixels, cells = size_in_pixels(level), (level.width, level.height)
    steps = [-((layer.get(key, 0) - pixels[at]) // step) for at, key in enumerate(("pxOffsetX", "pxOffsetY"))]
    across, down = (
        Axis(level.native["cell"], cells[at], step, max(1, steps[at]), offset[at] - origin[at])
        for at in (0, 1)
    )
    return across, down


def folded_values(layer: Layer, values: Ints32, across: Axis, down: Axis) -> Layer:
    """The layer with an IntGrid's values as its cells. A coarse value fills all cells that it covers."""
    if across.step > across.cell:
        values = values[np.ix_(_covering(down), _covering(across))]
    elif not (across.is_plain and down.is_plain):
        rows, columns = values.nonzero()
        found = zip(columns.tolist(), rows.tolist(), values[rows, columns].tolist(), strict=True)
        return folded(layer, [Piece(*piece) for piece in found], across, down)
    numbers = np.union1d(values, [0])
    tiles = ("", *map(str, numbers[1:].tolist()))
    return replace(layer, tiles=tiles, cells=np.searchsorted(numbers, values).astype(np.int32))


def _covering(axis: Axis) -> Ints32:
    indices = (np.arange(axis.cells) * axis.cell + (axis.cell - 1) // 2 - axis.shift) // axis.step
    return np.asarray(indices.clip(0, axis.steps - 1), np.int32)


def folded(layer: Layer, pieces: list[Piece], across: Axis, down: Axis) -> Layer:
    stacks: dict[tuple[int, int], list[str]] = defaultdict(list)
    for x, y, number, flips in pieces:
        column, row = across.home(x), down.home(y)
        part = (x - across.first(column), y - down.first(row))
        rest = f"{flips or ''}" + ("@{},{}".format(*part) if any(part) else "")
        stacks[row, column].append(f"{number}^{rest}" if rest else str(number))
    numbers, cells = {"": 0}, np.zeros((down.cells, across.cells), np.int32)
    for place, stack in stacks.items():
        cells[place] = numbers.setdefault("|".join(stack), len(numbers))
    return replace(layer, tiles=tuple(numbers), cells=cells)


def unfolded(layer: Layer, across: Axis, down: Axis) -> Iterator[Piece]:
    """What a layer's cells hold, on its own grid."""
    rows, columns = layer.cells.nonzero()
    lefts, tops = ([axis.first(cell) for cell in range(axis.cells)] for axis in (across, down))
    for row, column, tile in zip(
        rows.tolist(), columns.tolist(), layer.cells[rows, columns].tolist(), strict=True
    ):
        for right, below, number, flips in _parts(layer.tiles[tile], layer.name):
            x, y = lefts[column] + right, tops[row] + below
            if 0 <= x < across.steps and 0 <= y < down.steps:
                yield Piece(x, y, number, flips)


def unfolded_values(layer: Layer, across: Axis, down: Axis) -> Ints32:
    """An IntGrid's values, on its own grid."""
    if across.step > across.cell or (across.is_plain and down.is_plain):
        numbers = np.zeros(len(layer.tiles), np.int32)
        for tile in np.flatnonzero(np.bincount(layer.cells.ravel())).tolist():
            numbers[tile] = _parts(layer.tiles[tile], layer.name)[-1].number if tile else 0
        rows, columns = ([axis.home(index) for index in range(axis.steps)] for axis in (down, across))
        return numbers[layer.cells[np.ix_(rows, columns)]]
    values = np.zeros((down.steps, across.steps), np.int32)
    for x, y, number, _ in unfolded(layer, across, down):
        values[y, x] = number
    return values


@lru_cache(maxsize=1 << 14)
def _parts(tile: str, layer: str) -> tuple[Piece, ...]:
    parts = []
    for name in tile.split("|"):
        if not (found := re.fullmatch(r"(\d{1,9})(?:\^([0-3])?(?:@(-?\d+),(-?\d+))?)?", name)):
            cause = f"{name!r} on the layer {layer!r} is not a tile of LDtk"
            raise InputError(cause, fix="Use an IntGrid value, or the id of a tile.")
        number, flips, x, y = map(int, found.groups("0"))
        parts.append(Piece(x, y, number, flips))
    return tuple(parts)
