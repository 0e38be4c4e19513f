"""A map as its editor holds it: layers of tiles, and objects with their own boxes and fields.

Each value has the few facts that all editors share, and beside them `native`: the rest of what its editor
said, as JSON. Only `levelgraph.formats` looks inside that. Where the two differ, the shared facts win, so a
map can be resized and an object moved with `dataclasses.replace`.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from levelgraph.model.arrays import Ints32

Native = Mapping[str, Any]
LayerKind = Literal["tiles", "objects", "other"]

TEXT_LAYER = "tiles"
"""The one layer of a text level."""


class Box(NamedTuple):
    """A rectangle in cells, from the map's top left corner. A point has no size."""

    x: float
    y: float
    width: float
    height: float

    @property
    def columns(self) -> range:
        """The columns whose middles it covers, or else the one that holds its own middle."""
        return _covered(self.x, self.width)

    @property
    def rows(self) -> range:
        return _covered(self.y, self.height)

    @property
    def foot(self) -> tuple[int, int]:
        """The (x, y) of the middle of its lowest row."""
        return math.floor(self.x + self.width / 2), self.rows[-1]

    def cells(self) -> tuple[slice, slice]:
        """What it covers, as an index into a grid. Parts outside the grid are left out."""
        rows, columns = self.rows, self.columns
        return (
            slice(max(0, rows.start), max(0, rows.stop)),
            slice(max(0, columns.start), max(0, columns.stop)),
        )

    def moved(self, across: float, down: float) -> "Box":
        return Box(self.x + across, self.y + down, self.width, self.height)


def _covered(start: float, length: float) -> range:
    cells = range(math.ceil(start - 0.5), math.ceil(start + length - 0.5))
    middle = math.floor(start + length / 2)
    return cells or range(middle, middle + 1)


@dataclass(frozen=True, eq=False)
class MapObject:
    """A Tiled object or an LDtk entity."""

    layer: str
    """The `name` of its layer."""
    box: Box
    """The upright box around it, after its alignment, its rotation and its layer's offset."""
    type: str = ""
    """Its class in Tiled, also from its template or tile, or its identifier in LDtk."""
    name: str = ""
    tile: str = ""
    """The tile that it shows, named as in a `Layer`."""
    properties: Mapping[str, str] = field(default_factory=dict)
    """Its fields as selectors see them: text as it is, other values as JSON. They are not written back."""
    id: str = ""
    """Its id in the map. The writer gives the editor's kind of id to one that is not of that kind."""
    references: tuple[str, ...] = ()
    """The ids that its fields point at, in the order of `native`. An empty one is written as no reference."""
    is_rectangle: bool = True
    """Whether it is a plain, upright rectangle, which may be given any size."""
    native: Native = field(default_factory=dict, repr=False)

    @property
    def kind(self) -> str:
        """What it is one of. An object with no class and no name is known by its layer and tile."""
        return self.type or self.name or f"{self.layer} {unflipped(self.tile)}".strip()

    def moved(self, across: float, down: float) -> "MapObject":
        """The same object elsewhere. Points in its fields follow when it is written."""
        return replace(self, box=self.box.moved(across, down))


@dataclass(frozen=True, eq=False)
class Layer:
    """One layer. Those of the kind "other" hold images, or tiles that the editor's rules draw."""

    name: str
    """No other layer of the map has it: a repeated name gets a `+`. Groups are not part of it."""
    kind: LayerKind = "tiles"
    tiles: tuple[str, ...] = ("",)
    """The tiles that `cells` counts from. The first is "", for nothing.

    A tile is `tileset:id` in Tiled, an IntGrid value or a tile's id in LDtk, a number in CSV and a
    character in text. Flips follow a `^`. Tiles that share one cell are joined by `|`, the lowest first.
    """
    cells: Ints32 = field(default_factory=lambda: np.zeros((0, 0), np.int32), repr=False)
    """As large as the map in a layer of tiles, and else empty."""
    visible: bool = True
    native: Native = field(default_factory=dict, repr=False)

    def filled(self, names: Iterable[Iterable[str]]) -> "Layer":
        """The same layer with these rows of tiles."""
        numbers = {"": 0}
        rows = [[numbers.setdefault(name, len(numbers)) for name in row] for row in names]
        return replace(self, tiles=tuple(numbers), cells=np.array(rows, np.int32))

    def rows(self) -> list[list[str]]:
        return [[self.tiles[number] for number in row] for row in self.cells.tolist()]


@dataclass(frozen=True, eq=False)
class Map:
    """One map of Tiled, one level of an LDtk project, a grid of numbers, or a text level."""

    name: str
    width: int
    height: int
    layers: tuple[Layer, ...]
    """The lowest first."""
    objects: tuple[MapObject, ...] = ()
    extension: str = ".txt"
    """That of the file that it came from."""
    source: str = ""
    """That file, with `#name` for a level of a project. Empty for a new map."""
    folder: str = ""
    """Where the paths in all of its `native` parts start."""
    tile_properties: Mapping[str, Mapping[str, str]] = field(default_factory=dict, repr=False)
    """For unflipped tiles, as in `MapObject.properties`. A class or an IntGrid value's name is `class`.

    In LDtk, where layers count their tiles apart, the key is `layer/tile`.
    """
    shared: Native = field(default_factory=dict, repr=False)
    """What one game's maps have in common: Tiled's tilesets, or an LDtk project's definitions."""
    native: Native = field(default_factory=dict, repr=False)

    @property
    def tile_layers(self) -> list[Layer]:
        return [layer for layer in self.layers if layer.kind == "tiles"]

    def properties_of(self, layer: str, tile: str) -> Mapping[str, str]:
        known, plain = self.tile_properties, unflipped(tile)
        return known.get(f"{layer}/{plain}") or known.get(plain, {})


def text_map(rows: Iterable[str], name: str = "level", source: str = "") -> Map:
    """Rows of characters as a map of one layer."""
    layer = Layer(TEXT_LAYER).filled(rows)
    height, width = layer.cells.shape
    return Map(name, width, height, (layer,), source=source)


def unflipped(tile: str) -> str:
    """The top tile of a cell, without its flips.

    >>> unflipped("7|cave:12^h"), unflipped("^")
    ('cave:12', '^')
    """
    return tile if len(tile) == 1 else tile.rpartition("|")[2].partition("^")[0]
